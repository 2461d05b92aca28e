//! A guess at the distance of two circles, from the share of q-grams that they have in common (MinHash).

use crate::Result;
use crate::circles::differences::seeds::sample_q_grams;
use crate::support::memory::TryGrow;
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;

/// About this many q-grams of each strand are kept.
const KEPT: u64 = 512;
/// Unrelated DNA agrees in about half its letters when it is aligned.
const CHANCE_IDENTITY: f64 = 0.5;

/// The hashes of a circle's q-grams that are at most `largest`, in order.
pub(super) struct Sketch {
    hashes: Vec<u32>,
    largest: u32,
    len: usize,
}

impl Sketch {
    /// `strands` are folded, and `len` letters long.
    pub(super) fn new<'a>(
        strands: impl Iterator<Item = &'a [u8]>,
        len: usize,
        q: usize,
        watch: &Watch,
    ) -> Result<Self> {
        let largest = (KEPT * u64::from(u32::MAX) / (len as u64).max(KEPT)) as u32;
        let mut hashes: Vec<u32> = Vec::new();
        for letters in strands {
            sample_q_grams(letters, q, largest, watch, &mut |batch| hashes.try_extend(batch.iter().map(|x| x.hash)))?;
        }
        sort_by_key(&mut hashes, &|&hash| hash, watch)?;
        hashes.dedup();
        Ok(Self { hashes, largest, len })
    }

    pub(super) fn guess_distance(&self, other: &Self, q: usize) -> usize {
        let (mut ours, mut theirs, mut shared) = (0, 0, 0);
        while let (Some(x), Some(y)) = (self.hashes.get(ours), other.hashes.get(theirs)) {
            shared += u32::from(x == y);
            (ours, theirs) = (ours + usize::from(x <= y), theirs + usize::from(y <= x));
        }
        let shorter = self.len.min(other.len) as f64;
        let sampled = shorter * f64::from(self.largest.min(other.largest)) / f64::from(u32::MAX);
        let identity = (f64::from(shared) / sampled.max(1.0)).powf(1.0 / q as f64).clamp(CHANCE_IDENTITY, 1.0);
        self.len.max(other.len) - (shorter * identity) as usize
    }
}
