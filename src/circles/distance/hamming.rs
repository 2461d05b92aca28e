//! The cyclic Hamming distance.
//!
//! All rotations race along b. After each leg the leader is counted to the end, and those that already have more
//! mismatches drop out. So an unrelated rotation costs O(d) letters, compared a vector at a time.
//! When many would run far, as in distant or periodic strings, a convolution counts them all instead.

use fearless_simd::{Simd, dispatch, prelude::*};

use super::{Best, Candidate, Pair, convolution};
use crate::circles::coding::{Coding, matching_lanes};
use crate::support::memory;
use crate::{Result, simd};

/// The letters of the first leg: enough to tell a related rotation from the rest.
const FIRST_LEG: usize = if cfg!(test) { 8 } else { 128 };

/// Below this length a whole race costs less than any convolution.
const SHORTEST_CONVOLVED: usize = if cfg!(test) { 20 } else { 2048 };
/// An early leader may be a false one. So the race first gets this part (one in so many) of a convolution's work.
const PATIENCE: u64 = 16;
/// The letters that a runner compares in one unit of work.
const LETTERS_PER_UNIT: usize = if cfg!(test) { 1 } else { 64 };

pub(super) fn search(pair: &Pair, best: &mut Best) -> Result<()> {
    // A runner's bound is its mismatches so far.
    let mut runners = memory::with_capacity(pair.rotations * pair.strands.len())?;
    for &strand in pair.strands {
        pair.watch
            .for_each(0..pair.rotations as u32, 1, |rotation| runners.push(Candidate { bound: 0, strand, rotation }))?;
    }
    let mut covered = 0;
    while !runners.is_empty() {
        if pair.n >= SHORTEST_CONVOLVED {
            convolve_slow_strands(pair, &mut runners, covered, best)?;
        }
        let end = pair.n.min(covered + FIRST_LEG.max((covered / 2).next_multiple_of(FIRST_LEG)));
        run(pair, &mut runners, covered, end)?;
        covered = end;
        if let Some(mut leader) = runners.first().copied() {
            pair.watch.for_each(runners.iter(), 1, |&runner| leader = leader.min(runner))?;
            run(pair, std::slice::from_mut(&mut leader), covered, pair.n)?;
            best.offer(leader.bound as usize, leader.strand, leader.rotation as usize);
        }
        retain(pair, &mut runners, |runner| runner.can_beat(best))?;
    }
    Ok(())
}

fn retain(pair: &Pair, runners: &mut Vec<Candidate>, stays: impl Fn(Candidate) -> bool) -> Result<()> {
    let mut kept = 0;
    pair.watch.for_each(0..runners.len(), 1, |at| {
        runners[kept] = runners[at];
        kept += usize::from(stays(runners[at]));
    })?;
    runners.truncate(kept);
    Ok(())
}

/// Settles each strand on which the rest of the race would cost more than a convolution.
fn convolve_slow_strands(pair: &Pair, runners: &mut Vec<Candidate>, covered: usize, best: &mut Best) -> Result<()> {
    for (strand, text) in pair.texts() {
        let (mut count, mut mismatches) = (0, 0);
        pair.watch.for_each(runners.iter(), 1, |runner| {
            if runner.strand == strand {
                (count, mismatches) = (count + 1, mismatches + u64::from(runner.bound));
            }
        })?;
        // Where the average runner drops out, at its pace so far.
        let reach = (covered as f64 * (best.at_most + 1) as f64 * count as f64 / (mismatches + 1) as f64) as usize;
        let work = |letters: usize| count * (letters / LETTERS_PER_UNIT) as u64;
        let (done, ahead) = (work(covered), work(reach.min(pair.n).saturating_sub(covered)));
        if ahead > pair.n as u64 && ahead.min(PATIENCE * done) > convolution::cost(pair, text) {
            let counts = convolution::matches(pair, text)?.into_iter().enumerate();
            pair.watch
                .for_each(counts, 1, |(rotation, matches)| best.offer(pair.n - matches as usize, strand, rotation))?;
            retain(pair, runners, |runner| runner.strand != strand)?;
        }
    }
    Ok(())
}

/// Adds the mismatches against the letters `from..to` of b.
fn run(pair: &Pair, runners: &mut [Candidate], from: usize, to: usize) -> Result<()> {
    dispatch!(simd::level(), simd => {
        for runner in runners {
            pair.watch.tick(4 + (to - from) / LETTERS_PER_UNIT)?;
            let pattern = &pair.rotation(runner.rotation as usize)[from..to];
            let text = &pair.text(runner.strand)[from..to];
            runner.bound += match pair.coding.is_ambiguous() {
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
