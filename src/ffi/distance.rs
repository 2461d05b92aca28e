//! Questions about whole circles.

use libc::c_char;

use super::boundary::{Out, found_status, guarded, letters};
use super::options::{circpm_options, metric_from, options_or_default};
use super::results::{circpm_match, strand_code};
use super::status::circpm_status;
use crate::{cyclic_distance, least_rotation, primitive_root_len};

/// Finds the least distance between a whole rotation of `a`, on the strands asked for, and the whole of `b`.
///
/// `*out` gets start 0, end `b_len`, that distance, and the rotation and strand of `a`. Ties go to the forward strand,
/// then to the smallest rotation. A distance above `max_distance` gives CIRCPM_NOT_FOUND; a small bound saves time,
/// and UINT64_MAX is no bound. Either string may be empty. Hamming distance needs equal lengths. With the IUPAC
/// alphabet `a` is the pattern, and with a linear pattern only rotation 0 counts. A long pair reports its progress to
/// the interrupt callback. More than one thread gives CIRCPM_ERR_UNSUPPORTED: circpm_cyclic_distances() shares a long
/// pair among threads. A string of more than 2^27 letters gives CIRCPM_ERR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_cyclic_distance(
    a: *const c_char,
    a_len: usize,
    b: *const c_char,
    b_len: usize,
    metric: u32,
    max_distance: u64,
    options: *const circpm_options,
    out: *mut circpm_match,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (a, b, options, out) = unsafe {
            (letters(a, a_len, "a")?, letters(b, b_len, "b")?, options_or_default(options), Out::new(out, "out")?)
        };
        let found = cyclic_distance(a, b, metric_from(metric)?, Some(max_distance), &options)?;
        Ok(found_status(found.map(Into::into), out))
    })
}

/// Finds the way to read a circle that comes first in byte order, in linear time. Two circles are the same exactly
/// when these readings are.
///
/// To get the reading, move `*rotation` letters from the front to the back, and then take the reverse complement if
/// `*strand` is CIRCPM_STRAND_REVERSE. Letters compare as the alphabet folds them (upper case, T for U). Ties go to
/// the forward strand, then to the smallest rotation. An empty circle gives rotation 0. A linear pattern or more
/// than one thread gives CIRCPM_ERR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_least_rotation(
    circle: *const c_char,
    len: usize,
    options: *const circpm_options,
    rotation: *mut u64,
    strand: *mut u32,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (circle, options, rotation, strand) = unsafe {
            (
                letters(circle, len, "circle")?,
                options_or_default(options),
                Out::new(rotation, "rotation")?,
                Out::new(strand, "strand")?,
            )
        };
        let least = least_rotation(circle, &options)?;
        rotation.set(least.rotation);
        Ok(strand.set(strand_code(least.strand)))
    })
}

/// Stores the length of the shortest string that gives the circle when repeated a whole number of times. It is below
/// `len` exactly when the circle is a perfect multimer, and 0 for an empty one.
///
/// Letters compare as the alphabet folds them. The reverse strand, a linear pattern or more than one thread gives
/// CIRCPM_ERR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_primitive_root_len(
    circle: *const c_char,
    len: usize,
    options: *const circpm_options,
    out: *mut usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (circle, options, out) =
            unsafe { (letters(circle, len, "circle")?, options_or_default(options), Out::new(out, "out")?) };
        Ok(out.set(primitive_root_len(circle, &options)?))
    })
}
