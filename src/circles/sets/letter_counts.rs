//! The bag distance: an edit adds at most one letter and removes at most one, wherever the circles are cut.

use crate::Result;
use crate::support::watch::Watch;

/// Letters share a bin by their low four bits, which keep apart the bases, N, and the digits.
const BINS: usize = 16;

/// How often each folded letter occurs.
#[derive(Clone, Copy, Default)]
pub(super) struct LetterCounts([u32; BINS]);

impl LetterCounts {
    pub(super) fn new(letters: &[u8], watch: &Watch) -> Result<Self> {
        let mut counts = [0; BINS];
        watch.for_each(letters.iter(), 1, |&letter| counts[usize::from(letter) % BINS] += 1)?;
        Ok(Self(counts))
    }

    /// How many of these letters find no equal among the other's.
    #[inline]
    pub(super) fn excess_over(&self, other: &Self) -> u32 {
        self.0.iter().zip(&other.0).map(|(ours, theirs)| ours.saturating_sub(*theirs)).sum()
    }

    /// The bins in use.
    pub(super) fn variety(&self) -> usize {
        self.0.iter().filter(|&&count| count > 0).count()
    }
}
