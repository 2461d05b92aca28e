//! The matches of every rotation at once, as a sum of convolutions, one for each letter of the text.
//!
//! They are taken by number-theoretic transforms modulo a prime above any count, so nothing is rounded.
//! With σ letters the cost is O(σ m log m).

use fearless_simd::dispatch;

use super::Pair;
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Result, simd};

/// 15 · 2^27 + 1. Twice a residue fits 32 bits.
const PRIME: u32 = 0x7800_0001;
/// Its powers are all residues but 0.
const GENERATOR: u32 = 31;
/// The longest transform that the prime has roots of unity for.
const LONGEST: usize = 1 << 27;
/// The inverse of the prime modulo 2^32.
const INVERSE: u32 = 2u32.wrapping_sub(PRIME);
/// The factor that [`product`] divides by.
const SCALE: u32 = ((1 << 32) % PRIME as u64) as u32;

/// The work of [`matches`], in the watch's units.
pub(super) fn cost(pair: &Pair, text: &[u8]) -> u64 {
    let len = pair.circle.len().next_power_of_two();
    if len > LONGEST {
        return u64::MAX;
    }
    (2 * letters_of(text).count() as u64 + 2) * len as u64 * u64::from(len.ilog2() + 4) / 2
}

/// For each rotation, the letters of `text` that it matches.
pub(super) fn matches(pair: &Pair, text: &[u8]) -> Result<Vec<u32>> {
    let len = pair.circle.len().next_power_of_two().max(2);
    let (watch, zeros) = (pair.watch, |len| memory::filled_watched(len, 0, pair.watch));
    let (mut roots, mut ours, mut theirs, mut sum) = (zeros(len / 2)?, zeros(len)?, zeros(len)?, zeros(len)?);
    // Undoes the division in the product of two spectra, and the inverse transform's factor of `len`.
    let weight = power(len as u32, PRIME - 2) * u64::from(SCALE) % u64::from(PRIME);
    fill_roots(&mut roots, GENERATOR);
    for letter in letters_of(text) {
        watch.for_each(ours.iter_mut().zip(pair.circle), 1, |(value, &code)| {
            *value = pair.coding.matches(code, letter).into()
        })?;
        watch.for_each(theirs.iter_mut().zip(text.iter().rev()), 1, |(value, &code)| {
            *value = u32::from(code == letter) * weight as u32
        })?;
        for (values, used) in [(&mut ours, pair.circle.len()), (&mut theirs, text.len())] {
            values[used..].fill(0);
            transform::<true>(values, &roots, watch)?;
        }
        dispatch!(simd::level(), _ => {
            for ((sum, &ours), &theirs) in sum.iter_mut().zip(&ours).zip(&theirs) {
                *sum = plus(*sum, product(ours, theirs));
            }
        });
    }
    fill_roots(&mut roots, power(GENERATOR, PRIME - 2) as u32);
    transform::<false>(&mut sum, &roots, watch)?;
    sum.truncate(pair.circle.len());
    sum.drain(..text.len() - 1);
    Ok(sum)
}

fn letters_of(text: &[u8]) -> impl Iterator<Item = u8> {
    let mut is_present = [false; 256];
    text.iter().for_each(|&code| is_present[usize::from(code)] = true);
    (0..=u8::MAX).filter(move |&code| is_present[usize::from(code)])
}

/// Roots of unity times `SCALE`, in the order of the blocks that they split, which is the same at every level.
fn fill_roots(roots: &mut [u32], generator: u32) {
    roots[0] = SCALE;
    for level in 0..roots.len().ilog2() {
        let step = power(generator, (PRIME - 1) >> (level + 2)) * u64::from(SCALE) % u64::from(PRIME);
        let (known, next) = roots.split_at_mut(1 << level);
        next.iter_mut().zip(known).for_each(|(next, known)| *next = product(*known, step as u32));
    }
}

/// The forward transform halves its blocks level by level, and the inverse joins them again. Neither reorders.
fn transform<const FORWARD: bool>(values: &mut [u32], roots: &[u32], watch: &Watch) -> Result<()> {
    let levels = values.len().ilog2();
    for level in 0..levels {
        watch.tick(values.len() / 2)?;
        // A known width lets narrow blocks share a vector.
        dispatch!(simd::level(), _ => match if FORWARD { 1 << (levels - 1 - level) } else { 1 << level } {
            1 => butterflies::<FORWARD>(values, roots, 1),
            2 => butterflies::<FORWARD>(values, roots, 2),
            4 => butterflies::<FORWARD>(values, roots, 4),
            8 => butterflies::<FORWARD>(values, roots, 8),
            16 => butterflies::<FORWARD>(values, roots, 16),
            half => butterflies::<FORWARD>(values, roots, half),
        });
    }
    Ok(())
}

#[inline(always)]
fn butterflies<const FORWARD: bool>(values: &mut [u32], roots: &[u32], half: usize) {
    for (block, &root) in values.chunks_exact_mut(2 * half).zip(roots) {
        let (lows, highs) = block.split_at_mut(half);
        for (low, high) in lows.iter_mut().zip(highs) {
            let turned = if FORWARD { product(*high, root) } else { *high };
            let difference = minus(*low, turned);
            (*low, *high) = (plus(*low, turned), if FORWARD { difference } else { product(difference, root) });
        }
    }
}

#[inline(always)]
fn plus(a: u32, b: u32) -> u32 {
    minus(a + b, PRIME)
}

#[inline(always)]
fn minus(a: u32, b: u32) -> u32 {
    let difference = a.wrapping_sub(b);
    difference.min(difference.wrapping_add(PRIME))
}

/// Montgomery's product: a · b / `SCALE`.
#[inline(always)]
fn product(a: u32, b: u32) -> u32 {
    let high_half = |a: u32, b: u32| ((u64::from(a) * u64::from(b)) >> 32) as u32;
    minus(high_half(a, b), high_half(a.wrapping_mul(b.wrapping_mul(INVERSE)), PRIME))
}

fn power(base: u32, exponent: u32) -> u64 {
    (0..u32::BITS).rev().fold(1, |power, bit| {
        let square = power * power % u64::from(PRIME);
        if exponent >> bit & 1 == 1 { square * u64::from(base) % u64::from(PRIME) } else { square }
    })
}
