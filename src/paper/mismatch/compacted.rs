//! A list whose items merge, in memory that follows what is left after merging.

use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;

/// A list this short is not worth compacting before it is read.
const SHORT_LIST: usize = if cfg!(test) { 16 } else { 4096 };

/// An item that can take in its neighbours in sorted order.
pub(super) trait Absorb {
    fn key(&self) -> u64;

    /// Takes in `next`, whose key is no smaller, if the two belong together.
    fn absorb(&mut self, next: &Self) -> bool;
}

/// A list that is sorted and merged whenever it has doubled.
pub(super) struct Compacted<T> {
    items: Vec<T>,
    settled: usize,
}

impl<T> Default for Compacted<T> {
    fn default() -> Self {
        Self { items: Vec::new(), settled: 0 }
    }
}

impl<T: Absorb> Compacted<T> {
    pub(super) fn clear(&mut self) {
        self.items.clear();
        self.settled = 0;
    }

    #[inline]
    pub(super) fn push(&mut self, item: T, watch: &Watch) -> Result<()> {
        if self.items.len() > 2 * self.settled + SHORT_LIST {
            self.compacted(watch)?;
        }
        self.items.try_push(item)
    }

    pub(super) fn latest(&mut self) -> Option<&mut T> {
        self.items.last_mut()
    }

    /// The merged items, in order.
    pub(super) fn compacted(&mut self, watch: &Watch) -> Result<&[T]> {
        sort_by_key(&mut self.items, &T::key, watch)?;
        self.items.dedup_by(|next, kept| kept.absorb(next));
        self.settled = self.items.len();
        Ok(&self.items)
    }
}
