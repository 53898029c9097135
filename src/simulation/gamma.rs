//! Gamma draws for lanes that each have a shape of their own (Marsaglia and Tsang 2000).

use crate::maths::elementary::{exp, ln, unit_interval};
use crate::random::Streams;

/// One attempt at shape `d` + 1/3. Gives the draw, and a margin that is above zero if it is accepted.
#[inline(always)]
fn attempt(d: f64, normal: f64, uniform_bits: u64) -> (f64, f64) {
    let root = 1.0 + normal / (9.0 * d).sqrt();
    let cube = root * root * root;
    // A cube that is not positive has a hugely negative logarithm here, and is refused.
    let cube = if cube > 1e-300 { cube } else { 1e-300 };
    (
        d * cube,
        0.5 * normal * normal + d * (1.0 - cube + ln(cube)) - ln(unit_interval(uniform_bits)),
    )
}

/// Goes on for one lane, on a stream of its own, so that its neighbours' draws are not moved.
#[cold]
fn retry(d: f64, seed: u64) -> f64 {
    let mut stream = Streams::<1>::from_bits(seed);
    loop {
        for [normal] in stream.normals() {
            let (draw, margin) = attempt(d, normal, stream.bits()[0]);
            if margin > 0.0 || margin.is_nan() {
                return draw;
            }
        }
    }
}

/// For each lane, a gamma draw of scale 1. A shape of zero gives next to zero.
#[inline(always)]
pub fn draw<const N: usize>(
    shapes: &[f64; N],
    normals: &[f64; N],
    streams: &mut Streams<N>,
) -> [f64; N] {
    let (uniform_bits, shrink_bits) = (streams.bits(), streams.bits());
    let ([mut draws, mut margins], third) = ([[0.0; N]; 2], 1.0 / 3.0);
    // A shape below 1 is drawn at shape + 1, and shrunk by a uniform to the power 1 / shape.
    let d = |shape: f64| shape + if shape < 1.0 { 1.0 - third } else { -third };
    let mut any_small = false;
    for i in 0..N {
        (draws[i], margins[i]) = attempt(d(shapes[i]), normals[i], uniform_bits[i]);
        any_small |= shapes[i] < 1.0;
    }
    for i in 0..N {
        if margins[i] <= 0.0 {
            draws[i] = retry(d(shapes[i]), uniform_bits[i]);
        }
    }
    if any_small {
        for i in 0..N {
            let shrunk = draws[i] * exp(ln(unit_interval(shrink_bits[i])) / shapes[i]);
            draws[i] = if shapes[i] < 1.0 { shrunk } else { draws[i] };
        }
    }
    draws
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maths::{gamma, normal};
    use crate::random::{LANES, Purpose};

    #[test]
    fn draws_have_the_quantiles_of_their_distribution() {
        for shape in [0.05, 0.7, 1.0, 3.5, 4000.0] {
            let mut streams = Streams::<LANES>::new(1, Purpose::Claims, 0);
            let sample: Vec<f64> = (0..6000)
                .flat_map(|_| draw(&[shape; LANES], &streams.normals()[0], &mut streams))
                .collect();
            for level in [0.001, 0.05, 0.5, 0.95, 0.999] {
                let quantile = gamma::ln_quantile(shape, normal::quantile(level)).exp();
                let share =
                    sample.iter().filter(|x| **x <= quantile).count() as f64 / sample.len() as f64;
                assert!(
                    (share - level).abs()
                        < 4.0 * (level * (1.0 - level) / sample.len() as f64).sqrt(),
                    "{shape} {level}"
                );
            }
        }
    }

    #[test]
    fn draws_are_like_those_of_rand_distr() {
        use rand::{RngExt, SeedableRng};
        for shape in [0.2, 1.0, 3.5, 400.0] {
            let mut streams = Streams::<LANES>::new(2, Purpose::Claims, 0);
            let own: Vec<f64> = (0..1500)
                .flat_map(|_| draw(&[shape; LANES], &streams.normals()[0], &mut streams))
                .collect();
            let peer = |shape| {
                let random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(2);
                random
                    .sample_iter(rand_distr::Gamma::new(shape, 1.0).unwrap())
                    .take(own.len())
                    .collect()
            };
            assert!(crate::stats::are_alike(own.clone(), peer(shape)), "{shape}");
            assert!(!crate::stats::are_alike(own.clone(), peer(shape * 1.1)), "{shape}");
        }
    }
}
