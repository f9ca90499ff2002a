//! Frequent subgraphs of uncertain databases, as a measure for the gSpan search.
//!
//! Expected support follows Zou, Li, Gao and Zhang; probabilistic frequency follows Zou, Gao and Li (KDD 2010). Both
//! are monotone functions of the *presence* of a pattern in each graph: the probability of a formula with a clause for
//! each occurrence. The scores of a row are [`Estimate::scores`](crate::statistics::Estimate::scores).
//!
//! | step | files |
//! |---|---|
//! | number the uncertain vertices and edges of a graph, once | `order`, `variables` |
//! | make the formula of a pattern in a graph, and solve, bound or sample it with [`dnf`](crate::dnf) | `subject`, `clauses`, `packing`, `presence` |
//! | combine the graphs into the pattern's measure | `holder`, `evaluation`, `semantics`, `frequency`, `fourier` |
//! | steer the search, and choose the rows | `measure`, `maximal`, `best` |

mod best;
mod clauses;
mod complex;
mod evaluation;
mod fourier;
mod frequency;
mod holder;
mod maximal;
mod measure;
mod order;
mod packing;
mod presence;
mod semantics;
mod subject;
#[cfg(test)]
mod tests;
mod transform;
mod variables;

use std::sync::Arc;

pub use frequency::{Frequency, Needed};
pub use measure::{Uncertain, Verdict};
#[doc(hidden)]
pub use presence::Presence;
pub use transform::{occurrence_counts, occurrences, presences};

use self::semantics::Semantics;
use crate::gspan::GSpan;
use crate::labelled::{Database, PatternSizes};
use crate::run::{Control, Search};
use crate::statistics::{Accuracy, Method};

/// What [`uncertain_subgraphs`] looks for.
#[derive(Clone, Copy, Debug)]
pub struct UncertainParams {
    /// `None` measures expected support, as a share of the graphs. Otherwise the measure is the probability that enough
    /// graphs hold the pattern.
    pub needed: Option<Needed>,
    /// Above 0.
    pub threshold: f64,
    pub sizes: PatternSizes,
    pub method: Method,
    pub accuracy: Accuracy,
}

/// Which of the patterns that are not ruled out become rows. The default is all.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    maximal: bool,
    top_k: Option<usize>,
    max_listed: Option<usize>,
}

impl Selection {
    /// Only patterns with no confirmed extension within the size bounds. Such a row is confirmed only if all its
    /// extensions are ruled out.
    pub fn with_maximal(self, maximal: bool) -> Self {
        Self { maximal, ..self }
    }

    /// Only this many rows, at least 1, by falling estimate. Ties go to the smaller DFS code.
    pub fn with_top_k(self, top_k: Option<usize>) -> Self {
        Self { top_k, ..self }
    }

    /// See [`GSpan::with_max_listed`].
    #[doc(hidden)]
    pub fn with_max_listed(self, max_listed: Option<usize>) -> Self {
        Self { max_listed, ..self }
    }
}

/// The search for the patterns of an uncertain database that are not ruled out.
pub fn uncertain_subgraphs(database: Arc<Database>, params: UncertainParams) -> GSpan<Uncertain> {
    Uncertain::search(database, params, Selection::default())
}

/// The search for some of those patterns. For the k best it already visits the most promising ones, under `control`.
pub fn selected_subgraphs(
    database: Arc<Database>,
    params: UncertainParams,
    selection: Selection,
    control: &Control,
) -> Box<dyn Search> {
    let search = Uncertain::search(database, params, selection).with_max_listed(selection.max_listed);
    if selection.top_k.is_some() { Box::new(best::top_k(search, control)) } else { Box::new(search) }
}
