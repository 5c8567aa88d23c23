//! The network laid out in a plane, for the figure and the page alike.

mod distances;
mod projection;

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Serialize;

use crate::format::{brief, counted, grouped, listed_up_to};
use crate::results::{Results, rows};
use crate::tables::field::expected;

/// More nodes cannot be told apart in print.
const MOST_NODES: usize = 150;
/// Unused links are drawn, the sparsest modes first, for as long as they join at most so many pairs of
/// nodes for each node.
const MOST_PAIRS_A_NODE: usize = 3;
/// How near an arc may pass another node, as a share of the map's size.
const CLEARANCE: f64 = 0.03;

/// Across and down. The map's longer side is 1.
type Point = [f64; 2];

#[derive(Serialize)]
pub(crate) struct Node<'a> {
    pub name: &'a str,
    pub place: Point,
}

/// All services of one mode from one node to another.
#[derive(Serialize)]
pub(crate) struct Link<'a> {
    pub from: usize,
    pub to: usize,
    pub mode: &'a str,
    /// Its expected load in the baseline plan.
    #[serde(skip)]
    pub teu: f64,
    /// Whether to draw it faintly when no flow joins its nodes.
    pub is_background: bool,
    /// The control point of its arc, which is a parabola.
    control: Point,
}

#[derive(Serialize)]
pub(crate) struct Scale {
    pub length: f64,
    pub label: String,
}

#[derive(Serialize)]
pub(crate) struct Map<'a> {
    /// The busiest first.
    pub nodes: Vec<Node<'a>>,
    /// Those that some plan uses, the heaviest first, and those of the background.
    pub links: Vec<Link<'a>>,
    pub extent: Point,
    /// Only a map from coordinates has one.
    pub scale: Option<Scale>,
    /// What a reader must be told of it.
    pub notes: Vec<String>,
}

impl Link<'_> {
    /// Whichever way it runs.
    pub fn ends(&self) -> [usize; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }
}

/// By its nodes and mode, each link's load in the baseline plan; `None` if no plan at all uses it.
type Loads<'a> = BTreeMap<[&'a str; 3], Option<f64>>;

fn loads(results: &Results) -> Loads<'_> {
    let baseline = results.baseline_plan().map(|plan| plan.plan_id.as_str());
    let mut used: HashMap<[&str; 3], f64> = HashMap::new();
    for leg in rows(&results.legs) {
        let teu = used
            .entry([&leg.from_node, &leg.to_node, &leg.mode])
            .or_default();
        if Some(leg.plan_id.as_str()) == baseline {
            *teu += expected(leg.teu);
        }
    }
    let open = rows(&results.services)
        .iter()
        .filter(|row| row.closed != Some(true));
    let all = open.map(|row| {
        (
            [&row.from_node, &row.to_node, &row.mode].map(String::as_str),
            None,
        )
    });
    all.chain(used.into_iter().map(|(link, teu)| (link, Some(teu))))
        .collect()
}

/// By their load in the baseline plan, then by the links that any plan uses, and then by all.
fn busiest_first<'a>(loads: &Loads<'a>) -> Vec<&'a str> {
    let mut ranks: BTreeMap<&str, [f64; 3]> = BTreeMap::new();
    for ([from, to, _], teu) in loads {
        for node in [from, to] {
            let [load, used, all] = ranks.entry(node).or_default();
            (*load, *used, *all) = (
                *load + teu.unwrap_or(0.0),
                *used + f64::from(teu.is_some()),
                *all + 1.0,
            );
        }
    }
    let mut names: Vec<&str> = ranks.keys().copied().collect();
    names.sort_by(|a, b| ranks[b].partial_cmp(&ranks[a]).expect("loads are numbers"));
    names
}

impl<'a> Map<'a> {
    pub fn new(results: &'a Results) -> Self {
        let (loads, mut notes) = (loads(results), Vec::new());
        let mut names = busiest_first(&loads);
        if names.len() > MOST_NODES {
            notes.push(format!(
                "Only the {MOST_NODES} busiest of {} are drawn.",
                counted(names.len(), "node")
            ));
            names.truncate(MOST_NODES);
        }
        let (known, unit) = projection::places(rows(&results.nodes), &names);
        notes.extend(match known.iter().filter(|place| place.is_none()).count() {
            0 => None,
            count if count == names.len() => {
                Some("Nodes are placed by their distances, not by coordinates.".into())
            }
            count => Some(format!(
                "Distances give the places of {} with no coordinates.",
                counted(count, "node")
            )),
        });
        let places = distances::completed(results, &names, &known);
        let nodes = names
            .into_iter()
            .zip(places)
            .map(|(name, place)| Node { name, place })
            .collect();
        let mut map = Self {
            nodes,
            links: Vec::new(),
            extent: [1.0; 2],
            scale: None,
            notes,
        };
        let mut size = map.fit();
        map.choose_links(&loads);
        map.bend_links();
        size *= map.fit();
        map.scale = unit.map(|unit| Scale::of(size, unit));
        map
    }

    /// The point a share of the way along a link's arc.
    pub fn along(&self, link: &Link, share: f64) -> Point {
        let [from, to] = [link.from, link.to].map(|node| self.nodes[node].place);
        let rest = 1.0 - share;
        [0, 1].map(|axis| {
            rest * rest * from[axis]
                + 2.0 * rest * share * link.control[axis]
                + share * share * to[axis]
        })
    }

    /// Moves the map's corner to the origin and makes its longer side 1. Returns what that side was.
    fn fit(&mut self) -> f64 {
        let of_arcs = self
            .links
            .iter()
            .flat_map(|link| [0.25, 0.5, 0.75].map(|share| self.along(link, share)));
        let points: Vec<Point> = self
            .nodes
            .iter()
            .map(|node| node.place)
            .chain(of_arcs)
            .collect();
        let low = [0, 1].map(|axis| {
            points
                .iter()
                .map(|point| point[axis])
                .fold(f64::INFINITY, f64::min)
        });
        let extent = [0, 1].map(|axis| {
            points
                .iter()
                .map(|point| point[axis] - low[axis])
                .fold(0.0, f64::max)
        });
        let size = Some(extent[0].max(extent[1]))
            .filter(|&size| size > 0.0)
            .unwrap_or(1.0);
        // Four digits are finer than any print, and keep the page small.
        let rounded = |length: f64| (length / size * 1e4).round() / 1e4;
        let places = self.nodes.iter_mut().map(|node| &mut node.place);
        for point in places.chain(self.links.iter_mut().map(|link| &mut link.control)) {
            *point = [0, 1].map(|axis| rounded(point[axis] - low[axis]));
        }
        self.extent = extent.map(|length| rounded(length).max(1e-4));
        size
    }

    fn choose_links(&mut self, loads: &Loads<'a>) {
        let positions: HashMap<&str, usize> =
            self.nodes.iter().map(|node| node.name).zip(0..).collect();
        let mut by_mode: BTreeMap<&str, Vec<(Link, bool)>> = BTreeMap::new();
        for (&[from, to, mode], teu) in loads {
            if let (Some(&from), Some(&to)) = (positions.get(from), positions.get(to)) {
                let link = Link {
                    from,
                    to,
                    mode,
                    teu: teu.unwrap_or(0.0),
                    is_background: false,
                    control: [0.0; 2],
                };
                by_mode.entry(mode).or_default().push((link, teu.is_some()));
            }
        }
        let mut by_mode = Vec::from_iter(by_mode);
        by_mode.sort_by_key(|(_, links)| links.len());
        let (mut joined, mut crowding) = (HashSet::new(), Vec::new());
        for (mode, links) in by_mode {
            let pairs: HashSet<_> = links.iter().map(|(link, _)| link.ends()).collect();
            let fits = joined.union(&pairs).count() <= MOST_PAIRS_A_NODE * self.nodes.len();
            crowding.extend((!fits).then_some(mode.to_string()));
            for (mut link, is_used) in links {
                link.is_background = fits && joined.insert(link.ends());
                self.links
                    .extend((is_used || link.is_background).then_some(link));
            }
        }
        if !crowding.is_empty() {
            self.notes.push(format!(
                "Unused links by {} are left out.",
                listed_up_to(5, crowding)
            ));
        }
        self.links.sort_by(|a, b| b.teu.total_cmp(&a.teu));
    }

    /// Gives each link the flattest arc that keeps clear of other nodes, and of the links that join the same two.
    fn bend_links(&mut self) {
        const STEPS: [i32; 13] = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6];
        let mut taken: HashSet<([usize; 2], i32)> = HashSet::new();
        for link in &mut self.links {
            let ends = link.ends();
            let [from, to] = ends.map(|node| self.nodes[node].place);
            let chord = [to[0] - from[0], to[1] - from[1]];
            let length = (chord[0] * chord[0] + chord[1] * chord[1]).sqrt().max(1e-9);
            // How far aside the control point lies. Short links bend more, so that their arcs stay apart.
            let aside =
                |step: i32| f64::from(step) * (0.08 * length).max(0.04_f64.min(0.4 * length));
            let intrusion = |step: i32, [x, y]: Point| {
                let (dx, dy) = (x - from[0], y - from[1]);
                let share = (dx * chord[0] + dy * chord[1]) / (length * length);
                let offset = (dy * chord[0] - dx * chord[1]) / length
                    - 2.0 * aside(step) * share * (1.0 - share);
                if (0.02..0.98).contains(&share) {
                    (1.0 - offset.abs() / CLEARANCE).max(0.0)
                } else {
                    0.0
                }
            };
            let drawback = |&step: &i32| {
                let intrusions: f64 = self
                    .nodes
                    .iter()
                    .map(|node| intrusion(step, node.place))
                    .sum();
                f64::from(step.abs())
                    + 12.0 * intrusions
                    + 100.0 * f64::from(taken.contains(&(ends, step)))
            };
            let drawbacks = STEPS.iter().map(|step| (drawback(step), *step));
            let step = drawbacks
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(0, |(_, step)| step);
            taken.insert((ends, step));
            let turned = [-chord[1], chord[0]];
            link.control = [0, 1]
                .map(|axis| from[axis].midpoint(to[axis]) + turned[axis] * aside(step) / length);
        }
    }
}

impl Scale {
    /// A bar of a round length, up to a quarter of a map of this size.
    fn of(size: f64, unit: &str) -> Self {
        let power = 10f64.powf((size / 4.0).log10().floor());
        let length = [5.0, 2.0]
            .map(|factor| factor * power)
            .into_iter()
            .find(|&length| length <= size / 4.0)
            .unwrap_or(power);
        let number = if length >= 1.0 {
            grouped(length, 0)
        } else {
            brief(length)
        };
        Self {
            length: length / size,
            label: format!("{number} {unit}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::distances::apart;
    use super::*;
    use crate::tables::{NodeRow, ServiceRow};

    fn network(links: &[(&str, &str, f64)]) -> Results {
        let service = |&(from, to, km): &(&str, &str, f64)| ServiceRow {
            from_node: from.into(),
            to_node: to.into(),
            distance_km: Some(km),
            ..ServiceRow::default()
        };
        Results {
            services: Some(links.iter().map(service).collect()),
            ..Results::default()
        }
    }

    fn place(map: &Map, name: &str) -> Point {
        map.nodes
            .iter()
            .find(|node| node.name == name)
            .unwrap()
            .place
    }

    #[test]
    fn coordinates_give_a_true_map_also_across_the_date_line() {
        for east in [0.0, 173.0] {
            let mut results = network(&[("Rotterdam", "Milano", 1.0)]);
            let node = |name: &str, lat, lon: f64| NodeRow {
                name: name.into(),
                lat: Some(lat),
                lon: Some((lon + east + 180.0) % 360.0 - 180.0),
                ..NodeRow::default()
            };
            results.nodes = Some(vec![
                node("Rotterdam", 51.92, 4.48),
                node("Milano", 45.46, 9.19),
            ]);
            let map = Map::new(&results);
            let (north, south, scale) = (
                place(&map, "Rotterdam"),
                place(&map, "Milano"),
                map.scale.unwrap(),
            );
            assert!(north[0] < south[0] && north[1] < south[1]);
            assert_eq!(scale.label, "100 km");
            // The great circle is 797 km.
            assert!((100.0 * apart(north, south) / scale.length - 797.0).abs() < 2.0);
        }
    }

    #[test]
    fn without_coordinates_distances_are_kept() {
        let results = network(&[("A", "B", 300.0), ("B", "C", 400.0), ("C", "A", 500.0)]);
        let map = Map::new(&results);
        let [a, b, c] = ["A", "B", "C"].map(|name| place(&map, name));
        assert!(
            (apart(a, b) / apart(c, a) - 0.6).abs() < 0.01
                && (apart(b, c) / apart(c, a) - 0.8).abs() < 0.01
        );
        assert!(map.scale.is_none());
    }

    #[test]
    fn an_arc_keeps_clear_of_a_node_on_its_way() {
        let results = network(&[("A", "B", 100.0), ("B", "C", 100.0), ("A", "C", 200.0)]);
        let map = Map::new(&results);
        let passes = |link: &&Link| link.ends().iter().all(|&node| map.nodes[node].name != "B");
        let middle = map.along(map.links.iter().find(passes).unwrap(), 0.5);
        assert!(apart(middle, place(&map, "B")) >= 0.9 * CLEARANCE);
    }
}
