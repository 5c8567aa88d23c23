//! The `bottlenecks` study: the best plan with each service closed, each node closed, and more
//! capacity on each service.
//!
//! Most of these need no solve of their own. Closing what the baseline's plan does not use leaves
//! that plan best. And if more capacity on many services at once gains nothing, it gains nothing on
//! any one of them, so they are tried in groups first.

use std::collections::{BTreeSet, HashMap};

use freight_core::{Breach, Failure, Plan};
use report::tables::BottleneckRow;

use super::baseline::Baseline;
use super::comparison::Comparison;
use crate::input::experiment::questions::Bottlenecks;
use crate::input::{Change, FuzzyValue, Inputs};
use crate::run::{PreparedCase, Session};
use crate::solve::tolerances::is_at_most;
use crate::solve::{Answer, Claim, Status};

const STUDY: &str = "bottlenecks";
/// With more routes than this, generating the few that one solve needs is quicker than listing all.
const MOST_ROUTES_LISTED: usize = 50_000;

/// One change, with the position of its service or node.
#[derive(Clone, Copy)]
pub enum Probe {
    CloseService(usize),
    CloseNode(usize),
    AddCapacity(usize),
}

/// In the order of the table. What is closed already has none.
pub fn probes(inputs: &Inputs) -> Vec<Probe> {
    let (network, parameters) = (&inputs.network, &inputs.experiment.parameters);
    let services = network.services.iter().enumerate();
    let open = services.filter(|(_, row)| !row.is_closed(parameters));
    let is_open = |&node: &usize| {
        !network
            .terminals
            .iter()
            .any(|row| row.closed && row.name == network.nodes[node])
    };

    let mut probes: Vec<_> = open
        .clone()
        .map(|(index, _)| Probe::CloseService(index))
        .collect();
    probes.extend(
        (0..network.nodes.len())
            .filter(is_open)
            .map(Probe::CloseNode),
    );
    let limited = open.filter(|(_, row)| row.capacity_teu.is_some());
    probes.extend(limited.map(|(index, _)| Probe::AddCapacity(index)));
    probes
}

pub fn run(session: &Session, study: Bottlenecks, baseline: &Baseline) -> Vec<BottleneckRow> {
    let search = Search {
        comparison: Comparison::new(session, STUDY, baseline),
        extra_teu: study.extra_teu,
    };
    let probes = probes(session.inputs);
    session.begin(STUDY, probes.len());
    let (closings, additions) =
        probes.split_at(probes.partition_point(|probe| !matches!(probe, Probe::AddCapacity(_))));
    let rows_of = |first: usize, probes: &[Probe], proven: &HashMap<usize, Answer>| {
        session.share(session.shard, probes.len(), |unit| {
            let row = search.row(first + unit, probes[unit], proven);
            session.progress.inc(1);
            row
        })
    };
    // The groups follow one another, so the other threads take the closings meanwhile.
    let (of_additions, of_closings) = rayon::join(
        || {
            rows_of(
                closings.len(),
                additions,
                &search.proven_in_groups(additions),
            )
        },
        || rows_of(0, closings, &HashMap::new()),
    );
    [of_closings, of_additions].concat()
}

struct Search<'a> {
    comparison: Comparison<'a>,
    extra_teu: f64,
}

impl Search<'_> {
    /// `proven` has the answers that groups gave, by service.
    fn row(&self, index: usize, probe: Probe, proven: &HashMap<usize, Answer>) -> BottleneckRow {
        let Comparison {
            session,
            cell,
            baseline,
            ..
        } = &self.comparison;
        let known = match probe {
            Probe::AddCapacity(service) => proven.get(&service),
            closing => {
                (self.only_restricts(closing) && !self.may_matter(closing)).then_some(baseline)
            }
        };
        let keeps_the_plan = |answer: &Answer| answer.claim().routes == baseline.claim().routes;
        let (answer, described) = match known {
            Some(answer) if keeps_the_plan(answer) => (
                answer.clone(),
                session.describe(Some(&session.base), cell.level, answer),
            ),
            _ => {
                let prepared = self.prepared(&[probe], Some(index));
                let answer = match (&prepared, known) {
                    (Ok(prepared), Some(known)) => known.claim().checked(prepared.case(), *cell),
                    (Ok(prepared), None) => {
                        self.comparison.solve(prepared, self.only_restricts(probe))
                    }
                    (Err(cause), _) => session.unbuilt(STUDY, index, cause),
                };
                let described = session.describe(prepared.as_ref().ok(), cell.level, &answer);
                (answer, described)
            }
        };
        let network = &session.inputs.network;
        let (change, name) = match probe {
            Probe::CloseService(service) => (
                BottleneckRow::CLOSE_SERVICE,
                &network.services[service].service_id,
            ),
            Probe::CloseNode(node) => (BottleneckRow::CLOSE_NODE, &network.nodes[node]),
            Probe::AddCapacity(service) => (
                BottleneckRow::ADD_CAPACITY,
                &network.services[service].service_id,
            ),
        };
        let objective = self.comparison.objective(&answer);
        BottleneckRow {
            change: change.into(),
            name: name.clone(),
            status: answer.status.into(),
            objective,
            bound: answer.bound,
            objective_change: objective
                .zip(self.comparison.objective(baseline))
                .map(|(own, before)| own - before),
            proven_change: self.comparison.proven_change(&answer),
            cost: described.cost,
            emission_kg: described.emission_kg,
            plan_id: described.plan_id,
            reason: described.reason,
        }
    }

    /// Whether a change only takes plans away, and leaves the cost of the others as it is. Closing a
    /// service may also save its cancellations, or join two other runs of its vehicle.
    fn only_restricts(&self, probe: Probe) -> bool {
        match probe {
            Probe::CloseService(service) => {
                let row = &self.comparison.session.inputs.network.services[service];
                row.vehicle.is_none() && row.charge().cancel_cost == 0.0
            }
            Probe::CloseNode(_) => true,
            Probe::AddCapacity(_) => false,
        }
    }

    /// Whether a closing could change the baseline's answer.
    fn may_matter(&self, closing: Probe) -> bool {
        let (case, baseline) = (
            self.comparison.session.base.case(),
            &self.comparison.baseline,
        );
        let Some(plan) = &baseline.plan else {
            return baseline.status != Status::Infeasible;
        };
        plan.legs.iter().any(|leg| {
            let service = case.runs()[leg.run as usize].service;
            match closing {
                Probe::CloseNode(node) => {
                    leg.number > 0 && !leg.aboard && case.services()[service].from == node
                }
                Probe::CloseService(closed) | Probe::AddCapacity(closed) => service == closed,
            }
        })
    }

    /// The answers that follow from giving many services more capacity at once, by service.
    ///
    /// That relaxes each single change, so its bound holds for each, and its plan too if it needs no
    /// other service's extra room. The services whose room it does need leave the group, and the rest
    /// are tried again.
    fn proven_in_groups(&self, additions: &[Probe]) -> HashMap<usize, Answer> {
        let (mut group, mut proven) = (additions.to_vec(), HashMap::new());
        let service_of = |&(Probe::AddCapacity(service)
                          | Probe::CloseService(service)
                          | Probe::CloseNode(service)): &Probe| service;
        while group.len() > 1 {
            let Ok(prepared) = self.prepared(&group, None) else {
                break;
            };
            let answer = self.comparison.solve(&prepared, false);
            let answer = self.with_the_baselines_plan(&answer).unwrap_or(answer);
            let needed = match &answer.plan {
                Some(plan) => self.overfilled_by(plan),
                None if answer.status == Status::Infeasible => BTreeSet::new(),
                None => break,
            };
            if needed.is_empty() {
                proven.extend(
                    group
                        .iter()
                        .map(|probe| (service_of(probe), answer.clone())),
                );
                break;
            } else if needed.len() == 1 {
                proven.extend(needed.iter().map(|&service| (service, answer.clone())));
            }
            group.retain(|probe| !needed.contains(&service_of(probe)));
        }
        proven
    }

    /// A group's answer with the baseline's plan, if that is as good or within the gap.
    fn with_the_baselines_plan(&self, answer: &Answer) -> Option<Answer> {
        let Comparison {
            session,
            cell,
            baseline,
            ..
        } = &self.comparison;
        let (own, before) = (answer.plan.as_ref()?, baseline.plan.as_ref()?);
        let is_as_good = |weights| is_at_most(before.objective(weights), own.objective(weights));
        let claim = match cell.objectives().into_iter().all(is_as_good) {
            true => Claim {
                routes: Some(before.routes()),
                ..answer.claim()
            },
            false => self.comparison.within_gap(before, answer.bound?)?,
        };
        Some(claim.checked(session.base.case(), *cell)).filter(|answer| answer.plan.is_some())
    }

    /// The services that a plan overfills at their own capacities.
    fn overfilled_by(&self, plan: &Plan) -> BTreeSet<usize> {
        let case = self.comparison.session.base.case();
        let breaches = plan.breaches(case, self.comparison.cell.level).into_iter();
        let services = breaches.filter_map(|(breach, _)| match breach {
            Breach::Failure(Failure::Capacity { run }) => Some(case.runs()[run as usize].service),
            _ => None,
        });
        services.collect()
    }

    /// The case with these changes. `row` is that of a single one.
    fn prepared(&self, probes: &[Probe], row: Option<usize>) -> Result<PreparedCase, String> {
        let Session {
            inputs,
            strategy,
            base,
            ..
        } = self.comparison.session;
        let changes: Vec<Change> = probes.iter().map(|&probe| self.change(probe)).collect();
        let (input, variant) = (
            inputs.case_input().with(&changes)?,
            row.map(|row| (STUDY, row)),
        );
        let routes = &base.instance.routes;
        if routes.is_listed() && routes.known().count() <= MOST_ROUTES_LISTED {
            PreparedCase::of(input, inputs, strategy, variant)
        } else {
            PreparedCase::unlisted(input, strategy, variant)
        }
    }

    fn change(&self, probe: Probe) -> Change {
        let (network, closed) = (
            &self.comparison.session.inputs.network,
            FuzzyValue::Crisp(1.0),
        );
        match probe {
            Probe::CloseService(service) => (
                format!("services.{}.closed", network.services[service].service_id),
                closed,
            ),
            Probe::CloseNode(node) => (format!("nodes.{}.closed", network.nodes[node]), closed),
            Probe::AddCapacity(service) => {
                let row = &network.services[service];
                let more = row
                    .capacity_teu
                    .unwrap_or_default()
                    .map(|teu| teu + self.extra_teu);
                (
                    format!("services.{}.capacity_teu", row.service_id),
                    FuzzyValue::of_points(more),
                )
            }
        }
    }
}
