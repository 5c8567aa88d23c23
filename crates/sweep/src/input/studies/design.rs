//! `grid.design`: a table of samples made elsewhere.

use std::sync::Arc;

use super::Resolver;
use crate::input::changes::Key;
use crate::input::document::{TABLE_PREFIXES, check_key};
use crate::input::table::{Columns, FUZZY_ENDINGS, Reader, Record, Table, without_fuzzy_ending};
use crate::input::value::rules::{LEVEL_KEY, level};
use crate::input::{FuzzyValue, Problems, Variants, quoted};

/// The headers of the row numbers that pandas adds, when it gives them one.
const INDEX: [&str; 2] = ["Unnamed: 0", "index"];
/// Labels that the EMA Workbench and our own results add to a table of samples; they may be
/// numbers.
const LABELS: [&str; 4] = ["variant", "scenario", "policy", "model"];

impl Resolver<'_> {
    pub(super) fn design(&mut self, file: &str, reader: &mut Reader) -> Option<Variants> {
        let parameters = self.case.parameters.keys();
        let fuzzy = parameters
            .iter()
            .filter(|(_, path)| check_key(path, FuzzyValue::Triangle([1.0; 3])).is_ok());
        let names: Vec<&str> = parameters.keys().map(String::as_str).collect();
        let fuzzy: Vec<&str> = fuzzy.map(|(key, _)| key.as_str()).collect();
        let columns = Columns::default()
            .allow(&names)
            .fuzzy(&fuzzy)
            .allow(&[LEVEL_KEY])
            .allow_starting_with(TABLE_PREFIXES);
        let table = reader.read(
            "studies.grid.design",
            file,
            &columns,
            self.document,
            self.problems,
        )?;
        check_ignored_columns(&table, &columns, self.problems);

        let mut values = Vec::new();
        for key in self.keys_of_design(&table)? {
            values.push(values_of(&key, &table, self.problems).map(|values| (key.name, values)));
        }
        let own_level = |record: &mut Record| {
            level(record.needed(LEVEL_KEY, Record::number)?)
                .map_err(|cause| record.error(LEVEL_KEY, cause))
                .ok()
        };
        let levels = table.has(LEVEL_KEY).then(|| {
            table
                .map(self.problems, own_level)
                .into_iter()
                .map(|level| level.map_or(1.0, |level| level.get()))
                .collect()
        });
        let variants = Variants::new(values.into_iter().collect::<Option<_>>()?, false, levels);
        if variants.count() == 0 {
            self.problems.error(
                &table.name,
                "the design needs a header of dotted keys and at least one row",
            );
        }
        Some(variants)
    }

    /// The keys that its columns name, from left to right.
    fn keys_of_design(&mut self, table: &Table) -> Option<Vec<Key>> {
        let mut names: Vec<&str> = Vec::new();
        for (column, _) in table.columns() {
            let name = without_fuzzy_ending(column);
            names.extend((name != LEVEL_KEY && !names.contains(&name)).then_some(name));
        }
        names.sort_by_key(|name| table.position(name));
        let mut keys = Vec::new();
        for name in &names {
            match self.find_key(name, &keys)? {
                Ok(key) if !key.is_text() => keys.push(key),
                found => {
                    let cause = found.err().unwrap_or("only numbers can be varied".into());
                    self.problems.error(
                        &table.header_place,
                        format!("the column {}: {cause}", quoted(name)),
                    );
                }
            }
        }
        (keys.len() == names.len()).then_some(keys)
    }
}

/// A key's value in each row.
fn values_of(key: &Key, table: &Arc<Table>, problems: &mut Problems) -> Option<Vec<FuzzyValue>> {
    let name = key.name.as_str();
    let has_point = |ending: &str| table.has(&format!("{name}{ending}"));
    let has_ends = FUZZY_ENDINGS.into_iter().any(has_point);
    let values = table.map(problems, |record| {
        let value = if key.is_flag() {
            Ok(FuzzyValue::Crisp(record.flag(name).into()))
        } else if let Some(share) = record.share(name).filter(|_| !has_ends) {
            share.and_then(|share| key.share(share))
        } else {
            let points = record.needed(name, Record::fuzzy)?;
            Ok(if has_ends || points[0] < points[3] {
                FuzzyValue::Trapezoid(points).in_full(has_point("_upto") || points[1] < points[2])
            } else {
                FuzzyValue::Crisp(points[1])
            })
        };
        let checked = value.and_then(|value| key.check(value).map(|()| value));
        checked.map_err(|cause| record.error(name, cause)).ok()
    });
    let values: Vec<FuzzyValue> = values.into_iter().collect::<Option<_>>()?;
    warn_if_meant_as_shares(key, &values, table, problems);
    Some(values)
}

/// A spreadsheet stores 80% as the number 0.8, which is read as that.
fn warn_if_meant_as_shares(
    key: &Key,
    values: &[FuzzyValue],
    table: &Table,
    problems: &mut Problems,
) {
    const LARGEST_USUAL_SHARE: f64 = 2.0;
    let looks_like_a_share =
        |value: &FuzzyValue| matches!(value, FuzzyValue::Crisp(0.0..=LARGEST_USUAL_SHARE));
    if let Some([own, ..]) = key.own
        && own > 2.0 * LARGEST_USUAL_SHARE
        && table.is_sheet()
        && values.iter().all(looks_like_a_share)
    {
        let cause = format!(
            "the column {} is read as plain numbers, far below the key's own value; if they are meant as shares, store them as text such as '80%",
            quoted(&key.name)
        );
        problems.warning(&table.header_place, cause);
    }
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
