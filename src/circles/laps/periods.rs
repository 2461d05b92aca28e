//! First drafts of a read's repeated unit.
//!
//! In a tandem repeat, many q-grams lie one period after their last occurrence. Each crowd of similar distances
//! proposes a period, and the letters between one such pair of q-grams are a whole copy of the unit.

use std::ops::Range;

use super::grams::{GramTable, q_for};
use super::wraparound::Wraparound;
use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;

/// One copy of a proposed unit.
pub(super) struct Draft {
    pub(super) span: Range<usize>,
    /// How many q-grams came again after about its length.
    pub(super) support: usize,
}

/// `count` consecutive q-grams from `at`, which all last occurred `distance` letters before.
#[derive(Clone, Copy)]
struct Recurrence {
    distance: u32,
    at: u32,
    count: u32,
    /// How many of them are not explained.
    support: u32,
}

/// The q-grams of a read that have occurred before, and that no draft has explained yet.
pub(super) struct Recurrences {
    q: usize,
    by_distance: Vec<Recurrence>,
    /// Those behind the latest draft.
    taken: Vec<Recurrence>,
}

impl Recurrences {
    /// Those at a distance of about `min_unit` or more.
    pub(super) fn new(read: &[u8], min_unit: usize, watch: &Watch) -> Result<Self> {
        // Chance matches spread over all distances, so q may be shorter than for a search.
        let q = q_for(read.len() / 4);
        // A noisy copy may be shorter than its unit.
        let mut by_distance = recurrences(read, q, min_unit - min_unit / 5, watch)?;
        sort_by_key(&mut by_distance, &|recurrence| (recurrence.distance, recurrence.at), watch)?;
        Ok(Self { q, by_distance, taken: Vec::new() })
    }

    /// Takes out the distance with the most support, unless that is below `least_support`, which is not 0.
    pub(super) fn next_draft(&mut self, least_support: usize, watch: &Watch) -> Result<Option<Draft>> {
        watch.tick(4 * self.by_distance.len())?;
        let (support, crowd) = densest_crowd(&self.by_distance);
        if support < least_support {
            return Ok(None);
        }
        let Recurrence { distance, at, .. } = self.by_distance[crowd.start.midpoint(crowd.end - 1)];
        self.taken = memory::collected(self.by_distance[crowd].iter().copied())?;
        self.by_distance.retain(|other| other.distance.abs_diff(distance) > spread(distance));
        Ok(Some(Draft { span: (at - distance) as usize..at as usize, support }))
    }

    /// Drops the longer distances of q-grams that are letters of `unit`: those are multiples of its period. What is
    /// left of them is what a longer unit could explain better. Gives how much is left of the latest draft's support.
    pub(super) fn explain(&mut self, unit: &[u8], read: &[u8], alignment: &Wraparound, watch: &Watch) -> Result<usize> {
        let (mut is_explained, mut equal) = (memory::filled_watched(read.len(), false, watch)?, 0);
        watch.for_each(alignment.equalities(unit, read).zip(&alignment.path[1..]), 3, |(is_equal, &end)| {
            equal = if is_equal { equal + 1 } else { 0 };
            if equal >= self.q {
                is_explained[end as usize - self.q] = true;
            }
        })?;
        let unexplained = |recurrence: &Recurrence| {
            let grams = &is_explained[recurrence.at as usize..][..recurrence.count as usize];
            recurrence.support.min(grams.iter().filter(|&&known| !known).count() as u32)
        };
        for recurrence in self.by_distance.iter_mut().filter(|recurrence| recurrence.distance as usize > unit.len()) {
            recurrence.support = unexplained(recurrence);
        }
        self.by_distance.retain(|recurrence| recurrence.support > 0);
        Ok(self.taken.iter().map(|recurrence| unexplained(recurrence) as usize).sum())
    }
}

fn recurrences(read: &[u8], q: usize, least_distance: usize, watch: &Watch) -> Result<Vec<Recurrence>> {
    let (mut table, mut recurrences) = (GramTable::new(read.len(), watch)?, Vec::<Recurrence>::new());
    // The errors in a microsatellite resemble each other at any distance, so q-grams near one do not count.
    let mut masked_until = 0;
    for (at, gram) in read.windows(q).enumerate() {
        watch.tick(10)?;
        let distance = table.find(gram, read).map(|earlier| at - earlier);
        *table.slot(gram) = at as u32;
        match (distance, recurrences.last_mut()) {
            (None, _) => {}
            (Some(distance), _) if distance < least_distance => masked_until = at + 2 * q,
            _ if at < masked_until => {}
            (Some(distance), Some(last)) if (last.distance, last.at + last.count) == (distance as u32, at as u32) => {
                (last.count, last.support) = (last.count + 1, last.support + 1);
            }
            (Some(distance), _) => {
                recurrences.try_push(Recurrence { distance: distance as u32, at: at as u32, count: 1, support: 1 })?;
            }
        }
    }
    Ok(recurrences)
}

/// How much noisy copies of about `len` letters differ in length: by chance, and by a bias to insert or delete.
fn spread(len: u32) -> u32 {
    len.isqrt() + len / 64
}

/// The recurrences within one [`spread`] that hold the most q-grams, and how many those are.
fn densest_crowd(by_distance: &[Recurrence]) -> (usize, Range<usize>) {
    let (mut best, mut end, mut support) = ((0, 0..0), 0, 0);
    for (start, first) in by_distance.iter().enumerate() {
        let furthest = first.distance + spread(first.distance);
        while let Some(next) = by_distance.get(end).filter(|next| next.distance <= furthest) {
            (end, support) = (end + 1, support + next.support as usize);
        }
        if support > best.0 {
            best = (support, start..end);
        }
        support -= first.support as usize;
    }
    best
}
