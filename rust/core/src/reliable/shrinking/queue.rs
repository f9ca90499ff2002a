//! The waiting jobs of one component, by the largest size that they can give.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::jobs::{Job, Step};
use crate::meter;
use crate::reliable::ranking::Ranking;
use crate::reliable::set_index::SetIndex;
use crate::run::Control;

/// Sets of at least this size are dear enough to test that it pays to look for a waiting superset first.
const INDEXED_SIZE: usize = 32;

/// Freeing more sets than this would delay the return of a stopped run.
const MANY_SETS: usize = 1 << 18;

#[derive(Clone, Default)]
pub struct Queue {
    levels: BTreeMap<usize, Level>,
    /// The large sets that have been queued for a test, and their sizes.
    large: SetIndex,
    large_sizes: Vec<usize>,
}

impl Drop for Queue {
    fn drop(&mut self) {
        if self.levels.values().map(|level| level.tested.len()).sum::<usize>() > MANY_SETS {
            let levels = std::mem::take(&mut self.levels);
            // If no thread can be had, the closure and its sets are dropped here.
            _ = std::thread::Builder::new().spawn(move || drop(levels));
        }
    }
}

#[derive(Clone, Default)]
struct Level {
    jobs: Vec<Job>,
    /// A set is reached from many larger ones, and is tested once.
    tested: FxHashSet<Arc<[u32]>>,
}

impl Queue {
    /// No job can give a larger set. It is 0 when the search is over.
    pub fn largest(&self) -> usize {
        self.levels.last_key_value().map_or(0, |(&size, _)| size)
    }

    /// Adds a job that was made by one of size `now`. A test covers all subsets, so one inside a waiting set is
    /// dropped: the paper's layers keep only maximal sets for the same reason.
    pub fn push(&mut self, size: usize, job: Job, now: usize) {
        if matches!(job.step, Step::Test) && size >= INDEXED_SIZE {
            if self.large.supersets(&job.set, u32::MAX).any(|set| self.large_sizes[set as usize] < now) {
                return;
            }
            self.large.add(&job.set);
            self.large_sizes.push(size);
        }
        let level = self.levels.entry(size).or_default();
        if !matches!(job.step, Step::Test) || level.tested.insert(Arc::clone(&job.set)) {
            level.jobs.push(job);
        }
    }

    /// Takes up to `most` jobs of the largest size, and returns that size too. Removals come out as tests.
    pub fn take(&mut self, most: usize, ranking: &Ranking, control: &Control) -> (usize, Vec<Job>) {
        let (mut taken, size) = (Vec::new(), self.largest());
        let Some(level) = self.levels.get_mut(&size) else { return (0, taken) };
        while taken.len() < most
            && !control.stopped()
            && let Some(mut job) = level.jobs.pop()
        {
            let Step::Remove(removals) = &mut job.step else {
                taken.push(job);
                continue;
            };
            let Some((most_support, vertex)) = removals.pop() else { continue };
            meter::count(size);
            let smaller: Arc<[u32]> = job.set.iter().copied().filter(|&member| member != vertex).collect();
            // The removals that remain rank lower still.
            if ranking.admits(size, most_support as usize, &smaller) {
                taken.extend(level.tested.insert(Arc::clone(&smaller)).then(|| Job::test(smaller, job.depth)));
                level.jobs.push(job);
            }
        }
        // A job that was taken may add tests of this size, so the level is kept until a visit finds it empty.
        if level.jobs.is_empty() && taken.iter().all(|job| matches!(job.step, Step::Test)) {
            self.levels.remove(&size);
        }
        (size, taken)
    }
}
