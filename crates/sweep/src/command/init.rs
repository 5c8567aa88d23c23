//! `sweep init`: a shipped example, to start from.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, ValueHint};
use report::folder::{Refusal, replace_file};

use super::summary;

struct Example {
    name: &'static str,
    about: &'static str,
    experiment: &'static str,
    /// Each table by its path in the experiment.
    tables: &'static [(&'static str, &'static str)],
}

/// An example from the folder `experiments`, built into the program.
macro_rules! example {
    ($name:literal, $about:literal, $($table:literal),+) => {
        Example {
            name: $name,
            about: $about,
            experiment: include_str!(concat!("../../../../experiments/", $name, ".yaml")),
            tables: &[$(($table, include_str!(concat!("../../../../experiments/", $table)))),+],
        }
    };
}

const EXAMPLES: [Example; 11] = [
    example!(
        "paper",
        "Sun (2020): trucks and daily trains with fuzzy times and capacities",
        "paper/services.csv",
        "paper/orders.csv"
    ),
    example!(
        "windows",
        "the same network with fuzzy demand, delivery windows and transfers",
        "paper/services.csv",
        "windows/orders.csv"
    ),
    example!(
        "sensitivity",
        "the paper's case with its parameters varied",
        "paper/services.csv",
        "paper/orders.csv"
    ),
    example!(
        "questions",
        "the paper's case with what-ifs, bottlenecks and a plan of your own",
        "paper/services.csv",
        "paper/orders.csv",
        "questions/today.csv"
    ),
    example!(
        "carbon",
        "the paper's case under a carbon tax, a cap, trade and offsets",
        "paper/services.csv",
        "paper/orders.csv"
    ),
    example!(
        "measures",
        "the paper's case planned under four measures, and the price of reliability",
        "paper/services.csv",
        "paper/orders.csv"
    ),
    example!(
        "surface",
        "the paper's case: cost, CO₂ and credibility traded together",
        "paper/services.csv",
        "paper/orders.csv"
    ),
    example!(
        "barges",
        "three modes on a crisp timetable that factors make fuzzy",
        "barges/services.csv",
        "barges/orders.csv"
    ),
    example!(
        "rhine-danube",
        "the tutorial's case: trains, barges and trucks, and a week of orders with dates",
        "rhine-danube/timetable.csv",
        "rhine-danube/road.csv",
        "rhine-danube/nodes.csv",
        "rhine-danube/orders.csv",
        "rhine-danube/today.csv"
    ),
    example!(
        "through",
        "a barge and a train with several stops, charges for runs, lots, and terminals",
        "through/services.csv",
        "through/nodes.csv",
        "through/orders.csv"
    ),
    example!(
        "nanning-harbin",
        "Zhang et al. (2021): a table of links, with speeds, fare bands and transfers",
        "nanning-harbin/links.csv",
        "nanning-harbin/orders.csv"
    ),
];

#[derive(Args)]
pub struct Init {
    /// The folder; the experiment is named after it. Without one, the examples are listed
    #[arg(value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,
    /// The example to write
    #[arg(long, value_name = "NAME", default_value = EXAMPLES[0].name, value_parser = names())]
    example: String,
}

fn names() -> PossibleValuesParser {
    let values = EXAMPLES.map(|example| PossibleValue::new(example.name).help(example.about));
    PossibleValuesParser::new(values)
}

impl Init {
    pub fn run(&self) -> Result<()> {
        let chosen = EXAMPLES.iter().find(|example| example.name == self.example);
        if let (Some(dir), Some(example)) = (&self.dir, chosen) {
            let experiment = example.write(dir)?;
            super::say(format!(
                "Wrote the example `{}` and its tables. Run it with:\n  sweep {}\n\n",
                example.name,
                as_typed(&experiment)?
            ));
        }
        let lines = EXAMPLES.map(|example| (example.name, example.about.to_string()));
        super::say("The examples, for `sweep init DIR --example NAME`:\n");
        super::say(summary::aligned(lines));
        Ok(())
    }
}

/// A path as one word of the system's shell.
fn as_typed(path: &Path) -> Result<String> {
    let text = path.to_string_lossy();
    if cfg!(windows) {
        // No name there can hold this mark, and `cmd` knows no other.
        return Ok(format!("\"{text}\""));
    }
    Ok(shlex::try_quote(&text)?.into())
}

impl Example {
    /// Writes all its files or none, and returns the path of the experiment.
    fn write(&self, dir: &Path) -> Result<PathBuf> {
        let whole = fs::create_dir_all(dir)
            .and_then(|()| dir.canonicalize())
            .map_err(|error| Refusal::at(dir, error))?;
        let name = whole
            .file_name()
            .map_or("experiment".into(), |name| name.to_string_lossy());
        // A JSON string is a YAML string too, and always fits on one line.
        let yaml = serde_yaml::to_string(&name)?;
        let name = if yaml.trim_end() == name {
            name.into_owned()
        } else {
            serde_json::to_string(&name)?
        };

        let mut experiment = self.experiment.to_string();
        let mut files = Vec::new();
        for &(path, text) in self.tables {
            let file = path.rsplit('/').next().unwrap_or(path);
            experiment = experiment.replace(&format!(": {path}"), &format!(": {file}"));
            files.push((dir.join(file), text));
        }
        let own_name = format!("\nname: {}", self.name);
        let experiment = experiment.replacen(&own_name, &format!("\nname: {name}"), 1);
        let schema = format!("{:#}\n", crate::input::schema());
        let experiment_path = dir.join("experiment.yaml");
        files.insert(0, (experiment_path.clone(), &experiment));
        files.push((dir.join("experiment.schema.json"), &schema));

        if let Some((path, _)) = files
            .iter()
            .find(|(path, _)| path.symlink_metadata().is_ok())
        {
            let cause = "this file exists already, so nothing was written; choose another folder";
            return Err(Refusal::at(path, cause).into());
        }
        for (written, (path, text)) in files.iter().enumerate() {
            if let Err(refusal) = replace_file(path, text.as_bytes()) {
                // A part of the example would be in the way of a second try.
                for (path, _) in &files[..written] {
                    let _ = fs::remove_file(path);
                }
                return Err(refusal.into());
            }
        }
        Ok(experiment_path)
    }
}
