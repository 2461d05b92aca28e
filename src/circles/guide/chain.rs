//! Unique seeds that two circles share, and the longest chain of them that runs once round both.
//!
//! Words are sampled from b at even steps, and a is scanned for them. A word that occurs once gives an anchor. Most
//! anchors of related circles lie in order, and a longest increasing subsequence drops the others. This is a
//! heuristic: it says where a good alignment runs, and proves nothing. It takes O(m + n) time.

use super::Cell;
use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};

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

/// Two bits of a letter that tell A, C, G and T apart. A complement flips the high one.
#[inline(always)]
pub(super) fn two_bits(letter: u8) -> u8 {
    letter >> 1 & 3
}

/// The letters in an anchor's word, when the first circle has `m`.
fn word_len(m: usize) -> usize {
    m.max(1).ilog2() as usize / 2 + SPARE_LETTERS
}

/// The distance between two words that are sampled from the `n` letters of the second circle.
pub(super) fn sampling_step(m: usize, n: usize) -> usize {
    (n / FEWEST_SAMPLES).clamp(1, word_len(m)).max(n.div_ceil(MOST_SAMPLES))
}

/// The cells at which the sampled words of `b` occur in the circle `a`, if they do so exactly once, in order of rows.
///
/// The second list is for the table of `reverse`, the reverse complement of `b`. With that, both strands count.
pub(in crate::circles) fn anchors(a: &[u8], b: &[u8], reverse: Option<&[u8]>, watch: &Watch) -> Result<[Vec<Cell>; 2]> {
    let (len, mut anchors) = (word_len(a.len()), [Vec::new(), Vec::new()]);
    if a.len().min(b.len()) < len {
        return Ok(anchors);
    }
    let step = sampling_step(a.len(), b.len());
    let mut samples = Samples::new(b, len, step, watch)?;
    let (mask, mut key, mut reverse_key) = ((1 << (2 * len)) - 1, 0, 0);
    let mut end = 0;
    for batch in a.chunks(BATCH).chain([&a[..len - 1]]) {
        for &letter in batch {
            let bits = u64::from(two_bits(letter));
            (key, reverse_key) = ((key << 2 | bits) & mask, reverse_key >> 2 | (bits ^ 2) << (2 * len - 2));
            end += 1;
            if samples.may_hold(key) && end >= len {
                samples.record(key, end - len, false);
            }
            if reverse.is_some() && samples.may_hold(reverse_key) && end >= len {
                samples.record(reverse_key, end - len, true);
            }
        }
        watch.tick(3 * batch.len())?;
    }
    for (nth, word) in samples.words.iter().enumerate().filter(|(_, word)| word.count == 1) {
        let (text, row) = match reverse {
            Some(reverse) if word.is_reverse => (reverse, b.len() - nth * step - len),
            _ => (b, nth * step),
        };
        // Keys have only two bits of each letter.
        let column = word.at as usize;
        if a[column..].iter().chain(a).take(len).eq(&text[row..row + len]) {
            anchors[usize::from(word.is_reverse)].try_push(Cell { row, column })?;
        }
        watch.tick(2 * len)?;
    }
    anchors[1].reverse();
    Ok(anchors)
}

/// A longest chain of `anchors` that goes once round a circle of `m` letters.
///
/// It begins at the pivot: the middle of the longest collinear stretch, which is taken to be right.
pub(in crate::circles) fn cyclic_chain(mut anchors: Vec<Cell>, m: usize) -> Result<Vec<Cell>> {
    let ahead = |from: &Cell, to: &Cell| (to.column + m - from.column) % m;
    let stretches = anchors.chunk_by(|from, to| ahead(from, to).abs_diff(to.row - from.row) <= COLLINEAR);
    let Some(pivot) = stretches.max_by_key(|stretch| stretch.len()).map(|stretch| stretch[stretch.len() / 2]) else {
        return Ok(anchors);
    };
    let before = anchors.partition_point(|anchor| anchor.row < pivot.row);
    anchors.rotate_left(before);
    longest_increasing(&anchors, |anchor| ahead(&pivot, anchor))
}

/// A longest subsequence of `anchors` in which `key` rises, by patience sorting.
pub(in crate::circles) fn longest_increasing(anchors: &[Cell], key: impl Fn(&Cell) -> usize) -> Result<Vec<Cell>> {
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
    is_reverse: bool,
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
            samples.words.try_push(Word { key, at: 0, count: 2 * u8::from(twin.is_some()), is_reverse: false })?;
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

    fn record(&mut self, key: u64, at: usize, is_reverse: bool) {
        if let Some(nth) = self.slots[self.slot(key)].checked_sub(1) {
            let word = &mut self.words[nth as usize];
            *word = Word { key, at: at as u32, count: (word.count + 1).min(2), is_reverse };
        }
    }
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::{ACGT, mutated, noise, pick};

    use super::*;
    use crate::Strand;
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
            let texts = [b.clone(), oriented(&b, Strand::Reverse, 0)];
            let mut both = anchors(&a, &b, Some(&texts[1]), &Watch::unwatched()).unwrap();
            let (anchors, text) = (std::mem::take(&mut both[strand as usize]), &texts[strand as usize]);
            for anchor in &anchors {
                assert_eq!(oriented(&a, Strand::Forward, anchor.column)[..len], text[anchor.row..][..len]);
            }
            let chain = cyclic_chain(anchors.clone(), m).unwrap();
            let in_b = |anchor: &Cell| if strand == Strand::Forward { anchor.row } else { n - anchor.row - len };
            assert!(4 * chain.len() > 3 * anchors.len() && anchors.len() > n / sampling_step(m, n) / 2);
            assert!(chain.iter().all(|anchor| !(30..n / 10 - 30).contains(&in_b(anchor))));
            assert!(chain.windows(2).filter(|pair| pair[0].column > pair[1].column).count() <= 1);
        });
    }
}
