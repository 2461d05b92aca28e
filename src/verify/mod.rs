//! From a filter's candidates to exact findings, with a hand-over to the worst-case engine where that is cheaper.

mod edit;
mod hamming;

use std::ops::Range;

use crate::block::{Block, Findings, Needle};
use crate::paper;
use crate::support::watch::Watch;
use crate::{Metric, Result};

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

/// Buffers that are kept from block to block.
#[derive(Default)]
pub(crate) struct Scratch {
    hamming: hamming::Scratch,
    edit: edit::Scratch,
    pub(crate) worst_case: paper::Scratch,
}

/// Decides every start of `block`, given all of one needle's bands in it. These may overlap, and come in any order.
/// The caller has begun `needle` in `findings`.
pub(crate) fn verify(
    needle: &Needle,
    block: &Block,
    bands: &mut Vec<Band>,
    scratch: &mut Scratch,
    watch: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    let Scratch { hamming, edit, worst_case } = scratch;
    match needle.metric {
        _ if bands.is_empty() => Ok(()),
        Metric::Edit if needle.k > 0 => edit::verify(needle, block, bands, edit, worst_case, watch, findings),
        // Without errors the metrics agree.
        _ => hamming::verify(needle, block, bands, hamming, worst_case, watch, findings),
    }
}
