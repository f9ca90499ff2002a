//! Finding an edge order that keeps the frontier narrow.

use std::collections::VecDeque;

use super::{Budget, Problem, Refusal};
use crate::graph::{Neighbour, Topology, Traversal};
use crate::run::Control;

/// About how many times the states multiply with each vertex on the frontier.
const GROWTH: f64 = 3.5;

/// Another start is tried while the predicted states outnumber the wires ordered so far by this much.
const STATES_PER_ORDERED_WIRE: f64 = 40.0;

const MOST_STARTS: usize = 200;

const LARGE_TABLE: usize = 1 << 16;

/// Fewer steps than this are too cheap to be worth a forecast.
const FORECAST_STEPS: usize = 1 << 22;

/// A forecast takes what is left to this power, since the states may multiply by less than [`GROWTH`].
const CAUTION: f64 = 0.85;

pub struct Order {
    pub wires: Vec<u32>,
    /// The most vertices that have both processed and waiting wires, counting the ends of the current wire.
    pub width: usize,
    /// A guess at the number of states processed.
    cost: f64,
    /// The same up to each wire.
    costs: Vec<f64>,
}

impl Order {
    /// The fewest steps to expect in all, if the wires up to the one at `place` have taken `steps`.
    pub fn foresee_steps(&self, steps: usize, place: usize) -> usize {
        if steps > FORECAST_STEPS {
            (steps as f64 * (self.cost / self.costs[place]).powf(CAUTION)) as usize
        } else {
            steps
        }
    }

    /// The fewest states to expect, if there are `states` now and the frontier has been `widest` so far. Each vertex
    /// that it has yet to gain at least doubles a large table, so there is no need to wait for that.
    pub fn foresee_states(&self, states: usize, widest: usize) -> usize {
        if states > LARGE_TABLE { states << self.width.saturating_sub(widest + 1) } else { states }
    }
}

/// The best of several greedy sweeps over a connected problem without parallel wires.
pub fn find(problem: &Problem, slots: usize, budget: Budget, control: &Control) -> Result<Order, Refusal> {
    // A frontier of w vertices has in practice more than 2^w states.
    let max_width = (budget.states.max(2).ilog2() as usize).min(slots);
    if control.stopped() {
        return Err(Refusal::Stopped);
    }
    let topology = problem.topology();
    let mut starts: Vec<u32> = (0..topology.vertices() as u32).collect();
    // Corners and ends have few neighbours, whose own neighbours are few.
    let degree = |vertex: u32| topology.neighbours(vertex).len();
    starts.sort_by_cached_key(|&v| (degree(v), topology.neighbours(v).iter().map(|n| degree(n.vertex)).sum::<usize>()));
    let mut traversal = Traversal::default();
    let far = farthest(&topology, starts[0], &mut traversal);
    starts.insert(0, farthest(&topology, far, &mut traversal));
    let mut best: Option<Order> = None;
    let attempts = starts.into_iter().take(MOST_STARTS).flat_map(|start| [(start, false), (start, true)]);
    for (tried, (start, newest_first)) in attempts.enumerate() {
        let cost = best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        if cost.min(budget.steps as f64) < STATES_PER_ORDERED_WIRE * (tried * problem.wires.len()) as f64
            || control.stopped()
        {
            break;
        }
        best = sweep(&topology, start, newest_first, max_width, control).filter(|order| order.cost < cost).or(best);
    }
    if control.stopped() { Err(Refusal::Stopped) } else { best.ok_or(Refusal::TooWide(max_width + 1)) }
}

fn farthest(topology: &Topology, start: u32, traversal: &mut Traversal) -> u32 {
    let reached = traversal.search(topology.vertices(), [start], |v| topology.neighbours(v).iter().map(|n| n.vertex));
    reached[reached.len() - 1]
}

/// What a sweep knows of one vertex.
#[derive(Clone, Copy, Default)]
struct Progress {
    is_placed: bool,
    /// Its wires that are not yet in the order.
    waiting: u32,
    /// Until it is placed: its neighbours that are, and those of them that wait for nothing else.
    joined: u32,
    closes: u32,
}

/// Adds one vertex at a time, always one that widens the frontier least, with its wires to earlier vertices.
fn sweep(topology: &Topology, start: u32, newest_first: bool, max_width: usize, control: &Control) -> Option<Order> {
    let unplaced = |v| Progress { waiting: topology.neighbours(v).len() as u32, ..Progress::default() };
    let mut progress: Vec<Progress> = (0..topology.vertices() as u32).map(unplaced).collect();
    let (mut candidates, mut earlier, mut open) = (VecDeque::from([start]), Vec::<Neighbour>::new(), 0);
    let mut order = Order { wires: Vec::new(), width: 0, cost: 0.0, costs: Vec::new() };
    while !candidates.is_empty() {
        let score = |&index: &usize| {
            let Progress { waiting, joined, closes, .. } = progress[candidates[index] as usize];
            let widening = i64::from(joined < waiting) - i64::from(closes);
            if newest_first {
                (widening, i64::from(waiting) - 2 * i64::from(joined), !index)
            } else {
                (widening, 0, index)
            }
        };
        // A hub lists more candidates than a narrow order can use; looking at all would make the sweep quadratic.
        let vertex = candidates.remove((0..candidates.len().min(8 * max_width)).min_by_key(score)?)?;
        progress[vertex as usize].is_placed = true;
        earlier.clear();
        for &neighbour in topology.neighbours(vertex) {
            let other = &mut progress[neighbour.vertex as usize];
            if other.is_placed {
                earlier.push(neighbour);
            } else {
                candidates.extend((other.joined == 0).then_some(neighbour.vertex));
                other.joined += 1;
            }
        }
        earlier.sort_by_key(|neighbour| progress[neighbour.vertex as usize].waiting);
        open += 1;
        for neighbour in &earlier {
            order.wires.push(neighbour.edge);
            order.width = order.width.max(open);
            order.cost += GROWTH.powi(open as i32);
            order.costs.push(order.cost);
            for end in [vertex, neighbour.vertex] {
                progress[end as usize].waiting -= 1;
                open -= usize::from(progress[end as usize].waiting == 0);
            }
        }
        if order.width > max_width || control.stopped() {
            return None;
        }
        for end in earlier.iter().map(|neighbour| neighbour.vertex).chain([vertex]) {
            if progress[end as usize].waiting == 1 {
                let last = topology.neighbours(end).iter().find(|n| !progress[n.vertex as usize].is_placed)?;
                progress[last.vertex as usize].closes += 1;
            }
        }
    }
    Some(order)
}
