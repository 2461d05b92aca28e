//! Lower bounds on an alignment's cost from seeds that it cannot match.
//!
//! Cut the text into seeds of q letters. Each seed that an alignment does not match exactly costs it an edit. Among s
//! seeds, an alignment with fewer than s edits keeps to s neighbouring diagonals. So it costs at least s, less the most
//! hits that so many diagonals have. Chance hits scatter over all diagonals and hardly count, which lets q be so
//! short that unrelated letters are proven to cost about 1 / q each.

use std::ops::Range;

use super::chain::two_bits;
use crate::Result;
use crate::simd::prefetch;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};

/// The shortest q. A circle of a few hundred letters has most words that are shorter.
const SHORTEST_SEED: usize = 5;
/// A seed with this many more hits than the average is a repeat, and is taken to match everywhere.
const MOST_EXTRA_HITS: usize = 64;
/// Words of up to this many bits are sorted in one pass. Longer ones are first dealt into parts by their highest bits.
const MOST_SORTED_BITS: usize = if cfg!(test) { 12 } else { 16 };
const PART_BITS: usize = 6;
/// The most seeds that are judged together, and the diagonals in a bin. Two bins hold any such stretch of diagonals.
const BIN: usize = 128;

/// Where each word of q letters begins in a circle. Words are known by two bits a letter, so some hits may be false.
pub(in crate::circles) struct QGrams {
    q: usize,
    /// The positions of the word w are `positions[starts[w]..starts[w + 1]]`.
    starts: Vec<u32>,
    positions: Vec<u32>,
}

/// The letters in a seed, for a circle of `m`. A longer circle affords more chance hits: from 1/2 to 32 for each seed.
pub(in crate::circles) fn seed_len(m: usize) -> usize {
    (m.next_power_of_two().ilog2().div_ceil(3) as usize + 2).max(SHORTEST_SEED)
}

impl QGrams {
    /// Indexes a circle that is not empty.
    ///
    /// A long one is sorted twice, by the high bits of its words and then each part by the low bits. One counting sort
    /// would miss the cache at every letter.
    pub(in crate::circles) fn new(circle: &[u8], watch: &Watch) -> Result<Self> {
        let q = seed_len(circle.len());
        let low_bits = if 2 * q <= MOST_SORTED_BITS { 0 } else { 2 * q - PART_BITS };
        let mut positions = memory::filled_watched(circle.len(), 0, watch)?;
        let mut lows = memory::filled_watched(if low_bits == 0 { 0 } else { circle.len() }, 0u16, watch)?;
        let mut parts = memory::filled((1 << (2 * q - low_bits)) + 2, 0u32)?;
        for_each_word(circle, q, watch, |word, _| parts[(word >> low_bits) + 2] += 1)?;
        accumulate(&mut parts);
        for_each_word(circle, q, watch, |word, at| {
            let next = &mut parts[(word >> low_bits) + 1];
            positions[*next as usize] = at as u32;
            if let Some(low) = lows.get_mut(*next as usize) {
                *low = (word & ((1 << low_bits) - 1)) as u16;
            }
            *next += 1;
        })?;
        if low_bits == 0 {
            return Ok(Self { q, starts: parts, positions });
        }
        let (mut starts, mut unsorted) = (memory::filled_watched((1 << (2 * q)) + 2, 0u32, watch)?, Vec::new());
        for (part, ends) in parts.windows(2).take(1 << PART_BITS).enumerate() {
            let range = ends[0] as usize..ends[1] as usize;
            let (starts, lows) = (&mut starts[(part << low_bits) + 1..][..=1 << low_bits], &lows[range.clone()]);
            starts[0] = ends[0];
            watch.for_each(lows.iter(), 1, |&low| starts[usize::from(low) + 1] += 1)?;
            accumulate(starts);
            unsorted.clear();
            unsorted.try_extend_from_slice(&positions[range])?;
            watch.for_each(lows.iter().zip(&unsorted), 2, |(&low, &at)| {
                positions[starts[usize::from(low)] as usize] = at;
                starts[usize::from(low)] += 1;
            })?;
        }
        Ok(Self { q, starts, positions })
    }

    #[inline]
    pub(in crate::circles) fn q(&self) -> usize {
        self.q
    }

    /// The word of the first q of `letters`.
    #[inline(always)]
    pub(in crate::circles) fn word(&self, letters: &[u8]) -> usize {
        // Eight letters at once: their pairs of bits are gathered in twos, fours and eights.
        let (word, done) = letters.first_chunk().map_or((0, 0), |&eight| {
            let bits = u64::from_be_bytes(eight) >> 1 & 0x0303_0303_0303_0303;
            let bits = (bits | bits >> 6) & 0x000f_000f_000f_000f;
            let bits = (bits | bits >> 12) & 0x0000_00ff_0000_00ff;
            (usize::from((bits | bits >> 24) as u16) >> (2 * 8usize.saturating_sub(self.q)), self.q.min(8))
        });
        letters[done..self.q].iter().fold(word, |word, &letter| word << 2 | usize::from(two_bits(letter)))
    }

    #[inline(always)]
    pub(in crate::circles) fn lacks(&self, word: usize) -> bool {
        self.starts[word] == self.starts[word + 1]
    }

    /// The positions of `word`, unless it is a repeat.
    #[inline(always)]
    pub(in crate::circles) fn hits(&self, word: usize) -> Option<&[u32]> {
        let hits = &self.positions[self.starts[word] as usize..self.starts[word + 1] as usize];
        (hits.len() <= MOST_EXTRA_HITS + 4 * (self.positions.len() >> (2 * self.q))).then_some(hits)
    }
}

/// Turns counts into their running sums.
pub(in crate::circles) fn accumulate(counts: &mut [u32]) {
    let mut total = 0;
    for count in counts {
        total += *count;
        *count = total;
    }
}

#[inline(always)]
fn for_each_word(circle: &[u8], q: usize, watch: &Watch, mut visit: impl FnMut(usize, usize)) -> Result<()> {
    let extended = |word: usize, letter: u8| (word << 2 | usize::from(two_bits(letter))) & ((1 << (2 * q)) - 1);
    // The first word ends with the first letter, so it begins q - 1 letters before the origin.
    let mut at = (circle.len() - 1) * (q - 1) % circle.len();
    let mut word = (at..at + q - 1).fold(0, |word, at| extended(word, circle[at % circle.len()]));
    for batch in circle.chunks(BATCH) {
        for &letter in batch {
            word = extended(word, letter);
            visit(word, at);
            at = if at + 1 == circle.len() { 0 } else { at + 1 };
        }
        watch.tick(4 * batch.len())?;
    }
    Ok(())
}

/// Counts the hits of a few seeds by their diagonals.
#[derive(Default)]
pub(in crate::circles) struct DiagonalBins {
    /// All 0 between two uses.
    hits: Vec<u8>,
    used: Vec<u32>,
}

impl DiagonalBins {
    /// The least that `rows` of `text` cost an alignment with the circle, if it avoids one cell in each row: the one
    /// in the column that `avoided` names. That is asked for rows in order.
    pub(in crate::circles) fn least_cost(
        &mut self,
        index: &QGrams,
        text: &[u8],
        rows: Range<usize>,
        mut avoided: impl FnMut(usize) -> Option<usize>,
        watch: &Watch,
    ) -> Result<usize> {
        let (q, m) = (index.q, index.positions.len());
        // What is left over after the last whole bin joins the first.
        let bins = (m / BIN).max(1);
        if self.hits.len() < bins {
            self.hits.try_resize(bins, 0)?;
        }
        let (mut total, counts, mut words) = (0, &mut self.hits[..bins], [0; BIN]);
        for top in rows.clone().step_by(BIN * q) {
            // Each pass asks for the memory that the next one reads.
            let words = &mut words[..BIN.min((rows.end - top) / q)];
            for (nth, word) in words.iter_mut().enumerate() {
                *word = index.word(&text[top + nth * q..]);
                prefetch(&index.starts, *word);
            }
            words.iter().for_each(|&word| prefetch(&index.positions, index.starts[word] as usize));
            let (mut seeds, mut shift) = (0usize, 0);
            self.used.clear();
            for (nth, &word) in words.iter().enumerate() {
                let avoided = avoided(top + nth * q);
                if let Some(hits) = index.hits(word) {
                    seeds += 1;
                    self.used.try_reserve(hits.len())?;
                    for at in hits.iter().map(|&at| at as usize).filter(|&at| Some(at) != avoided) {
                        let bin = (if at < shift { at + m - shift } else { at - shift }) / BIN;
                        self.used.push(if bin == bins { 0 } else { bin as u32 });
                    }
                }
                shift = if shift + q < m { shift + q } else { (shift + q) % m };
            }
            self.used.iter().for_each(|&bin| counts[bin as usize] = counts[bin as usize].saturating_add(1));
            let with_next = |bin: usize| match bin + 1 {
                _ if bins == 1 => usize::from(counts[0]),
                next => usize::from(counts[bin]) + usize::from(counts[if next == bins { 0 } else { next }]),
            };
            let most = self.used.iter().map(|&bin| with_next(bin as usize)).max().unwrap_or(0);
            self.used.iter().for_each(|&bin| counts[bin as usize] = 0);
            total += seeds.saturating_sub(most);
            watch.tick(20 * seeds + 4 * self.used.len())?;
        }
        Ok(total)
    }
}
