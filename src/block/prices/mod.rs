//! What each method costs, in the units of [`Watch::tick`](crate::support::watch::Watch::tick): about a nanosecond.
//!
//! A search's choices between methods and its [`Budget`](super::budget::Budget)s read this table. The numbers are fitted to
//! measurements on one core with AVX2. They decide speed alone, never an answer.

pub(crate) mod filters;

use super::{Detail, Needle};
use crate::kernels::mismatch_masks::WORD;
use crate::{Alphabet, Metric};

/// Comparing 64 letters into a mask of mismatches.
pub(crate) const MASK: usize = 3;
/// One LCP query on plain letters.
pub(crate) const LCP: usize = 8;
/// One cell of a wavefront on plain letters.
pub(crate) const WAVEFRONT_CELL: usize = 2;
/// One letter of a prefix array.
pub(crate) const EXACT_LETTER: usize = 6;
/// Reporting, sorting and taking up one band. The bands of one copy are then verified together.
pub(crate) const BAND: f64 = 80.0;
/// Beginning to read a window on one diagonal.
pub(crate) const PROBE: usize = 12;

/// Rejecting a band that a filter gave by chance, for a needle of `m` letters with `k` errors.
pub(crate) fn false_band(metric: Metric, m: usize, k: usize) -> f64 {
    let (m, k) = (m as f64, k as f64);
    match metric {
        Metric::Hamming => BAND + 0.3 * k,
        // Hits come in clusters, and the lanes read each cluster once.
        Metric::Edit if m <= f64::from(u32::BITS) => BAND,
        // A sweep over 2k diagonals dies after some 2k rows, or reaches the needle's end.
        Metric::Edit => 300.0 + 40.0 * k + (0.4 * k * k).min(m * k / 4.0),
    }
}

/// Verifying one letter of ordinary text on all diagonals.
pub(crate) fn unfiltered_letter(needle: &Needle) -> f64 {
    let (m, k) = (needle.m as f64, needle.k as f64);
    match (needle.metric, needle.linear) {
        (Metric::Hamming, true) => 5.0 + k / 16.0,
        (Metric::Hamming, false) => mismatch_profile(needle, 0) as f64 / m,
        (Metric::Edit, _) if needle.m <= u32::BITS as usize => rotation_lanes(needle) as f64,
        (Metric::Edit, true) => 5.0 + k / 8.0,
        (Metric::Edit, false) => 20.0 + k / 3.0,
    }
}

/// One letter of any text, for a needle of up to 32 letters with its rotations in vector lanes.
pub(crate) fn rotation_lanes(needle: &Needle) -> usize {
    if needle.linear || needle.m <= u16::BITS as usize { 4 } else { 3 * needle.m.div_ceil(8) }
}

/// The band of one match of a window, for such a needle.
pub(crate) fn short_band(needle: &Needle) -> f64 {
    BAND + ((needle.reach() + 2 * needle.k) * rotation_lanes(needle)) as f64 / 2.0
}

/// Reading one diagonal for so many starts, on mismatch masks.
pub(crate) fn diagonal(needle: &Needle, starts: usize) -> u64 {
    let probes = 1 + starts as u32 / (needle.m - needle.k) as u32;
    PROBE as u64 * u64::from(probes) + (MASK * ((starts + needle.m) / WORD)) as u64
}

/// The mismatch profile, on any text.
pub(crate) fn mismatch_profile(needle: &Needle, starts: usize) -> u64 {
    match needle.linear {
        true => starts as u64 * (MASK * (1 + needle.m / WORD)) as u64,
        false => (starts + needle.m) as u64 * crate::kernels::mismatch_profile::letter_work(needle) as u64,
    }
}

/// Exact matching, on any text.
pub(crate) fn exact(m: usize, starts: usize) -> u64 {
    (starts as u64 + 2 * m as u64) * 2 * EXACT_LETTER as u64
}

/// PairMatch on every diagonal, on any text. An LCP query stops at each of the `ambiguous` letters too.
pub(crate) fn pair_match(needle: &Needle, ambiguous: usize, starts: usize) -> u64 {
    let diagonals = if needle.linear { starts } else { starts.next_multiple_of(needle.m) };
    diagonals as u64 * ((needle.k + 2 + ambiguous) * LCP) as u64 + needle.m as u64
}

/// The paper's k-mismatch algorithm, on a text with `flaws` misperiods or mismatches in m letters.
pub(crate) fn paper_mismatches(needle: &Needle, starts: usize, flaws: u64) -> u64 {
    /// On noise each mismatch takes four searches for a break. Past this many, the index is cheaper.
    const MOST_SEARCHED: u64 = 256;
    let (m, k, starts) = (needle.m as u64, needle.k as u64, starts as u64);
    let (plan, window) = (400 * (k + 1), 200 * (flaws + 1) + 10 * flaws * flaws);
    let reading = (starts + 3 * m) * (1 + flaws.min(MOST_SEARCHED)) / 2;
    window.saturating_mul(1 + starts / m).saturating_add(plan + reading)
}

/// The paper's k-edit algorithm, on a repeat.
fn paper_edits(needle: &Needle, detail: Detail, starts: usize) -> u64 {
    let (all, m, k) = (all_anchors(needle, detail, starts), needle.m as u64, needle.k as u64);
    if needle.linear || needle.alphabet == Alphabet::Iupac || detail == Detail::Matches || !selects_anchors(m, k) {
        return all;
    }
    let per_window = (k + 1).saturating_pow(if matches!(detail, Detail::Any | Detail::Best) { 5 } else { 6 });
    all.min(per_window.saturating_mul(1 + starts as u64 / m).saturating_add(selection(needle, starts)))
}

/// The same without a selection of anchors.
fn all_anchors(needle: &Needle, detail: Detail, starts: usize) -> u64 {
    /// Counting, folding and packing a letter.
    const LETTER: u64 = 6;
    let (anchors, levels) = ((starts + needle.reach()) as u64, needle.k as u64 + 1);
    let cells = match detail {
        _ if needle.linear => 2 * levels,
        // The decision version tries anchors in runs, or combs them.
        Detail::Any | Detail::Best => 4 * levels,
        // About one anchor in seven is tried alone, at two cells for each pair of levels.
        _ => 4 * levels + 2 * levels * levels / 7,
    };
    anchors.saturating_mul(LETTER + cells * WAVEFRONT_CELL as u64)
}

#[cfg(test)]
thread_local!(static IS_HAND_OVER_PUT_OFF: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
/// More than any test's bound, and still quick to reach.
#[cfg(test)]
const LATE_HAND_OVER: u64 = 300_000_000;

/// Runs `test` as if the worst-case engine were very dear.
#[cfg(test)]
pub(crate) fn with_hand_over_put_off<T>(test: impl FnOnce() -> T) -> T {
    IS_HAND_OVER_PUT_OFF.set(true);
    let outcome = test();
    IS_HAND_OVER_PUT_OFF.set(false);
    outcome
}

/// The worst-case engine on a hard text, for a report of this `detail`.
pub(crate) fn worst_case(needle: &Needle, detail: Detail, starts: usize) -> u64 {
    #[cfg(test)]
    if IS_HAND_OVER_PUT_OFF.get() {
        return LATE_HAND_OVER;
    }
    if needle.slack() > 0 {
        return paper_edits(needle, detail, starts);
    }
    let direct = mismatch_profile(needle, starts).min(pair_match(needle, 0, starts));
    match (needle.alphabet, needle.k) {
        (Alphabet::Iupac, _) => direct,
        (_, 0) => direct.min(exact(needle.m, starts)).min(paper_mismatches(needle, starts, 0)),
        (_, k) => direct.min(paper_mismatches(needle, starts, k as u64)),
    }
}

/// One IPM query on plain letters, beside reading them, and one on a grammar.
pub(crate) const IPM: usize = 60;
pub(crate) const GRAMMAR_IPM: u64 = 2000;
/// Seaweed combing at its best, for each anchor and edit.
pub(crate) const COMBING: usize = 80;
/// Putting one letter into a suffix array with range minima.
pub(crate) const INDEXED_LETTER: u64 = 64;
/// With fewer pattern letters than this for each mismatch, breaks are so short that a matcher finds them much faster.
pub(crate) const SCANNED_PER_MISMATCH: u64 = 1024;

/// The longest pattern for which scanning every letter is no slower than the paper's algorithm on a grammar.
pub(crate) fn longest_scanned(metric: Metric, k: u64) -> u64 {
    (k + 1).saturating_pow(if metric == Metric::Edit { 3 } else { 2 }).saturating_mul(1024)
}

/// Whether selecting anchors pays for a pattern of `m` letters with `k` edits. Below, a repeat makes nearly all of them
/// critical, and trying every one takes only O(k³) for m starts.
pub(crate) fn selects_anchors(m: u64, k: u64) -> bool {
    m / 512 > k
}

/// Selecting anchors in a short repeat of plain letters, which takes their index in both directions.
pub(crate) fn selection(needle: &Needle, starts: usize) -> u64 {
    (starts + needle.reach()) as u64 * 4 * INDEXED_LETTER
}

/// The most that seeds may spend on ruling out `eligible` anchors among `all`: what trying those alone would cost, or
/// ruling out all in runs.
pub(crate) fn voting_for_anchors(eligible: u64, all: u64, k: u64) -> u64 {
    eligible.saturating_mul(k + 1).min(all).saturating_mul(4 * (k + 1) * WAVEFRONT_CELL as u64)
}
