//! k-edit circular pattern matching over any [`Pillar`] back end.
//!
//! Every occurrence has an *anchor*: a text position with a suffix of the pattern before it and the rest after it.
//! Reporting takes O(k²) operations an anchor, and the decision version O(k log² k), whatever letters match. For a long
//! pattern, [`selection`] leaves O(k⁴) anchors for each m letters. The caller has checked the [`limits`](crate::limits).

mod anchored;
pub(super) mod driver;
mod goals;
mod interval;
pub(crate) mod letters;
mod prefix_match;
mod selection;
mod slide;
#[cfg(test)]
mod tests;
mod walk;
mod wavefront;

use std::ops::ControlFlow;

pub(crate) use goals::{Demand, Found, Rotations};
pub(crate) use interval::Interval;
pub(crate) use prefix_match::Prefixes;
pub(crate) use selection::SeedPlan;
pub(crate) use slide::{Direction, Fragments, Slide};
pub(crate) use walk::{AnchorWalk, WalkBuffers};
pub(crate) use wavefront::Wavefront;

use crate::Result;
use crate::block::ranges::Ranges;
use crate::paper::mismatch::{Strings, Union};
use crate::paper::pillar::Pillar;

/// Starts are decided in parts of this many times m, so that few anchors serve two parts…
const PATTERNS_PER_PART: u64 = 4;
/// …but at least this many, which pay for beginning one.
const FEWEST_STARTS: u64 = 1 << 14;

/// A search for one pattern among the first starts of a text.
pub(crate) struct EditSearch<'a, P: Pillar> {
    pub(crate) strings: &'a Strings<'a, P>,
    pub(crate) plan: Option<&'a SeedPlan>,
    /// Below m.
    pub(crate) k: u64,
    /// The starts from here on are not wanted.
    pub(crate) end: u64,
}

impl<P: Pillar> EditSearch<'_, P> {
    /// Reports the maximal ranges `first..=last` of starts, in order.
    pub(crate) fn starts(&self, report: &mut dyn FnMut(u64, u64) -> ControlFlow<()>) -> Result<ControlFlow<()>> {
        let (mut union, mut ranges, watch) = (Union::default(), Ranges::new(report), self.strings.watch);
        let flow = self.for_each_part(&mut |walk, part, buffers| {
            walk.report(part, &mut union.refill(watch), buffers)?;
            let flow = union.ranges(watch, |first, last| Ok(ranges.push(first, last)))?;
            Ok(if flow.is_break() { flow } else { ranges.decided_below(part.last as u64 + 1) })
        })?;
        Ok(ranges.finish(flow))
    }

    /// Some start: the decision version.
    pub(crate) fn any(&self) -> Result<Option<u64>> {
        let mut found = None;
        let _ = self.for_each_part(&mut |walk, part, buffers| {
            found = walk.one(part, walk.k, Demand::Any, buffers)?;
            Ok(if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok(found.map(|found| found.start as u64))
    }

    /// The number of starts.
    pub(crate) fn count(&self) -> Result<u64> {
        let (mut union, mut count, watch) = (Union::default(), 0, self.strings.watch);
        let _ = self.for_each_part(&mut |walk, part, buffers| {
            walk.report(part, &mut union.refill(watch), buffers)?;
            count += union.count(watch)?;
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(count)
    }

    /// Visits the starts part by part, each with its anchors selected.
    fn for_each_part(&self, visit: &mut VisitPart<P>) -> Result<ControlFlow<()>> {
        let (&Strings { backend, pattern, text, m, watch }, k) = (self.strings, self.k);
        let end = self.end.min((backend.length(text) + 1).saturating_sub(m - k));
        let strings = [Direction::Forward, Direction::Backward].map(|way| Fragments::new(backend, pattern, text, way));
        let walk = AnchorWalk {
            strings: strings.each_ref(),
            k: k as usize,
            rotations: Rotations::Forward,
            watch,
            trial: None,
        };
        let (mut buffers, len) = (WalkBuffers::default(), m.saturating_mul(PATTERNS_PER_PART).max(FEWEST_STARTS));
        for part in Interval::new(0, end as i64 - 1).parts(len as usize) {
            buffers.selection.select(self.strings, self.plan, part)?;
            if visit(&walk, part, &mut buffers)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

type VisitPart<'v, P> =
    dyn FnMut(&AnchorWalk<Fragments<P>>, Interval, &mut WalkBuffers<i64>) -> Result<ControlFlow<()>> + 'v;
