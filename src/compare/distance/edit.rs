//! The cyclic edit distance.
//!
//! One sweep of b over a·a, free to start anywhere, bounds the distance of every rotation from below, and rules out
//! those above a threshold k. The threshold grows, on all strands in step, until it covers the distance of the most
//! promising rotation. That is usually the answer. The rotations whose bounds leave them a chance are combed.

use std::ops::Range;

use super::comb::Comb;
use super::{Best, Pair};
use crate::compare::stripe::STRIPE;
use crate::compare::sweep::{Goal, Sweep};
use crate::memory::TryGrow;
use crate::{Result, Strand};

/// When either string is shorter than this, combing every rotation costs less than sweeping first.
const SHORTEST_SWEPT: usize = if cfg!(test) { 24 } else { STRIPE };
/// The first threshold. One stripe, the least that a sweep costs, takes unrelated letters well past it.
const FIRST_THRESHOLD: usize = if cfg!(test) { 2 } else { STRIPE / 3 };
/// Combing a run of rotations costs about as much as sweeping this many one by one.
const SWEEPS_PER_COMB: usize = 4;

/// A rotation, and a distance that it cannot be below.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    bound: u32,
    strand: Strand,
    rotation: u32,
}

impl Candidate {
    fn can_beat(self, best: &Best) -> bool {
        best.is_beaten_by(self.bound as usize, self.strand, self.rotation as usize)
    }
}

pub(super) fn search(pair: &Pair, best: &mut Best) -> Result<()> {
    if pair.m.min(pair.n) < SHORTEST_SWEPT {
        return pair.texts().try_for_each(|(strand, text)| comb(pair, strand, text, 0..pair.rotations, best));
    }
    let mut search = Search { pair, best, sweep: Sweep::new(pair.coding, pair.watch)?, candidates: Vec::new() };
    let mut k = pair.m.abs_diff(pair.n) + FIRST_THRESHOLD;
    loop {
        search.candidates.clear();
        let mut deepest = 1;
        for (strand, text) in pair.texts() {
            deepest = deepest.max(search.bound_rotations(strand, text, k.min(search.best.at_most))?);
        }
        if search.best.at_most <= k {
            return pair.texts().try_for_each(|(strand, text)| search.settle(strand, text));
        }
        k = next_threshold(k, deepest, pair.n);
    }
}

/// The threshold to try after `k` has lasted for `deepest` of `n` rows.
fn next_threshold(k: usize, deepest: usize, n: usize) -> usize {
    // A little more than the edits would come to at the same rate, unless that is a guess from very few rows.
    let estimate = (1.15 * k as f64 * n as f64 / deepest as f64) as usize;
    if estimate > 8 * k { 4 * k } else { estimate.max(k + k / 2 + 1) }
}

struct Search<'a> {
    pair: &'a Pair<'a>,
    best: &'a mut Best,
    sweep: Sweep<'a>,
    /// In order of strand and rotation.
    candidates: Vec<Candidate>,
}

impl Search<'_> {
    /// Measures the most promising rotation, and lists the others that may be within `k`. Gives the rows swept.
    fn bound_rotations(&mut self, strand: Strand, text: &[u8], k: usize) -> Result<usize> {
        let Pair { m, n, rotations, .. } = *self.pair;
        let excess = m as isize - n as isize;
        let goal = Goal { last_start: rotations - 1, diagonals: excess..=excess + rotations as isize - 1, k };
        let rows = self.sweep.run(&self.pair.circle, text, &goal)?;
        let listed = self.candidates.len();
        let ends = self.sweep.scores().filter(|&(end, score)| end >= m && score <= k);
        self.candidates.try_extend(ends.map(|(end, score)| Candidate {
            bound: score.max(m.abs_diff(n)) as u32,
            strand,
            rotation: (end - m) as u32,
        }))?;
        if let Some(leader) = (listed..self.candidates.len()).min_by_key(|&index| self.candidates[index]) {
            let leader = self.candidates.remove(leader);
            self.measure(leader, text)?;
        }
        Ok(rows)
    }

    fn measure(&mut self, candidate: Candidate, text: &[u8]) -> Result<()> {
        let (bound, x) = (candidate.bound as usize, candidate.rotation as usize);
        if self.pair.rotations == 1 {
            self.best.offer(bound, candidate.strand, x);
        } else if candidate.can_beat(self.best) {
            let guess = bound + bound / 16 + FIRST_THRESHOLD / 2;
            if let Some(distance) = self.sweep.distance(self.pair.rotation(x), text, guess, self.best.at_most)? {
                self.best.offer(distance, candidate.strand, x);
            }
        }
        Ok(())
    }

    /// Finds the exact distance of each candidate on `strand` that can still win.
    fn settle(&mut self, strand: Strand, text: &[u8]) -> Result<()> {
        let mut next = 0;
        loop {
            let is_open =
                |&index: &usize| self.candidates[index].strand == strand && self.candidates[index].can_beat(self.best);
            let mut open = (next..self.candidates.len()).filter(is_open);
            let Some(first) = open.next() else { return Ok(()) };
            // Bands that overlap are cheaper as one.
            let rotation = |index: usize| self.candidates[index].rotation as usize;
            let (mut last, mut count) = (first, 1);
            while let Some(index) =
                open.next().filter(|&index| rotation(index) - rotation(last) <= self.best.at_most + FIRST_THRESHOLD)
            {
                (last, count) = (index, count + 1);
            }
            if count > SWEEPS_PER_COMB {
                comb(self.pair, strand, text, rotation(first)..rotation(last) + 1, self.best)?;
                next = last + 1;
            } else {
                self.measure(self.candidates[first], text)?;
                next = first + 1;
            }
        }
    }
}

fn comb(pair: &Pair, strand: Strand, text: &[u8], rotations: Range<usize>, best: &mut Best) -> Result<()> {
    let circle = &pair.circle[rotations.start..rotations.end - 1 + pair.m];
    let comb = Comb { coding: pair.coding, circle, m: pair.m, text, k: best.at_most, watch: pair.watch };
    let (distance, x) = comb.nearest()?;
    best.offer(distance, strand, rotations.start + x);
    Ok(())
}
