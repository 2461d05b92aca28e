//! Streams.

use libc::{c_char, c_void};
use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use super::boundary::{construct, destroy, flow_status, guarded, letters, required};
use super::matcher::circpm_matcher;
use super::results::{circpm_locus_fn, circpm_match_fn, circpm_range_fn, reporter};
use super::status::{self, CIRCPM_OK, circpm_status};
use crate::support::memory;
use crate::{Error, Result, Stream};

/// A search of one linear text after another, each fed in chunks of any size. The results and their order are those
/// for the whole text, though they may come some chunks late. Memory does not grow with the text.
///
/// A stream keeps its matcher alive, and serves one thread at a time. From its own callback, feed and finish give
/// CIRCPM_ERR_ARGUMENT, and free is forbidden.
pub struct circpm_stream {
    /// Borrowed while a call runs, which is how a call from the callback is recognised.
    reporting: RefCell<Box<dyn Reporting>>,
    /// What ended the current text early, or `CIRCPM_OK`.
    halted: Cell<circpm_status>,
}

/// A stream of any kind of result, with its callback.
trait Reporting {
    fn feed(&mut self, chunk: &[u8]) -> Result<ControlFlow<()>>;
    fn finish(&mut self) -> Result<ControlFlow<()>>;
    fn reset(&mut self);
}

impl<Row, Report: Fn(Row) -> ControlFlow<()>> Reporting for [(Stream<Row>, Report); 1] {
    fn feed(&mut self, chunk: &[u8]) -> Result<ControlFlow<()>> {
        let [(stream, report)] = self;
        stream.feed(chunk, &*report)
    }

    fn finish(&mut self) -> Result<ControlFlow<()>> {
        let [(stream, report)] = self;
        stream.finish(&*report)
    }

    fn reset(&mut self) {
        self[0].0.reset();
    }
}

impl circpm_stream {
    fn new<Row: 'static>(stream: Stream<Row>, report: impl Fn(Row) -> ControlFlow<()> + 'static) -> Result<Self> {
        Ok(Self { reporting: RefCell::new(memory::boxed((stream, report))?), halted: Cell::new(CIRCPM_OK) })
    }

    /// Runs `step` unless the text was halted, and with `is_last` makes ready for the next text.
    fn run(
        &self,
        is_last: bool,
        step: impl FnOnce(&mut dyn Reporting) -> Result<ControlFlow<()>>,
    ) -> Result<circpm_status> {
        let busy = |_| Error::argument("a stream cannot be fed or finished from its own callback");
        let mut reporting = self.reporting.try_borrow_mut().map_err(busy)?;
        match self.halted.get() {
            CIRCPM_OK => self.halted.set(guarded(|| step(reporting.as_mut()).map(flow_status))),
            halted => {
                let cause = status::describe(halted).to_str().unwrap_or_default();
                status::set_last_error(&["an earlier call ended this stream's text: ", cause]);
            }
        }
        if is_last {
            reporting.reset();
            return Ok(self.halted.replace(CIRCPM_OK));
        }
        Ok(self.halted.get())
    }
}

/// Makes a stream that reports as circpm_find_starts() does. Release it with circpm_stream_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stream_starts(
    matcher: *const circpm_matcher,
    report: circpm_range_fn,
    user: *mut c_void,
    out: *mut *mut circpm_stream,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(out, || circpm_stream::new(required(matcher, "matcher")?.0.stream_starts(), reporter(report, user)?))
    }
}

/// Makes a stream that reports as circpm_find_matches() does. Release it with circpm_stream_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stream_matches(
    matcher: *const circpm_matcher,
    report: circpm_match_fn,
    user: *mut c_void,
    out: *mut *mut circpm_stream,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(out, || circpm_stream::new(required(matcher, "matcher")?.0.stream_matches(), reporter(report, user)?))
    }
}

/// Makes a stream that reports as circpm_find_loci() does. Release it with circpm_stream_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stream_loci(
    matcher: *const circpm_matcher,
    report: circpm_locus_fn,
    user: *mut c_void,
    out: *mut *mut circpm_stream,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(out, || circpm_stream::new(required(matcher, "matcher")?.0.stream_loci(), reporter(report, user)?))
    }
}

/// Takes the next letters of the text. The chunk is not needed afterwards.
///
/// After CIRCPM_STOPPED or an error, feed and finish report nothing and give that status again, until finish has
/// reset the stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stream_feed(
    stream: *mut circpm_stream,
    chunk: *const c_char,
    len: usize,
) -> circpm_status {
    // SAFETY: the header's contract.
    guarded(|| unsafe { required(stream, "stream")?.run(false, |stream| stream.feed(letters(chunk, len, "chunk")?)) })
}

/// Ends the text, reports the rest, and makes the stream ready for a new text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stream_finish(stream: *mut circpm_stream) -> circpm_status {
    // SAFETY: the header's contract.
    guarded(|| unsafe { required(stream, "stream") }?.run(true, |stream| stream.finish()))
}

/// Releases a stream, and reports nothing more. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_stream_free(stream: *mut circpm_stream) {
    // SAFETY: the header's contract.
    unsafe { destroy(stream) }
}
