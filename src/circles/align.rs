//! An optimal global alignment of two strings.
//!
//! Up to a few dozen edits, Landau-Vishkin wavefronts are kept and traced back. Above that, Hirschberg's method
//! halves the text with two sweeps until the parts are that close: O(nd / 64) word operations, in linear memory.

use std::ops::Range;

use super::band::{Goal, Sweep};
use super::cigar::{Cigar, Operation};
use super::coding::Coding;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Alphabet, Metric, Result};

/// The most edits that wavefronts trace. Their d² cells then cost about as much as two short sweeps.
const MOST_TRACED: usize = if cfg!(test) { 12 } else { 96 };

/// Aligns all of `pattern` with all of `text`, unless that costs more than `at_most`.
pub(crate) fn align(
    pattern: &[u8],
    text: &[u8],
    metric: Metric,
    alphabet: Alphabet,
    at_most: usize,
    watch: &Watch,
) -> Result<Option<Cigar>> {
    let coding = Coding::new(alphabet, pattern);
    let (pattern, text) = (coding.encoded(pattern, watch)?, coding.encoded(text, watch)?);
    let mut aligner = Aligner { coding, watch, cigar: Cigar::default(), fronts: Vec::new() };
    let is_within = match metric {
        Metric::Hamming => aligner.without_gaps(&pattern, &text, at_most)?,
        Metric::Edit => {
            aligner.trace(&pattern, &text, at_most.min(MOST_TRACED))?
                || (at_most > MOST_TRACED && aligner.halve(&pattern, &text, at_most)?)
        }
    };
    Ok(is_within.then_some(aligner.cigar))
}

/// Each method that gives `true` has appended its alignment to `cigar`.
struct Aligner<'a> {
    coding: Coding,
    watch: &'a Watch<'a>,
    cigar: Cigar,
    /// At e² + e + diagonal: the text letters that e edits can cover on that diagonal, if they reach it.
    fronts: Vec<Option<usize>>,
}

/// A part of both strings that an optimal alignment pairs.
struct Part {
    pattern: Range<usize>,
    text: Range<usize>,
    distance: usize,
}

impl Aligner<'_> {
    fn without_gaps(&mut self, pattern: &[u8], text: &[u8], at_most: usize) -> Result<bool> {
        if pattern.len() != text.len() {
            return Ok(false);
        }
        let mut at = 0;
        for _ in 0..=at_most {
            let equal = self.coding.matching_prefix(&pattern[at..], &text[at..]);
            self.watch.tick(10 + equal / 4)?;
            self.cigar.push(Operation::Equal, equal)?;
            if at + equal == text.len() {
                return Ok(true);
            }
            self.cigar.push(Operation::Substitution, 1)?;
            at += equal + 1;
        }
        Ok(false)
    }

    fn trace(&mut self, pattern: &[u8], text: &[u8], at_most: usize) -> Result<bool> {
        let (m, n) = (pattern.len(), text.len());
        let goal = m as isize - n as isize;
        self.fronts.clear();
        for edits in 0..=at_most as isize {
            for diagonal in -edits..=edits {
                let is_useful = edits as usize + diagonal.abs_diff(goal) <= at_most;
                let entry = if is_useful { self.entry(edits, diagonal, m, n) } else { None };
                let front = entry.map(|(row, _)| {
                    row + self.coding.matching_prefix(&pattern[row.wrapping_add_signed(diagonal)..], &text[row..])
                });
                self.watch.tick(5 + front.zip(entry).map_or(0, |(front, (row, _))| (front - row) / 4))?;
                self.fronts.try_push(front)?;
                if diagonal == goal && front == Some(n) {
                    return self.trace_back(edits, m, n).map(|()| true);
                }
            }
        }
        Ok(false)
    }

    fn front(&self, edits: isize, diagonal: isize) -> Option<usize> {
        if diagonal.abs() <= edits { self.fronts[(edits * edits + edits + diagonal) as usize] } else { None }
    }

    /// The furthest row at which the last of `edits` edits can arrive on `diagonal`, and that edit.
    fn entry(&self, edits: isize, diagonal: isize, m: usize, n: usize) -> Option<(usize, Operation)> {
        if edits == 0 {
            return Some((0, Operation::Equal));
        }
        let moves = [(Operation::Deletion, 1, 1), (Operation::Insertion, -1, 0), (Operation::Substitution, 0, 1)];
        let arrivals = moves.into_iter().filter_map(|(operation, from, rows)| {
            let row = self.front(edits - 1, diagonal + from)? + rows;
            (row <= n && row.wrapping_add_signed(diagonal) <= m).then_some((row, operation))
        });
        arrivals.max_by_key(|&(row, _)| row)
    }

    fn trace_back(&mut self, distance: isize, m: usize, n: usize) -> Result<()> {
        let mut path = [(Operation::Equal, 0); MOST_TRACED + 1];
        let mut diagonal = m as isize - n as isize;
        for edits in (0..=distance).rev() {
            if let Some(((row, operation), front)) = self.entry(edits, diagonal, m, n).zip(self.front(edits, diagonal))
            {
                path[edits as usize] = (operation, front - row);
                diagonal +=
                    isize::from(operation == Operation::Deletion) - isize::from(operation == Operation::Insertion);
            }
        }
        for &(operation, equal) in &path[..=distance as usize] {
            self.cigar.push(operation, usize::from(operation != Operation::Equal))?;
            self.cigar.push(Operation::Equal, equal)?;
        }
        Ok(())
    }

    fn halve(&mut self, pattern: &[u8], text: &[u8], at_most: usize) -> Result<bool> {
        let mut sweep = Sweep::new(self.coding, self.watch)?;
        let Some(distance) = sweep.distance(pattern, text, 4 * MOST_TRACED, at_most)? else { return Ok(false) };
        let mut parts = memory::collected([Part { pattern: 0..pattern.len(), text: 0..text.len(), distance }])?;
        while let Some(part) = parts.pop() {
            let (pattern, text) = (&pattern[part.pattern.clone()], &text[part.text.clone()]);
            if part.distance <= MOST_TRACED {
                self.trace(pattern, text, part.distance)?;
            } else if let [letter] = text {
                self.place_letter(pattern, *letter)?;
            } else if text.is_empty() {
                self.cigar.push(Operation::Insertion, pattern.len())?;
            } else {
                let (column, upper) = crossing(&mut sweep, pattern, text, part.distance)?;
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
        Ok(true)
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
fn crossing(sweep: &mut Sweep, pattern: &[u8], text: &[u8], distance: usize) -> Result<(usize, usize)> {
    let goal = Goal::global(pattern.len(), text.len(), distance);
    let (upper, lower) = text.split_at(text.len() / 2);
    sweep.run(pattern, upper, &goal)?;
    let above = memory::collected(sweep.scores())?;
    sweep.run(&sweep.reversed(pattern)?, &sweep.reversed(lower)?, &goal)?;
    let meetings = sweep.scores().filter_map(|(from_end, below)| {
        let found = above.binary_search_by_key(&(pattern.len() - from_end), |&(column, _)| column).ok()?;
        Some((above[found].1 + below, above[found]))
    });
    Ok(meetings.min().unwrap_or_default().1)
}
