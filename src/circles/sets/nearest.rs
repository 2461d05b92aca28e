//! The nearest circles to a query.
//!
//! Candidates are compared in the order of their lower bounds. Once there are enough neighbours, the furthest of
//! them bounds every further comparison, and the search ends at the first candidate that cannot beat it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use super::index::{Candidate, Demand, Index};
use super::workers::Worker;
use super::{CirclePair, MaxDistance, Report, Sets};
use crate::support::memory::{self, TryGrow};
use crate::{Error, Metric, Options, Result, Strand};

/// Reports, for each circle of `a` in turn, the `count` closest of `b`: the closest first, and the earliest among
/// equals. Without `b`, they are the closest of the other circles of `a`.
///
/// A circle has fewer neighbours if fewer are within `max`. The answer is `Break` if `report` gave it.
///
/// # Errors
///
/// As for [`cyclic_distances`](super::cyclic_distances), and `Argument` for a `count` of 0.
///
/// ```
/// use std::ops::ControlFlow;
/// use circpm::{MaxDistance, Metric, Options, nearest};
///
/// let (shapes, mut found) = (["00224466", "01234567"], Vec::new());
/// let _ = nearest(&["4567012"], Some(&shapes), 1, Metric::Edit, MaxDistance::Unbounded, &Options::new(), |pair| {
///     found.push((pair.b, pair.distance));
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(found, [(1, 1)]);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn nearest<T: AsRef<[u8]>>(
    a: &[T],
    b: Option<&[T]>,
    count: usize,
    metric: Metric,
    max: MaxDistance,
    options: &Options,
    mut report: impl FnMut(CirclePair) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    report_nearest(&Sets::new(a, b, metric, max, options)?, count, &mut report)
}

fn report_nearest(sets: &Sets, count: usize, report: Report) -> Result<ControlFlow<()>> {
    if count == 0 {
        return Err(Error::argument("the count of neighbours must be at least 1"));
    }
    let (workers, circles) = (sets.workers()?, sets.b());
    let demand = Demand { max: sets.max, longest_query: sets.longest_of_a(), is_for_nearest: true };
    let index = Index::of(circles, demand, sets.options, &workers.watch)?;
    workers.begin(sets.a.len() as u64);
    let find = |a: usize, worker: &mut Worker, found: &mut Vec<CirclePair>| {
        let query = Query { letters: sets.a[a], count, itself: sets.is_one().then_some(a) };
        let neighbours = query.neighbours(&index, circles, worker)?;
        found.try_extend(neighbours.iter().map(|neighbour| neighbour.pair(a, neighbour.circle as usize)))
    };
    workers.for_each_circle(&sets.a, 0..sets.a.len(), find, |end, found| {
        workers.advance(end as u64);
        Ok(found.into_iter().try_for_each(&mut *report))
    })
}

/// Of two, the lesser is the nearer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Neighbour {
    pub(super) distance: u32,
    pub(super) circle: u32,
    strand: Strand,
    rotation: u32,
}

impl Neighbour {
    pub(super) fn pair(self, a: usize, b: usize) -> CirclePair {
        CirclePair { a, b, distance: self.distance.into(), strand: self.strand, rotation: self.rotation.into() }
    }
}

pub(super) struct Query<'q> {
    pub(super) letters: &'q [u8],
    pub(super) count: usize,
    /// Its own number, if it is in the index.
    pub(super) itself: Option<usize>,
}

impl Query<'_> {
    /// The nearest of `circles`, which `index` holds, in order.
    pub(super) fn neighbours(&self, index: &Index, circles: &[&[u8]], worker: &mut Worker) -> Result<Vec<Neighbour>> {
        let mut nearest = BinaryHeap::from(memory::with_capacity(self.count.min(circles.len()))?);
        let mut candidates = Vec::new();
        index.probe(self.letters, 0, &mut worker.space.hits, worker.watch)?;
        index.with_hits(&worker.space.hits, &mut candidates, worker.watch)?;
        self.compare(&candidates, circles, &mut nearest, worker)?;
        let radius = self.to_beat(&nearest).map_or(u32::MAX, |furthest| furthest.distance);
        candidates.clear();
        index.without_hits(&worker.space.hits, radius, &mut candidates, worker.watch)?;
        self.compare(&candidates, circles, &mut nearest, worker)?;
        Ok(nearest.into_sorted_vec())
    }

    fn to_beat(&self, nearest: &BinaryHeap<Neighbour>) -> Option<Neighbour> {
        nearest.peek().copied().filter(|_| nearest.len() == self.count)
    }

    fn compare(
        &self,
        candidates: &[Candidate],
        circles: &[&[u8]],
        nearest: &mut BinaryHeap<Neighbour>,
        worker: &mut Worker,
    ) -> Result<()> {
        if candidates.is_empty() {
            return Ok(());
        }
        let query = worker.prepare(self.letters)?;
        let mut queue = BinaryHeap::from(memory::collected(candidates.iter().copied().map(Reverse))?);
        while let Some(Reverse(Candidate { least, circle, limit })) = queue.pop() {
            let limit = match self.to_beat(nearest) {
                Some(furthest) if (furthest.distance, furthest.circle) < (least, circle) => break,
                Some(furthest) => limit.min(furthest.distance - u32::from(furthest.circle < circle)),
                None => limit,
            };
            if self.itself == Some(circle as usize) {
                continue;
            }
            if let Some(found) = worker.distance(&query, circles[circle as usize], limit)? {
                if nearest.len() == self.count {
                    nearest.pop();
                }
                let (distance, rotation) = (found.distance as u32, found.rotation as u32);
                nearest.push(Neighbour { distance, circle, strand: found.strand, rotation });
            }
        }
        Ok(())
    }
}
