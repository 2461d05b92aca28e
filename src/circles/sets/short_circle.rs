//! A quick lower bound for short circles, which have too few pieces for the index to tell them apart.
//!
//! An alignment of two circles can be cut anywhere. So a is as close to some rotation of b as it is to b, and at least
//! as close to some substring of b·b. Myers' bit-vector search finds the closest one in 2n steps. Among chain codes
//! that rules out nearly all that the index leaves, once the nearest one is known.

use crate::alphabet::complement;
use crate::kernels::myers::Deltas;
use crate::support::memory;
use crate::{Alphabet, Options, Result, Strand};

const WORDS: usize = 2;
const WORD_BITS: usize = u64::BITS as usize;
/// A longer circle has seeds that are as good.
const LONGEST: usize = WORDS * WORD_BITS;

/// For each folded letter, the places where the circle has it.
type Masks = [[u64; WORDS]; 256];

pub(super) struct ShortCircle {
    len: usize,
    alphabet: Alphabet,
    strands: Vec<Masks>,
}

impl ShortCircle {
    /// `None` for a circle that is empty or too long, or has ambiguity codes that match other letters.
    pub(super) fn new(letters: &[u8], options: &Options) -> Result<Option<Self>> {
        let (len, alphabet) = (letters.len(), options.alphabet);
        if !(1..=LONGEST).contains(&len) || alphabet.narrowed_to(letters) == Alphabet::Iupac {
            return Ok(None);
        }
        let mut strands = memory::filled(options.strands.each().len(), [[0; WORDS]; 256])?;
        for (masks, &strand) in strands.iter_mut().zip(options.strands.each()) {
            for at in 0..len {
                let letter = if strand == Strand::Forward { letters[at] } else { complement(letters[len - 1 - at]) };
                masks[usize::from(alphabet.fold(letter))][at / WORD_BITS] |= 1 << (at % WORD_BITS);
            }
        }
        Ok(Some(Self { len, alphabet, strands }))
    }

    /// Whether the cyclic distance to `b` is sure to be above `limit`.
    pub(super) fn is_beyond(&self, b: &[u8], limit: usize) -> bool {
        let is_beyond_on = |masks| match self.len {
            ..=WORD_BITS => self.least_distance::<1>(masks, b) > limit,
            _ => self.least_distance::<WORDS>(masks, b) > limit,
        };
        limit < self.len && b.len() <= self.len + limit && self.strands.iter().all(is_beyond_on)
    }

    /// To any substring of b·b.
    fn least_distance<const USED: usize>(&self, masks: &Masks, b: &[u8]) -> usize {
        let mut column = [Deltas { rises: u64::MAX, falls: 0 }; USED];
        let (mut score, mut least) = (self.len as u64, self.len as u64);
        for lap in [b, b] {
            for &letter in lap {
                let (matches, mut change) = (&masks[usize::from(self.alphabet.fold(letter))], Deltas::default());
                for (at, word) in column.iter_mut().enumerate() {
                    change = word.step(matches[at], change.at(WORD_BITS - 1));
                }
                let last = change.at((self.len - 1) % WORD_BITS);
                score = score + last.rises - last.falls;
                least = least.min(score);
            }
        }
        least as usize
    }
}
