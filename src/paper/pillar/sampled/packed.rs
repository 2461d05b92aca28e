//! Strings in the fewest bits that their letters allow.
//!
//! All share one code, so that any two compare a word at a time. When a new letter needs a wider code, all are packed
//! anew, which happens at most three times.

use crate::Result;
use crate::paper::pillar::letters::Letters;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};

/// The letters seen so far, numbered as they came.
#[derive(Clone)]
struct Code {
    numbers: [u8; 256],
    letters: [u8; 256],
    count: usize,
}

impl Code {
    fn bits(&self) -> usize {
        [1, 2, 4].into_iter().find(|bits| self.count <= 1 << bits).unwrap_or(8)
    }

    fn admit(&mut self, letters: &[u8], watch: &Watch) -> Result<()> {
        let mut is_used = [false; 256];
        for batch in letters.chunks(BATCH) {
            watch.tick(batch.len())?;
            batch.iter().for_each(|&letter| is_used[usize::from(letter)] = true);
        }
        self.letters[..self.count].iter().for_each(|&letter| is_used[usize::from(letter)] = false);
        for letter in (0..=255).filter(|&letter| is_used[usize::from(letter)]) {
            (self.numbers[usize::from(letter)], self.letters[self.count]) = (self.count as u8, letter);
            self.count += 1;
        }
        Ok(())
    }

    /// Packs the `len` numbers that `number` gives.
    fn pack(&self, len: usize, number: impl Fn(usize) -> u8, watch: &Watch) -> Result<Vec<u8>> {
        let (bits, per_byte) = (self.bits(), 8 / self.bits());
        let mut bytes = memory::with_capacity(len.div_ceil(per_byte))?;
        let byte = |start: usize| {
            (start..len.min(start + per_byte)).rev().fold(0, |byte, at| byte << bits | u32::from(number(at)))
        };
        for start in (0..len).step_by(BATCH) {
            watch.tick(BATCH.min(len - start))?;
            bytes.extend((start..len.min(start + BATCH)).step_by(per_byte).map(|start| byte(start) as u8));
        }
        Ok(bytes)
    }

    /// For each packed byte, the letters in it.
    fn spellings(&self) -> [[u8; 8]; 256] {
        let bits = self.bits();
        std::array::from_fn(|byte| {
            std::array::from_fn(|at| self.letters[(byte as u64 >> (at * bits)) as usize % (1 << bits)])
        })
    }
}

/// Strings under one code.
pub(crate) struct Packed {
    code: Code,
    spellings: [[u8; 8]; 256],
    /// Each string's bytes, and its length in letters.
    strings: Vec<(Vec<u8>, usize)>,
}

impl Packed {
    pub(crate) fn new() -> Self {
        let code = Code { numbers: [0; 256], letters: [0; 256], count: 0 };
        Self { spellings: code.spellings(), code, strings: Vec::new() }
    }

    /// Adds a string after the others. A failure changes nothing.
    pub(crate) fn add(&mut self, letters: &[u8], watch: &Watch) -> Result<()> {
        let mut code = self.code.clone();
        code.admit(letters, watch)?;
        let bytes = code.pack(letters.len(), |at| code.numbers[usize::from(letters[at])], watch)?;
        if code.bits() == self.code.bits() {
            self.strings.try_push((bytes, letters.len()))?;
        } else {
            let mut strings = memory::with_capacity(self.strings.len() + 1)?;
            for old in (0..self.strings.len()).map(|string| self.letters(string)) {
                strings.push((code.pack(old.len(), |at| old.get(at), watch)?, old.len()));
            }
            strings.push((bytes, letters.len()));
            self.strings = strings;
        }
        if code.count != self.code.count {
            (self.spellings, self.code) = (code.spellings(), code);
        }
        Ok(())
    }

    pub(crate) fn count(&self) -> usize {
        self.strings.len()
    }

    pub(crate) fn letters(&self, string: usize) -> Letters<'_> {
        let (bytes, len) = &self.strings[string];
        Letters::new(bytes, self.code.bits(), *len)
    }

    /// Spells out a part of one of the strings in `buffer`.
    pub(crate) fn unpack<'b>(&self, letters: Letters, buffer: &'b mut Vec<u8>) -> Result<&'b [u8]> {
        fn spell<const PER_BYTE: usize>(bytes: &[u8], spellings: &[[u8; 8]; 256], out: &mut [u8]) {
            for (letters, &byte) in out.as_chunks_mut::<PER_BYTE>().0.iter_mut().zip(bytes) {
                letters.copy_from_slice(&spellings[usize::from(byte)][..PER_BYTE]);
            }
        }
        let ((bytes, skipped), per_byte) = (letters.bytes(), 8 / self.code.bits());
        buffer.try_resize(bytes.len().saturating_mul(per_byte), 0)?;
        match per_byte {
            1 => spell::<1>(bytes, &self.spellings, buffer),
            2 => spell::<2>(bytes, &self.spellings, buffer),
            4 => spell::<4>(bytes, &self.spellings, buffer),
            _ => spell::<8>(bytes, &self.spellings, buffer),
        }
        Ok(&buffer[skipped..skipped + letters.len()])
    }
}
