//! Verification under edit distance.

use super::Band;
use crate::block::{Block, Findings, Needle};
use crate::watch::Watch;
use crate::{Result, worst_case};

#[derive(Default)]
pub(super) struct Scratch {}

pub(super) fn verify(
    needle: &Needle,
    block: &Block,
    bands: &mut Vec<Band>,
    _: &mut Scratch,
    fallback: &mut worst_case::Scratch,
    watch: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    bands.sort_unstable_by_key(|band| band.starts.start);
    let mut decided = 0;
    for band in bands.iter() {
        let part = block.narrowed(needle, band.starts.start.max(decided)..band.starts.end);
        worst_case::search(needle, &part, fallback, watch, findings)?;
        decided = decided.max(band.starts.end);
    }
    Ok(())
}
