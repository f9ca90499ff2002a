//! Possible worlds, stored as one bit per edge and world and tested 256 at a time.

mod connectivity;
mod sampling;

use std::sync::OnceLock;

pub use connectivity::{Reach, fresh_hits};
pub use sampling::Coin;
pub(crate) use sampling::Lanes;

use crate::bits;
use crate::graph::Link;
use crate::statistics::Accuracy;

/// One bit for each of 256 worlds: an AVX2 register.
pub type Block = [u64; 4];

pub const BLOCK_WORLDS: usize = 256;

/// A fixed set of worlds over the edges of one network. The worlds that pad the last block have no edges.
pub struct Worlds {
    count: usize,
    /// Sampled edges are drawn when first asked for, since many searches look at few of them.
    edges: Vec<OnceLock<Box<[Block]>>>,
    source: Option<(Vec<f64>, Accuracy)>,
}

impl Worlds {
    /// Each edge has a stream of its own, so the worlds do not depend on the order of access.
    pub fn sampled(probabilities: Vec<f64>, blocks: usize, accuracy: Accuracy) -> Self {
        let edges = probabilities.iter().map(|_| OnceLock::new()).collect();
        Self { count: blocks * BLOCK_WORLDS, edges, source: Some((probabilities, accuracy)) }
    }

    /// `count` given worlds: for each edge, the worlds that have it.
    pub fn given<W: IntoIterator<Item = u32>>(count: usize, edges: impl IntoIterator<Item = W>) -> Self {
        let pack = |worlds: W| {
            let mut blocks = vec![Block::default(); count.div_ceil(BLOCK_WORLDS)];
            worlds.into_iter().for_each(|world| bits::insert(blocks.as_flattened_mut(), world as usize));
            OnceLock::from(blocks.into_boxed_slice())
        };
        Self { count, edges: edges.into_iter().map(pack).collect(), source: None }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn blocks(&self) -> usize {
        self.count.div_ceil(BLOCK_WORLDS)
    }

    /// The worlds that have the edge.
    #[inline]
    pub fn of_edge(&self, edge: u32) -> &[Block] {
        self.edges[edge as usize].get_or_init(|| {
            let (probabilities, accuracy) = self.source.as_ref().expect("given worlds are all filled in");
            let (coin, mut random) =
                (Coin::new(probabilities[edge as usize]), accuracy.random([u64::MAX, edge.into()]));
            (0..self.blocks()).map(|_| coin.block(&mut random)).collect()
        })
    }

    pub fn of_links(&self, links: &[Link]) -> Vec<&[Block]> {
        links.iter().map(|link| self.of_edge(link.edge)).collect()
    }

    /// Every world, without the padding.
    pub fn all(&self) -> Vec<Block> {
        (0..self.blocks()).map(|block| self.real(block)).collect()
    }

    fn real(&self, block: usize) -> Block {
        std::array::from_fn(|word| match self.count.saturating_sub(block * BLOCK_WORLDS + word * 64) {
            left @ 0..64 => (1 << left) - 1,
            _ => u64::MAX,
        })
    }
}

#[inline(always)]
pub fn and(a: Block, b: Block) -> Block {
    [a[0] & b[0], a[1] & b[1], a[2] & b[2], a[3] & b[3]]
}

#[inline(always)]
pub fn or(a: Block, b: Block) -> Block {
    [a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3]]
}

#[inline(always)]
pub fn xor(a: Block, b: Block) -> Block {
    [a[0] ^ b[0], a[1] ^ b[1], a[2] ^ b[2], a[3] ^ b[3]]
}

#[inline(always)]
pub fn is_empty(block: Block) -> bool {
    block[0] | block[1] | block[2] | block[3] == 0
}
