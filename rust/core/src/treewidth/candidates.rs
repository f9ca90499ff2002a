//! Strong candidates: patterns whose connected subgraphs with one edge fewer are all frequent.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::found::Found;
use crate::graph::Traversal;
use crate::labelled::{Minimality, MinimalityTest, Pattern, Shape, Step, Triples, minimum_code};
use crate::run::Control;

pub struct Entry {
    /// Minimal.
    pub code: Vec<Step>,
    /// The graphs that hold it or, for a candidate, that hold all its parents.
    pub graphs: Vec<u32>,
    /// Its subgraphs in the level before.
    pub parents: Vec<u32>,
}

pub struct Generator<'a> {
    pub triples: &'a Triples,
    pub min_support: usize,
    pub max_vertices: usize,
    /// Nothing is known of the patterns beyond its cutoff.
    pub found: &'a Found,
    pub control: &'a Control,
}

impl Generator<'_> {
    /// Each candidate comes once: from the pattern whose code is a prefix of its own.
    pub fn next_level(&self, level: &[Entry]) -> Vec<Entry> {
        let index: FxHashMap<&[Step], u32> = level.iter().map(|entry| &entry.code[..]).zip(0..).collect();
        let mut by_label = FxHashMap::<u32, Vec<u32>>::default();
        self.triples
            .iter()
            .for_each(|triple| by_label.entry(self.triples.start_label(triple)).or_default().push(triple));
        let extend = |test: &mut MinimalityTest, entry: &Entry| {
            let (mut code, mut shape) = (entry.code.clone(), Shape::of_code(&entry.code, self.triples));
            let steps =
                self.rightmost_steps(&entry.code, &by_label).into_iter().take_while(|_| !self.control.stopped());
            let candidates = steps.filter_map(|step| {
                code.push(step);
                shape.add(step, self.triples);
                let is_minimal = test.check(&code, &shape, self.triples) == Minimality::Minimal;
                let candidate = is_minimal.then(|| self.if_strong(&code, &shape, level, &index)).flatten();
                shape.undo(step);
                code.pop();
                candidate
            });
            candidates.collect::<Vec<_>>()
        };
        level
            .par_iter()
            .filter(|_| !self.control.stopped())
            .map_init(MinimalityTest::default, extend)
            .flatten_iter()
            .collect()
    }

    fn rightmost_steps(&self, code: &[Step], by_label: &FxHashMap<u32, Vec<u32>>) -> Vec<Step> {
        let pattern = Pattern::of_code(code, self.triples);
        let (path, labels): (_, Vec<u32>) = (pattern.rightmost_path(), pattern.labels(self.triples).collect());
        let (newest, last) = (labels.len() as u32 - 1, code[code.len() - 1]);
        let steps = |from: u32, to: u32| {
            by_label[&labels[from as usize]]
                .iter()
                .filter(|&&triple| triple >= code[0].triple)
                .map(move |&triple| Step { from, to, triple })
        };
        let closing = path
            .iter()
            .filter(|&&to| to != newest && (last.is_forward() || to > last.to))
            .flat_map(|&to| steps(newest, to));
        let closing = closing.filter(|&step| {
            self.triples.end_label(step.triple) == labels[step.to as usize] && !pattern.has_edge(step, self.triples)
        });
        let growing =
            path.iter().filter(|_| labels.len() < self.max_vertices).flat_map(|&from| steps(from, newest + 1));
        closing.chain(growing).collect()
    }

    fn if_strong(
        &self,
        code: &[Step],
        shape: &Shape,
        level: &[Entry],
        index: &FxHashMap<&[Step], u32>,
    ) -> Option<Entry> {
        let (mut parents, mut graphs) = (Vec::new(), None::<Vec<u32>>);
        let (mut leaves_tried, mut traversal) = (FxHashSet::default(), Traversal::default());
        for step in code {
            (!self.control.stopped()).then_some(())?;
            let leaf = [step.from, step.to].into_iter().find(|&end| shape.arcs[end as usize].len() == 1);
            if leaf.is_some_and(|leaf| !leaves_tried.insert(shape.arcs[leaf as usize][0])) {
                continue;
            }
            let mut smaller = shape.clone();
            smaller.arcs[step.from as usize].retain(|arc| arc.to != step.to);
            smaller.arcs[step.to as usize].retain(|arc| arc.to != step.from);
            if leaf.is_none() {
                let neighbours = |vertex: u32| smaller.arcs[vertex as usize].iter().map(|arc| arc.to);
                if traversal.search(smaller.vertices(), [0], neighbours).len() < smaller.vertices() {
                    continue;
                }
            }
            let smaller = minimum_code(&smaller, 0, self.triples);
            if self.found.is_beyond_cutoff(&smaller) {
                continue;
            }
            let parent = *index.get(&smaller[..])?;
            let theirs = &level[parent as usize].graphs;
            let ours = graphs.get_or_insert_with(|| theirs.clone());
            let mut theirs = theirs.iter().peekable();
            ours.retain(|graph| {
                while theirs.next_if(|other| *other < graph).is_some() {}
                theirs.peek() == Some(&graph)
            });
            (ours.len() >= self.min_support).then(|| parents.push(parent))?;
        }
        Some(Entry { code: code.to_vec(), graphs: graphs?, parents })
    }
}
