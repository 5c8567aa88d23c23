//! A scratch folder that holds the paper's case, and runs of `sweep` in it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use report::results::{Results, rows};

pub const SWEEP: &str = env!("CARGO_BIN_EXE_sweep");
pub const SERVICES: &str = include_str!("../../../../experiments/paper/services.csv");
pub const ORDERS: &str = include_str!("../../../../experiments/paper/orders.csv");
const PAPER: &str = include_str!("../../../../experiments/paper.yaml");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

/// A path as `sweep` prints it on this system.
pub fn native(path: &str) -> String {
    path.replace('/', std::path::MAIN_SEPARATOR_STR)
}

/// The paper's experiment up to its studies.
pub fn experiment() -> String {
    PAPER[..PAPER.find("studies:").unwrap()].replace(": paper/", ": ")
}

pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn ends(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(
                self.stdout.contains(part) || self.stderr.contains(part),
                "`{part}` is not in {self:#?}"
            );
        }
        self
    }

    /// With no warning.
    #[track_caller]
    pub fn is_quiet(&self) {
        assert_eq!(self.stderr, "");
    }
}

impl Sandbox {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `case.yaml`, the paper's experiment with these studies.
    pub fn new(studies: &str) -> Self {
        let sandbox = Self::empty();
        sandbox.write(
            "case.yaml",
            format!("{}studies: {{{studies}}}\n", experiment()),
        );
        sandbox.write("services.csv", SERVICES);
        sandbox.write("orders.csv", ORDERS);
        sandbox
    }

    /// With one of the small inputs in `tests/faults`, its experiment as `case.yaml`.
    pub fn of_fault(name: &str) -> Self {
        let sandbox = Self::empty();
        for entry in fs::read_dir(project("crates/sweep/tests/faults").join(name)).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), sandbox.0.path().join(entry.file_name())).unwrap();
        }
        fs::rename(sandbox.path("experiment.yaml"), sandbox.path("case.yaml")).unwrap();
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Replaces the first occurrence of some text in a file.
    #[track_caller]
    pub fn edit(&self, name: &str, from: &str, to: &str) {
        assert!(self.read(name).contains(from), "`{from}` is not in {name}");
        self.write(name, self.read(name).replacen(from, to, 1));
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(SWEEP);
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    pub fn sweep(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// The command that runs `case.yaml` into a folder, tables only.
    pub fn run_command(&self, out: &str, arguments: &[&str]) -> Command {
        self.command(&[&["case.yaml", "--no-figures", "--out", out], arguments].concat())
    }

    pub fn run(&self, out: &str, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.run_command(out, arguments))
    }

    pub fn results(&self, out: &str) -> Results {
        Results::read(&self.path(out)).unwrap()
    }

    /// Runs `case.yaml` into `out`, and gives the cost of its baseline plan.
    #[track_caller]
    pub fn cost(&self, arguments: &[&str]) -> (f64, Ran) {
        let ran = self.run("out", arguments).ends(0);
        (rows(&self.results("out").baseline)[0].cost.unwrap(), ran)
    }

    /// How many answers of the last run were not taken from saved solves, and how many were.
    pub fn new_and_reused(&self, out: &str) -> (u64, u64) {
        let run: serde_json::Value =
            serde_json::from_str(&self.read(&format!("{out}/run.json"))).unwrap();
        let reused = run["settled_by"]["saved"].as_u64().unwrap_or(0);
        (
            run["settled_by"]
                .as_object()
                .unwrap()
                .values()
                .map(|count| count.as_u64().unwrap())
                .sum::<u64>()
                - reused,
            reused,
        )
    }

    pub fn files(&self, out: &str) -> BTreeMap<String, String> {
        stable_files(&self.path(out))
    }
}

/// The hash of each file that must be the same from run to run.
pub fn stable_files(dir: &Path) -> BTreeMap<String, String> {
    let files = fs::read_dir(dir)
        .unwrap()
        .map(|entry| entry.unwrap())
        .filter(|entry| entry.path().is_file());
    let hashes = files.map(|entry| {
        (
            entry.file_name().into_string().unwrap(),
            report::format::sha256(fs::read(entry.path()).unwrap()),
        )
    });
    hashes
        .filter(|(name, _)| name != "run.json" && name != "solves.parquet")
        .collect()
}

/// A little of every study.
pub const EVERY_STUDY: &str = "grid: {lambda: {from: 0.1, to: 1, step: 0.1}, weights: {cost: 1, emission: {from: 0, to: 300, step: 10}}}, \
    front: {lambda: [0.5, 1]}, steps: {}, simulation: {scenarios: 5000, hindsight: 30}, \
    sensitivity: {method: sobol, samples: 64, parameters: {lambda: [0.4, 1], demand_factor: [0.8, 1]}}";
