//! Turns the runs and chains of one window into findings, at no more cost than their detail needs.

use std::ops::{ControlFlow, RangeInclusive};

use crate::block::{Detail, Findings, Needle, Witness};
use crate::hamming::{First, Goal, IntervalChain, Run, Search, Sink, Union, for_each_covering_node};
use crate::memory::TryGrow;
use crate::pillar::standard::Standard;
use crate::watch::Watch;
use crate::{Result, Strand};

/// About what it costs to settle and report one start, in the units of [`Watch::tick`].
const START_WORK: usize = 3;

#[derive(Default)]
pub(super) struct Scratch {
    union: Union,
    tree: Vec<u64>,
}

/// A needle, and a part of a block that begins at `offset`.
pub(super) struct Reporter<'a> {
    needle: &'a Needle,
    text: &'a [u8],
    offset: usize,
    /// The group that the windows so far have left open.
    open: Option<Summary>,
}

impl<'a> Reporter<'a> {
    pub(super) fn new(needle: &'a Needle, text: &'a [u8], offset: usize) -> Self {
        Self { needle, text, offset, open: None }
    }

    /// Decides the next window of `search`.
    pub(super) fn window(
        &mut self,
        search: &mut Search<Standard>,
        starts: RangeInclusive<u64>,
        scratch: &mut Scratch,
        watch: &Watch,
        findings: &mut Findings,
    ) -> Result<()> {
        let Self { needle, offset, .. } = *self;
        let witness = |start: u64, distance: u64, rotation: usize| {
            let start = offset + start as usize;
            Witness { distance: distance as usize, start, rotation, end: start + needle.m }
        };
        match findings.detail() {
            Detail::Starts => {
                scratch.union.clear();
                search.window(starts, &mut scratch.union)?;
                let push = |first, last| {
                    findings.push_starts(offset + first as usize, offset + last as usize).map(ControlFlow::Continue)
                };
                scratch.union.ranges(watch, push).map(drop)
            }
            Detail::Any => {
                let mut found = First::default();
                search.window(starts, &mut found)?;
                let Some(Run { first, shift, .. }) = found.0 else { return Ok(()) };
                // A chain's distance may be too high.
                let pairs = needle.unrolled()[shift as usize..][..needle.m].iter().zip(&self.text[first as usize..]);
                let distance = pairs.filter(|&(&p, &t)| !needle.alphabet.matches(p, t)).count();
                findings.push_match(witness(first, distance as u64, needle.renumbered(shift as usize)))
            }
            Detail::Matches => {
                scratch.tree.clear();
                let mut table = Table { needle, starts: starts.clone(), tree: &mut scratch.tree };
                search.window(starts, &mut table)?;
                table.settled().try_for_each(|(start, distance, rotation)| {
                    watch.tick(START_WORK)?;
                    findings.push_match(witness(start, distance, rotation))
                })
            }
            detail @ (Detail::Loci | Detail::Best) => {
                let mut locus = Locus { needle, detail, before: self.open, found: None };
                search.window(starts, &mut locus)?;
                let Some(Summary { first, last, best: (distance, start, rotation) }) = locus.found else {
                    return Ok(());
                };
                self.open = locus.found;
                findings.push_group(offset + first as usize, offset + last as usize, witness(start, distance, rotation))
            }
        }
    }
}

/// The ends of some starts, and their least (distance, start, rotation).
#[derive(Clone, Copy)]
struct Summary {
    first: u64,
    last: u64,
    best: (u64, u64, usize),
}

/// The starts of a window are less than m apart, and so all in one locus. A run or a chain counts with its ends alone.
struct Locus<'a> {
    needle: &'a Needle,
    detail: Detail,
    /// What earlier windows left open. Its best competes once the two are known to join.
    before: Option<Summary>,
    found: Option<Summary>,
}

impl Locus<'_> {
    fn add(&mut self, Run { first, distance, shift, .. }: Run, last: u64) {
        let mut best = (distance, first, self.needle.renumbered(shift as usize));
        if let Some(before) = self.before.filter(|before| first - before.last <= self.detail.gap(self.needle.m) as u64)
        {
            best = best.min(before.best);
        }
        let found = self.found.get_or_insert(Summary { first, last, best });
        *found = Summary { first: found.first.min(first), last: found.last.max(last), best: found.best.min(best) };
    }
}

impl Sink for Locus<'_> {
    fn goal(&self) -> Goal {
        Goal::Witnesses
    }

    fn limit(&self, first: u64, last: u64, k: u64) -> Option<u64> {
        let to_beat = match self.detail {
            Detail::Best => self.found.or(self.before),
            _ => self.found.filter(|found| found.first <= first && last <= found.last),
        };
        to_beat
            .map_or(Some(k), |Summary { best: (distance, start, _), .. }| distance.checked_sub((start < first).into()))
    }

    fn run(&mut self, run: Run) -> Result<()> {
        self.add(run, run.last);
        Ok(())
    }

    fn chain(&mut self, chain: IntervalChain) -> Result<()> {
        self.add(chain.head(), chain.last);
        Ok(())
    }
}

/// The least (distance, rotation) at each start of a window.
///
/// Along a diagonal the rotation moves by one with the start, so that with this drift taken off a whole run has one key.
/// It goes into the O(log m) nodes of a tree that cover the run, and the minima are pushed down at the end.
struct Table<'a> {
    needle: &'a Needle,
    starts: RangeInclusive<u64>,
    /// Empty until there is an occurrence.
    tree: &'a mut Vec<u64>,
}

impl Table<'_> {
    const NONE: u64 = u64::MAX;

    fn leaves(&self) -> usize {
        (self.starts.end() - self.starts.start() + 1) as usize
    }

    /// What a key holds beyond the rotation, at the start with this index.
    fn drift(&self, index: usize) -> usize {
        if self.needle.strand == Strand::Reverse { index } else { self.leaves() - index }
    }

    /// Enters a run whose rotations are monotone.
    #[inline]
    fn enter(&mut self, Run { first, last, distance, shift }: Run) -> Result<()> {
        let (leaves, index) = (self.leaves(), (first - self.starts.start()) as usize);
        if self.tree.is_empty() {
            self.tree.try_resize(2 * leaves, Self::NONE)?;
        }
        let key = distance << 32 | (self.needle.renumbered(shift as usize) + self.drift(index)) as u64;
        let end = index + (last - first) as usize + 1;
        for_each_covering_node(leaves, index, end, |node| self.tree[node] = self.tree[node].min(key));
        Ok(())
    }

    /// Each start with its distance and rotation, in order.
    fn settled(&mut self) -> impl Iterator<Item = (u64, u64, usize)> {
        for node in 2..self.tree.len() {
            self.tree[node] = self.tree[node].min(self.tree[node / 2]);
        }
        let keys = self.tree[self.tree.len() / 2..].iter().enumerate().filter(|&(_, &key)| key != Self::NONE);
        keys.map(|(index, &key)| {
            (self.starts.start() + index as u64, key >> 32, key as u32 as usize - self.drift(index))
        })
    }
}

impl Sink for Table<'_> {
    fn goal(&self) -> Goal {
        Goal::Witnesses
    }

    fn run(&mut self, mut run: Run) -> Result<()> {
        let m = self.needle.m as u64;
        while run.first <= run.last {
            let len = if run.shift == 0 { 1 } else { m - run.shift };
            self.enter(Run { last: run.last.min(run.first + len - 1), ..run })?;
            (run.first, run.shift) = (run.first + len, u64::from(run.shift == 0));
        }
        Ok(())
    }

    fn chain(&mut self, chain: IntervalChain) -> Result<()> {
        chain.links().try_for_each(|run| self.enter(run))
    }
}
