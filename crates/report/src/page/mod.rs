//! `report.html`: one page that needs no network and no other file.

mod data;
mod lists;
mod plans;
mod policies;
mod surface;

use anyhow::Result;

use crate::figures::Drawing;
use crate::findings;
use crate::results::Results;
use crate::settings::{FORMAT_VERSION, MARK};

pub(crate) const FILE: &str = "report.html";

const SCRIPTS: [&str; 14] = [
    include_str!("dom.js"),
    include_str!("fuzzy.js"),
    include_str!("labels.js"),
    include_str!("points.js"),
    include_str!("front.js"),
    include_str!("surface.js"),
    include_str!("network.js"),
    include_str!("rows.js"),
    include_str!("calendar.js"),
    include_str!("timeline.js"),
    include_str!("loads.js"),
    include_str!("plan.js"),
    include_str!("lists.js"),
    include_str!("main.js"),
];

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub(crate) fn write(results: &Results, drawings: &[Drawing]) -> Result<String> {
    let settings = &results.settings;
    let findings = findings::of(results).into_iter().map(|finding| {
        let class = if finding.warning {
            r#" class="warning""#
        } else {
            ""
        };
        format!(
            "<div{class}><dt>{}</dt><dd>{}</dd></div>\n",
            escape(&finding.label),
            escape(&finding.text)
        )
    });
    let figures = drawings.iter().map(|Drawing { name, caption, svg, files, .. }| {
        let links = files.iter().rev().map(|(file, _)| {
            let kind = file[name.len() + 1..].to_uppercase().replace("PARQUET", "points");
            format!(r#"<a href="{file}">{kind}</a>"#)
        });
        let links = links.collect::<Vec<_>>().join(" ");
        let caption = escape(caption);
        format!("<figure><div role=\"img\" aria-label=\"{caption}\">{svg}</div><figcaption>{caption} {links}</figcaption></figure>\n")
    });
    let tables = settings.tables.keys().map(|name| {
        format!(
            "<li><a href=\"{0}.parquet\">{0}.parquet</a></li>\n",
            escape(name)
        )
    });
    let inputs = settings
        .inputs
        .values()
        .map(|input| (input.file.as_str(), &input.sha256));
    let hashes = inputs.chain([("experiment", &settings.experiment_hash)]);
    let hashes = hashes.map(|(name, hash)| {
        format!(
            "<div><dt>{}</dt><dd><code>{}</code></dd></div>\n",
            escape(name),
            escape(hash)
        )
    });
    Ok(format!(
        include_str!("page.html"),
        generator = format_args!("{MARK}-v{FORMAT_VERSION}"),
        name = escape(&settings.name),
        measure = escape(settings.measure()),
        level_title = escape(&settings.level_title()),
        options = if settings.uses_options {
            " This experiment adds options that the paper does not have."
        } else {
            ""
        },
        style = include_str!("style.css"),
        findings = findings.collect::<String>(),
        figures = figures.collect::<String>(),
        tables = tables.collect::<String>(),
        hashes = hashes.collect::<String>(),
        experiment = escape(&serde_json::to_string_pretty(&settings.experiment)?),
        // No name can end the script element if the JSON holds no `<`.
        data = data::json(results).to_string().replace('<', "\\u003c"),
        script = SCRIPTS.concat(),
    ))
}
