//! Maximal exact matches of two strings, found from q-grams that are rare in both.
//!
//! The q-grams of a go into a hash table, and those of b are looked up. Of long strings only the q-grams with a small
//! hash take part, which are the same ones in both. The cost is linear, plus sorting the hits.

use super::runs::{Run, Scoring};
use crate::Result;
use crate::simd::prefetch;
use crate::support::memory::{self, TryGrow};
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;

/// Up to this many q-grams are all indexed. A larger table would not stay in the processor's cache.
const DENSELY_INDEXED: usize = 1 << 17;
/// At least one of this many is. With fewer, strains that differ by 15% would share too few seeds.
const SPARSEST: usize = 20;
/// The q-grams that are sampled at a time.
const BATCH: usize = 512;
/// Odd, and with well-spread bits: 2^64 divided by the golden ratio.
const HASH_BASE: u64 = 0x9E37_79B9_7F4A_7C15;
/// The position in a free slot.
const FREE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct QGram {
    pub(crate) hash: u32,
    pub(crate) position: u32,
}

/// Calls `visit` with the q-grams whose hash is at most `largest`, a batch at a time. The hash is Karp and Rabin's.
pub(crate) fn sample_q_grams(
    letters: &[u8],
    q: usize,
    largest: u32,
    watch: &Watch,
    visit: &mut dyn FnMut(&[QGram]) -> Result<()>,
) -> Result<()> {
    if letters.len() < q {
        return Ok(());
    }
    let leaving_weight = HASH_BASE.wrapping_pow(q as u32);
    let entered = |hash: u64, letter: u8| hash.wrapping_add(letter.into()).wrapping_mul(HASH_BASE);
    let mut rolling = letters[..q - 1].iter().fold(0, |hash, &letter| entered(hash, letter));
    let mut sample = [QGram { hash: 0, position: 0 }; BATCH];
    for from in (0..=letters.len() - q).step_by(BATCH) {
        let mut count = 0;
        for position in from..(from + BATCH).min(letters.len() - q + 1) {
            rolling = entered(rolling, letters[position + q - 1]);
            let hash = (rolling >> 32) as u32;
            // Written in any case, since a branch would be mispredicted.
            sample[count] = QGram { hash, position: position as u32 };
            count += usize::from(hash <= largest);
            rolling = rolling.wrapping_sub(leaving_weight.wrapping_mul(letters[position].into()));
        }
        visit(&sample[..count])?;
        watch.tick(2 * BATCH + 20 * count)?;
    }
    Ok(())
}

/// The sampled q-grams of a.
pub(crate) struct SeedIndex<'a> {
    a: &'a [u8],
    q: usize,
    /// The largest hash that is sampled.
    largest: u32,
    /// A q-gram with more copies than this, in a or in b, is no seed.
    most_copies: u8,
    /// By linear probing. At most half are taken.
    slots: Vec<QGram>,
}

impl<'a> SeedIndex<'a> {
    pub(crate) fn new(a: &'a [u8], q: usize, most_copies: u8, watch: &Watch) -> Result<Self> {
        let one_in = a.len().div_ceil(DENSELY_INDEXED).clamp(1, SPARSEST);
        let largest = u32::MAX / one_in as u32;
        let mut sample: Vec<QGram> = memory::with_capacity(a.len() / one_in)?;
        sample_q_grams(a, q, largest, watch, &mut |batch| sample.try_extend_from_slice(batch))?;
        let slots = memory::filled_watched(2 * sample.len() + 1, QGram { hash: 0, position: FREE }, watch)?;
        let mut index = Self { a, q, largest, most_copies, slots };
        for batch in sample.chunks(BATCH) {
            index.prefetch_homes(batch);
            for &q_gram in batch {
                // One copy more than a seed may have marks the repeat.
                let (copies, free) = index.probe(q_gram.hash, |_| {});
                if copies <= most_copies.into() {
                    index.slots[free] = q_gram;
                }
            }
            watch.tick(20 * batch.len())?;
        }
        Ok(index)
    }

    /// The slot at which the probes for a hash begin.
    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        (((u64::from(hash).wrapping_mul(HASH_BASE) >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    /// Asks for the home slots of `batch`, so that their cache misses overlap.
    fn prefetch_homes(&self, batch: &[QGram]) {
        batch.iter().for_each(|q_gram| prefetch(&self.slots, self.home(q_gram.hash)));
    }

    /// Calls `visit` with each slot that has `hash`. Gives their number, and the free slot after them.
    #[inline(always)]
    fn probe(&self, hash: u32, mut visit: impl FnMut(usize)) -> (usize, usize) {
        let (mut copies, mut slot) = (0, self.home(hash));
        while self.slots[slot].position != FREE {
            if self.slots[slot].hash == hash {
                copies += 1;
                visit(slot);
            }
            slot = if slot + 1 < self.slots.len() { slot + 1 } else { 0 };
        }
        (copies, slot)
    }

    /// The maximal matches of a and `b` that hold a seed, in order of their start in a.
    pub(crate) fn maximal_matches(&self, b: &[u8], scoring: Scoring, watch: &Watch) -> Result<Vec<Run>> {
        let mut hits = self.hits(b, watch)?;
        sort_by_key(&mut hits, &|&(in_a, in_b)| (u64::from(in_b.wrapping_sub(in_a)) << 32) | u64::from(in_a), watch)?;
        let mut runs: Vec<Run> = Vec::new();
        for (in_a, in_b) in hits.into_iter().map(|(in_a, in_b)| (in_a as usize, in_b as usize)) {
            if runs.last().is_some_and(|last| last.a + in_b == last.b + in_a && in_a < last.a_end()) {
                continue;
            }
            let ahead = scoring.matching_prefix(&self.a[in_a..], &b[in_b..]);
            // Less than that was a collision of hashes.
            if ahead >= self.q {
                let behind = scoring.matching_suffix(&self.a[..in_a], &b[..in_b]);
                runs.try_push(Run { a: in_a - behind, b: in_b - behind, len: behind + ahead })?;
                watch.tick(50 + (behind + ahead) / 8)?;
            }
        }
        sort_by_key(&mut runs, &|run| (run.a, run.b), watch)?;
        Ok(runs)
    }

    /// The positions in a and in `b` of each seed.
    fn hits(&self, b: &[u8], watch: &Watch) -> Result<Vec<(u32, u32)>> {
        let most = usize::from(self.most_copies);
        let mut copies_in_b: Vec<u8> = memory::filled(self.slots.len(), 0)?;
        let mut hits: Vec<(u32, u32)> = Vec::new();
        sample_q_grams(b, self.q, self.largest, watch, &mut |batch| {
            self.prefetch_homes(batch);
            let from = hits.len();
            hits.try_reserve((most + 1) * batch.len())?;
            for q_gram in batch {
                let (copies, _) = self.probe(q_gram.hash, |slot| hits.push((slot as u32, q_gram.position)));
                hits.truncate(hits.len() - if copies > most { copies } else { 0 });
            }
            let mut kept = from;
            for index in from..hits.len() {
                let copies = &mut copies_in_b[hits[index].0 as usize];
                *copies = copies.saturating_add(1);
                hits[kept] = hits[index];
                kept += usize::from(*copies <= self.most_copies);
            }
            hits.truncate(kept);
            Ok(())
        })?;
        hits.retain(|&(slot, _)| copies_in_b[slot as usize] <= self.most_copies);
        watch.for_each(hits.iter_mut(), 10, |(slot, _)| *slot = self.slots[*slot as usize].position)?;
        Ok(hits)
    }
}

/// The heaviest chain of `runs` that ascends in both strings, cut so that none overlap. Runs that this leaves shorter
/// than `shortest` are dropped. `runs` are in order of their start in a.
pub(super) fn heaviest_chain(runs: &[Run], shortest: usize, watch: &Watch) -> Result<Vec<Run>> {
    let mut starts = memory::collected(runs.iter().map(|run| run.b))?;
    sort_by_key(&mut starts, &|&start| start, watch)?;
    // A Fenwick tree of maxima, by rank of the start in b: the weight of a chain, and its last run.
    let mut tree: Vec<Option<(usize, usize)>> = memory::filled(runs.len() + 1, None)?;
    let mut previous: Vec<Option<usize>> = memory::with_capacity(runs.len())?;
    let mut heaviest = None;
    for (index, run) in runs.iter().enumerate() {
        let rank = starts.partition_point(|&start| start < run.b);
        let (mut node, mut before) = (rank, None);
        while node > 0 {
            before = before.max(tree[node]);
            node &= node - 1;
        }
        previous.push(before.map(|(_, last)| last));
        let chain = Some((before.map_or(0, |(weight, _)| weight) + run.len, index));
        heaviest = heaviest.max(chain);
        node = rank + 1;
        while node < tree.len() {
            tree[node] = tree[node].max(chain);
            node += node & node.wrapping_neg();
        }
        watch.tick(100)?;
    }
    let backwards = std::iter::successors(heaviest.map(|(_, last)| last), |&index| previous[index]);
    let mut chain = memory::collected(backwards.map(|index| runs[index]))?;
    chain.reverse();
    let (mut a_end, mut b_end) = (0_usize, 0_usize);
    chain.retain_mut(|run| {
        let overlap = a_end.saturating_sub(run.a).max(b_end.saturating_sub(run.b));
        let is_kept = run.len >= overlap + shortest;
        if is_kept {
            *run = Run { a: run.a + overlap, b: run.b + overlap, len: run.len - overlap };
            (a_end, b_end) = (run.a_end(), run.b_end());
        }
        is_kept
    });
    Ok(chain)
}
