//! Numbered jobs on worker threads, with their results received in order on the calling thread.
//!
//! The workers live for one call: a matcher owns no thread, and is safe to keep across `fork`. Once they run, nothing
//! here allocates. Thread pools allocate for each job, and abort when the jobs have used up the memory.

use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crate::Result;
use crate::support::memory;
use crate::support::watch::Watch;

/// The name of every worker thread.
pub(crate) const WORKER_NAME: &str = "circpm-worker";
/// Jobs under way or waiting to be received, for each thread.
pub(crate) const JOBS_PER_THREAD: usize = 4;
/// How long the calling thread waits for a job before it polls the interrupt callback.
const PATIENCE: Duration = Duration::from_millis(10);
/// The address space that a thread's start may take: its stack, and an arena of glibc's allocator.
const BYTES_PER_THREAD: usize = 66 << 20;

struct Board<T> {
    taken: usize,
    received: usize,
    /// The result of job i waits at i modulo the length.
    results: Vec<Option<thread::Result<Result<T>>>>,
}

struct Crew<T> {
    jobs: usize,
    board: Mutex<Board<T>>,
    has_room: Condvar,
    has_result: Condvar,
    is_over: AtomicBool,
}

/// Does `jobs` jobs on up to `threads` workers. Gives `None`, with nothing done, if no worker could start.
pub(crate) fn run<T: Send>(
    threads: usize,
    jobs: usize,
    work: impl Fn(usize, &Watch) -> Result<T> + Sync,
    watch: &Watch,
    receive: impl FnMut(usize, T) -> Result<ControlFlow<()>>,
) -> Result<Option<ControlFlow<()>>> {
    let results = memory::collected((0..threads * JOBS_PER_THREAD).map(|_| None))?;
    // A thread that runs out of memory while it starts aborts the process.
    let mut counts = std::iter::successors(Some(threads), |&count| (count > 2).then_some(count.div_ceil(2)));
    let Some(threads) = counts.find(|count| memory::has_room((count + 1).saturating_mul(BYTES_PER_THREAD))) else {
        return Ok(None);
    };
    let board = Mutex::new(Board { taken: 0, received: 0, results });
    let crew = Crew { jobs, board, has_room: Condvar::new(), has_result: Condvar::new(), is_over: false.into() };
    thread::scope(|scope| {
        let mut workers = memory::with_capacity(threads)?;
        let start = |_| thread::Builder::new().name(WORKER_NAME.into()).spawn_scoped(scope, || crew.serve(&work)).ok();
        // No job takes memory before all have started.
        let gate = crew.board();
        workers.extend((0..threads).map_while(start));
        drop(gate);
        let dismissal = Dismissal(&crew);
        let outcome = (!workers.is_empty()).then(|| crew.receive_all(watch, receive));
        drop(dismissal);
        // The scope alone would return while the threads are still ending.
        workers.into_iter().for_each(|worker| drop(worker.join()));
        outcome.transpose()
    })
}

impl<T> Crew<T> {
    fn board(&self) -> MutexGuard<'_, Board<T>> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self, work: impl Fn(usize, &Watch) -> Result<T>) {
        let (watch, is_over) = (Watch::until(&self.is_over), || self.is_over.load(Ordering::Relaxed));
        loop {
            let is_full = |board: &mut Board<T>| board.taken - board.received == board.results.len() && !is_over();
            let mut board = self.has_room.wait_while(self.board(), is_full).unwrap_or_else(PoisonError::into_inner);
            let (job, slots) = (board.taken, board.results.len());
            if job == self.jobs || is_over() {
                return;
            }
            board.taken += 1;
            drop(board);
            let result = panic::catch_unwind(AssertUnwindSafe(|| work(job, &watch)));
            self.board().results[job % slots] = Some(result);
            self.has_result.notify_one();
        }
    }

    fn receive_all(
        &self,
        watch: &Watch,
        mut receive: impl FnMut(usize, T) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        while self.board().received < self.jobs {
            watch.check()?;
            if let Some((job, result)) = self.next_result()
                && receive(job, result.unwrap_or_else(|cause| panic::resume_unwind(cause))?)?.is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The next job with its result, unless that takes longer than [`PATIENCE`].
    fn next_result(&self) -> Option<(usize, thread::Result<Result<T>>)> {
        let board = self.board();
        let (job, slot) = (board.received, board.received % board.results.len());
        let waited = self.has_result.wait_timeout_while(board, PATIENCE, |board| board.results[slot].is_none());
        let (mut board, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let result = board.results[slot].take()?;
        board.received += 1;
        self.has_room.notify_one();
        Some((job, result))
    }
}

/// Sends the workers home, however the calling thread leaves.
struct Dismissal<'c, T>(&'c Crew<T>);

impl<T> Drop for Dismissal<'_, T> {
    fn drop(&mut self) {
        // Under the lock, so that no worker is between its look at the flag and its wait.
        let _board = self.0.board();
        self.0.is_over.store(true, Ordering::Relaxed);
        self.0.has_room.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use circpm_testkit::for_each_seed;

    use super::*;
    use crate::Error;

    #[test]
    fn results_come_in_order_and_few_jobs_run_ahead() {
        for_each_seed(100, |rng| {
            let (threads, jobs, last, begun) =
                (rng.usize(2..6), rng.usize(..200), rng.usize(..300), AtomicUsize::new(0));
            let work = |job, _: &Watch| Ok((begun.fetch_add(1, Ordering::Relaxed), job * job).1);
            let mut received = Vec::new();
            let flow = run(threads, jobs, work, &Watch::unwatched(), |job, square| {
                received.push(square);
                Ok(if job == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            });
            assert_eq!(flow.unwrap().unwrap().is_break(), last < jobs);
            assert!(received.iter().copied().eq((0..jobs.min(last + 1)).map(|job| job * job)));
            assert!(begun.into_inner() <= received.len() + threads * JOBS_PER_THREAD);
        });
    }

    #[test]
    fn a_workers_error_or_panic_reaches_the_caller_and_stops_the_others() {
        let run_with = |fail: fn() -> Result<()>| {
            let endless = |watch: &Watch| (0..).try_for_each(|_: u64| watch.tick(1));
            let work = |job, watch: &Watch| if job == 0 { fail() } else { endless(watch) };
            run(3, 50, work, &Watch::unwatched(), |_, ()| Ok(ControlFlow::Continue(())))
        };
        assert_eq!(run_with(|| Err(Error::MEMORY)), Err(Error::MEMORY));
        let cause = panic::catch_unwind(|| run_with(|| panic!("planted"))).unwrap_err();
        assert_eq!(cause.downcast_ref(), Some(&"planted"));
    }
}
