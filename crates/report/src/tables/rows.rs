//! The schema of every table.

use super::{Extras, Moment, Name, Status, Trapezoid, table};

table! {
    /// A cell of the grid.
    CellRow {
        /// λ
        credibility_level: f64,
        /// ω₁, the weight of cost
        w_cost: f64,
        /// ω₂, the weight of emission
        w_emission: f64,
        /// The variant of the case, from 0; a design's row. In `baseline`, null if the grid is
        /// varied
        variant: Option<i64>,
        /// How far the solve got
        status: Status,
        /// ω₁ · cost + ω₂ · emission of the plan
        objective: Option<f64>,
        /// No plan has a lower objective
        bound: Option<f64>,
        /// (objective − bound) / objective
        gap: Option<f64>,
        /// The plan's expected cost
        cost: Option<f64> ["currency"],
        /// The plan's emission
        emission_kg: Option<f64> ["kg"],
        /// The plan; null if there is none
        plan_id: Option<String>,
        /// Why the cell is infeasible or failed
        reason: Option<String>,
        /// A column for each varied key, named as the key; with `_min` and `_max` if it was given
        /// triangles, and `_upto` too if intervals or trapezoids
        varied: Extras,
    }
}

table! {
    /// An order as read, before `demand_factor`.
    OrderRow {
        /// The order's `id`
        order_id: String,
        /// Where it starts
        origin: String,
        /// Where it ends
        destination: String,
        /// When it can first be loaded
        release_h: f64 ["h"],
        /// It must not arrive before this, at level λ
        earliest_h: Option<f64> ["h"],
        /// The early rate counts up to this time; null is `due_h`
        due_from_h: Option<f64> ["h"],
        /// When it should arrive; null is never late
        due_h: Option<f64> ["h"],
        /// It must not arrive after this, at level λ
        latest_h: Option<f64> ["h"],
        /// Its size, before `demand_factor`
        teu: Trapezoid ["TEU"],
        /// Its own penalty for arriving early
        early_per_teu_h: Option<f64> ["currency/TEU/h"],
        /// Its own penalty for arriving late
        late_per_teu_h: Option<f64> ["currency/TEU/h"],
        /// Its own size of a lot
        lot_teu: Option<f64> ["TEU"],
    }
}

table! {
    /// A service as read, before its mode's factors.
    ServiceRow {
        /// The service's `id`
        service_id: String,
        /// Its mode
        mode: String,
        /// The node it leaves
        from_node: String,
        /// The node it reaches
        to_node: String,
        /// Its length
        distance_km: Option<f64> ["km"],
        /// Travel time, before `travel_factor`; null if it follows from the mode's speed
        travel_h: Option<Trapezoid> ["h"],
        /// Capacity of a run, before `capacity_factor`; null is unlimited
        capacity_teu: Option<Trapezoid> ["TEU"],
        /// First departure; null is flexible
        departure_h: Option<Trapezoid> ["h"],
        /// Time between departures; null is once
        period_h: Option<f64> ["h"],
        /// The weekdays on which a daily service departs; null is all
        days: Option<String>,
        /// Its own fare
        cost_per_teu: Option<f64> ["currency/TEU"],
        /// Its own emission
        emission_kg_per_teu: Option<f64> ["kg/TEU"],
        /// Whether it is taken out of the case, whatever its mode's `closed`
        closed: Option<bool>,
        /// The train or barge that runs it
        vehicle: Option<String>,
        /// The cost of each run that carries anything
        fixed_cost: Option<f64> ["currency"],
        /// The emission of such a run
        fixed_emission_kg: Option<f64> ["kg"],
        /// The cost of each run that carries nothing
        cancel_cost: Option<f64> ["currency"],
    }
}

table! {
    /// A node of which the nodes table or a change says more than its name.
    NodeRow {
        /// The node
        name: String,
        /// Degrees north
        lat: Option<f64>,
        /// Degrees east
        lon: Option<f64>,
        /// Its place on a plane, across
        x: Option<f64>,
        /// Its place on a plane, up
        y: Option<f64>,
        /// Whether no order may change vehicle there
        closed: bool,
        /// The most that may change vehicle there; null is unlimited
        capacity_teu: Option<Trapezoid> ["TEU"],
        /// For each loading or unloading there, on top of the mode's
        handling_cost_per_teu: Option<f64> ["currency/TEU"],
        /// For waiting there, in place of the mode's
        storage_cost_per_teu_h: Option<f64> ["currency/TEU/h"],
    }
}

table! {
    /// A plan.
    PlanRow {
        /// The same wherever the same routes serve the same variant
        plan_id: String,
        /// The variant it serves; null for the unvaried case
        variant: Option<i64>,
        /// The table whose `variant` that is, `grid` or `tornado`, or whose row it is, `what_if` or
        /// `bottlenecks`
        variant_of: Option<String>,
        /// Expected cost: the sum of the next four and `cost_fixed`
        cost: f64 ["currency"],
        /// Fares
        cost_travel: f64 ["currency"],
        /// Loading, unloading and transfers
        cost_handling: f64 ["currency"],
        /// Waiting for departures, or so as not to arrive early
        cost_storage: f64 ["currency"],
        /// Arriving early or late
        cost_penalty: f64 ["currency"],
        /// Emission
        emission_kg: f64 ["kg"],
        /// The least degree of its departures, hard windows and loads: the highest λ at which it is
        /// feasible
        credibility: f64,
        /// Σ expected TEU × expected hours early
        early_teu_h: f64 ["TEU·h"],
        /// Σ expected TEU × expected hours late
        late_teu_h: f64 ["TEU·h"],
        /// The charges for runs that go, and for those that are cancelled
        cost_fixed: Option<f64> ["currency"],
        /// How many runs with a charge carry something
        charged_runs: Option<i64>,
        /// How many carry nothing
        cancelled_runs: Option<i64>,
        /// A column `share_MODE` for each mode: its share of the TEU-km; null if a service used has
        /// no distance
        shares: Extras,
    }
}

table! {
    /// The route of one order in a plan, or of those of its lots that share a route.
    RouteRow {
        /// The plan
        plan_id: Name,
        /// The order
        order_id: Name,
        /// The expected size of what takes this route: the order, or some of its lots
        teu: f64 ["TEU"],
        /// How many lots that is; 1 for a whole order
        lots: i64,
        /// Its nodes, modes and services in words
        path: String,
        /// When it can first be loaded, in this plan's case
        release_h: f64 ["h"],
        /// When it is likely to leave its origin
        depart_h: f64 ["h"],
        /// When it is likely to be unloaded at its destination
        arrive_h: f64 ["h"],
        /// It must not arrive before this
        earliest_h: Option<f64> ["h"],
        /// The early rate counts up to this time; null is `due_h`
        due_from_h: Option<f64> ["h"],
        /// When it should arrive; null is never late
        due_h: Option<f64> ["h"],
        /// It must not arrive after this
        latest_h: Option<f64> ["h"],
        /// The expected time after `due_h`
        late_h: f64 ["h"],
        /// Expected cost: the sum of the next four. Charges for runs belong to no one order
        cost: f64 ["currency"],
        /// Fares
        cost_travel: f64 ["currency"],
        /// Loading, unloading and transfers
        cost_handling: f64 ["currency"],
        /// Waiting
        cost_storage: f64 ["currency"],
        /// Arriving early or late
        cost_penalty: f64 ["currency"],
        /// Emission
        emission_kg: f64 ["kg"],
        /// The least degree of its departures and its hard window
        credibility: f64,
        /// `depart_h` as a date and time; null with no `time_zero`
        depart_at: Option<Moment>,
        /// Likewise `arrive_h`
        arrive_at: Option<Moment>,
    }
}

table! {
    /// A leg of a plan.
    LegRow {
        /// The plan
        plan_id: Name,
        /// The order
        order_id: Name,
        /// The leg's position in the order's route, from 0
        leg: i64,
        /// The service taken
        service_id: Name,
        /// Which of its departures, from 0; 0 if flexible
        run: i64,
        /// The service's mode
        mode: Name,
        /// The node left
        from_node: Name,
        /// The node reached
        to_node: Name,
        /// The size of the order, or of the lot
        teu: Trapezoid ["TEU"],
        /// When the leg departs, loaded
        depart_h: Trapezoid ["h"],
        /// When the order is unloaded at its end, or reaches it if it stays aboard there
        arrive_h: Trapezoid ["h"],
        /// The transfer from the leg before, which comes before loading
        transfer_h: Option<Trapezoid> ["h"],
        /// The expected wait before it departs: for its timetable, or so as not to arrive early
        wait_h: Option<f64> ["h"],
        /// Which of the order's lots, from 0
        lot: Option<i64>,
        /// Whether it has stayed aboard from the leg before
        aboard: Option<bool>,
        /// The likely departure as a date and time; null with no `time_zero`
        depart_at: Option<Moment>,
        /// Likewise the arrival
        arrive_at: Option<Moment>,
    }
}

table! {
    /// A run that a plan uses.
    LoadRow {
        /// The plan
        plan_id: Name,
        /// The service
        service_id: Name,
        /// Which of its departures
        run: i64,
        /// The load
        teu: Trapezoid ["TEU"],
        /// The run's capacity; null is unlimited
        capacity_teu: Option<Trapezoid> ["TEU"],
        /// Cr{capacity ≥ load}, or that degree under the experiment's `measure`
        credibility: f64,
        /// The run's charge; null if it has none
        fixed_cost: Option<f64> ["currency"],
        /// Its emission, whatever it carries; null likewise
        fixed_emission_kg: Option<f64> ["kg"],
    }
}

table! {
    /// A node at which orders change vehicle in a plan.
    TerminalLoadRow {
        /// The plan
        plan_id: Name,
        /// The node
        node: Name,
        /// What changes vehicle there
        teu: Trapezoid ["TEU"],
        /// The node's capacity; null is unlimited
        capacity_teu: Option<Trapezoid> ["TEU"],
        /// Cr{capacity ≥ load}, or that degree under the experiment's `measure`
        credibility: f64,
    }
}

table! {
    /// A Pareto point.
    FrontRow {
        /// λ
        credibility_level: f64,
        /// `optimal` if proven non-dominated, `within_gap` if no plan beats it by the front's gap, `limit` if neither; with no plan, why there is none
        status: Status,
        /// Expected cost
        cost: Option<f64> ["currency"],
        /// Emission
        emission_kg: Option<f64> ["kg"],
        /// Whether some weights make it best; null if unproven
        supported: Option<bool>,
        /// The lowest ω₂/ω₁, a carbon price, at which it is best; null if unsupported or unproven
        ratio_from: Option<f64> ["currency/kg"],
        /// The highest such price; infinite for the cleanest plan
        ratio_to: Option<f64> ["currency/kg"],
        /// Whether the rows of this λ are the whole front
        complete: bool,
        /// Whether a limit or a failure cut this λ short, as against `points` thinning it
        cut_short: bool,
        /// The plan
        plan_id: Option<String>,
        /// Why there is no plan, why a solve failed, or that the solver could not tell points apart
        reason: Option<String>,
        /// Whether it is this front's compromise: the point nearest to the least cost and the least
        /// CO₂, with both scaled to the front's extent and weighted by `compromise`
        compromise: Option<bool>,
    }
}

table! {
    /// A corner of the line below which a front is proven not to lie.
    FrontBoundRow {
        /// λ
        credibility_level: f64,
        /// The cost at a corner of the lower bound, rising. No plan is to the lower left of the
        /// line through the corners, which goes on straight up from the first and straight to the
        /// right from the last
        cost: f64 ["currency"],
        /// The corner's emission
        emission_kg: f64 ["kg"],
        /// The gap that is proven for this λ's front as a whole; null if none is
        gap: Option<f64>,
    }
}

table! {
    /// An interval of λ with one best plan.
    StepRow {
        /// ω₁
        w_cost: f64,
        /// ω₂
        w_emission: f64,
        /// The interval starts just above this λ
        level_from: f64,
        /// The interval ends at this λ, included
        level_to: f64,
        /// How far the solve got
        status: Status,
        /// Expected cost
        cost: Option<f64> ["currency"],
        /// Emission
        emission_kg: Option<f64> ["kg"],
        /// The plan
        plan_id: Option<String>,
        /// Why there is no plan
        reason: Option<String>,
    }
}

table! {
    /// A plan that no other beats in cost, CO₂ and credibility together.
    SurfaceRow {
        /// Expected cost
        cost: Option<f64> ["currency"],
        /// Emission
        emission_kg: Option<f64> ["kg"],
        /// The highest λ at which the plan is feasible
        credibility: Option<f64>,
        /// `optimal` if proven non-dominated, `within_gap` if no plan that is as credible beats it by the surface's gap, `limit` if neither; with no plan, why there is none
        status: Status,
        /// Whether the rows are the whole surface
        complete: bool,
        /// Whether a limit or a failure cut the surface short, as against `points` or `gap` thinning it
        cut_short: bool,
        /// Whether a failure cut it short
        failed: bool,
        /// The plan
        plan_id: Option<String>,
        /// Why there is no plan, where the surface was cut short, or that the solver could not tell points apart
        reason: Option<String>,
    }
}

table! {
    /// A carbon policy at one price, quota and λ.
    CarbonRow {
        /// `tax`, `cap`, `trade` or `offset`
        policy: String,
        /// The price of a tonne of CO₂; null for `cap`
        price_per_t: Option<f64> ["currency/t"],
        /// The quota; null for `tax`
        quota_t: Option<f64> ["t"],
        /// λ
        credibility_level: f64,
        /// How far the solves got
        status: Status,
        /// What the policy minimises: `cost` + `carbon_cost`
        total: Option<f64> ["currency"],
        /// No plan has a lower total
        bound: Option<f64> ["currency"],
        /// What is paid for CO₂; negative where quota is sold
        carbon_cost: Option<f64> ["currency"],
        /// The plan's expected cost, without that
        cost: Option<f64> ["currency"],
        /// The plan's emission
        emission_kg: Option<f64> ["kg"],
        /// Its cost above that of the cheapest plan, which is best with no policy
        extra_cost: Option<f64> ["currency"],
        /// Its emission below that of the cheapest plan
        saved_kg: Option<f64> ["kg"],
        /// The price above which a tax changes the plan at this λ, whether or not it is among the
        /// prices given; infinite if none does, null if unproven or for `cap`
        break_even_per_t: Option<f64> ["currency/t"],
        /// The plan; null if there is none
        plan_id: Option<String>,
        /// Why there is no plan, or why a solve failed
        reason: Option<String>,
    }
}

table! {
    /// A simulated plan at one measure and λ.
    ReliabilityRow {
        /// `fuzzy`; `deterministic` for the plan made from the likely values; or `given`
        planner: String,
        /// The measure under which it was planned; null if deterministic or given
        measure: Option<String>,
        /// The λ at which it was planned; null if deterministic or given
        credibility_level: Option<f64>,
        /// How far the solve for the plan got; null if given
        status: Option<Status>,
        /// The plan; null if there is none
        plan_id: Option<String>,
        /// ω₁ · cost + ω₂ · emission of the plan, at the baseline weights
        objective: Option<f64>,
        /// How many scenarios were drawn
        scenarios: i64,
        /// The share of them in which the plan is feasible
        feasible_share: Option<f64>,
        /// The lower end of the share's 95% Wilson interval
        ci_low: Option<f64>,
        /// Its upper end
        ci_high: Option<f64>,
        /// Root mean square of realised minus hindsight cost (eq. 46)
        rmse_cost: Option<f64> ["currency"],
        /// The same for emission (eq. 47)
        rmse_emission_kg: Option<f64> ["kg"],
        /// The hindsight scenarios behind both: the plan is feasible and the best plan is settled
        rmse_scenarios: i64,
        /// `baseline` for a plan that is best at the baseline weights, or the study that `also`
        /// took it from: `front` or `given`
        source: Option<String>,
        /// For those, the plan in words
        name: Option<String>,
    }
}

table! {
    /// A way in which a simulated plan fails.
    FailureRow {
        /// The plan
        plan_id: String,
        /// `departure` (an order's first miss), `capacity` of a run, `terminal` for that of a node, or
        /// `early` or `late` for an arrival outside a hard window
        kind: String,
        /// The service; null for a terminal
        service_id: Option<String>,
        /// The departure that is missed or overflows; for a window, that of the order's last leg
        run: Option<i64>,
        /// The order that misses it or its window; null for a capacity
        order_id: Option<String>,
        /// The share of scenarios in which this happens
        share: f64,
        /// Which of that order's lots
        lot: Option<i64>,
        /// The terminal that overflows
        node: Option<String>,
    }
}

table! {
    /// A plan in a hindsight scenario.
    HindsightRow {
        /// The plan
        plan_id: String,
        /// The scenario, from 0
        scenario: i64,
        /// Whether the plan is feasible in it
        feasible: bool,
        /// Its realised cost; null if infeasible
        cost: Option<f64> ["currency"],
        /// Its emission; null if infeasible
        emission_kg: Option<f64> ["kg"],
        /// The cost of the scenario's best plan
        best_cost: Option<f64> ["currency"],
        /// The emission of that plan
        best_emission_kg: Option<f64> ["kg"],
        /// How far the solve for that plan got
        best_status: Status,
    }
}

table! {
    /// A parameter at one end of its range.
    TornadoRow {
        /// The key
        parameter: String,
        /// `low` or `high`
        side: String,
        /// The key's value; the likely one, if it is fuzzy
        value: f64,
        /// The variant in `plans`; null for `lambda`, which leaves the case as it is
        variant: Option<i64>,
        /// How far the solve got
        status: Status,
        /// Expected cost
        cost: Option<f64> ["currency"],
        /// Emission
        emission_kg: Option<f64> ["kg"],
        /// The plan
        plan_id: Option<String>,
        /// Why there is no plan
        reason: Option<String>,
        /// The value as a share of the key's own, if the range was given so
        share: Option<f64>,
    }
}

table! {
    /// The Sobol indices of one parameter for one output.
    SobolRow {
        /// The key
        parameter: String,
        /// `cost` or `emission_kg`
        output: String,
        /// The share of the output's variance due to the parameter alone
        first_order: Option<f64>,
        /// The lower end of its 95% bootstrap interval
        first_order_low: Option<f64>,
        /// The upper end
        first_order_high: Option<f64>,
        /// The share due to the parameter with all its interactions
        total: Option<f64>,
        /// The lower end of its 95% bootstrap interval
        total_low: Option<f64>,
        /// The upper end
        total_high: Option<f64>,
        /// Base samples drawn; each takes one solve more than there are parameters, plus one
        samples: i64,
        /// Base samples behind the indices: those whose solves all gave a plan
        samples_used: i64,
        /// Solves proven infeasible
        infeasible: i64,
        /// Solves that reached a limit or failed
        unsettled: i64,
        /// Why the indices are null, or what they leave out
        note: Option<String>,
    }
}

table! {
    /// A solve behind the Sobol indices.
    SampleRow {
        /// The base sample, from 0
        sample: i64,
        /// `A`, `B`, or the key whose value in A is replaced by B's
        matrix: String,
        /// λ
        credibility_level: f64,
        /// How far the solve got
        status: Status,
        /// Expected cost
        cost: Option<f64> ["currency"],
        /// Emission
        emission_kg: Option<f64> ["kg"],
        /// A column for each parameter but `lambda`, named as the key, with its likely value
        parameters: Extras,
    }
}

table! {
    /// A question put to the solver in this run.
    SolveRow {
        /// The study that asked
        study: String,
        /// The variant, sample solve or scenario
        variant: Option<i64>,
        /// λ
        credibility_level: f64,
        /// ω₁; null for a solve that finds a whole front at once
        w_cost: Option<f64>,
        /// ω₂
        w_emission: Option<f64>,
        /// How far it got
        status: Status,
        /// `cbc`; `bound` (presolve or a bound sufficed); `search` (a whole front by the two-phase
        /// method); `level` (proven from a lower λ); `weights` (proven from the ratios on both
        /// sides); `saved` (an earlier run); `no_turn` (`solver.total_seconds` left it only other
        /// solves' plans and bounds)
        settled_by: String,
        /// Wall time
        seconds: f64 ["s"],
    }
}
