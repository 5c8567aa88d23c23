//! A program written against release 0.3.0, with what it and 0.2.0 have added to the first. It must compile
//! and give these values in every later one. Never edit it to make it pass.

use freight_core::{
    Breach, Calendar, Case, Charge, Clock, Fuzzy, Handling, Level, Lot, Measure, ModeOptions,
    NodeOptions, Order, OrderOptions, Plan, Scenario, Service, TerminalLoad, Transfer, Trial,
    Vehicle,
};

const UP: u32 = 0;
const ONWARD: u32 = 1;
const TRUCK: u32 = 2;

/// A barge from 0 by way of 1 to 2, a truck from 1 to 2, and one order of 10 TEU from 0 to 2.
fn case() -> Case {
    let up = Service {
        from: 0,
        to: 1,
        travel_h: Fuzzy::crisp(2.0),
        capacity_teu: Fuzzy::new(12.0, 20.0, 22.0),
        departure_h: Some(Fuzzy::crisp(8.0)),
        period_h: None,
        handling: Handling {
            fixed_h: Fuzzy::crisp(1.0),
            per_teu_h: Fuzzy::crisp(0.0),
        },
        fare_per_teu: 10.0,
        handling_cost_per_teu: 5.0,
        storage_cost_per_teu_h: 0.0,
        emission_kg_per_teu: 1.0,
    };
    let onward = Service {
        from: 1,
        to: 2,
        departure_h: Some(Fuzzy::crisp(11.0)),
        ..up.clone()
    };
    let truck = Service {
        capacity_teu: None,
        departure_h: None,
        fare_per_teu: 30.0,
        ..onward.clone()
    };
    let order = Order {
        origin: 0,
        destination: 2,
        release_h: 0.0,
        due_h: 50.0,
        teu: 10.0,
        early_per_teu_h: 0.0,
        late_per_teu_h: 0.0,
    };
    Case::new(vec![up, onward, truck], vec![order], 60.0, 2).unwrap()
}

#[test]
fn staying_aboard_and_charges() {
    let mut vehicle = Vehicle::default();
    (
        vehicle.number,
        vehicle.timetabled_h,
        vehicle.moving_emission_kg_per_teu,
    ) = (7, 2.0, 1.0);
    let mut charge = Charge::default();
    (
        charge.fixed_cost,
        charge.fixed_emission_kg,
        charge.cancel_cost,
    ) = (100.0, 40.0, 25.0);
    let case = case()
        .with_vehicles(vec![Some(vehicle), Some(vehicle), None])
        .with_charges(vec![charge, charge, Charge::default()]);
    assert_eq!(
        (case.charged_runs(), case.charge(ONWARD)),
        (&[UP, ONWARD][..], charge)
    );

    let aboard = Plan::new(&case, &[[UP, ONWARD]]).unwrap();
    assert_eq!(
        (aboard.cost(), aboard.emission_kg),
        (200.0 + 100.0 + 200.0, 20.0 + 80.0)
    );
    assert_eq!(
        (aboard.legs[1].aboard, aboard.legs[1].arrive_h),
        (true, Fuzzy::crisp(14.0))
    );
    let changing = Plan::new(&case, &[[UP, TRUCK]]).unwrap();
    assert!(changing.uses(TRUCK) && !changing.uses(ONWARD));
    assert_eq!(changing.cost(), 400.0 + 200.0 + 100.0 + 25.0);
}

#[test]
fn terminals_transfers_and_windows() {
    let mut terminal = NodeOptions::default();
    (
        terminal.closed,
        terminal.capacity_teu,
        terminal.handling_cost_per_teu,
    ) = (false, Some(Fuzzy::crisp(9.0)), 1.0);
    let mut transfer = Transfer::default();
    (
        transfer.allowed,
        transfer.cost_per_teu,
        transfer.emission_kg_per_teu,
    ) = (true, 3.0, 0.5);
    transfer.time.fixed_h = Fuzzy::crisp(2.0);
    let mut road = ModeOptions::default();
    (road.may_wait, road.travel_by_hour) = (true, Vec::new());
    let mut window = OrderOptions::default();
    (window.earliest_h, window.due_from_h, window.latest_h) = (Some(20.0), Some(20.0), Some(55.0));
    (window.teu, window.lot) = (None, Some(Lot::default()));
    let case = case()
        .with_measure(Measure::Necessity)
        .with_order_options(vec![window])
        .with_node_options(vec![
            NodeOptions::default(),
            terminal,
            NodeOptions::default(),
        ])
        .with_modes(vec![0, 0, 1], vec![ModeOptions::default(), road])
        .with_transfer(0, 1, transfer);
    let Lot { order, number, .. } = case.lot(0);
    assert_eq!(
        (order, number, case.demand(0), case.size(0, Level::CERTAIN)),
        (0, 0, Fuzzy::crisp(10.0), 10.0)
    );

    // The terminal is too small, so the plan holds at no level.
    assert!(
        !Plan::new(&case, &[[UP, TRUCK]])
            .unwrap()
            .holds_at(&case, Level::POSSIBLE)
    );
    let plan = Plan::forced(&case, &[[UP, TRUCK]]).unwrap();
    assert_eq!(
        (plan.cost(), plan.emission_kg),
        (400.0 + 200.0 + 20.0 + 30.0, 25.0)
    );
    assert_eq!(
        (plan.legs[1].transfer_h, plan.legs[1].wait_h),
        (Fuzzy::crisp(2.0), 3.0)
    );
    let TerminalLoad {
        node,
        demand,
        credibility,
        ..
    } = plan.terminal_loads(&case)[0];
    assert_eq!((node, demand, credibility), (1, Fuzzy::crisp(10.0), 0.0));

    let mut breaches = Vec::new();
    Trial::new(&case, &[&plan]).breaches(Scenario::new(1, 0), |_, breach| breaches.push(breach));
    assert!(matches!(breaches[..], [Breach::Terminal { node: 1 }]));
}

#[test]
fn measures_and_clocks() {
    let (capacity, level) = (
        Fuzzy::new(45.0, 50.0, 65.0).unwrap(),
        Level::new(0.75).unwrap(),
    );
    let measures = [
        Measure::Credibility,
        Measure::Possibility,
        Measure::Necessity,
        Measure::Ranking,
    ];
    assert_eq!(
        measures.map(|measure| measure.at_least(capacity, level)),
        [47.5, 53.75, 46.25, 50.0]
    );
    assert_eq!(Measure::default().at_most(capacity, level), 57.5);
    assert_eq!(
        (
            Measure::Ranking.name(),
            Measure::default().degree_at_least(capacity, 50.0)
        ),
        ("ranking", 0.5)
    );

    let plain = case();
    let case = Case::on_calendar(
        plain.services().to_vec(),
        plain.orders().to_vec(),
        60.0,
        2,
        Calendar::default(),
    )
    .unwrap();
    assert_eq!((case.runs().len(), Clock::default().shows(5.0)), (3, 5.0));
}
