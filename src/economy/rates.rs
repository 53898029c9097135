//! Two-factor Hull-White interest, Ornstein-Uhlenbeck inflation and the claim cost index.

use crate::random::{Purpose, Streams};

/// A rate that drifts back towards a level, and is shocked at each step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reversion {
    pub start: f64,
    pub speed: f64,
    pub volatility: f64,
}

impl Reversion {
    #[inline(always)]
    fn next(&self, rate: f64, level: f64, shock: f64, step: f64) -> f64 {
        rate + self.speed * step * (level - rate) + self.volatility * step.sqrt() * shock
    }
}

/// How the stated correlation joins the interest and inflation shocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Correlation {
    /// As published: both load ρ on a common factor, so their correlation is ρ².
    CommonFactor,
    /// The inflation shock is the common factor itself, so their correlation is ρ.
    Direct,
}

/// The parameters of the economic paths.
#[derive(Clone, Debug, PartialEq)]
pub struct Economy {
    pub short_rate: Reversion,
    pub long_rate: Reversion,
    pub long_rate_mean: f64,
    pub short_rate_floor: Option<f64>,
    pub inflation: Reversion,
    pub inflation_mean: f64,
    pub correlation: f64,
    pub correlation_method: Correlation,
    pub cost_slope: f64,
    pub cost_intercept: f64,
    pub steps_a_year: usize,
}

/// The four independent standard normals of one step, for each of `N` iterations.
#[derive(Clone, Copy, Debug)]
pub struct Shocks<const N: usize> {
    pub common: [f64; N],
    pub short_rate: [f64; N],
    pub long_rate: [f64; N],
    pub inflation: [f64; N],
}

impl<const N: usize> Shocks<N> {
    /// Draws the next step's shocks.
    #[inline(always)]
    pub fn draw(streams: &mut Streams<N>) -> Self {
        let [common, short_rate] = streams.normals();
        let [long_rate, inflation] = streams.normals();
        Self { common, short_rate, long_rate, inflation }
    }
}

/// Where each of `N` iterations stands at the end of a step.
#[derive(Clone, Copy, Debug)]
pub struct State<const N: usize> {
    pub short_rate: [f64; N],
    pub long_rate: [f64; N],
    /// Today's value of 1 paid at this step.
    pub discount: [f64; N],
    pub inflation: [f64; N],
    /// The price of what costs 1 today.
    pub cost_index: [f64; N],
}

impl Economy {
    /// The length of a step in years.
    #[inline(always)]
    pub fn step(&self) -> f64 {
        1.0 / self.steps_a_year as f64
    }

    /// The correlation that the interest and inflation shocks really have.
    pub fn shock_correlation(&self) -> f64 {
        match self.correlation_method {
            Correlation::CommonFactor => self.correlation * self.correlation,
            Correlation::Direct => self.correlation,
        }
    }

    /// The state at the valuation date.
    #[inline(always)]
    pub fn start<const N: usize>(&self) -> State<N> {
        State {
            short_rate: [self.short_rate.start; N],
            long_rate: [self.long_rate.start; N],
            discount: [1.0; N],
            inflation: [self.inflation.start; N],
            cost_index: [1.0; N],
        }
    }

    /// Moves every iteration on by one step.
    #[inline(always)]
    pub fn advance<const N: usize>(&self, state: &mut State<N>, shocks: &Shocks<N>) {
        let step = self.step();
        let floor = self.short_rate_floor.unwrap_or(f64::NEG_INFINITY);
        let (shared, own) = (self.correlation, (1.0 - self.correlation * self.correlation).sqrt());
        let (inflation_shared, inflation_own) = match self.correlation_method {
            Correlation::CommonFactor => (shared, own),
            Correlation::Direct => (1.0, 0.0),
        };
        for i in 0..N {
            let shock = shared * shocks.common[i] + own * shocks.short_rate[i];
            let short = self.short_rate.next(state.short_rate[i], state.long_rate[i], shock, step);
            state.short_rate[i] = if short < floor { floor } else { short };
            state.discount[i] /= 1.0 + state.short_rate[i] * step;
            state.long_rate[i] = self.long_rate.next(
                state.long_rate[i],
                self.long_rate_mean,
                shocks.long_rate[i],
                step,
            );

            let shock = inflation_shared * shocks.common[i] + inflation_own * shocks.inflation[i];
            state.inflation[i] =
                self.inflation.next(state.inflation[i], self.inflation_mean, shock, step);
            state.cost_index[i] *=
                1.0 + (self.cost_intercept + self.cost_slope * state.inflation[i]) * step;
        }
    }
}

/// One iteration's path in full, for showing.
#[derive(Clone, Debug)]
pub struct Path {
    /// The draws of steps 1, 2 and so on.
    pub shocks: Vec<Shocks<1>>,
    /// The state at step 0, 1 and so on.
    pub states: Vec<State<1>>,
}

impl Path {
    /// The path that an iteration, counted from zero, follows in any simulation with this seed.
    pub fn for_iteration(economy: &Economy, seed: u64, iteration: usize, steps: usize) -> Self {
        let mut streams = Streams::new(seed, Purpose::Economy, iteration);
        Self::from_shocks(economy, (0..steps).map(|_| Shocks::draw(&mut streams)).collect())
    }

    /// The path that the given draws lead to.
    pub fn from_shocks(economy: &Economy, shocks: Vec<Shocks<1>>) -> Self {
        let mut state = economy.start();
        let mut states = vec![state];
        for shock in &shocks {
            economy.advance(&mut state, shock);
            states.push(state);
        }
        Self { shocks, states }
    }
}
