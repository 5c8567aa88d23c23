//! Crisp copies of a case: at its likely values, or as one scenario draws it.

use crate::scenario::Quantity;
use crate::{Case, Fuzzy, RunId, Scenario};

impl Scenario {
    /// The crisp case with this scenario's values.
    pub fn case(self, case: &Case) -> Case {
        let of_run = |run, which, number| self.draw(run, which, number);
        let of_order = |order, teu| self.size(case.lot(order).order, teu);
        let mut case = case.made_crisp(of_run, of_order, |node, teu| {
            self.terminal_capacity(node, teu)
        });
        case.options.scenario.get_or_insert(self);
        case
    }
}

impl Case {
    /// The crisp case in which every fuzzy number takes its likely value (section 6.6).
    pub fn at_likely_values(&self) -> Self {
        let mut case = self.made_crisp(
            |_, _, number| number.likely(),
            |_, teu| teu.likely(),
            |_, teu| teu.likely(),
        );
        if case.options.scenario.is_none() {
            for transfer in case.options.transfers.iter_mut().flatten().flatten() {
                transfer.time.fixed_h = Fuzzy::crisp(transfer.time.fixed_h.likely());
                transfer.time.per_teu_h = Fuzzy::crisp(transfer.time.per_teu_h.likely());
            }
        }
        case
    }

    /// The case with each run's fuzzy numbers replaced by `value(run, which, number)`, each fuzzy
    /// size by `size(order, teu)`, and each node's capacity by `capacity(node, teu)`.
    fn made_crisp(
        &self,
        value: impl Fn(RunId, Quantity, Fuzzy) -> f64,
        size: impl Fn(usize, Fuzzy) -> f64,
        capacity: impl Fn(usize, Fuzzy) -> f64,
    ) -> Self {
        let mut case = self.clone();
        for (index, node) in case.options.nodes.iter_mut().enumerate() {
            node.capacity_teu = node
                .capacity_teu
                .map(|teu| Fuzzy::crisp(capacity(index, teu)));
        }
        for (index, options) in case.options.orders.iter_mut().enumerate() {
            if let Some(teu) = options.teu.take() {
                case.orders[index].teu = size(index, teu);
            }
        }
        for (id, run) in (0..).zip(&mut case.runs) {
            let crisp = |which, number| Fuzzy::crisp(value(id, which, number));
            run.departure_h = run
                .departure_h
                .map(|number| crisp(Quantity::Departure, number));
            run.capacity_teu = run
                .capacity_teu
                .map(|number| crisp(Quantity::Capacity, number));
            run.travel_h = crisp(Quantity::Travel, run.travel_h);
            run.loading.fixed_h = crisp(Quantity::Loading, run.loading.fixed_h);
            run.loading.per_teu_h = crisp(Quantity::LoadingPerTeu, run.loading.per_teu_h);
            run.unloading.fixed_h = crisp(Quantity::Unloading, run.unloading.fixed_h);
            run.unloading.per_teu_h = crisp(Quantity::UnloadingPerTeu, run.unloading.per_teu_h);
        }
        case
    }
}
