//! A local alignment of a read with a unit that is read round and round.
//!
//! The q-grams that occur once in the unit give anchors. The best chain of them fixes the laps, the aligner fills its
//! gaps, and the part with the best score is kept. That takes about linear time, whatever the unit's length.

use std::ops::Range;

use super::grams::{GramTable, q_for};
use super::tandem::in_tandem;
use super::{Anchor, aligned, distance, repeated};
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Operation, Result};

/// The slot of a q-gram that the unit has twice.
const AMBIGUOUS: u32 = u32::MAX - 1;
/// An anchor may follow one of so many before it, or the end of the best chain so far.
const LOOKBACK: usize = 16;
/// An anchored letter's worth in a chain, where a letter in a gap costs 1. Chains then grow up to about 28% errors.
const ANCHORED: i64 = 16;
/// The fewest and the most letters aligned beyond the outermost anchors, to find where the repeat ends.
const SHORTEST_FLANK: usize = 32;
const LONGEST_FLANK: usize = 4096;
/// In a tandem repeat of up to this period, an anchor may be an error that unit and read have in different places.
const SHORT_PERIOD: usize = 200;
/// An anchor this long is trusted even there, and so is any that ends a gap as long as a flank.
const TRUSTED: usize = 32;

/// The alignment. Its columns are the unit's letters, lap after lap.
pub(super) struct Wraparound {
    /// The unit's letter in the first column.
    pub(super) phase: usize,
    /// The read's position before each column, and after the last. An insertion belongs to the column after it.
    pub(super) path: Vec<u32>,
    pub(super) edits: EditCounts,
}

/// The read's errors.
#[derive(Clone, Copy, Default)]
pub(super) struct EditCounts {
    pub(super) substituted: usize,
    pub(super) inserted: usize,
    pub(super) deleted: usize,
}

impl EditCounts {
    pub(super) fn total(self) -> usize {
        self.substituted + self.inserted + self.deleted
    }
}

impl Wraparound {
    /// `None` if the two have no anchor.
    pub(super) fn new(unit: &[u8], read: &[u8], watch: &Watch) -> Result<Option<Self>> {
        let chain = best_chain(&anchors(unit, read, watch)?, unit.len(), watch)?;
        let (Some(&first), Some(&last)) = (chain.first(), chain.last()) else { return Ok(None) };
        let laps = repeated(unit, last.a_end() + LONGEST_FLANK, watch)?;
        let before = flank(first.b, |len| (&laps[first.a - len..first.a], &read[first.b - len..first.b]), watch)?;
        let (laps_after, read_after) = (&laps[last.a_end()..], &read[last.b_end()..]);
        let after = flank(read_after.len(), |len| (&laps_after[..len], &read_after[..len]), watch)?;
        let start = Anchor { a: first.a - before, b: first.b - before, len: 0 };
        let end = Anchor { a: last.a_end() + after, b: last.b_end() + after, len: 0 };

        let in_tandem = in_tandem(unit, SHORT_PERIOD, watch)?;
        let (mut runs, mut from) = (Vec::new(), start);
        for (index, &to) in chain.iter().chain([&end]).enumerate() {
            let is_inner = (1..chain.len() - 1).contains(&index);
            let is_trusted = to.len >= TRUSTED || to.b - from.b >= LONGEST_FLANK;
            if is_inner && !is_trusted && in_tandem[(to.a + to.len / 2) % unit.len()] {
                continue;
            }
            match (&laps[from.a_end()..to.a], &read[from.b_end()..to.b]) {
                // Most gaps are one error.
                ([ours], [theirs]) if ours != theirs => runs.try_push((Operation::Substitution, 1))?,
                ([], theirs) => runs.try_push((Operation::Deletion, theirs.len()))?,
                (ours, []) => runs.try_push((Operation::Insertion, ours.len()))?,
                (ours, theirs) => {
                    runs.try_extend_from_slice(aligned(ours, theirs, usize::MAX, watch)?.unwrap_or_default().runs())?;
                }
            }
            runs.try_push((Operation::Equal, to.len))?;
            from = to;
        }
        Self::from_runs(&runs, start, unit.len(), watch).map(Some)
    }

    /// The best part of an alignment that begins at `start`. The unit is its pattern, and the read its text.
    fn from_runs(runs: &[(Operation, usize)], start: Anchor, m: usize, watch: &Watch) -> Result<Self> {
        let kept = best_part(runs);
        let skipped =
            |but: Operation| -> usize { runs[..kept.start].iter().filter(|run| run.0 != but).map(|run| run.1).sum() };
        let (phase, mut at) = ((start.a + skipped(Operation::Deletion)) % m, start.b + skipped(Operation::Insertion));
        let (mut path, mut edits) = (memory::collected([at as u32])?, EditCounts::default());
        for &(operation, count) in &runs[kept] {
            watch.tick(10 + count)?;
            match operation {
                Operation::Equal => {}
                Operation::Substitution => edits.substituted += count,
                Operation::Deletion => edits.inserted += count,
                Operation::Insertion => edits.deleted += count,
            }
            let step = usize::from(operation != Operation::Insertion);
            if operation != Operation::Deletion {
                path.try_extend((0..count).map(|done| (at + (done + 1) * step) as u32))?;
            }
            at += count * step;
        }
        Ok(Self { phase, path, edits })
    }

    pub(super) fn columns(&self) -> usize {
        self.path.len() - 1
    }

    /// Whether each column faces just its own letter of the read.
    pub(super) fn equalities<'a>(&'a self, unit: &'a [u8], read: &'a [u8]) -> impl ExactSizeIterator<Item = bool> {
        let mut at = self.phase;
        self.path.windows(2).map(move |step| {
            let letter = unit[at];
            at = if at + 1 == unit.len() { 0 } else { at + 1 };
            step[1] == step[0] + 1 && read[step[0] as usize] == letter
        })
    }

    /// The read's letters in `columns`.
    pub(super) fn span(&self, columns: Range<usize>) -> Range<usize> {
        self.path[columns.start] as usize..self.path[columns.end] as usize
    }
}

/// How many of the `room` letters beyond an outermost anchor to align. `pair` gives so many of the unit and the read.
/// The length doubles while the two have at most a third of edits, as in a repeat inside the unit, which has no anchors.
fn flank<'a>(room: usize, pair: impl Fn(usize) -> (&'a [u8], &'a [u8]), watch: &Watch) -> Result<usize> {
    let (mut len, most) = (SHORTEST_FLANK, room.min(LONGEST_FLANK));
    while len < most {
        let (ours, theirs) = pair(len);
        if distance(ours, theirs, len / 3, watch)?.is_none() {
            break;
        }
        len *= 2;
    }
    Ok(len.min(most))
}

/// Runs of q-grams that the read shares with one place of the unit, along the read. `a` is below the unit's length.
fn anchors(unit: &[u8], read: &[u8], watch: &Watch) -> Result<Vec<Anchor>> {
    let (m, q) = (unit.len(), q_for(unit.len()));
    let (circle, mut table) = (repeated(unit, m + q - 1, watch)?, GramTable::new(2 * m, watch)?);
    watch.for_each(circle.windows(q).enumerate(), 10, |(at, gram)| {
        let is_repeated = *table.slot(gram) == AMBIGUOUS || table.find(gram, &circle).is_some();
        *table.slot(gram) = if is_repeated { AMBIGUOUS } else { at as u32 };
    })?;
    let (mut anchors, mut b) = (Vec::new(), 0);
    while let Some(gram) = read.get(b..b + q) {
        let Some(a) = table.find(gram, &circle) else {
            watch.tick(5)?;
            b += 1;
            continue;
        };
        let onward = unit[a..].iter().chain(unit.iter().cycle());
        let len = read[b..].iter().zip(onward).take_while(|(ours, theirs)| ours == theirs).count();
        watch.tick(10 + len)?;
        anchors.try_push(Anchor { a, b, len })?;
        b += len - q + 1;
    }
    Ok(anchors)
}

/// An anchor as the last of a chain.
#[derive(Clone, Copy)]
struct Link {
    /// `a` counts the laps too, and the anchor is cut short so that it follows the one before.
    anchor: Anchor,
    /// `a - b` modulo the unit's length.
    diagonal: i64,
    score: i64,
    previous: Option<usize>,
}

impl Link {
    /// The chain that goes on from this link, which has the `index`, to `next` in the nearest lap.
    fn extended(&self, index: usize, next: &Self, m: i64) -> Option<Self> {
        let apart = next.diagonal - self.diagonal;
        let drift = if 2 * apart.abs() > m { apart - m * apart.signum() } else { apart };
        let read_gap = next.anchor.b as i64 - self.anchor.b_end() as i64;
        let gap = read_gap.min(read_gap + drift);
        let len = next.anchor.len as i64 + gap.min(0);
        // A long insertion or deletion is one accident, and costs less than its letters.
        let drift_cost = drift.abs().min(6 + drift.abs() / 4);
        let score = self.score + ANCHORED * (len - drift_cost) - gap.max(0);
        (len > 0).then(|| {
            let b = next.anchor.b_end() - len as usize;
            let a = (self.anchor.a_end() + b - self.anchor.b_end()).wrapping_add_signed(drift as isize);
            Self { anchor: Anchor { a, b, len: len as usize }, score, previous: Some(index), ..*next }
        })
    }
}

/// The chain with the best score, which starts at least [`LONGEST_FLANK`] letters into the laps.
fn best_chain(anchors: &[Anchor], m: usize, watch: &Watch) -> Result<Vec<Anchor>> {
    let (mut links, mut best) = (memory::with_capacity::<Link>(anchors.len())?, None::<usize>);
    for (index, &anchor) in anchors.iter().enumerate() {
        watch.tick(4 * LOOKBACK)?;
        let alone = Link {
            anchor: Anchor { a: anchor.a + LONGEST_FLANK.next_multiple_of(m), ..anchor },
            diagonal: (anchor.a as i64 - anchor.b as i64).rem_euclid(m as i64),
            score: ANCHORED * anchor.len as i64,
            previous: None,
        };
        let mut link = alone;
        for earlier in best.into_iter().chain((index.saturating_sub(LOOKBACK)..index).rev()) {
            if links[earlier].score + alone.score > link.score
                && let Some(longer) = links[earlier].extended(earlier, &alone, m as i64)
                && longer.score > link.score
            {
                link = longer;
            }
        }
        if best.is_none_or(|best| link.score > links[best].score) {
            best = Some(index);
        }
        links.push(link);
    }
    let mut chain =
        memory::collected(std::iter::successors(best, |&at| links[at].previous).map(|at| links[at].anchor))?;
    chain.reverse();
    Ok(chain)
}

/// The runs with the highest score. The weights make unrelated DNA lose, and copies with up to a third of errors gain.
fn best_part(runs: &[(Operation, usize)]) -> Range<usize> {
    let (mut best, mut start, mut score) = ((0, 0..0), 0, 0);
    for (index, &(operation, count)) in runs.iter().enumerate() {
        let count = count as i64;
        score += if operation == Operation::Equal { 2 * count } else { -(3 * count).min(8 + count) };
        if score <= 0 {
            (start, score) = (index + 1, 0);
        } else if score > best.0 {
            best = (score, start..index + 1);
        }
    }
    best.1
}
