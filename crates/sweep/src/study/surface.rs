//! The `surface` study: the plans that no other beats in cost, CO₂ and credibility together.

use freight_core::{Level, Plan};
use report::format::brief;
use report::tables::{self, SurfaceRow};

use super::at_level::AtLevel;
use super::front::BLURRED;
use super::front_within_gap;
use crate::input::experiment::Surface;
use crate::run::{Session, Shard};
use crate::solve::front::approximation::Wanted;
use crate::solve::front::{self, Coverage, Earlier, Solves, Traced};
use crate::solve::surface::climb::{Fronts, climb};
use crate::solve::surface::{self, Part, SurfacePoint, bisection, start_of};
use crate::solve::tolerances::LEAST_GAP;
use crate::solve::{Answer, Request, Status};

/// The range of λ is cut into so many parts, for threads and shards.
const PARTS: usize = 4;

pub fn run(session: &Session, study: Surface) -> Vec<SurfaceRow> {
    session.begin("surface", 1);
    let most = study.points.map(|points| points as usize);
    let found = if study.gap < LEAST_GAP {
        exact(session, most)
    } else {
        within_gap(session, most, study.gap)
    };
    if session.shard.is_some() {
        return Vec::new();
    }
    rows(session, found)
}

fn ends_of(part: usize, parts: usize) -> [Level; 2] {
    [start_of(part, parts), start_of(part + 1, parts)]
}

fn exact(session: &Session, most: Option<usize>) -> Part {
    // With `points`, which are kept at one level depends on those of the last, all the way up.
    let parts = if most.is_some() { 1 } else { PARTS };
    let fronts = ExactFronts { session, most };
    let climbs = session.share(session.shard, parts, |part| {
        let [start, end] = ends_of(part, parts);
        climb(session.base.case(), start, end, &fronts)
    });
    let mut found = Part::default();
    for part in climbs {
        found.absorb(part);
    }
    if session.shard.is_none() {
        fill_in(session, most, &mut found);
    }
    found
}

/// A surface that ran out of time gets quickly found plans at a few levels, so that it spans its
/// whole range.
fn fill_in(session: &Session, most: Option<usize>, found: &mut Part) {
    let at_a_limit = found
        .unsettled
        .iter()
        .filter(|(_, answer)| answer.failure.is_none());
    let Some(lowest) = at_a_limit.map(|(level, _)| level.get()).reduce(f64::min) else {
        return;
    };
    let mut levels: Vec<Level> = (0..=PARTS).map(|part| start_of(part, PARTS)).collect();
    levels.retain(|level| level.get() >= lowest);
    let rough = session.share(None, levels.len(), |index| {
        let at_level = AtLevel::new(session, "surface", levels[index]);
        front_within_gap::rough(&at_level, most, Vec::new())
    });
    let plans = rough.into_iter().flat_map(|front| front.points);
    found.add(plans.map(|(plan, _)| plan).collect(), Status::Limit);
}

struct ExactFronts<'a> {
    session: &'a Session<'a>,
    most: Option<usize>,
}

impl Fronts for ExactFronts<'_> {
    fn trace(&self, level: Level, earlier: Earlier) -> Traced {
        let at_level = AtLevel::new(self.session, "surface", level);
        at_level.note_progress();
        match at_level.front() {
            Ok(front) => front::trace(&front, self.most, earlier, &at_level),
            Err(answer) => Traced {
                points: Vec::new(),
                coverage: match answer.status {
                    Status::Infeasible => Coverage::Complete,
                    _ => Coverage::CutShort(answer),
                },
            },
        }
    }

    fn solve(&self, request: Request, start: Option<&Plan>) -> Answer {
        let at_level = AtLevel::new(self.session, "surface", request.level);
        at_level.solve(&self.session.base.instance, request, start)
    }
}

fn within_gap(session: &Session, most: Option<usize>, gap: f64) -> Part {
    let own = (0..PARTS).filter(|&part| session.shard.unwrap_or(Shard::ALL).owns(part));
    let ends: Vec<_> = own.map(|part| ends_of(part, PARTS)).collect();
    let wanted = Wanted {
        gap,
        most,
        fills_in: false,
    };
    bisection::bisect(
        session.base.case(),
        &ends,
        wanted,
        &|level, wanted, start| AtLevel::new(session, "surface", level).approximate(wanted, start),
    )
}

fn rows(session: &Session, found: Part) -> Vec<SurfaceRow> {
    let worst = found.unsettled.iter().map(|(_, answer)| answer);
    let worst = worst.max_by_key(|answer| answer.status);
    let cut_short = worst.is_some();
    let failure = worst.and_then(|answer| answer.failure.clone());
    let shared = SurfaceRow {
        complete: !(cut_short || found.is_thinned || found.is_blurred),
        cut_short,
        failed: failure.is_some(),
        reason: failure
            .or_else(|| limit_met(&found))
            .or_else(|| found.is_blurred.then(|| BLURRED.into())),
        ..SurfaceRow::default()
    };
    if found.points.is_empty() {
        let why = worst.unwrap_or(&Answer::INFEASIBLE);
        let described = session.describe(Some(&session.base), start_of(0, 1), why);
        return vec![SurfaceRow {
            status: why.status.into(),
            complete: !cut_short,
            reason: described.reason.or(shared.reason.clone()),
            ..shared
        }];
    }
    let row = |SurfacePoint { plan, status }| SurfaceRow {
        cost: Some(plan.cost()),
        emission_kg: Some(plan.emission_kg),
        credibility: Some(plan.credibility),
        status: tables::Status::from(status),
        plan_id: Some(session.plan_id(&session.base, &plan)),
        ..shared.clone()
    };
    let points = surface::non_dominated(found.points);
    points.into_iter().map(row).collect()
}

/// The levels whose fronts ran out of time, in words.
fn limit_met(found: &Part) -> Option<String> {
    let levels = || found.unsettled.iter().map(|(level, _)| level.get());
    let (lowest, highest) = (levels().reduce(f64::min)?, levels().reduce(f64::max)?);
    let [lowest, highest] = [lowest, highest].map(|level| brief((level * 1e4).round() / 1e4));
    Some(match found.unsettled.len() {
        1 => format!("the front at λ = {lowest} reached a limit"),
        count => format!("{count} fronts from λ = {lowest} to {highest} reached a limit"),
    })
}
