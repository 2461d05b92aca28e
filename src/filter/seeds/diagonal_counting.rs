//! Diagonal counting: from one needle's hits to bands.
//!
//! The hits of an occurrence lie on slack + 1 neighbouring diagonals, so in two neighbouring bins of that width.
//! Each hit votes in the pair of bins that it opens and in the pair that it closes. Sorting brings the votes of a
//! pair together, and a window as long as an occurrence slides over them. Nothing depends on m but arithmetic.

use std::ops::Range;

use super::scan::Hit;
use crate::Result;
use crate::block::Needle;
use crate::support::memory::TryGrow;
use crate::verify::Band;

/// A hit in one pair of bins.
#[derive(Clone, Copy)]
pub(super) struct Vote {
    /// The pair's lower bin.
    bin: u32,
    at: u32,
    /// The diagonal, counted from the first of `bin`.
    offset: u32,
    is_in_lower: bool,
}

/// Fills the empty `bands` with one wherever `threshold` of `hits`, each q letters long, could belong to one occurrence.
pub(super) fn count(
    needle: &Needle,
    hits: &[Hit],
    q: usize,
    threshold: usize,
    votes: &mut Vec<Vote>,
    bands: &mut Vec<Band>,
) -> Result<()> {
    if hits.len() < threshold {
        return Ok(());
    }
    let (m, slack) = (needle.m, needle.slack());
    // The diagonals of a linear needle do not wrap. The last bin takes the diagonals that are left over.
    let (period, width) = (if needle.linear { u32::MAX } else { m as u32 }, slack as u32 + 1);
    let last_bin = period / width - 1;
    votes.clear();
    votes.try_reserve(2 * hits.len())?;
    for &Hit { at, position, .. } in hits {
        let diagonal = (at + m as u32 - position) % period;
        let bin = last_bin.min(diagonal / width);
        let offset = diagonal - bin * width;
        votes.push(Vote { bin, at, offset, is_in_lower: true });
        if slack > 0 {
            let (bin, its_width) = if bin == 0 { (last_bin, period - last_bin * width) } else { (bin - 1, width) };
            votes.push(Vote { bin, at, offset: offset + its_width, is_in_lower: false });
        }
    }
    votes.sort_unstable_by_key(|vote| u64::from(vote.bin) << 32 | u64::from(vote.at));

    for votes in votes.chunk_by(|a, b| a.bin == b.bin) {
        let mut add = |(starts, voters): (Range<usize>, Range<usize>)| {
            let voters = &votes[voters];
            // Otherwise the next pair has all these votes too.
            if !voters.iter().any(|vote| vote.is_in_lower) {
                return Ok(());
            }
            let (low, high) =
                voters.iter().fold((u32::MAX, 0), |(low, high), v| (v.offset.min(low), v.offset.max(high)));
            let (lowest, width) = ((voters[0].bin * width + low) as usize, (high - low) as usize + 2 * slack + 1);
            let mut band = Band { starts, diagonal: (lowest + m - slack) % m, width };
            if needle.linear {
                // An occurrence starts on its first diagonal.
                band.starts.start = band.starts.start.max(lowest.saturating_sub(m + slack));
                band.starts.end = band.starts.end.min((lowest + width).saturating_sub(m + slack));
            }
            if band.starts.is_empty() { Ok(()) } else { bands.try_push(band) }
        };
        let mut open: Option<(Range<usize>, Range<usize>)> = None;
        for (index, window) in votes.windows(threshold).enumerate() {
            let starts =
                (window[threshold - 1].at as usize + q).saturating_sub(needle.reach())..window[0].at as usize + 1;
            match &mut open {
                _ if starts.is_empty() => {}
                Some((known, voters)) if starts.start <= known.end => {
                    (known.end, voters.end) = (starts.end, index + threshold)
                }
                _ => open.replace((starts, index..index + threshold)).map_or(Ok(()), &mut add)?,
            }
        }
        open.map_or(Ok(()), add)?;
    }
    drop_contained(bands, m);
    Ok(())
}

/// A copy that straddles two bins leaves a band in two pairs, and one of them holds the other.
fn drop_contained(bands: &mut Vec<Band>, m: usize) {
    bands.sort_unstable_by_key(|band| (band.starts.start, !band.starts.end, !band.width));
    bands.dedup_by(|band, outer| {
        band.starts.end <= outer.starts.end && (band.diagonal + m - outer.diagonal) % m + band.width <= outer.width
    });
}
