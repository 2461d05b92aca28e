//! Short needles: Myers' search with one rotation in each vector lane.
//!
//! The text is read backwards, so a lane's score is its rotation's least distance from the start just read. That is
//! O(1) for a letter whatever k and the text are, and needs no diagonals. Ends are found only for the witnesses.
//!
//! Each step waits for the one before, so a filter's short windows are put end to end, and read as one long text.

use std::ops::Range;

use fearless_simd::{Simd, SimdIntElement, dispatch, prelude::*, u16x16, u16x32, u32x8, u64x8};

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
const ENDS_TOGETHER: usize = 8;
/// Windows are gathered until they have this many letters, which with their keys fit the fastest cache.
const GATHERED: usize = if cfg!(test) { 200 } else { 4096 };

/// Where one text letter matches.
#[derive(Clone, Copy)]
struct Masks {
    /// Each rotation backwards, in the top m bits. The bits below stand for the free end, and match anything.
    wide: [u32; LONGEST],
    narrow: [u16; LONGEST_NARROW],
}

impl Masks {
    /// Also gives a bit for each letter of the unrolled needle.
    #[inline(always)]
    fn new(needle: &Needle, letter: u8) -> (Self, u64) {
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
        (Self { wide, narrow: std::array::from_fn(|rotation| (wide[rotation] >> 16) as u16) }, unrolled)
    }
}

#[derive(Default)]
pub(super) struct RotationLanes {
    /// For each letter, one more than its index in `masks`, or 0 if the text has not shown it yet.
    slots: Vec<u16>,
    masks: Vec<Masks>,
    /// For each letter with masks, a bit for each letter of the unrolled needle that matches it.
    unrolled: Vec<u64>,
    /// The letters of the windows that wait, and for each its starts and its place among the letters.
    gathered: Vec<u8>,
    windows: Vec<(Range<usize>, usize)>,
    /// For each gathered letter, the least distance in the high byte, and its smallest
    /// rotation in the low one. A distance above k need not be exact.
    keys: Vec<u16>,
    /// The first and the last start of each group in those windows, and its best.
    groups: Vec<(usize, usize, Witness)>,
}

impl RotationLanes {
    /// Forgets the previous needle.
    pub(super) fn reset(&mut self) -> Result<()> {
        self.masks.clear();
        self.gathered.clear();
        self.windows.clear();
        self.unrolled.try_resize(256, 0)?;
        self.slots.try_refill(256, 0)
    }

    /// Decides the starts of `window`, now or in [`RotationLanes::flush`]. The windows of a block come in order.
    pub(super) fn push(
        &mut self,
        needle: &Needle,
        window: &Block,
        watch: &Watch,
        findings: &mut Findings,
    ) -> Result<()> {
        self.windows.try_push((window.starts.clone(), self.gathered.len()))?;
        self.gathered.try_extend_from_slice(&window.text[window.starts.start..])?;
        // At the text's end, an occurrence must not run on into the next window's letters.
        let is_cut_short = window.text.len() + 1 < window.starts.end + needle.reach();
        if is_cut_short || self.gathered.len() >= GATHERED {
            self.flush(needle, window.text, watch, findings)?;
        }
        Ok(())
    }

    /// Decides the starts of the windows that wait, which lie in `text`.
    pub(super) fn flush(&mut self, needle: &Needle, text: &[u8], watch: &Watch, findings: &mut Findings) -> Result<()> {
        if self.windows.is_empty() {
            return Ok(());
        }
        watch.tick(prices::rotation_lanes(needle) * self.gathered.len())?;
        self.keys.try_resize(self.keys.len().max(self.gathered.len() + KEYS_TOGETHER), 0)?;
        while dispatch!(simd::level(), simd => self.scan(simd, needle)).is_none() {
            (0..self.gathered.len()).try_for_each(|index| self.learn(needle, self.gathered[index]))?;
        }
        self.groups.clear();
        dispatch!(simd::level(), simd => self.complete(simd, needle, text, findings.detail()))?;
        self.gathered.clear();
        self.windows.clear();
        self.groups.iter().try_for_each(|&(first, last, best)| findings.push_group(first, last, best))
    }

    /// Fills `groups` from the keys.
    #[inline(always)]
    fn complete<S: Simd>(&mut self, simd: S, needle: &Needle, text: &[u8], detail: Detail) -> Result<()> {
        for index in 0..self.windows.len() {
            self.join(simd, needle, index, detail.gap(needle.m))?;
        }
        if detail != Detail::Starts {
            for groups in self.groups.chunks_mut(ENDS_TOGETHER) {
                find_ends(simd, needle, (&self.unrolled, text), groups);
            }
        }
        Ok(())
    }

    /// Joins the starts within k of one of `windows` into groups.
    #[inline(always)]
    fn join<S: Simd>(&mut self, simd: S, needle: &Needle, window: usize, gap: usize) -> Result<()> {
        let (ref starts, place) = self.windows[window];
        let (origin, len, keys) = (starts.start, starts.len(), &self.keys[place..]);
        // The ends of the open group, and its best: the distance in the high byte, and the index below.
        let (mut first, mut last, mut best) = (0, 0, u32::MAX);
        let mut close = |first: usize, last: usize, best: u32| {
            let (distance, index) = ((best >> 24) as usize, (best & 0xff_ffff) as usize);
            let best = Witness { distance, start: origin + index, rotation: usize::from(keys[index] as u8), end: 0 };
            self.groups.try_push((origin + first, origin + last, best))
        };
        for from in (0..len).step_by(KEYS_TOGETHER) {
            let together = u16x32::from_slice(simd, &keys[from..from + KEYS_TOGETHER]);
            let within = together.simd_lt((needle.k as u16 + 1) << 8).to_bitmask() & bits(0..(len - from) as isize);
            let only_lengthens =
                best != u32::MAX && from - last <= gap && !together.simd_lt((best >> 16) as u16 & 0xff00).any_true();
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
                (last, best) = (index, best.min(u32::from(keys[index] >> 8) << 24 | index as u32));
            }
        }
        if best == u32::MAX { Ok(()) } else { close(first, last, best) }
    }

    #[inline]
    fn learn(&mut self, needle: &Needle, letter: u8) -> Result<()> {
        if self.slots[usize::from(letter)] == 0 {
            let (masks, unrolled) = dispatch!(simd::level(), _ => Masks::new(needle, letter));
            self.masks.try_push(masks)?;
            self.unrolled[usize::from(letter)] = unrolled;
            self.slots[usize::from(letter)] = self.masks.len() as u16;
        }
        Ok(())
    }

    /// Fills `keys`, unless the text has a letter without masks.
    #[inline(always)]
    fn scan<S: Simd>(&mut self, simd: S, needle: &Needle) -> Option<()> {
        match needle.m {
            m if m <= LONGEST_NARROW => self.in_lanes::<_, u16, u16x16<_>, 1, 4>(simd, needle, |masks| &masks.narrow),
            _ if needle.linear => self.in_lanes::<_, u32, u32x8<_>, 1, 2>(simd, needle, |masks| &masks.wide),
            _ if const { S::u32s::LEN == 16 } => {
                self.in_lanes::<_, u32, S::u32s, 2, 2>(simd, needle, |masks| &masks.wide)
            }
            ..=24 => self.in_lanes::<_, u32, u32x8<_>, 3, 1>(simd, needle, |masks| &masks.wide),
            _ => self.in_lanes::<_, u32, u32x8<_>, 4, 1>(simd, needle, |masks| &masks.wide),
        }
    }

    /// Each step waits for the one before, so with few `VECTORS` several `PARTS` of the text take turns.
    #[inline(always)]
    fn in_lanes<S: Simd, T, V, const VECTORS: usize, const PARTS: usize>(
        &mut self,
        simd: S,
        needle: &Needle,
        lanes_of: impl Fn(&Masks) -> &[T],
    ) -> Option<()>
    where
        T: SimdIntElement + From<u16> + Into<u32>,
        V: SimdInt<S, Element = T>,
    {
        let (splat, top) = (|value: usize| V::splat(simd, T::from(value as u16)), 8 * size_of::<T>() as u32 - 1);
        let text = &self.gathered[..];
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
                // The least of narrow lanes takes one instruction, which costs less than a missed branch.
                if size_of::<T>() == 2 || least.simd_le(limit).any_true() {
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
}

/// Completes the best of each of `groups` with its end: the same steps, read forwards from the start, with one witness
/// in each lane. `unrolled` has the matches of each letter of `text`.
#[inline(always)]
fn find_ends<S: Simd>(
    simd: S,
    needle: &Needle,
    (unrolled, text): (&[u64], &[u8]),
    groups: &mut [(usize, usize, Witness)],
) {
    let (m, unrolled, splat) = (needle.m, &unrolled[..256], |value: u64| u64x8::splat(simd, value));
    let most = groups.iter().map(|(.., best)| best.distance).max().unwrap_or(0);
    let (mut matches, mut room) = ([[0; ENDS_TOGETHER]; 2 * LONGEST], [0; ENDS_TOGETHER]);
    for (lane, (.., best)) in groups.iter().enumerate() {
        let (shift, letters) = (needle.renumbered(best.rotation), &text[best.start..]);
        room[lane] = letters.len() as u64;
        for (matches, &letter) in matches[..m + most].iter_mut().zip(letters) {
            matches[lane] = unrolled[usize::from(letter)] >> shift;
        }
    }
    let (mut column, room) = (Deltas { rises: splat(u64::MAX), falls: splat(0) }, u64x8::load_array(simd, room));
    let (mut scores, mut least) = (splat(m as u64), splat(u64::MAX));
    for (len, &matches) in (1..=m + most).zip(&matches) {
        let change = column.step_lanes(u64x8::load_array(simd, matches), Deltas { rises: splat(1), falls: splat(0) });
        scores += (change.rises >> (m as u32 - 1) & 1) - (change.falls >> (m as u32 - 1) & 1);
        let keys = scores << 16 | u64::from(length_rank(len as isize - m as isize)) << 8 | len as u64;
        least = room.simd_ge(len as u64).select(least.min(keys), least);
    }
    for ((.., best), least) in groups.iter_mut().zip(least.to_array()) {
        best.end = best.start + usize::from(least as u8);
    }
}
