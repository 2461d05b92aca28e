//! Joins the groups of neighbouring blocks, and reports each as soon as nothing can come before it.

use std::ops::ControlFlow;

use crate::Result;
use crate::block::{Detail, Findings, Group, Needle};
use crate::support::memory::TryGrow;
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;

/// What reporting one group costs, with a caller's callback that does little.
const WORK_PER_REPORT: usize = 200;
/// The same for taking one in.
const WORK_PER_GROUP: usize = 20;

/// A group of starts with its best witness, in the positions of the whole text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Hit {
    pub(super) needle: usize,
    pub(super) first: u64,
    pub(super) last: u64,
    pub(super) distance: u64,
    pub(super) start: u64,
    pub(super) rotation: u64,
    pub(super) end: u64,
}

/// Receives each final group.
pub(super) type Report<'r> = dyn FnMut(&Hit) -> ControlFlow<()> + 'r;

impl Hit {
    /// `group`, from a block that begins at `offset`.
    pub(super) fn new(group: &Group, offset: u64) -> Self {
        Self {
            needle: group.needle,
            first: offset + group.first as u64,
            last: offset + group.last as u64,
            distance: group.best.distance as u64,
            start: offset + group.best.start as u64,
            rotation: group.best.rotation as u64,
            end: offset + group.best.end as u64,
        }
    }

    /// The lower, the better the witness.
    pub(super) fn rank(&self) -> (u64, u64, usize) {
        (self.distance, self.start, self.needle)
    }

    fn report_order(&self) -> (u64, usize) {
        (self.last, self.needle)
    }

    fn join(&mut self, other: &Self, last: u64) {
        let best = if other.rank() < self.rank() { *other } else { *self };
        *self = Self { first: self.first, last, ..best };
    }
}

/// The groups of one text that are not reported yet.
#[derive(Default)]
pub(super) struct Merger {
    detail: Detail,
    /// The length of a circular text.
    circle: Option<u64>,
    /// Groups that a later block may extend, by needle.
    open: Vec<Hit>,
    /// Final groups that wait for an open one with an earlier last start.
    closed: Vec<Hit>,
    /// For loci on a circle: each needle's last start, if it may be near the origin. By needle.
    tails: Vec<(usize, u64)>,
    /// First loci that go on from the last ones, over the origin.
    heads: Vec<Hit>,
}

impl Merger {
    /// Makes ready for a new text.
    #[inline]
    pub(super) fn reset(&mut self, detail: Detail, circle: Option<u64>) {
        (self.detail, self.circle) = (detail, circle);
        self.open.clear();
        self.closed.clear();
        self.tails.clear();
        self.heads.clear();
    }

    /// Takes note of the findings at the end of a circular text. This must come before any is absorbed, because
    /// a first locus that joins the last is not reported in its own place.
    pub(super) fn learn_tails(&mut self, findings: &Findings, offset: u64) -> Result<()> {
        let by_needle = findings.groups().chunk_by(|a, b| a.needle == b.needle).filter_map(<[Group]>::last);
        self.tails.try_extend(by_needle.map(|group| (group.needle, offset + group.last as u64)))?;
        self.tails.sort_unstable();
        Ok(())
    }

    /// Takes the findings of the next block, whose starts are `offset..frontier`, and reports what is final.
    #[inline]
    pub(super) fn absorb(
        &mut self,
        needles: &[Needle],
        findings: &Findings,
        (offset, frontier): (u64, u64),
        watch: &Watch,
        report: &mut Report,
    ) -> Result<ControlFlow<()>> {
        if findings.groups().is_empty() && self.open.is_empty() {
            return Ok(ControlFlow::Continue(()));
        }
        let detail = self.detail;
        let within_reach = |hit: &Hit, start: u64| start - hit.last <= detail.gap(needles[hit.needle].m) as u64;
        for hit in hits(needles, findings, offset, self.circle) {
            watch.poll(WORK_PER_GROUP)?;
            match self.open.binary_search_by_key(&hit.needle, |open| open.needle) {
                Ok(at) if within_reach(&self.open[at], hit.first) => self.open[at].join(&hit, hit.last),
                _ => self.closed.try_push(hit)?,
            }
        }
        self.closed.try_extend(self.open.drain(..))?;
        self.open.try_extend(self.closed.extract_if(.., |hit| within_reach(hit, frontier)))?;
        self.open.sort_unstable_by_key(|hit| hit.needle);
        self.set_heads_aside(needles)?;
        self.flush(watch, report)
    }

    /// Reports the rest, at the end of the text.
    #[inline]
    pub(super) fn finish(&mut self, watch: &Watch, report: &mut Report) -> Result<ControlFlow<()>> {
        if self.open.is_empty() {
            return Ok(ControlFlow::Continue(()));
        }
        for head in &self.heads {
            // A tail this near the origin is still open.
            if let (Ok(at), Some(n)) = (self.open.binary_search_by_key(&head.needle, |hit| hit.needle), self.circle) {
                self.open[at].join(head, head.last + n);
            }
        }
        self.closed.try_extend(self.open.drain(..))?;
        self.flush(watch, report)
    }

    fn set_heads_aside(&mut self, needles: &[Needle]) -> Result<()> {
        let Some(n) = self.circle.filter(|_| !self.tails.is_empty()) else { return Ok(()) };
        let tails = &self.tails;
        self.heads.try_extend(self.closed.extract_if(.., |hit| {
            let tail = tails.binary_search_by_key(&hit.needle, |&(needle, _)| needle);
            tail.is_ok_and(|at| hit.first + n - tails[at].1 < needles[hit.needle].m as u64)
        }))
    }

    fn flush(&mut self, watch: &Watch, report: &mut Report) -> Result<ControlFlow<()>> {
        sort_by_key(&mut self.closed, &Hit::report_order, watch)?;
        let bar = self.open.iter().map(Hit::report_order).min().unwrap_or((u64::MAX, usize::MAX));
        let ready = self.closed.partition_point(|hit| hit.report_order() < bar);
        for hit in self.closed.drain(..ready) {
            if report(&hit).is_break() {
                return Ok(ControlFlow::Break(()));
            }
            watch.tick(WORK_PER_REPORT)?;
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// The findings of a block that begins at `offset`, without those of needles that are too long for the circle.
pub(super) fn hits(
    needles: &[Needle],
    findings: &Findings,
    offset: u64,
    circle: Option<u64>,
) -> impl Iterator<Item = Hit> {
    let fits = move |group: &&Group| circle.is_none_or(|n| needles[group.needle].shortest() as u64 <= n);
    findings.groups().iter().filter(fits).map(move |group| Hit::new(group, offset))
}
