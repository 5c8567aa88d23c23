//! Sobol indices: Saltelli's (2010) design and first-order estimator, and Jansen's total one.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

const RESAMPLES: usize = 1000;

/// An index with its 95% percentile bootstrap interval.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// A point of the unit cube, from an Owen-scrambled Sobol sequence. Matrix 0 is A, 1 is B, and 2 +
/// i is A with parameter i taken from B.
pub fn point(parameters: usize, sample: usize, matrix: usize, seed: u64) -> Vec<f64> {
    let seed = SplitMix64::seed_from_u64(seed).next_u32();
    let dimension = |parameter: usize| {
        parameter
            + if matrix == 1 || matrix == parameter + 2 {
                parameters
            } else {
                0
            }
    };
    (0..parameters)
        .map(|parameter| {
            sobol_burley::sample(sample as u32, dimension(parameter) as u32, seed).into()
        })
        .collect()
}

/// The first-order and total index of each parameter, from each sample's outputs in the order of
/// the matrices. `None` if the output does not vary, or there are fewer than two samples.
pub fn indices(outputs: &[Vec<f64>], seed: u64) -> Option<Vec<[Estimate; 2]>> {
    let values = estimate(&outputs.iter().collect::<Vec<_>>())?;
    let mut random = SplitMix64::seed_from_u64(!seed);
    let mut resample = || {
        outputs
            .iter()
            .map(|_| &outputs[(random.next_u64() % outputs.len() as u64) as usize])
            .collect::<Vec<_>>()
    };
    let resampled: Vec<_> = (0..RESAMPLES)
        .filter_map(|_| estimate(&resample()))
        .collect();
    let interval = |parameter: usize, kind: usize| {
        let value = values[parameter][kind];
        let mut sorted: Vec<_> = resampled
            .iter()
            .map(|indices| indices[parameter][kind])
            .chain([value])
            .collect();
        sorted.sort_by(f64::total_cmp);
        let tail = sorted.len() / 40;
        Estimate {
            value,
            low: sorted[tail].min(value),
            high: sorted[sorted.len() - 1 - tail].max(value),
        }
    };
    Some(
        (0..values.len())
            .map(|parameter| [0, 1].map(|kind| interval(parameter, kind)))
            .collect(),
    )
}

/// First order: E[f(B) · (f(ABᵢ) − f(A))] / V. Total: E[(f(A) − f(ABᵢ))²] / 2V. Outputs are centred
/// first.
fn estimate(rows: &[&Vec<f64>]) -> Option<Vec<[f64; 2]>> {
    let origin = rows.get(1)?[0];
    let average = |term: &dyn Fn(&[f64]) -> f64| {
        rows.iter().map(|row| term(row)).sum::<f64>() / rows.len() as f64
    };
    let mean = origin + average(&|row| (row[0] - origin + row[1] - origin) / 2.0);
    let variance = average(&|row| ((row[0] - mean).powi(2) + (row[1] - mean).powi(2)) / 2.0);
    let of = |matrix: usize| {
        [
            average(&|row| (row[1] - mean) * (row[matrix] - row[0])) / variance + 0.0,
            average(&|row| (row[0] - row[matrix]).powi(2)) / (2.0 * variance),
        ]
    };
    // Variation at the level of rounding is none.
    (variance.sqrt() > 1e-13 * mean.abs()).then(|| (2..rows[0].len()).map(of).collect())
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    fn analysed(function: impl Fn(&[f64]) -> f64) -> Option<Vec<[Estimate; 2]>> {
        let outputs = (0..4096).map(|sample| {
            (0..5)
                .map(|matrix| function(&point(3, sample, matrix, 1)))
                .collect()
        });
        indices(&outputs.collect::<Vec<_>>(), 1)
    }

    #[test]
    fn the_ishigami_function_has_its_known_indices() {
        for offset in [0.0, 1e9] {
            let ishigami = |shares: &[f64]| {
                let [x, y, z] = [0, 1, 2].map(|k| PI * (2.0 * shares[k] - 1.0));
                offset + x.sin() + 7.0 * y.sin().powi(2) + 0.1 * z.powi(4) * x.sin()
            };
            let known = [[0.3139, 0.5576], [0.4424, 0.4424], [0.0, 0.2437]];
            for (estimate, known) in analysed(ishigami)
                .unwrap()
                .iter()
                .flatten()
                .zip(known.into_iter().flatten())
            {
                assert!(
                    (estimate.value - known).abs() < 0.015,
                    "{estimate:?} against {known}"
                );
                assert!(
                    estimate.low < known
                        && known < estimate.high
                        && estimate.high - estimate.low < 0.12,
                    "{estimate:?}"
                );
            }
        }
    }

    #[test]
    fn a_constant_has_no_indices() {
        assert!(analysed(|_| 0.1).is_none() && analysed(|_| 0.0).is_none());
        assert!(indices(&[], 1).is_none());
    }
}
