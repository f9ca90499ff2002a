//! The frontier program in its general form: for vertices that fail, for directed links, and for importance.
//!
//! Like [`super::frontier`], it decides one thing at a time and merges the worlds that have the same state. But it
//! builds a new layer of states for each step, and can remember where each state led. That is a decision diagram.
//! Walking it backwards gives each state the chance that the network works from there. A wire's importance is then a
//! sum over its layer: the mass of each state, times the difference that the wire makes to that chance.

mod partition;
mod reach;
mod steps;

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use self::partition::Partition;
use self::reach::Reach;
use self::steps::{Crossing, Plan, Seat, Subject};
use super::chance::Total;
use super::{Budget, Chance, Network, Refusal};
use crate::run::Control;

/// All that the future needs to know of the past.
trait State: Clone + Eq + Hash {
    /// How many steps of a [`Budget`] one state costs, and as how many of its states it counts.
    const STEPS: usize;
    const SIZE: usize;

    fn empty() -> Self;

    /// Opens a vertex that is up. One that is down is never seated, and its wires must do nothing.
    fn seat(&mut self, seat: Seat);

    /// Decides a wire. Returns whether the network works, if that is now settled.
    fn cross(&mut self, crossing: &Crossing, works: bool) -> Option<bool>;
}

/// In place of the number of a state in the next layer.
const WORKS: u32 = u32::MAX;
const FAILS: u32 = u32::MAX - 1;

/// A state, as the backward pass needs it.
struct Node {
    mass: f64,
    /// If the subject of the step is down, and if it is up.
    next: [u32; 2],
}

pub fn reliability(block: &Network, budget: Budget, control: &Control) -> Result<Chance, Refusal> {
    let plan = Plan::new(block, budget, control)?;
    let forward = if block.is_directed { forward::<Reach> } else { forward::<Partition> };
    forward(&plan, None, budget, control)
}

/// The reliability of a block, and the importance of each of its wires.
pub fn importance(block: &Network, budget: Budget, control: &Control) -> Result<(Chance, Vec<f64>), Refusal> {
    let (plan, mut layers) = (Plan::new(block, budget, control)?, Vec::new());
    let forward = if block.is_directed { forward::<Reach> } else { forward::<Partition> };
    let works = forward(&plan, Some(&mut layers), budget, control)?;

    let (mut importance, mut later) = (vec![0.0; block.problem.wires.len()], Vec::<Chance>::new());
    for (step, layer) in plan.steps.iter().zip(layers).rev() {
        if control.stopped() {
            return Err(Refusal::Stopped);
        }
        let mut difference = 0.0;
        let prospect = |node: &Node| {
            let [down, up] = node.next.map(|next| match next {
                WORKS => Chance::CERTAIN,
                FAILS => Chance::IMPOSSIBLE,
                _ => later[next as usize],
            });
            // The smaller pair has more digits to spare.
            difference += node.mass * if down.no < up.yes { down.no - up.no } else { up.yes - down.yes };
            let Chance { yes, no } = step.up;
            Chance { yes: yes * up.yes + no * down.yes, no: yes * up.no + no * down.no }
        };
        later = layer.iter().map(prospect).collect();
        if let Subject::Wire(crossing) = step.subject {
            importance[crossing.wire as usize] = difference;
        }
    }
    Ok((works, importance))
}

/// If it is to keep the `layers`, it also follows the outcomes of wires that have no chance.
fn forward<S: State>(
    plan: &Plan,
    mut layers: Option<&mut Vec<Vec<Node>>>,
    budget: Budget,
    control: &Control,
) -> Result<Chance, Refusal> {
    let (mut current, mut next) = (vec![(S::empty(), 1.0)], Layer { entries: Vec::new(), index: HashTable::new() });
    let (mut total, mut visited) = (Total::default(), 0);
    for step in &plan.steps {
        visited += current.len();
        let kept = if layers.is_some() { visited * size_of::<Node>() / Budget::STATE_BYTES } else { 0 };
        let held = kept + plan.order.foresee_states(current.len(), step.widest) * S::SIZE;
        if held > budget.states || plan.order.foresee_steps(visited * S::STEPS, step.place) > budget.steps {
            return Err(Refusal::TooWide(plan.order.width));
        }
        let follows_both = layers.is_some() && matches!(step.subject, Subject::Wire(_));
        let mut nodes = Vec::with_capacity(if layers.is_some() { current.len() } else { 0 });
        let mut settled = Chance { yes: 0.0, no: 0.0 };
        crate::meter::count(current.len());
        for (mut state, mass) in current.drain(..) {
            if control.stopped() {
                return Err(Refusal::Stopped);
            }
            step.arrivals.iter().flatten().for_each(|&seat| state.seat(seat));
            let mut node = Node { mass, next: [FAILS; 2] };
            for (is_up, chance) in [(false, step.up.no), (true, step.up.yes)] {
                if chance > 0.0 || follows_both {
                    let mut after = state.clone();
                    node.next[usize::from(is_up)] = match decide(&mut after, &step.subject, is_up) {
                        Some(true) => settle(&mut settled.yes, mass * chance, WORKS),
                        Some(false) => settle(&mut settled.no, mass * chance, FAILS),
                        None => next.add(after, mass * chance),
                    };
                }
            }
            nodes.extend(layers.is_some().then_some(node));
        }
        total.add(settled);
        if let Some(layers) = &mut layers {
            layers.push(nodes);
        }
        std::mem::swap(&mut current, &mut next.entries);
        next.index.clear();
        next.index.shrink_to(8 * current.len(), |_| unreachable!("the index is empty"));
    }
    Ok(total.value())
}

#[inline(always)]
fn decide(state: &mut impl State, subject: &Subject, is_up: bool) -> Option<bool> {
    match subject {
        Subject::Wire(crossing) => return state.cross(crossing, is_up),
        Subject::Vertex(seat) if is_up => state.seat(*seat),
        Subject::Vertex(_) => {}
    }
    None
}

fn settle(sum: &mut f64, mass: f64, outcome: u32) -> u32 {
    *sum += mass;
    outcome
}

/// States with their mass, in order of arrival.
struct Layer<S> {
    entries: Vec<(S, f64)>,
    index: HashTable<u32>,
}

impl<S: State> Layer<S> {
    /// Returns the number of the state.
    #[inline(always)]
    fn add(&mut self, state: S, mass: f64) -> u32 {
        let (entries, hash) = (&mut self.entries, FxBuildHasher.hash_one(&state));
        if let Some(&number) = self.index.find(hash, |&number| entries[number as usize].0 == state) {
            entries[number as usize].1 += mass;
            return number;
        }
        let number = entries.len() as u32;
        entries.push((state, mass));
        self.index.insert_unique(hash, number, |&number| FxBuildHasher.hash_one(&entries[number as usize].0));
        number
    }
}
