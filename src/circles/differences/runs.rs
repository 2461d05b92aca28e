//! Equal runs, and how long one must be to be more than chance.

use crate::simd::{common_prefix, common_suffix};
use crate::support::watch::Watch;
use crate::{Alphabet, Result};

/// A run counts as evidence when chance gives one as long in about one of 2^14 tables of that size.
const EVIDENCE_BITS: f64 = 14.0;
/// Letters are taken to carry at least this much, so that lengths stay finite for a string of one letter.
const LEAST_BITS_PER_LETTER: f64 = 0.5;
/// The letters from which a string's composition is estimated.
const MOST_SAMPLED: usize = 1 << 14;

/// `a[self.a..][..len]` matches `b[self.b..][..len]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) a: usize,
    pub(crate) b: usize,
    pub(crate) len: usize,
}

impl Run {
    pub(crate) fn a_end(self) -> usize {
        self.a + self.len
    }

    pub(crate) fn b_end(self) -> usize {
        self.b + self.len
    }
}

/// How folded letters of a string `a`, which may hold ambiguity codes, compare with those of a string `b`.
#[derive(Clone, Copy)]
pub(crate) struct Scoring {
    /// `Iupac`, or else `Bytes`: folding has done the rest.
    pub(crate) alphabet: Alphabet,
    /// Two letters drawn at random are equal with probability 2^-bits.
    pub(crate) bits_per_letter: f64,
}

impl Scoring {
    pub(crate) fn new(alphabet: Alphabet, a: &[u8], watch: &Watch) -> Result<Self> {
        let mut counts = [0_u32; 256];
        let sample = a.iter().step_by(a.len().div_ceil(MOST_SAMPLED) | 1);
        let total = sample.len().max(1) as f64;
        watch.for_each(sample, 2, |&letter| counts[usize::from(letter)] += 1)?;
        let collision: f64 = counts.iter().map(|&count| (f64::from(count) / total).powi(2)).sum();
        let is_ambiguous = alphabet.narrowed_to(a) == Alphabet::Iupac;
        Ok(Self {
            alphabet: if is_ambiguous { Alphabet::Iupac } else { Alphabet::Bytes },
            bits_per_letter: (-collision.log2()).clamp(LEAST_BITS_PER_LETTER, 8.0),
        })
    }

    #[inline]
    pub(crate) fn matches(self, a: u8, b: u8) -> bool {
        a == b || (self.alphabet == Alphabet::Iupac && Alphabet::Iupac.matches(a, b))
    }

    pub(crate) fn matching_prefix(self, a: &[u8], b: &[u8]) -> usize {
        let mut len = common_prefix(a, b);
        while a.get(len).zip(b.get(len)).is_some_and(|(&a, &b)| self.matches(a, b)) {
            len += 1 + common_prefix(&a[len + 1..], &b[len + 1..]);
        }
        len
    }

    pub(crate) fn matching_suffix(self, a: &[u8], b: &[u8]) -> usize {
        let mut len = common_suffix(a, b);
        while len < a.len().min(b.len()) && self.matches(a[a.len() - len - 1], b[b.len() - len - 1]) {
            len += 1 + common_suffix(&a[..a.len() - len - 1], &b[..b.len() - len - 1]);
        }
        len
    }

    /// The fewest letters that carry `bits`.
    pub(crate) fn letters_for(self, bits: f64) -> usize {
        (bits / self.bits_per_letter).ceil() as usize
    }

    /// The shortest run that is evidence between strings of `m` and `n` letters.
    pub(crate) fn significant_len(self, m: usize, n: usize) -> usize {
        self.letters_for(significant_bits(m, n))
    }
}

/// The least score that is evidence between strings of `m` and `n` letters.
pub(crate) fn significant_bits(m: usize, n: usize) -> f64 {
    bits_for(m) + bits_for(n) + EVIDENCE_BITS
}

/// What it takes to name a number up to `count`.
pub(crate) fn bits_for(count: usize) -> f64 {
    (count as f64 + 1.0).log2()
}
