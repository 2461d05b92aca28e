//! The structs of results, and the callbacks that receive them.

use libc::{c_int, c_void};
use std::ops::ControlFlow;

use super::boundary::null;
use super::options::{CIRCPM_STRAND_FORWARD, CIRCPM_STRAND_REVERSE, unknown};
use crate::{Locus, Match, Result, StartRange, Strand};

/// A maximal run of consecutive starts of one pattern on one strand.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct circpm_range {
    /// The first start.
    pub first: u64,
    /// The last start, included.
    pub last: u64,
    /// The pattern's index in its set.
    pub pattern: u32,
    /// CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
    pub strand: u32,
}

/// A start with its witness: the least distance, then the smallest rotation, then the length nearest the pattern's,
/// the shorter first.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct circpm_match {
    /// Where the occurrence begins, on the forward text.
    pub start: u64,
    /// One past its last letter. In a circular text this may exceed the text's length.
    pub end: u64,
    /// How many letters move from the front of the pattern, as given, to its back.
    pub rotation: u64,
    /// The distance between that rotation and the span.
    pub distance: u64,
    /// The pattern's index in its set.
    pub pattern: u32,
    /// CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
    pub strand: u32,
}

/// A maximal group of starts in which neighbours are less than the pattern's length apart.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct circpm_locus {
    /// The match with the least distance, then the smallest start.
    pub best: circpm_match,
    /// The first start.
    pub first: u64,
    /// The last start, included. For a locus over a circular text's origin it is at least the text's length.
    pub last: u64,
}

/// Receives one range, which is valid until it returns. Return 0 to go on. Anything else ends the search at once
/// with CIRCPM_STOPPED.
pub type circpm_range_fn = Option<unsafe extern "C" fn(range: *const circpm_range, user: *mut c_void) -> c_int>;
/// Receives one match, as circpm_range_fn does a range.
pub type circpm_match_fn = Option<unsafe extern "C" fn(r#match: *const circpm_match, user: *mut c_void) -> c_int>;
/// Receives one locus, as circpm_range_fn does a range.
pub type circpm_locus_fn = Option<unsafe extern "C" fn(locus: *const circpm_locus, user: *mut c_void) -> c_int>;

/// A C callback as a Rust one.
///
/// # Safety
/// `report` may be called with `user` for as long as the closure lives.
pub(super) unsafe fn reporter<Row, CRow: From<Row>>(
    report: Option<unsafe extern "C" fn(*const CRow, *mut c_void) -> c_int>,
    user: *mut c_void,
) -> Result<impl Fn(Row) -> ControlFlow<()>> {
    let report = report.ok_or_else(|| null("report"))?;
    Ok(move |row: Row| {
        // SAFETY: the caller's promise, and the row outlives the call.
        let answer = unsafe { report(&CRow::from(row), user) };
        if answer == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })
}

pub(super) fn strand_code(strand: Strand) -> u32 {
    match strand {
        Strand::Forward => CIRCPM_STRAND_FORWARD,
        Strand::Reverse => CIRCPM_STRAND_REVERSE,
    }
}

impl From<StartRange> for circpm_range {
    fn from(StartRange { first, last, pattern, strand }: StartRange) -> Self {
        Self { first, last, pattern: pattern as u32, strand: strand_code(strand) }
    }
}

impl From<Match> for circpm_match {
    fn from(Match { start, end, rotation, distance, pattern, strand }: Match) -> Self {
        Self { start, end, rotation, distance, pattern: pattern as u32, strand: strand_code(strand) }
    }
}

impl From<Locus> for circpm_locus {
    fn from(Locus { best, first, last }: Locus) -> Self {
        Self { best: best.into(), first, last }
    }
}

impl circpm_match {
    pub(super) fn to_match(self) -> Result<Match> {
        let strand = match self.strand {
            CIRCPM_STRAND_FORWARD => Strand::Forward,
            CIRCPM_STRAND_REVERSE => Strand::Reverse,
            other => return Err(unknown("strand of a match", other)),
        };
        Ok(Match::new(self.start..self.end, self.rotation, self.distance, self.pattern as usize, strand))
    }
}
