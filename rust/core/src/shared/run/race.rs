//! Two searches for the same rows, of which the quicker is not known beforehand.
//!
//! The *favourite* runs alone for as long as it keeps the [`Pace`] that the *rival* could at best reach; the rival is
//! not even prepared. After that a referee lets them take turns, by pausing one of them at its next poll, so no more
//! threads are busy than were asked for. The one that has needed less time per pattern gets most turns. The first to
//! end gives the rows. Timing thus decides who does the work, and never what the rows are.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::control::{CHECK_INTERVAL, STACK_BYTES};
use super::{Control, Facts, Ledger, Limits, Piece, Report, Rows, Search, Stop, Walker};

/// The one that is ahead gets this many times the time of the other. So a race that it wins costs a third more.
const LEAD: f64 = 3.0;

/// The rival drops out when the process has taken this share of the memory that was left, so the favourite can go on.
const RIVAL_MEMORY: f64 = 0.5;

/// The least time that the rival would need on one thread.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub setting_up: Duration,
    pub per_pattern: Duration,
}

/// Prepares the rival, if the input suits it.
type Entry = dyn Fn(&Control) -> Option<Box<dyn Search>> + Send + Sync;

/// The rival's rows must need no [`finish`](Search::finish) but the favourite's. Pieces are the favourite's alone.
pub(crate) struct Race {
    favourite: Arc<dyn Search>,
    rival: Box<Entry>,
    pace: Pace,
    /// The fact that says whether the rows are the rival's.
    fact: &'static str,
    rival_won: AtomicBool,
}

/// What the two searches and the referee share during one walk.
struct Track<'a> {
    run: &'a Control,
    favourite: Control,
    rival: Control,
    threads: usize,
}

impl Race {
    pub fn new(favourite: Box<dyn Search>, rival: Box<Entry>, pace: Pace, fact: &'static str) -> Self {
        Self { favourite: favourite.into(), rival, pace, fact, rival_won: false.into() }
    }

    /// Hands out turns until the favourite has returned, which closes the channel.
    fn referee(&self, track: &Track, favourite_runs: mpsc::Receiver<()>, rivals_ledger: &mut Ledger) {
        std::thread::scope(|scope| {
            let (mut ledger, mut seconds, mut rivals_turn) = (Some(rivals_ledger), [0.0; 2], false);
            let mut turn_began = Instant::now();
            while favourite_runs.recv_timeout(CHECK_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                seconds[usize::from(rivals_turn)] +=
                    std::mem::replace(&mut turn_began, Instant::now()).elapsed().as_secs_f64();
                track.pass_on();
                if ledger.is_none() {
                    track.rival.enforce_limits();
                }
                rivals_turn = track.rival.reason().is_none() && self.is_rivals_turn(track, seconds);
                track.favourite.set_paused(rivals_turn);
                track.rival.set_paused(!rivals_turn);
                if let Some(ledger) = ledger.take_if(|_| rivals_turn)
                    && std::thread::Builder::new().spawn_scoped(scope, || self.run_rival(track, ledger)).is_err()
                {
                    track.rival.stop(Stop::Interrupted);
                }
            }
            track.rival.stop(Stop::Interrupted);
        });
    }

    fn is_rivals_turn(&self, track: &Track, [favourite, rival]: [f64; 2]) -> bool {
        let seen = [&track.favourite, &track.rival].map(|control| control.patterns_seen() as f64 + 1.0);
        let at_pace = self.pace.setting_up.as_secs_f64() + seen[0] * self.pace.per_pattern.as_secs_f64();
        let rival_leads = rival / seen[1] < favourite / seen[0];
        favourite * track.threads as f64 > at_pace && rival < favourite * if rival_leads { LEAD } else { 1.0 / LEAD }
    }

    fn run_rival(&self, track: &Track, ledger: &mut Ledger) {
        let walk = || (self.rival)(&track.rival).map(|search| search.walk(ledger, &track.rival));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(track.threads).stack_size(STACK_BYTES).build();
        if pool.ok().and_then(|pool| pool.install(walk)).is_some() && track.rival.reason().is_none() {
            self.rival_won.store(true, Relaxed);
            track.favourite.stop(Stop::Interrupted);
        }
        track.rival.stop(Stop::Interrupted);
    }
}

impl Track<'_> {
    /// Passes a stop down to the two searches, and their progress up.
    fn pass_on(&self) {
        if let Some(reason) = self.run.reason() {
            self.favourite.stop(reason);
            self.rival.stop(reason);
        }
        self.run.set_found(self.favourite.found().max(self.rival.found()) as usize);
        self.run.set_held_bytes(self.favourite.held_bytes().max(self.rival.held_bytes()) as usize);
    }
}

impl Search for Race {
    fn walk(&self, ledger: &mut Ledger, run: &Control) {
        let threads = rayon::current_num_threads();
        let track = Track { run, favourite: run.part(1.0), rival: run.part(RIVAL_MEMORY), threads };
        let mut rivals_ledger = ledger.emptied();
        self.rival_won.store(false, Relaxed);
        track.pass_on();
        std::thread::scope(|scope| {
            let (_running, favourite_runs) = mpsc::channel();
            let referee = || self.referee(&track, favourite_runs, &mut rivals_ledger);
            let has_referee = std::thread::Builder::new().spawn_scoped(scope, referee).is_ok();
            self.favourite.walk(ledger, if has_referee { &track.favourite } else { run });
        });
        if let Some(reason) = track.favourite.reason().filter(|_| !self.rival_won.load(Relaxed)) {
            run.stop(reason);
            self.rival_won.store(rivals_ledger.rows() > ledger.rows(), Relaxed);
        }
        if self.rival_won.load(Relaxed) {
            *ledger = rivals_ledger;
        }
        ledger.publish(run);
    }

    fn walk_piece(&self, piece: &Piece, budget: Duration, parts: usize, limits: Limits, control: &Control) -> Report {
        self.favourite.walk_piece(piece, budget, parts, limits, control)
    }

    fn walker(self: Arc<Self>) -> Box<dyn Walker> {
        Arc::clone(&self.favourite).walker()
    }

    fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        self.favourite.finish(rows, control)
    }

    fn rows_to_collect(&self, wanted: usize) -> usize {
        self.favourite.rows_to_collect(wanted)
    }

    fn facts(&self) -> Facts {
        vec![(self.fact, self.rival_won.load(Relaxed).into())]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::{Tree, Visit, mine};

    /// Gives one row, after spinning until it is stopped or until `go` is set.
    struct Runner {
        row: u32,
        go: Arc<AtomicBool>,
    }

    impl Tree for Runner {
        type Node = ();
        type Scratch = ();

        fn scratch(&self) {}

        fn roots(&self) -> Vec<()> {
            vec![()]
        }

        fn expand(&self, (): (), (): &mut (), visit: &mut Visit<()>) {
            while !visit.control.stopped() {
                if self.go.load(Relaxed) {
                    return visit.rows.push([self.row], [], &[]);
                }
                std::thread::yield_now();
            }
        }
    }

    /// The favourite cannot end before the rival has been asked for, and then only if `favourite_ends`.
    fn rows_and_winner(favourite_ends: bool, rival_ends: Option<bool>) -> (Vec<u32>, usize) {
        let go = Arc::new(AtomicBool::new(false));
        let favourite = Box::new(Runner { row: 0, go: Arc::clone(&go) });
        let rival = move |_: &Control| {
            go.store(favourite_ends, Relaxed);
            rival_ends.map(|ends| Box::new(Runner { row: 1, go: Arc::new(ends.into()) }) as Box<dyn Search>)
        };
        let pace = Pace { setting_up: Duration::ZERO, per_pattern: Duration::ZERO };
        let race = Race::new(favourite, Box::new(rival), pace, "rival");
        let outcome = mine(&race, Limits::default(), &Control::default());
        assert_eq!(outcome.stop, None);
        (outcome.rows.members.values().to_vec(), race.facts()[0].1)
    }

    #[test]
    fn whoever_can_end_gives_the_rows() {
        assert_eq!(rows_and_winner(false, Some(true)), (vec![1], 1));
        assert_eq!(rows_and_winner(true, Some(false)), (vec![0], 0));
        assert_eq!(rows_and_winner(true, None), (vec![0], 0));
    }
}
