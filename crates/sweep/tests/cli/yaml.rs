//! YAML as people write it.

use std::collections::BTreeMap;

use crate::sandbox::{Sandbox, experiment};

/// The hashes of the tables that an experiment gives.
#[track_caller]
fn tables(yaml: &str, arguments: &[&str]) -> BTreeMap<String, String> {
    let sandbox = Sandbox::new("");
    sandbox.write("case.yaml", yaml);
    sandbox.run("out", arguments).ends(0);
    sandbox.files("out")
}

#[track_caller]
fn refused(yaml: &str, parts: &[&str]) {
    let sandbox = Sandbox::new("");
    sandbox.write("case.yaml", yaml);
    sandbox.run("out", &[]).ends(2).says(parts);
}

/// The paper's case with these studies, which start on line 32.
fn with_studies(studies: &str) -> String {
    format!("{}studies:\n{studies}\n", experiment())
}

fn plain() -> String {
    with_studies("  grid:\n    lambda:\n      - 0.5\n      - 1")
}

#[test]
fn own_keys_beat_merged_ones_and_earlier_maps_beat_later_ones() {
    let modes = |barge: &str| {
        let anchored = plain()
            .replace("  road:", "  road: &road")
            .replace("  rail:", "  rail: &rail");
        anchored.replace("penalty:", &format!("  barge: {{{barge}}}\npenalty:"))
    };
    let spelt_out = modes(
        "cost_per_teu_km: 1, emission_kg_per_teu_km: 1.064, handling_cost_per_teu: 2, \
         handling_h_per_teu: [0.1, 0.2, 0.25], storage_cost_per_teu_h: 3.125",
    );
    let merged = modes("cost_per_teu_km: 1, <<: [*road, *rail], handling_cost_per_teu: 2");
    let reversed = modes("cost_per_teu_km: 1, <<: [*rail, *road], handling_cost_per_teu: 2");
    assert_eq!(tables(&merged, &[]), tables(&spelt_out, &[]));
    assert_ne!(tables(&reversed, &[]), tables(&spelt_out, &[]));
}

#[test]
fn faults_of_a_merge_name_their_line() {
    let merging = |value: &str| plain().replace("  rail:", &format!("  rail:\n    <<: {value}"));
    refused(
        &merging("[{handling_h: 1}, 5]"),
        &["line 17", "`<<` takes a map or a list of maps"],
    );
    refused(
        &merging("road"),
        &["line 17", "`<<` takes a map or a list of maps"],
    );
    refused(
        &merging("\n      - {}\n      - {handling_h: -1}"),
        &["line 19, key `modes.rail.handling_h`", "negative"],
    );
}

#[test]
fn tabs_may_separate_but_not_indent() {
    let expected = tables(&plain(), &[]);
    for (from, to) in [
        (": ", ":\t"),
        (": ", ":\t\t "),
        (":\n", ":\t\n"),
        (", ", ",\t"),
        ("- ", "-\t"),
        ("\n\n", "\n\t\n\t# note\n"),
    ] {
        assert_eq!(tables(&plain().replace(from, to), &[]), expected, "{to:?}");
    }
    refused(
        &plain().replace("  rail:", "\trail:"),
        &["line 16", "not valid YAML"],
    );
}

#[test]
fn empty_documents_do_no_harm() {
    let expected = tables(&plain(), &[]);
    for (before, after) in [
        ("", "---"),
        ("---\n", "...\n"),
        ("", "...\n---\n# note\n---\n...\n"),
        ("---\n---\n", ""),
    ] {
        assert_eq!(
            tables(&format!("{before}{}{after}", plain()), &[]),
            expected,
            "{before:?} {after:?}"
        );
    }
}

#[test]
fn a_second_document_is_refused_where_it_starts() {
    for second in [
        "---\nmax_legs: 2",
        "...\nmax_legs: 2",
        "---\nnotes",
        "---\n[]",
    ] {
        refused(
            &format!("{}{second}\n", plain()),
            &["case.yaml, line 37", "a second YAML document"],
        );
    }
}

#[test]
fn nested_keys_mean_their_dotted_key() {
    let studies = |vary: &str, parameters: &str| {
        with_studies(&format!(
            "  grid: {{vary: {{{vary}}}}}\n  sensitivity: {{parameters: {{{parameters}}}}}"
        ))
    };
    let dotted = studies(
        "penalty.late_per_teu_h: [1, 2], modes.rail.handling_h: {from: 0, to: 1, step: 1}",
        "modes.road.cost_per_teu_km: [5, 7], lambda: [0.5, 1]",
    );
    let nested = studies(
        "penalty: {late_per_teu_h: [1, 2]}, modes: {rail: {handling_h: {from: 0, to: 1, step: 1}}}",
        "modes.road: {cost_per_teu_km: [5, 7]}, lambda: [0.5, 1]",
    );
    assert_eq!(tables(&nested, &[]), tables(&dotted, &[]));
    for set in [
        "studies.grid.vary.penalty.late_per_teu_h=[3]",
        "studies.grid.vary.penalty.late_per_teu_h=null",
    ] {
        assert_eq!(
            tables(&nested, &["--set", set]),
            tables(&dotted, &["--set", set]),
            "{set}"
        );
    }
}

#[test]
fn faults_under_nested_keys_name_their_line_and_dotted_key() {
    let vary = |lines: &str| {
        with_studies(&format!(
            "  grid:\n    vary:\n      penalty:\n        {lines}"
        ))
    };
    let place = "line 35, key `studies.grid.vary.penalty.late_per_teu_h`";
    refused(
        &vary("late_per_teu_h: [1, -2]"),
        &["line 35", "-2 is negative"],
    );
    refused(
        &vary("late_per_teu_h: {form: 1, too: 2}"),
        &[place, "the key `from` is missing"],
    );
    refused(
        &vary("late_per_teu_h: 1\n      penalty.late_per_teu_h: 2"),
        &[place, "given twice"],
    );
    refused(
        &vary("late_per_tue_h: [1, 2]"),
        &["line 35", "did you mean `penalty.late_per_teu_h`?"],
    );
    refused(
        &with_studies(
            "  sensitivity:\n    parameters:\n      penalty:\n        late_per_teu_h: [2, 1]",
        ),
        &[
            "line 35, key `studies.sensitivity.parameters.penalty.late_per_teu_h`",
            "low 2 is above high 1",
        ],
    );
}
