//! Short needles: Myers' search with one rotation in each vector lane.
//!
//! The text is read backwards, so a lane's score is its rotation's least distance from the start just read. That is
//! O(1) for a letter whatever k and the text are, and needs no diagonals. Ends are found only for the witnesses.

use fearless_simd::{Simd, SimdIntElement, dispatch, prelude::*, u16x16, u32x8};

use super::incumbent::length_rank;
use crate::block::{Block, Detail, Findings, Group, Needle, Witness, prices};
use crate::kernels::myers::Deltas;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Alphabet, Result, simd};

/// The longest needle: a lane has a bit for each letter.
pub(super) const LONGEST: usize = u32::BITS as usize;
/// The longest that fits lanes of half the size, and so one vector.
const LONGEST_NARROW: usize = u16::BITS as usize;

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
    /// From the last to the first, and with no ends yet.
    groups: Vec<Group>,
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
        self.groups.clear();
        let job = (needle, window, findings.detail());
        dispatch!(simd::level(), simd => match needle.m {
            ..=LONGEST_NARROW => self.scan::<_, u16, u16x16<_>, 1>(simd, job, |masks| &masks.narrow),
            _ if needle.linear => self.scan::<_, u32, u32x8<_>, 1>(simd, job, |masks| &masks.wide),
            ..=24 => self.scan::<_, u32, u32x8<_>, 3>(simd, job, |masks| &masks.wide),
            _ => self.scan::<_, u32, u32x8<_>, 4>(simd, job, |masks| &masks.wide),
        })?;
        for &Group { first, last, mut best, .. } in self.groups.iter().rev() {
            if findings.detail() != Detail::Starts {
                best.end = self.end(needle, window.text, best);
            }
            findings.push_group(first, last, best)?;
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
    fn scan<S: Simd, T: SimdIntElement + From<u16> + Into<u32>, V: SimdInt<S, Element = T>, const VECTORS: usize>(
        &mut self,
        simd: S,
        (needle, window, detail): (&Needle, &Block, Detail),
        lanes_of: impl Fn(&Masks) -> &[T],
    ) -> Result<()> {
        let (splat, top) = (|value: usize| V::splat(simd, T::from(value as u16)), 8 * size_of::<T>() as u32 - 1);
        let (zero, k, gap) = (splat(0), splat(needle.k), detail.gap(needle.m));
        let mut columns = [Deltas { rises: !zero << (top + 1 - needle.m as u32), falls: zero }; VECTORS];
        let mut scores = [splat(needle.m); VECTORS];
        // The first start of the open group, and the distance at which an earlier one is its best.
        let (mut start, mut open_first, mut to_beat) = (window.text.len(), None::<usize>, zero);
        while start > window.starts.start {
            let Some(masks) = self.masks(window.text[start - 1]) else {
                self.learn(needle, window.text[start - 1])?;
                continue;
            };
            start -= 1;
            let mut least = !zero;
            for index in 0..VECTORS {
                let matches = V::from_slice(simd, &lanes_of(masks)[index * V::LEN..][..V::LEN]);
                let change = columns[index].step_lanes(matches, Deltas { rises: zero, falls: zero });
                scores[index] = scores[index] + (change.rises >> top) - (change.falls >> top);
                least = least.min(scores[index]);
            }
            if !least.simd_le(k).any_true() || start >= window.starts.end {
                continue;
            }
            if open_first.replace(start).is_none_or(|first| first - start > gap) {
                self.groups.try_push(Group { needle: 0, first: start, last: start, best: Witness::default() })?;
                to_beat = k;
            }
            let open = self.groups.last_mut().expect("a group is open");
            open.first = start;
            if detail != Detail::Starts && least.simd_le(to_beat).any_true() {
                let mut best = !zero;
                for (index, &scores) in scores.iter().enumerate() {
                    best = best.min(scores << 8 | V::from_fn(simd, |lane| T::from((index * V::LEN + lane) as u16)));
                }
                let best = best.reduce_min().into() as usize;
                open.best = Witness { distance: best >> 8, start, rotation: best & 0xff, end: 0 };
                to_beat = splat(best >> 8);
            }
        }
        Ok(())
    }

    /// The end that completes `witness`: the same steps, read forwards from a fixed start.
    fn end(&self, needle: &Needle, text: &[u8], witness: Witness) -> usize {
        let (m, shift) = (needle.m, needle.renumbered(witness.rotation));
        let (mut column, mut score, mut best) = (Deltas { rises: u64::MAX, falls: 0 }, m as u64, u64::MAX);
        for (len, &letter) in (1..=m + witness.distance).zip(&text[witness.start..]) {
            let matches = self.masks(letter).map_or(0, |masks| masks.unrolled >> shift);
            let change = column.step(matches, Deltas::EDGE).at(m - 1);
            score = score + change.rises - change.falls;
            best = best.min(score << 16 | u64::from(length_rank(len as isize - m as isize)) << 8 | len as u64);
        }
        witness.start + usize::from(best as u8)
    }
}
