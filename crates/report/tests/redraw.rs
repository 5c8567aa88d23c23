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
    report_with(dir, &[])
}

fn report_with(dir: &Path, flags: &[&str]) -> (Option<i32>, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_report"))
        .arg(dir)
        .args(flags)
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
    assert_eq!(names(true).len(), 34);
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

#[test]
fn a_folder_of_format_1_is_drawn_and_its_tables_stay() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("../sweep/tests/format-1/out");
    let dir = tempfile::tempdir().unwrap();
    let settings = report::settings::Settings::read(&stored).unwrap();
    let tables = settings.tables.keys().map(|name| format!("{name}.parquet"));
    let kept: Vec<_> = tables.chain(["settings.json".into()]).collect();
    for name in &kept {
        fs::copy(stored.join(name), dir.path().join(name)).unwrap();
    }
    assert_eq!(report(dir.path()), (Some(0), String::new()));
    let page = fs::read_to_string(dir.path().join("report.html")).unwrap();
    assert!(page.contains("Credibility level λ") && page.contains(r#""routes":[["#));
    for name in &kept {
        let [before, after] = [&stored, dir.path()].map(|dir| fs::read(dir.join(name)).unwrap());
        assert!(before == after, "{name} changed");
    }
}

#[test]
fn an_export_replaces_nothing_that_the_user_changed() {
    let dir = tables();
    let (export, routes) = (
        || report_with(dir.path(), &["--export=tex,csv"]),
        dir.path().join("export/routes.tex"),
    );
    assert_eq!(
        [export(), export()],
        [(); 2].map(|()| (Some(0), String::new()))
    );
    assert!(!dir.path().join("report.html").exists());
    assert!(
        fs::read_to_string(&routes)
            .unwrap()
            .contains(r"1 {--}road truck-1-3$\rightarrow$ 3 {--}rail")
    );

    fs::write(&routes, "my own caption").unwrap();
    let (code, error) = export();
    assert!(
        code == Some(2) && error.contains("routes.tex: this file is not as it was exported"),
        "{error}"
    );
    assert_eq!(fs::read_to_string(&routes).unwrap(), "my own caption");
}

#[test]
fn flags_that_make_no_sense_are_refused_or_warned_of() {
    let dir = tables();
    for (flags, code, cause) in [
        (
            ["--width-in=NaN", "--font-pt=9"],
            2,
            "--width-in: NaN is not between 2 and 14",
        ),
        (
            ["--width-in=2", "--font-pt=9"],
            2,
            "--font-pt: text of 9 pt does not fit a figure of 2 inches; make it at most 7.2",
        ),
        (
            ["--labels=cost", "--formats=svg"],
            2,
            "write it as KEY=TEXT",
        ),
        (
            ["--labels=modes.rial=Train", "--formats=svg"],
            0,
            "no figure shows `modes.rial`",
        ),
    ] {
        let (ended, said) = report_with(dir.path(), &flags);
        assert!(ended == Some(code) && said.contains(cause), "{said}");
    }
}
