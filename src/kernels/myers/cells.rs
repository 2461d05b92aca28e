//! The costs of 64 neighbouring cells, summed up from their differences by one vector.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*, u8x64, u64x8};

use super::Deltas;

/// Added to the costs, which can lie up to 63 below the first.
const BIAS: isize = 64;

/// The bits `range`, as far as they lie in a word.
#[inline(always)]
pub(crate) fn bits(range: Range<isize>) -> u64 {
    let from = |start: isize| u64::MAX.unbounded_shl(start.max(0) as u32);
    from(range.start) & !from(range.end)
}

/// The positions of the set bits, the lowest first.
#[inline(always)]
pub(crate) fn each_bit(mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        bit
    })
}

/// The costs in one word, spelled out.
pub(crate) struct Cells<S: Simd> {
    /// The first cell's diagonal.
    pub(crate) low: isize,
    pub(crate) least: isize,
    offset: isize,
    costs: u8x64<S>,
}

impl<S: Simd> Cells<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, word: Deltas, low: isize, first: isize) -> Self {
        const BYTES: u64 = u64::MAX / 0xff;
        let pairs = |bits: u64| bits - ((bits >> 1) & (0x55 * BYTES));
        let nibbles = |bits: u64| (bits & (0x33 * BYTES)) + ((bits >> 2) & (0x33 * BYTES));
        // Counting the bits that are not `falls` adds one for each cell, and keeps every byte positive.
        let sums = nibbles(pairs(word.rises)) + nibbles(pairs(!word.falls));
        let before = ((sums & (0x0f * BYTES)) + ((sums >> 4) & (0x0f * BYTES))).wrapping_mul(BYTES << 8);
        let earlier = u8x64::load_array(simd, const { lanes(Lane::EarlierBits) });
        let sum = spread(simd, before)
            + (spread(simd, word.rises) & earlier).count_ones()
            + (spread(simd, !word.falls) & earlier).count_ones();
        let costs = sum + u8x64::load_array(simd, const { lanes(Lane::Bias) });
        Self { low, least: first - BIAS + isize::from(costs.reduce_min()), offset: first - BIAS, costs }
    }

    /// The cells that cost at most `limit`.
    #[inline(always)]
    pub(crate) fn within(&self, limit: isize) -> u64 {
        self.costs.simd_le(u8x64::splat(self.costs.simd, (limit - self.offset).clamp(0, 255) as u8)).to_bitmask()
    }

    /// The cells that cost at most their own of `limits`, plus `more`.
    #[inline(always)]
    pub(crate) fn within_each(&self, limits: &[i32; 64], more: isize) -> u64 {
        let (mut own, more) = ([0; 64], (more - self.offset) as i32);
        for (own, &limit) in own.iter_mut().zip(limits) {
            *own = (limit + more).clamp(0, 255) as u8;
        }
        self.costs.simd_le(u8x64::load_array(self.costs.simd, own)).to_bitmask()
    }

    #[inline(always)]
    pub(crate) fn cost(&self, bit: u32) -> isize {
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
