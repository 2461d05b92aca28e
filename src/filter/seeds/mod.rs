//! The sampled-seed filter.
//!
//! A table holds all cyclic q-grams of its needles, so rotation costs nothing, and only every `step`-th q-gram of
//! the text is looked up. The step is about m/(k + 1): k errors cannot spoil all the samples of an occurrence.
//! A sample that is found passes a check of its neighbours, and is then extended or counted on its diagonal.

mod ambiguity;
mod check;
mod diagonal_counting;
mod extend;
mod flanks;
mod floods;
mod planner;
mod scan;
mod scheme;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;

use self::ambiguity::AmbiguityCodes;
use self::floods::Flood;
use self::scheme::NeedleShape;
use self::table::Member;
pub(super) use self::table::SeedTable;
use super::{arrays, windows};
use crate::Result;
use crate::block::prices::filters::HIT_COST;
use crate::block::{Block, Findings, Needle};
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::verify::Band;

/// What planning needs to know of a needle.
#[derive(Clone, Copy)]
struct NeedleSummary {
    /// Its index among all needles.
    needle: usize,
    shape: NeedleShape,
    /// Its class in the cost model.
    rank: u32,
    /// Whether any of its ambiguity codes are expanded.
    expands: bool,
    /// What the window filter costs for a letter. The cost model fills it in, once for all needles of a shape.
    window_cost: f64,
}

impl NeedleSummary {
    fn new(index: usize, needle: &Needle) -> Result<Self> {
        let codes = AmbiguityCodes::new(needle)?;
        let shape = NeedleShape { m: needle.m, errors: needle.k + codes.written_off, slack: needle.slack() };
        let expands = !codes.expanded.is_empty();
        Ok(Self { needle: index, shape, rank: planner::rank(shape), expands, window_cost: f64::INFINITY })
    }
}

/// Buffers that are kept from block to block.
#[derive(Default)]
pub(super) struct SeedBuffers {
    scan: scan::SeedHits,
    votes: Vec<diagonal_counting::Vote>,
}

/// The tables for those of `needles` that seeds serve best, and the indices of the others.
pub(super) fn plan(needles: &[Needle], watch: &Watch) -> Result<(Vec<SeedTable>, Vec<usize>)> {
    let mut summaries = memory::with_capacity(needles.len())?;
    for (index, needle) in needles.iter().enumerate() {
        summaries.push(NeedleSummary::new(index, needle)?);
        watch.tick(100 + needle.m)?;
    }
    let (mut tables, mut others, mut from) = (Vec::new(), Vec::new(), 0);
    for planner::Part { len, scheme, longest_block } in planner::partition(needles, &mut summaries, watch)? {
        let part = &summaries[from..from + len];
        match scheme {
            Some(scheme) => {
                let mut table = SeedTable::new(needles, part, scheme, watch)?;
                table.longest_block = longest_block;
                tables.try_push(table)?;
            }
            None => others.try_extend(part.iter().map(|summary| summary.needle))?,
        }
        from += len;
    }
    Ok((tables, others))
}

impl SeedTable {
    /// Decides every start of `block` for the table's members.
    #[inline]
    pub(super) fn search(
        &self,
        needles: &[Needle],
        block: &Block,
        scratch: &mut super::FilterBuffers,
        watch: &Watch,
        findings: &mut Findings,
    ) -> Result<()> {
        if block.starts.is_empty() || block.starts.start + self.shortest > block.text.len() {
            return Ok(());
        }
        if block.text.len() - block.starts.start > self.longest_block {
            return self.members.iter().try_for_each(|member| {
                let filter = member.window_filter(&needles[member.needle])?;
                super::search_by_windows(needles, (member.needle, filter), block, scratch, watch, findings)
            });
        }
        let pass = &mut scratch.seeds.scan;
        scan::scan(self, needles, block, pass, watch)?;
        if pass.hits.is_empty() && pass.accounts.floods.is_empty() {
            return Ok(());
        }
        self.verify(needles, block, scratch, watch, findings)
    }

    /// Turns the hits and floods of each member that has any into bands, and verifies them.
    fn verify(
        &self,
        needles: &[Needle],
        block: &Block,
        scratch: &mut super::FilterBuffers,
        watch: &Watch,
        findings: &mut Findings,
    ) -> Result<()> {
        let super::FilterBuffers { bands, seeds: SeedBuffers { scan, votes }, dense, verify } = scratch;
        let (hits, floods) = (&mut scan.hits, &mut scan.accounts.floods);
        if !floods.is_empty() {
            floods.sort_unstable_by_key(|flood| (flood.member, flood.samples.start));
            hits.retain(|hit| {
                let (member, at) = (hit.member as usize, hit.at as usize);
                let next = floods.partition_point(|flood| (flood.member, flood.samples.end) <= (member, at));
                !floods.get(next).is_some_and(|flood| flood.member == member && flood.samples.contains(&at))
            });
        }
        if self.members.len() > 1 {
            hits.sort_unstable_by_key(|hit| hit.member);
        }
        let (mut hits, mut floods) = (&hits[..], &floods[..]);
        while let Some(index) = hits
            .first()
            .map(|hit| hit.member as usize)
            .into_iter()
            .chain(floods.first().map(|flood| flood.member))
            .min()
            && !findings.is_complete()
        {
            let (own_hits, own_floods);
            (own_hits, hits) = hits.split_at(hits.partition_point(|hit| hit.member as usize == index));
            (own_floods, floods) = floods.split_at(floods.partition_point(|flood| flood.member == index));
            let member = &self.members[index];
            let needle = &needles[member.needle];
            bands.clear();
            watch.tick(HIT_COST as usize * own_hits.len())?;
            diagonal_counting::count(needle, own_hits, self.scheme.q, member.threshold, votes, bands)?;
            member.hand_over(needle, block, own_floods, dense, watch, bands)?;
            findings.begin(member.needle, needle);
            verify.verify(needle, block, bands, watch, findings)?;
        }
        Ok(())
    }
}

/// The starts on which the window filter is tried before it gets a whole flood.
const TRIAL_STARTS: usize = 256;

impl Member {
    /// Adds bands for the starts whose samples were ignored. The window filter finds them, unless it is dearer than the
    /// worst-case engine or rules out too little. Then a band of all diagonals leaves the stretch to the verifier.
    fn hand_over(
        &self,
        needle: &Needle,
        block: &Block,
        floods: &[Flood],
        scratch: &mut windows::TileBuffers,
        watch: &Watch,
        bands: &mut Vec<Band>,
    ) -> Result<()> {
        let starts_of = |flood: &Flood| flood.samples.start.saturating_sub(needle.reach())..flood.samples.end;
        for floods in floods.chunk_by(|a, b| starts_of(b).start <= starts_of(a).end) {
            let flood = block.narrowed(needle, starts_of(&floods[0]).start..starts_of(&floods[floods.len() - 1]).end);
            arrays::filter_around(needle, &flood, watch, bands, |rest, bands| {
                if rest.starts.is_empty() {
                    Ok(())
                } else if self.allowance.prefers_windows && self.passes_trial(needle, rest, scratch, watch, bands)? {
                    self.window_filter(needle)?.scan(needle, rest, scratch, watch, bands)
                } else {
                    bands.try_push(Band { starts: rest.starts.clone(), diagonal: 0, width: needle.m })
                }
            })?;
        }
        Ok(())
    }

    /// Whether the window filter rules out most diagonals of a few starts in the middle of `block`.
    fn passes_trial(
        &self,
        needle: &Needle,
        block: &Block,
        scratch: &mut windows::TileBuffers,
        watch: &Watch,
        bands: &mut Vec<Band>,
    ) -> Result<bool> {
        let (middle, known) = (block.starts.start.midpoint(block.starts.end), bands.len());
        let trial = middle..block.starts.end.min(middle + TRIAL_STARTS);
        self.window_filter(needle)?.scan(needle, &block.narrowed(needle, trial.clone()), scratch, watch, bands)?;
        let overlap = |band: &Band| band.starts.end.min(trial.end).saturating_sub(band.starts.start.max(trial.start));
        let area: u64 = bands.drain(known..).map(|band| overlap(&band) as u64 * band.width.min(needle.m) as u64).sum();
        Ok(8 * area < trial.len() as u64 * needle.m as u64)
    }

    fn window_filter(&self, needle: &Needle) -> Result<&windows::WindowFilter> {
        if let Some(made) = self.dense.get() {
            return Ok(&made[0]);
        }
        let made = memory::boxed(windows::WindowFilter::new(needle)?)?;
        Ok(&self.dense.get_or_init(|| made)[0])
    }
}

impl fmt::Debug for SeedTable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme::Scheme { q, step, check, stride, in_bursts } = self.scheme;
        let (count, threshold) = (self.members.len(), self.members[0].threshold);
        write!(formatter, "{count} by seeds (q {q}, step {step}, stride {stride}, {check:?} x {threshold})")?;
        if in_bursts {
            write!(formatter, " in bursts")?;
        }
        if self.longest_block < usize::MAX {
            write!(formatter, " up to {} letters", self.longest_block)?;
        }
        Ok(())
    }
}
