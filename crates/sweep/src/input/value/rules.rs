//! The rules for levels, weights and fuzzy numbers, wherever they are written: in the experiment, in a
//! table or on the command line.

use freight_core::{Level, Weights};
use report::format::brief;

/// The points (a, b, c, d) of a fuzzy number, whose peak runs from b to c. A triangle has b = c.
pub type Points = [f64; 4];

/// The key that stands for λ in a sensitivity study or a design.
pub const LEVEL_KEY: &str = "lambda";

/// A credibility level, or what is wrong with it.
pub fn level(value: f64) -> Result<Level, String> {
    Level::new(value).ok_or_else(|| format!("λ = {value} is outside [0, 1]"))
}

/// A pair of weights, or what is wrong with it.
pub fn weights(cost: f64, emission: f64) -> Result<Weights, String> {
    let fault = if cost < 0.0 || emission < 0.0 {
        "must not be negative"
    } else {
        "make every plan equally good; one must be above 0"
    };
    Weights::new(cost, emission)
        .ok_or_else(|| format!("the weights ({}, {}) {fault}", brief(cost), brief(emission)))
}

/// The four points of a fuzzy number that is written as one, two, three or four.
pub fn fuzzy(written: &[f64]) -> Result<Points, String> {
    let (names, points): (&[&str], _) = match *written {
        [x] => (&["likely"], [x; 4]),
        [a, d] => (&["min", "max"], [a, a, d, d]),
        [a, b, d] => (&["min", "likely", "max"], [a, b, b, d]),
        [a, b, c, d] => (&["min", "likely", "upto", "max"], [a, b, c, d]),
        _ => {
            let count = written.len();
            return Err(format!("a fuzzy value has 1 to 4 points, not {count}"));
        }
    };
    match (1..written.len()).find(|&at| written[at - 1] > written[at]) {
        None => Ok(points),
        Some(at) => Err(format!(
            "{} {} is above {} {}; a fuzzy value is {}",
            names[at - 1],
            written[at - 1],
            names[at],
            written[at],
            names.join(" ≤ ")
        )),
    }
}

/// The fewest numbers that give these points: one, a triangle's three, or all four.
pub fn shortest([a, b, c, d]: Points) -> Vec<f64> {
    if a == d {
        vec![a]
    } else if b == c {
        vec![a, b, d]
    } else {
        vec![a, b, c, d]
    }
}

/// A point of `travel_by_hour`.
pub fn hour_and_factor(hour: f64, factor: f64) -> Result<(), String> {
    if !(0.0..=24.0).contains(&hour) {
        Err(format!("the clock hour {hour} is outside [0, 24]"))
    } else if factor <= 0.0 {
        Err(format!("the factor {factor} is not above 0"))
    } else {
        Ok(())
    }
}

/// The share that a text such as `80%` gives; `None` if it does not end in that sign.
pub fn share(text: &str) -> Option<Result<f64, String>> {
    let digits = text.trim().strip_suffix(['%', '％'])?.trim();
    // Moving the point in the text gives 1.1 for 110%, which 110 / 100 need not.
    let share = format!("{digits}e-2").parse().ok();
    let share = share.filter(|share: &f64| (0.0..=1e6).contains(share));
    Some(share.ok_or_else(|| {
        format!(
            "`{}%` is not a share such as 80%",
            digits.escape_debug().take(60).collect::<String>()
        )
    }))
}
