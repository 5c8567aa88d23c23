//! How the fields of a row map to columns.

use anyhow::{Context, Result, bail};

use super::frame::{Column, Data, Frame};
use super::{FrontRow, Moment, Status};

/// A fuzzy value (a, b, c, d), stored as the columns `x_min`, `x`, `x_upto` and `x_max`.
pub type Trapezoid = [f64; 4];

/// The middle of its peak.
pub(crate) fn likely([_, from, to, _]: Trapezoid) -> f64 {
    from.midpoint(to)
}

pub(crate) fn expected(points: Trapezoid) -> f64 {
    points.iter().sum::<f64>() / 4.0
}

/// Text in the tables that have a row for each leg or load. A short one takes no memory of its own.
pub type Name = compact_str::CompactString;

/// This is also the size of a row group in Parquet.
pub(super) const ROWS_A_FRAME: usize = 1 << 15;

/// What the name of each point's column ends in.
const POINTS: [&str; 4] = ["_min", "", "_upto", "_max"];

/// Columns whose names depend on the experiment. They come last, and every row of a table has the
/// same ones.
pub type Extras = Vec<(String, Option<f64>)>;

/// A type that a row's field may have.
pub(crate) trait Field: Sized {
    fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)>;
    fn load(frame: &mut Frame, name: &str) -> Result<Vec<Self>>;

    /// Its columns, all in the field's unit.
    fn columns(name: &str, unit: &'static str, values: Vec<Self>) -> Vec<Column> {
        let stored = Self::store(name, values).into_iter();
        stored
            .map(|(name, data)| Column { name, unit, data })
            .collect()
    }
}

impl Frame {
    /// Adds the column or columns of one field.
    pub fn add<F: Field>(&mut self, name: &str, unit: &'static str, values: Vec<F>) {
        self.height = values.len();
        self.columns.extend(F::columns(name, unit, values));
    }

    /// Removes and returns the values of one field.
    pub fn take<F: Field>(&mut self, name: &str) -> Result<Vec<F>> {
        F::load(self, name)
    }
}

/// The descriptions of a row type's fields, and an empty table with their types and units.
#[cfg(test)]
pub(crate) struct Columns {
    pub fields: &'static [(&'static str, &'static str)],
    pub frame: Frame,
}

/// A row type, as `table!` declares it.
pub(crate) trait Row: Sized {
    /// Each field's name and description.
    #[cfg(test)]
    const FIELDS: &[(&str, &str)];

    /// Its columns, as the manual lists them.
    #[cfg(test)]
    fn columns() -> Columns {
        Columns {
            fields: Self::FIELDS,
            frame: Self::to_frame(&[]),
        }
    }

    fn to_frame(rows: &[Self]) -> Frame;

    /// A table in one frame or more, so that a long one is never in memory three times.
    fn in_frames(rows: &[Self]) -> impl Iterator<Item = Frame> {
        let (first, rest) = rows.split_at(rows.len().min(ROWS_A_FRAME));
        std::iter::once(first)
            .chain(rest.chunks(ROWS_A_FRAME))
            .map(Self::to_frame)
    }

    fn from_frame(frame: Frame) -> anyhow::Result<Vec<Self>>;
}

macro_rules! scalar {
    ($($kind:ty => $variant:ident),+) => {$(
        impl Field for Option<$kind> {
            fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)> {
                vec![(name.into(), Data::$variant(values))]
            }

            fn load(frame: &mut Frame, name: &str) -> Result<Vec<Self>> {
                let index = frame.columns.iter().position(|column| column.name == name);
                match index.map(|index| frame.columns.remove(index).data) {
                    Some(Data::$variant(values)) => Ok(values),
                    Some(_) => bail!("column `{name}` has the wrong type"),
                    // A folder from an earlier release lacks some columns.
                    None => Ok(vec![None; frame.height]),
                }
            }
        }
    )+};
}
scalar!(String => Text, f64 => Number, i64 => Count, bool => Flag, Moment => Moment);

macro_rules! never_null {
    ($($kind:ty),+) => {$(
        impl Field for $kind {
            fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)> {
                Field::store(name, values.into_iter().map(Some).collect::<Vec<_>>())
            }

            fn load(frame: &mut Frame, name: &str) -> Result<Vec<Self>> {
                let values = frame.take::<Option<Self>>(name)?.into_iter().collect::<Option<_>>();
                values.with_context(|| format!("column `{name}` is missing or has a null"))
            }
        }
    )+};
}
never_null!(String, f64, i64, bool, Trapezoid, Status);

impl Field for Name {
    fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)> {
        String::store(name, values.into_iter().map(String::from).collect())
    }

    fn load(frame: &mut Frame, name: &str) -> Result<Vec<Self>> {
        Ok(frame
            .take::<String>(name)?
            .into_iter()
            .map(Self::from)
            .collect())
    }
}

impl Field for Option<Status> {
    fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)> {
        let texts = values
            .iter()
            .map(|status| status.map(|status| status.to_string()));
        Field::store(name, texts.collect::<Vec<_>>())
    }

    fn load(frame: &mut Frame, name: &str) -> Result<Vec<Self>> {
        let texts = frame.take::<Option<String>>(name)?.into_iter();
        texts
            .map(|text| Ok(serde_json::from_value(text.into())?))
            .collect()
    }
}

/// As the last field of another row, it stands for all its own columns.
impl Field for FrontRow {
    fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)> {
        let columns = <Self as Field>::columns(name, "", values).into_iter();
        columns.map(|column| (column.name, column.data)).collect()
    }

    fn columns(_: &str, _: &'static str, values: Vec<Self>) -> Vec<Column> {
        Self::to_frame(&values).columns
    }

    fn load(frame: &mut Frame, _: &str) -> Result<Vec<Self>> {
        Self::from_frame(std::mem::take(frame))
    }
}

impl Field for Option<Trapezoid> {
    fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)> {
        let mut columns = Vec::new();
        for (index, suffix) in POINTS.into_iter().enumerate() {
            let point = values.iter().map(|value| value.map(|points| points[index]));
            columns.push((format!("{name}{suffix}"), Data::Number(point.collect())));
        }
        columns
    }

    /// As in the input tables, a point that has no column is `x`.
    fn load(frame: &mut Frame, name: &str) -> Result<Vec<Self>> {
        let [min, peak, upto, max] =
            POINTS.map(|suffix| frame.take::<Option<f64>>(&format!("{name}{suffix}")));
        let (min, peak, upto, max) = (min?, peak?, upto?, max?);
        let value = |row: usize| {
            let peak = peak[row]?;
            let or_peak = |column: &[Option<f64>]| column[row].unwrap_or(peak);
            Some([or_peak(&min), peak, or_peak(&upto), or_peak(&max)])
        };
        Ok((0..frame.height).map(value).collect())
    }
}

impl Field for Extras {
    fn store(_: &str, values: Vec<Self>) -> Vec<(String, Data)> {
        let column = |index: usize| Data::Number(values.iter().map(|row| row[index].1).collect());
        values
            .first()
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(index, (name, _))| (name.clone(), column(index)))
            .collect()
    }

    fn load(frame: &mut Frame, _: &str) -> Result<Vec<Self>> {
        let mut rows = vec![Self::new(); frame.height];
        while let Some(name) = frame.columns.first().map(|column| column.name.clone()) {
            for (row, value) in rows.iter_mut().zip(frame.take(&name)?) {
                row.push((name.clone(), value));
            }
        }
        Ok(rows)
    }
}
