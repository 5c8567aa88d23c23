//! The surface as its reader meets it: the table, the findings and the figure.

use std::fs;

use report::findings;
use report::results::{Results, rows};
use report::tables::{Status, SurfaceRow};

use crate::sandbox::{Sandbox, project};

/// Credibilities that differ by no more than this are one level.
const SAME_LEVEL: f64 = 1e-9;

/// Runs `case.yaml` into `out`, with figures.
fn draw(sandbox: &Sandbox, sets: &[&str]) -> Results {
    let mut arguments = vec!["case.yaml", "--out", "out"];
    for set in sets {
        arguments.extend(["--set", set]);
    }
    sandbox.sweep(&arguments).ends(0);
    sandbox.results("out")
}

/// The findings, one to a line.
fn said(results: &Results) -> String {
    let line = |finding: findings::Finding| format!("{}: {}\n", finding.label, finding.text);
    findings::of(results).into_iter().map(line).collect()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in {text}");
}

/// The figure's SVG, once its other files are found too.
fn figure(sandbox: &Sandbox) -> String {
    for (extension, signature) in [("png", b"\x89PNG"), ("parquet", b"PAR1")] {
        let bytes = fs::read(sandbox.path(&format!("out/figure_surface.{extension}"))).unwrap();
        assert!(bytes.starts_with(signature), "{extension}");
    }
    sandbox.read("out/figure_surface.svg")
}

/// One order of 10 TEU, and direct services given as `id,cost,CO₂,least,likely,greatest capacity`.
fn direct(services: &[&str]) -> Sandbox {
    let sandbox = Sandbox::empty();
    let mut table = "id,cost_per_teu,emission_kg_per_teu,capacity_teu_min,capacity_teu,\
                     capacity_teu_max,mode,from,to,travel_h\n"
        .to_string();
    for service in services {
        table += &format!("{service},road,A,B,1\n");
    }
    sandbox.write("services.csv", table);
    sandbox.write(
        "orders.csv",
        "id,origin,destination,release_h,teu\no,A,B,0,10\n",
    );
    sandbox.write(
        "case.yaml",
        "services: services.csv\norders: orders.csv\nmodes: {road: {}}\n\
         baseline: {lambda: 0.1}\nstudies: {surface: {}}\n",
    );
    sandbox
}

/// Of credibility 0.5 and 0.75.
const TWO_SERVICES: [&str; 2] = ["tight,100,20,5,10,15", "roomy,250,21,8,12,15"];

/// The cost and CO₂ of the plans that hold at λ and that no other of them beats, cheapest first.
fn front_at(surface: &[SurfaceRow], level: f64) -> Vec<[f64; 2]> {
    let holding: Vec<_> = surface
        .iter()
        .filter(|row| row.credibility.unwrap() >= level - SAME_LEVEL)
        .map(|row| rounded(row.cost, row.emission_kg))
        .collect();
    let is_beaten = |a: &[f64; 2]| {
        holding
            .iter()
            .any(|b| b != a && b[0] <= a[0] && b[1] <= a[1])
    };
    let mut front: Vec<_> = holding.iter().copied().filter(|a| !is_beaten(a)).collect();
    front.sort_by(|a, b| a[0].total_cmp(&b[0]));
    front
}

/// Equal plans may differ in the last digits of their sums.
fn rounded(cost: Option<f64>, emission_kg: Option<f64>) -> [f64; 2] {
    [cost, emission_kg].map(|value| f64::from(value.unwrap() as f32))
}

#[test]
fn the_papers_surface_holds_each_of_its_fronts() {
    let sandbox = Sandbox::new("surface: {}");
    let results = draw(&sandbox, &[]);
    let surface = rows(&results.surface);
    let levels =
        surface.chunk_by(|a, b| b.credibility.unwrap() - a.credibility.unwrap() <= SAME_LEVEL);
    assert_eq!((surface.len(), levels.count()), (511, 24));

    let paper = Results::read(&project("results/paper")).unwrap();
    let fronts = rows(&paper.front).chunk_by(|a, b| a.credibility_level == b.credibility_level);
    assert_eq!(fronts.clone().count(), 10);
    for front in fronts {
        let level = front[0].credibility_level;
        let expected = front.iter().map(|row| rounded(row.cost, row.emission_kg));
        let expected: Vec<_> = expected.collect();
        assert_eq!(front_at(surface, level), expected, "λ = {level}");
    }

    let summary = "511 plans at 24 levels of credibility, complete";
    assert_has(&said(&results), &format!("Surface: {summary}\n"));
    assert_has(&sandbox.read("out/report.html"), summary);
    let svg = figure(&sandbox);
    assert_has(&svg, summary);
    assert!(!svg.contains("Not proven"));
}

#[test]
fn the_findings_give_the_highest_credibility_and_its_price() {
    let text = said(&draw(&direct(&TWO_SERVICES), &[]));
    assert_has(
        &text,
        "Surface: 2 plans at 2 levels of credibility, complete; \
         the highest credibility of any plan is 0.75\n",
    );
    assert_has(
        &text,
        "from λ = 0.5 to 0.75, the cheapest plan costs 1,500.00 more (150%) \
         and the cleanest emits 10.00 kg CO₂ more (5.0%)\n",
    );
}

#[test]
fn a_surface_with_points_or_a_gap_is_not_called_complete() {
    let sandbox = direct(&["a,1,9,10,11,12", "b,2,5,10,11,12", "c,9,1,10,11,12"]);
    for (keys, extent) in [
        ("{points: 2}", "thinned"),
        ("{gap: 0.01}", "proven within 1%"),
        (
            "{points: 2, gap: 0.01}",
            "thinned, each plan proven within 1%",
        ),
    ] {
        let results = draw(&sandbox, &[&format!("studies.surface={keys}")]);
        let ending = format!("at 1 level of credibility, {extent}");
        assert_has(&said(&results), &format!("{ending}\n"));
        assert_has(&figure(&sandbox), &ending);
    }
}

#[test]
fn a_surface_that_runs_out_of_time_marks_its_plans_and_suggests_a_gap() {
    let sandbox = Sandbox::new("surface: {}");
    let limit = "solver.seconds=1e-9";
    sandbox
        .sweep(&["case.yaml", "--out", "out", "--set", limit])
        .ends(3);
    let text = said(&sandbox.results("out"));
    assert_has(&text, "of credibility, cut short\n");
    assert_has(&text, "with a gap; try studies.surface.gap: 0.01\n");
    let svg = figure(&sandbox);
    assert_has(&svg, "cut short");
    assert_has(&svg, "Not proven");
}

#[test]
fn the_warnings_follow_what_stopped_the_search() {
    let whole = draw(&direct(&TWO_SERVICES), &["studies.surface.gap=0.02"]);
    let said_if = |cut_short, failed| {
        let mut results = whole.clone();
        for row in results.surface.as_mut().unwrap() {
            (row.cut_short, row.failed) = (cut_short, failed);
            row.reason = Some("the reason".into());
        }
        said(&results)
    };
    let at_limit = said_if(true, false);
    assert_has(&at_limit, "a wider gap; try studies.surface.gap: 0.04\n");
    assert_has(&at_limit, "among the plans found");
    assert!(!at_limit.contains("highest") && !at_limit.contains("Not complete"));

    let failed = said_if(true, true);
    assert_has(&failed, "Failed: the surface: the reason");
    assert!(!failed.contains("studies.surface.gap"));

    let blurred = said_if(false, false);
    assert_has(&blurred, "Not complete: the surface: the reason");
    assert_has(&blurred, "not proven complete");
}

#[test]
fn one_plan_is_drawn_and_named_by_the_measure() {
    let sandbox = direct(&["only,100,20,10,11,12"]);
    let text = said(&draw(&sandbox, &["measure=necessity"]));
    assert_has(&text, "Surface: 1 plan at 1 level of necessity, complete\n");
    assert!(!text.contains("Price of λ"));
    let svg = figure(&sandbox);
    assert_has(&svg, "Necessity level λ");
    // A dot and its edge.
    assert_eq!(svg.matches("<circle").count(), 2);
}

#[test]
fn with_no_plan_the_figure_says_so() {
    let sandbox = direct(&["small,100,20,1,2,3"]);
    let results = draw(&sandbox, &[]);
    assert_eq!(rows(&results.surface)[0].status, Status::Infeasible);
    let text = said(&results);
    assert_has(&text, "Infeasible: the surface: ");
    assert!(!text.contains("Surface:") && !text.contains("Not complete"));
    let svg = figure(&sandbox);
    assert_has(&svg, "No plan is feasible at any level");
    assert!(!svg.contains("<circle"));
}

#[test]
fn an_order_that_is_late_at_every_level_is_the_reason() {
    let sandbox = direct(&TWO_SERVICES);
    sandbox.write(
        "orders.csv",
        "id,origin,destination,release_h,teu,latest_h\no,A,B,0,10,0.5\n",
    );
    let text = said(&draw(&sandbox, &[]));
    assert_has(&text, "cannot arrive by 0.5 h at λ just above 0;");
}
