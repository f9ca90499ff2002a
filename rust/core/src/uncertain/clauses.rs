//! The formula of one pattern in one graph: a clause for each occurrence, over the graph's [`Numbering`].
//!
//! The formula does not depend on the order or the repeats in which occurrences come, so neither does any result.

use super::subject::{Place, Subject};
use super::variables::{CERTAIN, Numbering, words_for};
use crate::dnf::{Formula, Solver, clause};
use crate::labelled::{Matcher, OutArc};
use crate::marks::Marks;
use crate::meter;
use crate::run::Control;

/// How far the listing of occurrences came.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Listed {
    All,
    /// It ended at its limit, or with the run.
    Some,
    /// It met an occurrence with nothing uncertain in it.
    Certain,
}

/// The clauses at hand, and buffers that are reused from graph to graph.
#[derive(Default)]
pub(super) struct Clauses {
    /// For a small graph, `words` per clause.
    bits: Vec<u64>,
    words: Option<usize>,
    /// For a large graph its clauses are the graph's variables, until [`formula`](Self::formula) renumbers them.
    formula: Formula,
    is_renumbered: bool,
    renumbered: Marks<u32>,
    used: Vec<u32>,
}

impl Clauses {
    /// The number of clauses.
    pub fn count(&self) -> usize {
        self.words.map_or(self.formula.clauses.len(), |words| self.bits.len() / words)
    }

    /// Lists up to `limit` occurrences: those that the search has, or else those that the matcher finds.
    pub fn list(
        &mut self,
        (subject, place, numbering): (&Subject, Place, Numbering),
        limit: usize,
        matcher: &mut Matcher,
        control: &Control,
    ) -> Listed {
        (self.words, self.is_renumbered) = (words_for(numbering.probabilities.len()), false);
        let listing = Listing { subject, place, limit, matcher, control };
        let ends = subject.ends(place.encoded);
        match self.words {
            Some(1) => listing.fill(&mut self.bits, Vec::clear, |bits, at| add_bits::<1>(bits, ends, numbering, at)),
            Some(2) => listing.fill(&mut self.bits, Vec::clear, |bits, at| add_bits::<2>(bits, ends, numbering, at)),
            Some(_) => listing.fill(&mut self.bits, Vec::clear, |bits, at| add_bits::<4>(bits, ends, numbering, at)),
            None => listing.fill(&mut self.formula, Formula::clear, |formula, images| {
                add_list(formula, subject, place, numbering, images)
            }),
        }
    }

    /// The probability of the clauses, if the budget is enough for it.
    pub fn solve(&mut self, numbering: Numbering, solver: &mut Solver, budget: u64, control: &Control) -> Option<f64> {
        let (bits, probabilities) = (&mut self.bits, numbering.probabilities);
        let (count, value) = match self.words {
            Some(1) => solver.sweep_bits::<1>(bits.as_chunks_mut().0, probabilities, budget, control),
            Some(2) => solver.sweep_bits::<2>(bits.as_chunks_mut().0, probabilities, budget, control),
            Some(_) => solver.sweep_bits::<4>(bits.as_chunks_mut().0, probabilities, budget, control),
            None if budget == 0 => return None,
            None => return solver.solve(self.formula(numbering, &mut [], control)?, budget, control),
        };
        bits.truncate(count * self.words?);
        if value.is_some() || budget == 0 {
            return value;
        }
        solver.solve_unswept(self.formula(numbering, &mut [], control)?, budget, control)
    }

    /// The clauses as a formula over just the variables that they use and those of `also`, in the same order. The
    /// first call after a listing changes `also` to the new numbers. Returns `None` if the run is stopped.
    pub fn formula(&mut self, numbering: Numbering, also: &mut [u32], control: &Control) -> Option<&mut Formula> {
        let Self { formula, renumbered, used, .. } = self;
        if std::mem::replace(&mut self.is_renumbered, true) {
            return Some(formula);
        }
        if let Some(words) = self.words {
            formula.clear();
            let clauses = self.bits.chunks(words).take_while(|_| !control.stopped());
            clauses.for_each(|bits| formula.clauses.push(clause::variables(bits)));
        }
        renumbered.reset(numbering.probabilities.len());
        used.clear();
        for &variable in formula.clauses.iter().take_while(|_| !control.stopped()).flatten().chain(&*also) {
            if !renumbered.contains(variable) {
                renumbered.set(variable, 0);
                used.push(variable);
            }
        }
        clause::sort(used, control)?;
        used.iter().zip(0..).for_each(|(&variable, number)| renumbered.set(variable, number));
        formula.probabilities.extend(used.iter().map(|&variable| numbering.probabilities[variable as usize]));
        let renumber = |variable: &mut u32| *variable = renumbered.get(*variable).expect("it is used");
        for clause in (0..formula.clauses.len()).take_while(|_| !control.stopped()) {
            formula.clauses.list_mut(clause).iter_mut().for_each(renumber);
        }
        also.iter_mut().for_each(renumber);
        (!control.stopped()).then_some(formula)
    }
}

struct Listing<'a> {
    subject: &'a Subject<'a>,
    place: Place<'a>,
    limit: usize,
    matcher: &'a mut Matcher,
    control: &'a Control,
}

impl Listing<'_> {
    /// `add` stores the clause of an occurrence, and says whether it has a variable.
    #[inline(always)]
    fn fill<T>(self, clauses: &mut T, clear: fn(&mut T), add: impl Fn(&mut T, &[u32]) -> bool) -> Listed {
        let Self { subject, place, limit, matcher, control } = self;
        let (mut is_uncertain, mut count) = (true, 0);
        clear(clauses);
        let mut is_whole = subject.list(
            place,
            #[inline(always)]
            |images| {
                meter::count(1);
                (is_uncertain, count) = (add(clauses, images), count + 1);
                is_uncertain && count <= limit && !control.stopped()
            },
        );
        // The matcher leaves out symmetric copies, so it may keep within a limit that the search's list has passed.
        if !is_whole && is_uncertain && (count == 0 || count > limit) {
            count = 0;
            clear(clauses);
            is_whole = matcher.list(subject.plan(place.encoded), place.encoded.graph(place.graph), control, |images| {
                meter::count(1);
                (is_uncertain, count) = (add(clauses, images), count + 1);
                is_uncertain && count <= limit && !control.stopped()
            });
        }
        match (is_uncertain, is_whole) {
            (false, _) => Listed::Certain,
            (true, true) => Listed::All,
            (true, false) => Listed::Some,
        }
    }
}

#[inline(always)]
fn add_bits<const WORDS: usize>(
    bits: &mut Vec<u64>,
    ends: &[(u32, u32)],
    numbering: Numbering,
    images: &[u32],
) -> bool {
    let (sets, layout) = (numbering.sets.as_chunks::<WORDS>().0, numbering.layout);
    let set = |image: u32, place: usize| &sets[image as usize * layout.sets + place];
    let mut clause = [0; WORDS];
    for &(source, target) in ends {
        let (leaving, entering) = (set(images[source as usize], 0), set(images[target as usize], layout.entering));
        (0..WORDS).for_each(|word| clause[word] |= leaving[word] & entering[word]);
    }
    if let Some(own) = layout.own {
        images.iter().for_each(|&image| (0..WORDS).for_each(|word| clause[word] |= set(image, own)[word]));
    }
    bits.extend_from_slice(&clause);
    clause != [0; WORDS]
}

fn add_list(formula: &mut Formula, subject: &Subject, place: Place, numbering: Numbering, images: &[u32]) -> bool {
    let (database, graph) = (&place.encoded.database, place.encoded.graph(place.graph));
    let (of_vertices, of_edges) = numbering.numbers.split_at(graph.labels.len());
    let first_edge = database.edges.offsets()[place.graph as usize];
    let edges = subject.pattern.code.iter().take_while(|_| !database.edge_probabilities.is_empty()).map(|step| {
        let position =
            graph.find(images[step.from as usize], OutArc { triple: step.triple, to: images[step.to as usize] });
        of_edges[place.encoded.edge_at(position.expect("an occurrence has every edge")) - first_edge]
    });
    let vertices = images.iter().take_while(|_| numbering.layout.own.is_some());
    let variables = vertices.map(|&image| of_vertices[image as usize]).chain(edges);
    formula.clauses.push(variables.filter(|&variable| variable != CERTAIN));
    !formula.clauses[formula.clauses.len() - 1].is_empty()
}
