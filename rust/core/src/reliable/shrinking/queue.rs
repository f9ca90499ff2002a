//! The waiting jobs of one component, by the largest size that they can give.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::jobs::{Job, Step};
use crate::meter;
use crate::reliable::ranking::Ranking;
use crate::run::Control;

#[derive(Clone, Default)]
pub struct Queue(BTreeMap<usize, Level>);

#[derive(Clone, Default)]
struct Level {
    jobs: Vec<Job>,
    /// A set is reached from many larger ones, and is tested once.
    tested: FxHashSet<Arc<[u32]>>,
}

impl Queue {
    /// No job can give a larger set. It is 0 when the search is over.
    pub fn largest(&self) -> usize {
        self.0.last_key_value().map_or(0, |(&size, _)| size)
    }

    pub fn push(&mut self, size: usize, job: Job) {
        let level = self.0.entry(size).or_default();
        if !matches!(job.step, Step::Test) || level.tested.insert(Arc::clone(&job.set)) {
            level.jobs.push(job);
        }
    }

    /// Takes up to `most` jobs of the largest size, and returns that size too. Removals come out as tests.
    pub fn take(&mut self, most: usize, ranking: &Ranking, control: &Control) -> (usize, Vec<Job>) {
        let (mut taken, size) = (Vec::new(), self.largest());
        let Some(level) = self.0.get_mut(&size) else { return (0, taken) };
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
            self.0.remove(&size);
        }
        (size, taken)
    }
}
