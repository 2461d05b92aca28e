//! The edit distances of a run of rotations, all at once, by combing seaweeds.
//!
//! With a `$` before every letter, edit distance becomes a longest common subsequence. One combing of b against a·a
//! then holds the distance to every substring: it counts the seaweeds that both start and end inside it. A seaweed
//! is labelled with the last rotation that it starts in, so few rotations fit narrow lanes. Cells on an antidiagonal
//! are independent, and fill a vector. Only the band that distances up to k can use is combed: for w rotations,
//! O(n (w + k)) cells.

use std::ops::{Range, RangeInclusive};

use fearless_simd::{Simd, dispatch, prelude::*};

use crate::circles::band::COLUMNS_PER_TICK;
use crate::circles::coding::{Coding, matching_lanes};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Result, simd};

/// The vectors of rows that are combed together: enough to hide their latency, and few enough to stay in registers.
const VECTORS: usize = 2;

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

/// The buffers of a combing.
#[derive(Default)]
pub(super) struct Labels {
    bytes: Vec<u8>,
    pairs: Vec<u16>,
    quads: Vec<u32>,
    /// For each rotation, the seaweeds inside it that are not inside the next.
    leaving: Vec<u8>,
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

/// A row or a column: its code, the seaweed in the line of that letter, and the one in the line of its `$`.
#[derive(Clone, Copy)]
struct Line<T> {
    code: T,
    letter: T,
    dollar: T,
}

/// One antidiagonal of some rows. They are dealt to the vectors in turn from the bottom up, so that a column moves
/// down by passing from one vector to the next, and seldom changes its lane.
struct Tile<S: Simd, V: SimdInt<S>> {
    rows: [Line<V>; VECTORS],
    columns: [Line<V>; VECTORS],
    /// The lanes that hold a row. The others let the columns pass.
    filled: [V::Mask; VECTORS],
}

impl Comb<'_> {
    /// The least distance in the run and its first rotation. A distance above k may be too high.
    pub(super) fn nearest(&self, labels: &mut Labels) -> Result<(usize, usize)> {
        dispatch!(simd::level(), simd => match self.coding.is_ambiguous() {
            true => self.in_narrowest_lanes::<_, true>(simd, labels),
            false => self.in_narrowest_lanes::<_, false>(simd, labels),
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
    fn in_narrowest_lanes<S: Simd, const AMBIGUOUS: bool>(
        &self,
        simd: S,
        labels: &mut Labels,
    ) -> Result<(usize, usize)> {
        let Labels { bytes, pairs, quads, leaving } = labels;
        leaving.try_refill(self.rotations() + 1, 0)?;
        Ok(match self.rotations() {
            0..=0xff => self.count(self.in_lanes::<S, S::u8s, AMBIGUOUS>(simd, bytes)?, leaving),
            0x100..=0xffff => self.count(self.in_lanes::<S, S::u16s, AMBIGUOUS>(simd, pairs)?, leaving),
            _ => self.count(self.in_lanes::<S, S::u32s, AMBIGUOUS>(simd, quads)?, leaving),
        })
    }

    /// Gives the seaweeds that leave the bottom of each column.
    #[inline(always)]
    fn in_lanes<'s, S: Simd, V, const AMBIGUOUS: bool>(
        &self,
        simd: S,
        space: &'s mut Vec<V::Element>,
    ) -> Result<Line<&'s mut [V::Element]>>
    where
        V: SimdInt<S, Element: Label>,
    {
        let (width, height) = (self.circle.len(), VECTORS * V::LEN);
        let room = width + height + V::LEN;
        space.try_refill(3 * room, V::Element::new(0))?;
        let (code, rest) = space.split_at_mut(room);
        let (letter, dollar) = rest.split_at_mut(room);
        code.iter_mut().zip(self.circle).for_each(|(lane, &code)| *lane = code.into());
        dollar.iter_mut().zip(1..).for_each(|(label, start)| *label = Label::new(self.rotations().min(start)));
        letter.copy_from_slice(dollar);
        let (mut columns, band) = (Line { code, letter, dollar }, self.band());
        for (top, rows) in (0..).step_by(height).zip(self.text.chunks(height)) {
            let span =
                (top + band.start()).max(0) as usize..width.min((top + rows.len() as isize + band.end()) as usize);
            let tile = Tile::<S, V>::new(simd, rows);
            // Ambiguity codes are too rare to be worth a second copy of the kernel.
            if const { !AMBIGUOUS } && rows.len() == height {
                tile.cross::<AMBIGUOUS, true>(simd, &mut columns, span, self.watch)?;
            } else {
                tile.cross::<AMBIGUOUS, false>(simd, &mut columns, span, self.watch)?;
            }
        }
        Ok(columns)
    }

    /// Reads the distances from the seaweeds that leave the bottom of each column.
    fn count<L: Label>(&self, columns: Line<&mut [L]>, leaving: &mut [u8]) -> (usize, usize) {
        let (dollars, letters) = (&columns.dollar[..self.circle.len()], &*columns.letter);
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
        nearest
    }
}

impl<S: Simd, V: SimdInt<S, Element: Label>> Tile<S, V> {
    #[inline(always)]
    fn new(simd: S, rows: &[u8]) -> Self {
        let zero = V::splat(simd, Label::new(0));
        let blank = [Line { code: zero, letter: zero, dollar: zero }; VECTORS];
        let mut tile = Self { rows: blank, columns: blank, filled: [zero.simd_lt(zero); VECTORS] };
        for vector in 0..VECTORS {
            let (mut codes, dealt) = (zero.to_array(), rows.iter().rev().skip(vector).step_by(VECTORS));
            tile.filled[vector] = V::from_fn(simd, Label::new).simd_lt(V::splat(simd, Label::new(dealt.len())));
            codes.as_mut().iter_mut().zip(dealt).for_each(|(lane, &code)| *lane = code.into());
            tile.rows[vector].code = V::load_array(simd, codes);
        }
        tile
    }

    /// Combs the rows over the columns in `span`, which are followed by room for an antidiagonal and a vector.
    ///
    /// Until the first column reaches a row, the row meets only seaweeds labelled 0, like its own.
    #[inline(always)]
    fn cross<const AMBIGUOUS: bool, const FULL: bool>(
        mut self,
        simd: S,
        columns: &mut Line<&mut [V::Element]>,
        span: Range<usize>,
        watch: &Watch,
    ) -> Result<()> {
        let lag = VECTORS * V::LEN - 1;
        let end = span.end + lag;
        for from in (span.start..end).step_by(COLUMNS_PER_TICK) {
            let to = end.min(from + COLUMNS_PER_TICK);
            watch.tick(2 * VECTORS * (to - from))?;
            for front in from..to {
                self.advance::<AMBIGUOUS, FULL>(simd, columns, front);
                if front >= span.start + lag {
                    columns.dollar[front - lag] = self.columns[0].dollar[0];
                    columns.letter[front - lag] = self.columns[0].letter[0];
                }
            }
        }
        Ok(())
    }

    /// Moves every column down a row, and lets the column `front` in at the top.
    #[inline(always)]
    fn advance<const AMBIGUOUS: bool, const FULL: bool>(
        &mut self,
        simd: S,
        columns: &Line<&mut [V::Element]>,
        front: usize,
    ) {
        let (lowest, next) = (self.columns[0], front..front + V::LEN);
        let top = Line {
            code: lowest.code.slide::<1>(V::from_slice(simd, &columns.code[next.clone()])),
            letter: lowest.letter.slide::<1>(V::from_slice(simd, &columns.letter[next.clone()])),
            dollar: lowest.dollar.slide::<1>(V::from_slice(simd, &columns.dollar[next])),
        };
        for vector in 0..VECTORS {
            let column = if vector + 1 < VECTORS { self.columns[vector + 1] } else { top };
            let mut combed = comb::<S, V, AMBIGUOUS>(simd, &mut self.rows[vector], column);
            if !FULL {
                combed.letter = self.filled[vector].select(combed.letter, column.letter);
                combed.dollar = self.filled[vector].select(combed.dollar, column.dollar);
            }
            self.columns[vector] = combed;
        }
    }
}

/// Moves a row through a cell, and gives the column below it. A cell is the four crossings of `$` and letter.
///
/// At a match two seaweeds turn away from each other. Elsewhere they cross, unless they have crossed before:
/// either way, the greater label goes down.
#[inline(always)]
fn comb<S: Simd, V, const AMBIGUOUS: bool>(simd: S, row: &mut Line<V>, column: Line<V>) -> Line<V>
where
    V: SimdInt<S, Element: Label>,
{
    let zero = V::splat(simd, Label::new(0));
    let matches = matching_lanes::<S, V, AMBIGUOUS>(simd, column.code, row.code).select(!zero, zero);
    let (across, down) = (row.letter.min(row.dollar), column.letter.max(column.dollar));
    let below = Line { letter: across.max(down & !matches), dollar: row.letter.max(row.dollar), ..column };
    (row.letter, row.dollar) = (down.min(across | matches), column.letter.min(column.dollar));
    below
}
