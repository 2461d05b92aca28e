//! The search for patterns in a text: the public face.

mod align;
#[cfg(test)]
mod bounds_tests;
mod compiled;
mod copies;
pub(crate) mod crew;
mod merge;
pub(crate) mod pool;
mod prefix_match;
mod profile;
mod scanner;
mod searcher;
mod stream;
mod substrings;
mod text;
mod texts;
mod threads;
mod tiling;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::block::Detail;
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Cigar, Locus, Match, Metric, Options, Result, StartRange};
use compiled::Compiled;

pub(crate) use compiled::check_pattern_count;
pub(crate) use crew::WORKER_NAME;
pub use prefix_match::prefix_match;
pub use profile::mismatch_profile;
pub(crate) use scanner::Scanner;
pub use stream::Stream;
pub use substrings::{Substring, common_substrings};
pub use text::Text;

/// One pattern of a set, with its own threshold.
#[derive(Clone, Copy, Debug)]
pub struct Pattern<'p> {
    letters: &'p [u8],
    k: usize,
}

impl<'p> Pattern<'p> {
    /// `letters`, to be found with at most `k` errors.
    pub fn new(letters: &'p [u8], k: usize) -> Self {
        Self { letters, k }
    }
}

/// Patterns, ready to be searched for in any number of texts, from any number of threads. A clone shares them.
///
/// Each `find_` method calls back for one result after another, and returns `Break` if the callback did. Its twin
/// without the prefix collects the results.
///
/// ```
/// use circpm::{Matcher, Metric, Options, Text};
///
/// let matcher = Matcher::new(b"ACGG", Metric::Edit, 0, &Options::new())?;
/// assert_eq!(matcher.best(b"GGTTTTAC")?, None);
/// let found = matcher.best(Text::circular(b"GGTTTTAC"))?.unwrap();
/// assert_eq!((found.start, found.end), (6, 10));
/// # Ok::<(), circpm::Error>(())
/// ```
#[derive(Clone)]
pub struct Matcher(Arc<Compiled>, Arc<texts::Memory>);

impl Matcher {
    /// A matcher for one pattern, which is not empty, with `k` below its length.
    pub fn new(pattern: &[u8], metric: Metric, k: usize, options: &Options) -> Result<Self> {
        Self::new_many(&[Pattern::new(pattern, k)], metric, options)
    }

    /// A matcher for a set of patterns, which one pass over the text finds together.
    pub fn new_many(patterns: &[Pattern], metric: Metric, options: &Options) -> Result<Self> {
        Ok(Self(Arc::new(Compiled::new(patterns, metric, options, &Watch::new(options))?), Arc::default()))
    }

    /// Reports the ranges of starts, by last start, pattern and strand.
    pub fn find_starts<'t>(
        &self,
        text: impl Into<Text<'t>>,
        mut report: impl FnMut(StartRange) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.find(text.into(), Detail::Starts, &mut |hit| report(self.0.as_range(hit)))
    }

    /// Reports every start with its witness, by start, pattern and strand.
    pub fn find_matches<'t>(
        &self,
        text: impl Into<Text<'t>>,
        mut report: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.find(text.into(), Detail::Matches, &mut |hit| report(self.0.as_match(hit)))
    }

    /// Reports the loci, by last start, pattern and strand.
    pub fn find_loci<'t>(
        &self,
        text: impl Into<Text<'t>>,
        mut report: impl FnMut(Locus) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.find(text.into(), Detail::Loci, &mut |hit| report(self.0.as_locus(hit)))
    }

    /// Reports the copies in each locus, by start, pattern and strand: occurrences that do not overlap, in one
    /// rotation wherever that stays within k. They come when the whole text has been searched.
    pub fn find_copies<'t>(
        &self,
        text: impl Into<Text<'t>>,
        report: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        Ok(self.copies(text)?.into_iter().try_for_each(report))
    }

    /// All that [`find_starts`](Self::find_starts) reports.
    pub fn starts<'t>(&self, text: impl Into<Text<'t>>) -> Result<Vec<StartRange>> {
        self.0.collect(text.into(), Detail::Starts, &Watch::new(&self.0.options), Compiled::as_range)
    }

    /// All that [`find_matches`](Self::find_matches) reports.
    pub fn matches<'t>(&self, text: impl Into<Text<'t>>) -> Result<Vec<Match>> {
        self.0.collect(text.into(), Detail::Matches, &Watch::new(&self.0.options), Compiled::as_match)
    }

    /// All that [`find_loci`](Self::find_loci) reports.
    pub fn loci<'t>(&self, text: impl Into<Text<'t>>) -> Result<Vec<Locus>> {
        self.0.collect(text.into(), Detail::Loci, &Watch::new(&self.0.options), Compiled::as_locus)
    }

    /// All that [`find_copies`](Self::find_copies) reports.
    pub fn copies<'t>(&self, text: impl Into<Text<'t>>) -> Result<Vec<Match>> {
        let copies = copies::find(&self.0, text.into(), &Watch::new(&self.0.options))?;
        memory::collected(copies.iter().map(|copy| self.0.as_match(copy)))
    }

    /// The match with the smallest distance, start, pattern and strand, in that order.
    pub fn best<'t>(&self, text: impl Into<Text<'t>>) -> Result<Option<Match>> {
        self.0.find_one(text.into(), Detail::Best, &Watch::new(&self.0.options))
    }

    /// Some occurrence, found as soon as possible. Its distance is that of the span and rotation it names, and need
    /// not be the least at its start.
    pub fn any<'t>(&self, text: impl Into<Text<'t>>) -> Result<Option<Match>> {
        self.0.find_one(text.into(), Detail::Any, &Watch::new(&self.0.options))
    }

    /// The alignment of a match that this matcher found in `text`. The text is the reference and is read forward.
    pub fn align<'t>(&self, text: impl Into<Text<'t>>, found: &Match) -> Result<Cigar> {
        align::align(&self.0, text.into(), found)
    }

    /// [`find_starts`](Self::find_starts) for a text that comes in chunks.
    pub fn stream_starts(&self) -> Stream<StartRange> {
        Stream::new(Arc::clone(&self.0), Detail::Starts, Compiled::as_range)
    }

    /// [`find_matches`](Self::find_matches) for a text that comes in chunks.
    pub fn stream_matches(&self) -> Stream<Match> {
        Stream::new(Arc::clone(&self.0), Detail::Matches, Compiled::as_match)
    }

    /// [`find_loci`](Self::find_loci) for a text that comes in chunks.
    pub fn stream_loci(&self) -> Stream<Locus> {
        Stream::new(Arc::clone(&self.0), Detail::Loci, Compiled::as_locus)
    }

    fn find(&self, text: Text, detail: Detail, report: &mut merge::Report) -> Result<ControlFlow<()>> {
        self.0.find(text, detail, &Watch::new(&self.0.options), report)
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let patterns = self.0.searcher.needles.len() / self.0.options.strands.each().len();
        formatter.debug_struct("Matcher").field("patterns", &patterns).field("options", &self.0.options).finish()
    }
}
