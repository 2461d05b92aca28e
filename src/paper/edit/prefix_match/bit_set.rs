//! A set of small integers with neighbour queries: a tree of 64-bit words.

use crate::Result;
use crate::support::memory::TryGrow;

/// Enough for 2³⁶ members.
const MAX_LEVELS: usize = 6;

/// A subset of `0..len` that starts full and only shrinks.
#[derive(Default)]
pub(crate) struct BitSet {
    /// Level 0 has a bit for each integer, and each further level one for each word below that is not zero.
    levels: [Vec<u64>; MAX_LEVELS],
    height: usize,
}

impl BitSet {
    /// Makes this the set `0..len`.
    pub(crate) fn fill(&mut self, mut len: usize) -> Result<()> {
        self.height = 0;
        for level in &mut self.levels {
            level.try_refill(len / 64, u64::MAX)?;
            level.try_push((1 << (len % 64)) - 1)?;
            self.height += 1;
            if len < 64 {
                break;
            }
            len = len.div_ceil(64);
        }
        Ok(())
    }

    /// The least member that is at least `from`.
    #[inline]
    pub(crate) fn next(&self, mut from: usize) -> Option<usize> {
        for (height, level) in self.levels[..self.height].iter().enumerate() {
            let word = level.get(from / 64)? >> (from % 64);
            if word != 0 {
                let below = self.levels[..height].iter().rev();
                let found = from + word.trailing_zeros() as usize;
                return Some(below.fold(found, |at, level| 64 * at + level[at].trailing_zeros() as usize));
            }
            from = from / 64 + 1;
        }
        None
    }

    /// The greatest member that is at most `from`, which is below the length.
    #[inline]
    pub(crate) fn previous(&self, mut from: usize) -> Option<usize> {
        for (height, level) in self.levels[..self.height].iter().enumerate() {
            let word = level[from / 64] << (63 - from % 64);
            if word != 0 {
                let below = self.levels[..height].iter().rev();
                let found = from - word.leading_zeros() as usize;
                return Some(below.fold(found, |at, level| 64 * at + level[at].ilog2() as usize));
            }
            from = (from / 64).checked_sub(1)?;
        }
        None
    }

    /// The least integer that is at least `from` and no member. Takes time linear in the run of members.
    pub(crate) fn next_absent(&self, mut from: usize) -> usize {
        loop {
            let run = (self.levels[0][from / 64] >> (from % 64)).trailing_ones() as usize;
            from += run;
            if run == 0 || !from.is_multiple_of(64) {
                return from;
            }
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, member: usize) {
        self.clear(member / 64, 1 << (member % 64));
    }

    /// Removes `first..=last`, in time linear in the words that change.
    #[inline]
    pub(crate) fn remove_all(&mut self, mut first: usize, last: usize) {
        while let Some(member) = self.next(first).filter(|&member| member <= last) {
            let end = last.min(member | 63);
            self.clear(member / 64, (u64::MAX >> (63 - (end - member))) << (member % 64));
            first = end + 1;
        }
    }

    #[inline]
    fn clear(&mut self, mut index: usize, mut bits: u64) {
        for level in &mut self.levels[..self.height] {
            level[index] &= !bits;
            if level[index] != 0 {
                break;
            }
            (index, bits) = (index / 64, 1 << (index % 64));
        }
    }
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::pick;

    use super::*;

    #[test]
    fn behaves_like_a_list_of_flags() {
        let mut set = BitSet::default();
        for_each_seed(60, |rng| {
            let len = pick(rng, &[1, 63, 64, 65, 4032, 4095, 4096, 4097, 9000]);
            let mut flags = vec![true; len];
            set.fill(len).unwrap();
            for _ in 0..60 {
                let at = rng.usize(..len);
                assert_eq!(set.next(at), (at..len).find(|&at| flags[at]));
                assert_eq!(set.previous(at), (0..=at).rfind(|&at| flags[at]));
                assert_eq!(set.next_absent(at), (at..len).find(|&at| !flags[at]).unwrap_or(len));
                let last = (at + pick(rng, &[0, 5, 64, len / 4])).min(len - 1);
                flags[at..=last].fill(false);
                if last == at { set.remove(at) } else { set.remove_all(at, last) }
            }
        });
    }
}
