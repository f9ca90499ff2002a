//! What growth and descent share: the tests of one set, the regions, and the last step.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::ceiling::Ceiling;
use super::peeling::{Peeler, Peeling};
use super::ranking::Ranking;
use super::set_index::SetIndex;
use super::verifier::{Induced, Verifier};
use super::weak_cuts::Backbone;
use crate::graph::Inducer;
use crate::reliability::Subsets;
use crate::run::{Control, Kind, Rows, Sizes, Stop, Visit};
use crate::statistics::{Estimate, reaches};
use crate::worlds::{Reach, Worlds};

/// A search that has a size bound, or that will reach its cap among small sets, uses the maximal sets only to narrow
/// itself, and must not wait for them. So it gives peeling about this many steps.
const PRUNING_BUDGET: u64 = 1 << 27;

/// A run that is out of time may spend this long on dropping rows that others absorb.
const GRACE: Duration = Duration::from_millis(300);

pub struct Task {
    pub backbone: Backbone,
    pub worlds: Worlds,
    /// A candidate is connected in this many of the worlds.
    pub min_support: usize,
    /// Absent where the worlds are the data, and not a sample.
    pub verifier: Option<Verifier>,
    pub kind: Kind,
    pub sizes: Sizes,
    pub peeling: Option<Peeling>,
    /// The vertices that every wanted set holds, ascending.
    pub containing: Vec<u32>,
    /// Present with a verifier.
    pub ceiling: Option<Ceiling>,
    /// Present if only the largest sets of some layers are wanted.
    pub ranking: Option<Ranking>,
    regions: Vec<OnceLock<Option<Arc<Regions>>>>,
}

/// The maximal frequent cohesive sets of one component, largest first.
pub struct Regions {
    pub sets: Vec<Vec<u32>>,
    pub index: SetIndex,
}

#[derive(Default)]
pub struct Tools {
    pub inducer: Inducer,
    pub reach: Reach,
    subsets: Subsets,
}

impl Task {
    pub fn new(
        backbone: Backbone,
        worlds: Worlds,
        min_support: usize,
        verifier: Option<Verifier>,
        kind: Kind,
        sizes: Sizes,
        peeling: Option<Peeling>,
    ) -> Self {
        let peeling = peeling.filter(|_| min_support > 0);
        let regions = peeling.iter().flat_map(|_| backbone.components.iter().map(|_| OnceLock::new())).collect();
        let (containing, ceiling, ranking) = Default::default();
        Self { backbone, worlds, min_support, verifier, kind, sizes, peeling, containing, ceiling, ranking, regions }
    }

    /// The components that may hold a wanted set, smallest first.
    pub fn components(&self) -> impl Iterator<Item = (usize, &[u32])> + Clone {
        let components = self.backbone.components.iter().enumerate();
        components.filter(|&(component, members)| {
            self.most_vertices(component).min(self.sizes.max) >= self.sizes.min
                && self.missing(members).next().is_none()
        })
    }

    /// No set of the component that reaches the threshold is larger.
    pub fn most_vertices(&self, component: usize) -> usize {
        self.ceiling.as_ref().map_or(self.backbone.components[component].len(), |c| c.most_vertices[component])
    }

    /// The vertices of `containing` that an ascending set does not hold.
    pub fn missing(&self, members: &[u32]) -> impl Iterator<Item = u32> {
        self.containing.iter().copied().filter(|vertex| members.binary_search(vertex).is_err())
    }

    /// False if `top_k` has no place for a set of at most this size whose members sort after `start`.
    #[inline]
    pub fn admits(&self, size: usize, start: &[u32]) -> bool {
        self.ranking.as_ref().is_none_or(|ranking| ranking.admits(size, self.worlds.count(), start))
    }

    /// The strength that each member of a wanted set of at most this size has inside it. It rises with `top_k`'s bar.
    #[inline]
    pub fn need(&self, size: usize) -> f64 {
        let least = self.ranking.as_ref().map(Ranking::least).filter(|&(least, _)| least >= size);
        least.map_or(self.backbone.need, |(_, support)| self.backbone.need.max(support as f64))
    }

    /// A peeler for this task. One that `only_prunes` has a budget.
    pub fn peeler<'a>(&'a self, only_prunes: bool, control: &'a Control) -> Peeler<'a> {
        Peeler {
            topology: &self.backbone.topology,
            worlds: &self.worlds,
            min_support: self.min_support,
            min_size: self.sizes.min,
            budget: if only_prunes { PRUNING_BUDGET } else { u64::MAX },
            spent: 0.into(),
            control,
        }
    }

    /// Peels a component, once. `None` means that the whole component must be searched.
    pub fn regions<Node>(
        &self,
        component: usize,
        only_prunes: bool,
        tools: &mut Tools,
        visit: &mut Visit<Node>,
    ) -> Option<Arc<Regions>> {
        let method = self.peeling?;
        // Not `get_or_init`: peeling runs on the pool, and a thread that waits inside it may be handed this same node.
        if let Some(known) = self.regions[component].get() {
            return known.clone();
        }
        let peeled = self.peeler(only_prunes, visit.control).peel(&self.backbone.components[component], method);
        if visit.control.stopped() {
            let began = Instant::now();
            let wanted = peeled.sets.iter().filter(|set| self.sizes.contains(set.len()));
            for set in wanted.take_while(|_| began.elapsed() < GRACE) {
                self.report(set, None, tools, visit);
            }
            return None;
        }
        let regions =
            peeled.finished.then(|| Arc::new(Regions { index: peeled.sets.iter().collect(), sets: peeled.sets }));
        if self.regions[component].set(regions.clone()).is_ok() {
            visit.rows.work.unpeeled += u64::from(!peeled.finished);
            visit.rows.work.peeling_layers = visit.rows.work.peeling_layers.max(peeled.layers);
        }
        regions
    }

    /// Adds a row for an ascending set unless it is ruled out, and says whether it is confirmed. `support` is the
    /// number of worlds in which it is connected, if that is known.
    pub fn report<Node>(
        &self,
        members: &[u32],
        support: Option<usize>,
        tools: &mut Tools,
        visit: &mut Visit<Node>,
    ) -> bool {
        if support.is_some_and(|support| support < self.min_support) {
            return false;
        }
        visit.rows.work.candidates += 1;
        let links = tools.inducer.links(&self.backbone.topology, members);
        let mut support = || support.unwrap_or_else(|| tools.reach.support(&self.worlds, members.len(), links));
        let Some(verifier) = &self.verifier else {
            let support = support();
            if support >= self.min_support && self.ranks_high_enough(members, support) {
                visit.rows.push(members.iter().copied(), [], &[support as f64]);
            }
            return support >= self.min_support;
        };
        let first_test = || support() >= self.min_support;
        let estimate = verifier.assess(
            Induced { members, links },
            first_test,
            &mut tools.subsets,
            &mut visit.rows.work,
            visit.control,
        );
        estimate.is_some_and(|estimate| {
            let scores = estimate.scores(verifier.rule.threshold);
            visit.rows.push(members.iter().copied(), [], &scores);
            is_confirmed(&scores)
        })
    }

    /// The same for a set whose probability of being connected is known exactly.
    #[inline]
    pub fn report_exact<Node>(&self, members: &[u32], connected: f64, visit: &mut Visit<Node>) {
        let verifier = self.verifier.as_ref().expect("only sampled worlds have probabilities");
        let (value, threshold) = (verifier.all_up(members) * connected, verifier.rule.threshold);
        visit.rows.work.candidates += 1;
        visit.rows.work.exact += 1;
        if reaches(value, threshold) {
            visit.rows.push(members.iter().copied(), [], &Estimate::exactly(value).scores(threshold));
        }
    }

    /// Whether a frequent set may be among the `top_k`. It raises the bar if no other set can absorb it.
    fn ranks_high_enough(&self, members: &[u32], support: usize) -> bool {
        let Some(ranking) = &self.ranking else { return true };
        let is_admitted = ranking.admits(members.len(), support, members);
        if is_admitted && (self.kind == Kind::All || members.len() == self.sizes.max) {
            ranking.bar.offer(ranking.rank(members, support));
        }
        is_admitted
    }

    /// Sorts by falling size and score, and drops the sets that others absorb. Only a confirmed set absorbs: an
    /// unconfirmed one may be false, and must not hide a true one.
    pub fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        let mut order = rows.by_size_and_score();
        // A set comes twice only from regions that overlap, or from a peeling that was stopped.
        if self.peeling.is_some() {
            order.dedup_by_key(|row| &rows.members[*row]);
        }
        let wanted = self.ranking.as_ref().map_or(usize::MAX, |ranking| ranking.bar.wanted());
        if self.kind == Kind::All {
            return (rows.select(order.into_iter().take(wanted)), None);
        }
        let mut rivals = order.clone();
        let class = |row: &usize| if self.kind == Kind::Closed { rows.scores_of(*row)[0] as u64 } else { 0 };
        rivals.sort_by_key(class);
        let (began, mut is_absorbed) = (Instant::now(), vec![false; rows.len()]);
        let in_time =
            |_: &&usize| control.reason().is_none_or(|stop| stop != Stop::Interrupted && began.elapsed() < GRACE);
        for rivals in rivals.chunk_by(|a, b| class(a) == class(b)) {
            let smallest = rows.members[rivals[rivals.len() - 1]].len();
            let absorbers = rivals.iter().take_while(in_time).take_while(|&&row| rows.members[row].len() > smallest);
            let confirmed = absorbers.filter(|&&row| is_confirmed(rows.scores_of(row)));
            let (index, sizes): (SetIndex, Vec<usize>) =
                confirmed.map(|&row| (&rows.members[row], rows.members[row].len())).unzip();
            let has_superset = |row: &&usize| {
                let larger = sizes.partition_point(|&size| size > rows.members[**row].len());
                // A set that there is no time to check is dropped, unless no larger one was found.
                rows.members[**row].len() < rows.members[rivals[0]].len()
                    && (!in_time(row) || index.has_superset(&rows.members[**row], larger as u32))
            };
            rivals
                .par_iter()
                .filter(has_superset)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|&row| is_absorbed[row] = true);
        }
        (rows.select(order.into_iter().filter(|&row| !is_absorbed[row]).take(wanted)), control.reason())
    }

    /// Absorbed sets come after the sets that absorb them, except between regions that overlap.
    pub fn rows_to_collect(&self, wanted: usize, overlapping: bool) -> usize {
        match self.kind {
            _ if self.ranking.is_some() => usize::MAX,
            Kind::All => wanted,
            _ if overlapping => usize::MAX,
            _ => wanted.saturating_mul(2).saturating_add(1),
        }
    }
}

fn is_confirmed(scores: &[f64]) -> bool {
    scores.get(4).is_none_or(|&confirmed| confirmed == 1.0)
}
