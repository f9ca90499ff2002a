//! Growing every wanted set from a single vertex: Algorithm 3 of Jin, Liu and Aggarwal, with bounds.
//!
//! # The idea
//!
//! A set that is often connected is connected in the backbone, so it can be built by adding one neighbour at a time.
//! But reliability is not monotone: a ring can pass although each of its arcs fails. So the search cannot turn back at
//! a set that fails. It turns back when one of these bounds shows that every larger set below it fails too:
//!
//! - **Strength.** Each member needs ties of a certain total strength inside the set. A member that *lacks* some needs
//!   another neighbour, so only its neighbours are tried next, and only while those that remain can make up the lack.
//! - **Ceiling.** The vertices and the bridges of a set must all be up: see [`ceiling`](super::ceiling).
//! - **Linkage.** The members must be linked often enough through the vertices that may still join: see
//!   [`ball`](super::ball).
//!
//! The tree is walked in [`passes`], each for a range of sizes. [`survey`] holds what a visit knows about the
//! neighbours of its set, and [`last`] adds the last vertex of a pass. Most of the time goes there, so it reads its
//! edges from a [`frame`].
//!
//! # Invariants
//!
//! 1. The members of a node are connected in the backbone.
//! 2. Each vertex outside the set is *open* or *excluded*. Child i adds candidate i and excludes the candidates before
//!    it, and a seed excludes all smaller vertices. So within a pass no set is reached twice.
//! 3. Every wanted set that holds a node's members, and otherwise open vertices only, is the node's own set or holds
//!    one of its candidates. So no set is lost.
//! 4. With `containing`, the only seed is the first of those vertices, and it excludes nothing. Any other of them is
//!    the only candidate as soon as it is a neighbour, so it is never excluded.
//!
//! # An example
//!
//! Take the triangle a, b, c with a tail c–d, all of probability 0.8, and look for sets of 3 at α = 0.85. Each tie has
//! strength 1.61 and each member needs 1.90, so it needs two ties. The backbone has already dropped d.
//!
//! ```text
//! {a}            lacks 1.90; b and c together cover that, but c alone does not: the one candidate is b
//! └─ {a, b}      both lack 0.29; c is tied to both
//!    └─ {a, b, c}    tested: 0.896, a row
//! {b}, {c}       a is excluded, so too little strength is left: no candidates
//! ```
//!
//! # The paper's terms
//!
//! | paper | here |
//! |---|---|
//! | the current vertex set, and its neighbour list | [`Set::members`], [`Branch::candidates`] |
//! | the exclusion list | the vertices that are not [open](survey::Survey::is_open) |
//! | maximal frequent cohesive sets | the [`Regions`], with `method="peeling"` and for layers |
//! | fast subset checking | [`Set::holders`] |
//! | fast connectivity test | [`Set::connected`] |
//! | the sampled graphs, and the frequency threshold | [`Task::worlds`], [`Task::min_support`] |

mod frame;
mod last;
mod passes;
mod set;
mod survey;

use std::sync::Arc;

use smallvec::SmallVec;

use self::frame::Weights;
use self::passes::{Pass, Schedule};
use self::set::Set;
use self::survey::Survey;
use super::ball::{Ball, hops_from};
use super::task::{Regions, Task, Tools};
use super::weak_cuts::Tie;
use crate::Ragged;
use crate::run::{Control, Rows, Stop, Tree, Visit};

/// In passes up to this size, the test of linkage costs more than it saves.
const LINK_TEST_SIZE: usize = 8;

/// The test of linkage looks at the whole of a component up to this size. In a larger one, its ball has about this
/// many ties for each member.
const WHOLE_COMPONENT: usize = 128;
const TIES_PER_MEMBER: usize = 12;

/// The search is steered towards this many of the vertices of `containing`.
const MOST_TARGETS: usize = 8;

pub struct Growth {
    task: Task,
    /// The ties of each vertex, strongest first.
    ties: Ragged<Tie>,
    /// By [`Slot`](frame::Slot).
    weights: Vec<Weights>,
    schedule: Schedule,
    /// For some vertices of `containing` other than the seed, how far every vertex is from them.
    hops: Vec<Vec<u32>>,
}

/// A node that has children. The root of a pass has no members, and its candidates are the seeds.
pub struct Branch {
    /// With the number of this child.
    parent: Option<(Arc<Branch>, usize)>,
    pass: Arc<Pass>,
    set: Set,
    candidates: Vec<u32>,
}

impl Drop for Branch {
    /// Unlinks the chain in a loop: it is as long as the set.
    fn drop(&mut self) {
        let mut above = self.parent.take();
        while let Some(mut branch) = above.and_then(|(branch, _)| Arc::into_inner(branch)) {
            above = branch.parent.take();
        }
    }
}

pub enum Node {
    /// A number in the schedule.
    Pass(usize),
    Child(Arc<Branch>, usize),
}

#[derive(Default)]
pub struct Scratch {
    tools: Tools,
    survey: Survey,
    ball: Ball,
    last: last::Buffers,
}

impl Growth {
    pub fn new(task: Task) -> Self {
        let targets = task.containing.iter().skip(1).take(MOST_TARGETS);
        let hops = targets.map(|&target| hops_from(&task.backbone.topology, target)).collect();
        let odds = |edge| task.verifier.as_ref().map_or(1.0, |verifier| 1.0 / (1.0 - verifier.probability(edge)));
        let edges =
            task.backbone.strengths.iter().zip(0..).map(|(&strength, edge)| Weights { strength, odds: odds(edge) });
        let weights = std::iter::once(Weights { strength: 0.0, odds: 1.0 }).chain(edges).collect();
        Self { ties: task.backbone.ties(), weights, schedule: Schedule::new(&task), hops, task }
    }

    fn begin(&self, number: usize, tools: &mut Tools, visit: &mut Visit<Node>) {
        let (task, (component, sizes)) = (&self.task, self.schedule.pass(number));
        let regions = task.admits(sizes.max, &[]).then(|| task.regions(component, true, tools, visit));
        let has_room = |regions: &Option<Arc<Regions>>| {
            regions.as_ref().is_none_or(|regions| regions.sets.first().is_some_and(|set| set.len() >= sizes.min))
        };
        let regions = regions.filter(has_room);
        let candidates = match (&regions, task.containing.first()) {
            (None, _) => Vec::new(),
            (_, Some(&seed)) => vec![seed],
            (_, None) => task.backbone.components[component].to_vec(),
        };
        let pass = Arc::new(Pass::new(number, component, sizes, regions.flatten()));
        let root = push_children(Branch { parent: None, pass, set: Set::empty(), candidates }, visit);
        self.schedule.note_visit(&root.pass, visit);
    }

    /// Visits one child: tests its set, and lists the children of that.
    fn grow(&self, parent: &Arc<Branch>, index: usize, scratch: &mut Scratch, visit: &mut Visit<Node>) {
        let (task, pass) = (&self.task, &parent.pass);
        let Some(set) = parent.set.plus(parent.candidates[index], pass, task, &mut scratch.tools) else { return };
        let (size, missing) = (set.members.len(), task.missing(&set.members).count());
        let room = pass.sizes.max - size;
        if !task.admits(pass.sizes.max, &set.members[..1]) || missing > room || self.is_too_far(&set, room) {
            return;
        }
        if room == 1 && missing == 0 {
            return self.add_last(parent, index, &set, scratch, visit);
        }
        let parent = Some((Arc::clone(parent), index));
        let mut branch = Branch { parent, pass: Arc::clone(pass), set, candidates: Vec::new() };
        let (set, survey) = (&branch.set, &mut scratch.survey);
        survey.load(&branch, &self.ties, task);
        let component = &task.backbone.components[pass.component];
        let is_outranked =
            task.ranking.is_some() && !task.admits(pass.sizes.max, &survey.earliest(component, set, room));
        if is_outranked || survey.most_vertices(component, set) < pass.sizes.min {
            return;
        }
        let lack = survey.lack(set, task.need(pass.sizes.max));
        let is_candidate = (lack.most <= 0.0 || size == 1) && size >= pass.sizes.min && missing == 0;
        let confirmed = is_candidate && set.report(task, &mut scratch.tools, visit);
        if room == 0 || lack.total > lack.most && survey.most_on_offer(room) < lack.total {
            return;
        }
        if !confirmed && pass.sizes.max > LINK_TEST_SIZE && room > 2 && size > 3 && !self.may_link(&branch, scratch) {
            return;
        }
        let survey = &mut scratch.survey;
        branch.candidates = if let Some(required) = task.missing(&set.members).find(|&v| survey.is_neighbour(v)) {
            vec![required]
        } else if lack.most > 0.0 {
            let ties = self.ties[lack.member as usize].iter();
            let open: SmallVec<[&Tie; 32]> = ties.filter(|tie| survey.is_open(tie.vertex)).collect();
            // Child i can use only the ties from i on, and the strongest come first.
            let covers = |i: usize| open[i..].iter().take(room).map(|tie| tie.strength).sum::<f64>() >= lack.most;
            (0..open.len()).take_while(|&i| covers(i)).map(|i| open[i].vertex).collect()
        } else {
            survey.open_neighbours().to_vec()
        };
        let branch = push_children(branch, visit);
        if room == 2 {
            survey.keep_for_children(&branch, task.backbone.need);
        }
    }

    /// Whether a vertex of `containing` is more than `room` edges from the set.
    fn is_too_far(&self, set: &Set, room: usize) -> bool {
        self.hops.iter().any(|hops| set.members.iter().all(|&member| hops[member as usize] as usize > room))
    }

    /// Whether the members are linked often enough through the vertices that could still join them.
    fn may_link(&self, branch: &Branch, scratch: &mut Scratch) -> bool {
        let (task, members) = (&self.task, &branch.set.members);
        let is_small = task.backbone.components[branch.pass.component].len() <= WHOLE_COMPONENT;
        let budget = if is_small { usize::MAX } else { TIES_PER_MEMBER * members.len() };
        let terminals = members.iter().chain(&task.containing).copied();
        let ball = scratch.ball.around(&task.backbone, terminals, |vertex| scratch.survey.is_open(vertex), budget);
        ball.may_link(&task.worlds, task.min_support)
    }
}

fn push_children(branch: Branch, visit: &mut Visit<Node>) -> Arc<Branch> {
    let branch = Arc::new(branch);
    visit.children.extend((0..branch.candidates.len()).map(|index| Node::Child(Arc::clone(&branch), index)));
    branch
}

impl Tree for Growth {
    type Node = Node;
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        Scratch::default()
    }

    fn roots(&self) -> Vec<Node> {
        (0..self.schedule.len()).map(Node::Pass).collect()
    }

    fn expand(&self, node: Node, scratch: &mut Scratch, visit: &mut Visit<Node>) {
        match node {
            Node::Pass(number) => self.begin(number, &mut scratch.tools, visit),
            Node::Child(parent, index) => {
                self.grow(&parent, index, scratch, visit);
                self.schedule.note_visit(&parent.pass, visit);
            }
        }
    }

    fn finish(&self, rows: Rows, control: &Control) -> (Rows, Option<Stop>) {
        self.task.finish(self.schedule.sure_rows(rows, control), control)
    }

    fn rows_to_collect(&self, wanted: usize) -> usize {
        self.task.rows_to_collect(wanted, false)
    }

    fn has_stable_paths(&self) -> bool {
        self.task.ranking.is_none()
    }
}
