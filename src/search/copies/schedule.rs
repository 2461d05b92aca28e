//! Weighted interval scheduling: the best set of matches that do not overlap, in one pass over their starts.

use std::cmp::Reverse;
use std::ops::Range;

use crate::Result;
use crate::search::merge::Hit;
use crate::support::memory::{self, TryGrow};

/// The worth of a set of copies. The fields stand in the order of their weight.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    lined_up: u64,
    copies: u64,
    total_distance: Reverse<u64>,
}

/// A match as the last of a set.
#[derive(Clone, Copy)]
struct Link {
    hit: Hit,
    score: Score,
    /// The match before it, among the links.
    previous: Option<usize>,
    /// The rotation of the set's first match, and whether any other differs from it.
    rotations: (u64, bool),
}

#[derive(Default)]
pub(super) struct Schedule {
    /// By their ends, the sets that beat all that end no later. The last is the best so far.
    links: Vec<Link>,
    /// How many of them end at or before the latest start. Only those are final.
    ended: usize,
}

impl Schedule {
    /// Takes the next match, in the order of starts.
    #[inline]
    pub(super) fn offer(&mut self, hit: Hit, is_lined_up: bool) -> Result<()> {
        let Self { links, ended } = self;
        *ended += links[*ended..].iter().take_while(|link| link.hit.end <= hit.start).count();
        let previous = ended.checked_sub(1);
        let before = previous.map_or_else(Score::default, |previous| links[previous].score);
        let score = Score {
            lined_up: before.lined_up + u64::from(is_lined_up),
            copies: before.copies + 1,
            total_distance: Reverse(before.total_distance.0 + hit.distance),
        };
        let order = |hit: &Hit| (hit.end, hit.start, hit.rotation, hit.distance);
        let at = links.len() - links.iter().rev().take_while(|link| order(&link.hit) > order(&hit)).count();
        if links[..at].last().is_some_and(|earlier| earlier.score >= score) {
            return Ok(());
        }
        let beaten = links[at..].iter().take_while(|later| later.score <= score).count();
        let (first, is_mixed) = previous.map_or((hit.rotation, false), |previous| links[previous].rotations);
        links.try_push(Link { hit, score, previous, rotations: (first, is_mixed || hit.rotation != first) })?;
        links[at..].rotate_right(1);
        links.drain(at + 1..at + 1 + beaten);
        Ok(())
    }

    /// The first rotation of the best set, once it is certain that the set will hold another too.
    pub(super) fn first_of_mixed_rotations(&self) -> Option<u64> {
        let open = &self.links[self.ended.checked_sub(1)?..];
        let first = open[0].rotations.0;
        open.iter().all(|link| link.rotations == (first, true)).then_some(first)
    }

    /// The best set, in order.
    pub(super) fn finish(self) -> Result<Vec<Hit>> {
        let backwards = std::iter::successors(self.links.last(), |link| link.previous.map(|at| &self.links[at]));
        let mut chosen = memory::collected(backwards.map(|link| link.hit))?;
        chosen.reverse();
        Ok(chosen)
    }
}

/// The starts at which a match of at least `shortest` letters fits into some largest set of `matches` that do not
/// overlap, in order. `matches` are sorted by start.
pub(super) fn openings(matches: &[Hit], shortest: u64) -> Result<Vec<Range<u64>>> {
    // The greedy choices from the left and from the right say how early each member can end, and how late start.
    let (mut earliest_ends, mut latest_starts) = (memory::collected([0])?, memory::collected([u64::MAX])?);
    for hit in matches {
        match &mut earliest_ends[..] {
            [.., last] if hit.start >= *last => earliest_ends.try_push(hit.end)?,
            [_, .., last] => *last = hit.end.min(*last),
            _ => {}
        }
    }
    for hit in matches.iter().rev() {
        if latest_starts.last().is_some_and(|&start| hit.end <= start) {
            latest_starts.try_push(hit.start)?;
        }
    }
    let between = earliest_ends.into_iter().zip(latest_starts.into_iter().rev());
    memory::collected(
        between.map(|(end, start)| end..start.saturating_sub(shortest - 1)).filter(|starts| !starts.is_empty()),
    )
}
