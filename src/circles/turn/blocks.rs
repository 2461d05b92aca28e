//! The blocks that a reference and a circle share: chains of exact matches that lie close together on one strand.
//!
//! The reference is read from its origin to its end. The circle's positions count round and round, so where it was cut
//! open breaks no block.

use crate::circles::differences::runs::{Run, Scoring, bits_for};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Result, Strand};

/// The most letters between two matches of a block. Less than a transposon, so that a block bridges none.
pub(super) const WIDEST_GAP: usize = 500;
/// The longest insertion or deletion between two matches of a block.
const WIDEST_DRIFT: usize = 64;
/// A match looks for its block among this many of the latest. More are open only in a tandem array.
const MOST_OPEN: usize = 64;
/// What a link between two matches costs, beside naming their gap and drift. With less, chance links would pay.
const LINK_BITS: f64 = 6.0;
/// Some blocks have a chance match within reach of their end. Matches that add less than this do not lengthen it.
const CHANCE_BITS: f64 = 14.0;

#[derive(Clone, Copy)]
pub(super) struct Block {
    /// The strand of the circle that the positions in b are on.
    pub(super) strand: Strand,
    pub(super) first: Run,
    pub(super) last: Run,
    /// The score up to `last`, and the latest match, which may lie further on.
    score_at_last: f64,
    latest: Run,
    /// The longest match near the block's start. The first may be there by chance.
    pub(super) foothold: Run,
    /// The reference's letters in its matches.
    pub(super) matched: usize,
    /// In bits: how much rarer than chance it is.
    pub(super) score: f64,
}

impl Block {
    /// Its length in the reference, and nearly that in the circle.
    pub(super) fn len(&self) -> usize {
        self.last.a_end() - self.first.a
    }

    /// How many letters of the reference both blocks span.
    pub(super) fn overlap_in_reference(&self, other: &Self) -> usize {
        self.last.a_end().min(other.last.a_end()).saturating_sub(self.first.a.max(other.first.a))
    }

    /// How many letters of a circle of `n` both blocks span.
    pub(super) fn overlap_in_circle(&self, other: &Self, n: usize) -> usize {
        let (ours, theirs) = (self.len().min(n), other.len().min(n));
        let start = if self.strand == other.strand { other.first.b } else { 2 * n - other.last.b_end() };
        let ahead = (start + n - self.first.b % n) % n;
        ours.saturating_sub(ahead).min(theirs) + (ahead + theirs).saturating_sub(n).min(ours)
    }
}

/// Appends the blocks of `matches`, which are in the reference's order, on `strand` of a circle of `n` letters.
pub(super) fn chain(
    matches: &[Run],
    strand: Strand,
    n: usize,
    scoring: Scoring,
    blocks: &mut Vec<Block>,
    watch: &Watch,
) -> Result<()> {
    let diagonal = |run: Run| (run.b + n - run.a % n) % n;
    let mut open: Vec<usize> = Vec::new();
    for &run in matches {
        open.retain(|&index| blocks[index].latest.a_end() + WIDEST_GAP >= run.a);
        let mut best: Option<(f64, usize, usize)> = None;
        for &index in &open {
            let block = &blocks[index];
            let drift = diagonal(run).abs_diff(diagonal(block.latest));
            let drift = drift.min(n - drift);
            let added = run.a_end().saturating_sub(block.latest.a_end()).min(run.len);
            if drift <= WIDEST_DRIFT && added > 0 {
                let link = LINK_BITS + bits_for(run.a.saturating_sub(block.latest.a_end())) + bits_for(drift);
                let gain = added as f64 * scoring.bits_per_letter - link;
                if gain > 0.0 && best.is_none_or(|(score, ..)| block.score + gain > score) {
                    best = Some((block.score + gain, index, added));
                }
            }
        }
        watch.tick(50 + 20 * open.len())?;
        let alone = run.len as f64 * scoring.bits_per_letter;
        // Weak matches need each other to make a block. A strong one has no need of a doubtful beginning.
        let margin = (alone - 2.0 * CHANCE_BITS).clamp(0.0, CHANCE_BITS);
        if let Some((score, index, added)) = best.filter(|&(score, ..)| score > alone + margin) {
            let block = &mut blocks[index];
            (block.latest, block.score, block.matched) = (run, score, block.matched + added);
            if score >= block.score_at_last + CHANCE_BITS {
                (block.last, block.score_at_last) = (run, score);
            }
            if run.len > block.foothold.len && run.a <= block.first.a + WIDEST_GAP {
                block.foothold = run;
            }
        } else {
            if open.len() == MOST_OPEN {
                let weakest = (0..MOST_OPEN).min_by_key(|&nth| blocks[open[nth]].matched).unwrap_or(0);
                open.remove(weakest);
            }
            open.try_push(blocks.len())?;
            blocks.try_push(Block {
                strand,
                first: run,
                last: run,
                score_at_last: alone,
                latest: run,
                foothold: run,
                matched: run.len,
                score: alone,
            })?;
        }
    }
    Ok(())
}
