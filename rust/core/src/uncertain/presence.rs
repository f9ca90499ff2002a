//! The presence of one pattern in one uncertain graph: solved, bounded, or sampled.

use super::clauses::{Clauses, Listed};
use super::packing;
use super::subject::{Place, Subject};
use crate::dnf::{KarpLuby, Solver};
use crate::labelled::{Database, Matcher};
use crate::run::{Control, Stop};
use crate::statistics::Random;
use crate::worlds::Coin;

/// A smaller chance of an empty graph is lost in rounding.
const UNLIKELY_EMPTY: f64 = 1e-17;

/// Beyond this many occurrences in one graph, and so many more for each of its vertices and edges, worlds are sampled
/// and searched instead.
const MOST_CLAUSES: usize = 1 << 13;
const CLAUSES_PER_ELEMENT: usize = 4;

/// Buffers for working on one formula after another.
#[derive(Default)]
pub struct Presence {
    clauses: Clauses,
    solver: Solver,
    matcher: Matcher,
}

/// Sure bounds on a presence.
pub(super) struct Bounds {
    pub lower: f64,
    pub upper: f64,
    pub is_solved: bool,
    /// The number of clauses, if all can be listed.
    pub clauses: Option<usize>,
}

/// The presence is `scale` times the bias of a coin that has been tossed `trials` times.
#[derive(Clone, Copy, Default)]
pub(super) struct Tosses {
    pub scale: f64,
    pub hits: u64,
    pub trials: u64,
}

impl Presence {
    /// Solves the formula within the budget, or else bounds it. With no end to the budget there is none to the
    /// listing either. Returns `None` if the run is stopped.
    #[inline]
    pub(super) fn bound(&mut self, subject: &Subject, place: Place, budget: u64, control: &Control) -> Option<Bounds> {
        let numbering = place.variables.of_graph(place.encoded, place.graph, control)?;
        let (database, graph) = (&place.encoded.database, place.graph as usize);
        let limit = MOST_CLAUSES + CLAUSES_PER_ELEMENT * (database.labels[graph].len() + database.edges[graph].len());
        let mut listed = self.clauses.list((subject, place, numbering), limit, &mut self.matcher, control);
        if listed == Listed::Some && packing::is_all_but_certain(subject, place, &mut self.matcher, control) {
            return Some(Bounds { lower: 1.0, upper: 1.0, is_solved: true, clauses: None });
        }
        if listed == Listed::Some && budget == u64::MAX {
            listed = self.clauses.list((subject, place, numbering), usize::MAX, &mut self.matcher, control);
        }
        let value = match listed {
            Listed::Certain => Some(1.0),
            Listed::All => self.clauses.solve(numbering, &mut self.solver, budget, control),
            Listed::Some => None,
        };
        if value.is_none() && budget == u64::MAX {
            // Unless the run is stopped already, the formula is too large for the solver to hold.
            control.stop(Stop::Memory);
        }
        let (lower, upper) = match value {
            Some(value) => (value, value),
            None if control.stopped() => return None,
            None => {
                let formula = self.clauses.formula(numbering, &mut [], control)?;
                formula.tidy_until_stopped(control)?;
                let (lower, upper) = formula.bounds();
                (lower, if listed == Listed::All { upper } else { 1.0 })
            }
        };
        let clauses = (listed != Listed::Some).then(|| self.clauses.count());
        (!control.stopped()).then_some(Bounds { lower, upper, is_solved: value.is_some(), clauses })
    }

    /// Tosses the coin of a formula that can be listed, `trials` times or more. Returns `None` if the run is stopped.
    pub(super) fn sample_formula(
        &mut self,
        subject: &Subject,
        place: Place,
        trials: u64,
        random: &mut Random,
        control: &Control,
    ) -> Option<Tosses> {
        let numbering = place.variables.of_graph(place.encoded, place.graph, control)?;
        self.clauses.list((subject, place, numbering), usize::MAX, &mut self.matcher, control);
        // With no budget, this only drops repeats.
        self.clauses.solve(numbering, &mut self.solver, 0, control);
        let empty = empty_chance(&place.encoded.database, place.graph as usize);
        let vertices = (0..place.encoded.vertices_of(place.graph).len()).take_while(|_| empty > 0.0);
        let mut condition: Vec<u32> = vertices.filter_map(|vertex| numbering.of_vertex(vertex)).collect();
        let formula = self.clauses.formula(numbering, &mut condition, control)?;
        formula.tidy_until_stopped(control)?;
        let mut coin = KarpLuby::new(formula, &condition, 1.0 - empty);
        repeat(coin.scale(), trials, control, || coin.toss(random))
    }

    /// The same without a formula: draws worlds that are not empty, and searches each for the pattern.
    pub(super) fn sample_worlds(
        &mut self,
        subject: &Subject,
        place: Place,
        trials: u64,
        random: &mut Random,
        control: &Control,
    ) -> Option<Tosses> {
        let (Place { encoded, graph, .. }, database) = (place, &place.encoded.database);
        let (edges, first_edge) = (&database.edges[graph as usize], database.edges.offsets()[graph as usize]);
        let draw = |probabilities: &[f64], index: usize, random: &mut Random| {
            Coin::new(probabilities.get(index).map_or(1.0, |&p| p)).word(random)
        };
        let (plan, view) = (subject.plan(encoded), encoded.graph(graph));
        repeat(1.0 - empty_chance(database, graph as usize), trials, control, || {
            let vertices: Vec<u64> =
                encoded.vertices_of(graph).map(|vertex| draw(&database.vertex_probabilities, vertex, random)).collect();
            let ends = edges.iter().map(|edge| vertices[edge.source as usize] & vertices[edge.target as usize]);
            let present: Vec<u64> = ends
                .zip(first_edge..)
                .map(|(ends, edge)| ends & draw(&database.edge_probabilities, edge, random))
                .collect();
            let inhabited = vertices.iter().fold(0, |any, worlds| any | worlds);
            let holds = |&world: &usize| {
                let alive = |position| present[encoded.edge_at(position) - first_edge] >> world & 1 == 1;
                self.matcher.holds_in_world(plan, view, alive, control)
            };
            (crate::bits::ones(inhabited).filter(holds).count() as u64, inhabited.count_ones().into())
        })
    }
}

/// Adds up the hits and trials of `toss` until there are `least` trials.
fn repeat(scale: f64, least: u64, control: &Control, mut toss: impl FnMut() -> (u64, u64)) -> Option<Tosses> {
    let mut total = Tosses { scale, hits: 0, trials: 0 };
    while total.trials < least && !control.stopped() {
        let (hits, trials) = toss();
        total.hits += hits;
        total.trials += trials;
    }
    (!control.stopped()).then_some(total)
}

/// The probability that a graph has no vertex.
fn empty_chance(database: &Database, graph: usize) -> f64 {
    let vertices = database.labels.offsets()[graph]..database.labels.offsets()[graph + 1];
    let absent = vertices.map(|vertex| database.vertex_probabilities.get(vertex).map_or(0.0, |p| 1.0 - p));
    Some(absent.product()).filter(|&chance| chance > UNLIKELY_EMPTY).unwrap_or(0.0)
}

pub fn emptiness(database: &Database) -> Vec<f64> {
    (0..database.len()).map(|graph| empty_chance(database, graph)).collect()
}
