//! Frequent connected subgraphs of a certain database, by either engine.

use std::sync::Arc;
use std::time::Duration;

pub use crate::gspan::FrequentParams;
use crate::gspan::{GSpan, Support};
use crate::labelled::{Database, Encoded};
use crate::run::{Control, Kind, Pace, Race, Search};
use crate::treewidth::{Levelwise, MAX_WIDTH, Unsuited};

/// The name of the fact that is 1 if the tree-width engine took over from gSpan. See [`Search::facts`].
pub const BY_TREEWIDTH: &str = "by_treewidth";

// The tree-width engine is never quicker than this. Only the orders of magnitude matter.
const PER_EDGE: Duration = Duration::from_micros(3);
const PER_PATTERN: Duration = Duration::from_micros(60);
const PER_TEST: Duration = Duration::from_micros(8);

/// A run that stops at fewer patterns is over before bundles could pay.
const FEW_PATTERNS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    GSpan,
    Treewidth,
}

#[derive(Clone, Copy, Debug)]
pub struct EngineParams {
    /// `None` starts with gSpan, and lets the tree-width engine race it if gSpan proves slow on this input.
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
    let (measure, sizes) = (Support(params), params.sizes);
    let ends_soon = params.kind == Kind::All && sizes.edges.min <= 1 && choice.max_patterns < FEW_PATTERNS;
    let search =
        if ends_soon { GSpan::new(encoded, measure, sizes) } else { GSpan::counting(encoded, measure, sizes, control) };
    Box::new(search.with_max_listed(choice.max_listed))
}

/// The search, and the engine that starts it. Only a forced [`Engine::Treewidth`] can fail.
pub fn frequent_subgraphs(
    database: Arc<Database>,
    params: FrequentParams,
    choice: EngineParams,
    control: &Control,
) -> Result<(Box<dyn Search>, Engine), Unsuited> {
    let encoded = Arc::new(Encoded::new(database, params.min_support));
    let levelwise = {
        let encoded = Arc::clone(&encoded);
        move |control: &Control| -> Result<Box<dyn Search>, Unsuited> {
            Ok(Box::new(Levelwise::new(Arc::clone(&encoded), params, choice.max_patterns, MAX_WIDTH, control)?))
        }
    };
    if choice.engine == Some(Engine::Treewidth) {
        return Ok((levelwise(control)?, Engine::Treewidth));
    }
    let pace = Pace {
        setting_up: PER_EDGE.mul_f64(encoded.database.edges.values().len() as f64),
        per_pattern: PER_PATTERN + PER_TEST.mul_f64(params.reported_support as f64),
    };
    let may_race = choice.engine.is_none() && !encoded.database.directed;
    let mut search = gspan(encoded, params, choice, control);
    if may_race {
        search = Box::new(Race::new(search, Box::new(move |control| levelwise(control).ok()), pace, BY_TREEWIDTH));
    }
    Ok((search, Engine::GSpan))
}
