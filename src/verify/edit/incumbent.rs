//! The best occurrences seen so far in a region of starts, and whether another would change the report.

use std::ops::Range;

use super::minima::Minima;
use super::upper_bounds::Run;
use crate::Result;
use crate::block::{Detail, Findings, Needle, Witness};

/// An occurrence, or a bound on one. The fields stand in the order in which occurrences compete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    pub(super) distance: u32,
    pub(super) start: u32,
    pub(super) rotation: u32,
    /// The length, as [`length_rank`] ranks it.
    pub(super) length_rank: u32,
}

impl Candidate {
    const NONE: Self = Self::upper_bound(u32::MAX as usize, 0);

    /// Stands for an occurrence that is known to exist, until it is found: any that is as good beats this.
    const fn upper_bound(distance: usize, start: usize) -> Self {
        Self { distance: distance as u32, start: start as u32, rotation: u32::MAX, length_rank: 0 }
    }

    fn is_found(self) -> bool {
        self.rotation != u32::MAX
    }

    /// The length less m.
    pub(super) fn excess(self) -> isize {
        let rank = self.length_rank as isize;
        if rank % 2 == 0 { rank / 2 } else { -(rank + 1) / 2 }
    }

    fn witness(self, m: usize) -> Witness {
        let [distance, start, rotation] = [self.distance, self.start, self.rotation].map(|field| field as usize);
        Witness { distance, start, rotation, end: (start + m).wrapping_add_signed(self.excess()) }
    }
}

/// Ranks the lengths m + `excess`: the nearest to m first, and of two such the shorter.
pub(super) fn length_rank(excess: isize) -> u32 {
    2 * excess.unsigned_abs() as u32 - u32::from(excess < 0)
}

/// What is known about one region of starts.
pub(super) struct Incumbent {
    pub(super) detail: Detail,
    /// The greatest step from one start to the next inside one group.
    pub(super) gap: usize,
    k: usize,
    origin: usize,
    by_start: Minima<Candidate>,
    /// Starts that are known to end up in one group, and the best of them.
    group: Range<usize>,
    best: Candidate,
}

impl Default for Incumbent {
    fn default() -> Self {
        let by_start = Minima::new(Candidate::NONE);
        Self { detail: Detail::Starts, gap: 0, k: 0, origin: 0, by_start, group: 0..0, best: Candidate::NONE }
    }
}

impl Incumbent {
    /// Begins a region, with what `findings` must beat and with the upper bounds in `runs`.
    pub(super) fn reset(
        &mut self,
        needle: &Needle,
        starts: &Range<usize>,
        runs: &[Run],
        findings: &Findings,
    ) -> Result<()> {
        let (detail, (distance, start)) = (findings.detail(), findings.to_beat());
        (self.detail, self.gap, self.k, self.origin) = (detail, detail.gap(needle.m), needle.k, starts.start);
        (self.group, self.best) = (0..0, Candidate::upper_bound(distance, start));
        self.by_start.reset(if self.wants_one() { 0 } else { starts.len() })?;
        let runs = &runs[runs.partition_point(|run| run.starts.end <= starts.start)..];
        for run in runs.iter().take_while(|run| run.starts.start < starts.end) {
            let own = run.starts.start.max(starts.start)..run.starts.end.min(starts.end);
            let known = self.by_start.open(own.start - starts.start..own.end - starts.start);
            known.iter_mut().zip(own).for_each(|(known, start)| *known = Candidate::upper_bound(run.distance, start));
        }
        Ok(())
    }

    fn wants_one(&self) -> bool {
        matches!(self.detail, Detail::Best | Detail::Any)
    }

    /// The span of those of `starts` that can still change the report, and the greatest distance at which one can.
    pub(super) fn open_among(&self, starts: Range<usize>) -> Option<(Range<usize>, usize)> {
        let (best_start, best) = (self.best.start as usize, self.best.distance as usize);
        let below_best = |starts: Range<usize>| match best {
            _ if starts.start > best_start => Some((starts, best.checked_sub(1)?)),
            0 => Some((starts.start..starts.end.min(best_start + 1), 0)),
            _ => Some((starts, best)),
        };
        let known = |start: usize| self.by_start.get(start - self.origin);
        match self.detail {
            _ if starts.is_empty() => None,
            Detail::Starts => {
                let mut open = starts.filter(|&start| known(start) == Candidate::NONE);
                let first = open.next()?;
                Some((first..open.next_back().unwrap_or(first) + 1, self.k))
            }
            Detail::Matches => {
                let known = self.by_start.all_of(starts.start - self.origin..starts.end - self.origin);
                let most = known.map_or(u32::MAX, |known| known.iter().fold(0, |most, known| most.max(known.distance)));
                Some((starts, self.k.min(most as usize)))
            }
            Detail::Loci if self.group.start <= starts.start && starts.end <= self.group.end => below_best(starts),
            Detail::Loci => Some((starts, self.k)),
            // The start that was found still needs its true distance.
            Detail::Any if self.best.is_found() => {
                starts.contains(&best_start).then_some((best_start..best_start + 1, best))
            }
            Detail::Best | Detail::Any => below_best(starts),
        }
    }

    /// The distance that `start` is known to be within, or k.
    #[inline]
    pub(super) fn distance_of(&self, start: usize) -> i32 {
        self.by_start.get(start - self.origin).distance.min(self.k as u32) as i32
    }

    /// Whether `candidate`, if true, might change the report.
    #[inline]
    pub(super) fn wants(&self, candidate: Candidate) -> bool {
        let start = candidate.start as usize;
        let known = self.by_start.get(start - self.origin);
        match self.detail {
            Detail::Starts => known == Candidate::NONE,
            Detail::Matches => candidate < known,
            Detail::Loci => candidate < known && (candidate < self.best || !self.group.contains(&start)),
            // A bound stands for the starts around it too, so it may hide a better alignment of the start that was found.
            Detail::Best | Detail::Any => candidate < self.best,
        }
    }

    /// Takes in alignments that exist, in the order of their starts.
    pub(super) fn record(&mut self, occurrences: &[Candidate]) {
        if self.wants_one() {
            self.best = occurrences.iter().copied().fold(self.best, Candidate::min);
            return;
        }
        for &occurrence in occurrences {
            let start = occurrence.start as usize;
            let known = &mut self.by_start.open(start - self.origin..start - self.origin + 1)[0];
            *known = occurrence.min(*known);
            let apart = self.group.start.saturating_sub(start).max((start + 1).saturating_sub(self.group.end));
            if self.group.is_empty() || apart > self.gap {
                (self.group, self.best) = (start..start + 1, occurrence);
            } else {
                self.group = self.group.start.min(start)..self.group.end.max(start + 1);
                self.best = self.best.min(occurrence);
            }
        }
    }

    /// Passes on the region's occurrences, once nothing can improve on them.
    pub(super) fn report(&self, m: usize, findings: &mut Findings) -> Result<()> {
        if self.wants_one() && self.best.is_found() {
            return findings.push_match(self.best.witness(m));
        }
        self.by_start.iter().try_for_each(|(_, candidate)| findings.push_match(candidate.witness(m)))
    }
}
