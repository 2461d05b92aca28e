//! The walk over the anchors of a text: O(nk²) for all starts, and O(nk log² k) for the decision version.
//!
//! A few anchors spread over the text go first, and settle most starts of a repeat. Then runs of anchors are tried
//! together, and split only if they may hold something that the goal lacks. For large k, such a run gets its LPref
//! and LSuf tables from seaweeds, and only anchors with LPref_e + LSuf_(k−e) ≥ m are looked at (the paper's `forSTACS`).

use super::anchored::{Anchored, Window};
use super::goals::{Cover, Demand, Found, Goal, Least, Rotations, Witnesses};
use super::prefixes::{self, Prefixes};
use super::slide::Slide;
use super::wavefront::Interval;
use crate::Result;
use crate::memory::TryGrow;
use crate::watch::Watch;

/// The parts into which a run of anchors is split.
const FAN_OUT: usize = 8;
/// The longest run of anchors, which bounds the wavefronts' memory.
const LONGEST_RUN: usize = 1 << 15;
/// The most entries of an LPref or LSuf table: 32 MB.
const TABLE_ENTRIES: usize = 1 << 22;

/// The buffers of the walk itself.
#[derive(Default)]
struct Tools {
    anchored: Anchored,
    prefixes: Prefixes,
    /// LPref and LSuf for a run of anchors, anchor by anchor.
    tables: [Vec<i64>; 2],
}

/// Buffers that are kept from search to search.
#[derive(Default)]
pub(crate) struct Scratch {
    tools: Tools,
    cover: Cover,
    witnesses: Witnesses,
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
        cover.reset(starts, self.k)?;
        self.sample(starts, cover, tools)?;
        cover.bridge(gap);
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
        witnesses.reset(starts, self.m(), self.k, self.rotations)?;
        self.walk(starts, witnesses, tools)?;
        Ok(witnesses.found())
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
        if demand == Demand::Witness && prefixes::combs(k) {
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

    /// Tries several anchors for each m letters, but so few that they cost O(k) a letter.
    fn sample(&self, starts: Interval, goal: &mut impl Goal, tools: &mut Tools) -> Result<()> {
        if self.rotations == Rotations::Linear {
            return Ok(());
        }
        // An odd stride meets both phases of the commonest repeats.
        let stride = (self.m() as usize / 8).max(8 * self.k + 8) | 1;
        for part in self.anchors(starts).parts(stride) {
            if let Some(window) = self.window(Interval::at(part.first), starts, goal) {
                self.collect(window, goal, tools)?;
            }
        }
        Ok(())
    }

    /// Gives `goal` all that it lacks.
    fn walk(&self, starts: Interval, goal: &mut impl Goal, tools: &mut Tools) -> Result<()> {
        let mut len = FAN_OUT * FAN_OUT;
        while len < LONGEST_RUN && len < 4 * self.k {
            len *= FAN_OUT;
        }
        for run in self.anchors(starts).parts(len) {
            self.watch.tick(1)?;
            let Some(window) = self.window(run, starts, goal) else {
                if goal.lacks(starts).is_none() {
                    break;
                }
                continue;
            };
            if self.rotations == Rotations::Linear {
                // Nothing follows the anchor, so a run is as exact as its anchors.
                self.collect(window, goal, tools)?;
            } else if !prefixes::combs(window.limit) {
                self.split(window, starts, goal, tools)?;
            } else if self.is_promising(window, goal, tools)? {
                let band = prefixes::band(window.limit).min(TABLE_ENTRIES / (window.limit + 1));
                for part in run.parts(band) {
                    self.decide(part, starts, goal, tools)?;
                }
            }
        }
        Ok(())
    }

    /// False if no anchor of `window` has anything for `goal`.
    fn is_promising<G: Goal>(&self, window: Window, goal: &G, tools: &mut Tools) -> Result<bool> {
        tools.anchored.find(self.strings, window, G::NEEDS_COSTS, self.watch, |piece| goal.wants(piece))
    }

    /// Narrows a run down to its useful anchors with wavefronts. The depth is at most that of [`LONGEST_RUN`].
    fn split(&self, window: Window, starts: Interval, goal: &mut impl Goal, tools: &mut Tools) -> Result<()> {
        if window.anchors.len() == 1 {
            return self.collect(window, goal, tools);
        }
        if self.is_promising(window, goal, tools)? {
            for part in window.anchors.parts(window.anchors.len().div_ceil(FAN_OUT)) {
                if let Some(window) = self.window(part, starts, goal) {
                    self.split(window, starts, goal, tools)?;
                }
            }
        }
        Ok(())
    }

    /// Narrows a run down to its useful anchors with LPref and LSuf.
    fn decide(&self, run: Interval, starts: Interval, goal: &mut impl Goal, tools: &mut Tools) -> Result<()> {
        let Some(window) = self.window(run, starts, goal) else { return Ok(()) };
        if !self.is_promising(window, goal, tools)? {
            return Ok(());
        }
        let (m, levels) = (self.m(), window.limit + 1);
        let sides = [run, run.mirrored(self.strings[0].n())];
        for ((table, strings), anchors) in tools.tables.iter_mut().zip(self.strings).zip(sides) {
            table.try_resize(run.len() * levels, 0)?;
            let store = |edits, anchor, len| table[(anchor - anchors.first) as usize * levels + edits] = len;
            if !tools.prefixes.comb(strings, anchors, window.limit, self.watch, store)? {
                return self.split(window, starts, goal, tools);
            }
        }
        for (index, anchor) in (run.first..=run.last).enumerate() {
            let Some(window) = self.window(Interval::at(anchor), starts, goal) else { continue };
            let prefixes = &tools.tables[0][index * levels..][..=window.limit];
            let suffixes = &tools.tables[1][(run.len() - 1 - index) * levels..][..=window.limit];
            let meet =
                |(&prefix, &suffix): (&i64, &i64)| Interval::new(m - prefix, suffix).within(window.suffixes).is_some();
            self.watch.tick(levels)?;
            if prefixes.iter().zip(suffixes.iter().rev()).any(meet) {
                self.collect(window, goal, tools)?;
            }
        }
        Ok(())
    }
}
