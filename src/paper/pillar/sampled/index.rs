//! An LCP index on a sample of the positions, chosen by a difference cover.
//!
//! With period v = r², the sample is the positions whose remainder is below r or a multiple of r. Any two positions
//! are both in the sample after one shift below v. The v letters from each sampled position get a name, and an
//! ordinary LCP index on the names counts equal blocks. It takes O(n/r) space, and O(nr) letters are compared.

use crate::Result;
use crate::paper::pillar::lcp_index::LcpIndex;
use crate::paper::pillar::letters::Letters;
use crate::support::memory;
use crate::support::watch::Watch;

/// The most that a sampled position takes: the index of one direction, while that of the other is built.
const BYTES_PER_SAMPLE: u64 = 48;
/// Below this root, a query is no faster, since its cache misses cost as much as comparing a block.
const LEAST_ROOT: u64 = 16;
/// Indexing one name takes about as long as comparing this many letters.
const COMPARISONS_PER_NAME: u64 = 2048;
/// What naming a block costs, beside reading it.
const NAME_WORK: usize = 100;
const VACANT: u32 = u32::MAX;

/// A position in one of two strings, counted from the end that is read first.
pub(super) type Place = (usize, usize);

/// Which positions of two strings are sampled.
#[derive(Clone, Copy)]
pub(super) struct Cover {
    root: usize,
    /// The whole periods in each string.
    periods: [usize; 2],
}

impl Cover {
    /// The densest cover whose indexes fit in `memory` bytes. `None` if it would sample nothing.
    pub(super) fn within(memory: usize, lens: [usize; 2]) -> Option<Self> {
        let total = (lens[0] as u64).saturating_add(lens[1] as u64);
        let root = total.saturating_mul(2 * BYTES_PER_SAMPLE).checked_div(memory as u64)? + 1;
        Self::with_root(usize::try_from(root.max(LEAST_ROOT)).ok()?, lens)
    }

    pub(super) fn with_root(root: usize, lens: [usize; 2]) -> Option<Self> {
        let period = root.checked_mul(root)?;
        let cover = Self { root, periods: lens.map(|len| len / period) };
        (1..VACANT as usize).contains(&cover.samples()).then_some(cover)
    }

    pub(super) fn period(self) -> usize {
        self.root * self.root
    }

    /// What building one index costs, in letters compared.
    pub(super) fn cost(self) -> u64 {
        (self.samples() as u64).saturating_mul(3 * self.period() as u64 + COMPARISONS_PER_NAME)
    }

    /// A shift, below the period, that takes both positions into the sample.
    pub(super) fn shift(self, a: usize, b: usize) -> usize {
        let (root, period) = (self.root, self.period());
        let target = (a % root + root - b % root) % root;
        (target + period - a % period) % period
    }

    fn samples(self) -> usize {
        (2 * self.root - 1) * (self.periods[0] + self.periods[1])
    }

    /// A sampled place's number. Places a period apart get consecutive numbers.
    fn number(self, (side, position): Place) -> usize {
        let remainder = position % self.period();
        let class = if remainder < self.root { remainder } else { self.root - 1 + remainder / self.root };
        class * (self.periods[0] + self.periods[1]) + side * self.periods[0] + position / self.period()
    }

    fn place(self, number: usize) -> Place {
        let per_class = self.periods[0] + self.periods[1];
        let (class, nth) = (number / per_class, number % per_class);
        let remainder = if class < self.root { class } else { (class + 1 - self.root) * self.root };
        let side = usize::from(nth >= self.periods[0]);
        (side, (nth - side * self.periods[0]) * self.period() + remainder)
    }
}

/// The index for one direction.
pub(super) struct BlockIndex {
    cover: Cover,
    names: LcpIndex,
}

impl BlockIndex {
    /// `block` gives the period's worth of letters at a place, or as many as there are.
    pub(super) fn new<'a>(cover: Cover, block: impl Fn(Place) -> Letters<'a>, watch: &Watch) -> Result<Self> {
        let names = names(cover.samples(), |number| block(cover.place(number)), watch)?;
        Ok(Self { cover, names: LcpIndex::new(names, watch)? })
    }

    /// How many blocks from two sampled places are equal, up to the `most` that both strings still hold.
    pub(super) fn equal_blocks(&self, a: Place, b: Place, most: usize) -> usize {
        if most == 0 { 0 } else { self.names.lcp(self.cover.number(a), self.cover.number(b)).min(most) }
    }
}

/// For each block, the number of the first that is equal to it.
fn names<'a>(count: usize, block: impl Fn(usize) -> Letters<'a>, watch: &Watch) -> Result<Vec<u32>> {
    let mut names = memory::with_capacity(count)?;
    let mut slots = memory::filled_watched(2 * count, (0, VACANT), watch)?;
    for number in 0..count {
        let letters = block(number);
        watch.tick(NAME_WORK + 3 * letters.len() / letters.per_word())?;
        let digest = letters.digest();
        let is_equal = |other: Letters| other.len() == letters.len() && other.common_prefix(letters) == letters.len();
        let mut slot = digest as usize % slots.len();
        while slots[slot].1 != VACANT && !(slots[slot].0 == digest && is_equal(block(slots[slot].1 as usize))) {
            slot = (slot + 1) % slots.len();
        }
        if slots[slot].1 == VACANT {
            slots[slot] = (digest, number as u32);
        }
        names.push(slots[slot].1);
    }
    Ok(names)
}
