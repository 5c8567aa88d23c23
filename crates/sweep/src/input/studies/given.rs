//! The files of `studies.given`: a user's own plans, with a row for each leg.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use freight_core::{Case, Level, Ride, RunId, Trip};
use report::format::{counted, sha256};
use rustc_hash::FxHashMap;

use crate::input::experiment::questions::Given;
use crate::input::network::Sources;
use crate::input::problems::{listed, quoted, same_name};
use crate::input::table::{Columns, Origin, Record, Table};
use crate::input::{CaseInput, Network, Problems};

/// The further columns of a results folder's `legs`, which follow from the others.
const DERIVED: [&str; 8] = [
    "teu",
    "depart_h",
    "arrive_h",
    "transfer_h",
    "wait_h",
    "aboard",
    "depart_at",
    "arrive_at",
];
/// The name of the plan in a file that has no column `plan`.
const ONLY_PLAN: &str = "1";

pub struct GivenFile {
    pub name: String,
    pub plans: Vec<GivenPlan>,
    /// A hash of its plans, however they were saved.
    pub hash: String,
}

#[derive(serde::Serialize)]
pub struct GivenPlan {
    pub name: String,
    /// By order. Each is a route, though perhaps not one that holds.
    pub routes: Vec<Vec<RunId>>,
}

/// One row.
struct Leg {
    /// Its row in the orders table.
    order: usize,
    /// `None` stands for all its lots.
    lot: Option<u32>,
    number: Option<u32>,
    service: usize,
    run: Option<u32>,
    origin: Origin,
}

/// What is wrong is reported and left out. Where a row names no run, the order takes the first that
/// it catches at `level`.
pub fn read(
    study: &Given,
    input: &CaseInput,
    level: Level,
    sources: &mut Sources,
) -> Vec<GivenFile> {
    const KEY: &str = "studies.given.plans";
    if study.plans.is_empty() {
        sources.problems.error(
            sources.document.place(KEY),
            "name at least one file, as NAME: FILE",
        );
    }
    // A case that cannot be built has an error of its own.
    let Ok(case) = input.case() else {
        return Vec::new();
    };
    let columns = Columns::default().need(&["order_id"]).allow(&[
        "plan",
        "leg",
        "lot",
        "service_id",
        "from",
        "to",
        "mode",
        "run",
    ]);
    let unread =
        DERIVED.map(|name| ["", "_min", "_upto", "_max"].map(|ending| format!("{name}{ending}")));
    let columns = sources.with_own_headers(
        "plans",
        columns,
        &sources.experiment.columns.plans,
        &unread.concat(),
    );
    let reader = PlanReader::new(&input.network, &case, level);
    let mut files = Vec::new();
    for (name, file) in &study.plans {
        let file = file.as_str().unwrap_or_default();
        if let Some(table) = sources.read("plans", &format!("{KEY}.{name}"), file, &columns) {
            let plans = reader.plans(&table, sources.problems);
            let hash = sha256(serde_json::to_vec(&plans).expect("plans are plain data"));
            files.push(GivenFile {
                name: name.clone(),
                plans,
                hash,
            });
        }
    }
    files
}

/// Names of one kind, each with its position in the network.
struct Names<'a> {
    noun: &'static str,
    positions: FxHashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    fn new(noun: &'static str, names: impl Iterator<Item = &'a String>) -> Self {
        let positions = names.map(String::as_str).zip(0..).collect();
        Self { noun, positions }
    }

    /// The position of the name in a cell, which may differ in case or width.
    fn find(&self, record: &mut Record, column: &str) -> Option<usize> {
        let name = record.needed(column, Record::name)?;
        if let Some(&position) = self.positions.get(name.as_str()) {
            return Some(position);
        }
        let known = || self.positions.keys().copied();
        let same = record
            .problems
            .shows_more_errors()
            .then(|| same_name(&name, known()))
            .flatten();
        if same.is_none() {
            let hint = record.problems.hint(&name, known());
            record.error(
                column,
                format!("unknown {} {}{hint}", self.noun, quoted(&name)),
            );
        }
        Some(self.positions[same?])
    }
}

struct PlanReader<'a> {
    network: &'a Network,
    case: &'a Case,
    level: Level,
    orders: Names<'a>,
    services: Names<'a>,
    nodes: Names<'a>,
    /// The services between each two nodes.
    between: HashMap<[usize; 2], Vec<usize>>,
    /// For each row of the orders table, the positions of its lots in the case.
    lots: Vec<Range<usize>>,
}

impl<'a> PlanReader<'a> {
    fn new(network: &'a Network, case: &'a Case, level: Level) -> Self {
        let mut between: HashMap<_, Vec<_>> = HashMap::new();
        for (index, service) in case.services().iter().enumerate() {
            between
                .entry([service.from, service.to])
                .or_default()
                .push(index);
        }
        let mut lots = vec![0..0; network.orders.len()];
        for position in 0..case.orders().len() {
            let lot = case.lot(position);
            lots[lot.order] = position - lot.number as usize..position + 1;
        }
        Self {
            lots,
            network,
            case,
            level,
            orders: Names::new("order", network.orders.iter().map(|row| &row.order_id)),
            services: Names::new(
                "service",
                network.services.iter().map(|row| &row.service_id),
            ),
            nodes: Names::new("node", network.nodes.iter()),
            between,
        }
    }

    /// In the order in which the file first names them.
    fn plans(&self, table: &Arc<Table>, problems: &mut Problems) -> Vec<GivenPlan> {
        if !(table.has("service_id") || table.has("from") && table.has("to")) {
            let cause = "a plan names each leg's service by the column `service_id`, or by `from`, `to` and `mode`";
            problems.error(&table.header_place, cause);
            return Vec::new();
        }
        let (mut positions, mut plans) = (HashMap::new(), Vec::<(String, Vec<Leg>)>::new());
        let errors_before = problems.errors();
        table.map(problems, |record| {
            let name = match record.has_column("plan") {
                true => record.needed("plan", Record::name),
                false => Some(ONLY_PLAN.into()),
            };
            let (name, leg) = name.zip(self.leg(record))?;
            let position = *positions.entry(name).or_insert_with_key(|name| {
                plans.push((name.clone(), Vec::new()));
                plans.len() - 1
            });
            plans[position].1.push(leg);
            Some(())
        });
        // A row that could not be read would leave a gap in its route, and so a second error.
        if problems.errors() > errors_before {
            return Vec::new();
        }
        let plans = plans
            .into_iter()
            .filter_map(|(name, legs)| self.plan(name, legs, table, problems));
        plans.collect()
    }

    fn leg(&self, record: &mut Record) -> Option<Leg> {
        let (order, service) = (self.orders.find(record, "order_id"), self.service(record));
        let (lot, lots) = (record.count("lot"), self.lots[order?].len());
        if let Some(lot) = lot.filter(|&lot| lot as usize >= lots) {
            record.error(
                "lot",
                format!(
                    "there is no lot {lot}, since the order has {}, numbered from 0",
                    counted(lots, "lot")
                ),
            );
        }
        Some(Leg {
            number: record.count("leg"),
            run: record.count("run"),
            order: order?,
            lot,
            service: service?,
            origin: record.origin.clone(),
        })
    }

    /// The one service that fits all that the row says of it.
    fn service(&self, record: &mut Record) -> Option<usize> {
        let mode = record.name("mode");
        let has_mode = |&service: &usize| {
            let own = self.network.services[service].mode.as_str();
            mode.as_deref()
                .is_none_or(|mode| mode == own || same_name(mode, [own]).is_some())
        };
        if record.has("service_id") || !record.has_column("from") {
            let service = self.services.find(record, "service_id")?;
            let (own, row) = (
                &self.case.services()[service],
                &self.network.services[service],
            );
            let mut agrees = has_mode(&service);
            for (column, node) in [("from", own.from), ("to", own.to)] {
                agrees &= !record.has(column) || self.nodes.find(record, column)? == node;
            }
            if !agrees {
                let [id, from, to, mode] =
                    [&row.service_id, &row.from_node, &row.to_node, &row.mode]
                        .map(|name| quoted(name));
                record.error(
                    "service_id",
                    format!(
                        "{id} runs from {from} to {to} by {mode}, which is not what the row says"
                    ),
                );
            }
            return Some(service);
        }
        let [from, to] = ["from", "to"].map(|column| self.nodes.find(record, column));
        let ends = [from?, to?];
        let fitting: Vec<usize> = self
            .between
            .get(&ends)
            .into_iter()
            .flatten()
            .copied()
            .filter(has_mode)
            .collect();
        if let [only] = fitting[..] {
            return Some(only);
        }
        let [from, to] = ends.map(|node| quoted(&self.network.nodes[node]));
        let by = mode
            .as_ref()
            .map_or(String::new(), |mode| format!(" by {}", quoted(mode)));
        let cause = match listed(fitting.iter().map(|&service| self.service_name(service))) {
            ids if ids.is_empty() => format!("no service runs from {from} to {to}{by}"),
            ids => format!(
                "{ids} all run from {from} to {to}{by}; name one in the column `service_id`"
            ),
        };
        record.error("from", cause);
        None
    }

    fn plan(
        &self,
        name: String,
        mut legs: Vec<Leg>,
        table: &Table,
        problems: &mut Problems,
    ) -> Option<GivenPlan> {
        let first_row = legs[0].origin.row_place();
        legs.sort_by_key(|leg| (leg.order, leg.lot));
        let mut routes = vec![Vec::new(); self.case.orders().len()];
        let mut is_sound = true;
        for legs in legs.chunk_by_mut(|a, b| (a.order, a.lot) == (b.order, b.lot)) {
            if legs.iter().all(|leg| leg.number.is_some()) {
                legs.sort_by_key(|leg| leg.number);
            }
            let all = self.lots[legs[0].order].clone();
            let lots = legs[0].lot.map_or(all.clone(), |lot| {
                all.start + lot as usize..all.start + lot as usize + 1
            });
            let routed = lots.into_iter().try_for_each(|lot| {
                if !routes[lot].is_empty() {
                    return Err((&legs[0], "has rows both with and without a `lot`".into()));
                }
                self.route(lot, legs).map(|route| routes[lot] = route)
            });
            if let Err((leg, cause)) = routed {
                let order = quoted(&self.network.orders[leg.order].order_id);
                problems.error(leg.origin.row_place(), format!("order {order} {cause}"));
                is_sound = false;
            }
        }
        let lacking = (0..routes.len()).filter(|&lot| routes[lot].is_empty());
        let lacking = listed(lacking.map(|position| {
            let (lot, name) = (
                self.case.lot(position),
                quoted(&self.network.order_of(self.case, position).order_id),
            );
            if self.lots[lot.order].len() > 1 {
                format!("lot {} of {name}", lot.number)
            } else {
                name
            }
        }));
        if is_sound && !lacking.is_empty() {
            let place = if table.has("plan") {
                &first_row
            } else {
                &table.name
            };
            let plan = if table.has("plan") {
                format!("plan {}, which starts here,", quoted(&name))
            } else {
                "the plan".into()
            };
            problems.error(
                place,
                format!("{plan} must route every order, and has no row for {lacking}"),
            );
        }
        lacking.is_empty().then_some(GivenPlan { name, routes })
    }

    /// The runs of one order's legs, or the leg at which they stop being a route, and why.
    fn route<'l>(&self, order: usize, legs: &'l [Leg]) -> Result<Vec<RunId>, (&'l Leg, String)> {
        let (journey, last) = (self.case.journey(order), &legs[legs.len() - 1]);
        let (mut route, mut trip) = (Vec::with_capacity(legs.len()), journey.start());
        // The ride that the order is on. `trip` is the order as it was before that.
        let mut ride: Option<Ride> = None;
        for leg in legs {
            let is_meant = |&run: &RunId| {
                let run = &self.case.runs()[run as usize];
                run.service == leg.service && leg.run.is_none_or(|number| number == run.number)
            };
            if let Some(ride) = &mut ride
                && let Some(onward) = self.case.onward(ride.last).filter(is_meant)
            {
                ride.last = onward;
                route.push(onward);
                continue;
            }
            // Whatever keeps it from going on is told below.
            let Some(unloaded) = ride.map_or(Some(trip), |ride| journey.force(&trip, ride)) else {
                break;
            };
            trip = unloaded;
            let run = self.run(order, leg, &trip).map_err(|cause| (leg, cause))?;
            ride = Some(run.into());
            route.push(run);
        }
        match journey.follow(&route, |_, _, _| {}) {
            Ok(_) => Ok(route),
            Err(fault) => Err((
                legs.get(fault.leg).unwrap_or(last),
                self.in_words(fault, order, &route),
            )),
        }
    }

    fn run(&self, order: usize, leg: &Leg, trip: &Trip) -> Result<RunId, String> {
        let (runs, service) = (self.case.runs_of(leg.service), || {
            self.service_name(leg.service)
        });
        if runs.is_empty() {
            return Err(format!(
                "takes {}, which is closed or has no run within `horizon_h`",
                service()
            ));
        }
        let Some(number) = leg.run else {
            // An order that catches none is priced on the last, and reported as missing it.
            let journey = self.case.journey(order);
            let mut ahead = journey.runs_ahead(trip, leg.service);
            return Ok(ahead
                .find(|&run| journey.catches(trip, run, self.level))
                .unwrap_or(runs.end - 1));
        };
        self.case.run_numbered(leg.service, number).ok_or_else(|| {
            let numbers = runs.map(|run| self.case.runs()[run as usize].number.to_string());
            format!(
                "takes run {number} of {}, whose runs within `horizon_h` are numbered {}",
                service(),
                listed(numbers)
            )
        })
    }

    fn in_words(&self, fault: freight_core::NoRoute, order: usize, route: &[RunId]) -> String {
        use freight_core::NoRouteBecause::*;
        let node = |node: usize| quoted(&self.network.nodes[node]);
        let service = self.case.runs()[route[fault.leg.min(route.len() - 1)] as usize].service;
        let (name, own) = (self.service_name(service), &self.case.services()[service]);
        let at = node(fault.node);
        match fault.because {
            StartsElsewhere => format!(
                "is at {at}, but {name} leaves from {}; list each order's legs in turn",
                node(own.from)
            ),
            NodeTwice => format!("would come to {} a second time", node(own.to)),
            RunTwice => format!("would take the same run of {name} twice"),
            Transfer if self.case.node_options(fault.node).closed => {
                format!("changes vehicle at {at}, which is closed")
            }
            Transfer => format!("changes to {name} at {at}, which `transfers` does not allow"),
            TooManyLegs => format!(
                "has more than {}; raise `max_legs`",
                counted(self.case.max_legs(), "leg")
            ),
            EndsElsewhere => format!(
                "ends at {at}, and not at its destination {}",
                node(self.case.orders()[order].destination)
            ),
        }
    }

    fn service_name(&self, service: usize) -> String {
        quoted(&self.network.services[service].service_id)
    }
}
