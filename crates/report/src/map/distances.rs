//! Places for nodes with no coordinates, such that distances on the map follow those in the network.
//!
//! Classical scaling gives a first layout, and stress majorisation refines it (Gansner, Koren and North
//! 2005). Neither is random, so a network always gets the same map.

use std::collections::HashMap;

use super::Point;
use crate::results::{Results, rows};
use crate::tables::ServiceRow;

/// Nodes are kept at least this share of the network's diameter apart, over the root of their number.
const NEAREST: f64 = 0.3;
const ROUNDS: usize = 100;

type Matrix = Vec<Vec<f64>>;

pub(super) fn apart([x, y]: Point, [u, v]: Point) -> f64 {
    ((x - u) * (x - u) + (y - v) * (y - v)).sqrt()
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values
        .filter(|value| value.is_finite() && *value > 0.0)
        .collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// A place for every node. Those that are known stay as they are.
pub(super) fn completed(results: &Results, names: &[&str], known: &[Option<Point>]) -> Vec<Point> {
    if let Some(all) = known.iter().copied().collect() {
        return all;
    }
    let positions: HashMap<&str, usize> = names.iter().copied().zip(0..).collect();
    let mut distances = shortest_paths(rows(&results.services), &positions);
    let fixed: Vec<(usize, Point)> = known
        .iter()
        .enumerate()
        .filter_map(|(node, place)| Some((node, (*place)?)))
        .collect();
    if fixed.is_empty() {
        let mut places = relaxed(classical_scaling(&distances), &distances, known);
        // Freight is read from left to right.
        let x = |node: &String| {
            positions
                .get(node.as_str())
                .map_or(0.0, |&node| places[node][0])
        };
        if rows(&results.orders)
            .iter()
            .map(|order| x(&order.destination) - x(&order.origin))
            .sum::<f64>()
            < 0.0
        {
            places.iter_mut().for_each(|place| place[0] = -place[0]);
        }
        return places;
    }
    // The known places tell what a unit of distance is on the map.
    let pairs = fixed
        .iter()
        .flat_map(|one| fixed.iter().map(move |other| (one, other)));
    let unit = median(pairs.map(|(a, b)| apart(a.1, b.1) / distances[a.0][b.0])).unwrap_or(1.0);
    distances
        .iter_mut()
        .flatten()
        .for_each(|distance| *distance *= unit);
    let start = |node: usize| {
        let nearest = fixed
            .iter()
            .min_by(|a, b| distances[node][a.0].total_cmp(&distances[node][b.0]));
        let &(other, [x, y]) = nearest.expect("some place is known");
        let [dx, dy] = scatter(node).map(|share| share * distances[node][other]);
        [x + dx, y + dy]
    };
    relaxed((0..names.len()).map(start).collect(), &distances, known)
}

/// A different point near the origin for each node, which breaks ties.
fn scatter(node: usize) -> Point {
    [0.618_034, 0.414_214].map(|step| (step * (node + 1) as f64).fract() - 0.5)
}

/// Either way along any services, and scaled so that the longest is 1.
fn shortest_paths(services: &[ServiceRow], positions: &HashMap<&str, usize>) -> Matrix {
    // A service with no distance goes by its travel time, and one with neither is of the usual length.
    let hours = |row: &ServiceRow| row.travel_h.map(|points| points[1]);
    let speed = median(
        services
            .iter()
            .filter_map(|row| Some(row.distance_km? / hours(row)?)),
    )
    .unwrap_or(1.0);
    let length = |row: &ServiceRow| row.distance_km.or(hours(row).map(|hours| speed * hours));
    let usual = median(services.iter().filter_map(length)).unwrap_or(1.0);
    let count = positions.len();
    let mut paths = vec![vec![f64::INFINITY; count]; count];
    for row in services {
        if let (Some(&from), Some(&to)) = (
            positions.get(row.from_node.as_str()),
            positions.get(row.to_node.as_str()),
        ) {
            let shortest = paths[from][to].min(length(row).unwrap_or(usual));
            (paths[from][to], paths[to][from]) = (shortest, shortest);
        }
    }
    for via in 0..count {
        let onward = paths[via].clone();
        for row in &mut paths {
            let first = row[via];
            row.iter_mut()
                .zip(&onward)
                .for_each(|(path, rest)| *path = path.min(first + rest));
        }
    }
    (0..count).for_each(|node| paths[node][node] = 0.0);
    let diameter = paths
        .iter()
        .flatten()
        .filter(|path| path.is_finite())
        .fold(f64::MIN_POSITIVE, |most, &path| most.max(path));
    for (node, row) in paths.iter_mut().enumerate() {
        // Nodes that nothing joins are as far apart as any.
        row.iter_mut().for_each(|path| {
            *path = (*path / diameter).clamp(NEAREST / (count as f64).sqrt(), 1.0)
        });
        row[node] = 0.0;
    }
    paths
}

/// The two leading eigenvectors of the doubly centred squared distances, by power iteration.
fn classical_scaling(distances: &Matrix) -> Vec<Point> {
    let count = distances.len();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let means: Vec<f64> = distances
        .iter()
        .map(|row| dot(row, row) / count as f64)
        .collect();
    let mean = means.iter().sum::<f64>() / count as f64;
    let centred =
        |a: usize, b: usize| (means[a] + means[b] - mean - distances[a][b] * distances[a][b]) / 2.0;
    let mut products: Matrix = (0..count)
        .map(|a| (0..count).map(|b| centred(a, b)).collect())
        .collect();
    let axes = [0, 1].map(|axis| {
        let (mut vector, mut value) = (
            Vec::from_iter((0..count).map(|node| scatter(node)[axis])),
            0.0,
        );
        for _ in 0..ROUNDS {
            vector = products.iter().map(|row| dot(row, &vector)).collect();
            value = dot(&vector, &vector).sqrt().max(1e-12);
            vector.iter_mut().for_each(|part| *part /= value);
        }
        for (row, own) in products.iter_mut().zip(&vector) {
            row.iter_mut()
                .zip(&vector)
                .for_each(|(product, other)| *product -= value * own * other);
        }
        Vec::from_iter(vector.iter().map(|part| part * value.sqrt()))
    });
    (0..count)
        .map(|node| [0, 1].map(|axis| axes[axis][node] + 1e-3 * scatter(node)[axis]))
        .collect()
}

/// Moves each node in turn to where its distances from the others are best kept, the short ones above all.
fn relaxed(mut places: Vec<Point>, distances: &Matrix, known: &[Option<Point>]) -> Vec<Point> {
    for _ in 0..ROUNDS {
        for node in (0..places.len()).filter(|&node| known[node].is_none()) {
            let (own, mut sum, mut total) = (places[node], [0.0; 2], 0.0);
            for (&other, &distance) in places
                .iter()
                .zip(&distances[node])
                .filter(|(_, distance)| **distance > 0.0)
            {
                let (weight, stretch) = (
                    1.0 / (distance * distance),
                    distance / apart(own, other).max(1e-12),
                );
                sum = [0, 1].map(|axis| {
                    sum[axis] + weight * (other[axis] + stretch * (own[axis] - other[axis]))
                });
                total += weight;
            }
            if total > 0.0 {
                places[node] = sum.map(|part| part / total);
            }
        }
    }
    places
}
