//! The map of the baseline plan.

use super::Figure;
use super::draw::*;
use crate::format::{brief, counted};
use crate::map::{Link, Map, Scale};
use crate::results::Results;
use crate::tables::field::Row;
use crate::tables::table;

table! {
    /// A link that the plan uses.
    Plotted {
        /// The node that it leaves
        from_node: String,
        /// The node that it reaches
        to_node: String,
        /// Its mode
        mode: String,
        /// The expected load of all its services and runs
        teu: f64 ["TEU"],
    }
}

const NODE_RADIUS: f64 = 4.2;
const WIDEST_NAME: f64 = 110.0;
const UNUSED: Colour = Colour(205, 205, 205);
/// The widths of a link with next to no load, and with the greatest.
const THINNEST: f64 = 1.2;
const THICKEST: f64 = 6.0;
/// The straight pieces of an arc.
const PIECES: usize = 32;

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    results.baseline_plan()?;
    let map = Map::new(results);
    let used: Vec<&Link> = map.links.iter().filter(|link| link.teu > 0.0).collect();
    let is_beside_a_flow = |idle: &Link| used.iter().any(|link| link.ends() == idle.ends());
    let idle: Vec<&Link> = map
        .links
        .iter()
        .filter(|link| link.is_background && !is_beside_a_flow(link))
        .collect();
    let heaviest = used.iter().map(|link| link.teu).fold(0.0, f64::max);

    let mut canvas = Canvas::empty(settings);
    // Lines get finer as they get more, or as the map gets smaller.
    let fineness = (canvas.width / 110.0 / (used.len() as f64).sqrt()).clamp(0.4, 1.0);
    let width_of = |teu: f64| fineness * (THINNEST + (THICKEST - THINNEST) * teu / heaviest);
    let modes = results.modes();
    let look = |mode: &str| mode_look(modes.partition_point(|known| *known < mode));
    let mut legend = Vec::new();
    for mode in modes
        .iter()
        .filter(|mode| used.iter().any(|link| link.mode == **mode))
    {
        let (colour, pattern) = look(mode);
        legend.push((Key::Flow(3.0, pattern, colour), settings.mode_label(mode)));
    }
    legend.extend(
        idle.first()
            .map(|_| (Key::Line(Stroke::Thin, UNUSED), "unused".into())),
    );
    // Two round loads, up to the greatest.
    let power = 10f64.powf(heaviest.log10().floor());
    let large = (heaviest / power).floor() * power;
    for teu in [large / 5.0, large].into_iter().filter(|&teu| teu > 0.0) {
        legend.push((
            Key::Flow(width_of(teu), &[], GREY),
            format!("{} {}", brief(teu), settings.unit()),
        ));
    }
    canvas.legend(&legend);

    let (size, corner) = make_room(&mut canvas, &map);
    let place = |[x, y]: [f64; 2]| (corner.0 + size * x, corner.1 + size * y);
    let arc = |link: &Link| {
        Vec::from_iter(
            (0..=PIECES).map(|piece| place(map.along(link, piece as f64 / PIECES as f64))),
        )
    };
    let mut names = Notes::within(
        Rect {
            left: 1.0,
            right: canvas.width - 1.0,
            ..canvas.free
        },
        NODE_RADIUS + 1.0,
        false,
    );
    for link in &idle {
        canvas.line(&arc(link), Stroke::Thin, UNUSED);
    }
    for link in &used {
        names.avoid_line(&arc(link));
        arrow(&mut canvas, arc(link), width_of(link.teu), look(link.mode));
    }
    for node in &map.nodes {
        names.avoid_marker(place(node.place));
        canvas.sized_marker(place(node.place), Marker::Dot, INK, NODE_RADIUS);
        canvas.sized_marker(place(node.place), Marker::Dot, WHITE, NODE_RADIUS - 1.2);
    }
    // The busiest nodes come first, and so get the best places.
    let labels = labels(
        &Vec::from_iter(map.nodes.iter().map(|node| node.name)),
        WIDEST_NAME,
    );
    let is_named = map
        .nodes
        .iter()
        .zip(&labels)
        .map(|(node, lines)| names.write(&mut canvas, place(node.place), lines));
    let unnamed = is_named.filter(|is_named| !is_named).count();
    if let Some(scale) = &map.scale {
        scale_bar(&mut canvas, scale, size);
    }

    let setting = settings.baseline.in_words();
    let mut caption = vec![format!("The flows of the best plan at {setting}.")];
    caption.extend(map.notes.iter().cloned());
    caption.extend((unnamed > 0).then(|| {
        format!(
            "There is no room for the names of {}.",
            counted(unnamed, "node")
        )
    }));
    let plotted = used.iter().map(|link| Plotted {
        from_node: map.nodes[link.from].name.into(),
        to_node: map.nodes[link.to].name.into(),
        mode: link.mode.into(),
        teu: link.teu,
    });
    Some(Figure {
        caption: caption.join(" "),
        canvas,
        points: Row::to_frame(&plotted.collect::<Vec<_>>()),
    })
}

/// Grows the canvas to hold the map and a margin for names. Returns the map's size and its top left.
fn make_room(canvas: &mut Canvas, map: &Map) -> (f64, Place) {
    const ABOVE_AND_BELOW: f64 = 22.0;
    let widest = map
        .nodes
        .iter()
        .map(|node| Canvas::measure(node.name))
        .fold(0.0, f64::max);
    let beside = (widest / 2.0 + 10.0).clamp(20.0, 0.12 * canvas.width);
    let tallest = canvas.width * if canvas.is_narrow() { 1.1 } else { 0.75 };
    let [across, down] = map.extent;
    let size = ((canvas.width - 2.0 * beside) / across).min(tallest / down);
    canvas.grow(size * down + 2.0 * ABOVE_AND_BELOW);
    (
        size,
        (
            (canvas.width - size * across) / 2.0,
            canvas.free.top + ABOVE_AND_BELOW,
        ),
    )
}

/// A line with a head that touches the node at its end.
fn arrow(
    canvas: &mut Canvas,
    mut points: Vec<Place>,
    width: f64,
    (colour, pattern): (Colour, &[f64]),
) {
    let (end, length) = (points[points.len() - 1], 4.5 + 1.6 * width);
    let distance = |from: Place| (end.0 - from.0).hypot(end.1 - from.1);
    points.retain(|&point| distance(point) > NODE_RADIUS + length);
    // The nodes are too close for an arrow between them.
    let Some(&last) = points.last() else { return };
    let (dx, dy) = (
        (last.0 - end.0) / distance(last),
        (last.1 - end.1) / distance(last),
    );
    let at = |back: f64, aside: f64| {
        (
            end.0 + dx * back - dy * aside,
            end.1 + dy * back + dx * aside,
        )
    };
    points.push(at(NODE_RADIUS + length - 0.5, 0.0));
    // From the head backwards, so that a dash joins it.
    points.reverse();
    canvas.patterned_line(&points, width, pattern, colour);
    let half = 1.5 + 0.8 * width;
    canvas.polygon(
        vec![
            at(NODE_RADIUS, 0.0),
            at(NODE_RADIUS + length, half),
            at(NODE_RADIUS + length, -half),
        ],
        colour,
    );
}

fn scale_bar(canvas: &mut Canvas, scale: &Scale, size: f64) {
    canvas.grow(Canvas::LINE);
    let (left, y) = (
        canvas.free.left + 2.0,
        canvas.free.bottom - Canvas::LINE / 2.0,
    );
    let right = left + size * scale.length;
    canvas.line(
        &[
            (left, y - 4.0),
            (left, y + 2.0),
            (right, y + 2.0),
            (right, y - 4.0),
        ],
        Stroke::Thin,
        INK,
    );
    canvas.text(&scale.label, (right + 6.0, y), Align::Left, INK);
}
