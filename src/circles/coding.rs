//! Letters recoded so that a vector can test for a match under any alphabet.

use fearless_simd::{Simd, dispatch, prelude::*};

use crate::alphabet::bases;
use crate::simd::{self, append_folded, common_prefix};
use crate::support::watch::{BATCH, Watch};
use crate::{Alphabet, Result, Strand};

/// With ambiguity codes, the codes below this are sets of bases.
pub(super) const BASE_SETS: u8 = 16;

/// The coding for one pattern: folded letters, or sets of bases if the pattern has ambiguity codes.
#[derive(Clone, Copy)]
pub(super) struct Coding(Alphabet);

impl Coding {
    pub(super) fn new(alphabet: Alphabet, pattern: &[u8]) -> Self {
        Self(alphabet.narrowed_to(pattern))
    }

    /// Whether unequal codes can match.
    #[inline(always)]
    pub(super) fn is_ambiguous(self) -> bool {
        self.0 == Alphabet::Iupac
    }

    /// Appends the codes of `letters`, as `strand` reads them.
    pub(super) fn append(self, codes: &mut Vec<u8>, letters: &[u8], strand: Strand, watch: &Watch) -> Result<()> {
        let from = codes.len();
        append_folded(codes, letters, self.0, Strand::Forward, watch)?;
        if strand == Strand::Reverse && !reverse_complement_of_bases(&mut codes[from..], watch)? {
            codes.truncate(from);
            append_folded(codes, letters, self.0, strand, watch)?;
        }
        if !self.is_ambiguous() {
            return Ok(());
        }
        watch.for_each(codes[from..].iter_mut(), 1, |letter| {
            *letter = match bases(*letter) {
                // Folding has left the lower case free.
                0 if *letter < BASE_SETS => b'a' + *letter,
                0 => *letter,
                set => set,
            };
        })
    }

    /// The codes of `letters`.
    pub(super) fn encoded(self, letters: &[u8], watch: &Watch) -> Result<Vec<u8>> {
        let mut codes = Vec::new();
        self.append(&mut codes, letters, Strand::Forward, watch).map(|()| codes)
    }

    #[inline(always)]
    pub(super) fn matches(self, pattern: u8, text: u8) -> bool {
        pattern == text || (self.is_ambiguous() && pattern < BASE_SETS && pattern | text == pattern)
    }

    /// How many leading codes match.
    #[inline(always)]
    pub(super) fn matching_prefix(self, pattern: &[u8], text: &[u8]) -> usize {
        // Most runs end in their first word.
        match (pattern.first_chunk::<8>(), text.first_chunk::<8>()) {
            (Some(&ours), Some(&theirs)) if ours != theirs && !self.is_ambiguous() => {
                (u64::from_le_bytes(ours) ^ u64::from_le_bytes(theirs)).trailing_zeros() as usize / 8
            }
            _ => self.long_matching_prefix(pattern, text),
        }
    }

    fn long_matching_prefix(self, pattern: &[u8], text: &[u8]) -> usize {
        if self.is_ambiguous() {
            return pattern.iter().zip(text).take_while(|&(&p, &t)| self.matches(p, t)).count();
        }
        common_prefix(pattern, text)
    }
}

/// Takes the reverse complement a vector at a time. Gives `false`, and spoils the letters, unless all are A, C, G or T.
fn reverse_complement_of_bases(letters: &mut [u8], watch: &Watch) -> Result<bool> {
    dispatch!(simd::level(), _ => {
        let mut are_bases = true;
        for batch in letters.chunks_mut(BATCH) {
            for letter in batch.iter_mut() {
                let (is_weak, is_strong) = ((*letter == b'A') | (*letter == b'T'), *letter | (b'C' ^ b'G') == b'G');
                are_bases &= is_weak | is_strong;
                *letter ^= if is_weak { b'A' ^ b'T' } else { b'C' ^ b'G' };
            }
            watch.poll(batch.len() / 8)?;
        }
        letters.reverse();
        Ok(are_bases)
    })
}

/// [`Coding::matches`] in every lane.
#[inline(always)]
pub(super) fn matching_lanes<S: Simd, V, const AMBIGUOUS: bool>(simd: S, pattern: V, text: V) -> V::Mask
where
    V: SimdInt<S, Element: From<u8>>,
{
    if !AMBIGUOUS {
        return pattern.simd_eq(text);
    }
    let is_set = pattern.simd_lt(V::splat(simd, BASE_SETS.into()));
    pattern.simd_eq(is_set.select(pattern | text, text))
}
