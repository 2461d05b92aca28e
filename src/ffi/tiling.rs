//! Patterns that compete for a text.

use libc::{c_char, c_void};

use super::boundary::{flow_status, guarded};
use super::matcher::{circpm_matcher, search};
use super::results::{circpm_match_fn, reporter};
use super::status::circpm_status;

/// Reports the tiling, by start: all patterns and strands compete, and the matches that win do not overlap.
///
/// Of all such sets of the matches that circpm_find_matches() reports, it is the one of least cost, where each edit
/// costs 1, and so does each letter of the text that no match covers. Ties go to the fewest edits, then the fewest
/// matches, then the set that runs least far over a circular text's origin, and then the first by (start, end,
/// pattern, strand). The tiles come when the whole text has been searched. Only memory limits the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_find_tiling(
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
        matcher.find_tiling(text, report).map(flow_status)
    })
}
