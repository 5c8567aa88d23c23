//! `sweep export`: one cell's MILP as an LP or MPS file.
//!
//! Columns and rows get plain numbered names, which every solver accepts. Users' names appear only in comments,
//! escaped to ASCII.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use freight_core::{Level, Resource, ResourceId, RunId, Weights};
use report::folder::{Refusal, replace_file};
use report::format::counted;

use super::Source;
use crate::input;
use crate::input::experiment::Solver;
use crate::run::PreparedCase;
use crate::solve::coin::Constraint;
use crate::solve::milp::Formulation;
use crate::solve::routes::Network;
use crate::solve::source::{LeftOut, Selection};
use crate::solve::{Deadline, Request, Strategy};

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    source: Source,
    /// The credibility level λ [default: the baseline's]
    #[arg(long, value_name = "L", value_parser = level, allow_hyphen_values = true)]
    lambda: Option<Level>,
    /// The weights of cost and emission [default: the baseline's]
    #[arg(long, value_name = "A,B", value_parser = weights, allow_hyphen_values = true)]
    weights: Option<Weights>,
    /// The file to write, ending in .lp or .mps
    #[arg(long, value_name = "FILE")]
    to: PathBuf,
}

fn number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.abs() <= input::limits::NUMBER)
        .ok_or(format!("`{text}` is not a finite number"))
}

fn level(text: &str) -> Result<Level, String> {
    input::level(number(text)?)
}

fn weights(text: &str) -> Result<Weights, String> {
    let (cost, emission) = text.split_once(',').ok_or("write them as A,B")?;
    input::weights(number(cost)?, number(emission)?)
}

/// A model in which all columns are binary and each row is `= high` or `≤ high`.
struct Named {
    /// Comments on the whole.
    notes: Vec<String>,
    /// What a column or a row stands for, by its name.
    meanings: HashMap<String, Vec<String>>,
    /// Which routes it has, if not all.
    selection: Option<String>,
    columns: Vec<(String, f64)>,
    rows: Vec<(String, Constraint)>,
}

impl Export {
    pub fn run(&self) -> Result<()> {
        let write = match self
            .to
            .extension()
            .map(|extension| extension.to_ascii_lowercase())
        {
            Some(extension) if extension == "lp" => Named::lp,
            Some(extension) if extension == "mps" => Named::mps,
            _ => return Err(Refusal::at(&self.to, "--to must end in .lp or .mps").into()),
        };
        let model = self.model(&self.source.load()?)?;
        replace_file(&self.to, write(&model)?.as_bytes())?;
        super::say(format!(
            "Wrote {}: {} and {}\n",
            self.to.display(),
            counted(model.columns.len(), "column"),
            counted(model.rows.len(), "row")
        ));
        if let Some(selection) = &model.selection {
            super::say(format!("{selection}\n"));
        }
        Ok(())
    }

    fn model(&self, inputs: &input::Inputs) -> Result<Named> {
        let (level, weights) = (
            self.lambda.unwrap_or(inputs.studies.baseline.0),
            self.weights.unwrap_or(inputs.studies.baseline.1),
        );
        let strategy = Strategy::default();
        let prepared = PreparedCase::base(inputs, &strategy)?;
        let (case, network) = (prepared.case(), &inputs.network);
        let Solver { gap, seconds, .. } = inputs.experiment.solver;
        let (at_level, request) = (Network::new(case, level), Request::new(level, weights, gap));
        let routes = &prepared.instance.routes;
        let (
            Selection {
                catalogue,
                left_out,
            },
            _,
        ) = strategy.within(seconds, |budget| {
            routes.routes_for(&at_level, request, budget)
        });
        let selection = left_out.map(describe);
        let problem = (catalogue.problem(&at_level, [weights; 2])).undominated(Deadline::never());
        let Formulation { model, layout } = Formulation::plain(&problem, 1.0);

        let escaped = |name: &str| {
            format!(
                "\"{}\"",
                name.escape_default().take(120).collect::<String>()
            )
        };
        let run_name = |run: RunId| {
            let run = &case.runs()[run as usize];
            format!(
                "{} run {}",
                escaped(&network.services[run.service].service_id),
                run.number
            )
        };
        let mut notes = vec![
            format!(
                "Freightfront route model, format version {}, without dominated routes.",
                report::settings::FORMAT_VERSION
            ),
            format!(
                "lambda = {}, weights = ({}, {}). x_I_J is 1 if order I takes its route J.",
                level.get(),
                weights.cost(),
                weights.emission()
            ),
        ];
        if inputs.uses_options() {
            notes.push(format!(
                "measure = {}. Capacity rows are in {}, with sizes and capacities at this lambda.",
                case.measure().name(),
                escaped(inputs.unit())
            ));
        }
        if !case.charged_runs().is_empty() {
            notes.push("A run with a charge is written as an order that either pays the charge or fills the run.".into());
        }
        notes.extend(selection.clone());
        let (mut names, mut meanings) = (Vec::new(), HashMap::new());
        for (order, item) in problem.items.iter().enumerate() {
            let charged = at_level.charged_run(order);
            let meaning = match charged {
                Some(run) => format!("order_{order}: the charge for {}", run_name(run)),
                None => {
                    let lot = case
                        .order_options(order)
                        .lot
                        .map_or(String::new(), |lot| format!(" lot {}", lot.number));
                    format!(
                        "order_{order}: {}{lot}",
                        escaped(&network.order_of(case, order).order_id)
                    )
                }
            };
            meanings.insert(format!("order_{order}"), vec![meaning]);
            for (route, choice) in item.choices.iter().enumerate() {
                let name = format!("x_{order}_{route}");
                let runs = catalogue.0[order].runs(choice.tag);
                let legs = runs
                    .iter()
                    .enumerate()
                    .map(|(leg, &run)| format!("  {name} leg {leg}: {}", run_name(run)));
                let lines = match charged {
                    Some(_) => vec![format!(
                        "  {name}: the run {}",
                        if runs.is_empty() {
                            "goes"
                        } else {
                            "is cancelled"
                        }
                    )],
                    None => legs.collect(),
                };
                meanings.insert(name.clone(), lines);
                names.push(name);
            }
        }
        let mut named = Named {
            notes,
            meanings,
            selection,
            columns: names.into_iter().zip(model.objective).collect(),
            rows: Vec::new(),
        };
        for (index, mut row) in model.constraints.into_iter().enumerate() {
            match index.checked_sub(layout.capacity.start) {
                Some(_) if row.terms.is_empty() => {}
                Some(number) => {
                    let (id, name) = (ResourceId(number as u32), format!("capacity_{number}"));
                    let meaning = match at_level.run_of_gate(id).ok_or_else(|| case.resource(id)) {
                        Ok(run) => format!("{name}: {}, for orders of size 0", run_name(run)),
                        Err(Resource::Run(run)) => format!("{name}: {}", run_name(run)),
                        Err(Resource::Terminal(node)) => {
                            format!("{name}: terminal {}", escaped(&network.nodes[node]))
                        }
                    };
                    named.meanings.insert(name.clone(), vec![meaning]);
                    named.rows.push((name, row));
                }
                None => {
                    // A row needs a term, so an order with no route gets one that cannot meet it.
                    if row.terms.is_empty() {
                        row.terms.push((named.columns.len(), -1.0));
                        named.columns.push((format!("no_route_{index}"), 0.0));
                    }
                    named.rows.push((format!("order_{index}"), row));
                }
            }
        }
        // Without these, another solver's bounds would be very weak.
        if !case.charged_runs().is_empty() {
            let links = problem.linking_rows(1.0).into_iter().enumerate();
            named
                .rows
                .extend(links.map(|(number, row)| (format!("link_{number}"), row)));
        }
        Ok(named)
    }
}

/// What can be concluded from a model that has only these routes.
fn describe(left_out: LeftOut) -> String {
    let conclusion = if !left_out.may_matter {
        "No route that is left out can be in a better plan, so the optimum is the cell's.".into()
    } else {
        format!(
            "Some that could matter are left out: a plan with one of them has an objective of at least {}.",
            left_out.least_objective
        )
    };
    format!(
        "Routes are too many to list, so only those that can matter for this cell are written. {conclusion}"
    )
}

impl Named {
    /// What a column or row stands for, as comment lines that start with `mark`.
    fn comments_on(&self, name: &str, mark: char) -> String {
        let lines = self.meanings.get(name).into_iter().flatten();
        lines.map(|line| format!("{mark} {line}\n")).collect()
    }

    /// Each comment stands by what it explains. CBC's reader recurses over comment lines that follow
    /// one another, and would run out of stack if they all came first.
    fn lp(&self) -> Result<String> {
        let mut text: String = self
            .notes
            .iter()
            .map(|note| format!("\\ {note}\n"))
            .collect();
        let term = |column: usize, value: f64| {
            format!(
                "  {} {:?} {}\n",
                if value < 0.0 { '-' } else { '+' },
                value.abs(),
                self.columns[column].0
            )
        };
        text += "Minimize\n objective:\n";
        text.extend(
            self.columns
                .iter()
                .enumerate()
                .map(|(column, (_, value))| term(column, *value)),
        );
        text += "Subject To\n";
        for (name, row) in &self.rows {
            text += &self.comments_on(name, '\\');
            let terms: String = row
                .terms
                .iter()
                .map(|&(column, value)| term(column, value))
                .collect();
            writeln!(
                text,
                " {name}:\n{terms}  {} {:?}",
                if row.low == row.high { "=" } else { "<=" },
                row.high
            )?;
        }
        text += "Binary\n";
        for (name, _) in &self.columns {
            writeln!(text, "{} {name}", self.comments_on(name, '\\'))?;
        }
        Ok(text + "End\n")
    }

    /// Free-format MPS.
    fn mps(&self) -> Result<String> {
        let mut text: String = self
            .notes
            .iter()
            .map(|note| format!("* {note}\n"))
            .collect();
        let names = self
            .rows
            .iter()
            .map(|(name, _)| name)
            .chain(self.columns.iter().map(|(name, _)| name));
        text.extend(names.map(|name| self.comments_on(name, '*')));
        text += "NAME freightfront FREE\nROWS\n N objective\n";
        let mut entries: Vec<_> = self
            .columns
            .iter()
            .map(|(name, value)| format!(" {name} objective {value:?}\n"))
            .collect();
        for (name, row) in &self.rows {
            writeln!(
                text,
                " {} {name}",
                if row.low == row.high { 'E' } else { 'L' }
            )?;
            row.terms.iter().try_for_each(|&(column, value)| {
                writeln!(
                    entries[column],
                    " {} {name} {value:?}",
                    self.columns[column].0
                )
            })?;
        }
        write!(
            text,
            "COLUMNS\n MARKER 'MARKER' 'INTORG'\n{} MARKER 'MARKER' 'INTEND'\nRHS\n",
            entries.concat()
        )?;
        text.extend(
            self.rows
                .iter()
                .map(|(name, row)| format!(" RHS {name} {:?}\n", row.high)),
        );
        text += "BOUNDS\n";
        text.extend(
            self.columns
                .iter()
                .map(|(name, _)| format!(" UP BOUND {name} 1\n")),
        );
        Ok(text + "ENDATA\n")
    }
}
