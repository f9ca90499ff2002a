//! The true optimum, by branch and bound over the connected sets.
//!
//! Each step takes or bars one neighbour of the weakest vertex taken so far. A branch ends when too few vertices are
//! left to beat the best set, or when the taken ones are too often isolated even with all the help that they could get.

use super::judge::Judge;
use super::part::Part;
use crate::stack::deeper;
use crate::statistics::{TOLERANCE, reaches};

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    Taken,
    Barred,
}

struct Exhaustive<'a, 'b> {
    judge: &'a mut Judge<'b>,
    part: &'b Part<'b>,
    most: usize,
    /// The work at which the search is given up. Without one, it also seeks the most reliable of the largest sets.
    deadline: Option<u64>,
    is_proven: bool,
    states: Vec<State>,
    /// For each vertex, the strength of its ties to those that are not barred.
    strengths: Vec<f64>,
    taken: Vec<u32>,
    barred: Vec<u32>,
    /// During a bound, the probability that a taken vertex is isolated.
    isolation: Vec<f64>,
}

/// Offers the judge the largest set of up to `most` vertices. Says whether that is certain: whether the search ended
/// within the `effort`, if there is one, and decided every set.
pub fn search(judge: &mut Judge, most: usize, effort: Option<u64>) -> bool {
    let part = judge.part;
    let mut search = Exhaustive {
        deadline: effort.map(|effort| judge.spent + effort),
        judge,
        part,
        most,
        is_proven: true,
        states: vec![State::Open; part.len()],
        strengths: part.vertices().map(|vertex| part.strength(vertex)).collect(),
        taken: Vec::new(),
        barred: Vec::new(),
        isolation: vec![0.0; part.len()],
    };
    if part.required.is_empty() {
        for first in part.by_strength() {
            if search.states[first as usize] == State::Open && !search.gives_up() {
                search.take(first);
                search.branch();
                search.untake();
                search.bar(first);
            }
        }
    } else if part.required.len() <= most {
        part.required.iter().for_each(|&vertex| search.take(vertex));
        search.branch();
    }
    search.is_proven
}

impl Exhaustive<'_, '_> {
    fn gives_up(&mut self) -> bool {
        if self.deadline.is_some() && self.judge.wanted_size() > self.most {
            return true;
        }
        let is_late = self.deadline.is_some_and(|deadline| self.judge.spent > deadline) || self.judge.control.stopped();
        self.is_proven &= !is_late;
        is_late
    }

    fn take(&mut self, vertex: u32) {
        self.states[vertex as usize] = State::Taken;
        self.taken.push(vertex);
    }

    fn untake(&mut self) {
        self.taken.pop().into_iter().for_each(|vertex| self.states[vertex as usize] = State::Open);
    }

    /// Bars a vertex, and all that are left too weak for any set of two or more.
    fn bar(&mut self, vertex: u32) {
        let least = if self.part.network.params.sizes.min > 1 { self.part.network.need - 1e-9 } else { f64::MIN };
        let mut head = self.barred.len();
        self.states[vertex as usize] = State::Barred;
        self.barred.push(vertex);
        while let Some(&vertex) = self.barred.get(head) {
            self.judge.spent += self.part.ties(vertex).len() as u64;
            for tie in self.part.ties(vertex) {
                let other = tie.vertex as usize;
                self.strengths[other] -= tie.strength;
                if self.states[other] == State::Open && self.strengths[other] < least {
                    self.states[other] = State::Barred;
                    self.barred.push(tie.vertex);
                }
            }
            head += 1;
        }
    }

    /// Searches the sets that hold the taken vertices and none that are barred. Leaves the state as it found it.
    fn branch(&mut self) {
        let barred = self.barred.len();
        while !self.gives_up() && self.may_win(self.most - self.taken.len()) {
            let Some(next) = self.next_vertex() else {
                if self.may_win(0) {
                    let mut members = self.taken.clone();
                    members.sort_unstable();
                    self.is_proven &= self.judge.assess(&members);
                }
                break;
            };
            self.take(next);
            deeper(|| self.branch());
            self.untake();
            self.bar(next);
        }
        for vertex in self.barred.drain(barred..) {
            self.states[vertex as usize] = State::Open;
            self.part.ties(vertex).iter().for_each(|tie| self.strengths[tie.vertex as usize] += tie.strength);
        }
    }

    /// The strongest open neighbour of the weakest taken vertex that has one.
    fn next_vertex(&self) -> Option<u32> {
        let offer = |&vertex: &u32| {
            let in_state =
                |state| self.part.ties(vertex).iter().filter(move |t| self.states[t.vertex as usize] == state);
            let neighbour = in_state(State::Open).next()?.vertex;
            Some((in_state(State::Taken).map(|tie| tie.strength).sum::<f64>(), neighbour))
        };
        let offers = self.taken.iter().filter(|_| self.taken.len() < self.most).filter_map(offer);
        offers.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, neighbour)| neighbour)
    }

    /// Whether the taken vertices, with up to `room` more, could beat the best set.
    fn may_win(&mut self, room: usize) -> bool {
        let params = self.part.network.params;
        let size = (self.taken.len() + room).min(self.part.len() - self.barred.len());
        let threshold = match &self.judge.best {
            _ if size >= self.judge.wanted_size() => params.min_reliability,
            Some(best) if size == best.members.len() && self.deadline.is_none() => {
                best.estimate.value + 4.0 * TOLERANCE
            }
            _ => return false,
        };
        let up = (-self.taken.iter().map(|&vertex| self.part.frailty[vertex as usize]).sum::<f64>()).exp();
        let connected = if self.taken.len() == 1 { 1.0 } else { self.ceiling(room) };
        reaches(up * connected + TOLERANCE, threshold)
    }

    /// An upper bound on the probability that no taken vertex is isolated.
    ///
    /// Given that a vertex is isolated, the earlier ones all have an edge at least as often as if they were independent
    /// (Harris's inequality). That bounds the chance that it is the first to be isolated. A vertex that may gain any
    /// `room` neighbours is treated as if it had its strongest ones, in edges of its own.
    fn ceiling(&mut self, room: usize) -> f64 {
        let (mut failure, mut none_earlier) = (0.0, 1.0);
        for &vertex in &self.taken {
            let (mut strength, mut room, mut given) = (0.0, room, none_earlier);
            for tie in self.part.ties(vertex) {
                let (state, earlier) = (self.states[tie.vertex as usize], self.isolation[tie.vertex as usize]);
                if state == State::Taken || state == State::Open && room > 0 {
                    strength += tie.strength;
                    room -= usize::from(state == State::Open);
                }
                if earlier > 0.0 {
                    given *= (1.0 - earlier * tie.strength.exp()).max(0.0) / (1.0 - earlier).max(TOLERANCE);
                }
            }
            let isolation = (-strength).exp();
            self.isolation[vertex as usize] = isolation;
            failure += isolation * given;
            none_earlier *= 1.0 - isolation;
            self.judge.spent += 10 + 3 * self.part.ties(vertex).len() as u64;
        }
        self.taken.iter().for_each(|&vertex| self.isolation[vertex as usize] = 0.0);
        1.0 - failure
    }
}
