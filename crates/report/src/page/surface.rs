//! What the slider needs of the surface: the front at each of its stops.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::figures::spread;
use crate::format::counted;
use crate::results::surface::{SAME_LEVEL, Surface, SurfacePlan, level_text};
use crate::tables::Status;

/// A place on the slider. The front changes only at a plan's credibility, so each is one stop.
struct Stop<'a> {
    level: f64,
    /// The surface's next lower level. The front is the same for every λ between the two.
    above: f64,
    /// How many plans the front has.
    size: usize,
    /// Those of them that the page shows.
    shown: Vec<SurfacePlan<'a>>,
}

pub(super) struct Slider<'a> {
    surface: Surface<'a>,
    stops: Vec<Stop<'a>>,
    /// The stop at which the page opens: that of the baseline's λ, or else the highest.
    start: usize,
}

impl<'a> Slider<'a> {
    /// Each front is taken from the whole surface before any plan is left out, so that the page
    /// never shows a plan on a front where a missing one beats it.
    pub fn new(
        surface: Surface<'a>,
        baseline: f64,
        most_levels: usize,
        most_points: usize,
    ) -> Self {
        let levels = surface.levels();
        let below_baseline = levels.partition_point(|&level| level < baseline - SAME_LEVEL);
        let at_baseline = below_baseline.min(levels.len().saturating_sub(1));
        let all: Vec<usize> = (0..levels.len()).collect();
        let mut kept = spread(&all, most_levels);
        kept.extend(all.get(at_baseline));
        kept.sort_unstable();
        kept.dedup();

        let mut stops = Vec::new();
        for &index in &kept {
            let front = surface.front_at(levels[index]);
            stops.push(Stop {
                level: levels[index],
                above: if index == 0 { 0.0 } else { levels[index - 1] },
                size: front.len(),
                shown: spread(&front, most_points),
            });
        }
        Self {
            surface,
            stops,
            start: kept.partition_point(|&index| index < at_baseline),
        }
    }

    /// The plans at the opening stop, and those at the others with the ends of each front first.
    pub fn plans_by_priority(&self) -> [Vec<&'a str>; 2] {
        let id = |plan: &SurfacePlan<'a>| plan.plan_id;
        let (mut opening, mut others) = (Vec::new(), Vec::new());
        for stop in &self.stops {
            others.extend(stop.shown.first().map(id));
            others.extend(stop.shown.last().map(id));
        }
        for (index, stop) in self.stops.iter().enumerate() {
            if index == self.start {
                opening.extend(stop.shown.first().map(id));
                opening.extend(stop.shown.last().map(id));
                opening.extend(stop.shown.iter().map(id));
            } else {
                others.extend(stop.shown.iter().map(id));
            }
        }
        [opening, others]
    }

    /// Says so if the slider skips levels.
    pub fn note(&self) -> Option<String> {
        let (stops, levels) = (self.stops.len(), self.surface.levels().len());
        let note = format!(
            "The slider stops at {stops} of the surface's {}, and shows only the plans of those fronts.",
            counted(levels, "level")
        );
        (stops < levels).then_some(note)
    }

    /// A plan is on many fronts, so it is written once and the stops give its position.
    pub fn json(&self) -> Value {
        let (mut points, mut stops) = (Vec::new(), Vec::new());
        let mut positions = HashMap::new();
        for stop in &self.stops {
            let mut front = Vec::new();
            for plan in &stop.shown {
                let position = positions.entry(plan.plan_id).or_insert_with(|| {
                    points.push(point_json(plan));
                    points.len() - 1
                });
                front.push(*position);
            }
            stops.push(json!({
                "level": level_text(stop.level),
                "above": level_text(stop.above),
                "size": stop.size,
                "front": front,
            }));
        }
        json!({
            "complete": self.surface.first_row.complete,
            "extent": self.surface.extent(),
            "reason": self.surface.first_row.reason,
            "start": self.start,
            "points": points,
            "stops": stops,
        })
    }
}

fn point_json(plan: &SurfacePlan) -> Value {
    json!({
        "cost": plan.cost,
        "emission": plan.emission_kg,
        "plan": plan.plan_id,
        "upTo": level_text(plan.credibility),
        "proven": plan.status.is_settled(),
        "exact": plan.status == Status::Optimal,
    })
}
