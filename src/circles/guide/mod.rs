//! A guide: a good alignment that is found quickly, and then bounds the search for the best one.
//!
//! It joins a chain of anchors by exact alignments of the short stretches between them. Nothing rests on its being
//! the best: a worse guide only makes the bands wider. `cutoff` turns it into a bound for every cell, with the seeds of
//! `qgrams`.

pub(super) mod chain;
pub(super) mod cutoff;
pub(super) mod qgrams;

use chain::sampling_step;

use super::align::plain::Aligner;
use super::band::Table;
use super::cigar::{Cigar, Operation};
use crate::Result;
use crate::support::memory::{self, TryGrow};

/// Fewer anchors may be there by chance.
const FEWEST_ANCHORS: usize = 4;
/// Unrelated DNA aligns at about this cost for each letter of the longer string.
const UNRELATED_COST: f64 = 0.55;
/// A link is taken to be unrelated when so many samples in a row have given no anchor.
const MISSED_SAMPLES: usize = 16;
/// Only links that cost this much are worth joining with their neighbours,
const COSTLY: usize = 32;
/// and only so many of them at once.
const MOST_JOINED: usize = 32;
/// A link with more rows and columns than this is cut on its diagonal. That costs unrelated letters next to nothing.
const LONGEST_LINK: usize = if cfg!(test) { 600 } else { 1 << 14 };

/// A cell of the table.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub(super) row: usize,
    pub(super) column: usize,
}

/// A cell of a guide, with the guide's cost up to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Waypoint {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) cost: usize,
}

impl Waypoint {
    fn plus(self, other: Self) -> Self {
        Self { row: self.row + other.row, column: self.column + other.column, cost: self.cost + other.cost }
    }

    fn minus(self, other: Self) -> Self {
        Self { row: self.row - other.row, column: self.column - other.column, cost: self.cost - other.cost }
    }
}

/// An alignment through `anchors`, which rise in both directions, unless it looks much dearer than `at_most`.
pub(super) fn alignment(mut aligner: Aligner, table: Table, anchors: &[Cell], at_most: usize) -> Result<Option<Cigar>> {
    if anchors.len() < FEWEST_ANCHORS {
        return Ok(None);
    }
    let end = Cell { row: table.text.len(), column: table.pattern.len() };
    let mut cells = memory::collected([Cell::default()].into_iter().chain(anchors.iter().copied()).chain([end]))?;
    // The estimate takes every stretch without anchors for unrelated, and can be twice too high.
    if drop_detours(&mut cells, MISSED_SAMPLES * sampling_step(end.column, end.row))? / 3 > at_most {
        return Ok(None);
    }
    for link in cells.windows(2) {
        let (pattern, text) = (&table.pattern[link[0].column..link[1].column], &table.text[link[0].row..link[1].row]);
        let parts = pattern.len().min(text.len()) / LONGEST_LINK + 1;
        let part = |len: usize, nth: usize| (len as u64 * nth as u64 / parts as u64) as usize;
        for nth in 0..parts {
            let [pattern, text] = [pattern, text].map(|all| &all[part(all.len(), nth)..part(all.len(), nth + 1)]);
            aligner.append(Table { pattern, text }, usize::MAX)?;
        }
    }
    Ok(Some(aligner.cigar))
}

/// Drops the anchors that cost more to reach than they save, as in a stretch that has moved. Estimates the cost.
///
/// Links are joined wherever unrelated letters would align at less than their sum.
fn drop_detours(cells: &mut Vec<Cell>, longest_related: usize) -> Result<usize> {
    let estimate = |from: Cell, to: Cell, longest_related: usize| {
        let (rows, columns) = (to.row - from.row, to.column - from.column);
        let unrelated = if rows.min(columns) > longest_related { rows.max(columns) } else { 0 };
        rows.abs_diff(columns).max((UNRELATED_COST * unrelated as f64) as usize)
    };
    /// A costly link, by its first cell.
    struct Link {
        cell: usize,
        cost_before: usize,
        /// The most that joins save before it.
        saved_before: usize,
        /// The first of the links that are best joined with it: itself, if none.
        joined_from: usize,
    }
    let (mut links, mut cost, mut saved) = (Vec::<Link>::new(), 0, 0);
    for (cell, ends) in cells.windows(2).enumerate() {
        let (cost_before, nth) = (cost, links.len());
        cost += estimate(ends[0], ends[1], longest_related);
        if cost - cost_before >= COSTLY {
            let joins = links.iter().enumerate().rev().take(MOST_JOINED).map(|(first, link)| {
                let apart = link.saved_before + cost - link.cost_before;
                (apart.saturating_sub(estimate(cells[link.cell], ends[1], 0)), first)
            });
            let (most_saved, joined_from) = joins.fold((saved, nth), Ord::max);
            links.try_push(Link { cell, cost_before, saved_before: saved, joined_from })?;
            saved = most_saved;
        }
    }
    let mut is_kept = memory::filled(cells.len(), true)?;
    while let Some(last) = links.last() {
        is_kept[links[last.joined_from].cell + 1..last.cell + 1].fill(false);
        links.truncate(last.joined_from);
    }
    let mut is_kept = is_kept.into_iter();
    cells.retain(|_| is_kept.next() == Some(true));
    Ok(cost - saved)
}

/// An alignment of two whole strings, as the ends of its runs.
pub(super) struct Guide {
    corners: Vec<Waypoint>,
}

impl Guide {
    pub(super) fn new(cigar: &Cigar) -> Result<Self> {
        let corners = cigar.runs().iter().scan(Waypoint::default(), |corner, &(operation, count)| {
            let unless = |other| if operation == other { 0 } else { count };
            let (row, column) = (unless(Operation::Insertion), unless(Operation::Deletion));
            *corner = corner.plus(Waypoint { row, column, cost: unless(Operation::Equal) });
            Some(*corner)
        });
        Ok(Self { corners: memory::collected([Waypoint::default()].into_iter().chain(corners))? })
    }

    pub(super) fn corners(&self) -> &[Waypoint] {
        &self.corners
    }

    /// The last cell: the two lengths, and the cost.
    pub(super) fn end(&self) -> Waypoint {
        self.corners[self.corners.len() - 1]
    }

    /// The same alignment of two circles, cut at `row`. Also gives the column of that cut.
    pub(super) fn rotated(&self, row: usize) -> Result<(Self, usize)> {
        let (cut, next) = (self.walk()(row), self.corners.partition_point(|corner| corner.row <= row));
        let second_lap = self.corners[1..next].iter().chain([&cut]).map(|corner| corner.plus(self.end()));
        let corners = [cut].into_iter().chain(self.corners[next..].iter().copied()).chain(second_lap);
        Ok((Self { corners: memory::collected(corners.map(|corner| corner.minus(cut)))? }, cut.column))
    }

    /// A function that gives the guide's last cell in a row. Rows must be asked for in order.
    pub(super) fn walk(&self) -> impl FnMut(usize) -> Waypoint {
        let mut rest = &self.corners[..];
        move |row| {
            if rest.get(1).is_some_and(|next| next.row <= row) {
                let is_near = rest.get(2).is_none_or(|second| second.row > row);
                rest = &rest[if is_near { 1 } else { rest.partition_point(|corner| corner.row <= row) - 1 }..];
            }
            let (from, to) = (rest[0], *rest.get(1).unwrap_or(&rest[0]));
            let moved = |before, after| if before == after { before } else { before + row - from.row };
            Waypoint { row, column: moved(from.column, to.column), cost: moved(from.cost, to.cost) }
        }
    }
}
