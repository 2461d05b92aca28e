//! The paper's algorithms, run on one block of plain letters.

mod edit;
mod hamming;

use crate::block::{Block, Findings, Needle};
use crate::watch::Watch;
use crate::{Metric, Result};

/// Buffers that are kept from block to block.
#[derive(Default)]
pub(crate) struct Scratch {
    hamming: hamming::Scratch,
    edit: edit::Scratch,
}

/// Decides every start of `block` within the worst-case bounds. The caller has begun `needle` in `findings`.
pub(crate) fn search(
    needle: &Needle,
    block: &Block,
    scratch: &mut Scratch,
    watch: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    let block = block.narrowed(needle, block.starts.clone());
    match needle.metric {
        _ if block.starts.is_empty() => Ok(()),
        Metric::Edit if needle.k > 0 => edit::search(needle, &block, &mut scratch.edit, watch, findings),
        // Without errors the metrics agree.
        _ => hamming::search(needle, &block, &mut scratch.hamming, watch, findings),
    }
}

/// About what [`search`] costs for this many starts on a hard text, in the units of [`Watch::tick`].
pub(crate) fn cost(needle: &Needle, starts: usize) -> u64 {
    match needle.metric {
        Metric::Edit if needle.k > 0 => edit::cost(needle, starts),
        _ => hamming::cost(needle, starts),
    }
}
