//! Notes beside points, written only where they cover nothing.

use super::{Align, Canvas, GREY, INK, Look, Place, Rect, Stroke, WHITE};

/// The distance between the lines of one note.
const LEADING: f64 = 16.0;
/// The space beside a note, so that two neighbours do not read as one.
const BETWEEN: f64 = 12.0;
/// A line is kept clear at points this far apart, which no note can slip between.
const STEP: f64 = 4.0;
/// The distances from its point at which a note is tried.
const DISTANCES: [f64; 4] = [20.0, 32.0, 48.0, 66.0];
/// The sides on which a note is tried, best first; y points down.
const SIDES: [(f64, f64); 8] = [
    (1.0, 0.0),
    (0.0, -1.0),
    (0.0, 1.0),
    (-1.0, 0.0),
    (-1.0, -1.0),
    (1.0, 1.0),
    (1.0, -1.0),
    (-1.0, 1.0),
];

/// The room for notes, and what is already in it.
pub(crate) struct Notes {
    room: Rect,
    /// Markers and notes, which a leader must not cross either.
    solid: Vec<Rect>,
    lines: Vec<Rect>,
}

fn around((x, y): Place, half_width: f64, half_height: f64) -> Rect {
    Rect {
        left: x - half_width,
        top: y - half_height,
        right: x + half_width,
        bottom: y + half_height,
    }
}

fn overlaps(rect: Rect, others: &[Rect]) -> bool {
    others.iter().any(|other| {
        let across = rect.left < other.right && other.left < rect.right;
        across && rect.top < other.bottom && other.top < rect.bottom
    })
}

/// Small squares along a straight line.
fn along([from, to]: [Place; 2]) -> impl Iterator<Item = Rect> {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let steps = (dx.hypot(dy) / STEP).ceil().max(1.0);
    (0..=steps as usize).map(move |step| {
        let share = step as f64 / steps;
        around((from.0 + share * dx, from.1 + share * dy), 1.5, 1.5)
    })
}

impl Notes {
    pub fn within(room: Rect) -> Self {
        Self {
            room,
            solid: Vec::new(),
            lines: Vec::new(),
        }
    }

    pub fn avoid_marker(&mut self, place: Place) {
        self.solid.push(around(place, Look::REACH, Look::REACH));
    }

    pub fn avoid_line(&mut self, places: &[Place]) {
        for pair in places.windows(2) {
            self.lines.extend(along([pair[0], pair[1]]));
        }
    }

    /// Writes the lines at the nearest free place beside the point, with a leader to it, or not at all
    /// if there is no such place.
    pub fn write(&mut self, canvas: &mut Canvas, (x, y): Place, lines: &[String]) {
        let widths = lines.iter().map(|line| Canvas::measure(line));
        let half_width = widths.fold(0.0, f64::max) / 2.0;
        let half_height = LEADING * lines.len() as f64 / 2.0;
        for distance in DISTANCES {
            for (dx, dy) in SIDES {
                let out = |distance: f64| {
                    let steps = distance / dx.hypot(dy);
                    (x + dx * steps, y + dy * steps)
                };
                let edge = out(distance);
                // A note on a diagonal meets its leader with the middle of its nearest line.
                let inset = dx.abs() * LEADING / 2.0;
                let centre = (
                    edge.0 + dx * (half_width + 2.0),
                    edge.1 + dy * (half_height - inset),
                );
                let rect = around(centre, half_width + 2.0, half_height);
                // Markers that overlap the point's own must not rule out every leader.
                let mut outer_part = along([out(DISTANCES[0]), edge]);
                if !self.is_free(rect) || outer_part.any(|mark| overlaps(mark, &self.solid)) {
                    continue;
                }
                let leader = [out(Look::REACH), edge];
                canvas.line(&leader, Stroke::Thin, GREY);
                self.avoid_line(&leader);
                // This hides the grid line behind the text.
                canvas.fill(rect, WHITE);
                for (index, line) in lines.iter().enumerate() {
                    let place = (rect.left + 2.0, rect.top + LEADING * (index as f64 + 0.5));
                    canvas.text(line, place, Align::Left, INK);
                }
                self.solid
                    .push(around(centre, half_width + BETWEEN, half_height));
                return;
            }
        }
    }

    fn is_free(&self, rect: Rect) -> bool {
        let fits_across = self.room.left <= rect.left && rect.right <= self.room.right;
        let fits_down = self.room.top <= rect.top && rect.bottom <= self.room.bottom;
        fits_across && fits_down && !overlaps(rect, &self.solid) && !overlaps(rect, &self.lines)
    }
}
