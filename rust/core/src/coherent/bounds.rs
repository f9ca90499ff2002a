//! What is left to choose in the search by windows, and the rules that narrow it.
//!
//! A [`Node`] holds the edges that are still *alive*, and for each layer a span of windows and a role. It stands for
//! the patterns within the alive edges that the required layers support and the barred ones do not. Each layer that
//! supports such a pattern does so by a window of its span. No rule loses one of them that has `least` edges.

use super::cover::Span;
use super::windows::{Layer, Peak};
use crate::bits;

/// One edge, in the fixed-point numbers of [`Node::share_losses`].
const WHOLE: u64 = 1 << 24;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Open,
    Required,
    Barred,
}

#[derive(Clone, Copy)]
pub struct Choice {
    pub span: Span,
    pub role: Role,
    /// The most alive edges in one window of the span.
    pub kept: u32,
}

#[derive(Clone)]
pub struct Node {
    pub alive: Vec<u64>,
    /// A layer that holds all alive edges is *settled*: it counts for the support, and leaves this list.
    pub choices: Vec<Choice>,
    /// How many more layers must be settled. It may be below 0.
    pub lacking: isize,
    /// No pattern here has more edges.
    pub bound: u32,
}

/// What a rule did to a node.
#[derive(PartialEq)]
pub enum Effect {
    None,
    Narrowed,
    Emptied,
}

#[derive(Default)]
pub struct Buffers {
    reach: Vec<u64>,
    other: Vec<u64>,
    /// For each edge, the number of open layers that cannot hold it: a bit set for each binary digit.
    misses: Vec<u64>,
    /// For each edge, how many required and open layers may lose it; and what each of them is charged for that.
    losers: Vec<[u32; 2]>,
    charges: Vec<u64>,
    /// The windows of each choice with their charges, and where those of each choice end.
    windows: Vec<(u32, u64)>,
    ends: Vec<(usize, u64)>,
    cheapest: Vec<u64>,
}

impl Node {
    pub fn count(&self, role: Role) -> isize {
        self.choices.iter().filter(|choice| choice.role == role).count() as isize
    }

    /// How many open layers must support a pattern.
    pub fn needed(&self) -> isize {
        (self.lacking - self.count(Role::Required)).max(0)
    }

    /// Cuts each span to its windows that keep `least` edges, and settles layers. Says whether any pattern is left.
    #[inline(always)]
    pub fn drop_windows(&mut self, layers: &[Layer], least: u32, buffers: &mut Buffers) -> bool {
        let (size, mut remaining) = (bits::count(&self.alive), 0);
        buffers.reach.resize(self.alive.len(), 0);
        for index in 0..self.choices.len() {
            let Choice { span, role, .. } = self.choices[index];
            let (mut kept, mut first, mut last) = (0, u32::MAX, 0);
            layers[span.layer as usize].peaks_among(span, &self.alive, &mut buffers.reach, |peak| {
                if peak.kept >= least.into() {
                    (kept, first, last) = (kept.max(peak.kept as u32), first.min(peak.window), peak.window);
                }
            });
            match role {
                Role::Required if kept == 0 => return false,
                Role::Barred if kept == size => return false,
                _ if kept == 0 => {}
                _ if kept == size => self.lacking -= 1,
                _ => {
                    self.choices[remaining] = Choice { span: Span { first, last, ..span }, role, kept };
                    remaining += 1;
                }
            }
        }
        self.choices.truncate(remaining);
        self.count(Role::Open) >= self.needed()
    }

    /// An edge dies if a required layer cannot hold it, or if too few of the open layers can.
    #[inline(always)]
    pub fn drop_edges(&mut self, layers: &[Layer], buffers: &mut Buffers) -> Effect {
        let Buffers { reach, misses, .. } = buffers;
        let (words, size, open) = (self.alive.len(), bits::count(&self.alive), self.count(Role::Open));
        if open < self.needed() {
            self.alive.fill(0);
            return Effect::Emptied;
        }
        reach.resize(words, 0);
        misses.clear();
        misses.resize((isize::BITS - open.leading_zeros()) as usize * words, 0);
        for choice in self.choices.iter().filter(|choice| choice.role != Role::Barred) {
            layers[choice.span.layer as usize].reach(choice.span, &self.alive, reach);
            if choice.role == Role::Required {
                self.alive.copy_from_slice(reach);
                continue;
            }
            reach.iter_mut().for_each(|word| *word = !*word);
            for digits in misses.chunks_exact_mut(words) {
                digits
                    .iter_mut()
                    .zip(&mut *reach)
                    .for_each(|(digit, carry)| (*digit, *carry) = (*digit ^ *carry, *digit & *carry));
            }
        }
        // Compares the counts with what can be spared, from the lowest digit up.
        let (spare, too_many) = (open - self.needed(), reach);
        too_many.fill(0);
        for (place, digits) in misses.chunks_exact(words).enumerate() {
            let is_set = spare >> place & 1 == 1;
            too_many
                .iter_mut()
                .zip(digits)
                .for_each(|(more, digit)| *more = if is_set { *more & digit } else { *more | digit });
        }
        self.alive.iter_mut().zip(too_many).for_each(|(alive, dead)| *alive &= !*dead);
        if bits::count(&self.alive) < size { Effect::Narrowed } else { Effect::None }
    }

    /// Bounds what the layers lose together. If at most m of the chosen layers can lose an edge, each that does is
    /// charged 1/m. The charges then add up to no more than the edges lost, and each layer's least charge can be found
    /// alone. A window is dropped if its charge, with the least of the others, leaves fewer than `least` edges.
    #[inline(always)]
    pub fn share_losses(&mut self, layers: &[Layer], least: u32, buffers: &mut Buffers) -> Effect {
        let (size, needed) = (bits::count(&self.alive), self.needed() as usize);
        let counts = |choice: &Choice| choice.role == Role::Required || choice.role == Role::Open && needed > 0;
        self.set_charges(layers, buffers);
        let Buffers { reach, charges, windows, ends, cheapest, .. } = buffers;
        let (total, mut sure_loss) = (bits::members(&self.alive).map(|edge| charges[edge]).sum::<u64>(), 0);
        windows.clear();
        ends.clear();
        cheapest.clear();
        for choice in self.choices.iter().filter(|choice| counts(choice)) {
            let (layer, mut lowest) = (&layers[choice.span.layer as usize], u64::MAX);
            layer.reach(Span { last: choice.span.first, ..choice.span }, &self.alive, reach);
            reach.iter_mut().zip(&self.alive).for_each(|(word, alive)| *word ^= alive);
            let kept = total - bits::members(reach).map(|edge| charges[edge]).sum::<u64>();
            layer.peaks(
                choice.span,
                kept,
                |edge| charges[edge as usize],
                |Peak { window, kept }| {
                    windows.push((window, total - kept));
                    lowest = lowest.min(total - kept);
                },
            );
            ends.push((windows.len(), lowest));
            if choice.role == Role::Required { sure_loss += lowest } else { cheapest.push(lowest) }
        }
        bits::members(&self.alive).for_each(|edge| charges[edge] = 0);
        cheapest.sort_unstable();
        cheapest.truncate(needed);
        let loss = sure_loss + cheapest.iter().sum::<u64>();
        let Some(slack) = (u64::from(size - least) * WHOLE).checked_sub(loss) else { return Effect::Emptied };
        self.bound = size - loss.div_ceil(WHOLE) as u32;
        let (mut effect, mut start, mut ends) = (Effect::None, 0, ends.iter());
        self.choices.retain_mut(|choice| {
            let Some(&(end, lowest)) = counts(choice).then(|| ends.next()).flatten() else { return true };
            let counted = if choice.role == Role::Open { lowest.min(cheapest[needed - 1]) } else { lowest };
            let own = &windows[std::mem::replace(&mut start, end)..end];
            let fits = |window: &(u32, u64)| window.1 <= counted + slack;
            let (Some(first), Some(last)) = (own.iter().position(fits), own.iter().rposition(fits)) else {
                effect = Effect::Narrowed;
                return false;
            };
            if last + 1 - first < own.len() {
                (choice.span.first, choice.span.last, effect) = (own[first].0, own[last].0, Effect::Narrowed);
            }
            true
        });
        effect
    }

    /// Gives each alive edge a positive charge. The others keep 0.
    #[inline(always)]
    fn set_charges(&self, layers: &[Layer], buffers: &mut Buffers) {
        let Buffers { reach, other, losers, charges, .. } = buffers;
        other.resize(self.alive.len(), 0);
        losers.resize(64 * self.alive.len(), [0; 2]);
        charges.resize(64 * self.alive.len(), 0);
        for Choice { span, role, .. } in self.choices.iter().filter(|choice| choice.role != Role::Barred) {
            // What the first and the last window hold, all between them hold.
            let layer = &layers[span.layer as usize];
            layer.reach(Span { last: span.first, ..*span }, &self.alive, other);
            layer.reach(Span { first: span.last, ..*span }, other, reach);
            reach.iter_mut().zip(&self.alive).for_each(|(word, alive)| *word ^= alive);
            bits::members(reach).for_each(|edge| losers[edge][usize::from(*role == Role::Open)] += 1);
        }
        let needed = self.needed() as u32;
        for edge in bits::members(&self.alive) {
            let [required, open] = std::mem::take(&mut losers[edge]);
            charges[edge] = u64::from(WHOLE as u32 / (required + open.min(needed)).max(1));
        }
    }
}
