//! Letters as two-bit codes, looked up by their low four bits. Letters that match always share a code.

use std::cmp::Reverse;

use fearless_simd::{Simd, prelude::*, u8x16};

use crate::Alphabet;
use crate::block::Needle;

/// The number of codes.
pub(super) const CODES: usize = 4;
/// A=0, C=1, G=2 and T=U=3, in either case. An ambiguity code stands for one of its bases, but W falls on G.
const NUCLEOTIDE_CODES: [u8; 16] = [0, 0, 2, 1, 3, 3, 0, 2, 0, 1, 0, 2, 0, 0, 1, 0];
/// Letter frequencies are taken from about this many of the needle's letters.
const SAMPLE: usize = 1024;
/// A needle that repeats one letter says little about the text: assume nothing poorer than a skewed binary one.
const MOST_COLLISIONS: f64 = 0.55;

/// A set of codes, as bits.
pub(super) type CodeSet = u8;

/// The code of each text letter, and the codes that each needle letter accepts.
#[derive(Clone, Copy)]
pub(super) struct LetterCodes {
    by_nibble: [u8; 16],
    alphabet: Alphabet,
    /// The chance that a needle letter accepts a letter of a text like the needle.
    pub(super) chance: f64,
}

impl LetterCodes {
    pub(super) fn new(needle: &Needle) -> Self {
        let sample = || needle.letters().iter().step_by((needle.m / SAMPLE) | 1);
        let mut counts = [0_usize; 16];
        sample().for_each(|&letter| counts[usize::from(letter & 15)] += 1);
        let by_nibble = if needle.alphabet.is_nucleotide() { NUCLEOTIDE_CODES } else { balanced(&counts) };
        let mut codes = Self { by_nibble, alphabet: needle.alphabet, chance: 0.0 };

        let mut loads = [0; CODES];
        counts.iter().zip(by_nibble).for_each(|(count, code)| loads[usize::from(code)] += count);
        let total = counts.iter().sum::<usize>() as f64;
        let equal_pairs: usize = loads.iter().map(|load| load * load.saturating_sub(1)).sum();
        let collisions = (equal_pairs as f64 / (total * total)).min(MOST_COLLISIONS);
        let accepted: u32 = sample().map(|&letter| codes.accepted_by(letter).count_ones()).sum();
        codes.chance = collisions.max(f64::from(accepted) / (total * CODES as f64));
        codes
    }

    /// The codes of all the text letters that a folded needle letter matches.
    #[inline]
    pub(super) fn accepted_by(&self, letter: u8) -> CodeSet {
        let set_of = |letter: u8| 1 << self.by_nibble[usize::from(letter & 15)];
        if self.alphabet != Alphabet::Iupac || b"ACGT".contains(&letter) {
            return set_of(letter);
        }
        let matched = b"ACGTRYSWKMBDHVN".iter().filter(|&&text| self.alphabet.matches(letter, text));
        matched.fold(set_of(letter), |set, &text| set | set_of(text))
    }

    /// A table for [`look_up`] that gives `entry(code)`.
    #[inline(always)]
    pub(super) fn table<S: Simd>(&self, simd: S, entry: impl Fn(u8) -> u8) -> S::u8s {
        S::u8s::block_splat(u8x16::from_slice(simd, &self.by_nibble.map(entry)))
    }
}

/// The entry of each letter in a table from [`LetterCodes::table`].
#[inline(always)]
pub(super) fn look_up<S: Simd>(table: S::u8s, letters: S::u8s) -> S::u8s {
    table.swizzle_dyn_within_blocks(letters & 15)
}

/// Deals the nibbles out, the commonest first, so that the codes are about equally common.
fn balanced(counts: &[usize; 16]) -> [u8; 16] {
    let mut nibbles: [usize; 16] = std::array::from_fn(|nibble| nibble);
    nibbles.sort_unstable_by_key(|&nibble| Reverse(counts[nibble]));
    let (mut codes, mut loads) = ([0; 16], [0; CODES]);
    for nibble in nibbles {
        let lightest = (0..CODES).min_by_key(|&code| loads[code]).unwrap_or(0);
        codes[nibble] = lightest as u8;
        loads[lightest] += counts[nibble];
    }
    codes
}
