//! Frequent connected subgraphs of a certain database, by either engine.

use std::sync::Arc;

pub use crate::gspan::{FrequentParams, RIVAL_WINS};
use crate::gspan::{GSpan, Support, Tester};
use crate::labelled::{Database, Encoded};
use crate::run::{Control, Kind, Search};
use crate::treewidth::{Levelwise, MAX_WIDTH, OnDemand, Unsuited};

/// A run that stops at fewer patterns is over before bundles could pay.
const FEW_PATTERNS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    GSpan,
    Treewidth,
}

#[derive(Clone, Copy, Debug)]
pub struct EngineParams {
    /// `None` is gSpan, with the tests of the tree-width engine wherever backtracking proves slower. The fact
    /// [`RIVAL_WINS`] counts those; see [`Search::facts`].
    pub engine: Option<Engine>,
    /// The cap of the run, at which the levelwise search must stop by itself.
    pub max_patterns: usize,
    /// See [`GSpan::with_max_listed`].
    pub max_listed: Option<usize>,
}

/// The same among patterns whose rings are whole, as [`Encoded::with_whole_rings`] has them. gSpan is the engine.
pub fn with_whole_rings(
    database: Arc<Database>,
    params: FrequentParams,
    choice: EngineParams,
    control: &Control,
) -> Box<dyn Search> {
    gspan(Arc::new(Encoded::with_whole_rings(database, params.min_support)), params, choice, control)
}

fn gspan(encoded: Arc<Encoded>, params: FrequentParams, choice: EngineParams, control: &Control) -> Box<dyn Search> {
    let may_decompose = choice.engine.is_none() && !encoded.database.directed;
    let rival = may_decompose.then(|| Box::new(OnDemand::new(Arc::clone(&encoded))) as Box<dyn Tester>);
    let (measure, sizes) = (Support(params), params.sizes);
    let ends_soon = params.kind == Kind::All && sizes.edges.min <= 1 && choice.max_patterns < FEW_PATTERNS;
    let search = if ends_soon {
        GSpan::counting_briefly(encoded, measure, sizes)
    } else {
        GSpan::counting(encoded, measure, sizes, control)
    };
    Box::new(search.with_max_listed(choice.max_listed).with_rival(rival))
}

/// The search, and the engine that makes it. Only a forced [`Engine::Treewidth`] can fail.
pub fn frequent_subgraphs(
    database: Arc<Database>,
    params: FrequentParams,
    choice: EngineParams,
    control: &Control,
) -> Result<(Box<dyn Search>, Engine), Unsuited> {
    let encoded = Arc::new(Encoded::new(database, params.min_support));
    Ok(match choice.engine {
        Some(Engine::Treewidth) => {
            (Box::new(Levelwise::new(encoded, params, choice.max_patterns, MAX_WIDTH, control)?), Engine::Treewidth)
        }
        _ => (gspan(encoded, params, choice, control), Engine::GSpan),
    })
}
