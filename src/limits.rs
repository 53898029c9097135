//! The sizes beyond which an input is refused. `docs/input.md` lists them.

/// The file as it is saved.
pub const FILE_BYTES: u64 = 200_000_000;
/// All parts of a workbook's zip archive.
pub const UNPACKED_BYTES: u64 = 2_000_000_000;
/// In use, over all sheets.
pub const CELLS: usize = 50_000_000;
/// Of one simulation.
pub const ITERATIONS: usize = 10_000_000;
/// In the range model.
pub const CLAIMS: usize = 10_000_000;
/// Of the economy, up to the last payment.
pub const STEPS: usize = 6_000;
/// Claims times iterations, in any one run.
pub const CLAIM_DRAWS: f64 = 1e12;
/// Origins, and ages, of one triangle.
pub const PERIODS: usize = 600;
/// Of one long table.
pub const SEGMENTS: usize = 100_000;
/// Columns of settings beside the first.
pub const SCENARIOS: usize = 50;
/// The rows of a table of assumptions.
pub const TABLE_ROWS: usize = 20_000;
