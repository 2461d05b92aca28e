//! The indexed back end, for the paper's internal setting: plain letters, with a grammar and suffix arrays.
//!
//! Access and short comparisons read the letters, and IPM goes to the grammar. That grows string by string, so an
//! addition never touches what was indexed before. It also answers long comparisons, in O(log N), until they have cost as
//! much as a suffix array of all the letters. That is built then, and answers in O(1) until the next addition. So any
//! number of LCP queries take O(1) each after O(N) in all, and a collection that is seldom asked never pays for it.

use std::ops::Range;

use super::grammar::{Parsed, Span};
use super::lcp_index::LazyIndex;
use super::letters::Letters;
use super::{Pillar, PlainLetters, Progression};
use crate::Result;
use crate::simd::{common_prefix, common_suffix};
use crate::support::watch::{BATCH, Watch};

/// Letters that a query compares before it turns to the grammar, which costs about as much…
const SHORT: usize = 2048;
/// …and before it turns to a suffix array.
const SHORT_IF_SORTED: usize = 256;
/// More letters than this get no suffix arrays, which take 28 bytes for each.
const MOST_SORTED: usize = 1 << 27;

/// The bytes of all strings, one after another.
#[derive(Default)]
pub(crate) struct SortedBytes {
    letters: Vec<u8>,
    /// For LCP and for LCP_R.
    suffixes: [LazyIndex; 2],
}

impl SortedBytes {
    /// Appends a string, runs `then`, and returns its result with the string's place. A failure changes nothing.
    pub(crate) fn add<T>(
        &mut self,
        letters: &[u8],
        watch: &Watch,
        then: impl FnOnce() -> Result<T>,
    ) -> Result<(Range<usize>, T)> {
        let start = self.letters.len();
        self.letters.try_reserve(letters.len())?;
        let mut copy = |batch: &[u8]| watch.tick(batch.len()).map(|()| self.letters.extend_from_slice(batch));
        let outcome = letters.chunks(BATCH).try_for_each(&mut copy).and_then(|()| then());
        match outcome {
            Ok(_) => self.suffixes = Default::default(),
            Err(_) => self.letters.truncate(start),
        }
        Ok((start..self.letters.len(), outcome?))
    }

    /// Builds the suffix arrays at once.
    #[cfg(test)]
    pub(super) fn sort(&self) {
        self.suffixes[0].build(self.letters.iter(), &Watch::unwatched()).unwrap();
        self.suffixes[1].build(self.letters.iter().rev(), &Watch::unwatched()).unwrap();
    }

    pub(crate) fn letters(&self) -> &[u8] {
        &self.letters
    }
}

/// A fragment: where it starts among the bytes, and its place in the grammar.
#[derive(Clone, Copy)]
pub(crate) struct Spelled {
    pub(crate) start: usize,
    pub(crate) span: Span,
}

impl Spelled {
    fn range(self) -> Range<usize> {
        self.start..self.start + self.span.len() as usize
    }
}

/// One search's view of indexed strings.
pub(crate) struct Indexed<'a> {
    pub(crate) bytes: &'a SortedBytes,
    pub(crate) grammar: Parsed<'a>,
    pub(crate) watch: &'a Watch<'a>,
}

impl Indexed<'_> {
    fn common<const BACKWARD: bool>(&self, a: Spelled, b: Spelled) -> u64 {
        let (all, suffixes) = (&self.bytes.letters, &self.bytes.suffixes[usize::from(BACKWARD)]);
        let (ours, theirs, index) = (&all[a.range()], &all[b.range()], suffixes.index.get());
        let short = if index.is_some() { SHORT_IF_SORTED } else { SHORT };
        let len = match BACKWARD {
            false => common_prefix(&ours[..ours.len().min(short)], theirs),
            true => common_suffix(&ours[ours.len().saturating_sub(short)..], theirs),
        };
        if len < short {
            return len as u64;
        } else if let Some(index) = index {
            let place = |fragment: Spelled| if BACKWARD { all.len() - fragment.range().end } else { fragment.start };
            return index.lcp(place(a), place(b)).min(ours.len()).min(theirs.len()) as u64;
        }
        let before = self.watch.spent();
        let len = if BACKWARD { self.grammar.lcp_r(a.span, b.span) } else { self.grammar.lcp(a.span, b.span) };
        match self.watch.spent() - before {
            _ if all.len() > MOST_SORTED => {}
            work if BACKWARD => suffixes.charge(work, all.iter().rev(), self.watch),
            work => suffixes.charge(work, all.iter(), self.watch),
        }
        len
    }
}

impl Pillar for Indexed<'_> {
    type Fragment = Spelled;

    fn length(&self, fragment: Spelled) -> u64 {
        fragment.span.len()
    }

    fn extract(&self, fragment: Spelled, start: u64, end: u64) -> Spelled {
        Spelled { start: fragment.start + start as usize, span: fragment.span.part(start, end) }
    }

    fn access(&self, fragment: Spelled, index: u64) -> u32 {
        self.bytes.letters[fragment.start + index as usize].into()
    }

    fn lcp(&self, a: Spelled, b: Spelled) -> u64 {
        self.common::<false>(a, b)
    }

    fn lcp_r(&self, a: Spelled, b: Spelled) -> u64 {
        self.common::<true>(a, b)
    }

    fn ipm(&self, pattern: Spelled, text: Spelled) -> Progression {
        self.grammar.ipm(pattern.span, text.span)
    }

    fn plain_letters(&self, fragment: Spelled) -> Option<PlainLetters<'_>> {
        Some(PlainLetters { letters: Letters::plain(&self.bytes.letters[fragment.range()]), has_ipm_index: true })
    }
}
