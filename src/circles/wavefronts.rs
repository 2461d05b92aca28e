//! Landau-Vishkin wavefronts: for each number of edits, the furthest row that they reach on each diagonal.
//!
//! Equal letters are free, and are passed a word at a time. So d edits on w diagonals take O(dw + n / 8) time, unless
//! the strings are repetitive. All fronts are kept, for tracing back.

use std::ops::RangeInclusive;

use super::band::Table;
use super::coding::Coding;
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// The row of a diagonal that is not reached. It stays negative when an edit is added.
const UNREACHED: isize = -2;
/// A front has this many such rows on each side, so that the next one, a diagonal wider, finds all its neighbours.
const PADDING: usize = 2;

/// A front's diagonals (column minus row), and where their rows are kept.
#[derive(Clone, Copy)]
struct Front {
    first: isize,
    last: isize,
    at: usize,
}

#[derive(Default)]
pub(super) struct Wavefronts {
    rows: Vec<isize>,
    fronts: Vec<Front>,
    /// The furthest row of the last front.
    deepest: isize,
}

impl Wavefronts {
    /// Makes the front of no edits, for alignments that begin in any of the columns `starts`.
    pub(super) fn start(&mut self, coding: Coding, table: Table, starts: RangeInclusive<usize>) -> Result<()> {
        let front = Front { first: *starts.start() as isize, last: *starts.end() as isize, at: PADDING };
        self.fronts.try_refill(1, front)?;
        self.rows.clear();
        let rows = starts.map(|column| coding.matching_prefix(&table.pattern[column..], table.text) as isize);
        self.rows.try_extend([UNREACHED; PADDING].into_iter().chain(rows).chain([UNREACHED; PADDING]))?;
        self.deepest = self.rows.iter().fold(0, |deepest, &row| deepest.max(row));
        Ok(())
    }

    /// The edits of the last front.
    pub(super) fn edits(&self) -> usize {
        self.fronts.len() - 1
    }

    /// Adds a front, on the diagonals from which one of `ends` is within `at_most` edits in all. Gives `false` if
    /// there are none.
    pub(super) fn advance(
        &mut self,
        coding: Coding,
        Table { pattern, text }: Table,
        ends: &RangeInclusive<isize>,
        at_most: usize,
        watch: &Watch,
    ) -> Result<bool> {
        let (m, n, before) = (pattern.len() as isize, text.len() as isize, self.fronts[self.edits()]);
        let Some(spare) = at_most.checked_sub(self.fronts.len()) else { return Ok(false) };
        let first = (before.first - 1).max(ends.start() - spare as isize).max(-n);
        let last = (before.last + 1).min(ends.end() + spare as isize).min(m);
        if first > last {
            return Ok(false);
        }
        let (at, width) = (self.rows.len(), (last - first + 1) as usize);
        self.fronts.try_push(Front { first, last, at })?;
        self.rows.try_resize(at + width + PADDING, UNREACHED)?;
        let (earlier, rows) = self.rows.split_at_mut(at);
        let neighbours = earlier[before.at.wrapping_add_signed(first - 1 - before.first)..].windows(3);
        let (mut passed, mut deepest) = (0, 0);
        for ((row, neighbours), diagonal) in rows[..width].iter_mut().zip(neighbours).zip(first..) {
            // A move over the table's edge ends on the edge: that cell costs no more, and is on no best alignment.
            let entry = neighbours[0].max(neighbours[1].max(neighbours[2]) + 1).min(n.min(m - diagonal));
            let equal = coding.matching_prefix(&pattern[(entry + diagonal) as usize..], &text[entry as usize..]);
            (*row, passed) = (entry + equal as isize, passed + equal);
            deepest = deepest.max(*row);
        }
        self.deepest = deepest;
        watch.tick(3 * width + passed / 4).map(|()| true)
    }

    /// The furthest row that so many edits reach on `diagonal`. It is negative if they do not.
    #[inline]
    pub(super) fn row(&self, edits: usize, diagonal: isize) -> isize {
        let Front { first, last, at } = self.fronts[edits];
        if (first..=last).contains(&diagonal) { self.rows[at + (diagonal - first) as usize] } else { UNREACHED }
    }

    /// The diagonals on which the last front is in `row`.
    #[inline]
    pub(super) fn diagonals_at(&self, row: usize) -> impl Iterator<Item = isize> {
        let Front { first, at, .. } = self.fronts[self.edits()];
        let rows = if self.deepest < row as isize { &[] } else { &self.rows[at..] };
        (first..).zip(rows).filter(move |&(_, &reached)| reached == row as isize).map(|(diagonal, _)| diagonal)
    }

    /// The edit distance, if it is at most `at_most`.
    pub(super) fn distance(
        &mut self,
        coding: Coding,
        table: Table,
        at_most: usize,
        watch: &Watch,
    ) -> Result<Option<usize>> {
        let end = table.pattern.len() as isize - table.text.len() as isize;
        self.start(coding, table, 0..=0)?;
        while self.row(self.edits(), end) != table.text.len() as isize {
            if !self.advance(coding, table, &(end..=end), at_most, watch)? {
                return Ok(None);
            }
        }
        Ok(Some(self.edits()))
    }
}
