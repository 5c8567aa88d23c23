//! Cutting orders into lots, each of which the case holds as an order of its own.

use freight_core::{Case, Fuzzy, Lot, TOLERANCE};
use report::format::{brief, grouped};

use super::{Network, OrderInput};
use crate::input::problems::quoted;
use crate::input::value::fuzzy_value::fuzzy;
use crate::input::{Parameters, limits};

/// A lot, or a whole order that is not cut.
pub(super) struct Part<'a> {
    pub row: &'a OrderInput,
    pub lot: Lot,
    pub teu: Fuzzy,
}

/// An order's size, the size of its lots, and how many they are.
fn cut(row: &OrderInput, parameters: &Parameters) -> (Fuzzy, f64, f64) {
    let teu = fuzzy(row.teu).scaled_by(parameters.demand_factor.fuzzy());
    let most = row.lot_teu.or(parameters.lot_teu).unwrap_or(f64::INFINITY);
    let count = if teu.likely() <= most + TOLERANCE {
        1.0
    } else {
        (teu.likely() / most - TOLERANCE).ceil()
    };
    (teu, most, count)
}

impl Network {
    /// The row of an order of the case, which may be one lot of that row.
    pub fn order_of(&self, case: &Case, order: usize) -> &OrderInput {
        &self.orders[case.lot(order).order]
    }

    /// If the lots are too many, the order that has most, and what to do.
    pub fn too_many_lots(&self, parameters: &Parameters) -> Option<(&OrderInput, String)> {
        let counts = self.orders.iter().map(|row| (row, cut(row, parameters).2));
        let total: f64 = counts
            .clone()
            .map(|(_, count)| count)
            .filter(|&count| count > 1.0)
            .sum();
        let (row, most) = counts
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|_| total > limits::LOTS as f64)?;
        let cause = format!(
            "the orders make {} lots, over the limit of {}, and order {} alone makes {}; raise `lot_teu`",
            brief(total),
            grouped(limits::LOTS as f64, 0),
            quoted(&row.order_id),
            brief(most)
        );
        Some((row, cause))
    }

    /// Each order's lots in turn: full ones by its likely size, and then one remainder. A fuzzy size is
    /// shared out in proportion.
    pub(super) fn parts(&self, parameters: &Parameters) -> Result<Vec<Part<'_>>, String> {
        if let Some((_, cause)) = self.too_many_lots(parameters) {
            return Err(cause);
        }
        let mut parts = Vec::new();
        for (order, row) in self.orders.iter().enumerate() {
            let (whole, most, count) = cut(row, parameters);
            for number in 0..count as u32 {
                let size = most.min(whole.likely() - f64::from(number) * most);
                let share = |point: f64| {
                    if point == whole.likely() {
                        size
                    } else {
                        point * size / whole.likely()
                    }
                };
                let mut points = whole.points().map(share);
                // Rounding must not put them out of order.
                points.sort_by(f64::total_cmp);
                let mut lot = Lot::default();
                (lot.order, lot.number) = (order, number);
                parts.push(Part {
                    row,
                    lot,
                    teu: if count == 1.0 { whole } else { fuzzy(points) },
                });
            }
        }
        Ok(parts)
    }
}
