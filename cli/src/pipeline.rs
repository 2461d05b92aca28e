//! Runs jobs on several threads, and delivers their output in the jobs' order and in bounded memory.
//!
//! Workers take turns to fetch a job, so reading overlaps with work. Each job gets a short channel of its own, and
//! the calling thread empties the channels in order: a job that runs ahead waits once its channel is full.

use std::mem;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::{progress, stop};

/// Output is passed on in pieces of about this size.
const PARCEL_BYTES: usize = 64 << 10;
/// Parcels that one job may have waiting.
const PARCELS_PER_JOB: usize = 4;
/// Jobs that may wait for delivery, for each thread: slack for jobs of uneven length.
const JOBS_PER_THREAD: usize = 4;
/// Jobs are sized to take at least this long, which is far longer than a handover…
const LEAST_JOB_TIME: Duration = Duration::from_millis(5);
/// …and up to this long, since the library searches many reads together faster than few…
const MOST_JOB_TIME: Duration = Duration::from_millis(100);
/// …as long as that is a small part of the run so far, so that the threads end together.
const JOBS_PER_RUN: u32 = 16;

/// A series of jobs.
pub trait Jobs: Send {
    /// A worker keeps one and has it refilled, so its buffers are reused.
    type Job: Default;

    /// Makes `job` the next one, of at most `size` items. `None` at the end.
    fn next(&mut self, job: &mut Self::Job, size: usize) -> Result<Option<Ticket>>;
}

/// What the pipeline needs to know of a job.
pub struct Ticket {
    /// Its items.
    pub size: usize,
    /// Its part of the progress bar.
    pub weight: u64,
    /// It takes so much memory that no other job may be fetched while it runs.
    pub is_large: bool,
}

/// A piece of a job's output: bytes to write, and whatever else the command collects.
pub struct Parcel<T> {
    pub text: Vec<u8>,
    pub items: Vec<T>,
    /// The results among the bytes, for the summary.
    pub rows: u64,
}

impl<T> Default for Parcel<T> {
    fn default() -> Self {
        Self { text: Vec::new(), items: Vec::new(), rows: 0 }
    }
}

/// Where a job puts its output.
pub struct Outbox<'a, T> {
    pub parcel: Parcel<T>,
    deliver: &'a mut dyn FnMut(Parcel<T>) -> Result<()>,
}

impl<T> Outbox<'_, T> {
    /// To be called after each line or so.
    pub fn send_if_full(&mut self) -> Result<()> {
        if self.parcel.text.len() < PARCEL_BYTES { Ok(()) } else { (self.deliver)(mem::take(&mut self.parcel)) }
    }
}

/// Runs `work` on every job, and calls `deliver` on this thread with all their output, in order. On a failure, all
/// output before it has been delivered.
pub fn run<J: Jobs, T: Send>(
    jobs: &mut J,
    threads: usize,
    console: &Console,
    work: impl Fn(&J::Job, &mut Outbox<T>) -> Result<()> + Sync,
    mut deliver: impl FnMut(Parcel<T>) -> Result<()>,
) -> Result<()> {
    let work: Task<J::Job, T> = &work;
    if threads > 1
        && let Some(result) = run_on_workers(jobs, threads, console, work, &mut deliver)
    {
        return result;
    }
    let mut worker = Worker::new(console, work);
    while let Some(ticket) = jobs.next(&mut worker.job, worker.size)? {
        worker.perform(&ticket, &mut deliver)?;
    }
    Ok(())
}

type Task<'a, Job, T> = &'a (dyn Fn(&Job, &mut Outbox<T>) -> Result<()> + Sync);
type JobOutput<T> = Receiver<Result<Parcel<T>>>;
/// The jobs, and the queue of their outputs. `None` once no more are to be fetched.
type Feed<'a, J, T> = Mutex<Option<(&'a mut J, SyncSender<JobOutput<T>>)>>;

/// `None` if no thread could be started.
fn run_on_workers<J: Jobs, T: Send>(
    jobs: &mut J,
    threads: usize,
    console: &Console,
    work: Task<J::Job, T>,
    deliver: &mut dyn FnMut(Parcel<T>) -> Result<()>,
) -> Option<Result<()>> {
    let (queue, outputs) = sync_channel(threads * JOBS_PER_THREAD);
    let feed: Feed<J, T> = Mutex::new(Some((jobs, queue)));
    std::thread::scope(|scope| {
        let spawn = || std::thread::Builder::new().spawn_scoped(scope, || Worker::new(console, work).serve(&feed));
        if (0..threads).take_while(|_| spawn().is_ok()).count() == 0 {
            return None;
        }
        // This drops the receivers when it ends, which frees any worker that waits to send.
        let result = outputs.into_iter().flatten().try_for_each(|parcel| deliver(parcel?));
        Some(result.inspect_err(|_| stop::request()))
    })
}

struct Worker<'a, Job, T> {
    console: &'a Console,
    work: Task<'a, Job, T>,
    job: Job,
    /// The items to ask for next.
    size: usize,
    began: Instant,
}

impl<'a, Job: Default, T> Worker<'a, Job, T> {
    fn new(console: &'a Console, work: Task<'a, Job, T>) -> Self {
        Self { console, work, job: Job::default(), size: 1, began: Instant::now() }
    }

    fn serve<J: Jobs<Job = Job>>(mut self, feed: &Feed<J, T>) {
        let _closer = Closer(feed);
        while let Ok(mut turn) = feed.lock() {
            let Some((jobs, queue)) = turn.as_mut() else { return };
            let (parcels, output) = sync_channel(PARCELS_PER_JOB);
            let ticket = match jobs.next(&mut self.job, self.size).transpose() {
                Some(ticket) if queue.send(output).is_ok() => ticket,
                _ => return,
            };
            // Unless the job is large, the turn ends here.
            let turn = ticket.as_ref().is_ok_and(|ticket| ticket.is_large).then_some(turn);
            let mut deliver = |parcel| parcels.send(Ok(parcel)).map_err(|_| Failure::Stopped);
            if let Err(failure) = ticket.and_then(|ticket| self.perform(&ticket, &mut deliver)) {
                let _ = parcels.send(Err(failure));
                return;
            }
            if turn.is_some() {
                self.job = Job::default();
            }
        }
    }

    fn perform(&mut self, ticket: &Ticket, deliver: &mut dyn FnMut(Parcel<T>) -> Result<()>) -> Result<()> {
        if stop::is_requested() {
            return Err(Failure::Stopped);
        }
        let began = Instant::now();
        progress::begin_job(self.console, ticket.weight);
        let mut outbox = Outbox { parcel: Parcel::default(), deliver };
        let result = (self.work)(&self.job, &mut outbox);
        progress::credit(1.0);
        let aim = (self.began.elapsed() / JOBS_PER_RUN).clamp(LEAST_JOB_TIME, MOST_JOB_TIME);
        self.size = match began.elapsed() {
            time if time < aim => ticket.size * 2,
            time if time < 3 * aim => ticket.size,
            _ => (ticket.size / 2).max(1),
        };
        (outbox.deliver)(outbox.parcel).and(result)
    }
}

/// Closes the feed when a worker leaves: at the end, on a failure or by a panic. The calling thread waits for that.
struct Closer<'a, 'b, J, T>(&'a Feed<'b, J, T>);

impl<J, T> Drop for Closer<'_, '_, J, T> {
    fn drop(&mut self) {
        *self.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner) = None;
    }
}
