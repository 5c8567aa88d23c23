//! A program written against release 0.1.0, which must compile and give these values in every later
//! one. It builds each open struct as a literal, matches each open enum in full, and names each
//! public item with its type. Never edit it to make it pass.

use std::ops::Range;

use freight_core::{
    Case, Costs, Failure, Fuzzy, Handling, InvalidPlan, Leg, Level, Load, Order, Plan, Run, RunId,
    Scenario, Service, TOLERANCE, TooManyRuns, Trial, Trip, Walk, Weights,
};

const ONE_HOUR: Fuzzy = Fuzzy::crisp(1.0);

fn case(horizon_h: f64) -> Result<Case, TooManyRuns> {
    let truck = Service {
        from: 0,
        to: 1,
        travel_h: Fuzzy::new(2.0, 3.0, 6.0).unwrap(),
        capacity_teu: None,
        departure_h: None,
        period_h: None,
        handling: Handling {
            fixed_h: ONE_HOUR,
            per_teu_h: Fuzzy::crisp(0.0),
        },
        fare_per_teu: 100.0,
        handling_cost_per_teu: 5.0,
        storage_cost_per_teu_h: 2.0,
        emission_kg_per_teu: 10.0,
    };
    let train = Service {
        from: 1,
        to: 2,
        capacity_teu: Fuzzy::new(8.0, 12.0, 14.0),
        departure_h: Some(Fuzzy::crisp(8.0)),
        period_h: Some(24.0),
        ..truck.clone()
    };
    let order = Order {
        origin: 0,
        destination: 2,
        release_h: 0.0,
        due_h: 12.0,
        teu: 10.0,
        early_per_teu_h: 1.0,
        late_per_teu_h: 40.0,
    };
    Case::new(vec![truck, train], vec![order], horizon_h, 2)
}

#[test]
fn fuzzy_numbers_levels_and_weights() {
    let number: Fuzzy = Fuzzy::new(1.0, 2.0, 5.0).unwrap();
    assert_eq!(
        [
            number.min(),
            number.likely(),
            number.max(),
            number.expected()
        ],
        [1.0, 2.0, 5.0, 2.5]
    );
    assert_eq!(
        (number + ONE_HOUR - number) * 2.0,
        Fuzzy::new(-6.0, 2.0, 10.0).unwrap()
    );
    assert_eq!(
        number.scaled_by(number),
        Fuzzy::new(1.0, 4.0, 25.0).unwrap()
    );

    let level: Level = Level::new(0.75).unwrap();
    assert_eq!(
        [
            number.at_level(level),
            number.credibility_at_least(1.5),
            level.get()
        ],
        [1.5, 0.75, 0.75]
    );
    assert!(
        level.admits(0.75 - TOLERANCE / 2.0) && Level::POSSIBLE < level && level < Level::CERTAIN
    );

    let weights: Weights = Weights::new(2.0, 3.0).unwrap();
    assert_eq!(
        [weights.cost(), weights.emission(), weights.ratio()],
        [2.0, 3.0, 1.5]
    );
    assert_eq!(
        [Weights::COST, Weights::EMISSION].map(|only| only.objective(4.0, 7.0)),
        [4.0, 7.0]
    );
}

#[test]
fn a_case_and_its_routes() {
    let TooManyRuns { runs, service, .. } = case(1e9).unwrap_err();
    assert!(runs > Case::MOST_RUNS as f64 && service == 1);

    let case = case(40.0).unwrap();
    let (services, orders, runs): (&[Service], &[Order], &[Run]) =
        (case.services(), case.orders(), case.runs());
    let trains: Range<RunId> = case.runs_of(1);
    assert_eq!(
        (services.len(), orders.len(), trains, case.max_legs()),
        (2, 1, 1..3, 2)
    );
    assert_eq!(case.legs_to(2), [Some(2), Some(1), Some(0)]);
    let Run {
        service,
        number,
        departure_h,
        travel_h,
        capacity_teu,
        loading,
        unloading,
        ..
    } = runs[2];
    assert_eq!(
        (service, number, departure_h),
        (1, 1, Some(Fuzzy::crisp(32.0)))
    );
    assert_eq!(
        (travel_h, capacity_teu),
        (services[1].travel_h, services[1].capacity_teu)
    );
    assert_eq!(
        (loading.hours(10.0), unloading.hours(10.0)),
        (ONE_HOUR, ONE_HOUR)
    );
    assert_eq!(runs[2].room(Level::CERTAIN), 8.0 + TOLERANCE);
    assert_eq!(
        case.at_likely_values().runs()[0].travel_h,
        Fuzzy::crisp(3.0)
    );

    let mut routes = Vec::new();
    let whole: bool = case.walk(0, |runs: &[RunId], trip: &Trip| {
        let Trip {
            node,
            depart_h,
            arrive_h,
            costs,
            emission_kg,
            credibility,
            delay_h,
            ..
        } = *trip;
        if node == 2 {
            let values = [
                depart_h.likely(),
                arrive_h.max(),
                costs.total(),
                emission_kg,
                credibility,
                delay_h,
            ];
            routes.push((runs.to_vec(), values));
        }
        let next = if runs.len() < 2 {
            Walk::Deeper
        } else {
            Walk::Skip
        };
        match next {
            Walk::Deeper | Walk::Skip | Walk::Stop => next,
        }
    });
    assert!(whole);
    assert_eq!(
        routes[0],
        (
            vec![0, 1],
            [8.0, 15.0, 2435.0, 200.0, 0.8333333333333333, 0.5]
        )
    );
}

#[test]
fn plans_and_scenarios() {
    let case = case(40.0).unwrap();
    assert_eq!(
        Plan::new(&case, &[[1]]).unwrap_err(),
        InvalidPlan::NotARoute(0)
    );
    assert!(!matches!(
        Plan::new(&case, &[[0], [1]]),
        Ok(_) | Err(InvalidPlan::Missed(_))
    ));
    assert_eq!(
        Plan::new(&case, &[[0], [1]]).unwrap_err(),
        InvalidPlan::Count
    );

    let plan = Plan::new(&case, &[vec![0, 1]]).unwrap();
    let Costs {
        travel,
        handling,
        storage,
        penalty,
        ..
    } = plan.costs;
    assert_eq!(
        [travel, handling, storage, penalty, plan.cost()],
        [2000.0, 200.0, 35.0, 200.0, 2435.0]
    );
    assert_eq!(
        [
            plan.emission_kg,
            plan.credibility,
            plan.early_teu_h,
            plan.late_teu_h
        ],
        [200.0, 0.75, 0.0, 5.0]
    );
    assert_eq!(
        (plan.objective(Weights::EMISSION), plan.routes()),
        (200.0, vec![vec![0, 1]])
    );
    assert!(
        plan.holds_at(&case, Level::new(0.75).unwrap()) && !plan.holds_at(&case, Level::CERTAIN)
    );
    let Leg {
        order,
        number,
        run,
        depart_h,
        arrive_h,
        ..
    } = plan.legs[1];
    assert_eq!(
        (order, number, run, depart_h.min(), arrive_h.min()),
        (0, 1, 1, 8.0, 11.0)
    );
    let Load {
        run,
        teu,
        credibility,
        ..
    } = plan.loads[1];
    assert_eq!((run, teu, credibility), (1, 10.0, 0.75));

    let drawn: Case = Scenario::new(1, 0).case(&case);
    assert_eq!(drawn.runs()[0].travel_h.likely(), 2.732832021421853);
    let plans = [&plan];
    let mut trial = Trial::new(&case, &plans);
    let (mut missed, mut overfull) = (0, 0);
    for number in 0..1000 {
        trial.run(
            Scenario::new(1, number),
            |_plan: usize, failure: Failure| match failure {
                Failure::Departure { run: _, order: _ } => missed += 1,
                Failure::Capacity { run: _ } => overfull += 1,
            },
        );
    }
    assert_eq!((missed, overfull), (90, 159));
}
