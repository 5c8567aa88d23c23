//! A pair of axes on a canvas.

use super::canvas::Place;
use super::{Align, Axis, Canvas, GREY, INK, PALE, Rect, Stroke};

const TICK: f64 = 4.0;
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

fn height_below(axis: &Axis) -> f64 {
    TICK + Canvas::LINE * (1 + axis.title.len()) as f64
}

/// Where labels that each need `room` would touch, only every second, third or later tick gets one.
fn every(axis: &Axis, length: f64, room: f64) -> usize {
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
        let left = self.free.left + ys.iter().map(width_left_of).fold(0.0, f64::max);
        let pitch = (self.free.bottom - height_below(&x) - self.free.top - 4.0 + GAP) / N as f64;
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

    /// Draws one of `count` columns of the free space: two panels that share the x axis, each with a
    /// line above it for [`Panel::head`].
    pub fn column(&mut self, index: usize, count: usize, x: &Axis, ys: &[Axis; 2]) -> [Panel; 2] {
        const BETWEEN: f64 = 14.0;
        const ABOVE: f64 = Canvas::LINE + 8.0;
        let whole = self.free;
        let pitch = (whole.right - whole.left + BETWEEN) / count as f64;
        // The titles of the y axes are written at the left of the free space.
        self.free.left += index as f64 * pitch;
        let left = self.free.left + ys.iter().map(width_left_of).fold(0.0, f64::max);
        let right = self.free.left + pitch - BETWEEN - 6.0;
        let height = (whole.bottom - height_below(x) - whole.top) / 2.0;
        let panels = [0, 1].map(|row| {
            let top = whole.top + row as f64 * height;
            let panel = Panel {
                rect: Rect {
                    left,
                    top: top + ABOVE,
                    right,
                    bottom: top + height,
                },
                x: if row == 1 { x.clone() } else { x.bare() },
                y: ys[row].clone(),
            };
            panel.draw_axes(self);
            panel
        });
        self.free = whole;
        panels
    }

    /// Fills the free space with panels side by side that share the y axis.
    pub fn abreast<const N: usize>(&mut self, xs: [Axis; N], y: Axis) -> [Panel; N] {
        // Wide enough that the last label of one panel and the first of the other do not read as
        // one number.
        const GAP: f64 = 40.0;
        let start = self.free.left + width_left_of(&y);
        let pitch = (self.free.right - 6.0 - start + GAP) / N as f64;
        std::array::from_fn(|index| {
            let left = start + index as f64 * pitch;
            let rect = Rect {
                left,
                top: self.free.top + 4.0,
                right: left + pitch - GAP,
                bottom: self.free.bottom - height_below(&xs[0]),
            };
            let panel = Panel {
                rect,
                x: xs[index].clone(),
                y: if index == 0 { y.clone() } else { y.bare() },
            };
            panel.draw_axes(self);
            panel
        })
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

    /// Where the name of a row ends, to the left of the y axis.
    pub fn beside(&self, row: usize) -> Place {
        (
            self.rect.left - 2.0 * TICK,
            self.at(self.x.low, row as f64).1,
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
        canvas.text(
            &Canvas::fitted(message, right - left),
            ((left + right) / 2.0, (top + bottom) / 2.0),
            Align::Centre,
            GREY,
        );
    }

    fn draw_axes(&self, canvas: &mut Canvas) {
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
            let x = x.min(Canvas::WIDTH - 2.0 - Canvas::measure(label) / 2.0);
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
            canvas.text(
                &Canvas::fitted(line, right - left + 20.0),
                ((left + right) / 2.0, y),
                Align::Centre,
                INK,
            );
            y += Canvas::LINE;
        }
        let mut x = canvas.free.left + Canvas::LINE / 2.0 - 2.0;
        for line in &self.y.title {
            canvas.text(
                &Canvas::fitted(line, bottom - top + 16.0),
                (x, (top + bottom) / 2.0),
                Align::Upright,
                INK,
            );
            x += Canvas::LINE;
        }
    }
}
