//! Exact circular pattern matching in O(m + n), with tests for equal letters alone (the paper's appendix A).
//!
//! At each text position, take the longest suffix of the pattern that ends there and the longest prefix that begins
//! there. Every window of m letters inside the two is a rotation, and every rotation is found so. Both lengths come
//! from prefix arrays.

use crate::Result;
use crate::block::{Detail, Findings, Needle, Witness, prices};
use crate::support::memory::TryGrow;
use crate::support::watch::{BATCH, Watch};

/// The buffers of [`search`].
#[derive(Default)]
pub(crate) struct PrefixArrays {
    prefixes: Vec<u32>,
    suffix_lens: Vec<u32>,
    /// For each start, of the intervals that begin there the one that goes furthest: its end and its anchor.
    intervals: Vec<(u32, u32)>,
}

/// Finds the needle, whose letters match only when equal, at distance 0 in the folded `text`, which holds at least m
/// letters. `offset` is added to every position.
pub(crate) fn search(
    needle: &Needle,
    text: &[u8],
    offset: usize,
    arrays: &mut PrefixArrays,
    watch: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    let PrefixArrays { prefixes, suffix_lens, intervals } = arrays;
    let (pattern, m, n) = (needle.letters(), needle.m, text.len());
    suffix_lens.try_refill_watched(n + 1, 0, watch)?;
    if !needle.linear {
        let record = |at, len| suffix_lens[n - at] = len as u32;
        prefix_lens(m, |at| pattern[m - 1 - at], n, |at| text[n - 1 - at], prefixes, watch, record)?;
    }
    intervals.try_refill_watched(n - m + 1, (0, 0), watch)?;
    // An anchor faces the pattern's first letter. Shift 0 has one at its start, so that none is needed at n.
    let record = |anchor: usize, len: usize| {
        let first = anchor - suffix_lens[anchor] as usize;
        if anchor + len >= first + m {
            intervals[first] = intervals[first].max(((anchor + len + 1 - m) as u32, anchor as u32));
        }
    };
    prefix_lens(m, |at| pattern[at], n, |at| text[at], prefixes, watch, record)?;

    // Rotations are equal when they differ by a multiple of the primitive root's length.
    let root = (1..m).find(|&len| len + prefixes[len] as usize == m).filter(|len| m % len == 0).unwrap_or(m);
    let (detail, mut next) = (findings.detail(), 0);
    for (first, &(end, anchor)) in intervals.iter().enumerate() {
        let (first, end) = (first.max(next), end as usize);
        if first >= end {
            watch.poll(1)?;
            continue;
        }
        let witness = |start: usize| {
            let rotation = needle.renumbered((start + m - anchor as usize) % m) % root;
            Witness { distance: 0, start: offset + start, rotation, end: offset + start + m }
        };
        match detail {
            Detail::Starts => findings.push_starts(offset + first, offset + end - 1)?,
            _ if detail.gap(m) == 0 => (first..end).try_for_each(|start| findings.push_match(witness(start)))?,
            _ => findings.push_group(offset + first, offset + end - 1, witness(first))?,
        }
        watch.tick(end - first)?;
        next = end;
    }
    Ok(())
}

/// Fills `prefixes` with the pattern's prefix array, and tells `record` how long a prefix of the pattern begins at each
/// position of the text.
#[inline]
fn prefix_lens(
    m: usize,
    pattern: impl Fn(usize) -> u8,
    n: usize,
    text: impl Fn(usize) -> u8,
    prefixes: &mut Vec<u32>,
    watch: &Watch,
    mut record: impl FnMut(usize, usize),
) -> Result<()> {
    prefixes.try_refill_watched(m, m as u32, watch)?;
    let mut furthest = Furthest::default();
    for at in 1..m {
        prefixes[at] = furthest.len_at(at, prefixes, m - at, |len| pattern(len) == pattern(at + len), watch)? as u32;
        watch.tick(prices::EXACT_LETTER)?;
    }
    let mut furthest = Furthest::default();
    for at in 0..n {
        record(at, furthest.len_at(at, prefixes, m.min(n - at), |len| pattern(len) == text(at + len), watch)?);
        watch.tick(prices::EXACT_LETTER)?;
    }
    Ok(())
}

/// The occurrence of a prefix of the pattern that has reached furthest. What lies inside it is not compared again.
#[derive(Default)]
struct Furthest {
    start: usize,
    end: usize,
}

impl Furthest {
    #[inline]
    fn len_at(
        &mut self,
        at: usize,
        prefixes: &[u32],
        most: usize,
        goes_on: impl Fn(usize) -> bool,
        watch: &Watch,
    ) -> Result<usize> {
        let mut len = self.end.saturating_sub(at);
        if len > 0 && (prefixes[at - self.start] as usize) < len {
            return Ok(prefixes[at - self.start] as usize);
        }
        while len < most && goes_on(len) {
            len += 1;
            if len.is_multiple_of(BATCH) {
                watch.poll(BATCH)?;
            }
        }
        *self = Self { start: at, end: at + len };
        Ok(len)
    }
}
