//! Longest prefixes and longest common substrings with edits.

use libc::c_char;

use super::boundary::{OutArray, guarded, letters};
use super::options::{circpm_options, options_or_default};
use super::status::{CIRCPM_OK, circpm_status};
use crate::support::memory;
use crate::{Substring, common_substrings, prefix_match};

/// A span of one string, and a span of another that is close to it.
#[repr(C)]
pub struct circpm_substring {
    /// Where it begins in the first string.
    pub a_start: u64,
    /// One past its last letter there.
    pub a_end: u64,
    /// Where it begins in the second string.
    pub b_start: u64,
    /// One past its last letter there.
    pub b_end: u64,
}

/// For each e <= k and i <= text_len, sets out[e * (text_len + 1) + i] to the length of the longest prefix of
/// `pattern` that is within e edits of a prefix of the text from i on. Any `k` will do; the pattern must not be empty.
/// Fewer than (k + 1) * (text_len + 1) entries in `out` give CIRCPM_ERR_LIMIT. The options may set the alphabet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_prefix_match(
    pattern: *const c_char,
    len: usize,
    text: *const c_char,
    text_len: usize,
    k: usize,
    options: *const circpm_options,
    out: *mut u64,
    out_len: usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (pattern, text) = unsafe { (letters(pattern, len, "pattern")?, letters(text, text_len, "text")?) };
        // SAFETY: the header's contract.
        let (options, out) = unsafe { (options_or_default(options), OutArray::new(out, out_len, "out")?) };
        prefix_match(pattern, text, k, &options, out.first(k.saturating_add(1).saturating_mul(text_len + 1)))
            .map(|()| CIRCPM_OK)
    })
}

/// For each e <= k, sets out[e] to a longest substring of `a` that is within e edits of a substring of `b`. `k` may
/// exceed the lengths, and either string may be empty. Fewer than k + 1 entries in `out` give CIRCPM_ERR_LIMIT. The
/// options may set the alphabet, with `a` as the pattern. At worst the time grows like k * a_len * (b_len + k).
/// A string of more than 2^27 letters, or `k` and `a_len` both above 2^20, give CIRCPM_ERR_LIMIT too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_common_substrings(
    a: *const c_char,
    a_len: usize,
    b: *const c_char,
    b_len: usize,
    k: usize,
    options: *const circpm_options,
    out: *mut circpm_substring,
    out_len: usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (a, b, out) =
            unsafe { (letters(a, a_len, "a")?, letters(b, b_len, "b")?, OutArray::new(out, out_len, "out")?) };
        let mut found = memory::filled(out_len.min(k.saturating_add(1)), Substring::default())?;
        // SAFETY: the header's contract.
        common_substrings(a, b, k, &unsafe { options_or_default(options) }, &mut found)?;
        out.write(found.into_iter().map(|Substring { a_start, a_end, b_start, b_end }| circpm_substring {
            a_start,
            a_end,
            b_start,
            b_end,
        }));
        Ok(CIRCPM_OK)
    })
}
