//! The cases of a what-if study side by side: cost, CO₂ and modal split.

use super::Figure;
use super::draw::*;
use crate::format::counted;
use crate::results::Results;
use crate::tables::field::Row;
use crate::tables::{Status, WhatIfRow};

const MOST_CASES: usize = 20;
const ROW_HEIGHT: f64 = 36.0;
const HALF_BAR: f64 = 0.24;

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let (settings, all) = (&results.settings, results.what_if.as_ref()?);
    let cases = &all[..all.len().min(MOST_CASES)];
    let names: Vec<_> = cases.iter().map(|row| row.case.clone()).collect();
    let notes: Vec<_> = cases
        .iter()
        .enumerate()
        .map(|(index, row)| note(index, row))
        .collect();
    let mut canvas = Canvas::empty(settings);

    let setting = settings.baseline.in_words();
    let mut legend = vec![(Key::Note, setting)];
    let modes = super::mode_patches(results, cases.iter().map(|row| &row.shares));
    let mut axes = Vec::from(Objective::BOTH.map(|objective| axis(results, cases, objective)));
    axes.extend(
        modes
            .first()
            .map(|_| Axis::percent(&format!("Modal split (% of {}·km)", settings.unit()))),
    );
    legend.extend(modes);
    canvas.legend_with_measure(settings, &legend);
    let panels = canvas.bar_panels(&Rows::new(&canvas, &names, &notes, ROW_HEIGHT), &axes);
    if let Some(panel) = panels.get(2) {
        let modes = results.modes();
        for (y, row) in (0..).map(f64::from).zip(cases) {
            for (colour, ends) in super::mode_stack(&modes, &row.shares) {
                canvas.fill(panel.span(ends, [y - HALF_BAR, y + HALF_BAR]), colour);
            }
        }
    }
    for (panel, objective) in panels.iter().zip(Objective::BOTH) {
        draw_totals(&mut canvas, panel, cases, objective);
    }
    let which = match all.len() {
        count if count > MOST_CASES => format!("the first {MOST_CASES} of the {count} cases"),
        _ => "each case".into(),
    };
    Some(Figure {
        caption: format!("The best plan of {which}, against that of the unchanged case."),
        canvas,
        points: Row::to_frame(cases),
    })
}

/// What stands below a case's name.
fn note(index: usize, row: &WhatIfRow) -> String {
    match (row.status, row.orders_rerouted) {
        (Status::Infeasible, _) => "infeasible".into(),
        (Status::NoPlan | Status::Failed, _) => "no plan found".into(),
        (Status::Limit, _) => "not proven".into(),
        _ if index == 0 => String::new(),
        (Status::WithinGap, _) if row.proven_change == Some(0.0) => "within the gap".into(),
        (_, Some(count)) => format!("{} rerouted", counted(count as usize, "order")),
        (_, None) => String::new(),
    }
}

/// A change in percent where the unchanged case has something to compare with, and else the total.
fn plotted(cases: &[WhatIfRow], row: &WhatIfRow, objective: Objective) -> Option<f64> {
    let own = objective.of(row.cost, row.emission_kg)?;
    Some(unchanged(cases, objective).map_or(own, |before| 100.0 * (own - before) / before))
}

fn unchanged(cases: &[WhatIfRow], objective: Objective) -> Option<f64> {
    objective
        .of(cases[0].cost, cases[0].emission_kg)
        .filter(|&total| total > 0.0)
}

fn axis(results: &Results, cases: &[WhatIfRow], objective: Objective) -> Axis {
    let values = cases
        .iter()
        .filter_map(|row| plotted(cases, row, objective))
        .chain([0.0]);
    match unchanged(cases, objective) {
        Some(_) => Axis::over(
            &format!("{} (% change)", objective.name(&results.settings)),
            values,
        ),
        None => objective.axis(&results.settings, values),
    }
}

fn draw_totals(canvas: &mut Canvas, panel: &Panel, cases: &[WhatIfRow], objective: Objective) {
    for (y, row) in (0..).map(f64::from).zip(cases) {
        if let Some(value) = plotted(cases, row, objective) {
            canvas.fill(panel.span([0.0, value], [y - HALF_BAR, y + HALF_BAR]), GREY);
        }
    }
    canvas.line(
        &[panel.y.low, panel.y.high].map(|y| panel.at(0.0, y)),
        Stroke::Thin,
        INK,
    );
}
