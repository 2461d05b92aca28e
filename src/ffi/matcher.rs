//! Matchers and their searches.

use libc::{c_char, c_void};

use super::boundary::{
    Out, OutArray, construct, destroy, flow_status, found_status, guarded, items, letters, required,
};
use super::options::{circpm_options, metric_from, options_or_default};
use super::results::{circpm_locus_fn, circpm_match, circpm_match_fn, circpm_range_fn, reporter};
use super::status::circpm_status;
use crate::search::check_pattern_count;
use crate::support::memory;
use crate::{Error, Matcher, Pattern, Result, Text};

/// A bit of `flags`: the text is a circle, so an occurrence may run over its end and on from its beginning.
pub const CIRCPM_TEXT_CIRCULAR: u32 = 1;

/// Patterns, ready to be searched for. A matcher copies its patterns and options and never changes, so any number of
/// threads may search with it at once.
pub struct circpm_matcher(pub(super) Matcher);

/// One pattern of a set.
#[repr(C)]
pub struct circpm_pattern {
    /// The letters. They need no NUL.
    pub letters: *const c_char,
    /// How many there are: at least 1.
    pub len: usize,
    /// The most errors in an occurrence: below `len`.
    pub k: usize,
}

/// The arguments that every search begins with.
///
/// # Safety
/// The pointers are NULL or valid for `'a`.
#[inline]
pub(super) unsafe fn search<'a>(
    matcher: *const circpm_matcher,
    text: *const c_char,
    len: usize,
    flags: u32,
) -> Result<(&'a Matcher, Text<'a>)> {
    // SAFETY: the caller's promise.
    let (matcher, text) = unsafe { (required(matcher, "matcher")?, letters(text, len, "text")?) };
    match flags {
        0 => Ok((&matcher.0, Text::linear(text))),
        CIRCPM_TEXT_CIRCULAR => Ok((&matcher.0, Text::circular(text))),
        _ => Err(Error::argument(format!("flags {flags:#x} has a bit that is not known"))),
    }
}

/// Makes a matcher for the places within `k` errors of any rotation of `pattern`. `metric` is a CIRCPM_METRIC_
/// value, and `k` is below `len`. More than 2^27 letters, or `k` above 2^20, give CIRCPM_ERR_LIMIT. Release it with
/// circpm_matcher_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_matcher_new(
    pattern: *const c_char,
    len: usize,
    metric: u32,
    k: usize,
    options: *const circpm_options,
    out: *mut *mut circpm_matcher,
) -> circpm_status {
    // SAFETY: the header's contract, and the array of one lives through the call.
    unsafe { circpm_matcher_new_many(&circpm_pattern { letters: pattern, len, k }, 1, metric, options, out) }
}

/// Makes a matcher for `count` patterns, at least one, which one pass over the text finds together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_matcher_new_many(
    patterns: *const circpm_pattern,
    count: usize,
    metric: u32,
    options: *const circpm_options,
    out: *mut *mut circpm_matcher,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(out, || {
            check_pattern_count(count)?;
            let given = items(patterns, count, "patterns")?;
            let mut patterns = memory::with_capacity(count)?;
            for pattern in given {
                patterns.push(Pattern::new(letters(pattern.letters, pattern.len, "a pattern")?, pattern.k));
            }
            Matcher::new_many(&patterns, metric_from(metric)?, &options_or_default(options)).map(circpm_matcher)
        })
    }
}

/// Releases a matcher. NULL is fine, and its streams go on working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_matcher_free(matcher: *mut circpm_matcher) {
    // SAFETY: the header's contract.
    unsafe { destroy(matcher) }
}

/// Reports the ranges of starts, by (last, pattern, strand). A start is a position from which some span of the text
/// is within k of some rotation. `flags` is 0 or CIRCPM_TEXT_CIRCULAR. Finding nothing is CIRCPM_OK too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_find_starts(
    matcher: *const circpm_matcher,
    text: *const c_char,
    len: usize,
    flags: u32,
    report: circpm_range_fn,
    user: *mut c_void,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let ((matcher, text), report) = unsafe { (search(matcher, text, len, flags)?, reporter(report, user)?) };
        matcher.find_starts(text, report).map(flow_status)
    })
}

/// Reports every start with its witness, by (start, pattern, strand).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_find_matches(
    matcher: *const circpm_matcher,
    text: *const c_char,
    len: usize,
    flags: u32,
    report: circpm_match_fn,
    user: *mut c_void,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let ((matcher, text), report) = unsafe { (search(matcher, text, len, flags)?, reporter(report, user)?) };
        matcher.find_matches(text, report).map(flow_status)
    })
}

/// Reports the loci, by (last, pattern, strand). One copy gives one locus; copies in tandem usually merge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_find_loci(
    matcher: *const circpm_matcher,
    text: *const c_char,
    len: usize,
    flags: u32,
    report: circpm_locus_fn,
    user: *mut c_void,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let ((matcher, text), report) = unsafe { (search(matcher, text, len, flags)?, reporter(report, user)?) };
        matcher.find_loci(text, report).map(flow_status)
    })
}

/// Reports the copies in each locus, by (start, pattern, strand): occurrences that do not overlap, in one rotation
/// wherever that stays within k. They come when the whole text has been searched.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_find_copies(
    matcher: *const circpm_matcher,
    text: *const c_char,
    len: usize,
    flags: u32,
    report: circpm_match_fn,
    user: *mut c_void,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let ((matcher, text), report) = unsafe { (search(matcher, text, len, flags)?, reporter(report, user)?) };
        matcher.find_copies(text, report).map(flow_status)
    })
}

/// Stores the match with the smallest (distance, start, pattern, strand), or gives CIRCPM_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_find_best(
    matcher: *const circpm_matcher,
    text: *const c_char,
    len: usize,
    flags: u32,
    out: *mut circpm_match,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let ((matcher, text), out) = unsafe { (search(matcher, text, len, flags)?, Out::new(out, "out")?) };
        Ok(found_status(matcher.best(text)?.map(Into::into), out))
    })
}

/// Stores some occurrence, found as soon as possible, or gives CIRCPM_NOT_FOUND. Its distance is that of the span
/// and rotation it names, and need not be the least at its start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_find_any(
    matcher: *const circpm_matcher,
    text: *const c_char,
    len: usize,
    flags: u32,
    out: *mut circpm_match,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let ((matcher, text), out) = unsafe { (search(matcher, text, len, flags)?, Out::new(out, "out")?) };
        Ok(found_status(matcher.any(text)?.map(Into::into), out))
    })
}

/// Writes the CIGAR of a match that this matcher found in this text, with a NUL. Its operations are =, X, I and D;
/// the text is the reference, read forward, as in SAM.
///
/// `*needed` gets the size with the NUL. A smaller `capacity` gives CIRCPM_ERR_LIMIT, so NULL and 0 ask for the size.
/// A match whose span is not at its distance from its rotation gives CIRCPM_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_align(
    matcher: *const circpm_matcher,
    text: *const c_char,
    len: usize,
    flags: u32,
    r#match: *const circpm_match,
    cigar: *mut c_char,
    capacity: usize,
    needed: *mut usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let ((matcher, text), found, out, needed) = unsafe {
            let out = OutArray::new(cigar.cast::<u8>(), capacity, "cigar")?;
            (search(matcher, text, len, flags)?, required(r#match, "match")?, out, Out::new(needed, "needed")?)
        };
        super::differences::write_cigar(&matcher.align(text, &found.to_match()?)?, out, needed)
    })
}
