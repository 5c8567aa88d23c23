//! The `given` study: a user's own plans, priced and held against the best.

use freight_core::{Level, Plan, Weights};
use rayon::prelude::*;
use report::results::Results;
use report::results::scaled::{ScaledFront, Totals, non_dominated};
use report::tables::{FrontRow, GivenRow, GivenSetRow};

use super::at_level::AtLevel;
use super::baseline::Baseline;
use crate::input::{GivenFile, Inputs};
use crate::run::{PreparedCase, Session, plan_id};
use crate::solve::tolerances::{SAME_TOTAL, is_at_most};
use crate::solve::{Request, Status};

const STUDY: &str = "given";

/// A row for each plan with all that needs no solve. `note` sees each plan.
pub fn priced(inputs: &Inputs, base: &PreparedCase, note: impl Fn(&Plan) + Sync) -> Vec<GivenRow> {
    let (level, weights) = inputs.studies.baseline;
    let files = inputs.studies.given.iter().flatten();
    let plans: Vec<_> = files
        .flat_map(|file| file.plans.iter().map(move |plan| (file, plan)))
        .collect();
    let rows = plans.into_par_iter().map(|(file, given)| {
        let plan =
            Plan::forced(base.case(), &given.routes).expect("routes are checked as they are read");
        note(&plan);
        let reason = base.why_it_fails(&plan, inputs, level);
        GivenRow {
            name: file.name.clone(),
            plan: given.name.clone(),
            cost: plan.cost(),
            emission_kg: plan.emission_kg,
            credibility: plan.credibility,
            feasible: reason.is_none(),
            on_front: reason.as_ref().map(|_| false),
            reason,
            objective: plan.objective(weights),
            plan_id: plan_id(base, &plan),
            ..GivenRow::default()
        }
    });
    rows.collect()
}

/// `earlier` has the `front` study's table, if the experiment has that.
pub fn run(
    session: &Session,
    files: &[GivenFile],
    baseline: &Baseline,
    earlier: &Results,
    results: &mut Results,
) {
    // Which solves it needs depends on the whole front, which no shard has. They are few.
    if session.shard.is_some() {
        return;
    }
    let (level, weights) = session.inputs.studies.baseline;
    session.begin(STUDY, files.iter().map(|file| file.plans.len()).sum());
    let mut rows = priced(session.inputs, &session.base, |plan| {
        session.plan_id(&session.base, plan);
        session.progress.inc(1);
    });

    let front: Vec<&FrontRow> = earlier.front_at(level.get()).collect();
    let front_points: Vec<Totals> = front.iter().filter_map(|row| row.totals()).collect();
    let is_complete = front.first().is_some_and(|row| row.complete);
    let mut rivals = Rivals {
        points: front_points.clone(),
        are_all: is_complete,
        exact_for: Vec::new(),
    };
    if !is_complete {
        rivals.search(session, level, files, &rows);
    }
    rivals
        .points
        .extend(baseline.answer(session).plan.as_deref().map(totals));
    rivals.points.extend(feasible_points(&rows));
    rivals.points = non_dominated(rivals.points);

    let objectives = rivals
        .points
        .iter()
        .map(|&[cost, emission_kg]| weights.objective(cost, emission_kg));
    let best = objectives.fold(f64::INFINITY, f64::min);
    for row in &mut rows {
        rivals.judge(row, best);
    }
    if !front.is_empty() {
        let scaled = ScaledFront::new(&front_points);
        let sets = rows.chunk_by(|a, b| a.name == b.name);
        results.given_sets = Some(
            sets.map(|set| set_row(set, scaled.as_ref(), is_complete))
                .collect(),
        );
    }
    results.given = Some(rows);
}

fn totals(plan: &Plan) -> Totals {
    [plan.cost(), plan.emission_kg]
}

fn feasible_points(rows: &[GivenRow]) -> Vec<Totals> {
    let feasible = rows.iter().filter(|row| row.feasible);
    feasible.map(|row| [row.cost, row.emission_kg]).collect()
}

/// The feasible plans that are known.
struct Rivals {
    points: Vec<Totals>,
    /// Whether the whole front is among them.
    are_all: bool,
    /// If not, the given plans whose best rivals are proven to be.
    exact_for: Vec<Totals>,
}

impl Rivals {
    /// Finds the whole front if that is quick. Otherwise it finds, for each file's best plan, the
    /// cheapest plan with no more CO₂ and the cleanest that costs no more.
    fn search(&mut self, session: &Session, level: Level, files: &[GivenFile], rows: &[GivenRow]) {
        let at_level = AtLevel::new(session, STUDY, level);
        let solver = at_level.solver(true);
        if let Some(plans) = &solver.whole_front {
            self.points.extend(plans.iter().map(|plan| totals(plan)));
            self.are_all = true;
            return;
        }
        let sets: Vec<_> = rows.chunk_by(|a, b| a.name == b.name).collect();
        let gap = session.inputs.experiment.solver.gap;
        let found = session.share(None, files.len(), |file| {
            let best = GivenRow::best_of(sets[file]);
            let plan = Plan::forced(session.base.case(), &session.plans.runs(&best.plan_id)).ok();
            let start = plan.filter(|_| best.feasible);
            let answers = [
                (Weights::COST, Weights::EMISSION, best.emission_kg),
                (Weights::EMISSION, Weights::COST, best.cost),
            ]
            .map(|(objective, capped, most)| {
                let request = Request::new(level, objective, gap).capping(capped, most);
                solver.solve(request.leaving_ties(), start.as_ref())
            });
            ([best.cost, best.emission_kg], answers)
        });
        for (point, answers) in found {
            if answers
                .iter()
                .all(|answer| [Status::Optimal, Status::Infeasible].contains(&answer.status))
            {
                self.exact_for.push(point);
            }
            self.points.extend(
                answers
                    .iter()
                    .filter_map(|answer| answer.plan.as_deref().map(totals)),
            );
        }
    }

    /// Fills in the columns that compare. The points are non-dominated and go by rising cost, and
    /// `best` is their least objective.
    fn judge(&self, row: &mut GivenRow, best: f64) {
        let points = &self.points;
        let cheapest_as_clean =
            points.get(points.partition_point(|point| !is_at_most(point[1], row.emission_kg)));
        let cleanest_as_cheap =
            points[..points.partition_point(|point| is_at_most(point[0], row.cost))].last();
        let saving = |own: f64, rival: f64| {
            if (own - rival).abs() <= SAME_TOTAL * own {
                0.0
            } else {
                own - rival
            }
        };
        row.cost_saving = cheapest_as_clean.map(|point| saving(row.cost, point[0]));
        row.emission_saving_kg = cleanest_as_cheap.map(|point| saving(row.emission_kg, point[1]));

        let is_exact = self.are_all || self.exact_for.contains(&[row.cost, row.emission_kg]);
        row.savings_exact = Some(is_exact);
        if row.feasible {
            let is_beaten = row.cost_saving > Some(0.0) || row.emission_saving_kg > Some(0.0);
            row.on_front = (is_beaten || is_exact).then_some(!is_beaten);
            row.gap = Some(saving(row.objective, best) / row.objective.max(f64::MIN_POSITIVE));
        }
    }
}

fn set_row(set: &[GivenRow], front: Option<&ScaledFront>, exact: bool) -> GivenSetRow {
    let feasible = feasible_points(set);
    GivenSetRow {
        name: set[0].name.clone(),
        plans: set.len() as i64,
        feasible: feasible.len() as i64,
        on_front: set.iter().filter(|row| row.on_front == Some(true)).count() as i64,
        hypervolume_share: front.map(|front| front.hypervolume_share(&feasible)),
        igd: front.and_then(|front| front.igd(&feasible)),
        exact,
    }
}
