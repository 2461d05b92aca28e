//! The occurrences on given diagonals, one diagonal at a time (the paper's PairMatch, on mismatch masks).
//!
//! A window is read from its end, so that its last k + 1 mismatches rule out every start up to the first of them.
//! Where that skips little, the window slides instead, and stops only where its count changes.

use std::ops::Range;

use fearless_simd::Simd;

use crate::Result;
use crate::block::{Detail, Findings, Group, Needle, Witness, prices};
use crate::kernels::mismatch_masks::{Masks, Probe, WORD};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// The work of recording a run of starts, sorting included.
const RUN_WORK: usize = 8;
/// More runs than this are not kept, so that memory stays small on repeats.
const MOST_RUNS: usize = 1 << 19;

/// What the diagonals of one span of starts have given so far.
#[derive(Default)]
pub(super) struct DiagonalFindings {
    detail: Detail,
    span: Range<usize>,
    runs: Vec<Group>,
    /// For [`Detail::Matches`]: the least (distance, rotation) at each start of the span. Empty until there is one.
    least: Vec<(u32, u32)>,
}

const NO_MATCH: (u32, u32) = (u32::MAX, 0);

impl DiagonalFindings {
    pub(super) fn reset(&mut self, detail: Detail, span: Range<usize>) {
        (self.detail, self.span) = (detail, span);
        self.runs.clear();
        self.least.clear();
    }

    pub(super) fn is_complete(&self) -> bool {
        self.detail == Detail::Any && !self.runs.is_empty()
    }

    pub(super) fn is_full(&self) -> bool {
        self.runs.len() > MOST_RUNS
    }

    /// Adds the occurrences from `starts` on `diagonal`, and returns the work done.
    #[inline(always)]
    pub(super) fn search<S: Simd>(&mut self, masks: Masks<S>, diagonal: usize, starts: Range<usize>) -> Result<usize> {
        let Needle { m, k, .. } = *masks.needle;
        let (mut start, mut work) = (starts.start, 0);
        while start < starts.end && !self.is_complete() {
            let shift = ((start + m - diagonal) as u32 % m as u32) as usize;
            let mut count = match masks.probe(start, shift) {
                Probe::Within(count) => count,
                Probe::SpoiltFrom(offset) if offset >= m / 4 || start + offset + 1 >= starts.end => {
                    work += prices::PROBE + prices::MASK * ((m - offset) / WORD);
                    start += offset + 1;
                    continue;
                }
                Probe::SpoiltFrom(offset) => k + 1 + masks.count(start, shift, offset),
            };
            // The letter that enters a window faces the same needle letter as the one that leaves.
            let steps = m.min(starts.end - start) - 1;
            let mut since = 0;
            for offset in (0..steps).step_by(WORD) {
                let len = WORD.min(steps - offset);
                let leaving = masks.at(start + offset, shift + offset, len);
                let entering = masks.at(start + m + offset, shift + offset, len);
                if count > k + (leaving & !entering).count_ones() as usize {
                    count = count + entering.count_ones() as usize - leaving.count_ones() as usize;
                    continue;
                }
                let (most, least) = (
                    count + (entering & !leaving).count_ones() as usize,
                    count - (leaving & !entering).count_ones() as usize,
                );
                if most <= k && self.gains_nothing_from(start + since, least, m) {
                    // Every start of this word occurs, and only lengthens the open run.
                    (count, since) = (most + least - count, offset + len);
                    self.runs.last_mut().into_iter().for_each(|open| open.last = open.last.max(start + since));
                    continue;
                }
                let mut changes = leaving ^ entering;
                work += changes.count_ones() as usize;
                while changes != 0 {
                    let bit = changes.trailing_zeros() as usize;
                    changes &= changes - 1;
                    if count <= k {
                        work +=
                            self.add(masks.needle, start + since..start + offset + bit + 1, shift + since, count)?;
                    }
                    since = offset + bit + 1;
                    count = count + 2 * (entering >> bit & 1) as usize - 1;
                }
            }
            if count <= k {
                work += self.add(masks.needle, start + since..start + steps + 1, shift + since, count)?;
            }
            work += 2 * prices::PROBE + prices::MASK * ((m + 2 * steps) / WORD);
            start += steps + 1;
        }
        Ok(work)
    }

    /// Whether the open run takes in the starts from `first` on, and keeps its best if none has fewer than `least` errors.
    #[inline(always)]
    fn gains_nothing_from(&self, first: usize, least: usize, m: usize) -> bool {
        self.runs.last().is_some_and(|open| {
            let keeps_best = self.detail == Detail::Starts || (open.best.distance, open.best.start) < (least, first);
            keeps_best && open.reaches(first, self.detail.gap(m))
        })
    }

    /// Adds starts of one distance, the first of them at `shift` < 2m, and returns the work done.
    fn add(&mut self, needle: &Needle, starts: Range<usize>, shift: usize, distance: usize) -> Result<usize> {
        let m = needle.m;
        let rotation = |shift: usize| needle.renumbered(if shift < m { shift } else { shift - m });
        if self.detail == Detail::Matches {
            self.least.try_resize(self.span.len(), NO_MATCH)?;
            for (least, shift) in self.least[starts.start - self.span.start..][..starts.len()].iter_mut().zip(shift..) {
                *least = (*least).min((distance as u32, rotation(shift) as u32));
            }
            return Ok(starts.len());
        }
        let (first, last) = (starts.start, starts.end - 1);
        let best = Witness { distance, start: first, rotation: rotation(shift), end: first + m };
        Group { needle: 0, first, last, best }.join_or_append(&mut self.runs, self.detail.gap(m))?;
        Ok(RUN_WORK)
    }

    /// Reports what was gathered, in the order of the starts.
    pub(super) fn deliver(&mut self, m: usize, watch: &Watch, findings: &mut Findings) -> Result<()> {
        self.runs.sort_unstable_by_key(|run| run.first);
        self.runs.iter().try_for_each(|run| findings.push_group(run.first, run.last, run.best))?;
        for (&least, start) in self.least.iter().zip(self.span.start..).filter(|&(&least, _)| least != NO_MATCH) {
            watch.poll(RUN_WORK)?;
            let (distance, rotation) = (least.0 as usize, least.1 as usize);
            findings.push_match(Witness { distance, start, rotation, end: start + m })?;
        }
        Ok(())
    }
}
