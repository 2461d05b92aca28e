//! The searches over any [`Pillar`], which users reach as `circpm::pillar::*`.

use std::ops::ControlFlow;

use crate::limits::{MAX_FRAGMENT_LEN, MAX_K, MAX_PATTERN_LEN};
use crate::paper::edit::{EditSearch, SeedPlan};
use crate::paper::mismatch::{self, Strings};
use crate::paper::pillar::Pillar;
use crate::support::watch::Watch;
use crate::{Error, Metric, Options, Result, StartRange};

/// The most edits for a pattern that is too long for a matcher. A search holds O(k²) intervals.
const MAX_GIANT_EDITS: u64 = 1 << 10;

/// Reports the maximal ranges of starts in `text` that are within `k` of a rotation of `pattern`, in order.
///
/// Positions count from the beginning of `text`. The back end decides which letters are equal, so of the options only
/// the interrupt callback applies. Every m starts take O(k²) operations of the back end under Hamming distance, and
/// O(k⁶) under edit distance.
///
/// # Errors
///
/// `Argument` for an empty pattern or `k` not below its length, `Limit` past the [`limits`](crate::limits),
/// `Unsupported` for an alphabet, strands, a linear pattern or threads in `options`.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use circpm::pillar::{self, Pillar, Progression};
/// use circpm::{Metric, Options};
///
/// /// The simplest back end: it compares letters.
/// struct Plain;
///
/// impl Pillar for Plain {
///     type Fragment = &'static [u8];
///
///     fn length(&self, fragment: &[u8]) -> u64 {
///         fragment.len() as u64
///     }
///     fn extract(&self, fragment: &'static [u8], start: u64, end: u64) -> &'static [u8] {
///         &fragment[start as usize..end as usize]
///     }
///     fn access(&self, fragment: &[u8], index: u64) -> u32 {
///         fragment[index as usize].into()
///     }
///     fn lcp(&self, a: &[u8], b: &[u8]) -> u64 {
///         a.iter().zip(b).take_while(|(a, b)| a == b).count() as u64
///     }
///     fn lcp_r(&self, a: &[u8], b: &[u8]) -> u64 {
///         a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count() as u64
///     }
///     fn ipm(&self, pattern: &[u8], text: &[u8]) -> Progression {
///         let starts: Vec<u64> = (0..text.len() as u64).filter(|&at| text[at as usize..].starts_with(pattern)).collect();
///         let Some(&first) = starts.first() else { return Progression::EMPTY };
///         Progression { first, step: starts.get(1).map_or(0, |second| second - first), count: starts.len() as u64 }
///     }
/// }
///
/// let (pattern, text, options) = (&b"GATTACA"[..], &b"xxTACAGATxx"[..], Options::new());
/// let mut ranges = Vec::new();
/// let flow = pillar::find_starts(&Plain, pattern, text, Metric::Hamming, 1, &options, |range| {
///     ranges.push(range.first..=range.last);
///     ControlFlow::Continue(())
/// })?;
/// assert!(flow.is_continue());
/// assert_eq!(ranges, [1..=3]);
/// assert_eq!(pillar::count(&Plain, pattern, text, Metric::Hamming, 1, &options)?, 3);
/// assert_eq!(pillar::any(&Plain, pattern, text, Metric::Hamming, 0, &options)?, Some(2));
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn find_starts<P: Pillar>(
    backend: &P,
    pattern: P::Fragment,
    text: P::Fragment,
    metric: Metric,
    k: usize,
    options: &Options,
    mut report: impl FnMut(StartRange) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    let report = &mut |first, last| report(StartRange::plain(first, last));
    answer(backend, [pattern, text], metric, k, options, |plan, strings| plan.starts(strings, u64::MAX, report))
}

/// Some start, if there is one: the paper's decision version. See [`find_starts`] for the arguments and an example.
pub fn any<P: Pillar>(
    backend: &P,
    pattern: P::Fragment,
    text: P::Fragment,
    metric: Metric,
    k: usize,
    options: &Options,
) -> Result<Option<u64>> {
    answer(backend, [pattern, text], metric, k, options, |plan, strings| plan.any(strings))
}

/// The number of starts. They are never listed. See [`find_starts`] for the arguments and an
/// example.
pub fn count<P: Pillar>(
    backend: &P,
    pattern: P::Fragment,
    text: P::Fragment,
    metric: Metric,
    k: usize,
    options: &Options,
) -> Result<u64> {
    answer(backend, [pattern, text], metric, k, options, |plan, strings| plan.count(strings, u64::MAX))
}

fn answer<P: Pillar, T>(
    backend: &P,
    [pattern, text]: [P::Fragment; 2],
    metric: Metric,
    k: usize,
    options: &Options,
    ask: impl FnOnce(&PatternPlan, &Strings<P>) -> Result<T>,
) -> Result<T> {
    check_query(metric, [backend.length(pattern), backend.length(text)], k as u64, options)?;
    let watch = Watch::new(options);
    let strings = Strings::new(backend, pattern, text, &watch);
    ask(&PatternPlan::new(&strings, metric, k as u64)?, &strings)
}

/// What the algorithms learn from the pattern alone. It serves any text of the same back end.
pub(crate) enum PatternPlan {
    Mismatches(mismatch::Plan),
    Edits(Option<SeedPlan>, u64),
}

impl PatternPlan {
    pub(crate) fn new<P: Pillar>(strings: &Strings<P>, metric: Metric, k: u64) -> Result<Self> {
        Ok(match metric {
            Metric::Edit if k > 0 => Self::Edits(SeedPlan::if_cheaper(strings, k)?, k),
            _ => Self::Mismatches(mismatch::Plan::new(strings, mismatch::Query::circular(k))?),
        })
    }

    /// Reports the maximal ranges of the starts below `end`. With mismatches, the text has no room for others.
    pub(crate) fn starts<P: Pillar>(
        &self,
        strings: &Strings<P>,
        end: u64,
        report: &mut dyn FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        match *self {
            Self::Mismatches(ref plan) => mismatch::starts(strings, plan, report),
            Self::Edits(ref plan, k) => EditSearch { strings, plan: plan.as_ref(), k, end }.starts(report),
        }
    }

    /// The number of those starts.
    pub(crate) fn count<P: Pillar>(&self, strings: &Strings<P>, end: u64) -> Result<u64> {
        match *self {
            Self::Mismatches(ref plan) => mismatch::count(strings, plan),
            Self::Edits(ref plan, k) => EditSearch { strings, plan: plan.as_ref(), k, end }.count(),
        }
    }

    pub(crate) fn any<P: Pillar>(&self, strings: &Strings<P>) -> Result<Option<u64>> {
        match *self {
            Self::Mismatches(ref plan) => mismatch::any(strings, plan),
            Self::Edits(ref plan, k) => EditSearch { strings, plan: plan.as_ref(), k, end: u64::MAX }.any(),
        }
    }
}

/// Checks the arguments of a search for m letters in n.
pub(crate) fn check_query(metric: Metric, [m, n]: [u64; 2], k: u64, options: &Options) -> Result<()> {
    options.check("a search over a back end", &[])?;
    if m == 0 {
        Err(Error::argument("the pattern is empty"))
    } else if k >= m {
        Err(Error::argument(format!("k = {k} is not below the pattern's length, {m}")))
    } else if m.max(n) > MAX_FRAGMENT_LEN {
        Err(Error::limit(format!("{} letters are more than the limit of {MAX_FRAGMENT_LEN}", m.max(n))))
    } else if k > MAX_K as u64 {
        Err(Error::limit(format!("k = {k} is above the limit of {MAX_K}")))
    } else if metric == Metric::Edit && m > MAX_PATTERN_LEN as u64 && k > MAX_GIANT_EDITS {
        Err(Error::limit(format!(
            "a pattern of more than {MAX_PATTERN_LEN} letters takes at most {MAX_GIANT_EDITS} edits, not {k}"
        )))
    } else {
        Ok(())
    }
}
