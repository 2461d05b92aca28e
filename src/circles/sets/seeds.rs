//! What the index keeps of a circle, and what it looks up for a query.

use super::letter_counts::LetterCounts;
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::{BATCH, Watch};

/// The lengths of pieces. Each one in use costs a query a pass, and past 12 bases few pieces match by chance.
const PIECE_LENS: [usize; 14] = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 16, 24, LONGEST_PIECE];
/// A query is followed by so many of its first letters, so that pieces are found across its origin.
pub(super) const LONGEST_PIECE: usize = 32;
/// The pieces that a circle within the bound must have left. Three seldom match by chance.
const SPARE_PIECES: usize = 3;
/// Pieces are long enough that no more than one in this many occurs in an unrelated circle. Shorter ones would be
/// more, but so many of them would match that they would prove fewer edits.
const RARITY: usize = 4;
/// Odd, with its bits well spread: the base of the rolling hash, and its mixer.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// How a circle is indexed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Seeds {
    /// By nothing: it is a candidate for every query.
    None,
    /// By one key that all its rotations share. This finds equal circles only, however many others are similar.
    Whole,
    /// By consecutive pieces of this length.
    Pieces(usize),
}

impl Seeds {
    /// The best choice for finding a circle of `len` letters at up to `errors`.
    pub(super) fn for_errors(errors: u32, len: usize, counts: &LetterCounts) -> Self {
        if errors == 0 {
            return Self::Whole;
        }
        let rare = (RARITY * len.max(1)).ilog(counts.variety().max(4)) as usize + 1;
        let wanted = rare.max(len / SPARE_PIECES.saturating_add(errors as usize));
        Self::Pieces(PIECE_LENS.into_iter().rfind(|&q| q <= wanted).unwrap_or(PIECE_LENS[0]))
    }

    /// How many keys a circle of `len` letters has. An edit spoils at most one.
    pub(super) fn count(self, len: usize) -> u32 {
        match self {
            Self::None => 0,
            Self::Whole => 1,
            Self::Pieces(q) => (len / q) as u32,
        }
    }

    /// Gives `keep` the keys under which a circle is indexed. `wrapped` is its `len` letters and those that follow.
    pub(super) fn of_indexed(
        self,
        wrapped: &[u8],
        len: usize,
        watch: &Watch,
        mut keep: impl FnMut(u32) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::None => Ok(()),
            Self::Whole => keep(whole_key(wrapped, len, watch)?),
            Self::Pieces(q) => wrapped[..len].chunks_exact(q).try_for_each(|piece| keep(key(hash(piece), q))),
        }
    }

    /// Gives `look_up` every key that a query can share with an indexed circle, a batch at a time in `keys`.
    pub(super) fn of_query(
        self,
        wrapped: &[u8],
        len: usize,
        keys: &mut Vec<u32>,
        watch: &Watch,
        mut look_up: impl FnMut(&mut [u32]) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Whole => look_up(&mut [whole_key(wrapped, len, watch)?]),
            Self::Pieces(q) if q <= len => {
                let mut hashes = rolling_hashes(wrapped, len, q);
                while hashes.len() > 0 {
                    keys.clear();
                    keys.try_extend(hashes.by_ref().take(BATCH).map(|hash| key(hash, q)))?;
                    watch.tick(4 * keys.len())?;
                    look_up(keys)?;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

fn hash(gram: &[u8]) -> u64 {
    gram.iter().fold(0, |hash: u64, &letter| hash.wrapping_mul(MULTIPLIER).wrapping_add(letter.into()))
}

/// The [`hash`] of the q-gram at each of the first `len` places.
fn rolling_hashes(wrapped: &[u8], len: usize, q: usize) -> impl ExactSizeIterator<Item = u64> {
    let (mut next, weight) = (hash(&wrapped[..q]), MULTIPLIER.wrapping_pow(q as u32));
    wrapped[..len].iter().zip(&wrapped[q..q + len]).map(move |(&leaving, &entering)| {
        let change = u64::from(entering).wrapping_sub(weight.wrapping_mul(leaving.into()));
        let hash = next;
        next = hash.wrapping_mul(MULTIPLIER).wrapping_add(change);
        hash
    })
}

#[inline]
fn key(hash: u64, q: usize) -> u32 {
    ((hash ^ hash >> 29 ^ q as u64).wrapping_mul(MULTIPLIER) >> 32) as u32
}

/// A sum over all q-grams round the circle does not depend on where it is cut.
fn whole_key(wrapped: &[u8], len: usize, watch: &Watch) -> Result<u32> {
    let mut sum: u32 = 0;
    let hashes = rolling_hashes(wrapped, len, LONGEST_PIECE.min(len));
    watch.for_each(hashes, 2, |hash| sum = sum.wrapping_add(key(hash, 0)))?;
    Ok(sum)
}
