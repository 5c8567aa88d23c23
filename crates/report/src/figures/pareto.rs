//! Figure 3: the Pareto solutions at the baseline λ.

use super::Figure;
use super::draw::*;
use crate::format::{brief, gap_percent, weights};
use crate::results::{Point, Results};
use crate::tables::field::Row;
use crate::tables::{Status, table};

table! {
    /// A plotted plan.
    Plotted {
        /// λ
        credibility_level: f64,
        /// Its cost
        cost: f64 ["currency"],
        /// Its emission
        emission_kg: f64 ["kg"],
        /// Whether weights reach it
        supported: Option<bool>,
        /// Whether it is the baseline plan
        baseline: bool,
        /// How far its solve got
        status: Status,
        /// The plan
        plan_id: String,
        /// Whether it is the front's compromise
        compromise: bool,
    }
}

const BAND: Colour = Colour(204, 227, 240);

/// How a point is drawn, and what that means.
fn look(point: &Point) -> (Marker, Colour, &'static str) {
    match (point.status.is_settled(), point.supported) {
        (false, _) => (Marker::Cross, GREY, "Not proven"),
        (_, None) if point.status == Status::WithinGap => {
            (Marker::Diamond, GREEN, "Plan within the gap")
        }
        (_, Some(true)) => (Marker::Dot, BLUE, "Reached by weights"),
        (_, Some(false)) => (Marker::Ring, ORANGE, "Not reached by any weights"),
        (_, None) => (Marker::Diamond, GREEN, "Pareto plan, reach unknown"),
    }
}

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let level = settings.baseline.lambda;
    let (cell, front) = (results.baseline_cell(), results.front_at(level).next());
    let status = front.map(|row| row.status).or(cell.map(|row| row.status))?;
    let mut points = results.trade_off(level);
    let baseline = cell.and_then(|row| row.point());
    let close = |a: f64, b: f64| (a - b).abs() <= 1e-13 * a.abs();
    let is_baseline = |point: &Point| {
        baseline
            .is_some_and(|b| close(b.cost, point.cost) && close(b.emission_kg, point.emission_kg))
    };
    if !points.iter().any(is_baseline) {
        points.extend(baseline);
        points.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    }

    let extent = match front {
        Some(row) if row.complete => "whole front".into(),
        Some(_) if let Some(gap) = results.front_gap(level) => {
            format!("proven within {}", gap_percent(gap))
        }
        Some(_) => "part of the front".into(),
        None => "weighted sums".into(),
    };
    let band = results.front_band(level);
    let bound: Vec<_> = results.front_bound_at(level).collect();
    let mut legend = vec![(Key::Note, format!("λ = {}, {extent}", brief(level)))];
    for (marker, colour, label) in points.iter().map(look) {
        if legend.iter().all(|(_, known)| known != label) {
            legend.push((Key::Marker(marker, colour), label.into()));
        }
    }
    legend.extend(baseline.map(|_| {
        (
            Key::Marker(Marker::Halo, RED),
            format!("Baseline, {}", weights(settings.baseline.weights)),
        )
    }));
    // The paper's own figure has no such mark.
    let compromise = results.compromise_at(level);
    let marked = compromise.filter(|_| !settings.is_the_papers());
    legend.extend(marked.map(|_| (Key::Marker(Marker::Frame, INK), "Compromise".into())));
    if !band.is_empty() {
        legend.push((Key::Line(Stroke::Thin, BLUE), "Proven lower bound".into()));
        legend.push((Key::Patch(BAND), "Where the exact front lies".into()));
    }
    let places = points.iter().map(|point| [point.cost, point.emission_kg]);
    let places: Vec<[f64; 2]> = places.chain(band.iter().copied()).collect();
    let mut canvas = Canvas::new(settings, 0.6);
    canvas.legend_with_measure(settings, &legend);
    let panel = canvas.panel(
        Objective::Cost.axis(settings, places.iter().map(|at| at[0])),
        Objective::Emission.axis(settings, places.iter().map(|at| at[1])),
    );
    if !band.is_empty() {
        canvas.polygon(band.iter().map(|at| panel.at(at[0], at[1])).collect(), BAND);
        let line = bound.iter().map(|row| panel.at(row.cost, row.emission_kg));
        canvas.line(&line.collect::<Vec<_>>(), Stroke::Thin, BLUE);
    }
    let place = |point: &Point| panel.at(point.cost, point.emission_kg);
    if let Some(point) = &baseline {
        canvas.marker(place(point), Marker::Halo, RED);
    }
    if let Some(point) = &marked {
        canvas.marker(place(point), Marker::Frame, INK);
    }
    let (reached, others): (Vec<&Point>, Vec<&Point>) = points
        .iter()
        .partition(|point| point.supported == Some(true));
    if front.is_none_or(|row| row.complete) {
        canvas.line(
            &reached.iter().map(|point| place(point)).collect::<Vec<_>>(),
            Stroke::Thin,
            BLUE,
        );
    }
    for point in others.into_iter().chain(reached) {
        let (marker, colour, _) = look(point);
        canvas.marker_among(points.len(), place(point), marker, colour);
    }
    if points.is_empty() {
        panel.say(
            &mut canvas,
            if status == Status::Infeasible {
                "No plan is feasible at this level"
            } else {
                "No plan was found"
            },
        );
    }

    let plotted = points.iter().map(|point| Plotted {
        credibility_level: level,
        cost: point.cost,
        emission_kg: point.emission_kg,
        supported: point.supported,
        baseline: is_baseline(point),
        status: point.status,
        plan_id: point.plan_id.into(),
        compromise: compromise.is_some_and(|chosen| chosen.plan_id == point.plan_id),
    });
    let caption = format!(
        "Cost against CO₂ of the Pareto plans at λ = {}.",
        brief(level)
    );
    Some(Figure {
        caption,
        canvas,
        points: Row::to_frame(&plotted.collect::<Vec<_>>()),
    })
}
