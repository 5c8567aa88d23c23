//! Figures 7 and 8: what plans realise in each scenario, beside the best plan in hindsight.

use std::collections::HashSet;

use super::Figure;
use super::draw::*;
use crate::results::{Results, rows};
use crate::tables::frame::Frame;

/// The most reliable fuzzy plans are shown, as in the paper; more would hide each other.
const FUZZY_PLANS: usize = 2;

struct Series<'a> {
    label: String,
    plan_id: Option<&'a String>,
    points: Vec<(i64, f64)>,
}

pub(super) fn figure(results: &Results, objective: Objective) -> Option<Figure> {
    let table = rows(&results.hindsight);
    let last = table.last()?.scenario;
    let mut plans = results.simulated();
    plans.retain(|plan| plan.row.plan_id.is_some() && plan.row.is_of_baseline());
    let (mut shown, deterministic): (Vec<_>, Vec<_>) = plans
        .into_iter()
        .partition(|plan| plan.row.credibility_level.is_some());
    shown.sort_by(|a, b| {
        b.row
            .feasible_share
            .unwrap_or_default()
            .total_cmp(&a.row.feasible_share.unwrap_or_default())
    });
    // Several measures often give the same plan.
    let mut seen = HashSet::new();
    shown.retain(|plan| seen.insert(&plan.row.plan_id));
    let recommended = results.recommended().and_then(|row| row.plan_id.as_ref());
    let mut ranks = 0..;
    shown.retain(|plan| {
        ranks.next() < Some(FUZZY_PLANS) || plan.row.plan_id.as_ref() == recommended
    });

    let scenarios = table
        .chunk_by(|a, b| a.scenario == b.scenario)
        .map(|rows| &rows[0]);
    let best = scenarios.filter_map(|row| {
        Some((
            row.scenario,
            objective.of(row.best_cost, row.best_emission_kg)?,
        ))
    });
    let mut series = vec![Series {
        label: "Best in hindsight".into(),
        plan_id: None,
        points: best.collect(),
    }];
    series.extend(shown.iter().chain(&deterministic).map(|plan| {
        let own = table
            .iter()
            .filter(|row| Some(&row.plan_id) == plan.row.plan_id.as_ref());
        let points = own
            .filter_map(|row| Some((row.scenario, objective.of(row.cost, row.emission_kg)?)))
            .collect();
        let label = if plan.row.credibility_level.is_some() {
            format!("Plan for {}", plan.label)
        } else {
            "Deterministic plan".into()
        };
        let label = if plan.row.plan_id.as_ref() == recommended {
            format!("{label} (recommended)")
        } else {
            label
        };
        Series {
            label,
            plan_id: plan.row.plan_id.as_ref(),
            points,
        }
    }));

    let looks = || [(INK, Marker::Ring)].into_iter().chain(SERIES);
    let mut canvas = Canvas::new(&results.settings, 0.54);
    let mut legend: Vec<_> = series
        .iter()
        .zip(looks())
        .map(|(series, (colour, marker))| (Key::Marker(marker, colour), series.label.clone()))
        .collect();
    legend.push((Key::Note, "A plan has no mark where it fails".into()));
    super::simulation_legend(&mut canvas, results, &legend);
    let points = || {
        series
            .iter()
            .flat_map(|series| series.points.iter().map(move |point| (series, point)))
    };
    let panel = canvas.panel(
        Axis::whole("Scenario", last as f64),
        objective.axis(&results.settings, points().map(|(_, point)| point.1)),
    );
    let count = last as usize + 1;
    if count <= 50 {
        for x in (0..count).map(|scenario| scenario as f64) {
            canvas.line(
                &[
                    panel.at(x, panel.y.high),
                    (panel.at(x, 0.0).0, panel.rect.bottom - 1.0),
                ],
                Stroke::Thin,
                PALE,
            );
        }
    }
    // Series are set slightly apart, since plans often realise the same value.
    let apart = (panel.at(0.15, 0.0).0 - panel.at(0.0, 0.0).0).min(5.0);
    for (index, (one, (colour, marker))) in series.iter().zip(looks()).enumerate() {
        let offset = (index as f64 - (series.len() - 1) as f64 / 2.0) * apart;
        for &(scenario, value) in &one.points {
            let (x, y) = panel.at(scenario as f64, value);
            canvas.marker_among(count, (x + offset, y), marker, colour);
        }
    }
    if points().next().is_none() {
        panel.say(&mut canvas, "No plan is feasible in these scenarios");
    }

    let mut frame = Frame::default();
    frame.add(
        "series",
        "",
        points().map(|(series, _)| series.label.clone()).collect(),
    );
    frame.add(
        "plan_id",
        "",
        points()
            .map(|(series, _)| series.plan_id.cloned())
            .collect(),
    );
    frame.add("scenario", "", points().map(|(_, point)| point.0).collect());
    frame.add(
        objective.of("cost", "emission_kg"),
        objective.of("currency", "kg"),
        points().map(|(_, point)| point.1).collect(),
    );
    let subject = objective.of("Realised cost", "Realised CO₂");
    let caption = format!(
        "{subject} of the most reliable plans, the recommended one and the deterministic one, beside each scenario's best plan by the weighted objective."
    );
    Some(Figure {
        caption,
        canvas,
        points: frame,
    })
}
