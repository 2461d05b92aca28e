//! The worst-case search for Hamming distance: the paper's algorithm, unless a direct method is below its bound.
//!
//! The direct methods cost the same on any text: O(n) for k = 0, O(nk) by PairMatch on every diagonal, and O(nm / w) by
//! the mismatch profile. The paper's runs on a budget of what the cheapest of them would cost, which takes over when it is spent.

#[cfg(test)]
mod tests;
mod witnesses;

use std::ops::Range;

use crate::alphabet::bases;
use crate::block::budget::Budget;
use crate::block::{Block, Findings, Needle, prices};
use crate::kernels::mismatch_profile::MismatchProfile;
use crate::paper::exact;
use crate::paper::mismatch::{self, Plan, Query, Strings, WindowSearch};
use crate::paper::pillar::standard::{FoldedLetters, Standard};
use crate::support::watch::Watch;
use crate::{Alphabet, Result, Strand};
use witnesses::Reporter;

/// The text is folded, and perhaps indexed, in parts of this many starts, which stay in the cache…
const PART_STARTS: usize = 1 << 15;
/// …or of this many times m, so that few letters are copied twice.
const PATTERNS_PER_PART: usize = 8;

/// The letters that are copied and folded in one unit.
const FOLDED_PER_UNIT: usize = 8;

#[derive(Default)]
pub(crate) struct MismatchBuffers {
    letters: FoldedLetters,
    search: mismatch::WindowBuffers,
    witnesses: witnesses::ReportBuffers,
    exact: exact::PrefixArrays,
    profile: MismatchProfile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Method {
    Exact,
    Profile,
    EveryDiagonal,
    Paper,
}

pub(crate) fn search(
    needle: &Needle,
    block: &Block,
    buffers: &mut MismatchBuffers,
    watch: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    let ambiguous = match needle.alphabet {
        Alphabet::Iupac => needle.letters().iter().filter(|&&letter| bases(letter).count_ones() > 1).count(),
        _ => 0,
    };
    let direct = |starts| cheapest_direct(needle, ambiguous, starts);
    let mut job = Job { needle, text: block.text, starts: block.starts.clone(), buffers, watch, findings };
    // The paper's algorithm is worth a try if it can win on a text without misperiods or candidates.
    if ambiguous == 0 && prices::paper_mismatches(needle, job.starts.len(), 0) < direct(job.starts.len()).0 {
        job.run(Method::Paper, |starts| direct(starts).0)?;
    }
    job.run(direct(job.starts.len()).1, |_| u64::MAX)
}

/// The cheapest direct method with its cost, for a needle with so many `ambiguous` letters.
fn cheapest_direct(needle: &Needle, ambiguous: usize, starts: usize) -> (u64, Method) {
    let Needle { m, k, .. } = *needle;
    let inexact = (prices::mismatch_profile(needle, starts), Method::Profile)
        .min((prices::pair_match(needle, ambiguous, starts), Method::EveryDiagonal));
    if k == 0 && needle.alphabet != Alphabet::Iupac {
        inexact.min((prices::exact(m, starts), Method::Exact))
    } else {
        inexact
    }
}

/// One block, with the starts that are still undecided.
struct Job<'a> {
    needle: &'a Needle,
    text: &'a [u8],
    starts: Range<usize>,
    buffers: &'a mut MismatchBuffers,
    watch: &'a Watch<'a>,
    findings: &'a mut Findings,
}

impl Job<'_> {
    /// Decides starts until none is left, or until they have cost more than the `price` of so many.
    fn run(&mut self, method: Method, price: impl Fn(usize) -> u64) -> Result<()> {
        let Self { needle, text, ref mut starts, ref mut buffers, watch, ref mut findings } = *self;
        let query =
            Query { k: needle.k as u64, is_linear: needle.linear, is_mirrored: needle.strand == Strand::Reverse };
        let (first, mut budget, mut granted, mut plan) = (starts.start, Budget::new(watch, 0), 0, None);
        while starts.start < starts.end && !findings.is_complete() {
            if method == Method::Profile {
                return buffers.profile.report(needle, text, std::mem::take(starts), watch, findings);
            }
            let (offset, len) = (starts.start, starts.len().min(PART_STARTS.max(PATTERNS_PER_PART * needle.m)));
            let backend =
                Standard::new(needle, &text[offset..offset + len + needle.m - 1], &mut buffers.letters, watch)?;
            let folded = backend.letters(backend.text());
            // A part is folded ahead of its starts, so that this must not count against the first of them.
            let folding = folded.len() / FOLDED_PER_UNIT;
            watch.tick(folding)?;
            budget.grant(folding as u64);
            if method == Method::Exact {
                exact::search(needle, folded, offset, &mut buffers.exact, watch, findings)?;
                starts.start += len;
                continue;
            }
            let strings = Strings::new(&backend, backend.pattern(), backend.text(), watch);
            let plan = match &plan {
                Some(plan) => plan,
                None if method == Method::Paper => plan.insert(Plan::new(&strings, query)?),
                None => plan.insert(Plan::every_diagonal(query)),
            };
            if method == Method::Paper && plan.is_every_diagonal() {
                break;
            }
            let mut search = WindowSearch::new(&strings, plan, &mut buffers.search);
            let mut reporter = Reporter::new(needle, folded, offset);
            for window in search.windows() {
                starts.start = offset + *window.end() as usize + 1;
                reporter.window(&mut search, window, &mut buffers.witnesses, watch, findings)?;
                let earned = price(starts.start - first);
                budget.grant(earned - std::mem::replace(&mut granted, earned));
                if findings.is_complete() || budget.is_spent() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
