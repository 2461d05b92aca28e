//! The sweep for a needle too short to fill a vector: one start in each byte lane, and one rotation after another.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*};

use super::Visitor;
use crate::block::Needle;
use crate::kernels::mismatch_masks::{Masks, WORD};
use crate::support::watch::Watch;
use crate::{Alphabet, Result, simd};

/// Up to here, m² comparisons for a vector of starts cost less than a step of the counters for each.
const LONGEST: usize = 24;

pub(super) fn serves(needle: &Needle) -> bool {
    needle.m <= LONGEST && needle.alphabet != Alphabet::Iupac
}

/// About what one start costs, in the units of [`Watch::tick`].
pub(super) fn step_cost(m: usize) -> usize {
    2 + m * m / 80
}

#[inline(always)]
pub(super) fn run<S: Simd>(
    Masks { simd, needle, text }: Masks<S>,
    starts: Range<usize>,
    watch: &Watch,
    visitor: &mut impl Visitor,
) -> Result<()> {
    let (m, lanes, zero) = (needle.m, S::u8s::LEN, S::i8s::splat(simd, 0));
    let mut folded = [0; 2 * WORD];
    for first in starts.clone().step_by(lanes) {
        let count = lanes.min(starts.end - first);
        watch.tick(count * step_cost(m))?;
        folded[..count + m - 1].copy_from_slice(&text[first..first + count + m - 1]);
        for letters in folded.chunks_exact_mut(lanes) {
            simd::fold(simd, needle.alphabet, S::u8s::from_slice(simd, letters)).store_slice(letters);
        }
        let (mut least, mut rotations) = (S::i8s::splat(simd, i8::MAX), zero);
        for rotation in 0..m {
            let mut distances = zero + m as i8;
            for (&letter, facing) in
                needle.unrolled()[needle.renumbered(rotation)..][..m].iter().zip(folded.windows(lanes))
            {
                distances += S::u8s::from_slice(simd, facing).simd_eq(letter).to_vector();
            }
            rotations = distances.simd_lt(least).select(zero + rotation as i8, rotations);
            least = least.min(distances);
        }
        for ((&distance, &rotation), start) in
            least.as_slice().iter().zip(rotations.as_slice()).zip(first..first + count)
        {
            let (distance, rotation) = (distance as usize, rotation as usize);
            if visitor.distance(start, distance)? && visitor.rotation(start, distance, rotation)?.is_break() {
                return Ok(());
            }
        }
    }
    Ok(())
}
