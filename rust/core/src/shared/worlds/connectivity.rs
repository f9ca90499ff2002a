//! Connectivity in 256 worlds at once.

use std::collections::VecDeque;

use super::{Block, Coin, Worlds, and, is_empty, or, xor};
use crate::bits::{self, Isa};
use crate::graph::{Link, Topology};
use crate::meter;
use crate::statistics::Random;

/// So many sweeps cost about as much as the queue.
const MOST_SWEEPS: usize = 16;

/// For each vertex of a subgraph, the worlds in which it is joined to a source vertex.
pub struct Reach {
    isa: Isa,
    reached: Vec<Block>,
}

impl Default for Reach {
    fn default() -> Self {
        Self::new(Isa::best())
    }
}

impl Reach {
    pub fn new(isa: Isa) -> Self {
        Self { isa, reached: Vec::new() }
    }

    /// Sweeps the links back and forth until nothing changes, or until every vertex is reached in all of `worlds`.
    /// A long path whose links come in no order gains a vertex or two a sweep, and is left to a queue.
    #[inline(always)]
    fn spread(&mut self, size: usize, links: &[Link], present: impl Fn(usize) -> Block, source: u32, worlds: Block) {
        self.reached.clear();
        self.reached.resize(size, Block::default());
        let reached = &mut self.reached[..];
        reached[source as usize] = worlds;
        for forwards in [true, false].into_iter().cycle().take(MOST_SWEEPS) {
            meter::count(links.len());
            let mut changed = Block::default();
            for step in 0..links.len() {
                let index = if forwards { step } else { links.len() - 1 - step };
                let (a, b) = (links[index].a as usize, links[index].b as usize);
                let crossing = and(xor(reached[a], reached[b]), present(index));
                reached[a] = or(reached[a], crossing);
                reached[b] = or(reached[b], crossing);
                changed = or(changed, crossing);
            }
            if is_empty(changed) || is_empty(xor(reached.iter().copied().fold(worlds, and), worlds)) {
                return;
            }
        }
        spread_by_queue(reached, links, &present);
    }

    #[inline(always)]
    fn reached_by_all(&self, vertices: impl Iterator<Item = u32>, worlds: Block) -> Block {
        vertices.fold(worlds, |common, vertex| and(common, self.reached[vertex as usize]))
    }

    /// Replaces each block of `open` by those of its worlds in which the `size` vertices are connected.
    pub fn keep_connected(&mut self, worlds: &Worlds, size: usize, links: &[Link], open: &mut [Block]) {
        let present = worlds.of_links(links);
        self.isa.run(
            #[inline(always)]
            || {
                for (block, open) in open.iter_mut().enumerate().filter(|(_, open)| !is_empty(**open)) {
                    self.spread(size, links, |link| present[link][block], 0, *open);
                    *open = self.reached_by_all(0..size as u32, *open);
                }
            },
        );
    }

    /// The number of worlds in which the `size` vertices are connected.
    pub fn support(&mut self, worlds: &Worlds, size: usize, links: &[Link]) -> usize {
        let mut open = worlds.all();
        self.keep_connected(worlds, size, links, &mut open);
        bits::count(open.as_flattened()) as usize
    }

    /// Whether the `terminals` lie in one component in `min_support` or more worlds.
    pub fn are_linked(
        &mut self,
        worlds: &Worlds,
        size: usize,
        links: &[Link],
        terminals: &[u32],
        min_support: usize,
    ) -> bool {
        self.linked_support(worlds, size, links, terminals)[terminals[0] as usize] >= min_support
    }

    /// For each vertex, the number of worlds in which it and all the `terminals` lie in one component.
    pub fn linked_support(&mut self, worlds: &Worlds, size: usize, links: &[Link], terminals: &[u32]) -> Vec<usize> {
        let (present, mut support) = (worlds.of_links(links), vec![0; size]);
        self.isa.run(
            #[inline(always)]
            || {
                for (block, real) in worlds.all().into_iter().enumerate() {
                    self.spread(size, links, |link| present[link][block], terminals[0], real);
                    let linked = self.reached_by_all(terminals.iter().copied(), real);
                    for (support, &reached) in support.iter_mut().zip(&self.reached) {
                        *support += bits::count(&and(reached, linked)) as usize;
                    }
                }
            },
        );
        support
    }
}

/// A vertex waits again only when it has gained a world, so no link is read more than twice per world.
#[cold]
fn spread_by_queue(reached: &mut [Block], links: &[Link], present: &dyn Fn(usize) -> Block) {
    let topology = Topology::new(reached.len(), &links.iter().map(|link| [link.a, link.b]).collect::<Vec<_>>());
    let mut is_waiting: Vec<bool> = reached.iter().map(|&worlds| !is_empty(worlds)).collect();
    let mut queue: VecDeque<usize> = (0..reached.len()).filter(|&vertex| is_waiting[vertex]).collect();
    while let Some(vertex) = queue.pop_front() {
        is_waiting[vertex] = false;
        for neighbour in topology.neighbours(vertex as u32) {
            let other = neighbour.vertex as usize;
            let after = or(reached[other], and(reached[vertex], present(neighbour.edge as usize)));
            if std::mem::replace(&mut reached[other], after) != after
                && !std::mem::replace(&mut is_waiting[other], true)
            {
                queue.push_back(other);
            }
        }
    }
}

/// Draws `blocks` new blocks of worlds, and counts the worlds in which the `terminals` lie in one component.
///
/// `coins` has one entry per link.
pub fn fresh_hits(
    size: usize,
    links: &[Link],
    coins: &[Coin],
    terminals: &[u32],
    blocks: u64,
    random: &mut Random,
) -> u64 {
    let (mut reach, mut present, mut hits) = (Reach::default(), vec![Block::default(); links.len()], 0);
    reach.isa.run(
        #[inline(always)]
        || {
            for _ in 0..blocks {
                for (present, coin) in present.iter_mut().zip(coins) {
                    *present = coin.block(random);
                }
                reach.spread(size, links, |link| present[link], terminals[0], [u64::MAX; 4]);
                hits += u64::from(bits::count(&reach.reached_by_all(terminals.iter().copied(), [u64::MAX; 4])));
            }
        },
    );
    hits
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::graph::UnionFind;
    use crate::statistics::Accuracy;

    #[test]
    fn a_shuffled_path_takes_linear_work() {
        let size = 5003;
        let place = |step: u32| step * step % size * step % size;
        let mut links: Vec<Link> = (1..size).map(|edge| Link { a: place(edge - 1), b: place(edge), edge }).collect();
        links.sort_by_key(|link| link.a);
        let worlds = Worlds::given(3, (0..size).map(|edge| if edge == 4000 { 0..2 } else { 0..3 }));
        let (support, work) = meter::measure(|| Reach::default().support(&worlds, size as usize, &links));
        assert_eq!(support, 2);
        assert!(work.total < 30 * u64::from(size), "{work:?}");
    }

    proptest! {
        #[test]
        fn both_instruction_sets_agree_with_union_find(
            ends in prop::collection::vec((0..7u32, 0..7u32), 0..25),
            seed: u64,
        ) {
            let links: Vec<Link> = ends.iter().zip(0..).map(|(&(a, b), edge)| Link { a, b, edge }).collect();
            let worlds = Worlds::sampled(vec![0.6; links.len()], 2, Accuracy { seed, ..Accuracy::default() });
            let (mut connected, mut linked) = (0, vec![0; 7]);
            for world in 0..worlds.count() {
                let mut sets = UnionFind::new(7);
                let present = links.iter().filter(|l| bits::contains(worlds.of_edge(l.edge).as_flattened(), world));
                connected += usize::from(present.filter(|link| sets.union(link.a, link.b)).count() == 6);
                for vertex in 0..7 {
                    let root = sets.find(vertex);
                    linked[vertex as usize] += usize::from(sets.find(2) == root && sets.find(5) == root);
                }
            }
            for isa in [Isa::PORTABLE, Isa::best()] {
                prop_assert_eq!(Reach::new(isa).support(&worlds, 7, &links), connected);
                prop_assert_eq!(&Reach::new(isa).linked_support(&worlds, 7, &links, &[2, 5]), &linked);
            }
        }
    }
}
