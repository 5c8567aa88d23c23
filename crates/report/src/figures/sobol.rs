//! First-order and total Sobol indices with their intervals.

use super::Figure;
use super::draw::*;
use crate::format::grouped;
use crate::results::Results;
use crate::tables::SobolRow;
use crate::tables::field::Row;

const KINDS: [(Colour, &str, f64); 2] = [(SKY, "First order", -0.18), (ORANGE, "Total", 0.18)];
const ROW_HEIGHT: f64 = 40.0;

/// (estimate, low, high) of both indices.
fn indices(row: &SobolRow) -> [Option<[f64; 3]>; 2] {
    [
        [row.first_order, row.first_order_low, row.first_order_high],
        [row.total, row.total_low, row.total_high],
    ]
    .map(|[estimate, low, high]| Some([estimate?, low?, high?]))
}

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let table = results.sobol.as_ref()?;
    let (first, (cost, emission)) = (table.first()?, table.split_at(table.len() / 2));
    let mut pairs: Vec<_> = cost.iter().zip(emission).collect();
    pairs.sort_by(|a, b| {
        b.0.total
            .unwrap_or_default()
            .total_cmp(&a.0.total.unwrap_or_default())
    });

    let mut canvas = Canvas::empty(&results.settings);
    let names: Vec<_> = pairs
        .iter()
        .map(|(row, _)| results.settings.label(&row.parameter))
        .collect();
    let names = Rows::new(&canvas, &names, &[], ROW_HEIGHT);
    let mut legend: Vec<_> = KINDS
        .iter()
        .map(|&(colour, label, _)| (Key::Patch(colour), label.into()))
        .collect();
    legend.push((Key::Line(Stroke::Thin, INK), "95% interval".into()));
    let [used, drawn] = [first.samples_used, first.samples].map(|count| grouped(count as f64, 0));
    legend.push((
        Key::Note,
        if used == drawn {
            format!("{used} samples")
        } else {
            format!("{used} of {drawn} samples have plans")
        },
    ));
    canvas.legend_with_measure(&results.settings, &legend);
    let axis = |title| {
        Axis::over(
            title,
            table
                .iter()
                .flat_map(indices)
                .flatten()
                .flatten()
                .chain([0.0, 0.5]),
        )
    };
    let panels = canvas.bar_panels(
        &names,
        &["Share of cost variance", "Share of CO₂ variance"].map(axis),
    );
    for (panel, objective) in panels.iter().zip(Objective::BOTH) {
        for (y, &(cost, emission)) in (0..).map(f64::from).zip(&pairs) {
            for (index, (colour, _, offset)) in
                indices(objective.of(cost, emission)).into_iter().zip(KINDS)
            {
                let Some([estimate, low, high]) = index else {
                    continue;
                };
                canvas.fill(
                    panel.span([0.0, estimate], [y + offset - 0.17, y + offset + 0.17]),
                    colour,
                );
                canvas.line(
                    &[panel.at(low, y + offset), panel.at(high, y + offset)],
                    Stroke::Thin,
                    INK,
                );
            }
        }
        if objective.of(cost, emission)[0].total.is_none() {
            panel.say(
                &mut canvas,
                if first.samples_used < 2 {
                    "Too few samples"
                } else {
                    "Does not vary"
                },
            );
        }
    }
    let caption =
        "The share of the variance of cost and CO₂ that each parameter explains, alone and with its interactions."
            .into();
    Some(Figure {
        caption,
        canvas,
        points: Row::to_frame(table),
    })
}
