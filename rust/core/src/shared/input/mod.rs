//! The hot parts of reading: numbering names, finding repeated edges, and the text formats that are not tables.
//!
//! Text has been decoded to UTF-8, and its lines end in `\n`.

mod cells;
mod gspan_text;
mod interner;
mod item_lists;
mod repeats;
mod scan;
mod tokens;

pub use cells::number_cells;
pub use gspan_text::GSpanText;
pub use interner::Interner;
pub use item_lists::{ItemLists, distinct_items};
pub use repeats::first_copies;
pub use scan::is_ascii_without;

/// A line that cannot be read.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct ParseError {
    /// Counted from 1.
    pub line: u32,
    pub problem: String,
}
