//! The order in which the matcher places the vertices of a pattern.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{OutArc, Shape, Triples};

/// The placing of one pattern vertex.
#[derive(Default)]
pub(super) struct Placement {
    pub vertex: u32,
    /// Its edges to vertices placed before, each with the triple that it has from there.
    pub earlier: SmallVec<[OutArc; 2]>,
    /// The triples of all its arcs, ascending.
    pub triples: SmallVec<[u32; 4]>,
    /// An interchangeable vertex placed before, whose image must be smaller.
    pub twin: Option<u32>,
    /// The number of interchangeable vertices placed after, whose images come later among the same arcs.
    pub later_twins: usize,
}

/// A pattern prepared for matching.
pub struct Plan {
    pub(super) first_label: u32,
    pub(super) placements: Vec<Placement>,
    /// The placements from here on are leaves.
    pub(super) core: usize,
}

impl Plan {
    /// `label` is that of vertex 0.
    pub fn new(shape: &Shape, label: u32, triples: &Triples) -> Self {
        let (count, classes) = (shape.vertices(), interchangeable(shape));
        let (mut joined, mut placed) = (vec![0usize; count], vec![false; count]);
        let mut last_of_class = FxHashMap::default();
        let mut placements: Vec<Placement> = Vec::with_capacity(count);
        for turn in 0..count {
            // Close cycles early, and prefer hubs and rare triples, which have few images.
            let merit = |&vertex: &usize| {
                let arcs = &shape.arcs[vertex];
                (arcs.len() > 1, joined[vertex], arcs.len(), arcs.iter().map(|arc| !arc.triple).max(), !vertex)
            };
            let open = (0..count).filter(|&vertex| !placed[vertex] && (turn == 0 || joined[vertex] > 0));
            let vertex = open.max_by_key(merit).expect("the pattern is connected");
            let arcs = &shape.arcs[vertex];
            let mut placement = Placement { vertex: vertex as u32, ..Placement::default() };
            let earlier = arcs.iter().filter(|arc| placed[arc.to as usize]);
            placement.earlier.extend(earlier.map(|arc| OutArc { triple: triples.reverse(arc.triple), ..*arc }));
            placement.triples.extend(arcs.iter().map(|arc| arc.triple));
            placement.triples.sort_unstable();
            placement.twin = last_of_class.insert(classes[vertex], vertex as u32);
            // A vertex that is reached from its own hanging tree does not share that anchor with its twins.
            let shares_anchor = |other: usize| {
                placement.earlier.first().is_some_and(|anchor| shape.arcs[other].iter().any(|arc| arc.to == anchor.to))
            };
            let twins =
                (0..count).filter(|&other| other != vertex && !placed[other] && classes[other] == classes[vertex]);
            placement.later_twins = twins.filter(|&other| shares_anchor(other)).count();
            placed[vertex] = true;
            arcs.iter().for_each(|arc| joined[arc.to as usize] += 1);
            placements.push(placement);
        }
        let first_label = placements[0].triples.first().map_or(label, |&triple| triples.start_label(triple));
        let core = placements.iter().filter(|placement| placement.triples.len() > 1).count().max(1);
        Self { first_label, placements, core }
    }
}

/// Gives the same number to vertices that have the same neighbours, apart from isomorphic trees that hang from them.
fn interchangeable(shape: &Shape) -> Vec<u32> {
    let count = shape.vertices();
    let mut numbers = FxHashMap::<(Vec<OutArc>, Vec<OutArc>), u32>::default();
    let mut number = |mut key: (Vec<OutArc>, Vec<OutArc>)| {
        key.0.sort_unstable();
        key.1.sort_unstable();
        let next = numbers.len() as u32;
        *numbers.entry(key).or_insert(next)
    };
    // Trees are stripped leaf by leaf. `tree[v]` names the tree that hangs from a stripped vertex.
    let (mut tree, mut classes): (Vec<Option<u32>>, _) = (vec![None; count], vec![u32::MAX; count]);
    let split = |vertex: usize, tree: &[Option<u32>]| {
        let (hanging, others): (Vec<OutArc>, Vec<OutArc>) =
            shape.arcs[vertex].iter().partition(|arc| tree[arc.to as usize].is_some());
        (
            hanging.iter().map(|arc| OutArc { to: tree[arc.to as usize].unwrap_or(0), ..*arc }).collect::<Vec<_>>(),
            others,
        )
    };
    let mut degree: Vec<usize> = shape.arcs.iter().map(|arcs| arcs.len()).collect();
    let (mut leaves, mut left): (Vec<usize>, _) = ((0..count).filter(|&vertex| degree[vertex] == 1).collect(), count);
    while left > 2 && !leaves.is_empty() {
        left -= leaves.len();
        for leaf in std::mem::take(&mut leaves) {
            let (hanging, others) = split(leaf, &tree);
            let parent = others[0].to as usize;
            tree[leaf] = Some(number((hanging.clone(), Vec::new())));
            classes[leaf] = number((hanging, others));
            degree[parent] -= 1;
            leaves.extend((degree[parent] == 1).then_some(parent));
        }
    }
    for vertex in (0..count).filter(|&vertex| tree[vertex].is_none()) {
        classes[vertex] = number(split(vertex, &tree));
    }
    classes
}
