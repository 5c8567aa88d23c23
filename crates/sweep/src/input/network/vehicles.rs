//! Services that one train or barge runs in turn.

use std::collections::{BTreeMap, HashSet};

use freight_core::{Case, Vehicle};

use super::case::{moving_emission, travel_h};
use super::{Network, ServiceInput};
use crate::input::problems::{listed, quoted};
use crate::input::{Parameters, Problems};

impl Network {
    /// The positions of each vehicle's services, by its name.
    fn vehicles(&self) -> BTreeMap<&str, Vec<usize>> {
        let mut vehicles: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (index, row) in self.services.iter().enumerate() {
            if let Some(name) = &row.vehicle {
                vehicles.entry(name).or_default().push(index);
            }
        }
        vehicles
    }

    /// A vehicle keeps to a timetable and to one mode.
    pub(super) fn check_vehicles(&self, problems: &mut Problems) {
        for (name, services) in self.vehicles() {
            let first = &self.services[services[0]];
            for row in services.into_iter().map(|service| &self.services[service]) {
                let cause = if row.departure_h.is_none() {
                    format!(
                        "{} has no `departure_h`, and only a service with a timetable can belong to a vehicle; leave this cell empty",
                        quoted(&row.service_id)
                    )
                } else if row.mode != first.mode {
                    let [name, id, mode, other, other_mode] = [
                        name,
                        &row.service_id,
                        &row.mode,
                        &first.service_id,
                        &first.mode,
                    ]
                    .map(quoted);
                    format!(
                        "{name} runs {id} by {mode} and {other} by {other_mode}, but a vehicle has one mode"
                    )
                } else {
                    continue;
                };
                problems.error(row.origin.place("vehicle"), cause);
            }
        }
    }

    /// A vehicle on which nothing could stay aboard has a slip in its name, its nodes or its times.
    /// Closed services count too, so that closing one is no input error.
    pub fn check_that_vehicles_join(&self, parameters: &Parameters, problems: &mut Problems) {
        let vehicles = self.vehicles();
        let all_open = || self.with_vehicles(self.case_without_options(parameters)?, parameters);
        let Some(Ok(case)) = (!vehicles.is_empty()).then(all_open) else {
            return;
        };
        let runs = 0..case.runs().len() as u32;
        let joined: HashSet<usize> = runs
            .filter(|&run| case.onward(run).is_some())
            .map(|run| case.runs()[run as usize].service)
            .collect();
        let mut alone: Vec<&ServiceInput> = Vec::new();
        for (name, services) in vehicles {
            let first = &self.services[services[0]];
            if services.len() == 1 {
                alone.push(first);
            } else if !services.iter().any(|service| joined.contains(service)) {
                let ids = listed(
                    services
                        .iter()
                        .map(|&service| quoted(&self.services[service].service_id)),
                );
                let cause = format!(
                    "the services of {} never join: within `horizon_h`, none of {ids} leaves a node next after another has arrived there; check their nodes and times",
                    quoted(name)
                );
                problems.error(first.origin.place("vehicle"), cause);
            }
        }
        if let Some(first) = alone.first() {
            let names = listed(
                alone
                    .iter()
                    .flat_map(|row| &row.vehicle)
                    .map(|name| quoted(name)),
            );
            let cause = format!(
                "a vehicle with one service has no stop at which to stay aboard, so this changes nothing for {names}"
            );
            problems.warning(first.origin.place("vehicle"), cause);
        }
    }

    pub(super) fn with_vehicles(
        &self,
        case: Case,
        parameters: &Parameters,
    ) -> Result<Case, String> {
        let vehicles = self.vehicles();
        if vehicles.is_empty() {
            return Ok(case);
        }
        let mut of_services = vec![None; self.services.len()];
        for (number, services) in vehicles.into_values().enumerate() {
            for service in services {
                let row = &self.services[service];
                let (mode, mut vehicle) = (&parameters.modes[&row.mode], Vehicle::default());
                vehicle.number = number;
                vehicle.timetabled_h = travel_h(row, mode)?.likely();
                vehicle.moving_emission_kg_per_teu = moving_emission(row, mode)?;
                of_services[service] = Some(vehicle);
            }
        }
        Ok(case.with_vehicles(of_services))
    }
}
