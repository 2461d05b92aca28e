//! A linear text that arrives in chunks.

use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::Text;
use super::compiled::{Compiled, Workspace};
use super::merge::{Hit, Report};
use crate::Result;
use crate::block::Detail;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// Small chunks are gathered until they hold this many starts, so that the cost of a search is spread.
const BATCH_STARTS: usize = 1 << 16;
/// The same with threads, which need more to share.
const THREADED_BATCH_STARTS: usize = 1 << 22;

/// A search of one linear text after another, each fed in chunks of any size.
///
/// The results, and their order, are those for the whole text, though they may come some chunks late. Memory does
/// not grow with the text. After a break or an error, [`feed`](Self::feed) and [`finish`](Self::finish) report
/// nothing and return the same again, until `finish` has reset the stream.
///
/// ```
/// use circpm::{Matcher, Metric, Options};
/// use std::ops::ControlFlow;
///
/// let matcher = Matcher::new(b"GATTACA", Metric::Hamming, 0, &Options::new())?;
/// let mut stream = matcher.stream_matches();
/// let mut starts = Vec::new();
/// let mut report = |found: circpm::Match| {
///     starts.push(found.start);
///     ControlFlow::Continue(())
/// };
/// for chunk in [b"xxxTAC", b"AGATxx"] {
///     let _ = stream.feed(chunk, &mut report)?;
/// }
/// let _ = stream.finish(&mut report)?;
/// assert_eq!(starts, [3]);
/// # Ok::<(), circpm::Error>(())
/// ```
pub struct Stream<T> {
    convert: fn(&Compiled, &Hit) -> T,
    cursor: Cursor,
    /// The letters from the first start that is not decided yet.
    undecided: Vec<u8>,
    outcome: Result<ControlFlow<()>>,
}

/// A search that has decided every start below `offset`.
struct Cursor {
    compiled: Arc<Compiled>,
    detail: Detail,
    workspace: Workspace,
    offset: u64,
}

impl<T> Stream<T> {
    pub(super) fn new(compiled: Arc<Compiled>, detail: Detail, convert: fn(&Compiled, &Hit) -> T) -> Self {
        let cursor = Cursor { compiled, detail, workspace: Workspace::default(), offset: 0 };
        let mut stream = Self { convert, cursor, undecided: Vec::new(), outcome: Ok(ControlFlow::Continue(())) };
        stream.reset();
        stream
    }

    /// Takes the next letters of the text.
    pub fn feed(&mut self, chunk: &[u8], mut report: impl FnMut(T) -> ControlFlow<()>) -> Result<ControlFlow<()>> {
        if self.outcome == Ok(ControlFlow::Continue(())) {
            let (compiled, convert) = (Arc::clone(&self.cursor.compiled), self.convert);
            self.outcome = self.take(chunk, &Watch::new(&compiled.options), &mut |hit| report(convert(&compiled, hit)));
        }
        self.outcome.clone()
    }

    /// Ends the text, reports the rest, and makes the stream ready for a new one.
    pub fn finish(&mut self, mut report: impl FnMut(T) -> ControlFlow<()>) -> Result<ControlFlow<()>> {
        let mut outcome = self.outcome.clone();
        if outcome == Ok(ControlFlow::Continue(())) {
            let (compiled, convert) = (Arc::clone(&self.cursor.compiled), self.convert);
            outcome = self.drain(&Watch::new(&compiled.options), &mut |hit| report(convert(&compiled, hit)));
        }
        self.reset();
        outcome
    }

    /// Drops the text so far, without a report.
    pub(crate) fn reset(&mut self) {
        self.cursor.workspace.merger.reset(self.cursor.detail, None);
        self.cursor.offset = 0;
        self.undecided.clear();
        self.outcome = Ok(ControlFlow::Continue(()));
    }

    fn take(&mut self, chunk: &[u8], watch: &Watch, report: &mut Report) -> Result<ControlFlow<()>> {
        let compiled = &self.cursor.compiled;
        let overlap = compiled.searcher.reach - 1;
        let batch_starts = if compiled.threads == 1 { BATCH_STARTS } else { THREADED_BATCH_STARTS };
        let batch = batch_starts.max(4 * overlap) + overlap;
        // A large chunk is searched where it lies, and only the seam is copied.
        let is_large = chunk.len() >= batch;
        self.undecided.try_extend_from_slice(if is_large { &chunk[..overlap] } else { chunk })?;
        if !is_large && self.undecided.len() < batch {
            return Ok(ControlFlow::Continue(()));
        }
        let starts = self.undecided.len() - overlap;
        let flow = self.cursor.advance(&self.undecided, 0..starts, watch, report)?;
        self.undecided.drain(..starts);
        if !is_large || flow.is_break() {
            return Ok(flow);
        }
        let starts = chunk.len() - overlap;
        self.undecided.copy_from_slice(&chunk[starts..]);
        self.cursor.advance(chunk, 0..starts, watch, report)
    }

    fn drain(&mut self, watch: &Watch, report: &mut Report) -> Result<ControlFlow<()>> {
        let starts = self.cursor.compiled.starts_of(Text::linear(&self.undecided));
        let flow = self.cursor.advance(&self.undecided, starts, watch, report)?;
        if flow.is_break() { Ok(flow) } else { self.cursor.workspace.merger.finish(watch, report) }
    }
}

impl Cursor {
    /// Decides `starts` of `letters`, which begin at `offset`.
    fn advance(
        &mut self,
        letters: &[u8],
        starts: Range<usize>,
        watch: &Watch,
        report: &mut Report,
    ) -> Result<ControlFlow<()>> {
        let Self { compiled, detail, workspace: Workspace { scratch, merger }, offset } = self;
        watch.advance(*offset, 0);
        compiled.scan(Text::linear(letters), starts, *detail, scratch, watch, &mut |block, findings| {
            let span = (*offset, *offset + block.len() as u64);
            *offset = span.1;
            watch.advance(*offset, 0);
            merger.absorb(&compiled.searcher.needles, findings, span, watch, report)
        })
    }
}

impl<T> fmt::Debug for Stream<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fed = self.cursor.offset + self.undecided.len() as u64;
        formatter.debug_struct("Stream").field("fed", &fed).finish_non_exhaustive()
    }
}
