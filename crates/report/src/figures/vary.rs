//! Cost and CO₂ over the axes of `grid.vary`: lines for one axis, heat maps for two.

use super::draw::*;
use super::{Figure, distinct, spread};
use crate::format::{brief, fuzzy, weights};
use crate::results::{Results, rows};
use crate::settings::Settings;
use crate::tables::field::Row;
use crate::tables::{CellRow, Status, Trapezoid};

/// The widths at which a key wraps as the title below a panel, and beside one of two stacked heat
/// maps.
const TITLE_BELOW: f64 = 400.0;
const TITLE_BESIDE: f64 = 240.0;

/// The values that a key takes, in ascending order.
struct Values<'a> {
    key: &'a str,
    label: String,
    sorted: Vec<Trapezoid>,
    /// Whether the values rise by equal ratios, and so belong on a logarithmic axis.
    is_log: bool,
}

impl<'a> Values<'a> {
    fn new(settings: &Settings, cells: &[CellRow], key: &'a str) -> Self {
        let mut sorted: Vec<_> = cells.iter().map(|row| row.value_of(key)).collect();
        sorted.sort_by(|a, b| {
            a[1].total_cmp(&b[1])
                .then(a[2].total_cmp(&b[2]))
                .then(a[3].total_cmp(&b[3]))
                .then(b[0].total_cmp(&a[0]))
        });
        sorted.dedup();
        let is_log = settings.varies_by_log(key) && sorted.len() > 1;
        Self {
            key,
            label: settings.label(key),
            sorted,
            is_log,
        }
    }

    /// The least and the greatest value.
    fn ends(&self) -> (f64, f64) {
        (self.sorted[0][1], self.sorted[self.sorted.len() - 1][1])
    }

    /// The lines of the key's label as a title, which says if the axis is logarithmic.
    fn title(&self, mut label: Vec<String>, width: f64) -> Vec<String> {
        if self.is_log {
            let last_line = label.pop().unwrap_or_default();
            let noted = match last_line.strip_suffix(')') {
                Some(with_unit) => format!("{with_unit}, log scale)"),
                None => last_line.clone() + Axis::LOG_NOTE,
            };
            if Canvas::measure(&noted) <= width {
                label.push(noted);
            } else {
                label.extend([last_line, Axis::LOG_NOTE.trim_start().into()]);
            }
        }
        label
    }

    /// On a logarithmic axis, the ratio from the middle of a heat map's cell to its edge.
    fn half_step(&self) -> f64 {
        let (low, high) = self.ends();
        (high / low).powf(0.5 / (self.sorted.len() - 1) as f64)
    }

    /// The axis of a heat map, on which every value has a cell of the same size.
    fn cell_axis(&self) -> Axis {
        if !self.is_log {
            return self.named_axis();
        }
        let (low, high) = self.ends();
        Axis::logarithmic_between(self.key, low / self.half_step(), high * self.half_step())
    }

    /// The edges of a row's cell on that axis.
    fn cell_edges(&self, row: &CellRow) -> [f64; 2] {
        if self.is_log {
            let middle = row.value_of(self.key)[1];
            return [middle / self.half_step(), middle * self.half_step()];
        }
        let rank = self.rank(row);
        [rank - 0.5, rank + 0.5]
    }

    fn rank(&self, row: &CellRow) -> f64 {
        let own = row.value_of(self.key);
        self.sorted
            .iter()
            .position(|known| *known == own)
            .unwrap_or_default() as f64
    }

    fn named_axis(&self) -> Axis {
        Axis::named(self.key, self.sorted.iter().copied().map(fuzzy))
    }
}

pub(super) fn figure(results: &Results) -> Option<Figure> {
    let (settings, grid) = (&results.settings, rows(&results.grid));
    let on_grid = grid
        .iter()
        .any(|row| row.weights() == settings.baseline.weights);
    let pair = if on_grid {
        settings.baseline.weights
    } else {
        grid.first()?.weights()
    };
    let levels = distinct(grid.iter().map(|row| row.credibility_level));
    let cells = |levels: &[f64]| -> Vec<CellRow> {
        grid.iter()
            .filter(|row| row.weights() == pair && levels.contains(&row.credibility_level))
            .cloned()
            .collect()
    };
    let (canvas, plotted) = match &settings.varied[..] {
        [key] => {
            let plotted = cells(&spread(&levels, 4));
            (lines(settings, &plotted, key), plotted)
        }
        [first, second] => {
            let level = levels
                .iter()
                .find(|&&level| level == settings.baseline.lambda)
                .or(levels.last())?;
            let plotted = cells(&[*level]);
            (heat_maps(settings, &plotted, [first, second]), plotted)
        }
        _ => return None,
    };
    let caption = format!(
        "{}: cost and CO₂ of the best plan, at {}.",
        Vec::from_iter(settings.varied.iter().map(|key| settings.label(key))).join(" and "),
        weights(pair)
    );
    Some(Figure {
        caption,
        canvas,
        points: Row::to_frame(&plotted),
    })
}

fn lines(settings: &Settings, cells: &[CellRow], key: &str) -> Canvas {
    let values = Values::new(settings, cells, key);
    let fuzzy = values.sorted.iter().any(|points| points[0] != points[3]);
    let x = |row: &CellRow| {
        if fuzzy {
            values.rank(row)
        } else {
            row.value_of(key)[1]
        }
    };
    let levels = distinct(cells.iter().map(|row| row.credibility_level));
    let mut legend = vec![(Key::Note, weights(cells[0].weights()))];
    legend.extend(levels.iter().zip(SERIES).map(|(&level, (colour, marker))| {
        (Key::Marker(marker, colour), format!("λ = {}", brief(level)))
    }));
    let gaps = cells.iter().any(|row| row.cost.is_none());
    legend.extend(gaps.then(|| {
        (
            Key::Marker(Marker::Cross, GREY),
            format!("{}, in the strip on top", no_plan_label(cells)),
        )
    }));
    let mut canvas = Canvas::new(settings, 0.72);
    canvas.legend_with_measure(settings, &legend);
    let axes = Objective::BOTH.map(|objective| {
        let mut axis = objective.axis(
            settings,
            cells
                .iter()
                .filter_map(|row| objective.of(row.cost, row.emission_kg)),
        );
        // A mark among the data would read as a cost, so those for no plan get a strip of their own.
        if gaps {
            axis.high += (0.04 + 0.1 * levels.len() as f64) * (axis.high - axis.low);
        }
        axis
    });
    let x_axis = if fuzzy {
        values.named_axis()
    } else if values.is_log {
        let (low, high) = values.ends();
        Axis::logarithmic(key, low, high)
    } else {
        Axis::over(key, cells.iter().map(x))
    };
    let x_axis =
        x_axis.titled(values.title(labels(&[&values.label], TITLE_BELOW).remove(0), TITLE_BELOW));
    for (panel, objective) in canvas.stacked(x_axis, axes).iter().zip(Objective::BOTH) {
        if gaps {
            canvas.fill(
                Rect {
                    left: panel.rect.left + 0.5,
                    bottom: panel.rect.top + 3.0 + 11.0 * levels.len() as f64,
                    ..panel.rect
                },
                PALE,
            );
        }
        for (index, (&level, (colour, marker))) in levels.iter().zip(SERIES).enumerate() {
            let series = cells.iter().filter(|row| row.credibility_level == level);
            let mut series: Vec<_> = series
                .map(|row| (x(row), objective.of(row.cost, row.emission_kg)))
                .collect();
            series.sort_by(|a, b| a.0.total_cmp(&b.0));
            for stretch in series.split(|(_, y)| y.is_none()) {
                canvas.line(
                    &stretch
                        .iter()
                        .filter_map(|&(x, y)| Some(panel.at(x, y?)))
                        .collect::<Vec<_>>(),
                    Stroke::Thick,
                    colour,
                );
            }
            for &(x, y) in &series {
                let in_strip = (
                    panel.at(x, 0.0).0,
                    panel.rect.top + 7.0 + 11.0 * index as f64,
                );
                let (place, marker) =
                    y.map_or((in_strip, Marker::Cross), |y| (panel.at(x, y), marker));
                canvas.marker_among(series.len(), place, marker, colour);
            }
        }
    }
    canvas
}

fn no_plan_label(cells: &[CellRow]) -> &'static str {
    if cells.iter().any(|row| row.status > Status::Limit) {
        "No plan found"
    } else {
        "Infeasible"
    }
}

fn heat_map_titles(across: &Values, up: &Values) -> [Vec<String>; 2] {
    // The keys are shortened together, so that each keeps what tells it from the other.
    let mut narrow = labels(&[&across.label, &up.label], TITLE_BESIDE);
    let mut wide = labels(&[&across.label, &up.label], TITLE_BELOW);
    [
        across.title(wide.remove(0), TITLE_BELOW),
        up.title(narrow.remove(1), TITLE_BESIDE),
    ]
}

fn heat_maps(settings: &Settings, cells: &[CellRow], keys: [&str; 2]) -> Canvas {
    let [across, up] = keys.map(|key| Values::new(settings, cells, key));
    let mut legend = vec![(
        Key::Note,
        format!(
            "λ = {}, {}",
            brief(cells[0].credibility_level),
            weights(cells[0].weights())
        ),
    )];
    legend.extend(
        cells
            .iter()
            .any(|row| row.cost.is_none())
            .then(|| (Key::Patch(PALE), no_plan_label(cells).into())),
    );
    let [x_title, y_title] = heat_map_titles(&across, &up);
    // The maps keep their height under a title of several lines.
    let mut canvas = Canvas::new(settings, 0.86);
    canvas.grow(Canvas::LINE * (x_title.len() - 1) as f64);
    canvas.legend_with_measure(settings, &legend);
    let scales = Objective::BOTH.map(|objective| {
        objective.axis(
            settings,
            cells
                .iter()
                .filter_map(|row| objective.of(row.cost, row.emission_kg)),
        )
    });
    canvas.free.right -= scales
        .iter()
        .map(Canvas::colour_bar_width)
        .fold(0.0, f64::max)
        - 6.0;
    let y_axis = up.cell_axis().titled(y_title);
    let panels = canvas.stacked(across.cell_axis().titled(x_title), [y_axis.clone(), y_axis]);
    for ((panel, objective), scale) in panels.iter().zip(Objective::BOTH).zip(&scales) {
        for row in cells {
            let colour = objective
                .of(row.cost, row.emission_kg)
                .map_or(PALE, |value| shade(scale.share(value)));
            canvas.fill(
                panel.span(across.cell_edges(row), up.cell_edges(row)),
                colour,
            );
        }
        canvas.colour_bar(panel.rect, scale);
    }
    canvas
}
