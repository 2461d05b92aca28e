//! The part of an edit-distance table that can lie on an alignment of cost at most k.
//!
//! Rows are text letters, and columns are pattern letters. A cell is alive when its score, plus the gap from its
//! diagonal to the nearest one on which an alignment may end, is at most k (Ukkonen's cut-off). That sum never falls
//! along a diagonal, so each stripe of rows needs only the spans of columns that were alive above it.
//! One alignment costs O(nk / 64) word operations, and memory is one byte for each column.

use std::ops::RangeInclusive;

use super::coding::Coding;
use super::stripe::{LEVEL, RISE, STRIPE, Stripe, climbed};
use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};

/// About what one step of pruning costs.
const PRUNE_WORK: usize = 20;

/// The alignments that a sweep looks for.
pub(super) struct Goal {
    /// They begin in the top row, at this column or before it, at no cost.
    pub(super) last_start: usize,
    /// They end on one of these diagonals (column minus row).
    pub(super) diagonals: RangeInclusive<isize>,
    /// They cost at most this.
    pub(super) k: usize,
}

impl Goal {
    /// Alignments of a whole pattern of `m` letters with a whole text of `n`.
    pub(super) fn global(m: usize, n: usize, k: usize) -> Self {
        let diagonal = m as isize - n as isize;
        Self { last_start: 0, diagonals: diagonal..=diagonal, k }
    }

    fn gap(&self, row: usize, column: usize) -> usize {
        let diagonal = column as isize - row as isize;
        (self.diagonals.start() - diagonal).max(diagonal - self.diagonals.end()).max(0) as usize
    }
}

/// The cells `first..=last` of a row, and the score of the first. Spans are more than a stripe apart.
#[derive(Clone, Copy)]
struct Span {
    first: usize,
    last: usize,
    score: usize,
}

pub(super) struct Sweep<'a> {
    coding: Coding,
    watch: &'a Watch<'a>,
    stripe: Stripe,
    /// From each cell of the current row to the next.
    steps: Vec<u8>,
    spans: Vec<Span>,
    survivors: Vec<Span>,
}

impl<'a> Sweep<'a> {
    pub(super) fn new(coding: Coding, watch: &'a Watch<'a>) -> Result<Self> {
        Ok(Self { coding, watch, stripe: Stripe::new()?, steps: Vec::new(), spans: Vec::new(), survivors: Vec::new() })
    }

    /// Goes down the table until no cell is alive, and gives the number of rows that took.
    pub(super) fn run(&mut self, pattern: &[u8], text: &[u8], goal: &Goal) -> Result<usize> {
        if self.steps.len() < pattern.len() {
            self.steps.try_resize_watched(pattern.len(), LEVEL, self.watch)?;
        }
        let last = pattern.len().min(goal.last_start + goal.k);
        self.steps[..goal.last_start].fill(LEVEL);
        self.steps[goal.last_start..last].fill(RISE);
        self.spans.try_refill(1, Span { first: 0, last, score: 0 })?;
        self.prune(0, goal)?;
        let mut row = 0;
        for rows in text.chunks(STRIPE) {
            if self.spans.is_empty() {
                break;
            }
            self.watch.tick(2 * rows.len())?;
            self.stripe.load(self.coding, rows);
            for span in &mut self.spans {
                let last = pattern.len().min(span.last + rows.len());
                self.steps[span.last..last].fill(RISE);
                self.stripe.descend(&pattern[span.first..last], &mut self.steps[span.first..last], self.watch)?;
                (span.last, span.score) = (last, span.score + rows.len());
            }
            row += rows.len();
            self.prune(row, goal)?;
        }
        Ok(row)
    }

    /// Columns of the last row with their scores, in order. All live cells are among them, and their scores are
    /// exact. The other scores may be too high.
    pub(super) fn scores(&self) -> impl Iterator<Item = (usize, usize)> {
        self.spans.iter().flat_map(|span| {
            (span.first..=span.last).scan(span.score, |score, column| {
                if column > span.first {
                    *score = climbed(*score, &self.steps[column - 1..column]);
                }
                Some((column, *score))
            })
        })
    }

    /// The edit distance, if it is at most `at_most`. The threshold starts at `guess`, and doubles.
    pub(super) fn distance(
        &mut self,
        pattern: &[u8],
        text: &[u8],
        guess: usize,
        at_most: usize,
    ) -> Result<Option<usize>> {
        let (m, n) = (pattern.len(), text.len());
        let at_most = at_most.min(m.max(n));
        let mut k = guess.max(m.abs_diff(n)).min(at_most);
        loop {
            self.run(pattern, text, &Goal::global(m, n, k))?;
            let distance = self.scores().find(|&(column, score)| column == m && score <= k).map(|(_, score)| score);
            if distance.is_some() || k == at_most {
                return Ok(distance);
            }
            k = at_most.min(2 * k + 1);
        }
    }

    /// A copy for sweeping from the end.
    pub(super) fn reversed(&self, codes: &[u8]) -> Result<Vec<u8>> {
        let mut reversed = memory::with_capacity(codes.len())?;
        for batch in codes.rchunks(BATCH) {
            reversed.extend(batch.iter().rev());
            self.watch.poll(batch.len())?;
        }
        Ok(reversed)
    }

    /// Narrows the spans to their live cells.
    fn prune(&mut self, row: usize, goal: &Goal) -> Result<()> {
        self.survivors.clear();
        for span in &self.spans {
            let (mut column, mut score) = (span.first, span.score);
            loop {
                self.watch.poll(PRUNE_WORK)?;
                // The sum moves by at most 2 for each column, so the cells up to `last` share this one's fate.
                let sum = score + goal.gap(row, column);
                let margin = if sum <= goal.k { goal.k - sum } else { sum - goal.k - 1 };
                let last = span.last.min(column + margin / 2);
                match self.survivors.last_mut() {
                    _ if sum > goal.k => {}
                    Some(open) if open.first >= span.first && column <= open.last + STRIPE => open.last = last,
                    _ => self.survivors.try_push(Span { first: column, last, score })?,
                }
                if last == span.last {
                    break;
                }
                (column, score) = (last + 1, climbed(score, &self.steps[column..=last]));
            }
        }
        std::mem::swap(&mut self.spans, &mut self.survivors);
        Ok(())
    }
}
