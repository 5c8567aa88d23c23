//! Every tolerance on which a verdict rests, from the finest to the coarsest.
//!
//! Each is a share of some value, which its comment names. They are meant to be read together: a
//! coarser one must leave room for all the finer ones that come before it in a solve. The model's
//! own tolerance on loads, times and credibilities is [`freight_core::TOLERANCE`]. A number that only
//! steers a heuristic or weakens a cut stays beside its method, since it cannot change an answer.

// Floating-point rounding.

/// Two sums of the same values, taken in different orders, can differ by this share of their size.
/// A cap is widened by it, so that the plan from which a cap was taken always meets it.
pub const ROUNDING: f64 = 1e-14;

/// On a front with listed routes, two totals closer than this share count as equal. It exceeds
/// [`ROUNDING`], so that a cap this far below a plan still excludes it once the cap is widened.
pub const LISTED_NOISE: f64 = 3.0 * ROUNDING;

/// The totals of two plans that are equal on paper, or a total and a quota, differ by less than this
/// share even with ten thousand orders.
pub const SAME_TOTAL: f64 = 1e-13;

/// A Lagrangian bound is the small difference of large sums. It is lowered by this share of those
/// sums, so that rounding cannot make it too high.
pub const BOUND_ROUNDING: f64 = 1e-13;

/// As [`LISTED_NOISE`], with generated routes. There every proof passes through such a bound.
pub const GENERATED_NOISE: f64 = 10.0 * BOUND_ROUNDING;

// What a proof promises.

/// "Optimal" means that no plan is better by more than this share of the *avoidable* objective: what
/// a plan has above the sum of each order's best route. A huge cost that every plan pays therefore
/// blurs nothing.
pub const RESOLUTION: f64 = 1e-10;

/// The check outside the solver lets a recomputed total differ from the solver's claim by this
/// share. No method may settle for less precision, or the check would refuse its answers.
pub const CHECK: f64 = 1e-9;

/// Two values on a front are equal if they differ by at most this share of the larger one's distance
/// from the best value. It is coarser than [`RESOLUTION`], so that one optimum is never two points.
pub const SAME_POINT: f64 = 1e-9;

/// A solve aims at this share of the gap that was asked for, so that rounding cannot carry its
/// answer outside.
pub const AIM: f64 = 0.999;

// What CBC can tell apart.

/// CBC may take a plan to meet a cap that it breaks by this share of the cap's avoidable part.
pub const FINEST_CAP_STEP: f64 = 3e-8;

/// A cap that is meant to exclude a plan lies below it by this share of the plan's distance from the
/// best value. A front from CBC is complete only to this step.
pub const CAP_STEP: f64 = 1e-7;

/// The next step of λ is looked for this far above the end of the last. A narrower step can be
/// missed. It must exceed the model's tolerance on a credibility.
pub const NUDGE: f64 = 1e-7;

/// A front or surface that asks for a smaller gap gets the exact one, which is no harder.
pub const LEAST_GAP: f64 = 1e-6;

/// A share in an LP's solution that is closer than this to 0 or 1 counts as whole.
pub const WHOLE: f64 = 1e-6;

/// Whether a total is at most another, or equal to it on paper.
pub fn is_at_most(total: f64, other: f64) -> bool {
    total <= other * (1.0 + SAME_TOTAL)
}
