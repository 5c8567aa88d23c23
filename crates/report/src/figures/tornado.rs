//! Cost and CO₂ with each parameter at the ends of its range.

use super::Figure;
use super::draw::*;
use crate::format::{brief, weights};
use crate::results::{Results, rows};
use crate::tables::frame::Row;
use crate::tables::{Status, TornadoRow};

const ENDS: [(Colour, &str, f64); 2] = [(BLUE, "Low end", -0.17), (ORANGE, "High end", 0.17)];

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let cell = results.baseline_cell().filter(|_| results.tornado.is_some())?;
    let base = |objective: Objective| objective.of(cell.cost, cell.emission_kg);
    let value = |objective: Objective, row: &TornadoRow| objective.of(row.cost, row.emission_kg);
    let mut pairs: Vec<_> = rows(&results.tornado).chunks_exact(2).collect();
    let swing = |pair: &[TornadoRow]| {
        let costs = || pair.iter().filter_map(|row| row.cost).chain(cell.cost);
        costs().fold(0.0, f64::max) - costs().fold(f64::INFINITY, f64::min)
    };
    pairs.sort_by(|a, b| swing(b).total_cmp(&swing(a)));

    let mut canvas = Canvas::new(110.0 + 44.0 * (pairs.len() as f64).max(2.0));
    let mut legend: Vec<_> = ENDS.iter().map(|&(colour, label, _)| (Key::Patch(colour), label.into())).collect();
    let setting = format!("λ = {}, {}", brief(settings.baseline.lambda), weights(settings.baseline.weights));
    legend.push(cell.cost.map_or((Key::Note, format!("No plan at {setting}")), |_| {
        (Key::Line(Stroke::Thin, INK), format!("Baseline, {setting}"))
    }));
    canvas.legend(&legend);
    let names: Vec<_> = pairs.iter().map(|pair| Canvas::fitted(&pair[0].parameter, 270.0)).collect();
    let ranges: Vec<_> =
        pairs.iter().map(|pair| format!("{} to {}", brief(pair[0].value), brief(pair[1].value))).collect();
    canvas.free.left += names.iter().chain(&ranges).map(|text| Canvas::measure(text)).fold(0.0, f64::max);
    let axes = Objective::BOTH.map(|objective| {
        objective.axis(
            settings,
            rows(&results.tornado).iter().filter_map(|row| value(objective, row)).chain(base(objective)),
        )
    });
    let panels = canvas.abreast(axes, Axis::named("", pairs.iter().map(|_| String::new())).reversed());
    for (y, (name, range)) in (0..).map(f64::from).zip(names.iter().zip(&ranges)) {
        let (x, y) = (panels[0].rect.left - 8.0, panels[0].at(0.0, y).1);
        canvas.text(name, (x, y - 8.0), Align::Right, INK);
        canvas.text(range, (x, y + 9.0), Align::Right, GREY);
    }
    for (panel, objective) in panels.iter().zip(Objective::BOTH) {
        for (y, pair) in (0..).map(f64::from).zip(&pairs) {
            for (row, (colour, _, offset)) in pair.iter().zip(ENDS) {
                match (value(objective, row), base(objective)) {
                    (Some(end), Some(base)) => {
                        canvas.fill(panel.span([base, end], [y + offset - 0.16, y + offset + 0.16]), colour)
                    }
                    (Some(end), None) => canvas.marker(panel.at(end, y + offset), Marker::Square, colour),
                    (None, base) => {
                        let why = if row.status == Status::Infeasible { " infeasible " } else { " no plan " };
                        let x = base.unwrap_or(panel.x.low);
                        canvas.text(
                            why,
                            panel.at(x, y + offset),
                            if panel.x.share(x) > 0.5 { Align::Right } else { Align::Left },
                            colour,
                        );
                    }
                }
            }
        }
        if let Some(base) = base(objective) {
            canvas.line(&[panel.at(base, panel.y.low), panel.at(base, panel.y.high)], Stroke::Thin, INK);
        }
    }
    let caption = "Cost and CO₂ of the best plan with one parameter at a time at the ends of its range.".into();
    Some(Figure { caption, canvas, points: Row::to_frame(&pairs.concat()) })
}
