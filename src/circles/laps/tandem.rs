//! The letters that lie in a tandem repeat of a short period, such as a microsatellite.
//!
//! A letter counts if it lies in a q-gram that has a twin within that period, or in a short gap between two such.

use super::grams::{GramTable, LEAST_Q};
use super::repeated;
use crate::Result;
use crate::support::memory;
use crate::support::watch::Watch;

/// What one error, or two near each other, can leave uncovered in a repeat.
const LONGEST_GAP: usize = 10;

/// For each letter of `circle`, whether it lies in a tandem repeat whose period is at most `longest_period`, and at
/// most half the circle.
pub(super) fn in_tandem(circle: &[u8], longest_period: usize, watch: &Watch) -> Result<Vec<bool>> {
    let (m, longest_period) = (circle.len(), longest_period.min(circle.len() / 2));
    // Twins by chance stay rare even in DNA that is nearly all A and T.
    let q = LEAST_Q.max(longest_period.max(1).ilog2() as usize + 4);
    let letters = repeated(circle, m + longest_period + LONGEST_GAP + q, watch)?;
    let mut table = GramTable::new(letters.len().min(4 * longest_period), watch)?;
    let (mut covered, mut ends) = (memory::filled_watched(letters.len(), false, watch)?, [None; 2]);
    watch.for_each(letters.windows(q).enumerate(), 10, |(at, gram)| {
        if let Some(twin) = table.find(gram, &letters).filter(|twin| at - twin <= longest_period) {
            for (start, end) in [twin, at].into_iter().zip(&mut ends) {
                let near = end.filter(|&end| end <= start + q && start <= end + LONGEST_GAP);
                covered[near.unwrap_or(start)..start + q].fill(true);
                *end = Some(start + q);
            }
        }
        *table.slot(gram) = at as u32;
    })?;
    for at in (m..letters.len()).rev() {
        covered[at - m] |= covered[at];
    }
    covered.truncate(m);
    Ok(covered)
}

/// Whether `circle`, which is not empty, is such a repeat but for an eighth of its letters, or for `spare` of them.
pub(super) fn is_tandem(circle: &[u8], longest_period: usize, spare: usize, watch: &Watch) -> Result<bool> {
    let outside = in_tandem(circle, longest_period, watch)?.iter().filter(|&&covered| !covered).count();
    Ok(outside <= spare.max(circle.len() / 8))
}
