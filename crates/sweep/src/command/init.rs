//! `sweep init`: the paper's experiment, to start from.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use report::folder::Refusal;

const EXPERIMENT: &str = include_str!("../../../../experiments/paper.yaml");
const SERVICES: &str = include_str!("../../../../experiments/paper/services.csv");
const ORDERS: &str = include_str!("../../../../experiments/paper/orders.csv");

pub fn run(dir: &Path) -> Result<()> {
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
    let experiment =
        EXPERIMENT
            .replace(": paper/", ": ")
            .replacen("name: paper", &format!("name: {name}"), 1);
    let schema = format!("{:#}\n", crate::input::schema());
    let files = [
        ("experiment.yaml", &experiment[..]),
        ("services.csv", SERVICES),
        ("orders.csv", ORDERS),
        ("experiment.schema.json", &schema),
    ];
    let files = files.map(|(name, text)| (dir.join(name), text));
    if let Some((path, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        return Err(Refusal::at(
            path,
            "this file exists already, so nothing was written; choose another folder",
        )
        .into());
    }
    for (path, text) in &files {
        File::create_new(path)
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .map_err(|error| Refusal::at(path, error))?;
    }
    let experiment = files[0].0.to_string_lossy();
    super::say(format!(
        "Wrote the paper's experiment and its tables. Run it with:\n  sweep {}\n",
        shlex::try_quote(&experiment)?
    ));
    Ok(())
}
