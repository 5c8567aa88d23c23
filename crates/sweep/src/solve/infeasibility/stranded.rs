//! Why a case has no plan at some level, in words that say what to change.

use std::cell::RefCell;

use freight_core::{Case, Level, Order, RunId, Trip, Walk};
use report::format::{brief, counted};

use super::coin::cbc::Request;
use super::coin::clp::Lp;
use super::milp::{Budget, Formulation};
use super::routes::{Catalogue, Routes};
use super::{Instance, Timer};
use crate::input::{Network, quoted};

/// The most orders or runs that are named.
const MOST_NAMED: usize = 4;
/// Where routes are not listed, how many of each order's are tried for the shortfall.
const SAMPLED_ROUTES: usize = 200;
/// The largest model, and the nodes, that CBC gets for the shortfall.
const SHORTFALL_COLUMNS: usize = 1000;
const SHORTFALL_NODES: u32 = 300;

const OUT_OF_TIME: &str = "`solver.seconds` ran out before the cause was found";

pub struct Explainer<'a> {
    pub instance: &'a Instance,
    pub network: &'a Network,
    pub horizon_h: f64,
    pub level: Level,
    /// A walk that it cuts short shows nothing.
    pub timer: RefCell<Timer>,
}

impl Explainer<'_> {
    pub fn reason(&self, budget: &Budget) -> String {
        match self.stranded() {
            Some(reason) => reason,
            None if self.out_of_time() => format!("there is no plan, but {OUT_OF_TIME}"),
            None => self.shortfall(budget),
        }
    }

    fn out_of_time(&self) -> bool {
        self.timer.borrow().expired()
    }

    /// The orders that have no route even on their own, and what stops each.
    pub fn stranded(&self) -> Option<String> {
        let has_none =
            |&order: &usize| self.usable_routes(order, 1).routes.is_empty() && !self.out_of_time();
        let stranded: Vec<_> = (0..self.case().orders().len()).filter(has_none).collect();
        let describe = |&order: &usize| {
            format!(
                "order {} has no route: {}",
                quoted(&self.network.orders[order].order_id),
                self.obstacle(order)
            )
        };
        (!stranded.is_empty()).then(|| listed(&stranded, describe, "; ", "order"))
    }

    fn case(&self) -> &Case {
        &self.instance.case
    }

    fn run_name(&self, run: RunId) -> String {
        let run = &self.case().runs()[run as usize];
        let service = quoted(&self.network.services[run.service].service_id);
        if run.departure_h.is_some() {
            format!("{service} run {}", run.number)
        } else {
            service
        }
    }

    fn room(&self, run: RunId) -> f64 {
        self.case().runs()[run as usize].room(self.level)
    }

    /// Visits the starts of routes that catch their departures at this level.
    fn walk(&self, order: usize, mut visit: impl FnMut(&[RunId], &Trip) -> Walk) {
        let go_on = || self.timer.borrow_mut().tick();
        self.case().walk_while(order, go_on, |runs, trip| {
            if self.level.admits(trip.credibility) {
                visit(runs, trip)
            } else {
                Walk::Skip
            }
        });
    }

    fn usable_routes(&self, index: usize, most: usize) -> Routes {
        let (order, mut routes) = (&self.case().orders()[index], Routes::default());
        self.walk(index, |runs, trip| {
            if runs.last().is_some_and(|&run| order.teu > self.room(run)) {
                return Walk::Skip;
            }
            if trip.node == order.destination {
                routes.push(runs, trip);
            }
            if routes.routes.len() < most {
                Walk::Deeper
            } else {
                Walk::Stop
            }
        });
        routes
    }

    fn obstacle(&self, index: usize) -> String {
        let (case, order) = (self.case(), &self.case().orders()[index]);
        let journey = [order.origin, order.destination]
            .map(|node| quoted(&self.network.nodes[node]))
            .join(" to ");
        match case.legs_to(order.destination)[order.origin] {
            None => format!("there is no connection from {journey}"),
            Some(legs) if legs > case.max_legs() => {
                format!(
                    "it takes {legs} legs from {journey}, and `max_legs` is {}",
                    case.max_legs()
                )
            }
            Some(_) => match self
                .too_large(index, order)
                .or_else(|| self.missed(index, order))
            {
                _ if self.out_of_time() => OUT_OF_TIME.into(),
                Some(obstacle) => obstacle,
                None => "it misses a departure on every connection".into(),
            },
        }
    }

    /// If some routes are on time, the narrowest run of the roomiest one.
    fn too_large(&self, index: usize, order: &Order) -> Option<String> {
        let mut widest: Option<RunId> = None;
        self.walk(index, |runs, trip| {
            let narrowest = runs
                .iter()
                .copied()
                .min_by(|&a, &b| self.room(a).total_cmp(&self.room(b)));
            if trip.node == order.destination
                && narrowest.map(|run| self.room(run)) > widest.map(|run| self.room(run))
            {
                widest = narrowest;
            }
            Walk::Deeper
        });
        let room = brief((self.room(widest?) * 1e6).round() / 1e6);
        Some(format!(
            "its {} TEU are too large for any run it can take; the roomiest route has {room} TEU on {}",
            brief(order.teu),
            self.run_name(widest?)
        ))
    }

    /// The service that stops the order nearest to its destination, and whether the horizon is to
    /// blame.
    fn missed(&self, index: usize, order: &Order) -> Option<String> {
        let case = self.case();
        let legs_to = case.legs_to(order.destination);
        let mut leaving = vec![Vec::new(); legs_to.len()];
        case.services()
            .iter()
            .enumerate()
            .for_each(|(index, service)| leaving[service.from].push((index, service)));
        let mut nearest: Option<((usize, bool, f64), _, _, _)> = None;
        self.walk(index, |runs, trip| {
            for &(index, service) in leaving[trip.node]
                .iter()
                .filter(|(_, service)| service.departure_h.is_some())
            {
                let Some(left) =
                    legs_to[service.to].filter(|left| runs.len() + 1 + left <= case.max_legs())
                else {
                    continue;
                };
                let ready = trip.arrive_h + service.handling.hours(order.teu);
                let last = case
                    .runs_of(index)
                    .last()
                    .and_then(|run| case.runs()[run as usize].departure_h);
                let slack = last.map(|departure| departure - ready);
                if slack.is_none_or(|slack| slack.at_level(self.level) < 0.0) {
                    let rank = (
                        left,
                        service.period_h.is_none(),
                        ready.likely() - last.map_or(0.0, |at| at.likely()),
                    );
                    if nearest.is_none_or(|(best, ..)| rank < best) {
                        nearest = Some((rank, index, ready, last));
                    }
                }
            }
            Walk::Deeper
        });
        let (_, index, ready, last) = nearest?;
        let (service, horizon) = (
            quoted(&self.network.services[index].service_id),
            brief(self.horizon_h),
        );
        let Some(last) = last else {
            return Some(format!(
                "{service} first departs after the horizon, `horizon_h` = {horizon}"
            ));
        };
        let miss = format!(
            "it misses the departure of {service} at {} h, being loaded at {} h (credibility {})",
            brief(last.likely()),
            brief(ready.likely()),
            brief((last - ready).credibility_at_least(0.0)),
        );
        Some(if case.services()[index].period_h.is_some() {
            format!("{miss}, and no later run is within the horizon, `horizon_h` = {horizon}")
        } else {
            miss
        })
    }

    /// The runs that overflow in a plan that overflows little.
    fn shortfall(&self, budget: &Budget) -> String {
        const SHORT: &str = "every order has a route, but capacity is short";
        let sampled;
        let catalogue = match &self.instance.routes {
            Ok(catalogue) => catalogue,
            Err(_) => {
                sampled = Catalogue(
                    (0..self.case().orders().len())
                        .map(|order| self.usable_routes(order, SAMPLED_ROUTES))
                        .collect(),
                );
                &sampled
            }
        };
        let problem = catalogue
            .problem(self.case(), self.level, &|_| [0.0; 2])
            .undominated(budget.deadline);
        if self.out_of_time() || budget.deadline.passed() {
            return SHORT.into();
        }
        let mut formulation = Formulation::plain(&problem, 1.0);
        formulation.allow_overflow(1.0);
        let model = formulation.model;
        let request = Request {
            cutoff: f64::INFINITY,
            increment: 1e-6,
            nodes: SHORTFALL_NODES,
            deadline: budget.deadline,
            hard: false,
            delicate: false,
        };
        let small = problem.columns() <= SHORTFALL_COLUMNS;
        let whole = small
            .then(|| budget.call(&model, &request).ok()?.columns)
            .flatten();
        let Some(columns) = whole.or_else(|| Lp::solved(&model, budget.deadline)) else {
            return SHORT.into();
        };
        let overfull = |spare: Vec<f64>| {
            (0..)
                .zip(spare)
                .filter(|&(_, spare)| spare < -1e-6)
                .collect::<Vec<(RunId, f64)>>()
        };
        let load = |terms: &[(usize, f64)]| {
            terms
                .iter()
                .map(|&(column, teu)| teu * columns[column])
                .sum::<f64>()
        };
        let mut short = overfull(
            problem
                .row_terms()
                .iter()
                .zip(&problem.room)
                .map(|(terms, room)| room - load(terms))
                .collect(),
        );
        if short.is_empty() {
            // The LP fits by splitting orders, so each takes its largest share.
            short = problem
                .picks_in(&columns)
                .map_or(Vec::new(), |picks| overfull(problem.spare(&picks)));
        }
        short.sort_by(|a, b| a.1.total_cmp(&b.1));
        let describe = |&(run, spare): &(RunId, f64)| {
            format!(
                "{} by {} TEU",
                self.run_name(run),
                brief(-spare + freight_core::TOLERANCE)
            )
        };
        if short.is_empty() {
            SHORT.into()
        } else {
            format!(
                "{SHORT}; the nearest plan found overfills {}",
                listed(&short, describe, ", ", "run")
            )
        }
    }
}

fn listed<T>(items: &[T], describe: impl Fn(&T) -> String, separator: &str, noun: &str) -> String {
    let more = (items.len() > MOST_NAMED).then(|| {
        format!(
            "and {}",
            counted(items.len() - MOST_NAMED, &format!("more {noun}"))
        )
    });
    items
        .iter()
        .take(MOST_NAMED)
        .map(describe)
        .chain(more)
        .collect::<Vec<_>>()
        .join(separator)
}
