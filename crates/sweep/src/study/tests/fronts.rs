//! Faults that users of multi-objective tools have met, each by exact search and by CBC.

use report::results::rows;
use report::tables::{FrontRow, Status};

use super::{cbc_only, inputs, run};
use crate::input::Inputs;
use crate::solve::Strategy;
use crate::solve::coin::{Model, cbc};

const SERVICES: &str = "id,mode,from,to,travel_h,capacity_teu,cost_per_teu,emission_kg_per_teu\n";
const ORDERS: &str = "id,origin,destination,release_h,due_h,teu\n";
const FRONT: &str = "modes: {m: {}}\nstudies: {front: {}}";

/// One order of 1 TEU from A to B, and services as (from, to, cost, emission).
pub(super) fn one_order(services: &[(&str, &str, f64, f64)]) -> Inputs {
    let lines = services
        .iter()
        .enumerate()
        .map(|(id, (from, to, cost, emission))| {
            format!("{id},m,{from},{to},1,,{cost},{emission}\n")
        });
    inputs(
        &(SERVICES.to_string() + &lines.collect::<String>()),
        &format!("{ORDERS}o,A,B,0,9,1"),
        FRONT,
    )
}

/// Nine orders that vie for a cheap train and a clean barge, and all end on one last leg.
pub(super) fn contest(cost_scale: f64, emission_scale: f64, last_leg: f64) -> Inputs {
    let (mut services, mut orders) = (
        format!(
            "{SERVICES}train,m,T,Y,1,23,0,0\nbarge,m,B,Y,1,19,0,0\nlast,m,Y,Z,1,,{last_leg},0\n"
        ),
        ORDERS.to_string(),
    );
    for k in 0..9 {
        for (to, cost, emission) in [
            ("T", 10 + k * 7 % 5, 30 + k * 5 % 11),
            ("B", 35 + k * 3 % 7, 8 + k * 2 % 5),
            ("Y", 30 + k * 4 % 9, 28 + k * 6 % 7),
        ] {
            services += &format!(
                "{k}{to},m,{k},{to},1,,{},{}\n",
                f64::from(cost) * cost_scale,
                f64::from(emission) * emission_scale
            );
        }
        orders += &format!("{k},{k},Z,0,9,{}\n", 3 + k * 5 % 7);
    }
    inputs(&services, &orders, FRONT)
}

/// (cost, emission, supported) of a front that both paths must find whole and alike.
pub(super) fn front(inputs: &Inputs) -> Vec<(f64, f64, bool)> {
    let points = |strategy| {
        let (results, _) = run(inputs, strategy);
        assert!(
            rows(&results.front)
                .iter()
                .all(|row| row.complete && row.status == Status::Optimal),
            "{:?}",
            results.front
        );
        rows(&results.front)
            .iter()
            .map(|row| {
                (
                    row.cost.unwrap(),
                    row.emission_kg.unwrap(),
                    row.supported.unwrap(),
                )
            })
            .collect::<Vec<_>>()
    };
    let (searched, solved) = (points(Strategy::default()), points(cbc_only()));
    assert_eq!(searched.len(), solved.len());
    assert!(
        searched
            .iter()
            .zip(&solved)
            .all(|(a, b)| (a.0 - b.0).abs() <= 1e-14 * b.0
                && (a.1 - b.1).abs() <= 1e-14 * b.1
                && a.2 == b.2)
    );
    searched
}

fn assert_same_plans(cost_scale: f64, emission_scale: f64, last_leg: f64) {
    let (plain, changed) = (
        front(&contest(1.0, 1.0, 0.0)),
        front(&contest(cost_scale, emission_scale, last_leg)),
    );
    let teu: f64 = contest(1.0, 1.0, 0.0)
        .network
        .orders
        .iter()
        .map(|order| order.teu[1])
        .sum();
    let restored = changed.iter().map(|&(cost, emission, supported)| {
        (
            ((cost - teu * last_leg) / cost_scale).round(),
            (emission / emission_scale).round(),
            supported,
        )
    });
    assert!(plain.len() > 20);
    assert_eq!(restored.collect::<Vec<_>>(), plain);
}

#[test]
fn a_huge_unavoidable_cost_only_shifts_the_front() {
    assert_same_plans(1.0, 1.0, 1e11);
}

#[test]
fn scaling_an_objective_keeps_the_plans() {
    for (cost, emission) in [(1e6, 1.0), (1e-6, 1.0), (1.0, 1e6), (1.0, 1e-6)] {
        assert_same_plans(cost, emission, 0.0);
    }
}

#[test]
fn a_huge_avoidable_cost_hides_no_point() {
    let points = front(&one_order(&[
        ("A", "B", 1.0, 3.0),
        ("A", "B", 1.001, 2.0),
        ("A", "B", 1e12, 2.5),
    ]));
    assert_eq!(points, [(1.0, 3.0, true), (1.001, 2.0, true)]);
}

#[test]
fn of_equal_emissions_only_the_cheaper_stays() {
    assert_eq!(
        front(&one_order(&[("A", "B", 7.0, 5.0), ("A", "B", 6.0, 5.0)])),
        [(6.0, 5.0, true)]
    );
}

#[test]
fn rounding_does_not_split_a_point() {
    let legs = [
        ("A", "H", 0.1, 0.3),
        ("H", "B", 0.2, 0.0),
        ("A", "K", 0.3, 0.1),
        ("K", "B", 0.0, 0.2),
    ];
    assert_eq!(front(&one_order(&legs)).len(), 1);
}

#[test]
fn a_plan_best_in_both_is_the_whole_front() {
    let (results, _) = run(
        &one_order(&[("A", "B", 1.0, 1.0), ("A", "B", 2.0, 2.0)]),
        cbc_only(),
    );
    let [row] = rows(&results.front) else {
        panic!("{:?}", results.front)
    };
    assert_eq!(
        (row.complete, row.supported, row.ratio_from, row.ratio_to),
        (true, Some(true), Some(0.0), Some(f64::INFINITY))
    );
}

#[test]
fn three_points_in_a_line_are_all_supported() {
    let points = front(&one_order(&[
        ("A", "B", 0.1, 0.9),
        ("A", "B", 0.2, 0.8),
        ("A", "B", 0.7, 0.3),
    ]));
    assert_eq!(
        points,
        [(0.1, 0.9, true), (0.2, 0.8, true), (0.7, 0.3, true)]
    );
}

#[test]
fn a_plan_far_out_in_either_objective_blurs_no_other() {
    let near = [
        ("A", "B", 10.0, 5.0),
        ("A", "B", 14.0, 3.0),
        ("A", "B", 19.0, 2.0),
    ];
    let points = front(&one_order(
        &[&near[..], &[("A", "B", 1e14, 1.0), ("A", "B", 0.0, 1e14)]].concat(),
    ));
    let wanted = [
        (0.0, 1e14),
        (10.0, 5.0),
        (14.0, 3.0),
        (19.0, 2.0),
        (1e14, 1.0),
    ];
    assert_eq!(
        points,
        wanted.map(|(cost, emission)| (cost, emission, true))
    );
}

#[test]
fn tolerances_do_not_add_up_along_a_chain_of_near_points() {
    // Each link of the chain is within the tolerance, 1 here, of the one before.
    let chain = (0..40).map(|link| {
        (
            "A",
            "B",
            1e9 + 0.375 * f64::from(link),
            f64::from(100 - link),
        )
    });
    let services: Vec<_> = chain.chain([("A", "B", 0.0, 200.0)]).collect();
    for strategy in [Strategy::default(), cbc_only()] {
        let points = run(&one_order(&services), strategy).0.front.unwrap();
        for &(_, _, cost, emission) in &services {
            let covers = |row: &FrontRow| {
                row.cost.unwrap() <= cost + 1.01 && row.emission_kg.unwrap() <= emission
            };
            assert!(points.iter().any(covers), "({cost}, {emission}) is lost");
        }
    }
}

#[test]
fn equal_orders_of_several_kinds_need_no_large_trees() {
    let services = "truck1,m,A,Z,1,,10,1000.3\ntrain1,m,A,Z,1,17,20.7,100.71\n\
                    truck2,m,B,Z,1,,11,707.107\ntrain2,m,B,Z,1,,17.1,314.159\n";
    let orders: String = (0..50)
        .map(|id| format!("{id},{},Z,0,9,1\n", ["A", "B"][id % 2]))
        .collect();
    let inputs = inputs(
        &format!("{SERVICES}{services}"),
        &format!("{ORDERS}{orders}"),
        FRONT,
    );
    let small_trees_only = |model: &Model, request: &cbc::Settings| {
        let reply = cbc::solve(
            model,
            &cbc::Settings {
                nodes: 2000,
                ..*request
            },
        )?;
        if reply.finished {
            Ok(reply)
        } else {
            Err("the tree is too large".into())
        }
    };
    let by_cbc = run(
        &inputs,
        Strategy {
            cbc: Box::new(small_trees_only),
            ..cbc_only()
        },
    )
    .0
    .front
    .unwrap();
    assert!(by_cbc.iter().all(|row| row.complete), "{by_cbc:?}");
    assert_eq!(
        by_cbc.len(),
        run(&inputs, Strategy::default()).0.front.unwrap().len()
    );
}

#[test]
fn a_front_that_cbc_cannot_resolve_is_not_complete() {
    // One of the two orders must take the ruinous service, beside which the other's choice is lost
    // on CBC.
    let services = "cheap,m,A,B,1,1,1,9\nruinous,m,A,B,1,,1e13,9\n\
                    diesel,m,B,C,1,,10,5\nhybrid,m,B,C,1,,14,3\nelectric,m,B,C,1,,19,2\n";
    let inputs = inputs(
        &format!("{SERVICES}{services}"),
        &format!("{ORDERS}a,A,C,0,9,1\nb,A,B,0,9,1"),
        FRONT,
    );
    let searched = run(&inputs, Strategy::default()).0.front.unwrap();
    let costs: Vec<_> = searched
        .iter()
        .map(|row| (row.cost.unwrap() - 1e13, row.complete))
        .collect();
    assert_eq!(costs, [(11.0, true), (15.0, true), (20.0, true)]);

    let (results, _) = run(&inputs, cbc_only());
    assert!(
        rows(&results.front)
            .iter()
            .all(|row| !row.complete && !row.cut_short)
    );
    assert_eq!(
        (results.worst_status(), rows(&results.front)[0].cost),
        (Status::Optimal, searched[0].cost)
    );
    assert!(
        report::findings::of(&results)
            .iter()
            .any(|finding| finding.label == "Not complete")
    );
}
