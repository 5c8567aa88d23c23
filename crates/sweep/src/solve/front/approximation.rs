//! A front within a gap g, by sandwiching it between plans and bounds (Rote 1992).
//!
//! Every solve gives a plan, and a [bound](super::lower_bound) that rules out a region. A point is
//! proven once no plan can be below it by the share g in both objectives. The whole front is covered
//! once that holds for the corner between each two neighbours too, and for each end in its own
//! objective.
//!
//! Weighted sums are quick, and their bounds hold along the whole front, so they come first: each
//! edge of the convex hull is split by the weights that make its ends equal. Caps on emission then
//! fill the holes that are left. Each round works on the whole range, so a front that meets a limit
//! is coarse rather than partial. The solves of a round run at once, and follow from the earlier
//! rounds alone.

use std::sync::Arc;

use freight_core::{Plan, Weights};
use rayon::prelude::*;

use super::lower_bound::{Excluded, LowerBound};
use super::{COST, EMISSION, hull, thinning};
use crate::solve::{Answer, Cap, Goal, Solve, Status};

/// Solves aim just inside the gap, so that rounding cannot leave it.
const AIM: f64 = 0.999;
/// A gap so wide that a solve ends with its first plan.
const ANY_PLAN: f64 = 1e3;
/// At an end, the other objective gets this share of the gap as its share of the weighted sum.
const WEIGHT_AT_AN_END: f64 = 0.05;
/// With `points`, a stretch with none is split if it is longer than so many spacings.
const LONGEST_STRETCH: f64 = 1.5;
/// The last cap that is tried in a stretch lies this share of the way along it.
const NEXT_TO_THE_CHEAPER: f64 = 0.05;
/// Under a cap, emission gets this share of the weight that would make the neighbours equal. That
/// keeps the plan at the cap, and lets the gap count in both objectives.
const WEIGHT_UNDER_A_CAP: f64 = 0.75;

#[derive(Clone, Copy)]
pub struct Wanted {
    pub gap: f64,
    /// At most so many points, spread along the front. Without it, every plan is to be within the gap
    /// of a point.
    pub most: Option<usize>,
    /// Whether it only fills in around the known plans. None of them is then dropped, and each solve
    /// ends with its first plan, so the gap is a guide and may not be reached.
    pub fills_in: bool,
}

/// What is known before the first solve.
#[derive(Default)]
pub struct Start {
    /// These may be among the points.
    pub plans: Vec<Arc<Plan>>,
    pub lower: LowerBound,
}

pub struct Approximation {
    /// Cheapest first, each with the gap within which it is proven.
    pub points: Vec<(Arc<Plan>, f64)>,
    /// The gap that is proven for them together.
    pub gap: f64,
    /// As [`LowerBound::border`].
    pub border: Vec<[f64; 2]>,
    /// An answer that failed; or if there are no points, the one that says why.
    pub trouble: Option<Answer>,
    pub lower: LowerBound,
}

impl Approximation {
    /// Whether these bounds prove of another front's points all that is wanted.
    pub fn proves(&self, other: &Self, wanted: Wanted) -> bool {
        let places: Vec<[f64; 2]> = other.points.iter().map(|(plan, _)| place(plan)).collect();
        let (Some(&cheapest), Some(&cleanest)) = (places.first(), places.last()) else {
            return false;
        };
        let mut gaps = vec![self.lower.gap_in(COST, cheapest)];
        gaps.extend(places.iter().map(|&at| self.lower.gap_at(at)));
        if wanted.most != Some(1) {
            gaps.push(self.lower.gap_in(EMISSION, cleanest));
        }
        for pair in places.windows(2).filter(|_| wanted.most.is_none()) {
            gaps.push(self.lower.gap_at([pair[1][COST], pair[0][EMISSION]]));
        }
        gaps.into_iter().all(|gap| gap <= wanted.gap)
    }
}

/// One solve: an objective under a cap on emission, which may be infinite.
#[derive(Clone, Copy, PartialEq)]
struct Query {
    weights: Weights,
    cap: f64,
    gap: f64,
}

struct Sandwich<'a> {
    solve: Solve<'a>,
    gap: f64,
    fills_in: bool,
    /// Those that no other known plan dominates, cheapest first.
    plans: Vec<Arc<Plan>>,
    lower: LowerBound,
    asked: Vec<Query>,
    /// The first queries for the ends, until they are asked.
    for_ends: Vec<Query>,
    without_plan: Vec<Answer>,
    limit_was_met: bool,
    /// The widest gap with which a solve of the last round has ended at its limit.
    gap_at_the_limit: f64,
}

fn place(plan: &Plan) -> [f64; 2] {
    [plan.cost(), plan.emission_kg]
}

pub fn approximate(wanted: Wanted, start: Start, solve: Solve) -> Approximation {
    let Wanted {
        gap,
        most,
        fills_in,
    } = wanted;
    let mut sandwich = Sandwich {
        solve,
        gap,
        fills_in,
        plans: start.plans,
        lower: start.lower,
        asked: Vec::new(),
        for_ends: Vec::new(),
        without_plan: Vec::new(),
        limit_was_met: false,
        gap_at_the_limit: 0.0,
    };
    sandwich.drop_dominated();
    sandwich.find_rough_ends();
    if sandwich.plans.is_empty() {
        let infeasible = |answer: &&Answer| answer.status == Status::Infeasible;
        let answers = &sandwich.without_plan;
        let why = answers
            .iter()
            .find(infeasible)
            .or(answers.iter().max_by_key(|answer| answer.status));
        return Approximation {
            points: Vec::new(),
            gap: f64::INFINITY,
            border: Vec::new(),
            trouble: why.cloned(),
            lower: sandwich.lower,
        };
    }
    match most {
        Some(most) => sandwich.spread(most),
        None => sandwich.cover(),
    }
    sandwich.finish(most)
}

impl Sandwich<'_> {
    fn places(&self) -> Vec<[f64; 2]> {
        self.plans.iter().map(|plan| place(plan)).collect()
    }

    fn query(&self, weights: Weights, cap: f64) -> Query {
        let gap = if self.fills_in {
            ANY_PLAN
        } else {
            AIM * self.gap
        };
        Query { weights, cap, gap }
    }

    /// Makes the solves that have not been made, and says whether there were any.
    fn ask(&mut self, queries: impl IntoIterator<Item = Query>) -> bool {
        let first = self.asked.len();
        for query in queries {
            if !self.asked.contains(&query) {
                self.asked.push(query);
            }
        }
        // Clean plans take longest, so they start first.
        let mut queries = self.asked[first..].to_vec();
        queries.sort_by(|a, b| b.weights.ratio().total_cmp(&a.weights.ratio()));
        self.gap_at_the_limit = 0.0;
        // Each free thread takes the next, since they differ so much in time.
        let answer = |(position, &query)| (position, self.answer(query));
        let mut answers: Vec<_> = queries
            .iter()
            .enumerate()
            .par_bridge()
            .map(answer)
            .collect();
        answers.sort_by_key(|&(position, _)| position);
        for (&Query { weights, cap, .. }, (_, answer)) in queries.iter().zip(answers) {
            if let Some(bound) = answer.bound {
                self.lower.add(Excluded {
                    weights,
                    cap,
                    bound,
                });
                if let (Some(plan), Status::Limit) = (&answer.plan, answer.status) {
                    let gap = plan.objective(weights) / bound - 1.0;
                    self.gap_at_the_limit = self.gap_at_the_limit.max(gap);
                }
            }
            self.limit_was_met |= !answer.status.is_settled();
            match &answer.plan {
                Some(plan) => self.plans.push(plan.clone()),
                None => self.without_plan.push(answer),
            }
        }
        self.drop_dominated();
        !queries.is_empty()
    }

    fn answer(&self, Query { weights, cap, gap }: Query) -> Answer {
        let allowed = self.plans.iter().filter(|plan| plan.emission_kg <= cap);
        let start = allowed.min_by(|a, b| a.objective(weights).total_cmp(&b.objective(weights)));
        let cap = Cap {
            weights: Weights::EMISSION,
            most: cap,
        };
        let goal = Goal {
            weights,
            cap: cap.most.is_finite().then_some(cap),
            gap,
            always_dives: true,
        };
        (self.solve)(goal, start.map(Arc::as_ref))
    }

    /// Values that differ only by rounding count as equal.
    fn drop_dominated(&mut self) {
        const EQUAL: f64 = 1.0 + 1e-12;
        self.plans.sort_by_key(|plan| place(plan).map(f64::to_bits));
        let mut kept: Vec<Arc<Plan>> = Vec::new();
        for plan in self.plans.drain(..) {
            if kept
                .last()
                .is_none_or(|last| plan.emission_kg * EQUAL < last.emission_kg)
            {
                kept.pop_if(|last| plan.cost() <= last.cost() * EQUAL);
                kept.push(plan);
            }
        }
        self.plans = kept;
    }

    /// A first plan and bound for each objective alone, which show the front's extent.
    fn find_rough_ends(&mut self) {
        let rough = |weights| Query {
            weights,
            cap: f64::INFINITY,
            gap: ANY_PLAN,
        };
        self.ask([Weights::COST, Weights::EMISSION].map(rough));
        let Some(ends) = self.ends() else { return };
        // The best plans in one objective alone can be needlessly bad in the other. So the ends are
        // looked for with a little weight on the other, and a solve for one alone only proves them.
        let (usual_price, share) = (
            ends[COST][COST] / ends[EMISSION][EMISSION],
            WEIGHT_AT_AN_END * self.gap,
        );
        for price in [usual_price * share, usual_price / share] {
            if let Some(weights) = Weights::new(1.0, price) {
                let mut query = self.query(weights, f64::INFINITY);
                query.gap *= 1.0 - WEIGHT_AT_AN_END;
                self.for_ends.push(query);
            }
        }
    }

    /// What the ends still need.
    fn queries_for_ends(&mut self) -> Vec<Query> {
        let mut queries = std::mem::take(&mut self.for_ends);
        if let (Some(ends), true) = (self.ends(), queries.is_empty()) {
            for (objective, weights) in [(COST, Weights::COST), (EMISSION, Weights::EMISSION)] {
                if self.lower.gap_in(objective, ends[objective]) > self.gap {
                    queries.push(self.query(weights, f64::INFINITY));
                }
            }
        }
        queries
    }

    /// The cheapest point and the cleanest.
    fn ends(&self) -> Option<[[f64; 2]; 2]> {
        Some([place(self.plans.first()?), place(self.plans.last()?)])
    }

    /// Drops an end if its neighbour will do as one, and it gains less than the share g of what it
    /// loses in the other objective. Such an end would only stretch the front.
    fn trim_ends(&mut self) {
        if self.fills_in {
            return;
        }
        for objective in [EMISSION, COST] {
            while let [.., inner, end] = &self.plans[..] {
                let (inner, end, other) = (place(inner), place(end), 1 - objective);
                let gained = 1.0 - end[objective] / inner[objective];
                let lost = end[other] / inner[other] - 1.0;
                if self.lower.gap_in(objective, inner) > self.gap || gained >= self.gap * lost {
                    break;
                }
                self.plans.pop();
            }
            self.plans.reverse();
        }
    }

    fn query_for_edge(&self, cheap: [f64; 2], clean: [f64; 2]) -> Option<Query> {
        Some(self.query(Weights::new(1.0, hull::price(cheap, clean))?, f64::INFINITY))
    }

    /// Finds `most` points or more, with no long stretch between two, as far as the front has them.
    fn spread(&mut self, most: usize) {
        loop {
            self.trim_ends();
            self.drop_unproven();
            let mut queries = self.queries_for_ends();
            let places = self.places();
            let along = thinning::distances_along(&places);
            let spacing = along[places.len() - 1] / (most - 1) as f64;
            let length = |&stretch: &usize| (along[stretch + 1] - along[stretch]) / spacing;
            let mut stretches: Vec<usize> = (0..places.len() - 1).filter(|_| most > 2).collect();
            stretches.sort_by(|a, b| length(b).total_cmp(&length(a)));

            // Long stretches come first, and the others only while points are missing after that.
            let splits = |stretch: &usize| {
                Some((length(stretch), self.query_for_stretch(&places, *stretch)?))
            };
            let splits: Vec<(f64, Query)> = stretches.iter().filter_map(splits).collect();
            let long = splits.partition_point(|&(length, _)| length > LONGEST_STRETCH);
            let wanted = if long > 0 {
                long
            } else {
                most.saturating_sub(places.len())
            };
            queries.extend(splits.into_iter().take(wanted).map(|(_, query)| query));
            if !self.ask(queries) {
                return;
            }
        }
    }

    /// The next way to look for a point between this one and the next: by weights, then under a cap,
    /// and last under a cap by cost alone.
    fn query_for_stretch(&self, places: &[[f64; 2]], stretch: usize) -> Option<Query> {
        let corners = hull::corners(places);
        let next_corner = corners.partition_point(|&corner| corner <= stretch);
        let edge = [corners[next_corner - 1], corners[next_corner]].map(|corner| places[corner]);
        let (cheap, clean) = (places[stretch], places[stretch + 1]);
        let by_weights = self.query_for_edge(edge[0], edge[1]);
        // Where the front is flat, a small share of emission is worth a large one of cost, and a
        // gap that wide in cost alone is enough for the other bounds to prove the point.
        let worth_of_emission = hull::price(cheap, clean) * clean[EMISSION] / clean[COST];
        let by_cost_alone = |share| {
            let mut query = self.query_between(cheap, clean, share, true)?;
            query.gap *= worth_of_emission.clamp(1.0, ANY_PLAN);
            Some(query)
        };
        by_weights
            .filter(|query| edge == [cheap, clean] && !self.asked.contains(query))
            .or_else(|| self.query_between(cheap, clean, 0.5, false))
            .or_else(|| by_cost_alone(0.5))
            .or_else(|| by_cost_alone(NEXT_TO_THE_CHEAPER))
    }

    /// A plan from a rough solve may be left unproven between others that are.
    fn drop_unproven(&mut self) {
        if self.fills_in || self.limit_was_met {
            return;
        }
        let ends = [0, self.plans.len() - 1].map(|end| self.plans[end].clone());
        let is_end = |plan: &Arc<Plan>| ends.iter().any(|end| Arc::ptr_eq(end, plan));
        self.plans
            .retain(|plan| is_end(plan) || self.lower.gap_at(place(plan)) <= self.gap);
    }

    /// A query for a point this share of the way between two neighbours; `None` if a like one with a
    /// higher cap has found nothing there. By cost alone it finds any point, and with a weight on
    /// emission only those that are not far above the line between the two.
    fn query_between(
        &self,
        cheap: [f64; 2],
        clean: [f64; 2],
        share: f64,
        by_cost_alone: bool,
    ) -> Option<Query> {
        let cap = cheap[EMISSION] + share * (clean[EMISSION] - cheap[EMISSION]);
        let price = if by_cost_alone {
            0.0
        } else {
            WEIGHT_UNDER_A_CAP * hull::price(cheap, clean)
        };
        let is_in_vain = |asked: &Query| {
            (cap..cheap[EMISSION]).contains(&asked.cap)
                && (!by_cost_alone || asked.weights == Weights::COST)
        };
        let weights = Weights::new(1.0, price).filter(|_| !self.asked.iter().any(is_in_vain))?;
        Some(self.query(weights, cap))
    }

    fn is_covered(&self, cheap: [f64; 2], clean: [f64; 2]) -> bool {
        self.lower.gap_at([clean[COST], cheap[EMISSION]]) <= self.gap
    }

    /// Finds points until every plan is within the gap of one.
    fn cover(&mut self) {
        loop {
            self.trim_ends();
            let places = self.places();
            let mut queries = self.queries_for_ends();
            for edge in hull::corners(&places).windows(2) {
                let above = places[edge[0]..=edge[1]].windows(2);
                let open: Vec<_> = above
                    .filter(|pair| !self.is_covered(pair[0], pair[1]))
                    .collect();
                let by_weights = self.query_for_edge(places[edge[0]], places[edge[1]]);
                match by_weights.filter(|query| !self.asked.contains(query)) {
                    Some(query) if !open.is_empty() => queries.push(query),
                    _ => queries.extend(
                        open.iter()
                            .map(|pair| self.query_for_corner(pair[0], pair[1])),
                    ),
                }
            }
            if !self.ask(queries) {
                return;
            }
            // Finer work would spend a whole time limit on each of many points, and prove no more.
            self.gap = self.gap.max(self.gap_at_the_limit.min(1.0));
        }
    }

    /// The cheapest plan that is cleaner than `cheap` by the gap covers the corner beside it. A wide
    /// hole is first halved, so that both halves can be worked on at once.
    fn query_for_corner(&self, cheap: [f64; 2], clean: [f64; 2]) -> Query {
        let next_cap = cheap[EMISSION] / (1.0 + AIM * self.gap);
        let is_wide = next_cap / (1.0 + 2.0 * self.gap) > clean[EMISSION];
        let halfway = is_wide.then(|| self.query_between(cheap, clean, 0.5, false));
        halfway
            .flatten()
            .unwrap_or(self.query(Weights::COST, next_cap.max(clean[EMISSION])))
    }

    /// The fewest points that leave covered each corner that is covered now.
    fn fewest_that_cover(&self, places: &[[f64; 2]]) -> Vec<usize> {
        let mut kept = vec![0];
        for next in 1..places.len() {
            let last = places[kept[kept.len() - 1]];
            if places
                .get(next + 1)
                .is_none_or(|&after| !self.is_covered(last, after))
            {
                kept.push(next);
            }
        }
        kept
    }

    fn finish(self, most: Option<usize>) -> Approximation {
        let places = self.places();
        let kept = match most {
            Some(most) => thinning::evenly_spread(&places, most),
            None if self.fills_in => (0..places.len()).collect(),
            None => self.fewest_that_cover(&places),
        };

        let mut points = Vec::new();
        for &index in &kept {
            let mut gap = self.lower.gap_at(places[index]);
            if index == 0 {
                gap = gap.max(self.lower.gap_in(COST, places[index]));
            }
            if index + 1 == places.len() {
                gap = gap.max(self.lower.gap_in(EMISSION, places[index]));
            }
            points.push((self.plans[index].clone(), gap));
        }
        let mut gap = points.iter().map(|&(_, gap)| gap).fold(0.0, f64::max);
        for pair in kept.windows(2).filter(|_| most.is_none()) {
            gap = gap.max(
                self.lower
                    .gap_at([places[pair[1]][COST], places[pair[0]][EMISSION]]),
            );
        }
        let failed = |answer: &Answer| answer.status == Status::Failed;
        Approximation {
            points,
            gap,
            border: self
                .lower
                .border(places[0][EMISSION], places[places.len() - 1][COST]),
            trouble: self.without_plan.into_iter().find(failed),
            lower: self.lower,
        }
    }
}
