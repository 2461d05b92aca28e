//! Ambiguity codes in a needle. A few are *expanded*: each q-gram over them is indexed in every spelling.
//! The others are *written off*: they count as errors, and no q-gram over them is indexed.

use crate::alphabet::bases;
use crate::block::Needle;
use crate::simd::sieve::LONGEST_GRAM;
use crate::support::memory::TryGrow;
use crate::{Alphabet, Result};

/// The two bits that tell A, C, G and T apart. A table that expands hashes these alone, so that a code has at
/// most four spellings, although it matches up to fifteen codes of the text.
pub(super) const BASE_BITS: u8 = 0b110;
/// The expanded codes in one q-gram: at most 64 spellings.
const MOST_PER_GRAM: usize = 3;
/// The expanded codes in one needle, which bounds the entries that they add.
const MOST_PER_NEEDLE: usize = 256;

#[inline]
pub(super) fn is_ambiguous(letter: u8) -> bool {
    bases(letter).count_ones() > 1
}

/// The values of [`BASE_BITS`] among the text letters that `code` matches.
pub(super) fn spellings(code: u8) -> impl Iterator<Item = u8> {
    // The codes of the text, by the value of these bits.
    let groups: [&[u8]; 4] = [b"AHY", b"BCKRS", b"DMT", b"GNVW"];
    let matched = move |group: &&[u8]| group.iter().any(|&text| bases(text) & !bases(code) == 0);
    groups.into_iter().filter(matched).map(|group| group[0] & BASE_BITS)
}

/// What becomes of one needle's codes.
#[derive(Default)]
pub(super) struct AmbiguityCodes {
    /// Positions, in order.
    pub(super) expanded: Vec<usize>,
    pub(super) written_off: usize,
}

impl AmbiguityCodes {
    pub(super) fn new(needle: &Needle) -> Result<Self> {
        if needle.alphabet != Alphabet::Iupac {
            return Ok(Self::default());
        }
        let positions = || (0..needle.m).filter(|&position| is_ambiguous(needle.letters()[position]));
        let (count, mut expanded) = (positions().count(), Vec::new());
        // An eighth more errors shorten the step too little to matter.
        if count > needle.k / 8 {
            for position in positions() {
                let near = |&&other: &&usize| (position - other).min(other + needle.m - position) < LONGEST_GRAM;
                if expanded.len() < MOST_PER_NEEDLE && expanded.iter().filter(near).count() < MOST_PER_GRAM {
                    expanded.try_push(position)?;
                }
            }
        }
        Ok(Self { written_off: count - expanded.len(), expanded })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_are_those_of_the_matching_letters() {
        for code in (0..=255).filter(|&code| is_ambiguous(code)) {
            let matching = (0..=255).filter(|&text| Alphabet::Iupac.matches(code, text));
            let mut want: Vec<u8> = matching.map(|text| text & BASE_BITS).collect();
            want.sort_unstable();
            want.dedup();
            assert_eq!(spellings(code).collect::<Vec<_>>(), want);
        }
    }
}
