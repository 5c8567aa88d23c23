//! Figure 6: the share of scenarios in which each plan is feasible.

use super::Figure;
use super::draw::*;
use crate::findings::Simulated;
use crate::format::{brief, counted, percent};
use crate::results::{Results, rows};
use crate::tables::field::Row;
use crate::tables::{GivenRow, Status, table};

table! {
    /// A plotted bar.
    Plotted {
        /// The levels at which the plan is best, or `deterministic`
        label: String,
        /// The plan
        plan_id: Option<String>,
        /// The bar's length
        feasible_share: Option<f64>,
        /// The whisker's start
        ci_low: Option<f64>,
        /// Its end
        ci_high: Option<f64>,
    }
}

const MOST_BARS: usize = 30;
/// The most of them that are for plans which `also` adds.
const MOST_ADDED: usize = 12;
const ROW_HEIGHT: f64 = 27.0;

/// Of the plans that `also` adds: each file's best, each front's compromise, and the most reliable
/// plan of either study.
fn chosen_among_added<'a>(
    results: &Results,
    added: &[&'a Simulated<'a>],
) -> Vec<&'a Simulated<'a>> {
    let sets = rows(&results.given).chunk_by(|a, b| a.name == b.name);
    let bests: Vec<String> = sets
        .map(|set| GivenRow::best_of(set).in_words(set.len()))
        .collect();
    let is_compromise = |plan: &Simulated| {
        let compromise = plan
            .row
            .credibility_level
            .and_then(|level| results.compromise_at(level));
        compromise.is_some_and(|point| Some(point.plan_id) == plan.row.plan_id.as_deref())
    };
    let mut chosen = Vec::new();
    for plans in added.chunk_by(|a, b| a.row.source == b.row.source) {
        let share = |at: &usize| plans[*at].row.feasible_share.unwrap_or_default();
        let safest = (0..plans.len()).min_by(|a, b| share(b).total_cmp(&share(a)));
        let is_chosen = |&at: &usize| {
            Some(at) == safest || bests.contains(&plans[at].label) || is_compromise(plans[at])
        };
        chosen.extend((0..plans.len()).filter(is_chosen).map(|at| plans[at]));
    }
    super::spread(&chosen, MOST_ADDED)
}

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let all = results.simulated();
    let scenarios = counted(all.first()?.row.scenarios as usize, "scenario");
    let (own, added): (Vec<_>, Vec<_>) = all.iter().partition(|plan| plan.row.is_of_baseline());
    let added = chosen_among_added(results, &added);
    let bars = [super::spread(&own, MOST_BARS - added.len()), added].concat();
    let mut canvas = Canvas::empty(&results.settings);
    let mut legend = vec![(
        Key::Line(Stroke::Thin, INK),
        format!("95% interval, {scenarios}"),
    )];
    legend.extend(results.settings.target.map(|target| {
        (
            Key::Line(Stroke::Dashed, RED),
            format!("Target, {}%", brief(target * 100.0)),
        )
    }));
    if bars.len() < all.len() {
        legend.push((Key::Note, format!("{} of {} plans", bars.len(), all.len())));
    }
    super::simulation_legend(&mut canvas, results, &legend);
    canvas.free.right -= 52.0;
    let mut x = Axis::percent("Scenarios in which the plan is feasible (%)");
    x.high = 101.0;
    let names: Vec<_> = bars.iter().map(|bar| bar.label.clone()).collect();
    let panel = canvas
        .bar_panels(&Rows::new(&canvas, &names, &[], ROW_HEIGHT), &[x])
        .remove(0);
    if results.simulated_measures().len() > 1 {
        for (y, pair) in (0..).map(f64::from).zip(bars.windows(2)) {
            if pair[0].measure != pair[1].measure {
                let ends = [panel.x.low, panel.x.high].map(|x| panel.at(x, y + 0.5));
                canvas.line(&ends, Stroke::Thin, GREY);
            }
        }
    }
    for (y, bar) in (0..).map(f64::from).zip(&bars) {
        let row = bar.row;
        let (Some(share), Some(low), Some(high)) = (row.feasible_share, row.ci_low, row.ci_high)
        else {
            let why = if row.status == Some(Status::Infeasible) {
                "infeasible"
            } else {
                "no plan found"
            };
            canvas.text(why, panel.at(1.5, y), Align::Left, GREY);
            continue;
        };
        canvas.fill(
            panel.span([0.1, (100.0 * share).max(0.1)], [y - 0.32, y + 0.32]),
            match (row.is_of_baseline(), row.credibility_level) {
                (true, Some(_)) => SKY,
                (true, None) => ORANGE,
                (false, Some(_)) => GREEN,
                (false, None) => PINK,
            },
        );
        canvas.line(
            &[panel.at(100.0 * low, y), panel.at(100.0 * high, y)],
            Stroke::Thin,
            INK,
        );
        for end in [low, high] {
            canvas.line(
                &[
                    panel.at(100.0 * end, y - 0.16),
                    panel.at(100.0 * end, y + 0.16),
                ],
                Stroke::Thin,
                INK,
            );
        }
        canvas.text(
            &percent(share),
            (canvas.width - Canvas::MARGIN, panel.at(0.0, y).1),
            Align::Right,
            INK,
        );
    }
    if let Some(target) = results.settings.target {
        canvas.line(
            &[panel.y.low, panel.y.high].map(|y| panel.at(100.0 * target, y)),
            Stroke::Dashed,
            RED,
        );
    }
    let plotted = bars.iter().map(|bar| Plotted {
        label: bar.label.clone(),
        plan_id: bar.row.plan_id.clone(),
        feasible_share: bar.row.feasible_share,
        ci_low: bar.row.ci_low,
        ci_high: bar.row.ci_high,
    });
    let caption = format!("The share of {scenarios} in which each plan is feasible.");
    Some(Figure {
        caption,
        canvas,
        points: Row::to_frame(&plotted.collect::<Vec<_>>()),
    })
}
