//! An alignment of two linear strings in which each event is one gap between equal runs.
//!
//! Unit costs scatter a long gap wherever letters happen to agree, so here a run is kept only on evidence. As in
//! patience diff, the strings are split at matches that are too long for chance, and each piece between them is
//! treated alike. The smaller a piece, the shorter a run that counts. A piece without any is either a few small
//! differences or one replaced stretch, whichever takes fewer bits to describe.
//!
//! For related strings the cost is close to linear. A piece without unique seeds costs an edit-distance alignment.

use std::ops::Range;

use super::affine::{self, Costs};
use super::runs::{Run, Scoring, bits_for};
use super::seeds::{SeedIndex, heaviest_chain};
use crate::support::memory::{self, TryGrow};
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;
use crate::{Cigar, Metric, Operation, Result, circles};

/// A table of up to this many cells costs less than seeding it.
const MOST_CELLS_UNSEEDED: usize = 1 << 10;
/// A larger table is aligned by bit vectors, at unit costs.
const MOST_AFFINE_CELLS: usize = 1 << 20;
/// An insertion and a deletion, however short, cost more than three substitutions.
const COSTS: Costs = Costs { substitution: 3, opening: 4, extension: 1 };
/// In bits. With these, bases that agree in two places of three are told as substitutions, and so are two that are
/// one base apart.
const SUBSTITUTION_BITS: f64 = 4.0;
const GAP_BITS: f64 = 5.0;
const REPLACEMENT_BITS: f64 = 4.0;

/// A part of each string.
struct Piece {
    a: Range<usize>,
    b: Range<usize>,
}

/// The equal runs of the alignment, in order.
pub(crate) fn equal_runs(a: &[u8], b: &[u8], scoring: Scoring, watch: &Watch) -> Result<Vec<Run>> {
    let mut kept: Vec<Run> = Vec::new();
    let mut pieces = memory::collected([Piece { a: 0..a.len(), b: 0..b.len() }])?;
    while let Some(piece) = pieces.pop() {
        let (runs, is_final) = split(&a[piece.a.clone()], &b[piece.b.clone()], scoring, watch)?;
        let (mut a_from, mut b_from) = (piece.a.start, piece.b.start);
        let mut open = |a: Range<usize>, b: Range<usize>| {
            if is_final || a.is_empty() || b.is_empty() { Ok(()) } else { pieces.try_push(Piece { a, b }) }
        };
        for run in runs {
            let run = Run { a: piece.a.start + run.a, b: piece.b.start + run.b, ..run };
            open(a_from..run.a, b_from..run.b)?;
            kept.try_push(run)?;
            (a_from, b_from) = (run.a_end(), run.b_end());
        }
        open(a_from..piece.a.end, b_from..piece.b.end)?;
    }
    sort_by_key(&mut kept, &|run| run.a, watch)?;
    Ok(kept)
}

/// Runs to keep, and whether they are all. If they are not, there is at least one.
fn split(a: &[u8], b: &[u8], scoring: Scoring, watch: &Watch) -> Result<(Vec<Run>, bool)> {
    let (m, n) = (a.len(), b.len());
    let prefix = scoring.matching_prefix(a, b);
    let suffix = scoring.matching_suffix(&a[prefix..], &b[prefix..]);
    watch.tick(100 + (prefix + suffix) / 8)?;
    if prefix + suffix > 0 {
        let ends = [Run { a: 0, b: 0, len: prefix }, Run { a: m - suffix, b: n - suffix, len: suffix }];
        return Ok((memory::collected(ends.into_iter().filter(|run| run.len > 0))?, false));
    }
    let (cells, significant) = (m.saturating_mul(n), scoring.significant_len(m, n));
    if cells <= 1 {
        return Ok((Vec::new(), true));
    }
    if cells > MOST_CELLS_UNSEEDED {
        let matches = SeedIndex::new(a, significant, 1, watch)?.maximal_matches(b, scoring, watch)?;
        let chain = heaviest_chain(&matches, significant, watch)?;
        if !chain.is_empty() {
            return Ok((chain, false));
        }
    }
    let mut cigar = Cigar::default();
    if cells <= MOST_AFFINE_CELLS {
        affine::align(a, b, scoring, COSTS, &mut cigar, watch)?;
    } else {
        cigar = circles::align(a, b, Metric::Edit, scoring.alphabet, m.max(n), watch)?.unwrap_or_default();
    }
    let mut runs = runs_of(&cigar)?;
    if runs.iter().any(|run| run.len >= significant) {
        runs.retain(|run| run.len >= significant);
        return Ok((runs, false));
    }
    if description_bits(&cigar, scoring) > REPLACEMENT_BITS + bits_for(m) + bits_for(n) {
        runs.clear();
    }
    Ok((runs, true))
}

/// The equal runs of an alignment of the pattern a with the text b.
pub(super) fn runs_of(cigar: &Cigar) -> Result<Vec<Run>> {
    let (mut a, mut b) = (0, 0);
    memory::collected(cigar.runs().iter().filter_map(|&(operation, len)| {
        let run = Run { a, b, len };
        a += if operation == Operation::Deletion { 0 } else { len };
        b += if operation == Operation::Insertion { 0 } else { len };
        (operation == Operation::Equal).then_some(run)
    }))
}

/// What it takes to name each difference, less what the equal letters save.
fn description_bits(cigar: &Cigar, scoring: Scoring) -> f64 {
    let bits = |&(operation, len): &(Operation, usize)| match operation {
        Operation::Equal => -scoring.bits_per_letter * len as f64,
        Operation::Substitution => SUBSTITUTION_BITS * len as f64,
        Operation::Insertion | Operation::Deletion => GAP_BITS + 2.0 * bits_for(len),
    };
    cigar.runs().iter().map(bits).sum()
}
