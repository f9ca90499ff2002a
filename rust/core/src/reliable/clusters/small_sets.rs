//! Reliable sets of two, three or four vertices that hold a given one. If there is any, one is found.
//!
//! A connected set of three or four around `v` is either a star on `v`, or has a path `v – a – b`. The best star takes
//! the best neighbours. Each path is completed by walking down the neighbours of its three vertices side by side,
//! likeliest first. A vertex not yet met has edges no likelier than the current three, so the walk ends as soon as a
//! vertex with all those edges would fall short. It seldom gets far, even at a hub.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::network::Network;
use crate::run::{Control, Sizes};
use crate::statistics::TOLERANCE;

pub const LARGEST: usize = 4;

/// The search ends when it has this many sets to choose from.
const ENOUGH: usize = 32;

/// Sets within `sizes`, each ascending, from the likeliest edges on. Rounding may let in one that just falls short.
pub fn holding(vertex: u32, network: &Network, sizes: Sizes, control: &Control) -> Vec<Vec<u32>> {
    let threshold = network.params.min_reliability - 2.0 * TOLERANCE;
    let mut search = SmallSets { network, sizes, threshold, ranked: FxHashMap::default(), found: Vec::new() };
    search.stars(vertex);
    for &(near, _) in search.likeliest(vertex).iter() {
        for &(far, _) in search.likeliest(near).iter().filter(|edge| edge.0 != vertex) {
            if search.found.len() >= ENOUGH || control.stopped() {
                return search.found;
            }
            search.complete([vertex, near, far], control);
        }
    }
    search.found
}

struct SmallSets<'a> {
    network: &'a Network,
    sizes: Sizes,
    threshold: f64,
    ranked: FxHashMap<u32, Rc<[(u32, f64)]>>,
    found: Vec<Vec<u32>>,
}

impl SmallSets<'_> {
    /// The neighbours of a vertex by falling probability.
    fn likeliest(&mut self, vertex: u32) -> Rc<[(u32, f64)]> {
        let network = self.network;
        Rc::clone(self.ranked.entry(vertex).or_insert_with(|| {
            let neighbours = network.topology.neighbours(vertex).iter();
            let mut edges: Vec<_> = neighbours.map(|n| (n.vertex, network.probabilities[n.edge as usize])).collect();
            edges.sort_by(|a, b| b.1.total_cmp(&a.1));
            edges.into()
        }))
    }

    fn probability(&self, a: u32, b: u32) -> f64 {
        let neighbours = self.network.topology.neighbours(a);
        let found = neighbours.binary_search_by_key(&b, |n| n.vertex);
        found.map_or(0.0, |index| self.network.probabilities[neighbours[index].edge as usize])
    }

    /// Keeps the set if it is wanted, given how often its edges connect it.
    fn offer(&mut self, members: &[u32], connected: f64) -> bool {
        let is_wanted =
            self.sizes.contains(members.len()) && connected * self.network.verifier.all_up(members) >= self.threshold;
        if is_wanted {
            let mut members = members.to_vec();
            members.sort_unstable();
            self.found.push(members);
        }
        is_wanted
    }

    fn stars(&mut self, centre: u32) {
        let mut leaves = self.likeliest(centre).to_vec();
        let worth = |&(leaf, probability): &(u32, f64)| probability * self.network.verifier.all_up(&[leaf]);
        leaves.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        let (mut members, mut connected) = (vec![centre], 1.0);
        for (leaf, probability) in leaves.into_iter().take(LARGEST - 1) {
            members.push(leaf);
            connected *= probability;
            self.offer(&members, connected);
        }
    }

    /// Offers the three vertices, and the first set of four around them that is reliable.
    fn complete(&mut self, three: [u32; 3], control: &Control) {
        let [a, b, c] = three;
        let triangle = Triangle::new([self.probability(b, c), self.probability(a, c), self.probability(a, b)]);
        self.offer(&three, triangle.connected);
        if self.sizes.max < LARGEST {
            return;
        }
        let (lists, up) = (three.map(|vertex| self.likeliest(vertex)), self.network.verifier.all_up(&three));
        let mut outsiders = lists.each_ref().map(|list| list.iter().filter(|edge| !three.contains(&edge.0)));
        while !control.stopped() {
            let next = outsiders.each_mut().map(Iterator::next);
            if up * triangle.with_fourth(next.map(|edge| edge.map_or(0.0, |edge| edge.1))) < self.threshold {
                return;
            }
            for &(fourth, _) in next.into_iter().flatten() {
                let connected = triangle.with_fourth(three.map(|vertex| self.probability(fourth, vertex)));
                if self.offer(&[a, b, c, fourth], connected) {
                    return;
                }
            }
        }
    }
}

/// The probabilities of the ways in which three vertices can be joined.
struct Triangle {
    connected: f64,
    /// That only this vertex is cut off.
    alone: [f64; 3],
    apart: f64,
}

impl Triangle {
    /// From the probability of the edge opposite each vertex.
    fn new([x, y, z]: [f64; 3]) -> Self {
        Self {
            connected: x * y + (x * (1.0 - y) + (1.0 - x) * y) * z,
            alone: [x * (1.0 - y) * (1.0 - z), (1.0 - x) * y * (1.0 - z), (1.0 - x) * (1.0 - y) * z],
            apart: (1.0 - x) * (1.0 - y) * (1.0 - z),
        }
    }

    /// The reliability with a fourth vertex that has these edges to the three. It rises with each of them.
    fn with_fourth(&self, [r, s, t]: [f64; 3]) -> f64 {
        let either = |p: f64, q: f64| p + q - p * q;
        self.connected * either(r, either(s, t))
            + self.alone[0] * r * either(s, t)
            + self.alone[1] * s * either(r, t)
            + self.alone[2] * t * either(r, s)
            + self.apart * r * s * t
    }
}
