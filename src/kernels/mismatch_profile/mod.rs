//! The least distance at every start, over all rotations at once (the paper's Mismatch-CPM).
//!
//! Each diagonal has a counter in a vector lane. When the window moves on, one text letter enters and one leaves, and
//! both face the same run of the unrolled needle. O((starts + m) · m / lanes).

mod short;

use std::ops::{ControlFlow, Range};

use fearless_simd::{Simd, SimdIntElement, dispatch, prelude::*};

use crate::alphabet::bases;
use crate::block::{Detail, Findings, Needle, Witness, prices};
use crate::kernels::mismatch_masks::{Masks, WORD};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Alphabet, Result, simd};

/// What the profile tells about its starts.
pub(crate) trait Visitor {
    /// Takes the least distance at `start`, and says whether it wants to know the rotation.
    fn distance(&mut self, start: usize, distance: usize) -> Result<bool>;

    /// Takes the smallest rotation that reaches that distance.
    fn rotation(&mut self, _start: usize, _distance: usize, _rotation: usize) -> Result<ControlFlow<()>> {
        Ok(ControlFlow::Continue(()))
    }
}

/// The counters, in two sizes.
#[derive(Default)]
pub(crate) struct MismatchProfile {
    narrow: Lanes<u16>,
    wide: Lanes<u32>,
}

#[derive(Default)]
struct Lanes<T> {
    /// The unrolled needle: each letter, and its bases in the second byte.
    letters: Vec<T>,
    /// The rotation that begins at each of those letters.
    rotations: Vec<T>,
    /// The matches in the window on each diagonal. Lanes past the m-th repeat the first ones.
    matches: Vec<T>,
}

impl MismatchProfile {
    /// Decides `starts`. Each must leave room for the needle, which the caller has begun in `findings`.
    pub(crate) fn report(
        &mut self,
        needle: &Needle,
        text: &[u8],
        starts: Range<usize>,
        watch: &Watch,
        findings: &mut Findings,
    ) -> Result<()> {
        self.run(needle, text, starts, watch, &mut Reporter { needle, findings, open: None })
    }

    /// Visits `starts` in order. Each must leave room for the needle.
    pub(crate) fn run(
        &mut self,
        needle: &Needle,
        text: &[u8],
        starts: Range<usize>,
        watch: &Watch,
        visitor: &mut impl Visitor,
    ) -> Result<()> {
        #[inline(always)]
        fn kernel<S: Simd>(
            sweep: &mut MismatchProfile,
            masks: Masks<S>,
            starts: Range<usize>,
            watch: &Watch,
            visitor: &mut impl Visitor,
        ) -> Result<()> {
            let m = masks.needle.m;
            if masks.needle.linear {
                for start in starts {
                    watch.tick(prices::MASK * (1 + m / WORD))?;
                    let distance = masks.count(start, 0, m);
                    if visitor.distance(start, distance)? && visitor.rotation(start, distance, 0)?.is_break() {
                        break;
                    }
                }
                Ok(())
            } else if short::serves(masks.needle) {
                short::run(masks, starts, watch, visitor)
            } else if m <= usize::from(u16::MAX) {
                sweep.narrow.run::<S, S::u16s>(masks, starts, watch, visitor)
            } else {
                sweep.wide.run::<S, S::u32s>(masks, starts, watch, visitor)
            }
        }
        dispatch!(simd::level(), simd => kernel(self, Masks { simd, needle, text }, starts, watch, visitor))
    }
}

/// The work for one text letter and a circular needle.
pub(crate) fn letter_work(needle: &Needle) -> usize {
    if short::serves(needle) { short::step_cost(needle.m) } else { step_cost(needle.m) }
}

fn step_cost(m: usize) -> usize {
    10 + m / if m <= usize::from(u16::MAX) { 24 } else { 12 }
}

impl<T: SimdIntElement + From<u16> + TryFrom<usize> + Into<u32>> Lanes<T> {
    #[inline(always)]
    fn run<S: Simd, V: SimdInt<S, Element = T>>(
        &mut self,
        Masks { simd, needle, text }: Masks<S>,
        starts: Range<usize>,
        watch: &Watch,
        visitor: &mut impl Visitor,
    ) -> Result<()> {
        let m = needle.m;
        self.prepare(needle, V::LEN, watch)?;
        let (zero, one) = (V::splat(simd, 0.into()), V::splat(simd, 1.into()));
        // Lane j holds shift (j + turn) mod m.
        let mut turn = 0;
        for at in starts.start..starts.end + m - 1 {
            watch.tick(step_cost(m))?;
            let (in_mask, in_key) = test_for(needle.alphabet, text[at]);
            let is_filling = at < starts.start + m;
            let (out_mask, out_key) = if is_filling { (0, 1) } else { test_for(needle.alphabet, text[at - m]) };
            let mut most = zero;
            for (matches, letters) in
                self.matches.chunks_exact_mut(V::LEN).zip(self.letters[turn..].chunks_exact(V::LEN))
            {
                let letters = V::from_slice(simd, letters);
                let gained = (letters & T::from(in_mask)).simd_eq(T::from(in_key)).select(one, zero);
                let lost = (letters & T::from(out_mask)).simd_eq(T::from(out_key)).select(one, zero);
                let count = V::from_slice(simd, matches) + gained - lost;
                count.store_slice(matches);
                most = most.max(count);
            }
            turn = if turn + 1 == m { 0 } else { turn + 1 };
            if at + 1 < starts.start + m {
                continue;
            }
            let most = most.reduce_max();
            let (start, distance) = (at + 1 - m, m - most.into() as usize);
            if visitor.distance(start, distance)? {
                let mut least = !zero;
                for (matches, rotations) in
                    self.matches.chunks_exact(V::LEN).zip(self.rotations[turn..].chunks_exact(V::LEN))
                {
                    let is_best = V::from_slice(simd, matches).simd_eq(most);
                    least = least.min(is_best.select(V::from_slice(simd, rotations), !zero));
                }
                if visitor.rotation(start, distance, least.reduce_min().into() as usize)?.is_break() {
                    break;
                }
            }
        }
        Ok(())
    }

    fn prepare(&mut self, needle: &Needle, lanes: usize, watch: &Watch) -> Result<()> {
        let (Self { letters, rotations, matches }, unrolled) = (self, needle.unrolled());
        matches.try_refill_watched(needle.m.next_multiple_of(lanes), 0.into(), watch)?;
        letters.try_resize_watched(unrolled.len(), 0.into(), watch)?;
        rotations.try_resize_watched(unrolled.len(), 0.into(), watch)?;
        let mut shifts = (0..needle.m).cycle();
        watch.for_each(letters.iter_mut().zip(rotations).zip(unrolled), 1, |((entry, rotation), &letter)| {
            *entry = u16::from_le_bytes([letter, bases(letter)]).into();
            *rotation = shifts.next().and_then(|shift| T::try_from(needle.renumbered(shift)).ok()).unwrap_or_default();
        })
    }
}

/// A mask and a key: an entry of [`Lanes::letters`] matches the text's `letter` when its masked bits equal the key.
#[inline(always)]
fn test_for(alphabet: Alphabet, letter: u8) -> (u16, u16) {
    match u16::from(bases(letter)) << 8 {
        bases if bases != 0 && alphabet == Alphabet::Iupac => (bases, bases),
        _ => (0xff, alphabet.fold(letter).into()),
    }
}

/// Passes the profile's starts on, and asks for a rotation only where it can become a witness.
struct Reporter<'a> {
    needle: &'a Needle,
    findings: &'a mut Findings,
    /// The last start of the open group, and its best.
    open: Option<(usize, Witness)>,
}

impl Visitor for Reporter<'_> {
    #[inline]
    fn distance(&mut self, start: usize, distance: usize) -> Result<bool> {
        let detail = self.findings.detail();
        match &mut self.open {
            _ if distance > self.needle.k => {}
            _ if detail == Detail::Starts => self.findings.push_starts(start, start)?,
            Some((last, best)) if start - *last <= detail.gap(self.needle.m) && best.distance <= distance => {
                *last = start;
                self.findings.push_group(start, start, *best)?;
            }
            _ => return Ok(true),
        }
        Ok(false)
    }

    fn rotation(&mut self, start: usize, distance: usize, rotation: usize) -> Result<ControlFlow<()>> {
        let witness = Witness { distance, start, rotation, end: start + self.needle.m };
        self.open = Some((start, witness));
        self.findings.push_match(witness)?;
        Ok(if self.findings.is_complete() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }
}
