//! One query on one back end, a window of the text at a time.
//!
//! A start depends only on the m letters from it, or m + k for edit distance: its *reach*. So a text can be cut into
//! overlapping windows in any way. A window is searched by the paper's algorithms through [`Pillar`], or, where that
//! is faster, spelled out and scanned by a [`Scanner`].

use std::ops::{ControlFlow, Range};

use crate::paper::mismatch::Strings;
use crate::paper::pillar::Pillar;
use crate::paper::queries::PatternPlan;
use crate::search::Scanner;
use crate::support::watch::Watch;
use crate::{Metric, Result};

pub(super) type Flow = ControlFlow<()>;

/// The starts in a block of a plain text. Its letters then fit the second-level cache.
const BLOCK: u64 = 1 << 18;
/// The starts in a block for each letter of the reach, so that the overlap costs little.
const BLOCK_PER_REACH: u64 = 4;

/// What is looked for.
#[derive(Clone, Copy)]
pub(super) struct Query {
    pub(super) metric: Metric,
    pub(super) m: u64,
    pub(super) k: u64,
}

impl Query {
    pub(super) fn reach(self) -> u64 {
        self.m + self.slack()
    }

    /// How much an occurrence's length may differ from m.
    pub(super) fn slack(self) -> u64 {
        if self.metric == Metric::Edit { self.k } else { 0 }
    }
}

/// Where the starts go.
pub(super) enum Goal<'g> {
    /// Ranges `first..=last` in order, which may touch, each with a position below which no further start will come.
    Starts(&'g mut dyn FnMut(u64, u64, u64) -> Flow),
    Any(&'g mut Option<u64>),
    Count(&'g mut u64),
}

impl Goal<'_> {
    pub(super) fn take(&mut self, first: u64, last: u64) -> Flow {
        self.take_with(first, last, last + 1)
    }

    fn take_with(&mut self, first: u64, last: u64, decided: u64) -> Flow {
        match self {
            Self::Starts(report) => return report(first, last, decided),
            Self::Any(start) => {
                **start = Some(first);
                return Flow::Break(());
            }
            Self::Count(count) => **count += last - first + 1,
        }
        Flow::Continue(())
    }
}

/// Some starts of a text, and how to report them.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The first start, in the text that is searched.
    pub(super) first: u64,
    /// The number of starts.
    pub(super) starts: u64,
    /// What the first start is reported as.
    pub(super) reported_as: u64,
}

impl Window {
    /// The starts `range`, reported as they are.
    pub(super) fn of(range: Range<u64>) -> Self {
        Self { first: range.start, starts: range.end - range.start, reported_as: range.start }
    }

    /// The letters that decide these starts in a text of `n`.
    pub(super) fn letters(self, query: Query, n: u64) -> Range<u64> {
        self.first..n.min(self.first + self.starts + query.reach() - 1)
    }

    /// Hands on a maximal range of starts, counted from `first`, as far as it is the window's own.
    fn give(self, goal: &mut Goal, first: u64, last: u64) -> Flow {
        if first >= self.starts {
            return Flow::Continue(());
        }
        let (at, decided) = (self.reported_as, self.starts.min(last + 2));
        goal.take_with(at + first, at + last.min(self.starts - 1), at + decided)
    }

    /// Hands on some start, if there is one. It may be past the window's own.
    fn give_any(self, goal: &mut Goal, start: Option<u64>) -> Flow {
        start.map_or(Flow::Continue(()), |start| goal.take(self.reported_as + start, self.reported_as + start))
    }

    /// Searches the window's `letters`.
    pub(super) fn scan(self, scanner: &Scanner, letters: &[u8], goal: &mut Goal, watch: &Watch) -> Result<Flow> {
        watch.tick(letters.len())?;
        if let Goal::Any(_) = goal {
            return Ok(self.give_any(goal, scanner.any(letters)?));
        }
        scanner.starts(letters, |first, last| self.give(goal, first, last))
    }

    /// Searches the window's letters, which are the text of `strings`.
    pub(super) fn search<P: Pillar>(self, plan: &PatternPlan, strings: &Strings<P>, goal: &mut Goal) -> Result<Flow> {
        match goal {
            Goal::Any(_) => Ok(self.give_any(goal, plan.any(strings)?)),
            Goal::Count(count) => {
                **count += plan.count(strings, self.starts)?;
                Ok(Flow::Continue(()))
            }
            Goal::Starts(_) => plan.starts(strings, self.starts, &mut |first, last| self.give(goal, first, last)),
        }
    }
}

/// Calls `search` on windows that cover a text of `n` letters, each with its letters.
pub(super) fn in_blocks(
    query: Query,
    n: u64,
    watch: &Watch,
    mut search: impl FnMut(Window, Range<u64>) -> Result<Flow>,
) -> Result<Flow> {
    let (starts, block) = (n + 1 + query.slack() - query.m, BLOCK.max(BLOCK_PER_REACH * query.reach()));
    for first in (0..starts.div_ceil(block)).map(|nth| nth * block) {
        watch.advance(first, n);
        let window = Window::of(first..starts.min(first + block));
        if search(window, window.letters(query, n))?.is_break() {
            return Ok(Flow::Break(()));
        }
    }
    Ok(Flow::Continue(()))
}
