//! The best occurrences seen so far in a window of starts, and whether another would change the report.

use std::ops::Range;

use super::minima::Minima;
use crate::Result;
use crate::block::{Detail, Findings, Witness};

/// An occurrence, or a lower bound on one. The fields stand in the order in which occurrences compete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim {
    pub(super) distance: u32,
    pub(super) start: u32,
    pub(super) rotation: u32,
    /// The length, as [`skew`] ranks it.
    pub(super) skew: u32,
}

impl Claim {
    const NONE: Self = Self { distance: u32::MAX, start: 0, rotation: 0, skew: 0 };

    /// The length less m.
    pub(super) fn excess(self) -> isize {
        if self.skew.is_multiple_of(2) { self.skew as isize / 2 } else { -(self.skew as isize + 1) / 2 }
    }
}

/// Ranks the lengths m + `excess`: the nearest to m first, and of two such the shorter.
pub(super) fn skew(excess: isize) -> u32 {
    2 * excess.unsigned_abs() as u32 - u32::from(excess < 0)
}

/// What is known about one window of starts.
pub(super) struct Tally {
    detail: Detail,
    gap: usize,
    origin: usize,
    found: Minima<Claim>,
    /// Starts that are known to end up in one group, and the best of them.
    group: Range<usize>,
    best: Claim,
}

impl Default for Tally {
    fn default() -> Self {
        let found = Minima::new(Claim::NONE);
        Self { detail: Detail::Starts, gap: 0, origin: 0, found, group: 0..0, best: Claim::NONE }
    }
}

impl Tally {
    /// Begins a window.
    pub(super) fn reset(&mut self, detail: Detail, m: usize, starts: &Range<usize>) -> Result<()> {
        (self.detail, self.gap, self.origin) = (detail, detail.gap(m), starts.start);
        (self.group, self.best) = (0..0, Claim::NONE);
        self.found.reset(starts.len())
    }

    pub(super) fn detail(&self) -> Detail {
        self.detail
    }

    /// The greatest step from one start to the next inside one group.
    pub(super) fn gap(&self) -> usize {
        self.gap
    }

    /// The greatest distance that can still change the report.
    pub(super) fn threshold(&self, k: usize) -> usize {
        if matches!(self.detail, Detail::Best | Detail::Any) { k.min(self.best.distance as usize) } else { k }
    }

    /// Whether `claim`, if true, might change the report.
    #[inline]
    pub(super) fn wants(&self, claim: Claim) -> bool {
        let start = claim.start as usize;
        let known = self.found.get(start - self.origin);
        match self.detail {
            Detail::Starts => known == Claim::NONE,
            Detail::Matches => claim < known,
            Detail::Loci => claim < known && (claim < self.best || !self.group.contains(&start)),
            Detail::Best | Detail::Any => claim < self.best,
        }
    }

    /// Takes in an alignment that exists.
    #[inline]
    pub(super) fn record(&mut self, claim: Claim) {
        let start = claim.start as usize;
        let known = &mut self.found.open(start - self.origin..start - self.origin + 1)[0];
        *known = claim.min(*known);
        let apart = self.group.start.saturating_sub(start).max((start + 1).saturating_sub(self.group.end));
        if self.group.is_empty() || apart > self.gap {
            (self.group, self.best) = (start..start + 1, claim);
        } else {
            self.group = self.group.start.min(start)..self.group.end.max(start + 1);
            self.best = self.best.min(claim);
        }
    }

    /// Passes on the window's occurrences, once nothing can improve on them.
    pub(super) fn report(&self, m: usize, findings: &mut Findings) -> Result<()> {
        self.found.iter().try_for_each(|(_, claim)| {
            let [distance, start, rotation] = [claim.distance, claim.start, claim.rotation].map(|field| field as usize);
            findings.push_match(Witness {
                distance,
                start,
                rotation,
                end: (start + m).wrapping_add_signed(claim.excess()),
            })
        })
    }
}
