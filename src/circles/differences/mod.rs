//! What differs between two circles, event by event.
//!
//! The circles are cut open in the middle of their longest equal run, so that no event is split. `events` aligns them
//! there, and `normalize` moves the gaps left. Where one event ends and the next begins is a judgement; that the
//! events turn one circle into the other is exact.

mod affine;
pub(super) mod alignment;
pub(super) mod events;
mod normalize;
pub(super) mod runs;
pub(super) mod seeds;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;

use super::turn::reading::Reading;
use crate::support::memory;
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;
use crate::{Alphabet, Placement, Result, Strand};
use events::equal_runs;
use normalize::{letter, normalized_edits};
use runs::Scoring;

pub use alignment::cyclic_align;

/// A circle compared with its reference.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diff {
    /// The reference, the exact distance, and the turn that brings the circle to the reference's origin and strand.
    pub placement: Placement,
    /// In order of their starts. They neither overlap nor touch, and turn the reference into the circle.
    pub differences: Vec<Difference>,
}

/// One event: `inserted` stands in place of the reference's letters from `start` to `end`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Difference {
    /// Below the reference's length. An insertion or deletion lies as far left as it can, round the origin too.
    pub start: u64,
    /// Past the reference's length if the event lies across the origin.
    pub end: u64,
    /// The reference's letters from `start` to `end`.
    pub removed: Vec<u8>,
    /// The circle's letters, on the reference's strand.
    pub inserted: Vec<u8>,
}

/// What a [`Difference`] does. It displays in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DifferenceKind {
    /// One letter stands for another.
    Substitution,
    /// Nothing is removed.
    Insertion,
    /// Nothing is inserted.
    Deletion,
    /// One stretch stands for another.
    Replacement,
}

impl Difference {
    /// What it does.
    pub fn kind(&self) -> DifferenceKind {
        match (self.removed.len(), self.inserted.len()) {
            (0, _) => DifferenceKind::Insertion,
            (_, 0) => DifferenceKind::Deletion,
            (1, 1) => DifferenceKind::Substitution,
            _ => DifferenceKind::Replacement,
        }
    }
}

impl fmt::Display for DifferenceKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Substitution => "substitution",
            Self::Insertion => "insertion",
            Self::Deletion => "deletion",
            Self::Replacement => "replacement",
        })
    }
}

/// The differences between `reference`, which is not empty, and a circle that is turned to about its origin.
pub(super) fn list(reference: &[u8], turned: &[u8], alphabet: Alphabet, watch: &Watch) -> Result<Vec<Difference>> {
    let as_given = |letters: &[u8]| Reading::new(0, Strand::Forward, letters.len()).folded(letters, alphabet, watch);
    let (mut a, mut b) = (as_given(reference)?, as_given(turned)?);
    let scoring = Scoring::new(alphabet, &a, watch)?;
    let longest = equal_runs(&a, &b, scoring, watch)?.into_iter().max_by_key(|run| run.len);
    let (a_cut, b_cut) = longest.map_or((0, 0), |run| (run.a + run.len / 2, run.b + run.len / 2));
    a.rotate_left(a_cut);
    b.rotate_left(b_cut);
    let edits = normalized_edits(&a, &b, &equal_runs(&a, &b, scoring, watch)?, a.len() - a_cut, scoring, watch)?;

    let letters = |circle: &[u8], cut: usize, span: Range<i64>| {
        watch.tick(50 + 4 * (span.end - span.start) as usize)?;
        memory::collected(span.map(|at| letter(circle, at + cut as i64)))
    };
    let mut differences = memory::with_capacity(edits.len())?;
    for edit in edits {
        let start = (edit.a.start + a_cut as i64).rem_euclid(a.len() as i64) as u64;
        let (removed, inserted) = (letters(reference, a_cut, edit.a)?, letters(turned, b_cut, edit.b)?);
        differences.push(Difference { start, end: start + removed.len() as u64, removed, inserted });
    }
    sort_by_key(&mut differences, &|difference| difference.start, watch)?;
    Ok(differences)
}
