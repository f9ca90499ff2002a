//! Finding an edge order that keeps the frontier narrow.

use super::Problem;
use crate::graph::Topology;
use crate::run::Control;

/// About how many times the states multiply with each vertex on the frontier.
const GROWTH: f64 = 3.5;

/// Another start is tried while the predicted states outnumber the wires ordered so far by this much.
const STATES_PER_ORDERED_WIRE: f64 = 40.0;

const MOST_STARTS: usize = 200;

pub struct Order {
    pub wires: Vec<u32>,
    /// The most vertices that have both processed and waiting wires, counting the ends of the current wire.
    pub width: usize,
    /// A guess at the number of states processed.
    cost: f64,
}

/// The best of several greedy sweeps over a connected problem, or `None` if each was wider than `max_width`.
pub fn find(problem: &Problem, max_width: usize, max_steps: usize, control: &Control) -> Option<Order> {
    let topology = problem.topology();
    let mut starts: Vec<u32> = (0..topology.vertices() as u32).collect();
    // Corners and ends have few neighbours, whose own neighbours are few.
    let degree = |vertex: u32| topology.neighbours(vertex).len();
    starts.sort_by_cached_key(|&v| (degree(v), topology.neighbours(v).iter().map(|n| degree(n.vertex)).sum::<usize>()));
    starts.insert(0, farthest(&topology, farthest(&topology, starts[0])));
    let mut best: Option<Order> = None;
    let attempts = starts.into_iter().take(MOST_STARTS).flat_map(|start| [(start, false), (start, true)]);
    for (tried, (start, newest_first)) in attempts.enumerate() {
        let cost = best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        if cost.min(max_steps as f64) < STATES_PER_ORDERED_WIRE * (tried * problem.wires.len()) as f64
            || control.stopped()
        {
            break;
        }
        best = sweep(&topology, start, newest_first, max_width).filter(|order| order.cost < cost).or(best);
    }
    best
}

fn farthest(topology: &Topology, start: u32) -> u32 {
    let (mut seen, mut queue, mut head) = (vec![false; topology.vertices()], vec![start], 0);
    seen[start as usize] = true;
    while let Some(&vertex) = queue.get(head) {
        let unseen =
            topology.neighbours(vertex).iter().filter(|n| !std::mem::replace(&mut seen[n.vertex as usize], true));
        queue.extend(unseen.map(|n| n.vertex));
        head += 1;
    }
    queue[head - 1]
}

/// Adds one vertex at a time, always one that widens the frontier least, with its wires to earlier vertices.
fn sweep(topology: &Topology, start: u32, newest_first: bool, max_width: usize) -> Option<Order> {
    let mut waiting: Vec<usize> = (0..topology.vertices() as u32).map(|v| topology.neighbours(v).len()).collect();
    let (mut placed, mut listed) = (vec![false; waiting.len()], vec![false; waiting.len()]);
    let (mut candidates, mut open) = (vec![start], 0);
    let mut order = Order { wires: Vec::new(), width: 0, cost: 0.0 };
    while !candidates.is_empty() {
        let score = |&index: &usize| {
            let around = topology.neighbours(candidates[index]);
            let earlier = around.iter().filter(|n| placed[n.vertex as usize]);
            let (joined, closed) =
                (earlier.clone().count(), earlier.filter(|n| waiting[n.vertex as usize] == 1).count());
            let widening = isize::from(joined < around.len()) - closed as isize;
            if newest_first {
                (widening, around.len() as isize - 2 * joined as isize, !index)
            } else {
                (widening, 0, index)
            }
        };
        // A hub lists more candidates than a narrow order can use; looking at all would make the sweep quadratic.
        let chosen = (0..candidates.len().min(8 * max_width)).min_by_key(score)?;
        let vertex = candidates.remove(chosen);
        let (mut earlier, later): (Vec<_>, Vec<_>) =
            topology.neighbours(vertex).iter().partition(|n| placed[n.vertex as usize]);
        earlier.sort_by_key(|n: &crate::graph::Neighbour| waiting[n.vertex as usize]);
        placed[vertex as usize] = true;
        open += 1;
        for neighbour in earlier {
            order.wires.push(neighbour.edge);
            order.width = order.width.max(open);
            order.cost += GROWTH.powi(open as i32);
            for end in [vertex, neighbour.vertex] {
                waiting[end as usize] -= 1;
                open -= usize::from(waiting[end as usize] == 0);
            }
        }
        if order.width > max_width {
            return None;
        }
        candidates
            .extend(later.iter().map(|n| n.vertex).filter(|&v| !std::mem::replace(&mut listed[v as usize], true)));
    }
    Some(order)
}
