//! One window against a text that is too short to fill hundreds of lanes, such as a read.
//!
//! Mismatches are counted with one start in each byte lane. Edits go through Myers' bit-vector recurrence, with the
//! text along the bits.

use fearless_simd::{Simd, prelude::*};

use super::codes::{CodeSet, LetterCodes, look_up};
use super::hits::WindowHits;
use super::planes::{Aligned, WIDEST, load, store};
use crate::Result;
use crate::kernels::myers::Deltas;
use crate::support::memory::TryGrow;

const WORD: usize = 64;
/// Vectors of starts that are counted together.
const VECTORS: usize = 2;

#[derive(Default)]
pub(super) struct ShortTextBuffers {
    coded: Aligned,
    /// For each set of codes, the text letters that are in it.
    members: Vec<u64>,
    /// The table's current row.
    deltas: Vec<Deltas>,
}

/// A text with each letter as the set of its one code, and padding.
pub(super) struct CodedText<'a, S> {
    simd: S,
    sets: &'a [CodeSet],
    letters: &'a [u8],
    len: usize,
    members: &'a mut Vec<u64>,
    deltas: &'a mut Vec<Deltas>,
}

impl<'a, S: Simd> CodedText<'a, S> {
    #[inline(always)]
    pub(super) fn new(
        simd: S,
        (codes, sets): (&LetterCodes, &'a [CodeSet]),
        text: &[u8],
        scratch: &'a mut ShortTextBuffers,
    ) -> Result<Self> {
        let ShortTextBuffers { coded, members, deltas } = scratch;
        let (letters, table) = (coded.take(text.len() + VECTORS * WIDEST)?, codes.table(simd, |code| 1 << code));
        let len = S::u8s::LEN;
        if text.len() < len {
            letters[..text.len()].copy_from_slice(text);
            store::<S>(look_up::<S>(table, load(simd, letters, 0)), letters, 0);
        } else {
            for at in (0..text.len()).step_by(len) {
                let at = at.min(text.len() - len);
                store::<S>(look_up::<S>(table, load(simd, text, at)), letters, at);
            }
        }
        members.clear();
        Ok(Self { simd, sets, letters, len: text.len(), members, deltas })
    }

    /// Finds the ends of the matches with at most `errors` mismatches. `rows` names the set of each window letter.
    #[inline(always)]
    pub(super) fn hamming(&self, (rows, errors): (&[u8], usize), hits: &mut WindowHits) -> Result<()> {
        let (simd, len) = (self.simd, S::u8s::LEN);
        for start in (0..(self.len + 1).saturating_sub(rows.len())).step_by(VECTORS * len) {
            let mut allowances = [S::i8s::splat(simd, i8::MIN.wrapping_add_unsigned(errors as u8 + 1)); VECTORS];
            for (&row, letters) in rows.iter().zip(self.letters[start..].windows(VECTORS * len)) {
                let set = self.sets[usize::from(row)];
                for (at, allowance) in allowances.iter_mut().enumerate() {
                    *allowance = allowance.saturating_add((load(simd, letters, at * len) & set).simd_eq(0).to_vector());
                }
            }
            for (at, allowance) in allowances.iter().enumerate() {
                let (mut within, last) = (allowance.simd_gt(i8::MIN).to_bitmask(), start + at * len + rows.len() - 1);
                while within != 0 {
                    let first = within.trailing_zeros();
                    let end = first + (within >> first).trailing_ones();
                    within &= u64::MAX.unbounded_shl(end);
                    hits.add(last + first as usize..last + end as usize)?;
                }
            }
        }
        Ok(())
    }

    /// Finds the ends of the matches with at most `errors` edits.
    #[inline(always)]
    pub(super) fn edit(&mut self, (rows, errors): (&[u8], usize), hits: &mut WindowHits) -> Result<()> {
        let words = self.len.div_ceil(WORD);
        if self.members.is_empty() {
            self.find_members(words)?;
        }
        self.deltas.try_refill(words, Deltas::default())?;
        for &row in rows {
            let mut before = Deltas::EDGE;
            for (deltas, &same) in self.deltas.iter_mut().zip(&self.members[usize::from(row) * words..][..words]) {
                before = deltas.step(same, before).at(WORD - 1);
            }
        }
        // Walk along the last row. A cell that is far above the threshold cannot come down to it at once.
        let (mut score, mut since) = (rows.len(), None);
        for (word, &Deltas { rises, falls }) in self.deltas.iter().enumerate() {
            let (mut bit, len) = (0, WORD.min(self.len - word * WORD));
            while bit < len {
                let step = score.saturating_sub(errors).clamp(1, len - bit);
                let crossed = |deltas: u64| (deltas >> bit << (WORD - step)).count_ones() as usize;
                score = score + crossed(rises) - crossed(falls);
                bit += step;
                let last = word * WORD + bit - 1;
                if score <= errors {
                    since.get_or_insert(last);
                } else if let Some(first) = since.take() {
                    hits.add(first..last)?;
                }
            }
        }
        since.map_or(Ok(()), |first| hits.add(first..self.len))
    }

    #[inline(always)]
    fn find_members(&mut self, words: usize) -> Result<()> {
        self.members.try_resize(self.sets.len() * words, 0)?;
        for (members, &set) in self.members.chunks_exact_mut(words).zip(self.sets) {
            for (member, letters) in members.iter_mut().zip(self.letters.as_chunks::<WORD>().0) {
                let mut outside = 0;
                for at in (0..WORD).step_by(S::u8s::LEN) {
                    outside |= (load(self.simd, letters, at) & set).simd_eq(0).to_bitmask() << at;
                }
                *member = !outside;
            }
        }
        Ok(())
    }
}
