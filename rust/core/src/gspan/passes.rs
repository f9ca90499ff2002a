//! The passes that turn one batch of a parent's rows into rows of a child. Nearly all the time of a search is spent
//! here.
//!
//! 1. *Select* the rows that have the leg. For a backward leg they are then only copied.
//! 2. *Reach*: find each free neighbour that a forward leg can take.
//! 3. *Write* a row for each of those. It inherits the lanes of its parent.
//! 4. *Look around* its newest vertex, and nowhere else. An arc from there to a free vertex offers a forward step. An
//!    arc to a used vertex is a leg of that vertex, seen from the other end: it offers a backward step, and the leg has
//!    lost this target.
//!
//! Each pass is a short loop over plain slices, so that its values stay in registers.

use super::bundles::Bundle;
use super::extender::Request;
use super::legs::Leg;
use super::listing::{Batch, COPY_WORDS, Lanes, Listing, lengthen};
use super::offers::Sighting;
use super::row::{FIRST_IMAGE, MEMBERS, Row};
use super::star::{self, CHUNK, Members, SharedArc};
use crate::bits::{self, Isa};

/// No triple is as large.
pub const ABOVE_TRIPLES: u32 = i32::MAX as u32;

/// What the passes that handle lanes need. They take lanes in blocks of `WORDS` words, and a row seldom has two.
#[derive(Clone, Copy)]
pub struct Job<'a, const WORDS: usize> {
    pub request: &'a Request<'a>,
    pub parent: &'a Listing,
    layout: Lanes,
    old_blocks: usize,
    /// Per block of the child: the lanes that it inherits but for that of its own leg, and that lane if it inherits it.
    first_masks: Masks<WORDS>,
    more_masks: &'a [Masks<WORDS>],
}

pub type Masks<const WORDS: usize> = [[u64; WORDS]; 2];

/// One way in which the leg extends a row of the parent.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    source: u32,
    target: u32,
    /// The row of the child, once it is written.
    pub row: u32,
    pub members: Members,
    /// The members in which the leg has another target too, and so is a leg of the child.
    twice: Members,
}

impl<'a, const WORDS: usize> Job<'a, WORDS> {
    #[inline(always)]
    pub fn new(request: &'a Request<'a>, parent: &'a Listing, masks: &'a [Masks<WORDS>]) -> Self {
        let (layout, old_blocks) = (parent.lanes, parent.words / WORDS);
        Self { request, parent, layout, old_blocks, first_masks: masks[0], more_masks: &masks[1..] }
    }

    /// The blocks of a row of the child.
    #[inline(always)]
    pub fn blocks(&self) -> usize {
        1 + self.more_masks.len()
    }

    /// The members that have the leg, in one row or batch of the parent.
    #[inline(always)]
    pub fn members_in(&self, lanes: &[u64], index: usize) -> Members {
        self.layout.get(lanes, index * self.old_blocks * WORDS * 64 + self.request.lane)
    }

    /// Gives some members, in a row or batch of the child, the inherited lanes of one of the parent. Only those in
    /// `twice` get the leg's own. Other members keep what they have if `adds` is set.
    #[inline(always)]
    pub fn inherit(
        &self,
        (new, place): (&mut [[u64; WORDS]], usize),
        (old, source): (&[[u64; WORDS]], usize),
        [members, twice]: [Members; 2],
        adds: bool,
    ) {
        let (members, twice) = (self.layout.everywhere(members), self.layout.everywhere(members & twice));
        let (new, old) = (&mut new[place * self.blocks()..], &old[source * self.old_blocks..]);
        inherit_block(&mut new[0], old[0], &self.first_masks, [members, twice], adds);
        for (masks, block) in self.more_masks.iter().zip(1..) {
            inherit_block(&mut new[block], old[block], masks, [members, twice], adds);
        }
    }

    /// The first pass.
    #[inline(always)]
    pub fn select<'s>(&self, batch: &Batch, selected: &'s mut Vec<u32>) -> &'s [u32] {
        lengthen(selected, batch.rows().len());
        let (selected, lanes, lane, mut count) = (&mut selected[..], &self.parent.legs[..], self.request.lane, 0);
        let (words, mask) = (self.old_blocks * WORDS, self.layout.full << (lane % 64));
        let mut word = batch.start as usize * words + lane / 64;
        for row in batch.start..batch.end {
            // Whether a row has the leg cannot be predicted, so it is written in any case.
            selected[count] = row;
            count += usize::from(lanes[word] & mask != 0);
            word += words;
        }
        &selected[..count]
    }

    /// A backward step adds no vertex, so the selected rows are only copied.
    #[inline(always)]
    pub fn copy(&self, selected: &[u32], child: &mut Listing) {
        child.make_room(selected.len());
        let (parent, stride) = (self.parent, child.stride());
        for (source, row) in selected.iter().map(|&source| source as usize).zip(child.rows..) {
            let (members, record) = (self.members_in(&parent.legs, source), &mut child.records[row * stride..]);
            copy_record(record, &parent.records[source * stride..], stride);
            record[MEMBERS] = members.into();
            self.inherit((child.legs.as_chunks_mut().0, row), (parent.legs.as_chunks().0, source), [members, 0], false);
        }
        child.rows += selected.len();
    }

    /// The third pass. It ends once the batch has more than `most` rows, and drops the reaches that it did not take.
    /// `recent` is a lossy hash table of reaches by which twin rows are merged, or empty.
    #[inline(always)]
    pub fn write(
        &self,
        bundle: Bundle,
        reaches: &mut Vec<Reach>,
        most: usize,
        recent: &mut [u32],
        child: &mut Listing,
    ) {
        child.make_room(reaches.len().min(most + 1));
        let (stride, mut rows, last) = (child.stride(), child.rows, child.rows + most);
        let (old_records, old_legs) = (&self.parent.records[..], self.parent.legs.as_chunks().0);
        let (records, legs, taken) = (&mut child.records[..], child.legs.as_chunks_mut().0, &mut reaches[..]);
        let mut index = 0;
        while index < taken.len() && rows <= last {
            let Reach { source, target, mut members, twice, .. } = taken[index];
            let old = &old_records[source as usize * (stride - 1)..];
            let twin = if recent.is_empty() { None } else { self.find_twin(bundle, old, &taken[..=index], recent) };
            let row = twin.unwrap_or(rows);
            let record = &mut records[row * stride..];
            if twin.is_none() {
                copy_record(record, old, stride - 1);
                star::see(record.first_chunk_mut().expect("a row starts so"), target);
                (record[MEMBERS], record[stride - 1]) = (members.into(), target);
                self.inherit((legs, row), (old_legs, source as usize), [members, twice], false);
                rows += 1;
            } else {
                members &= !record[MEMBERS] as Members;
                record[MEMBERS] |= u32::from(members);
                self.inherit((legs, row), (old_legs, source as usize), [members, twice], true);
            }
            (taken[index].row, taken[index].members) = (row as u32, members);
            index += 1;
        }
        child.rows = rows;
        reaches.truncate(index);
    }

    /// The row of an earlier reach that covers the same vertices as the last, whose source is `old`, and agrees with it
    /// on all that have a leg. All that follows would be the same.
    #[inline(always)]
    fn find_twin(&self, bundle: Bundle, old: &[u32], reaches: &[Reach], recent: &mut [u32]) -> Option<usize> {
        let ((reach, earlier), stride) = (reaches.split_last()?, self.parent.stride());
        let key = old[0] ^ old[1].rotate_left(7) ^ old[2].rotate_left(15) ^ reach.target << 20;
        let slot = ((key ^ key >> 16).wrapping_mul(0x9e37_79b1) >> 20) as usize & (recent.len() - 1);
        let other = earlier.get(std::mem::replace(&mut recent[slot], earlier.len() as u32) as usize)?;
        if other.target != reach.target {
            return None;
        }
        let (ours, theirs) = (Row::of_words(&old[..stride], bundle), self.parent.row(other.source as usize, bundle));
        let agrees = |leg: &Leg| ours.images[leg.step.from as usize] == theirs.images[leg.step.from as usize];
        let is_twin = ours.seen == theirs.seen
            && self.request.later.iter().all(agrees)
            && (bundle.is_small || ours.images.iter().all(|image| theirs.images.contains(image)));
        is_twin.then_some(other.row as usize)
    }
}

/// Runs a pass in a function of its own, compiled for the instruction set and for whether the bundle is plain.
macro_rules! specialised {
    ($bundle:expr, $this:ident.$pass:ident($($argument:expr),*)) => {
        match $bundle.is_plain {
            true => Isa::best().run_as(#[inline(always)] |isa| $this.$pass::<true>(isa, $($argument),*)),
            false => Isa::best().run_as(#[inline(always)] |isa| $this.$pass::<false>(isa, $($argument),*)),
        }
    };
}

impl Request<'_> {
    /// The second pass.
    #[inline(never)]
    pub fn reach(&self, parent: &Listing, bundle: &Bundle, selected: &[u32], reaches: &mut Vec<Reach>) {
        specialised!(bundle, self.reach_with(parent, *bundle, selected, reaches));
    }

    #[inline(always)]
    fn reach_with<const PLAIN: bool>(
        &self,
        isa: Isa,
        parent: &Listing,
        bundle: Bundle,
        selected: &[u32],
        reaches: &mut Vec<Reach>,
    ) {
        let (records, stride, step) = (&parent.records[..], parent.stride(), self.step());
        let may_skip = if self.uses_symmetry { Members::MAX } else { 0 };
        reaches.clear();
        for &source in selected {
            let (start, first) = (source as usize * stride, reaches.len());
            let row = Row::of_words(&records[start..start + stride], bundle);
            let star = bundle.star(row.images[step.from as usize]);
            let mut arcs = if PLAIN { 0..1 } else { star.around(step.triple) };
            let (mut once, mut twice, mut has_alike) = (0, 0, 0);
            while arcs.start < arcs.end {
                for arc in bits::ones(row.sift::<PLAIN>(isa, star, arcs.start, [step.triple; 2]).0.into()) {
                    let arc = star.arc(arcs.start + arc);
                    let having = arc.members & row.members;
                    // Of arcs that are alike, the first may stand for all.
                    let members = having & !(arc.alike & has_alike);
                    (once, twice) = (once | having, twice | once & having);
                    has_alike |= having & arc.alike & may_skip;
                    if members != 0 {
                        reaches.push(Reach { source, target: arc.to, row: 0, members, twice: 0 });
                    }
                }
                arcs.start += CHUNK;
            }
            if twice != 0 {
                reaches[first..].iter_mut().for_each(|reach| reach.twice = twice);
            }
        }
    }

    /// The fourth pass.
    #[inline(never)]
    pub fn look_around(
        &self,
        parent: &Listing,
        bundle: &Bundle,
        reaches: &[Reach],
        child: &mut Listing,
        sightings: &mut Vec<Sighting>,
    ) {
        specialised!(bundle, self.look_around_with(parent, *bundle, reaches, child, sightings));
    }

    #[inline(always)]
    fn look_around_with<const PLAIN: bool>(
        &self,
        isa: Isa,
        parent: &Listing,
        bundle: Bundle,
        reaches: &[Reach],
        child: &mut Listing,
        sightings: &mut Vec<Sighting>,
    ) {
        let (records, stride, least_offered) = (&parent.records[..], parent.stride(), self.least_offered());
        for reach in reaches {
            let (start, star, mut first) = (reach.source as usize * stride, bundle.star(reach.target), 0);
            let row = Row { members: reach.members, ..Row::of_words(&records[start..start + stride], bundle) };
            while first < if PLAIN { 1 } else { star.degree() } {
                let (free, used) = row.sift::<PLAIN>(isa, star, first, [least_offered, ABOVE_TRIPLES]);
                for arc in bits::ones(free.into()).map(|arc| star.arc(first + arc)) {
                    sightings.push(Sighting {
                        place: reach.row,
                        key: arc.triple,
                        members: arc.members & reach.members,
                    });
                }
                // One arc to a used vertex leads back the way that the newest was reached.
                if used.count_ones() > u32::from(PLAIN || star.degree() <= CHUNK) {
                    for arc in bits::ones(used.into()).map(|arc| star.arc(first + arc)) {
                        sightings.extend(self.offer_backward::<PLAIN>(isa, row, reach, arc, child));
                    }
                }
                first += CHUNK;
            }
        }
    }

    /// The backward step that an arc from the newest vertex to a used one offers. Unless the arc is one of the later
    /// legs, no minimum code has it. Takes that leg out of the row's lanes where it has lost its last target.
    #[inline(always)]
    fn offer_backward<const PLAIN: bool>(
        &self,
        isa: Isa,
        row: Row,
        reach: &Reach,
        arc: SharedArc,
        child: &mut Listing,
    ) -> Option<Sighting> {
        let (triple, row) = (self.triples.reverse(arc.triple), Row { members: row.members & arc.members, ..row });
        let is_it = |leg: &Leg| leg.step.triple == triple && row.images[leg.step.from as usize] == arc.to;
        // The first leg is the step itself.
        let index = self.later.iter().position(is_it).filter(|&index| index > 0)?;
        if self.may_grow {
            let (Leg { step, lane, .. }, star) = (self.later[index], row.bundle.star(arc.to));
            let is_other = |other: &SharedArc| other.to != reach.target;
            let keeping = if PLAIN {
                let targets = bits::ones(row.sift::<true>(isa, star, 0, [triple; 2]).0.into());
                row.members_among(targets.map(|other| star.arc(other)).filter(is_other))
            } else {
                row.members_among(row.arcs_for(step).filter(is_other))
            };
            Lanes::remove(&mut child.legs[reach.row as usize * child.words..], lane, row.members & !keeping);
        }
        Some(Sighting { place: reach.row, key: (self.triples.bound() + index) as u32, members: row.members })
    }
}

/// With all reading before the writing, this is vectorised.
#[inline(always)]
fn inherit_block<const WORDS: usize>(
    new: &mut [u64; WORDS],
    mut lanes: [u64; WORDS],
    [others, own]: &Masks<WORDS>,
    [members, twice]: [u64; 2],
    adds: bool,
) {
    for word in 0..WORDS {
        lanes[word] = lanes[word] & (others[word] & members | own[word] & twice) | if adds { new[word] } else { 0 };
    }
    *new = lanes;
}

/// Copies at least `count` words.
#[inline(always)]
fn copy_record(to: &mut [u32], from: &[u32], count: usize) {
    const { assert!(COPY_WORDS > FIRST_IMAGE) };
    to[..COPY_WORDS].copy_from_slice(&from[..COPY_WORDS]);
    let mut done = COPY_WORDS;
    while done < count {
        to[done..done + CHUNK].copy_from_slice(&from[done..done + CHUNK]);
        done += CHUNK;
    }
}
