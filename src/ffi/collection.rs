//! Collections and their searches.

use libc::{c_char, c_void};
use std::sync::{RwLock, TryLockError, TryLockResult};

use super::boundary::{Out, construct, destroy, flow_status, found_status, guarded, items, required};
use super::options::{circpm_options, metric_from, options_or_default, unknown};
use super::results::{circpm_range_fn, reporter};
use super::status::circpm_status;
use crate::collection::check_rule_count;
use crate::{Collection, CollectionKind, Error, Fragment, Metric, Result, Rule};

/// Kind of collection: indexed as strings are added, so that a search takes time by n/m and k, not by the lengths.
pub const CIRCPM_COLLECTION_INDEXED: u32 = 0;
/// Kind of collection: 1, 2 or 4 bits a letter, while it has at most 2, 4 or 16 different ones. Letters that are packed
/// already can be borrowed.
pub const CIRCPM_COLLECTION_PACKED: u32 = 1;
/// Kind of collection: letters as they are, and perhaps borrowed. A search takes little extra memory.
pub const CIRCPM_COLLECTION_READ_ONLY: u32 = 2;
/// Kind of collection: a grammar, which holds repetitive strings of up to 2^62 letters and joins them quickly.
pub const CIRCPM_COLLECTION_GRAMMAR: u32 = 3;

/// The symbol of a program's first rule. The symbols below it are the bytes.
pub const CIRCPM_FIRST_RULE: u32 = 256;
const _: () = assert!(CIRCPM_FIRST_RULE as u64 == Rule::FIRST);

/// Strings whose fragments are searched in one another. Letters compare as they are, and every rotation counts.
///
/// Strings never change once added. Any number of threads may search at once, but an addition needs the only access:
/// a call that would break this, from a callback too, gives CIRCPM_ERR_ARGUMENT. A call that fails adds no string,
/// and leaves the collection usable.
pub struct circpm_collection(RwLock<Collection<'static>>);

/// A part of one string in a collection. Narrow it by moving its start and end; it may be empty. One that does not
/// lie within its string gives CIRCPM_ERR_ARGUMENT.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct circpm_fragment {
    /// The string's number. Strings are numbered from 0 as they are added.
    pub string: u64,
    /// The position of the first letter.
    pub start: u64,
    /// The position after the last letter.
    pub end: u64,
}

/// A rule of a straight-line program: the string of `left`, then that of `right`.
#[repr(C)]
pub struct circpm_rule {
    /// A byte, or CIRCPM_FIRST_RULE + i for an earlier rule i.
    pub left: u64,
    /// The same.
    pub right: u64,
}

/// # Safety
/// `pointer` is NULL or valid to read.
unsafe fn fragment(pointer: *const circpm_fragment, name: &str) -> Result<Fragment> {
    // SAFETY: the caller's promise.
    let circpm_fragment { string, start, end } = *unsafe { required(pointer, name)? };
    Ok(Fragment { string, start, end })
}

/// Nobody ever waits for the lock: it only tells of a misuse.
fn access<Guard>(attempt: TryLockResult<Guard>) -> Result<Guard> {
    attempt.or_else(|refusal| match refusal {
        TryLockError::Poisoned(poisoned) => Ok(poisoned.into_inner()),
        TryLockError::WouldBlock => Err(Error::argument("an addition needs the only access to its collection")),
    })
}

/// The whole of an addition.
///
/// # Safety
/// The pointers are NULL or valid.
unsafe fn addition(
    collection: *mut circpm_collection,
    out: *mut circpm_fragment,
    add: impl FnOnce(&mut Collection<'static>) -> Result<Fragment>,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the caller's promise.
        let (collection, out) = unsafe { (required(collection, "collection")?, Out::new(out, "out")?) };
        let Fragment { string, start, end } = add(&mut *access(collection.0.try_write())?)?;
        Ok(out.set(circpm_fragment { string, start, end }))
    })
}

/// The whole of a search.
///
/// # Safety
/// The pointers are NULL or valid.
unsafe fn query(
    collection: *const circpm_collection,
    [pattern, text]: [*const circpm_fragment; 2],
    metric: u32,
    search: impl FnOnce(&Collection, Fragment, Fragment, Metric) -> Result<circpm_status>,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the caller's promise.
        let (collection, pattern, text) =
            unsafe { (required(collection, "collection")?, fragment(pattern, "pattern")?, fragment(text, "text")?) };
        search(&*access(collection.0.try_read())?, pattern, text, metric_from(metric)?)
    })
}

/// Makes an empty collection. `kind` is a CIRCPM_COLLECTION_ value. Of the options it honours the engine and the
/// interrupt callback, and for PACKED and READ_ONLY the index memory. Release it with circpm_collection_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_new(
    kind: u32,
    options: *const circpm_options,
    out: *mut *mut circpm_collection,
) -> circpm_status {
    let kind = || match kind {
        CIRCPM_COLLECTION_INDEXED => Ok(CollectionKind::Indexed),
        CIRCPM_COLLECTION_PACKED => Ok(CollectionKind::Packed),
        CIRCPM_COLLECTION_READ_ONLY => Ok(CollectionKind::ReadOnly),
        CIRCPM_COLLECTION_GRAMMAR => Ok(CollectionKind::Grammar),
        _ => Err(unknown("kind of collection", kind)),
    };
    // SAFETY: the header's contract.
    unsafe { construct(out, || Ok(circpm_collection(Collection::new(kind()?, &options_or_default(options))?.into()))) }
}

/// Adds a copy of `letters`. As for every addition, `*out` gets the whole of the new string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_add(
    collection: *mut circpm_collection,
    letters: *const c_char,
    len: usize,
    out: *mut circpm_fragment,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe { addition(collection, out, |strings| strings.add(items(letters.cast(), len, "letters")?)) }
}

/// Adds `letters` without a copy: they must stay readable and unchanged until the collection is freed. Only for
/// READ_ONLY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_add_borrowed(
    collection: *mut circpm_collection,
    letters: *const c_char,
    len: usize,
    out: *mut circpm_fragment,
) -> circpm_status {
    // SAFETY: the header's contract, by which the letters outlive the collection.
    unsafe { addition(collection, out, |strings| strings.add_borrowed(items(letters.cast(), len, "letters")?)) }
}

/// Adds `len` letters that are packed already, without a copy: the `size` bytes must stay readable and unchanged until
/// the collection is freed. Only for PACKED. `code`, which is copied, has the 2, 4 or 16 different letters that the
/// numbers of 1, 2 or 4 bits stand for. The first letter of a byte is in its highest bits. A .2bit file has the code
/// "TCAG", and a BAM record "=ACMGRSVTWYHKDBN". Too few bytes, or another kind of code, give CIRCPM_ERR_ARGUMENT.
/// More than 2^62 letters give CIRCPM_ERR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_add_borrowed_packed(
    collection: *mut circpm_collection,
    bytes: *const u8,
    size: usize,
    len: usize,
    code: *const c_char,
    code_len: usize,
    out: *mut circpm_fragment,
) -> circpm_status {
    // SAFETY: the header's contract, by which the bytes outlive the collection.
    unsafe {
        addition(collection, out, |strings| {
            strings.add_borrowed_packed(items(bytes, size, "bytes")?, len, items(code.cast(), code_len, "code")?)
        })
    }
}

/// Adds a copy of `len` 32-bit letters, of which those below 256 are the bytes. Only for INDEXED and GRAMMAR.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_add_wide(
    collection: *mut circpm_collection,
    letters: *const u32,
    len: usize,
    out: *mut circpm_fragment,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe { addition(collection, out, |strings| strings.add_wide(items(letters, len, "letters")?)) }
}

/// Adds the string of the last rule of a straight-line program. Only for GRAMMAR. No rules, or one that refers to
/// itself or a later one, give CIRCPM_ERR_ARGUMENT. More than 2^28 rules, or one of more than 2^62 letters, give
/// CIRCPM_ERR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_add_program(
    collection: *mut circpm_collection,
    rules: *const circpm_rule,
    count: usize,
    out: *mut circpm_fragment,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe {
        addition(collection, out, |strings| {
            check_rule_count(count)?;
            let rules = items(rules, count, "rules")?;
            strings.add_program(rules.iter().map(|&circpm_rule { left, right }| Rule { left, right }))
        })
    }
}

/// Adds `left` followed by `right`, in polylogarithmic time. Only for GRAMMAR. `out` may be one of the two. More than
/// 2^62 letters give CIRCPM_ERR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_concat(
    collection: *mut circpm_collection,
    left: *const circpm_fragment,
    right: *const circpm_fragment,
    out: *mut circpm_fragment,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe { addition(collection, out, |strings| strings.concat(fragment(left, "left")?, fragment(right, "right")?)) }
}

/// Reports, in order, the ranges of starts at which `text` is within `k` of a rotation of `pattern`. Positions count
/// from `text->start`. This search and the next two give CIRCPM_ERR_LIMIT at once for more than 1024 edits in a
/// pattern of more than 2^27 letters, and where a pattern of fewer than 512(k + 1) letters would have edit distance expand
/// more than 2^30 letters of a grammar.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_find_starts(
    collection: *const circpm_collection,
    pattern: *const circpm_fragment,
    text: *const circpm_fragment,
    metric: u32,
    k: usize,
    report: circpm_range_fn,
    user: *mut c_void,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe {
        query(collection, [pattern, text], metric, |strings, pattern, text, metric| {
            strings.find_starts(pattern, text, metric, k, reporter(report, user)?).map(flow_status)
        })
    }
}

/// Gives some start, counted from `text->start`, or CIRCPM_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_find_any(
    collection: *const circpm_collection,
    pattern: *const circpm_fragment,
    text: *const circpm_fragment,
    metric: u32,
    k: usize,
    start: *mut u64,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe {
        query(collection, [pattern, text], metric, |strings, pattern, text, metric| {
            let out = Out::new(start, "start")?;
            Ok(found_status(strings.any(pattern, text, metric, k)?, out))
        })
    }
}

/// Gives the number of starts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_count(
    collection: *const circpm_collection,
    pattern: *const circpm_fragment,
    text: *const circpm_fragment,
    metric: u32,
    k: usize,
    count: *mut u64,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe {
        query(collection, [pattern, text], metric, |strings, pattern, text, metric| {
            Ok(Out::new(count, "count")?.set(strings.count(pattern, text, metric, k)?))
        })
    }
}

/// Releases a collection. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_collection_free(collection: *mut circpm_collection) {
    // SAFETY: the header's contract.
    unsafe { destroy(collection) }
}
