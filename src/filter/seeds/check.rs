//! The second look at a seed: its letters and the word beside them, with no branch that depends on the text.

use super::scheme::Check;
use super::table::{MARGINS, Table};
use crate::simd::sieve::{LONGEST_GRAM, repeated, word_at, word_before};

/// The letters around a q-gram that a check may read.
type Context = [u8; MARGINS.0 + MARGINS.1];

/// A table's check, with its masks ready.
#[derive(Clone, Copy)]
pub(super) struct Checker<'a> {
    table: &'a Table,
    gram_mask: u64,
    flank_mask: u64,
}

/// The words of a context: the one before the q-gram, read backwards, the q-gram's two, and the one after it.
#[inline(always)]
fn words(context: &Context, q: usize) -> [u64; 4] {
    let (at, q) = (MARGINS.0, q.min(LONGEST_GRAM));
    [
        word_before(context, at),
        word_at(context, at),
        word_at(context, at + q.saturating_sub(8)),
        word_at(context, at + q),
    ]
}

/// The words around `letters[at]`, with zeros outside.
#[inline(always)]
fn words_around(letters: &[u8], at: usize, q: usize) -> [u64; 4] {
    #[cold]
    fn near_an_end(letters: &[u8], at: usize, q: usize) -> [u64; 4] {
        [
            word_before(letters, at),
            word_at(letters, at),
            word_at(letters, at + q.saturating_sub(8)),
            word_at(letters, at + q),
        ]
    }
    match letters.get(at.wrapping_sub(MARGINS.0)..).and_then(<[u8]>::first_chunk) {
        Some(context) => words(context, q),
        None => near_an_end(letters, at, q),
    }
}

impl<'a> Checker<'a> {
    pub(super) fn new(table: &'a Table) -> Self {
        let mask = |len: usize| table.mask & repeated(!0, len.min(8));
        Self { table, gram_mask: mask(table.scheme.q), flank_mask: mask(table.scheme.flank()) }
    }

    /// Whether the sample at `at` is the q-gram at `offset` of the table, and passes the check there.
    #[inline(always)]
    pub(super) fn passes(&self, text: &[u8], at: usize, offset: usize) -> bool {
        let (table, q) = (self.table, self.table.scheme.q);
        let (theirs, ours) = (words_around(text, at, q), words_around(&table.letters, offset, q));
        let definite = if table.definite.is_empty() { [!0; 4] } else { words_around(&table.definite, offset, q) };
        let differences = |word: usize| (theirs[word] ^ ours[word]) & definite[word];
        let is_near = |word: usize| self.is_within_one(theirs[word], ours[word], definite[word]);
        let is_gram = (differences(1) | differences(2)) & self.gram_mask == 0;
        is_gram
            & match table.scheme.check {
                Check::Gram | Check::Piece => true,
                Check::Before => is_near(0),
                Check::Either => is_near(0) | is_near(3),
                Check::Run => {
                    let equal = |word: usize| (differences(word) & table.mask).trailing_zeros() as usize / 8;
                    equal(0) + equal(3) >= table.scheme.flank()
                }
            }
    }

    /// Whether the flank of the text is within one error of a prefix of the needle's word.
    #[inline(always)]
    fn is_within_one(&self, text: u64, needle: u64, definite: u64) -> bool {
        let differences = (text ^ needle) & definite & self.flank_mask;
        // The flank from the first difference on; the highest byte is never part of it.
        let rest = !0 << ((differences | 1 << 56).trailing_zeros() & !7);
        let (from_error, after_error) = (self.flank_mask & rest, self.flank_mask & rest << 8);
        let substituted = differences & after_error == 0;
        let inserted = (text ^ needle << 8) & definite << 8 & after_error == 0;
        let deleted = (text ^ needle >> 8) & definite >> 8 & from_error == 0;
        substituted | self.table.has_indels & (inserted | deleted)
    }
}
