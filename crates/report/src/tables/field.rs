//! How the fields of a row map to columns.

use anyhow::{Context, Result, bail};

use super::Status;
use super::frame::{Data, Frame};

/// A fuzzy value (min, likely, max), stored as the columns `x_min`, `x` and `x_max`.
pub type Triangle = [f64; 3];

/// Columns whose names depend on the experiment. They come last, and every row of a table has the
/// same ones.
pub type Extras = Vec<(String, Option<f64>)>;

/// A type that a row's field may have.
pub(crate) trait Field: Sized {
    fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)>;
    fn load(frame: &mut Frame, name: &str) -> Result<Vec<Self>>;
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
                    None => bail!("column `{name}` is missing"),
                }
            }
        }
    )+};
}
scalar!(String => Text, f64 => Number, i64 => Count, bool => Flag);

macro_rules! never_null {
    ($($kind:ty),+) => {$(
        impl Field for $kind {
            fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)> {
                Field::store(name, values.into_iter().map(Some).collect::<Vec<_>>())
            }

            fn load(frame: &mut Frame, name: &str) -> Result<Vec<Self>> {
                let values = frame.take::<Option<Self>>(name)?.into_iter().collect::<Option<_>>();
                values.with_context(|| format!("column `{name}` has a null"))
            }
        }
    )+};
}
never_null!(String, f64, i64, bool, Triangle);

impl Field for Status {
    fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)> {
        String::store(name, values.iter().map(Status::to_string).collect())
    }

    fn load(frame: &mut Frame, name: &str) -> Result<Vec<Self>> {
        frame
            .take::<String>(name)?
            .into_iter()
            .map(|text| Ok(serde_json::from_value(text.into())?))
            .collect()
    }
}

const POINTS: [&str; 3] = ["_min", "", "_max"];

impl Field for Option<Triangle> {
    fn store(name: &str, values: Vec<Self>) -> Vec<(String, Data)> {
        let point = |index: usize| {
            values
                .iter()
                .map(|value| value.map(|points| points[index]))
                .collect()
        };
        (0..3)
            .map(|index| {
                (
                    format!("{name}{}", POINTS[index]),
                    Data::Number(point(index)),
                )
            })
            .collect()
    }

    fn load(frame: &mut Frame, name: &str) -> Result<Vec<Self>> {
        let [min, likely, max] =
            POINTS.map(|suffix| frame.take::<Option<f64>>(&format!("{name}{suffix}")));
        Ok(min?
            .into_iter()
            .zip(likely?)
            .zip(max?)
            .map(|((min, likely), max)| Some([min?, likely?, max?]))
            .collect())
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
