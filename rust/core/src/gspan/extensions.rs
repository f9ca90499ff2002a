//! The test for closed and maximal patterns: do enough graphs hold one and the same extension?
//!
//! An extension is one step or, where rings must stay whole, the steps of one ring. If `need` of n graphs hold it, then
//! one of the first n − `need` + 1 does. So only those are searched for extensions, and each that is found is counted
//! in the others until the answer is clear. The matcher is far quicker to find an extension than to rule one out, so the
//! steps that it cannot decide at once are put off.

use std::cell::LazyCell;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Found;
use super::bundles::Bundles;
use super::listing::{Batch, Listing};
use super::questions::Question;
use super::rings::{self, Ring};
use super::row::{self, Row};
use super::star::{self, Members, Seen};
use crate::bits::{self, apart};
use crate::labelled::{Matcher, Plan, Shape, Step};
use crate::run::Control;

/// Of so many steps that are put off, the first is decided after all, since glancing at the others takes time too.
const PUT_OFF: usize = 8;

/// The buffers of [`Found::has_extension`].
#[derive(Default)]
pub struct ExtensionTest {
    steps: FxHashSet<Step>,
    rings: FxHashSet<Ring>,
    shape: Shape,
    matcher: Matcher,
}

impl<V> Found<'_, V> {
    /// Whether `need` graphs hold one and the same extension, at any vertex and within the size bounds. It is also true
    /// once the run has been stopped. The measure must need every occurrence.
    pub fn has_extension(&self, need: usize, scratch: &mut ExtensionTest, control: &Control) -> bool {
        let triples = &self.encoded.triples;
        self.best_extension >= need
            || self.has_extension_where(need, |step| !triples.is_ring(step.triple), scratch, control)
            || triples.marks_rings() && self.has_new_ring(need, scratch, control)
    }

    /// The same, among the single steps that are `allowed`. A step to a new vertex is forward, and any other backward.
    pub fn has_extension_where(
        &self,
        need: usize,
        mut allowed: impl FnMut(Step) -> bool,
        scratch: &mut ExtensionTest,
        control: &Control,
    ) -> bool {
        let ExtensionTest { steps, matcher, .. } = scratch;
        steps.clear();
        self.any_source(need, control, |batches, members| {
            let (mut waiting, mut doubts) = (VecDeque::new(), 0);
            let mut is_plainly_common = |step: Step| {
                let ask = |question: &Question, graph| question.is_plainly_in(graph, matcher, control);
                self.has_room_for(&[step])
                    && steps.insert(step)
                    && allowed(step)
                    && self.is_common(&[step], batches, need, ask, control).unwrap_or_else(|| {
                        waiting.push_back(step);
                        doubts += 1;
                        let due = if doubts % PUT_OFF == 0 { waiting.pop_front() } else { None };
                        due.is_some_and(|step| self.is_surely_common(&[step], batches, need, matcher, control))
                    })
            };
            // Even in a partial batch, the steps that the witnesses have are the likeliest.
            let rows = self.rows_in(&batches[0], members);
            !row::each_step(rows, self.pattern, &self.encoded.triples, &mut |step| !is_plainly_common(step))
                || batches[0].partial && self.possible_steps(&batches[0], members).into_iter().any(is_plainly_common)
                || waiting.into_iter().any(|step| self.is_surely_common(&[step], batches, need, matcher, control))
        })
    }

    fn has_new_ring(&self, need: usize, scratch: &mut ExtensionTest, control: &Control) -> bool {
        let (triples, ExtensionTest { rings, shape, matcher, .. }) = (&self.encoded.triples, scratch);
        rings.clear();
        shape.assign(self.pattern.code, triples);
        self.any_source(need, control, |batches, members| {
            let mut is_rare = |ring: &Ring| {
                !(control.stopped()
                    || self.has_room_for(ring)
                        && rings.insert(ring.clone())
                        && self.is_surely_common(ring, batches, need, matcher, control))
            };
            let mut lacks_one = |row: Row| rings::each_new_ring(row, shape, triples, &mut is_rare);
            match batches[0].partial {
                true => !self.each_occurrence(&batches[0], members, shape, control, &mut lacks_one),
                false => !self.rows_in(&batches[0], members).all(lacks_one),
            }
        })
    }

    /// Asks `finds` about the members of each batch that must be searched for extensions. It gets the batches from that
    /// one on.
    fn any_source(&self, need: usize, control: &Control, mut finds: impl FnMut(&[Batch], Members) -> bool) -> bool {
        let batches = &self.listing.batches;
        let mut left = (self.listing.graphs().0 + 1).saturating_sub(need);
        for first in 0..batches.len() {
            let members = bits::ones(batches[first].members.into()).take(left).fold(0, |any, member| any | 1 << member);
            left -= Members::count_ones(members) as usize;
            if members == 0 || control.stopped() || finds(&batches[first..], members) {
                return members != 0 || control.stopped();
            }
        }
        control.stopped()
    }

    fn has_room_for(&self, steps: &[Step]) -> bool {
        self.pattern.code.len() + steps.len() <= self.sizes.edges.max
            && steps.iter().all(|step| (step.to as usize) < self.sizes.max_vertices)
    }

    fn bundles(&self) -> &Bundles {
        self.occurrences.bundles
    }

    /// The rows of a batch, as far as they concern some members.
    fn rows_in(&self, batch: &Batch, members: Members) -> impl Iterator<Item = Row<'_>> {
        let rows = self.listing.rows_of(batch, self.bundles());
        rows.map(move |row| Row { members: row.members & members, ..row }).filter(|row| row.members != 0)
    }

    /// The steps that the labels of some members allow.
    fn possible_steps(&self, batch: &Batch, members: Members) -> Vec<Step> {
        let (triples, fresh) = (&self.encoded.triples, self.listing.width as u32);
        let present = self.bundles().get(batch.bundle).triples().iter().filter(|(_, having)| having & members != 0);
        let labels: Vec<u32> = self.pattern.labels(triples).collect();
        let with_label = |label| labels.iter().zip(0..).filter(move |&(&other, _)| other == label).map(|(_, v)| v);
        let mut steps = Vec::new();
        for &(triple, _) in present {
            for from in with_label(triples.start_label(triple)) {
                let ends = with_label(triples.end_label(triple)).filter(|&to| to < from).chain([fresh]);
                steps.extend(
                    ends.map(|to| Step { from, to, triple }).filter(|&step| !self.pattern.has_edge(step, triples)),
                );
            }
        }
        steps
    }

    /// Has the matcher list the occurrences in some members of a partial batch, for as long as `found` returns true.
    fn each_occurrence(
        &self,
        batch: &Batch,
        members: Members,
        shape: &Shape,
        control: &Control,
        found: &mut impl FnMut(Row) -> bool,
    ) -> bool {
        let plan = Plan::new(shape, self.pattern.first_label, &self.encoded.triples);
        self.bundles().graphs_of(batch.bundle, members).all(|graph| {
            let alone = Bundles::of_single_graphs(self.encoded, std::iter::once(graph));
            Matcher::default().list(&plan, self.encoded.graph(graph), control, |images| {
                let mut seen = Seen::default();
                images.iter().for_each(|&image| star::see(&mut seen, image));
                found(Row { images, seen: &seen, members: 1, stars: alone.get(0).stars })
            })
        })
    }

    fn is_surely_common(
        &self,
        steps: &[Step],
        batches: &[Batch],
        need: usize,
        matcher: &mut Matcher,
        control: &Control,
    ) -> bool {
        let ask = |question: &Question, graph| Some(question.is_in(graph, matcher, control));
        self.is_common(steps, batches, need, ask, control) == Some(true)
    }

    /// Whether `need` graphs among the batches have the extension, or the run is stopped. It is `None` as soon as `ask`
    /// cannot tell for a graph.
    fn is_common(
        &self,
        steps: &[Step],
        batches: &[Batch],
        need: usize,
        mut ask: impl FnMut(&Question, u32) -> Option<bool>,
        control: &Control,
    ) -> Option<bool> {
        let shape = LazyCell::new(|| Shape::of_code(&[self.pattern.code, steps].concat(), &self.encoded.triples));
        let question = LazyCell::new(|| Question::new(self.encoded, self.rival, &shape, self.pattern.first_label));
        let mut possible: usize = batches.iter().map(|batch| batch.members.count_ones() as usize).sum();
        let mut having = 0;
        // Batches far from the first are the least like it, and so the likeliest to settle the matter.
        for batch in batches.iter().rev() {
            let mut lacking = lacking(self.listing, batch, self.bundles(), steps);
            if batch.partial {
                for (member, graph) in bits::ones(lacking.into()).zip(self.bundles().graphs_of(batch.bundle, lacking)) {
                    lacking &= !(Members::from(ask(&question, graph)?) << member);
                }
            }
            having += (batch.members & !lacking).count_ones() as usize;
            possible -= lacking.count_ones() as usize;
            if having >= need || possible < need || control.stopped() {
                break;
            }
        }
        Some(having >= need || control.stopped())
    }
}

/// The members of a batch in which no listed row has the extension.
fn lacking(listing: &Listing, batch: &Batch, bundles: &Bundles, steps: &[Step]) -> Members {
    apart!(|isa| {
        let (mut lacking, mut rows) = (batch.members, listing.rows_of(batch, bundles));
        while lacking != 0
            && let Some(row) = rows.next()
        {
            let row = Row { members: row.members & lacking, ..row };
            lacking &= !match *steps {
                _ if row.members == 0 => 0,
                [step] => row.members_with(isa, step),
                _ => members_with_all(row, steps),
            };
        }
        lacking
    })
}

/// The members in which the steps, one after the other, extend an occurrence.
fn members_with_all(row: Row, steps: &[Step]) -> Members {
    let [step, ref rest @ ..] = *steps else { return row.members };
    row.arcs_for(step).fold(0, |having, arc| {
        let (mut images, mut seen) = (SmallVec::<[u32; 48]>::from_slice(row.images), *row.seen);
        images.extend((step.to as usize == row.images.len()).then_some(arc.to));
        star::see(&mut seen, arc.to);
        let members = row.members & arc.members & !having;
        having | members_with_all(Row { images: &images, seen: &seen, members, ..row }, rest)
    })
}
