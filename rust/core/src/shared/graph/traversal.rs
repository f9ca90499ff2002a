//! Breadth-first search, over any representation of a graph.

use crate::marks::Marks;

/// The vertices that a search reached, in the order in which it met them. Reusing one costs only what it reaches.
#[derive(Default)]
pub struct Traversal {
    ranks: Marks<u32>,
    order: Vec<u32>,
}

impl Traversal {
    /// Forgets the last search, and returns what `starts` reach among `vertices` vertices, nearest first.
    pub fn search<Neighbours: IntoIterator<Item = u32>>(
        &mut self,
        vertices: usize,
        starts: impl IntoIterator<Item = u32>,
        mut neighbours: impl FnMut(u32) -> Neighbours,
    ) -> &[u32] {
        self.ranks.reset(vertices);
        self.order.clear();
        starts.into_iter().for_each(|start| self.meet(start));
        let mut head = 0;
        while let Some(&vertex) = self.order.get(head) {
            neighbours(vertex).into_iter().for_each(|next| self.meet(next));
            head += 1;
        }
        &self.order
    }

    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// The place of a vertex in the order, if it was reached.
    #[inline]
    pub fn rank(&self, vertex: u32) -> Option<u32> {
        self.ranks.get(vertex)
    }

    #[inline]
    fn meet(&mut self, vertex: u32) {
        if !self.ranks.contains(vertex) {
            self.ranks.set(vertex, self.order.len() as u32);
            self.order.push(vertex);
        }
    }
}
