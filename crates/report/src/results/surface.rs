//! The surface as its figure, its findings and the page read it: its plans, its levels, the front
//! at any λ, and how much of it is proven.

use super::{Results, rows};
use crate::format::{brief, counted};
use crate::tables::{Status, SurfaceRow};

/// Credibilities that differ by no more than this are one level.
pub(crate) const SAME_LEVEL: f64 = 1e-9;
/// The share by which two sums over a plan's routes may differ and still be equal.
const EQUAL: f64 = 1e-13;

/// A row of `surface` that has a plan.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SurfacePlan<'a> {
    pub cost: f64,
    pub emission_kg: f64,
    pub credibility: f64,
    pub status: Status,
    pub plan_id: &'a str,
}

impl<'a> SurfacePlan<'a> {
    fn of(row: &'a SurfaceRow) -> Option<Self> {
        Some(Self {
            cost: row.cost?,
            emission_kg: row.emission_kg?,
            credibility: row.credibility?,
            status: row.status,
            plan_id: row.plan_id.as_deref()?,
        })
    }
}

pub(crate) struct Surface<'a> {
    /// By rising credibility, then cost.
    pub plans: Vec<SurfacePlan<'a>>,
    /// Every row repeats what holds for the whole surface, such as `complete` and `reason`.
    pub first_row: &'a SurfaceRow,
    /// `studies.surface.gap`; 0 if none was asked for.
    pub gap: f64,
    /// Whether `studies.surface.points` was given.
    limits_points: bool,
}

impl Results {
    /// The surface, if that study ran.
    pub(crate) fn read_surface(&self) -> Option<Surface<'_>> {
        let rows = rows(&self.surface);
        let keys = &self.settings.experiment["studies"]["surface"];
        Some(Surface {
            first_row: rows.first()?,
            plans: rows.iter().filter_map(SurfacePlan::of).collect(),
            gap: keys["gap"].as_f64().unwrap_or(0.0),
            limits_points: keys["points"].is_number(),
        })
    }
}

impl<'a> Surface<'a> {
    /// The distinct credibilities of the plans, ascending.
    pub fn levels(&self) -> Vec<f64> {
        let mut levels: Vec<f64> = self.plans.iter().map(|plan| plan.credibility).collect();
        levels.dedup_by(|later, kept| *later - *kept <= SAME_LEVEL);
        levels
    }

    /// The plans that hold at λ and that no other of them beats in cost and CO₂, cheapest first.
    pub fn front_at(&self, level: f64) -> Vec<SurfacePlan<'a>> {
        let mut holding = self.plans.clone();
        holding.retain(|plan| plan.credibility >= level - SAME_LEVEL);
        holding.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut front: Vec<SurfacePlan> = Vec::new();
        for plan in holding {
            if let Some(last) = front.last() {
                let is_no_cleaner = last.emission_kg <= plan.emission_kg * (1.0 + EQUAL);
                let is_as_cheap = plan.cost <= last.cost * (1.0 + EQUAL);
                if is_no_cleaner {
                    continue;
                } else if is_as_cheap {
                    front.pop();
                }
            }
            front.push(plan);
        }
        front
    }

    /// Whether plans may be missing since the solver could not tell them apart.
    pub fn is_blurred(&self) -> bool {
        let row = self.first_row;
        row.reason.is_some() && !row.complete && !row.cut_short && !self.plans.is_empty()
    }

    /// How much of the true surface the plans are, in a few words.
    pub fn extent(&self) -> String {
        if self.first_row.cut_short {
            return "cut short".into();
        } else if self.first_row.complete {
            return "complete".into();
        } else if self.is_blurred() {
            return "not proven complete".into();
        }
        // A tiny gap gets the exact search, so the statuses tell whether the gap was used.
        let uses_gap = self.plans.iter().any(|p| p.status == Status::WithinGap);
        let gap = format!("within {}%", brief(100.0 * self.gap));
        match (self.limits_points, uses_gap) {
            (false, true) => format!("proven {gap}"),
            // With points left out, the gap is not proven for the plans between them.
            (true, true) => format!("thinned, each plan proven {gap}"),
            (true, false) => "thinned".into(),
            (false, false) => "not proven complete".into(),
        }
    }

    /// `511 plans at 24 levels of credibility, complete`.
    pub fn summary(&self, measure: &str) -> String {
        let plans = counted(self.plans.len(), "plan");
        let levels = counted(self.levels().len(), "level");
        format!("{plans} at {levels} of {measure}, {}", self.extent())
    }
}

/// A plan's credibility in six digits, rounded down so that the plan holds at the λ that is read.
pub(crate) fn level_text(credibility: f64) -> String {
    const DIGITS: i32 = 6;
    if credibility <= SAME_LEVEL {
        return brief(credibility);
    }
    let scale = 10f64.powi(DIGITS - 1 - credibility.log10().floor() as i32);
    brief((credibility * (1.0 + SAME_LEVEL) * scale).floor() / scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn results_of(plans: &[(&str, f64, f64, f64)]) -> Results {
        let row = |&(id, cost, emission_kg, credibility): &(&str, f64, f64, f64)| SurfaceRow {
            cost: Some(cost),
            emission_kg: Some(emission_kg),
            credibility: Some(credibility),
            plan_id: Some(id.into()),
            ..SurfaceRow::default()
        };
        Results {
            surface: Some(plans.iter().map(row).collect()),
            ..Results::default()
        }
    }

    #[test]
    fn rounding_errors_make_no_level_and_no_point() {
        let results = results_of(&[
            ("cleaner", 0.1 + 0.2, 5.0, 0.5 - 1e-12),
            ("cleanest", 2.0, 1.0, 0.5),
            ("as cheap", 0.3, 6.0, 1.0),
        ]);
        let surface = results.read_surface().unwrap();
        assert_eq!(surface.levels().len(), 2);
        let ids = |level| -> Vec<_> { surface.front_at(level).iter().map(|p| p.plan_id).collect() };
        assert_eq!(ids(0.5), ["cleaner", "cleanest"]);
        assert_eq!(ids(0.51), ["as cheap"]);
    }

    #[test]
    fn a_level_is_never_written_higher_than_it_is() {
        assert_eq!(
            [2.0 / 3.0, 0.999_999_9, 0.6 - 1e-15, 1.0, 0.0].map(level_text),
            ["0.666666", "0.999999", "0.6", "1", "0"]
        );
    }
}
