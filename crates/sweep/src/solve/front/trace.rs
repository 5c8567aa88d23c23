//! Tracing a front with the method that suits it, and saying how much of it is proven.

use std::sync::Arc;

use freight_core::Plan;
use rayon::prelude::*;

use super::hull::{self, Reach};
use super::known::Known;
use super::two_phase::{Effort, TwoPhases};
use super::{COST, EMISSION, Earlier, Found, Front, OBJECTIVES, Place, Point, Solves, Span};
use super::{audit, box_splitting, epsilon_constraint, thinning};
use crate::solve::answer::drop_dominated;
use crate::solve::{Answer, Request};

/// The points of a front, and how much of it they are.
pub struct Traced {
    /// Cheapest first.
    pub points: Vec<ParetoPoint>,
    pub coverage: Coverage,
}

/// A point as a study reports it.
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

/// The names under which a whole front is saved: if the two-phase method has found it alone, and if
/// it has needed CBC for the ends.
const SEARCH: &str = "search";
const SEARCH_BETWEEN_ENDS: &str = "two phases";

/// Every Pareto plan, cheapest first, if the front is so small that this is about as quick as a few
/// solves.
pub fn small_front(front: &Front, solves: &dyn Solves) -> Option<Vec<Arc<Plan>>> {
    let search = TwoPhases::new(front, Effort::IfSmall, solves)?;
    let known = &mut Known::inherited(front, Earlier::default());
    let mut plans = whole_front(&search, known, SEARCH, solves)?;
    drop_dominated(&mut plans);
    Some(plans)
}

/// Whether [`small_front`] would find it. Nothing is saved or logged.
pub fn is_small(front: &Front, solves: &dyn Solves) -> bool {
    let known = &mut Known::inherited(front, Earlier::default());
    TwoPhases::new(front, Effort::IfSmall, solves).is_some_and(|search| search.complete(known))
}

/// The saved front, or else the one that the search finds, if that is complete.
fn whole_front(
    search: &TwoPhases,
    known: &mut Known,
    name: &str,
    solves: &dyn Solves,
) -> Option<Vec<Arc<Plan>>> {
    solves.remembered(name, &mut || {
        let is_complete = search.complete(known);
        is_complete.then(|| {
            known
                .points
                .iter()
                .map(|point| point.plan.clone())
                .collect()
        })
    })
}

/// The whole front, or at most so many points spread along it. The `earlier` points that still
/// hold are among them.
pub fn trace(front: &Front, most: Option<usize>, earlier: Earlier, solves: &dyn Solves) -> Traced {
    let inherited = Known::inherited(front, earlier);
    let effort = most.map_or(Effort::Full, |_| Effort::IfSmall);
    let (search, mut known) = (TwoPhases::new(front, effort, solves), inherited.clone());
    let whole =
        (search.as_ref()).and_then(|search| whole_front(search, &mut known, SEARCH, solves));
    let by_cbc = whole.is_none();
    let found = match (whole, most) {
        (Some(whole), _) => Found::of_proven(whole),
        (None, None) => with_cbc(front, None, known, search.as_ref(), solves),
        // What a search has found before giving up is not spread along the front.
        (None, Some(_)) => with_cbc(front, most, inherited.clone(), None, solves),
    };
    let equality = front.equality(&found.points);
    let points = equality.non_dominated(found.points);
    let mut coverage = match found
        .unsettled
        .into_iter()
        .max_by_key(|answer| answer.status)
    {
        Some(worst) => Coverage::CutShort(worst),
        None if found.thinned => Coverage::Thinned,
        None if by_cbc && audit::is_blurred(front, &points, &equality) => Coverage::Blurred,
        None => Coverage::Complete,
    };

    let reaches = hull::reach(&points, &equality);
    let mut kept = Vec::new();
    let places: Vec<Place> = points.iter().map(|point| point.at).collect();
    let position = |old: &Point| places.iter().position(|&at| equality.covers(at, old.at));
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

/// The two lexicographic optima, and what is found between them. What is known needs no solve.
fn with_cbc(
    front: &Front,
    most: Option<usize>,
    mut known: Known,
    search: Option<&TwoPhases>,
    solves: &dyn Solves,
) -> Found {
    let end = |objective| match known.end(objective) {
        Some(point) => Answer::optimal(point.plan.clone(), None),
        None => solves.solve(
            &front.instance,
            front.request(objective, f64::INFINITY),
            None,
        ),
    };
    let ends: Vec<Answer> = [COST, EMISSION].into_par_iter().map(end).collect();
    let mut found = Found::default();
    let ends: Vec<Point> = ends.into_iter().filter_map(|end| found.take(end)).collect();

    // A search that has failed at an end may still do the rest, now that it has both.
    if let (Some(search), [_, _]) = (search, &ends[..])
        && found.unsettled.is_empty()
        && !known.has_both_ends()
    {
        known.add(ends.clone());
        for objective in [COST, EMISSION] {
            let least = ends[objective].at[objective];
            known.note_least(objective, least * (1.0 + known.noise));
        }
        if let Some(whole) = whole_front(search, &mut known, SEARCH_BETWEEN_ENDS, solves) {
            return Found::of_proven(whole);
        }
    }

    let equality = front.equality(&ends);
    let first = equality.non_dominated([ends, known.points.clone()].concat());
    found.points.clone_from(&first);
    let [cheapest, .., cleanest] = &first[..] else {
        return found;
    };
    let solve = |request: Request, start: &Point| {
        let is_for_cost = request.weights == OBJECTIVES[COST];
        match known
            .cheapest_within(request.most())
            .filter(|_| is_for_cost)
        {
            Some((best, true)) => Answer::optimal(best.plan.clone(), None),
            best => {
                let starts = best.into_iter().map(|(best, _)| best).chain([start]);
                let start = request.best_of(starts.map(|point| &*point.plan));
                solves.solve(&front.instance, request, start)
            }
        }
    };
    let span = Span {
        front,
        ends: [cheapest, cleanest],
        equality,
        solve: &solve,
    };
    let parts = match most {
        Some(most) => vec![box_splitting::spread(&span, &first, &known, most)],
        None => solves.walk_strips(&|index| epsilon_constraint::walk_strip(&span, index)),
    };
    parts.into_iter().for_each(|part| found.absorb(part));
    found
}

impl Found {
    fn of_proven(plans: Vec<Arc<Plan>>) -> Self {
        Self {
            points: plans
                .into_iter()
                .map(|plan| Point::new(plan, true))
                .collect(),
            ..Self::default()
        }
    }
}
