//! The two shapes in which occurrences are found, and what receives them.
//!
//! Shapes come in any order and may overlap. Each start that one names is an occurrence of the shift that it names,
//! and every start's least distance, with its smallest rotation, is among them.

use crate::Result;

/// The starts `first..=last` on one diagonal, at one distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) first: u64,
    pub(crate) last: u64,
    pub(crate) distance: u64,
    /// The shift at `first`, below m. It rises with the start, modulo m.
    pub(crate) shift: u64,
}

impl Run {
    /// For a sink that wants the starts alone.
    pub(crate) fn of_starts(first: u64, last: u64) -> Self {
        Self { first, last, distance: 0, shift: 0 }
    }
}

/// The starts in `first..=last` whose residue modulo `q` is in `low..=high`: the paper's interval chain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IntervalChain {
    pub(crate) first: u64,
    pub(crate) last: u64,
    pub(crate) q: u64,
    pub(crate) low: u64,
    pub(crate) high: u64,
    /// Too high where misperiods are aligned. A run has the true distance there.
    pub(crate) distance: u64,
    /// The shift at the residue `low`. It rises with the residue, and stays below m.
    pub(crate) shift: u64,
}

impl IntervalChain {
    /// The same starts, with `first` and `last` among them, if there are any.
    pub(crate) fn trimmed(self) -> Option<Self> {
        let Self { first, last, q, low, high, .. } = self;
        let (head, tail) = (first % q, last % q);
        let first = first - head + if head > high { q + low } else { head.max(low) };
        let last = (last - tail + if tail < low { high } else { q + tail.min(high) }).checked_sub(q)?;
        (first <= last).then_some(Self { first, last, ..self })
    }

    /// The intervals of a trimmed chain, in order.
    pub(crate) fn links(&self) -> impl Iterator<Item = Run> {
        let Self { first, last, q, low, high, distance, shift } = *self;
        (first / q..last / q + 1).map(move |row| {
            let (from, to) = (row * q + low, row * q + high);
            Run { first: from.max(first), last: to.min(last), distance, shift: shift + first.saturating_sub(from) }
        })
    }

    /// The first start of a trimmed chain.
    pub(crate) fn head(&self) -> Run {
        let Self { first, q, low, distance, shift, .. } = *self;
        Run { first, last: first, distance, shift: shift + first % q - low }
    }
}

/// What a sink wants to know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// One occurrence: the decision version.
    Any,
    /// The starts alone. Distances and shifts may be left out.
    Starts,
    /// Starts, distances and shifts.
    Witnesses,
}

/// Receives the occurrences in one window of starts.
pub(crate) trait Sink {
    fn goal(&self) -> Goal;

    /// The greatest distance, up to `k`, that can still tell it something about the starts `first..=last`.
    fn limit(&self, _first: u64, _last: u64, k: u64) -> Option<u64> {
        Some(k)
    }

    fn run(&mut self, run: Run) -> Result<()>;

    /// The chain is trimmed. All chains of a window have the same q.
    fn chain(&mut self, chain: IntervalChain) -> Result<()>;
}

/// Keeps the first occurrence that it is given.
#[derive(Default)]
pub(crate) struct First(pub(crate) Option<Run>);

impl Sink for First {
    fn goal(&self) -> Goal {
        Goal::Any
    }

    fn limit(&self, _: u64, _: u64, k: u64) -> Option<u64> {
        self.0.is_none().then_some(k)
    }

    fn run(&mut self, run: Run) -> Result<()> {
        self.0.get_or_insert(run);
        Ok(())
    }

    fn chain(&mut self, chain: IntervalChain) -> Result<()> {
        self.run(chain.head())
    }
}
