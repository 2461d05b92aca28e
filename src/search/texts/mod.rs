//! One matcher over many texts, such as short reads.
//!
//! The filters fill a vector's lanes with stretches of one long text, which a read is too short for. So short texts
//! are joined and searched as one (`joined`). That says which patterns may be in which text, and only those pairs are
//! searched again, each text on its own (`run`). The answers are therefore those of one search for each text, and a
//! text without a match costs what its letters would in a chromosome. Threads take runs of texts (`threads`).

mod joined;
mod run;
mod subsets;
#[cfg(test)]
mod tests;
mod threads;

use std::ops::ControlFlow;

use super::{Matcher, Text};
use crate::support::watch::Watch;
use crate::{Locus, Match, Result, StartRange};
use run::{ManyTexts, Report};

/// What a matcher keeps from one search of many texts to the next. It decides only how long they take.
#[derive(Default)]
pub(super) struct Memory {
    subsets: subsets::Subsets,
    joining: joined::Schedule,
}

/// Each method reports, text after text, exactly what its twin without `_many` gives for that text, with the text's
/// index. On short texts it is far faster than a call for each, and the matcher's threads share the texts out.
/// Progress counts the letters of all texts.
impl Matcher {
    /// [`find_starts`](Self::find_starts) in each of `texts`.
    pub fn find_starts_many(
        &self,
        texts: &[Text],
        mut report: impl FnMut(usize, StartRange) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.find_many(texts, Report::Starts, &mut |text, Locus { best, first, last }| {
            report(text, StartRange { first, last, pattern: best.pattern, strand: best.strand })
        })
    }

    /// [`find_matches`](Self::find_matches) in each of `texts`.
    pub fn find_matches_many(
        &self,
        texts: &[Text],
        mut report: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.find_many(texts, Report::Matches, &mut |text, row| report(text, row.best))
    }

    /// [`find_loci`](Self::find_loci) in each of `texts`.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use circpm::{Matcher, Metric, Options, Text};
    ///
    /// let matcher = Matcher::new(b"ACGG", Metric::Edit, 0, &Options::new())?;
    /// let reads = [Text::linear(b"TTGGACTT"), Text::linear(b"GGTTTTAC"), Text::circular(b"GGTTTTAC")];
    /// let mut starts = Vec::new();
    /// let _ = matcher.find_loci_many(&reads, |read, locus| {
    ///     starts.push((read, locus.best.start));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(starts, [(0, 2), (2, 6)]);
    /// # Ok::<(), circpm::Error>(())
    /// ```
    pub fn find_loci_many(
        &self,
        texts: &[Text],
        mut report: impl FnMut(usize, Locus) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.find_many(texts, Report::Loci, &mut report)
    }

    /// [`find_copies`](Self::find_copies) in each of `texts`.
    pub fn find_copies_many(
        &self,
        texts: &[Text],
        mut report: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.find_many(texts, Report::Copies, &mut |text, row| report(text, row.best))
    }

    /// The [`best`](Self::best) match of each of `texts` that has one.
    pub fn find_best_many(
        &self,
        texts: &[Text],
        mut report: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.find_many(texts, Report::Best, &mut |text, row| report(text, row.best))
    }

    fn find_many(&self, texts: &[Text], report: Report, receive: &mut run::Receiver) -> Result<ControlFlow<()>> {
        let search = ManyTexts { compiled: &self.0, memory: &self.1, texts, report };
        threads::search(search, &Watch::new(&self.0.options), receive)
    }
}
