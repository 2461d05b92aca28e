//! Lower bounds on all the occurrences that cross one row of the table at given anchors.
//!
//! One sweep goes ahead from the anchors and notes each row's least cost. Another goes back, and adds to each cell
//! of row x the least cost of row x + m. The two halves may use different anchors, so the sum is a lower bound.
//! For one anchor it is exact: this is the paper's anchored search, with bit vectors in place of wavefronts.
//!
//! On a noisy copy each half gains an edit or two by its own choice of anchor. *Potentials* take that away: an anchor
//! costs one half some amount more and the other as much less, which changes the cost of no whole alignment
//! (a Lagrangian relaxation). Well chosen, they make both halves prefer the same anchor.

use std::ops::Range;

use fearless_simd::{Simd, dispatch};

use super::incumbent::{Candidate, Incumbent, length_rank};
use super::minima::Minima;
use crate::block::{Block, Detail, Needle};
use crate::kernels::myers::band::BandedRow;
use crate::kernels::myers::cells::{Cells, bits, each_bit};
use crate::kernels::myers::table::TextCodes;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Result, simd};

/// About what spelling out a row's costs takes, in the units of [`Watch::tick`].
const VISIT_WORK: usize = 30;
/// The same for passing on a candidate.
const CANDIDATE_WORK: usize = 15;

/// The most [`Ends`] kept, 48 MB of them. Only a repeat searched with a huge k has this many ties.
const MOST_ENDS: usize = 1 << 21;

/// A set of alignments. Rows count along the needle, read round and round: shift x leads from row x to row x + m.
#[derive(Clone, Debug)]
pub(super) struct Tile {
    pub(super) starts: Range<isize>,
    pub(super) shifts: Range<isize>,
    /// The diagonals that the paths stay on.
    pub(super) strip: Range<isize>,
    /// A row that all the shifts cross.
    pub(super) cut: isize,
    /// The bound is poor for a shift that begins or ends fewer rows than this from the cut.
    pub(super) margin: isize,
    /// The diagonals on which they cross it.
    pub(super) anchors: Range<isize>,
    /// An anchor whose occurrences are recorded already.
    pub(super) evaluated: Option<isize>,
    /// How many anchors the next split at an edge takes off, unless its bound says more or they are over half.
    pub(super) least_split: isize,
    /// The most that they cost, and the most that their part after the cut does.
    pub(super) limit: isize,
    pub(super) limit_ahead: isize,
    /// Whether it is likely enough to hold a copy that potentials are worth their price.
    pub(super) is_promising: bool,
}

impl Tile {
    /// The same alignments, and maybe more, by where they cross another row.
    pub(super) fn cut_at(&self, cut: isize) -> Self {
        let anchors = self.strip.clone();
        Self { cut, anchors, evaluated: None, least_split: 1, limit_ahead: self.limit, ..self.clone() }
    }
}

/// What the sweeps over a tile leave to be done.
#[derive(Default)]
pub(super) struct Remainder {
    /// The span of the shifts that gave candidates.
    pub(super) shifts: Range<isize>,
    /// The least cost before the cut among them.
    pub(super) least_behind: isize,
    /// Shifts that may occur, but begin or end so near the cut that the bound is poor. They gave no candidates.
    pub(super) near_cut: [Range<isize>; 2],
}

/// Some of the cheapest cells in the rows from `row` up to the next row that is noted.
#[derive(Clone, Copy)]
struct Ends {
    row: i32,
    cost: i32,
    low: isize,
    cells: u64,
}

impl Ends {
    /// The best [`length_rank`] of an occurrence that begins on `diagonal` and ends in one of these cells.
    #[inline(always)]
    fn nearest(&self, diagonal: isize) -> u32 {
        let below = self.cells & bits(0..diagonal - self.low);
        let rank =
            |cells: u64, bit: u32| if cells == 0 { u32::MAX } else { length_rank(self.low + bit as isize - diagonal) };
        let above = self.cells ^ below;
        rank(below, 63 ^ below.leading_zeros()).min(rank(above, above.trailing_zeros()))
    }
}

/// What all the sweeps over a region share.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) needle: &'a Needle,
    pub(super) region: &'a Block<'a>,
    pub(super) codes: &'a TextCodes,
    /// The m shifts from this one on stand for all. It is below 2m.
    pub(super) first_shift: isize,
    pub(super) watch: &'a Watch<'a>,
}

impl Context<'_> {
    pub(super) fn shift_of(&self, candidate: Candidate) -> isize {
        let (shift, m) = (self.needle.renumbered(candidate.rotation as usize) as isize, self.needle.m as isize);
        shift + m * (isize::from(shift < self.first_shift) + isize::from(shift + m < self.first_shift))
    }

    #[inline(always)]
    fn rotation_of(&self, shift: isize) -> usize {
        self.needle.renumbered((shift as u32 % self.needle.m as u32) as usize)
    }
}

pub(super) struct LowerBounds {
    sweep: BandedRow,
    ends: Vec<Ends>,
    /// The least cost of every few rows after the cut.
    checkpoints: Vec<isize>,
    /// For [`Detail::Matches`], from the tile's last start to its first: the distance that each is known to be within.
    /// It is padded by 64 values on both sides, so that a word of cells can overhang.
    known: Vec<i32>,
    /// For each start of the region, the distance in the high half and the rotation in the low.
    least: Minima<u64>,
}

impl Default for LowerBounds {
    fn default() -> Self {
        Self {
            sweep: BandedRow::default(),
            ends: Vec::new(),
            checkpoints: Vec::new(),
            known: Vec::new(),
            least: Minima::new(u64::MAX),
        }
    }
}

/// `diagonals` as they are numbered when the table is read in the direction `sign`.
pub(super) fn oriented(sign: isize, diagonals: &Range<isize>) -> Range<isize> {
    if sign > 0 { diagonals.clone() } else { 1 - diagonals.end..1 - diagonals.start }
}

impl LowerBounds {
    /// Fills `candidates` with the bounds that `incumbent` wants, for the shifts at least `margin` rows from the cut.
    /// `potentials` is empty, or has one for each anchor: the least is 0, and neighbours differ by at most 1.
    /// Gives up, with `None`, where that takes too much memory.
    pub(super) fn candidates(
        &mut self,
        context: Context,
        tile: &Tile,
        (margin, potentials): (isize, &[i32]),
        incumbent: &Incumbent,
        candidates: &mut Vec<Candidate>,
    ) -> Result<Option<Remainder>> {
        candidates.clear();
        let highest = potentials.iter().max().map_or(0, |&highest| highest as isize);
        self.sweep.start(tile.cut, &tile.strip, &tile.anchors, tile.limit_ahead.min(tile.limit) + highest)?;
        self.sweep.tilt(&tile.anchors, potentials.iter().map(|&potential| potential as isize));
        let Some(last_row) = dispatch!(simd::level(), simd => self.sweep_ahead(simd, context, tile, highest))? else {
            return Ok(None);
        };
        if self.ends.is_empty() {
            return Ok(Some(Remainder::default()));
        }
        self.least.reset(context.region.starts.len())?;
        self.known.clear();
        if incumbent.detail == Detail::Matches {
            self.known.try_resize(tile.starts.len() + 128, 0)?;
            let starts = tile.starts.clone().rev();
            self.known[64..]
                .iter_mut()
                .zip(starts)
                .for_each(|(known, start)| *known = incumbent.distance_of(start as usize));
        }
        let anchors = oriented(-1, &tile.anchors);
        self.sweep.start(-tile.cut, &oriented(-1, &tile.strip), &anchors, tile.limit - self.ends[0].cost as isize)?;
        self.sweep.tilt(&anchors, potentials.iter().rev().map(|&potential| highest - potential as isize));
        let mut rest =
            dispatch!(simd::level(), simd => self.sweep_back(simd, context, tile, last_row, margin, incumbent))?;
        rest.least_behind -= highest;
        candidates.try_extend(self.least.iter().filter_map(|(index, least)| {
            let start = (context.region.starts.start + index) as u32;
            Some(Candidate { distance: (least >> 32) as u32, start, rotation: least as u32, length_rank: 0 })
                .filter(|&candidate| incumbent.wants(candidate))
        }))?;
        context.watch.tick(CANDIDATE_WORK * candidates.len())?;
        let mut cursor = 0;
        if incumbent.detail == Detail::Starts {
            // No end is reported, but the best candidate is followed from both of its ends.
            if let Some(best) = candidates.iter_mut().min() {
                best.length_rank = self.nearest_end(context, *best, &mut cursor);
            }
        } else {
            for index in 0..candidates.len() {
                // Only a group's best needs its end.
                let candidate = candidates[index];
                let beats = |other: &Candidate| {
                    *other < candidate && other.start.abs_diff(candidate.start) as usize <= incumbent.gap
                };
                if !candidates[index.saturating_sub(1)..].iter().take(3).any(beats) {
                    candidates[index].length_rank = self.nearest_end(context, candidate, &mut cursor);
                }
            }
            // A rank of 0 may also mean that no end was sought. Such candidates stay.
            candidates.retain(|&candidate| candidate.length_rank == 0 || incumbent.wants(candidate));
        }
        Ok(Some(rest))
    }

    /// The span of the shifts that may occur, from the least costs of only every few rows. It takes the same sweeps as
    /// [`LowerBounds::candidates`], without the work for each edit, and most tiles of a wide strip end here.
    pub(super) fn screen(&mut self, context: Context, tile: &Tile) -> Result<Range<isize>> {
        let (Self { sweep, checkpoints, .. }, Context { needle, codes, watch, .. }) = (self, context);
        // The bound misses the edits between two checkpoints. With √m / 2 rows, those are fewer than the chance
        // differences between copies.
        let (m, step) = (needle.m as isize, (needle.m.isqrt() / 2).next_multiple_of(8).max(8) as isize);
        let (ahead, back) = (codes.ahead(needle), codes.behind(needle));
        checkpoints.clear();
        sweep.start(tile.cut, &tile.strip, &tile.anchors, tile.limit)?;
        for shift in tile.shifts.clone().step_by(step as usize) {
            let is_alive = sweep.advance(&ahead, shift + m, watch)?;
            match sweep.least(&tile.strip) {
                least if is_alive && least <= tile.limit => checkpoints.try_push(least)?,
                _ => break,
            }
        }
        let (mut kept, mut behind) = (0..0, 0);
        let Some(&least_ahead) = checkpoints.first() else { return Ok(kept) };
        watch.tick(VISIT_WORK * checkpoints.len())?;
        sweep.start(-tile.cut, &oriented(-1, &tile.strip), &oriented(-1, &tile.anchors), tile.limit - least_ahead)?;
        for (index, &ahead) in checkpoints.iter().enumerate().rev() {
            let first = tile.shifts.start + index as isize * step;
            let end = tile.shifts.end.min(first + step);
            if behind + ahead > tile.limit {
                continue;
            } else if !sweep.advance(&back, 1 - end, watch)? {
                break;
            }
            // Costs never fall along a diagonal, and read backwards the start s lies on the diagonal shift − s.
            let (wanted, all) = (first + 1 - tile.starts.end..end - tile.starts.start, oriented(-1, &tile.strip));
            let least = sweep.least(&wanted);
            if wanted.start <= all.start && all.end <= wanted.end {
                behind = least;
            }
            if least + ahead <= tile.limit {
                kept = first..kept.end.max(end);
            }
        }
        Ok(kept)
    }

    /// The rank of the best length for `candidate`. `cursor` is where the last one's ends were found, usually nearby.
    fn nearest_end(&self, context: Context, candidate: Candidate, cursor: &mut usize) -> u32 {
        let (needle, shift) = (context.needle, context.shift_of(candidate) as usize);
        let is_noted = |ends: &Ends| ends.row as usize <= shift + needle.m;
        if !(*cursor > 0 && is_noted(&self.ends[*cursor - 1]) && !self.ends.get(*cursor).is_some_and(is_noted)) {
            *cursor = self.ends.partition_point(is_noted);
        }
        let noted = &self.ends[..*cursor];
        let (row, mut best) = (noted[noted.len() - 1].row, u32::MAX);
        for ends in noted.iter().rev() {
            if ends.row != row {
                break;
            }
            best = best.min(ends.nearest(candidate.start as isize - shift as isize));
        }
        best
    }

    /// Notes the cheapest cells of each row in which a shift ends, with `discount` off their cost.
    /// Returns the last such row within the limit.
    #[inline(always)]
    fn sweep_ahead<S: Simd>(
        &mut self,
        simd: S,
        context: Context,
        tile: &Tile,
        discount: isize,
    ) -> Result<Option<isize>> {
        let Self { sweep, ends, .. } = self;
        let (m, n) = (context.needle.m as isize, context.region.text.len() as isize);
        let (mut next_row, last_row, mut cost) = (tile.shifts.start + m, tile.shifts.end - 1 + m, 0);
        let table = context.codes.ahead(context.needle);
        ends.clear();
        while sweep.advance(&table, next_row, context.watch)?
            && let Some(least) = sweep.watch_cheapest(simd, cost, n)
        {
            context.watch.tick(VISIT_WORK)?;
            cost = least;
            for (low, cells) in sweep.watched() {
                if ends.len() == MOST_ENDS {
                    return Ok(None);
                }
                ends.try_push(Ends { row: sweep.row as i32, cost: (cost - discount) as i32, low, cells })?;
                // The highest of the cells is the first to leave the text.
                next_row = last_row.min(n + 1 - (low + cells.ilog2() as isize));
            }
            if sweep.row == last_row {
                return Ok(Some(last_row));
            }
        }
        Ok(Some(sweep.row - 1))
    }

    #[inline(always)]
    fn sweep_back<S: Simd>(
        &mut self,
        simd: S,
        context: Context,
        tile: &Tile,
        last_row: isize,
        margin: isize,
        incumbent: &Incumbent,
    ) -> Result<Remainder> {
        let Self { sweep, ends, least, known, .. } = self;
        let (m, k) = (context.needle.m as isize, tile.limit);
        let origin = context.region.starts.start as isize;
        let clear = tile.cut - m + margin..tile.cut - margin + 1;
        let (mut rest, mut floor, mut shift) = (Remainder::default(), 0, last_row - m);
        let (mut noted, table) = (ends.as_slice(), context.codes.behind(context.needle));
        let mut offered = Offered::NOTHING;
        while let [earlier @ .., ends] = noted {
            let (ahead, lowest) = (ends.cost as isize, ends.row as isize - m);
            if shift < lowest || floor + ahead > k {
                (noted, shift) = (earlier, shift.min(lowest - 1));
                continue;
            }
            if !sweep.advance_with(simd, table, -shift, context.watch)? {
                break;
            }
            // Read backwards, the start s lies on the diagonal shift − s.
            let wanted = shift + 1 - tile.starts.end..shift + 1 - tile.starts.start;
            let (mut occurs, mut work) = (false, VISIT_WORK);
            let inner = if clear.contains(&shift) { offered.inner(incumbent.gap) } else { 0..0 };
            let (least_seen, may_occur) = sweep.visit_sparing(
                simd,
                (wanted.clone(), k - ahead),
                (shift + 1 - inner.end..shift + 1 - inner.start, k.min(offered.distance) - ahead),
                #[inline(always)]
                |cells| {
                    // The first cell has the last start.
                    let last = shift - cells.low - origin;
                    let mut within = cells.within(k - ahead) & bits(wanted.start - cells.low..wanted.end - cells.low);
                    if let Some(known) =
                        known.get((64 + cells.low - wanted.start) as usize..).and_then(<[i32]>::first_chunk)
                    {
                        within &= cells.within_each(known, -ahead);
                    }
                    occurs |= within != 0;
                    if within != 0 && clear.contains(&shift) {
                        let chosen = outermost_and_best(cells, within, incumbent.gap);
                        offer(least, cells, chosen, last as usize, (ahead, context.rotation_of(shift) as u64));
                        offered.take(shift - cells.low, within, cells.within(cells.least), cells.least + ahead);
                        work += VISIT_WORK + 2 * chosen.count_ones() as usize;
                    }
                    0
                },
            );
            occurs |= may_occur;
            if sweep.ends_near(wanted.end) {
                floor = floor.max(least_seen);
            }
            context.watch.tick(work)?;
            if occurs && shift < clear.start {
                rest.near_cut[0] = tile.shifts.start..shift + 1;
                break;
            } else if occurs && shift >= clear.end {
                rest.near_cut[1] = clear.end.max(tile.shifts.start)..shift + 1;
                shift = clear.end;
            } else if occurs && rest.shifts.is_empty() {
                (rest.shifts, rest.least_behind) = (shift..shift + 1, floor);
            } else if occurs {
                rest.shifts.start = shift;
            }
            shift -= 1;
        }
        Ok(rest)
    }
}

/// The outermost starts that a sweep has offered so far, and the least distance.
struct Offered {
    first: isize,
    last: isize,
    distance: isize,
}

impl Offered {
    const NOTHING: Self = Self { first: isize::MAX / 2, last: isize::MIN / 2, distance: isize::MAX };

    /// Notes the cells `within`, of which the first has the start `last`. Those in `cheapest` have `distance`.
    #[inline(always)]
    fn take(&mut self, last: isize, within: u64, cheapest: u64, distance: isize) {
        self.first = self.first.min(last - within.ilog2() as isize);
        self.last = self.last.max(last - within.trailing_zeros() as isize);
        if within & cheapest != 0 {
            self.distance = self.distance.min(distance.max(0));
        }
    }

    /// The starts between the outermost, if those join one group. They matter only if they are as good as its best.
    #[inline(always)]
    fn inner(&self, gap: usize) -> Range<isize> {
        if self.first < self.last && self.last.abs_diff(self.first) <= gap { self.first + 1..self.last } else { 0..0 }
    }
}

/// The cells of `within` that can matter. Of starts that all join one group, those are the outermost and the best.
#[inline(always)]
fn outermost_and_best<S: Simd>(cells: &Cells<S>, within: u64, gap: usize) -> u64 {
    let (low, high, best) = (within.trailing_zeros(), within.ilog2(), cells.within(cells.least) & within);
    if (high - low) as usize <= gap && best != 0 { 1 << low | 1 << high | 1 << best.ilog2() } else { within }
}

/// Offers the cost of each of the `chosen` cells, with the cost `ahead` of the cut, to its start.
#[inline(always)]
fn offer<S: Simd>(
    least: &mut Minima<u64>,
    cells: &Cells<S>,
    chosen: u64,
    last: usize,
    (ahead, rotation): (isize, u64),
) {
    let high = chosen.ilog2();
    let known = least.open(last - high as usize..last + 1 - chosen.trailing_zeros() as usize);
    for bit in each_bit(chosen) {
        let known = &mut known[(high - bit) as usize];
        *known = (((ahead + cells.cost(bit)).max(0) as u64) << 32 | rotation).min(*known);
    }
}
