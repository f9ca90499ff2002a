//! Tests of a pattern against a graph, and what they share: for the levelwise search, and as the rival of gSpan's matcher.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use super::characteristics::Test;
use super::elimination::Elimination;
use super::forest::{self, ForestTest};
use super::fuel::Fuel;
use super::memo::Memo;
use super::outline::Outline;
use super::parts::{Part, Parts};
use super::{MAX_WIDTH, nice};
use crate::Ragged;
use crate::gspan::{Attempt, Tester};
use crate::labelled::{Encoded, GraphView, OutArc, Shape, minimum_code};
use crate::run::{Control, lock};

/// When the stored characteristics of all graphs take this much, or a quarter of the memory that the run may take,
/// memos are emptied after use. That costs time only.
const MEMO_BYTES: usize = 1 << 30;

/// One step of a test can take time and memory quadratic in the pattern, so a larger one is left to the matcher.
const MOST_VERTICES: usize = 128;

/// A graph, ready for tests.
pub enum Structure {
    Forest(Ragged<OutArc>),
    Decomposed(Outline),
}

impl Structure {
    /// With its width. If no decomposition within `max_width` is found, the error is a lower bound on the tree-width.
    /// Both mean nothing once the run is stopped.
    pub fn of(encoded: &Encoded, number: u32, max_width: usize, control: &Control) -> Result<(usize, Self), usize> {
        let graph = encoded.graph(number);
        let Elimination { order, lower, upper } =
            Elimination::find(graph.labels.len(), edges(graph), max_width, control);
        match upper {
            _ if control.stopped() => Err(lower),
            0 | 1 => Ok((upper, Self::Forest(forest::children(graph, &order)))),
            _ if upper <= max_width.min(MAX_WIDTH) => {
                let nodes = nice::decompose(order.len(), edges(graph), &order, control);
                Ok((upper, Self::Decomposed(Outline::new(&nodes, graph, &encoded.triples, control))))
            }
            _ => Err(lower),
        }
    }
}

fn edges(graph: GraphView<'_>) -> impl Iterator<Item = (u32, u32)> {
    let arcs = graph.vertices().flat_map(move |from| graph.arcs(from).iter().map(move |arc| (from, arc.to)));
    arcs.filter(|(from, to)| from < to)
}

/// What the tests of one run share.
pub struct Store {
    encoded: Arc<Encoded>,
    parts: Parts,
    /// Per graph, the memos not in use. There are several if threads have worked on the graph at the same time.
    pub memos: Vec<Mutex<Vec<Memo>>>,
    memo_bytes: AtomicUsize,
    most_bytes: usize,
}

impl Store {
    /// No graph that is tested is wider than `width`.
    pub fn new(encoded: Arc<Encoded>, width: usize, control: &Control) -> Self {
        Self {
            parts: Parts::new(Arc::clone(&encoded), width),
            memos: (0..encoded.database.len()).map(|_| Mutex::default()).collect(),
            memo_bytes: 0.into(),
            most_bytes: MEMO_BYTES.min(control.memory_left() / 4),
            encoded,
        }
    }

    pub fn with_memo<R>(&self, graph: u32, work: impl FnOnce(&mut Memo) -> R) -> R {
        let mut memo = lock(&self.memos[graph as usize]).pop().unwrap_or_default();
        let before = memo.bytes();
        let result = work(&mut memo);
        if self.memo_bytes.fetch_add(memo.bytes() - before, Relaxed) > self.most_bytes {
            self.memo_bytes.fetch_sub(memo.bytes(), Relaxed);
        } else {
            lock(&self.memos[graph as usize]).push(memo);
        }
        result
    }

    /// Whether a graph holds a pattern, or `None` if the fuel is not enough to tell.
    pub fn holds(&self, graph: (u32, &Structure), pattern: &Part, memo: &mut Memo, mut fuel: Fuel) -> Option<bool> {
        let (parts, fuel) = (&self.parts, &mut fuel);
        let verdict = match graph {
            (number, Structure::Forest(children)) => {
                let graph = self.encoded.graph(number);
                ForestTest { graph, children, parts, memo, matching: Default::default(), fuel }.holds(pattern)
            }
            (_, Structure::Decomposed(outline)) => Test { outline, parts, memo, fuel }.holds(pattern),
        };
        fuel.vouch_for(verdict)
    }
}

/// A graph with its width, or `None` if it is too wide.
type Narrow = Option<(usize, Structure)>;

/// The tests as a rival of the matcher, for an undirected database. Nothing is prepared until it is needed.
pub struct OnDemand {
    encoded: Arc<Encoded>,
    structures: OnceLock<Vec<OnceLock<Narrow>>>,
    /// By width, since a pattern has fewer ways to lie in a narrow graph.
    stores: [OnceLock<Store>; MAX_WIDTH + 1],
}

impl OnDemand {
    pub fn new(encoded: Arc<Encoded>) -> Self {
        Self { encoded, structures: OnceLock::new(), stores: Default::default() }
    }
}

impl Tester for OnDemand {
    fn attempt<'a>(&'a self, shape: &Shape, graph: u32, control: &'a Control) -> Option<Attempt<'a>> {
        (shape.vertices() <= MOST_VERTICES).then_some(())?;
        let unknown = || (0..self.encoded.database.len()).map(|_| OnceLock::new()).collect();
        let known = &self.structures.get_or_init(unknown)[graph as usize];
        // Not `get_or_init`: a worker goes on with this search after a stop, and a waiting thread would not poll.
        if known.get().is_none() {
            let found = Structure::of(&self.encoded, graph, MAX_WIDTH, control).ok();
            (!control.stopped()).then(|| known.set(found).ok())?;
        }
        let ((width, structure), triples) = (known.get()?.as_ref()?, &self.encoded.triples);
        let store = self.stores[*width].get_or_init(|| Store::new(Arc::clone(&self.encoded), *width, control));
        let pattern = Part::whole(minimum_code(shape, 0, triples), triples);
        Some(Box::new(move |steps| {
            store.with_memo(graph, |memo| store.holds((graph, structure), &pattern, memo, Fuel::new(steps, control)))
        }))
    }
}
