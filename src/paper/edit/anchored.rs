//! The occurrences that put the pattern's origin at one text position, the *anchor* (the paper's `report-anchored`).
//!
//! A suffix of the pattern ends at the anchor, and the rest of the pattern begins there. A wavefront to the right
//! gives LPref; each cell of a wavefront to the left then gives an interval of starts. That is O(k²) LCP queries.
//!
//! Given a run of anchors, the two wavefronts may leave from different ones. This finds a superset of the run's
//! starts for O(k) queries an anchor, and so rules most runs out whole.

use super::interval::Interval;
use super::slide::{Row, Slide};
use super::wavefront::Wavefront;
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// About what making and visiting one piece costs.
const PIECE_WORK: usize = 10;

/// Occurrences from consecutive starts along one diagonal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) starts: Interval,
    /// The edits that each needs, or a bound on them if costs were not asked for.
    pub(super) cost: usize,
    /// The occurrence from `start` begins with the last `origin − start` letters of the pattern.
    pub(super) origin: i64,
}

/// What is wanted from some anchors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted {
    pub(super) anchors: Interval,
    pub(super) starts: Interval,
    /// The lengths of the pattern's suffix before the anchor.
    pub(super) suffixes: Interval,
    /// The most edits.
    pub(super) limit: usize,
}

#[derive(Default)]
pub(super) struct Anchored<R> {
    left: Wavefront<R>,
    right: Wavefront<R>,
    /// LPref at the anchors, by edits.
    prefixes: Vec<i64>,
}

impl<R: Row> Anchored<R> {
    /// Shows `visit` the pieces in `wanted` until it returns true, and says whether it did.
    pub(super) fn find<S: Slide<Row = R>>(
        &mut self,
        [forward, backward]: [&S; 2],
        wanted: Wanted,
        with_costs: bool,
        watch: &Watch,
        mut visit: impl FnMut(Piece) -> Result<bool>,
    ) -> Result<bool> {
        let Self { left, right, prefixes } = self;
        let Wanted { anchors, starts, suffixes, limit } = wanted;
        let (m, n) = (forward.m(), forward.n());
        left.begin(backward, anchors.mirrored(n), limit, watch)?;
        right.begin(forward, anchors, limit, watch)?;
        prefixes.try_refill(1, right.furthest())?;

        // Each side needs some edits to reach a wanted rotation at all. The other side has that many fewer.
        loop {
            let short = (left.furthest() < suffixes.first, right.furthest() < m - suffixes.last);
            match short {
                (false, false) => break,
                _ if left.level() + right.level() == limit => return Ok(false),
                (true, also_right) if !also_right || left.level() <= right.level() => left.advance(backward, watch)?,
                _ => {
                    right.advance(forward, watch)?;
                    prefixes.try_push(right.furthest())?;
                }
            }
        }
        let left_limit = limit - right.level();
        while left.level() + right.level() < limit && right.furthest() < m - suffixes.first {
            right.advance(forward, watch)?;
            prefixes.try_push(right.furthest())?;
        }

        loop {
            let spare = (limit - left.level()).min(right.level());
            let usable = Interval::new(suffixes.first.max(m - prefixes[spare]), suffixes.last);
            if left.furthest() >= usable.first {
                for (diagonal, rows) in left.cells() {
                    let origin = n - diagonal;
                    let Some(mut rows) = rows.within(usable).and_then(|rows| rows.within(starts.mirrored(origin)))
                    else {
                        continue;
                    };
                    while rows.first <= rows.last {
                        watch.poll(PIECE_WORK)?;
                        let edits =
                            if with_costs { prefixes.partition_point(|&len| len < m - rows.last) } else { spare };
                        let part = Interval::new(rows.first.max(m - prefixes[edits]), rows.last);
                        if visit(Piece { starts: part.mirrored(origin), cost: left.level() + edits, origin })? {
                            return Ok(true);
                        }
                        rows.last = part.first - 1;
                    }
                }
            }
            if left.level() == left_limit {
                return Ok(false);
            }
            left.advance(backward, watch)?;
        }
    }
}
