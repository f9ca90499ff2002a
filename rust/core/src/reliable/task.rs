//! What growth and descent share: the tests of one set, the regions, and the last step.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::peeling::{Peeler, Peeling};
use super::set_index::SetIndex;
use super::verifier::{Induced, Verifier};
use super::weak_cuts::Backbone;
use crate::graph::Inducer;
use crate::reliability::Subsets;
use crate::run::{Control, Kind, Rows, Sizes, Stop, Visit};
use crate::worlds::{Reach, Worlds};

/// Where peeling only prunes, it is given up after about this many steps: a search that has a size bound, or that will
/// reach its cap among small sets, must not wait for the unbounded maximal sets.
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
    regions: Vec<OnceLock<Option<Arc<Regions>>>>,
}

/// The maximal frequent cohesive sets of one component.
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
        Self { backbone, worlds, min_support, verifier, kind, sizes, peeling, regions }
    }

    /// The components that are large enough, smallest first.
    pub fn components(&self) -> impl Iterator<Item = (usize, &[u32])> + Clone {
        self.backbone.components.iter().enumerate().filter(|(_, members)| members.len() >= self.sizes.min)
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
        let peeler = Peeler {
            topology: &self.backbone.topology,
            worlds: &self.worlds,
            min_support: self.min_support,
            min_size: self.sizes.min,
            budget: if only_prunes { PRUNING_BUDGET } else { u64::MAX },
            spent: 0.into(),
            control: visit.control,
        };
        let peeled = peeler.peel(&self.backbone.components[component], method);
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
            let frequent = Some(support()).filter(|&support| support >= self.min_support);
            return frequent.map(|support| visit.rows.push(members.iter().copied(), [], &[support as f64])).is_some();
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

    /// Sorts by falling size and score, and drops the sets that others absorb. Only a confirmed set absorbs: an
    /// unconfirmed one may be false, and must not hide a true one.
    pub fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        let mut order = rows.by_size_and_score();
        order.dedup_by_key(|row| &rows.members[*row]);
        if self.kind == Kind::All {
            return (rows.select(order), None);
        }
        let mut rivals = order.clone();
        let class = |row: &usize| if self.kind == Kind::Closed { rows.scores_of(*row)[0] as u64 } else { 0 };
        rivals.sort_by_key(class);
        let (began, mut is_absorbed) = (Instant::now(), vec![false; rows.len()]);
        let in_time =
            |_: &&usize| control.reason().is_none_or(|stop| stop != Stop::Interrupted && began.elapsed() < GRACE);
        for rivals in rivals.chunk_by(|a, b| class(a) == class(b)) {
            let confirmed = rivals.iter().take_while(in_time).filter(|&&row| is_confirmed(rows.scores_of(row)));
            let (index, sizes): (SetIndex, Vec<usize>) =
                confirmed.map(|&row| (&rows.members[row], rows.members[row].len())).unzip();
            let has_superset = |row: &&usize| {
                let larger = sizes.partition_point(|&size| size > rows.members[**row].len());
                in_time(row) && index.has_superset(&rows.members[**row], larger as u32)
            };
            rivals
                .par_iter()
                .filter(has_superset)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|&row| is_absorbed[row] = true);
        }
        (rows.select(order.into_iter().filter(|&row| !is_absorbed[row])), control.reason())
    }

    /// Absorbed sets come after the sets that absorb them, except between regions that overlap.
    pub fn rows_to_collect(&self, wanted: usize, overlapping: bool) -> usize {
        match self.kind {
            Kind::All => wanted,
            _ if overlapping => usize::MAX,
            _ => wanted.saturating_mul(2).saturating_add(1),
        }
    }
}

fn is_confirmed(scores: &[f64]) -> bool {
    scores.get(4).is_none_or(|&confirmed| confirmed == 1.0)
}
