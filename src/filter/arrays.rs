//! Stretches of text that are made of the needle, such as a tandem array or the needle's own circle.
//!
//! A filter would pass all of such a stretch, at the price of a band for every hit. A few probes find it first.

use std::ops::Range;

use crate::Result;
use crate::block::{Block, Needle};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::verify::{Band, probe};

/// A probe costs about 3m. With so many letters and so many needles between them, probes add little to any filter.
const SEARCH_STRIDE: (usize, usize) = (1 << 14, 32);
/// The same inside an array, where they add little to the verifier.
const ARRAY_STRIDE: (usize, usize) = (1 << 10, 8);

/// Adds a band of all diagonals for each array in `block`, and lets `filter` add the bands for the other starts.
pub(super) fn filter_around(
    needle: &Needle,
    block: &Block,
    watch: &Watch,
    bands: &mut Vec<Band>,
    mut filter: impl FnMut(&Block, &mut Vec<Band>) -> Result<()>,
) -> Result<()> {
    let block = block.narrowed(needle, block.starts.clone());
    let Range { start: mut decided, end } = block.starts;
    // On a read, the probe would cost as much as the filter.
    if !probe::serves(needle) || (block.starts.len() < 4 * needle.m && needle.k < probe::CHEAP_FROM_K) {
        return filter(&block, bands);
    }
    let [search_stride, stride] = [SEARCH_STRIDE, ARRAY_STRIDE].map(|(letters, needles)| letters + needles * needle.m);
    let is_copy = |start: usize| -> Result<bool> {
        let column = block.text.len().min(start + (needle.m + probe::len(needle)) / 2);
        Ok(column >= probe::len(needle)
            && probe::find(needle, block.text, column, 0..needle.m as isize, watch)?.is_some())
    };
    // One noisy place does not end an array.
    let goes_on = |start: usize| -> Result<bool> { Ok(is_copy(start)? || is_copy(start + probe::len(needle))?) };
    let mut at = decided;
    while at < end {
        if is_copy(at)? {
            let (mut first, mut last) = (at, at);
            while first > decided && goes_on(decided.max(first.saturating_sub(stride)))? {
                first = decided.max(first.saturating_sub(stride));
            }
            while last + 1 < end && goes_on((last + stride).min(end - 1))? {
                last = (last + stride).min(end - 1);
            }
            if first < last {
                filter(&block.narrowed(needle, decided..first), bands)?;
                bands.try_push(Band { starts: first..last + 1, diagonal: 0, width: needle.m })?;
                (decided, at) = (last + 1, last + 1);
            }
        }
        at += search_stride;
    }
    filter(&block.narrowed(needle, decided..end), bands)
}
