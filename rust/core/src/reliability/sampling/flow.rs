//! The likeliest cut between a terminal and the earlier ones, by maximum flow.
//!
//! An arc that fails with probability q has the capacity −ln q, so a cut of least capacity is the likeliest to fail.
//! Capacities are rounded to whole numbers. They only guide the sampling, so that costs no accuracy.
//!
//! Searches start at the terminal and end as soon as they can, and every change is undone from a trail. So one question
//! costs only as much as the part of the circuit that it looks at.

use super::circuit::Circuit;
use crate::marks::Marks;
use crate::run::Control;

/// Units of capacity in a factor of e.
const UNIT: f64 = 256.0;

/// The capacity of an arc that cannot fail. No sum of other capacities comes near half of it.
const INFINITE: i64 = 1 << 56;

/// A rival cut is taken to be at most e^16 times less likely. Knowing more would not change what is sampled.
const MOST_DETOUR: i64 = 16 * UNIT as i64;

/// An arc whose state is given, and whether it works.
pub type Condition = (u32, bool);

/// Which way a search moves flow. Its number turns an arc of the search into the arc that carries the flow.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// From the start to the sink, within the sink's side.
    Push = 0,
    /// From the sources to the start, within their side.
    Pull = 1,
}

/// A node that a search has met.
#[derive(Clone, Copy, Default)]
struct Visit {
    distance: u32,
    /// An arc to it from a node that is one nearer.
    via: u32,
    /// How many of its neighbours have been tried in place of that.
    tried: u32,
}

pub struct Flow<'a> {
    circuit: &'a Circuit,
    control: &'a Control,
    /// The capacity that each arc has left. After those, what each node has to spare: flow that it holds if it is on
    /// the side of the sources, and flow that it lacks if it is on that of the sink.
    amounts: Vec<i64>,
    /// Earlier values of `amounts`.
    trail: Vec<(usize, i64)>,
    /// The place of each node among the terminals. The sources are those before `sink_place`.
    places: Vec<u32>,
    sink_place: u32,
    sink_side: Marks,
    visits: Marks<Visit>,
    met: Vec<u32>,
    path: Vec<u32>,
    pub work: u64,
}

fn capacity(failure: f64) -> i64 {
    if failure > 0.0 { (-failure.ln() * UNIT).ceil() as i64 } else { INFINITE }
}

impl<'a> Flow<'a> {
    pub fn new(circuit: &'a Circuit, control: &'a Control) -> Self {
        let nodes = circuit.nodes();
        let capacities = circuit.works.iter().map(|works| capacity(works.no));
        let mut places = vec![u32::MAX; nodes];
        circuit.terminals.iter().zip(0..).for_each(|(&terminal, place)| places[terminal as usize] = place);
        Self {
            circuit,
            control,
            amounts: capacities.chain(std::iter::repeat_n(0, nodes)).collect(),
            trail: Vec::new(),
            places,
            sink_place: 0,
            sink_side: Marks::new(nodes),
            visits: Marks::new(nodes),
            met: Vec::new(),
            path: Vec::new(),
            work: 0,
        }
    }

    /// The undecided arcs of the likeliest cut between the terminal at `place` and the earlier ones, or `None` if arcs
    /// that work join them. After a stop the answer means nothing.
    pub fn likeliest_cut(&mut self, place: u32, conditions: &[Condition]) -> Option<Vec<u32>> {
        self.undo(0);
        self.sink_place = place;
        self.sink_side.clear();
        conditions.iter().for_each(|&(arc, works)| self.set(arc as usize, if works { INFINITE } else { 0 }));
        self.work += conditions.len() as u64;
        if self.route(self.circuit.terminals[place as usize], Way::Pull, INFINITE / 2) == INFINITE / 2 {
            return None;
        }
        // The last search found no source, so what it met is the side of the sink.
        self.met.iter().for_each(|&node| self.sink_side.set(node, ()));
        let mut decided: Vec<u32> = conditions.iter().map(|&(arc, _)| arc).collect();
        decided.sort_unstable();
        let exits = self.met.iter().flat_map(|&node| self.circuit.exits(node));
        let entering = exits.filter(|exit| !self.sink_side.contains(exit.vertex)).map(|exit| exit.edge ^ 1);
        let may_work = |arc: &u32| self.circuit.works[*arc as usize].no < 1.0 && decided.binary_search(arc).is_err();
        Some(entering.filter(may_work).collect())
    }

    /// For each arc of the cut just found: if the arcs before it fail and it works, how much less likely is the
    /// likeliest cut then, counting those failures?
    ///
    /// That is the further flow that the arc could carry. The other arcs of the cut are full, so it is the lesser of
    /// what can come to its tail and what can go on from its head.
    pub fn detours(&mut self, cut: &[u32]) -> Vec<f64> {
        let is_sink_side_small = 2 * self.met.len() < self.circuit.nodes();
        let detour = |&arc: &u32| {
            let mut ends = [(self.circuit.tail(arc), Way::Pull), (self.circuit.head(arc), Way::Push)];
            if is_sink_side_small {
                ends.reverse();
            }
            let before = self.trail.len();
            let more = ends.iter().fold(MOST_DETOUR, |most, &(end, way)| self.route(end, way, most));
            self.undo(before);
            // The arc fails from here on, which leaves its flow at its tail, and missing at its head.
            let carried = capacity(self.circuit.works[arc as usize].no);
            ends.iter().for_each(|&(end, _)| self.add(self.circuit.arcs() + end as usize, carried));
            (-(more as f64) / UNIT).exp()
        };
        cut.iter().map(detour).collect()
    }

    /// Moves as much flow as it can, up to `most`, by Dinic's method.
    fn route(&mut self, start: u32, way: Way, most: i64) -> i64 {
        let mut left = most;
        while left > 0 && !self.control.stopped() {
            let before = (left, self.work);
            let ends = self.search(start, way, left);
            let most_neighbours = (self.work - before.1) as usize;
            for end in ends {
                while left > 0 && self.spare(end, way) > 0 && self.find_path(start, end, way, most_neighbours) {
                    left -= self.send(end, way, left);
                }
            }
            if left == before.0 {
                break;
            }
        }
        most - left
    }

    #[inline]
    fn spare(&self, node: u32, way: Way) -> i64 {
        let place = self.places[node as usize];
        let is_endless = if way == Way::Pull { place < self.sink_place } else { place == self.sink_place };
        if is_endless { INFINITE } else { self.amounts[self.circuit.arcs() + node as usize] }
    }

    #[inline]
    fn room(&self, arc: u32, way: Way) -> i64 {
        self.amounts[arc as usize ^ way as usize]
    }

    /// Searches breadth first until the nodes that it has met have `wanted` to spare, and returns those that have any.
    fn search(&mut self, start: u32, way: Way, mut wanted: i64) -> Vec<u32> {
        self.visits.clear();
        self.visits.set(start, Visit::default());
        self.met.clear();
        self.met.push(start);
        let (mut ends, mut head) = (Vec::new(), 0);
        ends.extend((self.spare(start, way) > 0).then_some(start));
        wanted -= self.spare(start, way);
        while let Some(&node) = self.met.get(head).filter(|_| wanted > 0) {
            let distance = self.visits.get(node).map_or(0, |visit| visit.distance) + 1;
            for exit in self.circuit.exits(node) {
                self.work += 1;
                let is_new = !self.visits.contains(exit.vertex) && self.room(exit.edge, way) > 0;
                if is_new && self.sink_side.contains(exit.vertex) == (way == Way::Push) {
                    self.visits.set(exit.vertex, Visit { distance, via: exit.edge, tried: 0 });
                    self.met.push(exit.vertex);
                    if let spare @ 1.. = self.spare(exit.vertex, way) {
                        ends.push(exit.vertex);
                        wanted -= spare;
                        if wanted <= 0 {
                            break;
                        }
                    }
                }
            }
            head += 1;
        }
        ends
    }

    /// Fills `path` with a shortest way from `start` to `end` that has room. Dead ends are struck from the search.
    fn find_path(&mut self, start: u32, end: u32, way: Way, most_neighbours: usize) -> bool {
        self.path.clear();
        let mut node = end;
        while node != start {
            if let Some(arc) = self.step_back(node, way, most_neighbours) {
                self.path.push(arc);
                node = self.circuit.tail(arc);
            } else {
                self.visits.remove(node);
                let Some(arc) = self.path.pop() else { return false };
                node = self.circuit.head(arc);
            }
        }
        !self.control.stopped()
    }

    /// An arc with room that comes to `node` from one nearer the start. The neighbours of a hub are not tried if a new
    /// search is cheaper.
    fn step_back(&mut self, node: u32, way: Way, most_neighbours: usize) -> Option<u32> {
        let (mut visit, exits) = (self.visits.get(node)?, self.circuit.exits(node));
        loop {
            self.work += 1;
            let is_nearer = |other: Visit| other.distance + 1 == visit.distance;
            if self.room(visit.via, way) > 0 && self.visits.get(self.circuit.tail(visit.via)).is_some_and(is_nearer) {
                self.visits.set(node, visit);
                return Some(visit.via);
            }
            visit.via = exits.get(visit.tried as usize).filter(|_| exits.len() <= most_neighbours)?.edge ^ 1;
            visit.tried += 1;
        }
    }

    /// Sends as much as it can along `path`, and returns that.
    fn send(&mut self, end: u32, way: Way, most: i64) -> i64 {
        let spare = self.spare(end, way);
        let amount = self.path.iter().map(|&arc| self.room(arc, way)).fold(most.min(spare), i64::min);
        for place in 0..self.path.len() {
            let arc = self.path[place] as usize ^ way as usize;
            self.add(arc, -amount);
            self.add(arc ^ 1, amount);
        }
        if spare < INFINITE {
            self.add(self.circuit.arcs() + end as usize, -amount);
        }
        amount
    }

    fn add(&mut self, index: usize, change: i64) {
        self.set(index, self.amounts[index] + change);
    }

    fn set(&mut self, index: usize, amount: i64) {
        self.trail.push((index, std::mem::replace(&mut self.amounts[index], amount)));
    }

    fn undo(&mut self, trail_length: usize) {
        self.trail.drain(trail_length..).rev().for_each(|(index, amount)| self.amounts[index] = amount);
    }
}
