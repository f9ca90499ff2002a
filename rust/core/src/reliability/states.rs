//! The states of the frontier program, and what one wire does to them.

use super::Chance;

/// Marks the members of a component that holds a terminal.
const TERMINAL: u8 = 0x40;
const VACANT: u8 = 0xff;

const BATCH: usize = 64;

/// A byte per frontier slot: the lowest slot of its component, plus [`TERMINAL`]; or [`VACANT`].
pub type State<const SLOTS: usize> = [u8; SLOTS];

pub type Entry<const SLOTS: usize> = (State<SLOTS>, f64);

/// The label of a vertex that is alone in its component.
pub fn alone(slot: usize, is_terminal: bool) -> u8 {
    slot as u8 | if is_terminal { TERMINAL } else { 0 }
}

pub enum Ends<const SLOTS: usize> {
    /// One end is new, with this label, and takes the slot of the other, which has no further wire.
    Handover(usize, u8),
    Slots {
        slots: [usize; 2],
        /// ANDed into a state, this seats the ends that are new.
        arrivals: State<SLOTS>,
        /// The slots of the ends that have no further wire.
        leaving: Vec<usize>,
    },
}

/// One wire.
pub struct Turn<const SLOTS: usize> {
    pub works: Chance,
    pub ends: Ends<SLOTS>,
    pub has_all_terminals: bool,
}

pub const fn vacant<const SLOTS: usize>() -> State<SLOTS> {
    [VACANT; SLOTS]
}

impl<const SLOTS: usize> Turn<SLOTS> {
    /// Leaves each entry the mass that stays in its state, which is usually one of the two outcomes. The rest goes to
    /// `moved`, or to `total` if the terminals are then joined or parted for good.
    #[inline(always)]
    pub fn apply(&self, entries: &mut [Entry<SLOTS>], moved: &mut Vec<Entry<SLOTS>>, total: &mut Chance) {
        let mut settled = Chance { yes: 0.0, no: 0.0 };
        for (before, mass) in entries.iter_mut().filter(|(_, mass)| *mass > 0.0) {
            let (if_works, if_fails) = (*mass * self.works.yes, *mass * self.works.no);
            let (mut state, leaving) =
                (*before, if let Ends::Slots { leaving, .. } = &self.ends { &leaving[..] } else { &[] });
            let (joined, label, is_stranded) = match self.ends {
                Ends::Handover(slot, newcomer) => {
                    let (old, label) = (before[slot], before[slot] | newcomer & TERMINAL);
                    let is_stranded = leave(&mut state, slot, old, newcomer);
                    (relabelled(*before, old, label), label, is_stranded)
                }
                Ends::Slots { slots, arrivals, .. } => {
                    let [a, b] = slots.map(|slot| before[slot] & arrivals[slot]);
                    (0..SLOTS).for_each(|slot| state[slot] &= arrivals[slot]);
                    let label = (a & !TERMINAL).min(b & !TERMINAL) | (a | b) & TERMINAL;
                    (relabelled(relabelled(state, a, label), b, label), label, false)
                }
            };
            *mass = 0.0;
            let is_apart = |&other: &u8| (other != label) & (other != VACANT) & (other & TERMINAL != 0);
            let succeeds = self.has_all_terminals && label & TERMINAL != 0 && !joined.iter().any(is_apart);
            settled.yes += if succeeds { if_works } else { 0.0 };
            for (mut state, share, mut is_stranded) in
                [(state, if_fails, is_stranded), (joined, if succeeds { 0.0 } else { if_works }, false)]
            {
                for &slot in leaving {
                    let label = state[slot];
                    is_stranded |= leave(&mut state, slot, label, VACANT);
                }
                if is_stranded {
                    settled.no += share;
                } else if state == *before {
                    *mass += share;
                } else if share > 0.0 {
                    moved.push((state, share));
                }
            }
        }
        *total = Chance { yes: total.yes + settled.yes, no: total.no + settled.no };
    }
}

#[inline(always)]
fn relabelled<const SLOTS: usize>(mut state: State<SLOTS>, old: u8, new: u8) -> State<SLOTS> {
    state.iter_mut().for_each(|label| *label = if *label == old { new } else { *label });
    state
}

/// Takes a slot out of its component, `label`, and writes `successor` there. Returns true if that strands a terminal,
/// since success is noticed at the join that brings it.
#[inline(always)]
fn leave<const SLOTS: usize>(state: &mut State<SLOTS>, slot: usize, label: u8, successor: u8) -> bool {
    let places: State<SLOTS> = std::array::from_fn(|place| place as u8);
    let mut heir = VACANT;
    for at in 0..SLOTS {
        heir = heir.min(if (state[at] == label) & (places[at] != slot as u8) { places[at] } else { VACANT });
    }
    let others = relabelled(*state, label, heir | label & TERMINAL);
    (0..SLOTS).for_each(|at| state[at] = if places[at] == slot as u8 { successor } else { others[at] });
    (heir == VACANT) & (label & TERMINAL != 0)
}

/// States with their probabilities, in order of arrival, so that sums are always formed in the same order.
#[derive(Default)]
pub struct Table<const SLOTS: usize> {
    /// Some have no mass any more.
    pub entries: Vec<Entry<SLOTS>>,
    /// Open addressing: one more than an index into `entries`, or 0.
    index: Vec<u32>,
}

impl<const SLOTS: usize> Table<SLOTS> {
    /// Makes room for more entries, and drops those without mass if they are many.
    pub fn reserve(&mut self, more: usize) {
        let alive = self.entries.iter().filter(|(_, mass)| *mass > 0.0).count();
        if 2 * alive < self.entries.len() || 3 * (self.entries.len() + more) >= 2 * self.index.len() {
            self.entries.retain(|(_, mass)| *mass > 0.0);
            self.index.clear();
            self.index.resize((2 * (alive + more) + 2).next_power_of_two(), 0);
            for entry in 0..alive {
                let mut position = self.home(&self.entries[entry].0);
                while self.index[position] != 0 {
                    position = (position + 1) & (self.index.len() - 1);
                }
                self.index[position] = entry as u32 + 1;
            }
        }
    }

    #[inline(always)]
    fn home(&self, state: &State<SLOTS>) -> usize {
        let hash = state.as_chunks().0.iter().fold(0u64, |hash, &word| {
            let product = u128::from(hash ^ u64::from_le_bytes(word)) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        });
        hash as usize & (self.index.len() - 1)
    }

    /// There must be room for them.
    #[inline(always)]
    pub fn add_all(&mut self, moved: &[Entry<SLOTS>]) {
        let mut positions = [0; BATCH];
        for batch in moved.chunks(BATCH) {
            // Reading ahead lets the processor wait for many places in the table at once.
            for ((state, _), position) in batch.iter().zip(&mut positions) {
                *position = self.home(state);
                std::hint::black_box(
                    self.entries.get((self.index[*position] as usize).wrapping_sub(1)).map(|entry| entry.1),
                );
            }
            for (&(state, mass), &position) in batch.iter().zip(&positions) {
                self.add(state, mass, position);
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, state: State<SLOTS>, mass: f64, mut position: usize) {
        while let Some(entry) = self.index[position].checked_sub(1) {
            let entry = &mut self.entries[entry as usize];
            if entry.0 == state {
                entry.1 += mass;
                return;
            }
            position = (position + 1) & (self.index.len() - 1);
        }
        self.entries.push((state, mass));
        self.index[position] = self.entries.len() as u32;
    }
}
