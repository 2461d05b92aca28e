//! What every long loop reports its work to.
//!
//! The work is added up for [budgets](crate::block::budget), which repeats exactly from run to run. It is also passed
//! to the [`Poller`], which looks at the clock and asks whether to stop.

use std::cell::Cell;
use std::sync::atomic::AtomicBool;

use super::interrupt::{Listener, Poller};
use crate::{Options, Progress, Result};

/// The items of a loop between two reports. That many packed letters fill whole bytes.
pub(crate) const BATCH: usize = 1 << 14;

/// One call's meter, on one thread.
pub(crate) struct Watch<'a> {
    spent: Cell<u64>,
    poller: Poller<'a>,
    is_progress_held: Cell<bool>,
}

impl<'a> Watch<'a> {
    /// A meter that polls the options' interrupt callback.
    pub(crate) fn new(options: &'a Options) -> Self {
        Self::with(options.interrupt.as_deref().map_or(Listener::Nobody, Listener::Callback))
    }

    /// A worker thread's meter, which stops when `flag` is set.
    pub(crate) fn until(flag: &'a AtomicBool) -> Self {
        Self::with(Listener::Flag(flag))
    }

    /// A meter that never stops.
    #[cfg(test)]
    pub(crate) fn unwatched() -> Self {
        Self::with(Listener::Nobody)
    }

    fn with(listener: Listener<'a>) -> Self {
        Self { spent: Cell::new(0), poller: Poller::new(listener), is_progress_held: Cell::new(false) }
    }

    /// Records `work`, in units of very roughly a nanosecond. Fails when the call should stop.
    #[inline]
    pub(crate) fn tick(&self, work: usize) -> Result<()> {
        self.spent.set(self.spent.get().saturating_add(work as u64));
        self.poller.poll(work)
    }

    /// Records `work` where failing is not possible. If the call should stop, the next `tick` fails.
    #[inline]
    pub(crate) fn charge(&self, work: usize) {
        let _ = self.tick(work);
    }

    /// As `tick`, for work that no budget counts, such as growing a buffer that an earlier call may have grown.
    #[inline]
    pub(crate) fn poll(&self, work: usize) -> Result<()> {
        self.poller.poll(work)
    }

    /// Runs `step`, which takes about `work`, on each of `items`.
    #[inline(always)]
    pub(crate) fn for_each<T>(
        &self,
        mut items: impl ExactSizeIterator<Item = T>,
        work: usize,
        mut step: impl FnMut(T),
    ) -> Result<()> {
        while let len @ 1.. = items.len().min(BATCH) {
            items.by_ref().take(len).for_each(&mut step);
            self.tick(len * work)?;
        }
        Ok(())
    }

    /// All the work recorded so far.
    pub(crate) fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Sets what the callback is told next.
    pub(crate) fn advance(&self, done: u64, total: u64) {
        if !self.is_progress_held.get() {
            self.poller.progress.set(Progress { done, total });
        }
    }

    /// Runs a part of the call, which would mislead the callback with a progress of its own.
    pub(crate) fn without_progress<T>(&self, part: impl FnOnce() -> T) -> T {
        let was_held = self.is_progress_held.replace(true);
        let outcome = part();
        self.is_progress_held.set(was_held);
        outcome
    }

    /// Fails when the call should stop, and from then on so does every `tick`.
    pub(crate) fn check(&self) -> Result<()> {
        self.poller.check()
    }
}
