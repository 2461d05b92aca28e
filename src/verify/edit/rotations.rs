//! Short needles: Myers' search with one rotation in each vector lane.
//!
//! The text is read backwards, so a lane's score is its rotation's least distance from the start just read. That is
//! O(1) for a letter whatever k and the text are, and needs no diagonals. Ends are found only for the witnesses.

use fearless_simd::{Simd, dispatch, prelude::*, u32x8};

use super::tally::skew;
use crate::block::{Block, Detail, Findings, Needle, Witness};
use crate::kernels::myers::Deltas;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Alphabet, Result, simd};

/// The longest needle: a lane has a bit for each letter.
pub(super) const LONGEST: usize = u32::BITS as usize;

const LANES: usize = 8;

/// Where one text letter matches.
#[derive(Clone, Copy, Default)]
struct Masks {
    /// A bit for each letter of the unrolled needle.
    unrolled: u64,
    /// Each rotation backwards, in the top m bits. The bits below stand for the free end, and match anything.
    rotations: [[u32; LANES]; LONGEST / LANES],
}

impl Masks {
    #[inline(always)]
    fn new(needle: &Needle, letter: u8) -> Self {
        let (letters, folded) = (&needle.unrolled()[..64], needle.alphabet.fold(letter));
        let mut matches = [0; 64];
        for (matches, &own) in matches.iter_mut().zip(letters) {
            *matches = u8::from(if needle.alphabet == Alphabet::Iupac {
                Alphabet::Iupac.matches(own, letter)
            } else {
                own == folded
            });
        }
        // The product moves the low bits of eight bytes into the top one.
        let packed = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let unrolled = matches.as_chunks().0.iter().rev().fold(0, |bits, bytes| bits << 8 | packed(bytes));
        let (backwards, free) = (unrolled.reverse_bits(), (u64::from(u32::MAX) >> needle.m) as u32);
        let mut rotations = [[0; LANES]; LONGEST / LANES];
        for (rotation, mask) in rotations.as_flattened_mut().iter_mut().enumerate() {
            let shift = if needle.linear || rotation >= needle.m { 0 } else { needle.renumbered(rotation) };
            *mask = (backwards << shift >> 32) as u32 | free;
        }
        Self { unrolled, rotations }
    }
}

#[derive(Default)]
pub(super) struct Search {
    /// For each letter, one more than its index in `masks`, or 0 if the text has not shown it yet.
    slots: Vec<u16>,
    masks: Vec<Masks>,
    /// From the last start to the first, and with no ends yet.
    found: Vec<Witness>,
}

impl Search {
    /// Forgets the previous needle.
    pub(super) fn reset(&mut self) -> Result<()> {
        self.masks.clear();
        self.slots.try_refill(256, 0)
    }

    /// Decides the starts of `window`.
    pub(super) fn run(
        &mut self,
        needle: &Needle,
        window: &Block,
        watch: &Watch,
        findings: &mut Findings,
    ) -> Result<()> {
        let vectors = if needle.linear { 1 } else { needle.m.div_ceil(LANES) };
        watch.tick(3 * vectors * (window.text.len() - window.starts.start))?;
        self.found.clear();
        dispatch!(simd::level(), simd => match vectors {
            1 => self.scan::<_, 1>(simd, needle, window),
            2 => self.scan::<_, 2>(simd, needle, window),
            3 => self.scan::<_, 3>(simd, needle, window),
            _ => self.scan::<_, 4>(simd, needle, window),
        })?;
        let gap = findings.detail().gap(needle.m);
        for group in self.found.chunk_by(|later, earlier| later.start - earlier.start <= gap).rev() {
            let mut best = group.iter().fold(group[0], |best, &witness| best.min(witness));
            if findings.detail() != Detail::Starts {
                best.end = self.end(needle, window.text, best);
            }
            findings.push_group(group[group.len() - 1].start, group[0].start, best)?;
        }
        Ok(())
    }

    #[cold]
    fn learn(&mut self, needle: &Needle, letter: u8) -> Result<()> {
        self.masks.try_push(dispatch!(simd::level(), _ => Masks::new(needle, letter)))?;
        self.slots[usize::from(letter)] = self.masks.len() as u16;
        Ok(())
    }

    #[inline(always)]
    fn masks(&self, letter: u8) -> Option<&Masks> {
        self.masks.get(usize::from(self.slots[usize::from(letter)]).wrapping_sub(1))
    }

    #[inline(always)]
    fn scan<S: Simd, const VECTORS: usize>(&mut self, simd: S, needle: &Needle, window: &Block) -> Result<()> {
        let splat = |value: u32| u32x8::splat(simd, value);
        let (mut up, mut down) = ([splat(u32::MAX << (LONGEST - needle.m)); VECTORS], [splat(0); VECTORS]);
        let mut scores = [splat(needle.m as u32); VECTORS];
        let mut start = window.text.len();
        while start > window.starts.start {
            let Some(masks) = self.masks(window.text[start - 1]) else {
                self.learn(needle, window.text[start - 1])?;
                continue;
            };
            start -= 1;
            let mut least = splat(u32::MAX);
            for index in 0..VECTORS {
                let matches = u32x8::load_array_ref(simd, &masks.rotations[index]);
                let level = (((matches & up[index]) + up[index]) ^ up[index]) | (matches | down[index]);
                let (more, less) = (down[index] | !(level | up[index]), level & up[index]);
                scores[index] += (more >> 31) - (less >> 31);
                (up[index], down[index]) = ((less + less) | !(level | (more + more)), level & (more + more));
                least = least.min(scores[index]);
            }
            if least.simd_le(splat(needle.k as u32)).any_true() && start < window.starts.end {
                let mut best = splat(u32::MAX);
                for (index, &scores) in scores.iter().enumerate() {
                    let rotations = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + (index * LANES) as u32;
                    best = best.min(scores << 8 | rotations);
                }
                let best = best.reduce_min() as usize;
                self.found.try_push(Witness { distance: best >> 8, start, rotation: best & 0xff, end: 0 })?;
            }
        }
        Ok(())
    }

    /// The end that completes `witness`: the same steps, read forwards from a fixed start.
    fn end(&self, needle: &Needle, text: &[u8], witness: Witness) -> usize {
        let (m, shift) = (needle.m, needle.renumbered(witness.rotation));
        let (mut column, mut score, mut best) = (Deltas { rises: u64::MAX, falls: 0 }, m as u64, (u32::MAX, 0));
        for (len, &letter) in (1..=m + witness.distance).zip(&text[witness.start..]) {
            let matches = self.masks(letter).map_or(0, |masks| masks.unrolled >> shift);
            let change = column.step(matches, Deltas::EDGE).at(m - 1);
            score = score + change.rises - change.falls;
            if score == witness.distance as u64 {
                best = best.min((skew(len as isize - m as isize), len));
            }
        }
        witness.start + best.1
    }
}
