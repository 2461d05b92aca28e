//! The place in a circle that answers to a reference's origin, however the rest is arranged.
//!
//! Of the blocks that the two share, the search takes the first in the reference that is no repeat. It walks back from
//! there over the blocks that come just before it in both, repeats too, and aligns the last stretch to the origin.
//! If the origin is missing, the answer is the first shared letter after it. The cost is close to linear.

use super::blocks::{self, Block, WIDEST_GAP};
use super::circle::Circle;
use super::reading::{Reading, window};
use crate::Result;
use crate::circles::differences::events::equal_runs;
use crate::circles::differences::runs::{Scoring, bits_for, significant_bits};
use crate::circles::differences::seeds::SeedIndex;
use crate::support::memory;
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;

/// Seeds are so long that one of 2^8 q-grams of the circle is in the reference by chance.
const SEED_BITS: f64 = 8.0;
/// Enough for the rRNA operons of a bacterium.
const MOST_COPIES: u8 = 16;
/// A shorter block does not decide a start on its own, unless the circles are as small.
const SHORTEST_TRUSTED: usize = 100;
/// Another copy makes a block a repeat when it scores at least this share of the block's own score.
const RIVAL_SHARE: f64 = 0.5;
/// A block comes just before another when at most this many letters lie between them: an operon, or a transposon.
const WIDEST_STRIDE: usize = 10_000;
/// How far before the first block the alignment looks for the origin.
const ALIGNED_BEFORE: usize = 2000;
/// The letters that the alignment takes in on either side, to hold on to.
const FLANK: usize = 200;

/// A start, with the evidence for it.
pub(super) struct Start {
    pub(super) reading: Reading,
    /// The reference's letters in blocks that are more than chance.
    pub(super) spanned: usize,
    /// Those of them that are in exact matches.
    pub(super) matched: usize,
}

/// Where `circle` starts like the folded `reference`, if they share a seed at all.
pub(super) fn find(reference: &[u8], circle: &Circle, scoring: Scoring, watch: &Watch) -> Result<Option<Start>> {
    let (m, n) = (reference.len(), circle.reading.len);
    let q = scoring.letters_for(bits_for(m) + SEED_BITS);
    if m.min(n) < q {
        return Ok(None);
    }
    let index = SeedIndex::new(reference, q, MOST_COPIES, watch)?;
    let mut blocks: Vec<Block> = Vec::new();
    for (strand, letters) in &circle.strands {
        let mut unrolled = memory::with_capacity(n + q - 1)?;
        unrolled.extend_from_slice(letters);
        unrolled.extend_from_slice(&letters[..q - 1]);
        blocks::chain(&index.maximal_matches(&unrolled, scoring, watch)?, *strand, n, scoring, &mut blocks, watch)?;
    }
    let Some(heaviest) = blocks.iter().rev().copied().max_by(|x, y| x.score.total_cmp(&y.score)) else {
        return Ok(None);
    };
    let significant = significant_bits(m, n);
    blocks.retain(|block| block.score >= significant);
    sort_by_key(&mut blocks, &|block| (block.first.a, block.strand, block.first.b), watch)?;

    let mut first = first_unique(&blocks, SHORTEST_TRUSTED.min(m.min(n) / 4), n, watch)?.unwrap_or(heaviest);
    while let Some(before) = predecessor(&blocks, &first, n, watch)? {
        first = before;
    }
    let offset = align_origin(reference, circle.letters(first.strand), &first, scoring, watch)?;
    let mut start = Start { reading: circle.reading.then(first.strand, offset), spanned: 0, matched: 0 };
    let mut reached = 0;
    for block in &blocks {
        let new = block.last.a_end().saturating_sub(reached).min(block.len());
        start.spanned += new;
        start.matched += (block.matched as u64 * new as u64 / block.len() as u64) as usize;
        reached = reached.max(block.last.a_end());
    }
    (start.spanned, start.matched) = (start.spanned.min(n), start.matched.min(n));
    Ok(Some(start))
}

/// The first block of at least `shortest` letters that has no rival for most of them.
fn first_unique(blocks: &[Block], shortest: usize, n: usize, watch: &Watch) -> Result<Option<Block>> {
    for (index, block) in blocks.iter().enumerate().filter(|(_, block)| block.len() >= shortest) {
        let is_rival = |other: &Block| {
            other.score >= RIVAL_SHARE * block.score
                && 2 * block.overlap_in_reference(other).max(block.overlap_in_circle(other, n)) > block.len()
        };
        watch.tick(10 * blocks.len())?;
        if !blocks[..index].iter().chain(&blocks[index + 1..]).any(is_rival) {
            return Ok(Some(*block));
        }
    }
    Ok(None)
}

/// The heaviest block that comes just before `block` in both strings.
fn predecessor(blocks: &[Block], block: &Block, n: usize, watch: &Watch) -> Result<Option<Block>> {
    let mut heaviest: Option<Block> = None;
    for before in blocks.iter().take_while(|before| before.first.a < block.first.a) {
        watch.tick(10)?;
        // Gaps count from a little inside the earlier block, since matches may overlap.
        let slack = WIDEST_GAP.min(before.len() / 2);
        let in_reference = (block.first.a + slack).checked_sub(before.last.a_end());
        let in_circle = (block.first.b + slack + 2 * n - before.last.b_end()) % n;
        let is_near = in_reference.is_some_and(|gap| gap.max(in_circle) <= WIDEST_STRIDE);
        if before.strand == block.strand && is_near && heaviest.is_none_or(|other| before.score > other.score) {
            // A copy inside a far heavier block belongs to that one.
            let owns = |other: &Block| {
                other.score > 2.0 * before.score && 2 * before.overlap_in_circle(other, n) > before.len()
            };
            watch.tick(10 * blocks.len())?;
            heaviest = if blocks.iter().any(owns) { heaviest } else { Some(*before) };
        }
    }
    Ok(heaviest)
}

/// The position in `circle` that faces the reference's origin, or else its first shared letter.
fn align_origin(reference: &[u8], circle: &[u8], first: &Block, scoring: Scoring, watch: &Watch) -> Result<usize> {
    let (m, n, foothold) = (reference.len(), circle.len(), first.foothold);
    if foothold.a == 0 {
        return Ok(foothold.b);
    }
    let held = foothold.len.min(FLANK).min(n);
    let target = first.first.a.saturating_sub(ALIGNED_BEFORE);
    let back = foothold.a + held - target;
    // Had all those letters been deleted, the circle's window would reach this far back in the reference.
    let a = window(reference, foothold.a + held, m.min(2 * back + FLANK))?;
    let b = window(circle, foothold.b + held, n.min(back + FLANK))?;
    let mut runs = equal_runs(&a, &b, scoring, watch)?;
    // The windows begin at no matching places, so letters that agree there prove nothing.
    let significant = scoring.significant_len(1, 1);
    runs.retain(|run| run.a + run.b > 0 || run.len >= significant);
    let at = a.len() - back;
    let (earlier, later) = runs.split_at(runs.partition_point(|run| run.a_end() <= at));
    let facing = match (earlier.last(), later.first()) {
        (_, Some(next)) if next.a <= at => next.b + at - next.a,
        (Some(last), Some(next)) if target == 0 => {
            // Letters that could face either end of the reference stay with its end.
            let kept = scoring.matching_prefix(&a[last.a_end()..at], &b[last.b_end()..]);
            let (a_from, b_from) = (last.a_end() + kept, last.b_end() + kept);
            // The origin is as far through the gap in the circle as it is in the reference.
            let through = (at - a_from) as u64 * next.b.saturating_sub(b_from) as u64 / (next.a - a_from) as u64;
            b_from + through as usize
        }
        (_, next) => next.map_or(b.len() - held, |next| next.b),
    };
    Ok((foothold.b + held + facing + n - b.len()) % n)
}
