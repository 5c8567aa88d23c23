//! Cost and CO₂ with each parameter at the ends of its range.

use super::Figure;
use super::draw::*;
use crate::findings::swing;
use crate::results::{Results, rows};
use crate::tables::field::Row;
use crate::tables::{Status, TornadoRow};

const ENDS: [(Colour, &str, f64); 2] = [(BLUE, "Low end", -0.17), (ORANGE, "High end", 0.17)];
const ROW_HEIGHT: f64 = 42.0;

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let cell = results
        .baseline_cell()
        .filter(|_| results.tornado.is_some())?;
    let base = |objective: Objective| objective.of(cell.cost, cell.emission_kg);
    let value = |objective: Objective, row: &TornadoRow| objective.of(row.cost, row.emission_kg);
    let mut pairs: Vec<_> = rows(&results.tornado).chunks_exact(2).collect();
    // A parameter with nothing to compare comes last.
    let cost_swing = |pair: &[TornadoRow]| {
        swing([pair[0].cost, pair[1].cost, cell.cost]).unwrap_or(f64::NEG_INFINITY)
    };
    pairs.sort_by(|a, b| cost_swing(b).total_cmp(&cost_swing(a)));

    let mut canvas = Canvas::empty(settings);
    let mut legend: Vec<_> = ENDS
        .iter()
        .map(|&(colour, label, _)| (Key::Patch(colour), label.into()))
        .collect();
    let setting = settings.baseline.in_words();
    legend.push(
        cell.cost
            .map_or((Key::Note, format!("No plan at {setting}")), |_| {
                (Key::Line(Stroke::Thin, INK), format!("Baseline, {setting}"))
            }),
    );
    canvas.legend_with_measure(settings, &legend);
    let ranges: Vec<_> = pairs
        .iter()
        .map(|pair| format!("{} to {}", pair[0].setting(), pair[1].setting()))
        .collect();
    let names: Vec<_> = pairs
        .iter()
        .map(|pair| settings.label(&pair[0].parameter))
        .collect();
    let names = Rows::new(&canvas, &names, &ranges, ROW_HEIGHT);
    let axes = Objective::BOTH.map(|objective| {
        objective.axis(
            settings,
            rows(&results.tornado)
                .iter()
                .filter_map(|row| value(objective, row))
                .chain(base(objective)),
        )
    });
    let panels = canvas.bar_panels(&names, &axes);
    for (panel, objective) in panels.iter().zip(Objective::BOTH) {
        for (y, pair) in (0..).map(f64::from).zip(&pairs) {
            for (row, (colour, _, offset)) in pair.iter().zip(ENDS) {
                match (value(objective, row), base(objective)) {
                    (Some(end), Some(base)) => canvas.fill(
                        panel.span([base, end], [y + offset - 0.16, y + offset + 0.16]),
                        colour,
                    ),
                    (Some(end), None) => {
                        canvas.marker(panel.at(end, y + offset), Marker::Square, colour)
                    }
                    (None, base) => {
                        let why = if row.status == Status::Infeasible {
                            " infeasible "
                        } else {
                            " no plan "
                        };
                        let x = base.unwrap_or(panel.x.low);
                        canvas.text(
                            why,
                            panel.at(x, y + offset),
                            if panel.x.share(x) > 0.5 {
                                Align::Right
                            } else {
                                Align::Left
                            },
                            colour,
                        );
                    }
                }
            }
        }
        if let Some(base) = base(objective) {
            canvas.line(
                &[panel.at(base, panel.y.low), panel.at(base, panel.y.high)],
                Stroke::Thin,
                INK,
            );
        }
    }
    let caption =
        "Cost and CO₂ of the best plan with one parameter at a time at the ends of its range."
            .into();
    Some(Figure {
        caption,
        canvas,
        points: Row::to_frame(&pairs.concat()),
    })
}
