//! Routes that the default `horizon_h` or `max_legs` hides.
//!
//! A user who never set these keys does not know that they cost anything. So each order's best
//! route, on its own and at the baseline, is compared with its best in a wider case.

use freight_core::{Case, Level, Weights};
use rayon::prelude::*;
use report::format::{amount, brief, counted};

use crate::input::{Inputs, Parameters, quoted};
use crate::solve::deadline::{Deadline, Timer};
use crate::solve::routes::{FoundRoute, Network, Pricer, Prices, Wanted};

/// So many of the longest period are added to the horizon: a route may wait once for each of a few
/// weekly trains.
const PERIODS_ADDED: f64 = 3.0;
const HOURS_A_WEEK: f64 = 168.0;
/// The most that `max_legs` may be.
const MOST_LEGS: usize = 1000;
/// A smaller share of a route's objective is no saving worth a warning.
const LEAST_SAVING: f64 = 1e-6;
/// An order whose searches need more labels, or more time in all, is counted as not looked at.
const MOST_LABELS: usize = 100_000;
const MOST_SECONDS: f64 = 2.0;

/// A warning, and the keys that it asks to set.
pub struct Warning {
    pub keys: Vec<&'static str>,
    pub text: String,
}

/// A route that is better than any that its order has.
struct Hidden {
    order: usize,
    /// The best that it has, and the better one.
    known: FoundRoute,
    better: FoundRoute,
}

enum Found {
    Nothing,
    Route(Box<Hidden>),
    GaveUp,
}

pub fn warning(inputs: &Inputs) -> Option<Warning> {
    let (parameters, (level, weights)) = (&inputs.experiment.parameters, inputs.studies.baseline);
    let (wide, widened) = wider_case(inputs)?;
    let own = inputs.network.case(parameters).ok()?;
    let found = search(&own, &wide, level, weights);

    let gave_up = found
        .iter()
        .filter(|found| matches!(found, Found::GaveUp))
        .count();
    let hidden: Vec<Hidden> = found
        .into_iter()
        .filter_map(|found| match found {
            Found::Route(hidden) => Some(*hidden),
            _ => None,
        })
        .collect();
    if hidden.is_empty() {
        let text = format!(
            "for {} it could not be told quickly whether a default hides a better route; to choose for yourself, set `{}`",
            counted(gave_up, "order"),
            widened.join("` and `")
        );
        return (gave_up > 0).then_some(Warning {
            keys: widened,
            text,
        });
    }
    describe(inputs, &wide, &hidden)
}

/// The case with each default that limits routes relaxed, and those keys; `None` if there is none.
fn wider_case(inputs: &Inputs) -> Option<(Case, Vec<&'static str>)> {
    let (network, own) = (&inputs.network, &inputs.experiment.parameters);
    let (mut wider, mut keys): (Parameters, _) = (own.clone(), Vec::new());
    let longest_route = (network.nodes.len() - 1).min(MOST_LEGS) as u32;
    if inputs.has_default("max_legs") && longest_route > own.max_legs {
        wider.max_legs = longest_route;
        keys.push("max_legs");
    }
    let periods = network
        .services
        .iter()
        .filter_map(|row| row.days.map(|_| HOURS_A_WEEK).or(row.period_h));
    if let Some(period_h) = periods.reduce(f64::max).filter(|_| own.horizon_h.is_none()) {
        let own_h = network.horizon_h(own);
        let starts = network
            .services
            .iter()
            .filter(|row| row.period_h.is_some())
            .filter_map(|row| Some(row.departure_h?[3]));
        let starts = starts.chain(network.orders.iter().map(|row| row.release_h));
        let mut added_h = starts.fold(own_h, f64::max) - own_h + PERIODS_ADDED * period_h;
        // Within the limit on runs, as far as it allows.
        while added_h >= 1.0 {
            let horizon_h = Some(own_h + added_h);
            if let Ok(case) = network.case(&Parameters {
                horizon_h,
                ..wider.clone()
            }) {
                keys.insert(0, "horizon_h");
                return Some((case, keys));
            }
            added_h /= 2.0;
        }
    }
    if keys.is_empty() {
        return None;
    }
    Some((network.case(&wider).ok()?, keys))
}

/// What is found for each order.
fn search(own: &Case, wide: &Case, level: Level, weights: Weights) -> Vec<Found> {
    let (own, wide) = (Network::new(own, level), Network::new(wide, level));
    let deadline = Deadline::after(MOST_SECONDS);
    // One lot stands for its order.
    let orders: Vec<usize> = (0..own.case.orders().len())
        .filter(|&order| own.case.lot(order).number == 0)
        .collect();
    // The searches of one thread share their bounds.
    let share = orders.len().div_ceil(rayon::current_num_threads());
    let of_share = |orders: &[usize]| {
        let [own, wide] = [&own, &wide].map(|network| Pricer::new(network, weights.into()));
        let mut timer = Timer::new(deadline);
        orders
            .iter()
            .map(|&order| compare(order, &own, &wide, &mut timer))
            .collect::<Vec<_>>()
    };
    orders.par_chunks(share).flat_map_iter(of_share).collect()
}

fn compare(order: usize, own: &Pricer, wide: &Pricer, timer: &mut Timer) -> Found {
    let mut best_below = |pricer: &Pricer, below: f64| {
        let wanted = Wanted {
            below,
            most_labels: MOST_LABELS,
            ..Wanted::best_of(pricer.network, order)
        };
        let mut found = pricer.best(wanted, &Prices::default(), timer);
        match found.routes.pop() {
            Some(route) => Ok(route),
            None if found.least >= below => Err(Found::Nothing),
            None => Err(Found::GaveUp),
        }
    };
    // Such an order has had a warning of its own, and its due time is what makes the horizon short.
    let given = &own.network.case.orders()[order];
    if given.due_h < given.release_h {
        return Found::Nothing;
    }
    // An order with no route at all makes the case infeasible, and the reason for that names the key.
    let both = best_below(own, f64::INFINITY).and_then(|known| {
        let value = own.rates.of_route(&known);
        let better = best_below(wide, value * (1.0 - LEAST_SAVING))?;
        Ok(Found::Route(Box::new(Hidden {
            order,
            known,
            better,
        })))
    });
    both.unwrap_or_else(|other| other)
}

/// Names the order that would gain most, and the values that would give all orders their routes.
fn describe(inputs: &Inputs, wide: &Case, hidden: &[Hidden]) -> Option<Warning> {
    let (network, parameters) = (&inputs.network, &inputs.experiment.parameters);
    let runs = hidden
        .iter()
        .flat_map(|one| &one.better.runs)
        .map(|&run| &wide.runs()[run as usize]);
    let repeated = runs.filter(|run| wide.services()[run.service].period_h.is_some());
    // The horizon goes by whole periods, whatever the clocks do.
    let departures = repeated.filter_map(|run| {
        let service = &wide.services()[run.service];
        Some(service.departure_h?.likely() + f64::from(run.number) * service.period_h?)
    });
    let legs = hidden
        .iter()
        .map(|one| wide.rides(&one.better.runs).count())
        .max()?;
    let needed = [
        (
            "horizon_h",
            network.horizon_h(parameters),
            departures.fold(0.0, f64::max),
        ),
        ("max_legs", parameters.max_legs.into(), legs as f64),
    ];
    let (mut keys, mut defaults, mut advice) = (Vec::new(), Vec::new(), Vec::new());
    for (key, default, needed) in needed
        .into_iter()
        .filter(|(_, default, needed)| needed > default)
    {
        keys.push(key);
        defaults.push(format!("`{key}` ({})", brief(default)));
        advice.push(format!("`{key}: {}`", needed.ceil()));
    }

    let saving = |one: &Hidden| {
        let [known, better] = [&one.known, &one.better];
        [
            known.cost - better.cost,
            known.emission_kg - better.emission_kg,
        ]
    };
    let weights = inputs.studies.baseline.1;
    let worth = |one: &Hidden| weights.objective(saving(one)[0], saving(one)[1]);
    let most = hidden
        .iter()
        .rev()
        .max_by(|one, other| worth(one).total_cmp(&worth(other)))?;
    let [cost, emission_kg] = saving(most);
    let currency = inputs.experiment.currency.as_deref().unwrap_or("in cost");
    let (money, emission) = (
        format!("{} {currency}", amount(cost.abs())),
        format!("{} kg CO₂", amount(emission_kg.abs())),
    );
    let change = match (cost >= 0.0, emission_kg >= 0.0) {
        (true, true) => format!("saves {money} and {emission}"),
        (true, false) => format!("saves {money} for {emission} more"),
        (false, _) => format!("saves {emission} for {money} more"),
    };
    let others = match hidden.len() - 1 {
        0 => String::new(),
        more => format!(" (likewise for {})", counted(more, "more order")),
    };
    let text = format!(
        "the default {} hides a better route for order {}, which {change} if there is room on it{others}; set {} or more",
        defaults.join(" and "),
        quoted(&network.order_of(wide, most.order).order_id),
        advice.join(" and ")
    );
    (!keys.is_empty()).then_some(Warning { keys, text })
}
