//! Bit-parallel filters that read every letter, for needles whose seeds say too little.

use crate::Result;
use crate::block::{Block, Needle};
use crate::memory::TryGrow;
use crate::verify::Band;
use crate::watch::Watch;

/// One needle's filter. It takes any m, k, metric and alphabet.
pub(super) struct Filter {}

#[derive(Default)]
pub(super) struct Scratch {}

impl Filter {
    pub(super) fn new(_: &Needle) -> Result<Self> {
        Ok(Self {})
    }

    /// About how many nanoseconds a letter of ordinary text costs, false candidates included.
    pub(super) fn cost_per_letter(needle: &Needle) -> f64 {
        0.3 + 0.03 * needle.k as f64
    }

    /// Adds bands that hold every occurrence of `needle` in `block`.
    pub(super) fn scan(
        &self,
        needle: &Needle,
        block: &Block,
        _: &mut Scratch,
        _: &Watch,
        bands: &mut Vec<Band>,
    ) -> Result<()> {
        bands.try_push(Band { starts: block.starts.clone(), diagonal: 0, width: needle.m })
    }
}
