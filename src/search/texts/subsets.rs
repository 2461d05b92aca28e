//! Matchers for parts of a matcher's patterns, on one thread. Each is made on first need, and kept.

use std::ops::Range;
use std::sync::OnceLock;

use crate::search::Pattern;
use crate::search::compiled::Compiled;
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Result, Strand, reverse_complement};

/// The patterns that may get a matcher of their own. Each takes some tens of kilobytes with its buffers.
pub(super) const MOST_SINGLES: usize = 2048;

type Slot = OnceLock<Box<[Compiled; 1]>>;

#[derive(Default)]
pub(super) struct Subsets {
    unthreaded: Slot,
    singles: OnceLock<Vec<Slot>>,
}

impl Subsets {
    /// All the patterns of `whole`, for a worker, which must start no threads of its own.
    pub(super) fn unthreaded(&self, whole: &Compiled, watch: &Watch) -> Result<&Compiled> {
        Ok(&get_or_make(&self.unthreaded, || subset(whole, 0..pattern_count(whole), watch))?[0])
    }

    /// One pattern of `whole`, whose index is below [`MOST_SINGLES`].
    pub(super) fn single(&self, whole: &Compiled, pattern: usize, watch: &Watch) -> Result<&Compiled> {
        let empty = || memory::collected((0..pattern_count(whole).min(MOST_SINGLES)).map(|_| Slot::new()));
        let slot = &get_or_make(&self.singles, empty)?[pattern];
        Ok(&get_or_make(slot, || subset(whole, pattern..pattern + 1, watch))?[0])
    }
}

pub(super) fn pattern_count(compiled: &Compiled) -> usize {
    compiled.searcher.needles.len() / compiled.options.strands.each().len()
}

/// No thread waits for another to make the value, so each stays free to be interrupted.
fn get_or_make<T>(slot: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    slot.get().map_or_else(|| make().map(|made| slot.get_or_init(|| made)), Ok)
}

fn subset(whole: &Compiled, patterns: Range<usize>, watch: &Watch) -> Result<Box<[Compiled; 1]>> {
    let (needles, strands) = (&whole.searcher.needles, whole.options.strands.each().len());
    let mut given = memory::with_capacity(patterns.len())?;
    for needle in patterns.map(|pattern| &needles[pattern * strands]) {
        let mut letters = memory::collected(needle.letters().iter().copied())?;
        if needle.strand == Strand::Reverse {
            reverse_complement(&mut letters);
        }
        given.push((letters, needle.k));
        watch.poll(needle.m)?;
    }
    let patterns = memory::collected(given.iter().map(|(letters, k)| Pattern::new(letters, *k)))?;
    memory::boxed(Compiled::new(&patterns, needles[0].metric, &whole.options.clone().threads(1), watch)?)
}
