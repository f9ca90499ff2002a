//! What stands in for the maximal sets where they cannot all be listed: large sets that no single vertex can join.
//!
//! They are the largest sets, each extended in its whole component, and others that grow around random vertices.

use rand::RngExt;

use super::cover::Remainder;
use super::guide::Guide;
use super::judge::{Judge, Row, Tools};
use super::part::{Ball, Part};
use super::search::{self, ALWAYS_EXHAUSTED};
use super::{Largest, exhaustive, join_maximal};
use crate::run::{Control, Rows, Stop, Tree, Visit};
use crate::statistics::Random;

/// A round adds one set of each sort. Between these numbers, the rounds end at a multiple of the component's effort.
const LEAST_ROUNDS: usize = 2;
const MOST_ROUNDS: usize = 24;
const EFFORT_FACTOR: u64 = 4;

pub struct Varied(pub Largest);

/// The search of one component, after its first row.
struct Variation<'a, 'b> {
    largest: &'a Largest,
    part: Part<'a>,
    /// For one set.
    effort: u64,
    spent: u64,
    random: Random,
    tools: &'a mut Tools,
    visit: &'a mut Visit<'b, Remainder>,
}

impl Variation<'_, '_> {
    /// Adds a row that holds this one.
    fn extend(&mut self, row: Row) {
        let held = self.part.localise(&row.members);
        let required = std::mem::replace(&mut self.part.required, held);
        self.add(Some(row), 0);
        self.part.required = required;
    }

    /// Adds a row that no vertex can join. It grows from the given one, or else from a random ball of `size`.
    fn add(&mut self, row: Option<Row>, size: usize) {
        let (part, control) = (&self.part, self.visit.control);
        let mut judge = Judge::new(part, self.tools, &mut self.visit.rows.work, control);
        let mut guide =
            if row.is_some() { Guide::new(part, &[]) } else { random_set(part, size, &mut self.random, control) };
        judge.best = row;
        if part.len() <= ALWAYS_EXHAUSTED {
            exhaustive::search(&mut judge, part.most(), None);
        } else {
            saturate(&mut guide, &mut judge, self.effort, &mut self.random);
        }
        self.spent += guide.spent + judge.spent;
        judge.best.filter(|_| !control.stopped()).into_iter().for_each(|row| self.largest.push(row, self.visit.rows));
    }
}

/// Fits the guide's set again and again, until the judge's stops growing.
fn saturate(guide: &mut Guide, judge: &mut Judge, effort: u64, random: &mut Random) {
    loop {
        let before = judge.best_size();
        guide.survey(judge.part.network.allowance, random, judge.control);
        search::fit(guide, judge, effort, random);
        search::top_up(guide, judge, effort / 4);
        match &judge.best {
            Some(best) if best.members.len() > before => guide.move_to(&judge.part.localise(&best.members)),
            _ => return,
        }
    }
}

/// A ball around a random vertex, peeled to half the allowance. Random outsiders then take up most of what is left, or
/// filling would lead every ball to much the same set.
fn random_set<'a>(part: &'a Part, size: usize, random: &mut Random, control: &Control) -> Guide<'a> {
    let seeds: Vec<u32> = part.required.iter().copied().chain([random.random_range(part.vertices())]).collect();
    // Each ball ignores another quarter of the ties, or all would soon run into the same core.
    let salt: u32 = random.random();
    let ties =
        |vertex| part.ties(vertex).iter().filter(move |tie| (tie.edge ^ salt).wrapping_mul(0x9e37_79b9) >> 30 != 0);
    let mut guide = Guide::new(part, &Ball::default().grow(part, &seeds, size, ties));
    guide.settle(part.network.allowance / 2.0, random, control);
    let mut slack = (part.network.allowance - guide.hazard) * 0.7;
    let mut offers = guide.offers(control);
    while !offers.is_empty() && guide.size < part.most() {
        let (_, vertex) = offers.swap_remove(random.random_range(0..offers.len()));
        if guide.price(vertex) <= slack {
            slack -= guide.price(vertex);
            guide.flip(vertex);
        }
    }
    guide.fill(part.network.allowance, control);
    guide
}

impl Tree for Varied {
    type Node = Remainder;
    type Scratch = Tools;

    fn scratch(&self) -> Tools {
        Tools::default()
    }

    fn roots(&self) -> Vec<Remainder> {
        self.0.roots()
    }

    fn expand(&self, component: Remainder, tools: &mut Tools, visit: &mut Visit<Remainder>) {
        let (vertices, effort, control) = (component.vertices.clone(), component.effort, visit.control);
        let (mut rows, mut left) = self.0.step(component, tools, visit);
        rows.sort_by_key(|row| row.members.len());
        let Some(first) = rows.pop() else { return };
        let size = first.members.len();
        // A run that is stopped now must not come back empty. The extension absorbs this row, if it is larger.
        self.0.push(first.clone(), visit.rows);
        if size == vertices.len() || control.stopped() {
            return;
        }
        let part = Part::new(&self.0.network, &vertices, &self.0.required, &mut tools.inducer);
        let (share, random) = ((effort / 16).min(2000 * part.volume()), part.random());
        let mut search = Variation { largest: &self.0, part, effort: share, spent: 0, random, tools, visit };
        search.extend(first);
        for round in 0..MOST_ROUNDS {
            if control.stopped() || round >= LEAST_ROUNDS && search.spent > EFFORT_FACTOR * effort {
                return;
            }
            if vertices.len() > ALWAYS_EXHAUSTED {
                search.add(None, size);
            }
            left.sort_by_key(|remainder| remainder.vertices.len());
            if let Some(remainder) = left.pop_if(|_| rows.is_empty()) {
                let (more, parts) = self.0.step(remainder, search.tools, search.visit);
                rows = more;
                rows.sort_by_key(|row| row.members.len());
                left.extend(parts);
            }
            rows.pop().into_iter().for_each(|row| search.extend(row));
        }
    }

    fn finish(&self, rows: Rows, _: &Control) -> (Rows, Option<Stop>) {
        (join_maximal(rows, Rows::default()), None)
    }

    fn rows_to_collect(&self, _: usize) -> usize {
        usize::MAX
    }
}
