//! Branch and bound over the anchors: the places where an alignment can cross one row of the table.
//!
//! The paper evaluates every anchor. But the best paths of neighbouring starts and shifts soon run together, so on
//! ordinary text one anchor serves a whole copy. Bound all the anchors at once, evaluate the likeliest, and go on with
//! those to its left and right only while the bounds promise something better than what is known.

use std::ops::Range;

use fearless_simd::dispatch;

use super::bounds::{Bounds, Rest, Scene, Tile};
use super::stretch::Stretch;
use super::strips::Strip;
use super::sweep::WORD_COST;
use super::tally::{Claim, Tally};
use crate::block::{Block, Needle};
use crate::memory::TryGrow;
use crate::watch::Watch;
use crate::{Result, simd};

/// Columns loaded beside a strip: each of two sweeps in a row may round it up to whole words.
const PADDING: isize = 128;

/// The anchors bounded at once in a wide strip. Each piece pays for k more diagonals on both sides, but a piece that
/// holds two copies gets a poor bound.
fn piece_len(needle: &Needle) -> usize {
    (needle.m.min(16 * needle.k + 256) + 2 * needle.k).next_multiple_of(64) - 2 * needle.k
}

/// Rows that paths need to run together: a wrong diagonal costs about an edit in two rows.
fn margin(needle: &Needle) -> isize {
    (needle.m / 4).min(3 * needle.k + 8) as isize
}

/// A row in the middle of those that all of `shifts` cross.
fn middle_row(needle: &Needle, shifts: &Range<isize>) -> isize {
    (shifts.start + shifts.end + needle.m as isize) / 2
}

/// About what the first bounds on `strip` cost, if no sweep ends early.
pub(super) fn cost(needle: &Needle, strip: &Strip) -> u64 {
    let width = strip.diagonals.len();
    let words = (width + (width - 1) / piece_len(needle) * 2 * needle.k).div_ceil(64);
    (words * WORD_COST) as u64 * (needle.m + strip.shifts(needle, &strip.diagonals).len()) as u64
}

#[derive(Default)]
pub(super) struct Search {
    stretch: Stretch,
    bounds: Bounds,
    tiles: Vec<Tile>,
    promised: Vec<Claim>,
    proven: Vec<Claim>,
}

impl Search {
    /// Records the occurrences that stay inside `strip`. Gives up, with `false`, when `watch` passes `deadline`.
    pub(super) fn run(
        &mut self,
        needle: &Needle,
        window: &Block,
        strip: &Strip,
        deadline: u64,
        watch: &Watch,
        tally: &mut Tally,
    ) -> Result<bool> {
        let (m, k, n) = (needle.m as isize, needle.k as isize, window.text.len() as isize);
        let (cut, piece) = (middle_row(needle, &strip.shifts(needle, &strip.diagonals)), piece_len(needle) as isize);
        let (mut from, end) = (strip.diagonals.start.max(-cut), strip.diagonals.end.min(n + 1 - cut));
        while from < end {
            let anchors = from..if end - from <= piece + 2 * k { end } else { from + piece };
            from = anchors.end;
            let diagonals = strip.diagonals.start.max(anchors.start - k)..strip.diagonals.end.min(anchors.end + k);
            let shifts = strip.shifts(needle, &diagonals);
            if shifts.is_empty() {
                continue;
            }
            let columns = shifts.start + diagonals.start - PADDING..shifts.end + m + diagonals.end + PADDING;
            dispatch!(simd::level(), simd => self.stretch.load(simd, needle, window.text, columns))?;
            self.tiles.clear();
            self.tiles.try_push(Tile { shifts, strip: diagonals, cut, anchors, ahead: k })?;
            while let Some(tile) = self.tiles.pop() {
                if watch.spent() > deadline {
                    return Ok(false);
                }
                self.branch(needle, window, tile, watch, tally)?;
            }
        }
        Ok(true)
    }

    fn branch(&mut self, needle: &Needle, window: &Block, tile: Tile, watch: &Watch, tally: &mut Tally) -> Result<()> {
        let Self { stretch, bounds, tiles, promised, proven } = self;
        let scene = Scene { needle, window, stretch, watch };
        let (k, n) = (needle.k as isize, window.text.len() as isize);
        let Rest { shifts, behind, near_cut } = bounds.claims(scene, &tile, margin(needle), tally, promised)?;
        for shifts in near_cut.into_iter().filter(|shifts| !shifts.is_empty()) {
            let cut = middle_row(needle, &shifts);
            let anchors = tile.strip.start.max(-cut)..tile.strip.end.min(n + 1 - cut);
            if !anchors.is_empty() {
                tiles.try_push(Tile { shifts, strip: tile.strip.clone(), cut, anchors, ahead: k })?;
            }
        }
        let Some(&best) = promised.iter().min() else { return Ok(()) };
        if tile.anchors.len() == 1 {
            return promised.iter().try_for_each(|&claim| tally.record(claim));
        }
        let tile = Tile { shifts, ahead: k - behind, ..tile };
        let anchor = dispatch!(simd::level(), simd => bounds.meeting_point(simd, scene, &tile, best))?;
        bounds.claims(scene, &Tile { anchors: anchor..anchor + 1, ..tile.clone() }, 0, tally, proven)?;
        proven.iter().try_for_each(|&claim| tally.record(claim))?;
        if promised.iter().any(|&claim| tally.wants(claim)) {
            let sides = [tile.anchors.start..anchor, anchor + 1..tile.anchors.end].into_iter();
            tiles.try_extend(sides.filter(|side| !side.is_empty()).map(|anchors| Tile { anchors, ..tile.clone() }))?;
        }
        Ok(())
    }
}
