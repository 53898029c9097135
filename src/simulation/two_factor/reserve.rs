//! One segment's future payments: the selected cash flows, plus the bootstrap's departures from its own mean.

use super::TwoFactor;
use super::prices::{Factors, Schedule, price_level};
use crate::economy::FixedClaim;
use crate::random::{LANES, Purpose, Streams};
use crate::reserving::methods::inflation::{PriceIndex, deflate};
use crate::reserving::review::Review;
use crate::simulation::batches::sum_over_batches;
use crate::simulation::bootstrap::{Bootstrap, FutureCell, Scratch};
use crate::triangle::{Axes, Triangle};

/// A segment's reserve, ready to be simulated.
#[derive(Clone, Debug)]
pub struct Reserve {
    /// The segment's number, which gives it draws of its own.
    pub number: usize,
    pub schedule: Schedule,
    /// Of the base triangle, deflated if past inflation is given.
    pub bootstrap: Bootstrap,
    /// By slot: its period, the selected cash flow, and that before future inflation.
    periods: Vec<usize>,
    pub selected: Vec<f64>,
    pub centre: Vec<f64>,
    /// The slot of each of the bootstrap's future cells.
    slots: Vec<usize>,
    /// Whether its risk is joined to other segments'.
    is_joined: bool,
}

/// What a first pass over the bootstrap found.
#[derive(Clone, Debug)]
pub struct Drawn {
    /// Each draw's total.
    pub totals: Vec<f64>,
    /// The share of the expected payments that were negative.
    pub negative_share: f64,
    /// By slot, the mean over all draws.
    means: Vec<f64>,
    /// The draw that each iteration uses; empty where that is its own number.
    order: Vec<u32>,
}

/// The future period in which a cell is paid.
fn period_of(cell: &FutureCell, axes: &Axes, months: u32) -> usize {
    let age =
        axes.ages.get(cell.column).copied().unwrap_or(axes.ages[axes.ages.len() - 1] + months);
    age.saturating_sub(axes.age_now(cell.origin)).div_ceil(months).max(1) as usize - 1
}

impl Reserve {
    /// Fits the bootstrap, and takes out of the selected cash flows the inflation that is to be simulated.
    pub fn new(
        number: usize,
        review: &Review,
        past: Option<PriceIndex>,
        model: &FixedClaim,
        is_joined: bool,
    ) -> Self {
        let (axes, paid, months) =
            (&review.experience.axes, review.base_triangle(), review.timing.months);
        let fit = |triangle: &Triangle| Bootstrap::new(review.poisson(review.base, triangle));
        let since_accident = |origin: usize| {
            (f64::from(axes.age_now(origin))
                - f64::from(axes.origin_months.min(axes.age_now(origin))) / 2.0)
                / 12.0
        };
        let nominal = fit(paid);
        let paying = |shares: &Vec<f64>| {
            shares.iter().rposition(|share| *share != 0.0).map_or(1, |last| last + 1)
        };
        let mut origins: Vec<(f64, usize)> = (0..axes.origins.len())
            .map(|origin| {
                // By age alone, so that segments of one shape share a schedule.
                let left = (axes.ages[axes.ages.len() - 1] + 12 * review.timing.tail_years)
                    .saturating_sub(axes.age_now(origin))
                    .div_ceil(months) as usize;
                (since_accident(origin), left.max(paying(&review.timing.shares[origin])))
            })
            .collect();
        nominal.future.iter().for_each(|cell| {
            origins[cell.origin].1 = origins[cell.origin].1.max(period_of(cell, axes, months) + 1)
        });
        let schedule = Schedule { origins, months, past };

        let starts: Vec<usize> = schedule
            .origins
            .iter()
            .scan(0, |next, origin| Some(std::mem::replace(next, *next + origin.1)))
            .collect();
        let slots: Vec<usize> = nominal
            .future
            .iter()
            .map(|cell| starts[cell.origin] + period_of(cell, axes, months))
            .collect();
        let flow = |(origin, period): (usize, usize)| {
            review.unpaid[origin] * review.timing.shares[origin].get(period).unwrap_or(&0.0)
        };
        let selected: Vec<f64> = schedule.slots().map(flow).collect();
        let (mut centre, mut bootstrap) = (selected.clone(), nominal);
        if let Some(past) = &schedule.past {
            let real = fit(&deflate(paid, |origin, column| {
                let (accident, payment) = (
                    -since_accident(origin),
                    -(f64::from(axes.periods_ago(origin, column)) + 0.5) * past.years,
                );
                price_level(model, &|time| past.at(time), accident, payment.max(accident))
            }));
            // The chain ladder's payments become the deflated triangle's. What the selection adds to
            // them is taken to hold inflation at the past average.
            bootstrap
                .future
                .iter()
                .zip(&slots)
                .for_each(|(cell, &slot)| centre[slot] -= cell.expected);
            let continued = |time: f64| {
                if time > 0.0 { libm::pow(1.0 + past.average_rate(), time) } else { past.at(time) }
            };
            for (added, (origin, period)) in centre.iter_mut().zip(schedule.slots()) {
                *added /= price_level(
                    model,
                    &continued,
                    -since_accident(origin),
                    schedule.payment_time(period),
                );
            }
            real.future.iter().zip(&slots).for_each(|(cell, &slot)| centre[slot] += cell.expected);
            bootstrap = real;
        }
        Self {
            number,
            periods: schedule.slots().map(|slot| slot.1).collect(),
            schedule,
            bootstrap,
            selected,
            centre,
            slots,
            is_joined,
        }
    }

    fn purpose(&self) -> Purpose {
        Purpose::Bootstrap { segment: self.number, triangle: 0 }
    }

    /// Runs the bootstrap once, to learn its means and to rank its draws.
    ///
    /// Segments are joined by a Gaussian copula: each iteration takes the draw whose rank is that of
    /// its score, and the scores share `common`.
    pub fn draw(&self, shared: &TwoFactor, common: &[f64]) -> Drawn {
        let (count, iterations) = (self.centre.len(), shared.iterations);
        let totals = std::sync::Mutex::new(vec![0.0; iterations]);
        let mut sums = sum_over_batches(
            iterations,
            count + 1,
            Scratch::default,
            |scratch, first, used, sums| {
                self.bootstrap
                    .payments(&mut Streams::new(shared.seed, self.purpose(), first), scratch);
                let mut batch = [0.0; LANES];
                for (payments, &slot) in scratch.payments.iter().zip(&self.slots) {
                    sums[slot] += payments[..used].iter().sum::<f64>();
                    batch.iter_mut().zip(payments).for_each(|(total, payment)| *total += payment);
                }
                sums[count] += f64::from(scratch.negatives[..used].iter().sum::<u32>());
                totals.lock().into_iter().for_each(|mut totals| {
                    totals[first..first + used].copy_from_slice(&batch[..used])
                });
            },
        );
        let totals = totals.into_inner().unwrap_or_default();
        let negative_share =
            sums.pop().unwrap_or(0.0) / (iterations * self.slots.len().max(1)) as f64;
        let mut order = Vec::new();
        if self.is_joined && shared.correlation > 0.0 {
            let own = shared.scores(Purpose::Portfolio(self.number + 1));
            let scores: Vec<f64> = common
                .iter()
                .zip(own)
                .map(|(common, own)| {
                    shared.correlation.sqrt() * common + (1.0 - shared.correlation).sqrt() * own
                })
                .collect();
            order = vec![0; iterations];
            ranking(&scores)
                .zip(ranking(&totals))
                .for_each(|(iteration, draw)| order[iteration as usize] = draw);
        }
        Drawn {
            totals,
            negative_share,
            means: sums.iter().map(|sum| sum / iterations as f64).collect(),
            order,
        }
    }

    /// Draws again the bootstrap's payments for iterations `first`, `first + 1` and so on.
    pub fn payments(&self, seed: u64, drawn: &Drawn, first: usize, scratch: &mut Scratch) {
        let draws = std::array::from_fn(|lane| {
            drawn.order.get(first + lane).map_or(first + lane, |&draw| draw as usize)
        });
        self.bootstrap.payments(&mut Streams::for_iterations(seed, self.purpose(), draws), scratch);
    }

    /// A batch's nominal, economic and inflation-only totals.
    #[inline(always)]
    pub fn value(&self, drawn: &Drawn, factors: &Factors, scratch: &Scratch) -> [[f64; LANES]; 3] {
        let [mut nominal, mut economic, mut inflation_only] = [[0.0; LANES]; 3];
        let mut cells = scratch.payments.iter().zip(&self.slots).peekable();
        for (slot, (levels, &period)) in factors.inflation.iter().zip(&self.periods).enumerate() {
            let mut payments = [self.centre[slot] - drawn.means[slot]; LANES];
            while let Some((drawn, _)) = cells.next_if(|(_, at)| **at == slot) {
                for i in 0..LANES {
                    payments[i] += drawn[i];
                }
            }
            let (discount, centre) = (&factors.discount[period], self.centre[slot]);
            for i in 0..LANES {
                nominal[i] += payments[i] * levels[i];
                economic[i] += payments[i] * levels[i] * discount[i];
                inflation_only[i] += centre * levels[i];
            }
        }
        [nominal, economic, inflation_only]
    }

    /// By slot, how far one iteration's draw lies from the mean of all.
    pub fn departures(&self, seed: u64, drawn: &Drawn, iteration: usize) -> Vec<f64> {
        let mut scratch = Scratch::default();
        self.payments(seed, drawn, iteration, &mut scratch);
        let mut departures: Vec<f64> = drawn.means.iter().map(|mean| -mean).collect();
        scratch
            .payments
            .iter()
            .zip(&self.slots)
            .for_each(|(payments, &slot)| departures[slot] += payments[0]);
        departures
    }
}

/// The positions of some values, from that of the smallest up.
fn ranking(values: &[f64]) -> impl Iterator<Item = u32> {
    // Sorting integers that hold a value's leading bits over its position is quick, and breaks ties one way.
    let key = |(position, value): (u32, &f64)| {
        let bits = value.to_bits();
        let ordered = if value.is_sign_negative() { !bits } else { bits | 1 << 63 };
        ordered & !POSITION | u64::from(position)
    };
    const POSITION: u64 = (1 << 24) - 1;
    let mut keys: Vec<u64> = (0..).zip(values).map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| (key & POSITION) as u32)
}
