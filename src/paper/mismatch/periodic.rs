//! The windows of a nearly periodic stretch V of the circle, matched against the text (the paper's PeriodicSubMatch).
//!
//! A match has few misperiods too. All matches from one window of starts share a core of text, in which most blocks of
//! q letters are therefore one rotation of Q: that fixes the phase. The core grows into U while misperiods stay few
//! (ComputeU), and from there on only the two lists of misperiods matter. O(k) operations for each window.

use std::ops::{Range, RangeInclusive};

use super::aligned::{Aligned, Instance, Side};
use super::classes::{Classes, Placement};
use super::sink::Sink;
use super::steps;
use super::strings::{MismGenerator, Misperiod, Strings, Unit};
use crate::Result;
use crate::block::prices;
use crate::paper::pillar::Pillar;
use crate::support::memory::TryGrow;

#[derive(Default)]
pub(super) struct PeriodicBuffers {
    u: Side,
    aligned: Aligned,
}

/// What is asked about a stretch of the circle.
pub(super) struct Stretch {
    pub(super) unit: Unit,
    /// V, in the positions of [`MismGenerator::on_pattern`].
    pub(super) span: Range<u64>,
    /// The length of its windows.
    pub(super) len: u64,
    pub(super) k: u64,
    /// See [`Placement::is_mirrored`].
    pub(super) is_mirrored: bool,
}

/// A stretch, ready to be matched.
#[derive(Debug)]
pub(super) struct Periodic {
    unit: Unit,
    len: u64,
    k: u64,
    shift: u64,
    v: Side,
    classes: Classes,
    /// The most misperiods that a match in the text can have.
    budget: u64,
}

impl Periodic {
    /// `None` if V has more than `most` misperiods, or too many for its period to show in the text.
    pub(super) fn new<P: Pillar>(strings: &Strings<P>, stretch: Stretch, most: u64) -> Result<Option<Self>> {
        let Stretch { unit, span, len, k, is_mirrored } = stretch;
        let (generator, mut rest, mut v) = (MismGenerator::on_pattern(strings, unit), span.clone(), Side::default());
        while let Some(misperiod) = generator.pop_first(&mut rest)? {
            if v.misperiods.len() as u64 == most {
                return Ok(None);
            }
            v.misperiods.try_push(Misperiod { at: misperiod.at - span.start, ..misperiod })?;
        }
        steps::fill(&mut v.counts, &v.misperiods, |misperiod| (misperiod.at, 1), len, 0..=span.end - span.start - len)?;
        let budget = k + v.most();
        // A longer core would leave windows of fewer than len / 4 starts.
        if (2 * budget + 1).saturating_mul(unit.q) > len - len / 4 {
            return Ok(None);
        }
        let (m, shift) = (strings.m, span.start % strings.m);
        let placement = Placement { m, q: unit.q, shift, phase: generator.phase(span.start), is_mirrored };
        let classes = Classes::new(&v.counts, k, placement, strings.watch)?;
        Ok(Some(Self { unit, len, k, shift, v, classes, budget }))
    }

    pub(super) fn q(&self) -> u64 {
        self.unit.q
    }

    /// The most starts in one window.
    pub(super) fn width(&self) -> u64 {
        self.len - (2 * self.budget + 1) * self.unit.q + 1
    }

    /// Reports the matches from one window of `starts`.
    pub(super) fn search<P: Pillar>(
        &self,
        strings: &Strings<P>,
        starts: RangeInclusive<u64>,
        buffers: &mut PeriodicBuffers,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let Self { len, k, shift, ref v, .. } = *self;
        let PeriodicBuffers { u, aligned } = buffers;
        let Some(generator) = self.generator(strings, *starts.end())? else { return Ok(()) };
        let Some(starts) = self.compute_u(&generator, starts, &mut u.misperiods)? else { return Ok(()) };
        steps::fill(&mut u.counts, &u.misperiods, |misperiod| (misperiod.at, 1), len, starts)?;
        self.classes.report(&u.counts, generator.phase(0), k, strings.watch, sink)?;
        u.misperiods.sort_unstable_by_key(|misperiod| (misperiod.phase, misperiod.at));
        aligned.report(&Instance { u, v, len, k, shift, m: strings.m }, strings.watch, sink)
    }

    /// The only phase that can leave the core, which begins at `core`, within the budget: a majority vote of its blocks.
    fn generator<'a, P: Pillar>(&self, strings: &'a Strings<'a, P>, core: u64) -> Result<Option<MismGenerator<'a, P>>> {
        let (Strings { backend, text, watch, .. }, q) = (strings, self.unit.q);
        let end = core + (2 * self.budget + 1) * q;
        let (block, from) = (|at| strings.part(*text, at..at + q), |at| strings.part(*text, at..end));
        let (mut leader, mut lead, mut at) = (core, 0, core);
        // The lead is in letters. Once it exceeds what is left, nothing can overturn it.
        while at < end && lead <= end - at {
            watch.tick(2 * prices::LCP)?;
            let equal_blocks = q + backend.lcp(from(at), from(at + q)) / q * q;
            if lead > 0 && backend.lcp(block(leader), block(at)) == q {
                lead += equal_blocks;
            } else {
                leader = if equal_blocks > lead { at } else { leader };
                lead = lead.abs_diff(equal_blocks);
            }
            at += equal_blocks;
        }
        let rotations = strings.part(strings.pattern, self.unit.start..self.unit.start + 2 * q - 1);
        let phase = backend.ipm(block(leader), rotations).iter().next();
        watch.tick(prices::IPM)?;
        Ok(phase.map(|phase| MismGenerator::on_text(strings, self.unit, core, phase)))
    }

    /// Lists the misperiods of U in order, and returns the starts whose windows lie in it, if any do.
    fn compute_u<P: Pillar>(
        &self,
        generator: &MismGenerator<P>,
        starts: RangeInclusive<u64>,
        misperiods: &mut Vec<Misperiod>,
    ) -> Result<Option<RangeInclusive<u64>>> {
        let (mut first, mut last) = starts.into_inner();
        let (mut before, mut after) = (first..last, last..last + self.len);
        misperiods.clear();
        while let Some(misperiod) = generator.pop_first(&mut after)? {
            if misperiods.len() as u64 == self.budget {
                if misperiod.at < first + self.len {
                    return Ok(None);
                }
                last = misperiod.at - self.len;
                break;
            }
            misperiods.try_push(misperiod)?;
        }
        let on_the_right = misperiods.len();
        let beyond_core = on_the_right - misperiods.partition_point(|misperiod| misperiod.at < first + self.len);
        while let Some(misperiod) = generator.pop_last(&mut before)? {
            if (misperiods.len() - beyond_core) as u64 == self.budget {
                first = misperiod.at + 1;
                break;
            }
            misperiods.try_push(misperiod)?;
        }
        misperiods[on_the_right..].reverse();
        misperiods.rotate_left(on_the_right);
        Ok((first <= last).then_some(first..=last))
    }
}
