//! By what factor each single edit of a unit would make a read more likely.
//!
//! A pair hidden Markov model sums over all alignments in a narrow band around a given one. The forward sums before a
//! letter and the backward sums after it give the likelihood with that letter replaced, deleted or preceded by
//! another. So two passes weigh all edits at once. The band is one vector, and no step is fused or reordered, so the
//! factors are the same on every CPU.

use std::cmp::Reverse;
use std::ops::Range;

use fearless_simd::{Simd, dispatch, f32x4, f32x8, prelude::*};

use super::wraparound::Wraparound;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Result, simd};

/// The letters that an edit may bring in: the unit's most frequent ones.
pub(super) const BASES: usize = 4;
/// The read positions in the band of one column…
const BAND: usize = 8;
/// …of which so many lie before the alignment.
const BEHIND: usize = 3;
/// The columns whose forward sums are kept at once, which then fit the first-level cache…
const WINDOW: usize = 512;
/// …and the columns on each side in which the sums forget how they began.
const RUN_UP: usize = 16;
/// More copies than this add nothing to their vote.
const MOST_COPIES: usize = 40;
/// With fewer copies, an insertion in one looks like a deletion in another, so the two get one rate.
const COPIES_FOR_INDEL_RATES: usize = 3;
/// The least rate of each kind of error, for a read that shows none.
const LEAST_RATE: f32 = 1e-3;
/// The most that one copy can make of an edit, and all copies together. Their product fits a float.
const MOST_FACTORS: (f32, f32) = (1e6, 1e24);
/// Added to every sum, so that the band picks the alignment up again after a gap that is wider than itself.
const FLOOR: f32 = 1e-14;
/// The sums are scaled to 1 once in so many columns.
const RESCALE_EVERY: usize = 4;

/// By what each edit at one letter multiplies the likelihood.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Factors {
    /// With each base in its place, and then with each base before it.
    pub(super) bases: [f32; 2 * BASES],
    pub(super) without: f32,
}

impl Factors {
    /// Before any copy is seen: there are four times as many units for each letter more.
    const PRIOR: Self = Self { bases: [1.0, 1.0, 1.0, 1.0, 0.25, 0.25, 0.25, 0.25], without: 4.0 };
    const UNSEEN: Self = Self { bases: [0.0; 2 * BASES], without: 0.0 };
}

/// The hidden Markov model of one read. Its error rates are the read's own.
pub(super) struct Model<'a> {
    unit: &'a [u8],
    alignment: &'a Wraparound,
    /// The columns that count.
    columns: usize,
    /// The letters in their bands, with padding beyond the read's ends.
    read: Vec<f32>,
    pub(super) bases: [u8; BASES],
    /// The chance of each kind of step, with one given letter.
    equal: f32,
    substituted: f32,
    inserted: f32,
    deleted: f32,
}

impl<'a> Model<'a> {
    pub(super) fn new(unit: &'a [u8], read: &[u8], alignment: &'a Wraparound) -> Result<Self> {
        let mut counts: [(Reverse<usize>, u8); 256] = std::array::from_fn(|letter| (Reverse(0), letter as u8));
        unit.iter().for_each(|&letter| counts[usize::from(letter)].0.0 += 1);
        counts.sort_unstable();
        // A unit with fewer letters has its first in the spare places.
        let bases = std::array::from_fn(|rank| counts[if counts[rank].0.0 > 0 { rank } else { 0 }].1);

        let columns = alignment.columns().min(MOST_COPIES * unit.len());
        let span = alignment.span(0..columns);
        let mut padded = memory::filled(BEHIND, -1.0)?;
        padded.try_extend(read[span].iter().map(|&letter| f32::from(letter)).chain([-1.0; BAND]))?;

        let mut edits = alignment.edits;
        let steps = alignment.columns() + edits.inserted + BASES;
        let rate = |count: usize| ((count + 1) as f32 / steps as f32).max(LEAST_RATE);
        if columns < COPIES_FOR_INDEL_RATES * unit.len() {
            edits.inserted = edits.inserted.midpoint(edits.deleted);
            edits.deleted = edits.inserted;
        }
        Ok(Self {
            unit,
            alignment,
            columns,
            read: padded,
            bases,
            equal: 1.0 - rate(edits.total()),
            substituted: rate(edits.substituted) / (BASES - 1) as f32,
            inserted: rate(edits.inserted) / BASES as f32,
            deleted: rate(edits.deleted),
        })
    }

    #[cfg(test)]
    pub(super) fn chances(&self) -> [f32; 4] {
        [self.equal, self.substituted, self.inserted, self.deleted]
    }

    /// The factors at each letter of the unit. They are 0 where no copy covers it.
    pub(super) fn factors(&self, watch: &Watch) -> Result<Vec<Factors>> {
        let m = self.unit.len();
        let mut factors = memory::filled_watched(m, Factors::PRIOR, watch)?;
        (self.columns..m).for_each(|column| factors[(self.alignment.phase + column) % m] = Factors::UNSEEN);
        let mut forward = memory::filled(WINDOW + RUN_UP, [0.0; BAND])?;
        for start in (0..self.columns).step_by(WINDOW) {
            watch.tick(30 * WINDOW)?;
            let columns = start..self.columns.min(start + WINDOW);
            dispatch!(simd::level(), simd => self.weigh(simd, columns, &mut forward, &mut factors));
        }
        Ok(factors)
    }

    /// Multiplies `factors` by what the read says in `columns`.
    #[inline(always)]
    fn weigh<S: Simd>(&self, simd: S, columns: Range<usize>, forward: &mut [[f32; BAND]], factors: &mut [Factors]) {
        let m = self.unit.len();
        let (first, end) = (columns.start.saturating_sub(RUN_UP), self.columns.min(columns.end + RUN_UP));
        let mut on_path = f32x8::splat(simd, FLOOR);
        on_path[BEHIND] = 1.0;

        let (mut sums, mut at) = (on_path, (self.alignment.phase + first) % m);
        for column in first..columns.end {
            forward[column - first] = sums.to_array();
            let (letters, drift) = self.band(simd, column);
            let paired = sums * self.emissions(self.unit[at], letters);
            sums = shifted(paired, drift) + shifted(sums, drift + 1) * self.deleted + FLOOR;
            sums += sums.shift_elements_right::<1>(0.0) * self.inserted;
            sums += sums.shift_elements_right::<2>(0.0) * (self.inserted * self.inserted);
            sums = rescaled(sums, column);
            at = if at + 1 == m { 0 } else { at + 1 };
        }

        let (mut sums, mut at) = (on_path, (self.alignment.phase + end) % m);
        for column in (columns.start..end).rev() {
            at = at.checked_sub(1).unwrap_or(m - 1);
            let (letters, drift) = self.band(simd, column);
            let after = Ways { paired: shifted(sums, -drift), skipped: shifted(sums, -drift - 1) };
            let through = after.paired * self.emissions(self.unit[at], letters) + after.skipped * self.deleted;
            sums = through + FLOOR;
            sums += sums.shift_elements_left::<1>(0.0) * self.inserted;
            sums += sums.shift_elements_left::<2>(0.0) * (self.inserted * self.inserted);
            if column < columns.end {
                let before = f32x8::simd_from(simd, forward[column - first]);
                let from_here = Ways { paired: sums.shift_elements_left::<1>(0.0), skipped: sums };
                let [replaced, added] =
                    [self.with_each_base(letters, before, after), self.with_each_base(letters, before, from_here)];
                // The sums on the two sides of a deleted letter would count each insertion there twice.
                let without = before * (after.skipped - after.paired * self.inserted);
                let totals = totals([before * through, without, without, without]);
                let factors = &mut factors[at];
                let ratios = replaced.combine(added) / totals[0];
                factors.bases = multiplied(f32x8::simd_from(simd, factors.bases), ratios).to_array();
                factors.without = multiplied(f32x4::splat(simd, factors.without), totals / totals[0])[1];
            }
            sums = rescaled(sums, column);
        }
    }

    /// The read's letters in the band of `column`, and by how much more than one letter the band then moves on.
    #[inline(always)]
    fn band<S: Simd>(&self, simd: S, column: usize) -> (f32x8<S>, isize) {
        let path = &self.alignment.path;
        let letters = &self.read[(path[column] - path[0]) as usize..][..BAND];
        (f32x8::from_slice(simd, letters), (path[column + 1] - path[column]) as isize - 1)
    }

    #[inline(always)]
    fn emissions<S: Simd>(&self, letter: u8, letters: f32x8<S>) -> f32x8<S> {
        let (equal, substituted) =
            (f32x8::splat(letters.simd, self.equal), f32x8::splat(letters.simd, self.substituted));
        letters.simd_eq(f32::from(letter)).select(equal, substituted)
    }

    /// The likelihood with each base between the sums `before` and `after`.
    #[inline(always)]
    fn with_each_base<S: Simd>(&self, letters: f32x8<S>, before: f32x8<S>, after: Ways<S>) -> f32x4<S> {
        let (paired, skipped) = (before * after.paired, before * after.skipped * self.deleted);
        let mut ways = [skipped; BASES];
        for (ways, base) in ways.iter_mut().zip(self.bases) {
            *ways += paired * self.emissions(base, letters);
        }
        totals(ways)
    }
}

/// The backward sums after a letter of the unit, by the read's position before it.
#[derive(Clone, Copy)]
struct Ways<S: Simd> {
    /// If it is paired with the read's next letter.
    paired: f32x8<S>,
    /// If it is deleted.
    skipped: f32x8<S>,
}

/// Each lane takes the value that is `by` lanes further on, or 0.
#[inline(always)]
fn shifted<S: Simd>(band: f32x8<S>, by: isize) -> f32x8<S> {
    match by {
        -1 => band.shift_elements_right::<1>(0.0),
        0 => band,
        1 => band.shift_elements_left::<1>(0.0),
        _ => {
            let mut padded = [0.0; 3 * BAND];
            band.store_slice(&mut padded[BAND..2 * BAND]);
            f32x8::from_slice(band.simd, &padded[BAND.saturating_add_signed(by).min(2 * BAND)..][..BAND])
        }
    }
}

/// The sum of each band.
#[inline(always)]
fn totals<S: Simd>(bands: [f32x8<S>; 4]) -> f32x4<S> {
    let mut halves = [f32x4::splat(bands[0].simd, 0.0); 4];
    for (half, band) in halves.iter_mut().zip(bands) {
        let (low, high) = band.split();
        *half = low + high;
    }
    let [a, b, c, d] = halves;
    let (front, back) = (a.unzip_low(b) + a.unzip_high(b), c.unzip_low(d) + c.unzip_high(d));
    front.unzip_low(back) + front.unzip_high(back)
}

#[inline(always)]
fn rescaled<S: Simd>(band: f32x8<S>, column: usize) -> f32x8<S> {
    if column.is_multiple_of(RESCALE_EVERY) { band * (1.0 / band.reduce_max()) } else { band }
}

/// `factors` with one more copy's `ratios`. A ratio that is no number, where the band is lost, counts as the least.
#[inline(always)]
fn multiplied<S: Simd, V: SimdFloat<S, Element = f32>>(factors: V, ratios: V) -> V {
    let (one, all) = MOST_FACTORS;
    (factors * ratios.max_precise(1.0 / one).min(one)).max(1.0 / all).min(all)
}
