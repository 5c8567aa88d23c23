//! What each table says about plans and solves.
//!
//! The `plans` table, the exit status and the warnings of the summary are all made from these
//! answers. No method has a default, so a table that does not give them does not compile.

use super::GivenSetRow;
use super::Status;
use super::rows::*;
use crate::format::{amount, brief, weights};
use crate::settings::Settings;

/// What a row type of a results folder must say about itself.
pub(crate) trait Outcome: Sized {
    /// The plan that the row mentions, which `plans`, `legs` and `loads` must then describe.
    fn plan_id(&self) -> Option<&str>;

    /// How far the solve behind the row got; `None` if the row reports no solve.
    fn status(&self) -> Option<Status>;

    /// The table's answers that are infeasible, unproven or failed.
    fn open_answers(rows: &[Self], settings: &Settings) -> Vec<OpenAnswer>;
}

/// An answer that the reader is warned of.
pub(crate) struct OpenAnswer {
    /// Which answer it is, in words.
    pub place: String,
    pub status: Status,
    pub reason: Option<String>,
    pub source: Source,
}

/// The kind of question that an answer belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    /// A cell, which may stand in both `grid` and `baseline`.
    Cell(CellKey),
    /// A scenario or a sample, of which there may be thousands.
    RandomDraw,
    Other,
}

/// A cell's variant, and the bits of its λ and weights.
pub(crate) type CellKey = (Option<i64>, [u64; 3]);

impl OpenAnswer {
    pub fn new(place: String, status: Status, reason: &Option<String>) -> Self {
        Self {
            place,
            status,
            reason: reason.clone(),
            source: Source::Other,
        }
    }

    fn of_random_draw(place: String, status: Status) -> Self {
        Self {
            place,
            status,
            reason: None,
            source: Source::RandomDraw,
        }
    }
}

/// The rows that are infeasible, unproven or failed.
fn open<R: Outcome>(rows: &[R]) -> impl Iterator<Item = &R> {
    rows.iter()
        .filter(|row| row.status().is_some_and(Status::is_open))
}

impl CellRow {
    pub(crate) fn key(&self) -> CellKey {
        let numbers = [self.credibility_level, self.w_cost, self.w_emission];
        (self.variant, numbers.map(f64::to_bits))
    }
}

impl Outcome for CellRow {
    fn plan_id(&self) -> Option<&str> {
        self.plan_id.as_deref()
    }

    fn status(&self) -> Option<Status> {
        Some(self.status)
    }

    fn open_answers(rows: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        let mut answers = Vec::new();
        for row in open(rows) {
            let variant = match row.variant {
                Some(index) if !row.varied.is_empty() => format!("variant {index}, "),
                _ => String::new(),
            };
            let level = brief(row.credibility_level);
            let pair = weights([row.w_cost, row.w_emission]);
            let gap = row
                .gap
                .map(|gap| format!("limit, with a gap of {:.3}%", gap * 100.0));
            answers.push(OpenAnswer {
                place: format!("{variant}λ = {level}, {pair}"),
                status: row.status,
                reason: row.reason.clone().or(gap),
                source: Source::Cell(row.key()),
            });
        }
        answers
    }
}

impl FrontRow {
    /// How far the whole front at this row's level got.
    pub(crate) fn status_of_front(&self) -> Status {
        match (self.cut_short, &self.reason) {
            (true, Some(_)) => Status::Failed,
            (true, None) => self.status.max(Status::Limit),
            (false, _) => self.status,
        }
    }
}

impl Outcome for FrontRow {
    fn plan_id(&self) -> Option<&str> {
        self.plan_id.as_deref()
    }

    fn status(&self) -> Option<Status> {
        Some(self.status_of_front())
    }

    /// A front is one answer, however many points it has.
    fn open_answers(rows: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        let mut answers = Vec::new();
        for front in rows.chunk_by(|a, b| a.credibility_level == b.credibility_level) {
            let row = &front[0];
            if row.status_of_front().is_open() {
                let place = format!("the front at λ = {}", brief(row.credibility_level));
                answers.push(OpenAnswer::new(place, row.status_of_front(), &row.reason));
            }
        }
        answers
    }
}

impl Outcome for StepRow {
    fn plan_id(&self) -> Option<&str> {
        self.plan_id.as_deref()
    }

    fn status(&self) -> Option<Status> {
        Some(self.status)
    }

    fn open_answers(rows: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        let mut answers = Vec::new();
        for row in open(rows) {
            let (from, to) = (brief(row.level_from), brief(row.level_to));
            let pair = weights([row.w_cost, row.w_emission]);
            let place = format!("λ in ({from}, {to}], {pair}");
            answers.push(OpenAnswer::new(place, row.status, &row.reason));
        }
        answers
    }
}

impl SurfaceRow {
    /// How far the whole surface got.
    pub(crate) fn status_of_surface(&self) -> Status {
        match (self.cut_short, self.failed) {
            (_, true) => Status::Failed,
            (true, false) => self.status.max(Status::Limit),
            (false, false) => self.status,
        }
    }
}

impl Outcome for SurfaceRow {
    fn plan_id(&self) -> Option<&str> {
        self.plan_id.as_deref()
    }

    fn status(&self) -> Option<Status> {
        Some(self.status_of_surface())
    }

    /// A surface is one answer, however many points it has.
    fn open_answers(rows: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        let answer = |row: &Self| {
            OpenAnswer::new("the surface".into(), row.status_of_surface(), &row.reason)
        };
        open(rows).take(1).map(answer).collect()
    }
}

impl Outcome for CarbonRow {
    fn plan_id(&self) -> Option<&str> {
        self.plan_id.as_deref()
    }

    fn status(&self) -> Option<Status> {
        Some(self.status)
    }

    fn open_answers(rows: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        let mut answers = Vec::new();
        for row in open(rows) {
            let mut place = format!("λ = {}, {}", brief(row.credibility_level), row.policy);
            if let Some(price) = row.price_per_t {
                place += &format!(" at {} a tonne", brief(price));
            }
            if let Some(quota) = row.quota_t {
                place += &format!(" with a quota of {} t", brief(quota));
            }
            let open_by = row.total.zip(row.bound).map(|(total, bound)| total - bound);
            let gap = open_by
                .map(|open_by| format!("limit, at most {} above the best total", amount(open_by)));
            answers.push(OpenAnswer::new(
                place,
                row.status,
                &row.reason.clone().or(gap),
            ));
        }
        answers
    }
}

impl ReliabilityRow {
    /// The measure and λ of the plan; `None` if it is the deterministic one. Release 0.1.0 planned
    /// under the experiment's measure alone, and wrote no `measure`.
    pub(crate) fn planned_at<'a>(&'a self, settings: &'a Settings) -> Option<(&'a str, f64)> {
        let measure = self.measure.as_deref().unwrap_or(settings.measure());
        Some((
            measure,
            self.credibility_level.filter(|_| self.is_of_baseline())?,
        ))
    }

    /// Whether its plan was made for the baseline weights, and is not one that `also` adds.
    pub(crate) fn is_of_baseline(&self) -> bool {
        self.source
            .as_deref()
            .is_none_or(|source| source == "baseline")
    }
}

impl Outcome for ReliabilityRow {
    fn plan_id(&self) -> Option<&str> {
        self.plan_id.as_deref()
    }

    fn status(&self) -> Option<Status> {
        self.status
    }

    /// The answers under the experiment's own measure are baseline cells, and are named there. The
    /// levels of another measure share their reason, so that one warning covers them.
    fn open_answers(rows: &[Self], settings: &Settings) -> Vec<OpenAnswer> {
        let mut answers = Vec::new();
        for row in open(rows).filter(|row| row.is_of_baseline()) {
            let status = row.status.unwrap_or_default();
            let Some((measure, level)) = row.planned_at(settings) else {
                let place = "the deterministic plan".into();
                let reason = (status == Status::Infeasible)
                    .then(|| "no plan is feasible at the likely values".into());
                answers.push(OpenAnswer::new(place, status, &reason));
                continue;
            };
            if measure != settings.measure() {
                let place = format!("the simulation's λ = {}", brief(level));
                let outcome = match status {
                    Status::Infeasible => "no plan is feasible",
                    Status::Limit => "the limit came before the proof",
                    Status::NoPlan => "the limit came before any plan",
                    _ => "the solve failed",
                };
                let reason = Some(format!("under {measure}, {outcome}"));
                answers.push(OpenAnswer::new(place, status, &reason));
            }
        }
        answers
    }
}

impl Outcome for FailureRow {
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

impl Outcome for HindsightRow {
    fn plan_id(&self) -> Option<&str> {
        Some(&self.plan_id)
    }

    fn status(&self) -> Option<Status> {
        Some(self.best_status)
    }

    /// The rows of a scenario share one solve. Infeasible scenarios are counted with their study.
    fn open_answers(rows: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        let mut answers = Vec::new();
        for scenario in rows.chunk_by(|a, b| a.scenario == b.scenario) {
            let row = &scenario[0];
            if !row.best_status.is_settled() {
                let place = format!("hindsight scenario {}", row.scenario);
                answers.push(OpenAnswer::of_random_draw(place, row.best_status));
            }
        }
        answers
    }
}

impl TornadoRow {
    /// The key's value as the experiment gives it: a number, or a share such as `80%`.
    pub(crate) fn setting(&self) -> String {
        self.share.map_or(brief(self.value), |share| {
            format!("{}%", brief(100.0 * share))
        })
    }
}

impl Outcome for TornadoRow {
    fn plan_id(&self) -> Option<&str> {
        self.plan_id.as_deref()
    }

    fn status(&self) -> Option<Status> {
        Some(self.status)
    }

    fn open_answers(rows: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        let mut answers = Vec::new();
        for row in open(rows) {
            let place = format!("{} = {}", row.parameter, row.setting());
            answers.push(OpenAnswer::new(place, row.status, &row.reason));
        }
        answers
    }
}

impl Outcome for SampleRow {
    fn plan_id(&self) -> Option<&str> {
        None
    }

    fn status(&self) -> Option<Status> {
        Some(self.status)
    }

    /// Infeasible samples are counted with their study.
    fn open_answers(rows: &[Self], _: &Settings) -> Vec<OpenAnswer> {
        let mut answers = Vec::new();
        for row in rows.iter().filter(|row| !row.status.is_settled()) {
            let place = format!("Sobol sample {}", row.sample);
            answers.push(OpenAnswer::of_random_draw(place, row.status));
        }
        answers
    }
}

/// For the row types that neither ask for a plan to be described nor report a solve.
macro_rules! no_plan_and_no_status {
    ($($row:ty),+) => {$(
        impl Outcome for $row {
            fn plan_id(&self) -> Option<&str> {
                None
            }

            fn status(&self) -> Option<Status> {
                None
            }

            fn open_answers(_: &[Self], _: &Settings) -> Vec<OpenAnswer> {
                Vec::new()
            }
        }
    )+};
}
no_plan_and_no_status!(
    FrontBoundRow,
    GivenSetRow,
    NodeRow,
    RouteRow,
    OrderRow,
    ServiceRow,
    PlanRow,
    LegRow,
    LoadRow,
    TerminalLoadRow,
    SobolRow
);
