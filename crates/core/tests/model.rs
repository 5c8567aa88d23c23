//! The model on a network small enough to work out by hand.

use freight_core::{
    Case, Fuzzy, Handling, InvalidPlan, Level, Order, Plan, Scenario, Service, Trial, Walk,
};

fn triangle(min: f64, likely: f64, max: f64) -> Fuzzy {
    Fuzzy::new(min, likely, max).unwrap()
}

/// A truck from 0 to 1 (run 0), a daily train from 1 to 2 (runs 1 and 2) and a one-off from 2 to 3
/// (run 3).
fn case(max_legs: usize) -> Case {
    let service = |from, departure_h, period_h| Service {
        from,
        to: from + 1,
        travel_h: triangle(2.0, 3.0, 6.0),
        capacity_teu: Some(triangle(2.0, 3.0, 4.0)),
        departure_h,
        period_h,
        handling: Handling {
            fixed_h: Fuzzy::crisp(0.5),
            per_teu_h: Fuzzy::crisp(0.2),
        },
        fare_per_teu: 100.0,
        handling_cost_per_teu: 5.0,
        storage_cost_per_teu_h: 2.0,
        emission_kg_per_teu: 10.0,
    };
    let services = vec![
        service(0, None, None),
        service(1, Some(triangle(7.0, 8.0, 9.0)), Some(24.0)),
        service(2, Some(Fuzzy::crisp(20.0)), None),
    ];
    let order = Order {
        origin: 0,
        destination: 3,
        release_h: 0.0,
        due_h: 24.0,
        teu: 2.5,
        early_per_teu_h: 1.0,
        late_per_teu_h: 40.0,
    };
    Case::new(services, vec![order], 32.0, max_legs).unwrap()
}

fn routes(case: &Case) -> Vec<Vec<u32>> {
    let mut found = Vec::new();
    case.walk(0, |runs, trip| {
        found.extend((trip.node == 3).then(|| runs.to_vec()));
        Walk::Deeper
    });
    found
}

#[test]
fn a_departure_at_the_horizon_runs() {
    assert_eq!(case(3).runs_of(1), 1..3);
}

#[test]
fn routes_catch_their_departures_within_max_legs() {
    assert_eq!(routes(&case(3)), [[0, 1, 3]]);
    assert!(routes(&case(2)).is_empty());
}

#[test]
fn a_plan_has_the_cost_worked_out_by_hand() {
    let case = case(3);
    let plan = Plan::new(&case, &[[0, 1, 3]]).unwrap();
    // Loaded for the first train at (5, 6, 9): slack (-2, 2, 4), a wait of 2. For the second at
    // (11, 13, 17): 6.5.
    assert_eq!(plan.costs.storage, 2.5 * 2.0 * (2.0 + 6.5));
    assert_eq!((plan.costs.travel, plan.costs.handling), (750.0, 75.0));
    // Unloaded at (23, 24, 27): half an hour late.
    assert_eq!(
        (plan.costs.penalty, plan.late_teu_h, plan.early_teu_h),
        (50.0, 1.25, 0.0)
    );
    assert_eq!((plan.emission_kg, plan.credibility), (75.0, 0.75));
    assert!(plan.holds_at(&case, Level::new(0.75).unwrap()));
    assert!(!plan.holds_at(&case, Level::new(0.7501).unwrap()));
}

#[test]
fn runs_that_are_no_route_are_refused() {
    let case = case(3);
    let fault = |route: &[u32]| Plan::new(&case, &[route]).unwrap_err();
    assert_eq!(fault(&[0, 2, 3]), InvalidPlan::Missed(0));
    for route in [&[0, 1][..], &[1, 3], &[0, 1, 9], &[]] {
        assert_eq!(fault(route), InvalidPlan::NotARoute(0));
    }
}

#[test]
fn a_trial_agrees_with_the_scenarios_crisp_case() {
    let case = case(3);
    let plan = Plan::new(&case, &[[0, 1, 3]]).unwrap();
    let plans = [&plan];
    let mut trial = Trial::new(&case, &plans);
    let mut failed = 0;
    for scenario in (0..2000).map(|number| Scenario::new(1, number)) {
        let mut holds = true;
        trial.run(scenario, |_, _| holds = false);
        let crisp = scenario.case(&case);
        assert_eq!(
            holds,
            Plan::new(&crisp, &plan.routes())
                .is_ok_and(|plan| plan.holds_at(&crisp, Level::CERTAIN))
        );
        failed += usize::from(!holds);
    }
    assert!((400..1200).contains(&failed), "{failed}");
}

#[test]
fn a_bounded_walk_counts_missed_departures_and_skips_those_long_gone() {
    let steps = |release_h| {
        let base = case(3);
        let order = Order {
            release_h,
            ..base.orders()[0].clone()
        };
        let case = Case::new(base.services().to_vec(), vec![order], release_h + 32.0, 3).unwrap();
        let (mut steps, mut visits) = (0, 0);
        let go_on = || {
            steps += 1;
            true
        };
        assert!(case.walk_while(0, go_on, |_, _| {
            visits += 1;
            Walk::Deeper
        }));
        assert!(!case.walk_while(0, || false, |_, _| Walk::Deeper));
        (steps, visits)
    };
    // Four services and five departures are tried. The one-off is missed after the second train.
    assert_eq!(steps(0.0), (9, 5));
    assert!(steps(24_000.0).0 <= 10);
}
