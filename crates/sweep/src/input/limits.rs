//! The sizes past which input is refused. `docs/input.md` lists them.

pub const EXPERIMENT_BYTES: u64 = 2 << 20;
/// Values in an experiment once its aliases are expanded.
pub const EXPERIMENT_VALUES: usize = 300_000;
pub const EXPERIMENT_DEPTH: usize = 32;
pub const TABLE_BYTES: u64 = 32 << 20;
pub const WORKBOOK_UNPACKED_BYTES: u64 = 128 << 20;
pub const TABLE_CELLS: usize = 4_000_000;
/// The largest number anywhere; products of a few such numbers stay finite.
pub const NUMBER: f64 = 1e18;
pub const AXIS_LENGTH: usize = 100_000;
/// Cells of a grid, or solves of a sensitivity study.
pub const CELLS: usize = 1_000_000;
/// The lots of all orders that are cut.
pub const LOTS: usize = 20_000;
