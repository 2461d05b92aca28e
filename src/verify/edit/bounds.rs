//! Lower bounds on all the occurrences that cross one row of the table at given anchors.
//!
//! One sweep goes ahead from the anchors and notes each row's least cost. Another goes back, and adds to each cell
//! of row x the least cost of row x + m. The two halves may use different anchors, so the sum is a lower bound.
//! For one anchor it is exact: this is the paper's anchored search, with bit vectors in place of wavefronts.

use std::ops::Range;

use fearless_simd::{Simd, dispatch};

use super::minima::Minima;
use super::stretch::Stretch;
use super::sweep::{Cells, Sweep, bits, each_bit};
use super::tally::{Claim, Tally, skew};
use crate::block::{Block, Detail, Needle};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Result, simd};

/// About what spelling out a row's costs takes, in the units of [`Watch::tick`].
const VISIT_COST: usize = 30;
/// The same for passing on a claim.
const CLAIM_COST: usize = 15;

/// The most [`Ends`] kept, 48 MB of them. Only a repeat searched with a huge k has this many ties.
const MOST_ENDS: usize = 1 << 21;

/// A set of alignments. Rows count along [`Needle::unrolled`]: shift x leads from row x to row x + m.
#[derive(Clone, Debug)]
pub(super) struct Tile {
    pub(super) shifts: Range<isize>,
    /// The diagonals that the paths stay on.
    pub(super) strip: Range<isize>,
    /// A row that all the shifts cross.
    pub(super) cut: isize,
    /// The diagonals on which they cross it.
    pub(super) anchors: Range<isize>,
    /// The most that the part after the cut can cost.
    pub(super) ahead: isize,
}

/// What the sweeps over a tile leave to be done.
#[derive(Default)]
pub(super) struct Rest {
    /// The span of the shifts that gave claims.
    pub(super) shifts: Range<isize>,
    /// The least cost before the cut among them.
    pub(super) behind: isize,
    /// Shifts that may occur, but begin or end so near the cut that the bound is poor. They gave no claims.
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
    /// The best [`skew`] of an occurrence that begins on `diagonal` and ends in one of these cells.
    #[inline(always)]
    fn nearest(&self, diagonal: isize) -> u32 {
        let below = self.cells & bits(0..diagonal - self.low);
        let rank = |cells: u64, bit: u32| if cells == 0 { u32::MAX } else { skew(self.low + bit as isize - diagonal) };
        let above = self.cells ^ below;
        rank(below, 63 ^ below.leading_zeros()).min(rank(above, above.trailing_zeros()))
    }
}

/// What all the sweeps over a window share.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub(super) needle: &'a Needle,
    pub(super) window: &'a Block<'a>,
    pub(super) stretch: &'a Stretch,
    pub(super) watch: &'a Watch<'a>,
}

pub(super) struct Bounds {
    sweep: Sweep,
    ends: Vec<Ends>,
    /// For each start of the window, the distance above the rotation.
    least: Minima<u64>,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { sweep: Sweep::default(), ends: Vec::new(), least: Minima::new(u64::MAX) }
    }
}

/// `diagonals` as they are numbered when the table is read in the direction `sign`.
pub(super) fn oriented(sign: isize, diagonals: &Range<isize>) -> Range<isize> {
    if sign > 0 { diagonals.clone() } else { 1 - diagonals.end..1 - diagonals.start }
}

impl Bounds {
    /// Fills `claims` with the bounds that `tally` wants, for the shifts at least `margin` rows from the cut.
    /// Gives up, with `None`, where that takes too much memory.
    pub(super) fn claims(
        &mut self,
        scene: Scene,
        tile: &Tile,
        margin: isize,
        tally: &Tally,
        claims: &mut Vec<Claim>,
    ) -> Result<Option<Rest>> {
        claims.clear();
        let k = tally.threshold(scene.needle.k) as isize;
        let Some(last_row) = dispatch!(simd::level(), simd => self.sweep_ahead(simd, scene, tile, k))? else {
            return Ok(None);
        };
        if self.ends.is_empty() {
            return Ok(Some(Rest::default()));
        }
        self.least.reset(scene.window.starts.len())?;
        let rest = dispatch!(simd::level(), simd => self.sweep_back(simd, scene, tile, last_row, margin, tally))?;
        claims.try_extend(self.least.iter().filter_map(|(index, least)| {
            let start = (scene.window.starts.start + index) as u32;
            Some(Claim { distance: (least >> 32) as u32, start, rotation: least as u32, skew: 0 })
                .filter(|&claim| tally.wants(claim))
        }))?;
        scene.watch.tick(CLAIM_COST * claims.len())?;
        if tally.detail() == Detail::Starts {
            // No end is reported, but the best claim is followed from both of its ends.
            if let Some(best) = claims.iter_mut().min() {
                best.skew = self.nearest_end(scene.needle, *best);
            }
        } else {
            for index in 0..claims.len() {
                // Only a group's best needs its end.
                let claim = claims[index];
                let beats = |other: &Claim| *other < claim && other.start.abs_diff(claim.start) as usize <= tally.gap();
                if !claims[index.saturating_sub(1)..].iter().take(3).any(beats) {
                    claims[index].skew = self.nearest_end(scene.needle, claim);
                }
            }
            claims.retain(|&claim| claim.skew == 0 || tally.wants(claim));
        }
        Ok(Some(rest))
    }

    fn nearest_end(&self, needle: &Needle, claim: Claim) -> u32 {
        let shift = needle.renumbered(claim.rotation as usize);
        let noted = &self.ends[..self.ends.partition_point(|ends| ends.row as usize <= shift + needle.m)];
        let latest = noted.iter().rev().take_while(|ends| ends.row == noted[noted.len() - 1].row);
        latest.fold(u32::MAX, |best, ends| best.min(ends.nearest(claim.start as isize - shift as isize)))
    }

    /// Notes the cheapest cells of each row in which a shift ends. Returns the last such row within the limit.
    #[inline(always)]
    fn sweep_ahead<S: Simd>(&mut self, simd: S, scene: Scene, tile: &Tile, k: isize) -> Result<Option<isize>> {
        let Self { sweep, ends, .. } = self;
        let (m, n) = (scene.needle.m as isize, scene.window.text.len() as isize);
        let (mut next_row, last_row, mut cost) = (tile.shifts.start + m, tile.shifts.end - 1 + m, 0);
        ends.clear();
        sweep.start(tile.cut, &tile.strip, &tile.anchors, tile.ahead.min(k))?;
        while sweep.advance(simd, scene.stretch.ahead(scene.needle), next_row, scene.watch)?
            && let Some(least) = sweep.watch_cheapest(simd, cost, n)
        {
            scene.watch.tick(VISIT_COST)?;
            cost = least;
            for (low, cells) in sweep.watched() {
                if ends.len() == MOST_ENDS {
                    return Ok(None);
                }
                ends.try_push(Ends { row: sweep.row as i32, cost: cost as i32, low, cells })?;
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
        scene: Scene,
        tile: &Tile,
        last_row: isize,
        margin: isize,
        tally: &Tally,
    ) -> Result<Rest> {
        let Self { sweep, ends, least, .. } = self;
        let (m, k) = (scene.needle.m as isize, tally.threshold(scene.needle.k) as isize);
        let (origin, starts) = (scene.window.starts.start as isize, scene.window.starts.len() as isize);
        let clear = tile.cut - m + margin..tile.cut - margin + 1;
        sweep.start(-tile.cut, &oriented(-1, &tile.strip), &oriented(-1, &tile.anchors), k - ends[0].cost as isize)?;
        let (mut rest, mut floor, mut shift) = (Rest::default(), 0, last_row - m);
        let mut noted = ends.as_slice();
        while let [earlier @ .., ends] = noted {
            let (ahead, lowest) = (ends.cost as isize, ends.row as isize - m);
            if shift < lowest || floor + ahead > k {
                (noted, shift) = (earlier, shift.min(lowest - 1));
                continue;
            }
            if !sweep.advance(simd, scene.stretch.behind(scene.needle), -shift, scene.watch)? {
                break;
            }
            let rotation = scene.needle.renumbered(shift as usize) as u64;
            let (mut occurs, mut work) = (false, VISIT_COST);
            floor = sweep.visit(
                simd,
                k - ahead,
                #[inline(always)]
                |cells| {
                    // The first cell has the last start.
                    let last = shift - cells.low - origin;
                    let within = cells.within(k - ahead) & bits(last + 1 - starts..last + 1);
                    occurs |= within != 0;
                    if within != 0 && clear.contains(&shift) {
                        let chosen = telling(cells, within, tally.gap());
                        offer(least, cells, chosen, last as usize, (ahead as u64) << 32 | rotation);
                        work += VISIT_COST + 2 * chosen.count_ones() as usize;
                    }
                    0
                },
            );
            scene.watch.tick(work)?;
            if occurs && shift < clear.start {
                rest.near_cut[0] = tile.shifts.start..shift + 1;
                break;
            } else if occurs && shift >= clear.end {
                rest.near_cut[1] = clear.end.max(tile.shifts.start)..shift + 1;
                shift = clear.end;
            } else if occurs && rest.shifts.is_empty() {
                (rest.shifts, rest.behind) = (shift..shift + 1, floor);
            } else if occurs {
                rest.shifts.start = shift;
            }
            shift -= 1;
        }
        Ok(rest)
    }
}

/// The cells of `within` that can matter. Of starts that all join one group, those are the outermost and the best.
#[inline(always)]
fn telling<S: Simd>(cells: &Cells<S>, within: u64, gap: usize) -> u64 {
    let (low, high, best) = (within.trailing_zeros(), within.ilog2(), cells.within(cells.least) & within);
    if (high - low) as usize <= gap && best != 0 { 1 << low | 1 << high | 1 << best.ilog2() } else { within }
}

/// Offers the cost of each of the `chosen` cells, as a distance on top of `key`, to its start.
#[inline(always)]
fn offer<S: Simd>(least: &mut Minima<u64>, cells: &Cells<S>, chosen: u64, last: usize, key: u64) {
    let high = chosen.ilog2();
    let known = least.open(last - high as usize..last + 1 - chosen.trailing_zeros() as usize);
    for bit in each_bit(chosen) {
        let known = &mut known[(high - bit) as usize];
        *known = (key + ((cells.cost(bit) as u64) << 32)).min(*known);
    }
}
