//! The unit of work that every engine shares: one needle, one block of text, and the findings.

pub(crate) mod budget;
#[cfg(test)]
pub(crate) mod checks;
mod findings;
mod needle;
pub(crate) mod prices;
pub(crate) mod ranges;

use std::ops::Range;

pub(crate) use findings::{Detail, Findings, Group, Witness};
pub(crate) use needle::Needle;

/// A span of starts and the letters that an occurrence from one of them can reach.
///
/// Blocks are independent: a slice, a stream, a circular text and worker threads are four sources of them.
#[derive(Clone, Debug)]
pub(crate) struct Block<'t> {
    /// The caller's letters, not folded, fewer than 2³¹. They go on for a needle's [`reach`](Needle::reach) after
    /// the last start, unless the whole text ends sooner.
    pub(crate) text: &'t [u8],
    /// The starts to decide. Positions count from the beginning of `text`.
    pub(crate) starts: Range<usize>,
}

impl Block<'_> {
    /// The part of this block with the starts in `starts` that leave room for `needle`, and no more text at its
    /// end than they reach. Positions keep their meaning. The starts may come out empty.
    pub(crate) fn narrowed(&self, needle: &Needle, starts: Range<usize>) -> Self {
        let room = (self.text.len() + 1).saturating_sub(needle.shortest());
        let end = starts.end.min(self.starts.end).min(room);
        let starts = starts.start.max(self.starts.start).min(end)..end;
        Self { text: &self.text[..self.text.len().min(end + needle.reach() - 1)], starts }
    }
}
