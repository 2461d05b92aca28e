//! The walk over the anchors of a text: O(nk²) for all starts, and O(nk log² k) for the decision version.
//!
//! A few anchors spread over the text go first, and settle most starts of a repeat. Then runs of anchors are tried
//! together, and split only if they may hold something that the goal lacks. If that grows dear, the rest of the run
//! gets its LPref and LSuf tables from seaweeds, and only anchors with LPref_e + LSuf_(k−e) ≥ m are looked at (the
//! paper's decision version of k-Edit CPM).

use super::anchored::{Anchored, Piece, Window};
use super::goals::{Cover, Demand, Found, Goal, Least, Rotations, Witnesses};
use super::interval::Interval;
use super::prefixes::{self, Prefixes};
use super::slide::Slide;
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// The parts into which a run of anchors is split.
const FAN_OUT: usize = 8;
/// The longest run of anchors, which bounds the wavefronts' memory.
const LONGEST_RUN: usize = 1 << 15;
/// The most entries of an LPref or LSuf table: 32 MB.
const TABLE_ENTRIES: usize = 1 << 23;
/// The anchors that go first: enough in m letters to settle most starts of a repeat…
const SAMPLES_PER_PATTERN: usize = 8;
/// …but this far apart for each edit, so that they cost O(k) a letter.
const LETTERS_PER_SAMPLED_EDIT: usize = 8;
/// The work of asking a goal what it lacks.
const RUN_WORK: usize = 20;

/// How a run is split.
#[derive(Clone, Copy)]
struct Manner {
    /// The reading of the meter at which seaweeds take over.
    deadline: u64,
    may_postpone: bool,
}

/// The buffers of the walk itself.
#[derive(Default)]
struct Tools {
    anchored: Anchored,
    prefixes: Prefixes,
    /// Runs that are put off until the others are done.
    postponed: Vec<Interval>,
    /// LPref and LSuf for a run of anchors, anchor by anchor.
    tables: [Vec<i32>; 2],
}

/// Buffers that are kept from search to search.
#[derive(Default)]
pub(crate) struct Scratch {
    tools: Tools,
    cover: Cover,
    witnesses: Witnesses,
}

#[cfg(test)]
impl Scratch {
    /// Scratch with which every run that may hold an occurrence is combed.
    pub(crate) fn eager() -> Self {
        let mut scratch = Self::default();
        scratch.tools.prefixes.tuning = prefixes::Tuning { work_per_edit: 0, patience: u64::MAX, recomputations: 3 };
        scratch
    }
}

/// A question about the starts of one text.
pub(crate) struct Search<'a, S> {
    /// The pattern and the text, read forward and read backward.
    pub(crate) strings: [&'a S; 2],
    /// Below m.
    pub(crate) k: usize,
    pub(crate) rotations: Rotations,
    pub(crate) watch: &'a Watch<'a>,
}

impl<S: Slide> Search<'_, S> {
    /// The maximal runs of starts within `starts`. Positions between two starts at most `gap` apart may be among them.
    pub(crate) fn ranges<'s>(
        &self,
        starts: Interval,
        gap: usize,
        scratch: &'s mut Scratch,
    ) -> Result<impl Iterator<Item = Interval> + use<'s, S>> {
        let Scratch { tools, cover, .. } = scratch;
        cover.reset(starts, self.k, gap)?;
        self.sample(starts, cover, tools)?;
        self.walk(starts, cover, tools)?;
        Ok(cover.ranges())
    }

    /// Every start within `starts`, with its least distance and smallest rotation.
    pub(crate) fn witnesses<'s>(
        &self,
        starts: Interval,
        scratch: &'s mut Scratch,
    ) -> Result<impl Iterator<Item = Found> + use<'s, S>> {
        let Scratch { tools, witnesses, .. } = scratch;
        witnesses.reset(starts, self.m(), self.k, self.rotations, self.watch)?;
        self.walk(starts, witnesses, tools)?;
        witnesses.found(self.watch)
    }

    /// One occurrence from within `starts` that has at most `k` edits.
    pub(crate) fn one(
        &self,
        starts: Interval,
        k: usize,
        demand: Demand,
        scratch: &mut Scratch,
    ) -> Result<Option<Found>> {
        let mut goal = Least { m: self.m(), k, rotations: self.rotations, demand, best: None };
        if demand != Demand::Any {
            self.sample(starts, &mut goal, &mut scratch.tools)?;
        }
        if demand == Demand::Witness && scratch.tools.prefixes.tuning.combs::<S>(k) {
            // Ties cost O(k²) an anchor, so they wait until the distance is known.
            goal.demand = Demand::Distance;
            self.walk(starts, &mut goal, &mut scratch.tools)?;
            let Some(best) = goal.best else { return Ok(None) };
            goal.demand = demand;
            self.walk(Interval::new(starts.first, best.start), &mut goal, &mut scratch.tools)?;
        } else {
            self.walk(starts, &mut goal, &mut scratch.tools)?;
        }
        Ok(goal.best)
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
    fn window(&self, anchors: Interval, starts: Interval, goal: &impl Goal) -> Option<Window> {
        let (suffixes, k) = (self.rotations.suffixes(self.m()), self.k as i64);
        let in_reach = Interval::new(anchors.first - suffixes.last - k, anchors.last - (suffixes.first - k).max(0));
        let (starts, limit) = goal.lacks(in_reach.within(starts)?)?;
        let slack = limit as i64;
        let fitting = Interval::new(anchors.first - starts.last - slack, anchors.last - starts.first + slack);
        Some(Window { anchors, starts, suffixes: suffixes.within(fitting)?, limit })
    }

    /// Gives `goal` all the pieces of `window`.
    fn collect<G: Goal>(&self, window: Window, goal: &mut G, tools: &mut Tools) -> Result<()> {
        let take = |piece| {
            goal.take(piece);
            false
        };
        tools.anchored.find(self.strings, window, G::NEEDS_COSTS, self.watch, take).map(drop)
    }

    /// Tries a few anchors, spread over the text.
    fn sample(&self, starts: Interval, goal: &mut impl Goal, tools: &mut Tools) -> Result<()> {
        if self.rotations == Rotations::Linear {
            return Ok(());
        }
        // An odd stride meets both phases of the commonest repeats.
        let stride = (self.m() as usize / SAMPLES_PER_PATTERN).max(LETTERS_PER_SAMPLED_EDIT * (self.k + 1)) | 1;
        for part in self.anchors(starts).parts(stride) {
            if let Some(window) = self.window(Interval::at(part.first), starts, goal) {
                self.collect(window, goal, tools)?;
            }
        }
        Ok(())
    }

    /// Gives `goal` all that it lacks.
    fn walk<G: Goal>(&self, starts: Interval, goal: &mut G, tools: &mut Tools) -> Result<()> {
        let mut len = FAN_OUT * FAN_OUT;
        while len < LONGEST_RUN && len < 4 * self.k {
            len *= FAN_OUT;
        }
        tools.postponed.clear();
        goal.review();
        for run in self.anchors(starts).parts(len) {
            if goal.lacks(starts).is_none() {
                break;
            }
            self.settle(run, starts, G::POSTPONES, goal, tools)?;
        }
        goal.review();
        while let Some(run) = tools.postponed.pop() {
            self.settle(run, starts, false, goal, tools)?;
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
        tools: &mut Tools,
    ) -> Result<()> {
        self.watch.tick(RUN_WORK)?;
        let Some(window) = self.window(run, starts, goal) else { return Ok(()) };
        if self.rotations == Rotations::Linear {
            // Nothing follows the anchor, so a run is as exact as its anchors.
            return self.collect(window, goal, tools);
        }
        // Wavefronts go on until they have cost what combing both sides would.
        let tuning = tools.prefixes.tuning;
        let combs = tuning.combs::<S>(window.limit);
        let budget = if combs { (2 * tuning.work_per_edit * window.limit) as u64 * run.len() as u64 } else { u64::MAX };
        let manner = Manner { deadline: self.watch.spent().saturating_add(budget), may_postpone };
        if let Some(first) = self.split(window, starts, manner, goal, tools)? {
            let band = prefixes::band(window.limit).min(TABLE_ENTRIES / (window.limit + 1));
            for part in Interval::new(first, run.last).parts(band) {
                self.decide(part, starts, goal, tools)?;
            }
        }
        Ok(())
    }

    /// Whether `window` may have something for `goal` that must be looked at now.
    ///
    /// The jump between two anchors of a run moves the ends of its pieces by up to the run's length. In a repeat, all
    /// runs thus seem to add a start next to the known ones. They are postponed, until the few that add many are done.
    fn is_promising<G: Goal>(&self, window: Window, may_postpone: bool, goal: &G, tools: &mut Tools) -> Result<bool> {
        let (blur, mut is_wanted) = (window.anchors.len() as i64, false);
        let is_urgent = tools.anchored.find(self.strings, window, G::NEEDS_COSTS, self.watch, |piece| {
            let is_redundant = |(starts, _): (Interval, usize)| {
                self.strings[0].is_redundant(starts, starts.mirrored(piece.origin).mirrored(self.m()), self.k)
            };
            if !goal.wants(piece) || goal.lacks(piece.starts).is_none_or(is_redundant) {
                return false;
            }
            is_wanted = true;
            let core = Interval::new(piece.starts.first + blur, piece.starts.last - blur).within(piece.starts);
            !may_postpone || core.is_some_and(|starts| goal.wants(Piece { starts, ..piece }))
        })?;
        if is_wanted && !is_urgent {
            tools.postponed.try_push(window.anchors)?;
        }
        Ok(is_urgent)
    }

    /// Narrows a run down to its useful anchors with wavefronts, at most as deep as [`LONGEST_RUN`] splits. Past the
    /// deadline it returns the first anchor that is still to do.
    fn split(
        &self,
        window: Window,
        starts: Interval,
        manner: Manner,
        goal: &mut impl Goal,
        tools: &mut Tools,
    ) -> Result<Option<i64>> {
        if self.watch.spent() > manner.deadline {
            return Ok(Some(window.anchors.first));
        } else if window.anchors.len() == 1 {
            self.collect(window, goal, tools)?;
        } else if self.is_promising(window, manner.may_postpone, goal, tools)? {
            for part in window.anchors.parts(window.anchors.len().div_ceil(FAN_OUT)) {
                if let Some(window) = self.window(part, starts, goal)
                    && let Some(rest) = self.split(window, starts, manner, goal, tools)?
                {
                    return Ok(Some(rest));
                }
            }
        }
        Ok(None)
    }

    /// Narrows a run down to its useful anchors with LPref and LSuf.
    fn decide(&self, run: Interval, starts: Interval, goal: &mut impl Goal, tools: &mut Tools) -> Result<()> {
        let Some(window) = self.window(run, starts, goal) else { return Ok(()) };
        if !self.is_promising(window, false, goal, tools)? {
            return Ok(());
        }
        let (m, levels) = (self.m(), window.limit + 1);
        let sides = [run, run.mirrored(self.strings[0].n())];
        for ((table, strings), anchors) in tools.tables.iter_mut().zip(self.strings).zip(sides) {
            table.try_resize(run.len() * levels, 0)?;
            let store = |edits, anchor, len| table[(anchor - anchors.first) as usize * levels + edits] = len as i32;
            if !tools.prefixes.comb(strings, anchors, window.limit, self.watch, store)? {
                let manner = Manner { deadline: u64::MAX, may_postpone: false };
                return self.split(window, starts, manner, goal, tools).map(drop);
            }
        }
        for (index, anchor) in (run.first..=run.last).enumerate() {
            let Some(window) = self.window(Interval::at(anchor), starts, goal) else { continue };
            let prefixes = &tools.tables[0][index * levels..][..=window.limit];
            let suffixes = &tools.tables[1][(run.len() - 1 - index) * levels..][..=window.limit];
            let meet = |(&prefix, &suffix): (&i32, &i32)| {
                Interval::new(m - i64::from(prefix), suffix.into()).within(window.suffixes).is_some()
            };
            self.watch.tick(levels)?;
            if prefixes.iter().zip(suffixes.iter().rev()).any(meet) {
                self.collect(window, goal, tools)?;
            }
        }
        Ok(())
    }
}
