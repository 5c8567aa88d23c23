//! The `front` study: the non-dominated plans at each level.

use report::results::Results;
use report::results::scaled::mark_compromise;
use report::tables::{FrontRow, Status};

use super::at_level::AtLevel;
use super::front_within_gap::{self, Rows, row_without_plan};
use crate::input;
use crate::run::Session;
use crate::solve::Answer;
use crate::solve::front::{self, Coverage, Earlier, ParetoPoint, STRIPS, Support, Traced};
use crate::solve::tolerances::LEAST_GAP;

pub(super) const BLURRED: &str =
    "some plans differ by less than the solver can tell apart, so points may be missing";

pub fn run(session: &Session, study: &input::Front, results: &mut Results) {
    let (levels, is_exact) = (&study.levels, study.gap < LEAST_GAP);
    session.begin("front", levels.len() * STRIPS);
    // Shards take whole levels, unless there are too few to go round; then they take strips of
    // each.
    let by_strip = session
        .shard
        .filter(|shard| is_exact && study.points.is_none() && levels.len() < shard.count);
    let by_level = session.shard.filter(|_| by_strip.is_none());
    let of_levels = session.share(by_level, levels.len(), |index| {
        let mut at_level = AtLevel::new(session, "front", levels[index]);
        (at_level.shard, at_level.strips_expected) = (by_strip, STRIPS.into());
        let rows = rows(&at_level, index, study);
        session
            .progress
            .inc(at_level.strips_expected.into_inner() as u64);
        rows
    });
    let (mut points, mut bounds) = (Vec::new(), Vec::new());
    for rows in of_levels {
        points.extend(rows.points);
        bounds.extend(rows.bound);
    }
    results.front = Some(points);
    results.front_bound = (!bounds.is_empty()).then_some(bounds);
}

/// One front. `index` is the level's position, which says whose it is among the shards.
pub fn rows(at_level: &AtLevel, index: usize, study: &input::Front) -> Rows {
    let mut rows = if study.gap < LEAST_GAP {
        exact_rows(at_level, index, study.points)
    } else {
        front_within_gap::rows(at_level, study)
    };
    mark_compromise(&mut rows.points, study.compromise);
    rows
}

fn exact_rows(at_level: &AtLevel, index: usize, most: Option<usize>) -> Rows {
    let shard = at_level.shard;
    let without_plan = |answer: &Answer| vec![row_without_plan(at_level, answer)].into();
    let front = match at_level.front() {
        Ok(front) => front,
        Err(answer) => return without_plan(&answer),
    };
    // A front that needs no CBC has no strips, and belongs to one shard.
    if shard.is_some_and(|shard| !shard.owns(index)) && front::is_small(&front, at_level) {
        return Rows::default();
    }
    let Traced { points, coverage } = front::trace(&front, most, Earlier::default(), at_level);
    match &coverage {
        // A shard has only its own strips, and writes no table.
        Coverage::CutShort(worst) if worst.failure.is_none() && shard.is_none() => {
            front_within_gap::filled_in(at_level, most, &points)
        }
        Coverage::CutShort(worst) if points.is_empty() => without_plan(worst),
        _ if points.is_empty() => without_plan(&Answer::INFEASIBLE),
        _ => {
            let rows = points.iter().map(|point| row(at_level, point, &coverage));
            rows.collect::<Vec<_>>().into()
        }
    }
}

fn row(at_level: &AtLevel, point: &ParetoPoint, coverage: &Coverage) -> FrontRow {
    let (supported, ratios) = match point.support {
        Support::Between(ratios) => (Some(true), Some(ratios)),
        Support::Supported => (Some(true), None),
        Support::Unsupported => (Some(false), None),
        Support::Unknown => (None, None),
    };
    FrontRow {
        credibility_level: at_level.level.get(),
        status: if point.proven {
            Status::Optimal
        } else {
            Status::Limit
        },
        cost: Some(point.plan.cost()),
        emission_kg: Some(point.plan.emission_kg),
        supported,
        ratio_from: ratios.map(|[from, _]| from),
        ratio_to: ratios.map(|[_, to]| to),
        complete: matches!(coverage, Coverage::Complete),
        cut_short: matches!(coverage, Coverage::CutShort(_)),
        plan_id: Some(at_level.session.plan_id(at_level.prepared, &point.plan)),
        compromise: None,
        reason: match coverage {
            Coverage::CutShort(worst) => worst.failure.clone(),
            Coverage::Blurred => Some(BLURRED.into()),
            Coverage::Complete | Coverage::Thinned => None,
        },
    }
}
