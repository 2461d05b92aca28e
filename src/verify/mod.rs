//! From a filter's candidates to exact findings, with a hand-over to the worst-case engine where that is cheaper.

mod edit;
mod hamming;

use std::ops::Range;

use crate::block::budget::Budget;
use crate::block::{Block, Detail, Findings, Needle, prices};
use crate::support::watch::Watch;
use crate::{Result, paper};
pub(crate) use edit::{ignores_diagonals, probe};

/// Starts that follow some that were handed over are likely in a repeat too, and get this fraction of their budget.
const DISTRUST: u64 = 8;

/// A place where a filter could not rule out an occurrence.
///
/// Text position t faces needle position p on the diagonal (t − p) mod m. A filter is lossless when every
/// alignment of cost at most k has a band that holds its start and all the diagonals on its path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Band {
    /// The starts. They may reach outside the block's.
    pub(crate) starts: Range<usize>,
    /// The lowest diagonal, below m.
    pub(crate) diagonal: usize,
    /// The number of diagonals from there on, mod m. With m or more, nothing is known about the diagonal.
    pub(crate) width: usize,
}

/// The verifiers of both metrics and the worst-case engine, with the buffers that they keep from block to block.
#[derive(Default)]
pub(crate) struct Verifier {
    hamming: hamming::HammingVerifier,
    edit: edit::EditVerifier,
    pub(crate) worst_case: paper::WorstCaseEngine,
}

impl Verifier {
    /// Decides every start of `block`, given all of one needle's bands in it. These may overlap, and come in any order.
    /// The caller has begun `needle` in `findings`.
    pub(crate) fn verify(
        &mut self,
        needle: &Needle,
        block: &Block,
        bands: &mut Vec<Band>,
        watch: &Watch,
        findings: &mut Findings,
    ) -> Result<()> {
        if bands.is_empty() {
            return Ok(());
        }
        let budget = Budget::new(watch, prices::worst_case(needle, findings.detail(), block.starts.len()));
        let fallback = &mut Fallback { engine: &mut self.worst_case, budget, handed_over_until: None, watch };
        // Without errors the metrics agree.
        if needle.slack() > 0 {
            self.edit.verify(needle, block, bands, fallback, findings)
        } else {
            self.hamming.verify(needle, block, bands, fallback, findings)
        }
    }
}

/// The worst-case engine, and the one budget of a needle in a block: what that engine would cost for all of it.
///
/// Starts that overdraw their share go to the engine. Once the whole is spent, so does the rest of the block, because
/// every share includes the price of setting the engine up. The block thus costs a constant times the engine's bound.
struct Fallback<'a> {
    engine: &'a mut paper::WorstCaseEngine,
    budget: Budget<'a>,
    handed_over_until: Option<usize>,
    watch: &'a Watch<'a>,
}

impl<'a> Fallback<'a> {
    fn is_overdrawn(&self) -> bool {
        self.budget.is_spent()
    }

    /// The share of `starts`.
    fn budget_for(&self, needle: &Needle, detail: Detail, starts: &Range<usize>) -> Budget<'a> {
        let follows = self.handed_over_until.is_some_and(|end| starts.start < end + needle.m);
        self.budget.part(prices::worst_case(needle, detail, starts.len()) / if follows { DISTRUST } else { 1 })
    }

    fn search(&mut self, needle: &Needle, part: &Block, findings: &mut Findings) -> Result<()> {
        self.handed_over_until = Some(part.starts.end);
        paper::search(needle, part, self.engine, self.watch, findings)
    }
}
