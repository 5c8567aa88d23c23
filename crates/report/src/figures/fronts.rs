//! Several Pareto fronts in one plane: at several levels of λ, or of several what-if cases.

use super::draw::*;
use super::{Figure, distinct, spread};
use crate::format::brief;
use crate::results::{Results, rows};
use crate::settings::Settings;
use crate::tables::field::Row;
use crate::tables::{FrontRow, Status};

/// The most fronts that can be told apart.
const MOST_LEVELS: usize = 4;
const MOST_CASES: usize = 8;
/// The further looks that cases need.
const MORE_SERIES: [(Colour, Marker); 3] = [
    (RED, Marker::Cross),
    (SKY, Marker::Square),
    (GREY, Marker::Triangle),
];
/// Where fronts share a point, each marker is so much smaller than the one before, and stays visible.
const NESTING: f64 = 0.62;

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let all = distinct(rows(&results.front).iter().map(|row| row.credibility_level));
    if all.is_empty() || all == [settings.baseline.lambda] {
        return None;
    }
    let levels = spread(&all, MOST_LEVELS);
    let front = |&level: &f64| {
        (
            format!("λ = {}", brief(level)),
            results.front_at(level).cloned().collect(),
        )
    };
    let fronts: Vec<(String, Vec<FrontRow>)> = levels.iter().map(front).collect();
    let plotted: Vec<_> = fronts.iter().flat_map(|(_, front)| front.clone()).collect();
    Some(Figure {
        caption: format!(
            "The Pareto fronts at {} of the {} levels of λ computed.",
            levels.len(),
            all.len()
        ),
        canvas: drawn(settings, &fronts, None, "No plan at any of these levels"),
        points: Row::to_frame(&plotted),
    })
}

pub(super) fn of_cases(results: &Results) -> Option<Figure> {
    let all: Vec<_> = results
        .what_if_front
        .as_ref()?
        .chunk_by(|a, b| a.case == b.case)
        .collect();
    let cases = &all[..all.len().min(MOST_CASES)];
    let fronts = cases.iter().map(|rows| {
        (
            rows[0].case.clone(),
            rows.iter().map(|row| row.point.clone()).collect(),
        )
    });
    let level = format!("λ = {}", brief(results.settings.baseline.lambda));
    let which = match all.len() {
        count if count > MOST_CASES => format!("the first {MOST_CASES} of the {count} cases"),
        _ => "each case".into(),
    };
    Some(Figure {
        caption: format!("The Pareto front of {which} at {level}."),
        canvas: drawn(
            &results.settings,
            &fronts.collect::<Vec<_>>(),
            Some(level),
            "No case has a plan",
        ),
        points: Row::to_frame(&cases.concat()),
    })
}

fn drawn(
    settings: &Settings,
    fronts: &[(String, Vec<FrontRow>)],
    note: Option<String>,
    if_empty: &str,
) -> Canvas {
    let looks = || SERIES.into_iter().chain(MORE_SERIES);
    let mut legend: Vec<_> = note.into_iter().map(|note| (Key::Note, note)).collect();
    for ((name, front), (colour, marker)) in fronts.iter().zip(looks()) {
        legend.push((
            Key::Marker(marker, colour),
            format!("{name}{}", extent(&front[0])),
        ));
    }
    let mut canvas = Canvas::new(settings, 0.6);
    canvas.legend_with_measure(settings, &legend);
    let points = || {
        fronts
            .iter()
            .flat_map(|(_, front)| front)
            .filter_map(FrontRow::totals)
    };
    let panel = canvas.panel(
        Objective::Cost.axis(settings, points().map(|[cost, _]| cost)),
        Objective::Emission.axis(settings, points().map(|[_, emission_kg]| emission_kg)),
    );
    let places_of = |front: &[FrontRow]| -> Vec<Place> {
        let totals = front.iter().filter_map(FrontRow::totals);
        totals
            .map(|[cost, emission_kg]| panel.at(cost, emission_kg))
            .collect()
    };
    let places: Vec<_> = fronts.iter().map(|(_, front)| places_of(front)).collect();
    for ((own, (_, front)), (colour, _)) in places.iter().zip(fronts).zip(looks()) {
        if front[0].complete {
            canvas.staircase(own, colour);
        }
    }
    let radius = Canvas::radius_among(points().count());
    for (index, (colour, marker)) in looks().enumerate().take(fronts.len()) {
        for &place in &places[index] {
            // A front goes by rising cost, and so from left to right.
            let has_it = |other: &&Vec<Place>| {
                other
                    .binary_search_by(|at| at.0.total_cmp(&place.0))
                    .is_ok_and(|at| other[at] == place)
            };
            let covering = places[index + 1..].iter().filter(has_it).count();
            canvas.sized_marker(
                place,
                marker,
                colour,
                radius * (1.0 + NESTING * covering as f64),
            );
        }
    }
    if points().next().is_none() {
        panel.say(&mut canvas, if_empty);
    }
    canvas
}

/// What the legend adds to the name of a front that is not whole.
fn extent(first: &FrontRow) -> &'static str {
    if first.plan_id.is_none() {
        " (no plan)"
    } else if first.complete {
        ""
    } else if first.status == Status::WithinGap && !first.cut_short {
        " (within the gap)"
    } else {
        " (part)"
    }
}
