//! The circle in a sequence that goes round it more than once.

use libc::c_char;

use super::boundary::{Out, OutArray, found_status, guarded, letters};
use super::options::{circpm_options, options_or_default};
use super::results::strand_code;
use super::status::{CIRCPM_NOT_FOUND, CIRCPM_OK, circpm_status};
use crate::{Consensus, ConsensusOptions, Error, Lap, TrimOptions, consensus, trim};

/// The usual `min_overlap` of circpm_trim().
pub const CIRCPM_DEFAULT_MIN_OVERLAP: usize = 20;
/// The usual `max_error_rate` of circpm_trim().
pub const CIRCPM_DEFAULT_MAX_ERROR_RATE: f64 = 0.1;
/// The usual `min_unit` of circpm_consensus().
pub const CIRCPM_DEFAULT_MIN_UNIT: usize = 30;
/// The usual `min_copies` of circpm_consensus().
pub const CIRCPM_DEFAULT_MIN_COPIES: f64 = 1.8;

// The header's generator needs the values spelled out.
const _: () = assert!(
    CIRCPM_DEFAULT_MIN_OVERLAP == TrimOptions::DEFAULT_MIN_OVERLAP
        && CIRCPM_DEFAULT_MAX_ERROR_RATE == TrimOptions::DEFAULT_MAX_ERROR_RATE
        && CIRCPM_DEFAULT_MIN_UNIT == ConsensusOptions::DEFAULT_MIN_UNIT
        && CIRCPM_DEFAULT_MIN_COPIES == ConsensusOptions::DEFAULT_MIN_COPIES
);

/// One lap of a record: the circle is the record's letters from `start` to `end`.
#[repr(C)]
pub struct circpm_lap {
    /// Where the lap begins: at 0 if the copies are equal, and otherwise away from the record's ends.
    pub start: u64,
    /// One past its last letter.
    pub end: u64,
    /// The record's length over the lap's.
    pub laps: f64,
    /// How many letters at the record's end repeat its beginning.
    pub overlap: u64,
    /// The edits in the alignment of those letters with the beginning.
    pub errors: u64,
    /// About the most letters that one copy has at one place and the other lacks. Nothing tells which of them is right.
    pub longest_gap: u64,
}

/// The tandem repeat in a read.
#[repr(C)]
pub struct circpm_repeat {
    /// The letters in its unit.
    pub unit_len: u64,
    /// Where it begins in the read.
    pub start: u64,
    /// One past its last letter.
    pub end: u64,
    /// How many times the read goes round the unit.
    pub copies: f64,
    /// The edits in the alignment of that span with the unit, read round and round.
    pub errors: u64,
    /// CIRCPM_STRAND_REVERSE if the read repeats the unit's reverse complement, and otherwise CIRCPM_STRAND_FORWARD.
    pub strand: u32,
}

/// Finds one lap of a record that repeats its own beginning up to its end: an end overlap, a dimer, 2.4 laps. Any
/// other record gives CIRCPM_NOT_FOUND, and so does one whose two ends merely lie in a tandem repeat.
///
/// At least `min_overlap` letters (1 or more) must come again, with at most `max_error_rate` (0 to 0.3) edits for
/// each; an end overlap of under 50 letters must be exact. The search is a heuristic, but each lap is confirmed by an
/// alignment. Time and memory are about linear, and only memory limits the length. Letters compare as the alphabet
/// folds them. The reverse strand, a linear pattern or more than one thread gives CIRCPM_ERR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_trim(
    record: *const c_char,
    len: usize,
    min_overlap: usize,
    max_error_rate: f64,
    options: *const circpm_options,
    out: *mut circpm_lap,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (record, options, out) =
            unsafe { (letters(record, len, "record")?, options_or_default(options), Out::new(out, "out")?) };
        let lap = trim(record, &TrimOptions::new().min_overlap(min_overlap).max_error_rate(max_error_rate), &options)?;
        let convert = |Lap { start, end, laps, overlap, errors, longest_gap }| circpm_lap {
            start,
            end,
            laps,
            overlap,
            errors,
            longest_gap,
        };
        Ok(found_status(lap.map(convert), out))
    })
}

/// Finds the tandem repeat that explains most of a noisy read, and writes the consensus of its unit to `unit`, with
/// no NUL. A read without `min_copies` (1 or more) of a unit gives CIRCPM_NOT_FOUND.
///
/// Without a template (NULL and 0), the unit has at least `min_unit` letters (10 or more), and begins as the read
/// does at `out->start`. A template has at least 10 letters, and is tried on the strands asked for. The unit then has
/// its origin and strand, and its letters where the copies tie. Letters come as the alphabet folds them, though RNA
/// stays RNA. This is a heuristic, but `*out` describes a true alignment with the unit.
///
/// A `capacity` of `len` is always enough. One below `out->unit_len` gives CIRCPM_ERR_LIMIT, with `*out` set. So does,
/// without `*out`, a read or template of more than 2^27 letters. A linear pattern, more than one thread, or the
/// reverse strand without a template gives CIRCPM_ERR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_consensus(
    read: *const c_char,
    len: usize,
    template_letters: *const c_char,
    template_len: usize,
    min_unit: usize,
    min_copies: f64,
    options: *const circpm_options,
    unit: *mut c_char,
    capacity: usize,
    out: *mut circpm_repeat,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (read, template, options, out) = unsafe {
            let template = letters(template_letters, template_len, "the template")?;
            (letters(read, len, "read")?, template, options_or_default(options), Out::new(out, "out")?)
        };
        let mut wanted = ConsensusOptions::new().min_unit(min_unit).min_copies(min_copies);
        if !template_letters.is_null() {
            wanted = wanted.template(template);
        }
        let found = consensus(read, &wanted, &options)?;
        // SAFETY: the header's contract. The read is no longer in use, so the unit may take its place.
        let buffer = unsafe { OutArray::new(unit.cast::<u8>(), capacity, "unit")? };
        let Some(Consensus { unit, start, end, copies, errors, strand }) = found else { return Ok(CIRCPM_NOT_FOUND) };
        out.set(circpm_repeat { unit_len: unit.len() as u64, start, end, copies, errors, strand: strand_code(strand) });
        let too_short = || Error::limit(format!("the unit has {} letters, and the capacity is {capacity}", unit.len()));
        buffer.first(unit.len()).get_mut(..unit.len()).ok_or_else(too_short)?.copy_from_slice(&unit);
        Ok(CIRCPM_OK)
    })
}
