//! What a run found, in sentences: the terminal summary and the top of the page.

mod bottlenecks;
mod carbon;
mod given;
mod make_up;
mod measure;
mod reliability;
mod services;
mod simulated;
mod sobol;
mod surface;
mod tornado;
mod trade_off;
mod unsettled;
mod what_if;
mod windows;

use serde::Serialize;

use crate::results::Results;
pub(crate) use carbon::KG_A_TONNE;
pub(crate) use simulated::Simulated;
pub(crate) use tornado::swing;

/// One labelled statement.
#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    /// What it is about, in a word or two.
    pub label: String,
    /// The statement.
    pub text: String,
    /// Whether it is about something unproven, infeasible or failed.
    pub warning: bool,
}

impl Finding {
    fn new(label: &str, text: String) -> Self {
        Self {
            label: label.into(),
            text,
            warning: false,
        }
    }

    fn warning(label: &str, text: String) -> Self {
        Self {
            label: label.into(),
            text,
            warning: true,
        }
    }
}

/// The findings, the most important first.
pub fn of(results: &Results) -> Vec<Finding> {
    [
        measure::findings,
        trade_off::extremes,
        trade_off::compromise,
        make_up::findings,
        services::findings,
        what_if::findings,
        bottlenecks::findings,
        given::findings,
        carbon::findings,
        reliability::findings,
        windows::findings,
        trade_off::counts,
        surface::findings,
        tornado::findings,
        sobol::findings,
        unsettled::findings,
    ]
    .iter()
    .flat_map(|findings| findings(results))
    .collect()
}
