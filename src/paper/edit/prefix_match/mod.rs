//! All-k-Edit-PrefMatch: LPref_e for every e ≤ k at a band of O(k) anchors, in O(k² log² k).
//!
//! LPref_e is the last row of the pattern after which the anchor's row of the seaweeds' distance matrix has a
//! minimum of at most e. Where swaps crowd into few rows, all minima are recomputed after each, in O(k). Where they
//! are spread thin, they go into a persistent Monge matrix, and a binary search over its versions finds each step.

pub(super) mod bit_set;
mod monge;
mod seaweeds;
#[cfg(test)]
mod tests;

use std::ops::Range;

use bit_set::BitSet;
use monge::{Column, Matrix, Monge};
use seaweeds::Seaweeds;

use super::interval::Interval;
use super::slide::{Row, Slide};
use super::wavefront::Wavefront;
use crate::Result;
use crate::block::budget::Budget;
use crate::block::prices;
use crate::paper::mismatch::branches::{Branch, is_on};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// Above this k, the Monge matrix of a band would outgrow [`MOST_NODES`] before its first update.
const MOST_EDITS: usize = 1 << 14;
/// The most nodes of the Monge matrix: 40 MB.
const MOST_NODES: usize = 1 << 21;
/// The work of making a node, and of one seaweed in a recomputation.
const NODE_WORK: usize = 6;
const SEAWEED_WORK: usize = 4;
/// The work of a binary search over the versions.
const SEARCH_WORK: usize = 500;
/// The most bands in a row that go straight to wavefronts after combing has failed.
const LONGEST_PAUSE: usize = 64;

/// When one method gives way to another. Tests change it to reach every method with short strings.
#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// What combing costs an anchor for each edit, at best. Below that, wavefronts are faster.
    pub(super) work_per_edit: usize,
    /// Combing gives up after this many times what wavefronts would have cost.
    pub(super) patience: u64,
    /// Recomputing the minima this often costs about as much as a swap for each seaweed does in the Monge matrix.
    pub(super) recomputations: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { work_per_edit: prices::COMBING, patience: 1, recomputations: 128 }
    }
}

impl Tuning {
    /// Whether seaweeds are worth trying for this k.
    pub(super) fn combs<S: Slide>(self, k: usize) -> bool {
        k <= MOST_EDITS && k * S::CELL_WORK > self.work_per_edit && is_on(Branch::Combing)
    }
}

/// How many anchors to comb together. The band is 2k diagonals wider, and its swaps grow with its square.
pub(super) fn band(k: usize) -> usize {
    (4 * k).min(MOST_EDITS)
}

/// How long combing pauses after it has cost more than wavefronts, as it does in band after band of a repeat.
///
/// The bound survives any pause: a full band fails only if k³ is below a constant times k² log² k.
#[derive(Default)]
struct BackOff {
    /// The k that failed. A larger one does not pause.
    k: usize,
    /// The latest pause in bands, which doubles with each failure, and what is left of it.
    pause: usize,
    left: usize,
}

/// Buffers, and the state of one band.
#[derive(Default)]
pub(crate) struct Prefixes<R> {
    pub(super) tuning: Tuning,
    back_off: BackOff,
    wavefront: Wavefront<R>,
    seaweeds: Seaweeds,
    anchors: Interval,
    k: usize,
    /// For each anchor, the first e whose LPref_e is still open.
    levels: Vec<usize>,
    /// Anchors that have such an e ≤ k.
    unfinished: usize,
    places: Vec<u32>,
    rises: BitSet,
    monge: Monge,
    columns: Vec<Column>,
    /// The matrix after each of some rows, with that row's number. Empty while minima are recomputed.
    versions: Vec<(i64, Matrix)>,
    /// Sub-column additions, and the nodes that they made, since this value was created.
    #[cfg(test)]
    updates: (usize, usize),
}

impl<R: Row> Prefixes<R> {
    /// Calls `report(e, anchor, LPref_e[anchor])` for each e ≤ k ≤ m and each anchor, in any order and maybe twice.
    pub(crate) fn find<S: Slide<Row = R>>(
        &mut self,
        strings: &S,
        anchors: Interval,
        k: usize,
        watch: &Watch,
        mut report: impl FnMut(usize, i64, i64),
    ) -> Result<()> {
        self.forget_failures();
        for part in anchors.parts(band(k).max(1)) {
            // Wavefronts end early where the whole pattern matches. They go on while they beat combing at its best.
            let (mut budget, mut may_comb) = (Budget::new(watch, 0), self.tuning.combs::<S>(k));
            for anchor in part.first..=part.last {
                if may_comb && budget.is_spent() {
                    if self.comb(strings, Interval::new(anchor, part.last), k, watch, &mut report)? {
                        break;
                    }
                    may_comb = false;
                }
                budget.grant((self.tuning.work_per_edit as u64).saturating_mul(k as u64));
                self.wavefront.begin(strings, Interval::at(anchor), k, watch)?;
                watch.tick(k)?;
                for edits in 0..=k {
                    if edits > 0 && self.wavefront.furthest() < strings.m() {
                        self.wavefront.advance(strings, watch)?;
                    }
                    report(edits, anchor, self.wavefront.furthest());
                }
            }
        }
        Ok(())
    }

    /// Makes the work on a text independent of the texts before it.
    pub(super) fn forget_failures(&mut self) {
        self.back_off = BackOff::default();
    }

    /// As [`find`](Self::find) for one band, by seaweeds. Gives up, with false, once wavefronts would have been cheaper.
    pub(super) fn comb<S: Slide>(
        &mut self,
        strings: &S,
        anchors: Interval,
        k: usize,
        watch: &Watch,
        mut report: impl FnMut(usize, i64, i64),
    ) -> Result<bool> {
        if self.back_off.left > 0 && k <= self.back_off.k {
            self.back_off.left -= 1;
            return Ok(false);
        }
        let wavefronts = anchors.len() as u64 * (k * k) as u64 * S::CELL_WORK as u64;
        let budget = Budget::new(watch, wavefronts.saturating_mul(self.tuning.patience));
        let margin = k as i64 + 1;
        self.seaweeds.reset(Interval::new(anchors.first - margin, anchors.last + margin))?;
        self.levels.try_refill(anchors.len(), 0)?;
        self.versions.clear();
        (self.anchors, self.k, self.unfinished) = (anchors, k, anchors.len());
        let width = self.seaweeds.sources().len();
        // An epoch has one swap for each seaweed. It pays for a bounded number of recomputations, and one new matrix.
        let (mut epoch_end, mut recomputed) = (width, 0);
        while self.unfinished > 0 && self.seaweeds.advance(strings, watch)? {
            if budget.is_spent() {
                if anchors.len() >= k {
                    let pause = (2 * self.back_off.pause).clamp(2, LONGEST_PAUSE);
                    self.back_off = BackOff { k, pause, left: pause };
                }
                return Ok(false);
            }
            let is_over = self.seaweeds.swaps() >= epoch_end || self.monge.nodes() >= MOST_NODES;
            if !is_over && !self.versions.is_empty() && self.add_version(watch)? {
                continue;
            }
            self.search_versions(watch, &mut report)?;
            self.recompute(watch, &mut report)?;
            recomputed += 1;
            if is_over {
                (epoch_end, recomputed) = (self.seaweeds.swaps() + width, 0);
            } else if recomputed > self.tuning.recomputations {
                self.first_version(watch)?;
            }
        }
        self.back_off.pause /= 2;
        self.search_versions(watch, &mut report)?;
        for (anchor, &level) in (anchors.first..).zip(&self.levels) {
            (level..=k).for_each(|edits| report(edits, anchor, strings.m()));
            watch.tick(k + 1 - level)?;
        }
        Ok(true)
    }

    /// Notes that the pattern's `row` is the first to cost the anchor at `index` more than its level.
    #[inline]
    fn step(&mut self, index: usize, row: i64, report: &mut impl FnMut(usize, i64, i64)) {
        report(self.levels[index], self.anchors.first + index as i64, row);
        self.levels[index] += 1;
        self.unfinished -= usize::from(self.levels[index] > self.k);
    }

    /// Finds the row minima of the current matrix from its permutation.
    ///
    /// From the band's first column, costs rise by one from each diagonal to the next. Moving the start past a seaweed
    /// lowers all diagonals after the place where it ends. Among the suffix minima, that levels the last rise before
    /// that place, and lowers the overall minimum if there is none.
    fn recompute(&mut self, watch: &Watch, report: &mut impl FnMut(usize, i64, i64)) -> Result<()> {
        let (sources, row) = (self.seaweeds.sources(), self.seaweeds.row() - 1);
        let width = sources.len();
        self.places.try_resize(width, 0)?;
        sources.iter().zip(0..).for_each(|(&source, place)| self.places[source as usize] = place / 2);
        self.rises.fill(width / 2)?;
        let mut least = 0;
        for diagonal in 0..self.k + self.anchors.len() {
            least += 1;
            for source in [2 * diagonal, 2 * diagonal + 1] {
                match self.rises.previous(self.places[source] as usize) {
                    Some(rise) => self.rises.remove(rise),
                    None => least -= 1,
                }
            }
            // A row adds at most one edit.
            if diagonal.checked_sub(self.k).is_some_and(|index| self.levels[index] < least.min(self.k + 1)) {
                self.step(diagonal - self.k, row, report);
            }
        }
        watch.tick(width * SEAWEED_WORK)
    }

    /// The anchors whose padded columns lie in `columns`.
    fn anchors_in(&self, columns: Range<u32>) -> Range<usize> {
        let index = |column: u32| (column.div_ceil(2) as usize).saturating_sub(self.k + 1);
        index(columns.start)..index(columns.end)
    }

    /// Builds the matrix of edit distances from the anchors to the diagonals. Neighbouring columns share most nodes.
    fn first_version(&mut self, watch: &Watch) -> Result<()> {
        let (sources, margin) = (self.seaweeds.sources(), self.k + 1);
        self.monge.reset(self.anchors.len(), sources.len() / 2 + 1);
        let mut column = self.monge.column(|index| (margin + index) as i32)?;
        self.columns.try_refill(1, column)?;
        for pair in sources.chunks_exact(2) {
            for &source in pair {
                column = self.monge.column_plus(column, self.anchors_in(0..source + 1), 1)?;
            }
            column = column.raised(-1);
            self.columns.try_push(column)?;
        }
        self.versions.try_push((self.seaweeds.row() - 1, self.monge.matrix(&self.columns)?))?;
        watch.tick(self.monge.nodes() * NODE_WORK)
    }

    /// Adds the latest row's swaps to the matrix, if they are few.
    fn add_version(&mut self, watch: &Watch) -> Result<bool> {
        let (Some(swaps), Some(&(_, mut matrix))) = (self.seaweeds.latest(), self.versions.last()) else {
            return Ok(false);
        };
        let nodes = self.monge.nodes();
        for swap in swaps {
            matrix = self.monge.plus(matrix, swap.diagonal, self.anchors_in(swap.after + 1..swap.through + 1), 1)?;
        }
        #[cfg(test)]
        {
            self.updates = (self.updates.0 + swaps.len(), self.updates.1 + self.monge.nodes() - nodes);
        }
        self.versions.try_push((self.seaweeds.row() - 1, matrix))?;
        watch.tick((self.monge.nodes() - nodes) * NODE_WORK)?;
        Ok(true)
    }

    /// Finds the rows at which the minima rose while versions were kept, and drops the versions.
    fn search_versions(&mut self, watch: &Watch, report: &mut impl FnMut(usize, i64, i64)) -> Result<()> {
        let Some(&(_, last)) = self.versions.last() else { return Ok(()) };
        let diagonals = self.columns.len();
        for index in 0..self.anchors.len() {
            let least = |monge: &Monge, matrix| monge.minimum(matrix, index, 0..diagonals) as usize;
            for level in self.levels[index]..least(&self.monge, last).min(self.k + 1) {
                let version = self.versions.partition_point(|&(_, matrix)| least(&self.monge, matrix) <= level);
                self.step(index, self.versions[version].0, report);
                watch.tick(SEARCH_WORK)?;
            }
        }
        self.versions.clear();
        self.monge.reset(0, 0);
        Ok(())
    }
}
