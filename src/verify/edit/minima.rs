//! The least value offered for each start of a window.
//!
//! A copy's starts are a small part of its window, so only the span that is used is ever written. For a long pattern,
//! filling the whole table would cost as much as a sweep.

use std::ops::Range;

use crate::Result;

/// The table grows by at least this many indices, and otherwise doubles.
const LEAST_GROWTH: usize = if cfg!(test) { 1 } else { 16 };

pub(super) struct Minima<T> {
    /// The values from the index `first` on, with room for all `len`.
    values: Vec<T>,
    first: usize,
    len: usize,
    none: T,
}

impl<T: Copy + Ord> Minima<T> {
    pub(super) fn new(none: T) -> Self {
        Self { values: Vec::new(), first: 0, len: 0, none }
    }

    /// Empties the table, and makes room for the indices below `len`.
    pub(super) fn reset(&mut self, len: usize) -> Result<()> {
        self.values.clear();
        self.len = len;
        Ok(self.values.try_reserve(len)?)
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> T {
        *self.values.get(index.wrapping_sub(self.first)).unwrap_or(&self.none)
    }

    /// The values for `indices`, unless some are known to have none.
    pub(super) fn all_of(&self, indices: Range<usize>) -> Option<&[T]> {
        self.values.get(indices.start.checked_sub(self.first)?..indices.end - self.first)
    }

    /// The values for `indices`, to be lowered by the caller.
    #[inline(always)]
    pub(super) fn open(&mut self, indices: Range<usize>) -> &mut [T] {
        if indices.start < self.first || indices.end > self.first + self.values.len() {
            self.grow(&indices);
        }
        &mut self.values[indices.start - self.first..indices.end - self.first]
    }

    /// The indices that have a value, in order.
    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, T)> {
        (self.first..).zip(self.values.iter().copied()).filter(|&(_, value)| value != self.none)
    }

    #[cold]
    fn grow(&mut self, indices: &Range<usize>) {
        let (held, spare) = (self.values.len(), self.values.len().max(LEAST_GROWTH));
        if held == 0 {
            self.first = indices.start;
        }
        let (mut first, mut end) = (self.first, self.first + held);
        if indices.start < first {
            first = indices.start.min(first.saturating_sub(spare));
        }
        if indices.end > end {
            end = indices.end.max(self.len.min(end + spare));
        }
        self.values.resize(end - first, self.none);
        self.values[..self.first - first + held].rotate_left(held);
        self.first = first;
    }
}
