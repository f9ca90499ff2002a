//! Cohesive sets from the largest down, so that each row is final when it is found.
//!
//! # The idea
//!
//! Each component has a queue of [`Job`]s, each of which stands for some subsets of one set. The job whose subsets can
//! be largest comes first. So when a set is tested, every larger row is known, and those tell which supports are still
//! *open* inside it: any for all sets, those of no known superset for closed sets, and for maximal sets none once there
//! is a superset. A set whose own support is open is a row. The other open supports are looked for by jumping:
//!
//! - A subset of **higher** support is linked in that many layers, so it lies in one of the sets that a step of
//!   [peeling](super::peeling) gives.
//! - A subset of **lower** support falls apart in a layer that connects the set, so it avoids one of the
//!   [`separators`]. This is needed because support is not monotone: a closed set can lie in one of higher support.
//! - Subsets of the **same** support are wanted only for all sets, or above `max_size`. One vertex goes at a time.
//!
//! # Invariants
//!
//! 1. Every wanted set that is not yet a row is among the subsets of a waiting job.
//! 2. A job waits under the largest size that it can still give, and makes no job of a larger size.
//! 3. Sets of one size do not absorb each other, so their jobs can run in any order, and at once.
//!
//! A node of the tree is the whole state of one component, and its only child is that state some jobs later.

mod jobs;
mod queue;
mod separators;

use rayon::prelude::*;

use self::jobs::{Job, Known, Outcome};
use self::queue::Queue;
use super::ranking::Ranking;
use super::task::{Task, Tools};
use crate::run::{Bar, Rank, Ranked, Rows, Tree, Visit};

/// Components up to this size are searched before all others, so that one that is out of reach cannot hide them.
const SMALL_COMPONENT: usize = 24;

/// A visit takes this many jobs, plus this share of those done before it. That keeps the tree shallow.
const FIRST_JOBS: usize = 8;
const JOBS_SHARE: usize = 16;
const MOST_JOBS: usize = 1 << 14;

pub struct Shrinking {
    pub task: Task,
    pub ranking: Ranking,
}

/// The search of one component, part of the way through.
#[derive(Clone, Default)]
pub struct State {
    queue: Queue,
    known: Known,
    jobs_done: usize,
}

/// One set of tools for each thread that a visit can keep busy.
pub struct Scratch(Vec<Tools>);

impl Shrinking {
    fn run_all(
        &self,
        jobs: &[Job],
        size: usize,
        known: &Known,
        tools: &mut [Tools],
        visit: &Visit<State>,
    ) -> Vec<Outcome> {
        let control = visit.control;
        let run = |(jobs, tools): (&[Job], &mut Tools)| {
            let wanted = jobs.iter().take_while(|_| !control.stopped());
            wanted.map(|job| self.run(job, size, known, tools, control)).collect::<Vec<_>>()
        };
        if jobs.len() == 1 || tools.len() == 1 {
            return run((jobs, &mut tools[0]));
        }
        jobs.par_chunks(jobs.len().div_ceil(tools.len()).max(1)).zip(tools).flat_map_iter(run).collect()
    }
}

impl Tree for Shrinking {
    type Node = State;
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        Scratch((0..rayon::current_num_threads()).map(|_| Tools::default()).collect())
    }

    fn roots(&self) -> Vec<State> {
        let start = |(_, members): (usize, &[u32])| {
            let mut state = State::default();
            state.queue.push(members.len(), Job::test(members.into(), 1), members.len());
            state
        };
        self.task.components().map(start).collect()
    }

    fn expand(&self, mut state: State, Scratch(tools): &mut Scratch, visit: &mut Visit<State>) {
        let most = (FIRST_JOBS + state.jobs_done / JOBS_SHARE).min(MOST_JOBS);
        let (size, jobs) = state.queue.take(most, &self.ranking, visit.control);
        state.jobs_done += jobs.len();
        for outcome in self.run_all(&jobs, size, &state.known, tools, visit) {
            visit.rows.work += outcome.work;
            if let Some((set, support)) = outcome.row {
                visit.rows.push(set.iter().copied(), [], &[support as f64]);
                state.known.add(&set, support, self.task.kind);
            }
            let least = self.least_size();
            let large_enough = outcome.jobs.into_iter().filter(|(size, _)| *size >= least);
            large_enough.for_each(|(next, job)| state.queue.push(next, job, size));
        }
        if state.queue.largest() > 0 {
            visit.children.push(state);
        }
    }
}

impl Ranked for Shrinking {
    fn bar(&self) -> &Bar {
        &self.ranking.bar
    }

    fn promise(&self, state: &State) -> f64 {
        self.ranking.score(state.queue.largest(), self.task.worlds.count())
    }

    fn rank(&self, rows: &Rows, row: usize) -> Rank {
        self.ranking.rank(&rows.members[row], rows.scores_of(row)[0] as usize)
    }

    fn outlook(&self, state: &State) -> f64 {
        let size = state.queue.largest();
        if size <= SMALL_COMPONENT { f64::from(u32::MAX) + size as f64 } else { size as f64 }
    }
}
