//! The walk over the anchors of a text: O(nk²) for all starts, and O(nk log² k) for the decision version.
//!
//! A few anchors spread over the text go first, and settle most starts of a repeat. Then runs of anchors are tried
//! together, and split only if they may hold something that the goal lacks. If that grows dear, the rest of the run
//! gets its LPref and LSuf tables from seaweeds, and only anchors with LPref_e + LSuf_(k−e) ≥ m are looked at (the
//! paper's decision version of k-Edit CPM). For a long pattern, a [`Selection`] leaves out most anchors beforehand.

use std::ops::ControlFlow;

use super::anchored::{Anchored, Piece, Wanted};
use super::goals::{BestStart, Demand, Found, Goal, Rotations, StartBits, StartList, StartRanges, Witnesses};
use super::interval::Interval;
use super::prefix_match::{self, Prefixes};
use super::selection::Selection;
use super::slide::{Row, Slide};
use crate::Result;
use crate::block::budget::Budget;
use crate::paper::mismatch::{Sink, Union};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// The parts into which a run of anchors is split.
const FAN_OUT: usize = 8;
/// The longest run of anchors, which bounds the wavefronts' memory.
const LONGEST_RUN: usize = 1 << 15;
/// The most entries of an LPref or LSuf table: 32 MB for plain letters.
const TABLE_ENTRIES: usize = 1 << 23;
/// The anchors that go first: enough in m letters to settle most starts of a repeat…
const SAMPLES_PER_PATTERN: usize = 8;
/// …but this far apart for each edit, so that they cost O(k) a letter.
const LETTERS_PER_SAMPLED_EDIT: usize = 8;
/// The work of asking a goal what it lacks.
const RUN_WORK: usize = 20;

/// The buffers for trying anchors, with the runs that are put off.
#[derive(Default)]
pub(super) struct AnchorTables<R> {
    pub(super) anchored: Anchored<R>,
    pub(super) prefixes: Prefixes<R>,
    /// Runs that wait until the others are done.
    postponed: Vec<Interval>,
    /// LPref and LSuf for a run of anchors, anchor by anchor.
    lengths: [Vec<R>; 2],
}

/// Buffers that are kept from walk to walk.
#[derive(Default)]
pub(crate) struct WalkBuffers<R = i32> {
    /// The anchors that the next walks try.
    pub(crate) selection: Selection,
    pub(super) tables: AnchorTables<R>,
    repeated: Union,
    bits: StartBits,
    witnesses: Witnesses,
}

#[cfg(test)]
impl<R: Row> WalkBuffers<R> {
    /// Buffers with which every run that may hold an occurrence is combed.
    pub(crate) fn eager() -> Self {
        let mut buffers = Self::default();
        buffers.tables.prefixes.tuning =
            prefix_match::Tuning { work_per_edit: 0, patience: u64::MAX, recomputations: 3 };
        buffers
    }
}

/// A question about the starts of one text.
pub(crate) struct AnchorWalk<'a, S> {
    /// The pattern and the text, read forward and read backward.
    pub(crate) strings: [&'a S; 2],
    /// Below m.
    pub(crate) k: usize,
    pub(crate) rotations: Rotations,
    pub(crate) watch: &'a Watch<'a>,
    /// Once this is spent, no more anchors are tried, and the answer means nothing.
    pub(crate) trial: Option<Budget<'a>>,
}

impl<S: Slide> AnchorWalk<'_, S> {
    /// The maximal runs of starts within `starts`. Positions between two starts at most `gap` apart may be among them.
    pub(crate) fn ranges<'s>(
        &self,
        starts: Interval,
        gap: usize,
        buffers: &'s mut WalkBuffers<S::Row>,
    ) -> Result<impl Iterator<Item = Interval> + use<'s, S>> {
        let WalkBuffers { selection, tables, repeated, bits, .. } = buffers;
        bits.reset(starts, self.k, gap)?;
        if selection.has_stretches() {
            self.repeat_stretches(selection, &mut repeated.refill(self.watch), tables)?;
            let _ = repeated.ranges(self.watch, |first, last| {
                bits.insert(Interval::new(first as i64, last as i64));
                Ok(ControlFlow::Continue(()))
            })?;
        }
        self.sample(selection, starts, bits, tables)?;
        self.walk(selection, starts, bits, tables)?;
        Ok(bits.ranges())
    }

    /// Gives `sink` the starts within `starts`, in memory that does not depend on their number.
    pub(super) fn report(
        &self,
        starts: Interval,
        sink: &mut dyn Sink,
        buffers: &mut WalkBuffers<S::Row>,
    ) -> Result<()> {
        let WalkBuffers { selection, tables, .. } = buffers;
        let mut goal = StartRanges { sink, k: self.k, known: Vec::new() };
        self.repeat_stretches(selection, &mut goal, tables)?;
        self.sample(selection, starts, &mut goal, tables)?;
        self.walk(selection, starts, &mut goal, tables)
    }

    /// Every start within `starts`, with its least distance and smallest rotation.
    pub(crate) fn witnesses<'s>(
        &self,
        starts: Interval,
        buffers: &'s mut WalkBuffers<S::Row>,
    ) -> Result<impl Iterator<Item = Found> + use<'s, S>> {
        let WalkBuffers { selection, tables, witnesses, .. } = buffers;
        witnesses.reset(starts, self.m(), self.k, self.rotations, self.watch)?;
        let all = Selection::default();
        self.walk(if selection.has_stretches() { &all } else { selection }, starts, witnesses, tables)?;
        witnesses.found(self.watch)
    }

    /// One occurrence with at most `k` edits from within `starts`: all that were selected for, or one locus of them.
    pub(crate) fn one(
        &self,
        starts: Interval,
        k: usize,
        demand: Demand,
        buffers: &mut WalkBuffers<S::Row>,
    ) -> Result<Option<Found>> {
        let WalkBuffers { selection, tables, .. } = buffers;
        let mut goal = BestStart { m: self.m(), k, rotations: self.rotations, demand, best: None };
        if demand != Demand::Any {
            self.sample(selection, starts, &mut goal, tables)?;
        }
        if demand == Demand::Witness && tables.prefixes.tuning.combs::<S>(k) {
            // Ties cost O(k²) an anchor, so they wait until the distance is known.
            goal.demand = Demand::Distance;
            self.walk(selection, starts, &mut goal, tables)?;
            let Some(best) = goal.best else { return Ok(None) };
            goal.demand = demand;
            self.walk(selection, Interval::new(starts.first, best.start), &mut goal, tables)?;
        } else {
            self.walk(selection, starts, &mut goal, tables)?;
        }
        Ok(goal.best)
    }

    /// Gives `sink` the starts of the anchors that `selection` leaves out because they repeat others.
    fn repeat_stretches(
        &self,
        selection: &Selection,
        sink: &mut dyn Sink,
        tables: &mut AnchorTables<S::Row>,
    ) -> Result<()> {
        selection.repeat_stretches(self.watch, sink, |anchor, starts, found| {
            let mut goal = StartList { found, k: self.k, watch: self.watch };
            self.wanted(Interval::at(anchor), starts, &goal)
                .map_or(Ok(()), |wanted| self.collect(wanted, &mut goal, tables))
        })
    }

    pub(crate) fn has_given_up(&self) -> bool {
        self.trial.is_some_and(|trial| trial.is_spent())
    }

    fn m(&self) -> i64 {
        self.strings[0].m()
    }

    /// The anchors of all occurrences from `starts`.
    fn anchors(&self, starts: Interval) -> Interval {
        let (suffixes, k) = (self.rotations.suffixes(self.m()), self.k as i64);
        let last = self.strings[0].n().min(starts.last + suffixes.last + k);
        Interval::new(starts.first + (suffixes.first - k).max(0), last)
    }

    /// What `goal` lacks from `anchors`, among `starts`.
    #[inline]
    fn wanted(&self, anchors: Interval, starts: Interval, goal: &impl Goal) -> Option<Wanted> {
        if self.has_given_up() {
            return None;
        }
        let (suffixes, k) = (self.rotations.suffixes(self.m()), self.k as i64);
        let in_reach = Interval::new(anchors.first - suffixes.last - k, anchors.last - (suffixes.first - k).max(0));
        let (starts, limit) = goal.lacks(in_reach.within(starts)?)?;
        let slack = limit as i64;
        let fitting = Interval::new(anchors.first - starts.last - slack, anchors.last - starts.first + slack);
        Some(Wanted { anchors, starts, suffixes: suffixes.within(fitting)?, limit })
    }

    /// Gives `goal` all the pieces of `wanted`.
    fn collect<G: Goal>(&self, wanted: Wanted, goal: &mut G, tables: &mut AnchorTables<S::Row>) -> Result<()> {
        let take = |piece| goal.take(piece).map(|()| false);
        tables.anchored.find(self.strings, wanted, G::NEEDS_COSTS, self.watch, take).map(drop)
    }

    /// Tries a few anchors, spread over the text.
    fn sample(
        &self,
        selection: &Selection,
        starts: Interval,
        goal: &mut impl Goal,
        tables: &mut AnchorTables<S::Row>,
    ) -> Result<()> {
        // An odd stride meets both phases of the commonest repeats.
        let (all, per_sample) = (self.anchors(starts), LETTERS_PER_SAMPLED_EDIT * (self.k + 1));
        let stride = (self.m() as usize / SAMPLES_PER_PATTERN).max(per_sample) | 1;
        let selected: usize = selection.among(all).map(Interval::len).sum();
        if self.rotations == Rotations::Linear || selected < all.len() / stride * per_sample {
            return Ok(());
        }
        for part in all.parts(stride) {
            if let Some(wanted) = self.wanted(Interval::at(part.first), starts, goal) {
                self.collect(wanted, goal, tables)?;
            }
        }
        Ok(())
    }

    /// Gives `goal` all that it lacks.
    fn walk<G: Goal>(
        &self,
        selection: &Selection,
        starts: Interval,
        goal: &mut G,
        tables: &mut AnchorTables<S::Row>,
    ) -> Result<()> {
        let mut len = FAN_OUT * FAN_OUT;
        while len < LONGEST_RUN && len < 4 * self.k {
            len *= FAN_OUT;
        }
        tables.postponed.clear();
        tables.prefixes.forget_failures();
        goal.review();
        for run in selection.among(self.anchors(starts)).flat_map(|anchors| anchors.parts(len)) {
            if goal.lacks(starts).is_none() {
                break;
            }
            self.settle(run, starts, G::POSTPONES, goal, tables)?;
        }
        goal.review();
        while let Some(run) = tables.postponed.pop() {
            self.settle(run, starts, false, goal, tables)?;
        }
        Ok(())
    }

    /// Gives `goal` what it lacks from `run`, or from the parts of it that are not postponed.
    fn settle(
        &self,
        run: Interval,
        starts: Interval,
        may_postpone: bool,
        goal: &mut impl Goal,
        tables: &mut AnchorTables<S::Row>,
    ) -> Result<()> {
        self.watch.tick(RUN_WORK)?;
        let Some(wanted) = self.wanted(run, starts, goal) else { return Ok(()) };
        if self.rotations == Rotations::Linear {
            // Nothing follows the anchor, so a run is as exact as its anchors.
            return self.collect(wanted, goal, tables);
        }
        // Wavefronts go on until they have cost what combing both sides would.
        let tuning = tables.prefixes.tuning;
        let combs = tuning.combs::<S>(wanted.limit);
        let budget = if combs { (2 * tuning.work_per_edit * wanted.limit) as u64 * run.len() as u64 } else { u64::MAX };
        if let Some(first) = self.split(wanted, starts, Budget::new(self.watch, budget), may_postpone, goal, tables)? {
            let band = prefix_match::band(wanted.limit).min(TABLE_ENTRIES / (wanted.limit + 1));
            for part in Interval::new(first, run.last).parts(band) {
                self.decide(part, starts, goal, tables)?;
            }
        }
        Ok(())
    }

    /// Whether `wanted` may have something for `goal` that must be looked at now.
    ///
    /// When a run is tried as a whole, the two wavefronts may leave from different anchors, so the ends of its pieces
    /// are uncertain by the run's length. In a repeat, every run thus seems to add a start next to the known ones. Such
    /// runs are postponed until those that add many starts are done, after which most are ruled out.
    fn is_promising<G: Goal>(
        &self,
        wanted: Wanted,
        may_postpone: bool,
        goal: &G,
        tables: &mut AnchorTables<S::Row>,
    ) -> Result<bool> {
        let (margin, mut is_wanted) = (wanted.anchors.len() as i64, false);
        let is_urgent = tables.anchored.find(self.strings, wanted, G::NEEDS_COSTS, self.watch, |piece| {
            let is_redundant = |(starts, _): (Interval, usize)| {
                self.strings[0].is_redundant(starts, starts.mirrored(piece.origin).mirrored(self.m()), self.k)
            };
            if !goal.wants(piece) || goal.lacks(piece.starts).is_none_or(is_redundant) {
                return Ok(false);
            }
            is_wanted = true;
            let certain = Interval::new(piece.starts.first + margin, piece.starts.last - margin).within(piece.starts);
            Ok(!may_postpone || certain.is_some_and(|starts| goal.wants(Piece { starts, ..piece })))
        })?;
        if is_wanted && !is_urgent {
            tables.postponed.try_push(wanted.anchors)?;
        }
        Ok(is_urgent)
    }

    /// Narrows a run down to its useful anchors with wavefronts, at most as deep as [`LONGEST_RUN`] splits. Once the
    /// budget is spent it returns the first anchor that is still to do.
    fn split(
        &self,
        wanted: Wanted,
        starts: Interval,
        budget: Budget,
        may_postpone: bool,
        goal: &mut impl Goal,
        tables: &mut AnchorTables<S::Row>,
    ) -> Result<Option<i64>> {
        if budget.is_spent() {
            return Ok(Some(wanted.anchors.first));
        } else if wanted.anchors.len() == 1 {
            self.collect(wanted, goal, tables)?;
        } else if self.is_promising(wanted, may_postpone, goal, tables)? {
            for part in wanted.anchors.parts(wanted.anchors.len().div_ceil(FAN_OUT)) {
                if let Some(wanted) = self.wanted(part, starts, goal)
                    && let Some(rest) = self.split(wanted, starts, budget, may_postpone, goal, tables)?
                {
                    return Ok(Some(rest));
                }
            }
        }
        Ok(None)
    }

    /// Narrows a run down to its useful anchors with LPref and LSuf.
    fn decide(
        &self,
        run: Interval,
        starts: Interval,
        goal: &mut impl Goal,
        tables: &mut AnchorTables<S::Row>,
    ) -> Result<()> {
        let Some(wanted) = self.wanted(run, starts, goal) else { return Ok(()) };
        if !self.is_promising(wanted, false, goal, tables)? {
            return Ok(());
        }
        let (m, levels) = (self.m(), wanted.limit + 1);
        let sides = [run, run.mirrored(self.strings[0].n())];
        for ((table, strings), anchors) in tables.lengths.iter_mut().zip(self.strings).zip(sides) {
            table.try_resize(run.len() * levels, S::Row::default())?;
            let store = |edits, anchor, len| table[(anchor - anchors.first) as usize * levels + edits] = Row::new(len);
            if !tables.prefixes.comb(strings, anchors, wanted.limit, self.watch, store)? {
                return self.split(wanted, starts, Budget::new(self.watch, u64::MAX), false, goal, tables).map(drop);
            }
        }
        for (index, anchor) in (run.first..=run.last).enumerate() {
            let Some(wanted) = self.wanted(Interval::at(anchor), starts, goal) else { continue };
            let prefixes = &tables.lengths[0][index * levels..][..=wanted.limit];
            let suffixes = &tables.lengths[1][(run.len() - 1 - index) * levels..][..=wanted.limit];
            let meet = |(&prefix, &suffix): (&S::Row, &S::Row)| {
                Interval::new(m - prefix.into(), suffix.into()).within(wanted.suffixes).is_some()
            };
            self.watch.tick(levels)?;
            if prefixes.iter().zip(suffixes.iter().rev()).any(meet) {
                self.collect(wanted, goal, tables)?;
            }
        }
        Ok(())
    }
}
