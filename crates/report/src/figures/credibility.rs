//! Figure 4: cost and CO₂ against λ at the baseline weights.

use super::Figure;
use super::draw::*;
use crate::format::weights;
use crate::results::{Results, rows};
use crate::tables::field::Row;
use crate::tables::{Status, table};

table! {
    /// A plotted cell or step.
    Plotted {
        /// `grid` or `step`
        series: String,
        /// Where a step starts
        level_from: Option<f64>,
        /// A cell's λ, or where a step ends
        credibility_level: f64,
        /// How far its solve got
        status: Status,
        /// Its cost
        cost: Option<f64> ["currency"],
        /// Its emission
        emission_kg: Option<f64> ["kg"],
        /// The plan
        plan_id: Option<String>,
    }
}

fn plotted(results: &Results) -> Vec<Plotted> {
    let baseline = results.settings.baseline.weights;
    let steps = rows(&results.steps)
        .iter()
        .filter(|row| [row.w_cost, row.w_emission] == baseline)
        .map(|row| Plotted {
            series: "step".into(),
            level_from: Some(row.level_from),
            credibility_level: row.level_to,
            status: row.status,
            cost: row.cost,
            emission_kg: row.emission_kg,
            plan_id: row.plan_id.clone(),
        });
    let cells = rows(&results.baseline)
        .iter()
        .filter(|row| row.weights() == baseline)
        .map(|row| Plotted {
            series: "grid".into(),
            level_from: None,
            credibility_level: row.credibility_level,
            status: row.status,
            cost: row.cost,
            emission_kg: row.emission_kg,
            plan_id: row.plan_id.clone(),
        });
    steps.chain(cells).collect()
}

/// How a cell or step is drawn, and what that means.
fn look(row: &Plotted) -> (Key, &'static str) {
    match (row.level_from.is_some(), row.status) {
        (true, Status::Optimal | Status::WithinGap) => {
            (Key::Line(Stroke::Thick, SKY), "Best plan at every λ")
        }
        (true, Status::Limit) => (Key::Line(Stroke::Dashed, GREY), "Unproven step"),
        (_, Status::Infeasible) => (Key::Patch(PALE), "Infeasible"),
        (_, Status::NoPlan | Status::Failed) => (Key::Patch(NOT_FOUND), "No plan found"),
        (false, Status::Optimal | Status::WithinGap) => {
            (Key::Marker(Marker::Dot, BLUE), "Grid level")
        }
        (false, Status::Limit) => (Key::Marker(Marker::Ring, ORANGE), "Not proven"),
    }
}

/// A logarithmic axis over the plotted levels, which are all above 0.
fn log_levels(title: &str, plotted: &[Plotted]) -> Axis {
    let (mut low, mut high) = (1.0, 0.0);
    for row in plotted {
        (low, high) = (
            row.credibility_level.min(low),
            row.credibility_level.max(high),
        );
    }
    Axis::logarithmic(&format!("{title}{}", Axis::LOG_NOTE), low, high)
}

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let mut plotted = plotted(results);
    let mut legend = vec![(Key::Note, weights(settings.baseline.weights))];
    let is_log = settings.grid_levels_are_log();
    if is_log && plotted.iter().any(|row| row.credibility_level == 0.0) {
        plotted.retain(|row| row.credibility_level > 0.0);
        legend.push((Key::Note, "λ = 0 is off the scale".into()));
    }
    if plotted.is_empty() {
        return None;
    }
    for (key, label) in plotted.iter().map(look) {
        if legend.iter().all(|(_, known)| known != label) {
            legend.push((key, label.into()));
        }
    }
    let mut canvas = Canvas::new(settings, 0.72);
    canvas.legend(&legend);
    let value = |objective: Objective, row: &Plotted| objective.of(row.cost, row.emission_kg);
    let cells = plotted
        .iter()
        .filter(|row| row.level_from.is_none())
        .count();
    let axes = Objective::BOTH.map(|objective| {
        objective.axis(
            settings,
            plotted.iter().filter_map(|row| value(objective, row)),
        )
    });
    let levels = if is_log {
        log_levels(&settings.level_title(), &plotted)
    } else {
        Axis::level(&settings.level_title())
    };
    for (panel, objective) in canvas.stacked(levels, axes).iter().zip(Objective::BOTH) {
        let mut previous = None;
        for row in &plotted {
            // The first step starts at 0, which a logarithmic axis never reaches.
            let from = row.level_from.unwrap_or_default().max(panel.x.low);
            let (to, y) = (row.credibility_level, value(objective, row));
            match (look(row).0, y) {
                (Key::Line(stroke, colour), Some(y)) => {
                    if let Some(before) = previous.replace(y) {
                        canvas.line(
                            &[panel.at(from, before), panel.at(from, y)],
                            Stroke::Thin,
                            colour,
                        );
                    }
                    canvas.line(&[panel.at(from, y), panel.at(to, y)], stroke, colour);
                }
                (Key::Patch(colour), _) if row.level_from.is_none() => {
                    panel.shade_at(&mut canvas, to, 8.0, colour)
                }
                (Key::Patch(colour), _) => canvas.fill(
                    Rect {
                        bottom: panel.rect.bottom - 1.0,
                        ..panel.span([from, to], [panel.y.low, panel.y.high])
                    },
                    colour,
                ),
                (Key::Marker(marker, colour), Some(y)) => {
                    canvas.marker_among(cells, panel.at(to, y), marker, colour)
                }
                _ => {}
            }
        }
        if plotted.iter().all(|row| row.cost.is_none()) {
            panel.say(&mut canvas, "No plan at any of these levels");
        }
    }
    let caption = format!(
        "Cost and CO₂ of the best plan against the {} level, at {}.",
        settings.measure(),
        weights(settings.baseline.weights)
    );
    Some(Figure {
        caption,
        canvas,
        points: Row::to_frame(&plotted),
    })
}
