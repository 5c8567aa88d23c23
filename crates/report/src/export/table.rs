//! A table as it is printed: columns with headings in words, and numbers with as many decimals as they need.

use crate::format::{fuzzy, grouped};
use crate::settings::Settings;
use crate::tables::Trapezoid;
use crate::tables::field::Field;
use crate::tables::frame::{Column, Data, Frame};
use crate::tables::parquet::spelt_out;

pub(super) struct PaperTable {
    /// Of its file.
    pub name: String,
    /// At most 31 letters.
    pub sheet: String,
    pub caption: String,
    pub frame: Frame,
}

/// Makes a frame from some rows, column by column. A column with no value at all is left out.
pub(super) struct Columns<'a, R> {
    rows: &'a [R],
    frame: Frame,
}

impl<'a, R> Columns<'a, R> {
    pub fn of(rows: &'a [R]) -> Self {
        Self {
            rows,
            frame: Frame::default(),
        }
    }

    pub fn add<F: Field>(
        mut self,
        heading: &str,
        unit: &'static str,
        value: impl Fn(&R) -> F,
    ) -> Self {
        self.frame
            .add(heading, unit, self.rows.iter().map(value).collect());
        self.frame
            .columns
            .pop_if(|column| (0..self.rows.len()).all(|row| column.data.text(row, 0).is_none()));
        self
    }

    /// Each fuzzy number stands in one cell. If all are crisp, they stay numbers.
    pub fn fuzzy(
        self,
        heading: &str,
        unit: &'static str,
        value: impl Fn(&R) -> Option<Trapezoid>,
    ) -> Self {
        match self
            .rows
            .iter()
            .filter_map(&value)
            .all(|[min, .., max]| min == max)
        {
            true => self.add(heading, unit, |row| value(row).map(|points| points[0])),
            false => self.add(heading, unit, |row| value(row).map(fuzzy)),
        }
    }

    /// `None` if there are no rows.
    pub fn table(self, name: &str, sheet: &str, caption: String) -> Option<PaperTable> {
        self.rows.first()?;
        Some(PaperTable {
            name: name.into(),
            sheet: sheet.into(),
            caption,
            frame: self.frame,
        })
    }
}

impl Column {
    /// `cost (EUR)`.
    pub(super) fn heading(&self, settings: &Settings) -> String {
        match spelt_out(self.unit, settings.currency(), settings.unit()).as_str() {
            "" => self.name.clone(),
            unit => format!("{} ({unit})", self.name),
        }
    }
}

impl Data {
    /// The fewest that show every number exactly; but no more than two, or than give the largest four digits.
    pub(super) fn decimals(&self) -> usize {
        let Self::Number(values) = self else { return 0 };
        let finite = || values.iter().flatten().filter(|value| value.is_finite());
        let largest = finite().fold(0.0, |most: f64, value| most.max(value.abs()));
        let most = (3.0 - largest.log10().floor()).clamp(2.0, 12.0) as i32;
        let is_exact = |&decimals: &i32| {
            finite()
                .map(|value| value * 10f64.powi(decimals))
                .all(|scaled| (scaled - scaled.round()).abs() <= 1e-12 * scaled.abs())
        };
        (0..most).find(is_exact).unwrap_or(most) as usize
    }

    /// A cell as people read it.
    pub(super) fn text(&self, row: usize, decimals: usize) -> Option<String> {
        Some(match self {
            Self::Text(values) => values[row].clone()?,
            Self::Number(values) if values[row]?.is_infinite() => "∞".into(),
            Self::Number(values) => grouped(values[row]?, decimals),
            Self::Count(values) => grouped(values[row]? as f64, 0),
            Self::Flag(values) => if values[row]? { "yes" } else { "no" }.into(),
            Self::Moment(values) => values[row]?.in_short(),
        })
    }
}
