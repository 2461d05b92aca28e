//! What a matcher holds, and the way of a search from text to report.

use std::ops::{ControlFlow, Range};

use super::merge::{self, Hit, Merger, Report};
use super::pool::Pool;
use super::searcher::{BlockBuffers, Receiver, Searcher};
use super::threads::Team;
use super::{Pattern, Text};
use crate::block::{Detail, Needle};
use crate::limits::{MAX_K, MAX_PATTERN_LEN, MAX_PATTERNS};
use crate::options::Setting;
use crate::support::memory;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Error, Locus, Match, Metric, Options, Result, StartRange, Strand};

/// What making a needle costs, beside copying its letters.
const NEEDLE_WORK: usize = 100;

pub(super) struct Compiled {
    pub(super) searcher: Searcher,
    pub(super) options: Options,
    pub(super) threads: usize,
    workspaces: Pool<Workspace>,
    worker_scratch: Pool<BlockBuffers>,
}

/// The calling thread's buffers.
#[derive(Default)]
pub(super) struct Workspace {
    pub(super) scratch: BlockBuffers,
    pub(super) merger: Merger,
}

impl Compiled {
    pub(super) fn new(patterns: &[Pattern], metric: Metric, options: &Options, watch: &Watch) -> Result<Self> {
        use Setting::{Alphabet, LinearPattern, Strands, Threads};
        options.check("a matcher", &[Alphabet, Strands, LinearPattern, Threads])?;
        check_patterns(patterns)?;
        let strands = options.strands.each();
        let mut needles = memory::with_capacity(patterns.len() * strands.len())?;
        for pattern in patterns {
            for &strand in strands {
                needles.push(Needle::new(pattern.letters, pattern.k, metric, strand, options, watch)?);
                watch.tick(NEEDLE_WORK)?;
            }
        }
        let threads = options.thread_count();
        let searcher = Searcher::new(needles, options.engine, watch)?;
        Ok(Self { searcher, options: options.clone(), threads, workspaces: Pool::new()?, worker_scratch: Pool::new()? })
    }

    /// Reports the groups of a whole text.
    pub(super) fn find(
        &self,
        text: Text,
        detail: Detail,
        watch: &Watch,
        report: &mut Report,
    ) -> Result<ControlFlow<()>> {
        let (starts, n) = (self.starts_of(text), text.letters.len());
        self.workspaces.lend(|Workspace { scratch, merger }| {
            merger.reset(detail, text.is_circular.then_some(n as u64));
            if text.is_circular && detail == Detail::Loci && !starts.is_empty() {
                let near_origin = n.saturating_sub(self.searcher.reach)..n;
                self.searcher.search_block(text, near_origin.clone(), Detail::Starts, scratch, watch)?;
                merger.learn_tails(&scratch.findings, near_origin.start as u64)?;
            }
            let flow = self.scan(text, starts, detail, scratch, watch, &mut |block, findings| {
                watch.advance(block.end as u64, n as u64);
                merger.absorb(&self.searcher.needles, findings, (block.start as u64, block.end as u64), watch, report)
            })?;
            if flow.is_break() { Ok(flow) } else { merger.finish(watch, report) }
        })
    }

    /// All the groups of a whole text, each passed through `convert`.
    pub(super) fn collect<T>(
        &self,
        text: Text,
        detail: Detail,
        watch: &Watch,
        convert: fn(&Self, &Hit) -> T,
    ) -> Result<Vec<T>> {
        let (mut rows, mut stored) = (Vec::new(), Ok(()));
        let _ = self.find(text, detail, watch, &mut |hit| {
            stored = rows.try_push(convert(self, hit));
            if stored.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        stored.map(|()| rows)
    }

    /// The one answer of [`Detail::Best`] or [`Detail::Any`].
    pub(super) fn find_one(&self, text: Text, detail: Detail, watch: &Watch) -> Result<Option<Match>> {
        let n = text.letters.len() as u64;
        let circle = text.is_circular.then_some(n);
        // A needle that is too long for the circle must not end the search with an occurrence that does not count.
        let may_not_count = text.is_circular && text.letters.len() < self.searcher.room_for_all;
        let detail = if may_not_count { Detail::Best } else { detail };
        let mut best: Option<Hit> = None;
        let _ = self.workspaces.lend(|workspace| {
            self.scan(text, self.starts_of(text), detail, &mut workspace.scratch, watch, &mut |block, findings| {
                watch.advance(block.end as u64, n);
                let hits = merge::hits(&self.searcher.needles, findings, block.start as u64, circle);
                best = hits.chain(best).min_by_key(Hit::rank);
                let is_settled = best.is_some_and(|hit| detail == Detail::Any || hit.distance == 0);
                Ok(if is_settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            })
        })?;
        Ok(best.map(|hit| self.as_match(&hit)))
    }

    /// Decides `starts`, on the matcher's threads.
    #[inline]
    pub(super) fn scan(
        &self,
        text: Text,
        starts: Range<usize>,
        detail: Detail,
        scratch: &mut BlockBuffers,
        watch: &Watch,
        receive: &mut Receiver,
    ) -> Result<ControlFlow<()>> {
        let Self { searcher, worker_scratch: spare_scratch, threads, .. } = self;
        Team { searcher, spare_scratch, threads: *threads, text, detail }.scan(starts, scratch, watch, receive)
    }

    /// The starts that leave room for some needle.
    pub(super) fn starts_of(&self, text: Text) -> Range<usize> {
        let n = text.letters.len();
        let linear_starts = (n + 1).saturating_sub(self.searcher.shortest);
        0..if text.is_circular && linear_starts > 0 { n } else { linear_starts }
    }

    /// The needle of a pattern and a strand, if the matcher has it.
    pub(super) fn needle(&self, pattern: usize, strand: Strand) -> Option<&Needle> {
        let mut by_pattern = self.searcher.needles.chunks(self.options.strands.each().len());
        by_pattern.nth(pattern)?.iter().find(|needle| needle.strand == strand)
    }

    fn pattern_and_strand(&self, hit: &Hit) -> (usize, Strand) {
        let strands = self.options.strands.each();
        (hit.needle / strands.len(), strands[hit.needle % strands.len()])
    }

    pub(super) fn as_range(&self, hit: &Hit) -> StartRange {
        let (pattern, strand) = self.pattern_and_strand(hit);
        StartRange { first: hit.first, last: hit.last, pattern, strand }
    }

    pub(super) fn as_match(&self, hit: &Hit) -> Match {
        let (pattern, strand) = self.pattern_and_strand(hit);
        Match::new(hit.start..hit.end, hit.rotation, hit.distance, pattern, strand)
    }

    pub(super) fn as_locus(&self, hit: &Hit) -> Locus {
        Locus { best: self.as_match(hit), first: hit.first, last: hit.last }
    }
}

pub(crate) fn check_pattern_count(count: usize) -> Result<()> {
    match count {
        0 => Err(Error::argument("a matcher needs at least one pattern")),
        1..=MAX_PATTERNS => Ok(()),
        _ => Err(Error::limit(format!("{count} patterns are more than the limit of {MAX_PATTERNS}"))),
    }
}

fn check_patterns(patterns: &[Pattern]) -> Result<()> {
    check_pattern_count(patterns.len())?;
    let mut total: usize = 0;
    for (index, &Pattern { letters, k }) in patterns.iter().enumerate() {
        let name = || if patterns.len() == 1 { "the pattern".into() } else { format!("pattern {index}") };
        let m = letters.len();
        total = total.saturating_add(m);
        if m == 0 {
            return Err(Error::argument(format!("{} is empty", name())));
        } else if k >= m {
            return Err(Error::argument(format!("k = {k} must be below the length of {}, which is {m}", name())));
        } else if total > MAX_PATTERN_LEN {
            return Err(Error::limit(format!("{total} pattern letters are more than the limit of {MAX_PATTERN_LEN}")));
        } else if k > MAX_K {
            return Err(Error::limit(format!("k = {k} for {} is above the limit of {MAX_K}", name())));
        }
    }
    Ok(())
}
