//! Unique seeds that two circles share, and the longest chain of them that runs once round both.
//!
//! Words are sampled from b at even steps, and a is scanned for them. A word that occurs once gives an anchor. Most
//! anchors of related circles lie in order, and a longest increasing subsequence drops the others. This is a
//! heuristic: it says where a good alignment runs, and proves nothing. It takes O(m + n) time.

use crate::alphabet::complement;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};
use crate::{Alphabet, Result, Strand, Strands};

/// The most words that are sampled, so that their table stays in the cache.
const MOST_SAMPLES: usize = 1 << 15;
/// Words overlap where that is needed to sample this many.
const FEWEST_SAMPLES: usize = 1 << 10;
/// A word has this many letters more than it takes to name a position of a, so one in 4^8 occurs by chance.
const SPARE_LETTERS: usize = 8;
/// Bits in the filter for each slot of the table. Few words of a then get as far as the table.
const FILTER_BITS: usize = 32;
/// Neighbouring anchors whose diagonals differ by no more than this belong to one collinear stretch.
const COLLINEAR: usize = 64;

/// The word at `a` in the first circle, read round its origin, is the word at `b` in the second, or on the reverse
/// strand its reverse complement. Both positions are the words' lowest, on the circles as given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Anchor {
    pub(crate) a: usize,
    pub(crate) b: usize,
    pub(crate) strand: Strand,
}

/// Two bits of a letter that tell A, C, G and T apart in either case, with U as T. A complement flips the high one.
#[inline(always)]
pub(super) fn two_bits(letter: u8) -> u8 {
    letter >> 1 & 3
}

/// The letters in an anchor's word, when the first circle has `m`.
pub(crate) fn word_len(m: usize) -> usize {
    m.max(1).ilog2() as usize / 2 + SPARE_LETTERS
}

/// The distance between two words that are sampled from the `n` letters of the second circle.
pub(super) fn sampling_step(m: usize, n: usize) -> usize {
    (n / FEWEST_SAMPLES).clamp(1, word_len(m)).max(n.div_ceil(MOST_SAMPLES))
}

/// The sampled words of `b` that occur exactly once in the circle `a`, on all of `strands` together, in order of `b`.
///
/// They do not depend on where `a` was cut, nor with both strands on its strand. Ambiguity codes match only themselves.
pub(crate) fn anchors(a: &[u8], b: &[u8], alphabet: Alphabet, strands: Strands, watch: &Watch) -> Result<Vec<Anchor>> {
    let len = word_len(a.len());
    if a.len().min(b.len()) < len {
        return Ok(Vec::new());
    }
    let step = sampling_step(a.len(), b.len());
    let mut samples = Samples::new(b, len, step, watch)?;
    let (mask, mut forward, mut reverse) = ((1 << (2 * len)) - 1, 0, 0);
    let mut end = 0;
    for batch in a.chunks(BATCH).chain([&a[..len - 1]]) {
        for &letter in batch {
            let bits = u64::from(two_bits(letter));
            (forward, reverse) = ((forward << 2 | bits) & mask, reverse >> 2 | (bits ^ 2) << (2 * len - 2));
            end += 1;
            if strands != Strands::Reverse && samples.may_hold(forward) && end >= len {
                samples.record(forward, end - len, Strand::Forward);
            }
            if strands != Strands::Forward && samples.may_hold(reverse) && end >= len {
                samples.record(reverse, end - len, Strand::Reverse);
            }
        }
        watch.tick(3 * batch.len())?;
    }
    let is_true = |anchor: &Anchor| {
        let ours = a[anchor.a..].iter().chain(a).map(|&letter| alphabet.fold(letter));
        let theirs = b[anchor.b..][..len].iter().map(|&letter| alphabet.fold(letter));
        match anchor.strand {
            Strand::Forward => theirs.eq(ours.take(len)),
            Strand::Reverse => theirs.rev().map(complement).eq(ours.take(len)),
        }
    };
    let found = samples.words.iter().enumerate().filter(|(_, word)| word.count == 1);
    let anchors = found.map(|(nth, word)| Anchor { a: word.at as usize, b: nth * step, strand: word.strand });
    watch.tick(2 * len * samples.words.len())?;
    memory::collected(anchors.filter(is_true))
}

/// A longest chain of the `anchors` on `strand` that goes once round the first circle, of `m` letters, in order of `b`.
///
/// Along it, `a` rises on the forward strand and falls on the reverse one, and passes the origin at most once.
pub(crate) fn cyclic_chain(anchors: &[Anchor], strand: Strand, m: usize) -> Result<Vec<Anchor>> {
    let mut chain = chain_from_pivot(anchors, strand, m)?;
    chain.sort_unstable_by_key(|anchor| anchor.b);
    Ok(chain)
}

/// The same chain, from the middle of the longest collinear stretch round to it again.
pub(super) fn chain_from_pivot(anchors: &[Anchor], strand: Strand, m: usize) -> Result<Vec<Anchor>> {
    let mut anchors = memory::collected(anchors.iter().copied().filter(|anchor| anchor.strand == strand))?;
    let ahead = |from: &Anchor, to: &Anchor| match strand {
        Strand::Forward => (to.a + m - from.a) % m,
        Strand::Reverse => (from.a + m - to.a) % m,
    };
    let stretches = anchors.chunk_by(|left, right| ahead(left, right).abs_diff(right.b - left.b) <= COLLINEAR);
    let Some(pivot) = stretches.max_by_key(|stretch| stretch.len()).map(|stretch| stretch[stretch.len() / 2]) else {
        return Ok(anchors);
    };
    let before = anchors.partition_point(|anchor| anchor.b < pivot.b);
    anchors.rotate_left(before);
    longest_increasing(&anchors, |anchor| ahead(&pivot, anchor))
}

/// A longest subsequence of `anchors` in which `key` rises, by patience sorting.
pub(super) fn longest_increasing(anchors: &[Anchor], key: impl Fn(&Anchor) -> usize) -> Result<Vec<Anchor>> {
    // For each length, the least key that ends a subsequence so long, and its anchor.
    let mut ends: Vec<(usize, usize)> = memory::with_capacity(anchors.len())?;
    let mut previous = memory::with_capacity(anchors.len())?;
    for (nth, key) in anchors.iter().map(key).enumerate() {
        let extends_all = ends.last().is_none_or(|end| end.0 < key);
        let len = if extends_all { ends.len() } else { ends.partition_point(|end| end.0 < key) };
        previous.push(len.checked_sub(1).map(|shorter| ends[shorter].1));
        if extends_all { ends.push((key, nth)) } else { ends[len] = (key, nth) }
    }
    let backwards = std::iter::successors(ends.last().map(|end| end.1), |&nth| previous[nth]);
    let mut chain = memory::collected(backwards.map(|nth| anchors[nth]))?;
    chain.reverse();
    Ok(chain)
}

/// A sampled word, how often it has been seen (2 for more than once), and where.
struct Word {
    key: u64,
    at: u32,
    count: u8,
    strand: Strand,
}

/// The sampled words in a hash table, behind a filter of one bit for each hash.
struct Samples {
    words: Vec<Word>,
    /// One more than an index into `words`, or 0.
    slots: Vec<u32>,
    filter: Vec<u64>,
    shift: u32,
}

impl Samples {
    fn new(letters: &[u8], len: usize, step: usize, watch: &Watch) -> Result<Self> {
        let windows = letters.windows(len).step_by(step);
        let slots = (2 * windows.len()).next_power_of_two().max(64);
        let mut samples = Self {
            words: memory::with_capacity(windows.len())?,
            slots: memory::filled(slots, 0)?,
            filter: memory::filled(slots * FILTER_BITS / 64, 0)?,
            shift: 64 - (slots * FILTER_BITS).ilog2(),
        };
        for window in windows {
            watch.tick(2 * len)?;
            let key = window.iter().fold(0, |key, &letter| key << 2 | u64::from(two_bits(letter)));
            let (hash, slot) = (samples.hash(key), samples.slot(key));
            samples.filter[hash / 64] |= 1 << (hash % 64);
            let twin = samples.slots[slot].checked_sub(1);
            samples.words.try_push(Word {
                key,
                at: 0,
                count: 2 * u8::from(twin.is_some()),
                strand: Strand::Forward,
            })?;
            match twin {
                Some(twin) => samples.words[twin as usize].count = 2,
                None => samples.slots[slot] = samples.words.len() as u32,
            }
        }
        Ok(samples)
    }

    #[inline(always)]
    fn hash(&self, key: u64) -> usize {
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize
    }

    #[inline(always)]
    fn may_hold(&self, key: u64) -> bool {
        let hash = self.hash(key);
        self.filter[hash / 64] >> (hash % 64) & 1 != 0
    }

    /// The slot that holds `key`, or the empty one where it belongs.
    fn slot(&self, key: u64) -> usize {
        let mut slot = self.hash(key) / FILTER_BITS;
        while self.slots[slot].checked_sub(1).is_some_and(|nth| self.words[nth as usize].key != key) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    fn record(&mut self, key: u64, at: usize, strand: Strand) {
        if let Some(nth) = self.slots[self.slot(key)].checked_sub(1) {
            let word = &mut self.words[nth as usize];
            *word = Word { key, at: at as u32, count: (word.count + 1).min(2), strand };
        }
    }
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::{ACGT, mutated, noise, pick};

    use super::*;
    use crate::circles::tests::oriented;

    #[test]
    fn a_chain_goes_once_round_and_leaves_out_a_moved_stretch() {
        for_each_seed(40, |rng| {
            let (n, strand) = (rng.usize(600..5000), pick(rng, &[Strand::Forward, Strand::Reverse]));
            let b = noise(rng, n, ACGT);
            let mut a = mutated(rng, &b, n / 100, true, ACGT);
            a[..n / 2].rotate_left(n / 10);
            let a = oriented(&a, strand, rng.usize(..a.len()));
            let (m, len) = (a.len(), word_len(a.len()));
            let anchors = anchors(&a, &b, Alphabet::Dna, Strands::Both, &Watch::unwatched()).unwrap();
            for anchor in &anchors {
                let word = &oriented(&a, Strand::Forward, anchor.a)[..len];
                assert_eq!(oriented(word, anchor.strand, 0), b[anchor.b..][..len]);
            }
            let chain = cyclic_chain(&anchors, strand, m).unwrap();
            assert!(chain.len() > 3 * anchors.len() / 4 && chain.is_sorted_by_key(|anchor| anchor.b));
            assert!(chain.iter().all(|anchor| !(30..n / 10 - 30).contains(&anchor.b)));
            let turns_back = |pair: &&[Anchor]| (pair[0].a < pair[1].a) != (strand == Strand::Forward);
            assert!(chain.windows(2).filter(turns_back).count() <= 1);
        });
    }
}
