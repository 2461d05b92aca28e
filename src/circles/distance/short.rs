//! The cyclic edit distance of short close circles: seeds name a few rotations, and wavefronts measure them.
//!
//! An alignment within k matches all seeds but k, and keeps to about k diagonals. In related circles only the
//! rotations near one diagonal have that many hits, and in unrelated ones none has. Wavefronts that may begin at any of
//! those rotations bound each from below, and most often leave one to be measured. That takes O(n + k²) time, and
//! nothing is allocated once the buffers have grown.

use super::{Best, Pair};
use crate::circles::band::Table;
use crate::circles::guide::qgrams::accumulate;
use crate::circles::wavefronts::Wavefronts;
use crate::support::memory::TryGrow;
use crate::{Result, Strand};

/// The diagonals whose hits are counted together.
const BIN: usize = 4;
/// The highest threshold. Above it, sweeps are faster than wavefronts.
const HIGHEST_THRESHOLD: usize = 80;
/// The most rotations that are bounded together.
pub(super) const MOST_CANDIDATES: usize = 2 * HIGHEST_THRESHOLD;
/// The most that are measured. Only repetitive circles have more, and those are better combed.
const MOST_MEASURED: usize = 12;
/// The first threshold is this much above twice the seeds without a hit, so that a second round is rare.
const SPARE_EDITS: usize = 4;

/// The buffers of this method.
#[derive(Default)]
pub(super) struct Buffers {
    hits: Hits,
    bounds: Wavefronts,
    measure: Wavefronts,
}

/// Settles the pair and gives `true`, unless it is too distant or too repetitive.
pub(super) fn search(pair: &Pair, buffers: &mut Buffers, best: &mut Best) -> Result<bool> {
    let (m, n) = (pair.m, pair.n);
    let (mut missing, mut k) = ([0; 2], best.at_most);
    for (missing, (_, text)) in missing.iter_mut().zip(pair.texts()) {
        *missing = missing_seeds(pair, text, k)?;
        k = k.min(m.abs_diff(n).max(2 * *missing) + SPARE_EDITS);
    }
    loop {
        for (missing, (strand, text)) in missing.into_iter().zip(pair.texts()) {
            k = k.min(best.at_most);
            if missing > k {
                continue;
            } else if k > HIGHEST_THRESHOLD {
                return Ok(false);
            }
            buffers.hits.count(pair, text)?;
            let (first, count) = buffers.hits.candidates(m, n, k);
            if count > MOST_CANDIDATES || (count > 0 && !buffers.settle(pair, strand, first, count, k, best)?) {
                return Ok(false);
            }
        }
        if best.at_most <= k {
            return Ok(true);
        }
        k *= 2;
    }
}

/// The seeds that have no hit at all. They are counted up to one more than `at_most`.
fn missing_seeds(pair: &Pair, text: &[u8], at_most: usize) -> Result<usize> {
    let (index, mut missing, mut row) = (pair.index()?, 0, 0);
    while missing <= at_most && row + index.q() <= text.len() {
        missing += usize::from(index.lacks(index.word(&text[row..])));
        row += index.q();
    }
    pair.watch.tick(row).map(|()| missing)
}

impl Buffers {
    /// Offers the best of `count` rotations from `first` on, if it is within `k`. Gives `false` if too many come close.
    fn settle(
        &mut self,
        pair: &Pair,
        strand: Strand,
        first: usize,
        count: usize,
        k: usize,
        best: &mut Best,
    ) -> Result<bool> {
        let Pair { coding, m, n, watch, .. } = *pair;
        let table = Table { pattern: &pair.laps[first..first + count - 1 + m], text: pair.text(strand) };
        let excess = m as isize - n as isize;
        let (ends, mut measured) = (excess..=excess + count as isize - 1, 0);
        self.bounds.start(coding, table, 0..=count - 1)?;
        loop {
            let bound = self.bounds.edits();
            for end in self.bounds.diagonals_at(n).filter(|end| ends.contains(end)) {
                let rotation = (first + (end - excess) as usize) % m;
                let is_new = bound == 0 || self.bounds.row(bound - 1, end) != n as isize;
                if is_new && best.is_beaten_by(bound, strand, rotation) {
                    measured += 1;
                    if measured > MOST_MEASURED {
                        return Ok(false);
                    }
                    let table = Table { pattern: pair.rotation(rotation), ..table };
                    if let Some(distance) = self.measure.distance(coding, table, k.min(best.at_most), watch)? {
                        best.offer(distance, strand, rotation);
                    }
                }
            }
            if !self.bounds.advance(coding, table, &ends, k.min(best.at_most), watch)? {
                return Ok(true);
            }
        }
    }
}

/// The hits of one strand's seeds.
#[derive(Default)]
struct Hits {
    /// For each bin of diagonals, the hits in those before it.
    before: Vec<u32>,
    /// The seeds that are no repeats.
    seeds: usize,
}

impl Hits {
    fn count(&mut self, pair: &Pair, text: &[u8]) -> Result<()> {
        let (index, m) = (pair.index()?, pair.m);
        self.before.try_refill(m.div_ceil(BIN) + 1, 0)?;
        let (bins, mut seeds, mut shift) = (&mut self.before[1..], 0, 0);
        for nth in 0..text.len() / index.q() {
            if let Some(hits) = index.hits(index.word(&text[nth * index.q()..])) {
                seeds += 1;
                for at in hits.iter().map(|&at| at as usize) {
                    bins[(if at < shift { at + m - shift } else { at - shift }) / BIN] += 1;
                }
            }
            shift = if shift + index.q() < m { shift + index.q() } else { shift + index.q() - m };
        }
        accumulate(bins);
        self.seeds = seeds;
        pair.watch.tick(10 * seeds + bins.len())
    }

    /// The first of the rotations that can be within `k`, and their number. They may run over the origin.
    fn candidates(&self, m: usize, n: usize, k: usize) -> (usize, usize) {
        let spare = k - m.abs_diff(n);
        // From its first diagonal, an alignment strays this far to the left and to the right.
        let (left, right) = (n.saturating_sub(m) + spare / 2, m.saturating_sub(n) + spare / 2);
        if left + right + 2 * BIN >= m {
            return (0, m);
        }
        let bins = self.before.len() - 1;
        let is_candidate = |&bin: &usize| {
            let (first, last) = (bin * BIN + m - left, bin * BIN + BIN - 1 + right);
            let (first, last) = (if first < m { first } else { first - m }, if last < m { last } else { last - m });
            let wrapped = if first > last { self.before[bins] } else { 0 };
            (wrapped + self.before[last / BIN + 1] - self.before[first / BIN]) as usize + k >= self.seeds
        };
        let mut candidates = (0..bins).filter(is_candidate).map(|bin| bin * BIN);
        let Some(first) = candidates.next() else { return (0, 0) };
        // They are all that lies outside the widest gap between two.
        let (mut last, mut widest) = (first, (0, first));
        for next in candidates {
            (last, widest) = (next, widest.max((next - last, next)));
        }
        let (gap, start) = widest.max((first + m - last, first));
        (start, m.min(m - gap + BIN))
    }
}
