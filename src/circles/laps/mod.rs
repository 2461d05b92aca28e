//! The circle in a sequence that goes round it more than once, when no pattern is given.
//!
//! Both jobs are heuristics of one shape: exact q-gram matches propose where the sequence repeats itself, and the
//! aligner, run between those anchors, confirms it. [`trim()`] cuts a contig to one lap, and [`consensus()`] finds
//! the repeated unit of a noisy read.

mod consensus;
mod grams;
mod likelihood;
mod overlap;
mod periods;
mod polish;
mod tandem;
#[cfg(test)]
mod tests;
mod trim;
mod vote;
mod wraparound;

pub use consensus::{Consensus, ConsensusOptions, consensus};
pub use trim::{Lap, TrimOptions, trim};

use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Alphabet, Cigar, Metric, Operation, Result, Strand, circles, simd};

/// `len` letters that are equal from `a` in one string and from `b` in another.
#[derive(Clone, Copy, Debug)]
struct Anchor {
    a: usize,
    b: usize,
    len: usize,
}

impl Anchor {
    fn a_end(self) -> usize {
        self.a + self.len
    }

    fn b_end(self) -> usize {
        self.b + self.len
    }
}

fn folded(letters: &[u8], alphabet: Alphabet, strand: Strand, watch: &Watch) -> Result<Vec<u8>> {
    let mut folded = Vec::new();
    simd::append_folded(&mut folded, letters, alphabet, strand, watch).map(|()| folded)
}

/// An optimal alignment of folded letters, unless it has more than `at_most` edits.
fn aligned(a: &[u8], b: &[u8], at_most: usize, watch: &Watch) -> Result<Option<Cigar>> {
    circles::align(a, b, Metric::Edit, Alphabet::Bytes, at_most.min(a.len().max(b.len())), watch)
}

/// The edit distance of folded letters, unless it is above `at_most`.
fn distance(a: &[u8], b: &[u8], at_most: usize, watch: &Watch) -> Result<Option<usize>> {
    let edits = |cigar: Cigar| cigar.runs().iter().filter(|run| run.0 != Operation::Equal).map(|run| run.1).sum();
    Ok(aligned(a, b, at_most, watch)?.map(edits))
}

/// The first `len` letters of `circle`, which is not empty, read round and round.
fn repeated(circle: &[u8], len: usize, watch: &Watch) -> Result<Vec<u8>> {
    let mut laps = memory::with_capacity(len)?;
    while laps.len() < len {
        laps.extend_from_slice(&circle[..circle.len().min(len - laps.len())]);
        watch.poll(circle.len() / 8)?;
    }
    Ok(laps)
}
