//! Gotoh's global alignment with affine gap costs, over the whole table: one byte and one step for each cell.

use super::runs::Scoring;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Cigar, Operation, Result};

/// A gap of l letters costs `opening + l * extension`. An equal pair is free.
#[derive(Clone, Copy)]
pub(super) struct Costs {
    pub(super) substitution: u64,
    pub(super) opening: u64,
    pub(super) extension: u64,
}

/// The flags of a cell: its best path ends in a gap, or its best path that ends in a gap was in that gap before.
const ENDS_IN_INSERTION: u8 = 1;
const ENDS_IN_DELETION: u8 = 2;
const EXTENDS_INSERTION: u8 = 4;
const EXTENDS_DELETION: u8 = 8;
const UNREACHED: u64 = u64::MAX / 2;

/// Appends a cheapest alignment of the pattern `a` with the text `b` to `cigar`. Gaps lie as far right as they can.
pub(super) fn align(
    a: &[u8],
    b: &[u8],
    scoring: Scoring,
    costs: Costs,
    cigar: &mut Cigar,
    watch: &Watch,
) -> Result<()> {
    let Costs { substitution, opening, extension } = costs;
    let gap = |len: usize| if len == 0 { 0 } else { opening + len as u64 * extension };
    let mut flags: Vec<u8> = memory::with_capacity(a.len() * b.len())?;
    // For each column but the first: the least cost, and the least of a path that ends in an insertion.
    let mut row = memory::collected((1..b.len() + 1).map(|column| (gap(column), UNREACHED)))?;
    for (above, &pattern) in a.iter().enumerate() {
        let (mut diagonal, mut left, mut deleting) = (gap(above), gap(above + 1), UNREACHED);
        flags.extend(row.iter_mut().zip(b).map(|((best, inserting), &text)| {
            let paired = diagonal + if scoring.matches(pattern, text) { 0 } else { substitution };
            let extends = u8::from(*inserting < *best + opening) * EXTENDS_INSERTION
                + u8::from(deleting < left + opening) * EXTENDS_DELETION;
            *inserting = (*inserting).min(*best + opening) + extension;
            deleting = deleting.min(left + opening) + extension;
            left = paired.min(*inserting).min(deleting);
            diagonal = std::mem::replace(best, left);
            extends + u8::from(left == *inserting) * ENDS_IN_INSERTION + u8::from(left == deleting) * ENDS_IN_DELETION
        }));
        watch.tick(3 * b.len())?;
    }

    let mut backwards: Vec<Operation> = Vec::new();
    let (mut i, mut j, mut open_gap) = (a.len(), b.len(), None);
    while i > 0 && j > 0 {
        let cell = flags[(i - 1) * b.len() + j - 1];
        let (operation, extends) = match open_gap {
            Some(gap) => gap,
            None if cell & ENDS_IN_INSERTION != 0 => (Operation::Insertion, EXTENDS_INSERTION),
            None if cell & ENDS_IN_DELETION != 0 => (Operation::Deletion, EXTENDS_DELETION),
            None if scoring.matches(a[i - 1], b[j - 1]) => (Operation::Equal, 0),
            None => (Operation::Substitution, 0),
        };
        backwards.try_push(operation)?;
        open_gap = (cell & extends != 0).then_some((operation, extends));
        i -= usize::from(operation != Operation::Deletion);
        j -= usize::from(operation != Operation::Insertion);
    }
    cigar.push(Operation::Insertion, i)?;
    cigar.push(Operation::Deletion, j)?;
    backwards.iter().rev().try_for_each(|&operation| cigar.push(operation, 1))
}
