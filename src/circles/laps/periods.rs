//! First drafts of a read's repeated unit.
//!
//! In a tandem repeat, many q-grams lie one period after their last occurrence. Each crowd of similar distances
//! proposes a period, and the letters between one such pair of q-grams are a whole copy of the unit.

use std::ops::Range;

use super::grams::{GramTable, q_for};
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;

/// Enough for a period, its first multiples, and repeats inside the unit.
const MOST_DRAFTS: usize = 8;
/// The fewest q-grams behind a draft.
const LEAST_SUPPORT: usize = 3;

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
}

/// Drafts of about `min_unit` letters or more, the best supported first.
pub(super) fn drafts(read: &[u8], min_unit: usize, watch: &Watch) -> Result<Vec<Draft>> {
    // A noisy copy may be shorter than its unit.
    let mut recurrences = recurrences(read, min_unit - min_unit / 5, watch)?;
    sort_by_key(&mut recurrences, &|recurrence| (recurrence.distance, recurrence.at), watch)?;
    let mut drafts = Vec::new();
    while drafts.len() < MOST_DRAFTS {
        watch.tick(4 * recurrences.len())?;
        let (support, crowd) = densest_crowd(&recurrences);
        if support < LEAST_SUPPORT {
            break;
        }
        let Recurrence { distance, at, .. } = recurrences[crowd.start.midpoint(crowd.end - 1)];
        drafts.try_push(Draft { span: (at - distance) as usize..at as usize, support })?;
        recurrences.retain(|other| other.distance.abs_diff(distance) > spread(distance));
    }
    Ok(drafts)
}

fn recurrences(read: &[u8], least_distance: usize, watch: &Watch) -> Result<Vec<Recurrence>> {
    // Chance matches spread over all distances, so q may be shorter than for a search.
    let q = q_for(read.len() / 4);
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
                last.count += 1;
            }
            (Some(distance), _) => {
                recurrences.try_push(Recurrence { distance: distance as u32, at: at as u32, count: 1 })?;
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
            (end, support) = (end + 1, support + next.count as usize);
        }
        if support > best.0 {
            best = (support, start..end);
        }
        support -= first.count as usize;
    }
    best
}
