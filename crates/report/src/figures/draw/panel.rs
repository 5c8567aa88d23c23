//! A pair of axes on a canvas.

use super::canvas::Place;
use super::labels::lines_of;
use super::{Align, Axis, Canvas, Colour, GREY, INK, PALE, Rect, Stroke};

pub(super) const TICK: f64 = 4.0;
const MINOR_TICK: f64 = 2.5;

pub(crate) struct Panel {
    /// The plotting area.
    pub rect: Rect,
    pub x: Axis,
    pub y: Axis,
}

fn width_left_of(axis: &Axis) -> f64 {
    axis.widest_label()
        + 2.0 * TICK
        + if axis.title.is_empty() {
            0.0
        } else {
            Canvas::LINE * axis.title.len() as f64 + 4.0
        }
}

pub(super) fn height_below(axis: &Axis) -> f64 {
    TICK + Canvas::LINE * (1 + axis.title.len()) as f64
}

/// Where labels that each need `room` would touch, only every second, third or later tick gets one.
pub(super) fn every(axis: &Axis, length: f64, room: f64) -> usize {
    let mut closest = f64::INFINITY;
    for pair in axis.ticks.windows(2) {
        closest = closest.min((axis.share(pair[1].0) - axis.share(pair[0].0)).abs() * length);
    }
    (room / closest).ceil().max(1.0) as usize
}

impl Canvas {
    /// Fills the free space with one panel.
    pub fn panel(&mut self, x: Axis, y: Axis) -> Panel {
        let [panel] = self.stacked(x, [y]);
        panel
    }

    /// Fills the free space with panels one above another that share the x axis.
    pub fn stacked<const N: usize>(&mut self, x: Axis, ys: [Axis; N]) -> [Panel; N] {
        const GAP: f64 = 20.0;
        let x = x.wrapped(self.width - 2.0 * Self::MARGIN);
        let pitch = (self.free.bottom - height_below(&x) - self.free.top - 4.0 + GAP) / N as f64;
        let ys = ys.map(|y| y.wrapped(pitch - 8.0));
        let left = self.free.left + ys.iter().map(width_left_of).fold(0.0, f64::max);
        std::array::from_fn(|index| {
            let top = self.free.top + 4.0 + index as f64 * pitch;
            let rect = Rect {
                left,
                top,
                right: self.free.right - 6.0,
                bottom: top + pitch - GAP,
            };
            let panel = Panel {
                rect,
                x: if index + 1 == N { x.clone() } else { x.bare() },
                y: ys[index].clone(),
            };
            panel.draw_axes(self);
            panel
        })
    }

    /// Whether there is room for only one [`Self::column`] across.
    pub fn is_narrow(&self) -> bool {
        self.width < 560.0
    }

    /// Draws one of `count` columns of the free space: panels that share the x axis, each with a line
    /// above it for [`Panel::head`]. On a narrow canvas the columns stand one above another.
    pub fn column<const N: usize>(
        &mut self,
        index: usize,
        count: usize,
        x: &Axis,
        ys: &[Axis; N],
    ) -> [Panel; N] {
        const BETWEEN: f64 = 14.0;
        const ABOVE: f64 = Canvas::LINE + 8.0;
        let (whole, is_narrow) = (self.free, self.is_narrow());
        // The titles of the y axes are written at the left of the free space.
        let free = &mut self.free;
        let (start, end) = match is_narrow {
            true => (&mut free.top, &mut free.bottom),
            false => (&mut free.left, &mut free.right),
        };
        let pitch = (*end - *start + BETWEEN) / count as f64;
        *start += index as f64 * pitch;
        *end = *start + pitch - BETWEEN;

        let own = self.free;
        let x = x.wrapped(own.right - own.left - 40.0);
        let height = (own.bottom - height_below(&x) - own.top) / N as f64;
        let ys = ys.each_ref().map(|y| y.wrapped(height - 8.0));
        let left = own.left + ys.iter().map(width_left_of).fold(0.0, f64::max);
        let panels = std::array::from_fn(|row| {
            let top = own.top + row as f64 * height;
            let panel = Panel {
                rect: Rect {
                    left,
                    top: top + ABOVE,
                    right: own.right - 6.0,
                    bottom: top + height,
                },
                x: if row + 1 == N { x.clone() } else { x.bare() },
                y: ys[row].clone(),
            };
            panel.draw_axes(self);
            panel
        });
        self.free = whole;
        panels
    }
}

impl Panel {
    /// The place of a data point.
    pub fn at(&self, x: f64, y: f64) -> Place {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.rect;
        (
            left + self.x.share(x) * (right - left),
            bottom - self.y.share(y) * (bottom - top),
        )
    }

    /// The rectangle between two x values and two y values.
    pub fn span(&self, xs: [f64; 2], ys: [f64; 2]) -> Rect {
        let (a, b) = (self.at(xs[0], ys[0]), self.at(xs[1], ys[1]));
        Rect {
            left: a.0.min(b.0),
            top: a.1.min(b.1),
            right: a.0.max(b.0),
            bottom: a.1.max(b.1),
        }
    }

    /// Shades the panel from top to bottom around a value that has no plan. A mark at any one height
    /// would read as a cost.
    pub fn shade_at(&self, canvas: &mut Canvas, x: f64, width: f64, colour: Colour) {
        let middle = self.at(x, self.y.low).0;
        let (left, right) = (
            (middle - width / 2.0).max(self.rect.left + 0.5),
            (middle + width / 2.0).min(self.rect.right),
        );
        canvas.fill(
            Rect {
                left,
                right,
                top: self.rect.top,
                bottom: self.rect.bottom - 0.5,
            },
            colour,
        );
    }

    /// Writes a heading above the panel.
    pub fn head(&self, canvas: &mut Canvas, heading: &str) {
        let heading = Canvas::fitted(heading, self.rect.right - self.rect.left);
        let place = (self.rect.left, self.rect.top - Canvas::LINE / 2.0);
        canvas.text(&heading, place, Align::Left, INK);
    }

    /// Says in the middle of the panel why it is empty.
    pub fn say(&self, canvas: &mut Canvas, message: &str) {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.rect;
        let lines = lines_of(message, right - left);
        let mut y = (top + bottom - Canvas::LINE * (lines.len() - 1) as f64) / 2.0;
        for line in lines {
            canvas.text(&line, ((left + right) / 2.0, y), Align::Centre, GREY);
            y += Canvas::LINE;
        }
    }

    pub(super) fn draw_axes(&self, canvas: &mut Canvas) {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.rect;
        let widths: Vec<_> = self
            .x
            .ticks
            .iter()
            .map(|(_, label)| Canvas::measure(label))
            .collect();
        let room = widths
            .windows(2)
            .map(|pair| (pair[0] + pair[1]) / 2.0)
            .fold(0.0, f64::max)
            + 7.0;
        for (value, label) in self
            .x
            .ticks
            .iter()
            .step_by(every(&self.x, right - left, room))
        {
            let x = self.at(*value, 0.0).0;
            if self.y.named && !self.x.named {
                canvas.line(&[(x, top), (x, bottom)], Stroke::Thin, PALE);
            }
            canvas.line(&[(x, bottom), (x, bottom + TICK)], Stroke::Thin, INK);
            let x = x.min(canvas.width - 2.0 - Canvas::measure(label) / 2.0);
            canvas.text(
                label,
                (x, bottom + TICK + Canvas::LINE / 2.0),
                Align::Centre,
                INK,
            );
        }
        for (value, label) in
            self.y
                .ticks
                .iter()
                .step_by(every(&self.y, bottom - top, Canvas::LINE - 4.0))
        {
            let y = self.at(0.0, *value).1;
            if !self.y.named {
                canvas.line(&[(left, y), (right, y)], Stroke::Thin, PALE);
            }
            canvas.line(&[(left - TICK, y), (left, y)], Stroke::Thin, INK);
            canvas.text(label, (left - 2.0 * TICK, y), Align::Right, INK);
        }
        for &value in &self.x.minor_ticks {
            let x = self.at(value, self.y.low).0;
            canvas.line(&[(x, bottom), (x, bottom + MINOR_TICK)], Stroke::Thin, INK);
        }
        for &value in &self.y.minor_ticks {
            let y = self.at(self.x.low, value).1;
            canvas.line(&[(left - MINOR_TICK, y), (left, y)], Stroke::Thin, INK);
        }
        canvas.line(
            &[(left, top), (left, bottom), (right, bottom)],
            Stroke::Thin,
            INK,
        );
        self.draw_titles(canvas);
    }

    fn draw_titles(&self, canvas: &mut Canvas) {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.rect;
        let mut y = bottom + TICK + 1.6 * Canvas::LINE;
        for line in &self.x.title {
            let rightmost = canvas.width - 4.0 - Canvas::measure(line) / 2.0;
            canvas.text(
                line,
                (left.midpoint(right).min(rightmost), y),
                Align::Centre,
                INK,
            );
            y += Canvas::LINE;
        }
        let mut x = canvas.free.left + Canvas::LINE / 2.0 - 2.0;
        for line in &self.y.title {
            canvas.text(line, (x, (top + bottom) / 2.0), Align::Upright, INK);
            x += Canvas::LINE;
        }
    }
}
