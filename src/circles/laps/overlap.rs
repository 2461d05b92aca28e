//! The alignment of a record's beginning with its end, grown from one anchor.
//!
//! The two copies are followed while they are equal. After a difference they are picked up again at the nearest
//! q-gram that they share, as a line diff would. The aligner then counts the edits between these anchors, so the
//! count is that of a true alignment, and the time is about linear in the overlap.

use std::ops::Range;

use super::grams::GramTable;
use super::{Anchor, distance};
use crate::Result;
use crate::simd::common_prefix;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;

/// The longest stretch without an anchor.
const LONGEST_GAP: usize = 1 << 16;
/// How far to look for the next anchor, and with what q: long enough that chance rarely gives one in that square.
const SEARCHES: [(usize, usize); 3] = [(256, 12), (4096, 16), (LONGEST_GAP, 24)];
/// One letter off the diagonal weighs as much as so many further on, or a tandem repeat would put the copies out of step.
const DRIFT_COST: usize = 8;
/// Each letter in an anchor lets later gaps be this much longer, so that a false start ends soon.
const GAP_PER_ANCHORED_LETTER: usize = 4;
/// The unrelated letters that either end of the record may have: this many, or…
const OVERHANG: usize = 200;
/// …one for so many letters of the overlap. With more, two copies of a repeat merely lie near the ends.
const OVERLAP_PER_OVERHANG: usize = 50;
/// The longest end that is aligned, to tell whether it is noisy or unrelated. A noisy one this long has an anchor.
const LONGEST_NOISY_END: usize = 4096;
/// Unrelated DNA aligns with about 50 edits in 100 letters. Up to this many, two stretches are noisy copies.
const RELATED_PERCENT: usize = 40;
/// Anchors and short gaps are aligned together in pieces of this length, which evens out a badly placed anchor.
const PIECE: usize = 256;
/// A longer gap is aligned by itself, to see whether its two sides are related.
const SHORT_GAP: usize = 32;

/// A prefix of a record that aligns with a suffix.
pub(super) struct Overlap {
    /// In order, and at least one. `a` lies in the prefix, and `b` in the suffix.
    pub(super) anchors: Vec<Anchor>,
    pub(super) prefix_end: usize,
    pub(super) suffix_start: usize,
    pub(super) errors: usize,
}

/// Grows overlaps in one record.
pub(super) struct Extender<'a> {
    letters: &'a [u8],
    watch: &'a Watch<'a>,
    /// The q-grams after a difference, in each copy. They are never cleared, since each find is checked.
    tables: [GramTable; 2],
    /// The anchors of the latest attempt.
    anchors: Vec<Anchor>,
}

impl<'a> Extender<'a> {
    pub(super) fn new(letters: &'a [u8], watch: &'a Watch<'a>) -> Result<Self> {
        let table = || GramTable::new(letters.len().min(LONGEST_GAP) / 4, watch);
        Ok(Self { letters, watch, tables: [table()?, table()?], anchors: Vec::new() })
    }

    /// Whether the latest attempt, which failed, went through `seed`.
    pub(super) fn has_tried(&self, seed: Anchor) -> bool {
        let around = self.anchors.get(self.anchors.partition_point(|anchor| anchor.a_end() <= seed.a));
        around.is_some_and(|anchor| anchor.a <= seed.a && anchor.b - anchor.a == seed.b - seed.a)
    }

    /// The overlap through `seed`, if there is one with at most `error_rate` edits for each letter.
    pub(super) fn extend(&mut self, seed: Anchor, error_rate: f64) -> Result<Option<Overlap>> {
        let (letters, lap) = (self.letters, seed.b - seed.a);
        let overhang = OVERHANG.max((letters.len() - lap) / OVERLAP_PER_OVERHANG).min(lap / 2).min(LONGEST_GAP);
        let longest_end = overhang.max(LONGEST_NOISY_END);
        // Any further, and a copy would be nearer to itself, or to the lap after the next.
        let drift = lap / 2;

        let ahead = self.follow(&letters[seed.a..], &letters[seed.b..], drift, 0)?;
        self.anchors = memory::collected(ahead.iter().map(|it| Anchor { a: seed.a + it.a, b: seed.b + it.b, ..*it }))?;
        let last = self.anchors[ahead.len() - 1];
        if letters.len() - last.b_end() > longest_end {
            return Ok(None);
        }

        let reversed = |part: &[u8]| memory::collected(part.iter().rev().copied());
        let (a, b) = (reversed(&letters[..seed.a])?, reversed(&letters[lap - drift.min(LONGEST_GAP)..seed.b])?);
        self.watch.tick(b.len() / 2)?;
        let behind = self.follow(&a, &b, drift, ahead.iter().map(|anchor| anchor.len).sum())?;
        let turned = |it: &Anchor| Anchor { a: seed.a - it.a_end(), b: seed.b - it.b_end(), ..*it };
        // Both ways begin with an anchor at the seed: the two are one.
        self.anchors[0] = Anchor { len: behind[0].len + ahead[0].len, ..turned(&behind[0]) };
        self.anchors = memory::collected(behind[1..].iter().rev().map(turned).chain(self.anchors.iter().copied()))?;
        let first = self.anchors[0];
        if first.a > longest_end {
            return Ok(None);
        }

        let (prefix_end, suffix_start) = (last.a_end() + letters.len() - last.b_end(), first.b - first.a);
        let allowed = (error_rate * (letters.len() - suffix_start) as f64) as usize;
        let mut count = EditCount { letters, watch: self.watch, left: allowed };
        let is_within = count.add(0..first.a, suffix_start..first.b, overhang)?
            && count.add(last.a_end()..prefix_end, last.b_end()..letters.len(), overhang)?
            && count.add_between(&self.anchors, lap / 2)?;
        let errors = allowed - count.left;
        Ok(is_within.then(|| Overlap { anchors: std::mem::take(&mut self.anchors), prefix_end, suffix_start, errors }))
    }

    /// The anchors of `a` and `b` from their beginnings on, within `drift` of that diagonal. The first may be empty.
    fn follow(&mut self, a: &[u8], b: &[u8], drift: usize, mut anchored: usize) -> Result<Vec<Anchor>> {
        let (mut anchors, mut next) = (Vec::new(), Some((0, 0)));
        while let Some((i, j)) = next {
            let len = common_prefix(&a[i..], &b[j..]);
            self.watch.tick(20 + len / 8)?;
            anchors.try_push(Anchor { a: i, b: j, len })?;
            anchored += len;
            let (i, j) = (i + len, j + len);
            let longest_gap = SEARCHES[0].0 + GAP_PER_ANCHORED_LETTER * anchored;
            let is_near = |x: usize, y: usize| (i + x).abs_diff(j + y) <= drift;
            next = self.nearest_shared_gram(&a[i..], &b[j..], longest_gap, is_near)?.map(|(x, y)| (i + x, j + y));
        }
        Ok(anchors)
    }

    /// The places in `a` and `b` of a q-gram that both have, as early and as near each other as they can be.
    fn nearest_shared_gram(
        &mut self,
        a: &[u8],
        b: &[u8],
        longest_gap: usize,
        is_near: impl Fn(usize, usize) -> bool,
    ) -> Result<Option<(usize, usize)>> {
        let [in_a, in_b] = &mut self.tables;
        let cost = |&(x, y): &(usize, usize)| x.max(y) + DRIFT_COST * x.abs_diff(y);
        for (reach, q) in SEARCHES {
            let mut best = None;
            // When one copy has ended, the other may still be ahead of it by an insertion.
            for at in 0..reach.min(longest_gap).min(2 * a.len().min(b.len())) {
                if best.is_some_and(|best| cost(&best) <= at) {
                    break;
                }
                self.watch.tick(10)?;
                let (from_a, from_b) = (a.get(at..at + q), b.get(at..at + q));
                from_a.into_iter().for_each(|gram| *in_a.slot(gram) = at as u32);
                from_b.into_iter().for_each(|gram| *in_b.slot(gram) = at as u32);
                let earlier_in_a = from_b.and_then(|gram| in_a.find(gram, a)).map(|x| (x, at));
                let earlier_in_b = from_a.and_then(|gram| in_b.find(gram, b)).map(|y| (at, y));
                for (x, y) in [earlier_in_a, earlier_in_b].into_iter().flatten() {
                    if x.max(y) == at && is_near(x, y) && best.is_none_or(|best| cost(&(x, y)) < cost(&best)) {
                        best = Some((x, y));
                    }
                }
            }
            if best.is_some() || reach >= longest_gap {
                return Ok(best);
            }
        }
        Ok(None)
    }
}

/// Counts down the edits that an overlap may have. Each method gives `false` when the overlap has failed.
struct EditCount<'a> {
    letters: &'a [u8],
    watch: &'a Watch<'a>,
    left: usize,
}

impl EditCount<'_> {
    /// Aligns two stretches, which must be related if they are longer than `longest_unrelated`.
    fn add(&mut self, a: Range<usize>, b: Range<usize>, longest_unrelated: usize) -> Result<bool> {
        let len = a.len().max(b.len());
        let at_most = if len > longest_unrelated { len * RELATED_PERCENT / 100 } else { len };
        let (allowed, mut edits) = (at_most.min(self.left), 0);
        // Stretches longer than a lap share letters, which the aligner would pair with themselves.
        let parts = if len > longest_unrelated { len.div_ceil(b.start.saturating_sub(a.start).max(1)) } else { 1 };
        for nth in 0..parts {
            let part = |all: &Range<usize>| {
                let bound = |nth: usize| all.start + (all.len() as u64 * nth as u64 / parts as u64) as usize;
                &self.letters[bound(nth)..bound(nth + 1)]
            };
            let Some(more) = distance(part(&a), part(&b), allowed - edits, self.watch)? else { return Ok(false) };
            edits += more;
        }
        self.left -= edits;
        Ok(true)
    }

    /// Aligns all from the first anchor to the last.
    fn add_between(&mut self, anchors: &[Anchor], longest_unrelated: usize) -> Result<bool> {
        let gap = |from: &Anchor, to: &Anchor| (to.a - from.a_end()).max(to.b - from.b_end());
        let mut from = &anchors[0];
        for (index, to) in anchors.iter().enumerate().skip(1) {
            let is_long_gap = gap(&anchors[index - 1], to) > SHORT_GAP;
            let ends_piece = is_long_gap
                || to.a_end() - from.a_end() >= PIECE
                || anchors.get(index + 1).is_none_or(|next| gap(to, next) > SHORT_GAP);
            if ends_piece {
                let longest_unrelated = if is_long_gap { longest_unrelated } else { usize::MAX };
                if !self.add(from.a_end()..to.a, from.b_end()..to.b, longest_unrelated)? {
                    return Ok(false);
                }
                from = to;
            }
        }
        Ok(true)
    }
}
