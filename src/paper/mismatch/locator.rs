//! The places where a part of the circle can occur, when there are only O(k) in each window.
//!
//! Disjoint pieces of the part vote. A piece of weight w votes wherever it occurs with fewer than w mismatches, so a
//! true occurrence lacks votes of weight k at most. Each piece has O(k) occurrences in a window, and together they weigh
//! more than k: O(k²) votes leave O(k) places.

use std::ops::Range;

use super::compacted::{Absorb, Compacted};
use super::periodic::{self, Periodic};
use super::sink::{Goal, IntervalChain, Run, Sink};
use super::strings::Strings;
use crate::Result;
use crate::paper::pillar::Pillar;
use crate::paper::pillar::breaks::Breaks;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// About what one vote costs, sorting included, in the units of `Watch::tick`.
const VOTE_WORK: usize = 40;

/// A repetitive region with the mismatches it may have. Its own misperiods are at least twice as many, so it occurs only
/// where the text has most of them too. It weighs one more than those mismatches.
#[derive(Debug)]
pub(super) struct Region {
    /// Where it begins in the part.
    pub(super) offset: u64,
    pub(super) letters: Periodic,
    pub(super) mismatches: u64,
}

/// A part of the circle, and its pieces.
#[derive(Debug)]
pub(super) struct Locator {
    /// Where the part begins, below m.
    pub(super) offset: u64,
    pub(super) len: u64,
    /// Pieces without a short period, in order. They must occur exactly, and weigh 1.
    pub(super) breaks: Breaks,
    pub(super) regions: Vec<Region>,
}

/// The places of one part that the windows so far have found and the next can still need.
#[derive(Default)]
pub(super) struct Places {
    pub(super) found: Vec<u64>,
    searched: u64,
}

impl Places {
    pub(super) fn reset(&mut self) {
        self.found.clear();
        self.searched = 0;
    }
}

impl Locator {
    /// Moves `places` on to those in `span`, where the part has room. Both ends of `span` only ever rise.
    pub(super) fn advance<P: Pillar>(
        &self,
        strings: &Strings<P>,
        span: Range<u64>,
        k: u64,
        places: &mut Places,
        votes: &mut Compacted<Vote>,
        buffers: &mut periodic::PeriodicBuffers,
    ) -> Result<()> {
        places.found.retain(|&place| place >= span.start);
        let fresh = span.start.max(places.searched)..span.end;
        places.searched = span.end;
        votes.clear();
        if let (Some(first), Some(last)) = (self.breaks.positions.first(), self.breaks.positions.last()) {
            let letters = fresh.start + (first - self.offset)..fresh.end - 1 + (last - self.offset) + self.breaks.len;
            self.breaks.find(strings, letters, &mut |position, start| {
                strings.watch.tick(VOTE_WORK)?;
                match start.checked_sub(position - self.offset).filter(|place| fresh.contains(place)) {
                    Some(place) => votes.push(Vote { place, weight: 1 }, strings.watch),
                    None => Ok(()),
                }
            })?;
        }
        let mut weight = self.breaks.positions.len() as u64;
        for &Region { offset, ref letters, mismatches } in &self.regions {
            let mut voter = VoteSink { votes, offset, weight: mismatches + 1, watch: strings.watch };
            for starts in super::windows(fresh.start + offset..fresh.end + offset, letters.width()) {
                letters.search(strings, starts, buffers, &mut voter)?;
            }
            weight += mismatches + 1;
        }
        let needed = weight - k;
        let votes = votes.compacted(strings.watch)?;
        places.found.try_extend(votes.iter().filter(|vote| vote.weight >= needed).map(|vote| vote.place))
    }
}

/// The weight of the pieces that have voted for a place.
#[derive(Clone, Copy)]
pub(super) struct Vote {
    place: u64,
    weight: u64,
}

impl Absorb for Vote {
    fn key(&self) -> u64 {
        self.place
    }

    fn absorb(&mut self, next: &Self) -> bool {
        let is_same = self.place == next.place;
        self.weight += if is_same { next.weight } else { 0 };
        is_same
    }
}

/// Turns one region's occurrences into votes.
struct VoteSink<'a> {
    votes: &'a mut Compacted<Vote>,
    offset: u64,
    weight: u64,
    watch: &'a Watch<'a>,
}

impl Sink for VoteSink<'_> {
    fn goal(&self) -> Goal {
        Goal::Starts
    }

    fn run(&mut self, run: Run) -> Result<()> {
        let votes = (run.first..=run.last).map(|at| Vote { place: at - self.offset, weight: self.weight });
        self.votes.extend(votes, self.watch)
    }

    fn chain(&mut self, chain: IntervalChain) -> Result<()> {
        chain.links().try_for_each(|run| self.run(run))
    }
}
