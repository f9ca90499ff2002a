//! Reductions that keep reliability up to a factor.

use rustc_hash::FxHashMap;

use super::blocks::renumber;
use super::chance::Product;
use super::{Chance, Problem, Wire};
use crate::marks::Marks;
use crate::run::Control;

/// A block of fewer wires is reduced even after a stop, which costs no more than to pass it on.
const SMALL_BLOCK: usize = 1 << 10;

/// Takes a block with two or more terminals. Returns a factor, and the core that no rule reduces, if there is one.
/// A stop leaves a large block as it is.
pub fn reduce(block: &Problem, control: &Control) -> (Chance, Option<Problem>) {
    if let [bridge] = block.wires[..] {
        return (bridge.works, None);
    }
    let mut terminal = block.terminal.clone();
    let mut terminals = terminal.iter().filter(|&&flag| flag).count();
    let mut adjacent = vec![FxHashMap::default(); terminal.len()];
    let gives_up = || block.wires.len() >= SMALL_BLOCK && control.stopped();
    block.wires.iter().take_while(|_| !gives_up()).for_each(|wire| join(&mut adjacent, wire.a, wire.b, wire.works));
    let (mut factor, mut waiting): (_, Vec<u32>) =
        (Product::new(Chance::CERTAIN), (0..terminal.len() as u32).collect());
    while let Some(vertex) = waiting.pop() {
        if gives_up() {
            return (Chance::CERTAIN, Some(block.clone()));
        }
        if terminals == 1 {
            return (factor.value(), None);
        }
        crate::meter::count(1);
        // Reading a table costs as much as its capacity, which for a former hub is large.
        match &mut adjacent[vertex as usize] {
            around if around.len() > 2 => continue,
            around if around.capacity() > 16 => around.shrink_to_fit(),
            _ => {}
        }
        let mut around = adjacent[vertex as usize].iter().map(|(&other, &works)| (other, works));
        let is_terminal = terminal[vertex as usize];
        match (around.next(), around.next()) {
            (Some((other, works)), None) if is_terminal => {
                factor.times(works);
                terminals += usize::from(!std::mem::replace(&mut terminal[other as usize], true));
            }
            (Some(_), None) => {}
            (Some((a, first)), Some((b, second))) if !is_terminal => join(&mut adjacent, a, b, first.and(second)),
            (Some((a, first)), Some((b, second))) if terminal[a as usize] && terminal[b as usize] => {
                // The vertex needs one of its wires. Given that, it joins its neighbours if both work.
                let attached = first.or(second);
                let one = first.yes * second.no + first.no * second.yes;
                let total = attached.yes.max(f64::MIN_POSITIVE);
                factor.times(attached);
                join(&mut adjacent, a, b, Chance { yes: first.yes * second.yes / total, no: one / total });
            }
            _ => continue,
        }
        terminals -= usize::from(is_terminal);
        for other in std::mem::take(&mut adjacent[vertex as usize]).into_keys() {
            adjacent[other as usize].remove(&vertex);
            waiting.push(other);
        }
    }
    let wires =
        adjacent.iter().zip(0..).flat_map(|(around, a)| around.iter().map(move |(&b, &works)| Wire { a, b, works }));
    let mut wires: Vec<Wire> = wires.filter(|wire| wire.a < wire.b).collect();
    wires.sort_unstable_by_key(|wire| (wire.a, wire.b));
    (
        factor.value(),
        (terminals > 1).then(|| renumber(wires, |v| terminal[v as usize], &mut Marks::new(terminal.len()))),
    )
}

/// Adds a wire, in parallel with any that is there.
fn join(adjacent: &mut [FxHashMap<u32, Chance>], a: u32, b: u32, works: Chance) {
    let merged = adjacent[a as usize].get(&b).map_or(works, |other| other.or(works));
    adjacent[a as usize].insert(b, merged);
    adjacent[b as usize].insert(a, merged);
}
