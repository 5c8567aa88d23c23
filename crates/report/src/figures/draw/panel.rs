//! A pair of axes on a canvas.

use super::canvas::Place;
use super::{Align, Axis, Canvas, GREY, INK, PALE, Rect, Stroke};

const TICK: f64 = 4.0;

pub(crate) struct Panel {
    /// The plotting area.
    pub rect: Rect,
    pub x: Axis,
    pub y: Axis,
}

fn width_left_of(axis: &Axis) -> f64 {
    axis.widest_label() + 2.0 * TICK + if axis.title.is_empty() { 0.0 } else { Canvas::LINE + 4.0 }
}

fn height_below(axis: &Axis) -> f64 {
    TICK + Canvas::LINE * if axis.title.is_empty() { 1.0 } else { 2.0 }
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
            let rect = Rect { left, top, right: self.free.right - 6.0, bottom: top + pitch - GAP };
            let panel = Panel { rect, x: if index + 1 == N { x.clone() } else { x.bare() }, y: ys[index].clone() };
            panel.draw_axes(self);
            panel
        })
    }

    /// Fills the free space with two panels side by side that share the y axis.
    pub fn abreast(&mut self, xs: [Axis; 2], y: Axis) -> [Panel; 2] {
        const GAP: f64 = 26.0;
        let start = self.free.left + width_left_of(&y);
        let pitch = (self.free.right - 6.0 - start + GAP) / 2.0;
        std::array::from_fn(|index| {
            let left = start + index as f64 * pitch;
            let rect = Rect {
                left,
                top: self.free.top + 4.0,
                right: left + pitch - GAP,
                bottom: self.free.bottom - height_below(&xs[0]),
            };
            let panel = Panel { rect, x: xs[index].clone(), y: if index == 0 { y.clone() } else { y.bare() } };
            panel.draw_axes(self);
            panel
        })
    }
}

impl Panel {
    /// The place of a data point.
    pub fn at(&self, x: f64, y: f64) -> Place {
        let Rect { left, top, right, bottom } = self.rect;
        (left + self.x.share(x) * (right - left), bottom - self.y.share(y) * (bottom - top))
    }

    /// The rectangle between two x values and two y values.
    pub fn span(&self, xs: [f64; 2], ys: [f64; 2]) -> Rect {
        let (a, b) = (self.at(xs[0], ys[0]), self.at(xs[1], ys[1]));
        Rect { left: a.0.min(b.0), top: a.1.min(b.1), right: a.0.max(b.0), bottom: a.1.max(b.1) }
    }

    /// Says in the middle of the panel why it is empty.
    pub fn say(&self, canvas: &mut Canvas, message: &str) {
        let Rect { left, top, right, bottom } = self.rect;
        canvas.text(
            &Canvas::fitted(message, right - left),
            ((left + right) / 2.0, (top + bottom) / 2.0),
            Align::Centre,
            GREY,
        );
    }

    fn draw_axes(&self, canvas: &mut Canvas) {
        let Rect { left, top, right, bottom } = self.rect;
        // Where labels would touch, only every second, third or later tick gets one.
        let every = |axis: &Axis, length: f64, room: f64| match axis.ticks[..] {
            [(first, _), (second, _), ..] => {
                (room / ((axis.share(second) - axis.share(first)).abs() * length)).ceil().max(1.0) as usize
            }
            _ => 1,
        };
        let widths: Vec<_> = self.x.ticks.iter().map(|(_, label)| Canvas::measure(label)).collect();
        let room = widths.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0).fold(0.0, f64::max) + 7.0;
        for (value, label) in self.x.ticks.iter().step_by(every(&self.x, right - left, room)) {
            let x = self.at(*value, 0.0).0;
            if self.y.named && !self.x.named {
                canvas.line(&[(x, top), (x, bottom)], Stroke::Thin, PALE);
            }
            canvas.line(&[(x, bottom), (x, bottom + TICK)], Stroke::Thin, INK);
            let x = x.min(Canvas::WIDTH - 2.0 - Canvas::measure(label) / 2.0);
            canvas.text(label, (x, bottom + TICK + Canvas::LINE / 2.0), Align::Centre, INK);
        }
        for (value, label) in self.y.ticks.iter().step_by(every(&self.y, bottom - top, Canvas::LINE - 4.0)) {
            let y = self.at(0.0, *value).1;
            if !self.y.named {
                canvas.line(&[(left, y), (right, y)], Stroke::Thin, PALE);
            }
            canvas.line(&[(left - TICK, y), (left, y)], Stroke::Thin, INK);
            canvas.text(label, (left - 2.0 * TICK, y), Align::Right, INK);
        }
        canvas.line(&[(left, top), (left, bottom), (right, bottom)], Stroke::Thin, INK);
        let x_title = Canvas::fitted(&self.x.title, right - left + 20.0);
        canvas.text(&x_title, ((left + right) / 2.0, bottom + TICK + 1.6 * Canvas::LINE), Align::Centre, INK);
        let y_title = Canvas::fitted(&self.y.title, bottom - top + 16.0);
        canvas.text(&y_title, (canvas.free.left + Canvas::LINE / 2.0 - 2.0, (top + bottom) / 2.0), Align::Upright, INK);
    }
}
