//! The paper's other settings: searching one fragment of a collection of strings in another.

mod by_rules;
mod fragment;
mod plan;
mod ropes;
mod search;
mod store;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::ControlFlow;

pub use fragment::{Fragment, Rule};
use plan::Plan;
pub(crate) use ropes::check_rule_count;
use search::Goal;
use store::Store;

use crate::block::ranges::Ranges;
use crate::limits::MAX_FRAGMENT_LEN;
use crate::options::Setting;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Error, Metric, Options, Result, StartRange};

/// How a [`Collection`] keeps its strings. The answers are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CollectionKind {
    /// Indexed as they are added, so that a search takes time by n/m and k, not by the lengths.
    Indexed,
    /// In 1, 2 or 4 bits a letter, while the collection has at most 2, 4 or 16 different ones. Letters that are packed
    /// already can be [borrowed](Collection::add_borrowed_packed).
    Packed,
    /// As they are, and perhaps [borrowed](Collection::add_borrowed). A search takes little extra memory.
    ReadOnly,
    /// As a grammar, which holds repetitive strings of up to 2^62 letters and [joins](Collection::concat) them quickly.
    Grammar,
}

/// Strings whose fragments are searched in one another. Letters compare as they are, and every rotation counts.
///
/// Strings never change once added. Searches may run side by side. A call that fails adds no string, and leaves the
/// collection usable. `'a` is the lifetime of [borrowed](Self::add_borrowed) letters.
///
/// ```
/// use circpm::{Collection, CollectionKind, Metric, Options};
///
/// let mut strings = Collection::new(CollectionKind::Grammar, &Options::new())?;
/// let pattern = strings.add(b"cab")?;
/// let mut text = strings.add(b"abcx")?;
/// for _ in 0..40 {
///     text = strings.concat(text, text)?;
/// }
/// assert_eq!(strings.count(pattern, text, Metric::Hamming, 0)?, 1 << 40);
/// assert_eq!(strings.any(pattern, text.part(1..8)?, Metric::Hamming, 0)?, Some(3));
/// # Ok::<(), circpm::Error>(())
/// ```
pub struct Collection<'a> {
    store: Store<'a>,
    options: Options,
    /// The letters that were added or borrowed, but for 32-bit ones.
    letters: u64,
}

impl<'a> Collection<'a> {
    /// An empty collection. Of the options it honours the engine and the interrupt callback, and for `Packed` and
    /// `ReadOnly` the [index memory](Options::index_memory).
    pub fn new(kind: CollectionKind, options: &Options) -> Result<Self> {
        match kind {
            CollectionKind::Packed | CollectionKind::ReadOnly => {
                options.check("a collection", &[Setting::IndexMemory])?;
            }
            _ => options.check("an indexed or grammar collection", &[])?,
        }
        Ok(Self { store: Store::new(kind, &Watch::new(options))?, options: options.clone(), letters: 0 })
    }

    /// Adds a copy of `letters`, and gives the whole of the new string.
    pub fn add(&mut self, letters: &[u8]) -> Result<Fragment> {
        check_len(letters.len())?;
        let added = self.store.add(letters, &Watch::new(&self.options));
        added.inspect(|fragment| self.letters = self.letters.saturating_add(fragment.len()))
    }

    /// Adds `letters` without a copy. Only for `ReadOnly`.
    pub fn add_borrowed(&mut self, letters: &'a [u8]) -> Result<Fragment> {
        check_len(letters.len())?;
        self.store.add_borrowed(letters).inspect(|fragment| self.letters = self.letters.saturating_add(fragment.len()))
    }

    /// Adds the first `len` letters of `bytes`, which are packed already, without a copy. Only for `Packed`.
    ///
    /// `code` has the 2, 4 or 16 different letters that the numbers of 1, 2 or 4 bits stand for. The first letter of a
    /// byte is in its highest bits. A `.2bit` file has the code `TCAG`, and a BAM record `=ACMGRSVTWYHKDBN`.
    ///
    /// ```
    /// # use circpm::{Collection, CollectionKind, Metric, Options};
    /// let mut strings = Collection::new(CollectionKind::Packed, &Options::new())?;
    /// let text = strings.add_borrowed_packed(&[0b00_01_10_11, 0b11_10_00_00], 6, b"TCAG")?; // TCAGGA
    /// let pattern = strings.add(b"GGCA")?;
    /// assert_eq!(strings.any(pattern, text, Metric::Hamming, 0)?, Some(1));
    /// # Ok::<(), circpm::Error>(())
    /// ```
    pub fn add_borrowed_packed(&mut self, bytes: &'a [u8], len: usize, code: &[u8]) -> Result<Fragment> {
        check_len(len)?;
        let added = self.store.add_borrowed_packed(bytes, len, code);
        added.inspect(|fragment| self.letters = self.letters.saturating_add(fragment.len()))
    }

    /// Adds a copy of 32-bit letters, of which those below 256 are the bytes. Only for `Indexed` and `Grammar`.
    ///
    /// ```
    /// # use circpm::{Collection, CollectionKind, Metric, Options};
    /// let mut genes = Collection::new(CollectionKind::Indexed, &Options::new())?;
    /// let (operon, genome) = (genes.add_wide(&[700, 800, 900])?, genes.add_wide(&[5, 900, 700, 800, 6])?);
    /// assert_eq!(genes.any(operon, genome, Metric::Edit, 0)?, Some(1));
    /// # Ok::<(), circpm::Error>(())
    /// ```
    pub fn add_wide(&mut self, letters: &[u32]) -> Result<Fragment> {
        self.store.add_wide(letters, &Watch::new(&self.options))
    }

    /// Adds the string of the last rule of a straight-line program. Only for `Grammar`.
    ///
    /// There are 1 to [`MAX_RULES`](crate::limits::MAX_RULES) rules. Each refers only to bytes and earlier rules, and
    /// spells at most [`MAX_FRAGMENT_LEN`](crate::limits::MAX_FRAGMENT_LEN) letters.
    ///
    /// ```
    /// # use circpm::{Collection, CollectionKind, Options, Rule};
    /// let ab = Rule { left: b'a'.into(), right: b'b'.into() };
    /// let abab = Rule { left: Rule::FIRST, right: Rule::FIRST };
    /// let mut strings = Collection::new(CollectionKind::Grammar, &Options::new())?;
    /// assert_eq!(strings.add_program([ab, abab])?.len(), 4);
    /// # Ok::<(), circpm::Error>(())
    /// ```
    pub fn add_program(
        &mut self,
        rules: impl IntoIterator<Item = Rule, IntoIter: ExactSizeIterator>,
    ) -> Result<Fragment> {
        self.store.add_program(rules.into_iter(), &Watch::new(&self.options))
    }

    /// Adds `left` followed by `right`, in polylogarithmic time. Only for `Grammar`.
    pub fn concat(&mut self, left: Fragment, right: Fragment) -> Result<Fragment> {
        self.store.concat(left, right, &Watch::new(&self.options))
    }

    /// Reports, in order, the maximal ranges of starts at which `text` is within `k` of a rotation of `pattern`.
    /// Positions count from the start of `text`. The result says whether `report` broke off.
    pub fn find_starts(
        &self,
        pattern: Fragment,
        text: Fragment,
        metric: Metric,
        k: usize,
        mut report: impl FnMut(StartRange) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let mut ranges = Ranges::new(|first, last| report(StartRange::plain(first, last)));
        let mut take = |first, last, decided| {
            ranges.push(first, last)?;
            ranges.decided_below(decided)
        };
        let flow = Plan::new(self, pattern, text, metric, k)?.run(&mut Goal::Starts(&mut take))?;
        Ok(ranges.finish(flow))
    }

    /// All that [`find_starts`](Self::find_starts) reports.
    pub fn starts(&self, pattern: Fragment, text: Fragment, metric: Metric, k: usize) -> Result<Vec<StartRange>> {
        let (mut ranges, mut outcome) = (Vec::new(), Ok(()));
        let _ = self.find_starts(pattern, text, metric, k, |range| {
            outcome = ranges.try_push(range);
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        outcome.map(|()| ranges)
    }

    /// Some start, if there is one.
    pub fn any(&self, pattern: Fragment, text: Fragment, metric: Metric, k: usize) -> Result<Option<u64>> {
        let mut start = None;
        Plan::new(self, pattern, text, metric, k)?.run(&mut Goal::Any(&mut start)).map(|_| start)
    }

    /// The number of starts.
    pub fn count(&self, pattern: Fragment, text: Fragment, metric: Metric, k: usize) -> Result<u64> {
        let mut count = 0;
        Plan::new(self, pattern, text, metric, k)?.run(&mut Goal::Count(&mut count)).map(|_| count)
    }
}

fn check_len(len: usize) -> Result<()> {
    match len as u64 {
        ..=MAX_FRAGMENT_LEN => Ok(()),
        len => Err(Error::limit(format!("{len} letters are more than the limit of {MAX_FRAGMENT_LEN}"))),
    }
}

impl fmt::Debug for Collection<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Collection").field("kind", &self.store.kind()).finish_non_exhaustive()
    }
}
