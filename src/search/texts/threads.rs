//! Many texts on several threads. Workers take runs of texts, and the calling thread receives their rows in order.
//! A long text is split among the threads, as in a search of its own.

use std::ops::{ControlFlow, Range};

use super::run::{ManyTexts, Receiver};
use crate::search::crew::{self, JOBS_PER_THREAD};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Locus, Result};

/// The letters of a job: enough to repay handing it over, and few enough to share out evenly.
const JOB_LETTERS: Range<usize> = if cfg!(test) { 1 << 9..1 << 11 } else { 1 << 15..1 << 18 };
/// A text of this many letters is shared among the threads.
const LONG_TEXT: usize = 4 * JOB_LETTERS.end;
/// A job stops early with this many rows, which bounds the memory of waiting jobs.
const ROWS_PER_JOB: usize = if cfg!(test) { 1 << 6 } else { 1 << 16 };

/// The rows of a job, and the texts that it has left to the calling thread.
type Finished = (Vec<(usize, Locus)>, Range<usize>);

pub(super) fn search(search: ManyTexts, watch: &Watch, receive: &mut Receiver) -> Result<ControlFlow<()>> {
    let (total, mut done, mut start) = (letters(&search, 0..search.texts.len()) as u64, 0, 0);
    let mut advance = |indices| {
        done += letters(&search, indices) as u64;
        watch.advance(done, total);
    };
    advance(0..0);
    if search.texts.len() == 1 {
        // The text's own progress is the call's.
        return search.alone(0, watch, receive);
    }
    for texts in search.texts.chunk_by(|a, b| a.letters.len().max(b.letters.len()) < LONG_TEXT) {
        let indices = start..start + texts.len();
        start = indices.end;
        let shared = share(&search, indices.clone(), watch, &mut advance, receive)?;
        // If no thread is worth starting, or none could start, this one does the work.
        if shared.map_or_else(|| search.run(indices, watch, &mut advance, receive), Ok)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}

fn letters(search: &ManyTexts, indices: Range<usize>) -> usize {
    search.texts[indices].iter().fold(0, |sum, text| text.letters.len().saturating_add(sum))
}

/// Searches the texts at `indices` on workers, or gives `None` with nothing done.
fn share(
    search: &ManyTexts,
    indices: Range<usize>,
    watch: &Watch,
    advance: &mut dyn FnMut(Range<usize>),
    receive: &mut Receiver,
) -> Result<Option<ControlFlow<()>>> {
    let threads = search.compiled.threads;
    let jobs = if threads > 1 { jobs(search, indices, threads)? } else { Vec::new() };
    if jobs.len() < 2 {
        return Ok(None);
    }
    let unthreaded = ManyTexts { compiled: search.memory.subsets.unthreaded(search.compiled, watch)?, ..*search };
    let work = |nth: usize, watch: &Watch| run_job(&unthreaded, jobs[nth].clone(), watch);
    crew::run(threads.min(jobs.len()), jobs.len(), work, watch, |nth, (rows, left): Finished| {
        if rows.into_iter().try_for_each(|(index, row)| receive(index, row)).is_break() {
            return Ok(ControlFlow::Break(()));
        }
        advance(jobs[nth].start..left.start);
        unthreaded.run(left, watch, advance, receive)
    })
}

fn jobs(search: &ManyTexts, indices: Range<usize>, threads: usize) -> Result<Vec<Range<usize>>> {
    let total = letters(search, indices.clone());
    let size = (total / (threads * JOBS_PER_THREAD)).clamp(JOB_LETTERS.start, JOB_LETTERS.end);
    let (mut jobs, mut start, mut filled) = (Vec::new(), indices.start, 0);
    for index in indices.clone() {
        filled += search.texts[index].letters.len();
        if filled >= size || index + 1 == indices.end {
            jobs.try_push(start..index + 1)?;
            (start, filled) = (index + 1, 0);
        }
    }
    Ok(jobs)
}

fn run_job(search: &ManyTexts, indices: Range<usize>, watch: &Watch) -> Result<Finished> {
    let (mut rows, mut stored) = (Vec::new(), Ok(()));
    let flow = search.run(indices.clone(), watch, &mut |_| {}, &mut |index, row| {
        stored = rows.try_push((index, row));
        if stored.is_ok() && rows.len() < ROWS_PER_JOB { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    stored?;
    let unfinished = rows.last().filter(|_| flow.is_break()).map_or(indices.end, |&(index, _)| index);
    rows.truncate(rows.partition_point(|&(index, _)| index < unfinished));
    Ok((rows, unfinished..indices.end))
}
