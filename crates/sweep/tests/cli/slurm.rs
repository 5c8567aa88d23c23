//! `sweep slurm`, against mocks of Slurm's programs. `scripts/check-slurm.sh` tries a real Slurm.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::sandbox::{Ran, Sandbox};

/// Stands for sbatch, scontrol and scancel. It notes each call, and whether saved solves existed
/// then. Call N gives job 100 + N, and fails if `$FAIL` holds N.
const MOCK: &str = r#"#!/bin/sh
name=${0##*/}
ls out/.saved/solves-*.log >/dev/null 2>&1 && echo yes >>saved || echo no >>saved
inherited=$SBATCH_ARRAY_INX$SBATCH_WAIT$SLURM_CPUS_PER_TASK
printf '%s\n' "$name $*${inherited:+ inherited}" >>calls
call=$(($(wc -l <calls)))
case $FAIL in *$call*) echo "$name: error: refused" >&2; exit 1 ;; esac
[ "$name" = sbatch ] || exit 0
cat >"script-$call"
printf 'Welcome\n%s\nGoodbye\n' "$((100 + call))$CLUSTER"
case " $* " in *" --wait "*) exit "${JOB_STATUS:-0}" ;; esac
"#;

struct Cluster(Sandbox);

impl Cluster {
    fn new() -> Self {
        let sandbox = Sandbox::new("grid: {lambda: [0.5, 1]}");
        sandbox.write("mock.txt", MOCK);
        fs::create_dir(sandbox.path("bin")).unwrap();
        // Another process writes the program: one that this process had open could be "busy" to a
        // parallel test.
        Ran::of(
            Command::new("install")
                .args(["mock.txt", "bin/sbatch"])
                .current_dir(sandbox.path("")),
        )
        .ends(0);
        for name in ["bin/scontrol", "bin/scancel"] {
            symlink("sbatch", sandbox.path(name)).unwrap();
        }
        Self(sandbox)
    }

    fn with_saved_solves() -> Self {
        let cluster = Self::new();
        cluster.0.run("out", &[]).ends(0);
        cluster
    }

    /// Submits four shards, with further arguments that are split at spaces.
    fn submit_with(&self, arguments: &str, variables: &[(&str, &str)]) -> Ran {
        self.0.write("calls", "");
        self.0.write("saved", "");
        let mut command = self
            .0
            .command(&["slurm", "case.yaml", "--shards", "4", "--no-figures"]);
        if !arguments.starts_with("--out ") {
            command.args(["--out", "out"]);
        }
        command.env_clear().env(
            "PATH",
            format!(
                "{}:{}",
                self.0.path("bin").display(),
                std::env::var("PATH").unwrap()
            ),
        );
        Ran::of(
            command
                .args(arguments.split_whitespace())
                .envs(variables.iter().copied()),
        )
    }

    fn submit(&self, arguments: &str) -> Ran {
        self.submit_with(arguments, &[])
    }

    /// The calls of the last submission, without the options that every job gets.
    fn calls(&self) -> Vec<String> {
        let is_usual = |word: &str| {
            ["--parsable", "--job-name=freightfront"].contains(&word)
                || word.contains("/out/.saved/")
        };
        let mut calls = Vec::new();
        for line in self.0.read("calls").lines() {
            calls.push(
                line.split(' ')
                    .filter(|word| !is_usual(word))
                    .collect::<Vec<_>>()
                    .join(" "),
            );
        }
        calls
    }

    /// Checks what the array and the gathering job get for each spelling of some options.
    #[track_caller]
    fn gives(&self, spellings: &[&str], array: &str, gather: &str) {
        for spelling in spellings {
            self.submit(&format!("-- {spelling}")).ends(0);
            assert_eq!(
                self.calls(),
                [format!("sbatch {array}"), format!("sbatch {gather}")],
                "{spelling}"
            );
        }
    }

    fn run_script(&self, name: &str, variables: &[(&str, &str)]) {
        let mut shell = Command::new("/bin/sh");
        Ran::of(
            shell
                .arg(name)
                .current_dir(self.0.path(""))
                .env_clear()
                .envs(variables.iter().copied()),
        )
        .ends(0);
    }

    /// How many answers a plain run finds saved.
    fn reusable_answers(&self) -> u64 {
        self.0.run("out", &[]).ends(0);
        self.0.new_and_reused("out").1
    }
}

const ARRAY: &str = "--array=0-3";
const GATHER: &str = "--dependency=afterany:101";

#[test]
fn ordinary_options_reach_both_jobs_as_typed() {
    let cluster = Cluster::new();
    for words in [
        "--mem=2G -A lab --exclusive",
        "--comment --wrap -J -Q",
        "-Jd -koff --wait-all-nodes 1",
        "--acco lab --x11",
    ] {
        cluster.gives(
            &[words],
            &format!("{ARRAY} {words}"),
            &format!("{GATHER} {words}"),
        );
    }
    cluster.gives(
        &["--site-option x"],
        &format!("{ARRAY} --site-option=x"),
        &format!("{GATHER} --site-option=x"),
    );
}

#[test]
fn a_dependency_adds_to_the_gathering_jobs_own() {
    let cluster = Cluster::new();
    let spellings = [
        "--dependency=afterok:7",
        "--dependency afterok:7",
        "--dep afterok:7",
        "-d afterok:7",
        "-dafterok:7",
    ];
    cluster.gives(
        &spellings,
        "--array=0-3 --dependency=afterok:7",
        "--dependency=afterany:101,afterok:7",
    );
    cluster.gives(
        &["-d afterok:7?afterok:8"],
        "--array=0-3 --dependency=afterok:7?afterok:8",
        GATHER,
    );
    cluster.gives(&["--dependency="], ARRAY, GATHER);
}

#[test]
fn a_throttle_limits_the_array_alone() {
    let cluster = Cluster::new();
    cluster.gives(
        &[
            "--array=0-3%2",
            "--array 0-3%2",
            "--arr=%2",
            "-a 0-3%2",
            "-a%2",
        ],
        "--array=0-3%2",
        GATHER,
    );
    cluster.gives(&["--array=0-3"], ARRAY, GATHER);
}

#[test]
fn variables_do_not_slip_past_the_rules_for_options() {
    let cluster = Cluster::new();
    let variables = [
        ("SBATCH_ARRAY_INX", "0-3%2"),
        ("SBATCH_WAIT", "1"),
        ("SLURM_CPUS_PER_TASK", "64"),
    ];
    cluster.submit_with("", &variables).ends(0);
    assert_eq!(
        cluster.calls(),
        [
            "sbatch --array=0-3%2",
            "sbatch --dependency=afterany:101 --wait"
        ]
    );
    cluster
        .submit_with("", &[("SBATCH_ARRAY_INX", "1-9")])
        .ends(2)
        .says(&["SBATCH_ARRAY_INX=1-9"]);
}

#[test]
fn quiet_and_parsable_shorten_the_report_and_not_sbatchs_reply() {
    let cluster = Cluster::new();
    cluster.gives(&["--quiet", "--qui", "-Q", "--parsable"], ARRAY, GATHER);
    cluster.gives(&["-vQ"], &format!("{ARRAY} -v"), &format!("{GATHER} -v"));
    cluster
        .submit("")
        .ends(0)
        .says(&["Submitted job array 101 and gathering job 102"]);
    assert_eq!(cluster.submit("-- -Q").stdout, "");
    assert_eq!(cluster.submit("-- --parsable").stdout, "102\n");
}

#[test]
fn hold_holds_the_array_and_wait_waits_for_the_gathering_job() {
    let cluster = Cluster::new();
    cluster.gives(&["--hold", "--ho", "-H"], "--array=0-3 --hold", GATHER);
    cluster
        .submit("--fresh -- -H")
        .ends(0)
        .says(&["`scontrol release 101`"]);
    assert_eq!(cluster.calls().len(), 2);
    cluster.gives(&["--wait", "-W"], ARRAY, "--dependency=afterany:101 --wait");
    cluster
        .submit_with("-- -W", &[("JOB_STATUS", "3")])
        .ends(1)
        .says(&["gathering job 102 ended with"]);
    assert_eq!(cluster.calls().len(), 2);
}

#[test]
fn all_calls_follow_the_array_to_its_cluster() {
    let cluster = Cluster::new();
    for spelling in [
        "--clusters=east,west",
        "--cluster east,west",
        "-M east,west",
    ] {
        cluster
            .submit_with(&format!("--fresh -- {spelling}"), &[("CLUSTER", ";west")])
            .ends(0);
        let calls = [
            "sbatch --array=0-3 --clusters=east,west --hold",
            "sbatch --dependency=afterany:101 --clusters=west",
            "scontrol --clusters=west release 101",
        ];
        assert_eq!(cluster.calls(), calls);
    }
}

#[test]
fn logs_that_the_user_names_are_appended_to() {
    let cluster = Cluster::new();
    let log = "--output=all.log --open-mode=append";
    cluster.gives(
        &["--output=all.log", "--out all.log", "-oall.log"],
        &format!("{ARRAY} {log}"),
        &format!("{GATHER} {log}"),
    );
    cluster
        .submit("-- -o bin/%j.log")
        .ends(0)
        .says(&["logs in bin/%j.log"]);
}

#[test]
fn options_that_cannot_work_are_refused_before_any_call() {
    let cluster = Cluster::with_saved_solves();
    for (words, cause) in [
        ("--wrap=true", "another command"),
        ("--wr true", "another command"),
        ("--test-only", "--dry-run"),
        ("--te", "--dry-run"),
        ("-vV", "submits nothing"),
        ("--usage", "submits nothing"),
        ("--array=0-7%2", "--shards 4 makes the array 0-3"),
        ("-a 1,2", "--shards 4 makes the array 0-3"),
        ("--array=0-3%0", "not a whole number above 0"),
        ("-d afterok:7 -d afterok:8", "only one --dependency"),
        ("--dependency", "needs a value"),
        ("--de=afterok:7", "write the name in full"),
        ("--quiet=yes", "takes no value"),
        ("--wait", "--fresh"),
        ("--output=nowhere/%j.out", "`nowhere` does not exist"),
        ("-D bin -e bin/%j.err", "`bin/bin` does not exist"),
        ("--exclusive job.sh", "not an option"),
        ("--mem=1G : --mem=2G", "not an option"),
    ] {
        cluster
            .submit(&format!("--fresh -- {words}"))
            .ends(2)
            .says(&["sbatch option `", cause]);
        assert!(cluster.calls().is_empty(), "{words}");
    }
    assert_eq!(cluster.reusable_answers(), 2);
}

#[test]
fn fresh_deletes_after_both_jobs_are_accepted_and_before_they_may_start() {
    let cluster = Cluster::with_saved_solves();
    cluster.submit("--fresh").ends(0);
    assert_eq!(
        cluster.calls(),
        [
            "sbatch --array=0-3 --hold",
            "sbatch --dependency=afterany:101",
            "scontrol release 101"
        ]
    );
    assert_eq!(cluster.0.read("saved"), "yes\nyes\nno\n");
}

#[test]
fn a_refused_job_leaves_the_saved_solves_and_an_empty_queue() {
    let cluster = Cluster::with_saved_solves();
    cluster
        .submit_with("--fresh", &[("FAIL", "1")])
        .ends(1)
        .says(&["sbatch: error: refused", "nothing is deleted"]);
    assert_eq!(cluster.calls().len(), 1);
    for fresh in ["--fresh", ""] {
        cluster
            .submit_with(fresh, &[("FAIL", "2")])
            .ends(1)
            .says(&["gathering job is not", "job 101 is cancelled"]);
        assert_eq!(cluster.calls()[2..], ["scancel 101"]);
    }
    assert_eq!(cluster.reusable_answers(), 2);
}

#[test]
fn jobs_that_stay_in_the_queue_are_named() {
    let cluster = Cluster::new();
    cluster
        .submit_with("--fresh", &[("FAIL", "2 3")])
        .ends(1)
        .says(&["still in the queue", "`scancel 101`"]);
    cluster
        .submit_with("--fresh", &[("FAIL", "3")])
        .ends(1)
        .says(&["still held", "`scontrol release 101`"]);
}

#[test]
fn both_jobs_are_cancelled_if_the_saved_solves_cannot_be_deleted() {
    let cluster = Cluster::new();
    fs::create_dir_all(cluster.0.path("out/.saved/solves-folder.log")).unwrap();
    cluster
        .submit("--fresh")
        .ends(1)
        .says(&["cannot delete the saved solves"]);
    assert_eq!(cluster.calls()[2..], ["scancel 102", "scancel 101"]);
}

#[test]
fn a_job_uses_its_tasks_cpus_or_else_its_nodes() {
    let cluster = Cluster::new();
    cluster.submit("-- --exclusive").ends(0);
    let (node, task) = (("SLURM_CPUS_ON_NODE", "3"), ("SLURM_CPUS_PER_TASK", "2"));
    for (variables, threads) in [(&[node][..], 3), (&[node, task], 2), (&[], 1)] {
        cluster.run_script("script-2", variables);
        let run: serde_json::Value = serde_json::from_str(&cluster.0.read("out/run.json")).unwrap();
        assert_eq!(run["jobs"], threads);
    }
}

#[test]
fn a_folder_with_a_backslash_gets_a_log_for_each_job() {
    let cluster = Cluster::new();
    cluster.submit(r"--out x\y%j").ends(0);
    cluster.run_script(
        "script-1",
        &[("SLURM_ARRAY_JOB_ID", "101"), ("SLURM_ARRAY_TASK_ID", "0")],
    );
    cluster.run_script("script-2", &[("SLURM_JOB_ID", "102")]);
    assert!(!cluster.0.read(r"x\y%j/.saved/shard-101_0.out").is_empty());
    assert!(
        cluster
            .0
            .read(r"x\y%j/.saved/gather-102.out")
            .contains("Solves")
    );
    assert!(
        cluster
            .0
            .read("calls")
            .contains(r"/x\\y%j/.saved/slurm.log --open-mode=append")
    );
}

#[test]
fn scripts_quote_what_they_are_given() {
    let sandbox = Sandbox::new("grid: {lambda: [0.5, 1]}");
    let (out, set) = (
        "it's $(touch x) 100%",
        "currency='`touch x` $HOME \"; ''\\'",
    );
    let ran = sandbox.sweep(&[
        "slurm",
        "case.yaml",
        "--shards",
        "2",
        "--out",
        out,
        "--set",
        set,
        "--no-figures",
        "--time",
        "1:00",
        "--dry-run",
        "--",
        "--mem=2G",
    ]);
    let ran = ran.ends(0).says(&[
        "--array=0-1",
        "--dependency=afterany:",
        "--time=1:00",
        "--mem=2G",
        "100%%",
    ]);
    assert!(!sandbox.path(out).exists());
    let scripts: Vec<_> = ran.stdout.split("#!/bin/sh").skip(1).collect();
    for (script, task) in [(scripts[0], "0"), (scripts[0], "1"), (scripts[1], "")] {
        Ran::of(
            Command::new("sh")
                .args(["-c", script])
                .current_dir(sandbox.path(""))
                .env("SLURM_ARRAY_TASK_ID", task),
        )
        .ends(0);
    }
    assert_eq!(
        sandbox.results(out).settings.currency(),
        "`touch x` $HOME \"; '\\"
    );
    assert_eq!(
        (sandbox.new_and_reused(out), sandbox.path("x").exists()),
        ((0, 2), false)
    );
}

#[test]
fn a_missing_sbatch_is_named() {
    let sandbox = Sandbox::new("");
    Ran::of(
        sandbox
            .command(&["slurm", "case.yaml", "--shards", "2"])
            .env("PATH", sandbox.path("")),
    )
    .ends(1)
    .says(&["cannot run sbatch"]);
}
