//! Asks, now and then, whether a long call should stop.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::options::Interrupt;
use crate::{Error, Progress, Result};

/// Work between two looks at the clock: a fraction of a millisecond, so estimates may be off a hundredfold.
const CHECK_EVERY: usize = 200_000;
/// The least time between two calls of the interrupt callback.
const POLL_EVERY: Duration = Duration::from_millis(20);

/// Who can stop the call.
#[derive(Clone, Copy)]
pub(super) enum Listener<'a> {
    Nobody,
    Callback(&'a Interrupt),
    Flag(&'a AtomicBool),
}

/// One call's link to its listener, on one thread.
pub(super) struct Poller<'a> {
    listener: Listener<'a>,
    until_check: Cell<usize>,
    last_poll: Cell<Option<Instant>>,
    /// What the callback is told next.
    pub(super) progress: Cell<Progress>,
    /// The callback has asked to stop, and need not say so twice.
    is_stopped: Cell<bool>,
}

impl<'a> Poller<'a> {
    pub(super) fn new(listener: Listener<'a>) -> Self {
        Self {
            listener,
            until_check: Cell::new(CHECK_EVERY),
            last_poll: Cell::new(None),
            progress: Cell::default(),
            is_stopped: Cell::new(false),
        }
    }

    /// Checks if enough `work` has been done since the last time.
    #[inline]
    pub(super) fn poll(&self, work: usize) -> Result<()> {
        let left = self.until_check.get();
        self.until_check.set(left.wrapping_sub(work));
        if work < left { Ok(()) } else { self.check() }
    }

    /// Fails when the call should stop, and from then on so does every `poll`.
    #[cold]
    pub(super) fn check(&self) -> Result<()> {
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
        self.until_check.set(if stop { 0 } else { CHECK_EVERY });
        if stop { Err(Error::INTERRUPTED) } else { Ok(()) }
    }
}
