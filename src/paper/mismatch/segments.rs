//! Whether a diagonal holds an occurrence, without walking it (the paper's DiagonalSegments).
//!
//! The steps of U and of V cut the grid of (p, x) into cells. A segment of constant surplus is cheapest at its first
//! point or where it enters a cell. As the diagonal moves up, each grid line meets O(k) cells in turn, and a tree of
//! minima holds the one that it meets now. O(k²) updates and queries take O(k² log k) time and O(k) memory.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::branches::{Branch, enter};
use super::steps::{Step, index_of};
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// About what one level of a tree costs in an update or a query, in the units of [`Watch::tick`].
const LEVEL_WORK: usize = 6;

#[derive(Default)]
pub(super) struct DiagonalSegments {
    of_u: Lines,
    of_v: Lines,
}

impl DiagonalSegments {
    pub(super) fn reset(&mut self, u: &[Step], v: &[Step]) -> Result<()> {
        self.of_u.reset(u.len())?;
        self.of_v.reset(v.len())
    }

    /// Whether the distance is at most `limit` somewhere on the `segments`. Diagonals must come in rising order.
    pub(super) fn reaches(
        &mut self,
        u: &[Step],
        v: &[Step],
        diagonal: i64,
        segments: &[Step],
        limit: u64,
        watch: &Watch,
    ) -> Result<bool> {
        enter(Branch::DiagonalSegments);
        let work = LEVEL_WORK * (u.len() + v.len()).ilog2() as usize;
        let window = |start: u64| start.saturating_add_signed(-diagonal);
        self.of_u.advance(diagonal, work, watch, |line| {
            let met = index_of(v, window(u[line].first));
            (u[line].count + v[met].count, (met > 0).then(|| u[line].first as i64 - v[met].first as i64 + 1))
        })?;
        self.of_v.advance(diagonal, work, watch, |line| {
            let met = index_of(u, v[line].first.saturating_add_signed(diagonal));
            (u[met].count + v[line].count, u.get(met + 1).map(|next| next.first as i64 - v[line].first as i64))
        })?;
        watch.tick(work * segments.len())?;
        Ok(segments.iter().any(|&Step { first, last, count }| {
            let (in_u, in_v) = (index_of(u, first), index_of(v, window(first)));
            let entered = self.of_u.least(in_u + 1, index_of(u, last) + 1);
            let entered = entered.min(self.of_v.least(in_v + 1, index_of(v, window(last)) + 1));
            entered.min(u[in_u].count + v[in_v].count) <= limit + count
        }))
    }
}

/// The grid lines of one direction, each at the first start of a step.
#[derive(Default)]
struct Lines {
    /// A tree of minima. Its second half holds the weight of the cell in which each line meets the diagonal.
    tree: Vec<u64>,
    /// The diagonal at which a line next changes its cell, and the line.
    changes: BinaryHeap<Reverse<(i64, usize)>>,
}

impl Lines {
    fn reset(&mut self, lines: usize) -> Result<()> {
        self.changes.clear();
        self.changes.try_reserve(lines)?;
        self.changes.extend((0..lines).map(|line| Reverse((i64::MIN, line))));
        self.tree.try_refill(2 * lines, u64::MAX)
    }

    /// `meet` gives a line's weight on `diagonal`, and the next diagonal that changes it.
    fn advance(
        &mut self,
        diagonal: i64,
        work: usize,
        watch: &Watch,
        meet: impl Fn(usize) -> (u64, Option<i64>),
    ) -> Result<()> {
        while let Some(&Reverse((_, line))) = self.changes.peek().filter(|change| change.0.0 <= diagonal) {
            watch.tick(work)?;
            let (weight, next) = meet(line);
            self.changes.pop();
            self.changes.extend(next.map(|next| Reverse((next, line))));
            let mut node = self.tree.len() / 2 + line;
            self.tree[node] = weight;
            while node > 1 {
                node /= 2;
                self.tree[node] = self.tree[2 * node].min(self.tree[2 * node + 1]);
            }
        }
        Ok(())
    }

    /// The least weight among the lines `first..end`.
    fn least(&self, first: usize, end: usize) -> u64 {
        let (mut low, mut high, mut least) = (self.tree.len() / 2 + first, self.tree.len() / 2 + end, u64::MAX);
        while low < high {
            least = least.min(self.tree[low]).min(self.tree[high - 1]);
            (low, high) = (low.div_ceil(2), high / 2);
        }
        least
    }
}
