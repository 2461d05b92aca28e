//! Ready-made callbacks that collect results, for languages in which a callback is dear.

use libc::{c_int, c_void};

use super::boundary::{Out, construct, destroy, guarded, required, required_mut};
use super::results::{circpm_locus, circpm_match, circpm_range};
use super::status::{CIRCPM_OK, circpm_status};
use crate::support::memory::TryGrow;
use crate::{Error, Result};

/// A growing array of ranges, of matches or of loci, for one thread at a time. To fill it, give a search
/// circpm_list_add_range, circpm_list_add_match or circpm_list_add_locus as its callback, and the list as `user`.
#[derive(Default)]
pub struct circpm_list {
    /// The items, end to end. Each is a whole number of words.
    words: Vec<u64>,
    count: usize,
    /// Why an item was lost.
    failure: Option<Error>,
}

impl circpm_list {
    fn add(&mut self, item: &[u64]) -> Result<()> {
        if self.words.len() != self.count * item.len() {
            return Err(Error::argument("a list holds one kind of result at a time"));
        }
        self.words.try_extend_from_slice(item)?;
        self.count += 1;
        Ok(())
    }
}

/// # Safety
/// The pointers are NULL or valid, and `T` is one of the result structs.
pub(super) unsafe fn add<T>(item: *const T, list: *mut c_void) -> c_int {
    guarded(|| {
        // SAFETY: the caller's promise.
        let (item, list) = unsafe { (required(item, "the item")?, required_mut(list.cast::<circpm_list>(), "list")?) };
        // SAFETY: a result struct is made of whole words without padding, and is aligned as they are.
        let words = unsafe { std::slice::from_raw_parts(std::ptr::from_ref(item).cast(), size_of::<T>() / 8) };
        list.add(words).inspect_err(|error| list.failure = Some(error.clone()))?;
        Ok(CIRCPM_OK)
    })
}

/// Makes an empty list. Release it with circpm_list_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_list_new(out: *mut *mut circpm_list) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe { construct(out, || Ok(circpm_list::default())) }
}

/// A circpm_range_fn that appends to `list`. If it cannot, it stops the search, and circpm_list_items() says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_list_add_range(range: *const circpm_range, list: *mut c_void) -> c_int {
    // SAFETY: the header's contract.
    unsafe { add(range, list) }
}

/// A circpm_match_fn that appends to `list`. If it cannot, it stops the search, and circpm_list_items() says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_list_add_match(r#match: *const circpm_match, list: *mut c_void) -> c_int {
    // SAFETY: the header's contract.
    unsafe { add(r#match, list) }
}

/// A circpm_locus_fn that appends to `list`. If it cannot, it stops the search, and circpm_list_items() says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_list_add_locus(locus: *const circpm_locus, list: *mut c_void) -> c_int {
    // SAFETY: the header's contract.
    unsafe { add(locus, list) }
}

/// Stores the address of the first item, or NULL if there is none, and the number of items. The array belongs to the
/// list, and is valid until the list next changes. If an item could not be added, this gives that error instead.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_list_items(
    list: *const circpm_list,
    items: *mut *const c_void,
    count: *mut usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (list, items, count) =
            unsafe { (required(list, "list")?, Out::new(items, "items")?, Out::new(count, "count")?) };
        list.failure.clone().map_or(Ok(()), Err)?;
        items.set(if list.count == 0 { std::ptr::null() } else { list.words.as_ptr().cast() });
        Ok(count.set(list.count))
    })
}

/// Empties the list, forgets its error, and keeps its memory for the next search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_list_clear(list: *mut circpm_list) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let list = unsafe { required_mut(list, "list")? };
        list.words.clear();
        (list.count, list.failure) = (0, None);
        Ok(CIRCPM_OK)
    })
}

/// Releases a list. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_list_free(list: *mut circpm_list) {
    // SAFETY: the header's contract.
    unsafe { destroy(list) }
}
