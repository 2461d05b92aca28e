//! Online seaweed combing over a band of diagonals (the paper's `alg:seaweed`).
//!
//! With a `$` after every letter, edit distance is half of deletion distance. The deletion distances between the
//! band's columns in row 0 and in row z are D[a, b] = 2·Π^Σ[a, b] + a − b for a permutation Π, and each mismatch
//! in the padded strings swaps two neighbouring seaweeds unless they have crossed before. So a band of w seaweeds
//! sees at most w(w − 1)/2 swaps, however long the pattern, and each costs O(1) LCP queries and heap steps.
//!
//! Column c is the padded diagonal between the seaweeds at c − 1 and c. An even one is a diagonal of the plain
//! strings. An odd one sets letters against `$`, and mismatches in every padded row. Outside the text nothing matches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Result;
use crate::paper::edit::interval::Interval;
use crate::paper::edit::slide::{Slide, slid};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// A row with a swap for every so many seaweeds is busy: the next is swept cell by cell, which beats the heap.
const BUSY: usize = 32;
/// The work of a swap that goes through the heap.
const SWAP_WORK: usize = 60;

/// A swap on a plain diagonal: paths to it cost one more edit from the columns `after + 1..=through` of row 0.
#[derive(Clone, Copy)]
pub(super) struct Swap {
    /// Counted from the band's first.
    pub(super) diagonal: usize,
    pub(super) after: u32,
    pub(super) through: u32,
}

#[derive(Default)]
pub(super) struct Seaweeds {
    first_diagonal: i64,
    /// For each place, where its seaweed set out.
    sources: Vec<u32>,
    /// Plain rows that have been combed.
    row: i64,
    /// Swaps so far.
    swaps: usize,
    /// The next mismatch, as a padded row, of each column whose seaweeds have not crossed. Stale if `!is_queued`.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    is_queued: bool,
    is_due: Vec<bool>,
    was_busy: bool,
    latest: Vec<Swap>,
}

impl Seaweeds {
    /// Starts at row 0 of a band whose two outer diagonals count as matching everywhere.
    pub(super) fn reset(&mut self, diagonals: Interval) -> Result<()> {
        let width = 2 * (diagonals.len() - 1);
        self.sources.clear();
        self.sources.try_extend(0..width as u32)?;
        self.queue.clear();
        self.queue.try_reserve(width)?;
        (self.first_diagonal, self.row, self.swaps) = (diagonals.first, 0, 0);
        (self.is_queued, self.was_busy) = (false, true);
        Ok(())
    }

    pub(super) fn sources(&self) -> &[u32] {
        &self.sources
    }

    pub(super) fn row(&self) -> i64 {
        self.row
    }

    pub(super) fn swaps(&self) -> usize {
        self.swaps
    }

    /// The swaps on plain diagonals in the latest row, unless they were too many to list.
    pub(super) fn latest(&self) -> Option<&[Swap]> {
        (self.is_queued && !self.was_busy).then_some(&self.latest)
    }

    /// Combs up to the next row that may change something, and that row. False when there is none.
    pub(super) fn advance(&mut self, strings: &impl Slide, watch: &Watch) -> Result<bool> {
        let before = self.swaps;
        if self.row == strings.m() {
            return Ok(false);
        } else if self.was_busy {
            self.sweep(strings);
            watch.tick(2 * self.sources.len())?;
        } else if !self.pop_row(strings, watch)? {
            return Ok(false);
        }
        self.row += 1;
        self.was_busy = (self.swaps - before) * BUSY >= self.sources.len();
        Ok(true)
    }

    /// Combs the two padded rows of a plain one, cell by cell.
    fn sweep(&mut self, strings: &impl Slide) {
        let (row, n, mut swaps) = (self.row, strings.n(), 0);
        let mut cross = |left: u32, right: u32, mismatch: bool| {
            let crosses = mismatch & (left < right);
            swaps += usize::from(crosses);
            if crosses { (right, left) } else { (left, right) }
        };
        let pairs = self.sources.as_chunks_mut::<2>().0;
        let (mut held, mut carried) = cross(pairs[0][0], pairs[0][1], true);
        for (index, at) in (1..pairs.len()).zip(self.first_diagonal + row + 1..) {
            let mismatch = !(0..n).contains(&at) || !strings.is_match(row, at);
            let (left, right) = cross(carried, pairs[index][0], mismatch);
            pairs[index - 1] = cross(held, left, true).into();
            (held, carried) = cross(right, pairs[index][1], true);
        }
        pairs[pairs.len() - 1] = cross(held, carried, true).into();
        self.swaps += swaps;
        self.is_queued = false;
    }

    /// Skips to the next row with a swap and does its swaps. False when there is none.
    fn pop_row(&mut self, strings: &impl Slide, watch: &Watch) -> Result<bool> {
        if !self.is_queued {
            self.queue.clear();
            self.is_due.try_refill(self.sources.len(), false)?;
            for column in 1..self.sources.len() {
                self.schedule(strings, column, 2 * self.row as u64, watch)?;
            }
            self.is_queued = true;
            watch.tick(self.sources.len() * SWAP_WORK / 8)?;
        }
        self.latest.clear();
        match self.queue.peek() {
            Some(&Reverse((padded_row, _))) if padded_row / 2 < strings.m() as u64 => {
                self.row = (padded_row / 2) as i64
            }
            _ => return Ok(false),
        }
        while let Some(&Reverse((padded_row, column))) =
            self.queue.peek().filter(|next| next.0.0 / 2 == self.row as u64)
        {
            let column = column as usize;
            self.queue.pop();
            // Swaps next to a due column only move its seaweeds further apart in rank, so they still have to cross.
            if column.is_multiple_of(2) {
                let (after, through) = (self.sources[column - 1], self.sources[column]);
                self.latest.try_push(Swap { diagonal: column / 2, after, through })?;
            }
            self.sources.swap(column - 1, column);
            self.is_due[column] = false;
            self.swaps += 1;
            self.schedule(strings, column - 1, padded_row + 1, watch)?;
            self.schedule(strings, column + 1, padded_row, watch)?;
            watch.tick(SWAP_WORK)?;
        }
        Ok(true)
    }

    /// Queues the first mismatch of `column` from `padded_row` on, if it would swap.
    fn schedule(&mut self, strings: &impl Slide, column: usize, padded_row: u64, watch: &Watch) -> Result<()> {
        let is_inner = (1..self.sources.len()).contains(&column);
        if !is_inner || self.is_due[column] || self.sources[column - 1] > self.sources[column] {
            return Ok(());
        }
        let (row, diagonal) = (padded_row.div_ceil(2) as i64, self.first_diagonal + column as i64 / 2);
        let due = if !column.is_multiple_of(2) {
            padded_row
        } else if (0..strings.n()).contains(&(diagonal + row)) {
            2 * slid(strings, row, diagonal, watch)? as u64
        } else {
            2 * row as u64
        };
        self.is_due[column] = true;
        // `reset` has made room for every column.
        self.queue.push(Reverse((due, column as u32)));
        Ok(())
    }
}
