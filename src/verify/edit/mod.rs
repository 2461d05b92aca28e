//! Verification under edit distance.
//!
//! Bands with overlapping starts form a window. Where it holds a close copy or an array, one alignment gives
//! [`upper_bounds`] on most of its starts, and those cut it into [`regions`]. Each region is settled by
//! [`branch_and_bound`] over the anchors, at the least threshold that the report allows. A copy takes a few sweeps of
//! O(m⌈threshold / 64⌉). On short repeats every anchor matters: a region that overdraws its budget goes to the
//! worst-case engine. Needles of up to 32 letters put their [`rotations`] in vector lanes instead.

mod branch_and_bound;
mod incumbent;
mod lower_bounds;
mod meeting;
mod minima;
pub(crate) mod probe;
mod regions;
mod rotations;
mod strips;
#[cfg(test)]
mod tests;
mod upper_bounds;

use super::{Band, Fallback};
use crate::Result;
use crate::block::{Block, Detail, Findings, Needle};
use branch_and_bound::BranchAndBound;
use regions::Region;
use upper_bounds::UpperBounds;

#[derive(Default)]
pub(super) struct EditVerifier {
    upper_bounds: UpperBounds,
    regions: Vec<Region>,
    exact: BranchAndBound,
    /// The best match of a region whose starts are known.
    best: Findings,
    rotations: rotations::RotationLanes,
}

/// In a diverged satellite, the hits in neighbouring monomers join into windows of up to about so many starts.
const FEWEST_FOLLOWED: usize = 1536;

/// Whether the verifier of `needle` reads only the starts of its bands.
pub(crate) fn ignores_diagonals(needle: &Needle) -> bool {
    needle.slack() > 0 && needle.m <= rotations::LONGEST
}

/// The most starts in a window: enough that few copies are cut in two, and few enough for a table of them.
fn window_len(needle: &Needle) -> usize {
    (16 * needle.m).clamp(1 << 15, 1 << 20)
}

/// Whether upper bounds are likely to repay their probes. A hit by chance gives bands for about m starts, which for a
/// small k cost less to reject than to probe.
fn is_worth_following(needle: &Needle, bands: &[Band]) -> bool {
    let (first, end) = (&bands[0], bands.iter().map(|band| band.starts.end).max().unwrap_or(0));
    let is_more_than_a_hit = end - first.starts.start >= (needle.reach() * 3 / 2).max(FEWEST_FOLLOWED);
    !needle.linear && (is_more_than_a_hit || needle.k >= probe::CHEAP_FROM_K || first.width >= needle.m)
}

impl EditVerifier {
    pub(super) fn verify(
        &mut self,
        needle: &Needle,
        block: &Block,
        bands: &mut [Band],
        fallback: &mut Fallback,
        findings: &mut Findings,
    ) -> Result<()> {
        bands.sort_unstable_by_key(|band| band.starts.start);
        let is_short = ignores_diagonals(needle);
        if is_short {
            self.rotations.reset()?;
        }
        // A short needle's scan reads on past its last start, so a gap that short is best read only once.
        let bridged = if is_short { needle.reach() } else { 0 };
        let (mut bands, mut decided) = (&*bands, block.starts.start);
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
            decided = end.min(from + window_len(needle));
            let window = block.narrowed(needle, from..decided);
            if window.starts.is_empty() {
                continue;
            } else if is_short {
                self.rotations.push(needle, &window, fallback.watch, findings)?;
            } else if fallback.is_overdrawn() {
                return fallback.search(needle, &block.narrowed(needle, from..block.starts.end), findings);
            } else {
                self.decide(needle, &window, &bands[..count], fallback, findings)?;
            }
        }
        if is_short { self.rotations.flush(needle, block.text, fallback.watch, findings) } else { Ok(()) }
    }

    /// Decides the starts of `window`, which is not empty.
    fn decide(
        &mut self,
        needle: &Needle,
        window: &Block,
        bands: &[Band],
        fallback: &mut Fallback,
        findings: &mut Findings,
    ) -> Result<()> {
        let Self { upper_bounds, regions, exact, best, .. } = self;
        let detail = findings.detail();
        upper_bounds.clear();
        if is_worth_following(needle, bands) && findings.to_beat_from(window.starts.start).is_some() {
            upper_bounds.find(needle, window, bands, detail, fallback.budget_for(needle, detail, &window.starts))?;
        }
        regions::divide(&window.starts, &mut upper_bounds.spans, needle.m, detail, regions)?;
        // In a short repeat every anchor ties, and each letter would cost about m.
        let budget = fallback.budget_for(needle, detail, &window.starts).left();
        let is_hopeless = bands.iter().any(|band| band.width >= needle.m)
            && window.starts.len() as u64 * needle.m as u64 > budget
            && needle.is_short_repeat();
        if is_hopeless && regions.len() > 1 {
            return fallback.search(needle, window, findings);
        }
        for plan @ &Region { ref starts, known_best, .. } in regions.iter() {
            let (region, first, last) = (window.narrowed(needle, starts.clone()), starts.start, starts.end - 1);
            let mut settle = |findings: &mut Findings| {
                let budget = fallback.budget_for(needle, findings.detail(), &region.starts);
                let is_done = !is_hopeless
                    && exact.decide(needle, &region, (bands, &upper_bounds.runs, plan), budget, findings)?;
                if is_done { Ok(()) } else { fallback.search(needle, &region, findings) }
            };
            match (known_best, detail) {
                (Some(_), Detail::Starts) => findings.push_starts(first, last)?,
                (Some(bound), Detail::Loci) => {
                    let earlier = findings.best_joined_by(first);
                    best.reset(Detail::Best);
                    best.begin(0, needle);
                    best.tighten(earlier.map_or(bound, |earlier| bound.min((earlier.distance, earlier.start))));
                    settle(best)?;
                    let witness = best.groups().first().map(|group| group.best).or(earlier);
                    findings.push_group(first, last, witness.expect("an upper bound has its occurrence"))?;
                }
                _ => {
                    known_best.inspect(|&bound| findings.tighten(bound));
                    settle(findings)?;
                }
            }
        }
        Ok(())
    }
}
