//! Puts stretches of a search back in order, and knows when the limits are met.

use std::collections::BTreeMap;

use super::{Control, Rows, Search, Stop, Work};

/// How much a run may return.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_patterns: usize,
    /// A bound on [`Rows::bytes`].
    pub max_bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_patterns: usize::MAX, max_bytes: usize::MAX }
    }
}

impl Limits {
    pub(super) fn passed_by(&self, rows: usize, bytes: usize) -> bool {
        rows > self.max_patterns || bytes > self.max_bytes
    }

    /// Cuts `rows` to the limits, and says which one did it.
    pub fn cut(&self, rows: &mut Rows) -> Option<Stop> {
        let before = rows.len();
        let mut count = before.min(self.max_patterns);
        let mut stop = (count < before).then_some(Stop::MaxPatterns);
        while rows.bytes_before(count) > self.max_bytes {
            (count, stop) = (count - 1, Some(Stop::Memory));
        }
        rows.truncate(count);
        stop
    }
}

/// The rows of a run. They are complete if `stop` is `None`.
#[derive(Debug)]
pub struct Outcome {
    pub rows: Rows,
    pub stop: Option<Stop>,
}

/// The rows found so far, filed under the path of the node at which each stretch began.
pub struct Ledger {
    wanted: Limits,
    /// Looser than `wanted` for a search whose last step drops rows.
    collecting: Limits,
    stretches: BTreeMap<Vec<u32>, Rows>,
    rows: usize,
    bytes: usize,
    work: Work,
}

impl Ledger {
    pub fn new(search: &dyn Search, wanted: Limits) -> Self {
        Self::collecting(wanted, search.rows_to_collect(wanted.max_patterns))
    }

    fn collecting(wanted: Limits, max_patterns: usize) -> Self {
        let collecting = Limits { max_patterns, ..wanted };
        Self { wanted, collecting, stretches: BTreeMap::new(), rows: 0, bytes: 0, work: Work::default() }
    }

    /// Tells the control what has been collected, for its progress count and its time limit.
    pub fn publish(&self, control: &Control) {
        control.set_found(self.rows);
        control.set_held_bytes(self.bytes);
    }

    /// The most that one stretch can usefully hold.
    pub fn limits(&self) -> Limits {
        self.collecting
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Files the rows of an unbroken stretch of the walk, and drops those that can no longer be returned.
    pub fn add(&mut self, start: Vec<u32>, mut rows: Rows) {
        self.take(&start, &mut rows);
    }

    /// The same, but the rows may be the next ones of a stretch that was filed before. They are left empty.
    pub(super) fn take(&mut self, start: &[u32], rows: &mut Rows) {
        self.work += std::mem::take(&mut rows.work);
        if rows.is_empty() {
            return;
        }
        self.rows += rows.len();
        self.bytes += rows.bytes();
        match self.stretches.get_mut(start) {
            Some(stretch) => stretch.append(rows),
            None => drop(self.stretches.insert(start.to_vec(), std::mem::take(rows))),
        }
        rows.truncate(0);
        while let Some(last) = self.stretches.last_entry() {
            let (rows, bytes) = (self.rows - last.get().len(), self.bytes - last.get().bytes());
            if !self.collecting.passed_by(rows, bytes) {
                break;
            }
            last.remove();
            (self.rows, self.bytes) = (rows, bytes);
        }
    }

    /// Once the limits are passed: the path beyond which no node needs a visit.
    pub fn cutoff(&self) -> Option<&[u32]> {
        let (last, _) = self.stretches.last_key_value()?;
        self.collecting.passed_by(self.rows, self.bytes).then_some(last)
    }

    /// Empties the ledger into the outcome of a walk that has ended. Returns `None` if the walk must be made again,
    /// with the roomier limits that the ledger then has, because too many of its rows were dropped.
    pub fn settle(&mut self, search: &dyn Search, control: &Control) -> Option<Outcome> {
        let (wanted, collecting, stopped) = (self.wanted, self.collecting, control.reason());
        let full = std::mem::replace(self, Self::collecting(wanted, collecting.max_patterns.saturating_mul(4)));
        if stopped == Some(Stop::Interrupted) {
            return Some(Outcome { rows: Rows::default(), stop: stopped });
        }
        let mut rows = Rows { work: full.work, ..Rows::concat(full.stretches.into_values().collect()) };
        let cut = collecting.cut(&mut rows);
        let (mut rows, stopped_late) = search.finish(rows, control);
        let stopped = stopped.or(stopped_late);
        let is_short = cut == Some(Stop::MaxPatterns)
            && collecting.max_patterns > wanted.max_patterns
            && rows.len() <= wanted.max_patterns;
        let cut = wanted.cut(&mut rows).or(cut);
        (stopped.is_some() || !is_short).then_some(Outcome { rows, stop: stopped.or(cut) })
    }
}
