//! The circle in a sequence that goes round it more than once, when no pattern is given.
//!
//! Both jobs are heuristics of one shape: exact q-gram matches propose where the sequence repeats itself, and the
//! aligner, run between those anchors, confirms it. [`trim()`] cuts a contig to one lap, and [`consensus()`] finds
//! the repeated unit of a noisy read.

mod consensus;
mod grams;
mod overlap;
mod periods;
mod polish;
mod trim;
mod vote;
mod wraparound;

pub use consensus::{Consensus, ConsensusOptions, consensus};
pub use trim::{Lap, TrimOptions, trim};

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

/// Whether `letters` are two or more copies of at most `longest_period` letters, but for one letter in eight.
fn is_periodic(letters: &[u8], longest_period: usize, watch: &Watch) -> Result<bool> {
    for period in 1..=longest_period.min(letters.len() / 2) {
        watch.tick(letters.len() / 4)?;
        let mut mismatches = letters.iter().zip(&letters[period..]).filter(|(a, b)| a != b);
        if mismatches.nth((letters.len() - period) / 8).is_none() {
            return Ok(true);
        }
    }
    Ok(false)
}
