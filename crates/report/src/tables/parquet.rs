//! Frames to Parquet and back, with polars.

use std::io::Cursor;

use anyhow::{Result, bail};
use polars::prelude::{self as pl, DataType, SerReader};

use super::field::Row;
use super::frame::{Column, Data, Frame};
use crate::settings::{FORMAT_VERSION, MARK, Settings};

pub(crate) fn encode_rows<R: Row>(rows: &[R], settings: &Settings) -> Result<Vec<u8>> {
    let mut frames = R::in_frames(rows);
    encode(&frames.next().unwrap_or_default(), frames, settings)
}

/// The Parquet file of a frame and any that continue it, stamped with the format version, the units
/// and the experiment's hash.
pub(crate) fn encode(
    frame: &Frame,
    rest: impl IntoIterator<Item = Frame>,
    settings: &Settings,
) -> Result<Vec<u8>> {
    let mut units = serde_json::Map::new();
    for column in &frame.columns {
        let unit = spelt_out(column.unit, settings.currency(), settings.unit());
        if !unit.is_empty() {
            units.insert(column.name.clone(), unit.into());
        }
    }
    let metadata = vec![
        (format!("{MARK}.format_version"), FORMAT_VERSION.to_string()),
        (
            format!("{MARK}.experiment_hash"),
            settings.experiment_hash.clone(),
        ),
        (format!("{MARK}.units"), serde_json::to_string(&units)?),
    ];
    let table = |frame: &Frame| -> Result<_> {
        Ok(pl::DataFrame::new(
            frame.height,
            frame.columns.iter().map(to_polars).collect::<Result<_>>()?,
        )?)
    };
    let first = table(frame)?;
    // polars is built without its dates, which would lengthen the build. Parquet stores a timestamp
    // as a whole number, so it is enough that the schema calls it one.
    let mut schema = pl::Schema::clone(first.schema());
    for column in frame
        .columns
        .iter()
        .filter(|column| matches!(column.data, Data::Moment(_)))
    {
        schema.set_dtype(
            &column.name,
            DataType::Datetime(pl::TimeUnit::Milliseconds, None),
        );
    }
    let mut bytes = Vec::new();
    let mut writer = pl::ParquetWriter::new(&mut bytes)
        // Starting polars' own threads pays only for a long table.
        .set_parallel(frame.height > 2000 && rayon::current_num_threads() > 1)
        .with_key_value_metadata(Some(pl::KeyValueMetadata::from_static(metadata)))
        .batched(&schema)?;
    writer.write_batch(&first)?;
    for frame in rest {
        writer.write_batch(&table(&frame)?)?;
    }
    writer.finish()?;
    drop(writer);
    Ok(bytes)
}

/// A unit with the experiment's labels for money and freight in it. With no currency, a cost is a
/// bare number and a fare is in `1/TEU`.
pub(crate) fn spelt_out(unit: &str, currency: &str, freight: &str) -> String {
    // The currency always comes first, so neither label is searched for the other's placeholder.
    let (money, rest) = match (unit.strip_prefix("currency"), currency) {
        (None, _) => ("", unit),
        (Some(rest), "") if !rest.is_empty() => ("1", rest),
        (Some(rest), _) => (currency, rest),
    };
    format!("{money}{}", rest.replace("TEU", freight))
}

fn to_polars(column: &Column) -> Result<pl::Column> {
    let name = column.name.as_str().into();
    Ok(match &column.data {
        Data::Number(values) if values.iter().flatten().any(|value| value.is_nan()) => {
            bail!("column `{}` would hold NaN", column.name)
        }
        Data::Number(values) => pl::Column::new(name, values),
        Data::Text(values) => pl::Column::new(name, values),
        Data::Count(values) => pl::Column::new(name, values),
        Data::Flag(values) => pl::Column::new(name, values),
        Data::Moment(values) => pl::Column::new(
            name,
            Vec::from_iter(values.iter().map(|moment| moment.map(|moment| moment.0))),
        ),
    })
}

/// How many columns a file has.
pub(crate) fn width(file: std::fs::File) -> Result<usize> {
    Ok(pl::ParquetReader::new(file).schema()?.len())
}

/// Timestamps are left out, since they follow from the columns of hours.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<Frame> {
    let mut reader = pl::ParquetReader::new(Cursor::new(bytes));
    let schema = reader.schema()?;
    let fields = schema
        .iter_values()
        .filter(|field| !matches!(field.dtype, pl::ArrowDataType::Timestamp(..)));
    let table = reader
        .with_columns(Some(fields.map(|field| field.name.to_string()).collect()))
        .finish()?;
    let columns = table.columns().iter().map(|column| {
        let data = match column.dtype() {
            DataType::String => Data::Text(
                column
                    .str()?
                    .iter()
                    .map(|text| text.map(String::from))
                    .collect(),
            ),
            DataType::Float64 => Data::Number(column.f64()?.iter().collect()),
            DataType::Int64 => Data::Count(column.i64()?.iter().collect()),
            DataType::Boolean => Data::Flag(column.bool()?.iter().collect()),
            other => bail!("column `{}` has the type {other}", column.name()),
        };
        Ok(Column {
            name: column.name().to_string(),
            unit: "",
            data,
        })
    });
    Ok(Frame {
        height: table.height(),
        columns: columns.collect::<Result<_>>()?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::field::ROWS_A_FRAME;
    use crate::tables::{FailureRow, LegRow};

    #[test]
    fn units_name_a_currency_only_if_there_is_one() {
        let units = ["currency", "currency/TEU/h", "kg"];
        assert_eq!(
            units.map(|unit| spelt_out(unit, "CNY", "TEU")),
            ["CNY", "CNY/TEU/h", "kg"]
        );
        assert_eq!(
            units.map(|unit| spelt_out(unit, "", "TEU")),
            ["", "1/TEU/h", "kg"]
        );
    }

    #[test]
    fn a_users_label_is_not_taken_for_a_placeholder() {
        assert_eq!(spelt_out("TEU·h", "EUR", "t"), "t·h");
        assert_eq!(spelt_out("currency/TEU", "TEU", "currency"), "TEU/currency");
    }

    #[test]
    fn columns_that_an_earlier_release_lacked_are_filled_in() {
        let plain = LegRow {
            teu: [5.0; 4],
            arrive_h: [1.0, 2.0, 2.0, 4.0],
            ..LegRow::default()
        };
        let waiting = LegRow {
            wait_h: Some(3.0),
            transfer_h: Some([0.0, 0.0, 1.0, 1.0]),
            ..plain.clone()
        };
        let bytes = encode_rows(std::slice::from_ref(&waiting), &Settings::default()).unwrap();
        let mut frame = decode(bytes).unwrap();
        assert_eq!(frame.columns.len(), 27);
        assert_eq!(LegRow::from_frame(frame.clone()).unwrap(), [waiting]);

        let added = ["_upto", "teu_m", "transfer_h", "wait_h", "lot", "aboard"];
        frame
            .columns
            .retain(|column| !added.iter().any(|part| column.name.contains(part)));
        assert_eq!(frame.columns.len(), 15);
        assert_eq!(LegRow::from_frame(frame).unwrap(), [plain]);
    }

    #[test]
    fn empty_and_long_tables_come_back_as_written() {
        for length in [0, ROWS_A_FRAME as i64 + 7] {
            let row = |run| FailureRow {
                run: Some(run),
                order_id: (run % 2 == 0).then(|| "郑州".into()),
                ..FailureRow::default()
            };
            let rows: Vec<_> = (0..length).map(row).collect();
            let bytes = encode_rows(&rows, &Settings::default()).unwrap();
            assert!(FailureRow::from_frame(decode(bytes).unwrap()).unwrap() == rows);
        }
    }
}
