//! The default engine: a lossless filter for each needle, chosen by a cost model, and then verification.

mod arrays;
mod seeds;
mod windows;

use std::fmt;

use crate::Result;
use crate::block::{Block, Detail, Findings, Needle};
use crate::support::memory;
use crate::support::watch::Watch;
use crate::verify::{Band, Verifier};

/// A report that wants any one occurrence first looks at this part of a block: where there are many, that is enough.
const FIRST_PART: usize = 32;

/// How a set of needles is searched. It never changes, and serves any number of threads.
pub(crate) struct Plan {
    /// Each finds its needles in one pass.
    tables: Vec<seeds::SeedTable>,
    /// The needles whose seeds say too little, by index.
    dense: Vec<(usize, windows::WindowFilter)>,
    /// The length of the longest occurrence.
    reach: usize,
}

/// Buffers that are kept from block to block.
#[derive(Default)]
pub(crate) struct FilterBuffers {
    bands: Vec<Band>,
    seeds: seeds::SeedBuffers,
    dense: windows::TileBuffers,
    pub(crate) verify: Verifier,
}

impl Plan {
    /// The needles share a metric, and are all linear or all circular.
    pub(crate) fn new(needles: &[Needle], watch: &Watch) -> Result<Self> {
        let (tables, others) = seeds::plan(needles, watch)?;
        let mut dense = memory::with_capacity(others.len())?;
        for index in others {
            dense.push((index, windows::WindowFilter::new(&needles[index])?));
            watch.tick(1000 + 10 * needles[index].m)?;
        }
        Ok(Self { tables, dense, reach: needles.iter().map(Needle::reach).max().unwrap_or(0) })
    }

    pub(crate) fn dense_needles(&self) -> usize {
        self.dense.len()
    }

    /// Decides every start of `block` for all of `needles`, which are those of [`Plan::new`].
    pub(crate) fn search(
        &self,
        needles: &[Needle],
        block: &Block,
        scratch: &mut FilterBuffers,
        watch: &Watch,
        findings: &mut Findings,
    ) -> Result<()> {
        let first_part = block.starts.len() / FIRST_PART;
        if findings.detail() != Detail::Any || first_part < 2 * self.reach {
            return self.search_all(needles, block, scratch, watch, findings);
        }
        let (text, middle) = (block.text, block.starts.start + first_part);
        let head = Block { text: &text[..text.len().min(middle + self.reach)], starts: block.starts.start..middle };
        self.search_all(needles, &head, scratch, watch, findings)?;
        self.search_all(needles, &Block { text, starts: middle..block.starts.end }, scratch, watch, findings)
    }

    fn search_all(
        &self,
        needles: &[Needle],
        block: &Block,
        scratch: &mut FilterBuffers,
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
            search_by_windows(needles, (*index, filter), block, scratch, watch, findings)?;
        }
        Ok(())
    }
}

/// Decides every start of `block` for one needle, with its window filter.
fn search_by_windows(
    needles: &[Needle],
    (index, filter): (usize, &windows::WindowFilter),
    block: &Block,
    scratch: &mut FilterBuffers,
    watch: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    if findings.is_complete() {
        return Ok(());
    }
    let needle = &needles[index];
    scratch.bands.clear();
    let FilterBuffers { bands, dense, .. } = scratch;
    arrays::filter_around(needle, block, watch, bands, |rest, bands| filter.scan(needle, rest, dense, watch, bands))?;
    findings.begin(index, needle);
    scratch.verify.verify(needle, block, &mut scratch.bands, watch, findings)
}

/// How many needles each filter serves, as in `2 by seeds (q 7, step 7, stride 1, Before x 1), 0 dense`.
impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tables.iter().try_for_each(|table| write!(formatter, "{table:?}, "))?;
        write!(formatter, "{} dense", self.dense.len())
    }
}
