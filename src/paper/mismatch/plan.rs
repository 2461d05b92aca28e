//! What the structure of the pattern lets the search do. It depends on the pattern and k alone.
//!
//! Every rotation holds one half of the pattern whole: the *sample*. A walk over a sample finds enough breaks and
//! repetitive regions to make its occurrences few, or else a short period that nearly all of it follows. That period is
//! followed round the circle (ComputeV): a rotation either stays in the nearly periodic stretch V, or holds a
//! repetitive region at one of its ends, which again has few occurrences. O(k) operations.

use std::ops::Range;

use super::branches::{Branch, enter};
use super::locator::{Locator, Region};
use super::periodic::{Periodic, Stretch};
use super::strings::{MismGenerator, Strings, Unit};
use crate::Result;
use crate::paper::pillar::Pillar;
use crate::paper::pillar::breaks::Breaks;
use crate::support::memory::{self, TryGrow};

/// The walk takes fragments of 1 / (this · k) of the sample. Pieces then weigh 2k before half of it is used up.
const FRAGMENTS_PER_MISMATCH: u64 = 8;
/// A fragment that holds its period fewer times than this is a break. So many repeats always let a region's phase show.
const LEAST_REPEATS: u64 = 8;
/// Shorter fragments occur nearly everywhere, and trying every diagonal is quicker.
const SHORTEST_FRAGMENT: u64 = 3;
/// Periods that are tried before the walk. They may be far longer than the walk's, since each is checked.
const GUESSES: usize = 3;
/// Two turns of the circle with at most this · k misperiods are one stretch V, and need no samples.
const WHOLE_MISPERIODS: u64 = 16;

/// What is searched for, besides the letters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Query {
    /// Below m.
    pub(crate) k: u64,
    /// Only shift 0 counts.
    pub(crate) is_linear: bool,
    /// Ties go to shift 0 and then to the largest shift, as on the reverse strand.
    pub(crate) is_mirrored: bool,
}

impl Query {
    /// Every rotation, on the forward strand.
    pub(crate) fn circular(k: u64) -> Self {
        Self { k, is_linear: false, is_mirrored: false }
    }
}

/// Every occurrence holds the part of a locator, or is a window of a stretch. With neither, every diagonal is tried.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(super) query: Query,
    pub(super) locators: Vec<Locator>,
    pub(super) stretches: Vec<Periodic>,
}

impl Plan {
    /// Tries every diagonal, in O(nk). This alone needs no transitive matching relation.
    pub(crate) fn every_diagonal(query: Query) -> Self {
        Self { query, locators: Vec::new(), stretches: Vec::new() }
    }

    pub(crate) fn new<P: Pillar>(strings: &Strings<P>, query: Query) -> Result<Self> {
        let mut planner = Planner { strings, plan: Self::every_diagonal(query), k: query.k, scale: query.k.max(1) };
        let m = strings.m;
        let is_planned = planner.try_guesses(0..m, Planner::add_whole)?
            || if query.is_linear {
                planner.add_sample(0..m)?
            } else {
                planner.add_sample(0..m / 2)? && planner.add_sample(m / 2..m)?
            };
        Ok(if is_planned { planner.plan } else { Self::every_diagonal(query) })
    }

    pub(crate) fn is_every_diagonal(&self) -> bool {
        self.locators.is_empty() && self.stretches.is_empty()
    }

    /// The most starts in one window.
    pub(super) fn width(&self, m: u64) -> u64 {
        // Windows that overlap by 3m / 4 cannot both be near different short periods (Fine and Wilf), so that the
        // chains of a window share their q.
        let has_two_periods = matches!(&self.stretches[..], [one, other] if one.q() != other.q());
        self.stretches.iter().map(Periodic::width).fold(if has_two_periods { m / 4 } else { m }, u64::min)
    }
}

/// Each `add_` method says whether it succeeded, and leaves the plan as it was if not.
struct Planner<'a, P: Pillar> {
    strings: &'a Strings<'a, P>,
    plan: Plan,
    k: u64,
    /// k, but never 0.
    scale: u64,
}

impl<P: Pillar> Planner<'_, P> {
    /// Offers `add` the periods of a few of the 2k + 1 parts of `span`. If it has 2k misperiods, one part has none.
    fn try_guesses(&mut self, span: Range<u64>, add: impl Fn(&mut Self, Unit) -> Result<bool>) -> Result<bool> {
        let parts = 2 * self.scale + 1;
        let (len, mut guesses) = ((span.end - span.start) / parts, 0);
        for start in (0..parts).map(|part| span.start + part * len) {
            if guesses == GUESSES || len < 2 {
                break;
            }
            if let Some(q) = self.strings.period(start..start + len, len / 2)? {
                if add(self, Unit { start, q })? {
                    return Ok(true);
                }
                guesses += 1;
            }
        }
        Ok(false)
    }

    /// One stretch with every rotation that counts.
    fn add_whole(&mut self, unit: Unit) -> Result<bool> {
        let m = self.strings.m;
        let span = m..if self.plan.query.is_linear { 2 * m } else { 3 * m - 1 };
        let Some(whole) = self.periodic(unit, span, m, self.k, self.scale.saturating_mul(WHOLE_MISPERIODS))? else {
            return Ok(false);
        };
        enter(Branch::WholeCircle);
        self.plan.stretches.try_push(whole)?;
        Ok(true)
    }

    fn add_sample(&mut self, sample: Range<u64>) -> Result<bool> {
        let fragment = (sample.end - sample.start) / FRAGMENTS_PER_MISMATCH / self.scale;
        if fragment < SHORTEST_FRAGMENT {
            return Ok(false);
        }
        if self.try_guesses(sample.clone(), |planner, unit| planner.add_periodic_sample(&sample, fragment, unit))? {
            return Ok(true);
        }
        let (m, mut breaks, mut regions) = (self.strings.m, Breaks::new(fragment), Vec::new());
        let (mut start, mut weight) = (sample.start, 0);
        let enough = (2 * self.k).max(1);
        while weight < enough {
            let Some(q) = self.strings.period(start..start + fragment, fragment / LEAST_REPEATS)? else {
                enter(Branch::Break);
                breaks.positions.try_push(start)?;
                (start, weight) = (start + fragment, weight + 1);
                continue;
            };
            let unit = Unit { start, q };
            let Some(len) = self.region_len(unit, m + start..m + sample.end, fragment)? else {
                return self.add_periodic_sample(&sample, fragment, unit);
            };
            let mismatches = self.k.min(len / fragment / 2);
            let Some(region) = self.region(unit, m + start..m + start + len, mismatches)? else { return Ok(false) };
            enter(Branch::Region);
            regions.try_push(Region { offset: start - sample.start, ..region })?;
            // A piece that outweighs k decides alone.
            weight += if mismatches == self.k { enough } else { mismatches + 1 };
            start += len;
        }
        self.plan.locators.try_push(Locator {
            offset: sample.start,
            len: sample.end - sample.start,
            breaks,
            regions,
        })?;
        Ok(true)
    }

    /// The shortest prefix of `span` that has a misperiod for each `fragment` of its letters.
    fn region_len(&self, unit: Unit, span: Range<u64>, fragment: u64) -> Result<Option<u64>> {
        let (generator, mut rest, mut allowed) = (MismGenerator::on_pattern(self.strings, unit), span.clone(), 0);
        while generator.pop_first(&mut rest)?.is_some() {
            allowed += fragment;
            if rest.start - span.start <= allowed {
                return Ok(Some(rest.start - span.start));
            }
        }
        Ok(None)
    }

    /// For a sample whose second half, at least, is near the repetition of `unit`.
    fn add_periodic_sample(&mut self, sample: &Range<u64>, fragment: u64, unit: Unit) -> Result<bool> {
        let (m, k, len) = (self.strings.m, self.k, sample.end - sample.start);
        let (generator, sample) = (MismGenerator::on_pattern(self.strings, unit), m + sample.start..m + sample.end);
        let (mut unread, mut misperiods) = (sample.clone(), 0);
        while misperiods <= len / fragment && generator.pop_last(&mut unread)?.is_some() {
            misperiods += 1;
        }
        if misperiods > 2 * k {
            let tail = unread.end..sample.end;
            let Some(locator) = (if tail.end - tail.start < len / 2 { None } else { self.locator(unit, tail)? }) else {
                return Ok(false);
            };
            enter(Branch::PeriodicSampleWithFewOccurrences);
            self.plan.locators.try_push(locator)?;
            return Ok(true);
        }

        // ComputeV. A region ends with the misperiod that makes 2k + 1, and V stops just short of it.
        let rest = if self.plan.query.is_linear { 0 } else { m - len };
        let (mut before, mut after) = (sample.start - rest..sample.start, sample.end..sample.end + rest);
        let (mut left, mut right) = (None, None);
        for _ in misperiods..=2 * k {
            (left, right) = (generator.pop_last(&mut before)?, generator.pop_first(&mut after)?);
            if left.is_none() && right.is_none() {
                break;
            }
        }
        let v = left.map_or(sample.start - rest, |left| left.at + 1)..right.map_or(sample.end + rest, |right| right.at);
        let regions = [
            left.map(|left| (left.at..sample.end, Branch::LeftRegion)),
            right.map(|right| (sample.start..right.at + 1, Branch::RightRegion)),
        ];
        let mut locators = Vec::new();
        for (region, branch) in regions.into_iter().flatten() {
            let Some(locator) = self.locator(unit, region)? else { return Ok(false) };
            enter(branch);
            locators.try_push(locator)?;
        }
        if v.end - v.start >= m {
            let Some(stretch) = self.periodic(unit, v, m, k, u64::MAX)? else { return Ok(false) };
            self.plan.stretches.try_push(stretch)?;
        }
        enter(Branch::PeriodicSampleWithManyOccurrences);
        self.plan.locators.try_extend(locators)?;
        Ok(true)
    }

    /// A locator whose part is one region with more than 2k misperiods.
    fn locator(&self, unit: Unit, span: Range<u64>) -> Result<Option<Locator>> {
        let (offset, len) = (span.start % self.strings.m, span.end - span.start);
        let Some(region) = self.region(unit, span, self.k)? else { return Ok(None) };
        Ok(Some(Locator { offset, len, breaks: Breaks::default(), regions: memory::collected([region])? }))
    }

    fn region(&self, unit: Unit, span: Range<u64>, mismatches: u64) -> Result<Option<Region>> {
        let len = span.end - span.start;
        Ok(self.periodic(unit, span, len, mismatches, u64::MAX)?.map(|letters| Region {
            offset: 0,
            letters,
            mismatches,
        }))
    }

    fn periodic(&self, unit: Unit, span: Range<u64>, len: u64, k: u64, most: u64) -> Result<Option<Periodic>> {
        Periodic::new(self.strings, Stretch { unit, span, len, k, is_mirrored: self.plan.query.is_mirrored }, most)
    }
}
