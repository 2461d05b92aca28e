//! Spans of anchors, starts, rows and diagonals, any of which may be negative.

use crate::paper::mismatch::Absorb;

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

    /// With `margin` more positions on each side.
    pub(super) fn widened(self, margin: i64) -> Self {
        Self::new(self.first - margin, self.last + margin)
    }

    /// The common parts with `others`, which are apart and in order.
    pub(super) fn parts_in(self, others: &[Self]) -> impl Iterator<Item = Self> {
        others[others.partition_point(|other| other.last < self.first)..]
            .iter()
            .map_while(move |&other| self.within(other))
    }

    /// What is left without `others`, which lie inside, apart and in order.
    pub(super) fn without(self, others: &[Self]) -> impl Iterator<Item = Self> {
        let firsts = [self.first].into_iter().chain(others.iter().map(|other| other.last + 1));
        let lasts = others.iter().map(|other| other.first - 1).chain([self.last]);
        firsts.zip(lasts).filter_map(move |(first, last)| Self::new(first, last).within(self))
    }

    /// Consecutive parts of `len` positions. The last may be shorter.
    pub(crate) fn parts(self, len: usize) -> impl Iterator<Item = Self> {
        let len = len.min(self.len()).max(1);
        (self.first..=self.last).step_by(len).map(move |first| Self::new(first, self.last.min(first + len as i64 - 1)))
    }
}

/// Positions that are not negative merge when they touch.
impl Absorb for Interval {
    fn key(&self) -> u64 {
        self.first as u64
    }

    fn absorb(&mut self, next: &Self) -> bool {
        let touches = next.first <= self.last + 1;
        self.last = if touches { self.last.max(next.last) } else { self.last };
        touches
    }
}
