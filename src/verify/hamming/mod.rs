//! Verification under Hamming distance.
//!
//! Bands whose starts overlap form a cluster. Each cluster is decided in the cheapest of three ways: diagonal by
//! diagonal, by the mismatch profile, or by the worst-case engine. The first runs on a budget, so a cluster
//! never costs more than a constant times the last.

mod diagonals;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::{Simd, dispatch};

use super::{Band, Fallback};
use crate::block::budget::Budget;
use crate::block::{Block, Findings, Needle, Witness, prices};
use crate::kernels::mismatch_masks::{Masks, Probe, WORD};
use crate::kernels::mismatch_profile::MismatchProfile;
use crate::{Result, simd};
use diagonals::DiagonalFindings;

/// About what it costs to take up one band, in the units of [`Watch::tick`].
const BAND_WORK: usize = 10;
/// A cluster in which a linear needle has this many occurrences is a repeat,
const REPEAT_OCCURRENCES: usize = 32;
/// and if it goes on for this many times m, the worst-case engine gains more from the period than its plan costs.
const REPEAT_PATTERNS: usize = 4;

#[derive(Default)]
pub(super) struct HammingVerifier {
    found: DiagonalFindings,
    profile: MismatchProfile,
}

impl HammingVerifier {
    pub(super) fn verify(
        &mut self,
        needle: &Needle,
        block: &Block,
        bands: &mut Vec<Band>,
        fallback: &mut Fallback,
        findings: &mut Findings,
    ) -> Result<()> {
        let (watch, text, detail) = (fallback.watch, block.text, findings.detail());
        watch.tick(BAND_WORK * bands.len())?;
        bands.retain_mut(|band| {
            band.starts = block.narrowed(needle, band.starts.clone()).starts;
            band.width = band.width.min(needle.m);
            if needle.linear {
                band.starts = starts_of_shift_zero(band, needle.m);
            }
            !band.starts.is_empty()
        });
        bands.sort_unstable_by_key(|band| band.starts.start);
        let mut rest = &mut bands[..];
        while !rest.is_empty() && !findings.is_complete() {
            let (mut span, mut len) = (rest[0].starts.clone(), 1);
            if fallback.is_overdrawn() {
                return fallback.search(needle, &block.narrowed(needle, span.start..block.starts.end), findings);
            }
            // Occurrences of a linear needle that overlap so much make it periodic, and the text along with it.
            let overlapping = rest.get(REPEAT_OCCURRENCES).filter(|later| later.starts.start < span.start + needle.m);
            let bridged = if needle.linear && overlapping.is_some() { needle.m } else { 0 };
            while let Some(next) = rest.get(len).filter(|next| next.starts.start < span.end + bridged) {
                (span.end, len) = (span.end.max(next.starts.end), len + 1);
            }
            let bands;
            (bands, rest) = rest.split_at_mut(len);
            let cluster = Cluster { span: span.clone(), budget: fallback.budget_for(needle, detail, &span) };
            if bridged > 0 && span.len() >= needle.m {
                fallback.search(needle, &block.narrowed(needle, span), findings)?;
                continue;
            }
            span.start = dispatch!(simd::level(), simd => match (Masks { simd, needle, text }) {
                masks if needle.linear => cluster.by_starts(masks, findings),
                masks => cluster.by_diagonals(masks, bands, &mut self.found, findings),
            })?;
            if span.is_empty() {
                continue;
            } else if prices::mismatch_profile(needle, span.len()) <= prices::worst_case(needle, detail, span.len()) {
                self.profile.report(needle, text, span, watch, findings)?;
            } else {
                fallback.search(needle, &block.narrowed(needle, span), findings)?;
            }
        }
        Ok(())
    }
}

/// The band's starts from the first to the last that lies on one of its diagonals, as a linear needle's must.
fn starts_of_shift_zero(&Band { ref starts, diagonal, width }: &Band, m: usize) -> Range<usize> {
    let past_lowest = |start: usize| (start + m - diagonal) % m;
    let (first, last) = (past_lowest(starts.start), past_lowest(starts.end + m - 1));
    starts.start + if first < width { 0 } else { m - first }
        ..starts.end.saturating_sub((last + 1).saturating_sub(width))
}

/// Overlapping bands. Both methods return the first start that they left undecided.
struct Cluster<'a> {
    span: Range<usize>,
    budget: Budget<'a>,
}

impl Cluster<'_> {
    #[inline(always)]
    fn by_starts<S: Simd>(&self, masks: Masks<S>, findings: &mut Findings) -> Result<usize> {
        let m = masks.needle.m;
        let mut occurrences = 0;
        for start in self.span.clone() {
            let is_long_repeat = occurrences >= REPEAT_OCCURRENCES && (self.span.end - start) / REPEAT_PATTERNS >= m;
            if is_long_repeat || self.budget.is_spent() {
                return Ok(start);
            }
            let read = match masks.probe(start, 0) {
                Probe::SpoiltFrom(offset) => m - offset,
                Probe::Within(distance) => {
                    findings.push_match(Witness { distance, start, rotation: 0, end: start + m })?;
                    occurrences += 1;
                    m
                }
            };
            self.budget.watch().tick(prices::MASK * (1 + read / WORD))?;
            if findings.is_complete() {
                break;
            }
        }
        Ok(self.span.end)
    }

    #[inline(always)]
    fn by_diagonals<S: Simd>(
        &self,
        masks: Masks<S>,
        bands: &mut [Band],
        found: &mut DiagonalFindings,
        findings: &mut Findings,
    ) -> Result<usize> {
        let (m, bands) = (masks.needle.m, merged(bands));
        let reading = |band: &Band| band.width as u64 * prices::diagonal(masks.needle, band.starts.len());
        if bands.iter().map(reading).fold(0, u64::saturating_add) > self.budget.left() {
            return Ok(self.span.start);
        }
        found.reset(findings.detail(), self.span.clone());
        'bands: for band in bands {
            for diagonal in band.diagonal..band.diagonal + band.width {
                let diagonal = if diagonal < m { diagonal } else { diagonal - m };
                if self.budget.is_spent() || found.is_full() {
                    return Ok(self.span.start);
                }
                self.budget.watch().tick(found.search(masks, diagonal, band.starts.clone())?)?;
                if found.is_complete() {
                    break 'bands;
                }
            }
        }
        found.deliver(m, self.budget.watch(), findings)?;
        Ok(self.span.end)
    }
}

/// Joins the bands that have the same diagonals and overlapping starts.
fn merged(bands: &mut [Band]) -> &[Band] {
    bands.sort_unstable_by_key(|band| (band.diagonal, band.width, band.starts.start));
    let mut open = 0;
    for next in 1..bands.len() {
        let (next, last) = (bands[next].clone(), &mut bands[open]);
        if (next.diagonal, next.width) == (last.diagonal, last.width) && next.starts.start <= last.starts.end {
            last.starts.end = last.starts.end.max(next.starts.end);
        } else {
            open += 1;
            bands[open] = next;
        }
    }
    &bands[..=open]
}
