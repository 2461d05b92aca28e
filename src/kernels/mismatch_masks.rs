//! Mismatch masks: 64 letter pairs of one diagonal as the bits of a word.

use fearless_simd::{Simd, prelude::*, u8x16};

use crate::alphabet::bases;
use crate::block::Needle;
use crate::{Alphabet, simd};

/// Letters in one mask.
pub(crate) const WORD: usize = 64;

/// A needle and a text to compare.
#[derive(Clone, Copy)]
pub(crate) struct Masks<'a, S> {
    pub(crate) simd: S,
    pub(crate) needle: &'a Needle,
    pub(crate) text: &'a [u8],
}

/// What reading a window from its end has shown.
pub(crate) enum Probe {
    /// The window has this many mismatches, at most k.
    Within(usize),
    /// From this offset to its end, the window has k + 1 mismatches.
    SpoiltFrom(usize),
}

impl<S: Simd> Masks<'_, S> {
    /// Bit i, for i below `len`, says whether `text[at + i]` fails to match `unrolled[shift + i]`. `len` is 1 to 64.
    #[inline(always)]
    pub(crate) fn at(&self, at: usize, shift: usize, len: usize) -> u64 {
        let (simd, alphabet, lanes) = (self.simd, self.needle.alphabet, S::u8s::LEN);
        let mut padded;
        let text = match self.text[at..].first_chunk::<WORD>() {
            Some(letters) => letters,
            None => {
                padded = [0; WORD];
                padded[..len].copy_from_slice(&self.text[at..at + len]);
                &padded
            }
        };
        let pattern = &self.needle.unrolled()[shift..][..WORD];
        let mut matches = 0;
        for part in 0..WORD / lanes {
            let pattern = S::u8s::from_slice(simd, &pattern[part * lanes..][..lanes]);
            let text = simd::fold(simd, alphabet, S::u8s::from_slice(simd, &text[part * lanes..][..lanes]));
            let mut same = pattern.simd_eq(text);
            if alphabet == Alphabet::Iupac {
                let (allowed, present) = (bases_of(simd, pattern), bases_of(simd, text));
                same |= (present & allowed).simd_eq(present) & !present.simd_eq(0);
            }
            matches |= same.to_bitmask() << (part * lanes);
        }
        !matches & (u64::MAX >> (WORD - len))
    }

    /// The mismatches between `len` letters from `at` and from `shift`.
    #[inline(always)]
    pub(crate) fn count(&self, at: usize, shift: usize, len: usize) -> usize {
        let mut count = 0;
        for offset in (0..len).step_by(WORD) {
            count += self.at(at + offset, shift + offset, WORD.min(len - offset)).count_ones() as usize;
        }
        count
    }

    /// Reads the window at `start` backwards, and stops at mismatch number k + 1.
    #[inline(always)]
    pub(crate) fn probe(&self, start: usize, shift: usize) -> Probe {
        let (mut offset, mut count) = (self.needle.m, 0);
        while offset > 0 {
            let len = offset.min(WORD);
            offset -= len;
            let mask = self.at(start + offset, shift + offset, len);
            count += mask.count_ones() as usize;
            if count > self.needle.k {
                return Probe::SpoiltFrom(offset + nth_set_bit(mask, count - self.needle.k - 1));
            }
        }
        Probe::Within(count)
    }
}

/// The position of the set bit that has `below` set bits under it.
#[inline(always)]
fn nth_set_bit(mask: u64, below: usize) -> usize {
    let mut position = 0;
    for step in [32, 16, 8, 4, 2, 1] {
        let under = (mask & ((1 << (position + step)) - 1)).count_ones() as usize;
        position += step * usize::from(under <= below);
    }
    position
}

/// [`bases`] of folded letters, in every lane.
#[inline(always)]
fn bases_of<S: Simd>(simd: S, letters: S::u8s) -> S::u8s {
    let mut found = S::u8s::splat(simd, 0);
    for row in [0x40, 0x50] {
        let table = S::u8s::block_splat(u8x16::from_fn(simd, |column| bases(row + column as u8)));
        found = (letters & 0xf0).simd_eq(row).select(table.swizzle_dyn_within_blocks(letters & 0x0f), found);
    }
    found
}
