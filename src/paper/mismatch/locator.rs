//! The places where a part of the circle can occur, when there are only O(k) in each window.
//!
//! Disjoint pieces of the part vote. A piece of weight w votes wherever it occurs with fewer than w mismatches, so a
//! true occurrence lacks votes of weight k at most. Each piece has O(k) occurrences in a window, and together they weigh
//! more than k: O(k²) votes leave O(k) places.

use std::ops::{ControlFlow, Range};

use super::compacted::{Absorb, Compacted};
use super::periodic::{self, Periodic};
use super::sink::{Goal, IntervalChain, Run, Sink};
use super::strings::{IPM_WORK, Strings};
use crate::Result;
use crate::paper::pillar::Pillar;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// About what one vote costs, sorting included, in the units of `Watch::tick`.
const VOTE_WORK: usize = 40;

/// A piece that votes.
#[derive(Debug)]
pub(super) enum Piece {
    /// So many letters without a short period. They must occur exactly, and weigh 1.
    Break(u64),
    /// A repetitive region with the mismatches it may have. Its own misperiods are at least twice as many, so it
    /// occurs only where the text has most of them too.
    Region(Periodic, u64),
}

impl Piece {
    pub(super) fn weight(&self) -> u64 {
        match self {
            Self::Break(_) => 1,
            Self::Region(_, mismatches) => mismatches + 1,
        }
    }
}

/// A part of the circle, and its pieces.
#[derive(Debug)]
pub(super) struct Locator {
    /// Where the part begins, below m.
    pub(super) offset: u64,
    pub(super) len: u64,
    /// Each with its offset in the part. Breaks do not cross the pattern's end.
    pub(super) pieces: Vec<(u64, Piece)>,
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
        for (offset, piece) in &self.pieces {
            let (first, end) = (fresh.start + offset, fresh.end + offset);
            let mut voter = VoteSink { votes, offset: *offset, weight: piece.weight(), watch: strings.watch };
            match piece {
                Piece::Break(len) => {
                    let letters = strings.part(strings.pattern, self.offset + offset..self.offset + offset + len);
                    let (text, mut outcome) = (strings.part(strings.text, first..end - 1 + len), Ok(()));
                    let _ = strings.backend.exact_matches(letters, text, &mut |at| {
                        outcome = strings.watch.tick(VOTE_WORK).and_then(|()| voter.cast(first + at));
                        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                    });
                    outcome?;
                    strings.watch.tick(IPM_WORK)?;
                    // Most back ends have spent one query on each stretch.
                    strings.watch.poll(IPM_WORK.saturating_mul(((end - first) / len) as usize))?;
                }
                Piece::Region(region, _) => {
                    for starts in super::windows(first..end, region.width()) {
                        region.search(strings, starts, buffers, &mut voter)?;
                    }
                }
            }
        }
        let needed = self.pieces.iter().map(|(_, piece)| piece.weight()).sum::<u64>() - k;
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

/// Turns one piece's occurrences into votes.
struct VoteSink<'a> {
    votes: &'a mut Compacted<Vote>,
    offset: u64,
    weight: u64,
    watch: &'a Watch<'a>,
}

impl VoteSink<'_> {
    fn cast(&mut self, at: u64) -> Result<()> {
        self.votes.push(Vote { place: at - self.offset, weight: self.weight }, self.watch)
    }
}

impl Sink for VoteSink<'_> {
    fn goal(&self) -> Goal {
        Goal::Starts
    }

    fn run(&mut self, run: Run) -> Result<()> {
        (run.first..=run.last).try_for_each(|at| self.cast(at))
    }

    fn chain(&mut self, chain: IntervalChain) -> Result<()> {
        chain.links().try_for_each(|run| self.run(run))
    }
}
