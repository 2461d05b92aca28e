//! A ready-made interrupt callback, for languages whose own code must not run inside a call.
//!
//! Python is one: a callback takes the interpreter's lock, and at exit that kills the thread in the middle of the call.

use libc::{c_int, c_void};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::boundary::{Out, construct, destroy, guarded, required};
use super::status::{CIRCPM_OK, circpm_status};
use crate::Progress;

/// A flag that asks calls to stop, and notes their progress. Any number of threads may use it at once.
///
/// Give circpm_stop_poll to circpm_options_set_interrupt(), with the flag as `user`. Where several threads share
/// one matcher and must stop one by one, give NULL as `user`, and attach a flag to each thread.
#[derive(Default)]
pub struct circpm_stop {
    is_requested: AtomicBool,
    progress: Mutex<Progress>,
}

thread_local!(static ATTACHED: Cell<*const circpm_stop> = const { Cell::new(std::ptr::null()) });

/// Makes a flag with no request. Release it with circpm_stop_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stop_new(out: *mut *mut circpm_stop) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe { construct(out, || Ok(circpm_stop::default())) }
}

/// A circpm_interrupt_fn that notes the progress in `flag`, and stops the call once that is requested. NULL means the
/// flag attached to this thread; without one the call goes on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stop_poll(done: u64, total: u64, flag: *mut c_void) -> c_int {
    let flag = if flag.is_null() { ATTACHED.get() } else { flag.cast_const().cast() };
    // SAFETY: the header's contract, which has a flag detached before it is released.
    let Some(flag) = (unsafe { flag.as_ref() }) else { return 0 };
    *flag.progress.lock().unwrap_or_else(PoisonError::into_inner) = Progress { done, total };
    flag.is_requested.load(Ordering::Relaxed).into()
}

/// Makes `flag` the one that this thread's calls poll where `user` is NULL. NULL detaches it, which must happen before
/// the flag is released, unless the thread has ended.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stop_attach(flag: *const circpm_stop) -> circpm_status {
    ATTACHED.set(flag);
    CIRCPM_OK
}

/// Asks every call that polls `flag`, now or later, to end with CIRCPM_STOPPED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stop_request(flag: *mut circpm_stop) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        unsafe { required(flag, "flag")? }.is_requested.store(true, Ordering::Relaxed);
        Ok(CIRCPM_OK)
    })
}

/// Stores what the last poll of `flag` was told: see circpm_interrupt_fn. Before the first, both are 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stop_progress(
    flag: *const circpm_stop,
    done: *mut u64,
    total: *mut u64,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (flag, done, total) =
            unsafe { (required(flag, "flag")?, Out::new(done, "done")?, Out::new(total, "total")?) };
        let progress = *flag.progress.lock().unwrap_or_else(PoisonError::into_inner);
        done.set(progress.done);
        Ok(total.set(progress.total))
    })
}

/// Releases a flag. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stop_free(flag: *mut circpm_stop) {
    // SAFETY: the header's contract.
    unsafe { destroy(flag) }
}
