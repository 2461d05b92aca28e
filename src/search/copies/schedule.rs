//! Weighted interval scheduling: the best set of matches that do not overlap, in one pass over their starts.

use std::cmp::Reverse;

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
        links.try_push(Link { hit, score, previous })?;
        links[at..].rotate_right(1);
        links.drain(at + 1..at + 1 + beaten);
        Ok(())
    }

    /// The best set, in order.
    pub(super) fn finish(self) -> Result<Vec<Hit>> {
        let backwards = std::iter::successors(self.links.last(), |link| link.previous.map(|at| &self.links[at]));
        let mut chosen = memory::collected(backwards.map(|link| link.hit))?;
        chosen.reverse();
        Ok(chosen)
    }
}
