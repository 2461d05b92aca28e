//! Letters of 1, 2, 4 or 8 bits, read a word at a time where they lie.

use super::mix;
use crate::simd::{common_prefix, common_suffix};

/// The bits that one load gives wherever in a byte it starts.
const WORD_BITS: usize = 56;

/// A slice of packed letters. The first letter of a byte is in its highest bits, as in `.2bit` and BAM files.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Letters<'a> {
    bytes: &'a [u8],
    /// A letter has `1 << shift` bits.
    shift: u32,
    start: usize,
    len: usize,
}

impl<'a> Letters<'a> {
    /// The first `len` letters, of `bits` bits each, in `bytes`.
    pub(crate) fn new(bytes: &'a [u8], bits: usize, len: usize) -> Self {
        debug_assert!(matches!(bits, 1 | 2 | 4 | 8) && len.div_ceil(8 / bits) <= bytes.len());
        Self { bytes, shift: bits.ilog2(), start: 0, len }
    }

    /// Letters of one byte each.
    pub(crate) fn plain(bytes: &'a [u8]) -> Self {
        Self::new(bytes, 8, bytes.len())
    }

    pub(crate) fn len(self) -> usize {
        self.len
    }

    pub(crate) fn bits(self) -> usize {
        1 << self.shift
    }

    pub(super) fn per_word(self) -> usize {
        WORD_BITS >> self.shift
    }

    #[inline]
    pub(crate) fn part(self, start: usize, end: usize) -> Self {
        debug_assert!(start <= end && end <= self.len);
        Self { start: self.start + start, len: end - start, ..self }
    }

    #[inline]
    pub(super) fn after(self, start: usize) -> Self {
        self.part(start, self.len)
    }

    /// The bytes that hold these letters, and how many other letters come first in them.
    pub(crate) fn bytes(self) -> (&'a [u8], usize) {
        let per_byte = 8 >> self.shift;
        (&self.bytes[self.start / per_byte..(self.start + self.len).div_ceil(per_byte)], self.start % per_byte)
    }

    /// A word of letters from `at`, the first in the highest of [`WORD_BITS`] bits. What lies past the slice's end means nothing.
    #[inline]
    pub(super) fn word(self, at: usize) -> u64 {
        let bit = ((self.start + at) as u64) << self.shift;
        let rest = &self.bytes[(bit / 8) as usize..];
        let loaded = match rest.first_chunk() {
            Some(&bytes) => u64::from_be_bytes(bytes),
            None => (0..8).fold(0, |word, at| word << 8 | u64::from(rest.get(at).copied().unwrap_or(0))),
        };
        loaded << (bit % 8) >> (64 - WORD_BITS)
    }

    /// `count` letters from `at`, which fit a word.
    #[inline]
    pub(super) fn few(self, at: usize, count: usize) -> u64 {
        self.word(at) >> (WORD_BITS - (count << self.shift))
    }

    /// The first letter of `word` that has a bit set.
    #[inline]
    pub(super) fn first_set(self, word: u64) -> usize {
        (WORD_BITS - 1 - word.ilog2() as usize) >> self.shift
    }

    #[inline]
    pub(crate) fn get(self, at: usize) -> u8 {
        self.few(at, 1) as u8
    }

    pub(super) fn common_prefix(self, other: Self) -> usize {
        if self.bits() == 8 {
            return common_prefix(self.bytes().0, other.bytes().0);
        }
        let (most, mut len) = (self.len.min(other.len), 0);
        while len < most {
            let difference = self.word(len) ^ other.word(len);
            if difference != 0 {
                return most.min(len + self.first_set(difference));
            }
            len += self.per_word();
        }
        most
    }

    pub(super) fn common_suffix(self, other: Self) -> usize {
        if self.bits() == 8 {
            return common_suffix(self.bytes().0, other.bytes().0);
        }
        let (most, mut len) = (self.len.min(other.len), 0);
        while len < most {
            let count = self.per_word().min(most - len);
            len += count;
            let difference = self.few(self.len - len, count) ^ other.few(other.len - len, count);
            if difference != 0 {
                return len - count + (difference.trailing_zeros() >> self.shift) as usize;
            }
        }
        most
    }

    /// A hash. Equal ones prove nothing.
    pub(super) fn digest(self) -> u32 {
        let words = (0..self.len).step_by(self.per_word()).map(|at| self.few(at, self.per_word().min(self.len - at)));
        mix(words.fold(0, |digest: u64, word| (digest ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)))
            as u32
    }
}
