//! One search on several threads.
//!
//! Workers take jobs of whole blocks, and the calling thread receives their findings in the order of the text, so
//! results and callbacks are those of one thread.

use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

use super::crew::{self, JOBS_PER_THREAD};
use super::pool::Pool;
use super::searcher::{BlockBuffers, Receiver, Searcher};
use super::text::{Text, parts};
use crate::Result;
use crate::block::{Detail, Findings};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// The work that repays starting a thread.
const WORK_PER_THREAD: Duration = Duration::from_micros(200);
/// A job this long hides the cost of handing it over.
const WORK_PER_JOB: Duration = Duration::from_millis(2);
/// A job stops early with this many groups, which bounds the memory of waiting jobs.
const GROUPS_PER_JOB: usize = 1 << 16;
/// Fewer starts than this are not worth a job.
const LEAST_JOB_STARTS: usize = 1 << 12;

/// The blocks that a job finished, in order.
type Finished = Vec<(Range<usize>, Findings)>;

/// One search that threads can share.
pub(super) struct Team<'a> {
    pub(super) searcher: &'a Searcher,
    pub(super) spare_scratch: &'a Pool<BlockBuffers>,
    pub(super) threads: usize,
    pub(super) text: Text<'a>,
    pub(super) detail: Detail,
}

impl Team<'_> {
    /// As [`Searcher::scan`], on as many of the threads as the work repays.
    #[inline]
    pub(super) fn scan(
        &self,
        starts: Range<usize>,
        scratch: &mut BlockBuffers,
        watch: &Watch,
        receive: &mut Receiver,
    ) -> Result<ControlFlow<()>> {
        let least = LEAST_JOB_STARTS.max(4 * self.searcher.reach);
        if self.threads == 1 || starts.len() / 3 < least {
            return self.searcher.scan(self.text, starts, self.detail, scratch, watch, receive);
        }
        // A small first part, timed on this thread, says what the rest is worth.
        let trial = (starts.len() / 64).min(self.searcher.block_starts(self.detail)).max(least);
        let (first, rest) = (starts.start..starts.start + trial, starts.start + trial..starts.end);
        let began = Instant::now();
        self.searcher.search_block(self.text, first.clone(), self.detail, scratch, watch)?;
        let starts_per_second = trial as f64 / began.elapsed().as_secs_f64().max(1e-9);
        if receive(first, &scratch.findings)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        let starts_in = |time: Duration| least.max((starts_per_second * time.as_secs_f64()) as usize);
        let threads = self.threads.min(rest.len() / starts_in(WORK_PER_THREAD));
        if threads > 1 {
            let even_share = rest.len() / (threads * JOBS_PER_THREAD);
            let job_starts =
                starts_in(WORK_PER_JOB).max(self.searcher.block_starts(self.detail)).min(even_share).max(least);
            let job = |nth: usize| rest.start + nth * job_starts..rest.end.min(rest.start + (nth + 1) * job_starts);
            let work = |nth, watch: &Watch| self.run_job(job(nth), watch);
            let take = |nth, finished| self.take(job(nth), finished, scratch, watch, receive);
            // If no thread could start, this one does the work.
            if let Some(flow) = crew::run(threads, rest.len().div_ceil(job_starts), work, watch, take)? {
                return Ok(flow);
            }
        }
        self.searcher.scan(self.text, rest, self.detail, scratch, watch, receive)
    }

    /// Receives what a job has finished, and decides the rest of its `starts`.
    fn take(
        &self,
        mut starts: Range<usize>,
        finished: Finished,
        scratch: &mut BlockBuffers,
        watch: &Watch,
        receive: &mut Receiver,
    ) -> Result<ControlFlow<()>> {
        for (block, findings) in finished {
            starts.start = block.end;
            if receive(block, &findings)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        self.searcher.scan(self.text, starts, self.detail, scratch, watch, receive)
    }

    fn run_job(&self, starts: Range<usize>, watch: &Watch) -> Result<Finished> {
        let (mut finished, mut groups) = (Finished::new(), 0);
        self.spare_scratch.lend(|scratch| {
            for block in parts(starts, self.searcher.block_starts(self.detail)) {
                watch.check()?;
                self.searcher.search_block(self.text, block.clone(), self.detail, scratch, watch)?;
                groups += scratch.findings.groups().len();
                let is_enough = groups >= GROUPS_PER_JOB || scratch.findings.is_complete();
                finished.try_push((block, std::mem::take(&mut scratch.findings)))?;
                if is_enough {
                    break;
                }
            }
            Ok(finished)
        })
    }
}
