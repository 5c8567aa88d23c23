//! Keeps the column reference in `docs/columns.md` in step with the schemas.

use std::fmt::Write;

use crate::results::TableId;
use crate::tables::SolveRow;
use crate::tables::field::{Columns, Row};
use crate::tables::frame::Data;

const START: &str = "<!-- columns: made from the schemas; `UPDATE_DOCS=1 cargo test --workspace` rewrites them -->\n";

fn section(files: &str, Columns { fields, frame }: Columns) -> String {
    let mut text =
        format!("\n### {files}\n\n| column | type | unit | meaning |\n| --- | --- | --- | --- |\n");
    for (name, meaning) in fields {
        let column = |name: &str| frame.columns.iter().find(|column| column.name == name);
        let kind = match column(name).map(|column| &column.data) {
            Some(Data::Text(_)) => "string",
            Some(Data::Count(_)) => "int64",
            Some(Data::Flag(_)) => "bool",
            Some(Data::Moment(_)) => "timestamp",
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
    // Neighbouring tables with the same row type share a section.
    let mut sections = Vec::new();
    for tables in TableId::ALL.chunk_by(|a, b| a.columns().fields == b.columns().fields) {
        let files: Vec<_> = tables
            .iter()
            .map(|table| format!("{}.parquet", table.name()))
            .collect();
        sections.push(section(&files.join(", "), tables[0].columns()));
    }
    sections.push(section("solves.parquet", SolveRow::columns()));
    assert_eq!(
        sections.len(),
        TableId::ALL.len(),
        "`baseline` shares a section, and `solves` has one"
    );
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/columns.md");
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
            "docs/columns.md is out of date: run the tests with UPDATE_DOCS=1"
        );
    }
}
