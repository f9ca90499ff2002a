//! A network whose vertices may fail and whose links may be directed, and its blocks.

use super::chance::Product;
use super::{Chance, Problem, Wire, blocks};
use crate::graph::{Topology, Traversal, UncertainGraph};
use crate::marks::Marks;

/// It *works* if its terminals are up, and the first reaches the others over links and vertices that are up.
#[derive(Clone, Debug)]
pub struct Network {
    /// If the network is directed, a wire leads from `a` to `b`.
    pub(super) problem: Problem,
    /// One per vertex.
    pub(super) up: Vec<Chance>,
    /// The first terminal.
    pub(super) source: u32,
    pub(super) is_directed: bool,
}

/// A part of a network between cut vertices. Its terminals, two or more, never fail.
pub(super) struct Block {
    pub network: Network,
    /// The number of each of its wires in the whole.
    pub wires: Vec<u32>,
}

impl From<Problem> for Network {
    fn from(problem: Problem) -> Self {
        let source = problem.terminal.iter().position(|&flag| flag).unwrap_or(0) as u32;
        Self { up: vec![Chance::CERTAIN; problem.terminal.len()], problem, source, is_directed: false }
    }
}

impl Network {
    /// `terminals = None` makes every vertex one.
    pub fn new(graph: &UncertainGraph, terminals: Option<&[u32]>) -> Self {
        let source = terminals.and_then(<[u32]>::first).copied().unwrap_or(0);
        Self { source, ..Problem::new(graph, terminals).into() }
    }

    /// The probability that each vertex is up. An empty slice leaves all certain.
    pub fn with_vertex_probabilities(mut self, probabilities: &[f64]) -> Self {
        probabilities.iter().enumerate().for_each(|(vertex, &p)| self.up[vertex] = Chance::new(p));
        self
    }

    /// Whether an edge leads only from its first vertex to its second.
    pub fn with_direction(self, is_directed: bool) -> Self {
        Self { is_directed, ..self }
    }

    /// Whether its [`Problem`] says all about it.
    pub(super) fn is_plain(&self) -> bool {
        !self.is_directed && self.up.iter().all(|up| up.no == 0.0)
    }

    /// The undirected network with the same reliability, if each link has an equally likely opposite. A search from
    /// the source only ever tries one of the two.
    pub(super) fn without_direction(&self) -> Option<Self> {
        let sorted = |is_wanted: fn(&&Wire) -> bool| {
            let wires = self.problem.wires.iter().filter(is_wanted);
            let mut keys: Vec<_> = wires.map(|w| (w.a.min(w.b), w.a.max(w.b), w.works.yes.to_bits())).collect();
            keys.sort_unstable();
            keys
        };
        (self.is_directed && sorted(|wire| wire.a < wire.b) == sorted(|wire| wire.a > wire.b)).then(|| {
            let mut network = self.clone().with_direction(false);
            network.problem.wires.retain(|wire| wire.a < wire.b);
            network
        })
    }

    /// False if what never fails connects the terminals of this block.
    pub(super) fn can_fail(&self) -> bool {
        let is_certain = |wire: &Wire| {
            [wire.works, self.up[wire.a as usize], self.up[wire.b as usize]].iter().all(|chance| chance.no == 0.0)
        };
        let reached = self.search(&self.problem.topology(), [self.source], false, is_certain);
        self.terminals().any(|terminal| reached.rank(terminal).is_none())
    }

    pub(super) fn terminals(&self) -> impl Iterator<Item = u32> {
        (0..self.up.len() as u32).filter(|&vertex| self.problem.terminal[vertex as usize])
    }

    /// What `starts` reach over the usable wires, or, `backwards`, what reaches them.
    fn search(
        &self,
        topology: &Topology,
        starts: impl IntoIterator<Item = u32>,
        backwards: bool,
        is_usable: impl Fn(&Wire) -> bool,
    ) -> Traversal {
        let leads_on = |wire: &Wire, from| is_usable(wire) && (!self.is_directed || (wire.a == from) != backwards);
        let (mut traversal, leads_on) = (Traversal::default(), &leads_on);
        traversal.search(self.up.len(), starts, |from| {
            let around = topology.neighbours(from).iter();
            around.filter(move |n| leads_on(&self.problem.wires[n.edge as usize], from)).map(|n| n.vertex)
        });
        traversal
    }

    /// The numbers of the wanted wires, less some that lie on no way from the source to a terminal.
    fn useful_wires(&self, is_wanted: impl Fn(&Wire) -> bool) -> Vec<u32> {
        let is_alive = |wire: &Wire| is_wanted(wire) && [wire.a, wire.b].iter().all(|&v| self.up[v as usize].yes > 0.0);
        let wires = self.problem.wires.iter().zip(0..).filter(|(wire, _)| is_alive(wire));
        if !self.is_directed {
            return wires.map(|(_, number)| number).collect();
        }
        let (topology, is_usable) = (self.problem.topology(), |wire: &Wire| is_alive(wire) && wire.b != self.source);
        let reached = self.search(&topology, [self.source], false, is_usable);
        let reaching = self.search(&topology, self.terminals(), true, is_usable);
        let lies_between = |w: &Wire| is_usable(w) && reached.rank(w.a).is_some() && reaching.rank(w.b).is_some();
        wires.filter(|(wire, _)| lies_between(wire)).map(|(_, number)| number).collect()
    }

    /// Shows `visit` the blocks that the wanted wires form. The reliability is the returned chance, that the terminals
    /// and the cut vertices between them are up, times that of each block.
    pub(super) fn split(&self, is_wanted: impl Fn(&Wire) -> bool, mut visit: impl FnMut(Block)) -> Chance {
        if self.terminals().next().is_none() {
            return Chance::CERTAIN;
        }
        let useful = self.useful_wires(is_wanted);
        let wires_of = |numbers: &[u32]| numbers.iter().map(|&wire| self.problem.wires[wire as usize]).collect();
        let whole = Problem { terminal: self.problem.terminal.clone(), wires: wires_of(&useful) };
        // A first walk, since no block is worth any work if the terminals cannot be connected.
        let Some(needed) = blocks::walk(&whole, self.source, |_, _, _| ()) else { return Chance::IMPOSSIBLE };
        let mut local = Marks::new(self.up.len());
        blocks::walk(&whole, self.source, |wires, top, _| {
            let wires: Vec<u32> = wires.iter().map(|&wire| useful[wire as usize]).collect();
            let problem = blocks::renumber(wires_of(&wires), |vertex| needed[vertex as usize], &mut local);
            let mut network = Self::from(problem).with_direction(self.is_directed);
            let renumbered = |vertex| local.get(vertex).expect("it is a vertex of the block");
            for wire in wires.iter().map(|&wire| self.problem.wires[wire as usize]) {
                for end in [wire.a, wire.b].into_iter().filter(|&end| !needed[end as usize]) {
                    network.up[renumbered(end) as usize] = self.up[end as usize];
                }
            }
            network.source = renumbered(top);
            visit(Block { network, wires });
        });
        let mut all_up = Product::new(Chance::CERTAIN);
        self.up.iter().zip(needed).filter(|&(_, is_needed)| is_needed).for_each(|(&up, _)| all_up.times(up));
        all_up.value()
    }
}
