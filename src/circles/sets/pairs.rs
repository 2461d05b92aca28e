//! The distances of many pairs.
//!
//! The pairs to compare are listed a round at a time: all of them, or under a bound those that the index leaves. Each
//! round is then cut into jobs of about equal cost, so that one circle against many uses the threads too.

use std::ops::ControlFlow;

use super::index::{Candidate, Demand, Index};
use super::workers::{LONG_CELLS, Worker, Workers};
use super::{CirclePair, MaxDistance, Report, Sets};
use crate::support::memory::{self, TryGrow};
use crate::support::sort;
use crate::{Alphabet, Error, Match, Metric, Options, Result, Strands};

/// A round ends at about this many pairs: enough that the threads seldom wait for its last job.
const ROUND_PAIRS: usize = if cfg!(test) { 40 } else { 1 << 16 };
/// Under a bound there are at least this many rounds, if the circles suffice, so that progress moves.
const FEWEST_ROUNDS: usize = 128;
/// The circles that a round should have for each thread.
const ROUND_CIRCLES_PER_THREAD: usize = if cfg!(test) { 2 } else { 64 };
/// From this many long pairs for each thread on, one thread for each pair wastes less than all threads on one.
const LONG_PAIRS_PER_THREAD: usize = 2;
/// The table cells of a job: a millisecond or so.
const JOB_CELLS: u64 = if cfg!(test) { 1 << 14 } else { 1 << 25 };
/// Whatever its lengths, a pair costs as much as this many cells.
const PAIR_CELLS: u64 = JOB_CELLS >> 10;

/// Reports the [`cyclic_distance`](crate::cyclic_distance) of each circle of `a` to each circle of `b`, in the order of
/// `a` and then of `b`. Without `b`, it reports each pair of circles of `a` once, the earlier as `a`.
///
/// Pairs above `max` are left out, and an index keeps most of them from being compared. The answer is `Break` if
/// `report` gave it. Of the options, all but the index memory apply.
///
/// # Errors
///
/// `Argument` for Hamming distance on unequal lengths, and for a share of 1 or more. `Limit` for more than
/// [`MAX_CIRCLES`](crate::limits::MAX_CIRCLES) in a set, or a circle longer than
/// [`MAX_PATTERN_LEN`](crate::limits::MAX_PATTERN_LEN).
///
/// ```
/// use std::ops::ControlFlow;
/// use circpm::{MaxDistance, Metric, Options, cyclic_distances};
///
/// let (circles, mut close) = (["GATTACAGGC", "CCCCCCCCCC", "CAGGCGATTT"], Vec::new());
/// let _ = cyclic_distances(&circles, None, Metric::Edit, MaxDistance::percent(10), &Options::new(), |pair| {
///     close.push((pair.a, pair.b, pair.distance));
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(close, [(0, 2, 1)]);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn cyclic_distances<T: AsRef<[u8]>>(
    a: &[T],
    b: Option<&[T]>,
    metric: Metric,
    max: MaxDistance,
    options: &Options,
    mut report: impl FnMut(CirclePair) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    report_pairs(&Sets::new(a, b, metric, max, options)?, &mut report)
}

/// Writes the cyclic distance of circle i of `a` to circle j of `b` to `out[i * b.len() + j]`. Without `b`, the matrix
/// is that of `a` to itself, in half the time.
///
/// # Errors
///
/// As for [`cyclic_distances`], and `Limit` if `out` is too short.
///
/// ```
/// use circpm::{Metric, Options, distance_matrix};
///
/// let mut matrix = [0; 4];
/// distance_matrix(&["GATTACA", "ACAGATC"], None, Metric::Edit, &Options::new(), &mut matrix)?;
/// assert_eq!(matrix, [0, 1, 1, 0]);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn distance_matrix<T: AsRef<[u8]>>(
    a: &[T],
    b: Option<&[T]>,
    metric: Metric,
    options: &Options,
    out: &mut [u64],
) -> Result<()> {
    // Ambiguity codes match one way only, and a circle differs from its own reverse strand.
    let is_mirrored = options.strands != Strands::Reverse
        && a.iter().all(|circle| options.alphabet.narrowed_to(circle.as_ref()) != Alphabet::Iupac);
    let b = b.or((!is_mirrored).then_some(a));
    fill_matrix(&Sets::new(a, b, metric, MaxDistance::Unbounded, options)?, out)
}

fn fill_matrix(sets: &Sets, out: &mut [u64]) -> Result<()> {
    let (rows, columns) = (sets.a.len(), sets.b().len());
    if rows.checked_mul(columns).is_none_or(|cells| cells > out.len()) {
        return Err(Error::limit(format!("a matrix of {rows} by {columns} does not fit {} entries", out.len())));
    }
    if sets.is_one() {
        (0..rows).for_each(|row| out[row * columns + row] = 0);
    }
    let mut store = |pair: CirclePair| {
        out[pair.a * columns + pair.b] = pair.distance;
        if sets.is_one() {
            out[pair.b * columns + pair.a] = pair.distance;
        }
        ControlFlow::Continue(())
    };
    report_pairs(sets, &mut store).map(drop)
}

/// A pair to compare.
#[derive(Clone, Copy)]
struct Comparison {
    a: u32,
    b: u32,
    limit: u32,
}

fn report_pairs(sets: &Sets, report: Report) -> Result<ControlFlow<()>> {
    let pairs = Pairs { sets, workers: sets.workers()? };
    pairs.workers.begin(sets.pairs_before_row(sets.a.len()));
    if sets.max == MaxDistance::Unbounded { pairs.report_all(report) } else { pairs.report_close(report) }
}

struct Pairs<'s> {
    sets: &'s Sets<'s>,
    workers: Workers<'s>,
}

impl Pairs<'_> {
    fn report_all(&self, report: Report) -> Result<ControlFlow<()>> {
        let row = |a| (self.sets.first_column(a)..self.sets.b().len()).map(move |b| (a as u32, b as u32));
        let mut all = (0..self.sets.a.len()).flat_map(row).map(|(a, b)| Comparison { a, b, limit: u32::MAX });
        let mut round = Vec::new();
        loop {
            round.clear();
            round.try_extend(all.by_ref().take(ROUND_PAIRS))?;
            let flow = self.compare(&round, report)?;
            if flow.is_break() || round.len() < ROUND_PAIRS {
                return Ok(flow);
            }
        }
    }

    fn report_close(&self, report: Report) -> Result<ControlFlow<()>> {
        let Self { sets, workers } = self;
        let demand = Demand { max: sets.max, longest_query: sets.longest_of_a(), is_for_nearest: false };
        let index = Index::of(sets.b(), demand, sets.options, &workers.watch)?;
        let list = |a: usize, worker: &mut Worker, pairs: &mut Vec<Comparison>| {
            let (hits, watch, mut candidates) = (&mut worker.space.hits, worker.watch, Vec::new());
            index.probe(sets.a[a], sets.first_column(a), hits, watch)?;
            index.with_hits(hits, &mut candidates, watch)?;
            index.without_hits(hits, u32::MAX, &mut candidates, watch)?;
            sort::sort_by_key(&mut candidates, &|candidate| candidate.circle, watch)?;
            pairs.try_extend(candidates.iter().map(|&Candidate { circle, limit, .. }| Comparison {
                a: a as u32,
                b: circle,
                limit,
            }))
        };
        let most_rows = (sets.a.len() / FEWEST_ROUNDS).max(ROUND_CIRCLES_PER_THREAD * workers.threads);
        let (mut round, mut next, mut rows) = (Vec::new(), 0, most_rows);
        while next < sets.a.len() {
            let first = next;
            round.clear();
            let _ = workers.for_each_circle(&sets.a, first..sets.a.len().min(first + rows), list, |end, pairs| {
                round.try_extend(pairs)?;
                next = end;
                Ok(if round.len() < ROUND_PAIRS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
            })?;
            // A round that ends early wastes the jobs under way, so aim at half a full one.
            rows = ((next - first) * ROUND_PAIRS / (2 * round.len() + 1)).clamp(workers.threads, most_rows);
            if self.compare(&round, report)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            workers.advance(sets.pairs_before_row(next));
        }
        Ok(ControlFlow::Continue(()))
    }

    /// A few long pairs could not keep the threads busy, so each of them in turn has them all.
    fn compare(&self, round: &[Comparison], report: Report) -> Result<ControlFlow<()>> {
        let is_long = |pair: &Comparison| self.cells(pair) >= LONG_CELLS;
        let are_few = round.iter().filter(|pair| is_long(pair)).count() < LONG_PAIRS_PER_THREAD * self.workers.threads;
        for part in round.chunk_by(|left, right| !are_few || !(is_long(left) || is_long(right))) {
            if self.compare_side_by_side(part, report)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn cells(&self, pair: &Comparison) -> u64 {
        self.sets.a[pair.a as usize].len() as u64 * self.sets.b()[pair.b as usize].len() as u64
    }

    fn compare_side_by_side(&self, pairs: &[Comparison], report: Report) -> Result<ControlFlow<()>> {
        let mut cells = 0;
        let jobs = memory::collected(pairs.split_inclusive(|pair| {
            cells = if cells < JOB_CELLS { cells } else { 0 } + PAIR_CELLS + self.cells(pair);
            cells >= JOB_CELLS
        }))?;
        let sets = self.sets;
        let work = |job: usize, worker: &mut Worker| {
            let mut found = memory::with_capacity(jobs[job].len())?;
            for row in jobs[job].chunk_by(|left, right| left.a == right.a) {
                let circle = worker.prepare(sets.a[row[0].a as usize])?;
                for pair in row {
                    let (a, b) = (pair.a as usize, pair.b as usize);
                    worker.begin_pair(sets.pairs_before(a, b));
                    if let Some(Match { distance, strand, rotation, .. }) =
                        worker.distance(&circle, sets.b()[b], pair.limit)?
                    {
                        found.push(CirclePair { a, b, distance, strand, rotation });
                    }
                }
            }
            Ok(found)
        };
        self.workers.run(jobs.len(), work, |job, found| {
            let last = jobs[job][jobs[job].len() - 1];
            self.workers.advance(sets.pairs_before(last.a as usize, last.b as usize) + 1);
            Ok(found.into_iter().try_for_each(&mut *report))
        })
    }
}
