//! What every entry point shares: the panic boundary, and the checks of pointers.

use libc::c_char;
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::status::{self, CIRCPM_ERR_INTERNAL, CIRCPM_NOT_FOUND, CIRCPM_OK, CIRCPM_STOPPED, circpm_status};
use crate::search::WORKER_NAME;
use crate::support::memory;
use crate::{Error, Result};

thread_local!(static IS_INSIDE: Cell<bool> = const { Cell::new(false) });

/// Runs the body of an entry point. An error or a panic becomes a status and this thread's last error.
#[inline]
pub(super) fn guarded(body: impl FnOnce() -> Result<circpm_status>) -> circpm_status {
    static QUIET_PANICS: Once = Once::new();
    if !QUIET_PANICS.is_completed() && !std::thread::panicking() {
        QUIET_PANICS.call_once(keep_our_panics_quiet);
    }
    let was_inside = IS_INSIDE.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    IS_INSIDE.set(was_inside);
    match outcome {
        Ok(Ok(status)) => status,
        Ok(Err(error)) => status::record(&error),
        Err(payload) => {
            let cause = payload.downcast_ref::<String>().map(String::as_str);
            let cause = cause.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no cause given");
            status::set_last_error(&["a bug in circpm: ", cause]);
            CIRCPM_ERR_INTERNAL
        }
    }
}

/// The library never prints. A host that is itself written in Rust keeps its hook for its own panics.
fn keep_our_panics_quiet() {
    let hosts_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !IS_INSIDE.get() && std::thread::current().name() != Some(WORKER_NAME) {
            hosts_hook(info);
        }
    }));
}

/// The status of a search that may have been stopped by its callback.
pub(super) fn flow_status(flow: ControlFlow<()>) -> circpm_status {
    if flow.is_break() { CIRCPM_STOPPED } else { CIRCPM_OK }
}

/// Stores an answer that may be missing.
pub(super) fn found_status<T>(found: Option<T>, out: Out<T>) -> circpm_status {
    found.map_or(CIRCPM_NOT_FOUND, |found| out.set(found))
}

/// The error for a pointer that is needed.
pub(super) fn null(name: &str) -> Error {
    Error::argument(format!("{name} is NULL"))
}

/// # Safety
/// `pointer` is NULL or valid to read for `'a`.
#[inline]
pub(super) unsafe fn required<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    // SAFETY: the caller's promise.
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

/// # Safety
/// `pointer` is NULL, or valid and not otherwise used for `'a`.
pub(super) unsafe fn required_mut<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    // SAFETY: the caller's promise.
    unsafe { pointer.as_mut() }.ok_or_else(|| null(name))
}

#[inline]
fn check_array<T>(pointer: *const T, len: usize, name: &str) -> Result<()> {
    if pointer.is_null() {
        return Err(Error::argument(format!("{name} is NULL, with a length of {len}")));
    }
    let bytes = len.checked_mul(size_of::<T>()).filter(|&bytes| bytes <= isize::MAX as usize);
    match bytes.and_then(|bytes| pointer.addr().checked_add(bytes)) {
        Some(_) => Ok(()),
        None => Err(Error::limit(format!("{name} has a length of {len}, which no memory can hold"))),
    }
}

/// # Safety
/// Unless `len` is 0, `pointer` is NULL or valid to read `len` items for `'a`.
#[inline]
pub(super) unsafe fn items<'a, T>(pointer: *const T, len: usize, name: &str) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check_array(pointer, len, name)?;
    // SAFETY: the caller's promise, and the pointer is not NULL and its size is possible.
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

/// # Safety
/// Unless `len` is 0, `pointer` is NULL, or valid to write `len` items and not otherwise used for `'a`. They are
/// initialised: see [`OutArray`] for those that may not be.
pub(super) unsafe fn items_mut<'a, T>(pointer: *mut T, len: usize, name: &str) -> Result<&'a mut [T]> {
    if len == 0 {
        return Ok(&mut []);
    }
    check_array(pointer, len, name)?;
    // SAFETY: the caller's promise, and the pointer is not NULL and its size is possible.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer, len) })
}

/// # Safety
/// As for [`items`].
#[inline]
pub(super) unsafe fn letters<'a>(pointer: *const c_char, len: usize, name: &str) -> Result<&'a [u8]> {
    // SAFETY: the caller's promise.
    unsafe { items(pointer.cast(), len, name) }
}

/// A place for an array of results. It need not be initialised.
pub(super) struct OutArray<'a, T>(&'a mut [MaybeUninit<T>]);

impl<'a, T> OutArray<'a, T> {
    /// # Safety
    /// Unless `len` is 0, `pointer` is NULL, or valid to write `len` items and not otherwise used for `'a`.
    pub(super) unsafe fn new(pointer: *mut T, len: usize, name: &str) -> Result<Self> {
        // SAFETY: the caller's promise, and any bytes are a valid `MaybeUninit`.
        unsafe { items_mut(pointer.cast(), len, name) }.map(Self)
    }

    /// Stores `values` from the beginning on, as far as there is room, and lends them out.
    pub(super) fn write(self, values: impl IntoIterator<Item = T>) -> &'a mut [T] {
        let written = self.0.iter_mut().zip(values).map(|(place, value)| place.write(value)).count();
        // SAFETY: so many items have just been initialised.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), written) }
    }

    /// The first `len` items, or all if there are fewer, for a function that fills a slice.
    pub(super) fn first(self, len: usize) -> &'a mut [T]
    where
        T: Default + Clone,
    {
        self.write(std::iter::repeat_n(T::default(), len))
    }
}

/// A place for a result. It need not be initialised, and may be one of the call's inputs too.
pub(super) struct Out<T>(*mut T);

impl<T> Out<T> {
    /// # Safety
    /// `pointer` is NULL or valid to write until the entry point returns.
    pub(super) unsafe fn new(pointer: *mut T, name: &str) -> Result<Self> {
        if pointer.is_null() { Err(null(name)) } else { Ok(Self(pointer)) }
    }

    /// Stores the result, and gives `CIRCPM_OK`.
    pub(super) fn set(&self, value: T) -> circpm_status {
        // SAFETY: the promise made to `new`.
        unsafe { self.0.write(value) };
        CIRCPM_OK
    }
}

/// The whole of a constructor: `*out` gets the new handle, or NULL after a failure.
///
/// # Safety
/// `out` is NULL or valid to write.
pub(super) unsafe fn construct<T>(out: *mut *mut T, build: impl FnOnce() -> Result<T>) -> circpm_status {
    guarded(|| {
        // SAFETY: the caller's promise.
        let out = unsafe { Out::new(out, "out")? };
        out.set(std::ptr::null_mut());
        Ok(out.set(Box::into_raw(memory::boxed(build()?)?).cast()))
    })
}

/// The whole of a `_free` function.
///
/// # Safety
/// `handle` is NULL, or came from [`construct`] and is not used again.
pub(super) unsafe fn destroy<T>(handle: *mut T) {
    if !handle.is_null() {
        guarded(|| {
            // SAFETY: the caller's promise.
            drop(unsafe { Box::from_raw(handle.cast::<[T; 1]>()) });
            Ok(CIRCPM_OK)
        });
    }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::super::matcher::{circpm_find_best, circpm_matcher};
    use super::*;
    use crate::{Match, Matcher, Metric, Options, Strand};

    #[test]
    fn a_panic_inside_is_an_internal_error_and_the_matcher_lives_on() {
        let text = [&[b'-'; 8_000_000][..], b"TACAGAT"].concat();
        for threads in [1, 2] {
            let has_panicked = AtomicBool::new(false);
            let options = Options::new().threads(threads).interrupt(move |_| {
                assert!(has_panicked.swap(true, Ordering::Relaxed), "planted");
                ControlFlow::Continue(())
            });
            let matcher = circpm_matcher(Matcher::new(b"GATTACA", Metric::Edit, 1, &options).unwrap());
            let mut out = Match::new(0..0, 0, 0, 0, Strand::Forward).into();
            // SAFETY: the pointers come from live values.
            let mut find = || unsafe { circpm_find_best(&matcher, text.as_ptr().cast(), text.len(), 0, &mut out) };
            assert_eq!(find(), CIRCPM_ERR_INTERNAL);
            // SAFETY: the message ends in a NUL, and no call comes between.
            assert_eq!(unsafe { CStr::from_ptr(status::circpm_last_error()) }, c"a bug in circpm: planted");
            assert_eq!(find(), CIRCPM_OK);
            assert_eq!(out.start, 8_000_000);
        }
    }
}
