//! A set of needles with its plan: from a span of starts to findings, block by block.

use std::ops::{ControlFlow, Range};

use super::text::{Text, parts};
use crate::block::{Block, Detail, Findings, Needle};
use crate::filter::{self, Plan};
use crate::paper;
use crate::support::watch::Watch;
use crate::{Engine, Result};

/// Starts in a block for a short pattern: the cost of a block is then small beside its scan, and the block and its
/// findings stay small.
const BLOCK_STARTS: usize = 1 << 18;
/// A block has this many times a long pattern's reach, so that few letters are read twice…
const REACHES_PER_BLOCK: usize = 32;
/// …up to this many starts, or two reaches if that is more.
const LONG_BLOCK_STARTS: usize = 1 << 22;

/// The most groups that a block should be able to hold, if every needle matched everywhere…
const GROUPS_PER_BLOCK: f64 = (1 << 19) as f64;
/// …unless that leaves it fewer starts than this many reaches, or than `LEAST_BLOCK_STARTS`.
const LEAST_REACHES_PER_BLOCK: usize = 8;
const LEAST_BLOCK_STARTS: usize = 1 << 10;

/// Receives the findings of each block, in the order of the text, with the block's starts.
pub(super) type Receiver<'r> = dyn FnMut(Range<usize>, &Findings) -> Result<ControlFlow<()>> + 'r;

pub(super) struct Searcher {
    /// By pattern, and then forward before reverse: the order in which ties are reported.
    pub(super) needles: Vec<Needle>,
    /// None for the worst-case engine.
    plan: Option<Plan>,
    /// The longest occurrence of any needle.
    pub(super) reach: usize,
    /// The shortest occurrence of any needle.
    pub(super) shortest: usize,
    /// A circle of at least this many letters has room for every needle.
    pub(super) room_for_all: usize,
    /// The most loci that one start can add, over all needles.
    loci_per_start: f64,
    usual_block_starts: usize,
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct BlockBuffers {
    engines: filter::FilterBuffers,
    across_origin: Vec<u8>,
    pub(super) findings: Findings,
}

impl Searcher {
    pub(super) fn new(needles: Vec<Needle>, engine: Engine, watch: &Watch) -> Result<Self> {
        let reach = needles.iter().map(Needle::reach).max().unwrap_or(1);
        let shortest = needles.iter().map(Needle::shortest).min().unwrap_or(1);
        let long_block = reach.saturating_mul(REACHES_PER_BLOCK).min(LONG_BLOCK_STARTS.max(2 * reach));
        let plan = match engine {
            Engine::Auto => Some(Plan::new(&needles, watch)?),
            Engine::WorstCase => None,
        };
        let room_for_all = needles.iter().map(Needle::shortest).max().unwrap_or(1);
        let loci_per_start = needles.iter().map(|needle| 1.0 / needle.m as f64).sum();
        let usual_block_starts = BLOCK_STARTS.max(long_block);
        Ok(Self { needles, plan, reach, shortest, room_for_all, loci_per_start, usual_block_starts })
    }

    /// The needles that are searched by windows, not by seeds.
    pub(super) fn dense_needles(&self) -> usize {
        self.plan.as_ref().map_or(0, Plan::dense_needles)
    }

    /// The starts in one block.
    #[inline]
    pub(super) fn block_starts(&self, detail: Detail) -> usize {
        let groups_per_start = match detail {
            Detail::Starts | Detail::Matches => self.needles.len() as f64,
            Detail::Loci => self.loci_per_start,
            Detail::Best | Detail::Any => return self.usual_block_starts,
        };
        let least = self.reach.saturating_mul(LEAST_REACHES_PER_BLOCK).max(LEAST_BLOCK_STARTS);
        ((GROUPS_PER_BLOCK / groups_per_start) as usize).max(least).min(self.usual_block_starts)
    }

    /// The longest occurrence in `text`. A short circle is not unrolled for needles that are too long to count.
    #[inline]
    fn reach_in(&self, text: Text) -> usize {
        let n = text.letters.len();
        if !text.is_circular || n >= self.room_for_all {
            return self.reach;
        }
        self.needles.iter().filter(|needle| needle.shortest() <= n).map(Needle::reach).max().unwrap_or(1)
    }

    /// Decides `starts` on this thread.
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
        for starts in parts(starts, self.block_starts(detail)) {
            self.search_block(text, starts.clone(), detail, scratch, watch)?;
            if receive(starts, &scratch.findings)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Leaves one block's findings in `scratch`, with positions that count from its first start.
    pub(super) fn search_block(
        &self,
        text: Text,
        starts: Range<usize>,
        detail: Detail,
        scratch: &mut BlockBuffers,
        watch: &Watch,
    ) -> Result<()> {
        let BlockBuffers { engines, across_origin, findings } = scratch;
        let letters = text.read(starts.start..starts.end + self.reach_in(text) - 1, across_origin)?;
        let block = Block { text: letters, starts: 0..starts.len() };
        findings.reset(detail);
        match &self.plan {
            Some(plan) => plan.search(&self.needles, &block, engines, watch, findings)?,
            None => {
                for (index, needle) in self.needles.iter().enumerate() {
                    findings.begin(index, needle);
                    paper::search(needle, &block, &mut engines.verify.worst_case, watch, findings)?;
                }
            }
        }
        watch.tick(starts.len() / 16)
    }
}
