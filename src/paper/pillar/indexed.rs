//! The indexed back end, for the paper's internal setting: plain letters, with a grammar as their index.
//!
//! Access and short comparisons read the letters. Long comparisons and IPM go to the grammar. It grows string by
//! string, so an addition never touches what was indexed before, and it is small where the strings repeat.

use super::grammar::{Parsed, Span};
use super::{Pillar, Progression};
use crate::simd::{common_prefix, common_suffix};

/// Letters that a query compares before it turns to the grammar, which costs about as much.
const SHORT: usize = 2048;

/// A fragment of a string of bytes, and the same in the grammar.
#[derive(Clone, Copy)]
pub(crate) struct Spelled<'a> {
    pub(crate) letters: &'a [u8],
    pub(crate) span: Span,
}

/// One search's view of indexed strings.
pub(crate) struct Indexed<'a>(pub(crate) Parsed<'a>);

impl<'a> Pillar for Indexed<'a> {
    type Fragment = Spelled<'a>;

    fn length(&self, fragment: Spelled) -> u64 {
        fragment.span.len()
    }

    fn extract(&self, fragment: Spelled<'a>, start: u64, end: u64) -> Spelled<'a> {
        Spelled { letters: &fragment.letters[start as usize..end as usize], span: fragment.span.part(start, end) }
    }

    fn access(&self, fragment: Spelled, index: u64) -> u32 {
        fragment.letters[index as usize].into()
    }

    fn lcp(&self, a: Spelled, b: Spelled) -> u64 {
        match common_prefix(&a.letters[..a.letters.len().min(SHORT)], b.letters) {
            SHORT => self.0.lcp(a.span, b.span),
            len => len as u64,
        }
    }

    fn lcp_r(&self, a: Spelled, b: Spelled) -> u64 {
        match common_suffix(&a.letters[a.letters.len().saturating_sub(SHORT)..], b.letters) {
            SHORT => self.0.lcp_r(a.span, b.span),
            len => len as u64,
        }
    }

    fn ipm(&self, pattern: Spelled, text: Spelled) -> Progression {
        self.0.ipm(pattern.span, text.span)
    }
}
