//! Keeps the search to patterns whose rings are whole, or can still become so.
//!
//! An edge of a ring triple is *open* while it lies on no cycle of the pattern of at most [`MAX_RING`] vertices. A
//! pattern is whole if none is open. To close an open edge a–b, the pattern must grow a path between two vertices that
//! still have a ring leg, one near a and one near b. Where there are no such vertices, the branch is pruned.

use smallvec::SmallVec;

use super::row::Row;
use crate::labelled::{MAX_RING, Shape, Step, Triples};

/// The ends of the open edges of a pattern. There are none unless the database has its rings marked.
#[derive(Clone, Default)]
pub struct OpenEdges(SmallVec<[[u32; 2]; 8]>);

impl OpenEdges {
    /// Those of a path of ring edges.
    pub fn all(path: &[Step]) -> Self {
        Self(path.iter().map(|step| [step.from, step.to]).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those of the pattern that has one more step. Its shape is read only if that step is a backward one of a ring.
    pub fn after(&self, step: Step, shape: &Shape, triples: &Triples) -> Self {
        let mut open = self.clone();
        if triples.is_ring(step.triple) {
            open.0.push([step.from, step.to]);
            if !step.is_forward() {
                open.0.retain(|&mut [a, b]| {
                    let is_beside_b = |vertex| vertex != a && shape.arcs[b as usize].iter().any(|arc| arc.to == vertex);
                    distance(shape, triples, a, b, MAX_RING - 2, is_beside_b).is_none()
                });
            }
        }
        open
    }

    /// Whether all rings may yet be closed after a step, if only the `later` legs and the new vertex can grow.
    /// `shape` has the step.
    pub fn can_close(&self, step: Step, later: impl Iterator<Item = Step>, shape: &Shape, triples: &Triples) -> bool {
        let mut growing: SmallVec<[u32; 16]> = SmallVec::from_iter(step.is_forward().then_some(step.to));
        for leg in later.filter(|leg| triples.is_ring(leg.triple)) {
            growing.push(leg.from);
            growing.extend((!leg.is_forward()).then_some(leg.to));
        }
        let nearest =
            |from, other, most| distance(shape, triples, from, other, most, |vertex| growing.contains(&vertex));
        // The edge itself and the new path take two of the ring's edges.
        self.after(step, shape, triples).0.iter().all(|&[a, b]| {
            nearest(a, b, MAX_RING - 2).is_some_and(|steps| nearest(b, a, MAX_RING - 2 - steps).is_some())
        })
    }
}

/// The fewest ring edges from `start` to a wanted vertex without passing `avoided`, if they are at most `most`.
fn distance(
    shape: &Shape,
    triples: &Triples,
    start: u32,
    avoided: u32,
    most: usize,
    is_wanted: impl Fn(u32) -> bool,
) -> Option<usize> {
    let mut found: SmallVec<[(u32, u32); 24]> = SmallVec::from_slice(&[(avoided, 0), (start, 0)]);
    let mut next = 1;
    while let Some(&(vertex, steps)) = found.get(next) {
        if is_wanted(vertex) {
            return Some(steps as usize);
        }
        for arc in
            shape.arcs[vertex as usize].iter().filter(|arc| (steps as usize) < most && triples.is_ring(arc.triple))
        {
            if found.iter().all(|&(other, _)| other != arc.to) {
                found.push((arc.to, steps + 1));
            }
        }
        next += 1;
    }
    None
}

/// The steps that add one ring to a pattern. New vertices are numbered on from those of the pattern.
pub type Ring = SmallVec<[Step; MAX_RING]>;

/// Calls `found` with each way to add a ring that touches an occurrence, for as long as it returns true.
pub fn each_new_ring(row: Row, shape: &Shape, triples: &Triples, found: &mut dyn FnMut(&Ring) -> bool) -> bool {
    (0..row.images.len() as u32).all(|start| {
        let path = SmallVec::from_slice(&[(row.images[start as usize], start)]);
        RingWalk { shape, triples, path, ring: Ring::new(), found }.go_on(row, row.images.len() as u32)
    })
}

/// Follows ring edges from a pattern vertex until they lead back to it. The first edge is new, so that rings which the
/// pattern has are not walked.
struct RingWalk<'a> {
    shape: &'a Shape,
    triples: &'a Triples,
    /// Each vertex, in the bundle and in the extended pattern.
    path: SmallVec<[(u32, u32); MAX_RING]>,
    ring: Ring,
    found: &'a mut dyn FnMut(&Ring) -> bool,
}

impl RingWalk<'_> {
    fn go_on(&mut self, row: Row, fresh: u32) -> bool {
        let (triples, (image, from)) = (self.triples, self.path[self.path.len() - 1]);
        let mut arcs = row.stars.arcs(image);
        arcs.all(|arc| {
            let (members, closes) = (row.members & arc.members, arc.to == self.path[0].0 && self.path.len() > 2);
            let goes_on = || self.path.len() < MAX_RING && self.path.iter().all(|&(other, _)| other != arc.to);
            if members == 0 || !triples.is_ring(arc.triple) || !closes && !goes_on() {
                return true;
            }
            let (to, steps) = (row.position(arc.to).unwrap_or(fresh), self.ring.len());
            let old_arcs = self.shape.arcs.get(from as usize).map_or(&[][..], |arcs| arcs);
            if old_arcs.iter().all(|old| (old.to, old.triple) != (to, arc.triple)) {
                self.ring.push(Step { from, to, triple: arc.triple });
            } else if steps == 0 {
                return true;
            }
            self.path.push((arc.to, to));
            let is_wanted = match closes {
                true => (self.found)(&self.ring),
                false => self.go_on(Row { members, ..row }, fresh + u32::from(to == fresh)),
            };
            self.path.pop();
            self.ring.truncate(steps);
            is_wanted
        })
    }
}
