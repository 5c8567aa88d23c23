//! Which plan is best at each carbon price ω₂/ω₁ and level λ.

use super::draw::*;
use super::{Figure, distinct};
use crate::format::brief;
use crate::results::{Results, rows};
use crate::tables::field::Row;
use crate::tables::{FrontRow, Status};

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let fronts: Vec<_> = rows(&results.front)
        .chunk_by(|a, b| a.credibility_level == b.credibility_level)
        .collect();
    let plotted: Vec<FrontRow> = rows(&results.front)
        .iter()
        .filter(|row| row.ratio_from < row.ratio_to && row.complete)
        .cloned()
        .collect();
    if plotted.is_empty() {
        return None;
    }
    // Prices are per tonne, as carbon markets quote them.
    let exponent = |ratio: f64| (ratio * 1000.0).log10();
    let [w_cost, w_emission] = settings.baseline.weights;
    let baseline_row = fronts.iter().position(|front| {
        front[0].credibility_level == settings.baseline.lambda && front[0].ratio_to.is_some()
    });
    let baseline = baseline_row.zip(Some(exponent(w_emission / w_cost)).filter(|x| x.is_finite()));
    let borders = plotted
        .iter()
        .filter_map(|row| row.ratio_to)
        .map(exponent)
        .chain(baseline.map(|(_, x)| x));
    let borders = distinct(borders.filter(|x| x.is_finite()));
    let (low, high) = borders
        .first()
        .zip(borders.last())
        .map_or((1.0, 4.0), |(low, high)| {
            ((low - 0.1).floor(), (high + 0.1).ceil())
        });

    let mut canvas = Canvas::empty(settings);
    canvas.grow(
        70.0 + 0.045 * canvas.width.clamp(500.0, 750.0) * (fronts.len() as f64).clamp(6.0, 12.0),
    );
    let mut legend = vec![(Key::Note, "Each block is one best plan".into())];
    legend.extend(baseline.map(|_| (Key::Marker(Marker::Ring, RED), "Baseline".into())));
    canvas.legend(&legend);
    let colours =
        Objective::Emission.axis(settings, plotted.iter().filter_map(|row| row.emission_kg));
    canvas.free.right -= Canvas::colour_bar_width(&colours) - 6.0;
    let unit = format!("{} per t CO₂", settings.currency());
    let panel = canvas.panel(
        Axis::decades(
            &format!("Carbon price, 1,000 · ω₂/ω₁ ({})", unit.trim_start()),
            low,
            high,
        ),
        Axis::named(
            &settings.level_title(),
            fronts.iter().map(|front| brief(front[0].credibility_level)),
        ),
    );
    for (y, front) in (0..).map(f64::from).zip(&fronts) {
        let blocks: Vec<_> = plotted
            .iter()
            .filter(|row| row.credibility_level == front[0].credibility_level)
            .collect();
        for row in &blocks {
            let ends = [row.ratio_from, row.ratio_to]
                .map(|ratio| exponent(ratio.unwrap_or_default()).clamp(low, high));
            let mut block = panel.span(ends, [y - 0.46, y + 0.46]);
            // A border would erase a narrow block.
            if block.right - block.left > 5.0 {
                block.left += 0.7;
            }
            canvas.fill(
                block,
                shade(colours.share(row.emission_kg.unwrap_or_default())),
            );
        }
        if blocks.is_empty() && fronts.len() <= 24 {
            let why = if front[0].status == Status::Infeasible {
                "infeasible"
            } else {
                "front not complete"
            };
            canvas.text(why, panel.at((low + high) / 2.0, y), Align::Centre, GREY);
        }
    }
    if let Some((row, x)) = baseline {
        canvas.marker(panel.at(x, row as f64), Marker::Ring, RED);
    }
    canvas.colour_bar(panel.rect, &colours);
    let caption = format!(
        "The best plan at each carbon price and {} level, coloured by its CO₂.",
        settings.measure()
    );
    Some(Figure {
        caption,
        canvas,
        points: Row::to_frame(&plotted),
    })
}
