//! A table as plain typed columns.

use super::field::{Field, POINTS};

/// The values of one column.
#[derive(Clone, Debug)]
pub(crate) enum Data {
    Text(Vec<Option<String>>),
    Number(Vec<Option<f64>>),
    Count(Vec<Option<i64>>),
    Flag(Vec<Option<bool>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    /// Empty if it has none. The words `currency` and `TEU` stand for the experiment's labels.
    pub unit: &'static str,
    pub data: Data,
    /// Whether it is left out for an experiment that uses no option of the model, whose tables
    /// have the paper's columns alone.
    pub needs_options: bool,
}

/// How a field differs between experiments with options and without.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Presence {
    /// Without options it has no column.
    OnlyWithOptions,
    /// Without options it is crisp, and has one column.
    FuzzyWithOptions,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Frame {
    pub height: usize,
    pub columns: Vec<Column>,
}

impl Frame {
    /// Adds the column or columns of one field.
    pub fn add<F: Field>(&mut self, name: &str, unit: &'static str, values: Vec<F>) {
        self.height = values.len();
        // Without options every fuzzy value is a triangle.
        let end_of_peak = format!("{name}_upto");
        for (name, data) in F::store(name, values) {
            self.columns.push(Column {
                needs_options: name == end_of_peak,
                name,
                unit,
                data,
            });
        }
    }

    /// Marks the columns of a field that only experiments with options have.
    pub fn restrict(&mut self, field: &str, presence: Presence) {
        for column in &mut self.columns {
            let suffix = column.name.strip_prefix(field);
            if let Some(suffix) = suffix.filter(|suffix| POINTS.contains(suffix)) {
                column.needs_options = presence == Presence::OnlyWithOptions || !suffix.is_empty();
            }
        }
    }

    /// Removes and returns the values of one field.
    pub fn take<F: Field>(&mut self, name: &str) -> anyhow::Result<Vec<F>> {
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

    fn from_frame(frame: Frame) -> anyhow::Result<Vec<Self>>;
}
