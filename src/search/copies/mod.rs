//! The copies in a locus, one by one.
//!
//! Choosing matches that do not overlap is weighted interval scheduling, done in one pass over the locus. A first
//! pass finds the rotation to line up in, and a second prefers it. `docs/definitions.md` gives the rule.

mod schedule;

use std::ops::Range;

use super::compiled::Compiled;
use super::merge::Hit;
use super::searcher::{Scratch, Searcher};
use super::text::parts;
use super::{Text, align};
use crate::block::{Detail, Needle, Witness};
use crate::support::memory::{self, TryGrow};
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;
use crate::{Options, Result, Strand};
use schedule::Schedule;

/// About what one candidate costs in one pass.
const CANDIDATE_WORK: usize = 20;
/// The most matches that are kept for the second pass over a locus: 16 MB.
const MOST_KEPT: usize = 1 << 19;

/// The copies of all needles in `text`, by start and then needle.
pub(super) fn find(compiled: &Compiled, text: Text, watch: &Watch) -> Result<Vec<Hit>> {
    let mut loci = compiled.collect(text, Detail::Loci, watch, |_, locus| *locus)?;
    sort_by_key(&mut loci, &|locus| (locus.needle, locus.first), watch)?;
    let mut copies = Vec::new();
    let mut splitter = Splitter { compiled, text, watch, scratch: None, whole_circle: None, kept: Vec::new() };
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
    /// Its matches in the first blocks of the latest pass.
    kept: Vec<(Range<usize>, Vec<Witness>)>,
}

impl Splitter<'_> {
    /// Adds the copies in all the loci of one needle.
    fn split_all(&mut self, loci: &[Hit], copies: &mut Vec<Hit>) -> Result<()> {
        self.whole_circle = None;
        self.kept.clear();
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
        let two_laps = self.choose(&Hit { last: locus.last + n, ..*locus }, &(0..u64::MAX), None)?;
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
        let unaligned = self.choose(locus, &room, None)?;
        match unaligned.first() {
            Some(first) if unaligned.iter().any(|copy| copy.rotation != first.rotation) => {
                let fixed = self.searcher_for(needle, needle.renumbered(first.rotation as usize), true)?;
                self.choose(locus, &room, Some((&fixed, first.rotation)))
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
    fn choose(&mut self, locus: &Hit, room: &Range<u64>, fixed: Option<(&Searcher, u64)>) -> Result<Vec<Hit>> {
        let needle = &self.compiled.searcher.needles[locus.needle];
        if self.whole_circle.is_none() {
            self.whole_circle = Some(self.searcher_for(needle, 0, needle.linear)?);
        }
        let scratch = self.scratch.get_or_insert_default();
        let mut matches_of = |searcher: &Searcher, block: &Range<usize>| {
            searcher.search_block(self.text, block.clone(), Detail::Matches, scratch, self.watch)?;
            memory::collected(scratch.findings.groups().iter().map(|group| group.best))
        };
        let (mut schedule, mut earlier) = (Schedule::default(), std::mem::take(&mut self.kept).into_iter());
        let (starts, mut held) = (locus.first.max(room.start) as usize..locus.last as usize + 1, 0);
        for block in parts(starts, self.compiled.searcher.block_starts(Detail::Matches)) {
            let own = match (earlier.next(), &self.whole_circle) {
                (Some((known, matches)), _) if known == block => matches,
                (_, searcher) => matches_of(searcher.as_ref().expect("it was made above"), &block)?,
            };
            let mut lined_up = fixed.map_or(Ok(Vec::new()), |(searcher, _)| matches_of(searcher, &block))?;
            let rotation = fixed.map(|(_, rotation)| rotation);
            lined_up.iter_mut().for_each(|witness| witness.rotation = rotation.unwrap_or(0) as usize);
            let mut lists = [&own[..], &lined_up[..]];
            while let Some(list) = lists.iter_mut().filter(|list| !list.is_empty()).min_by_key(|list| list[0].start) {
                self.watch.tick(CANDIDATE_WORK)?;
                let [distance, start, own_rotation, end] =
                    [list[0].distance, block.start + list[0].start, list[0].rotation, block.start + list[0].end]
                        .map(|field| field as u64);
                let mut hit = Hit { distance, start, rotation: own_rotation, end, ..*locus };
                *list = &list[1..];
                if hit.end > room.end {
                    let span = hit.start as usize..room.end as usize;
                    let Some(cut) = align::within(needle, hit.rotation, self.text, span, needle.k, self.watch)? else {
                        continue;
                    };
                    (hit.end, hit.distance) = (room.end, align::cost(&cut));
                }
                schedule.offer(hit, rotation == Some(hit.rotation))?;
            }
            held += own.len() + 1;
            if held <= MOST_KEPT {
                self.kept.try_push((block, own))?;
            }
        }
        schedule.finish()
    }
}
