//! Legends and colour bars, which take their own space and so never cover data.

use super::labels::lines_of;
use super::{Align, Axis, Canvas, Colour, INK, Look, Marker, Rect, Stroke, shade};
use crate::settings::Settings;

/// The sample beside a legend entry.
#[derive(Clone, Copy)]
pub(crate) enum Key {
    Marker(Marker, Colour),
    Line(Stroke, Colour),
    /// A line with its marker.
    Series(Look),
    Patch(Colour),
    /// A line of this width and pattern.
    Flow(f64, &'static [f64], Colour),
    /// No sample: the entry states a setting.
    Note,
}

impl Canvas {
    /// Adds a legend above the free space, in as many lines as it needs.
    pub fn legend(&mut self, entries: &[(Key, String)]) {
        let (start, end) = (self.free.left + 2.0, self.width - Self::MARGIN);
        let (mut x, mut y) = (start, self.free.top + Self::LINE / 2.0);
        for (key, label) in entries {
            let sample = match key {
                Key::Note => 0.0,
                Key::Series(_) | Key::Flow(..) => 44.0,
                _ => 27.0,
            };
            let lines = lines_of(label, end - start - sample);
            let width = if lines.len() > 1 {
                end - start
            } else {
                sample + Self::measure(label)
            };
            if x > start && x + width > end {
                (x, y) = (start, y + Self::LINE);
            }
            match *key {
                Key::Marker(marker, colour) => self.marker((x + 11.0, y), marker, colour),
                Key::Line(stroke, colour) => {
                    self.line(&[(x - 1.0, y), (x + 22.0, y)], stroke, colour)
                }
                Key::Series(look) => {
                    self.line(&[(x - 1.0, y), (x + 39.0, y)], look.stroke, look.colour);
                    look.mark(self, (x + 19.0, y));
                }
                Key::Patch(colour) => self.fill(
                    Rect {
                        left: x + 3.0,
                        top: y - 6.0,
                        right: x + 20.0,
                        bottom: y + 6.0,
                    },
                    colour,
                ),
                Key::Flow(width, pattern, colour) => {
                    self.patterned_line(&[(x, y), (x + 38.0, y)], width, pattern, colour)
                }
                Key::Note => {}
            }
            for (index, line) in lines.iter().enumerate() {
                y += if index > 0 { Self::LINE - 4.0 } else { 0.0 };
                self.text(line, (x + sample, y), Align::Left, INK);
            }
            x += width + 18.0;
        }
        let taken = y + Self::LINE / 2.0 + 6.0 - self.free.top;
        self.free.top += taken;
        self.grow(taken);
    }

    /// As [`Self::legend`], for a figure with no axis of λ to name the measure. The paper's
    /// measure goes without saying.
    pub fn legend_with_measure(&mut self, settings: &Settings, entries: &[(Key, String)]) {
        let measure = settings.measure.iter();
        let note = measure.map(|measure| (Key::Note, format!("Measure: {measure}")));
        self.legend(&note.chain(entries.iter().cloned()).collect::<Vec<_>>());
    }

    /// The width to leave to the right of a panel for its colour bar.
    pub fn colour_bar_width(axis: &Axis) -> f64 {
        36.0 + axis.widest_label() + Self::LINE
    }

    /// Draws the scale of [`shade`] to the right of a panel.
    pub fn colour_bar(&mut self, beside: Rect, axis: &Axis) {
        let (left, right) = (beside.right + 12.0, beside.right + 26.0);
        let y = |share: f64| beside.bottom - share * (beside.bottom - beside.top);
        for band in (0..64).map(f64::from) {
            self.fill(
                Rect {
                    left,
                    right,
                    // The bands overlap, so that no seam shows.
                    top: y((band + 1.5).min(64.0) / 64.0),
                    bottom: y(band / 64.0),
                },
                shade((band + 0.5) / 64.0),
            );
        }
        let every = super::panel::every(axis, beside.bottom - beside.top, Self::LINE - 4.0);
        for (value, label) in axis.ticks.iter().step_by(every) {
            let y = y(axis.share(*value));
            self.line(&[(right, y), (right + 4.0, y)], Stroke::Thin, INK);
            self.text(label, (right + 7.0, y), Align::Left, INK);
        }
        self.text(
            &axis.title.join(" "),
            (beside.right + Self::colour_bar_width(axis) - 7.0, y(0.5)),
            Align::Upright,
            INK,
        );
    }
}
