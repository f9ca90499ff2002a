//! The frontier dynamic program: wire by wire, the probability of each way that the open vertices are connected.
//!
//! [`super::states`] explains it.

use super::chance::Total;
use super::states::{Ends, Turn, alone, vacant};
use super::table::{CHUNK_STATES, Table};
use super::{Budget, Chance, Problem, Refusal, Wire, order};
use crate::bits::Isa;
use crate::run::Control;

/// Solves a connected problem with two or more terminals and no parallel wires.
pub fn solve(problem: &Problem, budget: Budget, control: &Control) -> Result<Chance, Refusal> {
    match order::find(problem, 32, budget, control)? {
        order if order.width <= 16 => sweep::<16>(problem, &order, budget, control),
        order => sweep::<32>(problem, &order, budget, control),
    }
}

fn sweep<const SLOTS: usize>(
    problem: &Problem,
    order: &order::Order,
    budget: Budget,
    control: &Control,
) -> Result<Chance, Refusal> {
    let (mut frontier, mut table, mut moved) =
        (Frontier::new(problem), Table::<SLOTS>::default(), vec![(vacant(), 1.0)]);
    let (mut total, mut steps) = (Total::default(), 0);
    for (place, &wire) in order.wires.iter().enumerate() {
        table.reserve(moved.len(), control);
        for chunk in moved.chunks(CHUNK_STATES).take_while(|_| !control.stopped()) {
            Isa::best().run(
                #[inline(always)]
                || table.add_all(chunk),
            );
        }
        moved.clear();
        let states = table.entries.len();
        steps += states;
        if order.foresee_states(states, frontier.widest) > budget.states
            || order.foresee_steps(steps, place) > budget.steps
        {
            return Err(Refusal::TooWide(order.width));
        }
        let turn = frontier.turn(problem.wires[wire as usize]);
        for chunk in table.entries.chunks_mut(CHUNK_STATES).take_while(|_| !control.stopped()) {
            total.add(Isa::best().run(
                #[inline(always)]
                || turn.apply(chunk, &mut moved),
            ));
        }
        if control.stopped() {
            return Err(Refusal::Stopped);
        }
    }
    Ok(total.value())
}

/// Which vertex has which slot.
struct Frontier<'a> {
    terminal: &'a [bool],
    /// The number of wires that each vertex has left.
    waiting: Vec<u32>,
    slot_of: Vec<Option<usize>>,
    taken: u64,
    /// The most slots that have been taken.
    widest: usize,
    unseen_terminals: usize,
}

impl<'a> Frontier<'a> {
    fn new(problem: &'a Problem) -> Self {
        let mut waiting = vec![0; problem.terminal.len()];
        problem.wires.iter().flat_map(|wire| [wire.a, wire.b]).for_each(|end| waiting[end as usize] += 1);
        let unseen_terminals = problem.terminal.iter().filter(|&&flag| flag).count();
        Self {
            terminal: &problem.terminal,
            slot_of: vec![None; waiting.len()],
            waiting,
            taken: 0,
            widest: 0,
            unseen_terminals,
        }
    }

    fn seat(&mut self, vertex: usize, slot: usize) -> u8 {
        self.slot_of[vertex] = Some(slot);
        self.taken |= 1 << slot;
        self.widest = self.widest.max(self.taken.count_ones() as usize);
        self.unseen_terminals -= usize::from(self.terminal[vertex]);
        alone(slot, self.terminal[vertex])
    }

    fn turn<const SLOTS: usize>(&mut self, wire: Wire) -> Turn<SLOTS> {
        let mut pair = [wire.a as usize, wire.b as usize];
        pair.iter().for_each(|&end| self.waiting[end] -= 1);
        pair.sort_by_key(|&end| self.slot_of[end].is_none());
        let ends = match pair.map(|end| (self.slot_of[end], self.waiting[end])) {
            [(Some(slot), 0), (None, 1..)] => Ends::Handover { slot, newcomer: self.seat(pair[1], slot) },
            _ => {
                let mut arrivals = vacant();
                let slots = pair.map(|end| {
                    self.slot_of[end].unwrap_or_else(|| {
                        let slot = self.taken.trailing_ones() as usize;
                        arrivals[slot] = self.seat(end, slot);
                        slot
                    })
                });
                let leaving: Vec<usize> =
                    (0..2).filter(|&end| self.waiting[pair[end]] == 0).map(|end| slots[end]).collect();
                leaving.iter().for_each(|slot| self.taken &= !(1 << slot));
                Ends::Slots { slots, arrivals, leaving }
            }
        };
        Turn { works: wire.works, ends, has_all_terminals: self.unseen_terminals == 0 }
    }
}
