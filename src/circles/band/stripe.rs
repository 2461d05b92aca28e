//! Myers' bit-vector algorithm on a stripe of the edit-distance table.
//!
//! A stripe is up to 512 rows (text letters), 64 to a word. It turns the steps along its top edge into those along
//! its bottom edge. Each of four lanes has two words, and runs two columns behind the lane above it, so that the carry
//! it needs is ready a whole step early.

use fearless_simd::{Simd, dispatch, prelude::*, u64x2, u64x4};

use crate::circles::coding::{BASE_SETS, Coding};
use crate::kernels::myers::Deltas;
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Result, simd};

const LANES: usize = 4;
/// The rows of a lane.
const LANE: usize = 128;
/// The rows of a full stripe.
pub(in crate::circles) const STRIPE: usize = LANES * LANE;
/// The columns by which the lowest lane trails the top one.
const LAG: usize = 2 * (LANES - 1);
/// Columns between two reports to the watch.
pub(in crate::circles) const COLUMNS_PER_TICK: usize = 1 << 16;

/// A step from one cell of a row to the next has bit 0 if the score rises, and bit 1 if it falls.
pub(super) const RISE: u8 = 1;
pub(super) const LEVEL: u8 = 0;

/// The score after `steps`.
#[inline]
pub(super) fn score_after(score: usize, steps: &[u8]) -> usize {
    // Sums of bytes fill a vector. A step is its rise plus twice its fall.
    steps.chunks(96).fold(score, |score, steps| {
        let (all, falls) = steps.iter().fold((0u8, 0u8), |(all, falls), step| (all + step, falls + (step >> 1)));
        score + usize::from(all) - 3 * usize::from(falls)
    })
}

/// `score`, and the score after each of `steps`.
pub(super) fn scores(score: usize, steps: &[u8]) -> impl Iterator<Item = usize> {
    let after = steps.iter().scan(score, |score, &step| {
        *score = *score + usize::from(step & 1) - usize::from(step >> 1);
        Some(*score)
    });
    std::iter::once(score).chain(after)
}

/// The differences down one column of a stripe: for the upper and the lower word of each lane, the lowest lane first.
pub(super) struct VerticalEdge([Deltas<[u64; LANES]>; 2]);

impl VerticalEdge {
    /// The left edge of a band.
    pub(super) fn rising() -> Self {
        Self([Deltas { rises: [u64::MAX; LANES], falls: [0; LANES] }; 2])
    }
}

/// For each pattern code, the rows of a lane that it matches.
type Profile = [[u64; 2]; 256];

pub(super) struct Stripe {
    /// The top lane's comes first.
    profiles: Vec<Profile>,
    height: usize,
}

impl Stripe {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { profiles: memory::filled(LANES, [[0; 2]; 256])?, height: 0 })
    }

    /// Takes up to [`STRIPE`] rows.
    pub(super) fn load(&mut self, coding: Coding, rows: &[u8]) {
        self.height = rows.len();
        for (profile, rows) in self.profiles.iter_mut().zip(rows.chunks(LANE)) {
            profile.as_flattened_mut().fill(0);
            for (word, rows) in rows.chunks(64).enumerate() {
                for (row, &code) in rows.iter().enumerate() {
                    profile[usize::from(code)][word] |= 1 << row;
                }
                for base in [1, 2, 4, 8].into_iter().filter(|_| coding.is_ambiguous()) {
                    for set in (0..usize::from(BASE_SETS)).filter(|set| set & base != 0) {
                        profile[set][word] |= profile[set ^ base][word];
                    }
                }
            }
        }
    }

    /// Carries `steps`, one for each of `columns`, down the stripe, and `edge` from their left to their right.
    pub(super) fn descend(
        &self,
        columns: &[u8],
        steps: &mut [u8],
        edge: &mut VerticalEdge,
        watch: &Watch,
    ) -> Result<()> {
        // The steps wait on each other, and on Zen 5 the chain that AVX-512 compiles to takes 1.4 times as long.
        dispatch!(simd::level_up_to_avx2(), simd => match self.height {
            STRIPE => Lanes::<_, true>::new(simd, self, edge).descend(columns, steps, edge, watch),
            _ => Lanes::<_, false>::new(simd, self, edge).descend(columns, steps, edge, watch),
        })
    }
}

/// The lanes of a stripe on their way along it. Lane 0 has the lowest rows, at the leftmost column.
struct Lanes<'a, S: Simd, const FULL: bool> {
    simd: S,
    profiles: &'a [Profile],
    last_row: usize,
    /// The differences down the column, in the upper and the lower word.
    words: [Deltas<u64x4<S>>; 2],
    /// The steps that left each lane two columns ago, and one.
    carries: [u64x4<S>; 2],
}

impl<'a, S: Simd, const FULL: bool> Lanes<'a, S, FULL> {
    #[inline(always)]
    fn new(simd: S, stripe: &'a Stripe, VerticalEdge([upper, lower]): &VerticalEdge) -> Self {
        Self {
            simd,
            profiles: &stripe.profiles[..LANES],
            last_row: if FULL { STRIPE - 1 } else { (stripe.height - 1) % STRIPE },
            words: [
                Deltas { rises: upper.rises.simd_into(simd), falls: upper.falls.simd_into(simd) },
                Deltas { rises: lower.rises.simd_into(simd), falls: lower.falls.simd_into(simd) },
            ],
            carries: [u64x4::splat(simd, 0); 2],
        }
    }

    /// The columns by which the last row trails the first.
    #[inline(always)]
    fn lag(&self) -> usize {
        2 * (self.last_row / LANE)
    }

    #[inline(always)]
    fn descend(mut self, columns: &[u8], steps: &mut [u8], edge: &mut VerticalEdge, watch: &Watch) -> Result<()> {
        for front in 0..LAG {
            self.advance_at_edge(columns, steps, front);
        }
        let inside = columns.len().saturating_sub(LAG);
        for from in (0..inside).step_by(COLUMNS_PER_TICK) {
            let to = inside.min(from + COLUMNS_PER_TICK);
            watch.tick(5 * (to - from))?;
            let steps = &mut steps[from..to + LAG];
            for (back, codes) in columns[from..to + LAG].windows(LAG + 1).enumerate() {
                let codes = [codes[0], codes[2], codes[4], codes[6]];
                steps[back + LAG - self.lag()] = self.advance(codes, steps[back + LAG]);
            }
        }
        for front in inside + LAG..columns.len() + self.lag() {
            self.advance_at_edge(columns, steps, front);
        }
        for (edge, word) in edge.0.iter_mut().zip(self.words) {
            *edge = Deltas { rises: word.rises.to_array(), falls: word.falls.to_array() };
        }
        Ok(())
    }

    /// Advances where some lanes lie outside the columns. Those stay as they are.
    #[inline(always)]
    fn advance_at_edge(&mut self, columns: &[u8], steps: &mut [u8], front: usize) {
        let at: [usize; LANES] = std::array::from_fn(|lane| (front + 2 * lane).wrapping_sub(LAG));
        let is_inside = u64x4::simd_from(self.simd, at.map(|at| at as u64)).simd_lt(columns.len() as u64);
        let (codes, before) = (at.map(|at| columns.get(at).copied().unwrap_or(0)), self.words);
        let below = self.advance(codes, steps.get(front).copied().unwrap_or(LEVEL));
        for (word, before) in self.words.iter_mut().zip(before) {
            (word.rises, word.falls) =
                (is_inside.select(word.rises, before.rises), is_inside.select(word.falls, before.falls));
        }
        if let Some(step) = steps.get_mut(front.wrapping_sub(self.lag())) {
            *step = below;
        }
    }

    /// The rows of `lane` that its code matches.
    #[inline(always)]
    fn matches(&self, codes: [u8; LANES], lane: usize) -> u64x2<S> {
        self.profiles[LANES - 1 - lane][usize::from(codes[lane])].simd_into(self.simd)
    }

    /// Moves every lane one column to the right. Takes the step above the first row, and gives that of the last.
    #[inline(always)]
    fn advance(&mut self, codes: [u8; LANES], step: u8) -> u8 {
        let low = self.matches(codes, 0).combine(self.matches(codes, 1));
        let (upper, lower) = low.deinterleave(self.matches(codes, 2).combine(self.matches(codes, 3)));
        let above = self.carries[0].slide::<1>(u64x4::splat(self.simd, u64::from(step)));
        let upper = self.words[0].step_lanes(upper, Deltas { rises: above & 1, falls: above >> 1 });
        let lower = self.words[1].step_lanes(lower, Deltas { rises: upper.rises >> 63, falls: upper.falls >> 63 });
        self.carries = [self.carries[1], lower.rises >> 63 | (lower.falls >> 63) << 1];
        if FULL {
            return self.carries[1][0] as u8;
        }
        let (lane, bit) = (LANES - 1 - self.last_row / LANE, self.last_row % 64);
        let last = if self.last_row % LANE < 64 { upper } else { lower };
        (last.rises[lane] >> bit & 1 | (last.falls[lane] >> bit & 1) << 1) as u8
    }
}
