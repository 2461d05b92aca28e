//! Which samples are taken, and how many of them an occurrence must leave intact.
//!
//! With a step of at least q, the samples cut an occurrence into N cells, and an error spoils one cell. So N − k samples
//! are q-grams of the needle. Give each cell the score 1 − (its errors), and sum from the left: the sum ends at N − k
//! or more, and rises by at most 1. Where it first reaches 2, 3, …, a clean cell follows one with at most one error.
//! So N − k − 1 samples also pass [`Check::Before`]. Of the ⌊N/2⌋ pairs of cells, at most ⌊k/2⌋ have two errors, and
//! each other pair has a sample that passes [`Check::Either`].

/// What the schemes need to know of a needle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) m: usize,
    /// The needle's k, and the ambiguity codes that count as errors.
    pub(super) errors: usize,
    /// How far the length of an occurrence can differ from m.
    pub(super) slack: usize,
}

impl Shape {
    /// Every occurrence holds this many consecutive letters of the needle.
    pub(super) fn run(self) -> usize {
        self.m / (self.errors + 1)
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

    /// How many samples of every occurrence pass the scheme's check.
    pub(super) fn threshold(self, Scheme { q, step, check, stride }: Scheme) -> usize {
        if stride > 1 {
            return ((self.m - self.slack) / (step * stride + q - 1)).saturating_sub(self.errors + 1);
        }
        let cells = self.grams(q) / step;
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
    /// It opens one of the k + 1 pieces of a linear needle. The step is 1: it is the needle that is sampled.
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
}

impl Scheme {
    pub(super) fn new(q: usize, step: usize, check: Check) -> Self {
        Self { q, step, check, stride: 1 }
    }

    /// A scheme with a smaller table, for long needles. The stride is a power of two above 1 and the step is odd, so
    /// of any step · stride consecutive q-grams on a diagonal, one is both sampled and indexed. They must fit `cell`
    /// letters. The needle's seam may spoil a cell, like an error.
    pub(super) fn thinned(q: usize, stride: usize, cell: usize) -> Option<Self> {
        let longest = (cell + 1).saturating_sub(q) / stride;
        Some(Self { q, step: longest.checked_sub(1)? | 1, check: Check::Gram, stride })
    }

    /// The letters beside the q-gram that the check reads: one word holds seven, and one more for a deletion.
    pub(super) fn flank(self) -> usize {
        match self.check {
            Check::Gram | Check::Piece => 0,
            Check::Before | Check::Either => self.step.min(7),
            Check::Run => (self.step - 1).min(7),
        }
    }
}
