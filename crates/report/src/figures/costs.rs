//! The kinds of cost of the main plans.

use super::Figure;
use super::draw::*;
use crate::format::{brief, capitalised};
use crate::results::Results;
use crate::results::main_plans::KINDS_OF_COST;
use crate::tables::field::Row;
use crate::tables::table;

table! {
    /// A part of a bar.
    Plotted {
        /// Which of the main plans it is
        label: String,
        /// The plan
        plan_id: String,
        /// The kind of cost
        kind: String,
        /// Its length
        cost: f64 ["currency"],
    }
}

/// Dark and light in turn, so that the parts differ in grey. They are not the modes' first colours.
const COLOURS: [Colour; 5] = [Colour(60, 80, 110), SKY, RED, Colour(240, 210, 70), GREY];
const ROW_HEIGHT: f64 = 34.0;
const HALF_BAR: f64 = 0.3;

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let (settings, plans) = (&results.settings, results.main_plans());
    plans.first()?;
    let occurs = |&kind: &usize| plans.iter().any(|main| main.plan.costs()[kind] > 0.0);
    let kinds: Vec<usize> = (0..KINDS_OF_COST.len()).filter(occurs).collect();
    let mut canvas = Canvas::empty(settings);
    let patches = kinds
        .iter()
        .map(|&kind| (Key::Patch(COLOURS[kind]), capitalised(KINDS_OF_COST[kind])));
    canvas.legend(&patches.collect::<Vec<_>>());

    let mut x = Objective::Cost.axis(
        settings,
        plans.iter().map(|main| main.plan.cost).chain([0.0]),
    );
    x.low = 0.0;
    let names: Vec<_> = plans.iter().map(|main| main.name()).collect();
    let panel = canvas
        .bar_panels(&Rows::new(&canvas, &names, &[], ROW_HEIGHT), &[x])
        .remove(0);
    let mut plotted = Vec::new();
    for (y, main) in (0..).map(f64::from).zip(&plans) {
        let mut from = 0.0;
        for &kind in &kinds {
            let cost = main.plan.costs()[kind];
            if cost > 0.0 {
                canvas.fill(
                    panel.span([from, from + cost], [y - HALF_BAR, y + HALF_BAR]),
                    COLOURS[kind],
                );
            }
            from += cost;
            plotted.push(Plotted {
                label: main.name(),
                plan_id: main.plan.plan_id.clone(),
                kind: KINDS_OF_COST[kind].into(),
                cost,
            });
        }
    }
    let exception = match plans.iter().any(|main| main.roles == ["recommended"]) {
        true => ", and of the plan that the simulation recommends",
        false => "",
    };
    Some(Figure {
        caption: format!(
            "The kinds of cost of the main plans at λ = {}{exception}.",
            brief(settings.baseline.lambda)
        ),
        canvas,
        points: Row::to_frame(&plotted),
    })
}
