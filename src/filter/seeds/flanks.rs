//! A first, coarse form of the one-error checks, for eight entries of a bucket at once.
//!
//! Each entry carries two bits of each of the eight letters beside its q-gram. Equal letters have equal bits, so no true
//! seed is lost, and on DNA nearly every false one is, without a look at the needle.

use fearless_simd::{Simd, prelude::*, u16x8};

use super::scheme::{Check, Scheme};
use crate::Result;
use crate::block::prices::filters::INDEX_COST;
use crate::simd::sieve::{word_at, word_before};
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};

/// The entries that are checked at once.
pub(super) const LANES: usize = 8;

/// The flanks of a table's entries.
pub(super) struct Flanks {
    /// For each entry and `LANES` more. `after` is empty for [`Check::Before`].
    before: Vec<u16>,
    after: Vec<u16>,
    q: usize,
    /// The two bits of a letter begin at this one.
    lowest_bit: u32,
    /// The bits of the letters that the check reads.
    mask: u16,
}

impl Flanks {
    /// `entries` are offsets in `letters`, of which only the bits of `letter_mask` count.
    pub(super) fn new(scheme: Scheme, letters: &[u8], letter_mask: u8, entries: &[u32], watch: &Watch) -> Result<Self> {
        let variety =
            |bit: u32| letters.iter().take(64).fold(0u8, |seen, letter| seen | 1 << (letter >> bit & 3)).count_ones();
        let lowest_bit = u32::from(letter_mask & 1 == 0 || variety(1) >= variety(0));
        let mask = (1 << (2 * scheme.flank())) - 1;
        let mut flanks = Self { before: Vec::new(), after: Vec::new(), q: scheme.q, lowest_bit, mask };
        flanks.before = flanks.of_each(entries, |offset| word_before(letters, offset), watch)?;
        if scheme.check == Check::Either {
            flanks.after = flanks.of_each(entries, |offset| word_at(letters, offset + scheme.q), watch)?;
        }
        Ok(flanks)
    }

    fn of_each(&self, entries: &[u32], word: impl Fn(usize) -> u64, watch: &Watch) -> Result<Vec<u16>> {
        let mut flanks = memory::with_capacity(entries.len() + LANES)?;
        for entries in entries.chunks(BATCH) {
            flanks.try_extend(entries.iter().map(|&offset| self.packed(word(offset as usize))))?;
            watch.tick(INDEX_COST * entries.len())?;
        }
        flanks.try_extend([0; LANES])?;
        Ok(flanks)
    }

    /// Two bits of each letter of `word`.
    #[inline(always)]
    fn packed(&self, word: u64) -> u16 {
        let pairs = word >> self.lowest_bit & 0x0303_0303_0303_0303;
        let nibbles = (pairs | pairs >> 6) & 0x000F_000F_000F_000F;
        (nibbles.wrapping_mul(0x10_0100_1001) >> 36) as u16
    }

    /// A bit for each of the entries from `first` on that may pass the check with the sample at `at`.
    #[inline(always)]
    pub(super) fn may_pass<S: Simd>(&self, simd: S, text: &[u8], at: usize, first: usize, has_indels: bool) -> u32 {
        let mut bits = self.are_within_one(simd, word_before(text, at), &self.before[first..first + LANES], has_indels);
        if !self.after.is_empty() {
            bits |=
                self.are_within_one(simd, word_at(text, at + self.q), &self.after[first..first + LANES], has_indels);
        }
        bits
    }

    /// Whether, on one of three diagonals, nothing differs after the first difference.
    #[inline(always)]
    fn are_within_one<S: Simd>(&self, simd: S, word: u64, flanks: &[u16], has_indels: bool) -> u32 {
        let (text, needle) = (u16x8::splat(simd, self.packed(word)), u16x8::from_slice(simd, flanks));
        let zero = u16x8::splat(simd, 0);
        let substituted = (text ^ needle) & self.mask;
        let differing = (substituted | substituted >> 1) & 0x5555;
        let after_first = (differing ^ (zero - differing)) << 1;
        let mut passes = (substituted & after_first).simd_eq(zero);
        if has_indels {
            let inserted = (text ^ needle << 2) & self.mask;
            let deleted = (text << 2 ^ needle) & self.mask << 2;
            passes = passes | (inserted & after_first).simd_eq(zero) | (deleted & after_first).simd_eq(zero);
        }
        passes.to_bitmask() as u32
    }
}
