//! k-mismatch circular pattern matching over any [`Pillar`].
//!
//! The starts are cut into windows of Θ(m). In each, the [`Plan`] names O(k) diagonals for PairMatch, and at most two
//! instances of PeriodicSubMatch. A window takes O(k²) operations, and besides them O(k³) time to report or
//! O(k² log k) to decide. Nothing takes time or memory in proportion to m.

mod aligned;
pub(crate) mod branches;
mod classes;
mod compacted;
pub(super) mod driver;
mod locator;
mod pair_match;
mod periodic;
mod plan;
mod segments;
mod sink;
mod steps;
mod strings;
#[cfg(test)]
pub(crate) mod tests;
mod union;

use std::ops::{ControlFlow, Range, RangeInclusive};

use crate::Result;
use crate::block::ranges::Ranges;
use crate::paper::pillar::Pillar;
use crate::support::memory::TryGrow;
use branches::{Branch, enter};
pub(crate) use compacted::{Absorb, Compacted};
use locator::{Places, Vote};
use pair_match::PairMatch;
pub(crate) use plan::{Plan, Query};
pub(crate) use sink::{First, Goal, IntervalChain, Run, Sink};
pub(crate) use strings::Strings;
pub(crate) use union::Union;

/// Reports the maximal ranges of starts, in order.
pub(crate) fn starts<P: Pillar>(
    strings: &Strings<P>,
    plan: &Plan,
    report: &mut dyn FnMut(u64, u64) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    let (mut union, mut ranges) = (Union::default(), Ranges::new(report));
    let flow = for_each_window(strings, plan, |search, starts| {
        let end = starts.end() + 1;
        search.window(starts, &mut union.refill(strings.watch))?;
        let flow = union.ranges(strings.watch, |first, last| Ok(ranges.push(first, last)))?;
        Ok(if flow.is_break() { flow } else { ranges.decided_below(end) })
    })?;
    Ok(ranges.finish(flow))
}

/// Some start, from the first window that has one.
pub(crate) fn any<P: Pillar>(strings: &Strings<P>, plan: &Plan) -> Result<Option<u64>> {
    let mut found = First::default();
    let _ = for_each_window(strings, plan, |search, starts| {
        search.window(starts, &mut found)?;
        Ok(if found.0.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    // The last query may have met a stop.
    strings.watch.tick(0).map(|()| found.0.map(|run| run.first))
}

/// The number of starts.
pub(crate) fn count<P: Pillar>(strings: &Strings<P>, plan: &Plan) -> Result<u64> {
    let (mut union, mut count) = (Union::default(), 0);
    let _ = for_each_window(strings, plan, |search, starts| {
        search.window(starts, &mut union.refill(strings.watch))?;
        count += union.count(strings.watch)?;
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(count)
}

fn for_each_window<P: Pillar>(
    strings: &Strings<P>,
    plan: &Plan,
    mut visit: impl FnMut(&mut WindowSearch<P>, RangeInclusive<u64>) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<()>> {
    let mut buffers = WindowBuffers::default();
    let mut search = WindowSearch::new(strings, plan, &mut buffers);
    for starts in search.windows() {
        if visit(&mut search, starts)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}

/// Cuts `starts` into windows of at most `width`.
fn windows(starts: Range<u64>, width: u64) -> impl Iterator<Item = RangeInclusive<u64>> + use<> {
    let count = (starts.end - starts.start).div_ceil(width);
    (0..count).map(move |index| starts.start + index * width..=starts.end.min(starts.start + (index + 1) * width) - 1)
}

/// The buffers of a [`WindowSearch`].
#[derive(Default)]
pub(crate) struct WindowBuffers {
    /// Each sample has at most two locators.
    places: [Places; 4],
    votes: Compacted<Vote>,
    shifts: Vec<u64>,
    pair_match: PairMatch,
    periodic: periodic::PeriodicBuffers,
}

/// One plan at work on one text.
pub(crate) struct WindowSearch<'a, P: Pillar> {
    strings: &'a Strings<'a, P>,
    plan: &'a Plan,
    buffers: &'a mut WindowBuffers,
}

impl<'a, P: Pillar> WindowSearch<'a, P> {
    pub(crate) fn new(strings: &'a Strings<'a, P>, plan: &'a Plan, buffers: &'a mut WindowBuffers) -> Self {
        buffers.places.iter_mut().for_each(Places::reset);
        Self { strings, plan, buffers }
    }

    /// The windows of starts, of at most m each.
    pub(crate) fn windows(&self) -> impl Iterator<Item = RangeInclusive<u64>> + use<P> {
        windows(0..self.strings.starts(), self.plan.width(self.strings.m))
    }

    /// Gives `sink` the occurrences in the next of the [`windows`](Self::windows).
    pub(crate) fn window(&mut self, starts: RangeInclusive<u64>, sink: &mut dyn Sink) -> Result<()> {
        let (strings, plan) = (self.strings, self.plan);
        let (m, Query { k, is_linear, .. }) = (strings.m, plan.query);
        let WindowBuffers { places, votes, shifts, pair_match, periodic } = self.buffers;
        let (first, last) = (*starts.start(), *starts.end());
        for stretch in &plan.stretches {
            stretch.search(strings, starts.clone(), periodic, sink)?;
        }

        // A diagonal is named by the shift that it has at the last start.
        shifts.clear();
        for (locator, places) in plan.locators.iter().zip(places) {
            let span = if is_linear {
                first + locator.offset..last + locator.offset + 1
            } else {
                first..last + m - locator.len + 1
            };
            locator.advance(strings, span, k, places, votes, periodic)?;
            shifts.try_extend(places.found.iter().map(|place| (locator.offset + last + m - place) % m))?;
        }
        shifts.sort_unstable();
        shifts.dedup();
        let mut every_shift = 0..0;
        if plan.is_every_diagonal() {
            enter(Branch::EveryDiagonal);
            every_shift.end = if is_linear { last - first + 1 } else { m };
        }
        for shift in shifts.iter().copied().chain(every_shift) {
            if sink.limit(first, last, k).is_none() {
                break;
            } else if is_linear {
                pair_match.search(strings, last - shift..=last - shift, 0, k, sink)?;
            } else {
                pair_match.search(strings, starts.clone(), shift, k, sink)?;
            }
        }
        Ok(())
    }
}
