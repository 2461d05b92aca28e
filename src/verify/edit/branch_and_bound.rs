//! Branch and bound over the anchors: the places where an alignment can cross one row of the table, the *cut*.
//!
//! The paper evaluates every anchor. But the best paths of neighbouring starts and shifts soon run together, so on
//! ordinary text one anchor serves a whole copy. Bound many anchors at once, evaluate the likeliest, and go on with
//! those to its left and right only while the bounds promise something better than what is known.

use std::ops::Range;

use fearless_simd::dispatch;

use super::incumbent::{Candidate, Incumbent};
use super::lower_bounds::{Context, LowerBounds, Remainder, Tile};
use super::meeting::{MeetInTheMiddle, Meeting};
use super::regions::Region;
use super::strips::{self, Strip};
use super::upper_bounds::Run;
use crate::block::budget::Budget;
use crate::block::{Block, Detail, Findings, Needle};
use crate::kernels::beam::Cell;
use crate::kernels::myers::band::rounding;
use crate::kernels::myers::table::TextCodes;
use crate::support::memory::TryGrow;
use crate::verify::Band;
use crate::{Result, simd};

/// The columns that may be read beside a strip of so many diagonals. A sweep rounds the strip up to whole vectors,
/// [`MeetInTheMiddle::one_anchor_serves`] sweeps the rounded strip, and matches are found a word ahead.
fn padding(diagonals: usize) -> isize {
    2 * rounding(diagonals + rounding(diagonals) as usize) + 66
}

/// The rows that tell a copy from chance among thousands of diagonals, and that a cut keeps ahead of it when it moves.
const LOOKAHEAD: isize = 192;
/// A cut with fewer anchors than this stays, since splitting them takes few steps.
const FEWEST_MOVED: usize = if cfg!(test) { 8 } else { 192 };

/// The other cuts that are tried for a tile which is not settled in so many steps. Most take three or fewer.
const RIVALS: usize = 2;
const HEAD_START: usize = if cfg!(test) { 3 } else { 8 };
/// After so many steps the anchors tie at every cut, as in a repeat, and the tile's own cut goes on alone.
const LAST_TURN: usize = 16 * HEAD_START;

/// The work for a tile before its first row.
const TILE_WORK: usize = 100;

/// A needle this many margins long is worth a look near the cut, which may save two sweeps over all of it.
const LONG: isize = 6;

/// Halves that meet within this much of their bound have found an anchor worth evaluating.
const NEAR_MISS: isize = 3;

/// From this limit on, a look at every row's costs takes longer than the sweeps of a screen, which spares most rows.
const ALWAYS_SCREENED: isize = 1024;

/// Rows that paths within `limit` need to run together: a wrong diagonal costs about an edit in two rows.
fn rows_to_merge(limit: isize) -> isize {
    3 * limit + 8
}

/// The anchors bounded at once in a wide strip. Each tile pays for `limit` more diagonals on both sides, but one that
/// holds two copies gets a poor bound.
fn tile_width(m: isize, limit: isize) -> isize {
    let widest = (m - 2 * limit).max(m / 2).min(16 * limit + 256);
    let in_words = (widest + 2 * limit) / 64 * 64 - 2 * limit;
    if 3 * in_words >= 2 * widest { in_words } else { widest }.max(1)
}

/// A row in the middle of those that all of `shifts` cross.
fn middle_row(needle: &Needle, shifts: &Range<isize>) -> isize {
    (shifts.start + shifts.end + needle.m as isize) / 2
}

fn common(a: &Range<isize>, b: Range<isize>) -> Range<isize> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// `tile` with each of its ranges cut down to what the others allow, unless one is then empty.
fn consistent(context: Context, mut tile: Tile) -> Option<Tile> {
    tile.anchors = common(&tile.anchors, -tile.cut..context.region.text.len() as isize + 1 - tile.cut);
    tile.strip = common(&tile.strip, tile.anchors.start - tile.limit..tile.anchors.end + tile.limit);
    tile.shifts = common(&tile.shifts, tile.starts.start + 1 - tile.strip.end..tile.starts.end - tile.strip.start);
    tile.starts = common(&tile.starts, tile.shifts.start + tile.strip.start..tile.shifts.end + tile.strip.end - 1);
    (!tile.anchors.is_empty() && !tile.shifts.is_empty() && !tile.starts.is_empty()).then_some(tile)
}

#[derive(Default)]
pub(super) struct BranchAndBound {
    strips: Vec<Strip>,
    codes: TextCodes,
    tree: SearchTree,
}

#[derive(Default)]
struct SearchTree {
    bounds: LowerBounds,
    meeting: MeetInTheMiddle,
    incumbent: Incumbent,
    /// The tiles that are yet to be settled, each with the least distance that its parent promised.
    open: Vec<(u32, Tile)>,
    /// The same for the searches with other cuts, which wait for their turn.
    rivals: [Vec<(u32, Tile)>; RIVALS],
    potentials: Vec<i32>,
    promised: Vec<Candidate>,
    proven: Vec<Candidate>,
}

impl BranchAndBound {
    /// Decides the starts of `region`, given its bands, its upper bounds and its plan.
    /// Gives up, with `false` and no findings, when `budget` is spent.
    pub(super) fn decide(
        &mut self,
        needle: &Needle,
        region: &Block,
        (bands, runs, plan): (&[Band], &[Run], &Region),
        budget: Budget,
        findings: &mut Findings,
    ) -> Result<bool> {
        let Self { strips, codes, tree } = self;
        let (m, watch) = (needle.m as isize, budget.watch());
        tree.incumbent.reset(needle, &region.starts, runs, findings)?;
        let Some((starts, limit)) = tree.incumbent.open_among(region.starts.clone()) else {
            return tree.incumbent.report(needle.m, findings).map(|()| true);
        };
        // Rows count so that the likely cell lies in the needle's second turn.
        let likely = plan.cut.map(|cell| Cell { row: m + cell.row.rem_euclid(m), ..cell });
        let cut = likely.map_or(m, |cell| cell.row);
        let margin = rows_to_merge(limit as isize);
        // A likely cell may lie near the end of the alignments in question. In an array, the cuts are spread evenly.
        let largest_margin = if likely.is_none() {
            m / 3 - 1
        } else if plan.is_in_array {
            m / 4
        } else {
            m / 8
        };
        let margin = if LONG * margin <= m { margin } else { margin.min(largest_margin).max(0) };
        // Shifts that begin or end near the cut get a second cut, half a turn away. For the best match the threshold is
        // low and few of them survive, so it is cheaper to give them one only when they do.
        let has_one_cut = findings.detail() == Detail::Best || likely.is_none();
        let first_shift = cut - m + if has_one_cut { 0 } else { margin };
        let shifts = first_shift..first_shift + if needle.linear { 1 } else { m };
        strips::gather(needle, bands, &starts, &shifts, limit as isize, strips)?;

        let is_likely = |strip: &Strip| likely.is_some_and(|cell| strip.diagonals.contains(&(cell.column - cell.row)));
        if let Some(index) = strips.iter().position(is_likely) {
            strips.swap(0, index);
        }
        for strip in strips.iter() {
            let shifts = strip.shifts(&shifts);
            if shifts.is_empty() {
                continue;
            }
            let beside = padding(strip.diagonals.len());
            let columns = shifts.start + strip.diagonals.start - beside..shifts.end + m + strip.diagonals.end + beside;
            watch.tick(columns.len() / 8)?;
            dispatch!(simd::level(), simd => codes.load(simd, needle, region.text, columns))?;
            let context = Context { needle, region, codes, first_shift, watch };
            let is_wide = strip.diagonals.len() >= needle.m;
            let tile = |shifts: Range<isize>, cut| Tile {
                starts: strip.starts.clone(),
                shifts,
                strip: strip.diagonals.clone(),
                cut,
                margin,
                anchors: strip.diagonals.clone(),
                evaluated: None,
                least_split: 1,
                limit: limit as isize,
                limit_ahead: limit as isize,
                is_promising: false,
            };
            let main_end = if has_one_cut { shifts.end } else { (cut - margin).clamp(shifts.start, shifts.end) };
            let main_cut = if likely.is_some() { cut } else { middle_row(needle, &shifts) };
            let (mut main, others) = (tile(shifts.start..main_end, main_cut), tile(main_end..shifts.end, cut + m / 2));
            if let Some(cell) = likely.filter(|_| is_likely(strip))
                && !tree.evaluate(context, &mut main, cell.column - cell.row)?
            {
                return Ok(false);
            }
            for whole in [main, others] {
                if !tree.settle_in_parts(context, whole, is_wide, budget)? {
                    return Ok(false);
                }
            }
        }
        tree.incumbent.report(needle.m, findings).map(|()| true)
    }
}

impl SearchTree {
    /// `tile` without what cannot change the report, if anything is left.
    fn narrowed(&self, context: Context, tile: Tile) -> Option<Tile> {
        let tile = consistent(context, tile)?;
        if self.incumbent.gap <= 1 {
            context.watch.charge(tile.starts.len() / 2);
        }
        let (starts, limit) = self.incumbent.open_among(tile.starts.start as usize..tile.starts.end as usize)?;
        let (starts, limit) = (starts.start as isize..starts.end as isize, tile.limit.min(limit as isize));
        consistent(context, Tile { starts, limit, ..tile })
    }

    /// Settles the anchors of `whole` a few at a time, from left to right. Returns `false` if it gives up.
    fn settle_in_parts(&mut self, context: Context, mut whole: Tile, is_wide: bool, budget: Budget) -> Result<bool> {
        let m = context.needle.m as isize;
        while !whole.anchors.is_empty() && !whole.shifts.is_empty() {
            if self.incumbent.detail == Detail::Best {
                let Some(rest) = self.narrowed(context, whole) else { break };
                whole = rest;
            }
            // A filter's band around one copy stays whole.
            let width = tile_width(m, whole.limit).max(if is_wide { 0 } else { 6 * context.needle.k as isize + 64 });
            let anchors = whole.anchors.start..whole.anchors.end.min(whole.anchors.start + width);
            whole.anchors.start = anchors.end;
            context.watch.tick(TILE_WORK)?;
            // Narrowing reads about m starts. For a tile with far fewer anchors, that costs more than it can save.
            let tile = Tile { anchors, ..whole.clone() };
            let tile = if m > 4 * width { consistent(context, tile) } else { self.narrowed(context, tile) };
            let Some(mut tile) = tile else { continue };
            tile.is_promising = is_wide || self.incumbent.detail == Detail::Best;
            if tile.is_promising || tile.limit >= ALWAYS_SCREENED {
                tile.shifts = self.bounds.screen(context, &tile)?;
            }
            if !tile.shifts.is_empty() && !self.settle(context, tile, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Branches until nothing is left of `tile`. Returns `false` if it gives up.
    ///
    /// A cut in the wrong place, such as an island that only one side has, can take a step for each anchor. So after a
    /// head start, searches with other cuts take turns with the first, and whichever ends first has settled the tile.
    fn settle(&mut self, context: Context, tile: Tile, budget: Budget) -> Result<bool> {
        // At another cut the anchors fill the strip, which would repeat the work of its other tiles.
        let may_move = tile.anchors.len() >= FEWEST_MOVED.max(tile.strip.len() * 3 / 4);
        let later = if may_move && tile.limit >= ALWAYS_SCREENED { self.with_later_cut(context, &tile)? } else { None };
        let first = later.unwrap_or_else(|| tile.clone());
        let first_cut = first.cut;
        self.open.try_refill(1, (0, first))?;
        let (mut steps, mut rivals) = (0, 0);
        while let Some(next) = self.take_most_promising() {
            let Some(next) = self.narrowed(context, next) else { continue };
            if budget.is_spent() || !self.branch(context, next)? {
                return Ok(false);
            }
            steps += 1;
            if steps >= HEAD_START && !self.open.is_empty() {
                if steps == HEAD_START && may_move {
                    rivals = self.enter_rivals(context, &tile, first_cut)?;
                }
                if steps > LAST_TURN && self.open[0].1.cut == tile.cut {
                    rivals = 0;
                } else if rivals > 0 {
                    std::mem::swap(&mut self.open, &mut self.rivals[0]);
                    self.rivals[..rivals].rotate_left(1);
                }
            }
        }
        Ok(true)
    }

    /// Fills some of `rivals` with `tile`, at cuts that are apart from `taken` and from each other. Says how many.
    fn enter_rivals(&mut self, context: Context, tile: &Tile, taken: isize) -> Result<usize> {
        let Some(mut tile) = self.narrowed(context, tile.clone()) else { return Ok(0) };
        tile.shifts = self.bounds.screen(context, &tile)?;
        if tile.shifts.is_empty() {
            return Ok(0);
        }
        let (m, later) = (context.needle.m as isize, self.with_later_cut(context, &tile)?);
        let middle = middle_row(context.needle, &tile.shifts);
        let others = [middle, tile.shifts.end.midpoint(middle)].map(|cut| tile.cut_at(cut));
        let (mut cuts, mut count) = ([taken; 1 + RIVALS], 0);
        for rival in std::iter::once(tile).chain(later).chain(others) {
            if count < RIVALS && cuts.iter().all(|cut| (cut - rival.cut).abs() > m / 32) {
                cuts[1 + count] = rival.cut;
                self.rivals[count].try_refill(1, (0, rival))?;
                count += 1;
            }
        }
        Ok(count)
    }

    /// `tile` with its cut moved on to just before its first shift ends, if that is a long way, and all end in a copy.
    ///
    /// The half behind the cut tells the starts apart. If it has under about 2k rows, it can reach any start through
    /// unrelated letters, from a wrong anchor, while the half ahead takes the right one. The bound is then useless.
    fn with_later_cut(&mut self, context: Context, tile: &Tile) -> Result<Option<Tile>> {
        let m = context.needle.m as isize;
        let rows = LOOKAHEAD.min(1 + m / 8);
        let cut = tile.shifts.start + m - rows;
        let may_pay = tile.cut - tile.shifts.end < rows_to_merge(tile.limit) && cut - tile.cut >= rows.max(m / 16);
        for from in [cut, tile.shifts.end - 1 + m - rows] {
            if !may_pay || !self.meeting.has_copy(context, &tile.strip, from..from + rows)? {
                return Ok(None);
            }
        }
        Ok(Some(Tile { margin: tile.margin.min(rows), ..tile.cut_at(cut) }))
    }

    /// Best first. Depth first, the search may near a copy from one side, and gain a single edit at each anchor.
    fn take_most_promising(&mut self) -> Option<Tile> {
        let index = (0..self.open.len()).rev().min_by_key(|&index| self.open[index].0)?;
        Some(self.open.remove(index).1)
    }

    /// Records the occurrences of `tile` that pass `anchor`. Returns `false` if it gives up.
    fn evaluate(&mut self, context: Context, tile: &mut Tile, anchor: isize) -> Result<bool> {
        if tile.evaluated.replace(anchor) == Some(anchor) {
            return Ok(true);
        }
        let Some(alone) = self.narrowed(context, Tile { anchors: anchor..anchor + 1, ..tile.clone() }) else {
            return Ok(true);
        };
        let rest = self.bounds.candidates(context, &alone, (0, &[]), &self.incumbent, &mut self.proven)?;
        self.incumbent.record(&self.proven);
        Ok(rest.is_some())
    }

    /// Evaluates `anchor`, and keeps of the promised candidates, and of the starts of `tile`, those that still matter.
    fn try_anchor(&mut self, context: Context, tile: &mut Tile, anchor: isize) -> Result<bool> {
        let is_done = self.evaluate(context, tile, anchor)?;
        self.promised.retain(|&candidate| self.incumbent.wants(candidate));
        // Only where starts are reported one by one does each have a candidate. A locus keeps the outermost and the best.
        if let (Some(first), Some(last), ..=1) = (self.promised.first(), self.promised.last(), self.incumbent.gap) {
            tile.starts = first.start as isize..last.start as isize + 1;
        }
        Ok(is_done)
    }

    /// Records what is certain about `tile`, and queues the rest. Returns `false` if it gives up.
    fn branch(&mut self, context: Context, tile: Tile) -> Result<bool> {
        let (Context { needle, watch, .. }, margin) = (context, tile.margin);
        watch.tick(TILE_WORK)?;
        let is_long = needle.m as isize >= LONG * margin && margin >= rows_to_merge(tile.limit);
        self.potentials.clear();
        let has_potentials = tile.is_promising && !is_long && tile.anchors.len() > 1;
        let likely = has_potentials.then(|| self.meeting.near_cut(context, &tile, &mut self.potentials)).transpose()?;
        let Some(Remainder { shifts, least_behind, near_cut }) =
            self.bounds.candidates(context, &tile, (margin, &self.potentials), &self.incumbent, &mut self.promised)?
        else {
            return Ok(false);
        };
        for shifts in near_cut.into_iter().filter(|shifts| !shifts.is_empty()) {
            let cut = middle_row(needle, &shifts);
            self.open.try_push((u32::MAX, Tile { shifts, ..tile.cut_at(cut) }))?;
        }
        if self.promised.is_empty() {
            return Ok(true);
        }
        if tile.anchors.len() == 1 || (is_long && self.meeting.one_anchor_serves(context, &tile, margin)?) {
            self.incumbent.record(&self.promised);
            return Ok(true);
        }
        let Range { start, end } = tile.anchors;
        let mut tile = Tile { shifts, limit_ahead: tile.limit - least_behind.max(0), ..tile };
        if let Some(anchor) = likely
            && !self.try_anchor(context, &mut tile, anchor)?
        {
            return Ok(false);
        }
        let Some(&best) = self.promised.iter().min() else { return Ok(true) };
        let Meeting { anchor, cost, preferred } = self.meeting.of_both_ends(context, &tile, best)?;
        let sides = if cost > best.distance as isize + NEAR_MISS && preferred.len() > 1 {
            // The bound joins halves that cross the cut far apart, so split the anchors between them. If one half
            // prefers the outermost anchor, its best lies outside the tile, and each anchor further in costs it one
            // more edit. A few such anchors put it over the limit, so the split is made there. Where that
            // fails, the steps grow.
            let steps = tile.least_split.max(tile.limit + 2 - best.distance as isize);
            tile.least_split = (4 * tile.least_split).min(end - start);
            let middle = preferred.len() as isize / 2;
            let split = match (preferred.start == start, preferred.end == end) {
                (true, false) => start + middle.min(steps),
                (false, true) => end - middle.min(steps),
                _ => preferred.start + middle,
            };
            [start..split, split..end]
        } else {
            if !self.try_anchor(context, &mut tile, anchor)? {
                return Ok(false);
            } else if self.promised.is_empty() {
                return Ok(true);
            } else if !tile.is_promising && !is_long {
                return self.open.try_push((best.distance, Tile { is_promising: true, ..tile })).map(|()| true);
            }
            [start..anchor, anchor + 1..end]
        };
        let sides = sides.into_iter().filter(|side| !side.is_empty());
        self.open
            .try_extend(sides.map(|anchors| (best.distance, Tile { anchors, is_promising: true, ..tile.clone() })))?;
        Ok(true)
    }
}
