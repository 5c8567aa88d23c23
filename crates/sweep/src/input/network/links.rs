//! Services from a table of links with a distance for each mode, and from a mode's matrix.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use freight_core::Case;
use report::format::grouped;

use super::services::{DETAILS, FUZZY_DETAILS, ServiceReader};
use crate::input::experiment::Experiment;
use crate::input::problems::quoted;
use crate::input::table::{Columns, FUZZY_ENDINGS, Matrix, Origin, Record, Table};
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

/// Each service has a run at least, so the limit on runs is one on services too. It is checked by
/// counting, before they are made.
pub fn has_room(services: usize, place: &str, problems: &mut Problems) -> bool {
    let [count, most] = [services, Case::MOST_RUNS].map(|count| grouped(count as f64, 0));
    if services > Case::MOST_RUNS {
        let cause = format!(
            "this makes {count} services, over the limit of {most}; keep the nodes where orders start, end or change mode, \
             and leave empty the links that no route needs, such as those between far-apart customers"
        );
        problems.error(place, cause);
    }
    services <= Case::MOST_RUNS
}

/// The services that links give.
pub struct Links<'a, 'b> {
    reader: &'a mut ServiceReader<'b>,
    /// Those of the services table.
    others: &'a [ServiceInput],
    services: Vec<ServiceInput>,
    /// Where each id was first used.
    places: HashMap<String, Origin>,
    /// For an id that was made from a link's mode and ends, the services that would all have it.
    parallel: HashMap<String, Vec<usize>>,
}

impl<'a, 'b> Links<'a, 'b> {
    pub fn new(reader: &'a mut ServiceReader<'b>, others: &'a [ServiceInput]) -> Self {
        let places = others
            .iter()
            .map(|row| (row.service_id.clone(), row.origin.clone()));
        Self {
            reader,
            others,
            services: Vec::new(),
            places: places.collect(),
            parallel: HashMap::new(),
        }
    }

    fn has_room_for(&self, more: usize, place: &str, problems: &mut Problems) -> bool {
        has_room(
            self.others.len() + self.services.len() + more,
            place,
            problems,
        )
    }

    pub fn read_table(&mut self, table: &Arc<Table>, modes: &[&str], problems: &mut Problems) {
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

        let links_in = |record: &mut Record| {
            let is_link = |mode: &&&str| !record.of_mode(mode).says_no_link("distance_km");
            with_distances.iter().filter(is_link).count()
        };
        let count = table.map(problems, links_in).into_iter().sum();
        if !self.has_room_for(count, &table.name, problems) {
            return;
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
                let mut record = record.of_mode(mode);
                let unused = details.iter().find(|name| *name != "closed" && !record.says_no_link(name));
                if let Some(column) = unused.filter(|_| !has_warned) {
                    let cause = "the mode has no distance here, so no link; this cell and any later such are not read";
                    record.warning(column, cause);
                    has_warned = true;
                }
            }
        });
    }

    pub fn read_matrix(&mut self, matrix: &Matrix, mode: &str, problems: &mut Problems) {
        let mut count = 0;
        matrix.for_each_link(problems, |_, from, to| count += usize::from(from != to));
        if !self.has_room_for(count, &matrix.table.name, problems) {
            return;
        }
        let mut has_warned = false;
        matrix.for_each_link(problems, |record, from, to| {
            if from != to {
                self.add(record, mode, [from.into(), to.into()]);
            } else if matrix.has_short_rows {
                let cause = "this is a distance from a node to itself, and rows are short; have their cells slipped to the left?";
                record.error("distance_km", cause);
            } else if !std::mem::replace(&mut has_warned, true) {
                let cause = "this and any later distance from a node to itself are not read";
                record.warning("distance_km", cause);
            }
        });
    }

    fn add(&mut self, record: &mut Record, mode: &str, ends: [String; 2]) {
        let own_id = record.name("id");
        let has_own_id = own_id.is_some();
        let id = own_id.unwrap_or_else(|| usual_id(mode, &ends[0], &ends[1]));
        let mut service = self.reader.service(record, id, mode.into(), ends);
        if !has_own_id && service.departure_h.is_some() {
            self.number_if_parallel(&mut service);
        }
        if let Some(first) = self
            .places
            .insert(service.service_id.clone(), service.origin.clone())
        {
            let mut cause = format!(
                "the service {} is given twice, first in {}",
                quoted(&service.service_id),
                first.row_place()
            );
            if !has_own_id && !record.is_matrix_entry() {
                cause += &format!(
                    "; to have both, name them in a column {}",
                    quoted(&format!("{mode}_id"))
                );
            }
            record.error("distance_km", cause);
        }
        self.services.push(service);
    }

    /// A further train on a link, at another time, is `MODE-FROM-TO-2` and so on. One at the same
    /// time as the last is more likely a row typed twice, and keeps the id that is taken.
    fn number_if_parallel(&mut self, service: &mut ServiceInput) {
        let earlier = self.parallel.entry(service.service_id.clone()).or_default();
        let timing = |row: &ServiceInput| (row.departure_h, row.days);
        if earlier
            .last()
            .is_some_and(|&last| timing(&self.services[last]) != timing(service))
        {
            service.service_id += &format!("-{}", earlier.len() + 1);
        }
        earlier.push(self.services.len());
    }

    /// With `both_ways`, each link is followed by its way back, unless that is given too. In
    /// `services` it counts as given only if both or neither have a timetable: a shuttle there does
    /// not stand for the trucks of a link.
    pub fn finish(mut self, both_ways: bool, problems: &mut Problems) -> Vec<ServiceInput> {
        if !both_ways {
            return self.services;
        }
        let mut given = HashSet::new();
        for row in &self.services {
            given.extend(
                [true, false].map(|is_timed| (&row.mode, &row.from_node, &row.to_node, is_timed)),
            );
        }
        for row in self.others {
            given.insert((
                &row.mode,
                &row.from_node,
                &row.to_node,
                row.departure_h.is_some(),
            ));
        }
        let lacks_way_back = |row: &ServiceInput| {
            !given.contains(&(
                &row.mode,
                &row.to_node,
                &row.from_node,
                row.departure_h.is_some(),
            ))
        };
        let ways_back = self
            .services
            .iter()
            .filter(|row| lacks_way_back(row))
            .count();
        if let Some(last) = self.services.last()
            && !self.has_room_for(
                ways_back,
                &format!("{}, with `both_ways`", last.origin.file()),
                problems,
            )
        {
            return self.services;
        }

        let mut all = Vec::new();
        for there in &self.services {
            all.push(there.clone());
            if !lacks_way_back(there) {
                continue;
            }
            let back = way_back(there);
            if let Some(first) = self
                .places
                .insert(back.service_id.clone(), back.origin.clone())
            {
                let (id, first) = (quoted(&back.service_id), first.row_place());
                let cause = format!("`both_ways` makes a service {id}, which is also in {first}");
                problems.error(back.origin.row_place(), cause);
            }
            all.push(back);
        }
        all
    }
}

fn way_back(there: &ServiceInput) -> ServiceInput {
    let (mode, from, to) = (&there.mode, &there.from_node, &there.to_node);
    let service_id = if there.service_id == usual_id(mode, from, to) {
        usual_id(mode, to, from)
    } else {
        format!("{}-back", there.service_id)
    };
    ServiceInput {
        service_id,
        is_way_back: true,
        from_node: to.clone(),
        to_node: from.clone(),
        ..there.clone()
    }
}
