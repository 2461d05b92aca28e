//! Landau–Vishkin, one wavefront at a time (the paper's compact table LV).
//!
//! Diagonal g holds the cells with `row` pattern letters read and the text at g + row. Costs never fall along a
//! diagonal, so level e only needs the furthest row within e edits: one step from level e − 1, then one LCP query.
//! Paths may begin at any of a run of text positions. Level e from s of them takes s + 2e queries.

use super::slide::Slide;
use crate::Result;
use crate::memory::TryGrow;
use crate::watch::Watch;

/// The work of one cell, in the units of [`Watch::tick`].
pub(crate) const CELL_WORK: usize = 3;
/// A slide this long may have compared its letters one by one, and is metered on its own.
const LONG_SLIDE: i64 = 1 << 12;
const UNREACHED: i64 = i64::MIN / 2;

/// The positions `first..=last`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) first: i64,
    pub(crate) last: i64,
}

impl Interval {
    pub(crate) fn new(first: i64, last: i64) -> Self {
        Self { first, last }
    }

    pub(crate) fn at(position: i64) -> Self {
        Self::new(position, position)
    }

    pub(super) fn len(self) -> usize {
        (self.last - self.first + 1) as usize
    }

    /// The common part, if there is one.
    #[inline]
    pub(super) fn within(self, other: Self) -> Option<Self> {
        let common = Self::new(self.first.max(other.first), self.last.min(other.last));
        (common.first <= common.last).then_some(common)
    }

    /// The same positions, counted from the other end of a text of `n` letters.
    pub(super) fn mirrored(self, n: i64) -> Self {
        Self::new(n - self.last, n - self.first)
    }

    /// Consecutive parts of `len` positions. The last may be shorter.
    pub(crate) fn parts(self, len: usize) -> impl Iterator<Item = Self> {
        (self.first..=self.last).step_by(len).map(move |first| Self::new(first, self.last.min(first + len as i64 - 1)))
    }
}

/// The two latest levels.
#[derive(Default)]
pub(crate) struct Wavefront {
    now: Vec<i64>,
    before: Vec<i64>,
    /// The diagonal at index 0.
    origin: i64,
    sources: Interval,
    diagonals: Interval,
    level: usize,
    furthest: i64,
}

impl Wavefront {
    /// Computes level 0 for paths from `sources`, with room for the levels up to `most`.
    pub(crate) fn begin(&mut self, strings: &impl Slide, sources: Interval, most: usize, watch: &Watch) -> Result<()> {
        let room = sources.len() + 2 * most + 4;
        if self.now.len().min(self.before.len()) < room {
            self.now.try_resize(room, 0)?;
            self.before.try_resize(room, 0)?;
        }
        (self.origin, self.sources, self.diagonals) = (sources.first - most as i64 - 2, sources, sources);
        (self.level, self.furthest) = (0, 0);
        self.before[most + 2..][..sources.len()].fill(UNREACHED);
        for (out, diagonal) in self.now[most + 2..][..sources.len()].iter_mut().zip(sources.first..) {
            *out = slid(strings, 0, diagonal, watch)?;
            self.furthest = self.furthest.max(*out);
        }
        watch.tick(sources.len() * CELL_WORK)
    }

    /// Goes on to the next level, which must not be above m.
    pub(crate) fn advance(&mut self, strings: &impl Slide, watch: &Watch) -> Result<()> {
        let (m, n) = (strings.m(), strings.n());
        std::mem::swap(&mut self.now, &mut self.before);
        let (low, high) = (self.index(self.diagonals.first), self.index(self.diagonals.last));
        self.before[low - 2..low].fill(UNREACHED);
        self.before[high + 1..high + 3].fill(UNREACHED);
        self.diagonals = Interval::new(self.diagonals.first - 1, n.min(self.diagonals.last + 1));
        let len = self.diagonals.len();
        let (now, before) = (&mut self.now[low - 1..][..len], &self.before[low - 2..][..len + 2]);
        let mut furthest = self.furthest;
        for ((out, from), diagonal) in now.iter_mut().zip(before.windows(3)).zip(self.diagonals.first..) {
            let row = from[0].max(from[1].max(from[2]) + 1).min(m.min(n - diagonal));
            *out = slid(strings, row, diagonal, watch)?;
            furthest = furthest.max(*out);
        }
        (self.level, self.furthest) = (self.level + 1, furthest);
        watch.tick(len * CELL_WORK)
    }

    /// The number of edits.
    pub(crate) fn level(&self) -> usize {
        self.level
    }

    /// The longest prefix of the pattern within that many edits: the paper's LPref.
    pub(crate) fn furthest(&self) -> i64 {
        self.furthest
    }

    /// Each diagonal, with the rows on it that cost exactly this level. They may be none, but `last` is the furthest.
    #[inline]
    pub(crate) fn cells(&self) -> impl Iterator<Item = (i64, Interval)> {
        let span = self.index(self.diagonals.first)..self.index(self.diagonals.last) + 1;
        let rows = self.before[span.clone()].iter().zip(&self.now[span]);
        (self.diagonals.first..).zip(rows).map(|(diagonal, (&before, &now))| {
            (diagonal, Interval::new((before + 1).max(self.sources.first - diagonal).max(0), now))
        })
    }

    /// The least distance of the whole pattern to the text from `start` on, if it is at most `most`, and the end that
    /// has it: the one nearest `start` + m, the earlier first.
    pub(crate) fn closest_end(
        &mut self,
        strings: &impl Slide,
        start: i64,
        most: usize,
        watch: &Watch,
    ) -> Result<Option<(usize, i64)>> {
        let m = strings.m();
        self.begin(strings, Interval::at(start), most, watch)?;
        while self.furthest < m && self.level < most {
            self.advance(strings, watch)?;
        }
        let complete = self.cells().filter(|(_, rows)| rows.last == m).map(|(diagonal, _)| diagonal);
        Ok(complete.min_by_key(|diagonal| diagonal.abs_diff(start)).map(|diagonal| (self.level, diagonal + m)))
    }

    #[inline]
    fn index(&self, diagonal: i64) -> usize {
        (diagonal - self.origin) as usize
    }
}

/// The row at which `diagonal` next mismatches, from `row` on.
#[inline(always)]
pub(super) fn slid(strings: &impl Slide, row: i64, diagonal: i64, watch: &Watch) -> Result<i64> {
    let len = strings.slide(row, diagonal + row);
    if len >= LONG_SLIDE {
        watch.tick(len as usize / 64)?;
    }
    Ok(row + len)
}
