//! The window filter: it reads every letter, bit-parallel, for needles whose seeds say too little.
//!
//! A few windows of the needle are searched as linear patterns, chosen so that every occurrence of every rotation
//! holds one of them with few errors. On DNA they have 2k to 3k letters together and a few dozen more, whatever m is,
//! and each vector operation works on as many cells as it has bits. O(nk / bits) for n letters.

/// Compiles a kernel as a function of its own, which has all the registers to itself.
macro_rules! apart {
    ($simd:expr, $call:expr) => {
        $crate::filter::windows::outlined(
            $simd,
            #[inline(always)]
            || $call,
        )
    };
}

mod codes;
mod hits;
mod layout;
mod planes;
mod short;
mod sliced;
#[cfg(test)]
mod tests;
mod union;
mod votes;

use fearless_simd::{Simd, dispatch, prelude::*};

use crate::block::{Block, Needle};
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::verify::Band;
use crate::{Metric, Result, simd};
use codes::{CODES, CodeSet, LetterCodes};
use hits::WindowHits;
use layout::Layout;
use planes::{Aligned, LaneLayout};

/// A lane reads at least this many letters of a long text. The planes of a tile then fit the second-level cache.
const LANE_LEN: usize = 1024;
/// A lane is this many times as long as its overlap with the next, where the text allows.
const LANE_OVERLAPS: usize = 8;
/// If one window of a short needle matches more often than once in so many letters, the bands would cover the tile.
const LETTERS_PER_MATCH: usize = 24;
/// What adding one band costs, and turning one column into planes, in the units of [`Watch::tick`].
const BAND_WORK: usize = 10;
const COLUMN_WORK: usize = 10;

/// One needle's filter. It takes any m, k, metric and alphabet.
pub(super) struct WindowFilter {
    /// None where nothing can be filtered.
    layout: Option<Layout>,
    codes: LetterCodes,
    /// The sets of codes that the windows' letters accept, the single codes first.
    sets: Vec<CodeSet>,
    /// The letters of one window after another, as indices into `sets`.
    rows: Vec<u8>,
    /// The same for two turns of a needle whose matches are [joined](union). Empty for any other.
    turns: Vec<u8>,
}

#[derive(Default)]
pub(super) struct TileBuffers {
    short: short::ShortTextBuffers,
    sliced: sliced::SlicedBuffers,
    packed: Aligned,
    planes: Aligned,
}

impl WindowFilter {
    pub(super) fn new(needle: &Needle) -> Result<Self> {
        let codes = LetterCodes::new(needle);
        Self::with_layout(needle, codes, Layout::cheapest(needle, codes.chance).0)
    }

    fn with_layout(needle: &Needle, codes: LetterCodes, layout: Option<Layout>) -> Result<Self> {
        let (mut sets, mut rows) = (memory::collected((0..CODES).map(|code| 1 << code))?, Vec::new());
        let mut indices = [None; 1 << CODES];
        (0..CODES).for_each(|code| indices[1 << code] = Some(code as u8));
        let mut add = |rows: &mut Vec<u8>, letters: &[u8]| {
            letters.iter().try_for_each(|&letter| {
                let set = codes.accepted_by(letter);
                let index = &mut indices[usize::from(set)];
                if index.is_none() {
                    *index = Some(sets.len() as u8);
                    sets.try_push(set)?;
                }
                rows.try_extend(*index)
            })
        };
        let mut turns = Vec::new();
        if let Some(layout) = layout {
            rows.try_reserve_exact(layout.count * layout.width)?;
            for window in 0..layout.count {
                add(&mut rows, &needle.unrolled()[layout.offset(window, needle.m)..][..layout.width])?;
            }
            if union::serves(needle) {
                turns.try_reserve_exact(2 * needle.m)?;
                add(&mut turns, &needle.unrolled()[..2 * needle.m])?;
            }
        }
        Ok(Self { layout, codes, sets, rows, turns })
    }

    /// About how many nanoseconds a letter of ordinary text costs, false candidates included.
    pub(super) fn cost_per_letter(needle: &Needle) -> f64 {
        Layout::cheapest(needle, LetterCodes::new(needle).chance).1
    }

    /// Adds bands that hold every occurrence of `needle` in `block`.
    pub(super) fn scan(
        &self,
        needle: &Needle,
        block: &Block,
        scratch: &mut TileBuffers,
        watch: &Watch,
        bands: &mut Vec<Band>,
    ) -> Result<()> {
        let block = block.narrowed(needle, block.starts.clone());
        match self.layout {
            _ if block.starts.is_empty() => Ok(()),
            None => bands.try_push(Band { starts: block.starts, diagonal: 0, width: needle.m }),
            Some(layout) => {
                let search = WindowScan { filter: self, layout, needle, watch };
                dispatch!(simd::level(), simd => search.tiles(simd, &block, scratch, bands))
            }
        }
    }
}

#[inline(never)]
fn outlined<S: Simd, T>(simd: S, kernel: impl FnOnce() -> T) -> T {
    simd.vectorize(kernel)
}

/// A filter at work.
struct WindowScan<'a> {
    filter: &'a WindowFilter,
    layout: Layout,
    needle: &'a Needle,
    watch: &'a Watch<'a>,
}

impl WindowScan<'_> {
    /// The letters that neighbouring lanes share, and neighbouring tiles too.
    fn overlap(&self) -> usize {
        // A short needle may turn to its whole rotations.
        if union::serves(self.needle) { self.needle.reach() - 1 } else { self.layout.reach(self.needle.metric) - 1 }
    }

    #[inline(always)]
    fn tiles<S: Simd>(&self, simd: S, block: &Block, scratch: &mut TileBuffers, bands: &mut Vec<Band>) -> Result<()> {
        let (needle, overlap, lanes) = (self.needle, self.overlap(), 8 * S::u8s::LEN);
        let len = block.text.len() - block.starts.start;
        let tiles = (len / (lanes * LANE_LEN.max(LANE_OVERLAPS * overlap))).max(1);
        let (step, first, mut has_all_votes) = (len.div_ceil(tiles), bands.len(), true);
        for start in (block.starts.start..block.text.len()).step_by(step) {
            let (tile, kept) = (start..block.text.len().min(start + step + overlap), bands.len());
            let text = &block.text[tile.clone()];
            let mut hits = WindowHits { needle, bands, tile, window: 0..0, kept };
            if self.is_short(text.len(), lanes) {
                self.short(simd, text, scratch, &mut hits)?;
            } else {
                self.sliced(simd, text, scratch, &mut hits)?;
            }
            self.watch.tick(BAND_WORK * (hits.bands.len() - kept))?;
            if hits.has_too_many() {
                let whole = hits.whole_tile();
                has_all_votes = false;
                bands.truncate(kept);
                bands.try_push(whole)?;
            }
        }
        if has_all_votes && self.layout.votes > 1 {
            votes::keep_agreed(bands, first, self.layout.votes, needle.m)?;
        }
        Ok(())
    }

    /// Whether the kernels for short texts are faster. The weights are tenths of a cycle.
    fn is_short(&self, len: usize, lanes: usize) -> bool {
        let (shape, rows) = (LaneLayout::new(len, self.overlap(), lanes), self.filter.rows.len() as u64);
        let (short_row, sliced_row) = match self.needle.metric {
            Metric::Hamming => (len * 90 / lanes, 14 * shape.step),
            Metric::Edit => (len, 23 * shape.columns()),
        };
        rows * short_row as u64 <= rows * sliced_row as u64 + 300 * shape.columns().next_multiple_of(lanes / 8) as u64
    }

    /// Each window's place in the unrolled needle, its rows, and its threshold.
    fn windows(&self) -> impl Iterator<Item = (std::ops::Range<usize>, (&[u8], usize))> {
        self.filter.rows.chunks_exact(self.layout.width).enumerate().map(|(window, rows)| {
            let offset = self.layout.offset(window, self.needle.m);
            (offset..offset + rows.len(), (rows, self.layout.errors))
        })
    }

    #[inline(always)]
    fn short<S: Simd>(&self, simd: S, text: &[u8], scratch: &mut TileBuffers, hits: &mut WindowHits) -> Result<()> {
        let mut coded = short::CodedText::new(simd, (&self.filter.codes, &self.filter.sets), text, &mut scratch.short)?;
        for (place, window) in self.windows() {
            self.watch.tick(place.len() * (1 + text.len() / 32))?;
            hits.window = place;
            match self.needle.metric {
                _ if hits.has_too_many() => break,
                Metric::Hamming => coded.hamming(window, hits)?,
                Metric::Edit => apart!(simd, coded.edit(window, hits))?,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn sliced<S: Simd>(&self, simd: S, text: &[u8], scratch: &mut TileBuffers, hits: &mut WindowHits) -> Result<()> {
        let TileBuffers { sliced, packed, planes, .. } = scratch;
        let shape = LaneLayout::new(text.len(), self.overlap(), 8 * S::u8s::LEN);
        let planes =
            apart!(simd, planes::build(simd, (&self.filter.codes, &self.filter.sets), (text, shape), packed, planes))?;
        self.watch.tick(COLUMN_WORK * shape.columns())?;
        sliced.union.reset();
        for (place, window) in self.windows() {
            let (is_first, m) = (place.start == 0, self.needle.m);
            hits.window = place;
            match self.needle.metric {
                _ if hits.has_too_many() => break,
                Metric::Hamming => sliced::hamming(simd, window, planes, sliced, hits)?,
                Metric::Edit => sliced::edit(simd, window, planes, sliced, hits)?,
            }
            self.watch.tick(self.layout.width * shape.columns() / 2)?;
            // The first window shows how often this text matches by chance.
            let matches = if is_first { sliced.union.count() } else { 0 };
            if matches > text.len() / LETTERS_PER_MATCH {
                return hits.bands.try_push(hits.whole_tile());
            } else if self.layout.whole_rotations_pay(self.needle, matches, text.len()) {
                sliced.union.reset();
                hits.window = 0..m;
                for rotation in self.filter.turns.windows(m).take(m) {
                    sliced::edit(simd, (rotation, self.needle.k), planes, sliced, hits)?;
                    self.watch.tick(m * shape.columns() / 2)?;
                }
                break;
            }
        }
        sliced.union.report(S::u8s::LEN, shape, hits)
    }
}
