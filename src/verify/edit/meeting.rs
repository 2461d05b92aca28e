//! Which anchor to evaluate next, and whether it makes all the others needless.

use std::ops::Range;

use fearless_simd::dispatch;

use super::bounds::{Scene, Tile, oriented};
use super::sweep::{Sweep, each_bit};
use super::tally::Claim;
use crate::support::memory::TryGrow;
use crate::{Result, simd};

/// Rows on each side of the cut that tell a copy's diagonal from chance, where errors are rare.
const GLANCE: isize = 16;

/// Where paths from the two sides reach the cut.
pub(super) struct Meeting {
    /// The anchor with the least sum of the two costs, and that sum.
    pub(super) anchor: isize,
    pub(super) cost: isize,
    /// The span of the anchors that each side would choose by itself.
    pub(super) favourites: Range<isize>,
}

#[derive(Default)]
pub(super) struct Scout {
    sweep: Sweep,
    costs: [Vec<i32>; 2],
}

/// A sweep in the direction `sign` whose last row is wanted. Rows and diagonals are those of the forward table.
struct Trip {
    sign: isize,
    from: isize,
    to: isize,
    sources: Range<isize>,
    limit: isize,
}

impl Scout {
    /// Fills `costs[side]` with the cost of `trip` to each of `targets`, or one more than its limit.
    fn travel(
        &mut self,
        scene: Scene,
        strip: &Range<isize>,
        trip: Trip,
        targets: &Range<isize>,
        side: usize,
    ) -> Result<()> {
        let (sweep, costs) = (&mut self.sweep, &mut self.costs[side]);
        let Trip { sign, limit, .. } = trip;
        let view = if sign > 0 { scene.stretch.ahead(scene.needle) } else { scene.stretch.behind(scene.needle) };
        costs.try_refill(targets.len(), limit as i32 + 1)?;
        scene.watch.tick(targets.len())?;
        sweep.start(sign * trip.from, &oriented(sign, strip), &oriented(sign, &trip.sources), limit)?;
        dispatch!(simd::level(), simd => {
            sweep.advance(simd, view, sign * trip.to, scene.watch)?;
            sweep.visit(
                simd,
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
    fn meet(&mut self, scene: Scene, tile: &Tile, ends: [(isize, Range<isize>); 2], limit: isize) -> Result<Meeting> {
        for (side, (from, sources)) in ends.into_iter().enumerate() {
            let trip = Trip { sign: [1, -1][side], from, to: tile.cut, sources, limit };
            self.travel(scene, &tile.strip, trip, &tile.anchors, side)?;
        }
        let [before, after] = &self.costs;
        let mut least = [i64::MAX; 3];
        for (index, (&before, &after)) in before.iter().zip(after).enumerate() {
            for (least, cost) in least.iter_mut().zip([before + after, before, after]) {
                *least = (i64::from(cost) << 32 | index as i64).min(*least);
            }
        }
        let [anchor, a, b] = least.map(|least| tile.anchors.start + least as u32 as isize);
        Ok(Meeting { anchor, cost: (least[0] >> 32) as isize, favourites: a.min(b)..a.max(b) + 1 })
    }

    /// Where the paths from the two ends of `claim` reach the cut.
    pub(super) fn follow(&mut self, scene: Scene, tile: &Tile, claim: Claim) -> Result<Meeting> {
        let shift = scene.needle.renumbered(claim.rotation as usize) as isize;
        let diagonal = claim.start as isize - shift;
        let ends = [(shift, diagonal), (shift + scene.needle.m as isize, diagonal + claim.excess())];
        let ends = ends.map(|(row, diagonal)| (row, diagonal.clamp(tile.strip.start, tile.strip.end - 1)));
        self.meet(scene, tile, ends.map(|(row, diagonal)| (row, diagonal..diagonal + 1)), claim.distance as isize)
    }

    /// Whether one anchor is as good as all together for every cell `rows` away from the cut. It then stays so
    /// further out, and the bounds on the shifts that reach that far on both sides are exact.
    pub(super) fn one_anchor_serves(&mut self, scene: Scene, tile: &Tile, rows: isize) -> Result<bool> {
        let ends = [-1, 1].map(|sign| (tile.cut + sign * GLANCE.min(rows), tile.anchors.clone()));
        let anchor = self.meet(scene, tile, ends, GLANCE / 4)?.anchor;
        for sign in [1, -1] {
            // The sweeps that gave the bounds rounded the strip up to whole words.
            let strip = tile.strip.start + 63 * sign.min(0)..tile.strip.end + 63 * sign.max(0);
            for (side, sources) in [tile.anchors.clone(), anchor..anchor + 1].into_iter().enumerate() {
                let trip =
                    Trip { sign, from: tile.cut, to: tile.cut + sign * rows, sources, limit: scene.needle.k as isize };
                self.travel(scene, &strip, trip, &strip, side)?;
            }
            if self.costs[0] != self.costs[1] {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
