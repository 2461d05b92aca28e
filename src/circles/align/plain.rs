//! An optimal global alignment of any two strings.
//!
//! Up to a few dozen edits, Landau-Vishkin wavefronts are kept and traced back. Above that, Hirschberg's method
//! halves the text with two sweeps until the parts are that close: O(nd / 64) word operations, in linear memory.

use std::ops::Range;

use crate::Result;
use crate::circles::band::{Effort, Goal, Sweep, Table, reversed};
use crate::circles::cigar::{Cigar, Operation};
use crate::circles::coding::Coding;
use crate::circles::wavefronts::Wavefronts;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;

/// The most edits that wavefronts trace. Their d² cells then cost about as much as two short sweeps.
pub(super) const MOST_TRACED: usize = if cfg!(test) { 12 } else { 96 };

/// Each method that gives `true` has appended its alignment to `cigar`.
pub(in crate::circles) struct Aligner<'a> {
    pub(super) coding: Coding,
    pub(super) effort: &'a Effort<'a>,
    pub(in crate::circles) cigar: Cigar,
    wavefronts: Wavefronts,
}

/// A part of both strings that an optimal alignment pairs.
struct Part {
    pattern: Range<usize>,
    text: Range<usize>,
    distance: usize,
}

impl<'a> Aligner<'a> {
    pub(in crate::circles) fn new(coding: Coding, effort: &'a Effort<'a>) -> Self {
        Self { coding, effort, cigar: Cigar::default(), wavefronts: Wavefronts::default() }
    }

    /// Aligns the two strings of `table`, unless that costs more than `at_most`.
    pub(in crate::circles) fn append(&mut self, table: Table, at_most: usize) -> Result<bool> {
        let is_traced = self.trace(table, at_most.min(MOST_TRACED))?;
        if is_traced || at_most <= MOST_TRACED {
            return Ok(is_traced);
        }
        let distance = Sweep::new(self.coding, self.effort)?.distance(table, 4 * MOST_TRACED, at_most)?;
        distance.map_or(Ok(false), |distance| self.append_at_distance(table, distance).map(|()| true))
    }

    pub(super) fn append_without_gaps(&mut self, Table { pattern, text }: Table, at_most: usize) -> Result<bool> {
        if pattern.len() != text.len() {
            return Ok(false);
        }
        let mut at = 0;
        for _ in 0..=at_most {
            let equal = self.coding.matching_prefix(&pattern[at..], &text[at..]);
            self.effort.watch.tick(10 + equal / 4)?;
            self.cigar.push(Operation::Equal, equal)?;
            if at + equal == text.len() {
                return Ok(true);
            }
            self.cigar.push(Operation::Substitution, 1)?;
            at += equal + 1;
        }
        Ok(false)
    }

    /// Aligns by wavefronts, unless that costs more than `at_most`, which is at most [`MOST_TRACED`].
    fn trace(&mut self, table: Table, at_most: usize) -> Result<bool> {
        let Some(distance) = self.wavefronts.distance(self.coding, table, at_most, self.effort.watch)? else {
            return Ok(false);
        };
        // Each edit, with the equal letters after it.
        let mut path = [(Operation::Equal, 0); MOST_TRACED];
        let mut diagonal = table.pattern.len() as isize - table.text.len() as isize;
        for before in (0..distance).rev() {
            let moves = [(Operation::Deletion, 1, 1), (Operation::Insertion, -1, 0), (Operation::Substitution, 0, 1)];
            let [deletion, insertion, substitution] = moves.map(|(operation, from, rows)| {
                (self.wavefronts.row(before, diagonal + from) + rows, operation, diagonal + from)
            });
            let (entry, operation, from) = [insertion, substitution]
                .into_iter()
                .fold(deletion, |best, next| if next.0 >= best.0 { next } else { best });
            path[before] = (operation, (self.wavefronts.row(before + 1, diagonal) - entry) as usize);
            diagonal = from;
        }
        self.cigar.push(Operation::Equal, self.wavefronts.row(0, 0) as usize)?;
        for &(operation, equal) in &path[..distance] {
            self.cigar.push(operation, 1)?;
            self.cigar.push(Operation::Equal, equal)?;
        }
        Ok(true)
    }

    /// Aligns the two strings of `table`, which are exactly `distance` apart.
    pub(super) fn append_at_distance(&mut self, Table { pattern, text }: Table, distance: usize) -> Result<()> {
        if distance <= MOST_TRACED {
            return self.trace(Table { pattern, text }, distance).map(drop);
        }
        let mut sweep = Sweep::new(self.coding, self.effort)?;
        let mut parts = memory::collected([Part { pattern: 0..pattern.len(), text: 0..text.len(), distance }])?;
        while let Some(part) = parts.pop() {
            let (pattern, text) = (&pattern[part.pattern.clone()], &text[part.text.clone()]);
            if part.distance <= MOST_TRACED {
                self.trace(Table { pattern, text }, part.distance)?;
            } else if let [letter] = text {
                self.place_letter(pattern, *letter)?;
            } else if text.is_empty() {
                self.cigar.push(Operation::Insertion, pattern.len())?;
            } else {
                let (column, upper) = crossing(&mut sweep, pattern, text, part.distance, self.effort.watch)?;
                let (column, row) = (part.pattern.start + column, part.text.start + text.len() / 2);
                parts.try_extend([
                    Part {
                        pattern: column..part.pattern.end,
                        text: row..part.text.end,
                        distance: part.distance - upper,
                    },
                    Part { pattern: part.pattern.start..column, text: part.text.start..row, distance: upper },
                ])?;
            }
        }
        Ok(())
    }

    /// Aligns a pattern that is not empty with a text of one letter.
    fn place_letter(&mut self, pattern: &[u8], letter: u8) -> Result<()> {
        let found = pattern.iter().position(|&code| self.coding.matches(code, letter));
        let (at, operation) = found.map_or((0, Operation::Substitution), |at| (at, Operation::Equal));
        self.cigar.push(Operation::Insertion, at)?;
        self.cigar.push(operation, 1)?;
        self.cigar.push(Operation::Insertion, pattern.len() - at - 1)
    }
}

/// The column at which an optimal alignment crosses the middle row, and its cost so far.
fn crossing(sweep: &mut Sweep, pattern: &[u8], text: &[u8], distance: usize, watch: &Watch) -> Result<(usize, usize)> {
    let goal = Goal::global(pattern.len(), text.len(), distance);
    let (upper, lower) = text.split_at(text.len() / 2);
    sweep.run(Table { pattern, text: upper }, 0, &goal)?;
    let above = memory::collected(sweep.scores())?;
    sweep.run(Table { pattern: &reversed(pattern, watch)?, text: &reversed(lower, watch)? }, 0, &goal)?;
    let meetings = sweep.scores().filter_map(|(from_end, below)| {
        let found = above.binary_search_by_key(&(pattern.len() - from_end), |&(column, _)| column).ok()?;
        Some((above[found].1 + below, above[found]))
    });
    Ok(meetings.min().unwrap_or_default().1)
}
