//! The modes' shares along the front, and over λ.

use std::collections::HashMap;

use super::Figure;
use super::draw::*;
use crate::format::{brief, weights};
use crate::results::main_plans::modal_split;
use crate::results::{Results, rows};
use crate::tables::field::Row;
use crate::tables::{Extras, table};

table! {
    /// A plan's column in a panel.
    Plotted {
        /// The panel's axis: `cost` or `credibility_level`
        against: String,
        /// Its cost, or the highest λ at which it is shown
        value: f64,
        /// The plan
        plan_id: String,
        /// A column `share_MODE` for each mode
        shares: Extras,
    }
}

/// A plan, and the stretch of the axis that it covers.
struct Stretch<'a> {
    plan_id: &'a str,
    value: f64,
    ends: [f64; 2],
}

struct Part<'a> {
    against: &'static str,
    heading: String,
    axis: Axis,
    stretches: Vec<Stretch<'a>>,
}

/// Each plan reaches to the cost of the next, so the chart shows the cleanest plan within a budget.
fn along_the_front(results: &Results) -> Option<Part<'_>> {
    let level = results.settings.baseline.lambda;
    let points = Some(results.trade_off(level)).filter(|points| points.len() > 1)?;
    let mut axis = Objective::Cost.axis(&results.settings, points.iter().map(|point| point.cost));
    axis.low = points[0].cost;
    axis.ticks.retain(|&(cost, _)| cost >= axis.low);
    let stretches = points.iter().enumerate().map(|(index, point)| Stretch {
        plan_id: point.plan_id,
        value: point.cost,
        ends: [
            point.cost,
            points.get(index + 1).map_or(axis.high, |next| next.cost),
        ],
    });
    let stretches = stretches.collect();
    Some(Part {
        against: "cost",
        heading: format!("Cheapest to cleanest, λ = {}", brief(level)),
        axis,
        stretches,
    })
}

/// The exact steps if there are any, and else a bar for each level of the grid.
fn over_levels(results: &Results) -> Option<Part<'_>> {
    let pair = results.settings.baseline.weights;
    let steps = rows(&results.steps)
        .iter()
        .filter(|row| [row.w_cost, row.w_emission] == pair);
    let mut stretches: Vec<_> = steps
        .filter_map(|row| {
            Some(Stretch {
                plan_id: row.plan_id.as_ref()?,
                value: row.level_to,
                ends: [row.level_from, row.level_to],
            })
        })
        .collect();
    let mut axis = Axis::level(&results.settings.level_title());
    (axis.low, axis.high) = (0.0, 1.0);
    if stretches.is_empty() {
        let mut cells: Vec<_> = rows(&results.baseline)
            .iter()
            .filter(|row| row.weights() == pair)
            .collect();
        cells.sort_by(|a, b| a.credibility_level.total_cmp(&b.credibility_level));
        axis = Axis::named(
            &results.settings.level_title(),
            cells.iter().map(|row| brief(row.credibility_level)),
        );
        let half = if cells.len() > 1 { 0.42 } else { 0.2 };
        for (x, row) in (0..).map(f64::from).zip(cells) {
            stretches.extend(row.plan_id.as_ref().map(|plan_id| Stretch {
                plan_id,
                value: row.credibility_level,
                ends: [x - half, x + half],
            }));
        }
    }
    stretches.first()?;
    Some(Part {
        against: "credibility_level",
        heading: format!("Best at {}", weights(pair)),
        axis,
        stretches,
    })
}

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let front = along_the_front(results);
    // One bar says nothing beside a front that has its plan.
    let levels = over_levels(results).filter(|part| front.is_none() || part.stretches.len() > 1);
    let parts: Vec<Part> = front.into_iter().chain(levels).collect();
    let shares: HashMap<&str, &Extras> = rows(&results.plans)
        .iter()
        .map(|plan| (plan.plan_id.as_str(), &plan.shares))
        .collect();
    let mut plotted = Vec::new();
    for part in &parts {
        for &Stretch { plan_id, value, .. } in &part.stretches {
            plotted.push(Plotted {
                against: part.against.into(),
                value,
                plan_id: plan_id.into(),
                shares: (*shares.get(plan_id)?).clone(),
            });
        }
    }
    // Without distances there are no shares.
    plotted
        .iter()
        .flat_map(|plan| modal_split(&plan.shares))
        .next()?;

    let mut canvas = Canvas::new(settings, 0.46);
    if canvas.is_narrow() && parts.len() > 1 {
        canvas.grow(canvas.free.bottom - canvas.free.top);
    }
    canvas.legend(&super::mode_patches(
        results,
        plotted.iter().map(|plan| &plan.shares),
    ));
    let (y, modes) = (
        [Axis::percent(&format!(
            "Share of {}·km (%)",
            settings.unit()
        ))],
        results.modes(),
    );
    for (index, part) in parts.iter().enumerate() {
        let [panel] = canvas.column(index, parts.len(), &part.axis, &y);
        let letter = if parts.len() > 1 {
            ["(a) ", "(b) "][index]
        } else {
            ""
        };
        panel.head(&mut canvas, &format!("{letter}{}", part.heading));
        for (position, stretch) in part.stretches.iter().enumerate() {
            // Neighbours overlap a little, so that no seam shows between them.
            let touches = part
                .stretches
                .get(position + 1)
                .is_some_and(|next| next.ends[0] == stretch.ends[1]);
            for (colour, ends) in super::mode_stack(&modes, shares[stretch.plan_id]) {
                let mut block = panel.span(stretch.ends, ends);
                block.right = (block.right + f64::from(touches)).min(panel.rect.right);
                canvas.fill(block, colour);
            }
        }
    }
    let which = parts.iter().map(|part| match part.against {
        "cost" => "the cleanest plan found within each cost",
        _ => "the best plan at each level of λ",
    });
    Some(Figure {
        caption: format!(
            "The modal split of {}.",
            Vec::from_iter(which).join(", and of ")
        ),
        canvas,
        points: Row::to_frame(&plotted),
    })
}
