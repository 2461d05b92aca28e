//! Moves each insertion and deletion as far left as it can go, round the origin too.
//!
//! One that would then touch the edit before it joins that edit. So what stops a gap is always the reference's own
//! letters, and a tool that sees one edit at a time finds nothing to move.

use std::collections::VecDeque;
use std::ops::Range;

use super::runs::{Run, Scoring};
use crate::Result;
use crate::support::watch::Watch;

/// The letters `b` of one circle stand for the letters `a` of the other. Positions count round and round, both ways.
#[derive(Clone)]
pub(super) struct Edit {
    pub(super) a: Range<i64>,
    pub(super) b: Range<i64>,
}

impl Edit {
    fn shift(&mut self, in_a: i64, in_b: i64) {
        *self = Self { a: self.a.start + in_a..self.a.end + in_a, b: self.b.start + in_b..self.b.end + in_b };
    }
}

/// The edits between `runs`, an alignment of the circles `a` and `b`, in their order round the circle.
/// `origin` is the place in `a` for a gap that could be anywhere.
pub(super) fn normalized_edits(
    a: &[u8],
    b: &[u8],
    runs: &[Run],
    origin: usize,
    scoring: Scoring,
    watch: &Watch,
) -> Result<VecDeque<Edit>> {
    let (m, n) = (a.len() as i64, b.len() as i64);
    let mut edits = VecDeque::new();
    edits.try_reserve(runs.len() + 1)?;
    let (mut a_from, mut b_from) = (0, 0);
    for run in runs.iter().chain([&Run { a: a.len(), b: b.len(), len: 0 }]) {
        if (a_from, b_from) != (run.a, run.b) {
            edits.push_back(Edit { a: a_from as i64..run.a as i64, b: b_from as i64..run.b as i64 });
        }
        (a_from, b_from) = (run.a_end(), run.b_end());
    }
    let circles = Circles { a, b, origin: origin as i64, scoring, watch };
    // Each edit in turn goes one lap on, and so comes behind the one before it. The first goes twice, because by
    // then the last may have changed.
    for _ in 0..=edits.len() {
        let Some(mut edit) = edits.pop_front() else { break };
        edit.shift(m, n);
        circles.settle(edit, &mut edits)?;
    }
    Ok(edits)
}

struct Circles<'a> {
    a: &'a [u8],
    b: &'a [u8],
    origin: i64,
    scoring: Scoring,
    watch: &'a Watch<'a>,
}

impl Circles<'_> {
    /// Moves `edit` left, joins it with those that it meets, and appends what is left of it.
    fn settle(&self, mut edit: Edit, edits: &mut VecDeque<Edit>) -> Result<()> {
        let m = self.a.len() as i64;
        loop {
            // A lone gap may go round for ever, as the second lap of a dimer does. After a lap it stops at the origin.
            let alone = m + (edit.a.start - self.origin).rem_euclid(m);
            let room = edits.back().map_or(alone, |before| edit.a.start - before.a.end);
            let moved = (0..room).take_while(|&moved| self.can_move(&edit, moved)).count() as i64;
            self.watch.tick(20 + 10 * moved as usize)?;
            edit.shift(-moved, -moved);
            if moved < room {
                break;
            }
            let Some(before) = edits.pop_back() else { break };
            edit = self.trimmed(Edit { a: before.a.start..edit.a.end, b: before.b.start..edit.b.end });
            if edit.a.is_empty() && edit.b.is_empty() {
                return Ok(());
            }
        }
        edits.push_back(edit);
        Ok(())
    }

    /// Whether `edit`, once it has moved by `moved`, can move by one more: the last letters of its two sides come to
    /// face each other.
    fn can_move(&self, edit: &Edit, moved: i64) -> bool {
        if !(edit.a.is_empty() || edit.b.is_empty()) || self.b.is_empty() {
            return false;
        }
        let (last, facing) = (letter(self.a, edit.a.end - moved - 1), letter(self.b, edit.b.end - moved - 1));
        let before = letter(self.a, edit.a.start - moved - 1);
        // A deletion gives up no ambiguity code for a base: a short barcode is no fault of its flank.
        self.scoring.matches(last, facing) && (before == last || before != facing)
    }

    /// `edit` without the letters at its ends that match.
    fn trimmed(&self, mut edit: Edit) -> Edit {
        let is_shared = |edit: &Edit, in_a: i64, in_b: i64| {
            !edit.a.is_empty() && !edit.b.is_empty() && self.scoring.matches(letter(self.a, in_a), letter(self.b, in_b))
        };
        while is_shared(&edit, edit.a.end - 1, edit.b.end - 1) {
            (edit.a.end, edit.b.end) = (edit.a.end - 1, edit.b.end - 1);
        }
        while is_shared(&edit, edit.a.start, edit.b.start) {
            (edit.a.start, edit.b.start) = (edit.a.start + 1, edit.b.start + 1);
        }
        edit
    }
}

/// `circle` is not empty.
pub(super) fn letter(circle: &[u8], at: i64) -> u8 {
    circle[at.rem_euclid(circle.len() as i64) as usize]
}
