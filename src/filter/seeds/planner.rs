//! The cost model: which needles share a table, and with which q, step and check.
//!
//! Needles fall into classes by the length of their exact run. A class goes to the window filter, or has a table, or
//! shares the table of its neighbour, whichever is cheapest on a text of independent letters. Costs are in
//! nanoseconds. They decide speed alone: every scheme that is offered is lossless.

use super::NeedleSummary;
use super::extend;
use super::scheme::{Check, NeedleShape, Scheme};
use crate::alphabet::bases;
use crate::block::prices::filters::{
    BIT_PROBE_COST, BYTE_PROBE_COST, ENTRY_COST, HIT_COST, MARK_COST, MEMORY_COST, SECOND_WORD_COST, SET_UP_COST,
    SIFT_COST,
};
use crate::block::{Needle, prices};
use crate::filter::windows;
use crate::simd::sieve::{BURST, LONGEST_GRAM, Sieve};
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Metric, Result};

/// The most letters that a sample waits for from memory.
const LETTERS_FETCHED: f64 = 160.0;
/// Indexing fewer q-grams shortens the step. Below this step, the added probes cost more than the smaller table saves.
const SHORTEST_THINNED_STEP: usize = 32;
/// Beyond this many entries a table leaves the second-level cache, and look-ups take up to four times as long.
const CACHED_ENTRIES: f64 = 16_000.0;
/// Real texts share short stretches with a pattern far more often than chance has it: about this often for a
/// letter of text, and half as often for twice the length.
const STRETCHES_OF_32_LETTERS: f64 = 1e-7;
/// The letters of a class from which its letter frequencies are estimated.
const LETTERS_COUNTED: usize = 2048;

/// The window filter fills its lanes only on long texts: it costs as if a block had this many more letters,
const WINDOW_LEAD_IN: f64 = 8192.0;
/// but never more than this many times as much.
const WINDOW_SHORT_FACTOR: f64 = 8.0;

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
    /// How many consecutive summaries it holds.
    len: usize,
    /// For each q − 1 and demand, the longest step that serves all of them, or 0.
    steps: [[u32; DEMANDS.len()]; LONGEST_GRAM],
    /// The longest cell of a thinned scheme that serves all of them.
    thinned_cell: usize,
    /// The longest step in bursts that does.
    burst_step: usize,
    /// The needle with the shortest run stands for all when false hits are priced.
    weakest: NeedleShape,
    linear: bool,
    expands: bool,
    letters: f64,
    pieces: f64,
    /// The chance that two letters are equal.
    collision: f64,
    window_cost: f64,
}

/// Consecutive summaries, and how they are searched.
pub(super) struct Part {
    pub(super) len: usize,
    /// None if the window filter is always faster.
    pub(super) scheme: Option<Scheme>,
    /// In a longer block the window filter is faster.
    pub(super) longest_block: usize,
}

/// Reorders `summaries`, fills in their window costs, and cuts them into parts.
pub(super) fn partition(needles: &[Needle], summaries: &mut [NeedleSummary], watch: &Watch) -> Result<Vec<Part>> {
    summaries.sort_unstable_by_key(|summary| (summary.rank, summary.shape.m, summary.shape.errors, summary.needle));
    for alike in summaries.chunk_by_mut(|a, b| a.shape == b.shape) {
        let cost = windows::WindowFilter::cost_per_letter(&needles[alike[0].needle]);
        alike.iter_mut().for_each(|summary| summary.window_cost = cost);
        watch.tick(10_000)?;
    }
    let mut parts: Vec<(Class, f64, Option<Scheme>)> = Vec::new();
    for summaries in summaries.chunk_by(|a, b| a.rank == b.rank) {
        let class = Class::new(needles, summaries, watch)?;
        let (cost, scheme) = class.cheapest();
        if let Some((weaker, weaker_cost, weaker_scheme)) = parts.last_mut() {
            let both = weaker.joined(&class);
            let (joint_cost, joint_scheme) = both.cheapest();
            if joint_cost < weaker_cost.min(weaker.window_cost) + cost.min(class.window_cost) {
                (*weaker, *weaker_cost, *weaker_scheme) = (both, joint_cost, joint_scheme);
                continue;
            }
        }
        parts.try_push((class, cost, scheme))?;
    }
    memory::collected(parts.iter().map(|(class, cost, scheme)| {
        let ratio = cost / class.window_cost;
        let longest_block = if ratio <= 1.0 { usize::MAX } else { (WINDOW_LEAD_IN / (ratio - 1.0)) as usize };
        Part { len: class.len, scheme: scheme.filter(|_| ratio < WINDOW_SHORT_FACTOR), longest_block }
    }))
}

/// A needle's class: short runs each have their own, and long ones share by their order of magnitude.
pub(super) fn rank(shape: NeedleShape) -> u32 {
    match shape.run() {
        run @ ..16 => run as u32,
        run => 8 + (run.min(1 << 12).pow(2)).ilog2(),
    }
}

impl Class {
    fn new(needles: &[Needle], summaries: &[NeedleSummary], watch: &Watch) -> Result<Self> {
        let linear = needles[summaries[0].needle].linear;
        let mut steps = [[u32::MAX; DEMANDS.len()]; LONGEST_GRAM];
        let (mut thinned_cell, mut burst_step) = (usize::MAX, usize::MAX);
        for alike in summaries.chunk_by(|a, b| a.shape == b.shape) {
            let shape = alike[0].shape;
            watch.tick(1000)?;
            let few_hits = 1 + shape.errors / 16;
            thinned_cell = thinned_cell.min(shape.longest_thinned_cell(few_hits));
            burst_step = burst_step.min(shape.longest_burst_step(few_hits));
            for (demand, (check, share)) in DEMANDS.into_iter().enumerate() {
                let threshold = 1 + share.map_or(0, |share| shape.errors.div_ceil(share));
                for (q, steps) in (1..).zip(&mut steps) {
                    let step =
                        if check == Check::Piece && !linear { 0 } else { shape.longest_step(q, check, threshold) };
                    steps[demand] = steps[demand].min(step as u32);
                }
            }
        }
        let sum = |of: fn(&NeedleSummary) -> f64| summaries.iter().map(of).sum();
        Ok(Self {
            len: summaries.len(),
            steps,
            thinned_cell,
            burst_step,
            weakest: summaries[0].shape,
            linear,
            expands: summaries.iter().any(|summary| summary.expands),
            letters: sum(|summary| summary.shape.m as f64),
            pieces: sum(|summary| summary.shape.errors as f64 + 1.0),
            collision: collision(summaries.iter().flat_map(|summary| needles[summary.needle].letters())),
            window_cost: sum(|summary| summary.window_cost),
        })
    }

    fn joined(&self, stronger: &Self) -> Self {
        let mut steps = self.steps;
        steps.as_flattened_mut().iter_mut().zip(stronger.steps.as_flattened()).for_each(|(a, &b)| *a = b.min(*a));
        Self {
            len: self.len + stronger.len,
            thinned_cell: self.thinned_cell.min(stronger.thinned_cell),
            burst_step: self.burst_step.min(stronger.burst_step),
            steps,
            expands: self.expands || stronger.expands,
            letters: self.letters + stronger.letters,
            pieces: self.pieces + stronger.pieces,
            collision: self.collision.max(stronger.collision),
            window_cost: self.window_cost + stronger.window_cost,
            ..*self
        }
    }

    /// The least cost of a table for a letter of text, and the scheme that has it.
    fn cheapest(&self) -> (f64, Option<Scheme>) {
        let whole = (1..).zip(&self.steps).flat_map(|(q, steps)| {
            let offered = steps.iter().zip(DEMANDS).filter(|&(&step, _)| step > 0);
            offered.map(move |(&step, (check, _))| Scheme::new(q, step as usize, check))
        });
        let thinned = (1..).map_while(|log| Scheme::thinned(LONGEST_GRAM, 1 << log, self.thinned_cell));
        let thinned = thinned.take_while(|scheme| scheme.step >= SHORTEST_THINNED_STEP);
        let bursts = (self.burst_step > 0).then(|| Scheme::in_bursts(self.burst_step));
        let priced = whole.chain(thinned).chain(bursts).map(|scheme| (self.cost(scheme), Some(scheme)));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, None))
    }

    fn cost(&self, scheme: Scheme) -> f64 {
        let (shape, step) = (self.weakest, scheme.step as f64);
        let entries = match scheme.check {
            Check::Piece => self.pieces,
            _ if self.linear => (self.letters - (self.len * (scheme.q - 1)) as f64) / scheme.stride as f64,
            _ => self.letters / scheme.stride as f64,
        };
        let gram_chance = self.collision.powi(scheme.q as i32);
        let hit_chance = gram_chance * self.pass_chance(scheme);
        let marks = (entries * (gram_chance + 1.0 / Sieve::cells(entries as usize) as f64)).min(1.0);
        let probe = if Sieve::is_packed(entries as usize) { BIT_PROBE_COST } else { BYTE_PROBE_COST }
            + if scheme.q > 8 { SECOND_WORD_COST } else { 0.0 };
        let (mark, entry) = match scheme.check {
            Check::Before if !self.expands => (MARK_COST, SIFT_COST),
            Check::Either if !self.expands => (1.3 * MARK_COST, 2.0 * SIFT_COST),
            _ => (MARK_COST, ENTRY_COST),
        };
        let look_up =
            (probe + marks * mark + entries * gram_chance * entry) * (entries / CACHED_ENTRIES).clamp(1.0, 4.0);

        let (threshold, cell) = (shape.threshold(scheme), step * scheme.stride as f64);
        let band =
            prices::false_band(if shape.slack == 0 { Metric::Hamming } else { Metric::Edit }, shape.m, shape.errors);
        let hit = extend::cost(shape, threshold).unwrap_or_else(|| {
            let diagonals = if shape.slack == 0 { 1 } else { shape.m.min(2 * shape.slack + 2) };
            HIT_COST + band * poisson_tail(hit_chance * diagonals as f64 * shape.m as f64 / cell, threshold - 1)
        });
        let together = if scheme.in_bursts { BURST } else { 1 };
        let memory = MEMORY_COST * step.min(LETTERS_FETCHED / together as f64);
        let sample = look_up + entries * hit_chance * hit;
        let stretch = (scheme.q + scheme.flank() + scheme.spacing().offset(threshold - 1) * scheme.stride) as f64;
        // Work and waiting overlap, but not fully.
        sample.hypot(memory) / step + entries * SET_UP_COST + STRETCHES_OF_32_LETTERS * (32.0 / stretch).min(2.0) * band
    }

    /// The chance that a false seed passes the check.
    fn pass_chance(&self, scheme: Scheme) -> f64 {
        let (p, flank) = (self.collision, scheme.flank() as f64);
        let exact = p.powi(scheme.flank() as i32);
        let ways = (1.0 - p) / p + if self.weakest.slack == 0 { 0.0 } else { (1.0 - p) * (1.0 / p + 1.0 - p) };
        let near = exact * (1.0 + flank * ways);
        let chance = match scheme.check {
            Check::Gram => 1.0,
            Check::Piece => {
                let later = self.weakest.errors as f64;
                (p.powi(self.weakest.lead() as i32) + later * near.min(1.0)) / (later + 1.0)
            }
            Check::Run => exact * (1.0 + flank * (1.0 - p)),
            Check::Before => near,
            Check::Either => 2.0 * near,
        };
        chance.min(1.0)
    }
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
