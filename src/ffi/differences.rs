//! What differs between two circles.

use libc::c_char;
use std::io::Write;

use super::boundary::{Out, OutArray, construct, destroy, guarded, letters, required};
use super::options::{circpm_options, metric_from, options_or_default};
use super::results::circpm_match;
use super::status::{CIRCPM_NOT_FOUND, CIRCPM_OK, circpm_status};
use super::turn::{circpm_placement, circpm_references};
use crate::support::memory;
use crate::{Cigar, Diff, Difference, DifferenceKind, Error, Result, cyclic_align};

/// One letter stands for another.
pub const CIRCPM_DIFFERENCE_SUBSTITUTION: u32 = 0;
/// Nothing is removed.
pub const CIRCPM_DIFFERENCE_INSERTION: u32 = 1;
/// Nothing is inserted.
pub const CIRCPM_DIFFERENCE_DELETION: u32 = 2;
/// One stretch stands for another.
pub const CIRCPM_DIFFERENCE_REPLACEMENT: u32 = 3;

/// One event: `inserted` stands in place of the reference's letters from `start` to `end`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct circpm_difference {
    /// Below the reference's length. An insertion or deletion lies as far left as it can, round the origin too.
    pub start: u64,
    /// Past the reference's length if the event lies across the origin.
    pub end: u64,
    /// The reference's `end - start` letters, without a NUL.
    pub removed: *const c_char,
    /// The circle's letters, on the reference's strand, without a NUL.
    pub inserted: *const c_char,
    /// How many those are.
    pub inserted_len: usize,
    /// A CIRCPM_DIFFERENCE_ value.
    pub kind: u32,
}

/// A circle compared with its reference. It never changes, so any number of threads may read it at once, and it needs
/// neither the circle nor the references to live on.
pub struct circpm_diff {
    diff: Diff,
    /// They point to the letters in `diff`.
    rows: Vec<circpm_difference>,
}

fn row(difference: &Difference) -> circpm_difference {
    let pointer = |letters: &[u8]| if letters.is_empty() { c"".as_ptr() } else { letters.as_ptr().cast() };
    circpm_difference {
        start: difference.start,
        end: difference.end,
        removed: pointer(&difference.removed),
        inserted: pointer(&difference.inserted),
        inserted_len: difference.inserted.len(),
        kind: match difference.kind() {
            DifferenceKind::Substitution => CIRCPM_DIFFERENCE_SUBSTITUTION,
            DifferenceKind::Insertion => CIRCPM_DIFFERENCE_INSERTION,
            DifferenceKind::Deletion => CIRCPM_DIFFERENCE_DELETION,
            DifferenceKind::Replacement => CIRCPM_DIFFERENCE_REPLACEMENT,
        },
    }
}

/// Places a circle as circpm_references_place() does, and lists what differs from that reference, one row for each
/// event. Release `*out` with circpm_diff_free(). Without CIRCPM_OK it is NULL, after CIRCPM_NOT_FOUND too.
///
/// The rows turn the reference into the circle exactly. Where one event ends and the next begins is a heuristic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_references_diff(
    references: *const circpm_references,
    circle: *const c_char,
    len: usize,
    max_distance: u64,
    out: *mut *mut circpm_diff,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (references, circle) = unsafe {
            Out::new(out, "out")?.set(std::ptr::null_mut());
            (required(references, "references")?, letters(circle, len, "circle")?)
        };
        let Some(diff) = references.0.diff(circle, Some(max_distance))? else { return Ok(CIRCPM_NOT_FOUND) };
        let rows = memory::collected(diff.differences.iter().map(row))?;
        // SAFETY: the header's contract.
        Ok(unsafe { construct(out, || Ok(circpm_diff { diff, rows })) })
    })
}

/// Stores the reference, the exact distance, and the turn that brings the circle to the reference's origin and strand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_diff_placement(diff: *const circpm_diff, out: *mut circpm_placement) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (diff, out) = unsafe { (required(diff, "diff")?, Out::new(out, "out")?) };
        Ok(out.set(diff.diff.placement.into()))
    })
}

/// Stores the address of the first difference, or NULL if there is none, and their number. They are in order of their
/// starts, and neither overlap nor touch. They and their letters belong to `diff`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_diff_differences(
    diff: *const circpm_diff,
    differences: *mut *const circpm_difference,
    count: *mut usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (diff, differences, count) =
            unsafe { (required(diff, "diff")?, Out::new(differences, "differences")?, Out::new(count, "count")?) };
        differences.set(if diff.rows.is_empty() { std::ptr::null() } else { diff.rows.as_ptr() });
        count.set(diff.rows.len());
        Ok(CIRCPM_OK)
    })
}

/// Releases a comparison. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_diff_free(diff: *mut circpm_diff) {
    // SAFETY: the header's contract.
    unsafe { destroy(diff) }
}

/// Writes the CIGAR of a match that circpm_cyclic_distance() gave for `a` and `b`, as circpm_align() does: `b` is the
/// reference. Its cost is exactly the match's distance, and among those of that cost a heuristic picks one with few
/// gaps.
///
/// A rotation that is not at that distance gives CIRCPM_ERR_ARGUMENT. The options and limits are those of the distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_cyclic_align(
    a: *const c_char,
    a_len: usize,
    b: *const c_char,
    b_len: usize,
    metric: u32,
    r#match: *const circpm_match,
    options: *const circpm_options,
    cigar: *mut c_char,
    capacity: usize,
    needed: *mut usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (a, b, found, options, out, needed) = unsafe {
            let (a, b, found) = (letters(a, a_len, "a")?, letters(b, b_len, "b")?, required(r#match, "match")?);
            let out = OutArray::new(cigar.cast::<u8>(), capacity, "cigar")?;
            (a, b, found, options_or_default(options), out, Out::new(needed, "needed")?)
        };
        write_cigar(&cyclic_align(a, b, metric_from(metric)?, &found.to_match()?, &options)?, out, needed)
    })
}

/// Stores the size of `cigar` with its NUL, and writes it if it fits.
pub(super) fn write_cigar(cigar: &Cigar, out: OutArray<u8>, needed: Out<usize>) -> Result<circpm_status> {
    let size = 1 + cigar.runs().iter().map(|&(_, count)| count.ilog10() as usize + 2).sum::<usize>();
    let mut out = out.first(size);
    let capacity = out.len();
    needed.set(size);
    if capacity < size || write!(out, "{cigar}\0").is_err() {
        return Err(Error::limit(format!("the CIGAR needs {size} bytes, and the capacity is {capacity}")));
    }
    Ok(CIRCPM_OK)
}
