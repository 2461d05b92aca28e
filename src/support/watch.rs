//! The meter that every long loop reports its work to.
//!
//! It polls the interrupt callback, and its count is what work budgets are measured in. Counts repeat
//! exactly from run to run; the clock only decides how often the callback is called.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::options::Interrupt;
use crate::{Error, Options, Progress, Result};

/// Work between two looks at the clock: a fraction of a millisecond, so estimates may be off a hundredfold.
const CHECK_EVERY: u64 = 200_000;
/// The items of a loop between two reports. That many packed letters fill whole bytes.
pub(crate) const BATCH: usize = 1 << 14;
/// The least time between two calls of the interrupt callback.
const POLL_EVERY: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
enum Listener<'a> {
    Nobody,
    Callback(&'a Interrupt),
    Flag(&'a AtomicBool),
}

/// One call's meter, on one thread.
pub(crate) struct Watch<'a> {
    listener: Listener<'a>,
    spent: Cell<u64>,
    next_check: Cell<u64>,
    last_poll: Cell<Option<Instant>>,
    progress: Cell<Progress>,
    is_progress_held: Cell<bool>,
    /// The callback has asked to stop, and need not say so twice.
    is_stopped: Cell<bool>,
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
        Self {
            listener,
            spent: Cell::new(0),
            next_check: Cell::new(CHECK_EVERY),
            last_poll: Cell::new(None),
            progress: Cell::default(),
            is_progress_held: Cell::new(false),
            is_stopped: Cell::new(false),
        }
    }

    /// Records `work`, in units of very roughly a nanosecond. Fails when the call should stop.
    #[inline]
    pub(crate) fn tick(&self, work: usize) -> Result<()> {
        let spent = self.spent.get().saturating_add(work as u64);
        self.spent.set(spent);
        if spent < self.next_check.get() { Ok(()) } else { self.check() }
    }

    /// Records `work` where failing is not possible. If the call should stop, the next `tick` fails.
    #[inline]
    pub(crate) fn charge(&self, work: usize) {
        let _ = self.tick(work);
    }

    /// As `tick`, for work that no budget counts, such as growing a buffer that an earlier call may have grown.
    #[inline]
    pub(crate) fn poll(&self, work: usize) -> Result<()> {
        self.next_check.set(self.next_check.get().saturating_sub(work as u64));
        self.tick(0)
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
            self.progress.set(Progress { done, total });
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
    #[cold]
    pub(crate) fn check(&self) -> Result<()> {
        let stop = match self.listener {
            Listener::Nobody => false,
            Listener::Flag(flag) => flag.load(Ordering::Relaxed),
            Listener::Callback(_) if self.is_stopped.get() => true,
            Listener::Callback(_) if self.last_poll.get().is_some_and(|last| last.elapsed() < POLL_EVERY) => false,
            Listener::Callback(callback) => {
                let answer = callback(self.progress.get());
                self.last_poll.set(Some(Instant::now()));
                self.is_stopped.set(answer.is_break());
                answer.is_break()
            }
        };
        self.next_check.set(if stop { 0 } else { self.spent.get().saturating_add(CHECK_EVERY) });
        if stop { Err(Error::INTERRUPTED) } else { Ok(()) }
    }
}
