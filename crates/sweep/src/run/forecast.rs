//! Warning early of a run that has no budget and is going to take long.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::ProgressBar;

/// A study's pace is judged after so many seconds, and is worth a warning if it will take so many.
const PATIENCE_SECONDS: f64 = 10.0;
const LONG_SECONDS: f64 = 180.0;

/// How far a study has got.
struct Pace {
    seconds: f64,
    done: u64,
    left: u64,
    threads: usize,
}

/// Does `work`, while another thread watches its progress. Each solve has at most `solve_seconds`.
pub fn watching<T>(progress: &ProgressBar, solve_seconds: f64, work: impl FnOnce() -> T) -> T {
    let (threads, (finished, has_finished)) = (rayon::current_num_threads(), channel::<()>());
    let watch = move || {
        while has_finished.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout) {
            let (study, done) = (progress.message(), progress.position());
            let left = progress.length().unwrap_or(0).saturating_sub(done);
            let pace = Pace {
                seconds: progress.elapsed().as_secs_f64(),
                done,
                left,
                threads,
            };
            // The simulation makes no solves, so neither key would shorten it.
            if let Some(warning) = pace
                .warning(&study, solve_seconds)
                .filter(|_| study != "simulation")
            {
                return progress.suspend(|| eprintln!("warning: {warning}"));
            }
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(watch);
        let _until_the_end = finished;
        work()
    })
}

impl Pace {
    fn warning(&self, study: &str, solve_seconds: f64) -> Option<String> {
        // The steps that are running count as done, so this errs on the short side.
        let at_this_pace =
            self.seconds * (1.0 + self.left as f64 / (self.done + self.threads as u64) as f64);
        if self.seconds < PATIENCE_SECONDS || at_this_pace < LONG_SECONDS {
            return None;
        }
        let at_the_limit = self.seconds + self.left as f64 * solve_seconds / self.threads as f64;
        let mut warning = format!(
            "at this pace the {study} study will take {} or more",
            in_words(at_this_pace)
        );
        if at_the_limit > 1.5 * at_this_pace {
            warning += &format!(
                ", and {} if every solve runs to `solver.seconds`",
                in_words(at_the_limit)
            );
        }
        Some(
            warning
                + ". To end sooner, set `solver.total_seconds` to the time that you have, or accept plans within a wider `solver.gap` (a front has its own `gap`). Finished solves are saved, so you can stop now and run again",
        )
    }
}

fn in_words(seconds: f64) -> String {
    match seconds / 60.0 {
        minutes if minutes < 120.0 => format!("{minutes:.0} minutes"),
        minutes => format!("{:.0} hours", minutes / 60.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warning(seconds: f64, done: u64, left: u64) -> Option<String> {
        Pace {
            seconds,
            done,
            left,
            threads: 2,
        }
        .warning("grid", 60.0)
    }

    #[test]
    fn a_slow_grid_is_told_before_its_first_solve_ends() {
        let warning = warning(10.0, 0, 160).unwrap();
        for part in [
            "14 minutes or more",
            "80 minutes if",
            "`solver.total_seconds`",
            "`solver.gap`",
        ] {
            assert!(warning.contains(part), "{warning}");
        }
    }

    #[test]
    fn a_short_or_young_study_gets_no_warning() {
        assert_eq!(warning(59.0, 0, 1), None);
        assert_eq!(warning(20.0, 80, 80), None);
        assert_eq!(warning(2.0, 0, 10_000), None);
    }
}
