//! Tracing a front with the method that suits it, and saying how much of it is proven.

use std::sync::Arc;

use freight_core::Plan;
use rayon::prelude::*;

use super::half_plane::Solution;
use super::hull::{self, Reach};
use super::two_phase::{Known, Limits};
use super::{
    COST, EMISSION, Earlier, Found, Front, Inherited, Listed, Point, Query, Span, Subproblem,
};
use super::{box_splitting, epsilon_constraint, thinning};
use crate::solve::Answer;

/// How the caller has a front's solves made, so that it can save them and share them out.
pub trait Solves: Sync {
    /// As [`Front::enumerate`].
    fn enumerate(&self, front: &Front, inherited: &Inherited) -> Option<Vec<Answer>>;

    /// The saved points of the whole front, or else those of `find`, if it finds them all.
    fn remembered(
        &self,
        front: &Front,
        find: &mut dyn FnMut() -> Option<Vec<Answer>>,
    ) -> Option<Vec<Answer>>;

    /// The wall time for one solve.
    fn seconds(&self) -> f64;

    /// Notes some work that was no solve.
    fn note_progress(&self);

    /// As [`Front::solve`].
    fn solve(&self, front: &Front, query: Query, start: Option<&Plan>) -> Answer;

    /// Calls `walk` for each of the [`STRIPS`](super::STRIPS), and returns the results in order.
    fn walk_strips(&self, walk: &(dyn Fn(usize) -> Found + Sync)) -> Vec<Found>;
}

pub struct Traced {
    /// Cheapest first.
    pub points: Vec<ParetoPoint>,
    pub coverage: Coverage,
}

pub struct ParetoPoint {
    pub plan: Arc<Plan>,
    /// Whether it is proven not to be dominated.
    pub proven: bool,
    pub support: Support,
}

/// Whether some weights make a point best.
pub enum Support {
    /// They do, for this range of ω₂/ω₁.
    Between([f64; 2]),
    /// They do, as for either end, but the range is not known.
    Supported,
    Unsupported,
    Unknown,
}

/// How much of the front the points are.
pub enum Coverage {
    /// All of it. With no points, there is no plan.
    Complete,
    /// Some points were left out, as asked.
    Thinned,
    /// Points may be missing, because some plans differ by less than the solver can tell.
    Blurred,
    /// A limit or a failure stopped the work. This is the worst of the unsettled answers.
    CutShort(Answer),
}

/// The whole front, or at most so many points spread along it. The `earlier` points that still
/// hold are among them.
pub fn trace(front: &Front, most: Option<usize>, earlier: Earlier, solves: &impl Solves) -> Traced {
    let inherited = &Inherited::new(front, earlier);
    let enumerated = solves.enumerate(front, inherited);
    let by_cbc = enumerated.is_none();
    let found = match enumerated {
        Some(answers) => front.points_of(answers),
        None => between_the_ends(front, most, inherited, solves),
    };
    let tolerance = front.tolerance(&found.points);
    let points = tolerance.non_dominated(found.points);
    let mut coverage = match found
        .unsettled
        .into_iter()
        .max_by_key(|answer| answer.status)
    {
        Some(worst) => Coverage::CutShort(worst),
        None if found.thinned => Coverage::Thinned,
        None if by_cbc && front.is_blurred(&points, &tolerance) => Coverage::Blurred,
        None => Coverage::Complete,
    };

    let reaches = hull::reach(&points, &tolerance);
    let mut kept = Vec::new();
    let places: Vec<[f64; 2]> = points.iter().map(|point| point.at).collect();
    let position = |old: &Point| places.iter().position(|&at| tolerance.covers(at, old.at));
    let to_keep = inherited
        .points
        .iter()
        .filter(|_| most.is_some())
        .filter_map(position)
        .collect();
    for index in thinning::spread_around(&places, to_keep, most.unwrap_or(usize::MAX)) {
        let is_end = index == 0 || index + 1 == points.len();
        kept.push(ParetoPoint {
            plan: points[index].plan.clone(),
            // Once every solve is settled, nothing is left that could dominate a point.
            proven: points[index].proven || !matches!(coverage, Coverage::CutShort(_)),
            support: support(reaches[index], is_end, &coverage),
        });
    }
    if kept.len() < points.len() && matches!(coverage, Coverage::Complete) {
        coverage = Coverage::Thinned;
    }
    Traced {
        points: kept,
        coverage,
    }
}

/// Among only some of the points, lying above their hull is proof, but lying on it is not.
fn support(reach: Reach, is_end: bool, coverage: &Coverage) -> Support {
    match (reach, coverage) {
        (None, _) => Support::Unsupported,
        (Some(ratios), Coverage::Complete) => Support::Between(ratios),
        (Some(_), Coverage::Thinned | Coverage::Blurred) if is_end => Support::Supported,
        (Some(_), _) => Support::Unknown,
    }
}

/// The two lexicographic optima, and what is found between them.
fn between_the_ends(
    front: &Front,
    most: Option<usize>,
    inherited: &Inherited,
    solves: &impl Solves,
) -> Found {
    let end = |objective| {
        if let Some(answer) = inherited.end(objective) {
            return answer;
        }
        solves.solve(
            front,
            Query {
                objective,
                cap: f64::INFINITY,
                lexicographic: true,
            },
            None,
        )
    };
    let mut found = front.points_of([COST, EMISSION].into_par_iter().map(end).collect());
    let tolerance = front.tolerance(&found.points);
    found.points.extend(inherited.points.iter().cloned());
    found.points = tolerance.non_dominated(found.points);
    let first_points = &found.points.clone();
    let [cheapest, .., cleanest] = &first_points[..] else {
        return found;
    };

    let mut known = None;
    if let (Subproblem::Listed(listed), None) = (&front.subproblem, most)
        && found.unsettled.is_empty()
    {
        let mut find = || {
            let known = known.insert(by_two_phases(
                front,
                listed,
                first_points,
                inherited,
                solves,
            )?);
            let answer = |point: &Solution| front.proven(listed, &point.picks);
            known
                .is_complete()
                .then(|| known.points.iter().map(answer).collect())
        };
        if let Some(answers) = solves.remembered(front, &mut find) {
            return front.points_of(answers);
        }
    }

    // What a lower level or the two-phase method has shown needs no solve. What the latter has only
    // found is a good start.
    let solve = |query: Query, start: &Point| {
        if query.objective == COST
            && let Some(answer) = inherited.cheapest_within(query.cap)
        {
            return answer;
        }
        let best = known
            .as_ref()
            .and_then(|known: &Known| known.cheapest_within(query.cap));
        let (Some((best, is_proven)), Subproblem::Listed(listed)) = (best, &front.subproblem)
        else {
            return solves.solve(front, query, Some(&start.plan));
        };
        let answer = front.proven(listed, &best.picks);
        if is_proven {
            answer
        } else {
            solves.solve(front, query, answer.plan.as_deref())
        }
    };
    let span = Span {
        front,
        ends: [cheapest, cleanest],
        tolerance,
        solve: &solve,
    };
    match most {
        Some(most) => found.absorb(box_splitting::spread(
            &span,
            first_points,
            &inherited.closed_corners,
            most,
        )),
        None => {
            for strip in solves.walk_strips(&|index| epsilon_constraint::walk_strip(&span, index)) {
                found.absorb(strip);
            }
        }
    }
    found
}

fn by_two_phases(
    front: &Front,
    listed: &Listed,
    points: &[Point],
    inherited: &Inherited,
    solves: &impl Solves,
) -> Option<Known> {
    let mut solutions = Vec::new();
    for point in points {
        let (at, picks) = (point.at, listed.picks(&point.plan)?);
        solutions.push(Solution { at, picks });
    }
    let limits = Limits {
        steps: front.programme_steps,
        seconds: solves.seconds(),
    };
    let progress = || solves.note_progress();
    Some(Known::between(
        &listed.problem,
        solutions,
        &inherited.closed_corners,
        listed.noise,
        limits,
        &progress,
    ))
}
