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

use freight_core::{Level, Plan, Weights};
use rayon::prelude::*;

use super::lower_bound::{Excluded, LowerBound};
use super::{COST, EMISSION, OBJECTIVES, Place, hull, place, thinning};
use crate::solve::answer::drop_dominated;
use crate::solve::tolerances::AIM;
use crate::solve::{Answer, Request, Solve, Status};

/// A gap so wide that a solve ends with its first plan.
const ANY_PLAN: f64 = 1e3;
/// At an end, the other objective gets this share of the gap as its share of the weighted sum.
const WEIGHT_AT_AN_END: f64 = 0.05;
/// An end is flat if it gains less than so many times the gap, for each share that it loses.
const FLAT: f64 = 10.0;
/// With `points`, a stretch with none is split if it is longer than so many spacings.
const LONGEST_STRETCH: f64 = 1.5;
/// The last cap that is tried in a stretch lies this share of the way along it.
const NEXT_TO_THE_CHEAPER: f64 = 0.05;
/// Under a cap, emission gets this share of the weight that would make the neighbours equal. That
/// keeps the plan at the cap, and lets the gap count in both objectives.
const WEIGHT_UNDER_A_CAP: f64 = 0.75;

/// What is to be proven of a front.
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
    /// Those of an attempt that ran out of time. They are asked again, so that nothing it found is lost.
    pub requests: Vec<Request>,
}

/// The points that were found, and what is proven of them.
pub struct Approximation {
    /// Cheapest first, each with the gap within which it is proven.
    pub points: Vec<(Arc<Plan>, f64)>,
    /// The gap that is proven for them together.
    pub gap: f64,
    /// As [`LowerBound::border`].
    pub border: Vec<Place>,
    /// An answer that failed; or if there are no points, the one that says why.
    pub trouble: Option<Answer>,
    pub lower: LowerBound,
}

impl Approximation {
    /// Whether these bounds prove of another front's points all that is wanted.
    pub fn proves(&self, other: &Self, wanted: Wanted) -> bool {
        let places: Vec<Place> = other.points.iter().map(|(plan, _)| place(plan)).collect();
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

/// The plans and bounds between which the exact front lies.
struct Sandwich<'a> {
    solve: Solve<'a>,
    level: Level,
    gap: f64,
    fills_in: bool,
    /// Those that no other known plan dominates, cheapest first.
    plans: Vec<Arc<Plan>>,
    lower: LowerBound,
    asked: Vec<Request>,
    /// The first requests for the ends, until they are asked.
    for_ends: Vec<Request>,
    without_plan: Vec<Answer>,
    limit_was_met: bool,
    /// The widest gap with which a solve of the last round has ended at its limit.
    gap_at_the_limit: f64,
}

/// Finds plans and bounds until what is wanted is proven, or solves meet their limits.
pub fn approximate(level: Level, wanted: Wanted, start: Start, solve: Solve) -> Approximation {
    let Wanted {
        gap,
        most,
        fills_in,
    } = wanted;
    let mut sandwich = Sandwich {
        solve,
        level,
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
    drop_dominated(&mut sandwich.plans);
    sandwich.find_rough_ends();
    sandwich.ask(
        start
            .requests
            .into_iter()
            .filter(|request| request.always_dives),
    );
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
    fn places(&self) -> Vec<Place> {
        self.plans.iter().map(|plan| place(plan)).collect()
    }

    /// For the best plan by some weights, under a cap on emission that may be infinite.
    fn request(&self, weights: Weights, cap: f64) -> Request {
        let gap = if self.fills_in { ANY_PLAN } else { self.gap };
        let request = Request::new(self.level, weights, gap).leaving_ties();
        request.capping(Weights::EMISSION, cap).diving()
    }

    /// Makes the solves that have not been made, and says whether there were any.
    fn ask(&mut self, requests: impl IntoIterator<Item = Request>) -> bool {
        let first = self.asked.len();
        for request in requests {
            if !self.asked.contains(&request) {
                self.asked.push(request);
            }
        }
        // Clean plans take longest, so they start first.
        let mut requests = self.asked[first..].to_vec();
        requests.sort_by(|a, b| b.weights.ratio().total_cmp(&a.weights.ratio()));
        self.gap_at_the_limit = 0.0;
        // Each free thread takes the next, since they differ so much in time.
        let answer = |(position, &request): (usize, &Request)| {
            let start = request.best_of(&self.plans).map(Arc::as_ref);
            (position, (self.solve)(request, start))
        };
        let mut answers: Vec<_> = requests
            .iter()
            .enumerate()
            .par_bridge()
            .map(answer)
            .collect();
        answers.sort_by_key(|&(position, _)| position);
        for (request, (_, answer)) in requests.iter().zip(answers) {
            let (weights, cap) = (request.weights, request.most());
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
        drop_dominated(&mut self.plans);
        !requests.is_empty()
    }

    /// A first plan and bound for each objective alone, which show the front's extent.
    fn find_rough_ends(&mut self) {
        let rough = |weights| Request {
            gap: ANY_PLAN,
            ..self.request(weights, f64::INFINITY)
        };
        self.ask(OBJECTIVES.map(rough));
        let Some(ends) = self.ends() else { return };
        // The best plans in one objective alone can be needlessly bad in the other. So the ends are
        // looked for with a little weight on the other, and a solve for one alone only proves them.
        let (usual_price, share) = (
            ends[COST][COST] / ends[EMISSION][EMISSION],
            WEIGHT_AT_AN_END * self.gap,
        );
        for price in [usual_price * share, usual_price / share] {
            if let Some(weights) = Weights::new(1.0, price) {
                let mut request = self.request(weights, f64::INFINITY);
                request.gap *= 1.0 - WEIGHT_AT_AN_END;
                self.for_ends.push(request);
            }
        }
    }

    /// Asks a round's requests with what the ends need, and says whether there was anything to ask.
    ///
    /// An end is proven by a solve for its objective alone. Very many plans tie in that, which makes it
    /// the hardest solve. So it waits for the last round, since the others may find an end that the rough
    /// bound proves. Only a flat end needs it at once, to be [trimmed](Self::trim_ends).
    fn ask_with_ends(&mut self, requests: Vec<Request>) -> bool {
        let (mut now, mut last) = (std::mem::take(&mut self.for_ends), Vec::new());
        if let (Some(ends), true) = (self.ends(), now.is_empty()) {
            for (objective, weights) in OBJECTIVES.into_iter().enumerate() {
                let end = ends[objective];
                if self.lower.gap_in(objective, end) > self.gap {
                    let is_flat = |inner| self.is_flat(objective, inner, end);
                    let round = if self.places().into_iter().any(is_flat) {
                        &mut now
                    } else {
                        &mut last
                    };
                    round.push(self.request(weights, f64::INFINITY));
                }
            }
        }
        self.ask(now.into_iter().chain(requests)) || self.ask(last)
    }

    /// Whether an end gains very little in its objective over an inner point, for what it loses in the other.
    fn is_flat(&self, objective: usize, inner: Place, end: Place) -> bool {
        let gained = 1.0 - end[objective] / inner[objective];
        let lost = end[1 - objective] / inner[1 - objective] - 1.0;
        gained < FLAT * self.gap * lost
    }

    /// The cheapest point and the cleanest.
    fn ends(&self) -> Option<[Place; 2]> {
        Some([place(self.plans.first()?), place(self.plans.last()?)])
    }

    /// Drops a flat end, back to a point that will do as an end. It would only stretch the front, along a
    /// part where no solve can tell one plan from another.
    fn trim_ends(&mut self) {
        if self.fills_in {
            return;
        }
        for objective in [EMISSION, COST] {
            let places = self.places();
            let end = places[places.len() - 1];
            let will_do = |&inner: &Place| {
                self.lower.gap_in(objective, inner) <= self.gap
                    && self.is_flat(objective, inner, end)
            };
            if let Some(inner) = places.iter().position(will_do) {
                self.plans.truncate(inner + 1);
            }
            self.plans.reverse();
        }
    }

    /// For the best plan by the weights that make two points equally good.
    fn request_for_edge(&self, cheap: Place, clean: Place) -> Option<Request> {
        Some(self.request(Weights::new(1.0, hull::price(cheap, clean))?, f64::INFINITY))
    }

    /// Finds `most` points or more, with no long stretch between two, as far as the front has them.
    fn spread(&mut self, most: usize) {
        loop {
            self.trim_ends();
            self.drop_unproven(most);
            let places = self.places();
            let along = thinning::distances_along(&places);
            let spacing = along[places.len() - 1] / (most - 1) as f64;
            let length = |&stretch: &usize| (along[stretch + 1] - along[stretch]) / spacing;
            let mut stretches: Vec<usize> = (0..places.len() - 1).filter(|_| most > 2).collect();
            stretches.sort_by(|a, b| length(b).total_cmp(&length(a)));

            // Long stretches come first, and the others only while points are missing after that.
            let split =
                |&stretch: &usize| Some((stretch, self.request_for_stretch(&places, stretch)?));
            let splits: Vec<(usize, Request)> = stretches.iter().filter_map(split).collect();
            // A solve under a cap is hard, and where all is within the gap already it would add nothing.
            let is_long = |(stretch, request): &&(usize, Request)| {
                length(stretch) > LONGEST_STRETCH
                    && (request.cap.is_none()
                        || !self.is_covered(places[*stretch], places[stretch + 1]))
            };
            let mut wanted: Vec<_> = splits.iter().filter(is_long).collect();
            if wanted.is_empty() {
                wanted.extend(splits.iter().take(most.saturating_sub(places.len())));
            }
            let requests = wanted.into_iter().map(|&(_, request)| request).collect();
            if !self.ask_with_ends(requests) {
                return;
            }
        }
    }

    /// The next way to look for a point between this one and the next: by weights, then under a cap,
    /// and last under a cap by cost alone.
    fn request_for_stretch(&self, places: &[Place], stretch: usize) -> Option<Request> {
        let vertices = hull::vertices(places);
        let next = vertices.partition_point(|&vertex| vertex <= stretch);
        let edge = [vertices[next - 1], vertices[next]].map(|vertex| places[vertex]);
        let (cheap, clean) = (places[stretch], places[stretch + 1]);
        let by_weights = self.request_for_edge(edge[0], edge[1]);
        // Where the front is flat, a small share of emission is worth a large one of cost, and a
        // gap that wide in cost alone is enough for the other bounds to prove the point.
        let worth_of_emission = hull::price(cheap, clean) * clean[EMISSION] / clean[COST];
        let by_cost_alone = |share| {
            let mut request = self.request_between(cheap, clean, share, true)?;
            request.gap *= worth_of_emission.clamp(1.0, ANY_PLAN);
            Some(request)
        };
        by_weights
            .filter(|request| edge == [cheap, clean] && !self.asked.contains(request))
            .or_else(|| self.request_between(cheap, clean, 0.5, false))
            .or_else(|| by_cost_alone(0.5))
            .or_else(|| by_cost_alone(NEXT_TO_THE_CHEAPER))
    }

    /// A plan from a rough solve may be left unproven between others that are.
    fn drop_unproven(&mut self, most: usize) {
        if self.fills_in {
            return;
        }
        let ends = [0, self.plans.len() - 1].map(|end| self.plans[end].clone());
        let is_end = |plan: &Arc<Plan>| ends.iter().any(|end| Arc::ptr_eq(end, plan));
        let mut proven = self.plans.clone();
        proven.retain(|plan| is_end(plan) || self.lower.gap_at(place(plan)) <= self.gap);
        // Once a limit is met no better plans may come, and an unproven point is better than none.
        if !self.limit_was_met || proven.len() >= most {
            self.plans = proven;
        }
    }

    /// A request for a point this share of the way between two neighbours; `None` if a like one with a
    /// higher cap has found nothing there. By cost alone it finds any point, and with a weight on
    /// emission only those that are not far above the line between the two.
    fn request_between(
        &self,
        cheap: Place,
        clean: Place,
        share: f64,
        by_cost_alone: bool,
    ) -> Option<Request> {
        let cap = cheap[EMISSION] + share * (clean[EMISSION] - cheap[EMISSION]);
        let price = if by_cost_alone {
            0.0
        } else {
            WEIGHT_UNDER_A_CAP * hull::price(cheap, clean)
        };
        let is_in_vain = |asked: &Request| {
            (cap..cheap[EMISSION]).contains(&asked.most())
                && (!by_cost_alone || asked.weights == Weights::COST)
        };
        let weights = Weights::new(1.0, price).filter(|_| !self.asked.iter().any(is_in_vain))?;
        Some(self.request(weights, cap))
    }

    /// Whether every plan between two neighbours is within the gap of one of them.
    fn is_covered(&self, cheap: Place, clean: Place) -> bool {
        self.lower.gap_at([clean[COST], cheap[EMISSION]]) <= self.gap
    }

    /// Finds points until every plan is within the gap of one.
    fn cover(&mut self) {
        loop {
            self.trim_ends();
            let places = self.places();
            let mut requests = Vec::new();
            for edge in hull::vertices(&places).windows(2) {
                let above = places[edge[0]..=edge[1]].windows(2);
                let open: Vec<_> = above
                    .filter(|pair| !self.is_covered(pair[0], pair[1]))
                    .collect();
                let by_weights = self.request_for_edge(places[edge[0]], places[edge[1]]);
                match by_weights.filter(|request| !self.asked.contains(request)) {
                    Some(request) if !open.is_empty() => requests.push(request),
                    _ => requests.extend(
                        open.iter()
                            .map(|pair| self.request_for_corner(pair[0], pair[1])),
                    ),
                }
            }
            if !self.ask_with_ends(requests) {
                return;
            }
            // Finer work would spend a whole time limit on each of many points, and prove no more.
            self.gap = self.gap.max(self.gap_at_the_limit.min(1.0));
        }
    }

    /// The cheapest plan that is cleaner than `cheap` by the gap covers the corner beside it. A wide
    /// hole is first halved, so that both halves can be worked on at once.
    fn request_for_corner(&self, cheap: Place, clean: Place) -> Request {
        let next_cap = cheap[EMISSION] / (1.0 + AIM * self.gap);
        let is_wide = next_cap / (1.0 + 2.0 * self.gap) > clean[EMISSION];
        let halfway = is_wide.then(|| self.request_between(cheap, clean, 0.5, false));
        halfway
            .flatten()
            .unwrap_or(self.request(Weights::COST, next_cap.max(clean[EMISSION])))
    }

    /// The fewest points that leave covered each corner that is covered now.
    fn fewest_that_cover(&self, places: &[Place]) -> Vec<usize> {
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

    /// Chooses the points to report, and works out the gap that is proven for them.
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
