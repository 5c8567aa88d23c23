//! Which parameter of a tornado moves cost and CO₂ most.

use super::Finding;
use crate::format::{amount, counted};
use crate::results::{Results, rows};
use crate::tables::TornadoRow;

const LABEL: &str = "Tornado";
/// Values that differ by no more than this share are the same sum, added up in another order.
const ROUNDING: f64 = 1e-13;

/// How far a parameter moves an output: the range of its values at the low end, the high end and
/// the baseline.
///
/// Those with no plan are left out, so one end alone counts against the baseline. `None` if fewer
/// than two remain.
pub(crate) fn swing(values: [Option<f64>; 3]) -> Option<f64> {
    let mut known: Vec<f64> = values.into_iter().flatten().collect();
    known.sort_by(f64::total_cmp);
    let [least, .., greatest] = known[..] else {
        return None;
    };
    Some(if greatest - least <= ROUNDING * greatest.abs() {
        0.0
    } else {
        greatest - least
    })
}

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let (table, cell) = (rows(&results.tornado), results.baseline_cell());
    if table.is_empty() {
        return Vec::new();
    }
    let cost = widest_swing(table, cell.and_then(|cell| cell.cost), |row| row.cost);
    let emission = widest_swing(table, cell.and_then(|cell| cell.emission_kg), |row| {
        row.emission_kg
    });
    let (Some(cost), Some(emission)) = (cost, emission) else {
        return vec![Finding::warning(
            LABEL,
            "no parameter has two plans to compare".into(),
        )];
    };
    let (cost_size, emission_size) = (
        results.settings.money(cost.size),
        format!("{} kg", amount(emission.size)),
    );
    vec![
        describe(results, "cost", &cost, &cost_size),
        describe(results, "CO₂", &emission, &emission_size),
    ]
}

struct Swing<'a> {
    size: f64,
    /// The parameter's low and high end.
    ends: &'a [TornadoRow; 2],
}

/// Of equal swings the first is taken, as it stands highest in the figure.
fn widest_swing(
    table: &[TornadoRow],
    baseline: Option<f64>,
    output: fn(&TornadoRow) -> Option<f64>,
) -> Option<Swing<'_>> {
    let mut widest: Option<Swing> = None;
    for ends in table.as_chunks::<2>().0 {
        if let Some(size) = swing([output(&ends[0]), output(&ends[1]), baseline])
            && widest.as_ref().is_none_or(|widest| size > widest.size)
        {
            widest = Some(Swing { size, ends });
        }
    }
    widest
}

fn describe(results: &Results, output: &str, widest: &Swing, size: &str) -> Finding {
    let (table, cell) = (rows(&results.tornado), results.baseline_cell());
    let mut text = if widest.size > 0.0 {
        let mut text = format!(
            "{output} moves most with {}, by {size}",
            widest.ends[0].parameter
        );
        if let Some(end) = widest.ends.iter().find(|end| end.cost.is_none()) {
            text += &format!(" from the baseline; its {} end has no plan", end.side);
        }
        text
    } else if let Some(places) = without_plan(results) {
        format!(
            "{output} is unchanged where there are plans to compare, but there is no plan at {places}"
        )
    } else {
        format!("{output} is the same at the baseline and at both ends of every parameter")
    };
    // Any open solve could change which parameter comes first.
    if table.iter().any(|row| !row.status.is_settled())
        || cell.is_some_and(|cell| !cell.status.is_settled())
    {
        text += " (not proven)";
    }
    Finding::new(LABEL, text)
}

/// Where the tornado has no plan, in words.
fn without_plan(results: &Results) -> Option<String> {
    let table = rows(&results.tornado);
    let mut places = Vec::new();
    if results
        .baseline_cell()
        .is_none_or(|cell| cell.cost.is_none())
    {
        places.push("the baseline".to_string());
    }
    let ends = table.iter().filter(|row| row.cost.is_none()).count();
    if ends > 0 {
        places.push(format!("{ends} of the {}", counted(table.len(), "end")));
    }
    (!places.is_empty()).then(|| places.join(" or at "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::{CellRow, Status};

    /// A tornado of the parameters `p0`, `p1` and so on, with these costs at their ends.
    fn tornado(baseline: Option<f64>, ends: &[[Option<f64>; 2]]) -> Results {
        let status = |cost: Option<f64>| {
            if cost.is_some() {
                Status::Optimal
            } else {
                Status::Infeasible
            }
        };
        let mut table = Vec::new();
        for (index, costs) in ends.iter().enumerate() {
            for (side, &cost) in ["low", "high"].into_iter().zip(costs) {
                let (parameter, side, status) = (format!("p{index}"), side.into(), status(cost));
                table.push(TornadoRow {
                    parameter,
                    side,
                    status,
                    cost,
                    emission_kg: cost,
                    ..TornadoRow::default()
                });
            }
        }
        let cell = CellRow {
            status: status(baseline),
            cost: baseline,
            emission_kg: baseline,
            ..CellRow::default()
        };
        Results {
            tornado: Some(table),
            baseline: Some(vec![cell]),
            ..Results::default()
        }
    }

    fn said(baseline: Option<f64>, ends: &[[Option<f64>; 2]]) -> String {
        findings(&tornado(baseline, ends)).remove(0).text
    }

    #[test]
    fn the_baseline_counts_in_a_swing() {
        let one_end = said(Some(10.0), &[[Some(9.0), Some(11.0)], [None, Some(15.0)]]);
        assert_eq!(
            one_end,
            "cost moves most with p1, by 5.00 from the baseline; its low end has no plan"
        );
        assert_eq!(
            said(Some(10.0), &[[Some(13.0), Some(13.0)]]),
            "cost moves most with p0, by 3.00"
        );
        assert_eq!(
            said(None, &[[Some(1.0), None], [Some(5.0), Some(7.0)]]),
            "cost moves most with p1, by 2.00"
        );
    }

    #[test]
    fn no_movement_is_claimed_only_as_far_as_it_is_known() {
        let still = [Some(10.0), Some(10.0)];
        assert!(said(Some(10.0), &[still]).ends_with("at both ends of every parameter"));
        assert!(
            said(Some(10.0), &[still, [None, None]])
                .ends_with("but there is no plan at 2 of the 4 ends")
        );
        assert!(
            said(None, &[still, [Some(3.0), None]])
                .ends_with("no plan at the baseline or at 1 of the 4 ends")
        );
        assert_eq!(
            said(None, &[[Some(3.0), None]]),
            "no parameter has two plans to compare"
        );

        let mut unproven = tornado(Some(10.0), &[still]);
        unproven.tornado.as_mut().unwrap()[1].status = Status::Limit;
        assert!(findings(&unproven)[0].text.ends_with("(not proven)"));
    }
}
