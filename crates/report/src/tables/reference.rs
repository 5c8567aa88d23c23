//! Keeps the column reference in `docs/output.md` in step with the schemas.

use std::fmt::Write;

use super::frame::{Data, Row};
use super::*;

const START: &str = "<!-- columns: made from the schemas; `UPDATE_DOCS=1 cargo test --workspace` rewrites them -->\n";

fn section<R: Row>(files: &str) -> String {
    let frame = R::to_frame(&[]);
    let mut text =
        format!("\n### {files}\n\n| column | type | unit | meaning |\n| --- | --- | --- | --- |\n");
    for (name, meaning) in R::FIELDS {
        let column = |name: &str| frame.columns.iter().find(|column| column.name == name);
        let kind = match column(name).map(|column| &column.data) {
            Some(Data::Text(_)) => "string",
            Some(Data::Count(_)) => "int64",
            Some(Data::Flag(_)) => "bool",
            _ if column(&format!("{name}_min")).is_some() => "fuzzy",
            _ => "float64",
        };
        let (label, unit) = column(name).map_or(("…".into(), ""), |column| {
            (format!("`{name}`"), column.unit)
        });
        writeln!(text, "| {label} | {kind} | {unit} | {} |", meaning.trim()).unwrap();
    }
    text
}

#[test]
fn the_manual_describes_every_column() {
    let sections = [
        section::<CellRow>("grid.parquet, baseline.parquet"),
        section::<OrderRow>("orders.parquet"),
        section::<ServiceRow>("services.parquet"),
        section::<PlanRow>("plans.parquet"),
        section::<LegRow>("legs.parquet"),
        section::<LoadRow>("loads.parquet"),
        section::<FrontRow>("front.parquet"),
        section::<StepRow>("steps.parquet"),
        section::<ReliabilityRow>("reliability.parquet"),
        section::<FailureRow>("failures.parquet"),
        section::<HindsightRow>("hindsight.parquet"),
        section::<TornadoRow>("tornado.parquet"),
        section::<SobolRow>("sobol.parquet"),
        section::<SampleRow>("sobol_samples.parquet"),
        section::<SolveRow>("solves.parquet"),
    ];
    assert_eq!(
        sections.len(),
        crate::results::TABLES.len(),
        "`baseline` shares a section, and `solves` has one"
    );
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/output.md");
    let manual = std::fs::read_to_string(path).unwrap();
    let wanted = format!(
        "{}{START}{}",
        manual.split(START).next().unwrap(),
        sections.concat()
    );
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, wanted).unwrap();
    } else {
        assert!(
            manual == wanted,
            "docs/output.md is out of date: run the tests with UPDATE_DOCS=1"
        );
    }
}
