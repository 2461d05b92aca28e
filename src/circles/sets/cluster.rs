//! Greedy clustering, longest first.
//!
//! Only the centres are indexed. With several threads, a batch of circles is compared with the centres from before
//! it, side by side. The calling thread then takes the batch in order, and compares it with the few centres that the
//! batch itself has founded. So the clusters do not depend on the threads.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use super::index::{Demand, Index};
use super::nearest::Query;
use super::workers::Worker;
use super::{CirclePair, MaxDistance, Sets};
use crate::support::memory::{self, TryGrow};
use crate::support::sort;
use crate::support::watch::Watch;
use crate::{Error, Metric, Options, Result, Strand};

/// A batch is this fraction of the circles before it, so that few of its circles belong to a centre of its own.
const BATCH_SHARE: usize = 8;
/// At most so many circles, whose centres still fit the cache.
const LARGEST_BATCH: usize = 4096;

/// Groups circles round centres, by their cyclic edit distance.
///
/// The circles are taken longest first, and in their order among equals. Each joins the nearest centre within `max`,
/// the earliest among equals, or else becomes a centre. A share is one of the centre's length. So every circle is
/// within `max` of its centre, and no centre is within `max` of an earlier one. A bound of 0 finds the duplicates.
///
/// Entry i of the answer has circle i as `a`, and its centre as `b`. A centre is its own, at distance 0.
///
/// # Errors
///
/// As for [`cyclic_distances`](super::cyclic_distances), and `Argument` without a bound.
///
/// ```
/// use circpm::{MaxDistance, Options, cluster};
///
/// let members = cluster(&["TACAGAT", "CCCCGGGG", "GATTTACA"], MaxDistance::Errors(1), &Options::new())?;
/// assert_eq!(members.iter().map(|member| member.b).collect::<Vec<_>>(), [2, 1, 2]);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn cluster<T: AsRef<[u8]>>(circles: &[T], max: MaxDistance, options: &Options) -> Result<Vec<CirclePair>> {
    memberships(&Sets::new(circles, None, Metric::Edit, max, options)?)
}

fn memberships(sets: &Sets) -> Result<Vec<CirclePair>> {
    if sets.max == MaxDistance::Unbounded {
        return Err(Error::argument("clustering needs a greatest distance"));
    }
    let workers = sets.workers()?;
    let (count, watch) = (sets.a.len(), &workers.watch);
    let mut order = memory::collected(0..count)?;
    sort::sort_by_key(&mut order, &|&circle| (Reverse(sets.a[circle].len()), circle), watch)?;
    let sorted = memory::collected(order.iter().map(|&circle| sets.a[circle]))?;
    let own = |a| CirclePair { a, b: a, distance: 0, strand: Strand::Forward, rotation: 0 };
    let mut members = memory::collected((0..count).map(own))?;

    workers.begin(count as u64);
    let (mut centres, mut done) = (Centres::new(sets), 0);
    while done < count {
        let size = if workers.threads == 1 { count } else { (done / BATCH_SHARE).clamp(1, LARGEST_BATCH) };
        let batch = done..count.min(done + size);
        let find = |rank: usize, worker: &mut Worker, found: &mut Vec<CirclePair>| {
            found.try_extend(centres.nearest(order[rank], worker)?)
        };
        if done > 0 {
            let _ = workers.for_each_circle(&sorted, batch.clone(), find, |_, found| {
                found.into_iter().for_each(|member| members[member.a] = member);
                Ok(ControlFlow::Continue(()))
            })?;
        }
        let mut founded = Centres::new(sets);
        workers.here(|worker| {
            for rank in batch.clone() {
                workers.advance(rank as u64);
                let member = &mut members[order[rank]];
                match founded.nearest(member.a, worker)? {
                    Some(newer) if member.b == member.a || newer.distance < member.distance => *member = newer,
                    None if member.b == member.a => founded.add(member.a, watch)?,
                    _ => {}
                }
            }
            Ok(())
        })?;
        done = batch.end;
        if done < count {
            founded.circles.iter().try_for_each(|&centre| centres.add(centre, watch))?;
        }
    }
    Ok(members)
}

/// Centres in the order of their founding.
struct Centres<'s> {
    all: &'s [&'s [u8]],
    circles: Vec<usize>,
    letters: Vec<&'s [u8]>,
    index: Index<'s>,
}

impl<'s> Centres<'s> {
    fn new(sets: &'s Sets) -> Self {
        let index = Index::new(Demand { max: sets.max, longest_query: 0, is_for_nearest: false }, sets.options);
        Self { all: &sets.a, circles: Vec::new(), letters: Vec::new(), index }
    }

    fn add(&mut self, circle: usize, watch: &Watch) -> Result<()> {
        self.circles.try_push(circle)?;
        self.letters.try_push(self.all[circle])?;
        self.index.add(self.all[circle], watch)
    }

    fn nearest(&self, circle: usize, worker: &mut Worker) -> Result<Option<CirclePair>> {
        if self.circles.is_empty() {
            return Ok(None);
        }
        let query = Query { letters: self.all[circle], count: 1, itself: None };
        let found = query.neighbours(&self.index, &self.letters, worker)?;
        Ok(found.first().map(|centre| centre.pair(circle, self.circles[centre.circle as usize])))
    }
}
