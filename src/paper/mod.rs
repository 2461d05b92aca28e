//! The paper's algorithms, run on one block of plain letters.

pub(crate) mod edit;
pub(crate) mod exact;
pub(crate) mod mismatch;
pub(crate) mod pillar;
pub(crate) mod queries;

use crate::block::{Block, Findings, Needle};
use crate::support::watch::Watch;
use crate::{Metric, Result};

/// Buffers that are kept from block to block.
#[derive(Default)]
pub(crate) struct WorstCaseEngine {
    hamming: mismatch::driver::MismatchBuffers,
    edit: edit::driver::EditBuffers,
}

/// Decides every start of `block` within the worst-case bounds. The caller has begun `needle` in `findings`.
pub(crate) fn search(
    needle: &Needle,
    block: &Block,
    engine: &mut WorstCaseEngine,
    watch: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    let block = block.narrowed(needle, block.starts.clone());
    match needle.metric {
        _ if block.starts.is_empty() => Ok(()),
        Metric::Edit if needle.k > 0 => edit::driver::search(needle, &block, &mut engine.edit, watch, findings),
        // Without errors the metrics agree.
        _ => mismatch::driver::search(needle, &block, &mut engine.hamming, watch, findings),
    }
}
