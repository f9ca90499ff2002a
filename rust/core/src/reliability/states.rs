//! The states of the frontier program, and what one wire does to them.
//!
//! # The idea
//!
//! Wires are decided one at a time. A vertex is *open* from its first wire to its last, and sits in a numbered *slot*
//! meanwhile. The wires to come touch no closed vertex, so all that matters about the wires so far is which open
//! vertices they have joined into components, and which of those hold a terminal. That is a *state*. Worlds with the
//! same state are merged, and their probabilities add up to its *mass*.
//!
//! # Invariants
//!
//! - The *label* of a slot is the lowest slot of its component, plus [`TERMINAL`] if the component holds a terminal,
//!   open or closed. A free slot is [`VACANT`]. So equal states have equal bytes.
//! - No state has all terminals in one component: that mass is counted as success at the join that brings it about.
//! - So a component with a terminal that loses its last open vertex is *stranded*, and its mass is counted as failure.
//!
//! # An example
//!
//! A triangle a, b, c with the terminals a and c, whose wires work with probability p = 1 − q. A star stands for
//! [`TERMINAL`].
//!
//! | wire | slots after it | states and their mass | settled |
//! |---|---|---|---|
//! | a–b | a, b | `[0*, 0*]` p; `[0*, 1]` q | |
//! | a–c | c, b | `[0*, 1*]` pq | joined p; stranded q² |
//! | b–c | | | joined p²q; stranded pq² |
//!
//! The wire a–c is the last of a, so c takes over its slot. If that wire fails in `[0*, 1]`, a is stranded. If it fails
//! in `[0*, 0*]`, b carries the star on, under its own slot's number. The reliability is p + p²q.
//!
//! Everything here is written as branch-free loops over whole states, which compile to a few vector instructions.

use super::Chance;

/// Marks the members of a component that holds a terminal.
const TERMINAL: u8 = 0x40;
pub const VACANT: u8 = 0xff;

/// A label for each slot.
pub type State<const SLOTS: usize> = [u8; SLOTS];

/// A state and its mass.
pub type Entry<const SLOTS: usize> = (State<SLOTS>, f64);

pub const fn vacant<const SLOTS: usize>() -> State<SLOTS> {
    [VACANT; SLOTS]
}

/// The label of a vertex that is alone in its component.
pub fn alone(slot: usize, is_terminal: bool) -> u8 {
    slot as u8 | if is_terminal { TERMINAL } else { 0 }
}

/// Merges the components with two labels, and returns the label of the whole.
#[inline(always)]
pub fn merge<const SLOTS: usize>(state: &mut State<SLOTS>, a: u8, b: u8) -> u8 {
    let label = (a & !TERMINAL).min(b & !TERMINAL) | (a | b) & TERMINAL;
    *state = relabelled(relabelled(*state, a, label), b, label);
    label
}

/// Whether the component `label` holds a terminal, and no other does.
#[inline(always)]
pub fn holds_every_terminal<const SLOTS: usize>(state: &State<SLOTS>, label: u8) -> bool {
    let is_apart = |&other: &u8| (other != label) & (other != VACANT) & (other & TERMINAL != 0);
    label & TERMINAL != 0 && !state.iter().any(is_apart)
}

/// Takes a slot out of its component, and writes `successor` there. The lowest slot that remains, the heir, gives the
/// component its label. Returns true if there is no heir, and a terminal is stranded.
#[inline(always)]
pub fn leave<const SLOTS: usize>(state: &mut State<SLOTS>, slot: usize, successor: u8) -> bool {
    let label = state[slot];
    let places: State<SLOTS> = std::array::from_fn(|place| place as u8);
    let mut heir = VACANT;
    for at in 0..SLOTS {
        heir = heir.min(if (state[at] == label) & (places[at] != slot as u8) { places[at] } else { VACANT });
    }
    let others = relabelled(*state, label, heir | label & TERMINAL);
    (0..SLOTS).for_each(|at| state[at] = if places[at] == slot as u8 { successor } else { others[at] });
    (heir == VACANT) & (label & TERMINAL != 0)
}

#[inline(always)]
fn relabelled<const SLOTS: usize>(mut state: State<SLOTS>, old: u8, new: u8) -> State<SLOTS> {
    state.iter_mut().for_each(|label| *label = if *label == old { new } else { *label });
    state
}

/// Where the ends of a wire sit.
pub enum Ends<const SLOTS: usize> {
    /// One end has no further wire, and the other is new and takes its slot. Most states then stay as they are if the
    /// wire works, and need not be looked up again.
    Handover { slot: usize, newcomer: u8 },
    Slots {
        slots: [usize; 2],
        /// The labels of the ends that are new, and [`VACANT`] elsewhere. ANDed into a state, this seats them.
        arrivals: State<SLOTS>,
        /// The slots of the ends that have no further wire.
        leaving: Vec<usize>,
    },
}

/// One wire.
pub struct Turn<const SLOTS: usize> {
    pub works: Chance,
    pub ends: Ends<SLOTS>,
    /// Whether every terminal has been seated, counting the ends of this wire.
    pub has_all_terminals: bool,
}

/// The two things that a wire can make of a state, before the ends in [`Ends::Slots`] leave.
struct Fork<const SLOTS: usize> {
    if_fails: State<SLOTS>,
    failing_strands: bool,
    if_works: State<SLOTS>,
    /// The component that holds the wire if it works.
    label: u8,
}

impl<const SLOTS: usize> Turn<SLOTS> {
    /// Leaves each entry the mass that stays in its state, which is usually one of the two outcomes. The rest goes to
    /// `moved`, or is returned if the terminals are then joined or parted for good.
    #[inline(always)]
    pub fn apply(&self, entries: &mut [Entry<SLOTS>], moved: &mut Vec<Entry<SLOTS>>) -> Chance {
        let mut settled = Chance { yes: 0.0, no: 0.0 };
        let leaving = if let Ends::Slots { leaving, .. } = &self.ends { &leaving[..] } else { &[] };
        for (before, mass) in entries.iter_mut().filter(|(_, mass)| *mass > 0.0) {
            let fork = self.fork(before);
            let (mut working, failing) = (*mass * self.works.yes, *mass * self.works.no);
            *mass = 0.0;
            if self.has_all_terminals && holds_every_terminal(&fork.if_works, fork.label) {
                settled.yes += std::mem::take(&mut working);
            }
            let outcomes = [(fork.if_fails, failing, fork.failing_strands), (fork.if_works, working, false)];
            for (mut state, part, mut is_stranded) in outcomes {
                for &slot in leaving {
                    is_stranded |= leave(&mut state, slot, VACANT);
                }
                if is_stranded {
                    settled.no += part;
                } else if state == *before {
                    *mass += part;
                } else if part > 0.0 {
                    moved.push((state, part));
                }
            }
        }
        settled
    }

    #[inline(always)]
    fn fork(&self, before: &State<SLOTS>) -> Fork<SLOTS> {
        let mut if_fails = *before;
        match self.ends {
            Ends::Handover { slot, newcomer } => {
                let label = before[slot] | newcomer & TERMINAL;
                let failing_strands = leave(&mut if_fails, slot, newcomer);
                Fork { if_fails, failing_strands, if_works: relabelled(*before, before[slot], label), label }
            }
            Ends::Slots { slots, arrivals, .. } => {
                let [a, b] = slots.map(|slot| before[slot] & arrivals[slot]);
                (0..SLOTS).for_each(|slot| if_fails[slot] &= arrivals[slot]);
                let mut if_works = if_fails;
                let label = merge(&mut if_works, a, b);
                Fork { if_fails, failing_strands: false, if_works, label }
            }
        }
    }
}
