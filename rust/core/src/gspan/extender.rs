//! Listing the occurrences of a child, and finding the steps that its newest vertex offers.

use smallvec::SmallVec;

use super::listing::{Listing, Row, Run, Seen};
use super::offers::Offers;
use crate::bits::{self, Isa};
use crate::labelled::{Arc, Encoded, GraphView, Pattern, Step};
use crate::marks::Marks;
use crate::run::Control;

/// A graph's list is given up at this many occurrences plus its number of vertices.
const MAX_LISTED: usize = 768;

/// The same for a graph with more arcs a vertex than this. There lists explode anyway, and the matcher seldom fails.
const DENSE_ARCS: usize = 3;
const MAX_LISTED_DENSE: usize = 48;

/// When a listing holds this many images, each further graph lists only witnesses.
const IMAGE_BUDGET: usize = 1 << 23;

/// The occurrences kept of a list that was given up.
const WITNESSES: usize = 16;

const RECENT_ROWS: usize = 1 << 10;

pub struct Request<'a> {
    pub encoded: &'a Encoded,
    /// The child. Its last step is the leg of the parent that has `bit`.
    pub pattern: Pattern<'a>,
    pub bit: usize,
    /// The legs of the parent that a minimum code can still take, with their bits.
    pub later: &'a [(Step, usize)],
    /// Whether the child may gain another vertex.
    pub may_grow: bool,
    pub merges_alike: bool,
    pub max_listed: Option<usize>,
    pub control: &'a Control,
}

#[derive(Default)]
pub struct Extender {
    pub offers: Offers,
    spare: Vec<Listing>,
    /// A lossy hash table of rows, to notice occurrences that extend alike.
    recent: Vec<u32>,
    graph_kinds: Marks,
}

/// What stays the same for all occurrences of one child.
struct Setting<'a> {
    request: &'a Request<'a>,
    step: Step,
    back_kind: u32,
    /// Smaller kinds belong to earlier starts. Above all kinds if the child may gain no vertex.
    least_offered: u32,
    /// The old vertices that have a leg. Nothing will ever be attached to the others: an edge from a later vertex back
    /// to an old one is a leg of the old one, seen from its other end.
    live: SmallVec<[u32; 16]>,
    inherited: Vec<u64>,
    merges: bool,
}

impl Extender {
    pub fn recycle(&mut self, listing: Listing) {
        // A few are enough, since one is taken for each that comes back.
        if listing.width > 0 && self.spare.len() < 4 {
            self.spare.push(listing);
        }
    }

    /// The listing of the vertices that start codes of one kind. Smaller kinds belong to earlier starts.
    pub fn start(&mut self, encoded: &Encoded, vertices: &[(u32, u32)], least_kind: u32) -> Listing {
        let listing = Listing::of_vertices(vertices);
        self.offers.reset(encoded.kinds.bound());
        for run in &listing.runs {
            let graph = encoded.graph(run.graph);
            for row in run.rows() {
                let arcs = graph.arcs(listing.images[row]).iter().filter(|arc| arc.kind >= least_kind);
                let word = arcs.fold(0, |word, arc| word | self.offers.note(Step { from: 0, to: 1, kind: arc.kind }));
                self.offers.end_row(word);
            }
            self.offers.end_run(run.start as usize, run.end as usize);
        }
        listing
    }

    /// The listing of a child, with the bits of its inherited legs. Its new steps are left in `offers`.
    pub fn extend(&mut self, parent: &Listing, request: &Request) -> Listing {
        let step = *request.pattern.code.last().expect("a child has an edge");
        let width = parent.width + usize::from(step.is_forward());
        let inherited = request.later.iter().filter(|(leg, _)| request.may_grow || !leg.is_forward());
        let words = inherited.clone().map(|&(_, bit)| bit / 64 + 1).max().unwrap_or(1);
        let mut setting = Setting {
            request,
            step,
            back_kind: request.encoded.kinds.reverse(step.kind),
            least_offered: if request.may_grow { request.pattern.code[0].kind } else { u32::MAX },
            live: request.later.iter().map(|(leg, _)| leg.from).collect(),
            inherited: vec![0; words],
            // Rows seldom come to agree unless vertices leave the rightmost path.
            merges: request.merges_alike && step.is_forward() && step.from + 1 < step.to,
        };
        setting.live.dedup();
        inherited.for_each(|&(_, bit)| bits::insert(&mut setting.inherited, bit));
        let mut child = self.spare.pop().unwrap_or_default();
        child.reset(width, words);
        self.offers.reset(request.encoded.kinds.bound());
        if setting.merges {
            // Which rows are merged decides which lists are given up, so it must not depend on earlier nodes.
            self.recent.clear();
            self.recent.resize((2 * parent.seen.len()).next_power_of_two().min(RECENT_ROWS), u32::MAX);
        }
        Isa::best().run(
            #[inline(always)]
            || match (parent.words, words) {
                (1, 1) => self.fill(parent, &mut child, &setting, 1, 1),
                _ => self.fill(parent, &mut child, &setting, parent.words, words),
            },
        );
        child
    }

    #[inline(always)]
    fn fill(&mut self, parent: &Listing, child: &mut Listing, setting: &Setting, parent_words: usize, words: usize) {
        let (request, bit) = (setting.request, setting.request.bit);
        let (word, mask) = (if parent_words == 1 { 0 } else { bit / 64 }, 1 << (bit % 64));
        let inherited = &setting.inherited[..words];
        let holders = (0..parent.runs.len()).filter(|index| parent.run_legs[index * parent_words + word] & mask != 0);
        let mut holders = holders.take_while(|_| !request.control.stopped()).peekable();
        while let Some(index) = holders.next() {
            if let Some(&next) = holders.peek() {
                request.encoded.expect(parent.runs[next].graph);
                parent.expect(next);
            }
            let (run, run_legs) = (&parent.runs[index], &parent.run_legs[index * parent_words..][..parent_words]);
            let (graph, start) = (request.encoded.graph(run.graph), child.seen.len());
            let most = request.max_listed.unwrap_or(match graph.all_arcs().len() > DENSE_ARCS * graph.labels.len() {
                _ if run.partial || child.images.len() > IMAGE_BUDGET => WITNESSES,
                true => MAX_LISTED_DENSE + graph.labels.len(),
                false => MAX_LISTED + graph.labels.len(),
            });
            let sets = parent.legs[run.start as usize * parent_words..run.end as usize * parent_words]
                .chunks_exact(parent_words);
            for (row, legs) in run.rows().zip(sets).filter(|(_, legs)| legs[word] & mask != 0) {
                self.extend_row(parent.row(row), &legs[..words], child, start, graph, setting);
                if child.seen.len() - start > most {
                    break;
                }
            }
            let partial = run.partial || child.seen.len() - start > most;
            if partial {
                child.truncate(start + most.min(WITNESSES));
            }
            let end = child.seen.len();
            if setting.step.is_forward() {
                self.offers.end_run(start, end);
                if partial {
                    self.offer_all(graph, setting);
                }
            }
            child.runs.push(Run { graph: run.graph, start: start as u32, end: end as u32, partial });
            for word in 0..words {
                let listed = (start..end).fold(0, |any, row| any | child.legs[row * words + word]);
                child.run_legs.push(if partial { run_legs[word] & inherited[word] } else { listed });
            }
        }
    }

    /// Adds the child's rows that come from one row of the parent.
    #[inline(always)]
    fn extend_row(
        &mut self,
        row: Row,
        legs: &[u64],
        child: &mut Listing,
        run_start: usize,
        graph: GraphView,
        setting: &Setting,
    ) {
        let inherit = |child: &mut Listing| match legs {
            [legs] => child.legs.push(legs & setting.inherited[0]),
            _ => child.legs.extend(legs.iter().zip(&setting.inherited).map(|(legs, inherited)| legs & inherited)),
        };
        if !setting.step.is_forward() {
            child.images.extend_from_slice(row.images);
            child.seen.push(*row.seen);
            return inherit(child);
        }
        let (mut targets, mut has_leaf, first) = (0, false, child.seen.len());
        for &Arc { kind, to: target } in graph.arcs(row.images[setting.step.from as usize]) {
            if kind != setting.step.kind || !row.is_free(target, graph) {
                continue;
            }
            targets += 1;
            // Like leaves of one graph vertex are interchangeable, so the first free one stands for all.
            if graph.positions(target).len() == 1
                && std::mem::replace(&mut has_leaf, true)
                && setting.request.merges_alike
            {
                continue;
            }
            let seen = row.seen.with(target);
            if !(setting.merges && self.is_repeat(row, target, child, run_start, graph, setting)) {
                child.images.extend_from_slice(row.images);
                child.images.push(target);
                child.seen.push(seen);
                inherit(child);
                let word =
                    self.scan_newest(Row { seen: &seen, ..row }, target, &mut child.legs, legs.len(), graph, setting);
                self.offers.end_row(word);
            }
        }
        // The step itself remains a leg only if it had a second target.
        if targets == 1 && child.seen.len() > first && setting.request.may_grow {
            bits::remove(&mut child.legs[first * legs.len()..], setting.request.bit);
        }
    }

    /// Whether the run has a row on the same vertices, with the same live ones, as `row` plus `target`. All that
    /// follows would be the same.
    #[inline(always)]
    fn is_repeat(
        &mut self,
        row: Row,
        target: u32,
        child: &Listing,
        run_start: usize,
        graph: GraphView,
        setting: &Setting,
    ) -> bool {
        let key = row.seen.0[0] ^ row.seen.0[1] ^ u64::from(target) << 20;
        let slot = ((key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & (self.recent.len() - 1);
        let other = self.recent[slot] as usize;
        if (run_start..child.seen.len()).contains(&other) && child.seen[other] == row.seen.with(target) {
            let (old, newest) = child.row(other).images.split_at(row.images.len());
            if newest[0] == target
                && setting.live.iter().all(|&vertex| old[vertex as usize] == row.images[vertex as usize])
                && (Seen::is_exact(graph) || old.iter().all(|image| row.images.contains(image)))
            {
                return true;
            }
        }
        self.recent[slot] = child.seen.len() as u32;
        false
    }

    /// Notes the steps from the newest vertex of the last row, which is `row` plus `newest`, and clears the inherited
    /// legs whose last target it took. `row.seen` includes that vertex, and `legs` ends with the row's.
    #[inline(always)]
    fn scan_newest(
        &mut self,
        row: Row,
        newest: u32,
        legs: &mut [u64],
        words: usize,
        graph: GraphView,
        setting: &Setting,
    ) -> u64 {
        let (step, mut word) = (setting.step, 0);
        let back = Arc { kind: setting.back_kind, to: row.images[step.from as usize] };
        for &arc in graph.arcs(newest) {
            if row.is_free(arc.to, graph) {
                if arc.kind >= setting.least_offered {
                    word |= self.offers.note(Step { from: step.to, to: step.to + 1, kind: arc.kind });
                }
            } else if arc != back {
                let last = legs.len() - words;
                word |= self.close_cycle(row, newest, arc, &mut legs[last..], graph, setting);
            }
        }
        word
    }

    #[inline(never)]
    fn close_cycle(
        &mut self,
        row: Row,
        newest: u32,
        arc: Arc,
        legs: &mut [u64],
        graph: GraphView,
        setting: &Setting,
    ) -> u64 {
        let (request, kind) = (setting.request, setting.request.encoded.kinds.reverse(arc.kind));
        let Some(&to) = setting.live.iter().find(|&&vertex| row.images[vertex as usize] == arc.to) else { return 0 };
        let Some(&(leg, bit)) = request.later.iter().find(|(leg, _)| leg.from == to && leg.kind == kind) else {
            return 0;
        };
        if request.may_grow && row.targets(leg, graph).all(|target| target == newest) {
            bits::remove(legs, bit);
        }
        self.offers.note(Step { from: setting.step.to, to, kind: arc.kind })
    }

    /// Records every step from the newest vertex that the labels of a graph allow.
    fn offer_all(&mut self, graph: GraphView, setting: &Setting) {
        let (Request { encoded, pattern, later, .. }, newest) = (setting.request, setting.step.to);
        let (kinds, label) = (&encoded.kinds, encoded.kinds.end_label(setting.step.kind));
        self.graph_kinds.reset(kinds.bound());
        for vertex in graph.vertices().filter(|&vertex| graph.labels[vertex as usize] == label) {
            for &Arc { kind, .. } in graph.arcs(vertex) {
                if self.graph_kinds.insert(kind) && kind >= setting.least_offered {
                    self.offers.suppose(Step { from: newest, to: newest + 1, kind });
                }
            }
        }
        for (leg, _) in *later {
            let step = Step { from: newest, to: leg.from, kind: kinds.reverse(leg.kind) };
            if self.graph_kinds.contains(step.kind) && (step.to != setting.step.from || !pattern.has_edge(step, kinds))
            {
                self.offers.suppose(step);
            }
        }
    }
}
