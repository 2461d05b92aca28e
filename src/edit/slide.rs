//! The one question that the edit algorithms ask of their strings: how far does this diagonal match?

use crate::pillar::Pillar;

/// A pattern and a text, both read from the left or both from the right.
pub(crate) trait Slide {
    /// The pattern's length.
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
}

impl<P: Pillar> Slide for Fragments<'_, P> {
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
