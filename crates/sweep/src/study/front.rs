//! The `front` study: the non-dominated plans at each level.

use freight_core::{Level, Plan, Weights};
use report::tables::{FrontRow, Status};
use serde_json::json;

use crate::run::{Question, Session, Shard};
use crate::solve::front::{self, COST, Found, Front, Point, Query, Reach, STRIPS};
use crate::solve::milp::Budget;
use crate::solve::{Answer, Deadline};

/// Why a front that nothing cut short or thinned is not complete.
const BLURRED: &str =
    "some plans differ by less than the solver can tell apart, so points may be missing";

pub fn run(session: &Session, levels: &[Level], most: Option<usize>) -> Vec<FrontRow> {
    session.begin("front", levels.len() * STRIPS);
    // Shards take whole levels, unless there are too few to go round; then they take strips of
    // each.
    let by_strip = session
        .shard
        .filter(|shard| most.is_none() && levels.len() < shard.count);
    let by_level = session.shard.filter(|_| by_strip.is_none());
    session
        .share(by_level, levels.len(), |index| {
            Tracer {
                session,
                level: levels[index],
                most,
                shard: by_strip,
            }
            .rows(index)
        })
        .concat()
}

struct Tracer<'a> {
    session: &'a Session<'a>,
    level: Level,
    most: Option<usize>,
    shard: Option<Shard>,
}

impl Tracer<'_> {
    fn rows(&self, index: usize) -> Vec<FrontRow> {
        let deadline = || Deadline::after(self.session.inputs.experiment.solver.seconds);
        let front = match Front::new(&self.session.base.instance, self.level, deadline()) {
            Ok(front) => front,
            Err(answer) => return vec![self.without_plan(&answer)],
        };
        // A front that the exact search finds has no strips, and belongs to one shard.
        let is_others = self.shard.is_some_and(|shard| !shard.owns(index));
        if is_others
            && front
                .search(self.session.strategy.search_steps, deadline())
                .is_some()
        {
            return Vec::new();
        }
        let searched = self.by_search(&front);
        let by_cbc = searched.is_none();
        let found = searched.unwrap_or_else(|| self.by_cbc(&front));
        let tolerance = front.tolerance(&found.points);
        let points = tolerance.non_dominated(found.points);
        let worst = found.unsettled.iter().max_by_key(|answer| answer.status);
        if points.is_empty() {
            return vec![self.without_plan(worst.unwrap_or(&Answer::INFEASIBLE))];
        }
        let finished = !found.thinned && worst.is_none();
        let blurred =
            finished && by_cbc && self.shard.is_none() && front.is_blurred(&points, &tolerance);
        let whole = finished && !blurred;
        let kept = front::thinned(&points, self.most.unwrap_or(usize::MAX));
        let reach = front::reach(&points, &tolerance);
        let row = |index: usize| {
            let (point, is_end) = (&points[index], index == 0 || index + 1 == points.len());
            // Among some of the points, lying above their hull is proof, but lying on it is not.
            let reach: Option<Reach> = Some(reach[index]).filter(|reach| whole || reach.is_none());
            FrontRow {
                credibility_level: self.level.get(),
                // Once every solve is settled, nothing is left that could dominate a point.
                status: if point.proven || worst.is_none() {
                    Status::Optimal
                } else {
                    Status::Limit
                },
                cost: Some(point.plan.cost()),
                emission_kg: Some(point.plan.emission_kg),
                supported: reach
                    .map(|reach| reach.is_some())
                    .or((is_end && worst.is_none()).then_some(true)),
                ratio_from: reach.flatten().map(|[from, _]| from),
                ratio_to: reach.flatten().map(|[_, to]| to),
                complete: whole && kept.len() == points.len(),
                cut_short: worst.is_some(),
                plan_id: Some(self.session.plan_id(&self.session.base, &point.plan)),
                reason: worst
                    .and_then(|answer| answer.failure.clone())
                    .or(blurred.then(|| BLURRED.into())),
            }
        };
        kept.iter().copied().map(row).collect()
    }

    fn without_plan(&self, answer: &Answer) -> FrontRow {
        FrontRow {
            credibility_level: self.level.get(),
            status: answer.status.into(),
            complete: answer.status.is_settled(),
            cut_short: !answer.status.is_settled(),
            reason: self
                .session
                .describe(Some(&self.session.base), self.level, answer)
                .reason,
            ..FrontRow::default()
        }
    }

    fn question(&self, weights: Option<Weights>, detail: serde_json::Value) -> Question<'_> {
        Question {
            study: "front",
            prepared: &self.session.base,
            level: self.level,
            weights,
            detail,
        }
    }

    fn by_search(&self, front: &Front) -> Option<Found> {
        let search = |budget: &Budget, _: Option<&Plan>| {
            Some((
                front.search(self.session.strategy.search_steps, budget.deadline)?,
                Some("search"),
            ))
        };
        let answers = self.session.ask_for_all(
            &self.question(None, json!("search")),
            |claim| front.checked(claim),
            search,
        )?;
        let mut found = Found::default();
        found.points = answers
            .into_iter()
            .filter_map(|answer| front.point(answer, &mut found))
            .collect();
        self.session.progress.inc(STRIPS as u64);
        Some(found)
    }

    fn by_cbc(&self, front: &Front) -> Found {
        let session = self.session;
        let ask = |query: Query, start: Option<&Point>| {
            let weights = if query.objective == COST {
                Weights::COST
            } else {
                Weights::EMISSION
            };
            let question = self.question(Some(weights), json!([query.cap, query.break_ties]));
            let solve = |budget: &Budget, saved: Option<&Plan>| {
                let starts: Vec<&Plan> = saved
                    .into_iter()
                    .chain(start.map(|point| &*point.plan))
                    .collect();
                (front.solve(query, &starts, budget), None)
            };
            session.ask(&question, |claim| front.checked_for(query, claim), solve)
        };
        let ends = session.share(None, 2, |objective| {
            ask(
                Query {
                    objective,
                    cap: f64::INFINITY,
                    break_ties: true,
                },
                None,
            )
        });
        let mut found = Found::default();
        let ends: Vec<_> = ends
            .into_iter()
            .filter_map(|answer| front.point(answer, &mut found))
            .collect();
        let tolerance = &front.tolerance(&ends);
        found.points = tolerance.non_dominated(ends);
        let [cheapest, cleanest] = &found.points.clone()[..] else {
            return found;
        };
        let parts = match self.most {
            Some(most) => {
                let part = front::spread(front, [cheapest, cleanest], tolerance, most, &ask);
                session.progress.inc(STRIPS as u64);
                vec![part]
            }
            None => session.share(self.shard, STRIPS, |index| {
                let part = front::strip(front, [cheapest, cleanest], tolerance, index, &ask);
                session.progress.inc(1);
                part
            }),
        };
        for part in parts {
            found.points.extend(part.points);
            found.unsettled.extend(part.unsettled);
            found.thinned |= part.thinned;
        }
        found
    }
}
