//! The edit distances of a run of rotations, all at once, by combing seaweeds.
//!
//! With a `$` before every letter, edit distance becomes a longest common subsequence. One combing of b against a·a
//! then holds the distance to every substring: it counts the seaweeds that both start and end inside it. A seaweed
//! is labelled with the last rotation that it starts in, so few rotations fit narrow lanes. Cells on an antidiagonal
//! are independent, and fill a vector. Only the band that distances up to k can use is combed: for w rotations,
//! O(n (w + k)) cells.

use std::ops::RangeInclusive;

use fearless_simd::{Simd, dispatch, prelude::*};

use crate::compare::coding::{Coding, matching_lanes};
use crate::watch::Watch;
use crate::{Result, memory, simd};

/// The rows combed together. Their seaweeds, and those that cross them, stay in the first-level cache.
const TILE_ROWS: usize = if cfg!(test) { 80 } else { 1024 };

/// One run of rotations against one text.
pub(super) struct Comb<'a> {
    pub(super) coding: Coding,
    /// Rotation x of the run is `circle[x..x + m]`.
    pub(super) circle: &'a [u8],
    pub(super) m: usize,
    pub(super) text: &'a [u8],
    /// At least the difference of the lengths.
    pub(super) k: usize,
    pub(super) watch: &'a Watch<'a>,
}

/// An unsigned integer that holds a label or a code.
trait Label: Copy + From<u8> {
    fn new(value: usize) -> Self;
    fn get(self) -> usize;
}

macro_rules! label {
    ($($type:ty),*) => {$(
        impl Label for $type {
            #[inline(always)]
            fn new(value: usize) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
        }
    )*};
}
label!(u8, u16, u32);

/// Rows or columns: the seaweeds in the line of each `$` and of each letter, and the letters.
struct Lines<'a, L> {
    dollars: &'a mut [L],
    letters: &'a mut [L],
    codes: &'a mut [L],
}

impl<'a, L> Lines<'a, L> {
    #[inline(always)]
    fn new(space: &'a mut [L]) -> Self {
        let len = space.len() / 3;
        let (dollars, rest) = space.split_at_mut(len);
        let (letters, codes) = rest.split_at_mut(len);
        Self { dollars, letters, codes }
    }

    #[inline(always)]
    fn part(&mut self, from: usize, len: usize) -> Lines<'_, L> {
        Lines {
            dollars: &mut self.dollars[from..][..len],
            letters: &mut self.letters[from..][..len],
            codes: &mut self.codes[from..][..len],
        }
    }
}

impl Comb<'_> {
    /// The least distance in the run and its first rotation. A distance above k may be too high.
    pub(super) fn nearest(&self) -> Result<(usize, usize)> {
        dispatch!(simd::level(), simd => match self.coding.is_ambiguous() {
            true => self.in_narrowest_lanes::<_, true>(simd),
            false => self.in_narrowest_lanes::<_, false>(simd),
        })
    }

    fn rotations(&self) -> usize {
        self.circle.len() + 1 - self.m
    }

    /// The diagonals (column minus row) that an alignment of cost k can touch.
    fn band(&self) -> RangeInclusive<isize> {
        let excess = self.m as isize - self.text.len() as isize;
        let slack = (self.k as isize - excess.abs()) / 2;
        excess.min(0) - slack..=self.rotations() as isize - 1 + excess.max(0) + slack
    }

    #[inline(always)]
    fn in_narrowest_lanes<S: Simd, const AMBIGUOUS: bool>(&self, simd: S) -> Result<(usize, usize)> {
        match self.rotations() {
            0..=0xff => self.in_lanes::<S, S::u8s, AMBIGUOUS>(simd),
            0x100..=0xffff => self.in_lanes::<S, S::u16s, AMBIGUOUS>(simd),
            _ => self.in_lanes::<S, S::u32s, AMBIGUOUS>(simd),
        }
    }

    #[inline(always)]
    fn in_lanes<S: Simd, V, const AMBIGUOUS: bool>(&self, simd: S) -> Result<(usize, usize)>
    where
        V: SimdInt<S, Element: Label>,
    {
        let (width, zero) = (self.circle.len(), V::Element::new(0));
        let tile_rows = self.text.len().min(TILE_ROWS);
        let mut space = memory::filled((width + tile_rows + 2 * V::LEN).saturating_mul(3), zero)?;
        let (rows, columns) = space.split_at_mut(3 * (tile_rows + V::LEN));
        let (mut rows, mut columns) = (Lines::new(rows), Lines::new(columns));
        let rotations = self.rotations();
        for (column, label) in columns.dollars.iter_mut().enumerate() {
            *label = Label::new(rotations.min(column + 1));
        }
        columns.letters.copy_from_slice(columns.dollars);
        columns.codes.iter_mut().zip(self.circle).for_each(|(lane, &code)| *lane = code.into());
        let lane_numbers = V::from_fn(simd, Label::new);
        for (tile, codes) in self.text.chunks(TILE_ROWS).enumerate() {
            // Rows are stored from the bottom up, so that both indices rise along an antidiagonal.
            rows.codes.iter_mut().zip(codes.iter().rev()).for_each(|(lane, &code)| *lane = code.into());
            rows.dollars.fill(zero);
            rows.letters.fill(zero);
            let (top, last_row, last_column) =
                ((tile * TILE_ROWS) as isize, codes.len() as isize - 1, width as isize - 1);
            let (left, right) = (top + self.band().start(), top + self.band().end());
            for sum in left.max(0)..=last_row + last_column.min(right + last_row) {
                let lowest = last_row.min(sum).min((sum - left) >> 1);
                let highest = (sum - last_column).max((sum - right + 1) >> 1).max(0);
                if highest > lowest {
                    continue;
                }
                let cells = (lowest + 1 - highest) as usize;
                self.watch.tick(8 + cells / 8)?;
                let (whole, padded) = ((cells - 1) / V::LEN * V::LEN, cells.next_multiple_of(V::LEN));
                let mut rows = rows.part((last_row - lowest) as usize, padded);
                let mut columns = columns.part((sum - lowest) as usize, padded);
                let mut at = 0;
                while at < whole {
                    comb::<S, V, AMBIGUOUS>(simd, rows.part(at, V::LEN), columns.part(at, V::LEN), None);
                    at += V::LEN;
                }
                let inside = lane_numbers.simd_lt(V::splat(simd, Label::new(cells - whole)));
                comb::<S, V, AMBIGUOUS>(simd, rows.part(at, V::LEN), columns.part(at, V::LEN), Some(inside));
            }
        }
        self.count(&columns.dollars[..width], &columns.letters[..width])
    }

    /// Reads the distances from the seaweeds that leave the bottom of each column.
    fn count<L: Label>(&self, dollars: &[L], letters: &[L]) -> Result<(usize, usize)> {
        // For each rotation, the seaweeds inside it that are not inside the next.
        let mut leaving = memory::filled(self.rotations() + 1, 0u8)?;
        let (mut inside, mut nearest) = (0, (usize::MAX, 0));
        for (column, (&dollar, &letter)) in dollars.iter().zip(letters).enumerate() {
            let rotation = (column + 1).saturating_sub(self.m);
            for label in [dollar.get(), letter.get()] {
                inside += usize::from(label > rotation);
                leaving[label] = leaving[label].wrapping_add(1);
            }
            if column + 1 >= self.m {
                nearest = nearest.min((inside + self.text.len() - self.m, rotation));
                inside = inside.saturating_sub(usize::from(leaving[rotation + 1]));
            }
        }
        Ok(nearest)
    }
}

/// Combs one vector of cells, or its lanes `inside`. Each cell is the four crossings of `$` and letter.
///
/// At a match the two seaweeds turn away from each other. Elsewhere they cross, unless they have crossed before:
/// either way, the greater label goes down.
#[inline(always)]
fn comb<S: Simd, V, const AMBIGUOUS: bool>(
    simd: S,
    rows: Lines<V::Element>,
    columns: Lines<V::Element>,
    inside: Option<V::Mask>,
) where
    V: SimdInt<S, Element: Label>,
{
    let (row_dollar, row_letter) = (V::from_slice(simd, rows.dollars), V::from_slice(simd, rows.letters));
    let (column_dollar, column_letter) = (V::from_slice(simd, columns.dollars), V::from_slice(simd, columns.letters));
    let (pattern, text) = (V::from_slice(simd, columns.codes), V::from_slice(simd, rows.codes));
    let matches = matching_lanes::<S, V, AMBIGUOUS>(simd, pattern, text);
    let (across, down) = (row_letter.min(row_dollar), column_letter.max(column_dollar));
    store(rows.dollars, row_dollar, column_letter.min(column_dollar), inside);
    store(columns.dollars, column_dollar, row_letter.max(row_dollar), inside);
    store(rows.letters, row_letter, matches.select(down, across.min(down)), inside);
    store(columns.letters, column_letter, matches.select(across, across.max(down)), inside);
}

#[inline(always)]
fn store<S: Simd, V: SimdInt<S>>(place: &mut [V::Element], old: V, new: V, inside: Option<V::Mask>) {
    match inside {
        Some(inside) => inside.select(new, old).store_slice(place),
        None => new.store_slice(place),
    }
}
