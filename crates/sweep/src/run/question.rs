//! What is asked of the solver, and the key under which its answer is saved.

use freight_core::{Level, Weights};
use serde_json::{Value, json};

use super::PreparedCase;
use super::store::Asked;
use crate::solve::Request;

/// Something to be solved, saved and logged.
pub struct Question<'a> {
    pub study: &'static str,
    pub prepared: &'a PreparedCase,
    pub level: Level,
    /// `None` for a whole front.
    pub request: Option<Request>,
    /// Whatever else the answer depends on.
    pub detail: Value,
}

impl<'a> Question<'a> {
    pub(super) fn about(study: &'static str, prepared: &'a PreparedCase, request: Request) -> Self {
        let Request {
            level,
            weights,
            gap,
            ..
        } = request;
        // A plain cell keeps the key that every release has given it.
        let detail = if request == Request::new(level, weights, gap) {
            json!(gap)
        } else {
            terms(request)
        };
        Self {
            study,
            prepared,
            level,
            request: Some(request),
            detail,
        }
    }

    pub(super) fn asked(&self) -> Option<Asked> {
        let request = self.request?;
        Some(Asked {
            topic: topic(self.study, self.prepared, self.level),
            request: json!([pair(request.weights), terms(request)]),
        })
    }

    /// The study is part of the key because studies start from different plans, and so may break
    /// ties differently.
    pub(super) fn key(&self) -> String {
        self.prepared.key_of(json!([
            self.study,
            self.level.get(),
            self.request.map(|request| pair(request.weights)),
            self.detail
        ]))
    }
}

/// What the requests of one study, for one case at one level, are saved under besides their keys.
pub(super) fn topic(study: &str, prepared: &PreparedCase, level: Level) -> String {
    prepared.key_of(json!([study, level.get()]))
}

/// Weights as keys and settings hold them.
pub fn pair(weights: Weights) -> [f64; 2] {
    [weights.cost(), weights.emission()]
}

/// All of a request but its level and weights.
fn terms(request: Request) -> Value {
    let cap = request
        .cap
        .map(|cap| [cap.weights.cost(), cap.weights.emission(), cap.most]);
    json!([request.gap, cap, request.breaks_ties, request.always_dives])
}

/// The request that [`Question::asked`] has written.
pub(super) fn request_in(saved: &Value, level: Level) -> Option<Request> {
    type Terms = (f64, Option<[f64; 3]>, bool, bool);
    let ([cost, emission], (gap, cap, breaks_ties, always_dives)): ([f64; 2], Terms) =
        serde_json::from_value(saved.clone()).ok()?;
    let request = Request {
        breaks_ties,
        always_dives,
        ..Request::new(level, Weights::new(cost, emission)?, gap)
    };
    match cap {
        Some([cost, emission, most]) => Some(request.capping(Weights::new(cost, emission)?, most)),
        None => Some(request),
    }
}
