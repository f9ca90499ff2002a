//! The presence of one pattern in one uncertain graph: its formula, and worlds drawn to test it.

use std::sync::OnceLock;

use crate::dnf::{Formula, Sampler, Solver};
use crate::gspan::Occurrences;
use crate::labelled::{Arc, Database, Encoded, Matcher, Pattern, Plan, Shape};
use crate::marks::Marks;
use crate::run::Control;
use crate::statistics::Random;
use crate::worlds::Coin;

/// A smaller chance of an empty graph is lost in rounding.
const UNLIKELY_EMPTY: f64 = 1e-17;

/// A pattern, with its occurrences if the search has them. Its steps may come in any order.
pub struct Subject<'a> {
    pub pattern: Pattern<'a>,
    occurrences: Option<Occurrences<'a>>,
    plan: OnceLock<Plan>,
}

impl<'a> Subject<'a> {
    pub fn of_pattern(pattern: Pattern<'a>, occurrences: Option<Occurrences<'a>>) -> Self {
        Self { pattern, occurrences, plan: OnceLock::new() }
    }

    /// Announces that the formula at this place will soon be built.
    pub(super) fn expect(&self, place: Place) {
        place.encoded.expect_uncertain(place.graph);
        self.occurrences.inspect(|listed| listed.expect(place.handle));
    }

    pub fn plan(&self, encoded: &Encoded) -> &Plan {
        self.plan.get_or_init(|| {
            Plan::new(&Shape::of_code(self.pattern.code, &encoded.kinds), self.pattern.first_label, &encoded.kinds)
        })
    }
}

/// Where to look: a graph, with its handle among the subject's occurrences.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub encoded: &'a Encoded,
    pub graph: u32,
    pub handle: usize,
}

/// The formula at hand, and buffers for working on it.
#[derive(Default)]
pub struct Presence {
    pub(super) builder: Builder,
    pub(super) solver: Solver,
    matcher: Matcher,
}

/// Gives a variable to each uncertain vertex and edge that a clause uses.
#[derive(Default)]
pub(super) struct Builder {
    pub formula: Formula,
    /// Keyed by vertex, then by edge, both numbered within the graph.
    variables: Marks<u32>,
    /// Whether some clause has no variable.
    is_certain: bool,
}

impl Builder {
    #[inline]
    fn variable(&mut self, key: usize, probability: f64) -> u32 {
        self.variables.get(key as u32).unwrap_or_else(|| {
            self.variables.set(key as u32, self.formula.probabilities.len() as u32);
            self.formula.probabilities.push(probability);
            self.formula.probabilities.len() as u32 - 1
        })
    }

    #[inline]
    fn require(&mut self, key: usize, probability: f64) {
        if probability < 1.0 {
            let variable = self.variable(key, probability);
            self.formula.clauses.push_value(variable);
        }
    }

    fn add(&mut self, pattern: Pattern, place: Place, images: &[u32]) {
        if self.is_certain {
            return;
        }
        let (database, graph) = (&place.encoded.database, place.encoded.graph(place.graph));
        let (vertices, first_edge) =
            (place.encoded.vertices_of(place.graph), database.edges.offsets()[place.graph as usize]);
        let before = self.formula.clauses.values().len();
        if let Some(probabilities) = database.vertex_probabilities.get(vertices.clone()) {
            images.iter().for_each(|&image| self.require(image as usize, probabilities[image as usize]));
        }
        for step in pattern.code.iter().filter(|_| !database.edge_probabilities.is_empty()) {
            let position =
                graph.find(images[step.from as usize], Arc { kind: step.kind, to: images[step.to as usize] });
            let edge = place.encoded.edge_at(position.expect("an occurrence has every edge"));
            self.require(vertices.len() + edge - first_edge, database.edge_probabilities[edge]);
        }
        self.is_certain = self.formula.clauses.values().len() == before;
        if self.is_certain {
            self.formula.clear();
        }
        self.formula.clauses.close();
    }
}

impl Presence {
    /// Builds the formula, from at most about `limit` occurrences. Returns whether it is the whole formula.
    pub(super) fn build(&mut self, subject: &Subject, place: Place, limit: usize, control: &Control) -> bool {
        let (builder, database) = (&mut self.builder, &place.encoded.database);
        builder.formula.clear();
        builder
            .variables
            .reset(database.labels[place.graph as usize].len() + database.edges[place.graph as usize].len());
        builder.is_certain = false;
        if subject
            .occurrences
            .is_some_and(|listed| listed.list(place.handle, |images| builder.add(subject.pattern, place, images)))
        {
            return true;
        }
        let add = |images: &[u32]| {
            builder.add(subject.pattern, place, images);
            !builder.is_certain && (builder.formula.clauses.len() < limit || subject.pattern.code.is_empty())
        };
        self.matcher.list(subject.plan(place.encoded), place.encoded.graph(place.graph), control, add)
            || builder.is_certain
    }

    /// Tosses the coin of the whole formula at hand `trials` times or more. Returns its scale, hits and trials.
    pub(super) fn sample_formula(
        &mut self,
        place: Place,
        trials: u64,
        random: &mut Random,
        control: &Control,
    ) -> (f64, u64, u64) {
        let empty = empty_chance(&place.encoded.database, place.graph as usize);
        let probabilities = &place.encoded.database.vertex_probabilities;
        let vertices = place.encoded.vertices_of(place.graph).enumerate().filter(|_| empty > 0.0);
        let condition: Vec<u32> =
            vertices.map(|(key, vertex)| self.builder.variable(key, probabilities[vertex])).collect();
        self.builder.formula.tidy();
        let mut sampler = Sampler::new(&self.builder.formula, &condition, 1.0 - empty);
        let (hits, trials) = repeat(trials, control, || sampler.toss(random));
        (sampler.scale(), hits, trials)
    }

    /// The same without a formula: draws worlds that are not empty, and searches each for the pattern.
    pub(super) fn sample_worlds(
        &mut self,
        subject: &Subject,
        place: Place,
        trials: u64,
        random: &mut Random,
        control: &Control,
    ) -> (f64, u64, u64) {
        let (Place { encoded, graph, .. }, database) = (place, &place.encoded.database);
        let (edges, first_edge) = (&database.edges[graph as usize], database.edges.offsets()[graph as usize]);
        let draw = |probabilities: &[f64], index: usize, random: &mut Random| {
            Coin::new(probabilities.get(index).map_or(1.0, |&p| p)).word(random)
        };
        let (plan, view) = (subject.plan(encoded), encoded.graph(graph));
        let (hits, trials) = repeat(trials, control, || {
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
        });
        (1.0 - empty_chance(database, graph as usize), hits, trials)
    }
}

/// Adds up the hits and trials of `toss` until there are `least` trials.
fn repeat(least: u64, control: &Control, mut toss: impl FnMut() -> (u64, u64)) -> (u64, u64) {
    let mut total = (0, 0);
    while total.1 < least && !control.stopped() {
        let (hits, trials) = toss();
        total = (total.0 + hits, total.1 + trials);
    }
    total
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
