//! The text of a search, and how blocks are cut from it.

use std::ops::Range;

use crate::Result;
use crate::support::memory::TryGrow;

/// The letters to search, and whether their end joins their beginning.
///
/// Byte slices, arrays and vectors convert to a linear text.
#[derive(Clone, Copy, Debug)]
pub struct Text<'t> {
    pub(super) letters: &'t [u8],
    pub(super) is_circular: bool,
}

impl<'t> Text<'t> {
    /// A text with two ends.
    pub fn linear(letters: &'t [u8]) -> Self {
        Self { letters, is_circular: false }
    }

    /// A text in which an occurrence may run over the end and on from the beginning.
    pub fn circular(letters: &'t [u8]) -> Self {
        Self { letters, is_circular: true }
    }

    /// The letters of `span`. A linear text cuts it short. A circular one, which must not be empty, goes round,
    /// and only then is `buffer` used.
    #[inline]
    pub(super) fn read<'b>(&self, span: Range<usize>, buffer: &'b mut Vec<u8>) -> Result<&'b [u8]>
    where
        't: 'b,
    {
        let n = self.letters.len();
        if !self.is_circular || span.end <= n {
            return Ok(&self.letters[span.start..span.end.min(n)]);
        }
        buffer.clear();
        buffer.try_reserve(span.len())?;
        let mut from = span.start % n;
        while buffer.len() < span.len() {
            buffer.try_extend_from_slice(&self.letters[from..n.min(from + span.len() - buffer.len())])?;
            from = 0;
        }
        Ok(buffer)
    }
}

impl<'t> From<&'t [u8]> for Text<'t> {
    fn from(letters: &'t [u8]) -> Self {
        Self::linear(letters)
    }
}

impl<'t, const N: usize> From<&'t [u8; N]> for Text<'t> {
    fn from(letters: &'t [u8; N]) -> Self {
        Self::linear(letters)
    }
}

impl<'t> From<&'t Vec<u8>> for Text<'t> {
    fn from(letters: &'t Vec<u8>) -> Self {
        Self::linear(letters)
    }
}

/// `span` in consecutive parts of at most `len`.
pub(super) fn parts(span: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
    let mut from = span.start;
    std::iter::from_fn(move || {
        let part = from..span.end.min(from.saturating_add(len));
        from = part.end;
        (!part.is_empty()).then_some(part)
    })
}
