//! Reproducible draws. An iteration's numbers depend on the seed, their purpose and its number alone.
//!
//! [`Streams`] runs one generator for each of `N` consecutive iterations, side by side. A lane does
//! the same arithmetic whatever `N` is, so vector width and thread count cannot change a result.

use crate::maths::elementary::{ln, unit_circle, unit_interval};

/// How many iterations the simulations run side by side.
pub const LANES: usize = 32;

/// What a stream is drawn for. Apart, so that a change to one part leaves the others' draws alone.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    /// Interest and inflation shocks.
    Economy,
    /// Severities and settlement times.
    Claims,
    /// One of a segment's bootstraps.
    Bootstrap { segment: usize, triangle: u8 },
    /// The scores that join segments: 0 is the one that they share.
    Portfolio(usize),
}

impl Purpose {
    fn code(self) -> u64 {
        match self {
            Self::Economy => 1,
            Self::Claims => 2,
            Self::Bootstrap { segment, triangle } => {
                (segment as u64) << 16 | u64::from(triangle) << 8 | 3
            }
            Self::Portfolio(number) => (number as u64) << 16 | 4,
        }
    }
}

/// One step of SplitMix64 (Steele, Lea and Flood 2014), which spreads a counter over 64 bits.
#[inline(always)]
fn split_mix(counter: u64, step: u64) -> u64 {
    let z = counter.wrapping_add(step.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// xoshiro256++ (Blackman and Vigna 2021), with each word of state laid out across the lanes.
#[repr(align(64))]
pub struct Streams<const N: usize> {
    state: [[u64; N]; 4],
}

impl<const N: usize> Streams<N> {
    /// The streams of iterations `first`, `first + 1` and so on, counted from zero.
    #[inline(always)]
    pub fn new(seed: u64, purpose: Purpose, first: usize) -> Self {
        Self::for_iterations(seed, purpose, std::array::from_fn(|lane| first + lane))
    }

    /// The streams of any iterations.
    #[inline(always)]
    pub fn for_iterations(seed: u64, purpose: Purpose, iterations: [usize; N]) -> Self {
        Self::from_family(split_mix(split_mix(seed, 1), purpose.code()), iterations)
    }

    /// Fresh streams from 64 bits that were drawn from another.
    #[inline(always)]
    pub fn from_bits(bits: u64) -> Self {
        Self::from_family(bits, std::array::from_fn(|lane| lane))
    }

    #[inline(always)]
    fn from_family(family: u64, iterations: [usize; N]) -> Self {
        let mut state = [[0; N]; 4];
        for (word, lanes) in state.iter_mut().enumerate() {
            for (slot, iteration) in lanes.iter_mut().zip(iterations) {
                *slot = split_mix(family, (4 * iteration + word + 1) as u64);
            }
        }
        Self { state }
    }

    /// 64 random bits for each lane.
    #[inline(always)]
    pub fn bits(&mut self) -> [u64; N] {
        let [a, b, c, d] = &mut self.state;
        let mut bits = [0; N];
        for i in 0..N {
            bits[i] = a[i].wrapping_add(d[i]).rotate_left(23).wrapping_add(a[i]);
            let shifted = b[i] << 17;
            c[i] ^= a[i];
            d[i] ^= b[i];
            b[i] ^= c[i];
            a[i] ^= d[i];
            c[i] ^= shifted;
            d[i] = d[i].rotate_left(45);
        }
        bits
    }

    /// Two independent standard normals for each lane, by Box and Muller's transform.
    ///
    /// With 52 random bits in the radius, they reach 8.57 standard deviations.
    #[inline(always)]
    pub fn normals(&mut self) -> [[f64; N]; 2] {
        let (radius_bits, angle_bits) = (self.bits(), self.bits());
        let mut radius = [0.0; N];
        for i in 0..N {
            radius[i] = (-2.0 * ln(unit_interval(radius_bits[i]))).sqrt();
        }
        let mut pair = [[0.0; N]; 2];
        for i in 0..N {
            let (x, y) = unit_circle(angle_bits[i]);
            pair[0][i] = radius[i] * x;
            pair[1][i] = radius[i] * y;
        }
        pair
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::maths::normal;

    #[test]
    fn each_lane_is_xoshiro_as_the_rand_crate_has_it() {
        let mut streams = Streams::<4>::new(7, Purpose::Claims, 100);
        let seed: Vec<u8> = streams.state.iter().flat_map(|word| word[2].to_le_bytes()).collect();
        let mut peer = Xoshiro256PlusPlus::from_seed(seed.try_into().unwrap());
        for _ in 0..100 {
            assert_eq!(streams.bits()[2], peer.next_u64());
        }
    }

    #[test]
    fn an_iteration_draws_the_same_alone_as_in_any_batch() {
        let mut alone = Streams::<1>::new(1, Purpose::Economy, 37);
        let mut batch = Streams::<LANES>::new(1, Purpose::Economy, 32);
        for _ in 0..50 {
            assert_eq!(alone.normals().map(|z| z[0]), batch.normals().map(|z| z[5]));
        }
    }

    #[test]
    fn normals_pass_a_kolmogorov_smirnov_test_and_fill_their_tails() {
        let mut streams = Streams::<LANES>::new(3, Purpose::Claims, 0);
        let mut draws: Vec<f64> = (0..16_000).flat_map(|_| streams.normals()).flatten().collect();
        draws.sort_by(f64::total_cmp);
        let n = draws.len() as f64;
        let gaps = draws.iter().enumerate().map(|(i, &z)| (normal::cdf(z) - i as f64 / n).abs());
        assert!(gaps.fold(0.0, f64::max) < 1.63 / n.sqrt());
        let expected = 2.0 * n * normal::cdf(-3.5);
        let beyond = draws.iter().filter(|z| z.abs() > 3.5).count() as f64;
        assert!((beyond - expected).abs() < 4.0 * expected.sqrt());
    }

    #[test]
    fn iterations_seeds_purposes_and_pairs_are_uncorrelated() {
        let first = |seed, purpose, i| Streams::<1>::new(seed, purpose, i).normals().map(|z| z[0]);
        let count = 100_000;
        let mut products = [0.0; 5];
        for i in 0..count {
            let [z, twin] = first(1, Purpose::Claims, i);
            let next = first(1, Purpose::Claims, i + 1)[0];
            products[0] += z * twin;
            products[1] += z * next;
            products[2] += z * first(2, Purpose::Claims, i)[0];
            products[3] += z * first(1, Purpose::Economy, i)[0];
            products[4] += (z * z - 1.0) * (next * next - 1.0) / 2.0;
        }
        assert!(products.iter().all(|sum| sum.abs() < 4.0 * (count as f64).sqrt()), "{products:?}");
    }
}
