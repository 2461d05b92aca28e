//! Several stripes of a wide band at once, each on a thread of its own.
//!
//! A stripe needs only the steps that the one above it leaves. So the columns are cut into tiles, and each stripe
//! follows a tile behind the last.

use std::ops::{ControlFlow, Range};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::Effort;
use super::stripe::{STRIPE, Stripe, VerticalEdge};
use crate::Result;
use crate::circles::coding::Coding;
use crate::search::crew;
use crate::support::memory;
use crate::support::watch::Watch;

/// The columns of a tile: some microseconds of work, against a fraction of one for passing it on.
const TILE: usize = if cfg!(test) { 100 } else { 2048 };
/// The tiles that a band must have for each thread. With fewer, threads mostly wait for each other.
const TILES_PER_THREAD: usize = 3;
/// The columns that each thread crosses before the band is pruned again: enough to pay for its start.
const COLUMNS_PER_THREAD: usize = 1 << 22;
/// How long a stripe waits for the one above before it looks whether the call is over.
const PATIENCE: Duration = Duration::from_millis(10);

fn useful_threads(width: usize, threads: usize) -> usize {
    threads.min(width / (TILES_PER_THREAD * TILE))
}

/// How many stripes of a band so wide are computed between two prunings.
pub(super) fn stripes_at_once(width: usize, threads: usize) -> usize {
    match useful_threads(width, threads) {
        0 | 1 => 1,
        // A band takes about twice its width in rows to die, so little of this height is wasted.
        threads => (width / (2 * STRIPE)).min(threads * COLUMNS_PER_THREAD / width).max(2 * threads),
    }
}

/// Carries `steps` down `rows`, each stripe across its own of `stairs`. Gives `false`, with nothing done, if threads
/// would not help or could not start.
pub(super) fn descend(
    coding: Coding,
    pattern: &[u8],
    rows: &[u8],
    stairs: &[Range<usize>],
    steps: &mut [u8],
    effort: &Effort,
) -> Result<bool> {
    let threads = useful_threads(stairs[0].len(), effort.threads).min(stairs.len());
    if threads < 2 {
        return Ok(false);
    }
    let all = stairs[0].start..stairs[stairs.len() - 1].end;
    let tiles = memory::collected(steps[all.clone()].chunks_mut(TILE).map(Mutex::new))?;
    let fronts = Fronts { tiles_passed: Mutex::new(memory::filled(stairs.len(), 0)?), has_moved: Condvar::new() };
    let rows_of = |nth: usize| &rows[nth * STRIPE..rows.len().min((nth + 1) * STRIPE)];
    // Jobs begin in order, so the stripe that one waits for is always under way.
    let cross = |nth: usize, watch: &Watch| {
        let (mut stripe, mut edge, stair) = (Stripe::new()?, VerticalEdge::rising(), &stairs[nth]);
        stripe.load(coding, rows_of(nth));
        let crossed = (stair.start - all.start) / TILE..(stair.end - all.start).div_ceil(TILE);
        for (tile, tile_steps) in crossed.clone().zip(&tiles[crossed]) {
            fronts.wait_for(nth, tile, watch)?;
            let left = all.start + tile * TILE;
            let columns = stair.start.max(left)..stair.end.min(left + TILE);
            let steps = columns.start - left..columns.end - left;
            stripe.descend(&pattern[columns], &mut locked(tile_steps)[steps], &mut edge, watch)?;
            fronts.advance(nth, tile + 1);
        }
        fronts.wait_for(nth, tiles.len(), watch)?;
        fronts.advance(nth, usize::MAX);
        Ok(())
    };
    let outcome = crew::run(threads, stairs.len(), cross, effort.watch, |nth, ()| {
        effort.record(rows_of(nth).len(), stairs[nth].len());
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(outcome.is_some())
}

/// How far each stripe has come.
struct Fronts {
    tiles_passed: Mutex<Vec<usize>>,
    has_moved: Condvar,
}

impl Fronts {
    fn advance(&self, stripe: usize, tiles_passed: usize) {
        locked(&self.tiles_passed)[stripe] = tiles_passed;
        self.has_moved.notify_all();
    }

    /// Waits until the stripes above `stripe` have passed `tile`.
    fn wait_for(&self, stripe: usize, tile: usize, watch: &Watch) -> Result<()> {
        let mut passed = locked(&self.tiles_passed);
        while stripe > 0 && passed[stripe - 1] <= tile {
            watch.check()?;
            passed = self.has_moved.wait_timeout(passed, PATIENCE).unwrap_or_else(PoisonError::into_inner).0;
        }
        Ok(())
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
