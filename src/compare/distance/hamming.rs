//! The cyclic Hamming distance.
//!
//! All rotations race along b. After each leg the leader is counted to the end, and those that already have more
//! mismatches drop out. So an unrelated rotation costs O(d) letters, compared a vector at a time.

use fearless_simd::{Simd, dispatch, prelude::*};

use super::{Best, Pair};
use crate::compare::coding::{Coding, matching_lanes};
use crate::memory::{self, TryGrow};
use crate::{Result, Strand, simd};

/// The letters of the first leg: enough to tell a related rotation from the rest.
const FIRST_LEG: usize = if cfg!(test) { 8 } else { 128 };

/// A rotation, and its mismatches so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Runner {
    mismatches: u32,
    strand: Strand,
    rotation: u32,
}

pub(super) fn search(pair: &Pair, best: &mut Best) -> Result<()> {
    let mut runners = memory::with_capacity(pair.rotations * pair.strands.len())?;
    for &strand in pair.strands {
        runners.try_extend((0..pair.rotations as u32).map(|rotation| Runner { mismatches: 0, strand, rotation }))?;
    }
    let mut covered = 0;
    while !runners.is_empty() {
        let end = pair.n.min(covered + FIRST_LEG.max(covered / 2));
        run(pair, &mut runners, covered, end)?;
        covered = end;
        if let Some(&leader) = runners.iter().min() {
            let mut finisher = [leader];
            run(pair, &mut finisher, covered, pair.n)?;
            best.offer(finisher[0].mismatches as usize, leader.strand, leader.rotation as usize);
        }
        runners.retain(|runner| best.is_beaten_by(runner.mismatches as usize, runner.strand, runner.rotation as usize));
    }
    Ok(())
}

/// Adds the mismatches against the letters `from..to` of b.
fn run(pair: &Pair, runners: &mut [Runner], from: usize, to: usize) -> Result<()> {
    dispatch!(simd::level(), simd => {
        for runner in runners {
            pair.watch.tick(4 + (to - from) / 32)?;
            let pattern = &pair.rotation(runner.rotation as usize)[from..to];
            let text = &pair.texts[usize::from(runner.strand != pair.strands[0]) * pair.n..][from..to];
            runner.mismatches += match pair.coding.is_ambiguous() {
                true => mismatches::<_, true>(simd, pair.coding, pattern, text),
                false => mismatches::<_, false>(simd, pair.coding, pattern, text),
            };
        }
        Ok(())
    })
}

#[inline(always)]
fn mismatches<S: Simd, const AMBIGUOUS: bool>(simd: S, coding: Coding, pattern: &[u8], text: &[u8]) -> u32 {
    let (patterns, texts) = (pattern.chunks_exact(S::u8s::LEN), text.chunks_exact(S::u8s::LEN));
    let tail = patterns.remainder().iter().zip(texts.remainder());
    let mut matches = tail.filter(|&(&p, &t)| coding.matches(p, t)).count() as u32;
    for (pattern, text) in patterns.zip(texts) {
        let (pattern, text) = (S::u8s::from_slice(simd, pattern), S::u8s::from_slice(simd, text));
        matches += matching_lanes::<S, _, AMBIGUOUS>(simd, pattern, text).to_bitmask().count_ones();
    }
    text.len() as u32 - matches
}
