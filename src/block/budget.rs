//! The work that a fast method may do before one with a better bound takes over.
//!
//! A budget is what the other method would have cost, from [`prices`](super::prices). Giving up therefore at most
//! doubles the time, and the better bound holds for both together.

use crate::support::watch::Watch;

/// An allowance of work. Whatever is reported to its watch is taken from it.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'w> {
    watch: &'w Watch<'w>,
    /// The reading of the meter at which nothing is left.
    deadline: u64,
}

impl<'w> Budget<'w> {
    /// Allows `work` from now on.
    pub(crate) fn new(watch: &'w Watch<'w>, work: u64) -> Self {
        Self { watch, deadline: watch.spent().saturating_add(work) }
    }

    /// Allows `work` more.
    pub(crate) fn grant(&mut self, work: u64) {
        self.deadline = self.deadline.saturating_add(work);
    }

    /// What is left, but no more than `work`. What the part spends is taken from the whole too.
    pub(crate) fn part(&self, work: u64) -> Self {
        Self::new(self.watch, work.min(self.left()))
    }

    pub(crate) fn watch(&self) -> &'w Watch<'w> {
        self.watch
    }

    pub(crate) fn left(&self) -> u64 {
        self.deadline.saturating_sub(self.watch.spent())
    }

    #[inline]
    pub(crate) fn is_spent(&self) -> bool {
        self.watch.spent() > self.deadline
    }
}
