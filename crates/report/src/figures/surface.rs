//! The surface: CO₂ against cost, coloured by credibility.

use super::Figure;
use super::draw::*;
use crate::results::surface::Surface;
use crate::results::{Results, rows};
use crate::tables::field::Row;
use crate::tables::{Status, SurfaceRow};

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let settings = &results.settings;
    let surface = results.read_surface()?;
    let (plans, measure) = (&surface.plans, settings.measure());
    // The scale is always 0 to 1, so that a colour means the same in every experiment.
    let colours = Axis::level(&settings.level_title());

    let mut canvas = Canvas::new(settings, 0.6);
    if !plans.is_empty() {
        canvas.legend(&legend(&surface, measure));
        canvas.free.right -= Canvas::colour_bar_width(&colours) - 6.0;
    }
    let panel = canvas.panel(
        Objective::Cost.axis(settings, plans.iter().map(|plan| plan.cost)),
        Objective::Emission.axis(settings, plans.iter().map(|plan| plan.emission_kg)),
    );
    let caption = if plans.is_empty() {
        let why = if surface.first_row.status == Status::Infeasible {
            "No plan is feasible at any level"
        } else {
            "No plan was found before the search was cut short"
        };
        panel.say(&mut canvas, why);
        format!("The surface of cost, CO₂ and {measure}. {why}.")
    } else {
        // Plans go by rising credibility, so the more credible lie on top.
        let points = plans.iter().map(|plan| ShadedPoint {
            place: panel.at(plan.cost, plan.emission_kg),
            share: colours.share(plan.credibility),
            is_cross: !plan.status.is_settled(),
        });
        canvas.cloud(&points.collect::<Vec<_>>());
        canvas.colour_bar(panel.rect, &colours);
        format!(
            "The surface of cost, CO₂ and {measure}: {}. Colour is the highest λ at which a plan \
             is feasible.",
            surface.summary(measure)
        )
    };

    let mut plotted: Vec<SurfaceRow> = rows(&results.surface).to_vec();
    plotted.retain(|row| row.plan_id.is_some());
    Some(Figure {
        caption,
        canvas,
        points: Row::to_frame(&plotted),
    })
}

/// The shapes need a key only if some plans are not proven.
fn legend(surface: &Surface, measure: &str) -> Vec<(Key, String)> {
    let mut legend = vec![(Key::Note, surface.summary(measure))];
    let plans = &surface.plans;
    if plans.iter().any(|plan| !plan.status.is_settled()) {
        for (status, label) in [
            (Status::Optimal, "Proven"),
            (Status::WithinGap, "Within the gap"),
        ] {
            if plans.iter().any(|plan| plan.status == status) {
                legend.push((Key::Marker(Marker::Dot, GREY), label.into()));
            }
        }
        legend.push((Key::Marker(Marker::Cross, GREY), "Not proven".into()));
    }
    legend
}
