//! Panels with a named row for each bar.

use super::labels::lines_of;
use super::panel::{TICK, height_below};
use super::{Align, Axis, Canvas, GREY, INK, Panel, Rect, labels};

/// The distance between the lines of one name.
const LEADING: f64 = 16.0;
const WIDEST_NAME: f64 = 270.0;
/// Panels that would be narrower side by side stand one above another.
const NARROWEST_PANEL: f64 = 125.0;
/// Wide enough that the last label of one panel and the first of the next do not read as one number.
const GAP: f64 = 36.0;

/// The names to the left of the bars.
pub(crate) struct Rows {
    /// The lines of each name, and then those of its note.
    texts: Vec<[Vec<String>; 2]>,
    /// That of the widest line.
    pub width: f64,
    height: f64,
}

impl Rows {
    /// A row is at least `height` tall. `notes` stand in grey below the first so many names.
    pub fn new(canvas: &Canvas, names: &[String], notes: &[String], height: f64) -> Self {
        let room = WIDEST_NAME.min(0.5 * canvas.width);
        let names = labels(&Vec::from_iter(names.iter().map(String::as_str)), room);
        let note = |row: usize| {
            notes
                .get(row)
                .filter(|note| !note.is_empty())
                .map_or(Vec::new(), |note| lines_of(note, room))
        };
        let texts: Vec<_> = names
            .into_iter()
            .enumerate()
            .map(|(row, name)| [name, note(row)])
            .collect();
        let most_lines = texts
            .iter()
            .map(|[name, note]| name.len() + note.len())
            .max()
            .unwrap_or(0);
        Self {
            width: texts
                .iter()
                .flatten()
                .flatten()
                .map(|line| Canvas::measure(line))
                .fold(0.0, f64::max),
            height: height.max(LEADING * most_lines as f64 + 9.0),
            texts,
        }
    }

    fn write(&self, canvas: &mut Canvas, panel: &Panel) {
        for (row, [name, note]) in self.texts.iter().enumerate() {
            let middle = panel.at(panel.x.low, row as f64).1;
            let mut y = middle - LEADING * (name.len() + note.len() - 1) as f64 / 2.0;
            for (lines, colour) in [(name, INK), (note, GREY)] {
                for line in lines {
                    canvas.text(
                        line,
                        (panel.rect.left - 2.0 * TICK, y),
                        Align::Right,
                        colour,
                    );
                    y += LEADING;
                }
            }
        }
    }
}

impl Canvas {
    /// Adds a panel for each axis below what is there. Rows are at y = 0, 1, 2 and so on, from the top.
    pub fn bar_panels(&mut self, rows: &Rows, xs: &[Axis]) -> Vec<Panel> {
        let y = Axis::named("", rows.texts.iter().map(|_| String::new())).reversed();
        let (start, end) = (
            self.free.left + rows.width + 2.0 * TICK,
            self.free.right - 6.0,
        );
        let fits_abreast = (end - start + GAP) / xs.len() as f64 - GAP >= NARROWEST_PANEL;
        let mut panels = Vec::new();
        for abreast in xs.chunks(if fits_abreast { xs.len() } else { 1 }) {
            let pitch = (end - start + GAP) / abreast.len() as f64;
            let title_room = if abreast.len() > 1 {
                pitch - 12.0
            } else {
                self.width - 2.0 * Self::MARGIN
            };
            let top = self.free.top + 4.0;
            let bottom = top + (rows.height * rows.texts.len() as f64).max(2.0 * Self::LINE);
            let mut below: f64 = 0.0;
            for (index, x) in abreast.iter().enumerate() {
                let left = start + index as f64 * pitch;
                let rect = Rect {
                    left,
                    top,
                    right: left + pitch - GAP,
                    bottom,
                };
                let panel = Panel {
                    rect,
                    x: x.wrapped(title_room),
                    y: y.clone(),
                };
                panel.draw_axes(self);
                if index == 0 {
                    rows.write(self, &panel);
                }
                below = below.max(height_below(&panel.x));
                panels.push(panel);
            }
            self.free.top = bottom + below + if xs.len() > abreast.len() { 14.0 } else { 6.0 };
            self.grow(self.free.top - self.free.bottom);
        }
        panels
    }
}
