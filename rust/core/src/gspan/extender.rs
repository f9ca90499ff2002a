//! Listing the occurrences of a child, and finding the steps that its newest vertex offers.

use smallvec::SmallVec;

use super::listing::{Listing, Row, Run, Seen};
use super::offers::Offers;
use crate::bits::{self, Isa};
use crate::labelled::{Arc, Encoded, GraphView, Pattern, Step};
use crate::marks::Marks;
use crate::run::Control;

/// A graph's list is given up at this many occurrences plus its number of vertices.
const MAX_LISTED: usize = 512;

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
    /// The old vertices that have a leg. Nothing will ever be attached to the others: an edge from a later vertex back
    /// to an old one is a leg of the old one, seen from its other end.
    live: SmallVec<[u32; 16]>,
    inherited: SmallVec<[u64; 2]>,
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
        for (run, number) in listing.runs.iter().zip(0..) {
            let graph = encoded.graph(run.graph);
            for row in run.rows() {
                for arc in graph.arcs(listing.images[row]).iter().filter(|arc| arc.kind >= least_kind) {
                    self.offers.record(Step { from: 0, to: 1, kind: arc.kind }, row as u32, number);
                }
            }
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
            live: request.later.iter().map(|(leg, _)| leg.from).collect(),
            inherited: SmallVec::from_elem(0, words),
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
        let inherited = &setting.inherited[..words];
        for (index, run) in parent.runs.iter().enumerate() {
            let run_legs = &parent.run_legs[index * parent_words..][..parent_words];
            if !bits::contains(run_legs, bit) || request.control.stopped() {
                continue;
            }
            let (graph, start) = (request.encoded.graph(run.graph), child.seen.len());
            let only_witnesses = run.partial || child.images.len() > IMAGE_BUDGET;
            let most =
                request.max_listed.unwrap_or(if only_witnesses { WITNESSES } else { MAX_LISTED + graph.labels.len() });
            for row in run.rows() {
                let legs = &parent.legs[row * parent_words..][..parent_words];
                if bits::contains(legs, bit) {
                    self.extend_row(parent.row(row), &legs[..words], child, start, graph, setting);
                    if child.seen.len() - start > most {
                        break;
                    }
                }
            }
            let partial = run.partial || child.seen.len() - start > most;
            if partial {
                child.truncate(start + most.min(WITNESSES));
            }
            let (number, end) = (child.runs.len(), child.seen.len());
            if setting.step.is_forward() {
                for row in start..end {
                    self.scan_newest(child, row, number as u32, graph, setting, words);
                }
                if partial {
                    self.offer_all(graph, number as u32, setting);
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
        let inherit = |child: &mut Listing| {
            child.legs.extend(legs.iter().zip(&setting.inherited).map(|(legs, inherited)| legs & inherited))
        };
        if !setting.step.is_forward() {
            child.images.extend_from_slice(row.images);
            child.seen.push(*row.seen);
            return inherit(child);
        }
        let (mut targets, first) = (0, child.seen.len());
        for &Arc { kind, to: target } in graph.arcs(row.images[setting.step.from as usize]) {
            if kind != setting.step.kind || !row.is_free(target, graph) {
                continue;
            }
            targets += 1;
            let seen = row.seen.with(target);
            if !(setting.merges && self.is_repeat(Row { seen: &seen, ..row }, target, child, run_start, graph, setting))
            {
                child.images.extend_from_slice(row.images);
                child.images.push(target);
                child.seen.push(seen);
                inherit(child);
            }
        }
        // The step itself remains a leg only if it had a second target.
        if targets == 1 && child.seen.len() > first && setting.request.may_grow {
            bits::remove(&mut child.legs[first * legs.len()..], setting.request.bit);
        }
    }

    /// Whether the run has a row on the same vertices, with the same live ones, as `row` plus `target`. All that
    /// follows would be the same. `row.seen` includes the target.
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
        let key = row
            .seen
            .0
            .iter()
            .fold(u64::from(target) << 20 ^ u64::from(row.images[setting.step.from as usize]), |key, word| key ^ word);
        let slot = ((key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & (self.recent.len() - 1);
        let other = self.recent[slot] as usize;
        if (run_start..child.seen.len()).contains(&other) && child.seen[other] == *row.seen {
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

    /// Records the steps from the newest vertex of a row, and clears the inherited legs whose last target it took.
    #[inline(always)]
    fn scan_newest(
        &mut self,
        child: &mut Listing,
        index: usize,
        run: u32,
        graph: GraphView,
        setting: &Setting,
        words: usize,
    ) {
        let Setting { request, step, .. } = setting;
        let row = Row { images: &child.images[index * child.width..][..child.width], seen: &child.seen[index] };
        let back = Arc { kind: setting.back_kind, to: row.images[step.from as usize] };
        let least_kind = request.pattern.code[0].kind;
        for arc in graph.arcs(row.images[step.to as usize]).iter().filter(|&&arc| arc != back && arc.kind >= least_kind)
        {
            if row.is_free(arc.to, graph) {
                if request.may_grow {
                    self.offers.record(Step { from: step.to, to: step.to + 1, kind: arc.kind }, index as u32, run);
                }
            } else if let Some(&to) = setting.live.iter().find(|&&vertex| row.images[vertex as usize] == arc.to) {
                let kind = request.encoded.kinds.reverse(arc.kind);
                let Some(&(leg, bit)) = request.later.iter().find(|(leg, _)| leg.from == to && leg.kind == kind) else {
                    continue;
                };
                self.offers.record(Step { from: step.to, to, kind: arc.kind }, index as u32, run);
                if request.may_grow && row.targets(leg, graph).next().is_none() {
                    bits::remove(&mut child.legs[index * words..], bit);
                }
            }
        }
    }

    /// Records every step from the newest vertex that the labels of a graph allow.
    fn offer_all(&mut self, graph: GraphView, run: u32, setting: &Setting) {
        let (Request { encoded, pattern, later, may_grow, .. }, newest) = (setting.request, setting.step.to);
        let (kinds, label) = (&encoded.kinds, encoded.kinds.end_label(setting.step.kind));
        self.graph_kinds.reset(kinds.bound());
        for vertex in graph.vertices().filter(|&vertex| graph.labels[vertex as usize] == label) {
            for &Arc { kind, .. } in graph.arcs(vertex) {
                if self.graph_kinds.insert(kind) && kind >= pattern.code[0].kind && *may_grow {
                    self.offers.record(Step { from: newest, to: newest + 1, kind }, u32::MAX, run);
                }
            }
        }
        for (leg, _) in *later {
            let step = Step { from: newest, to: leg.from, kind: kinds.reverse(leg.kind) };
            if self.graph_kinds.contains(step.kind) && (step.to != setting.step.from || !pattern.has_edge(step, kinds))
            {
                self.offers.record(step, u32::MAX, run);
            }
        }
    }
}
