//! Services from a table of links with a distance for each mode, and from a mode's matrix.

use std::collections::{HashMap, HashSet};

use super::services::{DETAILS, FUZZY_DETAILS, ServiceReader};
use crate::input::experiment::Experiment;
use crate::input::problems::quoted;
use crate::input::table::{Columns, FUZZY_ENDINGS, Matrix, Record, Table};
use crate::input::{Problems, ServiceInput};

/// The columns that a mode may have in a table of links besides its distance, without its name.
fn details() -> Vec<String> {
    let mut names: Vec<String> = DETAILS.into_iter().chain(["id"]).map(Into::into).collect();
    for name in FUZZY_DETAILS {
        names.extend(FUZZY_ENDINGS.map(|ending| format!("{name}{ending}")));
    }
    names
}

pub fn columns(experiment: &Experiment) -> Columns {
    let mut columns = Columns::default().need(&["from", "to"]);
    let details = details();
    for mode in experiment.parameters.modes.keys() {
        columns.optional.push(format!("{mode}_km"));
        let of_mode = details.iter().map(|name| format!("{mode}_{name}"));
        columns.optional.extend(of_mode);
    }
    columns
}

fn usual_id(mode: &str, from: &str, to: &str) -> String {
    format!("{mode}-{from}-{to}")
}

/// The services that links give.
pub struct Links<'a, 'b> {
    reader: &'a mut ServiceReader<'b>,
    services: Vec<ServiceInput>,
    /// Where each id was first used.
    places: HashMap<String, String>,
}

impl<'a, 'b> Links<'a, 'b> {
    /// `others` are the services whose ids are taken.
    pub fn new(reader: &'a mut ServiceReader<'b>, others: &[ServiceInput]) -> Self {
        let places = others
            .iter()
            .map(|row| (row.service_id.clone(), row.file.clone()));
        Self {
            reader,
            services: Vec::new(),
            places: places.collect(),
        }
    }

    pub fn read_table(&mut self, table: &Table, modes: &[&str], problems: &mut Problems) {
        let details = details();
        let (with_distances, without): (Vec<&str>, Vec<&str>) = modes
            .iter()
            .partition(|mode| table.has(&format!("{mode}_km")));
        for mode in without {
            if details
                .iter()
                .any(|name| table.has(&format!("{mode}_{name}")))
            {
                let column = quoted(&format!("{mode}_km"));
                let cause =
                    format!("the column {column} is missing, which says where the mode has a link");
                problems.error(&table.header_place, cause);
            }
        }
        if with_distances.is_empty() {
            let example = format!("{}_km", modes.first().unwrap_or(&"road"));
            let cause = format!(
                "no column is the distance of a mode under `modes`; name your own header as in\ncolumns:\n  links:\n    {}: HEADER",
                serde_json::json!(example)
            );
            return problems.error(&table.header_place, cause);
        }

        let mut has_warned = false;
        table.map(problems, |record| {
            let mut ends = None;
            for &mode in &with_distances {
                if !record.of_mode(mode).says_no_link("distance_km") {
                    // A row with no link at all may join a node to itself.
                    let ends = ends.get_or_insert_with(|| record.ends(["from", "to"]));
                    self.add(&mut record.of_mode(mode), mode, ends.clone());
                    continue;
                }
                let record = record.of_mode(mode);
                let unused = details.iter().find(|name| !record.says_no_link(name));
                if let Some(column) = unused.filter(|_| !has_warned) {
                    let cause = "the mode has no distance here, so no link; this cell and any later such are not read";
                    record.problems.warning(record.place(column), cause);
                    has_warned = true;
                }
            }
        });
    }

    pub fn read_matrix(&mut self, matrix: &Matrix, mode: &str, problems: &mut Problems) {
        let mut has_warned = false;
        matrix.for_each(problems, |record, from, to| {
            if record.says_no_link("distance_km") {
                return;
            }
            if from != to {
                self.add(record, mode, [from.into(), to.into()]);
            } else if matrix.has_short_rows {
                let cause = "this is a distance from a node to itself, and rows are short; have their cells slipped to the left?";
                record.error("distance_km", cause);
            } else if !std::mem::replace(&mut has_warned, true) {
                let cause = "this and any later distance from a node to itself are not read";
                record.problems.warning(record.place("distance_km"), cause);
            }
        });
    }

    fn add(&mut self, record: &mut Record, mode: &str, ends: [String; 2]) {
        let id = record.name("id");
        let id = id.unwrap_or_else(|| usual_id(mode, &ends[0], &ends[1]));
        let place = format!("{}, row {}", record.file(), record.row());
        if let Some(first) = self.places.insert(id.clone(), place) {
            let cause = format!(
                "the service {} is given twice, first in {first}",
                quoted(&id)
            );
            record.error("distance_km", cause);
        }
        let service = self.reader.service(record, id, mode.into(), ends);
        self.services.push(service);
    }

    /// With `both_ways`, each link is followed by its way back, unless that is given too.
    pub fn finish(mut self, both_ways: bool, problems: &mut Problems) -> Vec<ServiceInput> {
        if !both_ways {
            return self.services;
        }
        let ways = self.services.iter();
        let given: HashSet<_> = ways
            .map(|row| (&row.mode, &row.from_node, &row.to_node))
            .collect();
        let mut all = Vec::new();
        for there in &self.services {
            all.push(there.clone());
            if given.contains(&(&there.mode, &there.to_node, &there.from_node)) {
                continue;
            }
            let mut back = there.clone();
            std::mem::swap(&mut back.from_node, &mut back.to_node);
            back.service_id =
                if there.service_id == usual_id(&there.mode, &there.from_node, &there.to_node) {
                    usual_id(&back.mode, &back.from_node, &back.to_node)
                } else {
                    format!("{}-back", there.service_id)
                };
            if let Some(first) = self
                .places
                .insert(back.service_id.clone(), back.file.clone())
            {
                let id = quoted(&back.service_id);
                let cause = format!("`both_ways` makes a service {id}, which is also in {first}");
                problems.error(&back.file, cause);
            }
            all.push(back);
        }
        all
    }
}
