//! The [`Pillar`] trait, and its back ends.

pub(crate) mod breaks;
mod candidates;
#[cfg(test)]
pub(crate) mod counting;
mod find;
pub(crate) mod grammar;
pub(crate) mod indexed;
mod lcp_index;
pub(crate) mod letters;
pub(crate) mod sampled;
pub(crate) mod standard;
mod suffix_sort;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

/// The positions `first`, `first + step`, … : `count` of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Progression {
    /// The first position.
    pub first: u64,
    /// The difference between neighbours. It means nothing when `count` is below 2.
    pub step: u64,
    /// How many positions there are.
    pub count: u64,
}

impl Progression {
    /// No position.
    pub const EMPTY: Self = Self { first: 0, step: 0, count: 0 };

    /// The positions, in order.
    pub fn iter(self) -> impl Iterator<Item = u64> {
        (0..self.count).map(move |index| self.first + index * self.step)
    }
}

/// A fragment's letters where they lie in memory. Only this crate's back ends give them.
pub struct PlainLetters<'a> {
    letters: letters::Letters<'a>,
    /// Whether IPM takes less than a scan.
    has_ipm_index: bool,
}

/// A collection of strings, seen through fragments of them. Any fragment may be empty.
pub trait Pillar {
    /// A handle to a part of one string.
    type Fragment: Copy;

    /// Length: the number of letters.
    fn length(&self, fragment: Self::Fragment) -> u64;

    /// Extract: the letters `start..end` of `fragment`, where `start <= end <= length`.
    fn extract(&self, fragment: Self::Fragment, start: u64, end: u64) -> Self::Fragment;

    /// Access: the letter at `index`, which is below the length.
    fn access(&self, fragment: Self::Fragment, index: u64) -> u32;

    /// LCP: the length of the longest common prefix.
    fn lcp(&self, a: Self::Fragment, b: Self::Fragment) -> u64;

    /// LCP_R: the length of the longest common suffix.
    fn lcp_r(&self, a: Self::Fragment, b: Self::Fragment) -> u64;

    /// IPM: the starts of all exact occurrences of `pattern`, which is not empty, in `text`, which is at most twice
    /// as long. Such starts are always evenly spaced.
    fn ipm(&self, pattern: Self::Fragment, text: Self::Fragment) -> Progression;

    /// Reports each start of `pattern`, which is not empty, in a `text` of any length: once, and in any order.
    ///
    /// This takes one [`ipm`](Self::ipm) for each stretch as long as the pattern. A back end that can do better may
    /// replace it; the algorithms ask only about patterns that hold their period fewer than 16 times.
    fn exact_matches(
        &self,
        pattern: Self::Fragment,
        text: Self::Fragment,
        report: &mut dyn FnMut(u64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (len, text_len) = (self.length(pattern), self.length(text));
        (0..text_len / len).map(|stretch| stretch * len).try_for_each(|start| {
            let window = self.extract(text, start, start + (2 * len - 1).min(text_len - start));
            self.ipm(pattern, window).iter().try_for_each(|offset| report(start + offset))
        })
    }

    /// Lets many patterns be sought in one pass over the letters.
    #[doc(hidden)]
    fn plain_letters(&self, _fragment: Self::Fragment) -> Option<PlainLetters<'_>> {
        None
    }
}

/// A fixed scrambling of a word, the last step of SplitMix64.
#[inline]
fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}
