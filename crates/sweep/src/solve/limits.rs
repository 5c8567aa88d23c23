//! The sizes past which routes are not listed. `docs/input.md` gives them to users.

/// Routes of one order.
pub const ORDER_ROUTES: usize = 1_000_000;
/// Legs in all the routes of one order.
pub const ORDER_LEGS: usize = 10_000_000;
/// Routes and starts of routes of one order.
pub const ORDER_STARTS: usize = 10_000_000;
/// Services and departures, caught or missed, that are tried for one order.
pub const ORDER_STEPS: usize = 500_000_000;
/// Routes of all orders, where a front or an export needs every one of them.
pub const LISTED_ROUTES: usize = 10_000_000;
/// Routes that column generation may give the MILP of one cell.
pub const GENERATED_ROUTES: usize = 2_500_000;
