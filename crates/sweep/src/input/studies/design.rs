//! `grid.design`: a table of samples made elsewhere.

use crate::input::document::{Document, check_key};
use crate::input::table::{Columns, FUZZY_ENDINGS, Reader, Record, Table};
use crate::input::value::rules::{LEVEL_KEY, level};
use crate::input::{FuzzyValue, Parameters, Problems, Variants};

/// The headers of the row numbers that pandas adds, when it gives them one.
const INDEX: [&str; 2] = ["Unnamed: 0", "index"];
/// Labels that the EMA Workbench and our own results add to a table of samples; they may be
/// numbers.
const LABELS: [&str; 4] = ["variant", "scenario", "policy", "model"];

pub fn read(
    file: &str,
    parameters: &Parameters,
    document: &Document,
    reader: &mut Reader,
    problems: &mut Problems,
) -> Option<Variants> {
    let keys = parameters.keys();
    let fuzzy = keys
        .iter()
        .filter(|(_, path)| check_key(path, FuzzyValue::Triangle([1.0; 3])).is_ok());
    let names: Vec<&str> = keys.keys().map(String::as_str).collect();
    let fuzzy: Vec<&str> = fuzzy.map(|(key, _)| key.as_str()).collect();
    let columns = Columns::default()
        .allow(&names)
        .fuzzy(&fuzzy)
        .allow(&[LEVEL_KEY]);
    let table = reader.read("studies.grid.design", file, &columns, document, problems)?;
    check_ignored_columns(&table, &columns, problems);

    let has_point = |key: &str, ending: &str| table.has(&format!("{key}{ending}"));
    let has_ends = |key: &str| FUZZY_ENDINGS.iter().any(|ending| has_point(key, ending));
    let mut present: Vec<_> = keys
        .iter()
        .filter(|(key, _)| table.has(key) || has_ends(key))
        .collect();
    present.sort_by_key(|(key, _)| table.position(key));
    let values = present.into_iter().map(|(key, path)| {
        let values = table.map(problems, |record| {
            let points = record.needed(key, Record::fuzzy)?;
            let value = if has_ends(key) || points[0] < points[3] {
                let has_flat_peak = has_point(key, "_upto") || points[1] < points[2];
                FuzzyValue::Trapezoid(points).in_full(has_flat_peak)
            } else {
                FuzzyValue::Crisp(points[1])
            };
            check_key(path, value)
                .map(|()| value)
                .map_err(|cause| record.error(key, cause))
                .ok()
        });
        Some((key.clone(), values.into_iter().collect::<Option<_>>()?))
    });
    let values: Vec<_> = values.collect();
    let own_level = |record: &mut Record| {
        level(record.needed(LEVEL_KEY, Record::number)?)
            .map_err(|cause| record.error(LEVEL_KEY, cause))
            .ok()
    };
    let levels = table.has(LEVEL_KEY).then(|| {
        table
            .map(problems, own_level)
            .into_iter()
            .map(|level| level.map_or(1.0, |level| level.get()))
            .collect()
    });
    let variants = Variants::new(values.into_iter().collect::<Option<_>>()?, false, levels);
    if variants.count() == 0 {
        problems.error(
            &table.name,
            "the design needs a header of dotted keys and at least one row",
        );
    }
    Some(variants)
}

/// A column of numbers was meant to change something, so it is an error. One of text is a remark,
/// and is named.
fn check_ignored_columns(table: &Table, columns: &Columns, problems: &mut Problems) {
    let mut remarks = Vec::new();
    for (ignored_before, column) in table.ignored.iter().enumerate() {
        let header = column.header.as_str();
        let is_unnamed_index = header.is_empty() && column.position == ignored_before;
        if column.holds_numbers && (is_unnamed_index || INDEX.contains(&header)) {
            continue;
        }
        if !column.holds_numbers || LABELS.contains(&header) {
            remarks.push(column);
            continue;
        }
        let meant = problems
            .shows_more_errors()
            .then(|| table.meant_by(column, columns))
            .flatten();
        let hint = meant
            .map(|key| format!("; did you mean `{key}`?"))
            .unwrap_or_default();
        let cause = format!(
            "the column {} is not a numeric key of the case{hint}",
            column.label()
        );
        problems.error(&table.header_place, cause);
    }
    table.warn_of_ignored(&remarks, columns, problems);
}
