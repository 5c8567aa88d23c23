//! What the reader is told of carbon policies, and of measures compared.

use std::fs;

use report::folder::Folder;
use report::results::Results;
use report::tables::{CarbonRow, Status};

use crate::sandbox::{Sandbox, project};

/// For the order of 10 TEU, the plans cost 1,000, 1,500 and 3,000, and emit 10 t, 5 t and 2 t.
const THREE_PLANS: &str =
    "dirty,m,P,Q,1,100,1000,,\nmiddling,m,P,Q,1,150,500,,\nclean,m,P,Q,1,300,200,,\n";
/// A capacity of (4.5, 9, 13.5), which holds 10 TEU with possibility 0.78, credibility 0.39 and
/// necessity 0.
const TIGHT: &str = "tight,m,P,Q,1,100,100,5,9\n";
const ROOMY: &str = "roomy,m,P,Q,1,200,100,,\n";

/// The fills of markers in an SVG.
const BLUE: &str = "fill=\"#0072B2\"";
const GREEN: &str = "fill=\"#009E73\"";
const ORANGE: &str = "fill=\"#E69F00\"";

/// Runs a case of one order into `out`, tables only.
fn run(services: &str, experiment: &str) -> (Sandbox, Results) {
    let sandbox = Sandbox::empty();
    let columns =
        "id,mode,from,to,travel_h,cost_per_teu,emission_kg_per_teu,departure_h,capacity_teu";
    sandbox.write("services.csv", format!("{columns}\n{services}"));
    let orders = "id,origin,destination,release_h,due_h,teu\no,P,Q,0,9,10\n";
    sandbox.write("orders.csv", orders);
    let head = "currency: EUR\nservices: services.csv\norders: orders.csv\n\
        modes: {m: {capacity_factor: [0.5, 1, 1.5]}}\npenalty: {late_per_teu_h: 0}\n\
        baseline: {weights: [1, 0], lambda: 1}\n";
    sandbox.write("case.yaml", format!("{head}{experiment}"));
    sandbox.run("out", &[]).ends(0);
    let results = sandbox.results("out");
    (sandbox, results)
}

fn carbon(study: &str) -> (Sandbox, Results) {
    run(THREE_PLANS, &format!("studies: {{carbon: {{{study}}}}}"))
}

fn simulation(services: &str, measures: &str) -> (Sandbox, Results) {
    let grid = "grid: {lambda: [0.3, 0.6, 1]}";
    let simulation =
        format!("simulation: {{scenarios: 1000, hindsight: 3, measures: [{measures}]}}");
    run(services, &format!("studies: {{{grid}, {simulation}}}"))
}

/// The findings with this label.
fn said(results: &Results, label: &str) -> Vec<String> {
    let findings = report::findings::of(results).into_iter();
    let labelled = findings.filter(|finding| finding.label == label);
    labelled.map(|finding| finding.text).collect()
}

fn edit_carbon(results: &mut Results, edit: impl FnMut(&mut CarbonRow)) {
    results.carbon.iter_mut().flatten().for_each(edit);
}

/// Draws the figures, and returns one as SVG.
fn draw(sandbox: &Sandbox, results: &Results, figure: &str) -> String {
    let folder = Folder::lock(&sandbox.path("out")).unwrap();
    folder.redraw(results).unwrap();
    for extension in ["png", "parquet"] {
        assert!(sandbox.path(&format!("out/{figure}.{extension}")).is_file());
    }
    sandbox.read(&format!("out/{figure}.svg"))
}

/// The markers of one colour, less the legend's.
fn markers(svg: &str, fill: &str) -> usize {
    svg.matches(fill).count() - 1
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in {text}");
    }
}

#[test]
fn all_four_policies_are_summed_up_and_drawn() {
    let (sandbox, results) = carbon("price_per_t: [50, 200, 600], quota_t: [1, 3, 6, 12]");
    let price = "at λ = 1, a tax changes the plan above 100.00 EUR a tonne";
    let quota = "at λ = 1, the tightest feasible quota tried, 3 t, costs 250.00 EUR for each tonne \
        saved: 2,000.00 EUR more for 8.00 t less than the cheapest plan";
    assert_eq!(said(&results, "Carbon price"), [price]);
    assert_eq!(said(&results, "Carbon quota"), [quota]);

    let svg = draw(&sandbox, &results, "figure_carbon");
    let headings = ["(a) At a quota of 6 t", "(d) At a price of 600 EUR/t"];
    assert_has(&svg, &headings);
    // Selling 10 t at 600 leaves a total of −3,000.
    assert_has(&svg, &["No plan meets the cap", "No policy", "−2,000"]);
    // Tax, cap and trade, each in two panels for each of its axes.
    let counts = [BLUE, GREEN, ORANGE].map(|fill| markers(&svg, fill));
    assert_eq!(counts, [2 * 3, 2 * 3, 2 * (3 + 4)]);
    assert_has(&sandbox.read("out/report.html"), &[price, quota]);
}

#[test]
fn one_price_gives_one_column_with_one_point() {
    let (sandbox, results) = carbon("price_per_t: 50");
    assert_eq!(
        said(&results, "Carbon price"),
        [
            "at λ = 1, a tax changes the plan above 100.00 EUR a tonne; the highest price tried is 50.00 EUR"
        ]
    );
    assert!(said(&results, "Carbon quota").is_empty());
    let svg = draw(&sandbox, &results, "figure_carbon");
    assert_eq!(markers(&svg, BLUE), 2);
    assert!(!svg.contains("Quota") && !svg.contains("log scale"));
}

#[test]
fn no_price_changes_the_only_plan() {
    let (_, results) = run(ROOMY, "studies: {carbon: {price_per_t: 50}}");
    assert_eq!(
        said(&results, "Carbon price"),
        ["at λ = 1, no price changes the plan: none is cleaner than the cheapest"]
    );
}

#[test]
fn without_a_proven_break_even_only_the_prices_tried_are_spoken_of() {
    let (sandbox, mut results) = carbon("price_per_t: [600, 50, 200]");
    edit_carbon(&mut results, |row| {
        (row.break_even_per_t, row.status) = (None, Status::Limit);
    });
    assert_eq!(
        said(&results, "Carbon price"),
        [
            "at λ = 1, the lowest price tried that changes the plan is 200.00 EUR a tonne, which saves 5.00 t under tax (not proven)"
        ]
    );
    let svg = draw(&sandbox, &results, "figure_carbon");
    assert_has(&svg, &["* Not proven best"]);
    assert_eq!(markers(&svg, "*"), 2 * 3);

    edit_carbon(&mut results, |row| {
        (row.saved_kg, row.status) = (Some(0.0), Status::WithinGap);
    });
    assert_eq!(
        said(&results, "Carbon price"),
        [
            "at λ = 1, none of the prices tried, up to 600.00 EUR a tonne, changes the plan (within solver.gap)"
        ]
    );
}

#[test]
fn a_quota_that_does_not_bind_or_is_not_enforced_has_no_cost() {
    let (_, mut results) = carbon("quota_t: [1, 12]");
    assert!(said(&results, "Carbon price").is_empty());
    assert_eq!(
        said(&results, "Carbon quota"),
        [
            "at λ = 1, the tightest feasible quota tried, 12 t, does not bind: the cheapest plan emits 10.00 t"
        ]
    );
    results.carbon.as_mut().unwrap()[0].status = Status::NoPlan;
    let unsure = "the tightest quota for which a plan was found, 12 t";
    assert_has(&said(&results, "Carbon quota")[0], &[unsure]);

    let (_, results) = carbon("price_per_t: 50, quota_t: 3, policies: [trade]");
    assert_has(&said(&results, "Carbon quota")[0], &["add cap to"]);
}

#[test]
fn quotas_that_no_plan_keeps_are_drawn_as_such() {
    let (sandbox, results) = carbon("quota_t: [0.5, 1]");
    assert_eq!(
        said(&results, "Carbon quota"),
        ["at λ = 1, no plan keeps even the loosest quota tried, 1 t"]
    );
    let svg = draw(&sandbox, &results, "figure_carbon");
    assert_has(&svg, &["No plan", "Infeasible"]);
    assert_eq!(markers(&svg, GREEN), 0);
}

#[test]
fn the_highest_level_with_a_plan_stands_in_for_the_baseline() {
    let study = "studies: {carbon: {price_per_t: [0, 1, 10, 100, 1000], lambda: [0.1, 0.3, 1]}}";
    let (sandbox, results) = run(TIGHT, study);
    assert_has(&said(&results, "Carbon price")[0], &["at λ = 0.3, "]);
    let svg = draw(&sandbox, &results, "figure_carbon");
    assert_has(&svg, &["Price per tonne (EUR, log scale)"]);
    assert_eq!(markers(&svg, BLUE), 2 * 5);
    let caption = "at λ = 0.3, the highest with a plan of the 3 levels computed";
    assert_has(&sandbox.read("out/report.html"), &[caption]);
}

#[test]
fn several_measures_are_named_and_compared() {
    let services = format!("{TIGHT}{ROOMY}");
    let (sandbox, mut results) = simulation(&services, "possibility, credibility, necessity");
    assert_has(
        &said(&results, "Most reliable")[0],
        &["the plan for possibility λ = 1,"],
    );
    assert_eq!(
        said(&results, "By measure"),
        [
            "possibility meets the target best at λ = 1, with the recommended plan",
            "credibility meets the target best at λ = 0.6–1, with the recommended plan",
            "necessity meets the target best at λ = 0.3–1, with the recommended plan",
        ]
    );
    let svg = draw(&sandbox, &results, "figure_measures");
    let labels = ["Necessity (N)", "P 0.3–0.6", "N 0.3–1", "Target, 95%"];
    assert_has(&svg, &labels);
    let counts = [ORANGE, BLUE, GREEN].map(|fill| markers(&svg, fill));
    assert_eq!(counts, [2, 2, 1]);
    let bars = [
        "possibility λ = 1",
        "credibility λ = 0.3",
        "necessity λ = 0.3–1",
    ];
    assert_has(&sandbox.read("out/figure6_reliability.svg"), &bars);
    // The most reliable plan is found three times, and shown once.
    let plans = [
        "Plan for possibility λ = 1",
        "Plan for possibility λ = 0.3–0.6",
    ];
    assert_has(&sandbox.read("out/figure7_cost.svg"), &plans);

    // As if possibility at λ = 1 had stopped at a dearer plan.
    let row = &mut results.reliability.as_mut().unwrap()[2];
    row.plan_id = Some("dearer".into());
    (row.objective, row.status) = (Some(2500.0), Some(Status::Limit));
    let plans = results.plans.as_mut().unwrap();
    plans.push(plans[0].clone());
    plans.last_mut().unwrap().plan_id = "dearer".into();
    assert_eq!(
        said(&results, "By measure")[0],
        "possibility meets the target best at λ = 1, with a plan that is feasible in 100%, whose \
         objective is 25% above the recommended plan's (not proven)"
    );
    assert_eq!(
        said(&results, "Not proven")[0],
        "the simulation's λ = 1: under possibility, the limit came before the proof"
    );
}

#[test]
fn a_case_with_no_plan_at_all_does_not_blame_its_quota() {
    let studies = "studies: {carbon: {price_per_t: 50, quota_t: 3}, simulation: {scenarios: 10}}";
    let (_, results) = run(TIGHT, studies);
    assert!(said(&results, "Carbon quota").is_empty());
    let deterministic = "the deterministic plan: no plan is feasible at the likely values";
    assert!(said(&results, "Infeasible").contains(&deterministic.into()));
}

#[test]
fn each_other_measure_is_warned_of_once() {
    let (_, results) = simulation(TIGHT, "credibility, possibility, necessity");
    let warnings = said(&results, "Infeasible");
    let of_simulation: Vec<_> = (warnings.iter())
        .filter(|text| text.contains("simulation"))
        .collect();
    assert_eq!(
        of_simulation,
        [
            "the simulation's λ = 1: under possibility, no plan is feasible",
            "the simulation's λ = 0.3 (and 2 more): under necessity, no plan is feasible",
        ]
    );
    let by_measure = said(&results, "By measure");
    let missed = "possibility does not meet the target: its most reliable plan, at λ = 0.3–0.6,";
    assert_has(&by_measure[1], &[missed]);
    assert_eq!(by_measure[2], "necessity has no plan");
}

#[test]
fn a_lone_measure_is_named_if_it_is_not_the_experiments() {
    let studies = "studies: {simulation: {scenarios: 100, measures: [possibility]}}";
    let (sandbox, results) = run(ROOMY, &format!("measure: necessity\n{studies}"));
    assert_has(
        &said(&results, "Most reliable")[0],
        &["the plan for possibility λ = 1,"],
    );
    assert_has(&said(&results, "Measure")[0], &["unless another is named"]);
    assert!(said(&results, "By measure").is_empty());
    assert_eq!(
        markers(&draw(&sandbox, &results, "figure_measures"), BLUE),
        1
    );
    for figure in ["figure_measures", "figure6_reliability", "figure7_cost"] {
        let svg = sandbox.read(&format!("out/{figure}.svg"));
        assert!(
            svg.contains("ossibility") && !svg.contains("ecessity"),
            "{figure}"
        );
    }
}

#[test]
fn a_simulation_with_no_plan_is_drawn_empty() {
    let (sandbox, results) = simulation(TIGHT, "necessity");
    let svg = draw(&sandbox, &results, "figure_measures");
    assert_has(&svg, &["No plan to simulate", "Necessity (no plan)"]);
    assert_eq!(markers(&svg, BLUE), 0);
}

#[test]
fn a_folder_of_release_0_1_0_gets_its_price_of_reliability() {
    let sandbox = Sandbox::empty();
    fs::create_dir(sandbox.path("out")).unwrap();
    for entry in fs::read_dir(project("crates/sweep/tests/format-1/out")).unwrap() {
        let entry = entry.unwrap();
        if entry.path().is_file() {
            fs::copy(entry.path(), sandbox.path("out").join(entry.file_name())).unwrap();
        }
    }
    let results = sandbox.results("out");
    let rows = results.reliability.as_ref().unwrap();
    assert!(
        rows.iter()
            .all(|row| row.measure.is_none() && row.objective.is_none())
    );
    let fuzzy = rows.iter().filter(|row| row.credibility_level.is_some());
    let mut plans: Vec<_> = fuzzy.filter_map(|row| row.plan_id.as_ref()).collect();
    plans.dedup();

    let svg = draw(&sandbox, &results, "figure_measures");
    assert_has(&svg, &["Credibility", "Deterministic"]);
    assert!(!plans.is_empty());
    assert_eq!(markers(&svg, BLUE), plans.len());
    assert!(!said(&results, "Most reliable")[0].contains("credibility"));
}
