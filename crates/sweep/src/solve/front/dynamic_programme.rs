//! The Pareto points of one group that are within a limit on a weighted sum, by dynamic programming
//! with bounds (as in Bazgan, Hugot and Vanderpooten 2009 for one knapsack).
//!
//! Items are decided one after another. A *state* is the room left in each open row, and a *label*
//! is a partial plan with its two sums. Of two labels in one state, one that is as good in both
//! objectives can finish in every way that the other can, so the other goes. So does a label whose
//! weighted sum, with the [bound](super::decomposed) on the rest, is over the limit.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::decomposed::{Decomposed, Use, least, weighted};
use super::row_diagram::Node;
use crate::solve::deadline::Timer;
use crate::solve::milp::{Picks, Row};

/// The work that a search may still do, counted in labels made and choices tried.
pub struct Allowance {
    pub steps: u64,
    pub timer: Timer,
}

impl Allowance {
    /// `None` once it is used up.
    #[inline]
    pub fn step(&mut self) -> Option<()> {
        self.steps = self.steps.checked_sub(1)?;
        self.timer.tick().then_some(())
    }
}

/// The node of each open row, by its slot. Other slots hold 0.
type Rooms = SmallVec<[Node; 20]>;

/// The partial plans that leave the same room.
struct State {
    rooms: Rooms,
    /// The most that the items yet to come can pay for the room that is left in all rows.
    gain: f64,
    /// Its labels in their layer, by rising primary sum.
    labels: Range<usize>,
}

/// A partial plan.
#[derive(Clone, Copy)]
struct Label {
    at: [f64; 2],
    state: u32,
    origin: Origin,
}

/// The label in the layer before that a label extends, and by which choice.
#[derive(Clone, Copy)]
struct Origin {
    parent: u32,
    pick: u32,
}

/// The points that were found, by rising primary sum.
pub struct Points {
    pub at: Vec<[f64; 2]>,
    /// For each item in the order decided, the origins of the labels after it.
    origins: Vec<(usize, Vec<Origin>)>,
}

impl Points {
    pub fn picks(&self, point: usize) -> Picks {
        let (mut picks, mut label) = (vec![0; self.origins.len()], point);
        for (item, origins) in self.origins.iter().rev() {
            picks[*item] = origins[label].pick as usize;
            label = origins[label].parent as usize;
        }
        picks
    }
}

/// `None` if the allowance is not enough.
pub fn points_within(group: &Decomposed, limit: f64, allowance: &mut Allowance) -> Option<Points> {
    let (slots, width) = slots(group);
    let mut states = vec![State {
        rooms: smallvec::smallvec![0; width],
        gain: group.gain_of_all_rows(),
        labels: 0..1,
    }];
    let mut sums = vec![[0.0; 2]];
    let mut origins = Vec::new();
    let least_priced: Vec<f64> = group
        .order
        .iter()
        .map(|&item| least(&group.priced(item)))
        .collect();
    for (position, &item) in group.order.iter().enumerate() {
        let mut layer = Layer {
            group,
            slots: &slots,
            item,
            limit: limit - least_priced[position + 1..].iter().sum::<f64>(),
            numbers: FxHashMap::default(),
            states: Vec::new(),
            labels: Vec::new(),
        };
        for state in &states {
            layer.extend(state, &sums, allowance)?;
        }
        layer.drop_dominated();
        sums = layer.labels.iter().map(|label| label.at).collect();
        origins.push((
            item,
            layer.labels.iter().map(|label| label.origin).collect(),
        ));
        states = layer.states;
    }
    // With every row closed, one state is left.
    Some(Points { at: sums, origins })
}

/// For each row, where a state holds its node while it is open; and how many slots that takes.
fn slots(group: &Decomposed) -> (Vec<usize>, usize) {
    let mut slots = vec![0; group.diagrams.len()];
    let (mut free, mut width) = (Vec::new(), 0);
    for &item in &group.order {
        for used in group.uses[item].iter().filter(|used| used.user == 0) {
            slots[used.row.index()] = free.pop().unwrap_or(width);
            width = width.max(slots[used.row.index()] + 1);
        }
        let is_last = |used: &&Use| used.user + 1 == group.diagrams[used.row.index()].prices.len();
        free.extend(
            group.uses[item]
                .iter()
                .filter(is_last)
                .map(|used| slots[used.row.index()]),
        );
    }
    (slots, width)
}

/// The states and labels after one more item.
struct Layer<'a> {
    group: &'a Decomposed,
    slots: &'a [usize],
    item: usize,
    /// On a label's weighted sum, less its state's gain.
    limit: f64,
    numbers: FxHashMap<Rooms, u32>,
    states: Vec<State>,
    labels: Vec<Label>,
}

/// What deciding an item does to one of its rows.
struct Move {
    row: Row,
    slot: usize,
    /// If it boards: the next node, and by how much the gain falls compared with staying off.
    on: Option<(Node, f64)>,
}

impl Layer<'_> {
    /// Gives each label of a state each choice of the item that fits and keeps within the limit.
    fn extend(
        &mut self,
        state: &State,
        sums: &[[f64; 2]],
        allowance: &mut Allowance,
    ) -> Option<()> {
        let (group, direction) = (self.group, self.group.direction);
        let (mut rooms_if_off, mut gain_if_off) = (state.rooms.clone(), state.gain);
        let mut moves = SmallVec::<[Move; 16]>::new();
        for &Use { row, user } in &group.uses[self.item] {
            let (diagram, slot) = (&group.diagrams[row.index()], self.slots[row.index()]);
            let node = if user == 0 {
                diagram.root()
            } else {
                state.rooms[slot]
            };
            let off = diagram.next(user, node, false)?;
            let gain_after = |next| diagram.gain(user + 1, next);
            rooms_if_off[slot] = off;
            gain_if_off += gain_after(off) - diagram.gain(user, node);
            let on = diagram.next(user, node, true);
            let on = on.map(|next| (next, gain_after(off) - gain_after(next)));
            moves.push(Move { row, slot, on });
        }
        // A choice that is too dear for the state's best label is too dear for them all.
        let own = &sums[state.labels.clone()];
        let best = own
            .iter()
            .map(|&at| weighted(direction, at))
            .fold(f64::INFINITY, f64::min);

        for (pick, choice) in (0..).zip(&group.group.problem.items[self.item].choices) {
            allowance.step()?;
            let boarded = || moves.iter().filter(|step| choice.rows.contains(&step.row));
            let Some(loss) = boarded().map(|step| Some(step.on?.1)).sum::<Option<f64>>() else {
                continue;
            };
            let (added, gain) = (choice.at(), gain_if_off - loss);
            let most = self.limit + gain - weighted(direction, added);
            if best > most {
                continue;
            }
            let mut rooms = rooms_if_off.clone();
            for step in boarded() {
                rooms[step.slot] = step.on?.0;
            }
            let next = self.state_of(rooms, gain);
            for (parent, &at) in (state.labels.start as u32..).zip(own) {
                if weighted(direction, at) <= most {
                    allowance.step()?;
                    self.labels.push(Label {
                        at: [at[0] + added[0], at[1] + added[1]],
                        state: next,
                        origin: Origin { parent, pick },
                    });
                }
            }
        }
        Some(())
    }

    fn state_of(&mut self, rooms: Rooms, gain: f64) -> u32 {
        *self.numbers.entry(rooms).or_insert_with_key(|rooms| {
            self.states.push(State {
                rooms: rooms.clone(),
                gain,
                labels: 0..0,
            });
            self.states.len() as u32 - 1
        })
    }

    /// Leaves the labels by state, and tells each state where its own are.
    fn drop_dominated(&mut self) {
        // Sums are not negative, so their bits are in the same order.
        let order = |label: &Label| (label.state, label.at[0].to_bits(), label.at[1].to_bits());
        self.labels.sort_unstable_by_key(order);
        self.labels
            .dedup_by(|next, kept| next.state == kept.state && next.at[1] >= kept.at[1]);
        let mut start = 0;
        for own in self.labels.chunk_by(|a, b| a.state == b.state) {
            self.states[own[0].state as usize].labels = start..start + own.len();
            start += own.len();
        }
    }
}
