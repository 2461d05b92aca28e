//! Whether a place in the text lies inside a copy of the needle, and which row it faces there.
//!
//! A word's worth of text letters is searched for in the needle, by Myers' algorithm. This is a heuristic: it only
//! decides where upper bounds are sought, and where a filter is not worth running.

use std::ops::Range;

use crate::Result;
use crate::block::Needle;
use crate::kernels::myers::Deltas;
use crate::support::watch::Watch;

const ROW_WORK: usize = 3;

/// From this k on, a probe costs little beside filtering or verifying even one occurrence's worth of text.
pub(crate) const CHEAP_FROM_K: usize = 128;

/// Whether the verifier follows copies of `needle`, and so gains from long stretches of them.
pub(crate) fn serves(needle: &Needle) -> bool {
    needle.slack() > 0 && !needle.linear && needle.m > super::rotations::LONGEST
}

/// The text letters in a probe.
pub(crate) fn len(needle: &Needle) -> usize {
    needle.m.min(u64::BITS as usize)
}

/// The row among `rows`, which are at most m, in which the letters before `column` end if they are close to the needle.
pub(crate) fn find(
    needle: &Needle,
    text: &[u8],
    column: usize,
    rows: Range<isize>,
    watch: &Watch,
) -> Result<Option<isize>> {
    let (len, m) = (len(needle), needle.m);
    let mut places = [0u64; 256];
    for (bit, &letter) in text[column - len..column].iter().enumerate() {
        places[usize::from(needle.alphabet.fold(letter))] |= 1 << bit;
    }
    // Unrelated DNA comes within a third of the letters, even of a long needle.
    let most = (len / 4).min(2 + len * needle.k / m);
    let (first, count) = (rows.start - len as isize, len + rows.len());
    let phase = first.rem_euclid(m as isize) as usize;
    let letters = needle.letters()[phase..].iter().chain(needle.unrolled()).take(count);
    let (mut deltas, mut cost, mut best) = (Deltas { rises: u64::MAX, falls: 0 }, len as u64, u64::MAX);
    for (index, &letter) in letters.enumerate() {
        let change = deltas.step(places[usize::from(letter)], Deltas::default()).at(len - 1);
        cost = cost + change.rises - change.falls;
        best = best.min(cost << 32 | index as u64);
        if index % 4096 == 0 {
            watch.tick(ROW_WORK * (count - index).min(4096))?;
        }
    }
    Ok((best >> 32 <= most as u64).then(|| first + 1 + best as u32 as isize))
}
