//! Whether a graph holds a pattern, where its list of occurrences was given up.
//!
//! Backtracking answers most such questions at once, but a few take it exponential time. A search may have a *rival*
//! method for those. The matcher gets a head start, which grows when it wins a race and shrinks when it loses. Then the
//! two take turns on the one question, and neither loses its work in between. Their turns are equally long, unless the
//! rival keeps winning. Most questions never reach the rival. The clock decides who answers, and never the answer.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use crate::labelled::{Encoded, Matcher, Plan, Shape, Turn};
use crate::run::Control;

/// The matcher looks at the clock after so many of its steps.
const STEPS_PER_LOOK: u64 = 1 << 10;

/// The first turn of the rival, in its steps. The turns of a long race grow with it.
const FIRST_TURN: u64 = 1 << 8;

/// The head start in nanoseconds before any race.
const FIRST_HEAD_START: u64 = 200_000;

/// The latest race has a weight of one in this many in the head start.
const MEMORY: u64 = 8;

/// After so many wins in a row, the rival's turns are this many times as long as the matcher's.
const STREAK: u64 = 4;
const LEAD: u64 = 3;

/// Takes about so many steps on one question about one graph, and goes on from there at the next call. It is `None`
/// until it has the answer.
pub type Attempt<'a> = Box<dyn FnMut(u64) -> Option<bool> + 'a>;

/// Another way to tell whether a graph holds a pattern.
pub trait Tester: Send + Sync {
    /// `None` if the method does not suit the pattern or the graph.
    fn attempt<'a>(&'a self, shape: &Shape, graph: u32, control: &'a Control) -> Option<Attempt<'a>>;
}

pub struct Rival {
    tester: Box<dyn Tester>,
    head_start: AtomicU64,
    streak: AtomicU64,
    pub wins: AtomicU64,
}

impl Rival {
    pub fn new(tester: Box<dyn Tester>) -> Self {
        Self { tester, head_start: FIRST_HEAD_START.into(), streak: 0.into(), wins: 0.into() }
    }

    /// The answer means nothing if the run has been stopped.
    fn race(&self, question: &Question, graph: u32, matcher: &mut Matcher, control: &Control) -> bool {
        let (head_start, began) = (self.head_start.load(Relaxed), OnceCell::new());
        let lead = if self.streak.load(Relaxed) >= STREAK { LEAD } else { 1 };
        let now = || began.get_or_init(Instant::now).elapsed().as_nanos() as u64;
        let (mut attempt, mut answer, mut steps, mut spent) = (None, None, 0, 0);
        let mut take_turn = || {
            while answer.is_none() && !control.stopped() && now() > head_start + spent + spent / lead {
                let (before, turn) = (now(), FIRST_TURN.max(steps / 4));
                let begin = || self.tester.attempt(question.shape, graph, control);
                let Some(attempt) = attempt.get_or_insert_with(begin) else { return Turn::Wait(u64::MAX) };
                answer = attempt(turn);
                (steps, spent) = (steps + turn, spent + now() - before);
            }
            if answer.is_some() { Turn::Answered } else { Turn::Wait(STEPS_PER_LOOK) }
        };
        let view = question.encoded.graph(graph);
        let matched = matcher.race(question.plan(), view, (STEPS_PER_LOOK, &mut take_turn), control);
        if steps > 0 {
            let apt = if answer.is_some() { spent / 4 } else { 2 * (head_start + spent) };
            self.streak.store(if answer.is_some() { self.streak.load(Relaxed) + 1 } else { 0 }, Relaxed);
            self.head_start.store((head_start * (MEMORY - 1) + apt) / MEMORY, Relaxed);
            self.wins.fetch_add(answer.is_some().into(), Relaxed);
        }
        answer.unwrap_or(matched)
    }
}

/// A pattern, to be asked about in one graph after another.
pub struct Question<'a> {
    encoded: &'a Encoded,
    rival: Option<&'a Rival>,
    shape: &'a Shape,
    first_label: u32,
    plan: OnceCell<Plan>,
}

impl<'a> Question<'a> {
    pub fn new(encoded: &'a Encoded, rival: Option<&'a Rival>, shape: &'a Shape, first_label: u32) -> Self {
        Self { encoded, rival, shape, first_label, plan: OnceCell::new() }
    }

    fn plan(&self) -> &Plan {
        self.plan.get_or_init(|| Plan::new(self.shape, self.first_label, &self.encoded.triples))
    }

    /// The answer, if the matcher has it at once.
    pub fn is_plainly_in(&self, graph: u32, matcher: &mut Matcher, control: &Control) -> Option<bool> {
        let mut is_plain = true;
        let mut give_up = || {
            is_plain = false;
            Turn::Answered
        };
        let holds = matcher.race(self.plan(), self.encoded.graph(graph), (STEPS_PER_LOOK, &mut give_up), control);
        is_plain.then_some(holds)
    }

    /// The answer means nothing if the run has been stopped.
    pub fn is_in(&self, graph: u32, matcher: &mut Matcher, control: &Control) -> bool {
        match self.rival {
            Some(rival) => rival.race(self, graph, matcher, control),
            None => matcher.holds(self.plan(), self.encoded.graph(graph), control),
        }
    }
}
