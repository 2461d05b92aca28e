//! From bands, whose diagonals count mod m, to disjoint strips of one unrolled table.
//!
//! Shift x from the start s begins on the diagonal s − x, for m consecutive x. So a band falls apart into one strip for
//! each turn of the needle that its starts cover, and the many bands of one copy merge into the same few strips.

use std::ops::Range;

use crate::Result;
use crate::block::Needle;
use crate::support::memory::TryGrow;
use crate::verify::Band;

/// The alignments that begin at one of `starts` and stay on `diagonals`.
#[derive(Clone, Debug)]
pub(super) struct Strip {
    pub(super) diagonals: Range<isize>,
    pub(super) starts: Range<isize>,
}

impl Strip {
    /// Those of `shifts` that can begin on one of its diagonals.
    pub(super) fn shifts(&self, shifts: &Range<isize>) -> Range<isize> {
        (self.starts.start + 1 - self.diagonals.end).max(shifts.start)
            ..(self.starts.end - self.diagonals.start).min(shifts.end)
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.diagonals.start < other.diagonals.end && other.diagonals.start < self.diagonals.end
    }

    fn absorb(&mut self, other: &Self) {
        let span = |a: &Range<isize>, b: &Range<isize>| a.start.min(b.start)..a.end.max(b.end);
        *self = Self { diagonals: span(&self.diagonals, &other.diagonals), starts: span(&self.starts, &other.starts) };
    }
}

/// Fills `strips`, in the order of their diagonals, with all that `bands` allow for the starts in `window`,
/// with these `shifts` and at most `k` edits.
pub(super) fn gather(
    needle: &Needle,
    bands: &[Band],
    window: &Range<usize>,
    shifts: &Range<isize>,
    k: isize,
    strips: &mut Vec<Strip>,
) -> Result<()> {
    let m = needle.m as isize;
    strips.clear();
    for band in bands {
        let starts = band.starts.start.max(window.start) as isize..band.starts.end.min(window.end) as isize;
        if starts.is_empty() {
            continue;
        }
        // The diagonals on which the alignments begin.
        let (lowest, end) = (starts.start + 1 - shifts.end, starts.end - shifts.start);
        if band.width >= needle.m {
            strips.try_push(Strip { diagonals: lowest - k..end + k, starts })?;
            continue;
        }
        let (mut low, width) = (band.diagonal as isize, band.width as isize);
        low += (lowest - low - width + m).div_euclid(m) * m;
        while low < end {
            strips.try_push(Strip {
                diagonals: low.max(lowest - k)..(low + width).min(end + k),
                starts: starts.clone(),
            })?;
            low += m;
        }
    }
    strips.sort_unstable_by_key(|strip| strip.diagonals.start);
    strips.dedup_by(|next, open| {
        let merges = open.overlaps(next);
        if merges {
            open.absorb(next);
        }
        merges
    });
    Ok(())
}
