//! Holds a tree of values against the schema. Unlike serde it goes on after an error, to report
//! them all.

use serde_json::{Map, Value};

use super::{Document, child_key, schema};
use crate::input::problems::quoted;
use crate::input::value::rules;
use crate::input::{FuzzyValue, Problems, limits};

/// The forms that a schema allows, each with its type.
pub(super) fn forms(schema: &Value) -> Vec<(&str, &Value)> {
    match (&schema["anyOf"], &schema["type"]) {
        (Value::Array(options), _) => options.iter().flat_map(forms).collect(),
        (_, Value::Array(types)) => types
            .iter()
            .filter_map(|name| Some((name.as_str()?, schema)))
            .collect(),
        (_, name) => name
            .as_str()
            .map(|name| (name, schema))
            .into_iter()
            .collect(),
    }
}

/// A form in words.
fn describe((kind, form): (&str, &Value)) -> Option<&'static str> {
    Some(match (kind, form["x-rule"].as_str()) {
        ("array", Some("fuzzy")) => "a fuzzy number",
        ("array", Some("band")) => "[km, rate]",
        ("array", Some("hour")) => "[clock hour, factor]",
        ("array", Some("weights")) => "[cost weight, emission weight]",
        ("number", _) => "a number",
        ("integer", _) => "a whole number",
        ("string", _) => "text",
        ("boolean", _) => "true or false",
        ("array", _) => "a list",
        ("object", _) => "a map",
        _ => return None,
    })
}

/// Several forms in words, each once.
pub(super) fn described(forms: &[(&str, &Value)]) -> Vec<&'static str> {
    let mut words = Vec::new();
    for word in forms.iter().copied().filter_map(describe) {
        words.extend((!words.contains(&word)).then_some(word));
    }
    words
}

/// The value as serde can read it. A bad number gets a stand-in, and anything else that is bad
/// becomes `None`.
pub(super) fn conform(
    value: Value,
    schema: &Value,
    key: &str,
    document: &Document,
    problems: &mut Problems,
) -> Option<Value> {
    let forms = forms(schema);
    if forms.is_empty() {
        return Some(value);
    }
    let form = |kind: &str| {
        forms
            .iter()
            .find(|(name, _)| *name == kind)
            .map(|(_, form)| *form)
    };
    let numeric = form("number").or(form("integer"));
    let typed = document
        .sources
        .get(key)
        .and_then(|source| source.text.clone());
    let checked = match value {
        Value::Object(map) if let Some(form) = form("object") => {
            return conform_map(map, form, key, document, problems);
        }
        // `simulation:` with nothing after it asks for the defaults.
        Value::Null if let (Some(form), None) = (form("object"), form("array")) => {
            return conform_map(Map::new(), form, key, document, problems);
        }
        Value::Null if form("null").is_some() => Ok(value),
        Value::Bool(_) if form("boolean").is_some() => Ok(value),
        Value::Array(items) if let Some(form) = form("array") => {
            match check_length(items.len(), form) {
                Ok(()) => {
                    let conformed = |(index, item)| {
                        conform(
                            item,
                            &form["items"],
                            &format!("{key}[{index}]"),
                            document,
                            problems,
                        )
                    };
                    let items: Vec<_> = items.into_iter().enumerate().map(conformed).collect();
                    let list = Value::Array(items.into_iter().collect::<Option<_>>()?);
                    check_rule(&list, form).map(|()| list)
                }
                Err(cause) => Err(cause),
            }
        }
        // Where a share or a date may stand for a number, the key's own reader looks at it.
        Value::String(ref text)
            if numeric.and(form("string")).is_some() && text.trim().parse::<f64>().is_err() =>
        {
            Ok(value)
        }
        Value::Number(_) | Value::String(_) if let Some(form) = numeric => {
            check_number(&value, form)
        }
        Value::String(text) if let Some(form) = form("string") => {
            check_choice(text, form, problems)
        }
        Value::Number(_) | Value::Bool(_) if let Some(form) = form("string") => {
            check_choice(typed.unwrap_or(value.to_string()), form, problems)
        }
        _ => {
            let wanted = described(&forms);
            let found = if value.is_null() {
                "nothing".into()
            } else {
                quoted(&typed.unwrap_or(value.to_string()))
            };
            Err(format!("expected {}, found {found}", wanted.join(" or ")))
        }
    };
    checked
        .map_err(|cause| problems.error(document.place(key), cause))
        .ok()
        .or_else(|| {
            // Within a list, a stand-in could break the list's own rule and so add a false error.
            numeric
                .filter(|_| !key.ends_with(']'))
                .map(|form| form["minimum"].as_u64().unwrap_or(1).max(1).into())
        })
}

fn conform_map(
    map: Map<String, Value>,
    form: &Value,
    key: &str,
    document: &Document,
    problems: &mut Problems,
) -> Option<Value> {
    let required = || {
        form["required"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str)
    };
    for name in required().filter(|name| !map.contains_key(*name)) {
        problems.error(document.place(key), format!("the key `{name}` is missing"));
    }
    let mut conformed = Map::new();
    for (name, value) in map {
        let child = child_key(key, &name);
        let Some(schema) = child_schema(form, &name) else {
            let known: Vec<_> = form["properties"]
                .as_object()
                .into_iter()
                .flat_map(Map::keys)
                .map(String::as_str)
                .collect();
            let hint =
                Some(problems.hint(&name, known.iter().copied())).filter(|hint| !hint.is_empty());
            problems.error(
                document.place(&child),
                format!(
                    "unknown key{}",
                    hint.unwrap_or(format!("; the keys here are {}", known.join(", ")))
                ),
            );
            continue;
        };
        conformed
            .extend(conform(value, schema, &child, document, problems).map(|value| (name, value)));
    }
    required()
        .all(|name| conformed.contains_key(name))
        .then(|| conformed.into())
}

fn child_schema<'a>(form: &'a Value, name: &str) -> Option<&'a Value> {
    [&form["properties"][name], &form["additionalProperties"]]
        .into_iter()
        .find(|schema| schema.is_object())
}

/// The schema of the experiment's key at `path`, if there is such a key.
pub(super) fn schema_at<'a>(path: impl Iterator<Item = &'a str>) -> Option<&'static Value> {
    let mut schema = schema();
    for name in path {
        schema = forms(schema)
            .into_iter()
            .find_map(|(_, form)| child_schema(form, name))?;
    }
    Some(schema)
}

fn check_length(length: usize, form: &Value) -> Result<(), String> {
    match (form["minItems"].as_u64(), form["maxItems"].as_u64()) {
        (Some(2), Some(4)) if (2..=4).contains(&length) => Ok(()),
        (Some(2), Some(4)) => Err(format!(
            "expected [min, max], [min, likely, max] or [a, b, c, d], found a list of {length}"
        )),
        (_, Some(exactly)) if length as u64 != exactly => {
            let shape = form["x-rule"]
                .as_str()
                .and(describe(("array", form)))
                .unwrap_or("[low, high]");
            Err(format!("expected {shape}, found a list of {length}"))
        }
        (Some(1), _) if length == 0 => Err("the list is empty".into()),
        _ => Ok(()),
    }
}

fn check_rule(list: &Value, form: &Value) -> Result<(), String> {
    let numbers: Vec<_> = list
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_f64)
        .collect();
    match (form["x-rule"].as_str(), &numbers[..]) {
        (Some("fuzzy"), points) => rules::fuzzy(points).map(drop),
        (Some("hour"), &[hour, factor]) => rules::hour_and_factor(hour, factor),
        (Some("weights"), &[cost, emission]) => rules::weights(cost, emission).map(drop),
        _ => Ok(()),
    }
}

fn check_number(value: &Value, form: &Value) -> Result<Value, String> {
    let text = value.as_str().map_or(value.to_string(), String::from);
    let number: f64 = text
        .trim()
        .parse()
        .map_err(|_| format!("{} is not a number", quoted(&text)))?;
    let shown = report::format::brief(number);
    let bound = |name: &str| form[name].as_f64();
    let whole = forms(form).iter().any(|(kind, _)| *kind == "integer");
    match (bound("minimum"), bound("maximum")) {
        _ if !number.is_finite() => Err(format!("{} is not a finite number", quoted(&text))),
        (Some(low), Some(high)) if number < low || number > high => {
            Err(format!("{text} is outside [{low}, {high}]"))
        }
        (Some(0.0), _) if number < 0.0 => Err(format!("{shown} is negative")),
        (Some(low), _) if number < low => Err(format!("{shown} is below {low}")),
        _ if bound("exclusiveMinimum").is_some_and(|low| number <= low) => {
            Err(format!("{shown} is not above 0"))
        }
        _ if whole && value.is_u64() => Ok(value.clone()),
        _ if number.abs() > limits::NUMBER => {
            Err(format!("{shown} is over the limit of {:e}", limits::NUMBER))
        }
        _ if whole && number.fract() != 0.0 => Err(format!("{text} is not a whole number")),
        _ if whole => Ok((number as u64).into()),
        _ => Ok((number + 0.0).into()),
    }
}

fn check_choice(text: String, form: &Value, problems: &Problems) -> Result<Value, String> {
    let choices: Vec<_> = form["enum"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str)
        .collect();
    if choices.is_empty() || choices.contains(&text.as_str()) {
        return Ok(text.into());
    }
    Err(format!(
        "{} is not one of {}{}",
        quoted(&text),
        choices.join(", "),
        problems.hint(&text, choices.iter().copied())
    ))
}

/// The names of the keys that take a number, in the experiment's map at `path`.
pub(in crate::input) fn numeric_keys_under(path: &[&str]) -> Vec<&'static str> {
    let map = schema_at(path.iter().copied());
    let properties = map.and_then(|map| map["properties"].as_object());
    let mut names = Vec::new();
    for (name, schema) in properties.into_iter().flatten() {
        if forms(schema).iter().any(|(kind, _)| *kind == "number") {
            names.push(name.as_str());
        }
    }
    names
}

/// Whether the experiment's key at `path` may take this number, crisp or fuzzy.
pub(in crate::input) fn check_key(path: &[String], value: FuzzyValue) -> Result<(), String> {
    let forms = forms(schema_at(path.iter().map(String::as_str)).ok_or("unknown key")?);
    if forms[0].0 == "boolean" {
        return value.check_flag();
    }
    let is_crisp = matches!(value, FuzzyValue::Crisp(_));
    if !is_crisp && !forms.iter().any(|(kind, _)| *kind == "array") {
        let key = quoted(&path.join("."));
        return Err(format!("{key} is not fuzzy, so it takes one number"));
    }
    for point in value.points() {
        check_number(&point.into(), forms[0].1)?;
    }
    Ok(())
}
