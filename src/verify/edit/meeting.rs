//! Sweeps from both sides to the cut: which anchor to evaluate next, which potentials favour it, and whether it makes
//! all the others needless.

use std::ops::Range;

use fearless_simd::dispatch;

use super::incumbent::Candidate;
use super::lower_bounds::{Context, Tile, oriented};
use crate::kernels::myers::band::{BandedRow, rounding};
use crate::kernels::myers::cells::each_bit;
use crate::support::memory::TryGrow;
use crate::{Result, simd};

/// Rows on each side of the cut that tell a copy's diagonal from chance, where errors are rare.
const TELLING_ROWS: isize = 16;

/// The same on a noisy copy.
const POTENTIAL_ROWS: isize = 48;
/// Potentials widen both sweeps, so they stay this close to that of the best anchor.
const MOST_POTENTIAL: i32 = 3;

/// Where paths from the two sides reach the cut.
pub(super) struct Meeting {
    /// The anchor with the least sum of the two costs, and that sum.
    pub(super) anchor: isize,
    pub(super) cost: isize,
    /// The span of the anchors that each side would choose by itself.
    pub(super) preferred: Range<isize>,
}

#[derive(Default)]
pub(super) struct MeetInTheMiddle {
    sweep: BandedRow,
    costs: [Vec<i32>; 2],
}

/// A sweep in the direction `sign` whose last row is wanted. Rows and diagonals are those of the forward table.
struct Leg {
    sign: isize,
    from: isize,
    to: isize,
    sources: Range<isize>,
    limit: isize,
}

impl MeetInTheMiddle {
    /// Fills `costs[side]` with the cost of `leg` to each of `targets`, or one more than its limit.
    fn sweep_leg(
        &mut self,
        context: Context,
        strip: &Range<isize>,
        leg: Leg,
        targets: &Range<isize>,
        side: usize,
    ) -> Result<()> {
        let (sweep, costs) = (&mut self.sweep, &mut self.costs[side]);
        let Leg { sign, limit, .. } = leg;
        let view = if sign > 0 { context.codes.ahead(context.needle) } else { context.codes.behind(context.needle) };
        costs.try_refill(targets.len(), limit as i32 + 1)?;
        context.watch.tick(targets.len())?;
        sweep.start(sign * leg.from, &oriented(sign, strip), &oriented(sign, &leg.sources), limit)?;
        sweep.advance(&view, sign * leg.to, context.watch)?;
        dispatch!(simd::level(), simd => {
            sweep.visit(
                simd,
                oriented(sign, targets),
                limit,
                #[inline(always)]
                |cells| {
                    for bit in each_bit(cells.within(limit)) {
                        if let Some(cost) = costs.get_mut((sign * (cells.low + bit as isize) - targets.start) as usize) {
                            *cost = cells.cost(bit) as i32;
                        }
                    }
                    0
                },
            );
            Ok(())
        })
    }

    /// Sweeps to the cut from some diagonals of a row before it, and of a row after it.
    fn meet(
        &mut self,
        context: Context,
        tile: &Tile,
        ends: [(isize, Range<isize>); 2],
        limit: isize,
    ) -> Result<Meeting> {
        for (side, (from, sources)) in ends.into_iter().enumerate() {
            let leg = Leg { sign: [1, -1][side], from, to: tile.cut, sources, limit };
            self.sweep_leg(context, &tile.strip, leg, &tile.anchors, side)?;
        }
        let [before, after] = &self.costs;
        let mut least = [i64::MAX; 3];
        for (index, (&before, &after)) in before.iter().zip(after).enumerate() {
            for (least, cost) in least.iter_mut().zip([before + after, before, after]) {
                *least = (i64::from(cost) << 32 | index as i64).min(*least);
            }
        }
        let [anchor, a, b] = least.map(|least| tile.anchors.start + least as u32 as isize);
        Ok(Meeting { anchor, cost: (least[0] >> 32) as isize, preferred: a.min(b)..a.max(b) + 1 })
    }

    /// The anchor on the best path through the rows around the cut, with `potentials` that make both halves prefer it.
    pub(super) fn near_cut(&mut self, context: Context, tile: &Tile, potentials: &mut Vec<i32>) -> Result<isize> {
        let rows = (context.needle.m as isize / 4).min(POTENTIAL_ROWS);
        let anchor =
            self.meet(context, tile, [-1, 1].map(|sign| (tile.cut + sign * rows, tile.strip.clone())), rows)?.anchor;
        // With the potential (before − after) / 2, both halves cost (before + after) / 2, so both prefer the same anchor.
        let [before, after] = &self.costs;
        let balance = |index: usize| (before[index] - after[index]) >> 1;
        let middle = balance((anchor - tile.anchors.start) as usize);
        let (low, high) = (middle - MOST_POTENTIAL, middle + MOST_POTENTIAL);
        let mut last = balance(0).clamp(low, high);
        potentials.try_extend((0..before.len()).map(|index| {
            last = balance(index).clamp(low, high).clamp(last - 1, last + 1);
            last
        }))?;
        let least = potentials.iter().copied().min().unwrap_or(0);
        potentials.iter_mut().for_each(|potential| *potential -= least);
        Ok(anchor)
    }

    /// Whether some path through `rows` of the strip has far fewer edits than chance gives.
    pub(super) fn has_copy(&mut self, context: Context, strip: &Range<isize>, rows: Range<isize>) -> Result<bool> {
        let limit = rows.len() as isize / 3;
        self.sweep.start(rows.start, strip, strip, limit)?;
        let is_alive = self.sweep.advance(&context.codes.ahead(context.needle), rows.end, context.watch)?;
        Ok(is_alive && self.sweep.least(strip) <= limit)
    }

    /// Where the paths from the two ends of `candidate` reach the cut.
    pub(super) fn of_both_ends(&mut self, context: Context, tile: &Tile, candidate: Candidate) -> Result<Meeting> {
        let shift = context.shift_of(candidate);
        let diagonal = candidate.start as isize - shift;
        let ends = [(shift, diagonal), (shift + context.needle.m as isize, diagonal + candidate.excess())];
        let ends = ends.map(|(row, diagonal)| (row, diagonal.clamp(tile.strip.start, tile.strip.end - 1)));
        self.meet(context, tile, ends.map(|(row, diagonal)| (row, diagonal..diagonal + 1)), candidate.distance as isize)
    }

    /// Whether one anchor is as good as all together for every cell `rows` away from the cut. It then stays so
    /// further out, and the bounds on the shifts that reach that far on both sides are exact.
    pub(super) fn one_anchor_serves(&mut self, context: Context, tile: &Tile, rows: isize) -> Result<bool> {
        let ends = [-1, 1].map(|sign| (tile.cut + sign * TELLING_ROWS.min(rows), tile.anchors.clone()));
        let anchor = self.meet(context, tile, ends, TELLING_ROWS / 4)?.anchor;
        for sign in [1, -1] {
            // The sweeps that gave the bounds rounded the strip up to whole vectors.
            let more = rounding(tile.strip.len());
            let strip = tile.strip.start + more * sign.min(0)..tile.strip.end + more * sign.max(0);
            for (side, sources) in [tile.anchors.clone(), anchor..anchor + 1].into_iter().enumerate() {
                let leg = Leg { sign, from: tile.cut, to: tile.cut + sign * rows, sources, limit: tile.limit };
                self.sweep_leg(context, &strip, leg, &strip, side)?;
            }
            if self.costs[0] != self.costs[1] {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
