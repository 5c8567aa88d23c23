//! The unit of a column, which its name gives, and the ways that people write units.

use super::{Conventions, without_fuzzy_ending};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unit {
    Hours,
    Km,
    Load,
    Kg,
    Money,
}

const HOURS: [&str; 8] = ["h", "hr", "hrs", "hour", "hours", "hh:mm", "h:mm", "小时"];
const KM: [&str; 7] = [
    "km",
    "kilometre",
    "kilometres",
    "kilometer",
    "kilometers",
    "公里",
    "千米",
];
const KG: [&str; 4] = ["kg", "kgco2", "kgco₂", "千克"];
/// Signs of currencies, with a code that each may stand for.
const CURRENCY_SIGNS: [(&str, &str); 9] = [
    ("€", "eur"),
    ("$", "usd"),
    ("£", "gbp"),
    ("¥", "jpy"),
    ("¥", "cny"),
    ("￥", "cny"),
    ("元", "cny"),
    ("yuan", "cny"),
    ("rmb", "cny"),
];
/// Units of time, distance and mass that no column has. A row of units that names one is refused.
const FOREIGN: [&str; 20] = [
    "min", "mins", "minute", "minutes", "分钟", "s", "sec", "seconds", "d", "day", "days", "天",
    "m", "mi", "mile", "miles", "nm", "nmi", "g", "feu",
];

/// A column's unit and then those that divide it, as in CO₂ kg for each TEU and km.
pub(super) struct Units(Vec<Unit>);

impl Units {
    pub fn of(column: &str) -> Self {
        let base = without_fuzzy_ending(column.rsplit('.').next().unwrap_or(column));
        let (amount, per) = base.rsplit_once("_per_").unwrap_or((base, ""));
        let words = amount.rsplit('_').take(1).chain(per.split('_'));
        let mut units = Vec::new();
        for word in words {
            match word {
                "h" => units.push(Unit::Hours),
                "km" => units.push(Unit::Km),
                "kmh" => units.extend([Unit::Km, Unit::Hours]),
                "teu" => units.push(Unit::Load),
                "kg" => units.push(Unit::Kg),
                "cost" | "early" | "late" => units.push(Unit::Money),
                _ => {}
            }
        }
        Self(units)
    }

    pub fn all(&self) -> &[Unit] {
        &self.0
    }

    pub fn is_hours(&self) -> bool {
        self.0 == [Unit::Hours]
    }

    /// Whether the text names these units. Those that divide may be left out.
    pub fn are(&self, typed: &str, conventions: &Conventions) -> bool {
        let text = typed.to_lowercase().replace(" per ", "/");
        let text = text.replace([' ', '(', ')', '[', ']'], "");
        let parts: Vec<&str> = text.trim_end_matches('.').split(['/', '·', '*']).collect();
        let is_named = |(text, &unit): (&&str, &Unit)| names(text, unit, conventions);
        parts.len() <= self.0.len() && parts.iter().zip(&self.0).all(is_named)
    }

    /// `kg/TEU`, with the experiment's labels.
    pub fn name(&self, conventions: &Conventions) -> String {
        let name = |unit: &Unit| match unit {
            Unit::Hours => "h",
            Unit::Km => "km",
            Unit::Kg => "kg",
            Unit::Load => conventions.unit.as_deref().unwrap_or("TEU"),
            Unit::Money => conventions.currency.as_deref().unwrap_or("money"),
        };
        self.0.iter().map(name).collect::<Vec<_>>().join("/")
    }

    /// What to say of a unit that is not these.
    pub fn refusal(&self, typed: &str, conventions: &Conventions) -> String {
        let own = self.name(conventions);
        let typed = crate::input::quoted(typed);
        match self.0.first() {
            None => format!("this column has no unit, so not {typed}"),
            Some(Unit::Load) => {
                format!("this column is in {own}, not {typed}; convert its values, or set `unit`")
            }
            Some(_) => format!("this column is in {own}, not {typed}; convert its values"),
        }
    }
}

fn names(text: &str, unit: Unit, conventions: &Conventions) -> bool {
    match unit {
        Unit::Hours => HOURS.contains(&text),
        Unit::Km => KM.contains(&text),
        Unit::Kg => KG.contains(&text),
        Unit::Load => {
            let own = conventions.unit.as_deref().unwrap_or("TEU").to_lowercase();
            let own = own.replace(' ', "");
            text == own || own.len() > 1 && text.strip_suffix('s') == Some(&own)
        }
        Unit::Money => match conventions.currency.as_deref().map(str::to_lowercase) {
            Some(own) => text == own || CURRENCY_SIGNS.contains(&(text, &own)),
            None => CURRENCY_SIGNS
                .iter()
                .any(|&(sign, code)| text == sign || text == code),
        },
    }
}

/// Whether the text is a unit that no column has, such as `min` or `(miles)`.
pub(super) fn is_foreign(text: &str) -> bool {
    let text = text.to_lowercase();
    FOREIGN.contains(&text.trim_matches([' ', '(', ')', '[', ']', '.']))
}

/// `110 km` as the number and its unit, which is empty if there is none.
pub(super) fn split(text: &str) -> (&str, &str) {
    let last_digit = |text: &str| text.rfind(|c: char| c.is_ascii_digit() || c == ')' || c == ']');
    // The digit in CO2 belongs to the unit.
    let searched = text.to_ascii_lowercase().find("co2");
    let end = last_digit(&text[..searched.unwrap_or(text.len())]).map_or(text.len(), |at| at + 1);
    let unit = text[end..].trim();
    let starts_as_unit = unit.starts_with(|c: char| c.is_alphabetic() || "€$£¥￥".contains(c));
    let is_half_day = ["am", "pm"].contains(&unit.to_lowercase().replace('.', "").as_str());
    if starts_as_unit && !is_half_day {
        (&text[..end], unit)
    } else {
        (text, "")
    }
}
