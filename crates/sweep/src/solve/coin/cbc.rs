//! One call to CBC, with settings that have been held against exhaustive search.

use std::ffi::CString;

use coin_cbc::raw::{self, SecondaryStatus, Status};

use super::Model;
use crate::solve::deadline::Deadline;

/// An objective above this is how CBC says that it has no solution.
const NO_SOLUTION: f64 = 1e40;
/// CBC's clock runs a little past ours, so that it never stops before the deadline has passed.
const GRACE_SECONDS: f64 = 0.05;

/// What one call looks for, and how long it may look.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Only solutions below this are wanted.
    pub cutoff: f64,
    /// A solution must beat the last by this much.
    pub increment: f64,
    pub nodes: u32,
    pub deadline: Deadline,
    /// Whether the model is hard enough for strong branching to pay.
    pub strong_branching: bool,
    /// Whether solutions may lie within CBC's usual tolerances of a constraint without meeting it.
    pub delicate: bool,
}

/// What CBC says. None of it has been checked.
#[derive(Clone, Debug)]
pub struct Reply {
    /// The columns of its best solution.
    pub columns: Option<Vec<f64>>,
    /// Whether it searched the whole tree.
    pub finished: bool,
    /// If not, the least objective in the part left.
    pub bound: f64,
}

pub fn version() -> &'static str {
    raw::Model::version()
}

pub fn solve(model: &Model, settings: &Settings) -> Result<Reply, String> {
    super::heap::keep_freed_memory();
    let packed = model.packed();
    let mut cbc = raw::Model::new();
    let (objective, upper) = (Some(&model.objective[..]), Some(&packed.upper[..]));
    let (columns, rows) = (model.objective.len(), model.constraints.len());
    cbc.load_problem(
        columns,
        rows,
        &packed.starts,
        &packed.rows,
        &packed.values,
        None,
        upper,
        objective,
        Some(&packed.low),
        Some(&packed.high),
    );
    (0..model.upper.len()).for_each(|column| cbc.set_integer(column));
    // The `log` parameter alone lets some lines through.
    cbc.set_log_level(0);
    for (name, value) in parameters(settings) {
        let text = |text: String| CString::new(text).map_err(|error| error.to_string());
        cbc.set_parameter(&text(name.into())?, &text(value)?);
    }
    cbc.solve();
    if cbc.status() == Status::Abandoned {
        return Err("CBC gave up on numerical difficulties".into());
    }
    // With no solution the columns still hold values, and the objective is huge.
    let found = cbc.obj_value() < settings.cutoff.min(NO_SOLUTION) && !cbc.is_proven_infeasible();
    let searched = matches!(
        cbc.secondary_status(),
        SecondaryStatus::HasSolution
            | SecondaryStatus::LinearRelaxationInfeasible
            | SecondaryStatus::StoppedOnGap
    );
    // Out of time, CBC takes an LP that it cut short for an infeasible one, so neither proof nor
    // bound is believed.
    let in_time = !settings.deadline.passed();
    Ok(Reply {
        columns: found.then(|| cbc.col_solution().to_vec()),
        finished: cbc.status() == Status::Finished && searched && in_time,
        bound: if in_time && cbc.status() == Status::Stopped {
            cbc.best_possible_value()
        } else {
            f64::NEG_INFINITY
        },
    })
}

fn parameters(settings: &Settings) -> Vec<(&'static str, String)> {
    // Preprocessing, CBC's own cuts and its heuristics each call a wrong answer optimal now and
    // then. So does the default strategy, which after 50 nodes restarts on a smaller model and
    // there loses solutions near the cutoff. The strategy comes first, because setting it turns
    // cuts on.
    let fixed = [
        ("slogLevel", "0"),
        ("strategy", "0"),
        ("preprocess", "off"),
        ("cuts", "off"),
        ("heuristics", "off"),
        ("timeMode", "elapsed"),
    ];
    let mut parameters: Vec<_> = fixed.map(|(name, value)| (name, value.to_string())).into();
    parameters.push((
        "seconds",
        (settings.deadline.seconds_left() + GRACE_SECONDS).to_string(),
    ));
    parameters.push(("increment", settings.increment.to_string()));
    parameters.push(("allowableGap", "0".into()));
    parameters.extend(
        settings
            .cutoff
            .is_finite()
            .then(|| ("cutoff", settings.cutoff.to_string())),
    );
    parameters.push(("maxNodes", settings.nodes.to_string()));
    if !settings.strong_branching {
        parameters.extend([("strong", "0".into()), ("trust", "0".into())]);
    }
    if settings.delicate {
        parameters.extend([
            ("primalTolerance", "1e-9".into()),
            ("integerTolerance", "1e-9".into()),
        ]);
    }
    parameters
}
