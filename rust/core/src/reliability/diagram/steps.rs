//! The order in which a diagram decides wires and vertices, and the slots in which open vertices sit.

use crate::reliability::order::{self, Order};
use crate::reliability::{Budget, Chance, Network, Problem, Refusal, Wire};
use crate::run::Control;

pub const SLOTS: usize = 16;

/// A bit per slot.
pub type Slots = u16;

/// A vertex that becomes open.
#[derive(Clone, Copy)]
pub struct Seat {
    pub slot: u8,
    pub is_terminal: bool,
    pub is_source: bool,
}

/// A wire between two open vertices.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub wire: u32,
    /// Of its ends `a` and `b`.
    pub slots: [u8; 2],
    /// The ends that no later wire has as its `b`, and as its `a`. An end that is in both is closed.
    pub never_entered: Slots,
    pub never_left: Slots,
    pub has_source: bool,
    pub has_all_terminals: bool,
}

pub enum Subject {
    Vertex(Seat),
    Wire(Crossing),
}

pub struct Step {
    /// Vertices that never fail need no step of their own, and are seated before the next.
    pub arrivals: [Option<Seat>; 2],
    pub subject: Subject,
    pub up: Chance,
    /// The most slots that have been taken so far.
    pub widest: usize,
    /// How far the [`Order`] has come.
    pub place: usize,
}

pub struct Plan {
    pub order: Order,
    pub steps: Vec<Step>,
}

impl Plan {
    pub fn new(block: &Network, budget: Budget, control: &Control) -> Result<Self, Refusal> {
        let Problem { terminal, wires } = &block.problem;
        // Wires between the same two vertices are ordered as one.
        let ends = |&wire: &u32| {
            let Wire { a, b, .. } = wires[wire as usize];
            (a.min(b), a.max(b))
        };
        let mut sorted: Vec<u32> = (0..wires.len() as u32).collect();
        sorted.sort_by_key(ends);
        let bundles: Vec<&[u32]> = sorted.chunk_by(|first, second| ends(first) == ends(second)).collect();
        let simple =
            Problem { terminal: terminal.clone(), wires: bundles.iter().map(|b| wires[b[0] as usize]).collect() };
        let order = order::find(&simple, SLOTS, budget, control)?;
        let placed = |(place, &bundle): (usize, &u32)| bundles[bundle as usize].iter().map(move |&wire| (place, wire));
        let steps = steps(block, order.wires.iter().enumerate().flat_map(placed));
        Ok(Self { order, steps })
    }
}

fn steps(block: &Network, order: impl Iterator<Item = (usize, u32)>) -> Vec<Step> {
    let Problem { terminal, wires } = &block.problem;
    let (mut exits, mut entries) = (vec![0; terminal.len()], vec![0; terminal.len()]);
    for wire in wires {
        exits[wire.a as usize] += 1;
        entries[wire.b as usize] += 1;
    }
    let (mut slot_of, mut taken, mut widest) = (vec![None; terminal.len()], 0 as Slots, 0);
    let (mut unseen_terminals, mut steps) = (block.terminals().count(), Vec::new());
    for (place, wire) in order {
        let Wire { a, b, works } = wires[wire as usize];
        exits[a as usize] -= 1;
        entries[b as usize] -= 1;
        let (mut arrivals, mut slots, mut never_entered, mut never_left) = ([None; 2], [0; 2], 0, 0);
        for (side, end) in [a as usize, b as usize].into_iter().enumerate() {
            slots[side] = *slot_of[end].get_or_insert_with(|| {
                let slot = taken.trailing_ones() as u8;
                taken |= 1 << slot;
                widest = widest.max(taken.count_ones() as usize);
                unseen_terminals -= usize::from(terminal[end]);
                let seat = Seat { slot, is_terminal: terminal[end], is_source: end == block.source as usize };
                match block.up[end] {
                    Chance { no: 0.0, .. } => arrivals[side] = Some(seat),
                    up => steps.push(Step { arrivals: [None; 2], subject: Subject::Vertex(seat), up, widest, place }),
                }
                slot
            });
            never_entered |= Slots::from(entries[end] == 0) << slots[side];
            never_left |= Slots::from(exits[end] == 0) << slots[side];
        }
        taken &= !(never_entered & never_left);
        let (has_source, has_all_terminals) = (slot_of[block.source as usize].is_some(), unseen_terminals == 0);
        let crossing = Crossing { wire, slots, never_entered, never_left, has_source, has_all_terminals };
        steps.push(Step { arrivals, subject: Subject::Wire(crossing), up: works, widest, place });
    }
    steps
}
