//! Reading any Parquet file cell by cell, as input. It is here because this crate holds polars.

use std::io::Cursor;

use anyhow::{Result, ensure};
use polars::prelude::{AnyValue, ArrowDataType, ParquetReader, SerReader};

/// A cell.
pub enum Value<'a> {
    /// A null or NaN.
    Null,
    /// A float.
    Number(f64),
    /// Text, a flag, or a whole number, which may be a name and then needs all its digits.
    Text(&'a str),
    /// Any other type.
    Unreadable,
}

/// A file of which only the size is known yet.
pub struct ForeignTable {
    /// The names of its columns.
    pub columns: Vec<String>,
    /// How many rows it has.
    pub rows: usize,
    /// The columns whose types polars, as it is built here, can hold.
    readable: Vec<String>,
    reader: ParquetReader<Cursor<Vec<u8>>>,
}

impl ForeignTable {
    /// Reads the file's footer.
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        let mut reader = ParquetReader::new(Cursor::new(bytes));
        let schema = reader.schema()?;
        let readable = schema
            .iter_values()
            .filter(|field| is_readable(&field.dtype));
        Ok(Self {
            columns: schema.iter_names().map(ToString::to_string).collect(),
            readable: readable.map(|field| field.name.to_string()).collect(),
            rows: reader.num_rows()?,
            reader,
        })
    }

    /// Leaves some columns unread.
    pub fn skip(&mut self, is_unwanted: impl Fn(&str) -> bool) {
        self.columns.retain(|name| !is_unwanted(name));
        self.readable.retain(|name| !is_unwanted(name));
    }

    /// Shows `take` each cell and its row, column by column, for as long as it answers true.
    pub fn visit(self, mut take: impl FnMut(usize, Value) -> bool) -> Result<()> {
        let table = self.reader.with_columns(Some(self.readable)).finish()?;
        ensure!(
            table.height() == self.rows,
            "its footer gives another number of rows"
        );
        for name in &self.columns {
            let column = table.column(name).ok();
            for row in 0..self.rows {
                let stored = column.map_or(Ok(AnyValue::Binary(&[])), |column| column.get(row))?;
                let printed;
                let value = match &stored {
                    AnyValue::Null => Value::Null,
                    _ if stored.is_nan() => Value::Null,
                    AnyValue::Float64(number) => Value::Number(*number),
                    // A float32 that prints as 10.1 is meant as 10.1.
                    AnyValue::Float32(number) => Value::Number(number.to_string().parse()?),
                    _ if stored.is_integer() || stored.is_boolean() => {
                        printed = stored.to_string();
                        Value::Text(&printed)
                    }
                    _ => stored.get_str().map_or(Value::Unreadable, Value::Text),
                };
                if !take(row, value) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

fn is_readable(kind: &ArrowDataType) -> bool {
    use ArrowDataType::*;
    matches!(
        kind,
        Null | Boolean
            | Int32
            | Int64
            | UInt32
            | UInt64
            | Float32
            | Float64
            | Utf8
            | LargeUtf8
            | Utf8View
            | Dictionary(..)
    )
}
