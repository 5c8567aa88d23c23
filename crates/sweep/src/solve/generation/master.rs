//! Column generation, which gives a bound on every plan (Dantzig and Wolfe 1960).
//!
//! The [restricted LP](super::restricted) gives prices, the [pricing
//! problem](crate::solve::routes::Pricer) finds each order's best routes at those prices, and they
//! join the LP. At any prices, Σ (each order's least priced value) − (the price of all room) is a
//! Lagrangian bound on every plan, whatever its routes. It is worked out here from the searches, so
//! it holds even if the LP is wrong or unfinished.
//!
//! Cuts then raise the bound, or in a congested case the [knapsack bound](KnapsackBound) takes the LP's
//! place. Both price single orders on single resources, which leaves the pricing problem as it is.

use freight_core::{Plan, ResourceId};

use super::restricted::{Duals, Restricted};
use crate::solve::Request;
use crate::solve::cores::Cores;
use crate::solve::deadline::{Deadline, Timer};
use crate::solve::milp::{KnapsackBound, Row, RowPrices, Steps};
use crate::solve::routes::{Catalogue, FoundRoute, Network, Pricer, Prices, Rates, Wanted};
use crate::solve::tolerances::BOUND_ROUNDING;

/// Routes added for an order in one round.
const ROUTES_A_ROUND: usize = 4;
/// The labels for a search whose routes are only a help, and not needed for the bound.
const LABELS_FOR_A_START: usize = 20_000;
/// With fewer orders, a round of searches is too short to share among cores.
const FEWEST_ORDERS_TO_SHARE: usize = 8;
/// How often the cost of an unserved order is raised before the bound is left as it is.
const MOST_RAISES: usize = 3;

/// Rounds of cuts between two runs of column generation, and the most such runs.
const CUT_ROUNDS: usize = 4;
const MOST_PASSES: usize = 30;
/// Cutting stops when a pass adds less than this share of what all passes have added.
const STALL_SHARE: f64 = 0.01;
/// The knapsack bound has so many rounds of steps, and after each an order gets up to so many routes.
const KNAPSACK_ROUNDS: usize = 20;
const STEPS_A_ROUND: usize = 100;
const ROUTES_A_KNAPSACK_ROUND: usize = 12;

/// A Lagrangian bound, with what it was made from.
struct Bound {
    value: f64,
    duals: Duals,
    /// Each order's least priced value.
    least: Vec<f64>,
}

impl Bound {
    fn new(duals: Duals, least: Vec<f64>) -> Self {
        let sum: f64 = least.iter().sum();
        Self {
            value: sum * (1.0 - BOUND_ROUNDING) - duals.paid * (1.0 + BOUND_ROUNDING),
            duals,
            least,
        }
    }
}

/// The LP over all routes, of which only some are ever written down.
pub struct Master<'a> {
    network: &'a Network<'a>,
    request: Request,
    cores: &'a Cores,
    /// The routes that it has needed.
    pub pool: Catalogue,
    /// For the request's own weights.
    pricer: Pricer<'a>,
    /// Each order's least objective, with no prices.
    alone: Vec<f64>,
    /// For each order, the objective of a route that needs no capacity; infinite if none is known.
    /// With no cap, no dearer route is of any use.
    unlimited: Vec<f64>,
    best: Bound,
}

impl<'a> Master<'a> {
    /// Starts from each order's `count` best routes, its best that needs no capacity, and its route
    /// in `start`. The restricted LP comes apart, so that its memory can be freed once it has served.
    pub fn new(
        network: &'a Network,
        request: Request,
        count: usize,
        start: Option<&Plan>,
        deadline: Deadline,
        cores: &'a Cores,
    ) -> (Self, Restricted<'a>) {
        let cores = if network.sizes.len() < FEWEST_ORDERS_TO_SHARE {
            Cores::one()
        } else {
            cores
        };
        let pricer = Pricer::new(network, request.weights.into());
        let of_cap = request
            .cap
            .map(|cap| Pricer::new(network, cap.weights.into()));
        let free = &Prices::default();
        let of_orders = cores.map(network.sizes.len(), |order| {
            let timer = &mut Timer::looking_now(deadline);
            let wanted = Wanted::best_of(network, order);
            let best = pricer.best(wanted, free, timer);
            let mut routes = best.routes;

            let helpful = Wanted {
                most_labels: LABELS_FOR_A_START,
                ..wanted
            };
            let roomy = Wanted {
                least_room: f64::INFINITY,
                ..helpful
            };
            routes.extend(
                of_cap
                    .iter()
                    .flat_map(|pricer| pricer.best(helpful, free, timer).routes),
            );
            let mut useless_above = f64::INFINITY;
            for route in pricer.best(roomy, free, timer).routes {
                if request.cap.is_none() {
                    useless_above = pricer.rates.of_route(&route);
                }
                routes.push(route);
            }
            let good = Wanted {
                count,
                useless_above,
                ..helpful
            };
            routes.extend(pricer.all(good, free, timer).routes);
            (routes, best.least, useless_above)
        });
        let (mut first, alone, unlimited): (Vec<_>, Vec<_>, Vec<_>) =
            of_orders.into_iter().collect();
        let known = start.map(|plan| FoundRoute::all_of(plan, network.case));
        for (routes, route) in first.iter_mut().zip(known.into_iter().flatten()) {
            routes.push(route);
        }
        let (restricted, pool) = Restricted::new(network, request, &first);
        let master = Self {
            network,
            request,
            cores,
            pool,
            pricer,
            best: Bound::new(Duals::default(), alone.clone()),
            alone,
            unlimited,
        };
        (master, restricted)
    }

    /// No plan has a lower objective. It is infinite if there is no plan.
    pub fn bound(&self) -> f64 {
        self.best.value
    }

    /// What no plan can avoid: the sum of each order's best route.
    pub fn unavoidable(&self) -> f64 {
        self.alone.iter().sum()
    }

    /// By how much rounding may keep the bound below a plan that meets it.
    pub fn rounding(&self) -> f64 {
        4.0 * BOUND_ROUNDING * (self.best.value.abs() + 2.0 * self.best.duals.paid)
    }

    /// Generates routes until none improves the LP or the bound reaches `enough`. Says whether the
    /// LP is then solved with every order served.
    pub fn generate(&mut self, lp: &mut Restricted, enough: f64, deadline: Deadline) -> bool {
        let mut raises = 0;
        while self.bound() < enough && !deadline.passed() && lp.solve(deadline) {
            let duals = lp.duals();
            let (bound, improving) = self.price(duals.clone(), ROUTES_A_ROUND, deadline);
            if bound.value > self.best.value {
                self.best = bound;
            }
            if lp.add(&mut self.pool, &improving) {
                continue;
            }
            if !lp.leaves_orders_unserved() {
                return true;
            }
            if self.shows_no_plan(&duals, deadline) {
                self.best.value = f64::INFINITY;
            } else if raises < MOST_RAISES {
                lp.raise_cost_of_unserved();
                raises += 1;
            } else {
                break;
            }
        }
        false
    }

    /// Takes turns at cutting and generating until they stop paying, or the bound reaches `enough`.
    pub fn tighten_by_cuts(&mut self, lp: &mut Restricted, enough: f64, deadline: Deadline) {
        let first_bound = self.bound();
        for _ in 0..MOST_PASSES {
            let before = self.bound();
            // Cuts count only once routes are priced against them, so that keeps half the time.
            let (mut rounds, soon) = (0, deadline.share(0.5));
            while rounds < CUT_ROUNDS && !soon.passed() && lp.cut(deadline) {
                rounds += 1;
            }
            if rounds == 0 || !self.generate(lp, enough, deadline) {
                return;
            }
            if self.bound() - before <= STALL_SHARE * (self.bound() - first_bound) {
                return;
            }
        }
    }

    /// Raises the bound from the LP's to the knapsack bound, or until it reaches `enough`.
    ///
    /// An order pays nothing on a resource until the pool has a route for it there. So the searches find
    /// such routes, round after round, until every seat that matters has a price.
    pub fn tighten_by_knapsacks(&mut self, enough: f64, deadline: Deadline) {
        let of_room = self.best.duals.prices.of_room.iter();
        let mut prices = RowPrices::for_each_teu(of_room.map(|(id, &price)| (Row(id.0), price)));
        let mut cap_price = self.best.duals.of_cap;
        let all_steps = Steps {
            count: KNAPSACK_ROUNDS * STEPS_A_ROUND,
            ..Steps::FIRST
        };
        for round in 0..KNAPSACK_ROUNDS {
            if self.bound() >= enough || deadline.passed() {
                return;
            }
            let mut problem = self.pool.problem(self.network, self.request.objectives());
            problem.cap = self.request.most();
            let [_, taken_off_cap] = problem.shift_to_zero();
            let mut knapsacks = KnapsackBound::new(&problem, &prices, cap_price);
            knapsacks.ascend(
                all_steps.part(round, KNAPSACK_ROUNDS),
                f64::INFINITY,
                deadline,
            );

            cap_price = knapsacks.cap_price;
            let mut duals = Duals {
                of_cap: cap_price,
                paid: knapsacks.paid() + cap_price * taken_off_cap,
                ..Duals::default()
            };
            for (order, row, price) in knapsacks.prices() {
                prices.set(order, row, price);
                if price > 0.0 {
                    duals
                        .prices
                        .of_order
                        .insert((order, ResourceId(row.0)), price);
                }
            }
            let (bound, improving) = self.price(duals, ROUTES_A_KNAPSACK_ROUND, deadline);
            if bound.value > self.best.value {
                self.best = bound;
            }
            for (routes, found) in self.pool.0.iter_mut().zip(&improving) {
                routes.add_new(found);
            }
        }
    }

    /// The pricer for these duals, if the cap's dual changes the rates.
    fn pricer_with_cap(&self, rates: Rates, duals: &Duals) -> Option<Pricer<'a>> {
        let cap = self.request.cap.filter(|_| duals.of_cap > 0.0)?;
        Some(Pricer::new(
            self.network,
            rates.plus(duals.of_cap, cap.weights),
        ))
    }

    /// The routes of the pool that have at most this reduced cost, or need no capacity.
    pub fn promising(&self, reduced_cost: f64) -> Catalogue {
        let duals = &self.best.duals;
        let rates = (self.pricer.rates).plus(duals.of_cap, self.request.objectives()[1]);
        let mut catalogue = Vec::new();
        for (order, pooled) in self.pool.0.iter().enumerate() {
            let priced: Vec<f64> =
                priced_routes(self.network, &self.pool, order, rates, &duals.prices).collect();
            let most = priced.iter().copied().fold(f64::INFINITY, f64::min) + reduced_cost;
            let is_unlimited = |route| {
                self.network
                    .limited(order, pooled.runs(route))
                    .next()
                    .is_none()
            };
            let kept =
                (0..priced.len()).filter(|&route| priced[route] <= most || is_unlimited(route));
            catalogue.push(pooled.keeping(kept));
        }
        Catalogue(catalogue)
    }

    /// The bound at these duals, and up to `count` of each order's routes that are better there than any in the pool.
    fn price(
        &self,
        duals: Duals,
        count: usize,
        deadline: Deadline,
    ) -> (Bound, Vec<Vec<FoundRoute>>) {
        let with_cap = self.pricer_with_cap(self.pricer.rates, &duals);
        let pricer = with_cap.as_ref().unwrap_or(&self.pricer);
        let (network, pool, alone) = (self.network, &self.pool, &self.alone);
        let of_orders = self.cores.map(alone.len(), |order| {
            let in_pool = least_priced(network, pool, order, pricer.rates, &duals.prices);
            let below = in_pool * (1.0 - BOUND_ROUNDING);
            // Prices only add, so an order whose best route has none needs no search.
            if below <= alone[order] {
                return (alone[order], Vec::new());
            }
            let wanted = Wanted {
                count,
                below,
                ..Wanted::best_of(network, order)
            };
            let found = pricer.best(wanted, &duals.prices, &mut Timer::looking_now(deadline));
            (found.least.min(below).max(alone[order]), found.routes)
        });
        let (least, improving) = of_orders.into_iter().unzip();
        (Bound::new(duals, least), improving)
    }

    /// Whether, at these prices alone, the orders must pay more than all room is worth. Then no plan
    /// fits (Farkas's lemma).
    fn shows_no_plan(&self, duals: &Duals, deadline: Deadline) -> bool {
        let with_cap = self.pricer_with_cap(Rates::NONE, duals);
        let pricer = with_cap.unwrap_or_else(|| Pricer::new(self.network, Rates::NONE));
        let timer = &mut Timer::new(deadline);
        let mut least = Vec::new();
        for order in 0..self.alone.len() {
            let below = least_priced(self.network, &self.pool, order, pricer.rates, &duals.prices);
            let wanted = Wanted {
                below,
                ..Wanted::best_of(self.network, order)
            };
            least.push(pricer.best(wanted, &duals.prices, timer).least.min(below));
        }
        Bound::new(duals.clone(), least).value > 0.0
    }

    /// The pool with the routes that a plan below `cutoff` could use, at most `count` for each
    /// order, and the objective below which no plan needs any other.
    ///
    /// What a route's priced value is above its order's least is its reduced cost, and a plan with
    /// that route is at least so much above the bound.
    pub fn widened(&self, cutoff: f64, count: usize, deadline: Deadline) -> (Catalogue, f64) {
        let Bound {
            value: bound,
            duals,
            least,
        } = &self.best;
        let with_cap = self.pricer_with_cap(self.pricer.rates, duals);
        let pricer = with_cap.as_ref().unwrap_or(&self.pricer);
        let (network, pool, unlimited) = (self.network, &self.pool, &self.unlimited);
        let below = |order: usize| least[order] + (cutoff - bound);
        let of_orders = self.cores.map(least.len(), |order| {
            let wanted = Wanted {
                count,
                below: below(order),
                useless_above: unlimited[order],
                ..Wanted::best_of(network, order)
            };
            let found = pricer.all(wanted, &duals.prices, &mut Timer::looking_now(deadline));
            let mut routes = pool.0[order].clone();
            routes.add_new(&found.routes);
            (routes, found.rest)
        });
        let (mut catalogue, mut covered) = (Catalogue::default(), f64::INFINITY);
        for (order, (routes, rest)) in of_orders.into_iter().enumerate() {
            catalogue.0.push(routes);
            let reached = bound + (rest - least[order]).max(0.0);
            covered = covered.min(if rest >= below(order) {
                reached.max(cutoff)
            } else {
                reached
            });
        }
        (catalogue, covered)
    }
}

/// The priced value of each of an order's routes in the pool.
fn priced_routes(
    network: &Network,
    pool: &Catalogue,
    order: usize,
    rates: Rates,
    prices: &Prices,
) -> impl Iterator<Item = f64> {
    let (pooled, size) = (&pool.0[order], network.sizes[order]);
    pooled
        .routes
        .iter()
        .enumerate()
        .map(move |(position, route)| {
            let loaded = network.loaded_by(order, pooled.runs(position));
            rates.of(route.cost, route.emission_kg) + prices.paid(order, size, loaded)
        })
}

fn least_priced(
    network: &Network,
    pool: &Catalogue,
    order: usize,
    rates: Rates,
    prices: &Prices,
) -> f64 {
    priced_routes(network, pool, order, rates, prices).fold(f64::INFINITY, f64::min)
}
