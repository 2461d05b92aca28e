//! The longest common prefix of any two suffixes of one string, in constant time.
//!
//! It is the least of the neighbours' common prefixes between the two ranks in the suffix array. A sparse table over
//! blocks of ranks gives that minimum. Building takes linear time, and the index about 14 bytes a letter.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::suffix_sort::{LIMIT, sorted_suffixes};
use crate::block::prices;
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Error, Result};

/// Ranks in one block. The ends of a query are scanned, which takes a few vector instructions.
const BLOCK: usize = 32;
/// About what one letter costs in a pass with a cache miss for each.
const PASS_WORK: usize = 10;

/// A suffix array with its inverse and range minima. It does not keep the letters.
#[derive(Debug)]
pub(super) struct LcpIndex {
    suffixes: Vec<u32>,
    ranks: Vec<u32>,
    /// The common prefix of the suffixes with ranks `r - 1` and `r`.
    shared: Vec<u32>,
    /// Row after row: the minimum of `shared` over 1, 2, 4, … blocks from each block.
    minima: Vec<u32>,
}

impl LcpIndex {
    /// Indexes bytes, or letters below their own number. For common suffixes, index them in reverse.
    pub(super) fn new(mut letters: Vec<u32>, watch: &Watch) -> Result<Self> {
        let len = letters.len();
        if len >= LIMIT {
            return Err(Error::limit(format!("an index holds fewer than {LIMIT} letters, not {len}")));
        }
        let suffixes = sorted_suffixes(&mut letters, watch)?;
        let mut ranks = memory::filled_watched(len, 0, watch)?;
        watch.for_each(suffixes.iter().enumerate(), PASS_WORK, |(rank, &start)| ranks[start as usize] = rank as u32)?;
        // Kasai's walk: dropping the first letter of a suffix costs it at most one shared letter.
        let mut shared = memory::filled_watched(len, 0, watch)?;
        let mut known = 0;
        for (start, &rank) in ranks.iter().enumerate() {
            let before = (rank as usize).checked_sub(1).map_or(len, |rank| suffixes[rank] as usize);
            while start.max(before) + known < len && letters[start + known] == letters[before + known] {
                known += 1;
            }
            shared[rank as usize] = known as u32;
            known = known.saturating_sub(1);
            watch.tick(PASS_WORK)?;
        }
        drop(letters);
        Ok(Self { minima: sparse_table(&shared, watch)?, suffixes, ranks, shared })
    }

    /// The length of the longest common prefix of the suffixes from `a` and from `b`, which are below the length.
    #[inline]
    pub(super) fn lcp(&self, a: usize, b: usize) -> usize {
        if a == b {
            return self.ranks.len() - a;
        }
        let (a, b) = (self.rank(a), self.rank(b));
        self.least_shared(a.min(b) + 1..a.max(b) + 1) as usize
    }

    /// The place of the suffix from `start` in sorted order.
    #[inline]
    fn rank(&self, start: usize) -> usize {
        self.ranks[start] as usize
    }

    /// The start of the suffix with this rank.
    #[inline]
    pub(super) fn suffix(&self, rank: usize) -> usize {
        self.suffixes[rank] as usize
    }

    /// The ranks of the suffixes that begin with the letters in `span`, which is not empty. O(log n).
    pub(super) fn ranks_with_prefix(&self, span: Range<usize>) -> Range<usize> {
        let rank = self.rank(span.start);
        let agrees = |ranks| self.least_shared(ranks) as usize >= span.len();
        let below = greatest(rank, |count| agrees(rank + 1 - count..rank + 1));
        let above = greatest(self.ranks.len() - 1 - rank, |count| agrees(rank + 1..rank + 1 + count));
        rank - below..rank + 1 + above
    }

    #[inline]
    fn least_shared(&self, ranks: Range<usize>) -> u32 {
        let (first, end) = (ranks.start.div_ceil(BLOCK), ranks.end / BLOCK);
        if first >= end {
            return least(&self.shared[ranks]);
        }
        let level = (end - first).ilog2() as usize;
        let row = &self.minima[level * (self.shared.len() / BLOCK)..];
        let ends = least(&self.shared[ranks.start..first * BLOCK]).min(least(&self.shared[end * BLOCK..ranks.end]));
        ends.min(row[first]).min(row[end - (1 << level)])
    }
}

/// An index of bytes that is built once the work without it has cost as much. Threads may share it, and never wait.
#[derive(Default)]
pub(super) struct LazyIndex {
    /// The work without it, since the last attempt to build it.
    spent: AtomicU64,
    pub(super) index: OnceLock<LcpIndex>,
}

impl LazyIndex {
    /// Notes work that the index would have saved, and builds it if that has paid for it. A failure is left for the
    /// next look at the watch, if it was a stop; a lack of memory only postpones the index.
    #[inline]
    pub(super) fn charge<'l>(&self, work: u64, letters: impl ExactSizeIterator<Item = &'l u8>, watch: &Watch) {
        let price = letters.len() as u64 * prices::INDEXED_LETTER;
        let before = self.spent.fetch_add(work, Relaxed);
        if before < price && price - before <= work && self.build(letters, watch).is_err() {
            self.spent.store(0, Relaxed);
        }
    }

    #[cold]
    pub(super) fn build<'l>(&self, letters: impl ExactSizeIterator<Item = &'l u8>, watch: &Watch) -> Result<()> {
        let mut widened = memory::with_capacity(letters.len())?;
        watch.for_each(letters, 1, |&letter| widened.push(u32::from(letter)))?;
        LcpIndex::new(widened, watch).map(|index| drop(self.index.set(index)))
    }
}

#[inline]
fn least(values: &[u32]) -> u32 {
    values.iter().copied().fold(u32::MAX, u32::min)
}

/// The greatest count up to `most` that `holds` for. It holds for all smaller ones.
fn greatest(most: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, most);
    while low < high {
        let middle = (low + high).div_ceil(2);
        (low, high) = if holds(middle) { (middle, high) } else { (low, middle - 1) };
    }
    low
}

fn sparse_table(shared: &[u32], watch: &Watch) -> Result<Vec<u32>> {
    let blocks = shared.len() / BLOCK;
    let levels = blocks.checked_ilog2().unwrap_or(0) as usize;
    let mut minima = memory::with_capacity(blocks * (levels + 1))?;
    watch.for_each(shared.chunks_exact(BLOCK), PASS_WORK, |block| minima.push(least(block)))?;
    for level in 0..levels {
        watch.for_each(0..blocks, 1, |block| {
            let row = &minima[level * blocks..];
            minima.push(row[block].min(row[(block + (1 << level)).min(blocks - 1)]));
        })?;
    }
    Ok(minima)
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::pick;

    use super::*;

    #[test]
    fn answers_as_plain_comparison_does() {
        for_each_seed(300, |rng| {
            let alphabet = pick(rng, &[&[0][..], &[0, 1], &[7, 255, 3], &[1000, 5, 256]]);
            let (len, period) = (rng.usize(..1500), pick(rng, &[1, 3, 40, 2000]));
            let unit: Vec<u32> = (0..period).map(|_| pick(rng, alphabet)).collect();
            let letters: Vec<u32> =
                (0..len).map(|at| if rng.usize(..99) == 0 { pick(rng, alphabet) } else { unit[at % period] }).collect();
            let index = LcpIndex::new(letters.clone(), &Watch::unwatched()).unwrap();
            assert!((0..len).map(|rank| &letters[index.suffix(rank)..]).is_sorted());
            for _ in 0..len.min(50) {
                let (a, b) = (rng.usize(..len), rng.usize(..len));
                assert_eq!(index.lcp(a, b), letters[a..].iter().zip(&letters[b..]).take_while(|(a, b)| a == b).count());
                let span = a..len.min(a + rng.usize(1..30));
                let ranks = (0..len).filter(|&rank| letters[index.suffix(rank)..].starts_with(&letters[span.clone()]));
                assert!(ranks.eq(index.ranks_with_prefix(span.clone())));
            }
        });
    }
}
