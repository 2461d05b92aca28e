//! The one question that the edit algorithms ask of their strings: how far does this diagonal match?
//!
//! Landau and Vishkin call that a *slide*. It is one LCP query, or LCP_R when both strings are read backward.

use super::interval::Interval;
use crate::Result;
use crate::paper::pillar::Pillar;
use crate::support::watch::Watch;

/// The entries after a [`Step`]'s own that may be read and overwritten: the lanes of the widest vector.
pub(super) const SPARE_CELLS: usize = 16;

/// A number of pattern letters, as a wavefront stores it: 32 bits for vectors, and 64 for patterns of any length.
pub(crate) trait Row: Copy + Default + Ord + Into<i64> {
    /// Below every row, and still negative after a step.
    const UNREACHED: Self;

    fn new(row: i64) -> Self;
}

impl Row for i32 {
    const UNREACHED: Self = Self::MIN;

    fn new(row: i64) -> Self {
        row as Self
    }
}

impl Row for i64 {
    const UNREACHED: Self = Self::MIN;

    fn new(row: i64) -> Self {
        row
    }
}

/// One level of a wavefront, to be computed from the one before.
pub(crate) struct Step<'a, R> {
    /// The rows reached before, from the diagonal below the first to the one above the last.
    pub(super) before: &'a [R],
    pub(super) now: &'a mut [R],
    /// The first diagonal, and how many there are.
    pub(super) first: i64,
    pub(super) len: usize,
}

/// A pattern and a text, both read from the left or both from the right.
pub(crate) trait Slide: Sized {
    type Row: Row;

    /// The work of one diagonal in a step, in the units of [`Watch::tick`].
    const CELL_WORK: usize;

    /// The pattern's length, which fits a row.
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

    /// Computes one level of a wavefront, and returns its furthest row.
    fn step(&self, step: Step<Self::Row>, watch: &Watch) -> Result<i64> {
        step_each(self, step, watch)
    }
}

/// Moves each diagonal on by the best of the three edits, then slides. Returns the furthest row.
pub(super) fn step_each<R: Row>(strings: &impl Slide, step: Step<R>, watch: &Watch) -> Result<i64> {
    let (Step { before, now, first, len }, m, n, mut furthest) = (step, strings.m(), strings.n(), 0);
    for ((out, from), diagonal) in now[..len].iter_mut().zip(before.windows(3)).zip(first..) {
        let row = from[0].into().max(from[1].max(from[2]).into() + 1).min(m).min(n - diagonal);
        let reached = slid(strings, row, diagonal, watch)?;
        (*out, furthest) = (R::new(reached), furthest.max(reached));
    }
    Ok(furthest)
}

/// The row at which `diagonal` next mismatches, from `row` on.
#[inline]
pub(super) fn slid(strings: &impl Slide, row: i64, diagonal: i64, watch: &Watch) -> Result<i64> {
    let len = strings.slide(row, diagonal + row);
    // A user's back end may have compared these letters one by one, and has no meter of its own.
    watch.poll(len.min(u32::MAX.into()) as usize / 64)?;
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
    type Row = i64;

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
