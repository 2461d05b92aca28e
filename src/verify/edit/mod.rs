//! Verification under edit distance.
//!
//! Bands with overlapping starts form a window. Its [`strips`] are searched by branch and bound over [`anchors`], in
//! O(m⌈k / 64⌉) for a copy in ordinary text. On repeats every anchor matters; a window that would cost more than the
//! worst-case engine is handed to it, so the total stays within a constant of that engine's bound.
//! Needles of up to 32 letters put their [`rotations`] in vector lanes instead.

mod anchors;
mod bounds;
mod meeting;
mod minima;
mod rotations;
mod stretch;
mod strips;
mod sweep;
mod tally;
#[cfg(test)]
mod tests;

use super::Band;
use crate::Result;
use crate::block::{Block, Findings, Needle, prices};
use crate::paper;
use crate::support::watch::Watch;

/// A window that continues one that was handed over is likely a repeat too, and gets this fraction of its budget.
const DISTRUST: u64 = 8;

#[derive(Default)]
pub(super) struct Scratch {
    strips: Vec<strips::Strip>,
    search: anchors::Search,
    tally: tally::Tally,
    rotations: rotations::Search,
}

/// The most starts in a window: enough that few copies are cut in two, and few enough for a table of them.
fn window_len(needle: &Needle) -> usize {
    (16 * needle.m).clamp(1 << 14, 1 << 20)
}

pub(super) fn verify(
    needle: &Needle,
    block: &Block,
    bands: &mut [Band],
    scratch: &mut Scratch,
    fallback: &mut paper::Scratch,
    watch: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    bands.sort_unstable_by_key(|band| band.starts.start);
    let is_short = needle.m <= rotations::LONGEST;
    if is_short {
        scratch.rotations.reset()?;
    }
    // A short needle's scan reads on past its last start, so a gap that short is best read only once.
    let bridged = if is_short { needle.reach() } else { 0 };
    let (mut bands, mut decided, mut handed_over) = (&*bands, block.starts.start, false);
    while let [first, later @ ..] = bands
        && !findings.is_complete()
    {
        if first.starts.end.min(block.starts.end) <= decided.max(first.starts.start) {
            bands = later;
            continue;
        }
        let from = first.starts.start.max(decided);
        let (mut end, mut count) = (first.starts.end, 1);
        while let Some(band) =
            bands.get(count).filter(|band| band.starts.start < (end + bridged).min(from + window_len(needle)))
        {
            (end, count) = (end.max(band.starts.end), count + 1);
        }
        handed_over &= from == decided;
        decided = end.min(from + window_len(needle));
        let window = block.narrowed(needle, from..decided);
        if window.starts.is_empty() {
            continue;
        } else if is_short {
            scratch.rotations.run(needle, &window, watch, findings)?;
        } else {
            let budget = prices::worst_case(needle, findings.detail(), window.starts.len())
                / if handed_over { DISTRUST } else { 1 };
            handed_over = !scratch.decide(needle, &window, &bands[..count], budget, watch, findings)?;
            if handed_over {
                paper::search(needle, &window, fallback, watch, findings)?;
            }
        }
    }
    Ok(())
}

impl Scratch {
    /// Decides the starts of `window`, unless that takes more work than `budget`. Then it adds no findings.
    fn decide(
        &mut self,
        needle: &Needle,
        window: &Block,
        bands: &[Band],
        budget: u64,
        watch: &Watch,
        findings: &mut Findings,
    ) -> Result<bool> {
        let Self { strips, search, tally, .. } = self;
        strips::gather(needle, bands, &window.starts, strips)?;
        if strips.iter().fold(0, |sum: u64, strip| sum.saturating_add(anchors::cost(needle, strip))) > budget {
            return Ok(false);
        }
        let deadline = watch.spent().saturating_add(budget);
        tally.reset(findings.detail(), needle.m, &window.starts)?;
        for strip in strips.iter() {
            if !search.run(needle, window, strip, deadline, watch, tally)? {
                return Ok(false);
            }
        }
        tally.report(needle.m, findings)?;
        Ok(true)
    }
}
