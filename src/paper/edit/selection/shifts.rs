//! A nearly periodic circle: between the few *critical* anchors, the occurrences repeat with its period q.
//!
//! Take an occurrence in which each [flaw](super::flaws) of the pattern is (k + 1)q letters away from each of the text.
//! Between any two, the alignment matches some q letters exactly. Dropping such a block on one side of a text's flaw and
//! doubling one on the other side moves the pattern's flaws by q against the text's, at the same cost:
//!
//! ```text
//! pattern  abXbabababab          abXbabababab
//! text     abababababYbab  →   abababababYbab
//! ```
//!
//! An anchor is critical if it brings two flaws nearer than that; there are O(k²) intervals of O(kq) such anchors. For any
//! other anchor, one of two moves keeps an occurrence:
//!
//! - If both its ends are far from the text's flaws, the start and the anchor move by ±q together.
//! - If not, its ends are far from the pattern's flaws. The anchor moves by ±q alone, which turns the pattern.
//!
//! These moves lead from any occurrence in a *stretch* between critical anchors to the stretch's first q anchors. So the
//! starts that those have, each moved on by q until it nears a flaw, are all: a few interval chains. The best witness
//! has the smallest start and an extreme rotation, so it is among the first or the last q anchors.
//!
//! The pattern's seam and the ends of the text that is looked at count as flaws.

use std::ops::Range;

use super::flaws::{PeriodCheck, facing};
use crate::Result;
use crate::paper::edit::Interval;
use crate::paper::mismatch::branches::{Branch, enter};
use crate::paper::mismatch::{Compacted, IntervalChain, Run, Sink, Strings};
use crate::paper::pillar::Pillar;
use crate::support::memory::TryGrow;

/// About what one pair of flaws costs.
const PAIR_WORK: usize = 10;

/// A circle with O(k) flaws against the period q.
pub(super) struct PeriodicCircle {
    pub(super) q: i64,
    /// Counted from the anchor, on both sides of it.
    flaws: Vec<Interval>,
    /// The most flaws in the text of an occurrence.
    most_text_flaws: usize,
    /// So many letters of one string hold q that match exactly, even where the other's positions are k off.
    margin: i64,
}

/// Anchors that are not critical.
pub(super) struct Stretch {
    /// The first q of them.
    pub(super) first_period: Interval,
    /// How far the occurrences of those can move within the stretch: a multiple of q.
    reach: i64,
    /// The starts that this holds for, and the place in [`Shifts::movable`] of those that can move.
    pub(super) starts: Interval,
    movable: Range<usize>,
}

/// The stretches of some starts.
#[derive(Default)]
pub(super) struct Shifts {
    pub(super) stretches: Vec<Stretch>,
    /// Starts whose occurrences have both ends far from the text's flaws.
    movable: Vec<Interval>,
    text_flaws: Vec<Interval>,
    near_flaws: Compacted<Interval>,
}

impl PeriodicCircle {
    pub(super) fn new<P: Pillar>(strings: &Strings<P>, q: i64, k: i64) -> Result<Self> {
        let (m, mut flaws) = (strings.m as i64, Vec::new());
        PeriodCheck { strings, source: strings.pattern, q }.forward(0..m, 0, usize::MAX, &mut flaws)?;
        let count = flaws.len();
        for index in 0..count {
            flaws.try_push(Interval::new(flaws[index].first - m, flaws[index].last - m))?;
        }
        flaws.try_extend([-m, 0, m].map(|seam| Interval::at(seam).widened(q)))?;
        Ok(Self { q, flaws, most_text_flaws: count + 1 + k as usize, margin: (k + 1) * q + k + 1 })
    }
}

impl Shifts {
    pub(super) fn clear(&mut self) {
        self.stretches.clear();
        self.movable.clear();
    }

    /// Notes the stretches for a `window` of at most m − k − q starts, and gives `needed` the anchors that must be tried.
    pub(super) fn add_window<P: Pillar>(
        &mut self,
        strings: &Strings<P>,
        circle: &PeriodicCircle,
        k: i64,
        window: Interval,
        needed: &mut Compacted<Interval>,
    ) -> Result<()> {
        let (&PeriodicCircle { q, margin, .. }, m, watch) = (circle, strings.m as i64, strings.watch);
        let letters = self.list_text_flaws(strings, circle, k, window)?;
        let Some(starts) = Interval::new(letters.first, letters.last - m + k).within(window) else { return Ok(()) };

        let first_movable = self.movable.len();
        self.near_flaws.clear();
        for &flaw in &self.text_flaws {
            let near = [0, m].map(|end| facing(flaw, Interval::at(end), margin).within(starts));
            self.near_flaws.extend(near.into_iter().flatten(), watch)?;
        }
        self.movable.try_extend(starts.without(self.near_flaws.compacted(watch)?))?;
        let movable = first_movable..self.movable.len();

        // An end that cannot move on by q is within `margin` + q of a text's flaw, and must be `margin` from the pattern's.
        self.near_flaws.clear();
        for &in_text in &self.text_flaws {
            watch.tick(PAIR_WORK * circle.flaws.len())?;
            let critical =
                circle.flaws.iter().filter_map(|&flaw| facing(in_text, flaw, 2 * margin + q + k).within(letters));
            self.near_flaws.extend(critical, watch)?;
        }
        let mut first = letters.first;
        for stretch in letters.without(self.near_flaws.compacted(watch)?) {
            // The first period's anchors are tried one by one, which costs as much as k periods tried in runs.
            let reach = (stretch.len() as i64 / q - 1) * q;
            if reach > (k + 2) * q {
                let first_period = Interval::new(stretch.first, stretch.first + q - 1);
                self.stretches.try_push(Stretch { first_period, reach, starts, movable: movable.clone() })?;
                needed.push(Interval::new(first, first_period.last), watch)?;
                first = stretch.first + reach;
            }
        }
        needed.push(Interval::new(first, letters.last), watch)
    }

    /// Lists the flaws of the text around the `window`'s last start, which all its occurrences cover, as far as one can
    /// reach. Returns the positions that they can start and end at.
    fn list_text_flaws<P: Pillar>(
        &mut self,
        strings: &Strings<P>,
        &PeriodicCircle { q, most_text_flaws: most, .. }: &PeriodicCircle,
        k: i64,
        window: Interval,
    ) -> Result<Interval> {
        let (text, flaws) = (PeriodCheck { strings, source: strings.text, q }, &mut self.text_flaws);
        let end = (strings.backend.length(strings.text) as i64).min(window.last + strings.m as i64 + k);
        flaws.clear();
        text.backward(window.first..window.last + q, 0, most + 1, flaws)?;
        let (first, before) = (flaws.get(most).map_or(window.first, |flaw| flaw.first + q + 1), flaws.len());
        text.forward(window.last..end, 0, before + most + 1, flaws)?;
        let last = flaws.get(before + most).map_or(end, |flaw| flaw.last - q);
        flaws.try_extend([first, last].map(Interval::at))?;
        Ok(Interval::new(first, last))
    }

    /// Gives `sink` the starts of a whole `stretch` that follow from some `found` in its first period.
    pub(super) fn repeat(&self, stretch: &Stretch, found: Interval, sink: &mut dyn Sink) -> Result<()> {
        let (q, movable) = (stretch.first_period.len() as u64, &self.movable[stretch.movable.clone()]);
        for part in found.parts_in(movable) {
            let room = movable[movable.partition_point(|room| room.last < part.first)];
            let (first, last) = (part.first as u64, room.last.min(part.last.saturating_add(stretch.reach)) as u64);
            if part.len() as u64 >= q {
                enter(Branch::RepeatedRange);
                sink.run(Run::of_starts(first, last))?;
                continue;
            }
            let (low, high) = (first % q, part.last as u64 % q);
            let residues = if low <= high { [Some((low, high)), None] } else { [Some((low, q - 1)), Some((0, high))] };
            for (low, high) in residues.into_iter().flatten() {
                enter(Branch::Chain);
                let chain = IntervalChain { first, last, q, low, high, distance: 0, shift: 0 }.trimmed();
                chain.map_or(Ok(()), |chain| sink.chain(chain))?;
            }
        }
        Ok(())
    }
}
