//! Keeps the schema file and the key reference in `docs/keys.md` in step with the types.

use std::fmt::Write;

use serde_json::Value;

use super::conform::{described, forms};
use super::{child_key, schema};

const START: &str =
    "<!-- keys: made from the types; `UPDATE_DOCS=1 cargo test --workspace` rewrites them -->\n";

fn hold(file: &str, wanted: impl FnOnce(&str) -> String) {
    let path = format!("{}/../../{file}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap();
    let wanted = wanted(&text);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, wanted).unwrap();
    } else {
        assert!(
            text == wanted,
            "{file} is out of date: run the tests with UPDATE_DOCS=1"
        );
    }
}

fn rows(key: &str, schema: &Value, table: &mut String) {
    let forms = forms(schema);
    // Axes and weights are explained in prose, and a what-if's front has the keys of any other.
    if forms
        .iter()
        .any(|(kind, _)| ["array", "boolean"].contains(kind))
    {
        return;
    }
    for (_, form) in forms.iter().filter(|(kind, _)| *kind == "object") {
        for (name, property) in form["properties"].as_object().into_iter().flatten() {
            let key = child_key(key, name);
            let kinds = described(&super::conform::forms(property));
            let default = &property["default"];
            let default = if default.is_null() || default.is_object() {
                String::new()
            } else {
                format!(" Default: `{default}`.")
            };
            // A doc comment may wrap, and a line break would end the table's row.
            let meaning = property["description"].as_str().unwrap().replace('\n', " ");
            writeln!(
                table,
                "| `{key}` | {} | {meaning}{} |",
                kinds.join(", "),
                default.replace(".0`", "`").replace('"', "")
            )
            .unwrap();
            rows(&key, property, table);
        }
        rows(
            &child_key(key, "NAME"),
            &form["additionalProperties"],
            table,
        );
    }
}

#[test]
fn the_manual_describes_every_key() {
    let mut table = String::from("\n| key | value | meaning |\n| --- | --- | --- |\n");
    rows("", schema(), &mut table);
    hold("docs/keys.md", |manual| {
        format!("{}{START}{table}", manual.split(START).next().unwrap())
    });
}

#[test]
fn the_schema_file_is_current() {
    hold("experiments/experiment.schema.json", |_| {
        format!("{:#}\n", schema())
    });
}
