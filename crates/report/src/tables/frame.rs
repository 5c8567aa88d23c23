//! A table as plain typed columns.

use super::Moment;

/// The values of one column.
#[derive(Clone, Debug)]
pub(crate) enum Data {
    Text(Vec<Option<String>>),
    Number(Vec<Option<f64>>),
    Count(Vec<Option<i64>>),
    Flag(Vec<Option<bool>>),
    Moment(Vec<Option<Moment>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    /// Empty if it has none. The words `currency` and `TEU` stand for the experiment's labels.
    pub unit: &'static str,
    pub data: Data,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Frame {
    pub height: usize,
    pub columns: Vec<Column>,
}
