//! The search of a run of texts on the calling thread.

use std::ops::{ControlFlow, Range};

use super::Memory;
use super::joined::{Candidate, Joined};
use super::subsets::{MOST_SINGLES, pattern_count};
use crate::block::Detail;
use crate::search::compiled::Compiled;
use crate::search::{Text, copies};
use crate::support::memory::TryGrow;
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;
use crate::{Locus, Match, Result};

/// What a search of an empty text costs.
const TEXT_WORK: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Report {
    Starts,
    Matches,
    Loci,
    Copies,
    Best,
}

/// Receives a text's index and a row. A locus has room for the row of any report.
pub(super) type Receiver<'r> = dyn FnMut(usize, Locus) -> ControlFlow<()> + 'r;

/// One call over many texts.
#[derive(Clone, Copy)]
pub(super) struct ManyTexts<'a> {
    pub(super) compiled: &'a Compiled,
    pub(super) memory: &'a Memory,
    pub(super) texts: &'a [Text<'a>],
    pub(super) report: Report,
}

impl ManyTexts<'_> {
    /// Reports the rows of the texts at `indices`, and tells `advance` of the texts that are done.
    pub(super) fn run(
        &self,
        mut indices: Range<usize>,
        watch: &Watch,
        advance: &mut dyn FnMut(Range<usize>),
        receive: &mut Receiver,
    ) -> Result<ControlFlow<()>> {
        let (mut joined, mut rows, schedule) = (Joined::default(), Vec::new(), &self.memory.joining);
        while !indices.is_empty() {
            let (count, is_joined) = schedule.next(self.compiled, &self.texts[indices.clone()]);
            let taken = indices.start..indices.start + count;
            let flow = watch.without_progress(|| {
                let texts = &self.texts[taken.clone()];
                match if is_joined { joined.filter(self.compiled, texts, schedule, watch)? } else { None } {
                    Some(candidates) => until_break(candidates.chunk_by(|a, b| a.0 == b.0), |candidates| {
                        self.verify(taken.start + candidates[0].0, candidates, &mut rows, watch, receive)
                    }),
                    None => until_break(taken.clone(), |index| self.alone(index, watch, receive)),
                }
            })?;
            if flow.is_break() {
                return Ok(flow);
            }
            indices.start = taken.end;
            advance(taken);
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Searches one text for all patterns.
    pub(super) fn alone(&self, index: usize, watch: &Watch, receive: &mut Receiver) -> Result<ControlFlow<()>> {
        watch.poll(TEXT_WORK)?;
        self.rows(self.compiled, self.texts[index], watch, &mut |row| receive(index, row))
    }

    /// Searches one text for the patterns of its `candidates`: one by one, if that spares most of the dense scans.
    fn verify(
        &self,
        index: usize,
        candidates: &[Candidate],
        rows: &mut Vec<Locus>,
        watch: &Watch,
        receive: &mut Receiver,
    ) -> Result<ControlFlow<()>> {
        let needles_per_pattern = self.compiled.searcher.needles.len() / pattern_count(self.compiled);
        let is_spared = 2 * candidates.len() * needles_per_pattern <= self.compiled.searcher.dense_needles();
        if !is_spared || candidates.iter().any(|&(_, pattern)| pattern >= MOST_SINGLES) {
            return self.alone(index, watch, receive);
        }
        rows.clear();
        for &(_, pattern) in candidates {
            let (single, mut stored) = (self.memory.subsets.single(self.compiled, pattern, watch)?, Ok(()));
            let _ = self.rows(single, self.texts[index], watch, &mut |row| {
                stored = rows.try_push(Locus { best: Match { pattern, ..row.best }, ..row });
                if stored.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            stored?;
        }
        sort_by_key(rows, &|row| (self.place(row), row.best.pattern, row.best.strand), watch)?;
        let most = if self.report == Report::Best { 1 } else { rows.len() };
        Ok(rows.iter().take(most).try_for_each(|&row| receive(index, row)))
    }

    /// What orders the rows of a text, before pattern and strand do.
    fn place(&self, row: &Locus) -> (u64, u64) {
        match self.report {
            Report::Starts | Report::Loci => (0, row.last),
            Report::Matches | Report::Copies => (0, row.best.start),
            Report::Best => (row.best.distance, row.best.start),
        }
    }

    fn rows(
        &self,
        compiled: &Compiled,
        text: Text,
        watch: &Watch,
        receive: &mut dyn FnMut(Locus) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let detail = match self.report {
            Report::Starts => Detail::Starts,
            Report::Matches => Detail::Matches,
            Report::Loci => Detail::Loci,
            Report::Copies => {
                let copies = copies::find(compiled, text, watch)?;
                return Ok(copies.iter().try_for_each(|copy| receive(compiled.as_locus(copy))));
            }
            Report::Best => {
                let best = compiled.find_one(text, Detail::Best, watch)?;
                return Ok(best.into_iter().try_for_each(|best| receive(Locus { best, first: 0, last: 0 })));
            }
        };
        compiled.find(text, detail, watch, &mut |hit| receive(compiled.as_locus(hit)))
    }
}

/// Calls `step` on each of `items`, up to its first error or break.
fn until_break<T>(
    items: impl IntoIterator<Item = T>,
    step: impl FnMut(T) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<()>> {
    items
        .into_iter()
        .map(step)
        .find(|flow| *flow != Ok(ControlFlow::Continue(())))
        .unwrap_or(Ok(ControlFlow::Continue(())))
}
