//! The price of reliability: the weighted objective against the simulated feasible share.

use super::Figure;
use super::draw::*;
use crate::findings::Simulated;
use crate::format::{brief, capitalised, counted, weights};
use crate::results::Results;
use crate::tables::field::Row;
use crate::tables::table;

table! {
    /// A plotted plan.
    Plotted {
        /// The measure under which it was planned; null if deterministic
        measure: Option<String>,
        /// The levels at which it is best, as `0.7–0.9`; null if deterministic
        levels: Option<String>,
        /// The plan
        plan_id: String,
        /// Its place across
        feasible_share: f64,
        /// The whisker's start
        ci_low: f64,
        /// Its end
        ci_high: f64,
        /// Its place upwards
        objective: f64,
        /// Whether its solves are settled
        settled: bool,
    }
}

/// The plans that matter most crowd near 100%, so their labels get room to the right of the panel.
const LABEL_MARGIN: f64 = 106.0;
/// Large enough to show over the marker of a fuzzy plan that is the same.
const CROSS_RADIUS: f64 = 6.5;

impl Plotted {
    fn of(simulated: &Simulated) -> Option<Self> {
        let row = simulated.row;
        Some(Self {
            measure: simulated.measure.map(String::from),
            levels: simulated.measure.map(|_| simulated.levels.clone()),
            plan_id: row.plan_id.clone()?,
            feasible_share: row.feasible_share?,
            ci_low: row.ci_low?,
            ci_high: row.ci_high?,
            objective: simulated.objective?,
            settled: simulated.is_settled,
        })
    }

    fn place(&self, panel: &Panel) -> Place {
        panel.at(100.0 * self.feasible_share, self.objective)
    }
}

/// The plans of one measure, by rising λ.
struct Series<'a> {
    measure: &'a str,
    look: Look,
    plans: Vec<&'a Plotted>,
}

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let mut simulated = results.simulated();
    simulated.retain(|plan| plan.row.is_of_baseline());
    let scenarios = counted(simulated.first()?.row.scenarios as usize, "scenario");
    let plotted: Vec<_> = simulated.iter().filter_map(Plotted::of).collect();
    let series = series(results, &plotted);

    let mut canvas = Canvas::new(settings, 0.62);
    if canvas.is_narrow() && series.len() > 1 {
        // The labels of several measures need the room that the width does not give.
        canvas.grow(canvas.free.bottom - canvas.free.top);
    }
    let title = "Scenarios in which the plan is feasible (%)";
    let shares = plotted
        .iter()
        .flat_map(|plan| [plan.ci_low, plan.ci_high])
        .chain([1.0]);
    let mut x = Axis::over(title, shares.map(|share| 100.0 * share));
    x.ticks.retain(|&(share, _)| share <= 100.0 + 1e-9);
    // A target far below all plans would squeeze them into a corner.
    let target = settings.target.filter(|target| 100.0 * target > x.low);
    canvas.legend(&legend(results, &series, &plotted, target.is_some()));
    canvas.free.right -= LABEL_MARGIN.min(0.2 * canvas.width);
    let objectives = plotted.iter().map(|plan| plan.objective);
    let panel = canvas.panel(x, Axis::of_amounts("Weighted objective", "", objectives));
    let mut notes = Notes::within(
        Rect {
            left: panel.rect.left + 2.0,
            right: canvas.width,
            bottom: panel.rect.bottom - 2.0,
            ..panel.rect
        },
        Look::REACH,
        true,
    );
    if let Some(target) = target {
        let ends = [panel.y.low, panel.y.high].map(|y| panel.at(100.0 * target, y));
        canvas.line(&ends, Stroke::Dashed, RED);
        notes.avoid_line(&ends);
    }
    draw_plans(&mut canvas, &panel, &series, &plotted, &mut notes);
    let unlabelled = label_levels(&mut canvas, &panel, &series, &plotted, &mut notes);
    if plotted.is_empty() {
        panel.say(&mut canvas, "No plan to simulate");
    }

    let caption = format!(
        "The price of reliability: each plan's objective at {} against the share of {scenarios} in \
         which it is feasible, with its 95% interval. A line joins the plans of one measure by rising λ.",
        weights(settings.baseline.weights)
    );
    Some(Figure {
        caption: match unlabelled {
            0 => caption,
            count => format!(
                "{caption} There is no room for the labels of {}.",
                counted(count, "plan")
            ),
        },
        canvas,
        points: Row::to_frame(&plotted),
    })
}

fn series<'a>(results: &'a Results, plotted: &'a [Plotted]) -> Vec<Series<'a>> {
    let measures = results.simulated_measures();
    let mut series = Vec::new();
    for (&measure, look) in measures.iter().zip(Look::nested()) {
        let is_own = |plan: &&Plotted| plan.measure.as_deref() == Some(measure);
        series.push(Series {
            measure,
            look: if measures.len() > 1 {
                look
            } else {
                Look::ALONE
            },
            plans: plotted.iter().filter(is_own).collect(),
        });
    }
    series
}

/// The letter that stands for a measure in the labels.
fn initial(measure: &str) -> String {
    capitalised(measure).chars().take(1).collect()
}

fn legend(
    results: &Results,
    series: &[Series],
    plotted: &[Plotted],
    draws_target: bool,
) -> Vec<(Key, String)> {
    let mut legend = Vec::new();
    for one in series {
        let mut name = capitalised(one.measure);
        if one.plans.is_empty() {
            name += " (no plan)";
        } else if series.len() > 1 {
            name += &format!(" ({})", initial(one.measure));
        }
        legend.push((Key::Series(one.look), name));
    }
    if plotted.iter().any(|plan| plan.measure.is_none()) {
        legend.push((Key::Marker(Marker::Cross, RED), "Deterministic".into()));
    }
    if let Some(target) = results.settings.target {
        let label = format!("Target, {}%", brief(target * 100.0));
        legend.push(match draws_target {
            true => (Key::Line(Stroke::Dashed, RED), label),
            false => (Key::Note, format!("{label}, is met by all")),
        });
    }
    legend.push((Key::Note, weights(results.settings.baseline.weights)));
    if series.len() > 1 && series.iter().any(|one| !one.plans.is_empty()) {
        legend.push((Key::Note, "Labels give λ".into()));
    }
    if plotted.iter().any(|plan| !plan.settled) {
        legend.push((Key::Note, Look::UNPROVEN.into()));
    }
    legend
}

/// Lines first, so that none runs over a marker.
fn draw_plans(
    canvas: &mut Canvas,
    panel: &Panel,
    series: &[Series],
    plotted: &[Plotted],
    notes: &mut Notes,
) {
    for plan in plotted {
        let ends = [plan.ci_low, plan.ci_high].map(|end| panel.at(100.0 * end, plan.objective));
        canvas.line(&ends, Stroke::Thin, GREY);
        notes.avoid_line(&ends);
        notes.avoid_marker(plan.place(panel));
    }
    for one in series {
        let places: Vec<_> = one.plans.iter().map(|plan| plan.place(panel)).collect();
        canvas.line(&places, one.look.stroke, one.look.colour);
        notes.avoid_line(&places);
    }
    for one in series {
        for plan in &one.plans {
            one.look.mark(canvas, plan.place(panel));
        }
    }
    for plan in plotted {
        if plan.measure.is_none() {
            canvas.sized_marker(plan.place(panel), Marker::Cross, RED, CROSS_RADIUS);
        }
        if !plan.settled {
            Look::mark_unproven(canvas, plan.place(panel));
        }
    }
}

/// One label for each plan, with a line for each measure that gives it. The most reliable plans get
/// the first pick of the room. Returns how many found none.
fn label_levels(
    canvas: &mut Canvas,
    panel: &Panel,
    series: &[Series],
    plotted: &[Plotted],
    notes: &mut Notes,
) -> usize {
    let mut unlabelled = 0;
    let mut fuzzy: Vec<_> = plotted
        .iter()
        .filter(|plan| plan.measure.is_some())
        .collect();
    fuzzy.sort_by(|a, b| {
        let by_share = b.feasible_share.total_cmp(&a.feasible_share);
        by_share.then(a.plan_id.cmp(&b.plan_id))
    });
    for same in fuzzy.chunk_by(|a, b| a.plan_id == b.plan_id) {
        let mut lines = Vec::new();
        for plan in same {
            let levels = plan.levels.as_deref().unwrap_or_default();
            lines.push(match &plan.measure {
                Some(measure) if series.len() > 1 => format!("{} {levels}", initial(measure)),
                _ => format!("λ = {levels}"),
            });
        }
        unlabelled += usize::from(!notes.write(canvas, same[0].place(panel), &lines));
    }
    unlabelled
}
