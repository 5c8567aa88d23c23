//! The studies that the page shows as lists, each row of which opens its plan beside the baseline's.

use serde::Serialize;

use crate::format::{amount, brief, capitalised, counted, fuzzy, percent, percent_change, weights};
use crate::results::main_plans::modal_split;
use crate::results::{Results, rows};
use crate::tables::{CellRow, Extras, GivenRow, Status};

/// The most rows of a list.
const MOST_ROWS: usize = 200;

#[derive(Serialize)]
pub(super) struct List<'a> {
    /// The table that it shows.
    id: &'static str,
    title: &'static str,
    /// What is to be said below the title.
    note: String,
    head: &'static [&'static str],
    pub rows: Vec<Row<'a>>,
}

#[derive(Serialize)]
pub(super) struct Row<'a> {
    /// The first is its name. A row with no plan ends early, with the reason.
    cells: Vec<String>,
    pub plan: Option<&'a str>,
}

pub(super) fn of(results: &Results) -> Vec<List<'_>> {
    let mut lists: Vec<_> = [what_if, bottlenecks, given, tornado, variants]
        .iter()
        .filter_map(|list| list(results))
        .collect();
    for list in lists.iter_mut().filter(|list| list.rows.len() > MOST_ROWS) {
        list.note += &format!(
            " This page has the first {MOST_ROWS} of {}.",
            counted(list.rows.len(), "row")
        );
        list.rows.truncate(MOST_ROWS);
    }
    lists
}

/// A plan's outcome, as the lists that solve have it.
struct Solved<'a> {
    status: Status,
    totals: [Option<f64>; 2],
    plan: &'a Option<String>,
    reason: &'a Option<String>,
}

impl<'a> Solved<'a> {
    /// Its name, its cost and CO₂, and then `more`.
    fn row(self, results: &Results, name: String, more: Vec<String>) -> Row<'a> {
        let name = match self.status {
            Status::Limit => format!("{name} (not proven)"),
            _ => name,
        };
        let cells = match (self.totals, self.reason) {
            ([Some(cost), Some(emission_kg)], _) => {
                [vec![name], totals(results, cost, emission_kg), more].concat()
            }
            (_, Some(reason)) => vec![name, format!("No plan: {reason}")],
            (_, None) => vec![name, "No plan was found".into()],
        };
        Row {
            cells,
            plan: self.plan.as_deref(),
        }
    }
}

/// Each with its change from the baseline.
fn totals(results: &Results, cost: f64, emission_kg: f64) -> Vec<String> {
    let baseline = results.baseline_cell();
    let change = |own: f64, before: Option<f64>| {
        before.map_or(String::new(), |before| {
            format!(" ({})", percent_change(own - before, before))
        })
    };
    vec![
        results.settings.money(cost) + &change(cost, baseline.and_then(|cell| cell.cost)),
        format!(
            "{} kg{}",
            amount(emission_kg),
            change(emission_kg, baseline.and_then(|cell| cell.emission_kg))
        ),
    ]
}

fn split(shares: &Extras) -> String {
    let used = modal_split(shares).filter(|&(_, share)| share > 0.0);
    let parts = used.map(|(mode, share)| format!("{mode} {}", percent(share)));
    parts.collect::<Vec<_>>().join(", ")
}

fn what_if(results: &Results) -> Option<List<'_>> {
    let rows = results
        .what_if
        .as_ref()?
        .iter()
        .enumerate()
        .map(|(index, row)| {
            let solved = Solved {
                status: row.status,
                totals: [row.cost, row.emission_kg],
                plan: &row.plan_id,
                reason: &row.reason,
            };
            let is_noise =
                index > 0 && row.status == Status::WithinGap && row.proven_change == Some(0.0);
            let name = format!(
                "{}{}",
                row.case,
                if is_noise { " (within the gap)" } else { "" }
            );
            let rerouted = row
                .orders_rerouted
                .map(|count| count.to_string())
                .unwrap_or_default();
            solved.row(results, name, vec![split(&row.shares), rerouted])
        });
    Some(List {
        id: "what_if",
        title: "What if",
        note: "The best plan of each case, at the baseline λ and weights.".into(),
        head: &["Case", "Cost", "CO₂", "Modal split", "Orders rerouted"],
        rows: rows.collect(),
    })
}

fn bottlenecks(results: &Results) -> Option<List<'_>> {
    let study = results.read_bottlenecks()?;
    let rows = study.gains.iter().chain(&study.losses).map(|row| {
        let solved = Solved {
            status: row.status,
            totals: [row.cost, row.emission_kg],
            plan: &row.plan_id,
            reason: &row.reason,
        };
        let change = row
            .objective_change
            .zip(study.objective)
            .map(|(change, before)| percent_change(change, before));
        solved.row(
            results,
            capitalised(&row.in_words(&results.settings)),
            vec![change.unwrap_or_default()],
        )
    });
    let (others, proof) = (
        study.additions + study.closings - rows.clone().count(),
        if study.is_exact {
            ""
        } else {
            " beyond the gap"
        },
    );
    Some(List {
        id: "bottlenecks",
        title: "Bottlenecks",
        note: format!(
            "The changes that matter. {} tried made no difference{proof}.",
            counted(others, "other change")
        ),
        head: &["Change", "Cost", "CO₂", "Objective"],
        rows: rows.collect(),
    })
}

fn given(results: &Results) -> Option<List<'_>> {
    // Each file's best plan comes first, then each file's second best, and so on.
    let mut ranked = Vec::new();
    for set in results.given.as_ref()?.chunk_by(|a, b| a.name == b.name) {
        let mut plans: Vec<&GivenRow> = set.iter().collect();
        plans.sort_by(|a, b| a.against(b));
        ranked.extend(
            plans
                .into_iter()
                .enumerate()
                .map(|(rank, row)| (rank, set.len(), row)),
        );
    }
    ranked.sort_by_key(|&(rank, ..)| rank);
    let rows = ranked.into_iter().map(|(_, plans_in_file, row)| {
        let verdict = match (
            &row.reason,
            row.on_front,
            row.cost_saving.zip(row.emission_saving_kg),
        ) {
            (Some(reason), ..) => format!("Infeasible: {reason}"),
            (_, Some(true), _) => "Pareto-optimal".into(),
            (_, Some(false), Some((cost, emission_kg))) => format!(
                "{} or {} kg could be saved",
                results.settings.money(cost),
                amount(emission_kg)
            ),
            _ => "Feasible".into(),
        };
        let cells = [
            vec![row.in_words(plans_in_file)],
            totals(results, row.cost, row.emission_kg),
            vec![verdict],
        ];
        Row {
            cells: cells.concat(),
            plan: Some(&row.plan_id),
        }
    });
    Some(List {
        id: "given",
        title: "Your own plans",
        note: "The best of each file come first.".into(),
        head: &["Plan", "Cost", "CO₂", "Verdict"],
        rows: rows.collect(),
    })
}

fn tornado(results: &Results) -> Option<List<'_>> {
    results.tornado.as_ref()?;
    let rows = rows(&results.tornado).iter().map(|row| {
        let solved = Solved {
            status: row.status,
            totals: [row.cost, row.emission_kg],
            plan: &row.plan_id,
            reason: &row.reason,
        };
        solved.row(
            results,
            format!(
                "{} = {}",
                results.settings.label(&row.parameter),
                row.setting()
            ),
            Vec::new(),
        )
    });
    Some(List {
        id: "tornado",
        title: "Sensitivity",
        note: "The best plan with one parameter at an end of its range.".into(),
        head: &["Parameter", "Cost", "CO₂"],
        rows: rows.collect(),
    })
}

/// The cells of a varied grid at the baseline λ and weights, or else at its first.
fn variants(results: &Results) -> Option<List<'_>> {
    let (settings, grid) = (&results.settings, rows(&results.grid));
    let first = grid.first().filter(|row| !row.varied.is_empty())?;
    let baseline = (settings.baseline.lambda, settings.baseline.weights);
    let setting = |row: &CellRow| (row.credibility_level, row.weights());
    let shown = if grid.iter().any(|row| setting(row) == baseline) {
        baseline
    } else {
        setting(first)
    };
    let is_a_point = |column: &str| {
        ["_min", "_upto", "_max"]
            .iter()
            .any(|end| column.ends_with(end))
    };
    let keys: Vec<&str> = first
        .varied
        .iter()
        .map(|(column, _)| column.as_str())
        .filter(|column| !is_a_point(column))
        .collect();
    let rows = grid.iter().filter(|row| setting(row) == shown).map(|row| {
        let solved = Solved {
            status: row.status,
            totals: [row.cost, row.emission_kg],
            plan: &row.plan_id,
            reason: &row.reason,
        };
        let values = keys
            .iter()
            .map(|key| format!("{} = {}", settings.label(key), fuzzy(row.value_of(key))));
        solved.row(results, values.collect::<Vec<_>>().join(", "), Vec::new())
    });
    Some(List {
        id: "variants",
        title: "Variants",
        note: format!(
            "The best plan of each variant of the grid, at λ = {} and {}.",
            brief(shown.0),
            weights(shown.1)
        ),
        head: &["Variant", "Cost", "CO₂"],
        rows: rows.collect(),
    })
}
