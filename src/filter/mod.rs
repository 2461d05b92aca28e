//! The tuned path: a lossless filter for each needle, chosen by a cost model, and then verification.

mod dense;
mod seeds;

use std::fmt;

use crate::block::{Block, Findings, Needle};
use crate::verify::{self, Band};
use crate::watch::Watch;
use crate::{Result, memory};

/// How a set of needles is searched. It never changes, and serves any number of threads.
pub(crate) struct Plan {
    /// Each finds its needles in one pass.
    tables: Vec<seeds::Table>,
    /// The needles whose seeds say too little, by index.
    dense: Vec<(usize, dense::Filter)>,
}

/// Buffers that are kept from block to block.
#[derive(Default)]
pub(crate) struct Scratch {
    bands: Vec<Band>,
    seeds: seeds::Scratch,
    dense: dense::Scratch,
    pub(crate) verify: verify::Scratch,
}

impl Plan {
    /// The needles share a metric, and are all linear or all circular.
    pub(crate) fn new(needles: &[Needle], watch: &Watch) -> Result<Self> {
        let (tables, others) = seeds::plan(needles, watch)?;
        let mut dense = memory::with_capacity(others.len())?;
        for index in others {
            dense.push((index, dense::Filter::new(&needles[index])?));
            watch.tick(1000 + 10 * needles[index].m)?;
        }
        Ok(Self { tables, dense })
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
        // The cheapest come first, for a report that wants any one occurrence.
        for table in self.tables.iter().rev() {
            if findings.is_complete() {
                return Ok(());
            }
            table.search(needles, block, scratch, watch, findings)?;
        }
        for (index, filter) in &self.dense {
            if findings.is_complete() {
                return Ok(());
            }
            let needle = &needles[*index];
            scratch.bands.clear();
            filter.scan(needle, block, &mut scratch.dense, watch, &mut scratch.bands)?;
            findings.begin(*index, needle);
            verify::verify(needle, block, &mut scratch.bands, &mut scratch.verify, watch, findings)?;
        }
        Ok(())
    }
}

/// How many needles each filter serves, as in `2 by seeds (q 7, step 7, check Before, threshold 1), 0 dense`.
impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tables.iter().try_for_each(|table| write!(formatter, "{table:?}, "))?;
        write!(formatter, "{} dense", self.dense.len())
    }
}
