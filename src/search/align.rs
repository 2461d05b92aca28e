//! The alignment behind a match.

use std::ops::Range;

use super::Text;
use super::compiled::Compiled;
use crate::block::Needle;
use crate::circles;
use crate::support::watch::Watch;
use crate::{Cigar, Error, Match, Operation, Result};

/// Checks that `found` is an occurrence in `text`, since it may come from anywhere, and aligns it.
pub(super) fn align(compiled: &Compiled, text: Text, found: &Match) -> Result<Cigar> {
    let Match { start, end, rotation, distance, pattern, strand } = *found;
    let forged = |why: String| Error::argument(format!("this is no match of the matcher in this text: {why}"));
    let needle = compiled.needle(pattern, strand);
    let needle = needle.ok_or_else(|| forged(format!("there is no pattern {pattern} on the {strand:?} strand")))?;
    let (m, k, n) = (needle.m, needle.k, text.letters.len() as u64);
    let rotations = if needle.linear { 1 } else { m as u64 };
    if rotation >= rotations {
        return Err(forged(format!("rotation {rotation} is not below {rotations}")));
    } else if distance > k as u64 {
        return Err(forged(format!("distance {distance} is above k = {k}")));
    } else if start >= n || end < start || (end > n && !text.is_circular) {
        return Err(forged(format!("{start}..{end} is no span of a text of {n} letters")));
    } else if (end - start).abs_diff(m as u64) > needle.slack() as u64 {
        return Err(forged(format!("{start}..{end} is too far from the pattern's length, {m}")));
    }
    within(needle, rotation, text, start as usize..end as usize, distance as usize, &Watch::new(&compiled.options))?
        .filter(|cigar| cost(cigar) == distance)
        .ok_or_else(|| forged(format!("{start}..{end} is not at distance {distance} from rotation {rotation}")))
}

/// The alignment of one rotation with all of `span`, unless it costs more than `at_most`.
pub(super) fn within(
    needle: &Needle,
    rotation: u64,
    text: Text,
    span: Range<usize>,
    at_most: usize,
    watch: &Watch,
) -> Result<Option<Cigar>> {
    if span.len().abs_diff(needle.m) > needle.slack() {
        return Ok(None);
    }
    let (turned, mut across_origin) =
        (&needle.unrolled()[needle.renumbered(rotation as usize)..][..needle.m], Vec::new());
    circles::align(turned, text.read(span, &mut across_origin)?, needle.metric, needle.alphabet, at_most, watch)
}

pub(super) fn cost(cigar: &Cigar) -> u64 {
    cigar.runs().iter().filter(|run| run.0 != Operation::Equal).map(|run| run.1 as u64).sum()
}
