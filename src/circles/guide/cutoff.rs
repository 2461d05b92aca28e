//! The cut-off that a guide gives.
//!
//! A best alignment that leaves the guide meets it again, and by then has cost no more than the guide has: else it
//! could follow the guide instead. On the way it pays for the gap between the two diagonals, and also for every seed
//! that only the guide matches. So a cell is alive only if, for some stripe t ahead,
//!
//! ```text
//! score + max(gap to the guide's diagonal after t, seed bound of the stripes before t) <= guide's cost after t
//! ```
//!
//! Where the guide costs less than the seeds prove for all other alignments, hardly any cell is alive. The band widens
//! only ahead of a costly stretch, and only by about its cost.

use std::ops::ControlFlow;

use super::qgrams::{DiagonalBins, QGrams};
use super::{Guide, Waypoint};
use crate::Result;
use crate::circles::band::{Cutoff, Effort, STRIPE, Sweep, Table, furthest};
use crate::search::crew;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;

/// The stripes whose seeds are one job for a thread: about a millisecond.
const STRIPES_PER_JOB: usize = if cfg!(test) { 3 } else { 256 };
/// A sweep that has found a cheaper way than the guide's takes note of it after at most so many stripes.
const STRIPES_PER_CREDIT: usize = if cfg!(test) { 2 } else { 32 };

/// A stripe: how far the guide moves across it, and the least that it costs any alignment that keeps off the guide.
#[derive(Clone, Copy)]
pub(in crate::circles) struct Leg {
    moved: Waypoint,
    seed_bound: usize,
}

/// The legs of `guide`, one of whose stripes begins at `row`. A guide of circles begins at a `rotation` of the one
/// in `index`.
pub(in crate::circles) fn legs(
    guide: &Guide,
    index: &QGrams,
    rotation: Option<usize>,
    text: &[u8],
    row: usize,
    effort: &Effort,
) -> Result<Vec<Leg>> {
    let (m, n) = (guide.end().column, text.len());
    let tops = (row % STRIPE..n).step_by(STRIPE).filter(|&top| top > 0).map(guide.walk());
    let ends = memory::collected([Waypoint::default()].into_iter().chain(tops).chain([guide.end()]))?;
    let job = |nth: usize, watch: &Watch| {
        let (mut bins, mut walk, mut legs) = (DiagonalBins::default(), guide.walk(), Vec::new());
        for ends in ends.windows(2).skip(nth * STRIPES_PER_JOB).take(STRIPES_PER_JOB) {
            let on_guide = |row| match (walk(row).column, rotation) {
                (column, Some(rotation)) if column + rotation >= m => Some(column + rotation - m),
                (column, _) => Some(column + rotation.unwrap_or(0)),
            };
            let seed_bound = bins.least_cost(index, text, ends[0].row..ends[1].row, on_guide, watch)?;
            legs.try_push(Leg { moved: ends[1].minus(ends[0]), seed_bound })?;
        }
        Ok(legs)
    };
    let (jobs, mut all) = ((ends.len() - 1).div_ceil(STRIPES_PER_JOB), Vec::new());
    let (threads, watch) = (effort.threads.min(jobs), effort.watch);
    let mut receive = |_, legs: Vec<Leg>| all.try_extend(legs).map(ControlFlow::Continue);
    if threads < 2 || crew::run(threads, jobs, job, watch, &mut receive)?.is_none() {
        (0..jobs).try_for_each(|nth| receive(nth, job(nth, watch)?).map(drop))?;
    }
    Ok(all)
}

/// The top of a stripe.
#[derive(Clone, Copy, Default)]
struct Landmark {
    /// The guide's diagonal there, and its cost so far.
    diagonal: isize,
    cost: isize,
    /// The seed bound so far.
    seed_bound: isize,
    /// The most, over this stripe and all later ones, of the cost after the stripe less the seed bound before it.
    allowance: isize,
}

/// The first part of a guide.
pub(in crate::circles) struct Horizon {
    /// At its end.
    pub(in crate::circles) cost: isize,
    pub(in crate::circles) diagonal: isize,
    /// How many diagonals it may stray to the left and to the right.
    pub(in crate::circles) furthest: [isize; 2],
}

/// The cut-off for alignments that begin and end where a guide does.
pub(in crate::circles) struct GuideCutoff {
    /// The end comes twice, as a stripe without rows.
    landmarks: Vec<Landmark>,
    at_most: isize,
    /// By how much the sweep has beaten the guide so far.
    credit: isize,
}

impl GuideCutoff {
    /// For a sweep that begins in column 0, and for alignments that cost `at_most`.
    pub(in crate::circles) fn new<'a>(legs: impl Iterator<Item = &'a Leg>, at_most: usize) -> Result<Self> {
        let mut last = Landmark::default();
        let mut landmarks = memory::collected([last])?;
        for Leg { moved, seed_bound } in legs {
            last.diagonal += moved.column as isize - moved.row as isize;
            last.cost += moved.cost as isize;
            last.seed_bound += *seed_bound as isize;
            landmarks.try_push(last)?;
        }
        landmarks.try_push(last)?;
        let mut allowance = isize::MIN;
        for nth in (0..landmarks.len() - 1).rev() {
            allowance = allowance.max(landmarks[nth + 1].cost - landmarks[nth].seed_bound);
            landmarks[nth].allowance = allowance;
        }
        Ok(Self { landmarks, at_most: last.cost.min(at_most.min(isize::MAX as usize) as isize), credit: 0 })
    }

    /// Moves the guide to the right.
    pub(in crate::circles) fn shift(&mut self, columns: usize) {
        self.landmarks.iter_mut().for_each(|top| top.diagonal += columns as isize);
    }

    /// The cut-off for alignments that never meet the guide, unless the seeds rule those out.
    pub(in crate::circles) fn avoiding(&self) -> Result<Option<Ceilings>> {
        Ceilings::by_seeds(self.landmarks[..self.landmarks.len() - 1].iter().map(|top| top.seed_bound), self.at_most)
    }

    /// The most that an alignment can save by keeping off the guide, from the top row until it meets it.
    pub(in crate::circles) fn slack(&self) -> usize {
        self.landmarks[0].allowance.max(0) as usize
    }

    /// The guide as far as an alignment can first meet it, if that may cost `extra` more.
    pub(in crate::circles) fn horizon(&self, extra: usize) -> Horizon {
        let stripes = &self.landmarks[..self.landmarks.len() - 1];
        let near = &self.landmarks[..=stripes.partition_point(|top| top.allowance + extra as isize >= 0)];
        let last = near[near.len() - 1];
        let furthest = |side: isize| {
            let in_stripe =
                |ends: &[Landmark]| (ends[1].cost - ends[0].cost + side * (ends[0].diagonal + ends[1].diagonal)) / 2;
            near.windows(2).map(in_stripe).max().unwrap_or(0)
        };
        Horizon { cost: last.cost, diagonal: last.diagonal, furthest: [furthest(-1), furthest(1)] }
    }

    /// The cut-off for alignments that begin and end anywhere, and may cost `extra` more when they meet the guide.
    pub(in crate::circles) fn without_diagonals(&self, extra: usize) -> Result<Ceilings> {
        let ceiling = |top: &Landmark| self.at_most.min(top.allowance + top.seed_bound + extra as isize);
        memory::collected(self.landmarks[..self.landmarks.len() - 1].iter().map(ceiling)).map(Ceilings)
    }

    /// About the mean width of the band in the first `rows`.
    pub(in crate::circles) fn mean_width(&self, rows: usize) -> usize {
        let stripes = &self.landmarks[..rows.div_ceil(STRIPE)];
        let widths = stripes.iter().map(|top| (self.at_most.min(top.allowance + top.seed_bound) - top.cost).max(0));
        (widths.map(|width| width as u64).sum::<u64>() / stripes.len().max(1) as u64) as usize
    }

    /// Takes `sweep`, which began on the guide, down to `row` or until it dies.
    pub(in crate::circles) fn advance(&mut self, sweep: &mut Sweep, table: Table, row: usize) -> Result<()> {
        while let Some(columns) = sweep.live_columns().filter(|_| sweep.row() < row) {
            let top = self.landmarks[sweep.row() / STRIPE];
            if let Some(score) = sweep.score(sweep.row().wrapping_add_signed(top.diagonal)) {
                self.credit = self.credit.max(top.cost - score as isize);
            }
            // Threads take a wide band down by many stripes at once.
            let stripes = STRIPES_PER_CREDIT.max((columns.end() - columns.start()) / STRIPE);
            sweep.advance_to(table, row.min(sweep.row() + stripes * STRIPE), self)?;
        }
        Ok(())
    }
}

impl Cutoff for GuideCutoff {
    const REVIVES: bool = true;

    fn margin(&self, row: usize, column: usize, score: usize) -> isize {
        let ahead = &self.landmarks[row.div_ceil(STRIPE)..];
        let gap = |to: &Landmark| (column as isize - row as isize - to.diagonal).abs();
        // The further off the meeting, the less the seeds allow and the more the gap does. The best is where they cross.
        let by_seeds = |stripe: usize| ahead[stripe].allowance + ahead[0].seed_bound;
        let by_gap = |stripe: usize| ahead[stripe + 1].cost - gap(&ahead[stripe + 1]);
        let crossing = furthest(ahead.len() - 2, |stripe| by_gap(stripe - 1) < by_seeds(stripe));
        let to_guide = by_seeds(crossing).min(by_gap(crossing)) - self.credit;
        to_guide.min(self.at_most - gap(&ahead[ahead.len() - 1])) - score as isize
    }
}

/// A cut-off that knows only the highest score that is alive, at the top of each stripe and in the last row.
pub(in crate::circles) struct Ceilings(Vec<isize>);

impl Ceilings {
    /// From the seed bound so far in each of those rows, unless that comes to more than `at_most`.
    pub(in crate::circles) fn by_seeds(
        seed_bounds: impl Iterator<Item = isize>,
        at_most: isize,
    ) -> Result<Option<Self>> {
        let mut ceilings = memory::collected(seed_bounds)?;
        let lack = at_most - ceilings[ceilings.len() - 1];
        ceilings.iter_mut().for_each(|ceiling| *ceiling += lack);
        Ok((lack >= 0).then_some(Self(ceilings)))
    }

    pub(in crate::circles) fn at(&self, row: usize) -> usize {
        self.0[row.div_ceil(STRIPE)] as usize
    }
}

impl Cutoff for Ceilings {
    const REVIVES: bool = true;

    fn margin(&self, row: usize, _: usize, score: usize) -> isize {
        self.0[row.div_ceil(STRIPE)] - score as isize
    }
}
