//! The user's own plans, drawn over the front.

use super::Figure;
use super::draw::*;
use crate::format::{brief, percent};
use crate::results::{Results, rows};
use crate::tables::field::Row;
use crate::tables::{GivenRow, table};

table! {
    /// A plotted plan.
    Plotted {
        /// The name of its file; null for a point of the front
        name: Option<String>,
        /// Its name in the file
        plan: Option<String>,
        /// Its cost
        cost: f64 ["currency"],
        /// Its emission
        emission_kg: f64 ["kg"],
        /// Whether it is feasible at the baseline λ
        feasible: bool,
        /// The plan
        plan_id: String,
    }
}

/// The looks of the files; the front has the first of [`SERIES`].
const LOOKS: [(Colour, Marker); 5] = [
    SERIES[1],
    SERIES[2],
    SERIES[3],
    (RED, Marker::Dot),
    (SKY, Marker::Square),
];
/// A file's only plan must stand out among the many of another.
const LONE_RADIUS: f64 = 6.0;

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let (settings, level) = (&results.settings, results.settings.baseline.lambda);
    let all: Vec<_> = results
        .given
        .as_ref()?
        .chunk_by(|a, b| a.name == b.name)
        .collect();
    let sets = &all[..all.len().min(LOOKS.len())];
    let best = results.trade_off(level);
    let front = results.front_at(level).next();
    let is_complete = front.is_some_and(|row| row.complete);

    let mut plotted: Vec<_> = (best.iter())
        .map(|point| Plotted {
            cost: point.cost,
            emission_kg: point.emission_kg,
            feasible: true,
            plan_id: point.plan_id.into(),
            ..Plotted::default()
        })
        .collect();
    plotted.extend(sets.iter().copied().flatten().map(|row| Plotted {
        name: Some(row.name.clone()),
        plan: Some(row.plan.clone()),
        cost: row.cost,
        emission_kg: row.emission_kg,
        feasible: row.feasible,
        plan_id: row.plan_id.clone(),
    }));

    let mut legend = vec![(Key::Note, format!("λ = {}", brief(level)))];
    let name_of_best = match front {
        _ if is_complete => "Exact front",
        Some(_) => "Front as found",
        None => "Best by weights",
    };
    legend.extend(
        best.first()
            .map(|_| (Key::Marker(Marker::Dot, BLUE), name_of_best.into())),
    );
    for (set, (colour, marker)) in sets.iter().zip(LOOKS) {
        let marker = if set.iter().any(|row| row.feasible) {
            marker
        } else {
            Marker::Cross
        };
        legend.push((Key::Marker(marker, colour), label(results, set)));
    }
    if plotted.iter().any(|plan| !plan.feasible) {
        legend.push((
            Key::Marker(Marker::Cross, GREY),
            "Infeasible, in its file's colour".into(),
        ));
    }
    let mut canvas = Canvas::new(settings, 0.6);
    canvas.legend_with_measure(settings, &legend);
    let panel = canvas.panel(
        Objective::Cost.axis(settings, plotted.iter().map(|plan| plan.cost)),
        Objective::Emission.axis(settings, plotted.iter().map(|plan| plan.emission_kg)),
    );

    let places: Vec<_> = best
        .iter()
        .map(|point| panel.at(point.cost, point.emission_kg))
        .collect();
    if is_complete {
        canvas.staircase(&places, BLUE);
    }
    // Large sets lie lowest, and the front's small dots on top of all, so that nothing is hidden.
    let mut layers: Vec<_> = sets.iter().zip(LOOKS).collect();
    layers.sort_by_key(|(set, _)| std::cmp::Reverse(set.len()));
    for (set, (colour, marker)) in layers {
        let radius = if set.len() == 1 {
            LONE_RADIUS
        } else {
            Canvas::radius_among(set.len())
        };
        for row in set.iter() {
            let (marker, radius) = if row.feasible {
                (marker, radius)
            } else {
                (Marker::Cross, 0.8 * radius)
            };
            canvas.sized_marker(panel.at(row.cost, row.emission_kg), marker, colour, radius);
        }
    }
    for &place in &places {
        canvas.sized_marker(
            place,
            Marker::Dot,
            BLUE,
            Canvas::radius_among(places.len()).min(2.6),
        );
    }
    let which = match all.len() {
        count if count > sets.len() => {
            format!("The plans of the first {} of the {count} files", sets.len())
        }
        _ => "The given plans".into(),
    };
    Some(Figure {
        caption: format!("{which}, against the best plans at λ = {}.", brief(level)),
        canvas,
        points: Row::to_frame(&plotted),
    })
}

fn label(results: &Results, set: &[GivenRow]) -> String {
    let quality = rows(&results.given_sets)
        .iter()
        .find(|row| row.name == set[0].name);
    match quality
        .and_then(|row| row.hypervolume_share)
        .filter(|_| set.len() > 1)
    {
        Some(share) => format!("{} ({} of the hypervolume)", set[0].name, percent(share)),
        None => set[0].name.clone(),
    }
}
