//! A list whose items merge, in memory that follows what is left after merging.
//!
//! A long list is sorted by radix, as in the paper, so that each item costs constant time: at most six passes.

use super::branches::{Branch, enter};
use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};

/// A list this short is not worth compacting before it is read.
const SHORT_LIST: usize = if cfg!(test) { 16 } else { 4096 };
/// A list this short is sorted by comparing, which is faster than counting 2^`DIGIT_BITS` digits.
const COMPARED: usize = SHORT_LIST / 8;
const DIGIT_BITS: u32 = 11;

/// An item that can take in its neighbours in sorted order.
pub(crate) trait Absorb: Copy {
    fn key(&self) -> u64;

    /// Takes in `next`, whose key is no smaller, if the two belong together.
    fn absorb(&mut self, next: &Self) -> bool;
}

/// A list that is sorted and merged whenever it has doubled.
pub(crate) struct Compacted<T> {
    items: Vec<T>,
    /// The other half of a pass of the sort.
    spare: Vec<T>,
    settled: usize,
    pushed: usize,
}

impl<T> Default for Compacted<T> {
    fn default() -> Self {
        Self { items: Vec::new(), spare: Vec::new(), settled: 0, pushed: 0 }
    }
}

impl<T: Absorb> Compacted<T> {
    pub(crate) fn clear(&mut self) {
        self.items.clear();
        (self.settled, self.pushed) = (0, 0);
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T, watch: &Watch) -> Result<()> {
        if self.items.len() > 2 * self.settled + SHORT_LIST {
            self.compacted(watch)?;
        }
        self.pushed += 1;
        self.items.try_push(item)
    }

    pub(crate) fn extend(&mut self, items: impl IntoIterator<Item = T>, watch: &Watch) -> Result<()> {
        items.into_iter().try_for_each(|item| self.push(item, watch))
    }

    /// The items since it was cleared, merged or not.
    pub(crate) fn pushed(&self) -> usize {
        self.pushed
    }

    pub(crate) fn latest(&mut self) -> Option<&mut T> {
        self.items.last_mut()
    }

    /// The merged items, in order.
    pub(crate) fn compacted(&mut self, watch: &Watch) -> Result<&[T]> {
        if self.items.len() <= COMPARED {
            self.items.sort_unstable_by_key(T::key);
        } else {
            self.radix_sort(watch)?;
        }
        self.items.dedup_by(|next, kept| kept.absorb(next));
        self.settled = self.items.len();
        Ok(&self.items)
    }

    /// Sorts by each digit in which the keys differ, from the lowest. The work counts against no budget.
    fn radix_sort(&mut self, watch: &Watch) -> Result<()> {
        enter(Branch::RadixSort);
        let (least, most) =
            self.items.iter().fold((u64::MAX, 0), |(least, most), item| (item.key().min(least), item.key().max(most)));
        self.spare.try_resize_watched(self.items.len(), self.items[0], watch)?;
        let mut places = memory::filled(1 << DIGIT_BITS, 0)?;
        for shift in (0..u64::BITS - (most - least).leading_zeros()).step_by(DIGIT_BITS as usize) {
            let digit = |item: &T| ((item.key() - least) >> shift) as usize % (1 << DIGIT_BITS);
            places.fill(0);
            self.items.iter().for_each(|item| places[digit(item)] += 1);
            places.iter_mut().fold(0, |before, place| before + std::mem::replace(place, before));
            for batch in self.items.chunks(BATCH) {
                for item in batch {
                    let place = &mut places[digit(item)];
                    (self.spare[*place], *place) = (*item, *place + 1);
                }
                watch.poll(4 * batch.len())?;
            }
            std::mem::swap(&mut self.items, &mut self.spare);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::pick;

    use super::*;
    use crate::paper::mismatch::branches::entered_during;

    impl Absorb for u64 {
        fn key(&self) -> u64 {
            *self
        }

        fn absorb(&mut self, next: &Self) -> bool {
            self == next
        }
    }

    #[test]
    fn sorts_keys_of_any_width() {
        let entered = entered_during(|| {
            for_each_seed(100, |rng| {
                let (least, width) = (rng.u64(..1 << 63), pick(rng, &[1, 50, 1 << 11, 1 << 23, 1 << 63]));
                let mut keys: Vec<_> = (0..rng.usize(..300)).map(|_| least + rng.u64(..=width)).collect();
                let (mut list, watch) = (Compacted::default(), Watch::unwatched());
                list.extend(keys.iter().copied(), &watch).unwrap();
                keys.sort_unstable();
                keys.dedup();
                assert_eq!(list.compacted(&watch).unwrap(), keys);
            });
        });
        assert!(entered(Branch::RadixSort));
    }
}
