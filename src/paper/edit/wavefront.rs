//! Landau–Vishkin, one wavefront at a time (the paper's compact table LV).
//!
//! Diagonal g holds the cells with `row` pattern letters read and the text at g + row. Costs never fall along a
//! diagonal, so level e only needs the furthest row within e edits: one step from level e − 1, then one LCP query.
//! Paths may begin at any of a run of text positions. Level e from s of them takes s + 2e queries.

use super::interval::Interval;
use super::slide::{Row, SPARE_CELLS, Slide, Step};
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// The work of a level, beside that of its cells.
const LEVEL_WORK: usize = 30;

/// The two latest levels.
#[derive(Default)]
pub(crate) struct Wavefront<R = i64> {
    now: Vec<R>,
    before: Vec<R>,
    /// The diagonal at index 0.
    origin: i64,
    sources: Interval,
    diagonals: Interval,
    level: usize,
    furthest: i64,
}

impl<R: Row> Wavefront<R> {
    /// Computes level 0 for paths from `sources`, with room for the levels up to `most`.
    pub(crate) fn begin(
        &mut self,
        strings: &impl Slide<Row = R>,
        sources: Interval,
        most: usize,
        watch: &Watch,
    ) -> Result<()> {
        let room = sources.len() + 2 * most + 4 + SPARE_CELLS;
        if self.now.len().min(self.before.len()) < room {
            self.now.try_resize(room, R::default())?;
            self.before.try_resize(room, R::default())?;
        }
        (self.origin, self.sources, self.diagonals) = (sources.first - most as i64 - 2, sources, sources);
        self.level = 0;
        self.before[most + 1..][..sources.len() + 2].fill(R::new(-1));
        self.step(strings, watch)
    }

    /// Goes on to the next level, which must not be above m.
    pub(crate) fn advance(&mut self, strings: &impl Slide<Row = R>, watch: &Watch) -> Result<()> {
        std::mem::swap(&mut self.now, &mut self.before);
        let (low, high) = (self.index(self.diagonals.first), self.index(self.diagonals.last));
        self.before[low - 2..low].fill(R::UNREACHED);
        self.before[high + 1..high + 3].fill(R::UNREACHED);
        self.diagonals = Interval::new(self.diagonals.first - 1, strings.n().min(self.diagonals.last + 1));
        self.level += 1;
        self.step(strings, watch)
    }

    #[inline]
    fn step<S: Slide<Row = R>>(&mut self, strings: &S, watch: &Watch) -> Result<()> {
        let (first, low, len) = (self.diagonals.first, self.index(self.diagonals.first), self.diagonals.len());
        let step = Step { before: &self.before[low - 1..], now: &mut self.now[low..], first, len };
        self.furthest = strings.step(step, watch)?;
        watch.tick(LEVEL_WORK + len * S::CELL_WORK)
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
            (diagonal, Interval::new((before.into() + 1).max(self.sources.first - diagonal).max(0), now.into()))
        })
    }

    /// The least distance of the whole pattern to the text from `start` on, if it is at most `most`, and the end that
    /// has it: the one nearest `start` + m, the earlier first.
    pub(crate) fn closest_end(
        &mut self,
        strings: &impl Slide<Row = R>,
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
