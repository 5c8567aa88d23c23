//! The Pareto fronts at several levels of λ.

use super::draw::*;
use super::{Figure, distinct, spread};
use crate::format::brief;
use crate::results::{Results, rows};
use crate::tables::field::Row;
use crate::tables::{FrontRow, Status};

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let all = distinct(rows(&results.front).iter().map(|row| row.credibility_level));
    if all.is_empty() || all == [settings.baseline.lambda] {
        return None;
    }
    let levels = spread(&all, 4);
    let plotted: Vec<FrontRow> = levels
        .iter()
        .flat_map(|&level| results.front_at(level))
        .cloned()
        .collect();
    let fronts: Vec<_> = plotted
        .chunk_by(|a, b| a.credibility_level == b.credibility_level)
        .collect();
    let mut canvas = Canvas::new(470.0);
    let legend = fronts.iter().zip(SERIES).map(|(front, (colour, marker))| {
        let extent = if front[0].plan_id.is_none() {
            " (no plan)"
        } else if front[0].complete {
            ""
        } else if front[0].status == Status::WithinGap && !front[0].cut_short {
            " (within the gap)"
        } else {
            " (part)"
        };
        (
            Key::Marker(marker, colour),
            format!("λ = {}{extent}", brief(front[0].credibility_level)),
        )
    });
    canvas.legend_with_measure(settings, &legend.collect::<Vec<_>>());
    let panel = canvas.panel(
        Objective::Cost.axis(settings, plotted.iter().filter_map(|row| row.cost)),
        Objective::Emission.axis(settings, plotted.iter().filter_map(|row| row.emission_kg)),
    );
    for (front, (colour, marker)) in fronts.iter().zip(SERIES) {
        let places: Vec<_> = front
            .iter()
            .filter_map(|row| Some(panel.at(row.cost?, row.emission_kg?)))
            .collect();
        for pair in places.windows(2).filter(|_| front[0].complete) {
            canvas.line(
                &[pair[0], (pair[1].0, pair[0].1), pair[1]],
                Stroke::Thin,
                colour,
            );
        }
        places
            .iter()
            .for_each(|&place| canvas.marker_among(plotted.len(), place, marker, colour));
    }
    if plotted.iter().all(|row| row.plan_id.is_none()) {
        panel.say(&mut canvas, "No plan at any of these levels");
    }
    let caption = format!(
        "The Pareto fronts at {} of the {} levels of λ computed.",
        levels.len(),
        all.len()
    );
    Some(Figure {
        caption,
        canvas,
        points: Row::to_frame(&plotted),
    })
}
