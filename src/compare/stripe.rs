//! Myers' bit-vector algorithm on a stripe of the edit-distance table.
//!
//! A stripe is up to 512 rows (text letters), 64 to a word. It turns the steps along its top edge into those along
//! its bottom edge. The eight words share a vector, each one column behind the word above it, whose carry it needs.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use fearless_simd::{Simd, dispatch, prelude::*, u64x8};

use super::coding::{BASE_SETS, Coding};
use crate::watch::Watch;
use crate::{Result, memory, simd};

const WORDS: usize = 8;
/// The rows of a full stripe.
pub(super) const STRIPE: usize = 64 * WORDS;
/// Columns between two reports to the watch.
const COLUMNS_PER_TICK: usize = 1 << 16;

/// A step from one cell of a row to the next: the score stays,
pub(super) const LEVEL: u8 = 0;
/// or rises by 1. Bit 1 says that it falls by 1.
pub(super) const RISE: u8 = 1;

/// The score after `steps`.
#[inline]
pub(super) fn climbed(score: usize, steps: &[u8]) -> usize {
    let change: i32 = steps.iter().map(|&step| i32::from(step & RISE) - i32::from(step >> 1)).sum();
    score.wrapping_add_signed(change as isize)
}

/// For each pattern code, the rows that it matches.
type Profile = [[u64; WORDS]; 256];

pub(super) struct Stripe {
    profile: Vec<[u64; WORDS]>,
    height: usize,
}

impl Stripe {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { profile: memory::filled(256, [0; WORDS])?, height: 0 })
    }

    /// Takes up to [`STRIPE`] rows.
    pub(super) fn load(&mut self, coding: Coding, rows: &[u8]) {
        self.height = rows.len();
        self.profile.fill([0; WORDS]);
        for (row, &code) in rows.iter().enumerate() {
            self.profile[usize::from(code)][row / 64] |= 1 << (row % 64);
        }
        if coding.is_ambiguous() {
            for base in [1, 2, 4, 8] {
                for set in (0..usize::from(BASE_SETS)).filter(|set| set & base != 0) {
                    let subset = self.profile[set ^ base];
                    self.profile[set].iter_mut().zip(subset).for_each(|(rows, more)| *rows |= more);
                }
            }
        }
    }

    /// Carries `steps`, one for each of `columns`, down the stripe. Scores rise down its left edge.
    pub(super) fn descend(&self, columns: &[u8], steps: &mut [u8], watch: &Watch) -> Result<()> {
        if let (STRIPE, Ok(profile)) = (self.height, <&Profile>::try_from(&self.profile[..])) {
            return dispatch!(simd::level(), simd => descend_all_words(simd, profile, columns, steps, watch));
        }
        for word in 0..self.height.div_ceil(64) {
            let last_row = (self.height - 64 * word).min(64) as u32 - 1;
            let mut column = Column { rises: u64::MAX, falls: 0 };
            for (columns, steps) in columns.chunks(COLUMNS_PER_TICK).zip(steps.chunks_mut(COLUMNS_PER_TICK)) {
                watch.tick(3 * columns.len())?;
                for (&code, step) in columns.iter().zip(steps) {
                    let matches = self.profile[usize::from(code)][word];
                    let (rises, falls) =
                        column.advance(matches, u64::from(*step & RISE), u64::from(*step >> 1), u64::wrapping_add);
                    *step = (rises >> last_row & 1 | (falls >> last_row & 1) << 1) as u8;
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
    W: Copy + BitAnd<Output = W> + BitOr<Output = W> + BitXor<Output = W> + Not<Output = W>,
    W: Shl<u32, Output = W> + Shr<u32, Output = W>,
{
    /// Moves one column to the right, given the step above the first row. Gives the steps in all rows.
    #[inline(always)]
    fn advance(&mut self, matches: W, rise_above: W, fall_above: W, add: impl Fn(W, W) -> W) -> (W, W) {
        let free = matches | self.falls;
        let entered = matches | fall_above;
        let level = (add(entered & self.rises, self.rises) ^ self.rises) | entered;
        let (rises, falls) = (self.falls | !(level | self.rises), self.rises & level);
        let (rises_above, falls_above) = (rises << 1 | rise_above, falls << 1 | fall_above);
        (self.rises, self.falls) = (falls_above | !(free | rises_above), rises_above & free);
        (rises, falls)
    }
}

/// All words of a stripe. Lane 0 has the lowest word, at the leftmost column.
struct Lanes<S: Simd> {
    column: Column<u64x8<S>>,
    carries: u64x8<S>,
}

impl<S: Simd> Lanes<S> {
    /// Takes a step into the top word, and gives the one that leaves the lowest.
    #[inline(always)]
    fn advance(&mut self, simd: S, matches: [u64; WORDS], step: u8) -> u8 {
        let above = self.carries.slide::<1>(u64x8::splat(simd, u64::from(step)));
        let matches = u64x8::simd_from(simd, matches);
        let (rises, falls) = self.column.advance(
            matches,
            above & 1,
            above >> 1,
            #[inline(always)]
            |a, b| a + b,
        );
        self.carries = rises >> 63 | (falls >> 63) << 1;
        self.carries[0] as u8
    }

    /// The same where some words lie outside the columns. Level steps without matches leave a word as it began.
    #[inline(always)]
    fn advance_at_edge(&mut self, simd: S, profile: &Profile, columns: &[u8], steps: &mut [u8], front: usize) {
        let mut matches = [0; WORDS];
        for (word, rows) in matches.iter_mut().rev().enumerate() {
            *rows = columns.get(front.wrapping_sub(word)).map_or(0, |&code| profile[usize::from(code)][word]);
        }
        let below = self.advance(simd, matches, steps.get(front).copied().unwrap_or(LEVEL));
        if let Some(step) = steps.get_mut(front.wrapping_sub(WORDS - 1)) {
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
    const LAG: usize = WORDS - 1;
    let none = u64x8::splat(simd, 0);
    let mut lanes = Lanes { column: Column { rises: !none, falls: none }, carries: none };
    let steps = &mut steps[..columns.len()];
    for front in 0..LAG {
        lanes.advance_at_edge(simd, profile, columns, steps, front);
    }
    let inside = columns.len().saturating_sub(LAG);
    for from in (0..inside).step_by(COLUMNS_PER_TICK) {
        let to = inside.min(from + COLUMNS_PER_TICK);
        watch.tick(5 * (to - from))?;
        let steps = &mut steps[from..to + LAG];
        for (back, codes) in columns[from..to + LAG].windows(WORDS).enumerate() {
            let mut matches = [0; WORDS];
            for lane in 0..WORDS {
                matches[lane] = profile[usize::from(codes[lane])][LAG - lane];
            }
            steps[back] = lanes.advance(simd, matches, steps[back + LAG]);
        }
    }
    for front in inside + LAG..columns.len() + LAG {
        lanes.advance_at_edge(simd, profile, columns, steps, front);
    }
    Ok(())
}
