//! `sweep check`: validates an experiment, shows what was read and sizes its run.

use anyhow::Result;
use freight_core::Measure;
use report::format::{aligned_rows, brief, counted};
use serde::Serialize;

use super::{Source, summary};
use crate::input::{ColumnAsRead, Inputs, TableAsRead};
use crate::run::PreparedCase;
use crate::solve::Strategy;
use crate::study;

/// What a check finds. Python gets it as JSON.
#[derive(Serialize)]
pub struct Check {
    /// Each with its label.
    lines: Vec<(&'static str, String)>,
    tables: Vec<TableAsRead>,
    /// The tables, laid out for a terminal.
    tables_text: String,
}

impl Check {
    pub fn text(self) -> String {
        summary::aligned(self.lines) + &self.tables_text
    }
}

pub fn run(source: &Source) -> Result<Check> {
    let inputs = source.load()?;
    let prepared = PreparedCase::base(&inputs, &Strategy::default())?;
    warn_of_stranded_orders(&inputs, &prepared);

    let mut lines = vec![
        ("Valid", inputs.source().into()),
        ("Case", size_of_case(&inputs, &prepared)),
        ("Routes", number_of_routes(&prepared)),
    ];
    if inputs.measure() != Measure::default() {
        lines.push(("Measure", inputs.measure().name().into()));
    }
    lines.extend(study::workloads(&inputs));
    let solver = inputs.experiment.solver;
    let in_all = solver
        .total_seconds
        .map(|total| format!(", and {} s in all", brief(total)));
    let limits = format!(
        "{} s for each solve{}",
        brief(solver.seconds),
        in_all.unwrap_or_default()
    );
    lines.push(("Time limit", limits));
    let tables = inputs.tables_as_read();
    let tables_text = tables.iter().map(laid_out).collect();
    Ok(Check {
        lines,
        tables,
        tables_text,
    })
}

fn laid_out(table: &TableAsRead) -> String {
    let mut rows = vec![["column", "header", "unit", "least", "greatest"].map(String::from)];
    rows.extend(table.columns.iter().map(cells));
    let title = format!(
        "{}: {}, {}",
        table.key,
        table.file,
        counted(table.rows, "row")
    );
    format!(
        "\n{}\n{}",
        title.replace(char::is_control, " "),
        aligned_rows(&rows, "  ")
    )
}

fn cells(column: &ColumnAsRead) -> [String; 5] {
    let unit = match (column.names, &column.converted_from) {
        (Some(names), _) => counted(names, "name"),
        (None, Some(from)) => format!("{}, from {from}", column.unit),
        (None, None) => column.unit.clone(),
    };
    let value = |number: Option<f64>, text: &Option<String>| match (number, text) {
        (Some(number), Some(date)) => format!("{} ({date})", brief(number)),
        (Some(number), None) => brief(number),
        (None, Some(name)) => name.clone(),
        (None, None) => "empty".into(),
    };
    [
        column.column.clone(),
        column.header.clone(),
        unit,
        value(column.least, &column.least_text),
        value(column.greatest, &column.greatest_text),
    ]
}

/// An order with no route at the baseline λ makes the case infeasible, which takes no solve to see.
fn warn_of_stranded_orders(inputs: &Inputs, prepared: &PreparedCase) {
    let level = inputs.studies.baseline.0;
    if let Some(reason) = prepared.stranded(inputs, level) {
        eprintln!(
            "warning: infeasible at the baseline λ = {}: {reason}",
            brief(level.get())
        );
    }
}

fn size_of_case(inputs: &Inputs, prepared: &PreparedCase) -> String {
    let (network, case) = (&inputs.network, prepared.case());
    let sizes = [
        counted(network.nodes.len(), "node"),
        counted(network.services.len(), "service"),
        counted(case.runs().len(), "run"),
        counted(network.orders.len(), "order"),
    ];
    match case.orders().len() {
        lots if lots > network.orders.len() => {
            format!("{} in {}", sizes.join(", "), counted(lots, "lot"))
        }
        _ => sizes.join(", "),
    }
}

fn number_of_routes(prepared: &PreparedCase) -> String {
    let routes = &prepared.instance.routes;
    if routes.is_listed() {
        let of_orders = &routes.known().0[..prepared.case().orders().len()];
        counted(
            of_orders.iter().map(|order| order.routes.len()).sum(),
            "route",
        )
    } else {
        "too many to list, so each solve generates those it needs".into()
    }
}
