//! The mismatch profile.

use libc::c_char;

use super::boundary::{OutArray, guarded, letters};
use super::options::{circpm_options, options_or_default};
use super::status::{CIRCPM_OK, circpm_status};

/// The paper's Mismatch-CPM: sets `out[i]`, for every i <= text_len - len, to the least Hamming distance between the
/// `len` letters of `text` from i and a rotation of `pattern`, on any of the strands asked for.
///
/// `out` needs text_len - len + 1 entries, or none if the text is the shorter; fewer give `CIRCPM_ERR_LIMIT`. Later
/// entries are left alone. `out` must not overlap the inputs. The time grows as len * text_len. More than one
/// thread gives `CIRCPM_ERR_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_mismatch_profile(
    pattern: *const c_char,
    len: usize,
    text: *const c_char,
    text_len: usize,
    options: *const circpm_options,
    out: *mut u64,
    out_len: usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (pattern, text, options, out) = unsafe {
            (
                letters(pattern, len, "pattern")?,
                letters(text, text_len, "text")?,
                options_or_default(options),
                OutArray::new(out, out_len, "out")?,
            )
        };
        crate::mismatch_profile(pattern, text, &options, out.first((text_len + 1).saturating_sub(len)))
            .map(|()| CIRCPM_OK)
    })
}
