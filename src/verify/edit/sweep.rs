//! One row of an edit-distance table on a strip of diagonals, moved on by Myers' bit-vector step.
//!
//! The cell in row p and column t lies on the diagonal t − p. A row is kept as the differences between neighbours,
//! 64 to a word. Costs never fall along a diagonal, so a diagonal above the limit is dropped for good, and a
//! word's least cost stays a lower bound in all later rows. A row costs O(1 + width / 64). Some rows after an edit
//! the costs form a V again, and then nothing changes while its tip matches: such runs are skipped.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*, u8x64, u64x8};

use super::stretch::View;
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// About what one word of one row costs, in the units of [`Watch::tick`].
pub(super) const WORD_COST: usize = 4;

/// Rows between two trims, which cost about as much as five words.
const TRIM_EVERY: isize = 16;

/// Rows skipped between two ticks.
const LONGEST_SKIP: isize = 1 << 20;

/// Added to the costs in [`Cells`], which can lie up to 63 below the first.
const BIAS: isize = 64;

/// 64 neighbouring diagonals.
#[derive(Clone, Copy, Default)]
struct Word {
    /// Where the next diagonal costs one more.
    up: u64,
    /// Where it costs one less.
    down: u64,
    /// The cells that [`Sweep::advance`] keeps an eye on.
    watched: u64,
    /// No cell costs less.
    floor: isize,
}

impl Word {
    /// The cost of the next word's first cell, less that of this one's.
    #[inline(always)]
    fn rise(&self) -> isize {
        self.up.count_ones() as isize - self.down.count_ones() as isize
    }
}

/// The bits `range`, as far as they lie in a word.
#[inline(always)]
pub(super) fn bits(range: Range<isize>) -> u64 {
    let from = |start: isize| u64::MAX.unbounded_shl(start.max(0) as u32);
    from(range.start) & !from(range.end)
}

/// The positions of the set bits, the lowest first.
#[inline(always)]
pub(super) fn each_bit(mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        bit
    })
}

/// The costs in one word, spelled out.
pub(super) struct Cells<S: Simd> {
    /// The first cell's diagonal.
    pub(super) low: isize,
    pub(super) least: isize,
    offset: isize,
    costs: u8x64<S>,
}

impl<S: Simd> Cells<S> {
    #[inline(always)]
    fn new(simd: S, word: &Word, low: isize, first: isize) -> Self {
        const BYTES: u64 = u64::MAX / 0xff;
        let pairs = |bits: u64| bits - ((bits >> 1) & (0x55 * BYTES));
        let nibbles = |bits: u64| (bits & (0x33 * BYTES)) + ((bits >> 2) & (0x33 * BYTES));
        // Counting the bits that are not `down` adds one for each cell, and keeps every byte positive.
        let sums = nibbles(pairs(word.up)) + nibbles(pairs(!word.down));
        let before = ((sums & (0x0f * BYTES)) + ((sums >> 4) & (0x0f * BYTES))).wrapping_mul(BYTES << 8);
        let earlier = u8x64::load_array(simd, const { lanes(Lane::EarlierBits) });
        let sum = spread(simd, before)
            + (spread(simd, word.up) & earlier).count_ones()
            + (spread(simd, !word.down) & earlier).count_ones();
        let costs = sum + u8x64::load_array(simd, const { lanes(Lane::Bias) });
        Self { low, least: first - BIAS + isize::from(costs.reduce_min()), offset: first - BIAS, costs }
    }

    /// The cells that cost at most `limit`.
    #[inline(always)]
    pub(super) fn within(&self, limit: isize) -> u64 {
        self.costs.simd_le(u8x64::splat(self.costs.simd, (limit - self.offset).clamp(0, 255) as u8)).to_bitmask()
    }

    #[inline(always)]
    pub(super) fn cost(&self, bit: u32) -> isize {
        self.offset + isize::from(self.costs[bit as usize % 64])
    }
}

enum Lane {
    Byte,
    EarlierBits,
    Bias,
}

const fn lanes(kind: Lane) -> [u8; 64] {
    let (mut lanes, mut lane) = ([0; 64], 0);
    while lane < 64 {
        lanes[lane as usize] = match kind {
            Lane::Byte => lane / 8,
            Lane::EarlierBits => (1 << (lane % 8)) - 1,
            Lane::Bias => BIAS as u8 - lane,
        };
        lane += 1;
    }
    lanes
}

/// Each byte of `word` eight times.
#[inline(always)]
fn spread<S: Simd>(simd: S, word: u64) -> u8x64<S> {
    let bytes = u8x64::load_array(simd, const { lanes(Lane::Byte) });
    u64x8::splat(simd, word.to_le()).to_bytes().swizzle_dyn_within_blocks(bytes)
}

/// A row on its way through the table.
#[derive(Default)]
pub(super) struct Sweep {
    words: Vec<Word>,
    pub(super) row: isize,
    /// The first diagonal, and its cost.
    low: isize,
    first: isize,
    /// Costs above this are of no interest, and need not be exact.
    limit: isize,
    next_trim: isize,
}

impl Sweep {
    /// Begins in `row` at no cost on the diagonals `sources`. Paths may use all of `strip`, and up to 63 more.
    #[inline(always)]
    pub(super) fn start(
        &mut self,
        row: isize,
        strip: &Range<isize>,
        sources: &Range<isize>,
        limit: isize,
    ) -> Result<()> {
        let low = strip.start.max(sources.start - limit).min(sources.start);
        let end = strip.end.min(sources.end + limit).max(sources.end);
        (self.row, self.low, self.first, self.limit) = (row, low, sources.start - low, limit);
        self.next_trim = row + TRIM_EVERY;
        self.words.clear();
        self.words.try_extend((0..(end - low + 63) / 64).map(|index| {
            let low = low + 64 * index;
            Word { up: bits(sources.end - 1 - low..64), down: bits(0..sources.start - low), watched: 0, floor: 0 }
        }))
    }

    /// Moves on to `row`, or to the first row in which a watched cell costs more, and stops watching that cell.
    /// Returns `false` if it finds that every cost is above the limit.
    #[inline(always)]
    pub(super) fn advance<S: Simd>(&mut self, simd: S, view: View, row: isize, watch: &Watch) -> Result<bool> {
        while self.row < row {
            if self.row == self.next_trim {
                let Some(live) = self.trim(simd) else { return Ok(false) };
                let skipped =
                    self.tip(&live).map_or(0, |tip| view.run_len(self.row..row.min(self.row + LONGEST_SKIP), tip));
                watch.tick((TRIM_EVERY as usize * self.words.len() + 5) * WORD_COST + skipped)?;
                self.row += skipped as isize;
                self.next_trim = self.row + TRIM_EVERY;
            }
            let mut run = Run { rows: self.row..row.min(self.next_trim), low: self.low, first: self.first };
            let changed = match self.words.as_mut_slice() {
                [a] => run.in_registers(simd, view, [a]),
                [a, b] => run.in_registers(simd, view, [a, b]),
                words => run.over(simd, view, words),
            };
            (self.row, self.first) = (run.rows.start, run.first);
            if changed {
                break;
            }
        }
        Ok(true)
    }

    /// Drops the diagonals above the limit at both sides. Returns the span of the others, if there are any.
    #[inline(always)]
    fn trim<S: Simd>(&mut self, simd: S) -> Option<Range<isize>> {
        let (mut index, mut first) = (0, self.first);
        let lowest = loop {
            let word = self.words.get(index)?;
            match Cells::new(simd, word, 0, first).within(self.limit) {
                0 => (index, first) = (index + 1, first + word.rise()),
                live if self.words.len() == 1 => {
                    return Some(self.low + live.trailing_zeros() as isize..self.low + live.ilog2() as isize + 1);
                }
                live => break 64 * index + live.trailing_zeros() as usize,
            }
        };
        first += self.words[index..].iter().map(Word::rise).sum::<isize>();
        let mut end = 64 * self.words.len();
        for word in self.words.iter().rev() {
            first -= word.rise();
            let live = Cells::new(simd, word, 0, first).within(self.limit);
            end -= live.leading_zeros() as usize;
            if live != 0 {
                break;
            }
        }
        let (live, len) = (self.low + lowest as isize..self.low + end as isize, (end - lowest).div_ceil(64));
        if len < self.words.len() {
            self.keep(lowest.min(64 * (self.words.len() - len)), len);
        }
        Some(live)
    }

    /// The diagonal to which the costs on `live` fall, and from which they rise, by one at every step.
    #[inline(always)]
    fn tip(&self, live: &Range<isize>) -> Option<isize> {
        let mut tip = live.start;
        for (word, low) in self.words.iter().zip((self.low..).step_by(64)) {
            let steps = bits(live.start - low..live.end - 1 - low);
            tip += (word.down & steps).count_ones() as isize;
            let falling = bits(0..tip - low);
            if (word.down & falling | word.up & !falling) & steps != steps {
                return None;
            }
        }
        Some(tip)
    }

    /// Keeps `len` words from the bit `from` on.
    #[inline(always)]
    fn keep(&mut self, from: usize, len: usize) {
        (self.first, self.low) = (self.cost(self.low + from as isize), self.low + from as isize);
        let join = |low: u64, high: u64| ((u128::from(high) << 64 | u128::from(low)) >> (from % 64)) as u64;
        for index in 0..len {
            let (a, b) = (self.words[index + from / 64], self.words[index + from.div_ceil(64)]);
            self.words[index] = Word {
                up: join(a.up, b.up),
                down: join(a.down, b.down),
                watched: join(a.watched, b.watched),
                floor: a.floor.min(b.floor),
            };
        }
        self.words.truncate(len);
    }

    /// The cost on one of the row's diagonals.
    #[inline(always)]
    fn cost(&self, diagonal: isize) -> isize {
        let (index, bit) = ((diagonal - self.low) as usize / 64, (diagonal - self.low) % 64);
        let (word, before) = (self.words[index], bits(0..bit));
        let part = Word { up: word.up & before, down: word.down & before, ..word };
        self.first + self.words[..index].iter().map(Word::rise).sum::<isize>() + part.rise()
    }

    /// Shows `visit` every word with a cost within `limit`, and watches the cells that it returns.
    /// Returns a lower bound on the row's costs.
    #[inline(always)]
    pub(super) fn visit<S: Simd>(&mut self, simd: S, limit: isize, mut visit: impl FnMut(&Cells<S>) -> u64) -> isize {
        let (mut low, mut first, mut floor) = (self.low, self.first, isize::MAX);
        for word in &mut self.words {
            word.floor = word.floor.max(first - word.down.count_ones() as isize);
            if word.floor <= limit {
                let cells = Cells::new(simd, word, low, first);
                word.floor = cells.least;
                if cells.least <= limit {
                    word.watched = visit(&cells);
                }
            }
            (low, first, floor) = (low + 64, first + word.rise(), floor.min(word.floor));
        }
        floor
    }

    /// Watches the row's cheapest cells up to `last_column`, and returns their cost if that is within the limit.
    /// `cost` is the previous answer, or 0.
    #[inline(always)]
    pub(super) fn watch_cheapest<S: Simd>(&mut self, simd: S, mut cost: isize, last_column: isize) -> Option<isize> {
        let end = last_column + 1 - self.row;
        let mut watched = 0;
        for (index, word) in self.words.iter_mut().enumerate() {
            word.watched &= bits(0..end - self.low - 64 * index as isize);
            watched |= word.watched;
        }
        if watched != 0 {
            return Some(cost);
        }
        while cost <= self.limit {
            let floor = self.visit(
                simd,
                cost,
                #[inline(always)]
                |cells| {
                    let cheapest = cells.within(cost) & bits(0..end - cells.low);
                    watched |= cheapest;
                    cheapest
                },
            );
            if watched != 0 {
                return Some(cost);
            }
            cost = floor.max(cost + 1);
        }
        None
    }

    /// The words with watched cells: the first diagonal, and the cells.
    #[inline(always)]
    pub(super) fn watched(&self) -> impl Iterator<Item = (isize, u64)> {
        let words = self.words.iter().enumerate();
        words.map(|(index, word)| (self.low + 64 * index as isize, word.watched)).filter(|word| word.1 != 0)
    }
}

/// Rows that are stepped through without a look at their costs.
struct Run {
    rows: Range<isize>,
    low: isize,
    first: isize,
}

impl Run {
    #[inline(always)]
    fn in_registers<S: Simd, const N: usize>(&mut self, simd: S, view: View, words: [&mut Word; N]) -> bool {
        let mut copy: [Word; N] = std::array::from_fn(|index| *words[index]);
        let changed = self.over(simd, view, &mut copy);
        for index in 0..N {
            *words[index] = copy[index];
        }
        changed
    }

    /// Stops early, with `true`, when a watched cell has risen.
    #[inline(always)]
    fn over<S: Simd>(&mut self, simd: S, view: View, words: &mut [Word]) -> bool {
        let mut risen = 0;
        for matches in view.matches(simd, self.rows.clone(), self.low, words.len()) {
            let mut carry = false;
            let mut level = level_cells(&words[0], matches.word(0), &mut carry);
            self.first += (!level & 1) as isize;
            for index in 1..words.len() {
                let next = level_cells(&words[index], matches.word(index), &mut carry);
                risen |= settle(&mut words[index - 1], level, next);
                level = next;
            }
            risen |= settle(&mut words[words.len() - 1], level, 0);
            self.rows.start += 1;
            if risen != 0 {
                return true;
            }
        }
        false
    }
}

/// The diagonals that cost no more in the next row.
#[inline(always)]
fn level_cells(word: &Word, matches: u64, carry: &mut bool) -> u64 {
    let (sum, first) = (matches & word.up).overflowing_add(word.up);
    let (sum, second) = sum.overflowing_add(u64::from(*carry));
    *carry = first | second;
    (sum ^ word.up) | (matches | word.down)
}

/// Moves `word` to the next row, given its own level cells and the next word's. Returns the watched cells that rose.
#[inline(always)]
fn settle(word: &mut Word, level: u64, next: u64) -> u64 {
    let (more, less) = (word.down | !(level | word.up), level & word.up);
    let shifted = level >> 1 | next << 63;
    let risen = word.watched & !level;
    (word.up, word.down, word.watched) = (less | !(shifted | more), shifted & more, word.watched ^ risen);
    risen
}
