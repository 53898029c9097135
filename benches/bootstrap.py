"""chainladder's bootstrap of the genins triangle. Prints the seconds that it takes, without the import."""

import sys
import time

import chainladder as cl


def main() -> None:
    triangle = cl.load_sample("genins")
    start = time.perf_counter()
    resampled = cl.BootstrapODPSample(n_sims=int(sys.argv[1]), random_state=1).fit_transform(triangle)
    reserves = cl.Chainladder().fit(resampled).ibnr_.sum("origin")
    print(time.perf_counter() - start, float(reserves.mean()))


if __name__ == "__main__":
    main()
