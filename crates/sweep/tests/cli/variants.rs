//! `grid.vary`, `grid.design` and the sensitivity study.

use report::results::rows;
use report::tables::Status;

use crate::sandbox::Sandbox;

/// The cost and emission of a plain run at the baseline with these overrides.
fn plain(sets: &[String]) -> (Option<f64>, Option<f64>) {
    let sandbox = Sandbox::new("");
    sandbox
        .run(
            "out",
            &sets
                .iter()
                .flat_map(|set| ["--set", set])
                .collect::<Vec<_>>(),
        )
        .ends(0);
    let row = sandbox.results("out").baseline.unwrap().remove(0);
    (row.cost, row.emission_kg)
}

#[test]
fn a_varied_cell_equals_a_plain_run() {
    let sandbox = Sandbox::new(
        "grid: {vary: {modes.rail.capacity_factor: [0.2, [0.4, 1, 1.2]], max_legs: [1, 3], penalty.late_per_teu_h: 50}}",
    );
    sandbox.run("out", &[]).ends(0);
    let results = sandbox.results("out");
    for (variant, row) in (0..).zip(rows(&results.grid)) {
        let (names, values): (Vec<_>, Vec<_>) = row
            .varied
            .iter()
            .map(|(name, value)| (name.as_str(), value.unwrap()))
            .unzip();
        assert_eq!(
            names[..2],
            [
                "modes.rail.capacity_factor_min",
                "modes.rail.capacity_factor"
            ]
        );
        let sets = [
            format!("{}={:?}", names[1], &values[..3]),
            format!("max_legs={}", values[3]),
            format!("{}={}", names[4], values[4]),
        ];
        assert_eq!(
            ((row.cost, row.emission_kg), row.variant),
            (plain(&sets), Some(variant))
        );
        assert!(
            row.plan_id.is_none()
                || rows(&results.plans)
                    .iter()
                    .any(|plan| Some(&plan.plan_id) == row.plan_id.as_ref()
                        && plan.variant == row.variant)
        );
    }
    assert_eq!(
        rows(&results.grid)
            .iter()
            .filter(|row| row.status == Status::Optimal)
            .count(),
        4
    );
    assert_eq!(rows(&results.baseline)[0].cost, plain(&[]).0);
}

#[test]
fn a_design_keeps_its_rows_in_order_repeats_included() {
    let sandbox = Sandbox::new("grid: {design: samples.csv}");
    sandbox.write(
        "samples.csv",
        ",demand_factor,lambda,note\n0,9.1e-1,0.35,a\n1,3,1,b\n2,0.91,0.35,c\n",
    );
    sandbox.run("out", &[]).ends(0);
    let grid = sandbox.results("out").grid.unwrap();
    let expected = plain(&["demand_factor=0.91".into(), "baseline.lambda=0.35".into()]).0;
    let found: Vec<_> = grid
        .iter()
        .map(|row| (row.variant, row.credibility_level, row.cost))
        .collect();
    assert_eq!(
        found,
        [
            (Some(0), 0.35, expected),
            (Some(1), 1.0, None),
            (Some(2), 0.35, expected)
        ]
    );
    sandbox.write("samples.csv", "demand_factor,horizon\n0,80\n");
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["did you mean `horizon_h`?", "row 2, column `demand_factor`"]);
}

#[test]
fn a_tornado_has_each_end_of_each_parameter() {
    let sandbox =
        Sandbox::new("sensitivity: {parameters: {lambda: [0.5, 1], demand_factor: [0.5, 4]}}");
    sandbox
        .run("out", &[])
        .ends(0)
        .says(&["demand_factor = 4: order"]);
    let tornado = sandbox.results("out").tornado.unwrap();
    let sets = [
        "baseline.lambda=0.5",
        "baseline.lambda=1",
        "demand_factor=0.5",
        "demand_factor=4",
    ];
    assert_eq!(
        tornado
            .iter()
            .map(|row| (row.cost, row.emission_kg))
            .collect::<Vec<_>>(),
        sets.map(|set| plain(&[set.into()]))
    );
}

#[test]
fn sobol_counts_infeasible_samples_and_says_what_does_not_vary() {
    let sandbox = Sandbox::new(
        "sensitivity: {method: sobol, samples: 32, parameters: {demand_factor: [0.8, 2.5], horizon_h: [80, 81]}}",
    );
    sandbox
        .run("out", &[])
        .ends(0)
        .says(&["infeasible), which leaves"]);
    let results = sandbox.results("out");
    let infeasible = rows(&results.sobol_samples)
        .iter()
        .filter(|row| row.status == Status::Infeasible)
        .count() as i64;
    assert!(
        infeasible > 0
            && rows(&results.sobol)
                .iter()
                .all(|row| row.infeasible == infeasible && row.samples_used < 32)
    );
    assert!(
        rows(&results.sobol)
            .iter()
            .all(|row| (row.total == Some(0.0)) == (row.parameter == "horizon_h"))
    );

    sandbox
        .run(
            "out",
            &[
                "--set",
                "studies.sensitivity.parameters={modes.rail.storage_cost_per_teu_h: [3, 3.1]}",
            ],
        )
        .ends(0)
        .says(&["CO₂: the output does not vary"]);
    assert_eq!(
        rows(&sandbox.results("out").sobol)
            .iter()
            .map(|row| row.total.is_some())
            .collect::<Vec<_>>(),
        [true, false]
    );
}

#[test]
fn plans_have_their_modal_split_and_punctuality() {
    let sandbox = Sandbox::new("");
    sandbox.run("out", &[]).ends(0);
    let results = sandbox.results("out");
    let km = |service: &str| {
        rows(&results.services)
            .iter()
            .find(|row| row.service_id == service)
            .unwrap()
            .distance_km
            .unwrap()
    };
    let teu_km = |mode: &str| {
        rows(&results.legs)
            .iter()
            .filter(|leg| leg.mode == mode)
            .map(|leg| leg.teu[1] * km(&leg.service_id))
            .sum::<f64>()
    };
    let (plan, total) = (&rows(&results.plans)[0], teu_km("rail") + teu_km("road"));
    assert_eq!(
        plan.shares,
        ["rail", "road"].map(|mode| (format!("share_{mode}"), Some(teu_km(mode) / total)))
    );
    assert!(
        (1000.0 * (plan.early_teu_h + plan.late_teu_h) - plan.cost_penalty).abs() < 1e-6
            && plan.late_teu_h > 0.0
    );
}
