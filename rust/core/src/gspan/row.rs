//! One occurrence of a pattern in a bundle, and the steps that it has.
//!
//! A row is stored as words: its members, the first vertex of its bundle, the [`Seen`] set of its images, and its images.
//! The set takes only as many words as the largest bundle needs. It is still read whole, and so with what follows it,
//! but no vertex is numbered high enough to ask about that.

use std::ops::Range;

use smallvec::SmallVec;

use super::bundles::{Build, Stars};
use super::star::{self, ABOVE_TRIPLES, CHUNK, Members, Seen, SharedArc, Star};
use crate::bits::{self, Isa, apart};
use crate::labelled::{Pattern, Step, Triples};

pub const MEMBERS: usize = 0;
pub const FIRST_VERTEX: usize = 1;
pub const SEEN: usize = 2;

/// Where the images start at the latest.
pub const LONGEST_HEAD: usize = SEEN + size_of::<Seen>() / size_of::<u32>();

/// Where the images start, if no bundle has more vertices.
pub fn head_for(vertices: usize) -> usize {
    (SEEN + vertices.div_ceil(32)).min(LONGEST_HEAD)
}

/// Adds an image to the set of the row that these words start with.
#[inline(always)]
pub fn see(words: &mut [u32], image: u32) {
    star::see(words[SEEN..].first_chunk_mut().expect("a buffer has room for a whole set"), image);
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// The vertex of the bundle under each vertex of the pattern.
    pub images: &'a [u32],
    pub seen: &'a Seen,
    /// The members in which this is an occurrence.
    pub members: Members,
    pub stars: Stars<'a>,
}

impl<'a> Row<'a> {
    /// The row that these words start with. `stars` are those of any bundle that is built like the row's.
    #[inline(always)]
    pub fn of_words(words: &'a [u32], images: Range<usize>, stars: Stars<'a>) -> Self {
        let head = words.first_chunk::<LONGEST_HEAD>().expect("a buffer has room for a whole set");
        let (seen, members) = (head.last_chunk().expect("a head ends so"), head[MEMBERS] as Members);
        Self { images: &words[images], seen, members, stars: stars.from(head[FIRST_VERTEX]) }
    }

    /// The pattern vertex that lies on a vertex of the bundle.
    #[inline(always)]
    pub fn position(&self, vertex: u32) -> Option<u32> {
        let find = || self.images.iter().rposition(|&image| image == vertex).map(|position| position as u32);
        if star::may_have_seen(self.seen, vertex) { find() } else { None }
    }

    /// Whether no pattern vertex lies on a vertex of the bundle.
    #[inline(always)]
    pub fn is_free(&self, vertex: u32) -> bool {
        match self.stars.build {
            Build::Large => self.position(vertex).is_none(),
            _ => !star::may_have_seen(self.seen, vertex),
        }
    }

    /// Among one chunk of the arcs of a star, as bits, those that a member of the row has: the ones that lead to a free
    /// vertex and have a triple in `least..=most`, and the ones that lead to a used vertex.
    #[inline(always)]
    pub fn sift(&self, isa: Isa, star: Star, first: usize, triples: [u32; 2]) -> (u32, u32) {
        #[cold]
        fn truly_used(images: &[u32], star: Star, first: usize, suspects: u32) -> u32 {
            let is_used = |&arc: &usize| images.contains(&star.arc(first + arc).to);
            bits::ones(suspects.into()).filter(is_used).fold(0, |used, arc| used | 1 << arc)
        }
        let sifted = star.sift(isa, first, triples, self.members, self.seen);
        let mut used = sifted.seen & sifted.present;
        if self.stars.build == Build::Large {
            used = truly_used(self.images, star, first, used);
        }
        (sifted.present & !used & !sifted.unwanted, used)
    }

    /// The arcs that can be the image of a step, to a new vertex or an old one, in some member of the row.
    #[inline(always)]
    pub fn arcs_for(self, step: Step) -> impl Iterator<Item = SharedArc> {
        let (star, old) = (self.stars.at(self.images[step.from as usize]), self.images.get(step.to as usize).copied());
        star.arcs(star.around(step.triple)).filter(move |arc| {
            arc.triple == step.triple
                && arc.members & self.members != 0
                && old.map_or_else(|| self.is_free(arc.to), |old| arc.to == old)
        })
    }

    /// The members in which a step extends the occurrence.
    #[inline(always)]
    pub fn members_with(self, isa: Isa, step: Step) -> Members {
        match self.images.get(step.to as usize) {
            None => self.members_with_free(isa, self.images[step.from as usize], step.triple),
            Some(_) => self.members_among(self.arcs_for(step)),
        }
    }

    /// The members in which a vertex has an arc of a triple to a free one.
    #[inline(always)]
    pub fn members_with_free(self, isa: Isa, vertex: u32, triple: u32) -> Members {
        let (star, mut having) = (self.stars.at(vertex), 0);
        let mut arcs = star.around(triple);
        while arcs.start < arcs.end && having != self.members {
            let free = bits::ones(self.sift(isa, star, arcs.start, [triple; 2]).0.into());
            having |= self.members_among(free.map(|arc| star.arc(arcs.start + arc)));
            arcs.start += CHUNK;
        }
        having
    }

    /// The members of the row that have one of these arcs.
    #[inline(always)]
    fn members_among(self, mut arcs: impl Iterator<Item = SharedArc>) -> Members {
        let mut lacking = self.members;
        while lacking != 0
            && let Some(arc) = arcs.next()
        {
            lacking &= !arc.members;
        }
        self.members & !lacking
    }
}

/// Tells `found` of every step by which some member of some row extends the pattern, at any vertex, for as long as it
/// returns true. A step to an old vertex comes from its later end. Steps may repeat.
pub fn each_step<'a>(
    rows: impl Iterator<Item = Row<'a>>,
    pattern: Pattern,
    triples: &Triples,
    found: &mut dyn FnMut(Step) -> bool,
) -> bool {
    let fresh = pattern.last_vertex() + 1;
    let mut degrees = SmallVec::<[u32; 48]>::from_elem(0, fresh as usize);
    pattern.code.iter().flat_map(|step| [step.from, step.to]).for_each(|end| degrees[end as usize] += 1);
    apart!(|isa| {
        for row in rows {
            for ((&image, &degree), from) in row.images.iter().zip(&degrees).zip(0..) {
                let (star, mut first) = (row.stars.at(image), 0);
                while first < star.degree() {
                    let (free, used) = row.sift(isa, star, first, [0, ABOVE_TRIPLES]);
                    // The edges of the pattern are among the arcs to used vertices, and mostly all of them.
                    let closing = if star.degree() <= CHUNK && used.count_ones() == degree { 0 } else { used };
                    for index in bits::ones((free | closing).into()) {
                        let SharedArc { triple, to, .. } = star.arc(first + index);
                        let to = if free >> index & 1 == 1 { fresh } else { row.position(to).unwrap_or(from) };
                        let step = Step { from, to, triple };
                        if (to == fresh || to < from && !pattern.has_edge(step, triples)) && !found(step) {
                            return false;
                        }
                    }
                    first += CHUNK;
                }
            }
        }
        true
    })
}
