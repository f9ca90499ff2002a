//! A set that changes a vertex at a time, with a running guess at its hazard.
//!
//! The guess is the sum of the hazards of some cuts: that around each member, and that around each known *side*. A side
//! is a fixed group of vertices, and its cut parts the members in the group from the other members. Sides that are not
//! known are missed, so a search must survey for new ones as it goes.

use super::part::{Part, hazard};
use crate::marks::Marks;

pub struct Guide<'a> {
    pub part: &'a Part<'a>,
    pub size: usize,
    pub hazard: f64,
    pub sides: Vec<Side>,
    /// The work done and not yet passed on to a judge, in ties read.
    pub spent: u64,
    vertices: Vec<Vertex>,
    sides_of: Vec<Vec<u32>>,
    /// During a flip, the sides that it touches, with the strength from the vertex to the members in each.
    touched: Vec<u32>,
    inner: Marks<f64>,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    /// The strength of its ties to members.
    attachment: f64,
    /// Its share of the guess. It is 0 outside the set.
    hazard: f64,
    is_member: bool,
    is_required: bool,
    has_sides: bool,
}

pub struct Side {
    pub vertices: Vec<u32>,
    /// How many of them are members.
    pub count: usize,
    pub cut: f64,
    pub hazard: f64,
    pub has_required: bool,
}

impl<'a> Guide<'a> {
    /// The set of these vertices and the required ones.
    pub fn new(part: &'a Part<'a>, members: &[u32]) -> Self {
        let mut guide = Self {
            part,
            size: 0,
            hazard: 0.0,
            sides: Vec::new(),
            spent: part.len() as u64,
            vertices: vec![Vertex::default(); part.len()],
            sides_of: vec![Vec::new(); part.len()],
            touched: Vec::new(),
            inner: Marks::default(),
        };
        part.required.iter().for_each(|&vertex| guide.vertices[vertex as usize].is_required = true);
        guide.move_to(members);
        guide
    }

    #[inline]
    pub fn holds(&self, vertex: u32) -> bool {
        self.vertices[vertex as usize].is_member
    }

    #[inline]
    pub fn is_required(&self, vertex: u32) -> bool {
        self.vertices[vertex as usize].is_required
    }

    #[inline]
    pub fn attachment(&self, vertex: u32) -> f64 {
        self.vertices[vertex as usize].attachment
    }

    /// The hazard of a member's own cut, with its frailty.
    #[inline]
    pub fn own_hazard(&self, vertex: u32) -> f64 {
        self.vertices[vertex as usize].hazard
    }

    /// The most that adding an outsider can add to the true hazard.
    #[inline]
    pub fn price(&self, vertex: u32) -> f64 {
        hazard(self.attachment(vertex)) + self.part.frailty[vertex as usize]
    }

    /// Ascending.
    pub fn members(&self) -> Vec<u32> {
        self.part.vertices().filter(|&vertex| self.holds(vertex)).collect()
    }

    /// The sides whose cuts the last flip may have changed.
    pub fn touched(&self) -> &[u32] {
        &self.touched
    }

    /// Becomes the set of these vertices and the required ones. The sides stay known.
    pub fn move_to(&mut self, members: &[u32]) {
        let mut is_wanted: Vec<bool> = self.vertices.iter().map(|vertex| vertex.is_required).collect();
        members.iter().for_each(|&vertex| is_wanted[vertex as usize] = true);
        for vertex in self.part.vertices() {
            if is_wanted[vertex as usize] != self.holds(vertex) {
                self.flip(vertex);
            }
        }
        self.add_up();
    }

    /// Adds an outsider, or removes a member.
    pub fn flip(&mut self, vertex: u32) {
        let (part, joins) = (self.part, !self.holds(vertex));
        let sign = if joins { 1.0 } else { -1.0 };
        self.vertices[vertex as usize].is_member = joins;
        self.size = if joins { self.size + 1 } else { self.size - 1 };
        self.refresh_vertex(vertex);
        self.touched.clear();
        self.inner.reset(self.sides.len());
        // With a the vertex's attachment and i its strength to the members in a side, the cut of that side changes by
        // a − i if the side has the vertex, and by i if not.
        for &side in &self.sides_of[vertex as usize] {
            self.inner.set(side, 0.0);
            self.touched.push(side);
        }
        let own_sides = self.touched.len();
        for tie in part.ties(vertex) {
            let other = &mut self.vertices[tie.vertex as usize];
            other.attachment += sign * tie.strength;
            if !other.is_member {
                continue;
            }
            if other.has_sides {
                self.spent += self.sides_of[tie.vertex as usize].len() as u64;
                for &side in &self.sides_of[tie.vertex as usize] {
                    let before = self.inner.get(side);
                    self.touched.extend(before.is_none().then_some(side));
                    self.inner.set(side, before.unwrap_or(0.0) + tie.strength);
                }
            }
            self.refresh_vertex(tie.vertex);
        }
        for index in 0..self.touched.len() {
            let (number, attachment) = (self.touched[index], self.attachment(vertex));
            let (inner, side) = (self.inner.get(number).unwrap_or(0.0), &mut self.sides[number as usize]);
            if index < own_sides {
                side.cut += sign * (attachment - inner);
                side.count = if joins { side.count + 1 } else { side.count - 1 };
            } else {
                side.cut += sign * inner;
            }
            self.refresh_side(number as usize);
        }
        self.spent += (8 + part.ties(vertex).len() + 2 * self.touched.len()) as u64;
    }

    /// By how much a flip would change the guess.
    pub fn change(&mut self, vertex: u32) -> f64 {
        let before = self.hazard;
        self.flip(vertex);
        let after = self.hazard;
        self.flip(vertex);
        after - before
    }

    /// `cut` is the present strength of its cut.
    pub fn add_side(&mut self, vertices: Vec<u32>, cut: f64) {
        for &vertex in &vertices {
            self.sides_of[vertex as usize].push(self.sides.len() as u32);
            self.vertices[vertex as usize].has_sides = true;
        }
        let count = vertices.iter().filter(|&&vertex| self.holds(vertex)).count();
        let has_required = vertices.iter().any(|&vertex| self.is_required(vertex));
        self.spent += vertices.len() as u64;
        self.sides.push(Side { vertices, count, cut, hazard: 0.0, has_required });
        self.refresh_side(self.sides.len() - 1);
    }

    /// Forgets all sides, and returns them.
    pub fn take_sides(&mut self) -> Vec<Side> {
        let sides = std::mem::take(&mut self.sides);
        for &vertex in sides.iter().flat_map(|side| &side.vertices) {
            self.sides_of[vertex as usize].clear();
            self.vertices[vertex as usize].has_sides = false;
        }
        self.add_up();
        sides
    }

    /// Sums the guess afresh, since rounding errors gather in the running sum.
    pub fn add_up(&mut self) {
        (0..self.sides.len()).for_each(|side| self.refresh_side(side));
        let own: f64 = self.vertices.iter().map(|vertex| vertex.hazard).sum();
        self.hazard = own + self.sides.iter().map(|side| side.hazard).sum::<f64>();
        self.spent += (self.vertices.len() / 4 + self.sides.len()) as u64;
    }

    #[inline]
    fn refresh_vertex(&mut self, vertex: u32) {
        let now = if self.holds(vertex) { self.price(vertex) } else { 0.0 };
        self.hazard += now - std::mem::replace(&mut self.vertices[vertex as usize].hazard, now);
    }

    /// A side with one member, or with all but one, has the cut of that member, which is counted already.
    #[inline]
    pub fn refresh_side(&mut self, side: usize) {
        let side = &mut self.sides[side];
        let now = if side.count >= 2 && side.count + 2 <= self.size { hazard(side.cut) } else { 0.0 };
        self.hazard += now - std::mem::replace(&mut side.hazard, now);
    }
}
