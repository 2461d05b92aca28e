//! The threads of one comparison, and its progress.

use std::cell::Cell;

use super::STRIPE;
use crate::support::watch::Watch;

/// Progress is reported in so many parts of the whole.
const PARTS: f64 = 1e6;
/// Work may overrun its estimate, so at least this share of the estimate is always taken to lie ahead.
const ALWAYS_AHEAD: f64 = 0.05;

/// What all the sweeps of one comparison share.
///
/// How much work lies ahead is only known stage by stage. So each estimate is spread over what is left of the
/// progress, which then always moves, and never moves back.
pub(in crate::circles) struct Effort<'a> {
    pub(in crate::circles) watch: &'a Watch<'a>,
    pub(in crate::circles) threads: usize,
    cells: Cell<u64>,
    /// The share that is done, from 0 to 1.
    done: Cell<f64>,
    /// The latest estimate, in cells, and how much of it is left.
    expected: Cell<f64>,
    ahead: Cell<f64>,
}

impl<'a> Effort<'a> {
    /// Until [`Self::expect`] is called, no progress is reported.
    pub(in crate::circles) fn new(watch: &'a Watch<'a>, threads: usize) -> Self {
        Self { watch, threads, cells: 0.into(), done: 0.0.into(), expected: 0.0.into(), ahead: 0.0.into() }
    }

    /// The cells that have been computed.
    pub(in crate::circles) fn cells(&self) -> u64 {
        self.cells.get()
    }

    /// Says that all the work ahead is about that of a band of this height and mean width.
    pub(in crate::circles) fn expect(&self, rows: usize, width: usize) {
        self.expected.set(rows as f64 * (width + STRIPE) as f64);
        self.ahead.set(self.expected.get());
        self.record(0, 0);
    }

    pub(super) fn record(&self, rows: usize, columns: usize) {
        let cells = rows as u64 * columns as u64;
        self.cells.set(self.cells.get() + cells);
        if self.expected.get() > 0.0 {
            let ahead = (self.ahead.get() - cells as f64).max(ALWAYS_AHEAD * self.expected.get());
            self.done.set(1.0 - (1.0 - self.done.get()) * ahead / (ahead + cells as f64));
            self.ahead.set(ahead);
            self.watch.advance((self.done.get() * PARTS) as u64, PARTS as u64);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_follows_the_estimate_and_still_rises_past_it() {
        let watch = Watch::unwatched();
        let effort = Effort::new(&watch, 1);
        effort.expect(100, STRIPE);
        effort.record(50, 2 * STRIPE);
        assert_eq!(effort.done.get(), 0.5);
        effort.expect(10, 0);
        for _ in 0..20 {
            let before = effort.done.get();
            effort.record(1, STRIPE);
            assert!(before < effort.done.get() && effort.done.get() < 1.0);
        }
    }
}
