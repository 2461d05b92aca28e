//! The places in a tile where any window matches, for a verifier that needs no diagonals.
//!
//! A short needle at a high error rate matches by chance all over the text, and each time in several windows.
//! Joining those as bits gives one band for each place, in order, where runs of matches would give many to sort.

use super::hits::WindowHits;
use super::planes::{LaneLayout, STRIDE};
use crate::Result;
use crate::block::Needle;
use crate::kernels::myers::cells::each_bit;
use crate::support::memory::TryGrow;
use crate::verify::{Band, ignores_diagonals};

/// Whether the matches of `needle` are joined. On a circle all windows give the same starts for the same place.
pub(super) fn serves(needle: &Needle) -> bool {
    ignores_diagonals(needle) && !needle.linear
}

#[derive(Default)]
pub(super) struct MatchUnion {
    /// For each column, the lanes that match in it. Empty until one does.
    columns: Vec<u64>,
    /// A bit for each letter of the tile that ends a match.
    lasts: Vec<u64>,
}

impl MatchUnion {
    pub(super) fn reset(&mut self) {
        self.columns.clear();
    }

    /// Takes the matching lanes of the columns from `first` on, in vectors of `bytes` bytes.
    #[inline(always)]
    pub(super) fn add(&mut self, first: usize, lanes: &[u8], bytes: usize, shape: LaneLayout) -> Result<()> {
        if self.columns.is_empty() {
            self.columns.try_resize((shape.columns() + STRIDE) * bytes / 8, 0)?;
        }
        let known = &mut self.columns[first * bytes / 8..][..lanes.len() / 8];
        known.iter_mut().zip(lanes.as_chunks().0).for_each(|(known, &lanes)| *known |= u64::from_le_bytes(lanes));
        Ok(())
    }

    /// About how many letters end a match. Those that two lanes share count twice.
    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        self.columns.iter().map(|lanes| lanes.count_ones() as usize).sum()
    }

    /// Adds a band for each cluster of matches of a circular needle's windows.
    #[inline(always)]
    pub(super) fn report(&mut self, bytes: usize, shape: LaneLayout, hits: &mut WindowHits) -> Result<()> {
        if self.columns.is_empty() {
            return Ok(());
        }
        self.lasts.try_refill((8 * bytes * shape.step + shape.columns()).div_ceil(64), 0)?;
        for (index, &lanes) in self.columns[..shape.columns() * bytes / 8].iter().enumerate() {
            let (column, byte) = (index * 8 / bytes, index * 8 % bytes);
            for bit in each_bit(lanes).map(|bit| bit as usize) {
                let last = (bit % 8 * bytes + byte + bit / 8) * shape.step + column;
                self.lasts[last / 64] |= 1 << (last % 64);
            }
        }
        let (needle, known) = (hits.needle, hits.bands.len());
        for (word, &lasts) in self.lasts.iter().enumerate() {
            let ends = each_bit(lasts).map(|bit| hits.tile.start + 64 * word + bit as usize + 1);
            for end in ends.take_while(|&end| end <= hits.tile.end) {
                let starts = end.saturating_sub(needle.reach())..(end + needle.k + 1).saturating_sub(hits.window.len());
                match hits.bands[known..].last_mut() {
                    Some(open) if starts.start <= open.starts.end => open.starts.end = starts.end,
                    _ => hits.bands.try_push(Band { starts, diagonal: 0, width: needle.m })?,
                }
            }
        }
        Ok(())
    }
}
