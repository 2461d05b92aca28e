//! k-edit circular pattern matching over any [`Pillar`] back end.
//!
//! Every occurrence has an *anchor*: a text position with a suffix of the pattern before it and the rest after it.
//! Reporting takes O(k²) operations an anchor, and the decision version O(k log² k). No step needs letter equality
//! to be transitive. The caller has checked the [`limits`](crate::limits).

mod anchored;
pub(super) mod driver;
mod goals;
mod interval;
pub(crate) mod letters;
mod prefix_match;
mod slide;
#[cfg(test)]
mod tests;
mod walk;
mod wavefront;
pub(crate) mod search {
    pub(crate) use super::walk::{AnchorWalk as Search, WalkBuffers as Scratch};
}

use std::ops::ControlFlow;

pub(crate) use goals::{Demand, Found, Rotations};
pub(crate) use interval::Interval;
pub(crate) use prefix_match::Prefixes;
pub(crate) use slide::{Direction, Fragments, Slide};
pub(crate) use walk::{AnchorWalk, WalkBuffers};
pub(crate) use wavefront::Wavefront;

use crate::Result;
use crate::block::ranges::Ranges;
use crate::paper::pillar::Pillar;
use crate::support::watch::Watch;

/// The starts that are decided together take a bit each. Within these bounds there are 4m of them.
const FEWEST_STARTS: u64 = 1 << 14;
const MOST_STARTS: u64 = 1 << 28;

/// Reports the maximal ranges `first..=last` of starts, in order, for k < m.
pub(crate) fn starts<P: Pillar>(
    pillar: &P,
    pattern: P::Fragment,
    text: P::Fragment,
    k: u64,
    watch: &Watch,
    report: &mut dyn FnMut(u64, u64) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    let Some(starts) = possible_starts(pillar.length(pattern), pillar.length(text), k) else {
        return Ok(ControlFlow::Continue(()));
    };
    let strings = both_ways(pillar, pattern, text);
    let search = AnchorWalk { strings: strings.each_ref(), k: k as usize, rotations: Rotations::Forward, watch };
    let (mut buffers, mut ranges) = (WalkBuffers::default(), Ranges::new(report));
    for part in starts.parts((4 * pillar.length(pattern)).clamp(FEWEST_STARTS, MOST_STARTS) as usize) {
        let mut found = search.ranges(part, 1, &mut buffers)?;
        if found.any(|range| ranges.push(range.first as u64, range.last as u64).is_break())
            || ranges.decided_below(part.last as u64 + 1).is_break()
        {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ranges.finish(ControlFlow::Continue(())))
}

/// Some start, for k < m: the decision version.
pub(crate) fn any<P: Pillar>(
    pillar: &P,
    pattern: P::Fragment,
    text: P::Fragment,
    k: u64,
    watch: &Watch,
) -> Result<Option<u64>> {
    let Some(starts) = possible_starts(pillar.length(pattern), pillar.length(text), k) else { return Ok(None) };
    let strings = both_ways(pillar, pattern, text);
    let search = AnchorWalk { strings: strings.each_ref(), k: k as usize, rotations: Rotations::Forward, watch };
    Ok(search.one(starts, search.k, Demand::Any, &mut WalkBuffers::default())?.map(|found| found.start as u64))
}

/// The number of starts, for k < m.
pub(crate) fn count<P: Pillar>(
    pillar: &P,
    pattern: P::Fragment,
    text: P::Fragment,
    k: u64,
    watch: &Watch,
) -> Result<u64> {
    let mut count = 0;
    let mut add = |first, last| {
        count += last - first + 1;
        ControlFlow::Continue(())
    };
    let _ = starts(pillar, pattern, text, k, watch, &mut add)?;
    Ok(count)
}

/// The positions that leave room for an occurrence.
fn possible_starts(m: u64, n: u64, k: u64) -> Option<Interval> {
    n.checked_sub(m - k).map(|last| Interval::new(0, last as i64))
}

fn both_ways<P: Pillar>(pillar: &P, pattern: P::Fragment, text: P::Fragment) -> [Fragments<'_, P>; 2] {
    [Direction::Forward, Direction::Backward].map(|direction| Fragments::new(pillar, pattern, text, direction))
}
