//! Sets of circles.

use libc::{c_char, c_int, c_void};

use super::boundary::{OutArray, flow_status, guarded, items, letters};
use super::list::add;
use super::options::{circpm_options, metric_from, options_or_default};
use super::results::{reporter, strand_code};
use super::status::{CIRCPM_OK, circpm_status};
use crate::circles::sets::check_circle_count;
use crate::support::memory;
use crate::{
    CirclePair, Error, MaxDistance, Result, cluster, common_origin, cyclic_distances, distance_matrix, nearest,
};

/// As `b_count`, with a `b` of NULL: the circles of `a` are compared with each other. No set has so many.
pub const CIRCPM_SAME_SET: usize = 0x7fff_ffff;

/// One circle of a set. A set is an array of up to 2^26 of them, each of up to 2^27 letters: more give
/// CIRCPM_ERR_LIMIT.
#[repr(C)]
pub struct circpm_circle {
    /// The letters. They need no NUL.
    pub letters: *const c_char,
    /// How many there are. It may be 0.
    pub len: usize,
}

/// The greatest distance that is of interest. `{3, 0}` is three errors, and `{5, 100}` is 5% of the longer circle's
/// length, rounded down.
#[repr(C)]
pub struct circpm_max_distance {
    /// So many errors.
    pub errors: u64,
    /// In so many letters of the longer circle, which must be more than `errors`. With 0, in the whole pair.
    pub per_letters: u64,
}

/// Two circles, each by its index in its set, with the answer of circpm_cyclic_distance() for them.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct circpm_circle_pair {
    /// The circle that is rotated.
    pub a: u64,
    /// The circle that it is compared with.
    pub b: u64,
    /// The least distance between a rotation of `a` and all of `b`.
    pub distance: u64,
    /// How many letters move from the front of `a`, as given, to its back.
    pub rotation: u64,
    /// CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
    pub strand: u32,
    /// Always 0.
    pub reserved: u32,
}

/// Receives one pair, as circpm_range_fn does a range.
pub type circpm_circle_pair_fn =
    Option<unsafe extern "C" fn(pair: *const circpm_circle_pair, user: *mut c_void) -> c_int>;

impl From<CirclePair> for circpm_circle_pair {
    fn from(CirclePair { a, b, distance, strand, rotation }: CirclePair) -> Self {
        Self { a: a as u64, b: b as u64, distance, rotation, strand: strand_code(strand), reserved: 0 }
    }
}

/// # Safety
/// The array and its letters are NULL or valid for `'a`.
pub(super) unsafe fn set<'a>(circles: *const circpm_circle, count: usize, name: &str) -> Result<Vec<&'a [u8]>> {
    check_circle_count(count)?;
    // SAFETY: the caller's promise.
    let given = unsafe { items(circles, count, name)? };
    let mut set = memory::with_capacity(count)?;
    for circle in given {
        // SAFETY: the caller's promise.
        set.push(unsafe { letters(circle.letters, circle.len, "a circle")? });
    }
    Ok(set)
}

/// The set that `a` is compared with, if it is not `a` itself.
///
/// # Safety
/// As for [`set`].
unsafe fn other_set<'a>(b: *const circpm_circle, count: usize) -> Result<Option<Vec<&'a [u8]>>> {
    if b.is_null() && count == CIRCPM_SAME_SET {
        return Ok(None);
    }
    // SAFETY: the caller's promise.
    unsafe { set(b, count, "b") }.map(Some)
}

/// # Safety
/// `max` is NULL or valid to read.
unsafe fn max_distance(max: *const circpm_max_distance) -> MaxDistance {
    // SAFETY: the caller's promise.
    match unsafe { max.as_ref() } {
        None => MaxDistance::Unbounded,
        Some(&circpm_max_distance { errors, per_letters: 0 }) => MaxDistance::Errors(errors),
        Some(max) => MaxDistance::Share { numerator: max.errors, denominator: max.per_letters },
    }
}

fn check_room(count: usize, out_len: usize) -> Result<()> {
    if out_len < count {
        return Err(Error::limit(format!("{count} circles do not fit {out_len} entries")));
    }
    Ok(())
}

/// Reports the cyclic distance of each circle of `a` to each circle of `b`, in the order of `a` and then of `b`. With
/// NULL and CIRCPM_SAME_SET for `b`, it reports each pair of circles of `a` once, the earlier as `a`.
///
/// Pairs above `max` are left out, and an index keeps most of them from being compared. NULL is no bound. Hamming
/// distance needs all lengths equal. The alphabet, the strands, a linear pattern and threads apply, as in
/// circpm_cyclic_distance(). CIRCPM_ENGINE_WORST_CASE does without the index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_cyclic_distances(
    a: *const circpm_circle,
    a_count: usize,
    b: *const circpm_circle,
    b_count: usize,
    metric: u32,
    max: *const circpm_max_distance,
    options: *const circpm_options,
    report: circpm_circle_pair_fn,
    user: *mut c_void,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (a, b, max, options, report) = unsafe {
            (
                set(a, a_count, "a")?,
                other_set(b, b_count)?,
                max_distance(max),
                options_or_default(options),
                reporter(report, user)?,
            )
        };
        cyclic_distances(&a, b.as_deref(), metric_from(metric)?, max, &options, report).map(flow_status)
    })
}

/// Stores the cyclic distance of `a[i]` to `b[j]` in `out[i * b_count + j]`. With NULL and CIRCPM_SAME_SET for `b`,
/// the matrix is that of `a` to itself, in half the time. An `out_len` below the size of the matrix gives
/// CIRCPM_ERR_LIMIT. The options are those of circpm_cyclic_distances().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_distance_matrix(
    a: *const circpm_circle,
    a_count: usize,
    b: *const circpm_circle,
    b_count: usize,
    metric: u32,
    options: *const circpm_options,
    out: *mut u64,
    out_len: usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (a, b, options, out) = unsafe {
            (
                set(a, a_count, "a")?,
                other_set(b, b_count)?,
                options_or_default(options),
                OutArray::new(out, out_len, "out")?,
            )
        };
        let out = out.first(a.len().saturating_mul(b.as_ref().map_or(a.len(), Vec::len)));
        distance_matrix(&a, b.as_deref(), metric_from(metric)?, &options, out).map(|()| CIRCPM_OK)
    })
}

/// Reports, for each circle of `a` in turn, the `count` closest of `b`: the closest first, and the earliest among
/// equals. With NULL and CIRCPM_SAME_SET for `b`, they are the closest of the other circles of `a`. `count` is at
/// least 1, and a circle has fewer neighbours if fewer are within `max`. The rest is as in circpm_cyclic_distances().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_nearest(
    a: *const circpm_circle,
    a_count: usize,
    b: *const circpm_circle,
    b_count: usize,
    count: usize,
    metric: u32,
    max: *const circpm_max_distance,
    options: *const circpm_options,
    report: circpm_circle_pair_fn,
    user: *mut c_void,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (a, b, max, options, report) = unsafe {
            (
                set(a, a_count, "a")?,
                other_set(b, b_count)?,
                max_distance(max),
                options_or_default(options),
                reporter(report, user)?,
            )
        };
        nearest(&a, b.as_deref(), count, metric_from(metric)?, max, &options, report).map(flow_status)
    })
}

/// Groups circles round centres, by their cyclic edit distance. `out[i]` gets circle i as `a` and its centre as `b`. A
/// centre is its own, at distance 0.
///
/// The circles are taken longest first, and in their order among equals. Each joins the nearest centre within `max`,
/// the earliest among equals, or else becomes a centre. `max` is needed, and a share is one of the centre's length.
/// An `out_len` below `count` gives CIRCPM_ERR_LIMIT. The options are those of circpm_cyclic_distances().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_cluster(
    circles: *const circpm_circle,
    count: usize,
    max: *const circpm_max_distance,
    options: *const circpm_options,
    out: *mut circpm_circle_pair,
    out_len: usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (circles, max, options, out) = unsafe {
            (
                set(circles, count, "circles")?,
                max_distance(max),
                options_or_default(options),
                OutArray::new(out, out_len, "out")?,
            )
        };
        check_room(count, out_len)?;
        out.write(cluster(&circles, max, &options)?.into_iter().map(Into::into));
        Ok(CIRCPM_OK)
    })
}

/// Finds how to read each circle so that all start at one homologous place, on one strand. Their linear edit distances
/// then come close to their cyclic ones. The place is chosen by a heuristic, from a sample of the set.
///
/// To read circle i, move `rotations[i]` letters from its front to its back, and then take the reverse complement if
/// `strands[i]` is CIRCPM_STRAND_REVERSE. Both are 0 for a circle that is empty, or unrelated to the others. Each
/// array has `out_len` entries, and fewer than `count` give CIRCPM_ERR_LIMIT. The alphabet, threads, and the forward
/// or both strands apply. The reverse strand alone and a linear pattern give CIRCPM_ERR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_common_origin(
    circles: *const circpm_circle,
    count: usize,
    options: *const circpm_options,
    rotations: *mut u64,
    strands: *mut u32,
    out_len: usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (circles, options, rotations, strands) = unsafe {
            (
                set(circles, count, "circles")?,
                options_or_default(options),
                OutArray::new(rotations, out_len, "rotations")?,
                OutArray::new(strands, out_len, "strands")?,
            )
        };
        check_room(count, out_len)?;
        let ways = common_origin(&circles, &options)?;
        rotations.write(ways.iter().map(|way| way.map_or(0, |way| way.rotation)));
        strands.write(ways.iter().map(|way| way.map_or(0, |way| strand_code(way.strand))));
        Ok(CIRCPM_OK)
    })
}

/// A circpm_circle_pair_fn that appends to a circpm_list. If it cannot, it stops the call, and circpm_list_items()
/// says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_list_add_circle_pair(pair: *const circpm_circle_pair, list: *mut c_void) -> c_int {
    // SAFETY: the header's contract.
    unsafe { add(pair, list) }
}
