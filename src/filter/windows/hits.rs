//! From the places where a window matches to bands.

use std::ops::Range;
use std::slice::ChunksExact;

use super::planes::{LaneLayout, WIDEST};
use crate::Result;
use crate::block::{Detail, Needle, prices};
use crate::support::memory::TryGrow;
use crate::verify::Band;

/// A tile may always give this many bands,
const FREE_BANDS: usize = 16;
/// and beyond them never more than one for this many letters.
const LETTERS_PER_BAND: usize = 4;

/// Takes the matches of one window after another in one tile.
pub(super) struct WindowHits<'a> {
    pub(super) needle: &'a Needle,
    pub(super) bands: &'a mut Vec<Band>,
    /// The tile's place in the block.
    pub(super) tile: Range<usize>,
    /// The window's place in the unrolled needle.
    pub(super) window: Range<usize>,
    /// The number of bands that do not count against this tile.
    pub(super) kept: usize,
}

impl WindowHits<'_> {
    /// Whether the tile's bands would cost more to handle than it costs to verify everything.
    #[inline]
    pub(super) fn has_too_many(&self) -> bool {
        let (needle, len, count) = (self.needle, self.tile.len(), self.bands.len().saturating_sub(self.kept));
        let wide_cost = || {
            ((len + needle.m) as f64 * prices::unfiltered_letter(needle)).min(prices::worst_case(
                needle,
                Detail::Starts,
                len,
            ) as f64)
        };
        count > FREE_BANDS && (count > len / LETTERS_PER_BAND || count as f64 * prices::BAND > wide_cost())
    }

    /// A band for every occurrence that meets the tile.
    pub(super) fn whole_tile(&self) -> Band {
        let starts = self.tile.start.saturating_sub(self.needle.reach())..self.tile.end;
        Band { starts, diagonal: 0, width: self.needle.m }
    }

    /// Adds matches of the window whose last letters are `lasts`, counted in the tile. They may lie past its end.
    pub(super) fn add(&mut self, lasts: Range<usize>) -> Result<()> {
        let (m, slack, window) = (self.needle.m, self.needle.slack(), &self.window);
        let (first_end, last_end) = (self.tile.start + lasts.start + 1, self.tile.end.min(self.tile.start + lasts.end));
        if first_end > last_end {
            return Ok(());
        }
        // The needle letters of an occurrence, up to the window's end.
        let (fewest, most) = if self.needle.linear { (window.end, window.end) } else { (window.len(), m) };
        self.bands.try_push(Band {
            starts: first_end.saturating_sub(most + slack)..(last_end + slack + 1).saturating_sub(fewest),
            diagonal: (first_end + 3 * m - window.end - slack) % m,
            width: last_end - first_end + 2 * slack + 1,
        })
    }
}

/// Joins the matches in consecutive columns of each lane.
pub(super) struct MatchRuns {
    /// The lanes that matched in the last column.
    open: [u64; WIDEST / 8],
    /// The column in which each of their runs began.
    since: [u32; 8 * WIDEST],
}

impl Default for MatchRuns {
    fn default() -> Self {
        Self { open: [0; WIDEST / 8], since: [0; 8 * WIDEST] }
    }
}

impl MatchRuns {
    pub(super) fn reset(&mut self) {
        self.open.fill(0);
    }

    /// Takes the lanes that match in each column from `first` on. After a column with a match, the next must follow.
    #[cold]
    #[inline(never)]
    pub(super) fn advance(
        &mut self,
        first: usize,
        columns: ChunksExact<u8>,
        shape: LaneLayout,
        hits: &mut WindowHits,
    ) -> Result<()> {
        columns.zip(first..).try_for_each(|(lanes, column)| self.take(column, lanes, shape, hits))
    }

    fn take(&mut self, column: usize, lanes: &[u8], shape: LaneLayout, hits: &mut WindowHits) -> Result<()> {
        for (word, (open, &now)) in self.open.iter_mut().zip(lanes.as_chunks::<8>().0).enumerate() {
            let now = u64::from_le_bytes(now);
            let mut changes = std::mem::replace(open, now) ^ now;
            while changes != 0 {
                let bit = changes.trailing_zeros() as usize;
                changes &= changes - 1;
                let lane = bit % 8 * lanes.len() + word * 8 + bit / 8;
                if now >> bit & 1 != 0 {
                    self.since[lane] = column as u32;
                } else {
                    let first = (self.since[lane] as usize).max(if lane == 0 { 0 } else { shape.overlap });
                    hits.add(lane * shape.step + first..lane * shape.step + column.min(shape.columns()))?;
                }
            }
        }
        Ok(())
    }
}
