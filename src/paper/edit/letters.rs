//! Shortcuts in front of the standard back end's LCP, which answer most queries of a wavefront a vector at a time.
//!
//! Each position has one 32-bit word. Its low half packs the next few letters, which settles short slides. Long ones
//! come from repeats: if both strings go on with the same period q, the slide ends where the first of them leaves
//! that period, and the high half says where that is. Only what remains goes to the back end.

use fearless_simd::{Simd, dispatch, prelude::*};

use super::interval::Interval;
use super::slide::{Direction, Fragments, Slide, Step, slid, step_each};
use crate::block::{Needle, prices};
use crate::paper::pillar::standard::Standard;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Alphabet, Result, simd};

/// The bits of a word that hold letters.
const HALF: u32 = 16;
/// The most letters in a word: each costs a comparison, and five bases seldom match by chance.
const MOST_LETTERS: usize = 5;
/// A longer period puts few matching diagonals into a wavefront, and the back end can afford those.
const LONGEST_PERIOD: usize = 64;
/// Letters of the pattern that are looked at to guess its period. A wrong guess costs only time.
const SAMPLE: usize = 512;
/// What making one word costs.
const PACK_WORK: usize = 2;
/// The codes that match nothing: past the pattern, and past the text or foreign to the pattern.
const PATTERN_END: u16 = 0;
const FOREIGN: u16 = 1;

/// How one needle's letters are packed into words.
pub(crate) struct Packing {
    codes: [u16; 256],
    /// The bits of a code, and the codes in a word.
    bits: u32,
    letters: usize,
    period: Option<usize>,
    /// The whole circle has that period.
    is_power: bool,
    /// Letters that differ may still match, so no shortcut holds. A code is then the letter itself.
    is_ambiguous: bool,
}

impl Packing {
    pub(crate) fn new(needle: &Needle) -> Self {
        if needle.alphabet == Alphabet::Iupac {
            let codes = std::array::from_fn(|letter| letter as u16);
            return Self { codes, bits: u8::BITS, letters: 1, period: None, is_power: false, is_ambiguous: true };
        }
        let (mut codes, mut last) = ([FOREIGN; 256], FOREIGN);
        for &letter in needle.letters() {
            if codes[usize::from(letter)] == FOREIGN {
                last += 1;
                codes[usize::from(letter)] = last;
            }
        }
        let bits = last.ilog2() + 1;
        let letters = MOST_LETTERS.min((HALF / bits) as usize);
        let period = near_period(needle);
        let is_power = period.is_some_and(|q| needle.unrolled()[q..].starts_with(needle.letters()));
        Self { codes, bits, letters, period, is_power, is_ambiguous: false }
    }

    /// The bits of a word's first `letters` letters.
    #[inline(always)]
    fn mask(&self, letters: usize) -> u32 {
        (1 << (self.bits * letters.min(self.letters) as u32)) - 1
    }

    /// Makes a word for each position of a string, and one for its end. `string` runs against the reading order.
    fn pack<'a, I>(&self, string: I, end: u16, words: &mut Vec<u32>, watch: &Watch) -> Result<()>
    where
        I: ExactSizeIterator<Item = &'a u8> + Clone,
    {
        let (len, mask) = (string.len(), self.mask(MOST_LETTERS));
        words.try_resize_watched(len + 1, 0, watch)?;
        let (mut packed, mut run) = (u32::from(end), 0);
        words[len] = packed;
        let mut word = |letter: u8, run: u32| {
            packed = packed << self.bits | u32::from(self.codes[usize::from(letter)]);
            packed & mask | run.min(u16::MAX.into()) << HALF
        };
        let (body, tail) = words[..len].split_at_mut(self.period.map_or(0, |q| len.saturating_sub(q)));
        watch.for_each(tail.iter_mut().rev().zip(string.clone()), PACK_WORK, |(out, &letter)| {
            run += u32::from(self.period.is_some());
            *out = word(letter, run);
        })?;
        let (q, mut letters) = (run, string.clone());
        tail.len().checked_sub(1).and_then(|last| letters.nth(last));
        watch.for_each(body.iter_mut().rev().zip(letters.zip(string)), PACK_WORK, |(out, (&letter, &later))| {
            run = if letter == later { run + 1 } else { q };
            *out = word(letter, run);
        })
    }
}

/// The buffers of one [`Letters`].
#[derive(Default)]
pub(crate) struct PackedWords {
    pattern: Vec<u32>,
    text: Vec<u32>,
}

/// The pattern and text of a [`Standard`] back end, read in one direction. The text has fewer than 2³⁰ letters.
pub(crate) struct Letters<'a> {
    back_end: Fragments<'a, Standard<'a>>,
    packing: &'a Packing,
    pattern: &'a [u32],
    text: &'a [u32],
}

impl<'a> Letters<'a> {
    pub(crate) fn new(
        packing: &'a Packing,
        strings: &'a Standard<'a>,
        direction: Direction,
        scratch: &'a mut PackedWords,
    ) -> Result<Self> {
        let PackedWords { pattern, text } = scratch;
        for (span, end, words) in [(strings.pattern(), PATTERN_END, &mut *pattern), (strings.text(), FOREIGN, text)] {
            match direction {
                Direction::Forward => packing.pack(strings.letters(span).iter().rev(), end, words, strings.watch())?,
                Direction::Backward => packing.pack(strings.letters(span).iter(), end, words, strings.watch())?,
            }
        }
        Ok(Self {
            back_end: Fragments::new(strings, strings.pattern(), strings.text(), direction),
            packing,
            pattern,
            text,
        })
    }

    /// The same, without the first `rows` letters of the pattern.
    pub(crate) fn without(&self, rows: i64) -> Self {
        Self { back_end: self.back_end.without(rows), pattern: &self.pattern[rows as usize..], ..*self }
    }

    /// [`step_each`] for a vector of diagonals at a time. Slides that the words do not settle are done one by one.
    #[inline(always)]
    fn step_vectors<S: Simd>(&self, simd: S, step: Step<i32>, watch: &Watch) -> Result<i64> {
        let Step { before, now, first, len } = step;
        let (lanes, splat) = (S::i32s::LEN, |value: i32| S::i32s::splat(simd, value));
        let (zero, m, n) = (splat(0), splat(self.m() as i32), splat(self.n() as i32));
        let masks: [_; MOST_LETTERS] = std::array::from_fn(|index| splat(self.packing.mask(index + 1) as i32));
        let can_jump = self.packing.period.is_some_and(|q| q <= self.packing.letters);
        let comparable = splat(if can_jump { u16::MAX.into() } else { 0 });
        let mut diagonals = S::i32s::from_fn(simd, |lane| first as i32 + lane as i32);
        let (end, mut furthest, mut furthest_alone) = (splat(first as i32 + len as i32), zero, 0);
        let (pattern, text) = (self.pattern, self.text);
        for at in (0..len).step_by(lanes) {
            let (before, now) = (&before[at..at + lanes + 2], &mut now[at..at + lanes]);
            let from = |offset: usize| S::i32s::from_slice(simd, &before[offset..offset + lanes]);
            let is_used = diagonals.simd_lt(end);
            let rows = from(0).max(from(1).max(from(2)) + 1).min(m).min(n - diagonals);
            let (rows, places) = (is_used.select(rows, zero), is_used.select(rows + diagonals, zero));
            let ours = S::i32s::from_fn(simd, |lane| pattern[rows[lane] as usize] as i32);
            let theirs = S::i32s::from_fn(simd, |lane| text[places[lane] as usize] as i32);
            let difference = ours ^ theirs;
            // A true comparison is −1.
            let mut short = zero;
            for &mask in &masks[..MOST_LETTERS - 1] {
                short -= (difference & mask).simd_eq(zero).to_vector();
            }
            let is_long = (difference & masks[MOST_LETTERS - 1]).simd_eq(zero) & is_used;
            let jump = ((ours >> HALF) & comparable).min((theirs >> HALF) & comparable);
            let reached = rows + is_long.select(jump, short);
            reached.store_slice(now);
            furthest = furthest.max(is_used.select(reached, zero));
            let mut unsettled = (is_long & ((difference >> HALF) & comparable).simd_eq(zero)).to_bitmask();
            while unsettled != 0 {
                let lane = unsettled.trailing_zeros() as usize;
                now[lane] = slid(self, now[lane].into(), first + (at + lane) as i64, watch)? as i32;
                furthest_alone = furthest_alone.max(now[lane]);
                unsettled &= unsettled - 1;
            }
            diagonals += lanes as i32;
        }
        Ok(furthest.reduce_max().max(furthest_alone).into())
    }
}

impl Slide for Letters<'_> {
    type Row = i32;

    const CELL_WORK: usize = prices::WAVEFRONT_CELL;

    fn m(&self) -> i64 {
        self.back_end.m()
    }

    fn n(&self) -> i64 {
        self.back_end.n()
    }

    fn slide(&self, row: i64, at: i64) -> i64 {
        let (packing, ours, theirs) = (self.packing, &self.pattern[row as usize..], &self.text[at as usize..]);
        if packing.is_ambiguous {
            return self.back_end.slide(row, at);
        }
        // The end of either string is a difference, so no word past it is read.
        let mut len = 0;
        while len < packing.period.unwrap_or(1) {
            let difference = (ours[len] ^ theirs[len]) & packing.mask(MOST_LETTERS);
            if difference != 0 {
                return len as i64 + i64::from(difference.trailing_zeros() / packing.bits);
            }
            len += packing.letters;
        }
        let runs = [ours, theirs].map(|words| i64::from(words[0] >> HALF));
        if runs[0] != runs[1] {
            runs[0].min(runs[1])
        } else {
            runs[0] + self.back_end.slide(row + runs[0], at + runs[0])
        }
    }

    #[inline(always)]
    fn is_match(&self, row: i64, at: i64) -> bool {
        let (ours, theirs) = (self.pattern[row as usize], self.text[at as usize]);
        if self.packing.is_ambiguous {
            return Alphabet::Iupac.matches(ours as u8, theirs as u8);
        }
        (ours ^ theirs) & self.packing.mask(1) == 0
    }

    /// If a rotation begins and ends with k + 1 periods, an alignment matches one at each end exactly. In a text with
    /// the same period, moving one from end to end turns the pattern by q, and changes neither text nor cost.
    fn is_redundant(&self, starts: Interval, cuts: Interval, k: usize) -> bool {
        let Some(q) = self.packing.period else { return false };
        let margin = (if self.packing.is_power { q } else { (k + 1) * q }) as i64;
        let reach = Interval::new(starts.first, self.n().min(starts.last + self.m() + k as i64) - 1);
        (margin..=self.m() - margin).contains(&cuts.first)
            && is_periodic(self.pattern, Interval::new(cuts.first - margin, cuts.last + margin - 1), q)
            && (self.packing.is_power || is_periodic(self.text, reach, q))
    }

    #[inline]
    fn step(&self, step: Step<i32>, watch: &Watch) -> Result<i64> {
        if self.packing.is_ambiguous {
            return step_each(&self.back_end, step, watch);
        }
        dispatch!(simd::level(), simd => self.step_vectors(simd, step, watch))
    }
}

/// Whether the string of `words` has all of `span`, with period q.
fn is_periodic(words: &[u32], mut span: Interval, q: usize) -> bool {
    loop {
        let run = (words[span.first as usize] >> HALF) as usize;
        if run >= span.len() || run < usize::from(u16::MAX) {
            return run >= span.len();
        }
        span.first += (run - q) as i64;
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

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::{mutated, noise, pick};

    use super::*;
    use crate::paper::edit::Wavefront;
    use crate::paper::pillar::standard::FoldedLetters;
    use crate::{Metric, Options, Strand};

    #[test]
    fn wavefronts_equal_those_of_the_back_end() {
        let every_byte: Vec<u8> = (0..=255).collect();
        simd::for_each_level(|| {
            for_each_seed(60, |rng| {
                let letters = &every_byte[..pick(rng, &[1, 2, 4, 9, 20, 100, 256])];
                // The longest strings have runs that do not fit a word.
                let (q, m) = (pick(rng, &[1, 2, 3, 5, 6, 11, 64, 2000]), pick(rng, &[3, 40, 40, 300, 2000, 70_000]));
                let plain: Vec<_> = noise(rng, q, letters).into_iter().cycle().take(m + 40).collect();
                let flaws = rng.usize(..4);
                let [pattern, text] = [m, m + 40].map(|len| mutated(rng, &plain[..len], flaws, false, letters));
                let needle =
                    Needle::new(&pattern, 0, Metric::Edit, Strand::Forward, &Options::new(), &Watch::unwatched())
                        .unwrap();
                let (mut buffer, mut scratch) = (FoldedLetters::default(), PackedWords::default());
                let (watch, packing) = (Watch::unwatched(), Packing::new(&needle));
                let strings = Standard::new(&needle, &text, &mut buffer, &watch).unwrap();
                let direction = pick(rng, &[Direction::Forward, Direction::Backward]);
                let fast = Letters::new(&packing, &strings, direction, &mut scratch).unwrap();
                let sources = Interval::new(rng.i64(0..20), rng.i64(20..=43));
                let (mut got, mut want) = (Wavefront::default(), Wavefront::default());
                got.begin(&fast, sources, 6, &watch).unwrap();
                want.begin(&fast.back_end, sources, 6, &watch).unwrap();
                for _ in 0..m.min(6) {
                    assert!(got.cells().eq(want.cells()) && got.furthest() == want.furthest());
                    got.advance(&fast, &watch).unwrap();
                    want.advance(&fast.back_end, &watch).unwrap();
                }
            });
        });
    }

    #[test]
    fn a_cut_is_redundant_only_k_plus_one_periods_from_a_flaw() {
        let (text, k) = (b"AC".repeat(80), 3);
        let pattern = [b"G", &text[1..120]].concat();
        let needle =
            Needle::new(&pattern, k, Metric::Edit, Strand::Forward, &Options::new(), &Watch::unwatched()).unwrap();
        let (mut buffer, mut words) = Default::default();
        let (watch, packing) = (Watch::unwatched(), Packing::new(&needle));
        let strings = Standard::new(&needle, &text, &mut buffer, &watch).unwrap();
        let letters = Letters::new(&packing, &strings, Direction::Forward, &mut words).unwrap();
        let is_redundant = |cut| letters.is_redundant(Interval::new(0, 5), Interval::new(cut, cut), k);
        assert_eq!([8, 9, 112, 113].map(is_redundant), [false, true, true, false]);
    }
}
