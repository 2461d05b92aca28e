//! Shortcuts in front of the standard back end's LCP, for the two kinds of query that wavefronts mostly ask.
//!
//! Most slides end within a word. The long ones come from repeats: if both strings go on with the same period q, the
//! slide ends where the first of them leaves that period, which two tables know. Only a tie needs the back end.

use super::slide::{Direction, Fragments, Slide};
use crate::block::Needle;
use crate::memory::TryGrow;
use crate::pillar::standard::Standard;
use crate::{Alphabet, Result};

const WORD: usize = 8;
/// A longer period puts few matching diagonals into a wavefront, and the back end can afford those.
const LONGEST_PERIOD: usize = 64;
/// Letters of the pattern that are looked at to guess its period. A wrong guess costs only time.
const SAMPLE: usize = 1024;

/// One string in reading order.
#[derive(Default)]
struct Strip {
    /// Padded, so that a period can be read from any position.
    letters: Vec<u8>,
    /// For each position, the length of the longest stretch from there that has the period.
    runs: Vec<u32>,
}

impl Strip {
    fn fill(&mut self, letters: &[u8], direction: Direction, period: Option<usize>) -> Result<()> {
        let len = letters.len();
        self.letters.try_resize(len + LONGEST_PERIOD + WORD, 0)?;
        self.letters[..len].copy_from_slice(letters);
        if direction == Direction::Backward {
            self.letters[..len].reverse();
        }
        let Some(q) = period else { return Ok(()) };
        self.runs.try_resize(len + 1, 0)?;
        let (body, tail) = self.runs.split_at_mut(len.saturating_sub(q));
        tail.iter_mut().rev().zip(0..).for_each(|(run, rest)| *run = rest);
        let mut run = q as u32;
        for ((out, letter), later) in body.iter_mut().zip(&self.letters).zip(&self.letters[q..]).rev() {
            run = if letter == later { run + 1 } else { q as u32 };
            *out = run;
        }
        Ok(())
    }
}

/// The buffers of one [`Letters`].
#[derive(Default)]
pub(crate) struct Scratch {
    pattern: Strip,
    text: Strip,
}

/// The pattern and text of a [`Standard`] back end, read in one direction.
pub(crate) struct Letters<'a> {
    back_end: Fragments<'a, Standard<'a>>,
    pattern: &'a [u8],
    text: &'a [u8],
    pattern_runs: &'a [u32],
    text_runs: &'a [u32],
    period: Option<usize>,
    /// Letters that differ may still match, so no shortcut holds.
    is_ambiguous: bool,
}

impl<'a> Letters<'a> {
    pub(crate) fn new(
        needle: &Needle,
        strings: &'a Standard<'a>,
        direction: Direction,
        scratch: &'a mut Scratch,
    ) -> Result<Self> {
        let (is_ambiguous, text) = (needle.alphabet == Alphabet::Iupac, strings.letters(strings.text()));
        let period = if is_ambiguous || u32::try_from(text.len()).is_err() { None } else { near_period(needle) };
        scratch.pattern.fill(needle.letters(), direction, period)?;
        scratch.text.fill(text, direction, period)?;
        Ok(Self {
            back_end: Fragments::new(strings, strings.pattern(), strings.text(), direction),
            pattern: &scratch.pattern.letters,
            text: &scratch.text.letters,
            pattern_runs: &scratch.pattern.runs,
            text_runs: &scratch.text.runs,
            period,
            is_ambiguous,
        })
    }

    /// Zero if the words at `row` and `at` are equal.
    #[inline(always)]
    fn difference(&self, row: usize, at: usize) -> u64 {
        let word = |letters: &[u8]| letters.first_chunk().map_or(0, |&word| u64::from_le_bytes(word));
        word(&self.pattern[row..row + WORD]) ^ word(&self.text[at..at + WORD])
    }

    #[inline(never)]
    fn slide_far(&self, row: i64, at: i64) -> i64 {
        let (p, t) = (row as usize, at as usize);
        if self.period.is_some_and(|q| (0..q).step_by(WORD).all(|offset| self.difference(p + offset, t + offset) == 0))
            && self.pattern_runs[p] != self.text_runs[t]
        {
            return self.pattern_runs[p].min(self.text_runs[t]).into();
        }
        self.back_end.slide(row, at)
    }
}

impl Slide for Letters<'_> {
    fn m(&self) -> i64 {
        self.back_end.m()
    }

    fn n(&self) -> i64 {
        self.back_end.n()
    }

    #[inline(always)]
    fn slide(&self, row: i64, at: i64) -> i64 {
        let (p, t) = (row as usize, at as usize);
        let difference = self.difference(p, t);
        if difference != 0 && !self.is_ambiguous {
            return i64::from(difference.trailing_zeros() / 8).min(self.m() - row).min(self.n() - at);
        }
        if self.period.is_some_and(|q| q <= WORD) && self.pattern_runs[p] != self.text_runs[t] {
            return self.pattern_runs[p].min(self.text_runs[t]).into();
        }
        self.slide_far(row, at)
    }

    #[inline(always)]
    fn is_match(&self, row: i64, at: i64) -> bool {
        let (pattern, text) = (self.pattern[row as usize], self.text[at as usize]);
        if self.is_ambiguous { Alphabet::Iupac.matches(pattern, text) } else { pattern == text }
    }
}

/// The shortest period that three in four letters of the needle keep, and about as many as keep any.
fn near_period(needle: &Needle) -> Option<usize> {
    let len = needle.m.min(SAMPLE);
    let breaks = |q: usize| {
        needle.unrolled()[..len].iter().zip(&needle.unrolled()[q..]).map(|(a, b)| u16::from(a != b)).sum::<u16>()
    };
    let mut best = (None, len as u16 / 4);
    for q in 1..=LONGEST_PERIOD.min(needle.m / 2) {
        let breaks = breaks(q);
        if breaks < best.1 {
            best = (Some(q), breaks / 2);
        }
    }
    best.0
}
