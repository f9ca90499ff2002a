//! Whether a graph holds a pattern: the paper's leaf, separator and join lemmas, applied from the top down.
//!
//! # Idea
//!
//! Cut the graph at the bag of a node. An embedding puts some pattern vertices in the bag, and each connected piece of
//! the rest lies wholly below the bag or wholly elsewhere. So all that matters about the graph below a node is which
//! collections of pieces fit there. That question splits into the same question for the node's children.
//!
//! | paper | here |
//! |---|---|
//! | a component in D, with its neighbours in S | a [`Part`], with its *terminals* |
//! | ψ, on those neighbours | [`Item::positions`] |
//! | an iso-quadruple (S, D, K, ψ), up to equivalence | a slice of [`Item`]s |
//! | is a z-characteristic | [`Test::is_characteristic`] |
//! | Σ, the stored characteristics | [`Memo`], which holds refusals too |
//!
//! # Invariants
//!
//! - Items are sorted by key, and no part comes twice at the same positions. So equivalent iso-quadruples have one key,
//!   and like parts are counted and never permuted, which is what makes hubs cheap.
//! - The edges among terminals were checked when the later of their ends was placed.
//!
//! # Example
//!
//! Does the 4-cycle a–b–c–d hold the path x–y–z? Its bags are {a, c, b} and {a, c, d}, joined under {a, c}. Put y on a.
//! That leaves two copies of the part "one vertex beside the terminal", both at a. The separator that hides c cannot
//! use c, which has no edge to a. The join gives one copy to each side, where b and d take them.
//!
//! # The bound
//!
//! The paper computes all feasible iso-quadruples from the leaves up. Asking only for those that a test depends on is
//! incremental polynomial too. Let the candidate H have n vertices, let k be the width, and let F be H and the frequent
//! patterns found before it.
//!
//! Every question is about a set S of at most k + 1 vertices of H, and some components D of H − S. At most k further
//! components make S and D connected. The result is a connected subgraph of H, and so is in F, because H is a strong
//! candidate. That member of F, the places of S in it, and the components that were added determine the question up to
//! equivalence. So a node is asked at most q = |F| · n^O(k) different questions, and the memo answers each once. A
//! separator asks at most n others for each, and a join at most n · q. A test thus takes O(n · q²) steps for each node.
//!
//! Parts are compared by minimum DFS codes. The paper takes Bodlaender's isomorphism test there, which is polynomial
//! for every graph of bounded width; finding a minimum code is quicker on real patterns, but has no such proof.

use smallvec::SmallVec;

use super::census::Census;
use super::fuel::Fuel;
use super::memo::Memo;
use super::outline::{Form, Hidden, Join, Outline};
use super::parts::{Part, Parts, Split};
use crate::bits::{self, Isa};
use crate::stack::deeper;

/// So many copies of a part.
#[derive(Clone, Copy)]
struct Item<'p> {
    part: &'p Part,
    /// A bit for each position of the bag that holds a terminal. The terminals take them in order.
    positions: u8,
    copies: u32,
}

impl Item<'_> {
    fn key(&self) -> u64 {
        u64::from(self.part.id) << 32 | u64::from(self.positions) << 24 | u64::from(self.copies)
    }

    /// The item as the right child of a join sees it, if that child's bag has all its terminals.
    fn on_the_right(&self, join: Join) -> Option<Self> {
        let positions = Isa::PORTABLE.extract(self.positions.into(), join.shared.into()) as u8;
        (self.positions & !join.shared == 0).then_some(Self { positions, ..*self })
    }
}

type Items<'p> = SmallVec<[Item<'p>; 6]>;

/// One graph, ready for tests. A refusal means nothing once the fuel is spent.
pub struct Test<'a, 'c> {
    pub outline: &'a Outline,
    pub parts: &'a Parts,
    pub memo: &'a mut Memo,
    pub fuel: &'a mut Fuel<'c>,
}

impl Test<'_, '_> {
    /// Some vertex of an embedding is the highest in the decomposition, and all the others lie below it.
    pub fn holds(&mut self, pattern: &Part) -> bool {
        let Outline { nodes, separators } = self.outline;
        for node in separators.iter().map(|&node| &nodes[node as usize]) {
            let Form::Separator { child, hidden } = &node.form else { unreachable!("the list has only separators") };
            if !self.fuel.burn() {
                return false;
            }
            if node.below >= pattern.size
                && pattern.census.is_within(&node.census)
                && self.parts.splits(pattern).iter().any(|split| self.fits_with(*child, hidden, split, 0, &[]))
            {
                return true;
            }
        }
        false
    }

    /// Whether the items can be embedded below a node, apart from each other.
    fn is_characteristic(&mut self, number: u32, items: &[Item]) -> bool {
        crate::meter::count(1);
        let node = &self.outline.nodes[number as usize];
        let size: u32 = items.iter().map(|item| item.part.size * item.copies).sum();
        // A leaf has nothing below, so this is the leaf lemma too.
        if size == 0 || size > node.below || !self.fuel.burn() {
            return size == 0;
        }
        if let Form::Join(join) = node.form {
            // Each part lies in one branch, so like branches beyond the number of parts are of no use.
            let count: u32 = items.iter().map(|item| item.copies).sum();
            if join.repeats > count {
                return self.is_characteristic(number - (join.repeats - count), items);
            }
            // A join with the leaf adds nothing, and is not worth a place in the memo.
            if join.left == 0 {
                let moved: Option<Items> = items.iter().map(|item| item.on_the_right(join)).collect();
                return moved.is_some_and(|moved| self.is_characteristic(join.right, &moved));
            }
        }
        let mut needed = Census::default();
        items.iter().for_each(|item| needed.add(&item.part.census, item.positions, item.copies));
        if !needed.is_within(&node.census) {
            return false;
        }
        let key: SmallVec<[u64; 6]> = items.iter().map(Item::key).collect();
        self.memo.get(number, &key).unwrap_or_else(|| {
            let verdict = deeper(|| self.apply_lemma(number, items));
            self.fuel.vouch_for(verdict).inspect(|&verdict| self.memo.set(number, &key, verdict));
            verdict
        })
    }

    fn apply_lemma(&mut self, node: u32, items: &[Item]) -> bool {
        // The verdicts on single parts are shared by many questions, and settle most of them.
        let each_fits = matches!(items, [Item { copies: 1, .. }])
            || items.iter().all(|item| self.is_characteristic(node, &[Item { copies: 1, ..*item }]));
        each_fits
            && match &self.outline.nodes[node as usize].form {
                Form::Leaf => false,
                Form::Separator { child, hidden } => self.separate(*child, hidden, items),
                Form::Join(join) => self.share_out(*join, items, &mut Items::new(), &mut Items::new()),
            }
    }

    /// The separator lemma: the hidden vertex is either the image of a vertex of some part, or unused.
    fn separate(&mut self, child: u32, hidden: &Hidden, items: &[Item]) -> bool {
        let is_used = items.iter().enumerate().any(|(chosen, item)| {
            let mut others = Items::from_slice(items);
            others[chosen].copies -= 1;
            others.retain(|other| other.copies > 0);
            let splits = self.parts.splits(item.part);
            splits.iter().any(|split| self.fits_with(child, hidden, split, item.positions, &others))
        });
        is_used || self.is_characteristic(child, items)
    }

    /// Puts the vertex of a split on the hidden vertex, and tests what remains of the part together with `others`.
    fn fits_with<'p>(
        &mut self,
        child: u32,
        hidden: &Hidden,
        split: &'p Split,
        positions: u8,
        others: &[Item<'p>],
    ) -> bool {
        if hidden.label != split.label || (hidden.degree as usize) < split.anchors.len() + split.rest.len() {
            return false;
        }
        // The position in the bag of each terminal, the new one last.
        let places: SmallVec<[usize; 8]> = bits::ones(positions.into()).chain([hidden.position.into()]).collect();
        if split.anchors.iter().any(|arc| hidden.edges[places[arc.to as usize]] != arc.triple) {
            return false;
        }
        let mut items = Items::from_slice(others);
        for like in split.rest.chunk_by(|a, b| a.0.id == b.0.id && a.1 == b.1) {
            let (part, terminals) = &like[0];
            let positions = bits::ones((*terminals).into()).map(|terminal| 1 << places[terminal]).sum();
            items.push(Item { part, positions, copies: like.len() as u32 });
        }
        items.sort_unstable_by_key(Item::key);
        self.is_characteristic(child, &items)
    }

    /// The join lemma: tries each way to add `items` to the shares of the two children. The right share so far fits.
    fn share_out<'p>(&mut self, join: Join, items: &[Item<'p>], left: &mut Items<'p>, right: &mut Items<'p>) -> bool {
        let Some((item, later)) = items.split_first() else { return self.is_characteristic(join.left, left) };
        let (left_len, right_len) = (left.len(), right.len());
        for moved in 0..=item.copies {
            right.truncate(right_len);
            if moved > 0 {
                let Some(item) = item.on_the_right(join) else { break };
                right.push(Item { copies: moved, ..item });
                // What does not fit on a side fits no better with more beside it.
                if !self.is_characteristic(join.right, right) {
                    break;
                }
            }
            left.truncate(left_len);
            left.extend((moved < item.copies).then_some(Item { copies: item.copies - moved, ..*item }));
            if self.is_characteristic(join.left, &left[left_len..])
                && deeper(|| self.share_out(join, later, left, right))
            {
                return true;
            }
        }
        false
    }
}
