//! What closing a service or terminal costs, and what more capacity gains.

use super::Figure;
use super::draw::*;
use crate::format::{brief, counted, percent_change};
use crate::results::Results;
use crate::tables::BottleneckRow;
use crate::tables::field::Row;

const MOST_BARS: usize = 10;
const ROW_HEIGHT: f64 = 24.0;
/// For the numbers at the bars' ends.
const RIGHT_MARGIN: f64 = 66.0;

/// One of the two panels.
struct Part<'a> {
    heading: String,
    title: &'static str,
    rows: &'a [&'a BottleneckRow],
    colour: Colour,
}

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let (settings, study) = (&results.settings, results.read_bottlenecks()?);
    let part = |heading: String, title, all: &'_ [&BottleneckRow], tried: String, colour| {
        let shown = all.len().min(MOST_BARS);
        let which = if shown < all.len() {
            format!(" (the top {shown} are shown)")
        } else {
            String::new()
        };
        (
            format!("{heading}: {} of {tried}{which}", all.len()),
            title,
            shown,
            colour,
        )
    };
    let extra = settings.extra_capacity();
    let parts = [
        (
            part(
                "Closings that cost something".into(),
                "Rise in the objective (%)",
                &study.losses,
                study.closings.to_string(),
                ORANGE,
            ),
            &study.losses,
        ),
        (
            part(
                format!("Where {extra} more pays"),
                "Fall in the objective (%)",
                &study.gains,
                counted(study.additions, "service"),
                BLUE,
            ),
            &study.gains,
        ),
    ]
    .map(|((heading, title, shown, colour), rows)| Part {
        heading,
        title,
        rows: &rows[..shown],
        colour,
    });

    let plotted: Vec<BottleneckRow> = parts
        .iter()
        .flat_map(|part| part.rows)
        .map(|&row| row.clone())
        .collect();
    let mut canvas = Canvas::empty(settings);
    let mut names = parts.each_ref().map(|part| {
        let names: Vec<_> = part.rows.iter().map(|row| row.subject()).collect();
        Rows::new(&canvas, &names, &[], ROW_HEIGHT)
    });
    // The two panels line up.
    let width = names[0].width.max(names[1].width);
    names.iter_mut().for_each(|names| names.width = width);
    let mut setting = settings.baseline.in_words();
    if !study.is_exact {
        setting += "; changes within the gap are left out";
    }
    canvas.legend_with_measure(settings, &[(Key::Note, setting)]);
    canvas.free.right -= RIGHT_MARGIN;
    for (part, names) in parts.iter().zip(&names) {
        canvas.legend(&[(Key::Note, part.heading.clone())]);
        draw_part(&mut canvas, part, names, study.objective);
    }
    Some(Figure {
        caption: format!(
            "The change in the best objective with one service or terminal closed, or with {extra} more on one service."
        ),
        canvas,
        points: Row::to_frame(&plotted),
    })
}

fn draw_part(canvas: &mut Canvas, part: &Part, names: &Rows, objective: Option<f64>) {
    let change = |row: &BottleneckRow| {
        row.objective_change
            .zip(objective.filter(|&total| total > 0.0))
    };
    let percent = |(change, before): (f64, f64)| 100.0 * (change / before).abs();
    let longest = part
        .rows
        .iter()
        .filter_map(|row| change(row))
        .map(percent)
        .reduce(f64::max);
    let mut x = Axis::over(part.title, [0.0, longest.unwrap_or(1.0)].into_iter());
    x.low = 0.0;
    let panel = canvas.bar_panels(names, &[x]).remove(0);
    for (y, row) in (0..).map(f64::from).zip(part.rows) {
        let (end, text) = match (change(row), row.objective) {
            (Some(both), _) => (percent(both), percent_change(both.0, both.1)),
            (None, None) => (0.0, "no plan is left".into()),
            (None, Some(_)) if objective.is_none() => (0.0, "makes a plan possible".into()),
            (None, Some(own)) => (0.0, format!("from 0 to {}", brief(own))),
        };
        canvas.fill(panel.span([0.0, end], [y - 0.34, y + 0.34]), part.colour);
        let (x, y) = panel.at(end, y);
        canvas.text(&text, (x + 6.0, y), Align::Left, INK);
    }
    if part.rows.is_empty() {
        panel.say(canvas, "None");
    }
}
