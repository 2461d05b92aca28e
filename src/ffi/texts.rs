//! One matcher over many texts.

use libc::{c_char, c_int, c_void};
use std::ops::ControlFlow;

use super::boundary::{OutArray, guarded, items, letters, null, required};
use super::list::{
    circpm_list, circpm_list_add_locus, circpm_list_add_match, circpm_list_add_range, circpm_list_clear,
    circpm_list_items,
};
use super::matcher::{CIRCPM_TEXT_CIRCULAR, circpm_matcher};
use super::options::unknown;
use super::status::{CIRCPM_OK, circpm_status};
use crate::support::memory;
use crate::{Error, Text};

/// Report: a circpm_range for each range of starts, as from circpm_find_starts().
pub const CIRCPM_REPORT_STARTS: u32 = 0;
/// Report: a circpm_match for each start, as from circpm_find_matches().
pub const CIRCPM_REPORT_MATCHES: u32 = 1;
/// Report: a circpm_locus for each locus, as from circpm_find_loci().
pub const CIRCPM_REPORT_LOCI: u32 = 2;
/// Report: a circpm_match for each copy, as from circpm_find_copies().
pub const CIRCPM_REPORT_COPIES: u32 = 3;
/// Report: one circpm_match or none, as from circpm_find_best().
pub const CIRCPM_REPORT_BEST: u32 = 4;

/// One text of many.
#[repr(C)]
pub struct circpm_text {
    /// The letters. They need no NUL.
    pub letters: *const c_char,
    /// How many there are.
    pub len: usize,
    /// 0 or CIRCPM_TEXT_CIRCULAR.
    pub flags: u32,
}

/// Searches each of `count` texts, with exactly the results of one call for each. On short texts, such as reads, it is
/// far faster than those calls: give it thousands at a time. The matcher's threads share the texts out, and progress
/// counts the letters of all of them. Only memory limits their number.
///
/// `report` is a CIRCPM_REPORT_ value, which gives the type of the rows. They replace what `rows` held: first those of
/// text 0, then those of text 1, and so on. `row_counts[i]`, for i below `count`, gets the number of rows of text i.
/// Unless the call gives CIRCPM_OK, both hold nothing of use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_find_many(
    matcher: *const circpm_matcher,
    report: u32,
    texts: *const circpm_text,
    count: usize,
    rows: *mut circpm_list,
    row_counts: *mut usize,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (circpm_matcher(matcher), given, row_counts) = unsafe {
            (
                required(matcher, "matcher")?,
                items(texts, count, "texts")?,
                OutArray::new(row_counts, count, "row_counts")?,
            )
        };
        let list = if rows.is_null() { return Err(null("rows")) } else { rows.cast::<c_void>() };
        let mut texts = memory::with_capacity(count)?;
        for (index, text) in given.iter().enumerate() {
            // SAFETY: the header's contract.
            let letters = unsafe { letters(text.letters, text.len, "a text")? };
            texts.push(match text.flags {
                0 => Text::linear(letters),
                CIRCPM_TEXT_CIRCULAR => Text::circular(letters),
                flags => return Err(Error::argument(format!("flags {flags:#x} of text {index} are not known"))),
            });
        }
        let row_counts = row_counts.first(count);
        let mut tally = |text: usize, answer: c_int| {
            row_counts[text] += 1;
            if answer == CIRCPM_OK { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        // SAFETY: the header's contract for the list, and each row and result outlives its call.
        unsafe {
            circpm_list_clear(rows);
            let mut add_match = |text, row: crate::Match| tally(text, circpm_list_add_match(&row.into(), list));
            // Only a row that could not be added breaks, and the list tells of that.
            let _ =
                match report {
                    CIRCPM_REPORT_MATCHES => matcher.find_matches_many(&texts, &mut add_match),
                    CIRCPM_REPORT_COPIES => matcher.find_copies_many(&texts, &mut add_match),
                    CIRCPM_REPORT_BEST => matcher.find_best_many(&texts, &mut add_match),
                    CIRCPM_REPORT_STARTS => matcher
                        .find_starts_many(&texts, |text, row| tally(text, circpm_list_add_range(&row.into(), list))),
                    CIRCPM_REPORT_LOCI => matcher
                        .find_loci_many(&texts, |text, row| tally(text, circpm_list_add_locus(&row.into(), list))),
                    _ => Err(unknown("report", report)),
                }?;
            Ok(circpm_list_items(rows, &mut std::ptr::null(), &mut 0))
        }
    })
}
