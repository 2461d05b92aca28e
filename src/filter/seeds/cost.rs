//! The cost model: which needles share a table, and with which q, step and check.
//!
//! Needles fall into classes by the length of their exact run. A class goes to the dense filter, or has a table, or
//! shares the table of its neighbour, whichever is cheapest on a text of independent letters. Costs are in
//! nanoseconds. They decide speed alone: every scheme that is offered is lossless.

use super::Profile;
use super::extend;
use super::scheme::{Check, Scheme, Shape};
use crate::Result;
use crate::alphabet::bases;
use crate::block::Needle;
use crate::memory::{self, TryGrow};
use crate::simd::sieve::{LONGEST_GRAM, Sieve};

/// Finding the bucket of a marked sample.
const MARK_COST: f64 = 5.0;
/// Checking one entry of the bucket.
pub(super) const ENTRY_COST: f64 = 5.0;
/// Recording, sorting and counting a hit that passed the check.
pub(super) const HIT_COST: f64 = 80.0;
/// Real texts share short stretches with a pattern far more often than chance has it: about this often for a
/// letter of text, and half as often for twice the length.
const STRETCHES_OF_32_LETTERS: f64 = 2e-7;
/// The letters of a class from which its letter frequencies are estimated.
const LETTERS_COUNTED: usize = 2048;

/// The checks on offer, each with a threshold of 1 + ⌈errors / this⌉, or of 1 for `None`.
const DEMANDS: [(Check, Option<usize>); 8] = [
    (Check::Run, None),
    (Check::Piece, None),
    (Check::Gram, None),
    (Check::Either, None),
    (Check::Before, None),
    (Check::Before, Some(32)),
    (Check::Before, Some(10)),
    (Check::Before, Some(4)),
];

/// Needles that are searched together.
#[derive(Clone)]
struct Class {
    /// How many consecutive profiles it holds.
    len: usize,
    /// For each q − 1 and demand, the longest step that serves all of them, or 0.
    steps: [[u32; DEMANDS.len()]; LONGEST_GRAM],
    /// The needle with the shortest run stands for all when false hits are priced.
    weakest: Shape,
    linear: bool,
    letters: f64,
    pieces: f64,
    /// The chance that two letters are equal.
    collision: f64,
    dense_cost: f64,
}

/// Reorders `profiles`, and cuts them into parts: the length of each and its scheme, or none for the dense filter.
pub(super) fn partition(needles: &[Needle], profiles: &mut [Profile]) -> Result<Vec<(usize, Option<Scheme>)>> {
    profiles.sort_unstable_by_key(|profile| (profile.rank, profile.shape.m, profile.shape.errors, profile.needle));
    let mut parts: Vec<(Class, f64, Option<Scheme>)> = Vec::new();
    for profiles in profiles.chunk_by(|a, b| a.rank == b.rank) {
        let class = Class::new(needles, profiles);
        let (cost, scheme) = class.cheapest();
        if let Some((weaker, weaker_cost, weaker_scheme @ Some(_))) = parts.last_mut() {
            let both = weaker.joined(&class);
            if let (joint_cost, joint_scheme @ Some(_)) = both.cheapest()
                && joint_cost < *weaker_cost + cost
            {
                (*weaker, *weaker_cost, *weaker_scheme) = (both, joint_cost, joint_scheme);
                continue;
            }
        }
        parts.try_push((class, cost, scheme))?;
    }
    memory::collected(parts.iter().map(|(class, _, scheme)| (class.len, *scheme)))
}

/// A needle's class: short runs each have their own, and long ones share by their order of magnitude.
pub(super) fn rank(shape: Shape) -> u32 {
    match shape.run() {
        run @ ..16 => run as u32,
        run => 8 + (run.min(1 << 12).pow(2)).ilog2(),
    }
}

impl Class {
    fn new(needles: &[Needle], profiles: &[Profile]) -> Self {
        let linear = needles[profiles[0].needle].linear;
        let mut steps = [[u32::MAX; DEMANDS.len()]; LONGEST_GRAM];
        for alike in profiles.chunk_by(|a, b| a.shape == b.shape) {
            let shape = alike[0].shape;
            for (demand, (check, share)) in DEMANDS.into_iter().enumerate() {
                let threshold = 1 + share.map_or(0, |share| shape.errors.div_ceil(share));
                for (q, steps) in (1..).zip(&mut steps) {
                    let step =
                        if check == Check::Piece && !linear { 0 } else { shape.longest_step(q, check, threshold) };
                    steps[demand] = steps[demand].min(step as u32);
                }
            }
        }
        let sum = |of: fn(&Profile) -> f64| profiles.iter().map(of).sum();
        Self {
            len: profiles.len(),
            steps,
            weakest: profiles[0].shape,
            linear,
            letters: sum(|profile| profile.shape.m as f64),
            pieces: sum(|profile| profile.shape.errors as f64 + 1.0),
            collision: collision(profiles.iter().flat_map(|profile| needles[profile.needle].letters())),
            dense_cost: sum(|profile| profile.dense_cost),
        }
    }

    fn joined(&self, stronger: &Self) -> Self {
        let mut steps = self.steps;
        steps.as_flattened_mut().iter_mut().zip(stronger.steps.as_flattened()).for_each(|(a, &b)| *a = b.min(*a));
        Self {
            len: self.len + stronger.len,
            steps,
            letters: self.letters + stronger.letters,
            pieces: self.pieces + stronger.pieces,
            collision: self.collision.max(stronger.collision),
            dense_cost: self.dense_cost + stronger.dense_cost,
            ..*self
        }
    }

    /// The least cost for a letter of text, and the scheme that has it.
    fn cheapest(&self) -> (f64, Option<Scheme>) {
        let mut best = (self.dense_cost, None);
        for (q, steps) in (1..).zip(&self.steps) {
            for (&step, (check, _)) in steps.iter().zip(DEMANDS).filter(|&(&step, _)| step > 0) {
                let scheme = Scheme { q, step: step as usize, check };
                let cost = self.cost(scheme);
                if cost < best.0 {
                    best = (cost, Some(scheme));
                }
            }
        }
        best
    }

    fn cost(&self, scheme: Scheme) -> f64 {
        let (shape, step) = (self.weakest, scheme.step as f64);
        let entries = match scheme.check {
            Check::Piece => self.pieces,
            _ if self.linear => self.letters - (self.len * (scheme.q - 1)) as f64,
            _ => self.letters,
        };
        let gram_chance = self.collision.powi(scheme.q as i32);
        let hit_chance = gram_chance * self.pass_chance(scheme);
        let cells = Sieve::cells(entries as usize);
        let marks = (entries * (gram_chance + 1.0 / cells as f64)).min(1.0);
        // Beyond the second-level cache, every look-up waits for memory.
        let misses = (entries / 50_000.0).clamp(1.0, 4.0);
        let probe = if Sieve::is_packed(entries as usize) { 0.7 * misses } else { 0.45 }
            + if scheme.q > 8 { 0.25 } else { 0.0 };
        let entry = ENTRY_COST * if scheme.check == Check::Either { 1.4 } else { 1.0 };

        let threshold = shape.threshold(scheme);
        let band = band_cost(shape);
        let hit = extend::cost(shape, threshold).unwrap_or_else(|| {
            let diagonals = if shape.slack == 0 { 1 } else { shape.m.min(2 * shape.slack + 2) };
            HIT_COST + band * poisson_tail(hit_chance * (diagonals * shape.m) as f64 / step, threshold - 1)
        });
        let sample = probe + misses * (marks * MARK_COST + entries * gram_chance * entry) + entries * hit_chance * hit;
        let stretch = (scheme.q + (threshold - 1) * scheme.step) as f64;
        sample / step + STRETCHES_OF_32_LETTERS * (32.0 / stretch).min(1.0) * band
    }

    /// The chance that a false seed passes the check.
    fn pass_chance(&self, scheme: Scheme) -> f64 {
        let (p, flank) = (self.collision, scheme.flank() as f64);
        let exact = p.powi(scheme.flank() as i32);
        let ways = (1.0 - p) / p + if self.weakest.slack == 0 { 0.0 } else { (1.0 - p) * (1.0 / p + 1.0 - p) };
        let chance = match scheme.check {
            Check::Gram | Check::Piece => 1.0,
            Check::Run => exact * (1.0 + flank * (1.0 - p)),
            Check::Before => exact * (1.0 + flank * ways),
            Check::Either => 2.0 * exact * (1.0 + flank * ways),
        };
        chance.min(1.0)
    }
}

/// What a verifier spends on a false band.
fn band_cost(shape: Shape) -> f64 {
    let (m, slack) = (shape.m as f64, shape.slack as f64);
    if shape.slack == 0 { 100.0 + 0.2 * m } else { 500.0 + (m * slack / 4.0).min(50.0 * slack * slack) }
}

/// Chernoff's bound on the chance of `count` events or more, where `mean` are expected.
fn poisson_tail(mean: f64, count: usize) -> f64 {
    let count = count as f64;
    if count <= mean { 1.0 } else { (count - mean + count * (mean / count).ln()).exp() }
}

/// The chance that a letter of the text equals one of the needle, if the text is of the needle's kind. Neighbouring
/// letters of real texts are not independent, which the lower limits allow for. The upper limits keep a needle of
/// few letters from being taken for the whole text.
fn collision<'a>(letters: impl Iterator<Item = &'a u8>) -> f64 {
    let (mut counts, mut total, mut pairs, mut nucleotides) = ([0u32; 256], 0, 0, true);
    for &letter in letters.take(LETTERS_COUNTED) {
        pairs += 2 * counts[usize::from(letter)];
        counts[usize::from(letter)] += 1;
        total += 1;
        nucleotides &= bases(letter) != 0;
    }
    let chance = f64::from(pairs) / f64::from((total * (total - 1)).max(1));
    if nucleotides { chance.clamp(0.265, 0.29) } else { chance.clamp(0.1, 0.5) }
}
