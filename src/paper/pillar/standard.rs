//! The standard back end: one needle and one window of text, as plain letters.
//!
//! Letters are compared directly until that has cost as much as an index would. Only then is the index built, and
//! from there on LCP and LCP_R take constant time. Any number of queries thus cost O(1) each after O(m + n) in all,
//! and ordinary input never pays for the index. If it cannot be built, comparing goes on.
//!
//! IPM is a linear search. The algorithms spend only O(m) letters on it in a window, since they look for breaks
//! through `exact_matches`, which reads them off the suffix array once searching has cost as much.

use std::cell::{Cell, OnceCell};
use std::ops::ControlFlow;

use super::candidates::for_each_candidate;
use super::lcp_index::LcpIndex;
use super::letters::Letters;
use super::{Pillar, Progression, find};
use crate::block::Needle;
use crate::simd::{append_folded, common_prefix, common_suffix};
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Alphabet, Result, Strand};

/// Letters that a query compares before it turns to the index, whose cache misses cost about as much.
const SHORT: usize = 256;
/// Indexing one letter takes about as long as comparing this many.
const COMPARISONS_PER_INDEXED_LETTER: u64 = 768;
/// The same for stopping at one candidate of a search. Passing over a letter is about one comparison.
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

pub(crate) use FoldedLetters as Scratch;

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

/// An index that is built once the work without it has used up a credit.
struct LazyIndex {
    credit: Cell<u64>,
    index: OnceCell<Option<LcpIndex>>,
}

impl LazyIndex {
    fn new(credit: u64) -> Self {
        Self { credit: Cell::new(credit), index: OnceCell::new() }
    }

    #[inline]
    fn charge(&self, comparisons: usize, watch: &Watch) {
        watch.charge(comparisons / COMPARISONS_PER_WORK);
        self.credit.set(self.credit.get().saturating_sub(comparisons as u64));
    }

    fn get<'l>(&self, letters: impl ExactSizeIterator<Item = &'l u8>, watch: &Watch) -> Option<&LcpIndex> {
        if self.credit.get() > 0 {
            return None;
        }
        let build = || {
            let mut widened = memory::with_capacity(letters.len())?;
            watch.for_each(letters, 1, |&letter| widened.push(u32::from(letter)))?;
            LcpIndex::new(widened, watch)
        };
        // A watch remembers that it has stopped the build, and fails the caller's next look at it.
        self.index.get_or_init(|| build().ok()).as_ref()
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
        let credit = letters.len() as u64 * COMPARISONS_PER_INDEXED_LETTER;
        Ok(Self {
            letters,
            m,
            is_ambiguous: needle.alphabet == Alphabet::Iupac,
            forward: LazyIndex::new(credit),
            backward: LazyIndex::new(credit),
            watch,
        })
    }

    /// The same, but it turns to its indexes at once.
    #[cfg(test)]
    pub(crate) fn indexed(self) -> Self {
        Self { forward: LazyIndex::new(0), backward: LazyIndex::new(0), ..self }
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

    /// How many letters from `a` and from `b` are equal, up to `most`.
    #[inline]
    fn equal_after(&self, a: usize, b: usize, most: usize) -> usize {
        let compare = |len| common_prefix(&self.letters[a..a + len], &self.letters[b..b + len]);
        let len = compare(most.min(SHORT));
        if len < SHORT {
            return len;
        }
        if let Some(index) = self.forward.get(self.letters.iter(), self.watch) {
            return index.lcp(a, b).min(most);
        }
        let len = compare(most);
        self.forward.charge(len, self.watch);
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
        if let Some(index) = self.backward.get(self.letters.iter().rev(), self.watch) {
            return index.lcp(self.letters.len() - a, self.letters.len() - b).min(most);
        }
        let len = compare(most);
        self.backward.charge(len, self.watch);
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
        let index = self.forward.get(self.letters.iter(), self.watch);
        let listed = index.map(|index| (index, index.ranks_with_prefix(pattern.start..pattern.end)));
        if let Some((index, ranks)) = listed.filter(|(_, ranks)| ranks.len() <= text.len()) {
            let mut inside =
                ranks.map(|rank| index.suffix(rank)).filter(|&at| text.start <= at && at + len <= text.end);
            return inside.try_for_each(|at| report((at - text.start) as u64));
        }
        self.forward.charge(text.len(), self.watch);
        for_each_candidate(self.letters(pattern), self.letters(text), |at| {
            let equal = self.equal_after(pattern.start, text.start + at, len);
            self.forward.charge(COMPARISONS_PER_CANDIDATE + equal.min(SHORT), self.watch);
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
        let is_built_after = |queries| {
            (0..queries).for_each(|_| assert_eq!(strings.lcp(strings.pattern(), strings.text()), 1000));
            strings.forward.index.get().is_some()
        };
        assert!(!is_built_after(COMPARISONS_PER_INDEXED_LETTER));
        assert!(is_built_after(3 * COMPARISONS_PER_INDEXED_LETTER));
        assert!(strings.backward.index.get().is_none());
    }
}
