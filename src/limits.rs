//! The sizes beyond which an input is refused. `docs/input.md` lists them.

pub const FILE_BYTES: u64 = 200_000_000;
pub const UNPACKED_BYTES: u64 = 2_000_000_000;
pub const CELLS: usize = 50_000_000;
pub const ITERATIONS: usize = 10_000_000;
pub const CLAIMS: usize = 10_000_000;
pub const STEPS: usize = 6_000;
/// Claims times iterations, over all runs.
pub const CLAIM_DRAWS: f64 = 1e12;
/// Origins, and ages, of one triangle.
pub const PERIODS: usize = 600;
pub const SEGMENTS: usize = 100_000;
pub const SCENARIOS: usize = 50;
/// The rows of a table of assumptions.
pub const TABLE_ROWS: usize = 20_000;
