//! The `report` command on the committed results of the paper.

use std::fs;
use std::path::Path;
use std::process::Command;

const PAPER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../results/paper");

fn names(drawn: bool) -> Vec<String> {
    let files = fs::read_dir(PAPER)
        .unwrap()
        .flatten()
        .filter(|entry| entry.path().is_file());
    let names = files
        .map(|entry| entry.file_name().into_string().unwrap())
        .filter(|name| name != "run.json" && name != "solves.parquet");
    names
        .filter(|name| (name.starts_with("figure") || name == "report.html") == drawn)
        .collect()
}

/// A folder with the tables and the settings alone.
fn tables() -> tempfile::TempDir {
    let dir = tempfile::tempdir().unwrap();
    names(false)
        .iter()
        .for_each(|name| _ = fs::copy(Path::new(PAPER).join(name), dir.path().join(name)).unwrap());
    dir
}

fn report(dir: &Path) -> (Option<i32>, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_report"))
        .arg(dir)
        .output()
        .unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn figures_and_page_come_back_from_the_tables_alone() {
    let dir = tables();
    assert_eq!(report(dir.path()), (Some(0), String::new()));
    assert_eq!(names(true).len(), 22);
    for name in names(true) {
        assert!(
            fs::read(dir.path().join(&name)).unwrap()
                == fs::read(Path::new(PAPER).join(&name)).unwrap(),
            "{name} differs"
        );
    }
}

#[test]
fn a_folder_that_is_mixed_or_incomplete_is_refused() {
    let dir = tables();
    fs::copy(
        dir.path().join("baseline.parquet"),
        dir.path().join("grid.parquet"),
    )
    .unwrap();
    let (code, message) = report(dir.path());
    assert!(
        code == Some(2) && message.contains("grid.parquet: this is not the table"),
        "{message}"
    );
    fs::remove_file(dir.path().join("settings.json")).unwrap();
    let (code, message) = report(dir.path());
    assert!(
        code == Some(2) && message.contains("not a complete results folder"),
        "{message}"
    );
}
