//! Joins the ranges of starts that windows find into maximal ones.

use std::ops::ControlFlow;

/// Takes ranges `first..=last` in order, and reports each maximal one as soon as it is known to be.
pub(crate) struct Ranges<F> {
    open: Option<(u64, u64)>,
    report: F,
}

impl<F: FnMut(u64, u64) -> ControlFlow<()>> Ranges<F> {
    pub(crate) fn new(report: F) -> Self {
        Self { open: None, report }
    }

    /// Takes the next range, which may touch the one before.
    pub(crate) fn push(&mut self, mut first: u64, last: u64) -> ControlFlow<()> {
        self.decided_below(first)?;
        if let Some((earlier, _)) = self.open {
            first = earlier;
        }
        self.open = Some((first, last));
        ControlFlow::Continue(())
    }

    /// Learns that every start below `end` has come. A range that cannot grow is reported: the next may be far away.
    pub(crate) fn decided_below(&mut self, end: u64) -> ControlFlow<()> {
        let complete = self.open.take_if(|(_, last)| *last + 1 < end);
        complete.map_or(ControlFlow::Continue(()), |(first, last)| (self.report)(first, last))
    }

    /// Reports the last range, unless the search ended with a break.
    pub(crate) fn finish(mut self, search: ControlFlow<()>) -> ControlFlow<()> {
        search?;
        self.decided_below(u64::MAX)
    }
}
