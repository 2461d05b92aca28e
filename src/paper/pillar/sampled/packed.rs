//! Strings in the fewest bits that their letters allow.
//!
//! The copied strings share one code, so that any two compare a word at a time. When a new letter needs a wider code, all
//! are packed anew, which happens at most three times. A borrowed string keeps the code that it came in.

use crate::paper::pillar::letters::Letters;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};
use crate::{Error, Result};

/// The letters of a code, by their numbers.
#[derive(Clone)]
struct Code {
    letters: [u8; 256],
    count: usize,
}

impl Code {
    /// The same with the new ones among `letters`.
    fn extended(&self, letters: &[u8], watch: &Watch) -> Result<Self> {
        let (mut code, mut is_new) = (self.clone(), [false; 256]);
        for batch in letters.chunks(BATCH) {
            watch.tick(batch.len())?;
            batch.iter().for_each(|&letter| is_new[usize::from(letter)] = true);
        }
        self.letters().iter().for_each(|&letter| is_new[usize::from(letter)] = false);
        for letter in (0..=255).filter(|&letter| is_new[usize::from(letter)]) {
            (code.letters[code.count], code.count) = (letter, code.count + 1);
        }
        Ok(code)
    }

    fn letters(&self) -> &[u8] {
        &self.letters[..self.count]
    }
}

/// The bits of a letter in `code`.
fn bits_of(code: &[u8]) -> usize {
    [1, 2, 4].into_iter().find(|bits| code.len() <= 1 << bits).unwrap_or(8)
}

/// The number of each letter that `code` has.
fn numbers_of(code: &[u8]) -> [Option<u8>; 256] {
    let mut numbers = [None; 256];
    code.iter().zip(0..=255).for_each(|(&letter, number)| numbers[usize::from(letter)] = Some(number));
    numbers
}

/// Packs the `len` numbers that `number` gives.
fn pack(len: usize, bits: usize, number: impl Fn(usize) -> u8, watch: &Watch) -> Result<Vec<u8>> {
    let per_byte = 8 / bits;
    let mut bytes = memory::with_capacity(len.div_ceil(per_byte))?;
    let byte = |start: usize| {
        (start..start + per_byte).fold(0, |byte, at| byte << bits | if at < len { u32::from(number(at)) } else { 0 })
    };
    for start in (0..len).step_by(BATCH) {
        watch.tick(BATCH.min(len - start))?;
        bytes.extend((start..len.min(start + BATCH)).step_by(per_byte).map(|start| byte(start) as u8));
    }
    Ok(bytes)
}

/// Packed letters with their code.
#[derive(Clone, Copy)]
pub(crate) struct Coded<'a> {
    pub(crate) numbers: Letters<'a>,
    code: &'a [u8],
}

impl<'a> Coded<'a> {
    pub(crate) fn part(self, start: usize, end: usize) -> Self {
        Self { numbers: self.numbers.part(start, end), ..self }
    }

    /// The same letters in the code of `other`, in `buffer` if that is another. `None` if it lacks one of them.
    pub(crate) fn recoded(self, other: Coded, buffer: &'a mut Vec<u8>, watch: &Watch) -> Result<Option<Letters<'a>>> {
        if self.code == other.code {
            return Ok(Some(self.numbers));
        }
        let (numbers, len, bits) = (numbers_of(other.code), self.numbers.len(), bits_of(other.code));
        let (number, mut has_all) = (|at| numbers[usize::from(self.code[usize::from(self.numbers.get(at))])], true);
        watch.for_each(0..len, 1, |at| has_all &= number(at).is_some())?;
        if !has_all {
            return Ok(None);
        }
        *buffer = pack(len, bits, |at| number(at).unwrap_or(0), watch)?;
        Ok(Some(Letters::new(buffer, bits, len)))
    }

    /// Spells the letters out in `buffer`.
    pub(crate) fn unpack<'b>(self, buffer: &'b mut Vec<u8>, watch: &Watch) -> Result<&'b [u8]> {
        fn spell<const PER_BYTE: usize>(bytes: &[u8], code: &[u8], out: &mut [u8], watch: &Watch) -> Result<()> {
            let bits = 8 / PER_BYTE;
            let letter =
                |byte: usize, at| code.get((byte >> (8 - bits - at * bits)) % (1 << bits)).map_or(0, |&letter| letter);
            let spellings: [[u8; PER_BYTE]; 256] =
                std::array::from_fn(|byte| std::array::from_fn(|at| letter(byte, at)));
            for (out, bytes) in out.as_chunks_mut().0.chunks_mut(BATCH).zip(bytes.chunks(BATCH)) {
                out.iter_mut().zip(bytes).for_each(|(letters, &byte)| *letters = spellings[usize::from(byte)]);
                watch.poll(bytes.len())?;
            }
            Ok(())
        }
        let ((bytes, skipped), per_byte) = (self.numbers.bytes(), 8 / self.numbers.bits());
        buffer.try_resize_watched(bytes.len().saturating_mul(per_byte), 0, watch)?;
        match per_byte {
            1 => spell::<1>(bytes, self.code, buffer, watch)?,
            2 => spell::<2>(bytes, self.code, buffer, watch)?,
            4 => spell::<4>(bytes, self.code, buffer, watch)?,
            _ => spell::<8>(bytes, self.code, buffer, watch)?,
        }
        Ok(&buffer[skipped..skipped + self.numbers.len()])
    }
}

enum PackedString<'a> {
    /// In the shared code, with its length in letters.
    Copied(Vec<u8>, usize),
    /// With its own code, of which as many letters count as its bits allow.
    Borrowed(Letters<'a>, [u8; 16]),
}

/// Packed strings.
pub(crate) struct Packed<'a> {
    code: Code,
    strings: Vec<PackedString<'a>>,
}

impl<'a> Packed<'a> {
    pub(crate) fn new() -> Self {
        Self { code: Code { letters: [0; 256], count: 0 }, strings: Vec::new() }
    }

    /// Adds a copy of a string after the others. A failure changes nothing.
    pub(crate) fn add(&mut self, letters: &[u8], watch: &Watch) -> Result<()> {
        let code = self.code.extended(letters, watch)?;
        let (bits, numbers) = (bits_of(code.letters()), numbers_of(code.letters()).map(|number| number.unwrap_or(0)));
        let bytes = pack(letters.len(), bits, |at| numbers[usize::from(letters[at])], watch)?;
        self.strings.try_reserve(1)?;
        if bits != bits_of(self.code.letters()) {
            let mut strings = memory::with_capacity(self.strings.len() + 1)?;
            for (string, old) in self.strings.iter().zip((0..).map(|string| self.string(string).numbers)) {
                strings.push(match *string {
                    PackedString::Copied(_, len) => {
                        PackedString::Copied(pack(len, bits, |at| old.get(at), watch)?, len)
                    }
                    PackedString::Borrowed(numbers, code) => PackedString::Borrowed(numbers, code),
                });
            }
            self.strings = strings;
        }
        self.code = code;
        self.strings.try_push(PackedString::Copied(bytes, letters.len()))
    }

    /// Adds the first `len` letters of `bytes`, which are numbers in `code`.
    pub(crate) fn add_borrowed(&mut self, bytes: &'a [u8], len: usize, code: &[u8]) -> Result<()> {
        if !matches!(code.len(), 2 | 4 | 16) {
            return Err(Error::argument(format!("a code has 2, 4 or 16 letters, not {}", code.len())));
        } else if let Some(at) = (1..code.len()).find(|&at| code[..at].contains(&code[at])) {
            return Err(Error::argument(format!("the code has the letter '{}' twice", code[at].escape_ascii())));
        }
        let (bits, mut letters) = (bits_of(code), [0; 16]);
        let needed = len.div_ceil(8 / bits);
        let Some(bytes) = bytes.get(..needed) else {
            let size = bytes.len();
            return Err(Error::argument(format!(
                "{len} letters of {bits} bits take {needed} bytes, and there are {size}"
            )));
        };
        letters[..code.len()].copy_from_slice(code);
        self.strings.try_push(PackedString::Borrowed(Letters::new(bytes, bits, len), letters))
    }

    pub(crate) fn count(&self) -> usize {
        self.strings.len()
    }

    pub(crate) fn string(&self, string: usize) -> Coded<'_> {
        match &self.strings[string] {
            PackedString::Copied(bytes, len) => {
                Coded { numbers: Letters::new(bytes, bits_of(self.code.letters()), *len), code: self.code.letters() }
            }
            PackedString::Borrowed(numbers, code) => Coded { numbers: *numbers, code: &code[..1 << numbers.bits()] },
        }
    }
}
