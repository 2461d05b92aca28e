//! Turns the runs and chains of one window into findings, at no more cost than their detail needs.

use std::ops::{ControlFlow, RangeInclusive};

use crate::block::{Detail, Findings, Needle, Witness};
use crate::paper::mismatch::{First, Goal, IntervalChain, Run, Sink, Union, WindowSearch};
use crate::paper::pillar::standard::Standard;
use crate::support::least_keys::LeastKeys;
use crate::support::watch::Watch;
use crate::{Result, Strand};

/// About what it costs to settle and report one start, in the units of [`Watch::tick`].
const START_WORK: usize = 3;
/// The same for entering one run.
const RUN_WORK: usize = 10;

#[derive(Default)]
pub(super) struct ReportBuffers {
    union: Union,
    keys: LeastKeys,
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
        search: &mut WindowSearch<Standard>,
        starts: RangeInclusive<u64>,
        buffers: &mut ReportBuffers,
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
                search.window(starts, &mut buffers.union.refill(watch))?;
                let push = |first, last| {
                    findings.push_starts(offset + first as usize, offset + last as usize).map(ControlFlow::Continue)
                };
                buffers.union.ranges(watch, push).map(drop)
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
                buffers.keys.reset(0, watch)?;
                let mut table = Table { needle, starts: starts.clone(), keys: &mut buffers.keys, watch };
                search.window(starts, &mut table)?;
                table.for_each(|start, distance, rotation| {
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
struct Table<'a> {
    needle: &'a Needle,
    starts: RangeInclusive<u64>,
    /// Empty until there is an occurrence.
    keys: &'a mut LeastKeys,
    watch: &'a Watch<'a>,
}

impl Table<'_> {
    fn len(&self) -> usize {
        (self.starts.end() - self.starts.start() + 1) as usize
    }

    /// What a key holds beyond the rotation, as a function of the start's index.
    fn drift(&self) -> impl Fn(usize) -> usize + use<> {
        let (is_reverse, len) = (self.needle.strand == Strand::Reverse, self.len());
        move |index| if is_reverse { index } else { len - index }
    }

    /// Enters a run whose rotations are monotone.
    #[inline]
    fn enter(&mut self, Run { first, last, distance, shift }: Run) -> Result<()> {
        if self.keys.is_empty() {
            self.keys.reset(self.len(), self.watch)?;
        }
        let [first, last] = [first, last].map(|start| (start - self.starts.start()) as usize);
        let key = distance << 32 | (self.needle.renumbered(shift as usize) + self.drift()(first)) as u64;
        self.keys.offer(first, last, key);
        self.watch.poll(RUN_WORK)
    }

    /// Visits each start with its distance and rotation, in order.
    fn for_each(self, mut visit: impl FnMut(u64, u64, usize) -> Result<()>) -> Result<()> {
        let (first, drift) = (*self.starts.start(), self.drift());
        let mut keys = self.keys.settled(self.watch)?;
        keys.try_for_each(|(index, key)| visit(first + index as u64, key >> 32, key as u32 as usize - drift(index)))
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
