//! The [passes](super::passes) that read the arcs of the graphs: reach, look around, and close.

use super::bundles::Build;
use super::extender::Request;
use super::legs::Leg;
use super::listing::{Lanes, Listing, lengthen};
use super::offers::Sightings;
use super::row::{FIRST_VERTEX, Row};
use super::star::{ABOVE_TRIPLES, CHUNK, Members, SharedArc};
use crate::bits::{self, Isa, apart};

/// One way in which the leg extends a row of the parent.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    pub source: u32,
    pub target: u32,
    /// The row of the child, once it is written.
    pub row: u32,
    pub members: Members,
    /// The members in which the leg has another target too, and so is a leg of the child.
    pub twice: Members,
}

/// Arcs from the target of a reach to used vertices: bits for the chunk that starts at arc `first`.
#[derive(Clone, Copy, Default)]
pub struct Closing {
    reach: u32,
    first: u32,
    arcs: u32,
}

impl Request<'_> {
    /// The second pass. At a hub it gives up at more than `most` reaches, and returns false.
    pub fn reach(&self, parent: &Listing, build: Build, rows: &[u32], most: usize, reaches: &mut Vec<Reach>) -> bool {
        let (records, stride, from) = (&parent.records[..], parent.stride(), parent.head + self.step().from as usize);
        let starts = rows.iter().map(|&row| row as usize * stride);
        self.bundles.prefetch(starts.map(|start| records[start + FIRST_VERTEX] + records[start + from]));
        reaches.clear();
        match build {
            Build::Plain => apart!(|isa| self.reach_with::<true>(isa, parent, Build::Plain, rows, most, reaches)),
            _ => apart!(|isa| self.reach_with::<false>(isa, parent, build, rows, most, reaches)),
        }
    }

    #[inline(always)]
    fn reach_with<const PLAIN: bool>(
        &self,
        isa: Isa,
        parent: &Listing,
        build: Build,
        selected: &[u32],
        most: usize,
        reaches: &mut Vec<Reach>,
    ) -> bool {
        let (records, head, stride, step) = (&parent.records[..], parent.head, parent.stride(), self.step());
        let (stars, may_skip) = (self.bundles.stars(build), if self.uses_symmetry { Members::MAX } else { 0 });
        for &source in selected {
            let row = Row::of_words(&records[source as usize * stride..], head..stride, stars);
            let star = row.stars.at(row.images[step.from as usize]);
            let mut arcs = if PLAIN { 0..1 } else { star.around(step.triple) };
            let (first, mut once, mut twice, mut has_alike) = (reaches.len(), 0, 0, 0);
            while arcs.start < arcs.end && (PLAIN || reaches.len() <= most) {
                let targets = row.sift(isa, star, arcs.start, [step.triple; 2]).0;
                if PLAIN && targets.is_power_of_two() {
                    let arc = star.arc(targets.trailing_zeros() as usize);
                    reaches.push(Reach {
                        source,
                        target: arc.to,
                        row: 0,
                        members: arc.members & row.members,
                        twice: 0,
                    });
                    break;
                }
                for arc in bits::ones(targets.into()).map(|arc| star.arc(arcs.start + arc)) {
                    let (having, alike) = (arc.members & row.members, row.stars.alike(arc));
                    // Of arcs that are alike, the first may stand for all.
                    let members = having & !(alike & has_alike);
                    (once, twice) = (once | having, twice | once & having);
                    has_alike |= having & alike & may_skip;
                    if members != 0 {
                        reaches.push(Reach { source, target: arc.to, row: 0, members, twice: 0 });
                    }
                }
                arcs.start += CHUNK;
            }
            if twice != 0 {
                reaches[first..].iter_mut().for_each(|reach| reach.twice = twice);
            }
            if !PLAIN && reaches.len() > most {
                return false;
            }
        }
        true
    }

    /// The fourth and the fifth pass.
    pub fn look_around(
        &self,
        build: Build,
        reaches: &[Reach],
        closings: &mut Vec<Closing>,
        child: &mut Listing,
        sightings: &mut Sightings,
    ) {
        let (records, stride) = (&child.records[FIRST_VERTEX..], child.stride());
        self.bundles.prefetch(reaches.iter().map(|reach| records[reach.row as usize * stride] + reach.target));
        let count = match build {
            Build::Plain => apart!(|isa| self.look::<true>(isa, Build::Plain, reaches, closings, child, sightings)),
            _ => apart!(|isa| self.look::<false>(isa, build, reaches, closings, child, sightings)),
        };
        if self.later.legs.len() > 1 {
            apart!(|isa| self.close(isa, build, reaches, &closings[..count], child, sightings));
        }
    }

    /// Returns the number of closings.
    #[inline(always)]
    fn look<const PLAIN: bool>(
        &self,
        isa: Isa,
        build: Build,
        reaches: &[Reach],
        closings: &mut Vec<Closing>,
        child: &Listing,
        sightings: &mut Sightings,
    ) -> usize {
        let (records, head, stride, stars, step) =
            (&child.records[..], child.head, child.stride(), self.bundles.stars(build), self.step());
        let (offered, back, mut count) = ([self.least_offered(), ABOVE_TRIPLES], self.triples.reverse(step.triple), 0);
        for (reach, number) in reaches.iter().zip(0..) {
            let row = Row::of_words(&records[reach.row as usize * stride..], head..stride, stars);
            let (row, star, mut first) = (Row { members: reach.members, ..row }, row.stars.at(reach.target), 0);
            let behind = row.images[step.from as usize];
            while first < if PLAIN { 1 } else { star.degree() } {
                let (free, used) = row.sift(isa, star, first, offered);
                let (arcs, picked) = (used & !star.equal_to(isa, first, back, behind), star.pick(isa, first, free));
                sightings.add_chunk(reach.row, picked, reach.members, free.count_ones() as usize);
                lengthen(closings, count + 1);
                closings[count] = Closing { reach: number, first: first as u32, arcs };
                count += usize::from(arcs != 0);
                first += CHUNK;
            }
        }
        count
    }

    #[inline(always)]
    fn close(
        &self,
        isa: Isa,
        build: Build,
        reaches: &[Reach],
        closings: &[Closing],
        child: &mut Listing,
        sightings: &mut Sightings,
    ) {
        let (stars, head, stride, words) = (self.bundles.stars(build), child.head, child.stride(), child.words);
        let (records, lanes) = (&child.records[..], &mut child.legs[..]);
        for closing in closings {
            let Reach { row: place, target, members, .. } = reaches[closing.reach as usize];
            let row = Row::of_words(&records[place as usize * stride..], head..stride, stars);
            let star = row.stars.at(target);
            for arc in bits::ones(closing.arcs.into()).map(|arc| star.arc(closing.first as usize + arc)) {
                let row = Row { members: members & arc.members, ..row };
                // Unless the arc is one of the later legs, no minimum code has it.
                let Some(index) = self.later_leg(row, arc) else { continue };
                if self.later.may_grow {
                    let Leg { step, lane, .. } = self.later.legs[index];
                    let keeping = row.members_with_free(isa, arc.to, step.triple);
                    Lanes::remove(&mut lanes[place as usize * words..], lane, row.members & !keeping);
                }
                sightings.add(place, (self.triples.bound() + index) as u32, row.members);
            }
        }
    }

    /// The later leg that an arc of the newest vertex is, seen from the other end. The first leg is the step itself.
    #[inline(always)]
    fn later_leg(&self, row: Row, arc: SharedArc) -> Option<usize> {
        let (triple, mut found) = (self.triples.reverse(arc.triple), 0);
        for (index, Leg { step, .. }) in self.later.legs.iter().enumerate() {
            let is_it = (step.triple == triple) & (row.images[step.from as usize] == arc.to);
            found = std::hint::select_unpredictable(is_it, index, found);
        }
        (found > 0).then_some(found)
    }
}
