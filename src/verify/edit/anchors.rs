//! Branch and bound over the anchors: the places where an alignment can cross one row of the table.
//!
//! The paper evaluates every anchor. But the best paths of neighbouring starts and shifts soon run together, so on
//! ordinary text one anchor serves a whole copy. Bound all the anchors at once, evaluate the likeliest, and go on with
//! those to its left and right only while the bounds promise something better than what is known.

use std::ops::Range;

use fearless_simd::dispatch;

use super::bounds::{Bounds, Rest, Scene, Tile};
use super::meeting::{Meeting, Scout};
use super::stretch::Stretch;
use super::strips::Strip;
use super::sweep::WORD_COST;
use super::tally::{Claim, Tally};
use crate::block::{Block, Needle};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Result, simd};

/// Columns loaded beside a strip: a sweep rounds it up to whole words, and a check of that sweep does so again.
const PADDING: isize = 128;

/// About what a tile costs before its first row, in the units of [`Watch::tick`].
const TILE_COST: usize = 100;

/// A needle this many margins long is worth a look near the cut, which may save two sweeps over all of it.
const LONG: isize = 6;

/// Halves that meet within this much of their bound have found an anchor worth evaluating.
const NEAR_MISS: isize = 3;

/// The anchors bounded at once in a wide strip. Each piece pays for k more diagonals on both sides, but a piece that
/// holds two copies gets a poor bound.
fn piece_len(needle: &Needle) -> usize {
    (needle.m.div_ceil(2).min(16 * needle.k + 256) + 2 * needle.k).next_multiple_of(64) - 2 * needle.k
}

/// Rows that paths need to run together: a wrong diagonal costs about an edit in two rows.
fn margin(needle: &Needle) -> isize {
    (needle.m / 3).saturating_sub(1).min(3 * needle.k + 8) as isize
}

/// A row in the middle of those that all of `shifts` cross.
fn middle_row(needle: &Needle, shifts: &Range<isize>) -> isize {
    (shifts.start + shifts.end + needle.m as isize) / 2
}

/// Among how many cuts the shifts of `strip` are shared out. A narrow strip begins with one, and gets more where
/// shifts are left over. In a wide one those would lose track of their piece, so none may be.
fn cut_count(needle: &Needle, strip: &Strip) -> usize {
    let shifts = strip.shifts(needle, &strip.diagonals).len();
    if strip.diagonals.len() < needle.m { 1 } else { shifts.div_ceil(needle.m - 2 * margin(needle) as usize) }
}

/// The work to expect for the first bounds on `strip`. A wide strip is mostly a repeat, where no sweep ends early.
/// In a narrow one most rows are skipped or never reached, and only trying tells.
pub(super) fn cost(needle: &Needle, strip: &Strip) -> u64 {
    let width = strip.diagonals.len();
    if width < needle.m {
        return 0;
    }
    let words = (width + (width - 1) / piece_len(needle) * 2 * needle.k).div_ceil(64);
    let rows = cut_count(needle, strip) * needle.m + strip.shifts(needle, &strip.diagonals).len();
    (words * WORD_COST) as u64 * rows as u64
}

/// Tiles with one cut that hold all the alignments of `shifts` in `strip`.
fn pieces(needle: &Needle, window: &Block, strip: &Strip, shifts: Range<isize>) -> impl Iterator<Item = Tile> {
    let (k, cut, len) = (needle.k as isize, middle_row(needle, &shifts), piece_len(needle) as isize);
    let Range { mut start, end } = anchors_in(window, &strip.diagonals, cut);
    // A filter's band around one copy stays whole.
    let len = if strip.diagonals.len() < needle.m { len.max(6 * k + 64) } else { len };
    let tiles = std::iter::from_fn(move || {
        let anchors = (start < end).then(|| start..end.min(start + len))?;
        start = anchors.end;
        let diagonals = strip.diagonals.start.max(anchors.start - k)..strip.diagonals.end.min(anchors.end + k);
        let allowed = strip.shifts(needle, &diagonals);
        let shifts = shifts.start.max(allowed.start)..shifts.end.min(allowed.end);
        Some(Tile { shifts, strip: diagonals, cut, anchors, ahead: k })
    });
    tiles.filter(|tile| !tile.shifts.is_empty())
}

/// Those of `diagonals` that cross the row `cut` inside the text.
fn anchors_in(window: &Block, diagonals: &Range<isize>, cut: isize) -> Range<isize> {
    diagonals.start.max(-cut)..diagonals.end.min(window.text.len() as isize + 1 - cut)
}

#[derive(Default)]
pub(super) struct Search {
    stretch: Stretch,
    bounds: Bounds,
    scout: Scout,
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
        let shifts = strip.shifts(needle, &strip.diagonals);
        if shifts.is_empty() {
            return Ok(true);
        }
        let end = shifts.end + needle.m as isize + strip.diagonals.end;
        let columns = shifts.start + strip.diagonals.start - PADDING..end + PADDING;
        watch.tick(columns.len() / 8)?;
        dispatch!(simd::level(), simd => self.stretch.load(simd, needle, window.text, columns))?;
        self.tiles.clear();
        let cuts = cut_count(needle, strip);
        for cut in 0..cuts {
            let [start, end] = [cut, cut + 1].map(|cut| shifts.start + (shifts.len() * cut / cuts) as isize);
            self.tiles.try_extend(pieces(needle, window, strip, start..end))?;
        }
        while let Some(tile) = self.tiles.pop() {
            watch.tick(TILE_COST)?;
            if watch.spent() > deadline || !self.branch(needle, window, tile, watch, tally)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Records what is certain about `tile`, and queues the rest. Returns `false` if it gives up.
    fn branch(
        &mut self,
        needle: &Needle,
        window: &Block,
        tile: Tile,
        watch: &Watch,
        tally: &mut Tally,
    ) -> Result<bool> {
        let Self { stretch, bounds, scout, tiles, promised, proven } = self;
        let scene = Scene { needle, window, stretch, watch };
        let (k, margin) = (needle.k as isize, margin(needle));
        let Some(Rest { shifts, behind, near_cut }) = bounds.claims(scene, &tile, margin, tally, promised)? else {
            return Ok(false);
        };
        for shifts in near_cut.into_iter().filter(|shifts| !shifts.is_empty()) {
            let cut = middle_row(needle, &shifts);
            let anchors = anchors_in(window, &tile.strip, cut);
            if !anchors.is_empty() {
                tiles.try_push(Tile { shifts, strip: tile.strip.clone(), cut, anchors, ahead: k })?;
            }
        }
        let Some(&best) = promised.iter().min() else { return Ok(true) };
        let is_long = needle.m as isize >= LONG * margin;
        if tile.anchors.len() == 1 || (is_long && scout.one_anchor_serves(scene, &tile, margin)?) {
            promised.iter().for_each(|&claim| tally.record(claim));
            return Ok(true);
        }
        let (Range { start, end }, tile) = (tile.anchors.clone(), Tile { shifts, ahead: k - behind, ..tile });
        let Meeting { anchor, cost, favourites } = scout.follow(scene, &tile, best)?;
        let sides = if cost > best.distance as isize + NEAR_MISS && favourites.len() > 1 {
            // The bound joins halves that do not meet, so part them. A half that keeps to the edge wants an anchor
            // beyond it, and pays for every step inwards: a few steps put it over k.
            let (middle, steps) = (favourites.len() as isize / 2, k + 2 - best.distance as isize);
            let split = match (favourites.start == start, favourites.end == end) {
                (true, false) => start + middle.min(steps),
                (false, true) => end - middle.min(steps),
                _ => favourites.start + middle,
            };
            [start..split, split..end]
        } else {
            let alone = Tile { anchors: anchor..anchor + 1, ..tile.clone() };
            if bounds.claims(scene, &alone, 0, tally, proven)?.is_none() {
                return Ok(false);
            }
            proven.iter().for_each(|&claim| tally.record(claim));
            if !promised.iter().any(|&claim| tally.wants(claim)) {
                return Ok(true);
            }
            [start..anchor, anchor + 1..end]
        };
        let sides = sides.into_iter().filter(|side| !side.is_empty());
        tiles.try_extend(sides.map(|anchors| Tile { anchors, ..tile.clone() }))?;
        Ok(true)
    }
}
