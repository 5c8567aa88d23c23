//! The cases of a what-if study side by side: cost, CO₂ and modal split.

use super::Figure;
use super::draw::*;
use crate::format::{brief, counted, weights};
use crate::results::Results;
use crate::tables::field::Row;
use crate::tables::{Status, WhatIfRow};

const MOST_CASES: usize = 20;
/// The height of a row with a name of one line and a note below it.
const ROW_HEIGHT: f64 = 44.0;
const NAME_WIDTH: f64 = 170.0;
const HALF_BAR: f64 = 0.24;

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let (settings, all) = (&results.settings, results.what_if.as_ref()?);
    let cases = &all[..all.len().min(MOST_CASES)];
    let names: Vec<_> = cases.iter().map(|row| row.case.as_str()).collect();
    let names = RowNames::within(&names, NAME_WIDTH);
    let notes: Vec<_> = cases
        .iter()
        .enumerate()
        .map(|(index, row)| note(index, row))
        .collect();
    let mut canvas = Canvas::new(130.0 + (ROW_HEIGHT + names.extra_height()) * cases.len() as f64);

    let setting = format!(
        "λ = {}, {}",
        brief(settings.baseline.lambda),
        weights(settings.baseline.weights)
    );
    let mut legend = vec![(Key::Note, setting)];
    let has_split = cases
        .iter()
        .flat_map(|row| &row.shares)
        .any(|(_, share)| share.is_some());
    for ((column, _), colour) in cases[0]
        .shares
        .iter()
        .zip(MODES.into_iter().cycle())
        .filter(|_| has_split)
    {
        legend.push((
            Key::Patch(colour),
            column.trim_start_matches("share_").into(),
        ));
    }
    canvas.legend_with_measure(settings, &legend);
    canvas.free.left += notes
        .iter()
        .map(|note| Canvas::measure(note))
        .fold(names.width(), f64::max);

    let [cost, emission] = Objective::BOTH.map(|objective| axis(results, cases, objective));
    let rows = Axis::named("", cases.iter().map(|_| String::new())).reversed();
    let panels: Vec<Panel> = if has_split {
        let mut split = Axis::over("", [0.0, 100.0].into_iter());
        (split.low, split.high) = (0.0, 100.0);
        split.ticks = [0.0, 50.0, 100.0].map(|share| (share, brief(share))).into();
        let title = vec![
            "Modal split".into(),
            format!("(% of {}·km)", settings.unit()),
        ];
        canvas
            .abreast([cost, emission, split.titled(title)], rows)
            .into()
    } else {
        canvas.abreast([cost, emission], rows).into()
    };
    for (index, (row, note)) in cases.iter().zip(&notes).enumerate() {
        let (x, y) = panels[0].beside(index);
        let last_line = names.write(
            &mut canvas,
            index,
            (x, if note.is_empty() { y } else { y - 8.0 }),
        );
        canvas.text(note, (x, last_line + RowNames::LEADING), Align::Right, GREY);
        if let Some(panel) = panels.get(2) {
            draw_split(&mut canvas, panel, index as f64, row);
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
    let axis = match unchanged(cases, objective) {
        Some(_) => Axis::over(
            &format!("{} (% change)", objective.of("Cost", "CO₂ emission")),
            values,
        ),
        None => objective.axis(&results.settings, values),
    };
    // The panels are narrow, so the unit gets a line of its own.
    let title = axis.title.concat();
    let (name, unit) = title.split_at(title.find('(').unwrap_or(title.len()));
    let lines = vec![name.trim().into(), unit.into()];
    axis.titled(lines)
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

fn draw_split(canvas: &mut Canvas, panel: &Panel, y: f64, row: &WhatIfRow) {
    let mut from = 0.0;
    for ((_, share), colour) in row.shares.iter().zip(MODES.into_iter().cycle()) {
        if let Some(share) = share.filter(|&share| share > 0.0) {
            canvas.fill(
                panel.span([from, from + 100.0 * share], [y - HALF_BAR, y + HALF_BAR]),
                colour,
            );
            from += 100.0 * share;
        }
    }
}
