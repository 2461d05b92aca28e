//! Myers' bit-vector step: from one line of an edit-distance table to the next, a word of cells at a time.
//!
//! Neighbouring cells differ by −1, 0 or +1, so two bit vectors hold a line. A cell equals the one diagonally before it
//! or exceeds it by one; an addition finds the cells that are equal (Hyyrö's D0), and the new differences follow from
//! those. `W` is a `u64`, or a vector with one table in each lane.

pub(crate) mod band;
pub(crate) mod cells;
pub(crate) mod rows;
pub(crate) mod table;
#[cfg(test)]
mod tests;

use std::ops::{Add, BitAnd, BitOr, BitXor, Not};

/// A word, or a vector of words.
pub(crate) trait Bits:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
}

impl<W: Copy + BitAnd<Output = W> + BitOr<Output = W> + BitXor<Output = W> + Not<Output = W>> Bits for W {}

/// Differences between neighbouring cells: a bit in `rises` where that is +1 (Myers' P), and in `falls` where it is −1
/// (his M).
#[derive(Clone, Copy, Default)]
pub(crate) struct Deltas<W = u64> {
    pub(crate) rises: W,
    pub(crate) falls: W,
}

impl<W: Bits> Deltas<W> {
    /// The cells of the next line that cost what the cell diagonally before them does. `add` must wrap.
    #[inline(always)]
    pub(crate) fn diagonal_zeros(self, matches: W, add: impl FnOnce(W, W) -> W) -> W {
        (add(matches & self.rises, self.rises) ^ self.rises) | (matches | self.falls)
    }

    /// Given the differences along one side of each 2 × 2 square, those along the side that leads on to its last cell.
    #[inline(always)]
    pub(crate) fn across(self, diagonal_zeros: W) -> Self {
        Self { rises: self.falls | !(diagonal_zeros | self.rises), falls: self.rises & diagonal_zeros }
    }

    #[inline(always)]
    fn step_with(&mut self, matches: W, before: Self, add: impl Fn(W, W) -> W + Copy) -> Self {
        let change = self.across(self.diagonal_zeros(matches | before.falls, add));
        let shifted = Self {
            rises: add(change.rises, change.rises) | before.rises,
            falls: add(change.falls, change.falls) | before.falls,
        };
        *self = shifted.across(matches | self.falls);
        change
    }
}

impl<W: Bits + Add<Output = W>> Deltas<W> {
    /// [`Deltas::step`] in every lane of a vector.
    #[inline(always)]
    pub(crate) fn step_lanes(&mut self, matches: W, before: Self) -> Self {
        self.step_with(
            matches,
            before,
            #[inline(always)]
            |a, b| a + b,
        )
    }
}

impl Deltas {
    /// The change at the table's edge, where each line costs one more.
    pub(crate) const EDGE: Self = Self { rises: 1, falls: 0 };

    /// Moves on to the next line, and returns how each cell has changed. `before` is that change, in its lowest bit,
    /// for the cell before this word.
    #[inline(always)]
    pub(crate) fn step(&mut self, matches: u64, before: Self) -> Self {
        self.step_with(matches, before, u64::wrapping_add)
    }

    /// The cell after the word, less its first.
    #[inline(always)]
    pub(crate) fn sum(self) -> isize {
        self.rises.count_ones() as isize - self.falls.count_ones() as isize
    }

    /// The difference at one place, in the lowest bit.
    #[inline(always)]
    pub(crate) fn at(self, bit: usize) -> Self {
        Self { rises: self.rises >> bit & 1, falls: self.falls >> bit & 1 }
    }
}
