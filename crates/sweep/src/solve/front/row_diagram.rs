//! The loads that fit in one row, as a decision diagram.
//!
//! The row's users are taken in a fixed order, and each boards or not. A *node* is the room that is
//! left, rounded down to a load that the later users can make up, so that rooms which allow the
//! same futures are one node. With a price for each user, the longest path from a node is the most
//! that the later users can pay for its room: an exact knapsack bound for every state at once.

/// A node's position in its layer.
pub type Node = u16;

/// With more nodes in a layer, as with many sizes that have no common step, there is no diagram.
const WIDEST: usize = 20_000;
/// The share of the room within which two loads differ only by rounding.
const SAME_LOAD: f64 = 1e-13;

/// The nodes before one user, by rising room.
struct Layer {
    /// Where each leads if the user stays off the row.
    off: Vec<Node>,
    /// The first node with room for the user, and where each from there on leads if it boards.
    first_with_room: usize,
    on: Vec<Node>,
    /// The most that this user and the later ones can pay.
    gain: Vec<f64>,
}

pub struct RowDiagram {
    layers: Vec<Layer>,
    /// What each user pays if it boards. It may be negative.
    pub prices: Vec<f64>,
}

impl RowDiagram {
    /// Each size must fit the room on its own. `None` if the diagram is too wide.
    pub fn new(sizes: &[f64], prices: Vec<f64>, room: f64) -> Option<Self> {
        let same = SAME_LOAD * room;
        let mut layers = Vec::new();
        // The loads that the users from some position on can make up, ascending.
        let mut later = vec![0.0];
        for &size in sizes.iter().rev() {
            let mut loads = later.clone();
            loads.extend(
                later
                    .iter()
                    .map(|load| load + size)
                    .take_while(|&load| load <= room),
            );
            loads.sort_by(f64::total_cmp);
            loads.dedup_by(|next, kept| *next - *kept <= same);
            if loads.len() > WIDEST {
                return None;
            }
            let first_with_room = loads.partition_point(|&load| load + same < size);
            layers.push(Layer {
                off: rounded_down(&loads, same, &later),
                first_with_room,
                on: rounded_down(&loads[first_with_room..], same - size, &later),
                gain: vec![0.0; loads.len()],
            });
            later = loads;
        }
        layers.reverse();
        let mut diagram = Self { layers, prices };
        diagram.update_gains();
        Some(diagram)
    }

    /// The whole room, before the first user.
    pub fn root(&self) -> Node {
        self.layers[0].off.len() as Node - 1
    }

    /// The node after a user; `None` if it boards with too little room.
    #[inline]
    pub fn next(&self, user: usize, node: Node, boards: bool) -> Option<Node> {
        let layer = &self.layers[user];
        if boards {
            let position = usize::from(node).checked_sub(layer.first_with_room)?;
            Some(layer.on[position])
        } else {
            Some(layer.off[usize::from(node)])
        }
    }

    /// The most that the users from this one on can pay, from a node before it.
    #[inline]
    pub fn gain(&self, user: usize, node: Node) -> f64 {
        self.layers
            .get(user)
            .map_or(0.0, |layer| layer.gain[usize::from(node)])
    }

    /// To be called once prices have changed.
    pub fn update_gains(&mut self) {
        for user in (0..self.layers.len()).rev() {
            for node in 0..self.layers[user].off.len() {
                let [off, on] = self.gains_after(user, node as Node);
                self.layers[user].gain[node] = off.max(on + self.prices[user]);
            }
        }
    }

    /// The most that the later users can pay if this one stays off, and if it boards.
    #[inline]
    fn gains_after(&self, user: usize, node: Node) -> [f64; 2] {
        [false, true].map(|boards| {
            let next = self.next(user, node, boards);
            next.map_or(f64::NEG_INFINITY, |next| self.gain(user + 1, next))
        })
    }

    /// For each node before the first user, the most that the earlier ones can have paid.
    pub fn paid_at_first(&self) -> Vec<f64> {
        let mut paid = vec![f64::NEG_INFINITY; self.layers[0].off.len()];
        paid[usize::from(self.root())] = 0.0;
        paid
    }

    /// The same after a user, from what is `paid` before it.
    pub fn paid_after(&self, user: usize, paid: &[f64]) -> Vec<f64> {
        let width = self.layers.get(user + 1).map_or(1, |layer| layer.off.len());
        let mut after = vec![f64::NEG_INFINITY; width];
        for (node, &before) in (0..).zip(paid) {
            for (boards, price) in [(false, 0.0), (true, self.prices[user])] {
                if let Some(next) = self.next(user, node, boards) {
                    let best = &mut after[usize::from(next)];
                    *best = best.max(before + price);
                }
            }
        }
        after
    }

    /// The most that all the other users can pay if this one stays off, and if it boards.
    pub fn paid_by_others(&self, user: usize, paid: &[f64]) -> [f64; 2] {
        let mut most = [f64::NEG_INFINITY; 2];
        for (node, &before) in (0..).zip(paid) {
            let [off, on] = self.gains_after(user, node);
            most = [most[0].max(before + off), most[1].max(before + on)];
        }
        most
    }
}

/// For each of the ascending rooms with `change` added, the position of the largest load within it.
fn rounded_down(rooms: &[f64], change: f64, loads: &[f64]) -> Vec<Node> {
    let mut position = 0;
    let largest_within = |room: &f64| {
        while loads
            .get(position + 1)
            .is_some_and(|&load| load <= room + change)
        {
            position += 1;
        }
        position as Node
    };
    rooms.iter().map(largest_within).collect()
}
