//! Notes beside points, written where they cover no marker and no other note.

use super::{Align, Canvas, GREY, INK, Place, Rect, Stroke, WHITE};

/// The distance between the lines of one note.
const LEADING: f64 = 16.0;
/// The space beside a note, so that two neighbours do not read as one.
const BETWEEN: f64 = 8.0;
/// A line is kept clear at points this far apart, which no note can slip between.
const STEP: f64 = 4.0;
/// The distances from its marker at which a note is tried. At all but the first it gets a leader.
const DISTANCES: [f64; 9] = [2.0, 13.0, 25.0, 40.0, 60.0, 85.0, 115.0, 150.0, 200.0];
/// How much further a note goes rather than cover a line, or have its leader cross anything.
const COVERS_A_LINE: f64 = 20.0;
const CROSSES: f64 = 60.0;
/// And how much further for each of the points of lines that it would hide, up to so many.
const HIDES_A_POINT: f64 = 2.0;
const MOST_HIDDEN: usize = 40;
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
    /// How far a marker reaches from its point.
    reach: f64,
    /// Whether even the nearest note has a leader, as it needs where markers crowd.
    always_leads: bool,
    /// Markers and notes, which a leader must not cross either.
    solid: Vec<Rect>,
    lines: Vec<Rect>,
}

/// A place for a note.
struct Spot {
    rect: Rect,
    leader: Option<[Place; 2]>,
    drawback: f64,
}

fn around((x, y): Place, half_width: f64, half_height: f64) -> Rect {
    Rect {
        left: x - half_width,
        top: y - half_height,
        right: x + half_width,
        bottom: y + half_height,
    }
}

fn overlap(one: Rect, other: Rect) -> bool {
    let across = one.left < other.right && other.left < one.right;
    across && one.top < other.bottom && other.top < one.bottom
}

fn overlaps(rect: Rect, others: &[Rect]) -> bool {
    others.iter().any(|&other| overlap(rect, other))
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
    pub fn within(room: Rect, reach: f64, always_leads: bool) -> Self {
        Self {
            room,
            reach,
            always_leads,
            solid: Vec::new(),
            lines: Vec::new(),
        }
    }

    pub fn avoid_marker(&mut self, place: Place) {
        self.solid.push(around(place, self.reach, self.reach));
    }

    pub fn avoid_line(&mut self, places: &[Place]) {
        for pair in places.windows(2) {
            self.lines.extend(along([pair[0], pair[1]]));
        }
    }

    /// Writes the lines at the best place near the point. Answers false if there is no free place.
    pub fn write(&mut self, canvas: &mut Canvas, point: Place, lines: &[String]) -> bool {
        let widths = lines.iter().map(|line| Canvas::measure(line));
        let half_size = (
            widths.fold(0.0, f64::max) / 2.0 + 1.0,
            LEADING * lines.len() as f64 / 2.0,
        );
        let Some(Spot { rect, leader, .. }) = self.best_spot(point, half_size) else {
            return false;
        };
        if let Some(leader) = leader {
            canvas.line(&leader, Stroke::Thin, GREY);
            self.avoid_line(&leader);
        }
        // This hides any line behind the text.
        canvas.fill(
            Rect {
                top: rect.top + 1.5,
                bottom: rect.bottom - 1.0,
                ..rect
            },
            WHITE,
        );
        for (index, line) in lines.iter().enumerate() {
            let place = (rect.left + 1.0, rect.top + LEADING * (index as f64 + 0.5));
            canvas.text(line, place, Align::Left, INK);
        }
        self.solid.push(Rect {
            left: rect.left - BETWEEN,
            right: rect.right + BETWEEN,
            ..rect
        });
        true
    }

    fn best_spot(&self, (x, y): Place, (half_width, half_height): (f64, f64)) -> Option<Spot> {
        let mut best: Option<Spot> = None;
        for distance in DISTANCES.into_iter().skip(self.always_leads.into()) {
            if best.as_ref().is_some_and(|best| best.drawback <= distance) {
                break;
            }
            for (dx, dy) in SIDES {
                let out = |distance: f64| {
                    (
                        x + dx * (self.reach + distance),
                        y + dy * (self.reach + distance),
                    )
                };
                let edge = out(distance / dx.hypot(dy));
                // A note on a diagonal has the middle of its nearest line towards the point.
                let inset = dx.abs() * LEADING / 2.0;
                let rect = around(
                    (
                        edge.0 + dx * half_width,
                        edge.1 + dy * (half_height - inset),
                    ),
                    half_width,
                    half_height,
                );
                if !self.is_free(rect) {
                    continue;
                }
                let leader = (distance > DISTANCES[0]).then(|| [out(-0.2 * self.reach), edge]);
                // Markers that overlap the point's own must not count against every leader.
                let crosses = distance > DISTANCES[1]
                    && along([out(DISTANCES[1]), edge])
                        .any(|mark| overlaps(mark, &self.solid) || overlaps(mark, &self.lines));
                let drawback =
                    distance + self.drawback_of_covering(rect) + f64::from(crosses) * CROSSES;
                if best.as_ref().is_none_or(|best| drawback < best.drawback) {
                    best = Some(Spot {
                        rect,
                        leader,
                        drawback,
                    });
                }
            }
        }
        best
    }

    fn drawback_of_covering(&self, rect: Rect) -> f64 {
        let hidden = self.lines.iter().filter(|&&point| overlap(rect, point));
        match hidden.take(MOST_HIDDEN).count() {
            0 => 0.0,
            count => COVERS_A_LINE + HIDES_A_POINT * count as f64,
        }
    }

    fn is_free(&self, rect: Rect) -> bool {
        let fits_across = self.room.left <= rect.left && rect.right <= self.room.right;
        let fits_down = self.room.top <= rect.top && rect.bottom <= self.room.bottom;
        fits_across && fits_down && !overlaps(rect, &self.solid)
    }
}
