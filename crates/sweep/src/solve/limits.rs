//! The sizes that keep the memory of one solve in bounds. `docs/input.md` gives them to users.

/// Labels of one search for an order's routes.
pub const LABELS: usize = 1_000_000;
/// Routes that column generation may give the MILP of one cell.
pub const GENERATED_ROUTES: usize = 2_500_000;
