//! Maximal exact matches of two strings, found from q-grams that are rare in both.
//!
//! Every `step`-th q-gram of a goes into a hash table, and every q-gram of b is looked up. So a match of at least
//! q + step - 1 letters is found, unless its q-grams are repeats. The cost is linear, plus sorting the hits.

use super::runs::{Run, Scoring};
use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::support::sort::sort_by_key;
use crate::support::watch::{BATCH, Watch};

/// Up to this many q-grams are all indexed. The table's filter then stays in the processor's cache.
const DENSELY_INDEXED: usize = 1 << 18;
/// With wider steps, strains that differ by 15% would share too few seeds.
const WIDEST_STEP: usize = 16;
/// Odd, and with well-spread bits: 2^64 divided by the golden ratio.
const HASH_BASE: u64 = 0x9E37_79B9_7F4A_7C15;
/// The position in a free slot.
const FREE: u32 = u32::MAX;

/// Calls `visit` with the start and the hash of each q-gram, by Karp and Rabin's rolling hash.
#[inline(always)]
pub(crate) fn for_each_q_gram(
    letters: &[u8],
    q: usize,
    watch: &Watch,
    mut visit: impl FnMut(usize, u32) -> Result<()>,
) -> Result<()> {
    if letters.len() < q {
        return Ok(());
    }
    let leaving_weight = HASH_BASE.wrapping_pow(q as u32);
    let entered = |hash: u64, letter: u8| hash.wrapping_add(letter.into()).wrapping_mul(HASH_BASE);
    let mut hash = letters[..q - 1].iter().fold(0, |hash, &letter| entered(hash, letter));
    for (batch, entering) in letters[q - 1..].chunks(BATCH).enumerate() {
        let from = batch * BATCH;
        for (at, (&entering, &leaving)) in entering.iter().zip(&letters[from..]).enumerate() {
            hash = entered(hash, entering);
            visit(from + at, (hash >> 32) as u32)?;
            hash = hash.wrapping_sub(leaving_weight.wrapping_mul(leaving.into()));
        }
        watch.tick(4 * entering.len())?;
    }
    Ok(())
}

/// The sampled q-grams of a.
pub(crate) struct SeedIndex<'a> {
    a: &'a [u8],
    q: usize,
    /// A q-gram with more copies than this, in the sample of a or in b, is no seed.
    most_copies: u8,
    /// A hash and a position in each slot, by linear probing.
    slots: Vec<(u32, u32)>,
    /// Eight bits for each slot, which turn most absent hashes away.
    filter: Vec<u8>,
}

impl<'a> SeedIndex<'a> {
    pub(crate) fn new(a: &'a [u8], q: usize, most_copies: u8, watch: &Watch) -> Result<Self> {
        let step = a.len().div_ceil(DENSELY_INDEXED).clamp(1, WIDEST_STEP);
        let len = (2 * (a.len() / step + 1)).next_power_of_two();
        let (slots, filter) = (memory::filled_watched(len, (0, FREE), watch)?, memory::filled(len, 0)?);
        let mut index = Self { a, q, most_copies, slots, filter };
        let mut next = 0;
        for_each_q_gram(a, q, watch, |at, hash| {
            if at == next {
                next += step;
                index.insert(hash, at as u32);
            }
            Ok(())
        })?;
        Ok(index)
    }

    /// The slot at which the probes for a hash begin, and its bit in the filter's byte there.
    #[inline(always)]
    fn home(&self, hash: u32) -> (usize, u8) {
        (((u64::from(hash) * self.slots.len() as u64) >> 32) as usize, 1 << (hash % 8))
    }

    /// The taken slots from `home` on.
    fn probes(&self, home: usize) -> impl Iterator<Item = usize> + Clone {
        let mask = self.slots.len() - 1;
        (home..).map(move |slot| slot & mask).take_while(|&slot| self.slots[slot].1 != FREE)
    }

    /// Keeps one copy more than a seed may have, which marks the repeat.
    fn insert(&mut self, hash: u32, position: u32) {
        let (home, bit) = self.home(hash);
        if self.probes(home).filter(|&slot| self.slots[slot].0 == hash).count() <= self.most_copies.into() {
            let free = (home + self.probes(home).count()) & (self.slots.len() - 1);
            self.slots[free] = (hash, position);
            self.filter[home] |= bit;
        }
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
        let mut copies_in_b: Vec<u8> = memory::filled(self.slots.len(), 0)?;
        let mut hits: Vec<(u32, u32)> = Vec::new();
        for_each_q_gram(b, self.q, watch, |at, hash| {
            let (home, bit) = self.home(hash);
            if self.filter[home] & bit == 0 {
                return Ok(());
            }
            let mut copies = self.probes(home).filter(|&slot| self.slots[slot].0 == hash);
            if copies.clone().count() > self.most_copies.into() {
                return Ok(());
            }
            copies.try_for_each(|slot| {
                copies_in_b[slot] = copies_in_b[slot].saturating_add(1);
                if copies_in_b[slot] > self.most_copies { Ok(()) } else { hits.try_push((slot as u32, at as u32)) }
            })
        })?;
        hits.retain_mut(|(slot, _)| {
            let is_rare = copies_in_b[*slot as usize] <= self.most_copies;
            *slot = self.slots[*slot as usize].1;
            is_rare
        });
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
