//! The frontier dynamic program: wire by wire, the probability of each way that the open vertices are connected.

use super::{Budget, Chance, Problem, Refusal, order};
use crate::run::Control;

/// Marks the members of a component that holds a terminal.
const TERMINAL: u8 = 0x40;
const VACANT: u8 = 0xff;

const LARGE_TABLE: usize = 1 << 16;

/// A byte per frontier slot: the lowest slot of its component, plus [`TERMINAL`]; or [`VACANT`].
type State<const SLOTS: usize> = [u8; SLOTS];

/// Solves a connected problem with two or more terminals and no parallel wires.
pub fn solve(problem: &Problem, budget: Budget, control: &Control) -> Result<Chance, Refusal> {
    // A frontier of w vertices has in practice more than 2^w states.
    let max_width = (budget.states.max(2).ilog2() as usize).min(32);
    let order = order::find(problem, max_width, budget.steps, control);
    match order {
        _ if control.stopped() => Err(Refusal::Stopped),
        None => Err(Refusal::TooWide(max_width + 1)),
        Some(order) if order.width <= 16 => sweep::<16>(problem, &order, budget, control),
        Some(order) => sweep::<32>(problem, &order, budget, control),
    }
}

fn sweep<const SLOTS: usize>(
    problem: &Problem,
    order: &order::Order,
    budget: Budget,
    control: &Control,
) -> Result<Chance, Refusal> {
    let mut waiting = vec![0u32; problem.terminal.len()];
    problem.wires.iter().flat_map(|wire| [wire.a, wire.b]).for_each(|end| waiting[end as usize] += 1);
    let mut unseen_terminals = problem.terminal.iter().filter(|&&flag| flag).count();
    let (mut slot_of, mut taken, mut widest) = (vec![None; waiting.len()], 0u64, 0);
    let (mut current, mut next) = (vec![([VACANT; SLOTS], 1.0)], Table::default());
    let (mut total, mut steps) = (Chance { yes: 0.0, no: 0.0 }, 0);
    for &wire in &order.wires {
        let wire = problem.wires[wire as usize];
        // ANDed into each state, this seats the ends that are new.
        let mut arrivals = [VACANT; SLOTS];
        let slots = [wire.a, wire.b].map(|end| {
            *slot_of[end as usize].get_or_insert_with(|| {
                let (slot, is_terminal) = (taken.trailing_ones() as usize, problem.terminal[end as usize]);
                taken |= 1 << slot;
                arrivals[slot] = slot as u8 | if is_terminal { TERMINAL } else { 0 };
                unseen_terminals -= usize::from(is_terminal);
                slot
            })
        });
        widest = widest.max(taken.count_ones() as usize);
        let mut leaving = Vec::new();
        for (end, slot) in [wire.a, wire.b].into_iter().zip(slots) {
            waiting[end as usize] -= 1;
            if waiting[end as usize] == 0 {
                taken &= !(1 << slot);
                leaving.push(slot);
            }
        }
        next.reset(2 * current.len());
        for chunk in current.chunks(1 << 14) {
            for &(state, mass) in chunk {
                let state: State<SLOTS> = std::array::from_fn(|slot| state[slot] & arrivals[slot]);
                let mut keep = |state, mass| match leaving.iter().try_fold(state, |state, &slot| leave(state, slot)) {
                    Some(state) => next.add(state, mass),
                    None => total.no += mass,
                };
                let (a, b) = (state[slots[0]], state[slots[1]]);
                if a == b {
                    keep(state, mass);
                    continue;
                }
                keep(state, mass * wire.works.no);
                let label = (a & !TERMINAL).min(b & !TERMINAL) | (a | b) & TERMINAL;
                let joined = state.map(|old| if (old == a) | (old == b) { label } else { old });
                let apart = |&other: &u8| (other != label) & (other != VACANT) & (other & TERMINAL != 0);
                if unseen_terminals == 0 && label & TERMINAL != 0 && !joined.iter().any(apart) {
                    total.yes += mass * wire.works.yes;
                } else {
                    keep(joined, mass * wire.works.yes);
                }
            }
            steps += chunk.len();
            if control.stopped() {
                return Err(Refusal::Stopped);
            }
            // Each vertex that the frontier has yet to gain at least doubles a large table, so there is no need to wait
            // for that.
            let foreseen = if next.entries.len() > LARGE_TABLE {
                next.entries.len() << (order.width - widest)
            } else {
                next.entries.len()
            };
            if foreseen > budget.states || steps > budget.steps {
                return Err(Refusal::TooWide(order.width));
            }
        }
        std::mem::swap(&mut current, &mut next.entries);
    }
    Ok(total)
}

/// Vacates a slot. Returns `None` if that strands a terminal, since success is noticed at the join that brings it.
#[inline(always)]
fn leave<const SLOTS: usize>(mut state: State<SLOTS>, slot: usize) -> Option<State<SLOTS>> {
    let label = state[slot];
    state = std::array::from_fn(|other| if other == slot { VACANT } else { state[other] });
    if usize::from(label & !TERMINAL) != slot {
        return Some(state);
    }
    let heir = (0..SLOTS).map(|other| if state[other] == label { other as u8 } else { VACANT }).fold(VACANT, u8::min);
    if heir == VACANT {
        return (label & TERMINAL == 0).then_some(state);
    }
    Some(state.map(|old| if old == label { heir | label & TERMINAL } else { old }))
}

/// States with their probabilities, in order of arrival, so that sums are always formed in the same order.
#[derive(Default)]
struct Table<const SLOTS: usize> {
    entries: Vec<(State<SLOTS>, f64)>,
    /// Open addressing: one more than an index into `entries`, or 0.
    index: Vec<u32>,
}

impl<const SLOTS: usize> Table<SLOTS> {
    fn reset(&mut self, most: usize) {
        self.entries.clear();
        self.index.clear();
        self.index.resize((most + most / 2 + 2).next_power_of_two(), 0);
    }

    #[inline(always)]
    fn add(&mut self, state: State<SLOTS>, mass: f64) {
        let hash = state.as_chunks().0.iter().fold(0u64, |hash, &word| {
            let product = u128::from(hash ^ u64::from_le_bytes(word)) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        });
        let mask = self.index.len() - 1;
        let mut position = hash as usize & mask;
        while let Some(entry) = self.index[position].checked_sub(1) {
            let entry = &mut self.entries[entry as usize];
            if entry.0 == state {
                entry.1 += mass;
                return;
            }
            position = (position + 1) & mask;
        }
        self.entries.push((state, mass));
        self.index[position] = self.entries.len() as u32;
    }
}
