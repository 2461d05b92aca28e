//! A lossy hash table from q-grams to positions.
//!
//! A slot holds one position, and a collision overwrites it. That loses a few anchors of many, and costs no probing.

use crate::Result;
use crate::support::memory;
use crate::support::watch::Watch;

/// The shortest q-gram: one word.
pub(super) const LEAST_Q: usize = 8;
/// A slot that holds no position.
const VACANT: u32 = u32::MAX;

/// A q for which a q-gram of DNA is among `count` others by chance at most once in 64 times.
pub(super) fn q_for(count: usize) -> usize {
    (count.next_power_of_two().ilog2().div_ceil(2) as usize + 3).max(LEAST_Q)
}

pub(super) struct GramTable {
    slots: Vec<u32>,
    /// What leaves a slot's index of a 64-bit hash.
    shift: u32,
}

impl GramTable {
    /// A table in which `count` q-grams fill at most a quarter of the slots.
    pub(super) fn new(count: usize, watch: &Watch) -> Result<Self> {
        let len = (4 * count.max(1)).next_power_of_two();
        Ok(Self { slots: memory::filled_watched(len, VACANT, watch)?, shift: u64::BITS - len.ilog2() })
    }

    /// The slot of `gram`, which has at least [`LEAST_Q`] letters. Its first and last eight are hashed.
    #[inline]
    pub(super) fn slot(&mut self, gram: &[u8]) -> &mut u32 {
        let word = |chunk: Option<&[u8; LEAST_Q]>| chunk.map_or(0, |&chunk| u64::from_le_bytes(chunk));
        let mixed = word(gram.first_chunk()).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(32);
        let hash = (mixed ^ word(gram.last_chunk())).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        &mut self.slots[(hash >> self.shift) as usize]
    }

    /// The position in the slot of `gram`, if `letters` hold `gram` there.
    #[inline]
    pub(super) fn find(&mut self, gram: &[u8], letters: &[u8]) -> Option<usize> {
        let at = *self.slot(gram) as usize;
        (letters.get(at..)?.get(..gram.len())? == gram).then_some(at)
    }
}
