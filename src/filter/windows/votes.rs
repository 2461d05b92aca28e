//! Where an occurrence matches several windows, each of their bands holds its start and all of its diagonals.
//! So only the starts and diagonals that enough bands agree on remain.

use std::ops::Range;

use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::verify::Band;

/// Replaces the bands from `first` on by those that `votes` of them agree on, for a needle of `m` letters.
pub(super) fn keep_agreed(bands: &mut Vec<Band>, first: usize, votes: usize, m: usize) -> Result<()> {
    let mut voters = memory::collected(bands.drain(first..))?;
    voters.sort_unstable_by_key(|band| band.starts.start);
    let longest = voters.iter().map(|band| band.starts.len()).max().unwrap_or(0);
    // Near stretches are joined, so that a band is asked only a few times.
    for starts in covered(voters.iter().map(|band| band.starts.clone()), votes, longest / 8)? {
        let before = |end: usize| voters.partition_point(|band| band.starts.start < end);
        let near = &voters[before(starts.start.saturating_sub(longest))..before(starts.end)];
        // Three turns of the diagonals show each arc whole, where it begins in the second.
        let turns = |band: &Band| [0, m, 2 * m].map(|turn| turn + band.diagonal).map(|at| at..at + band.width.min(m));
        let arcs = near.iter().filter(|band| band.starts.end > starts.start).flat_map(turns);
        for arc in covered(arcs, votes, 0)? {
            if arc.start <= 2 * m && (arc.start > m || arc.len() >= m) {
                bands.try_push(Band { starts: starts.clone(), diagonal: arc.start % m, width: arc.len().min(m) })?;
            }
        }
    }
    Ok(())
}

/// The stretches that lie in at least `votes` of `ranges`, in order, and joined across gaps of up to `bridged`.
fn covered(ranges: impl Iterator<Item = Range<usize>>, votes: usize, bridged: usize) -> Result<Vec<Range<usize>>> {
    let (mut starts, mut ends, mut stretches) = (Vec::new(), Vec::new(), Vec::<Range<usize>>::new());
    for range in ranges {
        starts.try_push(range.start)?;
        ends.try_push(range.end)?;
    }
    starts.sort_unstable();
    ends.sort_unstable();
    for (&start, &end) in starts.iter().skip(votes - 1).zip(&ends).filter(|(start, end)| start < end) {
        match stretches.last_mut() {
            Some(last) if start <= last.end + bridged => last.end = end,
            _ => stretches.try_push(start..end)?,
        }
    }
    Ok(stretches)
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;

    use super::*;

    #[test]
    fn keeps_every_path_with_enough_votes_and_no_diagonal_without() {
        for_each_seed(300, |rng| {
            let (m, votes, count) = (rng.usize(1..20), rng.usize(2..5), rng.usize(..14));
            let band = |_| {
                let start = rng.usize(..30);
                Band { starts: start..start + rng.usize(1..20), diagonal: rng.usize(..m), width: rng.usize(1..m + 3) }
            };
            let voters: Vec<_> = (0..count).map(band).collect();
            let mut agreed = voters.clone();
            keep_agreed(&mut agreed, 0, votes, m).unwrap();
            for (diagonal, width) in (0..m).flat_map(|diagonal| (1..=m).map(move |width| (diagonal, width))) {
                let has_path =
                    |band: &&Band| band.width >= m || (diagonal + m - band.diagonal) % m + width <= band.width;
                let holders = |bands: &[Band], start| {
                    bands.iter().filter(has_path).filter(|band| band.starts.contains(&start)).count()
                };
                assert!((0..50).all(|start| holders(&voters, start) < votes || holders(&agreed, start) > 0));
                if width == 1 && agreed.iter().any(|band| has_path(&band)) {
                    assert!(voters.iter().filter(has_path).count() >= votes);
                }
            }
        });
    }
}
