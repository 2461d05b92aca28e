//! The union of one window's runs and interval chains (the paper's union of rectangles).
//!
//! Written in rows of q, a chain is a rectangle. A sweep down the rows keeps the residues that are covered; between two
//! of its O(k) events, and two runs, the starts are a comb, which is counted by arithmetic or listed range by range.

use std::ops::ControlFlow;

use super::compacted::{Absorb, Compacted};
use super::sink::{Goal, IntervalChain, Run, Sink};
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;

/// About what one piece of the union costs, in the units of [`Watch::tick`].
const PIECE_WORK: usize = 10;

#[derive(Clone, Copy)]
struct Interval {
    first: u64,
    last: u64,
}

impl Absorb for Interval {
    fn key(&self) -> u64 {
        self.first
    }

    #[inline]
    fn absorb(&mut self, next: &Self) -> bool {
        let touches = next.first <= self.last + 1 && self.first <= next.last + 1;
        if touches {
            *self = Self { first: self.first.min(next.first), last: self.last.max(next.last) };
        }
        touches
    }
}

/// Intervals of residues modulo q, apart and in order, each with the number of residues before it.
#[derive(Default)]
struct Comb {
    teeth: Vec<(Interval, u64)>,
    residues: Compacted<Interval>,
    q: u64,
    per_row: u64,
}

impl Comb {
    fn cover(&mut self, chains: &[IntervalChain], watch: &Watch) -> Result<()> {
        self.residues.clear();
        self.residues.extend(chains.iter().map(|chain| Interval { first: chain.low, last: chain.high }), watch)?;
        self.teeth.clear();
        self.teeth.try_extend(self.residues.compacted(watch)?.iter().map(|&tooth| (tooth, 0)))?;
        (self.q, self.per_row) = (chains.first().map_or(1, |chain| chain.q), 0);
        debug_assert!(chains.iter().all(|chain| chain.q == self.q));
        for (tooth, before) in &mut self.teeth {
            *before = self.per_row;
            self.per_row += tooth.last - tooth.first + 1;
        }
        Ok(())
    }

    /// The teeth that do not end before the residue of `at`.
    fn teeth_from(&self, at: u64) -> &[(Interval, u64)] {
        &self.teeth[self.teeth.partition_point(|(tooth, _)| tooth.last < at % self.q)..]
    }

    /// How many positions below `end` it holds.
    fn count_below(&self, end: u64) -> u64 {
        let next = self.teeth_from(end).first();
        end / self.q * self.per_row
            + next.map_or(self.per_row, |(tooth, before)| before + (end % self.q).saturating_sub(tooth.first))
    }

    fn ranges(&self, Interval { first, last }: Interval) -> impl Iterator<Item = Interval> {
        let rows = (first / self.q..=last / self.q).map(|row| row * self.q);
        let teeth =
            rows.flat_map(move |row| self.teeth_from(row.max(first)).iter().map(move |(tooth, _)| (row, tooth)));
        let ranges = teeth.map(move |(row, tooth)| Interval {
            first: first.max(row + tooth.first),
            last: last.min(row + tooth.last),
        });
        ranges.take_while(move |range| range.first <= last)
    }
}

/// Collects the starts of one window.
#[derive(Default)]
pub(crate) struct Union {
    runs: Compacted<Interval>,
    chains: Vec<IntervalChain>,
    open_chains: Vec<IntervalChain>,
    comb: Comb,
}

impl Union {
    /// Empties the union, and gives the sink that fills it.
    pub(crate) fn refill<'u>(&'u mut self, watch: &'u Watch) -> impl Sink {
        self.runs.clear();
        self.chains.clear();
        Collector { union: self, known: None, watch }
    }

    /// The number of starts.
    pub(crate) fn count(&mut self, watch: &Watch) -> Result<u64> {
        let mut count = 0;
        let _ = self.sweep(watch, |Interval { first, last }, comb| {
            count += comb.map_or(last - first + 1, |comb| comb.count_below(last + 1) - comb.count_below(first));
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(count)
    }

    /// Reports the starts as ranges, in order. Ranges may touch.
    pub(crate) fn ranges(
        &mut self,
        watch: &Watch,
        mut report: impl FnMut(u64, u64) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        self.sweep(watch, |span, comb| {
            let Some(comb) = comb else { return report(span.first, span.last) };
            for Interval { first, last } in comb.ranges(span) {
                watch.tick(PIECE_WORK)?;
                if report(first, last)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(ControlFlow::Continue(()))
        })
    }

    /// Visits disjoint intervals in order: all starts, or those of a comb that is neither empty nor full.
    fn sweep(
        &mut self,
        watch: &Watch,
        mut visit: impl FnMut(Interval, Option<&Comb>) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        sort_by_key(&mut self.chains, &|chain| chain.first, watch)?;
        self.open_chains.clear();
        let (mut runs, mut chains) = (self.runs.compacted(watch)?.iter().peekable(), self.chains.iter().peekable());
        // The comb holds for the starts below `next_event`.
        let (mut first, mut next_event) = (0, 0);
        while first < u64::MAX {
            watch.tick(PIECE_WORK)?;
            let (end, flow) = if let Some(&run) = runs.next_if(|run| run.first <= first) {
                (run.last + 1, visit(run, None)?)
            } else {
                if first >= next_event {
                    self.open_chains
                        .try_extend(std::iter::from_fn(|| chains.next_if(|chain| chain.first <= first).copied()))?;
                    watch.tick(PIECE_WORK * self.open_chains.len())?;
                    self.open_chains.retain(|chain| chain.last >= first);
                    self.comb.cover(&self.open_chains, watch)?;
                    let next_chain = chains.peek().map_or(u64::MAX, |chain| chain.first);
                    next_event = self.open_chains.iter().map(|chain| chain.last + 1).fold(next_chain, u64::min);
                }
                let end = runs.peek().map_or(next_event, |run| run.first.min(next_event));
                let comb = (self.comb.per_row < self.comb.q).then_some(&self.comb);
                let span = Interval { first, last: end - 1 };
                (end, if self.comb.per_row == 0 { ControlFlow::Continue(()) } else { visit(span, comb)? })
            };
            if flow.is_break() {
                return Ok(flow);
            }
            first = end;
        }
        Ok(ControlFlow::Continue(()))
    }
}

struct Collector<'u> {
    union: &'u mut Union,
    /// A long interval of starts that are known already.
    known: Option<Interval>,
    watch: &'u Watch<'u>,
}

impl Sink for Collector<'_> {
    fn goal(&self) -> Goal {
        Goal::Starts
    }

    fn limit(&self, first: u64, last: u64, k: u64) -> Option<u64> {
        self.known.is_none_or(|known| first < known.first || known.last < last).then_some(k)
    }

    fn run(&mut self, Run { first, last, .. }: Run) -> Result<()> {
        let run = Interval { first, last };
        let known = self.known.get_or_insert(run);
        if !known.absorb(&run) && last - first > known.last - known.first {
            *known = run;
        }
        let is_absorbed = self.union.runs.latest().is_some_and(|latest| latest.absorb(&run));
        if is_absorbed { Ok(()) } else { self.union.runs.push(run, self.watch) }
    }

    fn chain(&mut self, chain: IntervalChain) -> Result<()> {
        self.union.chains.try_push(chain)
    }
}
