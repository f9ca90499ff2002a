//! The passes that turn rows of a parent into rows of a child. Nearly all the time of a search is spent here.
//!
//! 1. *Select* the rows that have the leg. For a backward leg, or a leaf that needs no image, they are then only copied.
//! 2. *Reach*: find each free neighbour that a forward leg can take.
//! 3. *Write* a row for each of those. It inherits the lanes of its parent.
//! 4. *Look around* its newest vertex, and nowhere else. An arc from there to a free vertex offers a forward step.
//! 5. *Close*: an arc to a used vertex is a leg of that vertex, seen from the other end. It offers a backward step, and
//!    the leg has lost this target.
//!
//! The passes that read the graphs, 2, 4 and 5, are in [`looking`](super::looking).
//!
//! A bundle has only a few rows, so each pass takes those of many bundles in one loop. The loops are short and have
//! few branches, since which rows and arcs qualify cannot be predicted.

use super::bundles::Build;
use super::extender::Request;
use super::listing::{COPY_WORDS, Lanes, Listing, lengthen};
use super::looking::Reach;
use super::row::{self, FIRST_VERTEX, LONGEST_HEAD, MEMBERS, Row, SEEN};
use super::star::{CHUNK, Members};
use crate::bits::apart;

/// No vertex has this number.
const NO_IMAGE: u32 = u32::MAX;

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

impl<'a, const WORDS: usize> Job<'a, WORDS> {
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
        let sets = [members, members & twice].map(|set| self.layout.everywhere(set));
        let (new_first, old_first) = (place * self.blocks(), source * self.old_blocks);
        inherit_block(&mut new[new_first], old[old_first], &self.first_masks, sets, adds);
        for (masks, block) in self.more_masks.iter().zip(1..) {
            inherit_block(&mut new[new_first + block], old[old_first + block], masks, sets, adds);
        }
    }

    /// The first pass.
    pub fn select<'s>(&self, rows: std::ops::Range<usize>, selected: &'s mut Vec<u32>) -> &'s [u32] {
        lengthen(selected, rows.len());
        let (selected, lanes, lane, mut count) = (&mut selected[..], &self.parent.legs[..], self.request.lane, 0);
        let (words, mask) = (self.old_blocks * WORDS, self.layout.full << (lane % 64));
        assert!(lane / 64 < words);
        for (lanes, row) in lanes[rows.start * words..rows.end * words].chunks_exact(words).zip(rows.start as u32..) {
            selected[count] = row;
            count += usize::from(lanes[lane / 64] & mask != 0);
        }
        &selected[..count]
    }

    /// For a step that needs no image, each selected row gives one row.
    pub fn copy(&self, build: Build, selected: &[u32], child: &mut Listing) {
        child.make_room(selected.len());
        let (old_records, old_legs, old_stride) =
            (&self.parent.records[..], &self.parent.legs[..], self.parent.stride());
        let (stride, records, legs) = (child.stride(), &mut child.records[..], child.legs.as_chunks_mut().0);
        let (step, stars, taken) =
            (self.request.step(), self.request.bundles.stars(build), self.request.leaves_taken());
        apart!(|isa| for (source, row) in selected.iter().map(|&source| source as usize).zip(child.rows..) {
            let (old, record) = (&old_records[source * old_stride..], &mut records[row * stride..]);
            let (members, mut twice) = (self.members_in(old_legs, source), 0);
            // After a backward step the word of the new image is the first of the next row, which is yet to be written.
            copy_record(record, old, old_stride);
            (record[MEMBERS], record[old_stride]) = (members.into(), NO_IMAGE);
            if let Some(taken) = taken {
                let old = Row::of_words(old, self.parent.head..old_stride, stars);
                twice =
                    old.stars.at(old.images[step.from as usize]).members_with_more(isa, members, step.triple, taken);
            }
            self.inherit((legs, row), (old_legs.as_chunks().0, source), [members, twice], false);
        });
        child.rows += selected.len();
    }

    /// The third pass. It ends once it has written more than `most` rows, and drops the reaches that it did not take.
    /// `recent` is a lossy hash table of reaches by which twin rows are merged, or empty.
    pub fn write(&self, build: Build, reaches: &mut Vec<Reach>, most: usize, recent: &mut [u32], child: &mut Listing) {
        child.make_room(reaches.len().min(most + 1));
        let taken = match recent.is_empty() {
            true => apart!(|_| self.write_with::<false>(build, reaches, most, recent, child)),
            false => apart!(|_| self.write_with::<true>(build, reaches, most, recent, child)),
        };
        reaches.truncate(taken);
    }

    #[inline(always)]
    fn write_with<const MERGES: bool>(
        self,
        build: Build,
        reaches: &mut [Reach],
        most: usize,
        recent: &mut [u32],
        child: &mut Listing,
    ) -> usize {
        let (stride, mut rows, last) = (child.stride(), child.rows, child.rows + most);
        let (old_records, old_legs) = (&self.parent.records[..], self.parent.legs.as_chunks().0);
        let (records, legs) = (&mut child.records[..], child.legs.as_chunks_mut().0);
        let mut index = 0;
        while index < reaches.len() && rows <= last {
            let Reach { source, target, mut members, twice, .. } = reaches[index];
            let old = &old_records[source as usize * (stride - 1)..];
            let twin = if MERGES { self.find_twin(build, old, &reaches[..=index], recent) } else { None };
            let row = twin.unwrap_or(rows);
            let record = &mut records[row * stride..];
            if twin.is_none() {
                copy_record(record, old, stride - 1);
                row::see(record, target);
                (record[MEMBERS], record[stride - 1]) = (members.into(), target);
                self.inherit((legs, row), (old_legs, source as usize), [members, twice], false);
                rows += 1;
            } else {
                members &= !record[MEMBERS] as Members;
                record[MEMBERS] |= u32::from(members);
                self.inherit((legs, row), (old_legs, source as usize), [members, twice], true);
                reaches[index].members = members;
            }
            reaches[index].row = row as u32;
            index += 1;
        }
        child.rows = rows;
        index
    }

    /// The row of an earlier reach that covers the same vertices as the last, whose source is `old`, and agrees with it
    /// on all that have a leg. All that follows would be the same.
    #[inline(always)]
    fn find_twin(&self, build: Build, old: &[u32], reaches: &[Reach], recent: &mut [u32]) -> Option<usize> {
        let ((reach, earlier), head, stride) = (reaches.split_last()?, self.parent.head, self.parent.stride());
        let seen = |word: usize| old[SEEN + word] & if SEEN + word < head { u32::MAX } else { 0 };
        let key =
            old[FIRST_VERTEX] << 9 ^ seen(0) ^ seen(1).rotate_left(7) ^ seen(2).rotate_left(15) ^ reach.target << 20;
        let slot = ((key ^ key >> 16).wrapping_mul(0x9e37_79b1) >> 20) as usize & (recent.len() - 1);
        let last = std::mem::replace(&mut recent[slot], earlier.len() as u32) as usize;
        let other = &reaches[last.min(earlier.len())];
        if (other.target != reach.target) | (last >= earlier.len()) {
            return None;
        }
        let (ours, theirs) = (&old[..stride], &self.parent.records[other.source as usize * stride..][..stride]);
        let agrees = |word: usize| ours[word] == theirs[word];
        let is_twin = (FIRST_VERTEX..head).all(agrees)
            && self.request.later.legs.iter().all(|leg| agrees(head + leg.step.from as usize))
            && (build != Build::Large || ours[head..].iter().all(|image| theirs[head..].contains(image)));
        is_twin.then_some(other.row as usize)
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
    const { assert!(COPY_WORDS > LONGEST_HEAD) };
    to[..COPY_WORDS].copy_from_slice(&from[..COPY_WORDS]);
    let mut done = COPY_WORDS;
    while done < count {
        to[done..done + CHUNK].copy_from_slice(&from[done..done + CHUNK]);
        done += CHUNK;
    }
}
