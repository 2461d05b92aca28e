//! Statuses, the last error and the version.

use std::cell::Cell;
use std::ffi::{CStr, c_char};

use crate::{Error, ErrorKind};

/// What a call came to. A negative status is an error, and circpm_last_error() then says more.
pub type circpm_status = i32;

/// The call did its work.
pub const CIRCPM_OK: circpm_status = 0;
/// A callback asked to stop.
pub const CIRCPM_STOPPED: circpm_status = 1;
/// The call did its work, and there is no answer to store.
pub const CIRCPM_NOT_FOUND: circpm_status = 2;
/// An argument, or a combination of them, makes no sense.
pub const CIRCPM_ERR_ARGUMENT: circpm_status = -1;
/// An input is past one of the library's limits, or an output array is too short.
pub const CIRCPM_ERR_LIMIT: circpm_status = -2;
/// Memory ran out. Every handle is still usable.
pub const CIRCPM_ERR_MEMORY: circpm_status = -3;
/// This function cannot honour one of the options, or this kind of collection does not take the call.
pub const CIRCPM_ERR_UNSUPPORTED: circpm_status = -4;
/// A bug in the library. Please report it with circpm_last_error().
pub const CIRCPM_ERR_INTERNAL: circpm_status = -5;

const MESSAGE_CAPACITY: usize = 512;

// A fixed buffer: it must work when memory has run out, and leaves nothing to free when a thread ends.
thread_local!(static LAST_ERROR: Cell<[u8; MESSAGE_CAPACITY]> = const { Cell::new([0; MESSAGE_CAPACITY]) });

pub(super) fn set_last_error(parts: &[&str]) {
    let mut message = [0; MESSAGE_CAPACITY];
    let bytes = parts.iter().flat_map(|part| part.bytes());
    message[..MESSAGE_CAPACITY - 1].iter_mut().zip(bytes).for_each(|(slot, byte)| *slot = byte);
    LAST_ERROR.set(message);
}

/// Makes `error` this thread's last error, and gives its status.
#[cold]
pub(super) fn record(error: &Error) -> circpm_status {
    set_last_error(&[error.message()]);
    match error.kind() {
        ErrorKind::Argument => CIRCPM_ERR_ARGUMENT,
        ErrorKind::Limit => CIRCPM_ERR_LIMIT,
        ErrorKind::Memory => CIRCPM_ERR_MEMORY,
        ErrorKind::Unsupported => CIRCPM_ERR_UNSUPPORTED,
        ErrorKind::Interrupted => CIRCPM_STOPPED,
    }
}

pub(super) fn describe(status: circpm_status) -> &'static CStr {
    match status {
        CIRCPM_OK => c"ok",
        CIRCPM_STOPPED => c"stopped by a callback",
        CIRCPM_NOT_FOUND => c"not found",
        CIRCPM_ERR_ARGUMENT => c"invalid argument",
        CIRCPM_ERR_LIMIT => c"past a limit",
        CIRCPM_ERR_MEMORY => c"out of memory",
        CIRCPM_ERR_UNSUPPORTED => c"unsupported option",
        CIRCPM_ERR_INTERNAL => c"internal error",
        _ => c"unknown status",
    }
}

/// The version of the library that is running, as "major.minor.patch". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn circpm_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A few words for any status. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn circpm_status_string(status: circpm_status) -> *const c_char {
    describe(status).as_ptr()
}

/// This thread's last error in words, with the offending values, or "" before the first. Never NULL. The string is
/// valid until this thread next calls the library.
#[unsafe(no_mangle)]
pub extern "C" fn circpm_last_error() -> *const c_char {
    LAST_ERROR.with(|message| message.as_ptr().cast_const().cast())
}
