//! The edges among a set that is one vertex short, and between it and each vertex that could complete it.
//!
//! The last step of growth asks for millions of these edges, so they come from tables and not from searches: the
//! parent's [`Survey`] has those of the parent's members, and the ties of the added vertex are marked here.

use super::Growth;
use super::survey::{Survey, TABLED_MEMBERS};
use crate::marks::Marks;
use crate::meter;
use crate::reliability::Subsets;
use crate::reliable::weak_cuts::edge_between;

/// The ties of a vertex that has more are searched for, and not marked.
const MOST_MARKED: usize = 256;

/// An edge's number plus one. 0 is no edge, and has the [`Weights`] of an edge that never works.
pub type Slot = u32;

#[derive(Clone, Copy)]
pub struct Weights {
    pub strength: f64,
    /// 1 / (1 − p), as [`Subsets::tiny`] takes it.
    pub odds: f64,
}

/// The members have *places*: first those of the parent, ascending, and then the added vertex.
pub struct Frame<'a> {
    growth: &'a Growth,
    survey: &'a Survey,
    inherited: &'a [u32],
    added: u32,
    marked: Option<&'a Marks<Slot>>,
    /// For a tiny set: the place of each member in ascending order, and the odds among the members in that order.
    places: [usize; Subsets::TINY],
    odds: [[f64; Subsets::TINY]; Subsets::TINY],
}

impl<'a> Frame<'a> {
    #[inline]
    pub fn new(
        growth: &'a Growth,
        survey: &'a Survey,
        inherited: &'a [u32],
        added: u32,
        marks: &'a mut Marks<Slot>,
    ) -> Self {
        let ties = &growth.ties[added as usize];
        let marked = (ties.len() <= MOST_MARKED).then(|| {
            meter::count(ties.len());
            marks.reset(growth.ties.len());
            ties.iter().for_each(|tie| marks.set(tie.vertex, tie.edge + 1));
            &*marks
        });
        let (places, odds) = Default::default();
        Self { growth, survey, inherited, added, marked, places, odds }
    }

    #[inline]
    pub fn member(&self, place: usize) -> u32 {
        self.inherited.get(place).copied().unwrap_or(self.added)
    }

    /// The edge between the member at a place and any vertex.
    #[inline(always)]
    pub fn tie(&self, place: usize, vertex: u32) -> Weights {
        let slot = match self.marked {
            Some(marks) if place == self.inherited.len() => marks.get(vertex).unwrap_or(0),
            _ if place < self.inherited.len().min(TABLED_MEMBERS) => self.survey.slot(place, vertex),
            _ => {
                edge_between(&self.growth.task.backbone.topology, self.member(place), vertex).map_or(0, |edge| edge + 1)
            }
        };
        self.growth.weights[slot as usize]
    }

    /// The strength of the ties between a vertex and the members.
    #[inline(always)]
    pub fn attachment(&self, vertex: u32) -> f64 {
        self.survey.strength(vertex) + self.tie(self.inherited.len(), vertex).strength
    }

    /// Whether the set, with one more vertex, is small enough for [`Subsets::tiny`].
    pub fn is_tiny(&self) -> bool {
        self.inherited.len() + 2 <= Subsets::TINY
    }

    /// Readies a tiny set for the two functions below.
    #[inline]
    pub fn tabulate(&mut self) {
        let (last, position) = (self.inherited.len(), self.inherited.partition_point(|&member| member < self.added));
        for a in 0..=last {
            self.places[a] = if a == position { last } else { a - usize::from(a > position) };
            for b in 0..a {
                let odds = self.tie(self.places[a], self.member(self.places[b])).odds;
                (self.odds[a][b], self.odds[b][a]) = (odds, odds);
            }
        }
    }

    /// The probability that the members are connected. `None` if an edge is certain.
    #[inline]
    pub fn connected(&self) -> Option<f64> {
        Subsets::tiny(self.inherited.len() + 1, |a, b| self.odds[a][b]).map(|chance| chance.yes)
    }

    /// The same with one more vertex, which has this position among the ascending members.
    #[inline]
    pub fn connected_with(&mut self, vertex: u32, position: usize) -> Option<f64> {
        let last = self.inherited.len() + 1;
        for member in 0..last {
            let odds = self.tie(self.places[member], vertex).odds;
            (self.odds[last][member], self.odds[member][last]) = (odds, odds);
        }
        // Rounding depends on the order of the vertices, and a set must get the same value however it is reached.
        let rows: [usize; Subsets::TINY] =
            std::array::from_fn(|a| if a == position { last } else { a - usize::from(a > position) });
        let mut sorted = [[1.0; Subsets::TINY]; Subsets::TINY];
        for a in 1..Subsets::TINY {
            for b in 0..a {
                sorted[a][b] = self.odds[rows[a]][rows[b]];
            }
        }
        Subsets::tiny(last + 1, |a, b| sorted[a][b]).map(|chance| chance.yes)
    }
}
