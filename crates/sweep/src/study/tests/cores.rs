//! One solve on several cores gives what it gives on one.

use freight_core::{Level, Weights};

use super::large_fronts::congested;
use super::properties::strategy;
use crate::run::PreparedCase;
use crate::solve::cores::Cores;
use crate::solve::milp::Sizes;
use crate::solve::{Request, Strategy};
use crate::testing::for_seeds;

#[test]
fn the_cores_change_neither_plan_nor_bound() {
    let used_cbc = for_seeds(60, |seed, random| {
        let inputs = congested(random, 16, "");
        let request = Request::new(Level::CERTAIN, Weights::new(1.0, 1.0).unwrap(), 1e-4);
        let [(alone, used_cbc), (shared, _)] = [1, 3].map(|cores| {
            let strategy = Strategy {
                cores: Cores::of(cores),
                // Searches, cuts and neighbourhoods are then all shared out.
                milp: Sizes::all_large(),
                ..strategy(seed)
            };
            let instance = PreparedCase::base(&inputs, &strategy).unwrap().instance;
            strategy.within(600.0, |budget| {
                instance.solve(request, None, budget).claim()
            })
        });
        assert!(alone.status.is_settled(), "seed {seed}: {alone:?}");
        assert_eq!(
            (alone.status, alone.routes, alone.bound),
            (shared.status, shared.routes, shared.bound),
            "seed {seed}"
        );
        used_cbc
    });
    assert!(used_cbc.iter().filter(|&&used| used).count() > 10);
}
