//! Greedy steps that bring a guide's set to a given hazard, from above or from below.

use std::collections::BinaryHeap;

use super::guide::Guide;
use super::part::hazard;
use crate::run::Control;
use crate::statistics::Random;

/// Peeling lowers the hazard by at most this factor between two surveys.
const STAGE: f64 = 4.0;

/// A set that is still over its allowance after so many stages is left so.
const MOST_STAGES: usize = 40;

/// What peeling can remove. The heap orders these by hazard per vertex; floats that are not negative sort as their
/// bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Loose {
    Vertex(u32),
    Side(u32),
}

impl Guide<'_> {
    /// Peels and surveys in turn, until the set is within the allowance and the size bound with all its sides known.
    pub fn settle(&mut self, allowance: f64, random: &mut Random, control: &Control) {
        for _ in 0..MOST_STAGES {
            self.survey(allowance.max(self.hazard / STAGE), random, control);
            let before = self.size;
            self.peel(allowance.max(self.hazard / STAGE), self.part.most().max(before / 2), control);
            if self.size == before {
                return;
            }
        }
        self.peel(allowance, self.part.most(), control);
    }

    /// Removes whatever has the most hazard per vertex, until the set is within both bounds.
    pub fn peel(&mut self, allowance: f64, most: usize, control: &Control) {
        if !self.part.required.is_empty() {
            self.peel_sparing(true, allowance, most, control);
        }
        self.peel_sparing(false, allowance, most, control);
    }

    /// With `spares`, a vertex stays if the required ones, or others that stayed for them, would lose more than it
    /// costs.
    fn peel_sparing(&mut self, spares: bool, allowance: f64, most: usize, control: &Control) {
        let is_within = |guide: &Self| guide.hazard <= allowance && guide.size <= most || guide.size <= 2;
        if is_within(self) {
            return;
        }
        let part = self.part;
        let mut stays: Vec<bool> = part.vertices().map(|vertex| self.is_required(vertex)).collect();
        let all = self.members().into_iter().map(Loose::Vertex).chain((0..self.sides.len() as u32).map(Loose::Side));
        let mut heap: BinaryHeap<_> = all.map(|loose| (self.looseness(loose), loose)).collect();
        self.spent += 4 * heap.len() as u64;
        while let Some((key, loose)) = heap.pop().filter(|_| !is_within(self) && !control.stopped()) {
            let now = self.looseness(loose);
            if now != key {
                // A vertex that has grown looser has a newer entry. A side also changes with the size of the set.
                let is_filed = now > key && matches!(loose, Loose::Vertex(_));
                heap.extend((now > 0 && !is_filed).then_some((now, loose)));
                continue;
            }
            let leaving = self.vertices_of(loose);
            if spares && self.harm(&leaving, &stays) > f64::from_bits(key) * leaving.len() as f64 {
                leaving.iter().filter(|_| leaving.len() == 1).for_each(|&vertex| stays[vertex as usize] = true);
                continue;
            }
            if leaving.iter().any(|&vertex| stays[vertex as usize]) {
                continue;
            }
            for vertex in leaving {
                self.flip(vertex);
                let neighbours = part.ties(vertex).iter().filter(|tie| self.holds(tie.vertex));
                let sides = self.touched().iter().map(|&side| Loose::Side(side));
                let changed = neighbours.map(|tie| Loose::Vertex(tie.vertex)).chain(sides);
                heap.extend(changed.map(|loose| (self.looseness(loose), loose)).filter(|entry| entry.0 > 0));
                self.spent += 2 * part.ties(vertex).len() as u64;
            }
        }
        self.add_up();
    }

    fn looseness(&self, loose: Loose) -> u64 {
        match loose {
            Loose::Vertex(vertex) => self.own_hazard(vertex).max(0.0).to_bits(),
            Loose::Side(side) => {
                let (side, inner) = (&self.sides[side as usize], self.loses_inside(side));
                let count = if inner { side.count } else { self.size - side.count };
                if count == 0 { 0 } else { (side.hazard / count as f64).to_bits() }
            }
        }
    }

    /// Whether a side's cut is mended by removing the members in it, and not the others.
    fn loses_inside(&self, side: u32) -> bool {
        let side = &self.sides[side as usize];
        if self.part.required.is_empty() { 2 * side.count <= self.size } else { !side.has_required }
    }

    fn vertices_of(&mut self, loose: Loose) -> Vec<u32> {
        let mut vertices = match loose {
            Loose::Vertex(vertex) => vec![vertex],
            Loose::Side(side) if self.sides[side as usize].hazard == 0.0 => Vec::new(),
            Loose::Side(side) if self.loses_inside(side) => self.sides[side as usize].vertices.clone(),
            Loose::Side(side) => {
                let mut is_outside = vec![true; self.part.len()];
                self.sides[side as usize].vertices.iter().for_each(|&vertex| is_outside[vertex as usize] = false);
                self.spent += self.part.len() as u64 / 4;
                self.part.vertices().filter(|&vertex| is_outside[vertex as usize]).collect()
            }
        };
        vertices.retain(|&vertex| self.holds(vertex));
        vertices
    }

    /// The hazard that the vertices that must stay, and their sides, would gain if these left.
    fn harm(&mut self, leaving: &[u32], stays: &[bool]) -> f64 {
        let mut harm = 0.0;
        for &vertex in leaving {
            for tie in self.part.ties(vertex).iter().filter(|tie| stays[tie.vertex as usize]) {
                let attachment = self.attachment(tie.vertex);
                harm += hazard(attachment - tie.strength) - hazard(attachment);
            }
            let of_sides = |guide: &Self| -> f64 {
                let touched = guide.touched().iter().map(|&side| &guide.sides[side as usize]);
                touched.filter(|side| side.has_required).map(|side| side.hazard).sum()
            };
            self.flip(vertex);
            harm += of_sides(self);
            self.flip(vertex);
            harm -= of_sides(self);
        }
        harm
    }

    /// Like peeling, but first removes the members whose leaving helps most once their neighbours' loss is counted.
    pub fn trim(&mut self, allowance: f64, most: usize, control: &Control) {
        let average = self.hazard / self.size as f64;
        let mut loose = self.members();
        loose.retain(|&vertex| self.own_hazard(vertex) > average && !self.is_required(vertex));
        for (change, vertex) in self.by_change(loose, control) {
            if self.hazard <= allowance && self.size <= most || change > -average || control.stopped() {
                break;
            }
            if self.change(vertex) <= change / 2.0 {
                self.flip(vertex);
            }
        }
        self.peel(allowance, most, control);
    }

    /// Adds the outsiders that raise the guess least, while it stays within the allowance.
    pub fn fill(&mut self, allowance: f64, control: &Control) {
        // An outsider that leans on one added in the same pass waits for the next, so that each pass sees true prices.
        for _ in 0..MOST_STAGES {
            let before = self.size;
            let offers = self.offers(control);
            let dearest = offers.first().map_or(0.0, |offer| (2.0 * offer.0).max(self.hazard / self.size as f64));
            let mut is_dear = false;
            for (change, vertex) in offers {
                is_dear |= change > dearest && self.size > before + before / 16;
                if is_dear || self.size >= self.part.most() || self.hazard + change > allowance || control.stopped() {
                    break;
                }
                self.flip(vertex);
                if self.hazard > allowance {
                    self.flip(vertex);
                }
            }
            if self.size == before {
                return;
            }
        }
    }

    /// Adds the best attached outsiders while their prices sum to at most `slack`. No unknown side can spoil this.
    pub fn fill_safely(&mut self, mut slack: f64, control: &Control) {
        let offer = |guide: &Self, vertex| (!guide.price(vertex).max(0.0).to_bits(), vertex);
        let mut heap: BinaryHeap<_> = self.outsiders().map(|vertex| offer(self, vertex)).collect();
        while let Some((_, vertex)) = heap.pop().filter(|_| self.size < self.part.most() && !control.stopped()) {
            if !self.holds(vertex) && self.price(vertex) <= slack {
                slack -= self.price(vertex);
                self.flip(vertex);
                let outside = self.part.ties(vertex).iter().filter(|tie| !self.holds(tie.vertex));
                heap.extend(outside.map(|tie| offer(self, tie.vertex)));
            }
        }
    }

    /// The outsiders that could join alone, with the change that each would make to the guess, least first.
    pub fn offers(&mut self, control: &Control) -> Vec<(f64, u32)> {
        let outsiders = self.outsiders().collect();
        self.by_change(outsiders, control)
    }

    fn outsiders(&self) -> impl Iterator<Item = u32> {
        // The running sums of strengths are a little off.
        let least = self.part.network.need * (1.0 - 1e-9);
        self.part.vertices().filter(move |&vertex| !self.holds(vertex) && self.attachment(vertex) >= least)
    }

    fn by_change(&mut self, vertices: Vec<u32>, control: &Control) -> Vec<(f64, u32)> {
        self.spent += self.part.len() as u64 / 4;
        let vertices = vertices.into_iter().take_while(|_| !control.stopped());
        let mut changes: Vec<_> = vertices.map(|vertex| (self.change(vertex), vertex)).collect();
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        changes
    }
}
