//! The one question that the edit algorithms ask of their strings: how far does this diagonal match?

use super::interval::Interval;
use crate::Result;
use crate::paper::pillar::Pillar;
use crate::support::watch::Watch;

/// A slide this long may have compared its letters one by one, and is metered on its own.
const LONG_SLIDE: i64 = 1 << 12;
/// The entries after a [`Step`]'s own that may be read and overwritten: the lanes of the widest vector.
pub(super) const SPARE_CELLS: usize = 16;

/// One level of a wavefront, to be computed from the one before.
pub(crate) struct Step<'a> {
    /// The rows reached before, from the diagonal below the first to the one above the last.
    pub(super) before: &'a [i32],
    pub(super) now: &'a mut [i32],
    /// The first diagonal, and how many there are.
    pub(super) first: i64,
    pub(super) len: usize,
}

/// A pattern and a text, both read from the left or both from the right.
pub(crate) trait Slide: Sized {
    /// The work of one diagonal in a step, in the units of [`Watch::tick`].
    const CELL_WORK: usize;

    /// The pattern's length, at most 2²⁷.
    fn m(&self) -> i64;

    /// The text's length.
    fn n(&self) -> i64;

    /// How many letters match from pattern position `row` ≤ m and text position `at` ≤ n on: one LCP query.
    fn slide(&self, row: i64, at: i64) -> i64;

    /// Whether the letters at `row` < m and `at` < n match.
    #[inline]
    fn is_match(&self, row: i64, at: i64) -> bool {
        self.slide(row, at) > 0
    }

    /// True only if, from each of `starts`, each rotation in `cuts` that is within k has the same distance as some
    /// smaller and some larger one. It then adds no start and is no witness.
    #[inline]
    fn is_redundant(&self, _starts: Interval, _cuts: Interval, _k: usize) -> bool {
        false
    }

    /// Moves each diagonal on by the best of the three edits, then slides. Returns the furthest row.
    fn step(&self, Step { before, now, first, len }: Step, watch: &Watch) -> Result<i32> {
        let (m, n, mut furthest) = (self.m(), self.n(), 0);
        for ((out, from), diagonal) in now[..len].iter_mut().zip(before.windows(3)).zip(first..) {
            let row = i64::from(from[0].max(from[1].max(from[2]) + 1)).min(m).min(n - diagonal);
            *out = slid(self, row, diagonal, watch)? as i32;
            furthest = furthest.max(*out);
        }
        Ok(furthest)
    }
}

/// The row at which `diagonal` next mismatches, from `row` on.
#[inline]
pub(super) fn slid(strings: &impl Slide, row: i64, diagonal: i64, watch: &Watch) -> Result<i64> {
    let len = strings.slide(row, diagonal + row);
    // Even no work passes on a stop that the back end has met.
    watch.tick(if len >= LONG_SLIDE { len as usize / 64 } else { 0 })?;
    Ok(row + len)
}

/// The end from which strings are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// Two fragments of any PILLAR back end.
pub(crate) struct Fragments<'a, P: Pillar> {
    pillar: &'a P,
    pattern: P::Fragment,
    text: P::Fragment,
    m: u64,
    n: u64,
    direction: Direction,
}

impl<'a, P: Pillar> Fragments<'a, P> {
    pub(crate) fn new(pillar: &'a P, pattern: P::Fragment, text: P::Fragment, direction: Direction) -> Self {
        Self { pillar, pattern, text, m: pillar.length(pattern), n: pillar.length(text), direction }
    }

    /// The same, without the first `rows` letters of the pattern in reading order.
    pub(super) fn without(&self, rows: i64) -> Self {
        let m = self.m - rows as u64;
        let start = if self.direction == Direction::Forward { rows as u64 } else { 0 };
        Self { pattern: self.pillar.extract(self.pattern, start, start + m), m, ..*self }
    }
}

impl<P: Pillar> Slide for Fragments<'_, P> {
    const CELL_WORK: usize = 12;

    fn m(&self) -> i64 {
        self.m as i64
    }

    fn n(&self) -> i64 {
        self.n as i64
    }

    #[inline]
    fn slide(&self, row: i64, at: i64) -> i64 {
        let Self { pillar, pattern, text, m, n, direction } = *self;
        let (row, at) = (row as u64, at as u64);
        (match direction {
            Direction::Forward => pillar.lcp(pillar.extract(pattern, row, m), pillar.extract(text, at, n)),
            Direction::Backward => pillar.lcp_r(pillar.extract(pattern, 0, m - row), pillar.extract(text, 0, n - at)),
        }) as i64
    }
}
