//! Sweeps of the part of an edit-distance table that a good alignment can cross.
//!
//! Rows are text letters, and columns are pattern letters. A [`Cutoff`] says which cells of a row are alive, and the
//! next stripe of rows is computed only where an alignment from a live cell can go. A band of width w costs
//! O(nw / 64) word operations, and memory is one byte for each column.

mod effort;
mod pipeline;
mod stripe;

use std::ops::{Range, RangeInclusive};

pub(super) use effort::Effort;
pub(super) use stripe::{COLUMNS_PER_TICK, STRIPE};
use stripe::{LEVEL, RISE, Stripe, VerticalEdge, score_after};

use super::coding::Coding;
use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};

/// About what one step of pruning costs.
const PRUNE_WORK: usize = 20;

/// The two strings of a table, as codes.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub(super) pattern: &'a [u8],
    pub(super) text: &'a [u8],
}

/// Which cells can lie on an alignment that is sought. Only the last row and multiples of [`STRIPE`] are asked about.
pub(super) trait Cutoff {
    /// Whether a diagonal that is dead in one row can be alive further down.
    const REVIVES: bool;

    /// How much higher the score of a cell could be before it is dead: negative if it is dead.
    ///
    /// It falls by 1 for each 1 of the score, and moves by at most 1 from one column to the next.
    fn margin(&self, row: usize, column: usize, score: usize) -> isize;
}

/// Ukkonen's cut-off: a cell's score, plus the gap from its diagonal to the nearest of these, is at most k.
pub(super) struct Goal {
    /// The diagonals (column minus row) on which an alignment may end.
    pub(super) diagonals: RangeInclusive<isize>,
    pub(super) k: usize,
}

impl Goal {
    /// Alignments of a whole pattern of `m` letters with a whole text of `n`.
    pub(super) fn global(m: usize, n: usize, k: usize) -> Self {
        let diagonal = m as isize - n as isize;
        Self { diagonals: diagonal..=diagonal, k }
    }
}

impl Cutoff for Goal {
    const REVIVES: bool = false;

    fn margin(&self, row: usize, column: usize, score: usize) -> isize {
        let diagonal = column as isize - row as isize;
        let gap = (self.diagonals.start() - diagonal).max(diagonal - self.diagonals.end()).max(0);
        self.k as isize - score as isize - gap
    }
}

/// The cells `first..=last` of a row, and the score of the first. Spans are more than a stripe apart.
#[derive(Clone, Copy)]
struct Span {
    first: usize,
    last: usize,
    score: usize,
}

/// A copy of the live part of a row.
pub(super) struct Checkpoint {
    pub(super) row: usize,
    pub(super) first: usize,
    score: usize,
    steps: Vec<u8>,
}

impl Checkpoint {
    /// Each column with its score.
    pub(super) fn scores(&self) -> impl Iterator<Item = (usize, usize)> {
        (self.first..).zip(stripe::scores(self.score, &self.steps))
    }
}

/// One row of a table, on its way down.
///
/// Every score is that of some alignment. It is the least one wherever a best alignment has only crossed live cells.
pub(super) struct Sweep<'a> {
    coding: Coding,
    effort: &'a Effort<'a>,
    stripe: Stripe,
    row: usize,
    /// From each cell of the row to the next.
    steps: Vec<u8>,
    /// With a cut-off that revives diagonals there is at most one, so that no two can grow into each other.
    spans: Vec<Span>,
    survivors: Vec<Span>,
    /// For each of the next stripes, the columns of one span that it computes.
    stairs: Vec<Range<usize>>,
}

impl<'a> Sweep<'a> {
    pub(super) fn new(coding: Coding, effort: &'a Effort<'a>) -> Result<Self> {
        let (steps, spans, survivors, stairs) = Default::default();
        Ok(Self { coding, effort, stripe: Stripe::new()?, row: 0, steps, spans, survivors, stairs })
    }

    /// Sweeps the whole table for alignments that begin at `last_start` or before it. Gives the rows that took.
    pub(super) fn run(&mut self, table: Table, last_start: usize, cutoff: &impl Cutoff) -> Result<usize> {
        self.start(table, 0..=last_start, cutoff)?;
        self.advance_to(table, table.text.len(), cutoff)?;
        Ok(self.row)
    }

    /// Goes to the top row, where alignments begin at any of `starts` at no cost.
    pub(super) fn start(&mut self, table: Table, starts: RangeInclusive<usize>, cutoff: &impl Cutoff) -> Result<()> {
        let (first, last_start) = starts.into_inner();
        let last =
            last_start + furthest(table.pattern.len() - last_start, |gap| cutoff.margin(0, last_start + gap, gap) >= 0);
        self.fill(first..last_start, LEVEL)?;
        self.fill(last_start..last, RISE)?;
        self.spans.try_refill(1, Span { first, last, score: 0 })?;
        self.row = 0;
        self.prune(cutoff)
    }

    /// Goes down to `row`, which is a multiple of [`STRIPE`] or the last, unless all cells die before it.
    pub(super) fn advance_to(&mut self, table: Table, row: usize, cutoff: &impl Cutoff) -> Result<()> {
        while self.row < row && !self.spans.is_empty() {
            let widest = self.spans.iter().map(|span| span.last - span.first).max().unwrap_or(0);
            // Most bands die in their first stripes, so those are taken few at a time.
            let stripes = pipeline::stripes_at_once(widest, self.effort.threads).min(1 + self.row / (2 * STRIPE));
            let bottom = row.min(self.row + STRIPE * stripes);
            // From the right, because a span moves into the columns that its neighbour has left.
            for nth in (0..self.spans.len()).rev() {
                self.spans[nth] = self.descend(table, self.spans[nth], bottom, cutoff)?;
            }
            self.row = bottom;
            self.prune(cutoff)?;
        }
        Ok(())
    }

    pub(super) fn row(&self) -> usize {
        self.row
    }

    /// The first and the last live column, if there are any.
    pub(super) fn live_columns(&self) -> Option<RangeInclusive<usize>> {
        Some(self.spans.first()?.first..=self.spans.last()?.last)
    }

    /// Columns of the row with their scores, in order. All live cells are among them.
    pub(super) fn scores(&self) -> impl Iterator<Item = (usize, usize)> {
        let of_span = |span: &Span| (span.first..).zip(stripe::scores(span.score, &self.steps[span.first..span.last]));
        self.spans.iter().flat_map(of_span)
    }

    pub(super) fn score(&self, column: usize) -> Option<usize> {
        let span = self.spans.iter().find(|span| (span.first..=span.last).contains(&column))?;
        Some(score_after(span.score, &self.steps[span.first..column]))
    }

    /// Whether `other`, which has one span, gives all these cells the same scores.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        self.spans.iter().all(|&Span { first, last, score }| {
            other.score(first) == Some(score)
                && other.score(last).is_some()
                && self.steps[first..last] == other.steps[first..last]
        })
    }

    /// A copy of the row, which has one span, unless that has died.
    pub(super) fn checkpoint(&self) -> Result<Option<Checkpoint>> {
        let Some(&Span { first, last, score }) = self.spans.first() else { return Ok(None) };
        let steps = memory::collected(self.steps[first..last].iter().copied())?;
        Ok(Some(Checkpoint { row: self.row, first, score, steps }))
    }

    /// The edit distance, if it is at most `at_most`. The threshold starts at `guess`, and doubles.
    pub(super) fn distance(&mut self, table: Table, guess: usize, at_most: usize) -> Result<Option<usize>> {
        let (m, n) = (table.pattern.len(), table.text.len());
        let at_most = at_most.min(m.max(n));
        let mut k = guess.max(m.abs_diff(n)).min(at_most);
        loop {
            self.run(table, 0, &Goal::global(m, n, k))?;
            let distance = self.score(m).filter(|&score| score <= k);
            if distance.is_some() || k == at_most {
                return Ok(distance);
            }
            k = at_most.min(2 * k + 1);
        }
    }

    fn fill(&mut self, columns: Range<usize>, step: u8) -> Result<()> {
        if self.steps.len() < columns.end {
            self.steps.try_resize_watched(columns.end, step, self.effort.watch)?;
        }
        self.steps[columns].fill(step);
        Ok(())
    }

    /// Carries one span down to the row `bottom`.
    fn descend<C: Cutoff>(&mut self, table: Table, span: Span, bottom: usize, cutoff: &C) -> Result<Span> {
        let (width, watch) = (table.pattern.len(), self.effort.watch);
        let last_score = if C::REVIVES { score_after(span.score, &self.steps[span.first..span.last]) } else { 0 };
        let mut stair = span.first..span.last;
        self.stairs.clear();
        for top in (self.row..bottom).step_by(STRIPE) {
            let below = bottom.min(top + STRIPE);
            let (mut first, mut last) = (span.first + (top - self.row), span.last + (below - self.row));
            if C::REVIVES {
                // Each diagonal beyond the span costs at least one more than the cell at its edge.
                let is_alive = |row, column, score| cutoff.margin(row, column, score) >= 0;
                first -= furthest(first - stair.start.min(first), |gap| is_alive(top, first - gap, span.score + gap));
                last += furthest(width.saturating_sub(last), |gap| is_alive(below, last + gap, last_score + gap));
            } else if span.first == 0 {
                // New diagonals begin at the table's left edge.
                first = 0;
            }
            stair = first.min(stair.end)..last.clamp(stair.end, width);
            self.stairs.try_push(stair.clone())?;
        }
        self.fill(span.last..stair.end, RISE)?;
        let rows = &table.text[self.row..bottom];
        if !pipeline::descend(self.coding, table.pattern, rows, &self.stairs, &mut self.steps, self.effort)? {
            for (rows, stair) in rows.chunks(STRIPE).zip(&self.stairs) {
                watch.tick(2 * rows.len())?;
                self.stripe.load(self.coding, rows);
                let (columns, steps) = (&table.pattern[stair.clone()], &mut self.steps[stair.clone()]);
                self.stripe.descend(columns, steps, &mut VerticalEdge::rising(), watch)?;
                self.effort.record(rows.len(), stair.len());
            }
        }
        // The left edge is a staircase: scores rise down its sides, and its treads have kept their steps.
        let score = score_after(span.score + rows.len(), &self.steps[span.first..stair.start]);
        Ok(Span { first: stair.start, last: stair.end, score })
    }

    /// Narrows the spans to their live cells.
    fn prune<C: Cutoff>(&mut self, cutoff: &C) -> Result<()> {
        if C::REVIVES {
            return self.trim(cutoff);
        }
        self.survivors.clear();
        for span in &self.spans {
            let (mut column, mut score) = (span.first, span.score);
            loop {
                self.effort.watch.poll(PRUNE_WORK)?;
                // The margin moves by at most 2 for each column, so the cells up to `last` share this one's fate.
                let margin = cutoff.margin(self.row, column, score);
                let last = span.last.min(column + margin.max(-margin - 1) as usize / 2);
                match self.survivors.last_mut() {
                    _ if margin < 0 => {}
                    Some(open) if open.first >= span.first && column <= open.last + STRIPE => open.last = last,
                    _ => self.survivors.try_push(Span { first: column, last, score })?,
                }
                if last == span.last {
                    break;
                }
                (column, score) = (last + 1, score_after(score, &self.steps[column..=last]));
            }
        }
        std::mem::swap(&mut self.spans, &mut self.survivors);
        Ok(())
    }

    /// Drops the dead cells at both ends of the one span.
    fn trim(&mut self, cutoff: &impl Cutoff) -> Result<()> {
        let Some(Span { mut first, mut last, mut score }) = self.spans.pop() else { return Ok(()) };
        let dead_cells = |column, score| -> Result<usize> {
            self.effort.watch.poll(PRUNE_WORK)?;
            Ok(((1 - cutoff.margin(self.row, column, score)) / 2).max(0) as usize)
        };
        while let dead @ 1.. = dead_cells(first, score)? {
            if first + dead > last {
                return Ok(());
            }
            (first, score) = (first + dead, score_after(score, &self.steps[first..first + dead]));
        }
        let mut last_score = score_after(score, &self.steps[first..last]);
        while let dead @ 1.. = dead_cells(last, last_score)? {
            // Steps can take at most their number from a score.
            let change = score_after(dead, &self.steps[last - dead..last]);
            (last, last_score) = (last - dead, last_score + dead - change);
        }
        self.spans.try_push(Span { first, last, score })
    }
}

/// The greatest of `1..=most` that `holds`, or 0. Whatever is less than one that holds must hold too.
pub(super) fn furthest(most: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (mut reached, mut stride) = (0, 1);
    while reached + stride <= most && holds(reached + stride) {
        (reached, stride) = (reached + stride, 2 * stride);
    }
    while stride > 1 {
        stride /= 2;
        if reached + stride <= most && holds(reached + stride) {
            reached += stride;
        }
    }
    reached
}

/// A copy for sweeping from the end.
pub(super) fn reversed(codes: &[u8], watch: &Watch) -> Result<Vec<u8>> {
    let mut reversed = memory::with_capacity(codes.len())?;
    for batch in codes.rchunks(BATCH) {
        reversed.extend(batch.iter().rev());
        watch.poll(batch.len())?;
    }
    Ok(reversed)
}
