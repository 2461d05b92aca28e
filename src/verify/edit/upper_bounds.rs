//! Starts that surely occur, from one alignment of the text to the needle read round and round.
//!
//! Any m consecutive rows of such a path align some rotation, so a sliding count of its edits bounds the distance of
//! every start along it from above:
//!
//! ```text
//! path     ======X=====I========X======D=X===      m = 20; an insertion, I, takes no row
//! start 0  └───── 2 edits ─────┘
//! start 13              └──── 3 edits ─────┘
//! ```
//!
//! The path need not be optimal. A [`probe`] finds a cell inside a copy, and a [`Beam`] follows the copy both ways.
//! Pieces that long gaps part are joined, and the ends go on into the flanks for k edits. O(1) for each edit.

use std::ops::Range;

use super::probe;
use crate::Result;
use crate::block::budget::Budget;
use crate::block::{Block, Detail, Needle};
use crate::kernels::beam::{Beam, Cell, Until};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::verify::Band;

/// The work of sliding the count over one edit.
const EDIT_WORK: usize = 8;

/// Fewer unrelated letters than this around a cut make few anchors tie.
const SMALLEST_ISLAND: isize = 32;

/// Consecutive starts whose distance is at most `distance`.
pub(super) struct Run {
    pub(super) starts: Range<usize>,
    pub(super) distance: usize,
}

/// Starts that occur, and that the report keeps together. The first and the last are among them.
pub(super) struct Span {
    pub(super) starts: Range<usize>,
    /// The least bound, and the first start that has it.
    pub(super) best: (usize, usize),
    /// For the first start, the middle one, the best and the last: a cell of its alignment where edits are few.
    pub(super) cuts: [Cell; 4],
}

#[derive(Default)]
pub(super) struct UpperBounds {
    /// In order. Kept only for the reports that name every start.
    pub(super) runs: Vec<Run>,
    /// In order.
    pub(super) spans: Vec<Span>,
    beam: Beam,
    /// The first cell, and the one after each edit.
    path: Vec<Cell>,
    /// The same for a piece that is yet to be joined, without its first cell.
    piece: Vec<Cell>,
    flank: Vec<Cell>,
}

/// A cell so far away that no extension reaches its row.
fn edge(column: usize, sign: isize) -> Cell {
    Cell { row: sign * (isize::MAX / 4), column: column as isize }
}

/// The cells after each of the edits that lead from `from` to `to`, if no letter matched.
fn straight(from: Cell, to: Cell) -> impl Iterator<Item = Cell> {
    (1..(to.row - from.row).max(to.column - from.column) + 1)
        .map(move |step| Cell { row: to.row.min(from.row + step), column: to.column.min(from.column + step) })
}

impl UpperBounds {
    pub(super) fn clear(&mut self) {
        self.runs.clear();
        self.spans.clear();
    }

    /// Fills `runs` and `spans`, as far as `budget` goes.
    /// `bands`, sorted by their first start, say which diagonals are worth a probe.
    pub(super) fn find(
        &mut self,
        needle: &Needle,
        window: &Block,
        bands: &[Band],
        detail: Detail,
        budget: Budget,
    ) -> Result<()> {
        let watch = budget.watch();
        let (m, k, probe_len) = (needle.m as isize, needle.k as isize, probe::len(needle));
        let (text_end, origin) = (edge(window.text.len(), 1), edge(window.starts.start, -1));
        // A probe may miss a noisy copy. The larger k is, the more a miss costs.
        let longest_stride = probe_len.max(needle.m / if needle.k < probe::CHEAP_FROM_K { 2 } else { 16 });
        let (mut column, mut stride) = (window.starts.start + probe_len.max(needle.m / 2), longest_stride);
        let (mut end, mut is_loaded) = (None::<Cell>, false);
        let (mut band, mut later) = (&bands[0], bands.iter().peekable());
        while column <= window.text.len() && !budget.is_spent() {
            let at = column as isize;
            // Of the bands that hold the start half a needle back, a copy's is likely the longest.
            let start = column.saturating_sub(needle.m / 2);
            while let Some(next) = later.next_if(|next| next.starts.start <= start) {
                if band.starts.end <= start || next.starts.len() > band.starts.len() {
                    band = next;
                }
            }
            let last_row = at - band.diagonal as isize;
            let rows = last_row + 1 - m.min(band.width as isize)..last_row + 1;
            let found = probe::find(needle, window.text, column, rows, watch)?;
            (column, stride) = (column + stride, (2 * stride).min(longest_stride));
            let Some(mut row) = found else { continue };
            if !std::mem::replace(&mut is_loaded, true) {
                self.beam.load(needle, window.text, window.starts.start, watch)?;
            }
            let mut floor = origin;
            if let Some(end) = end {
                // The turn of the needle that is nearest to the path so far.
                row += (end.row + at - end.column - row + m / 2).div_euclid(m) * m;
                if row < end.row && end.row - row <= k / 2 {
                    // A duplication: join the path behind it.
                    column = (at + end.row - row) as usize + probe_len / 2;
                    continue;
                }
                floor = Cell { row: if row < end.row { origin.row } else { end.row }, ..end };
            }
            let seed = Cell { row, column: at };
            self.piece.clear();
            let first = self.beam.extend::<false>(seed, floor, Until::XDrop, &mut self.piece, watch)?;
            self.piece.reverse();
            let last = self.beam.extend::<true>(seed, text_end, Until::XDrop, &mut self.piece, watch)?;
            if last.column - first.column < (m - k).min(2 * probe_len as isize) {
                column = column.max(last.column as usize + 1);
                continue;
            }
            (column, stride) = (last.column as usize + probe_len, probe_len);
            let is_near = |end: &Cell| {
                let (rows, columns) = (first.row - end.row, first.column - end.column);
                rows >= 0 && (rows - columns).abs() + rows.min(columns) / 2 <= k
            };
            if let Some(end) = end.filter(is_near) {
                let reached = self.beam.extend::<true>(end, first, Until::Edits(needle.k), &mut self.path, watch)?;
                self.path.try_extend(straight(reached, first))?;
            } else {
                end.map_or(Ok(()), |end| self.close_path(needle, window, end, detail, watch))?;
                self.open_path(needle, first, origin, watch)?;
            }
            self.path.try_extend_from_slice(&self.piece)?;
            end = Some(last);
        }
        end.map_or(Ok(()), |end| self.close_path(needle, window, end, detail, watch))
    }

    /// Begins a path with the flank before `first`.
    fn open_path(&mut self, needle: &Needle, first: Cell, origin: Cell, watch: &Watch) -> Result<()> {
        self.flank.clear();
        let reached = self.beam.extend::<false>(first, origin, Until::Edits(needle.k), &mut self.flank, watch)?;
        // The beam stops a little short of the origin.
        let left = (needle.k - self.flank.len()) as isize;
        let beginning = Cell { column: origin.column.max(reached.column - left), ..reached };
        self.path.try_refill(1, beginning)?;
        self.path.try_extend(straight(beginning, reached))?;
        self.path.try_extend(self.flank.iter().rev().copied())
    }

    /// Ends the path with the flank after `end`, and slides the count over it.
    fn close_path(&mut self, needle: &Needle, window: &Block, end: Cell, detail: Detail, watch: &Watch) -> Result<()> {
        let (m, known) = (needle.m as isize, self.path.len());
        let text_end = edge(window.text.len(), 1);
        let reached = self.beam.extend::<true>(end, text_end, Until::Edits(needle.k), &mut self.path, watch)?;
        // Past the text's end every row is an edit. The last cell only marks where the path ends.
        let left = (needle.k - (self.path.len() - known)) as isize;
        self.path.try_extend(straight(reached, Cell { row: reached.row + left + 1, ..reached }))?;

        let Self { path, runs, spans, .. } = self;
        let names_every_start = matches!(detail, Detail::Starts | Detail::Matches);
        let gap = match detail {
            Detail::Starts => 1,
            // For `matches` a span only places the cuts, and may have holes.
            _ => needle.m - 1,
        };
        let (first_new, mut beyond) = (spans.len(), 0);
        let mut next_start = spans.last().map_or(window.starts.start, |span| span.starts.end) as isize;
        'path: for (edits_before, pair) in path.windows(2).enumerate() {
            watch.tick(EDIT_WORK)?;
            let diagonal = pair[0].column - pair[0].row;
            let run_end = pair[1].column.min(window.starts.end as isize);
            next_start = next_start.max(pair[0].column);
            while next_start < run_end {
                // The first edit that the alignment from `next_start` does not hold.
                let last_row = next_start - diagonal + m;
                while path[beyond].row <= last_row {
                    beyond += 1;
                    if beyond == path.len() {
                        break 'path;
                    }
                }
                let starts = next_start as usize..run_end.min(path[beyond].row - m + diagonal) as usize;
                let distance = beyond - 1 - edits_before;
                next_start = starts.end as isize;
                if distance > needle.k {
                    continue;
                }
                let best = (distance, starts.start);
                match spans[first_new..].last_mut() {
                    Some(span) if starts.start < span.starts.end + gap => {
                        (span.starts.end, span.best) = (starts.end, span.best.min(best));
                    }
                    _ => spans.try_push(Span { starts: starts.clone(), best, cuts: Default::default() })?,
                }
                if names_every_start {
                    runs.try_push(Run { starts, distance })?;
                }
            }
        }
        for Span { starts, best, cuts } in &mut spans[first_new..] {
            let wanted = [starts.start, starts.start.midpoint(starts.end - 1), best.1, starts.end - 1];
            *cuts = wanted.map(|start| cleanest_cell(path, start as isize, m));
        }
        Ok(())
    }
}

/// A cell well inside the alignment from `start`, with few edits around it. Paths from nearby starts agree there.
fn cleanest_cell(path: &[Cell], start: isize, m: isize) -> Cell {
    let before = path[path.partition_point(|cell| cell.column <= start) - 1];
    let first_row = before.row + start - before.column;
    let edits_up_to = |row: isize| path.partition_point(|cell| cell.row <= row);
    let edits = |rows: Range<isize>| edits_up_to(rows.end) - edits_up_to(rows.start);
    let all = edits(first_row..first_row + m);
    let candidates = (3..=13).map(|sixteenths: isize| (first_row + m * sixteenths / 16, sixteenths.abs_diff(8)));
    // The middle wins, unless it is clearly worse.
    let flaws = |&(row, off_centre): &(isize, usize)| 32 * edits(row - m / 8..row + m / 8) + (all + 16) * off_centre;
    let row = candidates.min_by_key(flaws).map_or(first_row, |(row, _)| row);
    // Even there it may lie in an island that only one side has, where the paths part. Step off that.
    let step = m / 128;
    let nearby = [0, -1, 1, -2, 2, -3, 3, -4, 4].map(|steps| row + steps * step).into_iter();
    let row =
        nearby.take_while(|_| step >= SMALLEST_ISLAND).min_by_key(|row| edits(row - step..row + step)).unwrap_or(row);
    let before = path[edits_up_to(row) - 1];
    Cell { row, column: before.column + row - before.row }
}
