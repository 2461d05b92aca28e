//! Spans of anchors, starts, rows and diagonals, any of which may be negative.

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
