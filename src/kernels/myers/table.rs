//! A padded copy of some text, in both directions, and one comparison that serves every alphabet.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*, u8x64, u32x16};

use crate::alphabet::bases;
use crate::block::Needle;
use crate::simd::sieve::word_at;
use crate::support::memory::TryGrow;
use crate::{Alphabet, Result};

/// A needle letter matches the text codes with `code & care == want`. Both bytes stand four times over, so that
/// one instruction fills a vector from memory.
#[derive(Clone, Copy)]
struct LetterTest {
    care: u32,
    want: u32,
}

/// The text codes under IUPAC: a nucleotide code becomes its bases, and any other letter a number from 16 on.
static IUPAC_CODES: [u8; 256] = {
    let (mut codes, mut letter, mut unused) = ([0; 256], 0, 15);
    while letter < 256 {
        codes[letter] = if bases(letter as u8) != 0 {
            bases(letter as u8)
        } else if (letter as u8).is_ascii_lowercase() {
            codes[letter - 0x20]
        } else {
            unused += 1;
            unused
        };
        letter += 1;
    }
    codes
};

/// The test for each folded needle letter.
const fn tests(alphabet: Alphabet) -> [LetterTest; 256] {
    let (mut tests, mut index) = ([LetterTest { care: 0, want: 0 }; 256], 0);
    while index < 256 {
        let letter = index as u8;
        let (code, ignored) = match alphabet {
            Alphabet::Iupac => (IUPAC_CODES[index], bases(letter)),
            Alphabet::Dna if letter == b'T' => (letter, 0x20 | (b'T' ^ b'U')),
            Alphabet::Dna | Alphabet::Caseless if letter.is_ascii_uppercase() => (letter, 0x20),
            _ => (letter, 0),
        };
        tests[index] =
            LetterTest { care: u32::from_ne_bytes([!ignored; 4]), want: u32::from_ne_bytes([code & !ignored; 4]) };
        index += 1;
    }
    tests
}

/// The codes of some columns of the text. Columns outside the text hold anything.
#[derive(Default)]
pub(crate) struct TextCodes {
    columns: Range<isize>,
    codes: Vec<u8>,
    reversed: Vec<u8>,
}

impl TextCodes {
    #[inline(always)]
    pub(crate) fn load<S: Simd>(&mut self, simd: S, needle: &Needle, text: &[u8], columns: Range<isize>) -> Result<()> {
        let len = columns.len().next_multiple_of(64);
        if self.codes.len().min(self.reversed.len()) < len {
            self.codes.try_resize(len, 0)?;
            self.reversed.try_resize(len, 0)?;
        }
        self.columns = columns.start..columns.start + len as isize;
        let [from, to] = [self.columns.start, self.columns.end].map(|at| at.clamp(0, text.len() as isize));
        if from < to {
            let codes = &mut self.codes[(from - columns.start) as usize..(to - columns.start) as usize];
            codes.copy_from_slice(&text[from as usize..to as usize]);
            if needle.alphabet == Alphabet::Iupac {
                codes.iter_mut().for_each(|code| *code = IUPAC_CODES[usize::from(*code)]);
            }
        }
        for (codes, reversed) in self.codes[..len].chunks_exact(64).zip(self.reversed[..len].rchunks_exact_mut(64)) {
            u8x64::from_slice(simd, codes).reverse().store_slice(reversed);
        }
        Ok(())
    }

    /// The alignment table, read towards the text's end.
    pub(crate) fn ahead<'a>(&'a self, needle: &'a Needle) -> Table<'a> {
        Table::new(needle, &self.codes, self.columns.start, 0)
    }

    /// The table read towards the text's beginning. Rows, columns and diagonals all change their sign.
    pub(crate) fn behind<'a>(&'a self, needle: &'a Needle) -> Table<'a> {
        Table::new(needle, &self.reversed, -self.columns.end, -1)
    }
}

/// The letters along the two sides of the alignment table, in one direction.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    needle: &'a [u8],
    two_turns: usize,
    tests: &'static [LetterTest; 256],
    codes: &'a [u8],
    /// Whether the codes are the text's own letters, so that a code matches the needle letter that it equals.
    are_letters: bool,
    origin: isize,
    /// All ones when read backwards: the step from row −x reads letter x − 1.
    flip: isize,
}

impl<'a> Table<'a> {
    fn new(needle: &'a Needle, codes: &'a [u8], origin: isize, flip: isize) -> Self {
        let tests = match needle.alphabet {
            Alphabet::Bytes => &const { tests(Alphabet::Bytes) },
            Alphabet::Caseless => &const { tests(Alphabet::Caseless) },
            Alphabet::Dna => &const { tests(Alphabet::Dna) },
            Alphabet::Iupac => &const { tests(Alphabet::Iupac) },
        };
        Self {
            needle: needle.unrolled(),
            two_turns: 2 * needle.m,
            tests,
            codes,
            are_letters: needle.alphabet != Alphabet::Iupac,
            origin,
            flip,
        }
    }

    /// The place in the unrolled needle of the letter at `index`, which lies in its first four turns.
    #[inline(always)]
    fn wrapped(&self, index: usize) -> usize {
        index.min(index.wrapping_sub(self.two_turns))
    }

    #[inline(always)]
    pub(super) fn letter(&self, row: isize) -> u8 {
        self.needle[self.wrapped((row ^ self.flip) as usize)]
    }

    #[inline(always)]
    fn test(&self, row: isize) -> LetterTest {
        self.tests[usize::from(self.letter(row))]
    }

    /// For how many of `rows`, from the first on, the steps along `diagonal` are matches.
    pub(crate) fn run_len(&self, rows: Range<isize>, diagonal: isize) -> usize {
        let codes = &self.codes[(rows.start + diagonal - self.origin) as usize..][..rows.len()];
        let differs = |(&code, row)| u32::from(code) & self.test(row).care != self.test(row).want & 0xff;
        let is_same = |&(&word, row): &(&[u8; 8], isize)| {
            let letters = if self.flip == 0 {
                word_at(self.needle, self.wrapped(row as usize))
            } else {
                word_at(self.needle, self.wrapped((-row - 8) as usize)).swap_bytes()
            };
            self.are_letters && u64::from_le_bytes(word) == letters
        };
        let same = 8 * codes.as_chunks().0.iter().zip((rows.start..).step_by(8)).take_while(is_same).count();
        codes[same..].iter().zip(rows.start + same as isize..).position(differs).map_or(codes.len(), |len| same + len)
    }

    /// Whether a needle letter matches in the `words` times 64 columns from `column` on.
    #[inline(always)]
    pub(super) fn matches<S: Simd>(self, simd: S, letter: u8, column: isize, words: usize) -> Matches<'a, S> {
        let LetterTest { care, want } = self.tests[usize::from(letter)];
        let (care, want) = (u32x16::splat(simd, care).to_bytes(), u32x16::splat(simd, want).to_bytes());
        Matches { care, want, codes: self.codes[(column - self.origin) as usize..][..64 * words].as_chunks().0 }
    }
}

/// One needle letter against a run of text letters.
pub(crate) struct Matches<'a, S: Simd> {
    care: u8x64<S>,
    want: u8x64<S>,
    codes: &'a [[u8; 64]],
}

impl<S: Simd> Matches<'_, S> {
    #[inline(always)]
    pub(crate) fn word(&self, index: usize) -> u64 {
        (u8x64::load_array_ref(self.care.simd, &self.codes[index]) & self.care).simd_eq(self.want).to_bitmask()
    }
}
