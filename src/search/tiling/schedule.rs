//! Weighted interval scheduling, on a line or a circle.
//!
//! If the last tile on a circle of n letters ends at n + c, all tiles lie between c and n + c. So each such c gives
//! a problem on a line, and c = 0 is the only one for a linear text.

use std::cmp::Reverse;
use std::ops::Range;

use super::candidates::Candidate;
use crate::support::memory::{self, TryGrow};
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;
use crate::{Error, Result};

/// About what one candidate costs in one pass.
const CANDIDATE_WORK: usize = 4;

/// The worth of a set of tiles. The fields stand in the order of their weight.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    gain: u64,
    edits: Reverse<u64>,
    tiles: Reverse<u64>,
}

impl Score {
    fn with(self, tile: &Candidate) -> Self {
        Self {
            gain: self.gain + u64::from(tile.gain()),
            edits: Reverse(self.edits.0 + u64::from(tile.distance)),
            tiles: Reverse(self.tiles.0 + 1),
        }
    }
}

/// The best set of `candidates`, which are sorted by start and end, in a text of `n` letters.
pub(super) fn best(candidates: &[Candidate], n: u64, watch: &Watch) -> Result<Vec<Candidate>> {
    let mut overhangs = memory::collected([0])?;
    overhangs.try_extend(candidates.iter().filter_map(|candidate| candidate.end().checked_sub(n)))?;
    sort_by_key(&mut overhangs, &|&overhang| overhang, watch)?;
    overhangs.dedup();
    let mut schedule = Schedule::new(candidates, watch)?;
    let mut best = (Score::default(), 0);
    if overhangs.len() > 1 {
        for overhang in overhangs {
            let score = schedule.solve(overhang..n + overhang)?;
            if score > best.0 {
                best = (score, overhang);
            }
            if (score.gain, score.tiles.0) == (n, n.div_ceil(schedule.longest)) {
                break;
            }
        }
    }
    schedule.tiles(best.1..n + best.1)
}

struct Schedule<'a> {
    candidates: &'a [Candidate],
    watch: &'a Watch<'a>,
    shortest: u64,
    longest: u64,
    /// For each candidate, how many places further on the first one stands that may follow it.
    skips: Vec<u32>,
    /// The best score from each candidate on, at its index modulo the length: a power of two above every skip.
    scores: Vec<Score>,
    /// Whether that score takes the candidate.
    is_taken: Vec<bool>,
}

impl<'a> Schedule<'a> {
    fn new(candidates: &'a [Candidate], watch: &'a Watch<'a>) -> Result<Self> {
        let (mut skips, mut next) = (memory::with_capacity(candidates.len())?, 0);
        for (index, candidate) in candidates.iter().enumerate() {
            // Neighbours end near each other, so the last answer is a few steps from this one.
            let from = next;
            next -= candidates[..next].iter().rev().take_while(|other| other.start >= candidate.end()).count();
            next += candidates[next..].iter().take_while(|other| other.start < candidate.end()).count();
            watch.tick(CANDIDATE_WORK + next.abs_diff(from))?;
            skips.push(u32::try_from(next - index).map_err(|_| Error::MEMORY)?);
        }
        let window = (skips.iter().max().map_or(0, |&skip| skip as usize) + 1).next_power_of_two();
        let lengths = || candidates.iter().map(|candidate| u64::from(candidate.len));
        Ok(Self {
            candidates,
            watch,
            shortest: lengths().min().unwrap_or(1),
            longest: lengths().max().unwrap_or(1),
            skips,
            scores: memory::filled_watched(window, Score::default(), watch)?,
            is_taken: memory::filled_watched(candidates.len(), false, watch)?,
        })
    }

    /// The indices of the candidates that start in `room`, and early enough to end in it.
    fn inside(&self, room: &Range<u64>) -> Range<usize> {
        let first = self.candidates.partition_point(|candidate| candidate.start < room.start);
        first..self.candidates.partition_point(|candidate| candidate.start + self.shortest <= room.end).max(first)
    }

    /// The best score of tiles that lie in `room`.
    fn solve(&mut self, room: Range<u64>) -> Result<Score> {
        let (inside, mask, mut best) = (self.inside(&room), self.scores.len() - 1, Score::default());
        self.watch.for_each(inside.clone().rev(), CANDIDATE_WORK, |index| {
            let (candidate, next) = (&self.candidates[index], index + self.skips[index] as usize);
            let score = if next < inside.end { self.scores[next & mask] } else { Score::default() }.with(candidate);
            // A tie goes to the earlier candidate.
            self.is_taken[index] = candidate.end() <= room.end && score >= best;
            if self.is_taken[index] {
                best = score;
            }
            self.scores[index & mask] = best;
        })?;
        Ok(best)
    }

    /// The tiles that have the best score in `room`.
    fn tiles(&mut self, room: Range<u64>) -> Result<Vec<Candidate>> {
        let mut tiles = memory::with_capacity(self.solve(room.clone())?.tiles.0 as usize)?;
        let Range { start: mut index, end } = self.inside(&room);
        while index < end {
            if self.is_taken[index] {
                tiles.try_push(self.candidates[index])?;
                index += self.skips[index] as usize;
            } else {
                index += 1;
            }
        }
        Ok(tiles)
    }
}
