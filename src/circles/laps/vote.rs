//! A better unit, by a vote of the copies.
//!
//! The unit is divided wherever most copies agree with it on both sides. Each part then becomes the string that most
//! copies have there. A vote on strings is not split by the many ways to place one indel, and mends a gap of any length.

use std::cmp::Reverse;

use super::wraparound::Wraparound;
use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;

/// When no two copies are alike, a part is still replaced if its length is further than this from the median.
const LENGTH_TOLERANCE: usize = 3;

/// The unit that the copies in `alignment` elect. Its origin stays.
///
/// A copy agrees with the unit at a place if it has `flank` of its letters on each side: 1, or a few.
pub(super) fn vote(unit: &[u8], read: &[u8], alignment: &Wraparound, flank: usize, watch: &Watch) -> Result<Vec<u8>> {
    let (m, margins) = (unit.len(), margins(unit, read, alignment, flank, watch)?);
    let (mut elected, mut copies, mut from) = (memory::with_capacity(m)?, Vec::new(), 0);
    for to in (1..=m).filter(|&to| to == m || margins[to] > 0) {
        let mut part = &unit[from..to];
        if part.len() > 1 || margins[from] <= 0 {
            let starts = ((from + m - alignment.phase) % m..alignment.columns()).step_by(m);
            let columns = starts.map(|start| start..start + part.len());
            let whole = columns.take_while(|columns| columns.end <= alignment.columns());
            copies.clear();
            copies.try_extend(whole.map(|columns| &read[alignment.span(columns)]))?;
            watch.tick(30 * copies.len())?;
            part = winner(part, &mut copies);
        }
        elected.try_extend_from_slice(part)?;
        from = to;
    }
    Ok(elected)
}

/// Before each letter of the unit, how many more copies agree with it there than do not.
fn margins(unit: &[u8], read: &[u8], alignment: &Wraparound, flank: usize, watch: &Watch) -> Result<Vec<i32>> {
    let m = unit.len();
    let (mut margins, mut equal) = (memory::filled_watched(m, 0, watch)?, 0);
    let mut place = (alignment.phase + m - flank) % m;
    watch.for_each(alignment.equalities(unit, read), 3, |is_equal| {
        equal = if is_equal { equal + 1 } else { 0 };
        place = if place + 1 == m { 0 } else { place + 1 };
        margins[place] += if equal >= 2 * flank { 1 } else { -1 };
    })?;
    Ok(margins)
}

/// The most frequent of `copies`. Ties go to `current`, and then to the length nearest the median.
fn winner<'a>(current: &'a [u8], copies: &mut [&'a [u8]]) -> &'a [u8] {
    if copies.is_empty() {
        return current;
    }
    copies.sort_unstable_by_key(|&copy| (copy.len(), copy));
    let (low, high) = (copies[(copies.len() - 1) / 2].len(), copies[copies.len() / 2].len());
    let off_median = |part: &[u8]| part.len().abs_diff(part.len().clamp(low, high));
    let groups = copies.chunk_by(|a, b| a == b).map(|group| (group.len(), group[0]));
    let standing = (off_median(current) <= LENGTH_TOLERANCE).then_some((1, current));
    let rank = |&(votes, part): &(usize, &[u8])| {
        (off_median(part) <= LENGTH_TOLERANCE, votes, part == current, Reverse(off_median(part)))
    };
    groups.chain(standing).max_by_key(rank).map_or(current, |(_, part)| part)
}
