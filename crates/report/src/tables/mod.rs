//! The tables of a results folder: their rows, and how rows become Parquet.

pub(crate) mod field;
pub mod foreign;
pub(crate) mod frame;
mod moment;
pub(crate) mod outcome;
pub(crate) mod parquet;
mod question_rows;
mod rows;
mod status;

pub use field::{Extras, Name, Trapezoid};
pub use moment::Moment;
pub use question_rows::*;
pub use rows::*;
pub use status::Status;

/// Declares a row type. Each field's doc comment and `[unit]` also describe its column, in the
/// Parquet metadata and in `docs/columns.md`.
macro_rules! table {
    ($(#[doc = $about:literal])+ $name:ident { $($(#[doc = $doc:literal])+ $field:ident: $kind:ty $([$unit:literal])?,)+ }) => {
        $(#[doc = $about])+
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct $name {
            $($(#[doc = $doc])+ pub $field: $kind,)+
        }

        impl $crate::tables::field::Row for $name {
            #[cfg(test)]
            const FIELDS: &[(&str, &str)] = &[$((stringify!($field), concat!($($doc),+)),)+];

            fn to_frame(rows: &[Self]) -> $crate::tables::frame::Frame {
                let mut frame = $crate::tables::frame::Frame::default();
                $(
                    frame.add(stringify!($field), concat!($($unit)?), rows.iter().map(|row| row.$field.clone()).collect());
                )+
                frame
            }

            fn from_frame(mut frame: $crate::tables::frame::Frame) -> anyhow::Result<Vec<Self>> {
                let mut rows = vec![Self::default(); frame.height];
                $(for (row, value) in rows.iter_mut().zip(frame.take(stringify!($field))?) {
                    row.$field = value;
                })+
                Ok(rows)
            }
        }
    };
}
pub(crate) use table;

/// A table that is wanted apart from any results folder, as a Parquet file.
pub fn given_file(
    rows: &[GivenRow],
    settings: &crate::settings::Settings,
) -> anyhow::Result<Vec<u8>> {
    parquet::encode_rows(rows, settings)
}
