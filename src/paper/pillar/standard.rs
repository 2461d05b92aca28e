//! The standard back end: one needle and one window of text, as plain letters.
//!
//! Letters are compared directly until that has cost as much as an index would. Only then is the index built, and
//! from there on LCP and LCP_R take constant time. Any number of queries thus cost O(1) each after O(m + n) in all,
//! and ordinary input never pays for the index. If it cannot be built, comparing goes on.
//!
//! IPM is a linear search. The algorithms spend only O(m) letters on it in a window, since they look for breaks
//! through `exact_matches`, which reads them off the suffix array once searching has cost as much.

use std::ops::ControlFlow;

use super::candidates::for_each_candidate;
use super::lcp_index::LazyIndex;
use super::letters::Letters;
use super::{Pillar, Progression, find};
use crate::block::Needle;
use crate::simd::{append_folded, common_prefix, common_suffix};
use crate::support::watch::Watch;
use crate::{Alphabet, Result, Strand};

/// Letters that a query compares before it turns to the index, whose cache misses cost about as much.
const SHORT: usize = 256;
/// Stopping at one candidate of a search takes about as long as comparing this many letters. Passing one takes one.
const COMPARISONS_PER_CANDIDATE: usize = 64;
/// Comparisons in one unit of [`Watch::tick`].
const COMPARISONS_PER_WORK: usize = 12;
/// The work of stepping over one pair that matches without being equal.
const AMBIGUOUS_WORK: usize = 8;

/// The letters of a [`Standard`], kept from window to window.
#[derive(Default)]
pub(crate) struct FoldedLetters {
    letters: Vec<u8>,
}

/// A fragment of a [`Standard`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    start: usize,
    end: usize,
}

impl Span {
    #[inline]
    fn len(self) -> usize {
        self.end - self.start
    }
}

/// Two turns of a needle, and a window of text, folded.
///
/// For an `Iupac` needle, `lcp` and `lcp_r` count letters of their first argument that *match* those of the second,
/// as a pattern's match a text's. That is not transitive, so no argument from periodicity holds, and each pair that
/// matches without being equal costs a step. `ipm` always compares for equality.
pub(crate) struct Standard<'a> {
    letters: &'a [u8],
    m: usize,
    is_ambiguous: bool,
    forward: LazyIndex,
    backward: LazyIndex,
    watch: &'a Watch<'a>,
}

impl<'a> Standard<'a> {
    /// Copies and folds `text`, in O(m + n). Long comparisons, and the building of an index, count as work.
    pub(crate) fn new(
        needle: &Needle,
        text: &[u8],
        scratch: &'a mut FoldedLetters,
        watch: &'a Watch<'a>,
    ) -> Result<Self> {
        let (m, letters) = (needle.m, &mut scratch.letters);
        letters.clear();
        letters.try_reserve(2 * m + text.len())?;
        append_folded(letters, &needle.unrolled()[..2 * m], Alphabet::Bytes, Strand::Forward, watch)?;
        append_folded(letters, text, needle.alphabet, Strand::Forward, watch)?;
        Ok(Self {
            letters,
            m,
            is_ambiguous: needle.alphabet == Alphabet::Iupac,
            forward: LazyIndex::default(),
            backward: LazyIndex::default(),
            watch,
        })
    }

    /// The same, but it turns to its indexes at once.
    #[cfg(test)]
    pub(crate) fn indexed(self) -> Self {
        self.forward.build(self.letters.iter(), self.watch).unwrap();
        self.backward.build(self.letters.iter().rev(), self.watch).unwrap();
        self
    }

    /// The meter that this back end reports to.
    pub(crate) fn watch(&self) -> &'a Watch<'a> {
        self.watch
    }

    /// The needle's m letters.
    pub(crate) fn pattern(&self) -> Span {
        Span { start: 0, end: self.m }
    }

    /// The needle's letters twice over.
    pub(crate) fn doubled_pattern(&self) -> Span {
        Span { start: 0, end: 2 * self.m }
    }

    /// The whole window.
    pub(crate) fn text(&self) -> Span {
        Span { start: 2 * self.m, end: self.letters.len() }
    }

    /// The folded letters of a fragment.
    #[inline]
    pub(crate) fn letters(&self, span: Span) -> &'a [u8] {
        &self.letters[span.start..span.end]
    }

    /// Reports the work of so many comparisons, and returns it.
    fn meter(&self, comparisons: usize) -> u64 {
        self.watch.charge(comparisons / COMPARISONS_PER_WORK);
        (comparisons / COMPARISONS_PER_WORK) as u64
    }

    fn charge_forward(&self, comparisons: usize) {
        self.forward.charge(self.meter(comparisons), self.letters.iter(), self.watch);
    }

    /// How many letters from `a` and from `b` are equal, up to `most`.
    #[inline]
    fn equal_after(&self, a: usize, b: usize, most: usize) -> usize {
        let compare = |len| common_prefix(&self.letters[a..a + len], &self.letters[b..b + len]);
        let len = compare(most.min(SHORT));
        if len < SHORT {
            return len;
        }
        if let Some(index) = self.forward.index.get() {
            return index.lcp(a, b).min(most);
        }
        let len = compare(most);
        self.charge_forward(len);
        len
    }

    /// How many letters before `a` and before `b` are equal, up to `most`.
    #[inline]
    fn equal_before(&self, a: usize, b: usize, most: usize) -> usize {
        let compare = |len| common_suffix(&self.letters[a - len..a], &self.letters[b - len..b]);
        let len = compare(most.min(SHORT));
        if len < SHORT {
            return len;
        }
        if let Some(index) = self.backward.index.get() {
            return index.lcp(self.letters.len() - a, self.letters.len() - b).min(most);
        }
        let len = compare(most);
        self.backward.charge(self.meter(len), self.letters.iter().rev(), self.watch);
        len
    }

    /// Goes on from `len` over the pairs that match without being equal. `pair` places the pair after a length, and
    /// `equal` counts the equal letters after it.
    fn matching(
        &self,
        mut len: usize,
        most: usize,
        pair: impl Fn(usize) -> (usize, usize),
        equal: impl Fn(usize) -> usize,
    ) -> usize {
        while len < most {
            let (pattern, text) = pair(len);
            if !Alphabet::Iupac.matches(self.letters[pattern], self.letters[text]) {
                break;
            }
            self.watch.charge(AMBIGUOUS_WORK);
            len += 1 + equal(len + 1);
        }
        len
    }
}

impl Pillar for Standard<'_> {
    type Fragment = Span;

    #[inline]
    fn length(&self, fragment: Span) -> u64 {
        fragment.len() as u64
    }

    #[inline]
    fn extract(&self, fragment: Span, start: u64, end: u64) -> Span {
        debug_assert!(start <= end && end <= self.length(fragment));
        Span { start: fragment.start + start as usize, end: fragment.start + end as usize }
    }

    #[inline]
    fn access(&self, fragment: Span, index: u64) -> u32 {
        debug_assert!(index < self.length(fragment));
        self.letters[fragment.start + index as usize].into()
    }

    #[inline]
    fn lcp(&self, a: Span, b: Span) -> u64 {
        let most = a.len().min(b.len());
        let equal = |len| self.equal_after(a.start + len, b.start + len, most - len);
        let len = equal(0);
        (if self.is_ambiguous { self.matching(len, most, |len| (a.start + len, b.start + len), equal) } else { len })
            as u64
    }

    #[inline]
    fn lcp_r(&self, a: Span, b: Span) -> u64 {
        let most = a.len().min(b.len());
        let equal = |len| self.equal_before(a.end - len, b.end - len, most - len);
        let pair = |len| (a.end - 1 - len, b.end - 1 - len);
        let len = equal(0);
        (if self.is_ambiguous { self.matching(len, most, pair, equal) } else { len }) as u64
    }

    fn ipm(&self, pattern: Span, text: Span) -> Progression {
        debug_assert!(pattern.len() > 0 && text.len() <= 2 * pattern.len());
        let [pattern, text] = [pattern, text].map(|span| Letters::plain(self.letters(span)));
        find::ipm(pattern, text, self.watch)
    }

    fn exact_matches(
        &self,
        pattern: Span,
        text: Span,
        report: &mut dyn FnMut(u64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let len = pattern.len();
        let index = self.forward.index.get();
        let listed = index.map(|index| (index, index.ranks_with_prefix(pattern.start..pattern.end)));
        if let Some((index, ranks)) = listed.filter(|(_, ranks)| ranks.len() <= text.len()) {
            let mut inside =
                ranks.map(|rank| index.suffix(rank)).filter(|&at| text.start <= at && at + len <= text.end);
            return inside.try_for_each(|at| report((at - text.start) as u64));
        }
        self.charge_forward(text.len());
        for_each_candidate(self.letters(pattern), self.letters(text), |at| {
            let equal = self.equal_after(pattern.start, text.start + at, len);
            self.charge_forward(COMPARISONS_PER_CANDIDATE + equal.min(SHORT));
            if equal == len { report(at as u64) } else { ControlFlow::Continue(()) }
        })
    }
}

#[cfg(test)]
mod tests {
    use circpm_testkit::inputs::{nearly_periodic, pick};
    use circpm_testkit::{Rng, for_each_seed};

    use super::*;
    use crate::paper::pillar::counting::Counting;
    use crate::{Metric, Options};

    fn needle(pattern: &[u8], alphabet: Alphabet) -> Needle {
        Needle::new(
            pattern,
            0,
            Metric::Hamming,
            Strand::Forward,
            &Options::new().alphabet(alphabet),
            &Watch::unwatched(),
        )
        .unwrap()
    }

    fn part(rng: &mut Rng, strings: &Standard, whole: Span, longest: u64) -> Span {
        let start = rng.u64(..strings.length(whole));
        strings.extract(whole, start, strings.length(whole).min(start + rng.u64(1..=longest)))
    }

    fn exact_matches(backend: &impl Pillar<Fragment = Span>, pattern: Span, text: Span) -> Vec<u64> {
        let mut starts = Vec::new();
        let _ = backend.exact_matches(pattern, text, &mut |start| {
            starts.push(start);
            ControlFlow::Continue(())
        });
        starts.sort_unstable();
        starts
    }

    #[test]
    fn answers_as_plain_comparison_does() {
        for_each_seed(200, |rng| {
            let (alphabet, letters) =
                pick(rng, &[(Alphabet::Bytes, &b"ab"[..]), (Alphabet::Dna, b"AaTu"), (Alphabet::Iupac, b"AaCRN")]);
            let (pattern, mut text) = nearly_periodic(rng, 900, 1, false, letters);
            text.push(letters[0]);
            let (needle, mut scratch) = (needle(&pattern, alphabet), FoldedLetters::default());
            let watch = Watch::unwatched();
            let strings = Standard::new(&needle, &text, &mut scratch, &watch).unwrap();
            let strings = if rng.bool() { strings.indexed() } else { strings };
            assert!(strings.letters(strings.text()).iter().copied().eq(text.iter().map(|&t| alphabet.fold(t))));
            let matches = |&(&p, &t): &(&u8, &u8)| needle.alphabet.matches(p, t);
            for _ in 0..10 {
                let (a, b) = (part(rng, &strings, strings.pattern(), 12), part(rng, &strings, strings.text(), 2000));
                let (p, t) = (strings.letters(a), strings.letters(b));
                let want: Vec<u64> = (0..t.len() as u64).filter(|&at| t[at as usize..].starts_with(p)).collect();
                assert_eq!(exact_matches(&strings, a, b), want);
                assert_eq!(exact_matches(&Counting::new(&strings), a, b), want, "by the trait's own method");
            }
            for _ in 0..40 {
                let longest = pick(rng, &[3, 20, 2000]);
                let a = part(rng, &strings, strings.doubled_pattern(), longest);
                for _ in 0..3 {
                    let b = part(rng, &strings, strings.text(), 2 * strings.length(a));
                    let (p, t) = (strings.letters(a), strings.letters(b));
                    assert_eq!(strings.lcp(a, b), p.iter().zip(t).take_while(matches).count() as u64);
                    assert_eq!(
                        strings.lcp_r(a, b),
                        p.iter().rev().zip(t.iter().rev()).take_while(matches).count() as u64
                    );
                    assert!(
                        strings.ipm(a, b).iter().eq((0..t.len() as u64).filter(|&at| t[at as usize..].starts_with(p)))
                    );
                }
            }
        });
    }

    #[test]
    fn builds_its_index_only_when_comparing_has_cost_as_much() {
        let (needle, mut scratch) = (needle(&[b'a'; 1000], Alphabet::Bytes), FoldedLetters::default());
        let watch = Watch::unwatched();
        let strings = Standard::new(&needle, &[b'a'; 1000], &mut scratch, &watch).unwrap();
        let per_letter = crate::block::prices::INDEXED_LETTER * COMPARISONS_PER_WORK as u64;
        let is_built_after = |queries| {
            (0..queries).for_each(|_| assert_eq!(strings.lcp(strings.pattern(), strings.text()), 1000));
            strings.forward.index.get().is_some()
        };
        assert!(!is_built_after(per_letter));
        assert!(is_built_after(3 * per_letter));
        assert!(strings.backward.index.get().is_none());
    }
}
