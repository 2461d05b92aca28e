//! One row of an edit-distance table on a band of diagonals, moved on by Myers' bit-vector step.
//!
//! The cell in row p and column t lies on the diagonal t − p. A row is kept as the differences between neighbours,
//! 64 to a word. Costs never fall along a diagonal, so a diagonal above the limit is dropped for good (Ukkonen's
//! cut-off), and a word's least cost stays a lower bound in all later rows. A row costs O(1 + width / 64). Some rows
//! after an edit the costs form a V again, and then nothing changes while its tip matches: such runs are skipped.

use std::ops::Range;

use fearless_simd::{Simd, dispatch, i64x8, prelude::*, u64x8};

use super::Deltas;
use super::cells::{Cells, bits};
use super::rows::{self, LANES, MatchPlanes, Rows, WIDE_LANES, Words};
use super::table::Table;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Result, simd};

/// From this many words on, a row fills wide vectors.
const WIDE_FROM: usize = if cfg!(test) { 5 } else { 24 };

/// The most diagonals that a row takes in beyond a band of so many, to fill its words and vectors.
pub(crate) fn rounding(diagonals: usize) -> isize {
    64 * if diagonals.div_ceil(64) < WIDE_FROM { LANES } else { WIDE_LANES } as isize - 1
}

/// Rows between two trims, which cost about as much as five words. Vectors get twice as many.
const TRIM_EVERY: isize = 16;

/// Rows skipped between two ticks.
const LONGEST_SKIP: isize = 1 << 20;

/// The words that hold so many diagonals.
fn words_for(diagonals: usize) -> usize {
    match diagonals.div_ceil(64) {
        words @ ..=rows::MOST_IN_REGISTERS => words,
        words @ ..WIDE_FROM => words.next_multiple_of(LANES),
        words => words.next_multiple_of(WIDE_LANES),
    }
}

/// A row on its way through the table.
#[derive(Default)]
pub(crate) struct BandedRow {
    words: Words,
    /// For each word, a cost that none of its cells is below.
    floors: Vec<isize>,
    planes: MatchPlanes,
    pub(crate) row: isize,
    /// The first diagonal, and its cost.
    low: isize,
    first: isize,
    /// Costs above this are of no interest, and need not be exact.
    limit: isize,
    next_trim: isize,
}

impl BandedRow {
    /// Begins in `row` at no cost on the diagonals `sources`. Paths may use all of `band`, and its [`rounding`].
    pub(crate) fn start(
        &mut self,
        row: isize,
        band: &Range<isize>,
        sources: &Range<isize>,
        limit: isize,
    ) -> Result<()> {
        let low = band.start.max(sources.start - limit).min(sources.start);
        let len = words_for((band.end.min(sources.end + limit).max(sources.end) - low) as usize);
        (self.row, self.low, self.first, self.limit) = (row, low, sources.start - low, limit);
        let Words { rises, falls, watched } = &mut self.words;
        self.floors.try_refill(len, 0)?;
        for words in [&mut *rises, &mut *falls, watched] {
            words.try_refill(len, 0)?;
        }
        for (index, (rises, falls)) in rises.iter_mut().zip(falls).enumerate() {
            let low = low + 64 * index as isize;
            (*rises, *falls) = (bits(sources.end - 1 - low..64), bits(0..sources.start - low));
        }
        self.plan_rows()
    }

    /// Gives the `sources` of [`BandedRow::start`] these `costs` instead of 0. Neighbours differ by at most 1.
    pub(crate) fn tilt(&mut self, sources: &Range<isize>, mut costs: impl Iterator<Item = isize>) {
        let mut before = costs.next().unwrap_or(0);
        self.first += before;
        for (bit, cost) in ((sources.start - self.low) as usize..).zip(costs) {
            self.words.rises[bit / 64] |= u64::from(cost > before) << (bit % 64);
            self.words.falls[bit / 64] |= u64::from(cost < before) << (bit % 64);
            before = cost;
        }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.floors.len()
    }

    #[inline(always)]
    fn deltas(&self, index: usize) -> Deltas {
        Deltas { rises: self.words.rises[index], falls: self.words.falls[index] }
    }

    /// Makes ready for the rows up to the next trim.
    #[inline]
    fn plan_rows(&mut self) -> Result<()> {
        if self.len() <= rows::MOST_IN_REGISTERS {
            self.next_trim = self.row + TRIM_EVERY;
            return Ok(());
        }
        self.next_trim = self.row + 2 * TRIM_EVERY;
        self.planes.reset(self.row..self.next_trim, self.floors.len())
    }

    /// Moves on to `row`, or to the first row in which a watched cell costs more, and stops watching that cell.
    /// Returns `false` if it finds that every cost is above the limit.
    #[inline(never)]
    pub(crate) fn advance(&mut self, table: &Table, row: isize, watch: &Watch) -> Result<bool> {
        dispatch!(simd::level(), simd => self.advance_with(simd, *table, row, watch))
    }

    /// The same, for a caller that stops at nearly every row.
    #[inline(always)]
    pub(crate) fn advance_with<S: Simd>(&mut self, simd: S, table: Table, row: isize, watch: &Watch) -> Result<bool> {
        while self.row < row {
            if self.row == self.next_trim {
                watch.tick(TRIM_EVERY as usize * rows::work(self.len()))?;
                let Some(live) = self.trim(simd) else { return Ok(false) };
                if let Some(tip) = self.tip(&live) {
                    let skipped = table.run_len(self.row..row.min(self.row + LONGEST_SKIP), tip);
                    self.row += skipped as isize;
                    watch.tick(skipped / 4)?;
                }
                self.plan_rows()?;
            }
            let mut rows = Rows { rows: self.row..row.min(self.next_trim), low: self.low, first: self.first };
            let has_risen = rows.step(simd, table, &mut self.words, &mut self.planes);
            (self.row, self.first) = (rows.rows.start, rows.first);
            if has_risen {
                break;
            }
        }
        Ok(true)
    }

    /// Drops the diagonals above the limit at both sides. Returns the span of the others, if there are any.
    #[inline(always)]
    fn trim<S: Simd>(&mut self, simd: S) -> Option<Range<isize>> {
        let (mut index, mut first, mut lowest) = (0, self.first, None);
        // From the left up to the first word with a live cell, and then from the right.
        let (lowest, end) = loop {
            let live = Cells::new(simd, self.deltas(index), 0, first).within(self.limit);
            if lowest.is_none() && live == 0 {
                (index, first) = (index + 1, first + self.deltas(index).sum());
                if index == self.len() {
                    return None;
                }
            } else if lowest.is_none() && index + 1 < self.len() {
                lowest = Some(64 * index + live.trailing_zeros() as usize);
                while index + 1 < self.len() {
                    (index, first) = (index + 1, first + self.deltas(index).sum());
                }
            } else if live == 0 {
                (index, first) = (index - 1, first - self.deltas(index - 1).sum());
            } else {
                let lowest = lowest.unwrap_or(64 * index + live.trailing_zeros() as usize);
                break (lowest, 64 * index + 1 + live.ilog2() as usize);
            }
        };
        let (live, len) = (self.low + lowest as isize..self.low + end as isize, words_for(end - lowest));
        if len < self.len() {
            self.keep(lowest.min(64 * (self.len() - len)), len);
        }
        Some(live)
    }

    /// The diagonal to which the costs on `live` fall, and from which they rise, by one at every step.
    #[inline(always)]
    fn tip(&self, live: &Range<isize>) -> Option<isize> {
        let mut tip = live.start;
        for index in 0..self.len() {
            let (Deltas { rises, falls }, low) = (self.deltas(index), self.low + 64 * index as isize);
            let steps = bits(live.start - low..live.end - 1 - low);
            tip += (falls & steps).count_ones() as isize;
            let falling = bits(0..tip - low);
            if (falls & falling | rises & !falling) & steps != steps {
                return None;
            }
        }
        Some(tip)
    }

    /// Keeps `len` words from the bit `from` on.
    fn keep(&mut self, from: usize, len: usize) {
        for index in 0..from.div_ceil(64) {
            let (Deltas { rises, falls }, before) = (self.deltas(index), bits(0..(from - 64 * index) as isize));
            self.first += Deltas { rises: rises & before, falls: falls & before }.sum();
        }
        self.low += from as isize;
        let Words { rises, falls, watched } = &mut self.words;
        for words in [rises, falls, watched] {
            for index in 0..len {
                let (low, high) = (words[index + from / 64], words[index + from.div_ceil(64)]);
                words[index] = ((u128::from(high) << 64 | u128::from(low)) >> (from % 64)) as u64;
            }
            words.truncate(len);
        }
        for index in 0..len {
            self.floors[index] = self.floors[index + from / 64].min(self.floors[index + from.div_ceil(64)]);
        }
        self.floors.truncate(len);
    }

    /// The words that have one of `diagonals`, and the cost of their first cell.
    #[inline(always)]
    fn words_with(&self, diagonals: &Range<isize>) -> (Range<usize>, isize) {
        let word_of = |diagonal: isize| ((diagonal - self.low).max(0) as usize / 64).min(self.len());
        let (words, mut first) = (word_of(diagonals.start)..word_of(diagonals.end + 63), self.first);
        for (&rises, &falls) in self.words.rises[..words.start].iter().zip(&self.words.falls) {
            first += Deltas { rises, falls }.sum();
        }
        (words, first)
    }

    /// A lower bound on the costs on `diagonals`, which is exact within the limit if they are all.
    #[inline(never)]
    pub(crate) fn least(&mut self, diagonals: &Range<isize>) -> isize {
        let (Range { start: from, end }, before) = self.words_with(diagonals);
        dispatch!(simd::level(), simd => {
            // The words' first cells give a bound that spares most words a closer look.
            let (mut least, mut first) = (self.limit + 1, before);
            for index in from..end {
                (least, first) = (least.min(first), first + self.deltas(index).sum());
            }
            first = before;
            for index in from..end {
                let deltas = self.deltas(index);
                if self.floors[index].max(first - deltas.falls.count_ones() as isize) < least {
                    self.floors[index] = Cells::new(simd, deltas, 0, first).least;
                    least = least.min(self.floors[index]);
                }
                first += deltas.sum();
            }
            least
        })
    }

    /// Shows `visit` every word that has one of `diagonals` and a cost within `limit`, and watches the cells that it
    /// returns. Returns a lower bound on the costs up to the last of `diagonals`.
    #[inline(always)]
    pub(crate) fn visit<S: Simd>(
        &mut self,
        simd: S,
        diagonals: Range<isize>,
        limit: isize,
        visit: impl FnMut(&Cells<S>) -> u64,
    ) -> isize {
        self.visit_sparing(simd, (diagonals, limit), (0..0, limit), visit).0
    }

    /// The same, with a lower limit for the words that lie among the `spared` diagonals. Also says whether one of
    /// those may be within the higher limit.
    #[inline(always)]
    pub(crate) fn visit_sparing<S: Simd>(
        &mut self,
        simd: S,
        (diagonals, limit): (Range<isize>, isize),
        (spared, spared_limit): (Range<isize>, isize),
        mut visit: impl FnMut(&Cells<S>) -> u64,
    ) -> (isize, bool) {
        let (words, mut first) = self.words_with(&diagonals);
        let (mut least, mut least_spared) = (if words.start == 0 { self.limit + 1 } else { 0 }, isize::MAX);
        let word_of = |diagonal: isize| (diagonal - self.low).max(0) as usize / 64;
        let spared = word_of(spared.start + 63)..word_of(spared.end);
        let mut index = words.start;
        while index < words.end {
            let is_spared = spared.contains(&index);
            let (border, own_limit) = match is_spared {
                true => (spared.end, spared_limit),
                false => (if index < spared.start { spared.start } else { words.end }, limit),
            };
            let (end, mut lowest) = (border.min(words.end).min(index + WIDE_LANES), isize::MAX);
            // In a wide row most words are known to lie above the limit.
            if let Some(floors) = self.floors[index..end].first_chunk::<WIDE_LANES>()
                && let floor = i64x8::from_fn(simd, |lane| floors[lane] as i64).reduce_min() as isize
                && floor > own_limit
            {
                let rises = u64x8::from_slice(simd, &self.words.rises[index..end]).count_ones();
                let falls = u64x8::from_slice(simd, &self.words.falls[index..end]).count_ones();
                first += (rises - falls).reduce_sum() as isize;
                (index, lowest) = (end, floor);
            }
            for index in index..end {
                let (deltas, floor) = (self.deltas(index), &mut self.floors[index]);
                *floor = (first - deltas.falls.count_ones() as isize).max(*floor);
                if *floor <= own_limit {
                    let cells = Cells::new(simd, deltas, self.low + 64 * index as isize, first);
                    *floor = cells.least;
                    if cells.least <= own_limit {
                        self.words.watched[index] = visit(&cells);
                    }
                }
                (first, lowest) = (first + deltas.sum(), lowest.min(*floor));
            }
            (index, least) = (end, least.min(lowest));
            least_spared = if is_spared { least_spared.min(lowest) } else { least_spared };
        }
        (least, least_spared <= limit)
    }

    /// Whether the row has no word beyond `diagonal`.
    #[inline(always)]
    pub(crate) fn ends_near(&self, diagonal: isize) -> bool {
        diagonal > self.low + 64 * (self.len() as isize - 1)
    }

    /// Watches the row's cheapest cells up to `last_column`, and returns their cost if that is within the limit.
    /// `cost` is the previous answer, or 0.
    #[inline(always)]
    pub(crate) fn watch_cheapest<S: Simd>(&mut self, simd: S, mut cost: isize, last_column: isize) -> Option<isize> {
        let end = last_column + 1 - self.row;
        let mut watched = 0;
        for (index, word) in self.words.watched.iter_mut().enumerate() {
            *word &= bits(0..end - self.low - 64 * index as isize);
            watched |= *word;
        }
        while watched == 0 {
            if cost > self.limit {
                return None;
            }
            let floor = self.visit(
                simd,
                self.low..end,
                cost,
                #[inline(always)]
                |cells| {
                    let cheapest = cells.within(cost) & bits(0..end - cells.low);
                    watched |= cheapest;
                    cheapest
                },
            );
            if watched == 0 {
                cost = floor.max(cost + 1);
            }
        }
        Some(cost)
    }

    /// The words with watched cells: the first diagonal, and the cells.
    #[inline(always)]
    pub(crate) fn watched(&self) -> impl Iterator<Item = (isize, u64)> {
        let words = self.words.watched.iter().enumerate();
        words.map(|(index, &word)| (self.low + 64 * index as isize, word)).filter(|word| word.1 != 0)
    }
}
