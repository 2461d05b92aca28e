//! The tuned path: a lossless filter for each needle, chosen by a cost model, and then verification.

mod dense;

use crate::Result;
use crate::block::{Block, Findings, Needle};
use crate::verify::{self, Band};
use crate::watch::Watch;

/// How a set of needles is searched. It never changes, and serves any number of threads.
pub(crate) struct Plan {
    filters: Vec<dense::Filter>,
}

/// Buffers that are kept from block to block.
#[derive(Default)]
pub(crate) struct Scratch {
    bands: Vec<Band>,
    dense: dense::Scratch,
    pub(crate) verify: verify::Scratch,
}

impl Plan {
    /// The needles share a metric, and are all linear or all circular.
    pub(crate) fn new(needles: &[Needle], _: &Watch) -> Result<Self> {
        Ok(Self { filters: needles.iter().map(dense::Filter::new).collect::<Result<_>>()? })
    }

    /// Decides every start of `block` for all of `needles`, which are those of [`Plan::new`].
    pub(crate) fn search(
        &self,
        needles: &[Needle],
        block: &Block,
        scratch: &mut Scratch,
        watch: &Watch,
        findings: &mut Findings,
    ) -> Result<()> {
        for (index, (needle, filter)) in needles.iter().zip(&self.filters).enumerate() {
            scratch.bands.clear();
            filter.scan(needle, block, &mut scratch.dense, watch, &mut scratch.bands)?;
            findings.begin(index, needle);
            verify::verify(needle, block, &mut scratch.bands, &mut scratch.verify, watch, findings)?;
        }
        Ok(())
    }
}
