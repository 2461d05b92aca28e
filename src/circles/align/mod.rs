//! An optimal global alignment of two strings, in linear memory.
//!
//! `plain` aligns any two. For long related strings, `guided` first cuts the table into short parts.

pub(super) mod guided;
pub(super) mod plain;

use plain::Aligner;

use super::band::{Effort, Table};
use super::cigar::Cigar;
use super::coding::Coding;
use crate::support::watch::Watch;
use crate::{Alphabet, Metric, Result};

/// Aligns all of `pattern` with all of `text`, unless that costs more than `at_most`.
pub(crate) fn align(
    pattern: &[u8],
    text: &[u8],
    metric: Metric,
    alphabet: Alphabet,
    at_most: usize,
    watch: &Watch,
) -> Result<Option<Cigar>> {
    let (coding, effort) = (Coding::new(alphabet, pattern), Effort::new(watch, 1));
    let (pattern, text) = (coding.encoded(pattern, watch)?, coding.encoded(text, watch)?);
    let (table, mut aligner) = (Table { pattern: &pattern, text: &text }, Aligner::new(coding, &effort));
    let is_within = match metric {
        Metric::Hamming => aligner.append_without_gaps(table, at_most)?,
        Metric::Edit => guided::append(&mut aligner, table, at_most)?,
    };
    Ok(is_within.then_some(aligner.cigar))
}
