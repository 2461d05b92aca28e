//! The sampled back end, for the paper's packed and read-only settings: two strings, read where they lie.
//!
//! Letters are compared a word at a time until that has cost as much as an index would. Then a sampled index is built
//! in the memory allowed, and LCP compares at most three blocks. If it cannot be built, comparing goes on. IPM is a
//! linear search, which serves for periods; [breaks](super::breaks) are all found in one pass.

mod index;
mod packed;

use std::cell::{Cell, OnceCell};

use index::{BlockIndex, Cover, Place};
pub(crate) use packed::{Coded, Packed};

use super::letters::Letters;
use super::{Pillar, PlainLetters, Progression, find};
use crate::support::watch::Watch;

/// Letters compared between two reports to the watch, when there is no index.
const STRIDE: usize = 1 << 22;

/// A fragment of one of the two strings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    side: usize,
    start: usize,
    end: usize,
}

/// Two strings whose letters have one code.
pub(crate) struct Sampled<'a> {
    sides: [Letters<'a>; 2],
    cover: Option<Cover>,
    /// For each direction, forward first: the comparisons left before its index is built.
    credits: [Cell<u64>; 2],
    indexes: [OnceCell<Option<BlockIndex>>; 2],
    watch: &'a Watch<'a>,
}

impl<'a> Sampled<'a> {
    /// The indexes take at most `memory` bytes.
    pub(crate) fn new(sides: [Letters<'a>; 2], memory: usize, watch: &'a Watch<'a>) -> Self {
        let cover = Cover::within(memory, sides.map(Letters::len));
        let credits = [0, 1].map(|_| Cell::new(cover.map_or(0, Cover::cost)));
        Self { sides, cover, credits, indexes: Default::default(), watch }
    }

    /// The same, but it turns at once to indexes with blocks of `root` squared letters.
    #[cfg(test)]
    pub(crate) fn indexed(self, root: usize) -> Self {
        Self { cover: Cover::with_root(root, self.sides.map(Letters::len)), credits: Default::default(), ..self }
    }

    /// The two strings.
    pub(crate) fn wholes(&self) -> [Span; 2] {
        [0, 1].map(|side| Span { side, start: 0, end: self.sides[side].len() })
    }

    fn letters(&self, span: Span) -> Letters<'a> {
        self.sides[span.side].part(span.start, span.end)
    }

    /// Up to `len` letters from a place, in the direction of reading.
    #[inline]
    fn read<const BACKWARD: bool>(&self, (side, position): Place, len: usize) -> Letters<'a> {
        let all = self.sides[side];
        let end = position + len.min(all.len() - position);
        if BACKWARD { all.part(all.len() - end, all.len() - position) } else { all.part(position, end) }
    }

    #[inline]
    fn common<const BACKWARD: bool>(&self, a: Span, b: Span) -> u64 {
        let most = (a.end - a.start).min(b.end - b.start);
        let places = |len: usize| {
            let near_end = |span: Span| if BACKWARD { self.sides[span.side].len() - span.end } else { span.start };
            [a, b].map(|span| (span.side, near_end(span) + len))
        };
        let (stride, mut len) = (self.cover.map_or(STRIDE, Cover::period), 0);
        loop {
            let [a, b] = places(len).map(|place| self.read::<BACKWARD>(place, stride.min(most - len)));
            let equal = if BACKWARD { a.common_suffix(b) } else { a.common_prefix(b) };
            self.watch.charge(equal / a.per_word());
            len += equal;
            if equal < stride || len == most {
                return len as u64;
            }
            if let Some((cover, index)) = self.index::<BACKWARD>() {
                // Step back into the block just compared, to where both strings are sampled.
                let [a, b] = places(len - stride);
                let sampled = len - stride + cover.shift(a.1, b.1);
                let [a, b] = places(sampled);
                len = len.max(sampled + stride * index.equal_blocks(a, b, (most - sampled) / stride));
            }
        }
    }

    /// Charges one compared block, and gives the index once those have paid for it.
    fn index<const BACKWARD: bool>(&self) -> Option<(Cover, &BlockIndex)> {
        let (cover, direction) = (self.cover?, usize::from(BACKWARD));
        let credit = &self.credits[direction];
        credit.set(credit.get().saturating_sub(cover.period() as u64));
        if credit.get() > 0 {
            return None;
        }
        let build = || BlockIndex::new(cover, |place| self.read::<BACKWARD>(place, cover.period()), self.watch).ok();
        Some((cover, self.indexes[direction].get_or_init(build).as_ref()?))
    }
}

impl Pillar for Sampled<'_> {
    type Fragment = Span;

    fn length(&self, fragment: Span) -> u64 {
        (fragment.end - fragment.start) as u64
    }

    fn extract(&self, fragment: Span, start: u64, end: u64) -> Span {
        debug_assert!(start <= end && end <= self.length(fragment));
        Span { side: fragment.side, start: fragment.start + start as usize, end: fragment.start + end as usize }
    }

    /// The letter's code.
    fn access(&self, fragment: Span, index: u64) -> u32 {
        self.letters(fragment).get(index as usize).into()
    }

    fn lcp(&self, a: Span, b: Span) -> u64 {
        self.common::<false>(a, b)
    }

    fn lcp_r(&self, a: Span, b: Span) -> u64 {
        self.common::<true>(a, b)
    }

    fn ipm(&self, pattern: Span, text: Span) -> Progression {
        find::ipm(self.letters(pattern), self.letters(text), self.watch)
    }

    fn plain_letters(&self, fragment: Span) -> Option<PlainLetters<'_>> {
        Some(PlainLetters { letters: self.letters(fragment), has_ipm_index: false })
    }
}
