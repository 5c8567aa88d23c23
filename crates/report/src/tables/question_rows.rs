//! The schemas of the studies that follow a solve, and what they say about plans and solves.

use super::outcome::{OpenAnswer, Outcome};
use super::{Extras, FrontRow, Status, table};
use crate::settings::Settings;

table! {
    /// A case of a what-if study.
    WhatIfRow {
        /// Its name; the first is `unchanged`
        case: String,
        /// How far the solve got
        status: Status,
        /// ω₁ · cost + ω₂ · emission of its best plan, at the baseline
        objective: Option<f64>,
        /// No plan has a lower objective
        bound: Option<f64>,
        /// Its objective less that of `unchanged`, as far as the two bounds prove it; 0 if the
        /// difference is within the gap
        proven_change: Option<f64>,
        /// Expected cost
        cost: Option<f64> ["currency"],
        /// Emission
        emission_kg: Option<f64> ["kg"],
        /// Its cost less that of `unchanged`
        cost_change: Option<f64> ["currency"],
        /// Its emission less that of `unchanged`
        emission_change_kg: Option<f64> ["kg"],
        /// How many of the orders that `unchanged` has too take other services or departures
        orders_rerouted: Option<i64>,
        /// The plan; null if there is none
        plan_id: Option<String>,
        /// Why there is no plan
        reason: Option<String>,
        /// A column `share_MODE` for each mode, as in `plans`
        shares: Extras,
    }
}

table! {
    /// A Pareto point of one case of a what-if study.
    WhatIfFrontRow {
        /// The case
        case: String,
        /// The columns of `front`
        point: FrontRow,
    }
}

table! {
    /// The best plan after one change to the network.
    BottleneckRow {
        /// `close_service`, `close_node` or `add_capacity`
        change: String,
        /// The service or node
        name: String,
        /// How far the solve got
        status: Status,
        /// ω₁ · cost + ω₂ · emission of the best plan, at the baseline
        objective: Option<f64>,
        /// No plan has a lower objective
        bound: Option<f64>,
        /// Its objective less the baseline's
        objective_change: Option<f64>,
        /// As much of that as the two bounds prove; 0 if it is within the gap
        proven_change: Option<f64>,
        /// Expected cost
        cost: Option<f64> ["currency"],
        /// Emission
        emission_kg: Option<f64> ["kg"],
        /// The plan, which is the baseline's own where that stays best; null if there is none
        plan_id: Option<String>,
        /// Why there is no plan
        reason: Option<String>,
    }
}

impl BottleneckRow {
    pub const CLOSE_SERVICE: &str = "close_service";
    pub const CLOSE_NODE: &str = "close_node";
    pub const ADD_CAPACITY: &str = "add_capacity";
}

table! {
    /// One of the user's own plans.
    GivenRow {
        /// The name of its file under `studies.given.plans`
        name: String,
        /// Its name in the file; `1` if the file has no column `plan`
        plan: String,
        /// Expected cost, as if it held
        cost: f64 ["currency"],
        /// Emission
        emission_kg: f64 ["kg"],
        /// The highest λ at which it is feasible
        credibility: f64,
        /// Whether it is feasible at the baseline λ
        feasible: bool,
        /// Why it is not
        reason: Option<String>,
        /// ω₁ · cost + ω₂ · emission, at the baseline weights
        objective: f64,
        /// (objective − the best plan's) / objective; null if it is infeasible
        gap: Option<f64>,
        /// Whether it is feasible and no plan beats it; null if that is not proven
        on_front: Option<bool>,
        /// What the cheapest feasible plan with no more CO₂ saves. For an infeasible plan this may be
        /// negative, or null if no such plan is known
        cost_saving: Option<f64> ["currency"],
        /// Likewise for the cleanest plan that costs no more
        emission_saving_kg: Option<f64> ["kg"],
        /// Whether no larger savings are possible; otherwise they are the largest found
        savings_exact: Option<bool>,
        /// The plan
        plan_id: String,
    }
}

table! {
    /// A file of the user's plans, held against the front at the baseline λ.
    GivenSetRow {
        /// The name of the file
        name: String,
        /// How many plans it has
        plans: i64,
        /// How many of them are feasible
        feasible: i64,
        /// How many are proven to lie on the front
        on_front: i64,
        /// The area that its feasible plans dominate up to (1.1, 1.1), over the front's, with both
        /// objectives scaled so that the front spans 0 to 1; null if the front has one point
        hypervolume_share: Option<f64>,
        /// The mean distance, in those units, from a point of the front to the nearest of its
        /// feasible, non-dominated plans; null if it has none
        igd: Option<f64>,
        /// Whether the front is complete
        exact: bool,
    }
}

/// A change that leaves no plan is what these studies look for, so only an unsettled one is a warning.
fn unsettled<'a>(
    answers: impl Iterator<Item = (String, Status, &'a Option<String>)>,
) -> Vec<OpenAnswer> {
    let open = answers.filter(|(_, status, _)| !status.is_settled());
    open.map(|(place, status, reason)| OpenAnswer::new(place, status, reason))
        .collect()
}

impl Outcome for WhatIfRow {
    fn plan_id(&self) -> Option<&str> {
        self.plan_id.as_deref()
    }

    fn status(&self) -> Option<Status> {
        Some(self.status)
    }

    /// The first row is the baseline cell, which is named there.
    fn open_answers(rows: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        unsettled(
            rows.iter()
                .skip(1)
                .map(|row| (format!("the case “{}”", row.case), row.status, &row.reason)),
        )
    }
}

impl Outcome for WhatIfFrontRow {
    fn plan_id(&self) -> Option<&str> {
        self.point.plan_id()
    }

    fn status(&self) -> Option<Status> {
        self.point.status()
    }

    fn open_answers(rows: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        let fronts = rows
            .chunk_by(|a, b| a.case == b.case)
            .map(|front| &front[0]);
        unsettled(fronts.map(|Self { case, point }| {
            (
                format!("the front of the case “{case}”"),
                point.status_of_front(),
                &point.reason,
            )
        }))
    }
}

impl Outcome for BottleneckRow {
    fn plan_id(&self) -> Option<&str> {
        self.plan_id.as_deref()
    }

    fn status(&self) -> Option<Status> {
        Some(self.status)
    }

    fn open_answers(rows: &[Self], settings: &Settings) -> Vec<OpenAnswer> {
        unsettled(
            rows.iter()
                .map(|row| (row.in_words(settings), row.status, &row.reason)),
        )
    }
}

impl BottleneckRow {
    /// `closing R01`, `closing terminal Wien` or `10 TEU more on R01`.
    pub(crate) fn in_words(&self, settings: &Settings) -> String {
        match self.change.as_str() {
            Self::ADD_CAPACITY => format!("{} more on {}", settings.extra_capacity(), self.name),
            _ => format!("closing {}", self.subject()),
        }
    }

    /// `R01`, or `terminal Wien`.
    pub(crate) fn subject(&self) -> String {
        match self.change.as_str() {
            Self::CLOSE_NODE => format!("terminal {}", self.name),
            _ => self.name.clone(),
        }
    }
}

impl GivenRow {
    /// A feasible plan comes before any other, and then the lower objective.
    pub(crate) fn against(&self, other: &Self) -> std::cmp::Ordering {
        other
            .feasible
            .cmp(&self.feasible)
            .then(self.objective.total_cmp(&other.objective))
    }

    /// The first of a file's plans in that order.
    pub fn best_of(set: &[Self]) -> &Self {
        set.iter()
            .min_by(|a, b| a.against(b))
            .expect("a file has at least one plan")
    }

    /// `today`, or `NSGA-II, plan 7` if its file has several.
    pub fn in_words(&self, plans_in_file: usize) -> String {
        match plans_in_file {
            1 => self.name.clone(),
            _ => format!("{}, plan {}", self.name, self.plan),
        }
    }
}

impl Outcome for GivenRow {
    fn plan_id(&self) -> Option<&str> {
        Some(&self.plan_id)
    }

    fn status(&self) -> Option<Status> {
        None
    }

    fn open_answers(_: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        Vec::new()
    }
}
