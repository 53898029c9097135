"""The published range model, written plainly in numba. Prints the seconds that it takes, without compiling."""

import sys
import time

import numba
import numpy as np
from numpy.typing import NDArray

CLAIMS, STEPS, DT = 1000, 120, 1 / 12
SIGMA = float(np.sqrt(np.log(1.25)))
MU = float(np.log(1000.0)) - SIGMA**2 / 2
K, M, RHO = 0.15, 0.5, 0.45


@numba.njit(parallel=True, fastmath=True)
def simulate(iterations: int) -> NDArray[np.float64]:
    """Each iteration's nominal and economic total, with direct correlation."""
    totals = np.zeros((iterations, 2))
    root = np.sqrt(DT)
    for i in numba.prange(iterations):
        factors, discounts = np.empty(STEPS), np.empty(STEPS)
        short, long, inflation, index, discount, passed = 0.0212, 0.0669, 0.0354, 1.0, 1.0, 0.0
        for j in range(STEPS):
            common = np.random.standard_normal()
            shock = RHO * common + np.sqrt(1 - RHO**2) * np.random.standard_normal()
            short = max(0.0, short + 0.06 * (long - short) * DT + 0.0155 * root * shock)
            long += 0.07 * (0.0669 - long) * DT + 0.0096 * root * np.random.standard_normal()
            inflation += 0.23 * (0.0412 - inflation) * DT + 0.019 * root * common
            rise = index * 1.6 * inflation * DT
            passed += index + DT / 2 * rise
            index += rise
            discount /= 1 + short * DT
            factors[j] = K + (1 - K - M) * passed / (j + 1) + M * index
            discounts[j] = discount
        nominal, economic = 0.0, 0.0
        for _ in range(CLAIMS):
            step = min(int(np.log(1 - np.random.random()) / (np.log(0.5) * DT)), STEPS - 1)
            value = np.random.lognormal(MU, SIGMA) * factors[step]
            nominal += value
            economic += value * discounts[step]
        totals[i, 0], totals[i, 1] = nominal, economic
    return totals


def main() -> None:
    simulate(10)
    start = time.perf_counter()
    totals = simulate(int(sys.argv[1]))
    print(time.perf_counter() - start, totals[:, 0].mean(), totals[:, 1].mean())


if __name__ == "__main__":
    main()
