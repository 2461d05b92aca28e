//! Sorting that can be interrupted, and that allocates nothing.

use crate::Result;
use crate::support::watch::{BATCH, Watch};

/// The standard sort takes some milliseconds for this many items.
const SORTED_AT_ONCE: usize = if cfg!(test) { 2 * SAMPLES } else { 1 << 17 };
/// A longer list is split at the median of this many keys.
const SAMPLES: usize = 63;
/// About what one item costs in the standard sort, and in a split.
const SORT_WORK: usize = 30;
const SPLIT_WORK: usize = 3;

/// Sorts `items` by `key`. Equal ones may change their order. The work counts against no budget.
pub(crate) fn sort_by_key<T, K: Ord + Copy>(mut items: &mut [T], key: &impl Fn(&T) -> K, watch: &Watch) -> Result<()> {
    while items.len() > SORTED_AT_ONCE {
        // Splitting would undo an order that is there.
        if is_sorted(items, key, watch)? {
            return Ok(());
        }
        let mut samples: [K; SAMPLES] = std::array::from_fn(|nth| key(&items[items.len() / SAMPLES * nth]));
        let pivot = *samples.select_nth_unstable(SAMPLES / 2).1;
        let (lower, rest) = split(items, |item| key(item) < pivot, watch)?;
        let (_, higher) = split(rest, |item| key(item) == pivot, watch)?;
        // Recursion takes the shorter side, and so stays shallow.
        let (shorter, longer) = if lower.len() < higher.len() { (lower, higher) } else { (higher, lower) };
        sort_by_key(shorter, key, watch)?;
        items = longer;
    }
    items.sort_unstable_by_key(key);
    watch.poll(SORT_WORK * items.len())
}

fn is_sorted<T, K: Ord>(items: &[T], key: &impl Fn(&T) -> K, watch: &Watch) -> Result<bool> {
    for from in (0..items.len()).step_by(BATCH) {
        if !items[from..items.len().min(from + BATCH + 1)].is_sorted_by_key(key) {
            return Ok(false);
        }
        watch.poll(BATCH)?;
    }
    Ok(true)
}

/// Moves the items that go first to the front, and returns them and the others.
fn split<'i, T>(
    items: &'i mut [T],
    goes_first: impl Fn(&T) -> bool,
    watch: &Watch,
) -> Result<(&'i mut [T], &'i mut [T])> {
    let mut front = 0;
    for at in 0..items.len() {
        items.swap(front, at);
        front += usize::from(goes_first(&items[front]));
        watch.poll(SPLIT_WORK)?;
    }
    Ok(items.split_at_mut(front))
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::pick;

    use super::*;

    #[test]
    fn sorts_as_the_standard_sort_does() {
        for_each_seed(100, |rng| {
            let keys = pick(rng, &[1, 3, 100, u64::MAX]);
            let mut items: Vec<u64> = (0..rng.usize(..3000)).map(|_| rng.u64(..keys)).collect();
            let mut want = items.clone();
            want.sort_unstable();
            sort_by_key(&mut items, &|&item| item, &Watch::unwatched()).unwrap();
            assert_eq!(items, want);
        });
    }

    #[test]
    fn sees_a_descent_between_two_batches_and_can_be_stopped() {
        let mut items: Vec<usize> = (0..8 * BATCH).map(|at| at % BATCH).collect();
        assert!(sort_by_key(&mut items.clone(), &|&item| item, &Watch::until(&true.into())).is_err());
        sort_by_key(&mut items, &|&item| item, &Watch::unwatched()).unwrap();
        assert!(items.is_sorted());
    }
}
