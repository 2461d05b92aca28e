//! Short needles: Myers' search with one rotation in each vector lane.
//!
//! The text is read backwards, so a lane's score is its rotation's least distance from the start just read. That is
//! O(1) for a letter whatever k and the text are, and needs no diagonals. Ends are found only for the witnesses.

use fearless_simd::{Simd, SimdIntElement, dispatch, prelude::*, u16x16, u16x32, u32x8};

use super::incumbent::length_rank;
use crate::block::{Block, Detail, Findings, Needle, Witness, prices};
use crate::kernels::myers::Deltas;
use crate::kernels::myers::cells::{bits, each_bit};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Alphabet, Result, simd};

/// The longest needle: a lane has a bit for each letter.
pub(super) const LONGEST: usize = u32::BITS as usize;
/// The longest that fits lanes of half the size, and so one vector.
const LONGEST_NARROW: usize = u16::BITS as usize;

const KEYS_TOGETHER: usize = 32;

/// Where one text letter matches.
#[derive(Clone, Copy)]
struct Masks {
    /// A bit for each letter of the unrolled needle.
    unrolled: u64,
    /// Each rotation backwards, in the top m bits. The bits below stand for the free end, and match anything.
    wide: [u32; LONGEST],
    narrow: [u16; LONGEST_NARROW],
}

impl Masks {
    #[inline(always)]
    fn new(needle: &Needle, letter: u8) -> Self {
        let (letters, folded) = (&needle.unrolled()[..64], needle.alphabet.fold(letter));
        let mut matches = [0; 64];
        for (matches, &own) in matches.iter_mut().zip(letters) {
            let is_iupac = needle.alphabet == Alphabet::Iupac;
            *matches = u8::from(if is_iupac { Alphabet::Iupac.matches(own, letter) } else { own == folded });
        }
        // The product moves the low bits of eight bytes into the top one.
        let packed = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let unrolled = matches.as_chunks().0.iter().rev().fold(0, |bits, bytes| bits << 8 | packed(bytes));
        let (backwards, free) = (unrolled.reverse_bits(), (u64::from(u32::MAX) >> needle.m) as u32);
        let mut wide = [0; LONGEST];
        for (rotation, mask) in wide.iter_mut().enumerate() {
            let shift = if needle.linear || rotation >= needle.m { 0 } else { needle.renumbered(rotation) };
            *mask = (backwards << shift >> 32) as u32 | free;
        }
        Self { unrolled, wide, narrow: std::array::from_fn(|rotation| (wide[rotation] >> 16) as u16) }
    }
}

#[derive(Default)]
pub(super) struct RotationLanes {
    /// For each letter, one more than its index in `masks`, or 0 if the text has not shown it yet.
    slots: Vec<u16>,
    masks: Vec<Masks>,
    /// For each position from the first start on, the least distance in the high byte, and its smallest
    /// rotation in the low one. Above k, all ones.
    keys: Vec<u16>,
}

impl RotationLanes {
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
        watch.tick(prices::rotation_lanes(needle) * (window.text.len() - window.starts.start))?;
        let text = &window.text[window.starts.start..];
        self.keys.try_resize(self.keys.len().max(text.len() + KEYS_TOGETHER), 0)?;
        while dispatch!(simd::level(), simd => self.scan(simd, needle, text)).is_none() {
            text.iter().try_for_each(|&letter| self.learn(needle, letter))?;
        }
        dispatch!(simd::level(), simd => self.report(simd, needle, window, findings))
    }

    /// Joins the starts within k into groups.
    #[inline(always)]
    fn report<S: Simd>(&self, simd: S, needle: &Needle, window: &Block, findings: &mut Findings) -> Result<()> {
        let (origin, len, gap) = (window.starts.start, window.starts.len(), findings.detail().gap(needle.m));
        // The ends of the open group, and its best: the distance in the high byte, and the index below.
        let (mut first, mut last, mut best) = (0, 0, u32::MAX);
        let mut close = |first: usize, last: usize, best: u32| {
            let (distance, index) = ((best >> 24) as usize, (best & 0xff_ffff) as usize);
            let mut best =
                Witness { distance, start: origin + index, rotation: usize::from(self.keys[index] as u8), end: 0 };
            if findings.detail() != Detail::Starts {
                best.end = self.end(needle, window.text, best);
            }
            findings.push_group(origin + first, origin + last, best)
        };
        for from in (0..len).step_by(KEYS_TOGETHER) {
            let keys = u16x32::from_slice(simd, &self.keys[from..from + KEYS_TOGETHER]);
            let within = keys.simd_lt((needle.k as u16 + 1) << 8).to_bitmask() & bits(0..(len - from) as isize);
            let only_lengthens =
                best != u32::MAX && from - last <= gap && !keys.simd_lt((best >> 16) as u16 & 0xff00).any_true();
            if only_lengthens && within == bits(0..KEYS_TOGETHER as isize) {
                last = from + KEYS_TOGETHER - 1;
                continue;
            }
            for index in each_bit(within).map(|bit| from + bit as usize) {
                if best == u32::MAX || index - last > gap {
                    if best != u32::MAX {
                        close(first, last, best)?;
                    }
                    (first, best) = (index, u32::MAX);
                }
                (last, best) = (index, best.min(u32::from(self.keys[index] >> 8) << 24 | index as u32));
            }
        }
        if best == u32::MAX { Ok(()) } else { close(first, last, best) }
    }

    #[inline]
    fn learn(&mut self, needle: &Needle, letter: u8) -> Result<()> {
        if self.slots[usize::from(letter)] == 0 {
            self.masks.try_push(dispatch!(simd::level(), _ => Masks::new(needle, letter)))?;
            self.slots[usize::from(letter)] = self.masks.len() as u16;
        }
        Ok(())
    }

    /// Fills `keys`, unless the text has a letter without masks.
    #[inline(always)]
    fn scan<S: Simd>(&mut self, simd: S, needle: &Needle, text: &[u8]) -> Option<()> {
        match needle.m {
            m if m <= LONGEST_NARROW => {
                self.in_lanes::<_, u16, u16x16<_>, 1, 4>(simd, needle, text, |masks| &masks.narrow)
            }
            _ if needle.linear => self.in_lanes::<_, u32, u32x8<_>, 1, 2>(simd, needle, text, |masks| &masks.wide),
            _ if const { S::u32s::LEN == 16 } => {
                self.in_lanes::<_, u32, S::u32s, 2, 2>(simd, needle, text, |masks| &masks.wide)
            }
            ..=24 => self.in_lanes::<_, u32, u32x8<_>, 3, 1>(simd, needle, text, |masks| &masks.wide),
            _ => self.in_lanes::<_, u32, u32x8<_>, 4, 1>(simd, needle, text, |masks| &masks.wide),
        }
    }

    /// Each step waits for the one before, so with few `VECTORS` several `PARTS` of the text take turns.
    #[inline(always)]
    fn in_lanes<S: Simd, T, V, const VECTORS: usize, const PARTS: usize>(
        &mut self,
        simd: S,
        needle: &Needle,
        text: &[u8],
        lanes_of: impl Fn(&Masks) -> &[T],
    ) -> Option<()>
    where
        T: SimdIntElement + From<u16> + Into<u32>,
        V: SimdInt<S, Element = T>,
    {
        let (splat, top) = (|value: usize| V::splat(simd, T::from(value as u16)), 8 * size_of::<T>() as u32 - 1);
        let (slots, masks, keys) = (&self.slots[..256], &self.masks[..], &mut self.keys[..text.len()]);
        let zero = splat(0);
        let mut columns = [[Deltas { rises: !zero << (top + 1 - needle.m as u32), falls: zero }; VECTORS]; PARTS];
        let (mut scores, mut rotations) = ([[splat(needle.m); VECTORS]; PARTS], [zero; VECTORS]);
        for (index, rotations) in rotations.iter_mut().enumerate() {
            *rotations = V::from_fn(simd, |lane| T::from((index * V::LEN + lane) as u16));
        }
        // Each part begins this much before the last. Its first keys are wrong, until that part overwrites them.
        let (lead, limit) = ((text.len() + 1).saturating_sub(needle.reach()) / PARTS, splat(needle.k));
        for at in ((PARTS - 1) * lead..text.len()).rev() {
            for part in 0..PARTS {
                let start = at - part * lead;
                let matches = lanes_of(masks.get(usize::from(slots[usize::from(text[start])]).wrapping_sub(1))?);
                let (scores, mut least) = (&mut scores[part], !zero);
                for index in 0..VECTORS {
                    let matches = V::from_slice(simd, &matches[index * V::LEN..][..V::LEN]);
                    let change = columns[part][index].step_lanes(matches, Deltas { rises: zero, falls: zero });
                    scores[index] += (change.rises >> top) - (change.falls >> top);
                    least = least.min(scores[index]);
                }
                keys[start] = u16::MAX;
                if least.simd_le(limit).any_true() {
                    let mut key = !zero;
                    for index in 0..VECTORS {
                        key = key.min(scores[index] << 8 | rotations[index]);
                    }
                    keys[start] = key.reduce_min().into() as u16;
                }
            }
        }
        Some(())
    }

    /// The end that completes `witness`: the same steps, read forwards from a fixed start.
    fn end(&self, needle: &Needle, text: &[u8], witness: Witness) -> usize {
        let (m, shift) = (needle.m, needle.renumbered(witness.rotation));
        if witness.distance == 0 {
            return witness.start + m;
        }
        let (mut column, mut score, mut best) = (Deltas { rises: u64::MAX, falls: 0 }, m as u64, u64::MAX);
        for (len, &letter) in (1..=m + witness.distance).zip(&text[witness.start..]) {
            let matches = self.masks[usize::from(self.slots[usize::from(letter)]) - 1].unrolled >> shift;
            let change = column.step(matches, Deltas::EDGE).at(m - 1);
            score = score + change.rises - change.falls;
            best = best.min(score << 16 | u64::from(length_rank(len as isize - m as isize)) << 8 | len as u64);
        }
        witness.start + usize::from(best as u8)
    }
}
