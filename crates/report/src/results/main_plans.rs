//! The few plans that a paper discusses, and what figures and tables say of any plan.

use std::collections::BTreeSet;

use super::{Results, rows};
use crate::format::{capitalised, listed_up_to};
use crate::tables::{Extras, LegRow, PlanRow, ReliabilityRow, Status, Trapezoid};

/// What makes a plan one of them.
pub(crate) const ROLES: [&str; 5] = [
    "baseline",
    "cheapest",
    "compromise",
    "cleanest",
    "recommended",
];

pub(crate) const KINDS_OF_COST: [&str; 5] = [
    "travel",
    "handling",
    "storage",
    "penalties",
    "charges for runs",
];

pub(crate) struct MainPlan<'a> {
    /// One plan may have several of [`ROLES`].
    pub roles: Vec<&'static str>,
    pub plan: &'a PlanRow,
    /// The worst of the solves that gave it a role.
    pub status: Status,
}

impl MainPlan<'_> {
    /// `baseline and cheapest`.
    pub fn in_words(&self) -> String {
        listed_up_to(ROLES.len(), self.roles.iter().map(|role| role.to_string()))
    }

    pub fn name(&self) -> String {
        capitalised(&self.in_words())
    }
}

impl PlanRow {
    /// In the order of [`KINDS_OF_COST`].
    pub(crate) fn costs(&self) -> [f64; 5] {
        [
            self.cost_travel,
            self.cost_handling,
            self.cost_storage,
            self.cost_penalty,
            self.cost_fixed.unwrap_or(0.0),
        ]
    }
}

/// Each mode with its share of the TEU·km; nothing if a service that is used has no distance.
pub(crate) fn modal_split(shares: &Extras) -> impl Iterator<Item = (&str, f64)> {
    shares
        .iter()
        .filter_map(|(column, share)| Some((column.strip_prefix("share_")?, (*share)?)))
}

/// A whole order, or those of its lots that take the same runs. The times are the first lot's.
pub(crate) struct Journey<'a> {
    pub legs: &'a [LegRow],
    pub lots: usize,
    pub teu: Trapezoid,
}

/// Of one plan's legs, in the order of its rows in `routes`.
pub(crate) fn journeys(legs: &[LegRow]) -> Vec<Journey<'_>> {
    let mut journeys: Vec<Journey> = Vec::new();
    for legs in legs.chunk_by(|_, next| next.leg > 0) {
        let is_same = |(a, b): (&LegRow, &LegRow)| (&a.service_id, a.run) == (&b.service_id, b.run);
        let of_order = journeys
            .iter_mut()
            .rev()
            .take_while(|known| known.legs[0].order_id == legs[0].order_id);
        match of_order.into_iter().find(|known| {
            known.legs.len() == legs.len() && known.legs.iter().zip(legs).all(is_same)
        }) {
            Some(known) => {
                known.lots += 1;
                known.teu = std::array::from_fn(|point| known.teu[point] + legs[0].teu[point]);
            }
            None => journeys.push(Journey {
                legs,
                lots: 1,
                teu: legs[0].teu,
            }),
        }
    }
    journeys
}

impl Results {
    pub(crate) fn plan(&self, id: &str) -> Option<&PlanRow> {
        rows(&self.plans).iter().find(|plan| plan.plan_id == id)
    }

    /// Each once, in the order of their first roles. All but the recommended one are at the baseline λ.
    pub(crate) fn main_plans(&self) -> Vec<MainPlan<'_>> {
        let level = self.settings.baseline.lambda;
        let trade_off = self.trade_off(level);
        let ends =
            [trade_off.first(), trade_off.last()].map(|end| end.filter(|_| trade_off.len() > 1));
        let [cheapest, cleanest] = ends.map(|end| end.copied());
        let points = [
            self.baseline_cell().and_then(|cell| cell.point()),
            cheapest,
            self.compromise_at(level),
            cleanest,
        ];
        let solved = points.map(|point| point.map(|point| (point.plan_id, point.status)));
        let recommended = self.recommended().and_then(|row| {
            Some((
                row.plan_id.as_deref()?,
                row.status.unwrap_or(Status::Optimal),
            ))
        });
        let mut main: Vec<MainPlan> = Vec::new();
        for (role, solved) in ROLES
            .into_iter()
            .zip(solved.into_iter().chain([recommended]))
        {
            let Some((plan, status)) =
                solved.and_then(|(id, status)| Some((self.plan(id)?, status)))
            else {
                continue;
            };
            match main
                .iter_mut()
                .find(|known| known.plan.plan_id == plan.plan_id)
            {
                Some(known) => {
                    known.roles.push(role);
                    known.status = known.status.max(status);
                }
                None => main.push(MainPlan {
                    roles: vec![role],
                    plan,
                    status,
                }),
            }
        }
        main
    }

    /// Of the simulated plans that meet the target, the one with the best objective.
    pub(crate) fn recommended(&self) -> Option<&ReliabilityRow> {
        let target = self.settings.target?;
        let reliable = self
            .simulated()
            .into_iter()
            .filter(|plan| plan.row.meets(target));
        let with_objectives = reliable.filter_map(|plan| Some((plan.objective?, plan.row)));
        with_objectives
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, row)| row)
    }

    /// In alphabetical order, which gives each its colour.
    pub(crate) fn modes(&self) -> Vec<&str> {
        let of_services = rows(&self.services).iter().map(|row| row.mode.as_str());
        let columns = rows(&self.plans)
            .iter()
            .take(1)
            .flat_map(|plan| &plan.shares);
        let of_plans = columns.filter_map(|(column, _)| column.strip_prefix("share_"));
        Vec::from_iter(of_services.chain(of_plans).collect::<BTreeSet<_>>())
    }
}

impl ReliabilityRow {
    /// The whole interval must lie above the target, so that luck in the draws does not decide.
    pub(crate) fn meets(&self, target: f64) -> bool {
        self.ci_low.is_some_and(|low| low > target)
    }
}
