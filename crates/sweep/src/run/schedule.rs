//! Sharing `solver.total_seconds` among the solves of a run.
//!
//! The studies run in *passes*. The first gives each solve a short *turn*, so that every answer has a
//! plan and a bound. Each later pass reuses what is settled, and gives longer turns to the solves with
//! the widest gaps, which go on from their saved plans. A last pass with no turns gathers the tables.
//! Without a budget there is one pass, in which each solve has `solver.seconds`.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

use crate::input::experiment::Solver;
use crate::solve::Deadline;

/// In the first pass a study may start solves for this share of its part of the time left, and rough
/// ones for that share.
const FIRST_PASS: f64 = 0.4;
const FIRST_PASS_IF_ROUGH: f64 = 0.8;
/// A first turn takes at most this share of its study's time, since one solve often leads to more.
const LONGEST_FIRST_TURN: f64 = 0.25;
/// And at least this share of the budget. A few good answers bound their neighbours better than many
/// that had no time to get started.
const SHORTEST_TURN: f64 = 1.0 / 30.0;
/// A turn that leaves a wider gap than this was too short to get started. The study's further turns are
/// then twice as long, up to that share of the budget.
const POOR_GAP: f64 = 0.05;
const LONGEST_USEFUL_TURN: f64 = 0.2;
/// A later pass takes this share of the time left.
const LATER_PASS: f64 = 0.5;
/// Each turn starts its search anew, so it is so many times longer than the last.
const GROWTH: f64 = 3.0;
/// No pass is started with fewer seconds left.
const SHORTEST_PASS: f64 = 0.2;
/// What preparing a front, or the last pass, may take after the budget has ended.
const GRACE_SECONDS: f64 = 3.0;

pub struct Schedule {
    /// `solver.seconds`.
    seconds: f64,
    passes: Option<Mutex<Passes>>,
}

/// What a solve would have to show if it got no turn.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// Nothing of use: no plan is known for it, or no bound worth the name.
    AnyPlan,
    /// A plan, but it is one of the rough solves that first map a front.
    RoughPlan,
    BetterPlan,
    /// The plan and bound of an earlier turn, in this run or another.
    AnotherTurn,
}

/// A solve that is not settled.
pub struct Open {
    /// Relative to its plan; infinite if it has none.
    pub gap: f64,
    /// The seconds of its longest turn so far.
    pub longest_turn: f64,
}

/// The time of one study in one pass.
struct Slot {
    study: &'static str,
    /// When it stops starting solves, and when rough ones.
    ends: [Deadline; 2],
    /// For a solve that has had none.
    first_turn: f64,
}

/// What the turns of one study have shown.
#[derive(Clone, Copy, Default)]
struct Experience {
    /// How many first turns it has had, and the mean share of its time that one has used.
    first_turns: f64,
    share_used: f64,
    /// A shorter turn is of little use.
    useful_turn: f64,
}

struct Passes {
    total_seconds: f64,
    threads: f64,
    /// When solving must end.
    end: Deadline,
    number: usize,
    /// Of those that the first pass has yet to begin.
    studies_left: usize,
    slot: Slot,
    /// What this pass gives each solve that the last left open, and each study.
    turns: HashMap<String, f64>,
    study_seconds: HashMap<&'static str, f64>,
    /// What this pass has left open, each with its study.
    open: HashMap<String, (&'static str, Open)>,
    experience: HashMap<&'static str, Experience>,
    has_solved: bool,
    /// The seconds of this pass in which no turn was running. Every pass takes about as many.
    overhead: f64,
    running: usize,
    idle_since: Instant,
}

/// The time that one solve is given. It counts as running until it is [ended](Schedule::end_turn).
pub struct Turn {
    /// 0 if it must do without.
    pub seconds: f64,
    need: Need,
    started: Instant,
}

impl Schedule {
    /// The budget counts from `started`, and is shared among so many studies.
    pub fn new(solver: Solver, started: Instant, studies: usize) -> Self {
        let passes = |total_seconds: f64| {
            let end = Deadline::after((total_seconds - started.elapsed().as_secs_f64()).max(0.0));
            Mutex::new(Passes {
                total_seconds,
                threads: rayon::current_num_threads() as f64,
                end,
                number: 0,
                studies_left: studies,
                slot: Slot {
                    study: "",
                    ends: [end; 2],
                    first_turn: SHORTEST_TURN * total_seconds,
                },
                turns: HashMap::new(),
                study_seconds: HashMap::new(),
                open: HashMap::new(),
                experience: HashMap::new(),
                has_solved: false,
                overhead: 0.0,
                running: 0,
                idle_since: Instant::now(),
            })
        };
        Self {
            seconds: solver.seconds,
            passes: solver.total_seconds.map(passes),
        }
    }

    fn passes(&self) -> Option<MutexGuard<'_, Passes>> {
        Some(
            self.passes
                .as_ref()?
                .lock()
                .expect("scheduling does not panic"),
        )
    }

    pub fn has_budget(&self) -> bool {
        self.passes.is_some()
    }

    pub fn is_first_pass(&self) -> bool {
        self.passes().is_none_or(|passes| passes.number == 0)
    }

    /// For work without which saved answers cannot be found again, such as preparing a front.
    pub fn seconds_to_prepare(&self) -> f64 {
        let left = self
            .passes()
            .map_or(f64::INFINITY, |passes| passes.end.seconds_left());
        self.seconds.min(left.max(GRACE_SECONDS))
    }

    /// For a search that is no solve, and whose work is lost if it is cut short.
    pub fn seconds_to_search(&self) -> f64 {
        let left = self
            .passes()
            .map_or(f64::INFINITY, |passes| passes.slot.ends[0].seconds_left());
        self.seconds.min(left)
    }

    /// A study of about so many solves begins.
    pub fn begin(&self, study: &'static str, solves: usize) {
        if let Some(mut passes) = self.passes() {
            passes.begin(study, solves);
        }
    }

    /// `need` counts only under a budget.
    pub fn start_turn(&self, key: &str, need: Need) -> Turn {
        let given = self
            .passes()
            .map_or(f64::INFINITY, |mut passes| passes.start_turn(key, need));
        Turn {
            seconds: self.seconds.min(given),
            need,
            started: Instant::now(),
        }
    }

    /// `open` is `None` if no further turn is wanted.
    pub fn end_turn(&self, key: &str, turn: Turn, open: Option<Open>) {
        if let Some(mut passes) = self.passes() {
            passes.end_turn(key, &turn, open);
        }
    }

    /// Plans another pass, and says whether there is one.
    pub fn next_pass(&self) -> bool {
        self.passes()
            .is_some_and(|mut passes| passes.plan_next(self.seconds))
    }
}

impl Passes {
    fn begin(&mut self, study: &'static str, solves: usize) {
        let left = self.end.seconds_left();
        let lengths = if self.number == 0 {
            let part = left / self.studies_left.max(1) as f64;
            self.studies_left = self.studies_left.saturating_sub(1);
            [FIRST_PASS * part, FIRST_PASS_IF_ROUGH * part]
        } else {
            [left.min(self.study_seconds.get(study).copied().unwrap_or(0.0)); 2]
        };
        let even_turn = lengths[0] * (self.threads / solves.max(1) as f64).min(LONGEST_FIRST_TURN);
        self.slot = Slot {
            study,
            ends: lengths.map(Deadline::after),
            first_turn: even_turn.max(SHORTEST_TURN * self.total_seconds),
        };
    }

    fn start_turn(&mut self, key: &str, need: Need) -> f64 {
        let Slot {
            study,
            ends,
            first_turn,
        } = self.slot;
        let useful_turn = self.experience.entry(study).or_default().useful_turn;
        // A turn is taken once, though a study may ask the same again.
        let planned = self.turns.get_mut(key).map(std::mem::take);
        let seconds = match (planned, need) {
            (Some(seconds), _) => seconds,
            (None, Need::AnyPlan) => first_turn,
            (None, Need::RoughPlan) if !ends[1].passed() => first_turn,
            (None, Need::BetterPlan) if !ends[0].passed() => first_turn.max(useful_turn),
            _ => 0.0,
        };
        let seconds = seconds.min(self.end.seconds_left());
        if seconds > 0.0 {
            if self.running == 0 {
                self.overhead += self.idle_since.elapsed().as_secs_f64();
            }
            self.running += 1;
        }
        seconds
    }

    fn end_turn(&mut self, key: &str, turn: &Turn, open: Option<Open>) {
        let (study, used) = (self.slot.study, turn.started.elapsed().as_secs_f64());
        if turn.seconds > 0.0 {
            (self.running, self.idle_since, self.has_solved) =
                (self.running - 1, Instant::now(), true);
            let experience = self.experience.entry(study).or_default();
            if turn.need != Need::AnotherTurn {
                experience.first_turns += 1.0;
                experience.share_used +=
                    (used / turn.seconds - experience.share_used) / experience.first_turns;
            }
            if open.as_ref().is_some_and(|open| open.gap > POOR_GAP) {
                let longer = (2.0 * turn.seconds).min(LONGEST_USEFUL_TURN * self.total_seconds);
                experience.useful_turn = experience.useful_turn.max(longer);
            }
            // Turns that are too short for any plan would waste the whole budget.
            if open.as_ref().is_some_and(|open| open.gap.is_infinite()) {
                self.slot.first_turn = self.slot.first_turn.max(2.0 * turn.seconds);
            }
        }
        // One that has stopped early has met a limit other than time.
        if let Some(open) = open.filter(|_| used >= turn.seconds / 2.0) {
            self.open.insert(key.into(), (study, open));
        }
    }

    fn plan_next(&mut self, most_seconds: f64) -> bool {
        let overhead = std::mem::take(&mut self.overhead) + self.idle_since.elapsed().as_secs_f64();
        let mut open: Vec<_> = self.open.drain().collect();
        let has_solved = std::mem::take(&mut self.has_solved);
        // The first pass of a resumed run may only gather what was saved.
        if open.is_empty() || !has_solved && self.number > 0 {
            return false;
        }
        if self.number == 0 {
            // The last pass needs its time too.
            if overhead > self.end.seconds_left() + GRACE_SECONDS {
                return false;
            }
            self.end = Deadline::after((self.end.seconds_left() - overhead).max(0.0));
        }
        self.number += 1;
        self.idle_since = Instant::now();
        self.study_seconds.clear();
        self.turns = open.iter().map(|(key, _)| (key.clone(), 0.0)).collect();
        let left = self.end.seconds_left() - overhead;
        if left < SHORTEST_PASS {
            self.end = Deadline::after(0.0);
            return has_solved;
        }

        open.sort_by(|(a, (_, one)), (b, (_, other))| other.gap.total_cmp(&one.gap).then(a.cmp(b)));
        // A pass too short for a turn of its own would only repeat work.
        let shortest = SHORTEST_TURN * self.total_seconds;
        let length = if left < 4.0 * shortest {
            left
        } else {
            LATER_PASS * left
        };
        let even_turn = length * (self.threads / open.len() as f64).min(1.0);
        let mut to_give = length * self.threads;
        for (rank, (key, (study, open))) in open.into_iter().enumerate() {
            if to_give <= 0.0 && rank as f64 >= self.threads {
                break;
            }
            let experience = self.experience.get(study).copied().unwrap_or_default();
            let wanted = (GROWTH * open.longest_turn)
                .max(experience.useful_turn)
                .max(even_turn)
                .max(shortest);
            let turn = wanted.min(most_seconds).min(left);
            // One that has not been tried may well be as quick as the others of its study.
            let is_untried = open.longest_turn == 0.0 && experience.first_turns > 0.0;
            let expected = turn
                * if is_untried {
                    experience.share_used.min(1.0)
                } else {
                    1.0
                };
            to_give -= expected;
            self.turns.insert(key, turn);
            // Its answer may lead to new solves, for which the study gets as long as the turn.
            let seconds = self.study_seconds.entry(study).or_default();
            *seconds = (*seconds + expected / self.threads).max(turn);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_goes_to_the_widest_gaps() {
        let solver = Solver {
            gap: 0.0,
            seconds: 1e6,
            total_seconds: Some(3000.0),
        };
        let schedule = Schedule::new(solver, Instant::now(), 1);
        schedule.passes().unwrap().threads = 2.0;
        let pass = || -> Vec<f64> {
            schedule.begin("grid", 50);
            let seconds_for = |cell: u32| {
                let key = cell.to_string();
                let turn = schedule.start_turn(&key, Need::AnotherTurn);
                let (seconds, gap) = (turn.seconds, f64::from(cell) / 100.0);
                schedule.end_turn(
                    &key,
                    turn,
                    Some(Open {
                        gap,
                        longest_turn: 100.0,
                    }),
                );
                seconds
            };
            (0..50).map(seconds_for).collect()
        };
        // What was saved is gathered first.
        assert_eq!(pass(), [0.0; 50]);
        assert!(schedule.next_pass());
        // Half of the time on two threads makes ten turns, each three times as long as the last.
        assert_eq!(pass(), [&[0.0; 40][..], &[300.0; 10]].concat());
    }
}
