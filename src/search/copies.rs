//! The copies in a locus, one by one.
//!
//! Choosing matches that do not overlap is weighted interval scheduling, done in one sweep over the locus. A first
//! sweep finds the rotation to line up in, and a second prefers it. `docs/definitions.md` gives the rule.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::compiled::Compiled;
use super::merge::Hit;
use super::searcher::{Scratch, Searcher};
use super::text::parts;
use super::{Text, align};
use crate::block::{Detail, Needle};
use crate::support::memory::{self, TryGrow};
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;
use crate::{Options, Result, Strand};

/// About what one candidate costs in one pass.
const CANDIDATE_WORK: usize = 50;

/// The copies of all needles in `text`, by start and then needle.
pub(super) fn find(compiled: &Compiled, text: Text, watch: &Watch) -> Result<Vec<Hit>> {
    let mut loci = compiled.collect(text, Detail::Loci, watch, |_, locus| *locus)?;
    sort_by_key(&mut loci, &|locus| (locus.needle, locus.first), watch)?;
    let mut copies = Vec::new();
    let mut splitter = Splitter { compiled, text, watch, scratch: None, whole_circle: None };
    for loci in loci.chunk_by(|a, b| a.needle == b.needle) {
        splitter.split_all(loci, &mut copies)?;
    }
    let n = text.letters.len() as u64;
    for copy in copies.iter_mut().filter(|copy| copy.start >= n) {
        (copy.start, copy.end) = (copy.start - n, copy.end - n);
    }
    sort_by_key(&mut copies, &|copy| (copy.start, copy.needle), watch)?;
    Ok(copies)
}

/// Whether the starts of `locus` are too close for two copies.
fn is_single(locus: &Hit, needle: &Needle) -> bool {
    locus.last - locus.first < needle.shortest() as u64
}

struct Splitter<'a> {
    compiled: &'a Compiled,
    text: Text<'a>,
    watch: &'a Watch<'a>,
    scratch: Option<Scratch>,
    /// The current needle of a set on its own, made on first need.
    whole_circle: Option<Searcher>,
}

impl Splitter<'_> {
    /// Adds the copies in all the loci of one needle.
    fn split_all(&mut self, loci: &[Hit], copies: &mut Vec<Hit>) -> Result<()> {
        self.whole_circle = None;
        let (from, n) = (copies.len(), self.text.letters.len() as u64);
        let needle = &self.compiled.searcher.needles[loci[0].needle];
        if let [locus] = loci
            && self.text.is_circular
            && locus.last < n
            && locus.first + n - locus.last < needle.m as u64
            && !is_single(locus, needle)
        {
            return copies.try_extend(self.split_ring(locus)?);
        }
        for locus in loci {
            self.watch.tick(CANDIDATE_WORK)?;
            // On a circle the copies must end before the first of them comes round again.
            let earlier = &copies[from..];
            let horizon = earlier.first().filter(|_| self.text.is_circular).map_or(u64::MAX, |first| first.start + n);
            let mut chosen = self.split(locus, earlier.last().map_or(0, |copy| copy.end)..horizon)?;
            if let [first, .., last] = chosen[..]
                && self.text.is_circular
                && last.end > first.start + n
            {
                chosen = self.split(locus, first.start..first.start + n)?;
            }
            copies.try_extend(chosen)?;
        }
        Ok(())
    }

    /// The copies of a locus that goes all the way round. The text's origin may cut one, so the ring is opened where
    /// a choice over two laps, which has by then fallen in with the copies, begins its second lap.
    fn split_ring(&mut self, locus: &Hit) -> Result<Vec<Hit>> {
        let n = self.text.letters.len() as u64;
        let two_laps = self.sweep(&Hit { last: locus.last + n, ..*locus }, &(0..u64::MAX), None)?;
        let opening = two_laps.iter().find(|copy| copy.start >= n).or(two_laps.last()).unwrap_or(locus);
        if opening.end - opening.start > n {
            return memory::collected([*opening]);
        }
        let first = opening.start % n;
        self.line_up(&Hit { first, last: first + n - 1, ..*locus }, first..first + n)
    }

    /// The copies of one locus that lie inside `room`.
    fn split(&mut self, locus: &Hit, room: Range<u64>) -> Result<Vec<Hit>> {
        let needle = &self.compiled.searcher.needles[locus.needle];
        let wraps = locus.start < locus.first;
        let turn = if wraps { self.text.letters.len() as u64 } else { 0 };
        let best = Hit { start: locus.start + turn, end: locus.end + turn, ..*locus };
        if is_single(locus, needle) && room.start <= best.start && best.end <= room.end {
            return memory::collected([best]);
        }
        self.line_up(locus, room)
    }

    /// The copies inside `room`, in one rotation as far as that goes.
    fn line_up(&mut self, locus: &Hit, room: Range<u64>) -> Result<Vec<Hit>> {
        let needle = &self.compiled.searcher.needles[locus.needle];
        let unaligned = self.sweep(locus, &room, None)?;
        match unaligned.first() {
            Some(first) if unaligned.iter().any(|copy| copy.rotation != first.rotation) => {
                let fixed = self.searcher_for(needle, needle.renumbered(first.rotation as usize), true)?;
                self.sweep(locus, &room, Some((&fixed, first.rotation)))
            }
            _ => Ok(unaligned),
        }
    }

    /// A search for `needle` alone, turned by `shift`.
    fn searcher_for(&self, needle: &Needle, shift: usize, linear: bool) -> Result<Searcher> {
        let options = Options::new().alphabet(needle.alphabet).linear_pattern(linear);
        let letters = &needle.unrolled()[shift..shift + needle.m];
        let mut alone = Needle::new(letters, needle.k, needle.metric, Strand::Forward, &options, self.watch)?;
        alone.strand = needle.strand;
        Searcher::new(memory::collected([alone])?, self.compiled.options.engine, self.watch)
    }

    /// The best schedule of the locus's matches and, if given, of the occurrences of one fixed rotation.
    fn sweep(&mut self, locus: &Hit, room: &Range<u64>, fixed: Option<(&Searcher, u64)>) -> Result<Vec<Hit>> {
        let needle = &self.compiled.searcher.needles[locus.needle];
        if self.whole_circle.is_none() {
            self.whole_circle = Some(self.searcher_for(needle, 0, needle.linear)?);
        }
        let scratch = self.scratch.get_or_insert_default();
        let searchers = self.whole_circle.iter().map(|searcher| (searcher, None));
        let searchers = searchers.chain(fixed.map(|(searcher, rotation)| (searcher, Some(rotation))));
        let (mut schedule, mut candidates) = (Schedule::default(), Vec::new());
        let starts = locus.first.max(room.start) as usize..locus.last as usize + 1;
        for block in parts(starts, self.compiled.searcher.block_starts(Detail::Matches)) {
            for (searcher, rotation) in searchers.clone() {
                searcher.search_block(self.text, block.clone(), Detail::Matches, scratch, self.watch)?;
                for group in scratch.findings.groups() {
                    self.watch.tick(CANDIDATE_WORK)?;
                    let mut hit = Hit { needle: locus.needle, ..Hit::new(group, block.start as u64) };
                    hit.rotation = rotation.unwrap_or(hit.rotation);
                    if hit.end > room.end {
                        let span = hit.start as usize..room.end as usize;
                        let Some(cut) = align::within(needle, hit.rotation, self.text, span, needle.k, self.watch)?
                        else {
                            continue;
                        };
                        (hit.end, hit.distance) = (room.end, align::cost(&cut));
                    }
                    candidates.try_push(hit)?;
                }
            }
            sort_by_key(&mut candidates, &|hit| hit.start, self.watch)?;
            for hit in candidates.drain(..) {
                self.watch.tick(CANDIDATE_WORK)?;
                schedule.offer(&hit, fixed.is_some_and(|(_, rotation)| hit.rotation == rotation))?;
            }
        }
        schedule.finish(locus)
    }
}

/// The worth of a set of copies. The fields stand in the order of their weight.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    lined_up: u64,
    copies: u64,
    total_distance: Reverse<u64>,
}

/// A candidate as the last of a set of copies. Those that end first come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    end: u64,
    start: u64,
    rotation: u64,
    distance: u64,
    score: Score,
    /// The copy before it, among the records.
    previous: Option<usize>,
}

#[derive(Default)]
struct Schedule {
    /// Candidates that end after the latest start.
    under_way: BinaryHeap<Reverse<Link>>,
    /// Each set that beat all that ended before it. The last is the best so far.
    records: Vec<Link>,
}

impl Schedule {
    /// Takes the next candidate, in the order of starts.
    fn offer(&mut self, hit: &Hit, is_lined_up: bool) -> Result<()> {
        self.settle(hit.start)?;
        let before = self.records.last().map_or_else(Score::default, |link| link.score);
        let score = Score {
            lined_up: before.lined_up + u64::from(is_lined_up),
            copies: before.copies + 1,
            total_distance: Reverse(before.total_distance.0 + hit.distance),
        };
        let Hit { end, start, rotation, distance, .. } = *hit;
        self.under_way.try_reserve(1)?;
        self.under_way.push(Reverse(Link {
            end,
            start,
            rotation,
            distance,
            score,
            previous: self.records.len().checked_sub(1),
        }));
        Ok(())
    }

    fn settle(&mut self, position: u64) -> Result<()> {
        while let Some(&Reverse(link)) = self.under_way.peek().filter(|link| link.0.end <= position) {
            self.under_way.pop();
            if self.records.last().is_none_or(|record| link.score > record.score) {
                self.records.try_push(link)?;
            }
        }
        Ok(())
    }

    fn finish(mut self, locus: &Hit) -> Result<Vec<Hit>> {
        self.settle(u64::MAX)?;
        let backwards = std::iter::successors(self.records.last(), |link| link.previous.map(|at| &self.records[at]));
        let mut copies = memory::collected(backwards.map(|&Link { end, start, rotation, distance, .. }| Hit {
            start,
            end,
            rotation,
            distance,
            ..*locus
        }))?;
        copies.reverse();
        Ok(copies)
    }
}
