//! The options of the model, against their definitions and against values worked out by hand.

use freight_core::{
    Breach, Case, Fuzzy, Handling, InvalidPlan, Level, Measure, ModeOptions, Order, OrderOptions,
    Plan, Scenario, Service, Transfer, Trial,
};

const MEASURES: [Measure; 4] = [
    Measure::Credibility,
    Measure::Possibility,
    Measure::Necessity,
    Measure::Ranking,
];

fn fuzzy([a, b, c, d]: [f64; 4]) -> Fuzzy {
    Fuzzy::trapezoid(a, b, c, d).unwrap()
}

fn level(value: f64) -> Level {
    Level::new(value).unwrap()
}

fn membership([a, b, c, d]: [f64; 4], x: f64) -> f64 {
    match x {
        _ if x < a || x > d => 0.0,
        _ if x < b => (x - a) / (b - a),
        _ if x <= c => 1.0,
        _ => (d - x) / (d - c),
    }
}

/// The degree of n ≥ x from the membership function alone, on a fine grid.
fn by_definition(measure: Measure, points: [f64; 4], x: f64) -> f64 {
    let grid = || (-4000..=12_000).map(|step| f64::from(step) / 1000.0);
    let highest = |wanted: &dyn Fn(f64) -> bool| {
        grid()
            .filter(|&y| wanted(y))
            .map(|y| membership(points, y))
            .fold(0.0, f64::max)
    };
    let (possibility, necessity) = (highest(&|y| y >= x), 1.0 - highest(&|y| y < x));
    // The expected interval has the means of the ends of the α-cuts.
    let cut = |alpha: f64| grid().filter(move |&y| membership(points, y) >= alpha);
    let alphas = || (0..20).map(|step| (f64::from(step) + 0.5) / 20.0);
    match measure {
        Measure::Possibility => possibility,
        Measure::Necessity => necessity,
        Measure::Credibility => (possibility + necessity) / 2.0,
        _ => {
            let low = alphas()
                .map(|alpha| cut(alpha).next().unwrap())
                .sum::<f64>()
                / 20.0;
            let high = alphas()
                .map(|alpha| cut(alpha).next_back().unwrap())
                .sum::<f64>()
                / 20.0;
            ((high - x) / (high - low)).clamp(0.0, 1.0)
        }
    }
}

const SHAPES: [[f64; 4]; 4] = [
    [-3.0, 1.0, 4.0, 10.0],
    [0.0, 2.0, 2.0, 5.0],
    [1.0, 1.0, 6.0, 6.0],
    [0.0, 4.0, 7.0, 7.0],
];

#[test]
fn each_measure_is_as_defined() {
    for (measure, points) in MEASURES
        .into_iter()
        .flat_map(|measure| SHAPES.map(|points| (measure, points)))
    {
        for step in -4..12 {
            let x = f64::from(step) + 0.25;
            let (degree, defined) = (
                measure.degree_at_least(fuzzy(points), x),
                by_definition(measure, points, x),
            );
            assert!(
                (degree - defined).abs() < 2e-3,
                "{measure:?} of {points:?} ≥ {x}: {degree}, not {defined}"
            );
        }
    }
}

#[test]
fn the_value_at_a_level_is_the_largest_with_that_degree() {
    for (measure, points) in MEASURES
        .into_iter()
        .flat_map(|measure| SHAPES.map(|points| (measure, points)))
    {
        for step in 0..=20 {
            let (number, wanted) = (fuzzy(points), f64::from(step) / 20.0);
            let x = measure.at_least(number, level(wanted));
            // λ = 0 is the limit from above.
            assert!(
                measure.degree_at_least(number, x - 1e-6) >= wanted.max(1e-9),
                "{measure:?} {points:?} {wanted}"
            );
            assert!(
                measure.degree_at_least(number, x + 1e-6) < wanted.max(1e-9),
                "{measure:?} {points:?} {wanted}"
            );

            let demand = fuzzy([1.0, 2.0, 2.5, 4.0]);
            let left = x - measure.at_most(demand, level(wanted));
            assert!((measure.at_least(number - demand, level(wanted)) - left).abs() < 1e-12);
        }
    }
}

/// A truck from 0 to 1 (run 0), a train from 1 to 2 at 12 h (run 1) and a truck from 2 to 3 (run
/// 2). Trucks are mode 0.
fn case(options: OrderOptions, truck: ModeOptions) -> Case {
    let service = |from, departure_h| Service {
        from,
        to: from + 1,
        travel_h: fuzzy([2.0, 3.0, 3.0, 4.0]),
        capacity_teu: Some(Fuzzy::crisp(11.0)),
        departure_h,
        period_h: None,
        handling: Handling {
            fixed_h: Fuzzy::crisp(0.0),
            per_teu_h: Fuzzy::crisp(0.1),
        },
        fare_per_teu: 10.0,
        handling_cost_per_teu: 0.0,
        storage_cost_per_teu_h: 1.0,
        emission_kg_per_teu: 1.0,
    };
    let services = vec![
        service(0, None),
        service(1, Some(Fuzzy::crisp(12.0))),
        service(2, None),
    ];
    let order = Order {
        origin: 0,
        destination: 3,
        release_h: 0.0,
        due_h: 30.0,
        teu: 10.0,
        early_per_teu_h: 2.0,
        late_per_teu_h: 50.0,
    };
    let case = Case::new(services, vec![order], 48.0, 3).unwrap();
    case.with_order_options(vec![options])
        .with_modes(vec![0, 1, 0], vec![truck, ModeOptions::default()])
}

fn window([earliest_h, due_from_h, latest_h]: [Option<f64>; 3]) -> OrderOptions {
    let mut options = OrderOptions::default();
    (options.earliest_h, options.due_from_h, options.latest_h) = (earliest_h, due_from_h, latest_h);
    options
}

fn plan(case: &Case) -> Result<Plan, InvalidPlan> {
    Plan::new(case, &[[0, 1, 2]])
}

#[test]
fn a_fuzzy_order_pays_for_its_expected_size_and_needs_more_room_at_a_higher_level() {
    let mut options = OrderOptions::default();
    options.teu = Some(fuzzy([5.0, 10.0, 10.0, 20.0]));
    let case = case(options, ModeOptions::default());
    let plan = plan(&case).unwrap();
    assert_eq!((plan.costs.travel, plan.emission_kg), (337.5, 33.75));
    assert_eq!(plan.legs[0].arrive_h, fuzzy([3.0, 5.0, 5.0, 8.0]));
    assert_eq!(
        [0.0, 0.5, 1.0].map(|value| case.size(0, level(value))),
        [5.0, 10.0, 20.0]
    );
    assert!((plan.credibility - 0.55).abs() < 1e-12);
    assert!(plan.holds_at(&case, level(0.55)) && !plan.holds_at(&case, level(0.551)));
}

#[test]
fn windows_are_soft_by_expectation_and_hard_by_degree() {
    // It arrives at (19, 21, 23).
    let with = |times| plan(&case(window(times), ModeOptions::default()));
    assert_eq!(with([None; 3]).unwrap().costs.penalty, 180.0);
    assert_eq!(with([None, Some(22.0), None]).unwrap().costs.penalty, 20.0);
    assert_eq!(with([None, Some(20.0), None]).unwrap().costs.penalty, 0.0);
    assert_eq!(with([Some(22.0), None, None]).unwrap().credibility, 0.25);
    assert_eq!(with([None, None, Some(22.0)]).unwrap().credibility, 0.75);
    assert_eq!(
        with([Some(24.0), None, None]).unwrap_err(),
        InvalidPlan::Missed(0)
    );

    let too_early = case(window([Some(22.0), None, None]), ModeOptions::default())
        .with_measure(Measure::Necessity);
    assert_eq!(plan(&too_early).unwrap_err(), InvalidPlan::Missed(0));
    assert!(
        !Plan::forced(&too_early, &[[0, 1, 2]])
            .unwrap()
            .holds_at(&too_early, Level::POSSIBLE)
    );
}

#[test]
fn a_truck_waits_for_the_window_as_far_as_is_safe() {
    let mut truck = ModeOptions::default();
    truck.may_wait = true;
    let wait = |times| {
        let plan = plan(&case(window(times), truck.clone())).unwrap();
        assert_eq!(
            (plan.legs[0].wait_h, plan.costs.storage),
            (0.0, 10.0 * (6.0 + plan.legs[2].wait_h))
        );
        plan.legs[2].wait_h
    };
    assert_eq!(wait([None; 3]), 9.0);
    assert_eq!(wait([None, None, Some(30.0)]), 7.0);
    assert_eq!(wait([Some(29.0), None, Some(30.0)]), 10.0);
    assert_eq!(wait([None, Some(20.0), None]), 0.0);
}

#[test]
fn rush_hours_go_by_the_expected_departure_and_round_midnight() {
    let mut truck = ModeOptions::default();
    truck.travel_by_hour = vec![[3.0, 3.0], [15.0, 1.0], [23.0, 2.0]];
    let plan = plan(&case(OrderOptions::default(), truck)).unwrap();
    // The first truck leaves at 1 h, with a factor of 2.5, and the last at 17 h, with 1.25.
    assert_eq!(plan.legs[0].arrive_h, fuzzy([7.0, 9.5, 9.5, 12.0]));
    assert_eq!(plan.legs[1].arrive_h, fuzzy([15.0, 16.0, 16.0, 17.0]));
    assert_eq!(plan.legs[2].arrive_h, fuzzy([19.5, 21.75, 21.75, 24.0]));
}

fn transfer() -> Transfer {
    let mut transfer = Transfer::default();
    (transfer.cost_per_teu, transfer.emission_kg_per_teu) = (8.0, 0.5);
    transfer.time.fixed_h = fuzzy([1.0, 1.0, 7.0, 7.0]);
    transfer
}

#[test]
fn a_transfer_adds_time_cost_and_emission_in_its_own_direction() {
    let plain = case(OrderOptions::default(), ModeOptions::default());
    let with_transfer = plan(&plain.clone().with_transfer(0, 1, transfer())).unwrap();
    assert_eq!(
        (
            with_transfer.costs.handling,
            with_transfer.emission_kg,
            with_transfer.credibility
        ),
        (80.0, 35.0, 0.5)
    );
    assert_eq!(
        [1, 2].map(|leg| with_transfer.legs[leg].transfer_h.max()),
        [7.0, 0.0]
    );

    let mut forbidden = Transfer::default();
    forbidden.allowed = false;
    assert_eq!(
        plan(&plain.with_transfer(1, 0, forbidden)).unwrap_err(),
        InvalidPlan::NotARoute(0)
    );
}

#[test]
fn a_trial_agrees_with_the_case_of_its_scenario() {
    let mut options = window([Some(20.5), None, Some(22.0)]);
    options.teu = Some(fuzzy([8.0, 9.0, 10.0, 12.0]));
    let case = case(options, ModeOptions::default()).with_transfer(0, 1, transfer());
    let planned = plan(&case).unwrap();
    let plans = [&planned];
    let mut trial = Trial::new(&case, &plans);
    let mut seen = Vec::new();
    for number in 0..2000 {
        let (scenario, before) = (Scenario::new(3, number), seen.len());
        trial.breaches(scenario, |_, breach| seen.push(breach));
        let crisp = scenario.case(&case);
        let holds = plan(&crisp).is_ok_and(|plan| plan.holds_at(&crisp, Level::CERTAIN));
        assert_eq!(holds, seen.len() == before, "scenario {number}");
    }
    seen.sort();
    seen.dedup();
    // One train missed, three runs overfull, and both ends of the window.
    assert_eq!(
        seen[4..],
        [
            Breach::Early { run: 2, order: 0 },
            Breach::Late { run: 2, order: 0 }
        ]
    );
}
