//! The cyclic edit distance of any two circles.
//!
//! One sweep of b over a·a, free to start anywhere, bounds the distance of every rotation from below, and rules out
//! those above a threshold k. The threshold grows, on all strands in step, until it covers the distance of the most
//! promising rotation. That is usually the answer. If many rotations still have a chance, two more sweeps tighten
//! their bounds, and what is left is combed.
//!
//! At distance d, that takes O((m + n) d / 64) word operations unless the strings are repetitive, and at worst
//! O(mn) cells.

use std::ops::Range;

use super::comb::{Comb, Labels};
use super::{Best, Candidate, Pair};
use crate::circles::band::{Effort, Goal, STRIPE, Sweep, Table, reversed};
use crate::support::memory::{self, TryGrow};
use crate::{Result, Strand};

/// When either string is shorter than this, combing every rotation costs less than sweeping first.
const SHORTEST_SWEPT: usize = if cfg!(test) { 24 } else { 192 };
/// Up to this length of b, a threshold saves nothing: the first stripe is always swept in full.
const SWEPT_ONCE: usize = if cfg!(test) { 32 } else { STRIPE };
/// The first threshold. One stripe, the least that a sweep costs, takes unrelated letters well past it.
const FIRST_THRESHOLD: usize = if cfg!(test) { 2 } else { STRIPE / 3 };
/// Up to this many rotations are measured one by one. Tightening costs as many sweeps, and combing more.
const MOST_MEASURED: usize = 3;
/// Whatever its width, a band costs as much as this many more diagonals.
const BAND_OVERHEAD: usize = if cfg!(test) { 2 } else { 256 };
/// The bound of a candidate that needs no further look.
const CLOSED: u32 = u32::MAX;

/// Settles the strands in `open` and gives `true`, unless the distance looks greater than `widest`.
pub(super) fn search(
    pair: &Pair,
    open: &[Strand],
    labels: &mut Labels,
    widest: usize,
    best: &mut Best,
    effort: &Effort,
) -> Result<bool> {
    let (m, n, texts) = (pair.m, pair.n, open.iter().map(|&strand| (strand, pair.text(strand))));
    if m.min(n) < SHORTEST_SWEPT {
        return texts
            .into_iter()
            .try_for_each(|(strand, text)| comb(pair, strand, text, 0..pair.rotations, labels, best))
            .map(|()| true);
    }
    let mut k = if n <= SWEPT_ONCE || best.is_reached { best.at_most } else { m.abs_diff(n) + FIRST_THRESHOLD };
    let sweep = Sweep::new(pair.coding, effort)?;
    let mut rotations = Rotations { pair, best, sweep, labels, candidates: Vec::new() };
    let mut estimate = 0;
    loop {
        k = k.min(rotations.best.at_most);
        if k.max(estimate.min(rotations.best.at_most)) > widest {
            return Ok(false);
        }
        // Unrelated rotations last for 2k rows. Unless this round is the last, far more work is to come.
        let rounds = if k == rotations.best.at_most { 1 } else { 16 };
        effort.expect(n, rounds * (open.len() * m.min(2 * k) + k));
        rotations.candidates.clear();
        let mut deepest = 1;
        for (strand, text) in texts.clone() {
            deepest = deepest.max(rotations.bound(strand, text, k.min(rotations.best.at_most))?);
        }
        if rotations.best.at_most <= k {
            return texts.into_iter().try_for_each(|(strand, text)| rotations.settle(strand, text)).map(|()| true);
        }
        // A little more than the edits would come to at the same rate, unless that is a guess from very few rows.
        estimate = (1.15 * k as f64 * n as f64 / deepest as f64) as usize;
        k = if estimate > 8 * k { 4 * k } else { estimate.max(k + k / 2 + 1) };
    }
}

/// What is known about the distance of each rotation.
struct Rotations<'a> {
    pair: &'a Pair<'a>,
    best: &'a mut Best,
    sweep: Sweep<'a>,
    labels: &'a mut Labels,
    /// In order of strand and rotation.
    candidates: Vec<Candidate>,
}

impl Rotations<'_> {
    /// Measures the most promising rotation, and lists the others that may be within `k`. Gives the rows swept.
    fn bound(&mut self, strand: Strand, text: &[u8], k: usize) -> Result<usize> {
        let Pair { m, n, rotations, .. } = *self.pair;
        let excess = m as isize - n as isize;
        let goal = Goal { diagonals: excess..=excess + rotations as isize - 1, k };
        let rows = self.sweep.run(Table { pattern: self.pair.circle, text }, rotations - 1, &goal)?;
        let listed = self.candidates.len();
        let ends = self.sweep.scores().filter(|&(end, score)| end >= m && score <= k);
        self.candidates.try_extend(ends.map(|(end, score)| Candidate {
            bound: score.max(m.abs_diff(n)) as u32,
            strand,
            rotation: (end - m) as u32,
        }))?;
        self.measure_leader(listed..self.candidates.len(), text)?;
        Ok(rows)
    }

    /// Finds the exact distance of the most promising of some candidates, and closes it.
    fn measure_leader(&mut self, run: Range<usize>, text: &[u8]) -> Result<()> {
        let Some(leader) = self.candidates[run].iter_mut().min() else { return Ok(()) };
        let candidate = std::mem::replace(leader, Candidate { bound: CLOSED, ..*leader });
        let (bound, x) = (candidate.bound as usize, candidate.rotation as usize);
        if self.pair.rotations == 1 {
            self.best.offer(bound, candidate.strand, x);
        } else if candidate.can_beat(self.best) && self.best.found != Some((self.best.at_most, candidate.strand, x)) {
            let guess = bound + bound / 16 + FIRST_THRESHOLD / 2;
            let table = Table { pattern: self.pair.rotation(x), text };
            if let Some(distance) = self.sweep.distance(table, guess, self.best.at_most)? {
                self.best.offer(distance, candidate.strand, x);
            }
        }
        Ok(())
    }

    /// Finds the exact distance of each candidate on `strand` that can still win.
    fn settle(&mut self, strand: Strand, text: &[u8]) -> Result<()> {
        let mut next = 0;
        while let Some(run) = self.open_run(strand, next) {
            next = run.end;
            // The alignments at the two ends of a very wide run do not meet.
            if self.is_crowded(&run) && self.rotations(&run).len() < self.pair.n / 3 {
                self.tighten(run.clone(), text)?;
                self.measure_leader(run, text)?;
            }
        }
        next = 0;
        while let Some(run) = self.open_run(strand, next) {
            if self.is_crowded(&run) {
                comb(self.pair, strand, text, self.rotations(&run), self.labels, self.best)?;
                next = run.end;
            } else {
                self.measure_leader(run, text)?;
            }
        }
        Ok(())
    }

    /// The next candidates, from the index `from` on, that can still win and are so close that their bands overlap.
    fn open_run(&self, strand: Strand, from: usize) -> Option<Range<usize>> {
        let all = self.candidates.iter().enumerate().skip(from);
        let mut open = all.filter(|(_, candidate)| candidate.strand == strand && candidate.can_beat(self.best));
        let first = open.next()?;
        let is_near = |left: &Candidate, right: &Candidate| {
            (right.rotation - left.rotation) as usize <= self.best.at_most + BAND_OVERHEAD
        };
        let mut last = first;
        while let Some(next) = open.next().filter(|next| is_near(last.1, next.1)) {
            last = next;
        }
        Some(first.0..last.0 + 1)
    }

    fn rotations(&self, run: &Range<usize>) -> Range<usize> {
        self.candidates[run.start].rotation as usize..self.candidates[run.end - 1].rotation as usize + 1
    }

    fn is_crowded(&self, run: &Range<usize>) -> bool {
        self.candidates[run.clone()].iter().filter(|candidate| candidate.can_beat(self.best)).count() > MOST_MEASURED
    }

    /// Raises the bounds of a run of rotations `first..=last`, with two sweeps.
    ///
    /// Let D(s, e) be the distance of b to a·a from the start of rotation s to the end of rotation e. The alignments
    /// behind D(x, x) and D(last, first) must cross, and can swap their tails there. So D(x, x) is at least
    /// D(last, x) + D(x, first) - D(last, first). It is equal when the swapped pair touch too, as in related strings.
    fn tighten(&mut self, run: Range<usize>, text: &[u8]) -> Result<()> {
        let (m, n, rotations) = (self.pair.m, self.pair.n, self.rotations(&run));
        let (first, last) = (rotations.start, rotations.end - 1);
        let (width, excess) = (last - first, m as isize - n as isize);
        // If any rotation of the run can win, then all its three distances are within this k.
        let goal = Goal { diagonals: excess - width as isize..=excess, k: self.best.at_most + width };
        let backwards = [reversed(self.pair.rotation(first), self.pair.watch)?, reversed(text, self.pair.watch)?];
        let mut by_letters_cut = |pattern: &[u8], text: &[u8]| -> Result<Vec<Option<u32>>> {
            self.sweep.run(Table { pattern, text }, 0, &goal)?;
            let mut distances = memory::filled(width + 1, None)?;
            for (end, score) in self.sweep.scores().filter(|&(end, score)| end + width >= m && score <= goal.k) {
                distances[m - end] = Some(score as u32);
            }
            Ok(distances)
        };
        let from_last = by_letters_cut(self.pair.rotation(last), text)?;
        let to_first = by_letters_cut(&backwards[0], &backwards[1])?;
        for candidate in &mut self.candidates[run] {
            let x = candidate.rotation as usize;
            candidate.bound = match (from_last[last - x], to_first[x - first], from_last[width]) {
                (Some(head), Some(tail), Some(shortest)) => candidate.bound.max((head + tail).saturating_sub(shortest)),
                _ => CLOSED,
            };
        }
        Ok(())
    }
}

fn comb(
    pair: &Pair,
    strand: Strand,
    text: &[u8],
    rotations: Range<usize>,
    labels: &mut Labels,
    best: &mut Best,
) -> Result<()> {
    let circle = &pair.circle[rotations.start..rotations.end - 1 + pair.m];
    let comb = Comb { coding: pair.coding, circle, m: pair.m, text, k: best.at_most, watch: pair.watch };
    let (distance, x) = comb.nearest(labels)?;
    best.offer(distance, strand, rotations.start + x);
    Ok(())
}
