//! The threads of a call on sets, with their memory and the call's progress.

use std::cell::Cell;
use std::ops::{ControlFlow, Range};

use super::index::Hits;
use super::short_circle::ShortCircle;
use crate::circles::distance::{Circle, Comparer};
use crate::search::crew;
use crate::search::pool::Pool;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Match, Metric, Options, Progress, Result};

/// From this product of their lengths on, one pair is worth several threads and a progress of its own.
pub(super) const LONG_CELLS: u64 = if cfg!(test) { 1 << 15 } else { 1 << 33 };
/// The least that a pair costs.
const PAIR_WORK: usize = 200;
/// Progress counts this much for each pair or circle, so that it can move within one.
const STEPS_PER_ITEM: u64 = 1000;
/// The most letters in a job of circles, unless one has more: enough to hide the cost of handing it over.
const JOB_LETTERS: usize = 1 << 14;
/// Whatever its length, a circle costs as much as this many letters.
const CIRCLE_LETTERS: usize = 128;
/// Jobs are made small enough that each thread has this many, and the last ones end together.
const JOBS_PER_THREAD: usize = 16;

/// It stays on the calling thread.
pub(super) struct Workers<'a> {
    pub(super) threads: usize,
    pub(super) watch: Watch<'a>,
    metric: Metric,
    options: &'a Options,
    spaces: Pool<SetWorkspace>,
    progress: Cell<Progress>,
}

/// The memory that one thread keeps from job to job.
#[derive(Default)]
pub(super) struct SetWorkspace {
    pub(super) hits: Hits,
    comparer: Option<Comparer>,
}

/// A circle that is ready to be compared with others.
pub(super) struct Prepared {
    circle: Circle,
    short: Option<ShortCircle>,
}

/// What a job works with.
pub(super) struct Worker<'w> {
    pub(super) space: &'w mut SetWorkspace,
    pub(super) watch: &'w Watch<'w>,
    metric: Metric,
    options: &'w Options,
    /// Set on the calling thread, where no other job runs meanwhile.
    caller: Option<&'w Workers<'w>>,
    /// The progress that the next distance stands for.
    steps: u64,
}

impl<'a> Workers<'a> {
    pub(super) fn new(metric: Metric, options: &'a Options) -> Result<Self> {
        let (threads, watch) = (options.thread_count(), Watch::new(options));
        Ok(Self { threads, watch, metric, options, spaces: Pool::new()?, progress: Cell::default() })
    }

    /// Sets the pairs or circles that the call has to do.
    pub(super) fn begin(&self, total: u64) {
        self.progress.set(Progress { done: 0, total: total * STEPS_PER_ITEM });
        self.advance(0);
    }

    pub(super) fn advance(&self, done: u64) {
        let progress = Progress { done: done * STEPS_PER_ITEM, ..self.progress.get() };
        self.progress.set(progress);
        self.watch.advance(progress.done, progress.total);
    }

    /// Does `work` on the calling thread.
    pub(super) fn here<T>(&self, work: impl FnOnce(&mut Worker) -> Result<T>) -> Result<T> {
        let Self { metric, options, watch, .. } = self;
        self.spaces
            .lend(|space| work(&mut Worker { space, watch, metric: *metric, options, caller: Some(self), steps: 0 }))
    }

    /// Does `jobs` jobs side by side, and receives their results in order.
    pub(super) fn run<T: Send>(
        &self,
        jobs: usize,
        work: impl Fn(usize, &mut Worker) -> Result<T> + Sync,
        mut receive: impl FnMut(usize, T) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let (threads, metric, options, spaces) = (self.threads.min(jobs), self.metric, self.options, &self.spaces);
        let elsewhere = |job, watch: &Watch| {
            spaces.lend(|space| work(job, &mut Worker { space, watch, metric, options, caller: None, steps: 0 }))
        };
        if threads > 1
            && let Some(flow) = crew::run(threads, jobs, elsewhere, &self.watch, &mut receive)?
        {
            return Ok(flow);
        }
        for job in 0..jobs {
            if receive(job, self.here(|worker| work(job, worker))?)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// What `work` gives for each of `0..jobs`.
    pub(super) fn map<T: Send>(
        &self,
        jobs: usize,
        work: impl Fn(usize, &mut Worker) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut results = memory::with_capacity(jobs)?;
        let _ = self.run(jobs, work, |_, result| results.try_push(result).map(ControlFlow::Continue))?;
        Ok(results)
    }

    /// Has `work` append its findings for each of `circles[range]`. `receive` gets those of some circles at a time, in
    /// order, with the index after the last of them.
    pub(super) fn for_each_circle<T: Send>(
        &self,
        circles: &[&[u8]],
        range: Range<usize>,
        work: impl Fn(usize, &mut Worker, &mut Vec<T>) -> Result<()> + Sync,
        mut receive: impl FnMut(usize, Vec<T>) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let letters: usize = circles[range.clone()].iter().map(|circle| circle.len() + CIRCLE_LETTERS).sum();
        let jobs = (letters / JOB_LETTERS).max(JOBS_PER_THREAD * self.threads);
        let size = range.len().div_ceil(jobs).max(1);
        let start = |job: usize| range.end.min(range.start + job * size);
        let work_on_job = |job: usize, worker: &mut Worker| {
            let mut found = Vec::new();
            (start(job)..start(job + 1)).try_for_each(|circle| work(circle, worker, &mut found))?;
            Ok(found)
        };
        self.run(range.len().div_ceil(size), work_on_job, |job, found| receive(start(job + 1), found))
    }

    /// The options for one long pair, whose progress is worth `steps` of the call's.
    fn for_long_pair(&self, steps: u64) -> Options {
        let (options, Progress { done, total }) = (self.options.clone(), self.progress.get());
        let Some(callback) = options.interrupt.clone() else { return options };
        options.interrupt(move |part| {
            let share = part.done.min(part.total) as f64 / part.total.max(1) as f64;
            callback(Progress { done: done + (share * steps as f64) as u64, total })
        })
    }
}

impl Worker<'_> {
    /// Says that the next distance is the whole of one item of the progress, and that `done` come before it.
    pub(super) fn begin_pair(&mut self, done: u64) {
        if let Some(caller) = self.caller {
            caller.advance(done);
            self.steps = STEPS_PER_ITEM;
        }
    }

    pub(super) fn prepare(&self, letters: &[u8]) -> Result<Prepared> {
        Ok(Prepared {
            circle: Circle::new(letters, self.options, self.watch)?,
            short: ShortCircle::new(letters, self.options)?,
        })
    }

    /// The cyclic distance, if it is at most `limit`.
    pub(super) fn distance(&mut self, a: &Prepared, b: &[u8], limit: u32) -> Result<Option<Match>> {
        let (max, watch) = (Some(limit.into()), self.watch);
        watch.poll(PAIR_WORK)?;
        if a.short.as_ref().is_some_and(|short| short.is_beyond(b, limit as usize)) {
            return Ok(None);
        }
        let a = &a.circle;
        if let Some(caller) = self.caller.filter(|_| a.len() as u64 * b.len() as u64 >= LONG_CELLS) {
            watch.check()?;
            let options = caller.for_long_pair(self.steps);
            return Comparer::new(self.metric, &options)?.distance(a, b, max, &Watch::new(&options));
        }
        let comparer = match &mut self.space.comparer {
            Some(comparer) => comparer,
            none => none.insert(Comparer::new(self.metric, &self.options.clone().threads(1))?),
        };
        watch.without_progress(|| comparer.distance(a, b, max, watch))
    }
}
