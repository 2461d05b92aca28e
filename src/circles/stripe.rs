//! Myers' bit-vector algorithm on a stripe of the edit-distance table.
//!
//! A stripe is up to 512 rows (text letters), 64 to a word. It turns the steps along its top edge into those along
//! its bottom edge. The eight words share a vector. Each runs two columns behind the word above it, so that the
//! carry it needs is ready a whole step early.

use fearless_simd::{Simd, dispatch, prelude::*, u64x8};

use super::coding::{BASE_SETS, Coding};
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Result, simd};

const WORDS: usize = 8;
/// The rows of a full stripe.
pub(super) const STRIPE: usize = 64 * WORDS;
/// The columns by which the lowest word trails the top one.
const LAG: usize = 2 * (WORDS - 1);
/// Columns between two reports to the watch.
pub(super) const COLUMNS_PER_TICK: usize = 1 << 16;

/// A step from one cell of a row to the next. Bit 0 says that the score does not rise, and bit 1 that it falls.
pub(super) const RISE: u8 = 0;
/// A step that leaves the score as it is.
pub(super) const LEVEL: u8 = 1;

/// The score after `steps`.
#[inline]
pub(super) fn climbed(score: usize, steps: &[u8]) -> usize {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    // Each set bit takes 1 from a rise. The product adds up the bytes of a word.
    let (words, rest) = steps.as_chunks::<8>();
    let in_words = words
        .iter()
        .map(|&word| u64::from_ne_bytes(word))
        .map(|word| (word - (word >> 1 & ONES)).wrapping_mul(ONES) >> 56);
    let in_rest = rest.iter().map(|&step| u64::from(step - (step >> 1)));
    score + steps.len() - in_words.chain(in_rest).sum::<u64>() as usize
}

pub(super) struct Stripe {
    /// For each word and pattern code, the rows that the code matches.
    profile: Vec<[u64; 256]>,
    height: usize,
}

impl Stripe {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { profile: memory::filled(WORDS, [0; 256])?, height: 0 })
    }

    /// Takes up to [`STRIPE`] rows.
    pub(super) fn load(&mut self, coding: Coding, rows: &[u8]) {
        self.height = rows.len();
        for (matched, rows) in self.profile.iter_mut().zip(rows.chunks(64)) {
            matched.fill(0);
            for (row, &code) in rows.iter().enumerate() {
                matched[usize::from(code)] |= 1 << row;
            }
            if coding.is_ambiguous() {
                for base in [1, 2, 4, 8] {
                    for set in (0..usize::from(BASE_SETS)).filter(|set| set & base != 0) {
                        matched[set] |= matched[set ^ base];
                    }
                }
            }
        }
    }

    /// Carries `steps`, one for each of `columns`, down the stripe. Scores rise down its left edge.
    pub(super) fn descend(&self, columns: &[u8], steps: &mut [u8], watch: &Watch) -> Result<()> {
        dispatch!(simd::level(), simd => match self.height {
            STRIPE => Words::<_, true>::new(simd, self).descend(columns, steps, watch),
            _ => Words::<_, false>::new(simd, self).descend(columns, steps, watch),
        })
    }
}

/// The words of a stripe on their way along it. Lane 0 has the lowest word, at the leftmost column.
struct Words<'a, S: Simd, const FULL: bool> {
    simd: S,
    profile: &'a [[u64; 256]],
    last_row: usize,
    /// The rows at which the score rises or falls, going down the column.
    rises: u64x8<S>,
    falls: u64x8<S>,
    /// The steps that left each word two columns ago, and one.
    carries: [u64x8<S>; 2],
}

impl<'a, S: Simd, const FULL: bool> Words<'a, S, FULL> {
    #[inline(always)]
    fn new(simd: S, stripe: &'a Stripe) -> Self {
        Self {
            simd,
            profile: &stripe.profile[..WORDS],
            last_row: if FULL { STRIPE - 1 } else { (stripe.height - 1) % STRIPE },
            rises: u64x8::splat(simd, u64::MAX),
            falls: u64x8::splat(simd, 0),
            carries: [u64x8::splat(simd, u64::from(LEVEL)); 2],
        }
    }

    /// The columns by which the last row trails the first.
    #[inline(always)]
    fn lag(&self) -> usize {
        2 * (self.last_row / 64)
    }

    #[inline(always)]
    fn descend(mut self, columns: &[u8], steps: &mut [u8], watch: &Watch) -> Result<()> {
        for front in 0..LAG {
            self.advance_at_edge(columns, steps, front);
        }
        let inside = columns.len().saturating_sub(LAG);
        for from in (0..inside).step_by(COLUMNS_PER_TICK) {
            let to = inside.min(from + COLUMNS_PER_TICK);
            watch.tick(5 * (to - from))?;
            let steps = &mut steps[from..to + LAG];
            for (back, codes) in columns[from..to + LAG].windows(LAG + 1).enumerate() {
                let mut matches = [0; WORDS];
                for (lane, rows) in matches.iter_mut().enumerate() {
                    *rows = self.profile[WORDS - 1 - lane][usize::from(codes[2 * lane])];
                }
                steps[back + LAG - self.lag()] = self.advance(matches, steps[back + LAG]);
            }
        }
        for front in inside + LAG..columns.len() + self.lag() {
            self.advance_at_edge(columns, steps, front);
        }
        Ok(())
    }

    /// Advances where some words lie outside the columns. Level steps without matches leave a word as it began.
    #[inline(always)]
    fn advance_at_edge(&mut self, columns: &[u8], steps: &mut [u8], front: usize) {
        let mut matches = [0; WORDS];
        for (word, rows) in matches.iter_mut().rev().enumerate() {
            *rows = columns.get(front.wrapping_sub(2 * word)).map_or(0, |&code| self.profile[word][usize::from(code)]);
        }
        let below = self.advance(matches, steps.get(front).copied().unwrap_or(LEVEL));
        if let Some(step) = steps.get_mut(front.wrapping_sub(self.lag())) {
            *step = below;
        }
    }

    /// Moves every word one column to the right. Takes the step above the first row, and gives that of the last.
    #[inline(always)]
    fn advance(&mut self, matches: [u64; WORDS], step: u8) -> u8 {
        let above = self.carries[0].slide::<1>(u64x8::splat(self.simd, u64::from(step)));
        let (no_rise_above, fall_above) = (above & 1, above >> 1);
        let entered = u64x8::simd_from(self.simd, matches) | fall_above;
        let (sum, free) = ((entered & self.rises) + self.rises, entered | self.falls);
        let same_as_corner = (sum ^ self.rises) | free;
        // The two bits of the step along each row.
        let (no_rises, falls) = (!self.falls & (sum | (self.rises | free)), self.rises & same_as_corner);
        let (no_rises_above, falls_above) = (no_rises << 1 | no_rise_above, falls << 1 | fall_above);
        self.rises = falls_above | (!same_as_corner & no_rises_above);
        self.falls = !no_rises_above & same_as_corner;
        self.carries = [self.carries[1], no_rises >> 63 | (falls >> 63) << 1];
        if FULL {
            return self.carries[1][0] as u8;
        }
        let (lane, bit) = (WORDS - 1 - self.last_row / 64, self.last_row % 64);
        (no_rises[lane] >> bit & 1 | (falls[lane] >> bit & 1) << 1) as u8
    }
}
