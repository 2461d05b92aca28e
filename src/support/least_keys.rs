//! The least key at each position, where a key is given to a whole range of positions at once.
//!
//! A key goes into the O(log n) nodes of a segment tree that cover its range, and the minima are pushed down at the end.

use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

const NONE: u64 = u64::MAX;

/// Node i has the children 2i and 2i + 1, and the second half are the leaves.
#[derive(Default)]
pub(crate) struct LeastKeys(Vec<u64>);

impl LeastKeys {
    /// Begins with `len` positions and no key.
    pub(crate) fn reset(&mut self, len: usize, watch: &Watch) -> Result<()> {
        self.0.try_refill_watched(2 * len, NONE, watch)
    }

    /// Whether there are no positions.
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Gives `key`, which is below the greatest, to the positions `first..=last`.
    #[inline]
    pub(crate) fn offer(&mut self, first: usize, last: usize, key: u64) {
        let (mut low, mut high) = (self.0.len() / 2 + first, self.0.len() / 2 + last);
        while low <= high {
            // A node at either end is taken whether or not its parent will be: that needs no branch, and does no harm.
            self.0[low] = self.0[low].min(key);
            self.0[high] = self.0[high].min(key);
            (low, high) = (low.div_ceil(2), (high - 1) / 2);
        }
    }

    /// Each position that has a key, in order, with its least.
    pub(crate) fn settled(&mut self, watch: &Watch) -> Result<impl Iterator<Item = (usize, u64)> + use<'_>> {
        let nodes = &mut self.0;
        watch.for_each(2..nodes.len(), 1, |node| nodes[node] = nodes[node].min(nodes[node / 2]))?;
        Ok(nodes[nodes.len() / 2..].iter().copied().enumerate().filter(|&(_, key)| key != NONE))
    }
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;

    use super::*;

    #[test]
    fn keeps_the_least_key_of_the_ranges_that_hold_a_position() {
        for_each_seed(300, |rng| {
            let (len, watch, mut keys) = (rng.usize(1..70), Watch::unwatched(), LeastKeys::default());
            let mut plain = vec![NONE; len];
            keys.reset(len, &watch).unwrap();
            for _ in 0..rng.usize(..8) {
                let (first, key) = (rng.usize(..len), rng.u64(..20));
                let last = rng.usize(first..len);
                keys.offer(first, last, key);
                plain[first..=last].iter_mut().for_each(|least| *least = key.min(*least));
            }
            assert!(keys.settled(&watch).unwrap().eq(plain.into_iter().enumerate().filter(|&(_, key)| key != NONE)));
        });
    }
}
