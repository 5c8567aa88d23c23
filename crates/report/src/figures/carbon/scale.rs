//! The axis of prices or of quotas, which is logarithmic where that suits its values.

use crate::figures::draw::Axis;

/// Values whose ends are in a smaller ratio than this read well enough on a linear axis.
const LEAST_RATIO_FOR_LOG: f64 = 100.0;
/// On a logarithmic axis, 0 stands apart on the left by this share of the span of the other values.
const ROOM_FOR_ZERO: f64 = 0.2;

pub(super) struct Scale {
    pub axis: Axis,
    /// Where 0 is drawn, which on a logarithmic axis is not at 0.
    zero: f64,
}

impl Scale {
    /// `values` are distinct and ascending, and `log_title` is the title if the axis is logarithmic.
    pub fn new(values: &[f64], given_as_log: bool, linear: Axis, log_title: &str) -> Self {
        let positive = &values[values.partition_point(|&value| value <= 0.0)..];
        let is_log = positive.len() > 1 && (given_as_log || spans_decades(positive));
        if !is_log {
            return Self {
                axis: linear,
                zero: 0.0,
            };
        }
        let (low, high) = (positive[0], positive[positive.len() - 1]);
        if positive.len() == values.len() {
            let axis = Axis::logarithmic(log_title, low, high);
            return Self { axis, zero: 0.0 };
        }
        let zero = low / (high / low).powf(ROOM_FOR_ZERO);
        let mut axis = Axis::logarithmic(log_title, zero, high);
        axis.break_below(low, (zero, "0".into()));
        Self { axis, zero }
    }

    /// Where on the axis a value is drawn.
    pub fn position(&self, value: f64) -> f64 {
        if value == 0.0 { self.zero } else { value }
    }

    /// Whether a value lies beyond the break in the axis, which no line should cross.
    pub fn is_apart(&self, value: f64) -> bool {
        self.position(value) != value
    }
}

/// Equal steps may span decades too, so the median decides: it should lie nearer the middle of a
/// logarithmic axis than of a linear one.
fn spans_decades(positive: &[f64]) -> bool {
    let last = positive.len() - 1;
    let (low, high) = (positive[0], positive[last]);
    let median = positive[last / 2].midpoint(positive[last.div_ceil(2)]);
    let on_linear = (median - low) / (high - low);
    let on_log = (median / low).ln() / (high / low).ln();
    high / low >= LEAST_RATIO_FOR_LOG && (on_log - 0.5).abs() < (on_linear - 0.5).abs()
}

#[cfg(test)]
mod tests {
    use super::spans_decades;

    #[test]
    fn equal_ratios_span_decades_and_equal_steps_do_not() {
        assert!(spans_decades(&[10.0, 100.0, 1000.0, 10_000.0]));
        assert!(spans_decades(&[30.0, 3000.0, 30_000.0]));
        assert!(!spans_decades(&[1.0, 2.0, 4.0, 8.0]));
        assert!(!spans_decades(&[1.0, 1000.0]));
        assert!(!spans_decades(
            &(1..=500).map(f64::from).collect::<Vec<_>>()
        ));
    }
}
