//! The copies in a locus, one by one.
//!
//! Choosing matches that do not overlap is weighted interval scheduling, done in one pass over the locus. A first
//! pass finds the rotation to line up in, and a second prefers it. `docs/definitions.md` gives the rule.

mod schedule;

use std::ops::Range;

use super::compiled::Compiled;
use super::merge::Hit;
use super::searcher::{BlockBuffers, Searcher};
use super::text::parts;
use super::{Text, align};
use crate::block::{Detail, Needle};
use crate::support::memory::{self, TryGrow};
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;
use crate::{Options, Result, Strand};
use schedule::Schedule;

/// About what one candidate costs in one pass.
const CANDIDATE_WORK: usize = 20;
/// The first pass looks at this many needles of text at first, and at twice as many each time after.
const FIRST_NEEDLES: usize = 4;

/// The copies of all needles in `text`, by start and then needle.
pub(super) fn find(compiled: &Compiled, text: Text, watch: &Watch) -> Result<Vec<Hit>> {
    let mut loci = compiled.collect(text, Detail::Loci, watch, |_, locus| *locus)?;
    sort_by_key(&mut loci, &|locus| (locus.needle, locus.first), watch)?;
    let mut copies = Vec::new();
    let mut splitter = Splitter { compiled, text, watch, scratch: None, all_rotations: None };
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
    scratch: Option<BlockBuffers>,
    /// The current needle of a set on its own, made on first need.
    all_rotations: Option<Searcher>,
}

impl Splitter<'_> {
    /// Adds the copies in all the loci of one needle.
    fn split_all(&mut self, loci: &[Hit], copies: &mut Vec<Hit>) -> Result<()> {
        self.all_rotations = None;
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
        let two_laps = self.schedule(&Hit { last: locus.last + n, ..*locus }, &(0..u64::MAX), |_| false)?.finish()?;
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
        let unaligned = self.schedule(locus, &room, |schedule| schedule.first_of_mixed_rotations().is_some())?;
        let rotation = match unaligned.first_of_mixed_rotations() {
            Some(rotation) => rotation,
            None => match unaligned.finish()? {
                copies if copies.iter().all(|copy| copy.rotation == copies[0].rotation) => return Ok(copies),
                copies => copies[0].rotation,
            },
        };
        let fixed = self.searcher_for(needle, needle.renumbered(rotation as usize), true)?;
        let (starts, mut lined_up) = (locus.first.max(room.start)..locus.last + 1, Vec::new());
        self.each_match(Some((&fixed, rotation)), locus, starts.clone(), room.end, |hit| lined_up.try_push(hit))?;
        // Most copies in that rotation come first, so any other can only fill a gap that they leave.
        let mut openings = schedule::openings(&lined_up, needle.shortest() as u64)?;
        // A search costs about a needle's length beyond its starts.
        openings.dedup_by(|next, open| {
            let is_near = next.start <= open.end.saturating_add(needle.m as u64);
            open.end = if is_near { next.end } else { open.end };
            is_near
        });
        let (mut schedule, mut lined_up) = (Schedule::default(), lined_up.into_iter().peekable());
        for opening in openings {
            let opening = opening.start.max(starts.start)..opening.end.min(starts.end);
            self.each_match(None, locus, opening, room.end, |hit| {
                while let Some(earlier) = lined_up.next_if(|earlier| earlier.start <= hit.start) {
                    schedule.offer(earlier, true)?;
                }
                schedule.offer(hit, hit.rotation == rotation)
            })?;
        }
        lined_up.try_for_each(|hit| self.watch.poll(CANDIDATE_WORK).and_then(|()| schedule.offer(hit, true)))?;
        schedule.finish()
    }

    /// A search for `needle` alone, turned by `shift`.
    fn searcher_for(&self, needle: &Needle, shift: usize, linear: bool) -> Result<Searcher> {
        let options = Options::new().alphabet(needle.alphabet).linear_pattern(linear);
        let letters = &needle.unrolled()[shift..shift + needle.m];
        let mut alone = Needle::new(letters, needle.k, needle.metric, Strand::Forward, &options, self.watch)?;
        alone.strand = needle.strand;
        Searcher::new(memory::collected([alone])?, self.compiled.options.engine, self.watch)
    }

    /// Schedules the locus's matches inside `room` from the left, until `is_enough`.
    fn schedule(&mut self, locus: &Hit, room: &Range<u64>, is_enough: impl Fn(&Schedule) -> bool) -> Result<Schedule> {
        let (mut schedule, mut from) = (Schedule::default(), locus.first.max(room.start));
        let mut len = (FIRST_NEEDLES * self.compiled.searcher.needles[locus.needle].m) as u64;
        while from <= locus.last && !is_enough(&schedule) {
            let starts = from..(from + len).min(locus.last + 1);
            (from, len) = (starts.end, 2 * len);
            self.each_match(None, locus, starts, room.end, |hit| schedule.offer(hit, false))?;
        }
        Ok(schedule)
    }

    /// Visits the matches from `starts` in order: those of the locus's needle, or of one `fixed` rotation of it.
    /// A match that passes `end` is cut there, if it stays within k.
    fn each_match(
        &mut self,
        fixed: Option<(&Searcher, u64)>,
        locus: &Hit,
        starts: Range<u64>,
        end: u64,
        mut visit: impl FnMut(Hit) -> Result<()>,
    ) -> Result<()> {
        let needle = &self.compiled.searcher.needles[locus.needle];
        let searcher = match (fixed, &self.all_rotations) {
            (Some((searcher, _)), _) | (_, Some(searcher)) => searcher,
            (None, None) => self.all_rotations.insert(self.searcher_for(needle, 0, needle.linear)?),
        };
        let scratch = self.scratch.get_or_insert_default();
        for block in parts(starts.start as usize..starts.end as usize, searcher.block_starts(Detail::Matches)) {
            searcher.search_block(self.text, block.clone(), Detail::Matches, scratch, self.watch)?;
            for group in scratch.findings.groups() {
                self.watch.tick(CANDIDATE_WORK)?;
                let found = Hit::new(group, block.start as u64);
                let rotation = fixed.map_or(found.rotation, |(_, rotation)| rotation);
                let mut hit = Hit { needle: locus.needle, first: locus.first, last: locus.last, rotation, ..found };
                if hit.end > end {
                    let span = hit.start as usize..end as usize;
                    let Some(cut) = align::within(needle, rotation, self.text, span, needle.k, self.watch)? else {
                        continue;
                    };
                    (hit.end, hit.distance) = (end, align::cost(&cut));
                }
                visit(hit)?;
            }
        }
        Ok(())
    }
}
