//! Myers' bit-vector algorithm on a stripe of the edit-distance table.
//!
//! A stripe is up to 512 rows (text letters), 64 to a word. It turns the steps along its top edge into those along
//! its bottom edge. The eight words share a vector. Each runs two columns behind the word above it, so that the
//! carry it needs is ready a whole step early.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl};

use fearless_simd::{Simd, dispatch, prelude::*, u64x8};

use super::coding::{BASE_SETS, Coding};
use crate::watch::Watch;
use crate::{Result, memory, simd};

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

/// For each word and pattern code, the rows that the code matches.
type Profile = [[u64; 256]; WORDS];

pub(super) struct Stripe {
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
        if let (STRIPE, Ok(profile)) = (self.height, <&Profile>::try_from(&self.profile[..])) {
            return dispatch!(simd::level(), simd => descend_all_words(simd, profile, columns, steps, watch));
        }
        for (top, matched) in (0..self.height).step_by(64).zip(&self.profile) {
            let last_row = (self.height - top).min(64) - 1;
            let mut column = Column { rises: u64::MAX, falls: 0 };
            for (columns, steps) in columns.chunks(COLUMNS_PER_TICK).zip(steps.chunks_mut(COLUMNS_PER_TICK)) {
                watch.tick(3 * columns.len())?;
                for (&code, step) in columns.iter().zip(steps) {
                    let above = (u64::from(*step & 1), u64::from(*step >> 1));
                    let (no_rises, falls) = column.advance(matched[usize::from(code)], above, u64::wrapping_add);
                    *step = (no_rises >> last_row & 1 | (falls >> last_row & 1) << 1) as u8;
                }
            }
        }
        Ok(())
    }
}

/// The rows at which the score rises or falls, going down a column.
struct Column<W> {
    rises: W,
    falls: W,
}

impl<W> Column<W>
where
    W: Copy + BitAnd<Output = W> + BitOr<Output = W> + BitXor<Output = W> + Not<Output = W> + Shl<u32, Output = W>,
{
    /// Moves one column to the right. Takes the two bits of the step above the first row, and gives those of all rows.
    #[inline(always)]
    fn advance(&mut self, matches: W, (no_rise_above, fall_above): (W, W), add: impl Fn(W, W) -> W) -> (W, W) {
        let entered = matches | fall_above;
        let (sum, free) = (add(entered & self.rises, self.rises), entered | self.falls);
        let same_as_corner = (sum ^ self.rises) | free;
        let (no_rises, falls) = (!self.falls & (sum | (self.rises | free)), self.rises & same_as_corner);
        let (no_rises_above, falls_above) = (no_rises << 1 | no_rise_above, falls << 1 | fall_above);
        self.rises = falls_above | (!same_as_corner & no_rises_above);
        self.falls = !no_rises_above & same_as_corner;
        (no_rises, falls)
    }
}

/// All words of a stripe. Lane 0 has the lowest word, at the leftmost column.
struct Lanes<S: Simd> {
    column: Column<u64x8<S>>,
    /// The steps that left each word two columns ago, and one.
    carries: [u64x8<S>; 2],
}

impl<S: Simd> Lanes<S> {
    /// Takes a step into the top word, and gives the one that leaves the lowest.
    #[inline(always)]
    fn advance(&mut self, simd: S, matches: [u64; WORDS], step: u8) -> u8 {
        let above = self.carries[0].slide::<1>(u64x8::splat(simd, u64::from(step)));
        let matches = u64x8::simd_from(simd, matches);
        let (no_rises, falls) = self.column.advance(
            matches,
            (above & 1, above >> 1),
            #[inline(always)]
            |a, b| a + b,
        );
        self.carries = [self.carries[1], no_rises >> 63 | (falls >> 63) << 1];
        self.carries[1][0] as u8
    }

    /// The same where some words lie outside the columns. Level steps without matches leave a word as it began.
    #[inline(always)]
    fn advance_at_edge(&mut self, simd: S, profile: &Profile, columns: &[u8], steps: &mut [u8], front: usize) {
        let mut matches = [0; WORDS];
        for (word, rows) in matches.iter_mut().rev().enumerate() {
            *rows = columns.get(front.wrapping_sub(2 * word)).map_or(0, |&code| profile[word][usize::from(code)]);
        }
        let below = self.advance(simd, matches, steps.get(front).copied().unwrap_or(LEVEL));
        if let Some(step) = steps.get_mut(front.wrapping_sub(LAG)) {
            *step = below;
        }
    }
}

#[inline(always)]
fn descend_all_words<S: Simd>(
    simd: S,
    profile: &Profile,
    columns: &[u8],
    steps: &mut [u8],
    watch: &Watch,
) -> Result<()> {
    let column = Column { rises: u64x8::splat(simd, u64::MAX), falls: u64x8::splat(simd, 0) };
    let mut lanes = Lanes { column, carries: [u64x8::splat(simd, u64::from(LEVEL)); 2] };
    for front in 0..LAG {
        lanes.advance_at_edge(simd, profile, columns, steps, front);
    }
    let inside = columns.len().saturating_sub(LAG);
    for from in (0..inside).step_by(COLUMNS_PER_TICK) {
        let to = inside.min(from + COLUMNS_PER_TICK);
        watch.tick(5 * (to - from))?;
        let steps = &mut steps[from..to + LAG];
        for (back, codes) in columns[from..to + LAG].windows(LAG + 1).enumerate() {
            let mut matches = [0; WORDS];
            for (lane, rows) in matches.iter_mut().enumerate() {
                *rows = profile[WORDS - 1 - lane][usize::from(codes[2 * lane])];
            }
            steps[back] = lanes.advance(simd, matches, steps[back + LAG]);
        }
    }
    for front in inside + LAG..columns.len() + LAG {
        lanes.advance_at_edge(simd, profile, columns, steps, front);
    }
    Ok(())
}
