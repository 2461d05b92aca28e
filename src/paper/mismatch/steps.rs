//! How many marked positions a sliding window holds, as a step function of its start.

use std::ops::RangeInclusive;

use crate::Result;
use crate::support::memory::TryGrow;

/// Starts whose windows hold the same marks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) first: u64,
    pub(super) last: u64,
    pub(super) count: u64,
}

/// Replaces `steps` with those of `starts`, for windows of `len` letters. `mark` gives the position and the weight of
/// one of `marks`, which are in order.
#[inline]
pub(super) fn fill<T>(
    steps: &mut Vec<Step>,
    marks: &[T],
    mark: impl Fn(&T) -> (u64, u64),
    len: u64,
    starts: RangeInclusive<u64>,
) -> Result<()> {
    steps.clear();
    let (mut entering, mut leaving) = (marks.iter().map(&mark).peekable(), marks.iter().map(&mark).peekable());
    let (mut first, mut count) = (*starts.start(), 0);
    while first <= *starts.end() {
        while let Some((_, weight)) = entering.next_if(|&(at, _)| at < first + len) {
            count += weight;
        }
        while let Some((_, weight)) = leaving.next_if(|&(at, _)| at < first) {
            count -= weight;
        }
        let last = entering.peek().map_or(u64::MAX, |&(at, _)| at - len);
        let last = leaving.peek().map_or(last, |&(at, _)| last.min(at)).min(*starts.end());
        steps.try_push(Step { first, last, count })?;
        first = last + 1;
    }
    Ok(())
}

/// The index of the step that holds `start`, or of the nearest one.
#[inline]
pub(super) fn index_of(steps: &[Step], start: u64) -> usize {
    steps[1..].partition_point(|step| step.first <= start)
}
