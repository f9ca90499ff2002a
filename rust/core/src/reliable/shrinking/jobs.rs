//! The steps from a set to its subsets.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Shrinking;
use super::separators::separated;
use crate::bits;
use crate::graph::Link;
use crate::reliable::peeling::Peeler;
use crate::reliable::set_index::SetIndex;
use crate::reliable::task::Tools;
use crate::run::{Control, Kind, Work};
use crate::worlds::{Block, and, or, xor};

/// A step of peeling is made for a few sizes at a time if it needs more elementary steps than this, beyond so many
/// scans of its layers.
const PEELING_BUDGET: usize = 1 << 24;
const PEELING_SCANS: usize = 64;

/// Jumps read the layers one by one. For a set this small in this many layers, removing single vertices is cheaper.
const SMALL_SET: usize = 14;
const MANY_LAYERS: usize = 32;

/// Some subsets of an ascending set.
#[derive(Clone)]
pub struct Job {
    pub set: Arc<[u32]>,
    pub step: Step,
    /// One more than the steps of peeling that led here.
    pub depth: u32,
}

#[derive(Clone)]
pub enum Step {
    /// The set itself, and all its subsets.
    Test,
    /// The subsets of higher support. It comes with the layers that connect the set.
    Peel(Vec<Block>),
    /// The subsets of lower support, likewise.
    Separate(Vec<Block>),
    /// The subsets that leave out one of these vertices. Each comes with a bound on the support of the set without it,
    /// and the one that leaves the best-ranked set is last.
    Remove(Vec<(u32, u32)>),
}

impl Job {
    pub fn test(set: Arc<[u32]>, depth: u32) -> Self {
        Self { set, step: Step::Test, depth }
    }

    fn then(&self, step: Step) -> Self {
        Self { set: Arc::clone(&self.set), step, depth: self.depth }
    }
}

#[derive(Default)]
pub struct Outcome {
    /// With its support.
    pub row: Option<(Arc<[u32]>, usize)>,
    /// Each with the largest size that it can give.
    pub jobs: Vec<(usize, Job)>,
    pub work: Work,
}

/// The rows of one component so far, if they can absorb others.
#[derive(Clone, Default)]
pub struct Known {
    index: SetIndex,
    supports: Vec<usize>,
}

impl Known {
    pub fn add(&mut self, set: &[u32], support: usize, kind: Kind) {
        if kind != Kind::All {
            self.index.add(set);
            self.supports.push(support);
        }
    }
}

/// A set as the layers see it.
struct View<'a> {
    links: &'a [Link],
    connected: Vec<Block>,
    support: usize,
    /// The supports of the rows that hold the set.
    absorbed: SmallVec<[usize; 8]>,
}

impl Shrinking {
    /// No smaller set is wanted.
    pub(super) fn least_size(&self) -> usize {
        self.task.sizes.min.max(self.ranking.least().0)
    }

    /// Does a job that waited under `size`.
    pub(super) fn run(&self, job: &Job, size: usize, known: &Known, tools: &mut Tools, control: &Control) -> Outcome {
        let (task, set, mut outcome) = (&self.task, &job.set, Outcome::default());
        if task.kind == Kind::Maximal && known.index.has_superset(set, u32::MAX) {
            return outcome;
        }
        let links = tools.inducer.links(&task.backbone.topology, set);
        let connected = match &job.step {
            Step::Peel(connected) | Step::Separate(connected) => connected.clone(),
            _ => {
                let mut connected = task.worlds.all();
                tools.reach.keep_connected(&task.worlds, set.len(), links, &mut connected);
                connected
            }
        };
        let support = bits::count(connected.as_flattened()) as usize;
        let mut view = View { links, connected, support, absorbed: SmallVec::new() };
        if task.kind == Kind::Closed {
            view.absorbed.extend(known.index.supersets(set, u32::MAX).map(|row| known.supports[row as usize]));
        }
        match job.step {
            Step::Test => self.test(job, &view, &mut outcome),
            Step::Peel(_) => outcome.jobs = self.peel(job, size, &view, known, control),
            Step::Separate(_) => {
                let sets = separated(set, links, &task.worlds, &view.connected, control);
                outcome.jobs.extend(sets.into_iter().map(|set| (set.len(), Job::test(set.into(), job.depth))));
            }
            Step::Remove(_) => unreachable!("the queue turns removals into tests"),
        }
        outcome
    }

    /// The least open support from `first` on.
    fn open_from(&self, first: usize, view: &View) -> Option<usize> {
        (first.max(self.task.min_support)..=self.task.worlds.count()).find(|support| !view.absorbed.contains(support))
    }

    fn test(&self, job: &Job, view: &View, outcome: &mut Outcome) {
        let (task, size) = (&self.task, job.set.len());
        outcome.work = Work { candidates: 1, peeling_layers: job.depth.into(), ..Work::default() };
        let is_open = self.open_from(view.support, view) == Some(view.support);
        if is_open && size <= task.sizes.max {
            outcome.row = Some((Arc::clone(&job.set), view.support));
        }
        if size <= self.least_size() || outcome.row.is_some() && task.kind == Kind::Maximal {
            return;
        }
        let Some(lowest) = self.open_from(0, view) else { return };
        let wants_same = is_open && (task.kind == Kind::All || size > task.sizes.max);
        let is_small = size <= SMALL_SET && task.worlds.count() >= MANY_LAYERS && task.kind != Kind::Maximal;
        if is_small && lowest > view.support && self.least_size() > 1 {
            let core = self.often_attached(&job.set, lowest, view);
            if core.len() < size {
                return outcome.jobs.push((core.len(), Job::test(core, job.depth + 1)));
            }
        }
        let mut push = |step| outcome.jobs.push((size - 1, job.then(step)));
        if wants_same || is_small && view.support < task.worlds.count() {
            return push(Step::Remove(self.removals(&job.set, view)));
        }
        if lowest < view.support {
            push(Step::Separate(view.connected.clone()));
        }
        if self.open_from(view.support + 1, view).is_some() {
            push(Step::Peel(view.connected.clone()));
        }
    }

    /// For each vertex of a set, the layers of one block in which it has no neighbour there.
    fn alone(&self, size: usize, links: &[Link], block: usize, all: Block) -> Vec<Block> {
        let mut alone = vec![all; size];
        for link in links {
            let absent = xor(all, self.task.worlds.of_edge(link.edge)[block]);
            [link.a, link.b].into_iter().for_each(|end| alone[end as usize] = and(alone[end as usize], absent));
        }
        alone
    }

    /// The vertices that have a neighbour in the set in `support` or more layers.
    fn often_attached(&self, set: &[u32], support: usize, view: &View) -> Arc<[u32]> {
        let mut attached = vec![self.task.worlds.count(); set.len()];
        for (block, all) in self.task.worlds.all().into_iter().enumerate() {
            let alone = self.alone(set.len(), view.links, block, all);
            attached.iter_mut().zip(alone).for_each(|(count, alone)| *count -= bits::count(&alone) as usize);
        }
        set.iter().zip(attached).filter(|&(_, count)| count >= support).map(|(&vertex, _)| vertex).collect()
    }

    /// Removing a vertex connects the set only in the layers where that vertex, and no other, has no neighbour.
    fn removals(&self, set: &[u32], view: &View) -> Vec<(u32, u32)> {
        let worlds = &self.task.worlds;
        let mut bounds: Vec<(u32, u32)> = set.iter().map(|&vertex| (view.support as u32, vertex)).collect();
        for (block, all) in worlds.all().into_iter().enumerate() {
            let alone = self.alone(set.len(), view.links, block, all);
            let tally = |(any, several), &own| (or(any, own), or(several, and(any, own)));
            let (any, several) = alone.iter().fold((Block::default(), Block::default()), tally);
            let mendable = if set.len() == 2 { any } else { xor(any, several) };
            bounds.iter_mut().zip(alone).for_each(|((bound, _), own)| *bound += bits::count(&and(own, mendable)));
        }
        bounds.sort_unstable();
        bounds
    }

    /// Tests for the maximal linked sets of up to `size` vertices. If those are dear to list, it lists only the
    /// largest, and waits again for the rest.
    fn peel(&self, job: &Job, size: usize, view: &View, known: &Known, control: &Control) -> Vec<(usize, Job)> {
        let (task, set) = (&self.task, &job.set);
        let Some(min_support) = self.open_from(view.support + 1, view) else { return Vec::new() };
        let broken: Vec<Block> = task.worlds.all().into_iter().zip(&view.connected).map(|(a, &b)| xor(a, b)).collect();
        let is_covered = |part: &[u32]| task.kind == Kind::Maximal && known.index.has_superset(part, u32::MAX);
        let linked_sets = |min_size, budget| {
            let peeler = Peeler { min_support, min_size, budget, ..task.peeler(false, control) };
            Some((min_size, peeler.linked_sets(set, view.links, &broken, is_covered)?))
        };
        let least = self.least_size();
        let scan = (view.links.len() + set.len()) * (task.worlds.count() - view.support);
        let budget = PEELING_BUDGET + PEELING_SCANS * scan;
        let at_once = (size + 1 == set.len()).then(|| linked_sets(least, budget as u64)).flatten();
        let next_sizes = || linked_sets(size.saturating_sub((set.len() - size) / 4).max(least), u64::MAX);
        let Some((listed_from, sets)) = at_once.or_else(next_sizes) else { return Vec::new() };
        let sets = sets.into_iter().filter(|set| set.len() <= size);
        let tests = sets.map(|set| (set.len(), Job::test(set.into(), job.depth + 1)));
        tests.chain([(listed_from - 1, job.then(job.step.clone()))]).collect()
    }
}
