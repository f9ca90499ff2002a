//! Nice tree decompositions, with the paper's three triples of node.

use smallvec::SmallVec;

use super::remainder::Remainder;
use crate::run::Control;

/// Sorted from the last eliminated vertex to the first, so that all bags agree on the order of the vertices they share.
pub type Bag = SmallVec<[u32; 6]>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Leaf,
    /// The child's bag is this one plus one vertex at the end.
    Separator {
        child: u32,
    },
    /// The left child has the same bag. The right child is a separator node, whose bag is at the positions `shared`.
    Join {
        left: u32,
        right: u32,
        shared: u8,
    },
}

#[derive(Debug)]
pub struct NiceNode {
    pub role: Role,
    pub bag: Bag,
}

/// Children come before their parents. Each component has a root, a separator node with an empty bag.
pub fn decompose(
    vertices: usize,
    edges: impl Iterator<Item = (u32, u32)>,
    order: &[u32],
    control: &Control,
) -> Vec<NiceNode> {
    let (mut graph, mut rank) = (Remainder::new(vertices, edges, control), vec![0; vertices]);
    order.iter().enumerate().for_each(|(place, &vertex)| rank[vertex as usize] = place);
    let (mut nodes, mut waiting): (Vec<NiceNode>, _) = (Vec::new(), vec![Vec::<u32>::new(); vertices]);
    for &vertex in order.iter().take_while(|_| !control.stopped()) {
        let mut above: Bag = graph.eliminate(vertex).into();
        above.sort_unstable_by_key(|&other| std::cmp::Reverse(rank[other as usize]));
        let bag: Bag = above.iter().copied().chain([vertex]).collect();
        nodes.push(NiceNode { role: Role::Leaf, bag: bag.clone() });
        for right in std::mem::take(&mut waiting[vertex as usize]) {
            let child = &nodes[right as usize];
            let shared =
                bag.iter().enumerate().map(|(position, vertex)| u8::from(child.bag.contains(vertex)) << position).sum();
            nodes.push(NiceNode { role: Role::Join { left: nodes.len() as u32 - 1, right, shared }, bag: bag.clone() });
        }
        if let Some(&parent) = above.last() {
            waiting[parent as usize].push(nodes.len() as u32);
        }
        nodes.push(NiceNode { role: Role::Separator { child: nodes.len() as u32 - 1 }, bag: above });
    }
    nodes
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::treewidth::Elimination;

    /// Checks the definition of a nice tree decomposition, and returns its width.
    fn validate(vertices: usize, edges: &[(u32, u32)], nodes: &[NiceNode]) -> usize {
        let bag = |node: u32| nodes[node as usize].bag.iter().copied().collect::<BTreeSet<u32>>();
        let mut parent = vec![None; nodes.len()];
        for (node, number) in nodes.iter().zip(0..) {
            let children = match node.role {
                Role::Leaf => vec![],
                Role::Separator { child } => {
                    assert!(bag(number).is_subset(&bag(child)));
                    vec![child]
                }
                Role::Join { left, right, .. } => {
                    assert_eq!(bag(number), &bag(left) | &bag(right));
                    vec![left, right]
                }
            };
            children
                .into_iter()
                .for_each(|child| assert!(child < number && parent[child as usize].replace(number).is_none()));
        }
        for vertex in 0..vertices as u32 {
            let holders = (0..nodes.len() as u32).filter(|&node| bag(node).contains(&vertex));
            let tops = holders.filter(|&node| parent[node as usize].is_none_or(|above| !bag(above).contains(&vertex)));
            assert_eq!(tops.count(), 1, "the bags of a vertex form one subtree");
        }
        assert!(edges.iter().all(|(a, b)| nodes.iter().any(|node| node.bag.contains(a) && node.bag.contains(b))));
        nodes.iter().map(|node| node.bag.len()).max().unwrap() - 1
    }

    /// The recurrence over vertex subsets of Bodlaender, Fomin, Koster, Kratsch and Thilikos.
    fn true_width(vertices: usize, edges: &[(u32, u32)]) -> usize {
        let around = |set: usize| edges.iter().fold(0, |any, &(a, b)| any | (set >> a & 1) << b | (set >> b & 1) << a);
        let mut width = vec![0; 1 << vertices];
        for set in 1usize..1 << vertices {
            let last = |vertex: usize| {
                let reached = (0..vertices).fold(1 << vertex, |reached, _| reached | around(reached) & set);
                width[set ^ 1 << vertex].max((around(reached) & !set).count_ones() as usize)
            };
            width[set] = crate::bits::ones(set as u64).map(last).min().unwrap();
        }
        width[(1 << vertices) - 1]
    }

    fn check(vertices: usize, edges: &[(u32, u32)]) -> usize {
        let Elimination { order, lower, upper } =
            Elimination::find(vertices, edges.iter().copied(), usize::MAX, &Control::default());
        assert_eq!(lower, upper);
        assert_eq!(
            validate(vertices, edges, &decompose(vertices, edges.iter().copied(), &order, &Control::default())),
            upper
        );
        upper
    }

    proptest! {
        #[test]
        fn decompositions_are_valid_and_narrowest(edges in prop::collection::vec((0..9u32, 0..9u32), 0..45)) {
            let edges: Vec<_> = edges.into_iter().filter(|(a, b)| a != b).collect();
            prop_assume!(edges.len() < 40);
            prop_assert_eq!(check(9, &edges), true_width(9, &edges));
        }

        /// Large enough that the rules alone must do it.
        #[test]
        fn partial_three_trees_reduce_entirely(
            growth in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize), 80),
        ) {
            let (mut faces, mut edges) = (vec![[0, 1, 2]], Vec::new());
            for ((face, _), vertex) in growth.iter().zip(3..) {
                let [a, b, c] = *face.get(&faces[faces.len().saturating_sub(6)..]);
                faces.extend([[a, b, vertex], [a, c, vertex], [b, c, vertex]]);
                edges.extend([(a, vertex), (b, vertex), (c, vertex)]);
            }
            let kept = edges.iter().enumerate().filter(|(at, _)| growth[at / 3].1 != at % 3).map(|(_, edge)| *edge);
            prop_assert!(check(83, &kept.collect::<Vec<_>>()) <= 3);
        }
    }

    #[test]
    fn known_graphs() {
        let cube: Vec<_> = (0..8u32).flat_map(|v| [1, 2, 4].map(|bit| (v, v ^ bit))).collect();
        let bipartite: Vec<_> = (0..3).flat_map(|a| (3..9).map(move |b| (a, b))).collect();
        let petersen: Vec<_> = (0..5).flat_map(|v| [(v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)]).collect();
        let grid: Vec<_> = (0..25)
            .flat_map(|v| [(v, v + 1), (v, v + 5)])
            .filter(|&(a, b)| b < 25 && (b - a == 5 || b % 5 != 0))
            .collect();
        assert_eq!([check(8, &cube), check(9, &bipartite), check(10, &petersen), check(25, &grid)], [3, 3, 4, 5]);
    }
}
