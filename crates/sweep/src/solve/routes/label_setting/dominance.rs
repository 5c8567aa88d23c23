//! When one start of a route makes another needless.
//!
//! A new option of the model can make these rules unsound; `docs/developers/architecture.md` says which kinds.

use freight_core::{Fuzzy, Trip};

use super::queue::LabelId;
use super::{Ahead, Label, Search};

/// Where settled labels are filed: by node, and by the bits of their time there if they can dominate
/// only labels with the same time.
pub type Place = (usize, Option<u64>);

impl Search<'_> {
    /// Notes a label as settled, unless it is dominated.
    pub(super) fn settle(&mut self, id: LabelId) -> bool {
        let label = self.label(id);
        if label.trip.node == self.order.destination || self.settled.is_none() {
            return true;
        }
        if self.is_dominated(label) {
            return false;
        }
        let [any_time, own_time] = places(&label.trip);
        let place = if self.earlier_is_no_worse(label) {
            any_time
        } else {
            own_time
        };
        if let Some(settled) = &mut self.settled {
            settled.entry(place).or_default().push(id);
        }
        true
    }

    pub(super) fn is_dominated(&self, label: &Label) -> bool {
        let Some(settled) = &self.settled else {
            return false;
        };
        let lists = places(&label.trip).map(|place| settled.get(&place));
        let mut rivals = lists.into_iter().flatten().flatten();
        rivals.any(|&rival| self.dominates(self.label(rival), label))
    }

    /// Whether a label can go on in every way that a later one at its node can. It cannot if it might
    /// come before its hard window, or run into a rush hour that the later one misses.
    pub(super) fn earlier_is_no_worse(&self, label: &Label) -> bool {
        let Trip { node, arrive_h, .. } = label.trip;
        let arrival_h = arrive_h.min() + self.completion_of(label).least[node].hours;
        self.completions.is_first_in_first_out
            && (label.ahead == Ahead::Departure || self.journey.cannot_be_too_early(arrival_h))
    }

    /// Whether every way to finish `other` also finishes `one`, for no more. Both are at one node.
    ///
    /// Being earlier is not free: the hours gained are spent in storage before the next departure,
    /// or else in arriving early. So `one` must be cheaper by the most that they could cost.
    fn dominates(&self, one: &Label, other: &Label) -> bool {
        let (one_h, other_h) = (one.trip.arrive_h, other.trip.arrive_h);
        let gained_h = other_h.expected() - one_h.expected();
        let has_visited_no_more = || {
            let visited = self.path(one).map(|label| label.trip.node);
            let mut critical = visited.filter(|&node| self.elementary.holds_at(node));
            critical.all(|node| self.has_visited(other, node))
        };
        one.value + self.cost_of_an_early_hour * gained_h <= other.value
            && one.legs <= other.legs
            && (one_h == other_h || is_no_later(one_h, other_h) && self.earlier_is_no_worse(one))
            && (one.ahead == Ahead::Anything || one.ahead == other.ahead)
            && self.journey.transfer_alike(&one.trip, &other.trip)
            && self.journey.may_board_as(&one.trip, &other.trip)
            && has_visited_no_more()
    }
}

/// Where the labels that may dominate a trip are kept.
fn places(trip: &Trip) -> [Place; 2] {
    let time = trip.arrive_h.expected().to_bits();
    [(trip.node, None), (trip.node, Some(time))]
}

fn is_no_later(one: Fuzzy, other: Fuzzy) -> bool {
    let mut pairs = one.points().into_iter().zip(other.points());
    pairs.all(|(one, other)| one <= other)
}
