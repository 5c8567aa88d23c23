//! A table as plain typed columns.

use super::field::Field;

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
    /// Empty if it has none. The word `currency` stands for the experiment's.
    pub unit: &'static str,
    pub data: Data,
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
        self.columns.extend(
            F::store(name, values)
                .into_iter()
                .map(|(name, data)| Column { name, unit, data }),
        );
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
