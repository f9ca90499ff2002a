//! The components of iso-quadruples, up to isomorphism.
//!
//! In an iso-quadruple (S, D, K, ψ), each member of D is a connected piece of a pattern, attached to some vertices of
//! S: here a *part* with its *terminals*. Parts with the same canonical code are one object, whichever pattern they
//! came from, so equivalent iso-quadruples have the same key.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::census::Census;
use crate::graph::UnionFind;
use crate::labelled::{self, Encoded, Shape, Step, Triples, minimum_code};

pub struct Part {
    pub id: u32,
    /// The vertices of the code below this are the terminals. A whole pattern has none.
    terminals: u32,
    pub code: Vec<Step>,
    /// The number of its own vertices.
    pub size: u32,
    pub census: Census,
    splits: OnceLock<Vec<Split>>,
    first_split: OnceLock<Split>,
}

/// What is left to place once one vertex of a part has its image. That vertex becomes a terminal, after the others.
pub struct Split {
    pub label: u32,
    /// The arcs from the vertex to terminals.
    pub anchors: SmallVec<[labelled::OutArc; 2]>,
    /// The remaining parts, each with a bit for each terminal that it is attached to.
    pub rest: Vec<(Arc<Part>, u8)>,
}

/// All parts met so far.
pub struct Parts {
    encoded: Arc<Encoded>,
    /// A part with more terminals than this fits in no bag.
    width: u32,
    known: Mutex<FxHashMap<Vec<Step>, Arc<Part>>>,
}

impl Part {
    /// A whole pattern, from its minimum code.
    pub fn whole(code: Vec<Step>, triples: &Triples) -> Self {
        Self::new(u32::MAX, 0, code, triples)
    }

    fn new(id: u32, terminals: u32, code: Vec<Step>, triples: &Triples) -> Self {
        let mut census = Census::default();
        for step in &code {
            census.count_edge(step.triple);
            if step.from < terminals {
                census.count_arc(step.from as usize, step.triple);
            } else if step.to < terminals {
                census.count_arc(step.to as usize, triples.reverse(step.triple));
            }
        }
        let size = code.iter().map(|step| step.to + 1).max().unwrap_or(0) - terminals;
        Self { id, terminals, code, size, census, splits: OnceLock::new(), first_split: OnceLock::new() }
    }
}

impl Parts {
    pub fn new(encoded: Arc<Encoded>, width: usize) -> Self {
        Self { encoded, width: width as u32, known: Mutex::default() }
    }

    /// The ways to place one vertex of a part, no two of them equivalent.
    pub fn splits<'p>(&self, part: &'p Part) -> &'p [Split] {
        part.splits.get_or_init(|| {
            let shape = Shape::of_code(&part.code, &self.encoded.triples);
            let distinct = (part.terminals..part.terminals + part.size)
                .filter(|&v| v == part.terminals || !shape.are_twins(v - 1, v));
            let mut splits: Vec<Split> = distinct.filter_map(|vertex| self.split(part, &shape, vertex)).collect();
            let key = |split: &Split| {
                (
                    split.label,
                    split.anchors.clone(),
                    split.rest.iter().map(|(part, mask)| (part.id, *mask)).collect::<Vec<_>>(),
                )
            };
            splits.sort_by_cached_key(key);
            splits.dedup_by_key(|split| key(split));
            splits
        })
    }

    /// For a tree that hangs from one terminal: the split at its root.
    pub fn root_split<'p>(&self, part: &'p Part) -> &'p Split {
        let split = || {
            self.split(part, &Shape::of_code(&part.code, &self.encoded.triples), 1)
                .expect("the parts of a tree have one terminal")
        };
        part.first_split.get_or_init(split)
    }

    fn split(&self, part: &Part, shape: &Shape, vertex: u32) -> Option<Split> {
        let arcs = &shape.arcs[vertex as usize];
        // A vertex's place among the new terminals.
        let terminal =
            |other: u32| if other == vertex { Some(part.terminals) } else { (other < part.terminals).then_some(other) };
        let mut components = UnionFind::new(shape.vertices());
        for step in part.code.iter().filter(|step| terminal(step.from).is_none() && terminal(step.to).is_none()) {
            components.union(step.from, step.to);
        }
        let mut rest = Vec::new();
        for members in components.sets().iter().filter(|members| terminal(members[0]).is_none()) {
            let outgoing =
                members.iter().flat_map(|&from| shape.arcs[from as usize].iter().map(move |arc| (from, arc)));
            let mask =
                outgoing.clone().filter_map(|(_, arc)| terminal(arc.to)).fold(0u8, |mask, place| mask | 1 << place);
            if mask.count_ones() > self.width {
                return None;
            }
            let renumber = |old: u32| match terminal(old) {
                Some(place) => (mask & ((1 << place) - 1)).count_ones(),
                None => mask.count_ones() + members.partition_point(|&member| member < old) as u32,
            };
            let mut piece = Shape::default();
            for (from, arc) in outgoing.filter(|&(from, arc)| terminal(arc.to).is_some() || arc.to < from) {
                piece.add(
                    Step { from: renumber(from), to: renumber(arc.to), triple: arc.triple },
                    &self.encoded.triples,
                );
            }
            rest.push((
                self.intern(mask.count_ones(), minimum_code(&piece, mask.count_ones(), &self.encoded.triples)),
                mask,
            ));
        }
        rest.sort_unstable_by_key(|(part, mask)| (part.id, *mask));
        let mut anchors: SmallVec<_> = arcs.iter().copied().filter(|arc| arc.to < part.terminals).collect();
        anchors.sort_unstable();
        Some(Split { label: self.encoded.triples.start_label(arcs[0].triple), anchors, rest })
    }

    /// The code tells the number of terminals too: its first step starts at the last one.
    fn intern(&self, terminals: u32, code: Vec<Step>) -> Arc<Part> {
        let mut known = self.known.lock().expect("no thread panics while it holds the lock");
        let id = known.len() as u32;
        Arc::clone(
            known
                .entry(code)
                .or_insert_with_key(|code| Arc::new(Part::new(id, terminals, code.clone(), &self.encoded.triples))),
        )
    }
}

impl Drop for Parts {
    /// A part holds the smaller ones of its splits. Dropping the largest first keeps that from recursing.
    fn drop(&mut self) {
        let Ok(known) = self.known.get_mut() else { return };
        let mut parts: Vec<Arc<Part>> = std::mem::take(known).into_values().collect();
        parts.sort_by_cached_key(|part| std::cmp::Reverse(part.size));
    }
}
