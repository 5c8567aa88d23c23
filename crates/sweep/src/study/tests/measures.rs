//! A simulation of several measures, against one experiment for each.

use report::results::rows;
use report::tables::ReliabilityRow;

use super::properties::strategy;
use super::{any_inputs, run};
use crate::input::MeasureName::{Credibility, Necessity, Possibility, Ranking};
use crate::testing::for_seeds;

#[test]
fn each_measure_gets_the_rows_of_an_experiment_that_has_it_alone() {
    let differ = for_seeds(60, |seed, random| {
        let studies = "studies: {grid: {lambda: [0.2, 0.5, 0.8], weights: [[1, 2]]}, simulation: \
            {scenarios: 200, hindsight: 2, measures: [ranking, credibility, necessity, possibility]}}";
        let mut inputs = any_inputs(seed, random, studies);
        let (together, _) = run(&inputs, strategy(seed));
        let fuzzy = |rows: &[ReliabilityRow]| rows[..rows.len() - 1].to_vec();

        let mut apart = Vec::new();
        for measure in [Ranking, Credibility, Necessity, Possibility] {
            inputs.experiment.parameters.measure = measure;
            inputs.studies.simulation.as_mut().unwrap().measures = vec![measure];
            let (alone, _) = run(&inputs, strategy(seed));
            for (row, cell) in rows(&alone.reliability).iter().zip(rows(&alone.grid)) {
                assert_eq!(row.objective, cell.objective, "seed {seed}");
            }
            apart.extend(fuzzy(rows(&alone.reliability)));
        }
        assert_eq!(fuzzy(rows(&together.reliability)), apart, "seed {seed}");
        apart[0].plan_id != apart[6].plan_id
    });
    assert!(differ.iter().filter(|&&differ| differ).count() > 5);
}
