//! The second look at a seed: its letters and the word beside them, with no branch that depends on the text.

use super::scheme::Check;
use super::table::{MARGINS, SeedTable};
use crate::simd::sieve::{LONGEST_GRAM, repeated, word_at, word_before};

/// The letters around a q-gram that a check may read.
const CONTEXT: usize = MARGINS.0 + MARGINS.1;

/// A table's check, with its masks ready.
#[derive(Clone, Copy)]
pub(super) struct Checker<'a> {
    table: &'a SeedTable,
    letters: &'a [u8],
    q: usize,
    gram_mask: u64,
    flank_mask: u64,
    /// All ones under Hamming distance, which spoils the two other diagonals.
    no_indels: u64,
}

/// The word before the q-gram at `at`, read backwards, the q-gram's two, and the one after it. Zeros stand outside.
#[inline(always)]
fn words(letters: &[u8], at: usize, q: usize) -> [u64; 4] {
    [
        word_before(letters, at),
        word_at(letters, at),
        word_at(letters, at + q.saturating_sub(8)),
        word_at(letters, at + q),
    ]
}

/// The same, with one bounds check.
#[inline(always)]
fn words_around(letters: &[u8], at: usize, q: usize) -> [u64; 4] {
    #[cold]
    fn near_an_end(letters: &[u8], at: usize, q: usize) -> [u64; 4] {
        words(letters, at, q)
    }
    match letters.get(at.wrapping_sub(MARGINS.0)..).and_then(<[u8]>::first_chunk::<CONTEXT>) {
        Some(context) => words(context, MARGINS.0, q.min(LONGEST_GRAM)),
        None => near_an_end(letters, at, q),
    }
}

impl<'a> Checker<'a> {
    pub(super) fn new(table: &'a SeedTable) -> Self {
        let mask = |len: usize| table.mask & repeated(!0, len.min(8));
        let (q, no_indels) = (table.scheme.q, if table.has_indels { 0 } else { !0 });
        Self {
            table,
            letters: &table.letters,
            q,
            gram_mask: mask(q),
            flank_mask: mask(table.scheme.flank()),
            no_indels,
        }
    }

    /// Whether the sample at `at` is the q-gram at `offset` of the table, and passes the check there.
    #[inline(always)]
    pub(super) fn passes(&self, text: &[u8], at: usize, offset: usize) -> bool {
        let expands = !self.table.definite.is_empty();
        let (theirs, ours) = (words_around(text, at, self.q), words_around(self.letters, offset, self.q));
        let definite = if expands { words_around(&self.table.definite, offset, self.q) } else { [!0; 4] };
        let differences = |word: usize| (theirs[word] ^ ours[word]) & definite[word];
        let is_near = |word: usize| self.is_within_one(theirs[word], ours[word], definite[word]);
        let equal = |word: usize| (differences(word) & self.table.mask).trailing_zeros() as usize / 8;
        let is_gram = (differences(1) | differences(2)) & self.gram_mask == 0;
        is_gram
            & match self.table.scheme.check {
                Check::Gram => true,
                Check::Piece => {
                    let lead = usize::from(self.table.leads[offset]);
                    std::hint::select_unpredictable(lead == 0, is_near(0), equal(0) + 1 >= lead)
                }
                Check::Before => is_near(0),
                Check::Either => is_near(0) | is_near(3),
                Check::Run => equal(0) + equal(3) >= self.table.scheme.flank(),
            }
    }

    /// Whether the flank of the text is within one error of a prefix of the needle's word: whether, on one of three
    /// diagonals, nothing differs after the first difference.
    #[inline(always)]
    fn is_within_one(&self, text: u64, needle: u64, definite: u64) -> bool {
        let substituted = (text ^ needle) & definite & self.flank_mask;
        let inserted = (text ^ needle << 8) & definite << 8 & self.flank_mask;
        let deleted = (text << 8 ^ needle) & definite & self.flank_mask << 8;
        let least = substituted.min(inserted.min(deleted) | self.no_indels);
        (least >> 8).wrapping_shr(substituted.trailing_zeros() & !7) == 0
    }
}
