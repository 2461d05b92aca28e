//! The inner loops of a [`BandedRow`](super::band::BandedRow): from row to row, without a look at the costs.
//!
//! A narrow band stays in registers. A wide one takes four or eight words to a vector. Each word passes the carry of
//! Myers' addition to the next. Only 64 rises without a match let a carry go on, so that case is a rare branch.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*, u64x4, u64x8};

use super::table::Table;
use super::{Bits, Deltas};
use crate::Result;
use crate::support::memory::TryGrow;

pub(super) const LANES: usize = 4;
pub(super) const WIDE_LANES: usize = 8;
pub(super) const MOST_IN_REGISTERS: usize = 3;

/// The work for one row of so many words, with its share of a trim.
pub(crate) fn work(words: usize) -> usize {
    2 + 2 * words
}

/// A row, from each diagonal to the next.
#[derive(Default)]
pub(super) struct Words {
    pub(super) rises: Vec<u64>,
    pub(super) falls: Vec<u64>,
    /// The cells whose next rise ends the stepping.
    pub(super) watched: Vec<u64>,
}

/// For each needle letter in fewer than 64 rows, the columns of those rows that it matches (Myers' Peq).
#[derive(Default)]
pub(super) struct MatchPlanes {
    rows: Range<isize>,
    /// The letters that have a plane, in the planes' order, and each letter's place in that list.
    letters: Vec<u8>,
    places: Vec<u8>,
    planes: Vec<u64>,
}

impl MatchPlanes {
    #[inline(always)]
    pub(super) fn reset(&mut self, rows: Range<isize>, words: usize) -> Result<()> {
        self.letters.clear();
        self.letters.try_reserve(rows.len())?;
        self.places.try_resize(256, 0)?;
        self.planes.try_resize(self.planes.len().max(rows.len() * (words + 1)), 0)?;
        self.rows = rows;
        Ok(())
    }

    /// The plane of the letter in `row`. Its first bit is for the diagonal `low` in the first of the rows.
    #[inline(always)]
    fn of<S: Simd>(&mut self, simd: S, table: Table, row: isize, low: isize, words: usize) -> &[u64] {
        let letter = table.letter(row);
        let mut place = usize::from(self.places[usize::from(letter)]);
        if self.letters.get(place) != Some(&letter) {
            place = self.letters.len();
            self.letters.push(letter);
            self.places[usize::from(letter)] = place as u8;
            let matches = table.matches(simd, letter, self.rows.start + low, words + 1);
            for (index, word) in self.planes[place * (words + 1)..][..=words].iter_mut().enumerate() {
                *word = matches.word(index);
            }
        }
        &self.planes[place * (words + 1)..][..=words]
    }
}

/// The rows that are still to be stepped through, with the band's first diagonal and its cost.
pub(super) struct Rows {
    pub(super) rows: Range<isize>,
    pub(super) low: isize,
    pub(super) first: isize,
}

impl Rows {
    /// Stops early, with `true`, when a watched cell has risen.
    #[inline(always)]
    pub(super) fn step<S: Simd>(&mut self, simd: S, table: Table, words: &mut Words, planes: &mut MatchPlanes) -> bool {
        match words.rises.len() {
            1 => self.in_registers::<S, 1>(simd, table, words),
            2 => self.in_registers::<S, 2>(simd, table, words),
            3 => self.in_registers::<S, 3>(simd, table, words),
            len if const { S::u64s::LEN == WIDE_LANES } && len % WIDE_LANES == 0 => {
                self.in_vectors::<S, u64x8<S>, WIDE_LANES, { WIDE_LANES - 1 }>(simd, table, words, planes)
            }
            _ => self.in_vectors::<S, u64x4<S>, LANES, { LANES - 1 }>(simd, table, words, planes),
        }
    }

    #[inline(always)]
    fn in_registers<S: Simd, const N: usize>(&mut self, simd: S, table: Table, words: &mut Words) -> bool {
        let (mut deltas, mut watched, mut risen) = ([Deltas::default(); N], [0; N], 0);
        for index in 0..N {
            (deltas[index], watched[index]) =
                (Deltas { rises: words.rises[index], falls: words.falls[index] }, words.watched[index]);
        }
        while self.rows.start < self.rows.end && risen == 0 {
            let matches = table.matches(simd, table.letter(self.rows.start), self.rows.start + self.low, N);
            let (mut zeros, mut carry) = ([0; N], false);
            for index in 0..N {
                zeros[index] = deltas[index].diagonal_zeros(matches.word(index), |a, b| {
                    let (sum, first) = a.overflowing_add(b);
                    let (sum, second) = sum.overflowing_add(u64::from(carry));
                    carry = first | second;
                    sum
                });
            }
            for index in 0..N {
                // The band moves one column on with each row, which takes the place of the usual shift.
                let shifted = zeros[index] >> 1 | zeros.get(index + 1).map_or(0, |next| next << 63);
                deltas[index] = deltas[index].across(zeros[index]).across(shifted);
                risen |= watched[index] & !zeros[index];
                watched[index] &= zeros[index];
            }
            self.first += (!zeros[0] & 1) as isize;
            self.rows.start += 1;
        }
        for index in 0..N {
            (words.rises[index], words.falls[index]) = (deltas[index].rises, deltas[index].falls);
            words.watched[index] = watched[index];
        }
        risen != 0
    }

    /// `V` has `N` lanes, of which `LAST` is the last.
    #[inline(always)]
    fn in_vectors<S: Simd, V: SimdInt<S, Element = u64> + Bits, const N: usize, const LAST: usize>(
        &mut self,
        simd: S,
        table: Table,
        words: &mut Words,
        planes: &mut MatchPlanes,
    ) -> bool {
        let (len, zero) = (words.rises.len(), V::splat(simd, 0));
        let is_watching = words.watched.iter().fold(0, |any, word| any | word) != 0;
        let rises = words.rises.as_chunks_mut::<N>().0;
        let falls = &mut words.falls.as_chunks_mut::<N>().0[..rises.len()];
        let watched = &mut words.watched.as_chunks_mut::<N>().0[..rises.len()];
        while self.rows.start < self.rows.end {
            let offset = (self.rows.start - planes.rows.start) as u32;
            let plane = planes.of(simd, table, self.rows.start, self.low, len);
            let (own, next) = (&plane.as_chunks().0[..rises.len()], &plane[1..].as_chunks().0[..rises.len()]);
            let (mut carries, mut risen, mut earlier) = (zero, zero, (Deltas { rises: zero, falls: zero }, zero));
            for index in 0..rises.len() {
                let load = |words: &[[u64; N]]| V::from_slice(simd, &words[index]);
                let deltas = Deltas { rises: load(rises), falls: load(falls) };
                let zeros = deltas.diagonal_zeros(
                    load(own) >> offset | (load(next) << 1) << (63 - offset),
                    #[inline(always)]
                    |part, whole| add_across_lanes::<S, V, LAST>(part, whole, &mut carries),
                );
                if index == 0 {
                    self.first += (!zeros[0] & 1) as isize;
                } else {
                    settle(earlier, zeros, &mut rises[index - 1], &mut falls[index - 1]);
                }
                if is_watching {
                    risen |= load(watched) & !zeros;
                    (load(watched) & zeros).store_slice(&mut watched[index]);
                }
                earlier = (deltas, zeros);
            }
            let last = rises.len() - 1;
            settle(earlier, zero, &mut rises[last], &mut falls[last]);
            self.rows.start += 1;
            if is_watching && !risen.simd_eq(zero).all_true() {
                return true;
            }
        }
        false
    }
}

/// The sum of `whole` and `part`, some of its bits, as one long number. `carries` holds what left each lane of the
/// vector before, and gets the same for this one.
#[inline(always)]
fn add_across_lanes<S: Simd, V: SimdInt<S, Element = u64>, const LAST: usize>(part: V, whole: V, carries: &mut V) -> V {
    let (sum, before) = (part + whole, *carries);
    *carries = (part | (whole & !sum)) >> 63;
    let is_full = sum.simd_eq(u64::MAX);
    if is_full.any_true() {
        for _ in 0..=LAST {
            *carries = is_full.select(before.slide::<LAST>(*carries), *carries);
        }
    }
    sum + before.slide::<LAST>(*carries)
}

/// Stores a vector's words in the next row, given its diagonal zeros and those of the `next` vector.
#[inline(always)]
fn settle<S: Simd, V: SimdInt<S, Element = u64> + Bits>(
    (deltas, zeros): (Deltas<V>, V),
    next: V,
    rises: &mut [u64],
    falls: &mut [u64],
) {
    let deltas = deltas.across(zeros).across(zeros >> 1 | zeros.slide::<1>(next) << 63);
    deltas.rises.store_slice(rises);
    deltas.falls.store_slice(falls);
}
