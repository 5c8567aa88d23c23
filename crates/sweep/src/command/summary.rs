//! What a run prints when it ends.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use report::format::counted;
use report::results::Results;
use report::tables::SolveRow;

/// How many solves were settled in each way.
pub fn by_method(solves: &[SolveRow]) -> BTreeMap<&str, usize> {
    let mut counts = BTreeMap::new();
    solves
        .iter()
        .for_each(|row| *counts.entry(row.settled_by.as_str()).or_default() += 1);
    counts
}

/// Labels in one column and texts in another, with no control characters from users' names.
pub fn aligned(lines: impl IntoIterator<Item = (impl AsRef<str>, String)>) -> String {
    lines
        .into_iter()
        .map(|(label, text)| {
            format!(
                "{:<15}{}\n",
                label.as_ref(),
                text.replace(char::is_control, " ")
            )
        })
        .collect()
}

fn effort(solves: &[SolveRow], time: Duration) -> String {
    let reused = by_method(solves)
        .get("saved")
        .map(|count| format!(", {count} of them reused from an earlier run"))
        .unwrap_or_default();
    format!(
        "{} in {:.2} s{reused}",
        counted(solves.len(), "answer"),
        time.as_secs_f64()
    )
}

pub fn of_run(
    results: &Results,
    solves: &[SolveRow],
    dir: &Path,
    time: Duration,
    drawn: bool,
) -> String {
    let findings = report::findings::of(results)
        .into_iter()
        .map(|finding| (finding.label, finding.text));
    let files = format!(
        "{}{}",
        dir.display(),
        if drawn { " (open report.html)" } else { "" }
    );
    aligned(findings.chain([
        ("Solves".into(), effort(solves, time)),
        ("Files".into(), files),
    ]))
}

pub fn of_shard(solves: &[SolveRow], dir: &Path, time: Duration) -> String {
    let unsettled = solves.iter().filter(|row| !row.status.is_settled());
    let unsettled = unsettled.map(|row| {
        (
            "Not settled",
            format!(
                "{} at λ = {}: {}",
                row.study, row.credibility_level, row.status
            ),
        )
    });
    let next = format!(
        "saved in {}; run without --shard to gather the tables",
        dir.display()
    );
    aligned(unsettled.chain([("Solves", effort(solves, time)), ("Files", next)]))
}
