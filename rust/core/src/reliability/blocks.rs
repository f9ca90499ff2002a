//! Splitting a problem at its cut vertices. A bridge is a block of one wire.

use super::{Problem, Wire};
use crate::graph::UnionFind;
use crate::marks::Marks;

/// The blocks that lie between terminals, or `None` if the terminals cannot be connected.
pub fn split(problem: &Problem) -> Option<Vec<Problem>> {
    let problem = contract_certain(problem);
    let Some(root) = problem.terminal.iter().position(|&flag| flag) else { return Some(Vec::new()) };
    let (mut blocks, mut local) = (Vec::new(), Marks::new(problem.terminal.len()));
    let keep = |wires: &[u32], _, needed: &[bool]| {
        let wires = wires.iter().map(|&wire| problem.wires[wire as usize]).collect();
        blocks.push(renumber(wires, |vertex| needed[vertex as usize], &mut local));
    };
    walk(&problem, root as u32, keep).map(|_| blocks)
}

/// Shows `visit` each block that lies between terminals: its wires, its *top*, which is its vertex nearest to the
/// terminal `root`, and the flags of the vertices that it must connect.
///
/// Returns the flags of the vertices that are *needed*: the terminals, and the cut vertices between them. Returns
/// `None` if the terminals cannot be connected.
pub fn walk(problem: &Problem, root: u32, mut visit: impl FnMut(&[u32], u32, &[bool])) -> Option<Vec<bool>> {
    let (topology, Problem { terminal, wires }, root) = (problem.topology(), problem, root as usize);
    let mut needed = terminal.clone();
    let (mut entered, mut low) = (vec![0; terminal.len()], vec![0; terminal.len()]);
    let (mut clock, mut open_wires) = (1, Vec::new());
    (entered[root], low[root]) = (1, 1);
    let mut stack = vec![(root, u32::MAX, topology.neighbours(root as u32).iter(), 0)];
    while let Some((vertex, via, neighbours, first_wire)) = stack.last_mut() {
        let vertex = *vertex;
        if let Some(next) = neighbours.next() {
            let other = next.vertex as usize;
            if entered[other] == 0 {
                clock += 1;
                (entered[other], low[other]) = (clock, clock);
                stack.push((other, next.edge, topology.neighbours(next.vertex).iter(), open_wires.len()));
                open_wires.push(next.edge);
            } else if next.edge != *via && entered[other] < entered[vertex] {
                low[vertex] = low[vertex].min(entered[other]);
                open_wires.push(next.edge);
            }
            continue;
        }
        let first_wire = *first_wire;
        stack.pop();
        let Some(&(top, ..)) = stack.last() else { break };
        low[top] = low[top].min(low[vertex]);
        if low[vertex] >= entered[top] {
            // The root is a terminal, so a block is needed exactly if one of its vertices other than its top is.
            let block = &open_wires[first_wire..];
            let mut ends = block.iter().flat_map(|&wire| [wires[wire as usize].a, wires[wire as usize].b]);
            if ends.any(|end| end as usize != top && needed[end as usize]) {
                needed[top] = true;
                visit(block, top as u32, &needed);
            }
            open_wires.truncate(first_wire);
        }
    }
    terminal.iter().zip(entered).all(|(&flag, time)| !flag || time > 0).then_some(needed)
}

/// Merges the ends of wires that always work, and drops wires that never do.
fn contract_certain(problem: &Problem) -> Problem {
    let mut sets = UnionFind::new(problem.terminal.len());
    for wire in problem.wires.iter().filter(|wire| wire.works.no == 0.0) {
        sets.union(wire.a, wire.b);
    }
    let (count, number) = sets.numbering();
    let mut terminal = vec![false; count];
    number.iter().zip(&problem.terminal).for_each(|(&set, &flag)| terminal[set as usize] |= flag);
    let wires =
        problem.wires.iter().map(|wire| Wire { a: number[wire.a as usize], b: number[wire.b as usize], ..*wire });
    Problem { terminal, wires: wires.filter(|wire| wire.a != wire.b && wire.works.yes > 0.0).collect() }
}

/// The problem made of these wires and their ends. `local` is left with the new number of each end.
pub fn renumber(mut wires: Vec<Wire>, is_terminal: impl Fn(u32) -> bool, local: &mut Marks<u32>) -> Problem {
    local.clear();
    let mut terminal = Vec::new();
    for end in wires.iter_mut().flat_map(|wire| [&mut wire.a, &mut wire.b]) {
        *end = local.get(*end).unwrap_or_else(|| {
            local.set(*end, terminal.len() as u32);
            terminal.push(is_terminal(*end));
            terminal.len() as u32 - 1
        });
    }
    Problem { terminal, wires }
}
