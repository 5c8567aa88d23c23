//! The carbon policies compared: CO₂ and total, against the price and against the quota.
//!
//! Trade and offset depend on both. A line for every value of the other axis would bury the
//! comparison, so each column holds that one fixed, at a value where the policies differ.

mod scale;

use super::draw::*;
use super::{Figure, distinct};
use crate::findings::KG_A_TONNE;
use crate::format::{brief, capitalised, grouped};
use crate::results::{Results, rows};
use crate::settings::Settings;
use crate::tables::field::Row;
use crate::tables::{CarbonRow, Status, table};
use scale::Scale;

table! {
    /// A policy at one place in a column of panels.
    Plotted {
        /// The column's axis: `price_per_t` or `quota_t`
        against: String,
        /// The policy
        policy: String,
        /// The price
        price_per_t: Option<f64> ["currency/t"],
        /// The quota
        quota_t: Option<f64> ["t"],
        /// λ
        credibility_level: f64,
        /// How far the solves got
        status: Status,
        /// Its place in the upper panel
        emission_kg: Option<f64> ["kg"],
        /// Its place in the lower panel
        total: Option<f64> ["currency"],
        /// The plan
        plan_id: Option<String>,
    }
}

/// In the order of their nested markers. Tax and cap never share a panel, so the two whose markers are
/// closest in size are never drawn together.
const POLICIES: [&str; 4] = ["trade", "tax", "cap", "offset"];

/// What runs across a column of panels.
#[derive(Clone, Copy)]
enum Against {
    Price,
    Quota,
}

impl Against {
    fn key(self) -> &'static str {
        match self {
            Self::Price => "price_per_t",
            Self::Quota => "quota_t",
        }
    }

    /// A row's value on this axis, and on the other.
    fn of(self, row: &CarbonRow) -> (Option<f64>, Option<f64>) {
        match self {
            Self::Price => (row.price_per_t, row.quota_t),
            Self::Quota => (row.quota_t, row.price_per_t),
        }
    }
}

/// What the upper panels show, in tonnes, and the lower ones.
fn heights(row: &CarbonRow) -> Option<[f64; 2]> {
    Some([row.emission_kg? / KG_A_TONNE, row.total?])
}

/// The same for the cheapest plan, which is best with no policy.
fn heights_with_no_policy(row: &CarbonRow) -> Option<[f64; 2]> {
    let emission_kg = row.emission_kg? + row.saved_kg?;
    Some([emission_kg / KG_A_TONNE, row.cost? - row.extra_cost?])
}

struct Column<'a> {
    against: Against,
    /// The value of the other axis at which trade and offset are shown.
    held: Option<f64>,
    /// The rows, each with its value on the axis, ascending.
    points: Vec<(f64, &'a CarbonRow)>,
}

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let at_level = results.carbon_at_one_level();
    let level = at_level.first()?.credibility_level;
    let no_policy = at_level.iter().find_map(|row| heights_with_no_policy(row));
    let mut columns = vec![
        Column::new(Against::Price, &at_level, held_quota(&at_level, no_policy)),
        Column::new(Against::Quota, &at_level, held_price(&at_level)),
    ];
    columns.retain(|column| !column.points.is_empty());
    let shown: Vec<_> = columns.iter().flat_map(Column::rows).collect();

    let mut canvas = Canvas::new(settings, 0.76);
    if canvas.is_narrow() && columns.len() > 1 {
        canvas.grow(canvas.free.bottom - canvas.free.top);
    }
    canvas.legend_with_measure(settings, &legend(level, &shown, no_policy.is_some()));
    for (index, column) in columns.iter().enumerate() {
        // A tax's total would flatten the other column if the two shared their y axes.
        let ys = y_axes(settings, &column.rows().collect::<Vec<_>>(), no_policy);
        let scale = column.scale(settings);
        let panels = canvas.column(index, columns.len(), &scale.axis, &ys);
        for (storey, panel) in panels.iter().enumerate() {
            let in_reading_order = if canvas.is_narrow() {
                2 * index + storey
            } else {
                storey * columns.len() + index
            };
            let letter = ["a", "b", "c", "d"][in_reading_order];
            let heading = format!("({letter}) {}", column.heading(settings));
            panel.head(&mut canvas, heading.trim_end());
            column.shade_settings_with_no_plan(&mut canvas, panel, &scale);
            if let Some(heights) = no_policy {
                let ends = [panel.x.low, panel.x.high].map(|x| panel.at(x, heights[storey]));
                canvas.line(&ends, Stroke::Thin, GREY);
            }
            column.draw(&mut canvas, panel, &scale, storey);
        }
    }
    let plotted: Vec<_> = columns.iter().flat_map(Column::plotted).collect();
    Some(Figure {
        caption: caption(results, level, &columns),
        canvas,
        points: Row::to_frame(&plotted),
    })
}

/// The middle one of the quotas that bind and can be kept, else of those that bind, else of all.
fn held_quota(rows: &[&CarbonRow], no_policy: Option<[f64; 2]>) -> Option<f64> {
    let mut quotas = distinct(rows.iter().filter_map(|row| row.quota_t));
    let emissions = rows.iter().filter_map(|row| Some(heights(row)?[0]));
    let least_emission = emissions.fold(f64::INFINITY, f64::min);
    narrow(&mut quotas, |quota| {
        no_policy.is_some_and(|[emission, _]| quota < emission)
    });
    narrow(&mut quotas, |quota| quota >= least_emission);
    quotas.get(quotas.len() / 2).copied()
}

/// The middle one of the prices that change the plan, else of all.
fn held_price(rows: &[&CarbonRow]) -> Option<f64> {
    let mut prices = distinct(rows.iter().filter_map(|row| row.price_per_t));
    let changed = rows.iter().filter(|row| row.saved_t().is_some());
    let changing = distinct(changed.filter_map(|row| row.price_per_t));
    narrow(&mut prices, |price| changing.contains(&price));
    prices.get(prices.len() / 2).copied()
}

/// Keeps the values that are preferred, unless none is.
fn narrow(values: &mut Vec<f64>, is_preferred: impl Fn(f64) -> bool) {
    if values.iter().any(|&value| is_preferred(value)) {
        values.retain(|&value| is_preferred(value));
    }
}

impl<'a> Column<'a> {
    fn new(against: Against, rows: &[&'a CarbonRow], to_hold: Option<f64>) -> Self {
        let (mut points, mut held) = (Vec::new(), None);
        for &row in rows {
            match against.of(row) {
                (Some(value), other) if other.is_none() || other == to_hold => {
                    points.push((value, row));
                    held = held.or(other);
                }
                _ => {}
            }
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self {
            against,
            held,
            points,
        }
    }

    fn rows(&self) -> impl Iterator<Item = &'a CarbonRow> {
        self.points.iter().map(|&(_, row)| row)
    }

    fn values(&self) -> Vec<f64> {
        distinct(self.points.iter().map(|&(value, _)| value))
    }

    /// `quota of 95 t` or `price of 3,000 CNY/t`, if a value is held.
    fn held_in_words(&self, settings: &Settings) -> Option<String> {
        let held = self.held?;
        let number = if held.fract() == 0.0 {
            grouped(held, 0)
        } else {
            brief(held)
        };
        Some(match (self.against, settings.currency()) {
            (Against::Price, _) => format!("quota of {number} t"),
            (Against::Quota, "") => format!("price of {number} a tonne"),
            (Against::Quota, currency) => format!("price of {number} {currency}/t"),
        })
    }

    fn heading(&self, settings: &Settings) -> String {
        let held = self.held_in_words(settings);
        held.map(|held| format!("At a {held}")).unwrap_or_default()
    }

    fn scale(&self, settings: &Settings) -> Scale {
        const PRICE: &str = "Price per tonne";
        let values = self.values();
        let all = values.iter().copied();
        let (linear, log_title) = match (self.against, settings.currency()) {
            (Against::Quota, _) => (Axis::over("Quota (t)", all), "Quota (t, log scale)".into()),
            (Against::Price, currency) => {
                let log_title = match currency {
                    "" => format!("{PRICE}{}", Axis::LOG_NOTE),
                    _ => format!("{PRICE} ({currency}, log scale)"),
                };
                (Axis::of_amounts(PRICE, currency, all), log_title)
            }
        };
        let given_as_log = settings.carbon_axis_is_log(self.against.key());
        Scale::new(&values, given_as_log, linear, &log_title)
    }

    fn shade_settings_with_no_plan(&self, canvas: &mut Canvas, panel: &Panel, scale: &Scale) {
        let width =
            (0.7 * (panel.rect.right - panel.rect.left) / self.values().len() as f64).min(24.0);
        for &(value, row) in self.points.iter().filter(|(_, row)| row.total.is_none()) {
            let colour = if row.status == Status::Infeasible {
                PALE
            } else {
                NOT_FOUND
            };
            panel.shade_at(canvas, scale.position(value), width, colour);
        }
    }

    /// Draws the upper panel, which is storey 0, or the lower one.
    fn draw(&self, canvas: &mut Canvas, panel: &Panel, scale: &Scale, storey: usize) {
        let place = |&(value, row): &(f64, &CarbonRow)| {
            Some(panel.at(scale.position(value), heights(row)?[storey]))
        };
        let of_policy = |policy: &str| -> Vec<_> {
            let points = self.points.iter().copied();
            points.filter(|(_, row)| row.policy == policy).collect()
        };
        for (policy, look) in looks() {
            let points = of_policy(policy);
            for stretch in points.split(|point| place(point).is_none() || scale.is_apart(point.0)) {
                let places: Vec<_> = stretch.iter().filter_map(place).collect();
                canvas.line(&places, look.stroke, look.colour);
            }
        }
        let spacing = (panel.rect.right - panel.rect.left) / self.values().len() as f64;
        for (policy, look) in looks() {
            for place in of_policy(policy).iter().filter_map(place) {
                look.spaced(spacing).mark(canvas, place);
            }
        }
        let unproven = self
            .points
            .iter()
            .filter(|(_, row)| !row.status.is_settled());
        for place in unproven.filter_map(place) {
            Look::mark_unproven(canvas, place);
        }
        if self.rows().all(|row| row.total.is_none()) {
            panel.say(canvas, "No plan");
        }
    }

    fn plotted(&self) -> impl Iterator<Item = Plotted> {
        self.rows().map(|row| Plotted {
            against: self.against.key().into(),
            policy: row.policy.clone(),
            price_per_t: row.price_per_t,
            quota_t: row.quota_t,
            credibility_level: row.credibility_level,
            status: row.status,
            emission_kg: row.emission_kg,
            total: row.total,
            plan_id: row.plan_id.clone(),
        })
    }
}

fn looks() -> impl Iterator<Item = (&'static str, Look)> {
    POLICIES.into_iter().zip(Look::nested())
}

fn legend(level: f64, shown: &[&CarbonRow], has_no_policy: bool) -> Vec<(Key, String)> {
    let mut legend = vec![(Key::Note, format!("λ = {}", brief(level)))];
    for (policy, look) in looks() {
        if shown.iter().any(|row| row.policy == policy) {
            legend.push((Key::Series(look), capitalised(policy)));
        }
    }
    if has_no_policy {
        legend.push((Key::Line(Stroke::Thin, GREY), "No policy".into()));
    }
    if shown.iter().any(|row| row.status == Status::Infeasible) {
        // Where the level has any plan, only a cap can rule them all out.
        let label = if has_no_policy {
            "No plan meets the cap"
        } else {
            "Infeasible"
        };
        legend.push((Key::Patch(PALE), label.into()));
    }
    let unsettled = || shown.iter().filter(|row| !row.status.is_settled());
    if unsettled().any(|row| row.total.is_some()) {
        legend.push((Key::Note, Look::UNPROVEN.into()));
    }
    if unsettled().any(|row| row.total.is_none()) {
        legend.push((Key::Patch(NOT_FOUND), "No plan found".into()));
    }
    legend
}

fn y_axes(settings: &Settings, shown: &[&CarbonRow], no_policy: Option<[f64; 2]>) -> [Axis; 2] {
    let all = || shown.iter().filter_map(|row| heights(row)).chain(no_policy);
    [
        Axis::over(
            &format!("{} (t)", Objective::Emission.name(settings)),
            all().map(|[emission, _]| emission),
        ),
        Axis::of_amounts("Total", settings.currency(), all().map(|[_, total]| total)),
    ]
}

fn caption(results: &Results, level: f64, columns: &[Column]) -> String {
    let mut against = Vec::new();
    for column in columns {
        let axis = match column.against {
            Against::Price => "price",
            Against::Quota => "quota",
        };
        against.push(match column.held_in_words(&results.settings) {
            Some(held) => format!("against the {axis} (at a {held})"),
            None => format!("against the {axis}"),
        });
    }
    let mut caption = format!(
        "CO₂ and total (cost plus carbon payments, less quota sold) under each policy, {}, at λ = {}",
        against.join(" and "),
        brief(level)
    );
    let levels = distinct(
        rows(&results.carbon)
            .iter()
            .map(|row| row.credibility_level),
    );
    let shown = || columns.iter().flat_map(Column::rows);
    if levels.len() > 1 {
        let which = if level == results.settings.baseline.lambda {
            "the baseline's"
        } else if shown().any(|row| row.total.is_some()) {
            "the highest with a plan"
        } else {
            "the highest"
        };
        caption += &format!(", {which} of the {} levels computed", levels.len());
    }
    caption += ". Lines only join the points computed.";
    if shown().any(|row| row.status == Status::WithinGap) {
        caption += " Totals are proven to within solver.gap.";
    }
    caption
}
