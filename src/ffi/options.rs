//! Options, and the enumerations that cross as integers.

use libc::{c_int, c_void};
use std::ops::ControlFlow;

use super::boundary::{construct, destroy, guarded, required_mut};
use super::status::{CIRCPM_OK, circpm_status};
use crate::options::check_threads;
use crate::{Alphabet, Engine, Error, Metric, Options, Result, Strands};

/// Metric: substitutions only.
pub const CIRCPM_METRIC_HAMMING: u32 = 0;
/// Metric: substitutions, insertions and deletions, each at cost 1.
pub const CIRCPM_METRIC_EDIT: u32 = 1;

/// Alphabet: letters match when they are the same byte.
pub const CIRCPM_ALPHABET_BYTES: u32 = 0;
/// Alphabet: ASCII case is ignored.
pub const CIRCPM_ALPHABET_CASELESS: u32 = 1;
/// Alphabet: ASCII case is ignored and U is T. N matches only N.
pub const CIRCPM_ALPHABET_DNA: u32 = 2;
/// Alphabet: as DNA, and a nucleotide code in the pattern matches each code in the text whose bases it allows.
pub const CIRCPM_ALPHABET_IUPAC: u32 = 3;

/// Strand: the text reads as the rotated pattern.
pub const CIRCPM_STRAND_FORWARD: u32 = 1;
/// Strand: the text reads as the reverse complement of the rotated pattern.
pub const CIRCPM_STRAND_REVERSE: u32 = 2;
/// Search both strands.
pub const CIRCPM_STRAND_BOTH: u32 = 3;

/// Engine: a lossless filter, which hands over to the worst-case algorithms where it does badly.
pub const CIRCPM_ENGINE_AUTO: u32 = 0;
/// Engine: no filter, only what keeps the worst-case bounds. The answers are the same, and every call takes it.
pub const CIRCPM_ENGINE_WORST_CASE: u32 = 1;

/// Settings for other calls, which copy what they need: the options may be changed or freed afterwards. Any number
/// of threads may read them while none sets them.
///
/// NULL options mean the defaults: bytes, forward strand, circular pattern, one thread, automatic engine. A setter
/// checks only its own value; a combination is checked where it is used.
pub struct circpm_options(Options);

/// Polled during a long call, on the thread that made it, many times a second. `done` of `total` says how far the
/// call has come (for a search, in letters); `total` is 0 when that is not known. Return 0 to go on. Anything else
/// ends the call with CIRCPM_STOPPED.
pub type circpm_interrupt_fn = Option<unsafe extern "C" fn(done: u64, total: u64, user: *mut c_void) -> c_int>;

/// The options behind a pointer, or the defaults for NULL. A copy, since a callback may change them during the call.
///
/// # Safety
/// `options` is NULL or valid.
pub(super) unsafe fn options_or_default(options: *const circpm_options) -> Options {
    // SAFETY: the caller's promise.
    unsafe { options.as_ref() }.map_or_else(Options::new, |options| options.0.clone())
}

/// The error for an integer that names nothing.
pub(super) fn unknown(what: &str, value: u32) -> Error {
    Error::argument(format!("{value} is not a known {what}"))
}

pub(super) fn metric_from(metric: u32) -> Result<Metric> {
    match metric {
        CIRCPM_METRIC_HAMMING => Ok(Metric::Hamming),
        CIRCPM_METRIC_EDIT => Ok(Metric::Edit),
        _ => Err(unknown("metric", metric)),
    }
}

/// The whole of a setter.
///
/// # Safety
/// `options` is NULL, or valid and not otherwise in use.
unsafe fn set(options: *mut circpm_options, change: impl FnOnce(Options) -> Result<Options>) -> circpm_status {
    guarded(|| {
        // SAFETY: the caller's promise.
        let options = unsafe { required_mut(options, "options")? };
        options.0 = change(options.0.clone())?;
        Ok(CIRCPM_OK)
    })
}

/// Makes options with the defaults. Release them with circpm_options_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_options_new(out: *mut *mut circpm_options) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe { construct(out, || Ok(circpm_options(Options::new()))) }
}

/// Sets which letters match: a CIRCPM_ALPHABET_ value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_options_set_alphabet(options: *mut circpm_options, alphabet: u32) -> circpm_status {
    let change = |options: Options| match alphabet {
        CIRCPM_ALPHABET_BYTES => Ok(options.alphabet(Alphabet::Bytes)),
        CIRCPM_ALPHABET_CASELESS => Ok(options.alphabet(Alphabet::Caseless)),
        CIRCPM_ALPHABET_DNA => Ok(options.alphabet(Alphabet::Dna)),
        CIRCPM_ALPHABET_IUPAC => Ok(options.alphabet(Alphabet::Iupac)),
        _ => Err(unknown("alphabet", alphabet)),
    };
    // SAFETY: the header's contract.
    unsafe { set(options, change) }
}

/// Sets the strands to search: a CIRCPM_STRAND_ value. The reverse strand needs the DNA or IUPAC alphabet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_options_set_strands(options: *mut circpm_options, strands: u32) -> circpm_status {
    let change = |options: Options| match strands {
        CIRCPM_STRAND_FORWARD => Ok(options.strands(Strands::Forward)),
        CIRCPM_STRAND_REVERSE => Ok(options.strands(Strands::Reverse)),
        CIRCPM_STRAND_BOTH => Ok(options.strands(Strands::Both)),
        _ => Err(unknown("choice of strands", strands)),
    };
    // SAFETY: the header's contract.
    unsafe { set(options, change) }
}

/// With `linear`, only rotation 0 of a pattern counts: ordinary approximate search, for a primer or a gene.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_options_set_linear_pattern(
    options: *mut circpm_options,
    linear: bool,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe { set(options, |options| Ok(options.linear_pattern(linear))) }
}

/// Sets the threads inside one search; 0 means one for each core. Results, their order and the thread of every
/// callback stay the same. The threads end with the call, and with 1 the library starts none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_options_set_threads(options: *mut circpm_options, threads: u32) -> circpm_status {
    let threads = threads as usize;
    // SAFETY: the header's contract.
    unsafe { set(options, |options| check_threads(threads).map(|()| options.threads(threads))) }
}

/// Sets which algorithms run: a CIRCPM_ENGINE_ value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_options_set_engine(options: *mut circpm_options, engine: u32) -> circpm_status {
    let change = |options: Options| match engine {
        CIRCPM_ENGINE_AUTO => Ok(options.engine(Engine::Auto)),
        CIRCPM_ENGINE_WORST_CASE => Ok(options.engine(Engine::WorstCase)),
        _ => Err(unknown("engine", engine)),
    };
    // SAFETY: the header's contract.
    unsafe { set(options, change) }
}

/// Sets the bytes that one search in a PACKED or READ_ONLY collection may spend on an index. More makes long patterns
/// faster. The default is a fifth of a byte for each letter in the collection.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_options_set_index_memory(options: *mut circpm_options, bytes: usize) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe { set(options, |options| Ok(options.index_memory(bytes))) }
}

/// Sets the callback that long calls poll, or none for NULL. A matcher or collection made with these options keeps
/// it, so `user` must outlive them, and threads that share one call it side by side.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_options_set_interrupt(
    options: *mut circpm_options,
    interrupt: circpm_interrupt_fn,
    user: *mut c_void,
) -> circpm_status {
    // An address, unlike a pointer, may go to other threads. The header leaves that to the callback's author.
    let user = user.expose_provenance();
    let change = |options: Options| {
        let Some(interrupt) = interrupt else { return Ok(Options { interrupt: None, ..options }) };
        Ok(options.interrupt(move |progress| {
            // SAFETY: the header's contract keeps the callback and `user` valid.
            let answer =
                unsafe { interrupt(progress.done, progress.total, std::ptr::with_exposed_provenance_mut(user)) };
            if answer == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        }))
    };
    // SAFETY: the header's contract.
    unsafe { set(options, change) }
}

/// Releases options. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_options_free(options: *mut circpm_options) {
    // SAFETY: the header's contract.
    unsafe { destroy(options) }
}
