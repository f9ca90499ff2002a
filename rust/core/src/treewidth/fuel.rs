//! A bound on the work of a test.

use crate::run::Control;

/// Once it is spent, a test refuses all further questions. Its positive verdicts still hold, and only those are stored.
pub struct Fuel<'a> {
    steps: u64,
    control: &'a Control,
}

impl<'a> Fuel<'a> {
    pub fn new(steps: u64, control: &'a Control) -> Self {
        Self { steps, control }
    }

    /// Pays for one step, and says whether it may be taken. None may once the run is stopped.
    #[inline]
    pub fn burn(&mut self) -> bool {
        self.steps = if self.control.stopped() { 0 } else { self.steps.saturating_sub(1) };
        self.steps > 0
    }

    /// A verdict that was just reached, unless it may be wrong.
    #[inline]
    pub fn vouch_for(&self, verdict: bool) -> Option<bool> {
        (verdict || self.steps > 0).then_some(verdict)
    }
}
