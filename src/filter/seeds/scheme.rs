//! Which samples are taken, and how many of them an occurrence must leave intact.
//!
//! With a step of at least q, the samples cut an occurrence into N cells, and an error spoils one cell. So N − k samples
//! are q-grams of the needle. Give each cell the score 1 − (its errors), and sum from the left: the sum ends at N − k
//! or more, and rises by at most 1. Where it first reaches 2, 3, …, a clean cell follows one with at most one error.
//! So N − k − 1 samples also pass [`Check::Before`]. Of the ⌊N/2⌋ pairs of cells, at most ⌊k/2⌋ have two errors, and
//! each other pair has a sample that passes [`Check::Either`].
//!
//! The same sum over the k + 1 pieces of a linear needle reaches 1: the first piece is clean, or a clean piece follows
//! one with at most one error. That is [`Check::Piece`].
//!
//! For [`Check::Gram`] the samples need only be disjoint, not evenly spaced: see [`Scheme::in_bursts`].

use crate::simd::sieve::{BURST, LONGEST_GRAM, Spacing};

/// Lines come from memory in pairs, so bursts save nothing unless they are three lines apart.
const SHORTEST_BURST_STEP: usize = 3 * LONGEST_GRAM;

/// What the schemes need to know of a needle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NeedleShape {
    pub(super) m: usize,
    /// The needle's k, and the ambiguity codes that count as errors.
    pub(super) errors: usize,
    /// How far the length of an occurrence can differ from m.
    pub(super) slack: usize,
}

impl NeedleShape {
    /// Every occurrence holds this many consecutive letters of the needle.
    pub(super) fn run(self) -> usize {
        self.m / (self.errors + 1)
    }

    /// The letters that k + 1 pieces of [`NeedleShape::run`] letters leave over. They lengthen the first piece.
    pub(super) fn lead(self) -> usize {
        self.m % (self.errors + 1)
    }

    /// The fewest positions at which a q-gram lies inside an occurrence.
    fn grams(self, q: usize) -> usize {
        (self.m - self.slack + 1).saturating_sub(q)
    }

    /// The longest step that leaves `threshold` samples for `check`, or 0 if there is none. Shorter steps do too,
    /// down to q where cells are counted.
    pub(super) fn longest_step(self, q: usize, check: Check, threshold: usize) -> usize {
        let cells = match check {
            Check::Run => return (self.run() + 1).saturating_sub(q),
            Check::Piece => return usize::from(q <= self.run()),
            Check::Gram => self.errors + threshold,
            Check::Before => self.errors + threshold + 1,
            Check::Either => 2 * (self.errors / 2 + threshold),
        };
        Some(self.grams(q) / cells).filter(|&step| step >= q).unwrap_or(0)
    }

    /// The longest cell that leaves `threshold` hits where the needle is sampled too: see [`Scheme::thinned`].
    pub(super) fn longest_thinned_cell(self, threshold: usize) -> usize {
        (self.m - self.slack) / (self.errors + 1 + threshold)
    }

    /// The longest step in bursts that leaves `threshold` hits, or 0.
    pub(super) fn longest_burst_step(self, threshold: usize) -> usize {
        let step = self.grams(LONGEST_GRAM) / (self.errors + threshold).next_multiple_of(BURST);
        if step < SHORTEST_BURST_STEP { 0 } else { step - step % LONGEST_GRAM }
    }

    /// How many samples of every occurrence pass the scheme's check.
    pub(super) fn threshold(self, Scheme { q, step, check, stride, in_bursts }: Scheme) -> usize {
        if stride > 1 {
            return ((self.m - self.slack) / (step * stride + q - 1)).saturating_sub(self.errors + 1);
        }
        let cells = self.grams(q) / step;
        let cells = if in_bursts { cells - cells % BURST } else { cells };
        let clean = cells.saturating_sub(self.errors);
        match check {
            Check::Run | Check::Piece => 1,
            Check::Gram => clean,
            Check::Before => clean.saturating_sub(1),
            Check::Either => clean.saturating_sub(1).max((cells / 2).saturating_sub(self.errors / 2)),
        }
    }
}

/// What a sample must show, besides being a q-gram of the needle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Check {
    /// Nothing more.
    Gram,
    /// The cell before it has at most one error.
    Before,
    /// The cell before it or the one after it has at most one error.
    Either,
    /// It lies in an exact run of q + step − 1 letters. Samples may overlap.
    Run,
    /// It is in the first of the k + 1 pieces of a linear needle, which matches up to there, or it opens another, and
    /// the piece before has at most one error. The step is 1: it is the needle that is sampled.
    Piece,
}

impl Check {
    pub(super) fn allows_an_error(self) -> bool {
        matches!(self, Self::Before | Self::Either)
    }
}

/// Every `step`-th q-gram of the text is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Scheme {
    pub(super) q: usize,
    pub(super) step: usize,
    pub(super) check: Check,
    /// Every `stride`-th q-gram of the needle is indexed.
    pub(super) stride: usize,
    /// The step is only an average: see [`Spacing`].
    pub(super) in_bursts: bool,
}

impl Scheme {
    pub(super) fn new(q: usize, step: usize, check: Check) -> Self {
        Self { q, step, check, stride: 1, in_bursts: false }
    }

    /// A scheme that fills one cache line with samples and leaves out the next few, for steps so long that memory sets
    /// the pace. `step` comes from [`NeedleShape::longest_burst_step`].
    pub(super) fn in_bursts(step: usize) -> Self {
        Self { in_bursts: true, ..Self::new(LONGEST_GRAM, step, Check::Gram) }
    }

    pub(super) fn spacing(self) -> Spacing {
        Spacing { step: self.step, in_bursts: self.in_bursts }
    }

    /// A scheme with a smaller table, for long needles. The stride is a power of two above 1 and the step is odd, so
    /// of any step · stride consecutive q-grams on a diagonal, one is both sampled and indexed. They must fit `cell`
    /// letters. The needle's seam may spoil a cell, like an error.
    pub(super) fn thinned(q: usize, stride: usize, cell: usize) -> Option<Self> {
        let longest = (cell + 1).saturating_sub(q) / stride;
        Some(Self { stride, ..Self::new(q, longest.checked_sub(1)? | 1, Check::Gram) })
    }

    /// The letters beside the q-gram that the check reads: one word holds seven, and one more for a deletion.
    pub(super) fn flank(self) -> usize {
        match self.check {
            Check::Gram => 0,
            // The letter for a deletion must be in the piece too.
            Check::Piece => (self.q - 1).min(7),
            Check::Before | Check::Either => self.step.min(7),
            Check::Run => (self.step - 1).min(7),
        }
    }
}
