//! Which iso-quadruples are characteristics: the paper's leaf, separator and join lemmas.
//!
//! An iso-quadruple at a node is a multiset of parts with their terminals placed in the bag. It is a characteristic if
//! the parts can be embedded, apart from each other, among the vertices below the bag. The lemmas are applied from the
//! top down, so only iso-quadruples that a test depends on are computed. One that is not feasible is equivalent to one
//! of a smaller frequent pattern, and is looked up if that pattern needed it too. Like parts are counted and never
//! permuted, which is what makes hubs cheap.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::census::Census;
use super::nice::{NiceNode, Role};
use super::parts::{Part, Parts, Split};
use crate::bits::{self, Isa};
use crate::labelled::{Arc, GraphView};
use crate::run::Control;

/// So many copies of a part, with their terminals at these positions of the bag.
#[derive(Clone, Copy)]
struct Item<'p> {
    part: &'p Part,
    positions: u8,
    copies: u32,
}

impl Item<'_> {
    fn key(&self) -> u64 {
        u64::from(self.part.id) << 32 | u64::from(self.positions) << 24 | u64::from(self.copies)
    }
}

/// Sorted by key, with no part twice at the same positions.
type Items<'p> = SmallVec<[Item<'p>; 6]>;

/// The verdicts stored for one graph, by node and equivalence class.
#[derive(Default)]
pub struct Memo {
    /// The start and length of a key in `keys`, its node, and the verdict.
    table: HashTable<(u32, u16, u32, bool)>,
    keys: Vec<u64>,
}

impl Memo {
    pub fn bytes(&self) -> usize {
        16 * self.table.capacity() + 8 * self.keys.capacity()
    }

    pub fn get(&self, node: u32, key: &[u64]) -> Option<bool> {
        let matches = |&(start, len, at, _): &(u32, u16, u32, bool)| {
            at == node && self.keys[start as usize..][..len as usize] == *key
        };
        self.table.find(FxBuildHasher.hash_one((node, key)), matches).map(|entry| entry.3)
    }

    pub fn set(&mut self, node: u32, key: &[u64], verdict: bool) {
        let (Ok(start), Ok(len)) = (u32::try_from(self.keys.len()), u16::try_from(key.len())) else { return };
        self.keys.extend_from_slice(key);
        let hash = |&(start, len, node, _): &(u32, u16, u32, bool)| {
            FxBuildHasher.hash_one((node, &self.keys[start as usize..][..len as usize]))
        };
        self.table.insert_unique(hash(&(start, len, node, verdict)), (start, len, node, verdict), hash);
    }
}

/// One graph, ready for tests. Their answers mean nothing once the run is stopped.
pub struct Test<'a> {
    pub graph: GraphView<'a>,
    pub nodes: &'a [NiceNode],
    /// One per node.
    pub censuses: &'a [Census],
    pub parts: &'a Parts<'a>,
    pub memo: &'a mut Memo,
    pub control: &'a Control,
}

impl Test<'_> {
    /// Some vertex of an embedding is the highest in the decomposition, and all the others lie below it.
    pub fn holds(&mut self, pattern: &Part) -> bool {
        let (nodes, splits) = (self.nodes, self.parts.splits(pattern));
        let roomy = nodes
            .iter()
            .zip(self.censuses)
            .filter(|(node, census)| node.below >= pattern.size && pattern.census.is_within(census));
        roomy.into_iter().any(|(node, _)| match node.role {
            Role::Separator { child } => splits.iter().any(|split| self.fits_with(child, split, 0, &[])),
            _ => false,
        })
    }

    fn is_characteristic(&mut self, node: u32, items: &[Item]) -> bool {
        let NiceNode { role, below, .. } = self.nodes[node as usize];
        let size: u32 = items.iter().map(|item| item.part.size * item.copies).sum();
        // A leaf has nothing below, so this is the leaf lemma too.
        if size == 0 || size > below || self.control.stopped() {
            return size == 0;
        }
        // A join with a leaf adds nothing, and is not worth a place in the memo.
        if let Role::Join { left, right, shared } = role
            && self.nodes[left as usize].below == 0
        {
            let moved = items.iter().map(|item| Item { positions: packed(item.positions, shared), ..*item });
            return items.iter().all(|item| item.positions & !shared == 0)
                && self.is_characteristic(right, &moved.collect::<Items>());
        }
        let mut needed = Census::default();
        items.iter().for_each(|item| needed.add(&item.part.census, item.positions, item.copies));
        if !needed.is_within(&self.censuses[node as usize]) {
            return false;
        }
        let key: SmallVec<[u64; 6]> = items.iter().map(Item::key).collect();
        if let Some(verdict) = self.memo.get(node, &key) {
            return verdict;
        }
        let is_single = matches!(items, [Item { copies: 1, .. }]);
        let verdict = (is_single
            || items.iter().all(|item| self.is_characteristic(node, &[Item { copies: 1, ..*item }])))
            && match role {
                Role::Leaf => false,
                Role::Separator { child } => self.separate(child, items),
                Role::Join { left, right, shared } => self.join(left, right, shared, items),
            };
        self.memo.set(node, &key, verdict);
        verdict
    }

    /// The vertex that the child's bag adds is either the image of a vertex of some part, or unused.
    fn separate(&mut self, child: u32, items: &[Item]) -> bool {
        (0..items.len()).any(|chosen| {
            let mut others = Items::from_slice(items);
            others[chosen].copies -= 1;
            others.retain(|item| item.copies > 0);
            self.parts
                .splits(items[chosen].part)
                .iter()
                .any(|split| self.fits_with(child, split, items[chosen].positions, &others))
        }) || self.is_characteristic(child, items)
    }

    /// Puts the vertex of a split on the last vertex of the bag, and tests what remains together with `others`.
    fn fits_with<'p>(&mut self, node: u32, split: &'p Split, positions: u8, others: &[Item<'p>]) -> bool {
        let bag = &self.nodes[node as usize].bag;
        let image = bag[bag.len() - 1];
        if self.graph.labels[image as usize] != split.label
            || self.graph.arcs(image).len() < split.anchors.len() + split.rest.len()
        {
            return false;
        }
        let places: SmallVec<[usize; 8]> = bits::ones(positions.into()).chain([bag.len() - 1]).collect();
        if !split
            .anchors
            .iter()
            .all(|arc| self.graph.find(image, Arc { to: bag[places[arc.to as usize]], ..*arc }).is_some())
        {
            return false;
        }
        let mut items = Items::from_slice(others);
        for like in split.rest.chunk_by(|a, b| a.0.id == b.0.id && a.1 == b.1) {
            let positions = bits::ones(like[0].1.into()).map(|terminal| 1 << places[terminal]).sum();
            items.push(Item { part: &like[0].0, positions, copies: like.len() as u32 });
        }
        items.sort_unstable_by_key(Item::key);
        self.is_characteristic(node, &items)
    }

    /// The parts are shared out between the two children.
    fn join(&mut self, left: u32, right: u32, shared: u8, items: &[Item]) -> bool {
        self.share_out(left, right, shared, items, &mut Items::new(), &mut Items::new())
    }

    fn share_out<'p>(
        &mut self,
        left: u32,
        right: u32,
        shared: u8,
        items: &[Item<'p>],
        kept: &mut Items<'p>,
        moved: &mut Items<'p>,
    ) -> bool {
        let Some((item, later)) = items.split_first() else { return self.is_characteristic(left, kept) };
        let most = if item.positions & !shared == 0 { item.copies } else { 0 };
        let positions = packed(item.positions, shared);
        let (kept_len, moved_len) = (kept.len(), moved.len());
        for copies in 0..=most {
            moved.truncate(moved_len);
            moved.extend((copies > 0).then_some(Item { positions, copies, ..*item }));
            // What does not fit on a side fits no better with more beside it.
            if copies > 0 && !self.is_characteristic(right, moved) {
                break;
            }
            kept.truncate(kept_len);
            kept.extend((copies < item.copies).then_some(Item { copies: item.copies - copies, ..*item }));
            let may_keep = copies == item.copies || self.is_characteristic(left, &kept[kept_len..]);
            if may_keep && self.share_out(left, right, shared, later, kept, moved) {
                return true;
            }
        }
        false
    }
}

/// Positions in a bag, as positions in the smaller bag that `shared` picks from it.
fn packed(positions: u8, shared: u8) -> u8 {
    Isa::PORTABLE.extract(positions.into(), shared.into()) as u8
}
