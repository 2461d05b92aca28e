//! A set of q-grams that is probed at regular positions of a text: the innermost loop of the seed filter.
//!
//! A probe is one load, one multiplication and one look-up, with no branch. The set may hold more than was put in.

use fearless_simd::dispatch;

use super::prefetch::{LINE, Prefetcher};
use crate::Result;
use crate::support::memory;

/// The longest q-gram: two words.
pub(crate) const LONGEST_GRAM: usize = 16;
/// The samples that share one [`Marks`].
pub(crate) const GROUP: usize = 32;

/// The samples of a burst: the longest q-grams that fill a cache line.
pub(crate) const BURST: usize = LINE / LONGEST_GRAM;

/// Odd constants with well-mixed bits, one for each word of a q-gram.
const MULTIPLIERS: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xD6E8_FEB8_6659_FD93];
/// A sieve of bytes has 2¹⁴ cells, which is half of a small first-level cache.
const BYTE_CELLS_LOG: u32 = 14;
/// Up to this many q-grams get a byte each, which saves a third of a probe. More would fill too many cells.
const MOST_IN_BYTES: usize = 256;

/// The eight letters from `at` on, the first in the lowest byte. Zeros stand for those past the end.
#[inline(always)]
pub(crate) fn word_at(letters: &[u8], at: usize) -> u64 {
    #[cold]
    fn padded(letters: &[u8], at: usize) -> u64 {
        letters.iter().skip(at).rev().fold(0, |word, &letter| word << 8 | u64::from(letter))
    }
    if let Some(&chunk) = letters.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
        return u64::from_le_bytes(chunk);
    }
    match letters.last_chunk() {
        Some(&last) => u64::from_le_bytes(last).unbounded_shr(8 * (at + 8 - letters.len()).min(8) as u32),
        None => padded(letters, at),
    }
}

/// The eight letters before `at`, the nearest in the lowest byte. Zeros stand for those outside.
#[inline(always)]
pub(crate) fn word_before(letters: &[u8], at: usize) -> u64 {
    match at.checked_sub(8) {
        Some(from) => word_at(letters, from).swap_bytes(),
        None => word_at(letters, 0).swap_bytes().unbounded_shr(8 * (8 - at as u32)),
    }
}

/// A word that holds `byte` in its lowest `count` bytes, at most 8.
pub(crate) fn repeated(byte: u8, count: usize) -> u64 {
    u64::from_le_bytes([byte; 8]).unbounded_shr(8 * (8 - count as u32))
}

/// A q-gram as two words: the one at its start, and the one `tail` letters on, which is unused for q ≤ 8.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gram {
    pub(crate) mask: u64,
    pub(crate) tail: usize,
}

impl Gram {
    /// Of each letter, only the bits of `letter_mask` count.
    pub(crate) fn new(q: usize, letter_mask: u8) -> Self {
        Self { mask: repeated(letter_mask, q.min(8)), tail: q.saturating_sub(8) }
    }

    /// The hash of the q-gram at `at`. Its high bits are the good ones.
    #[inline(always)]
    pub(crate) fn hash(self, letters: &[u8], at: usize) -> u64 {
        self.mix(word_at(letters, at), if self.tail == 0 { 0 } else { word_at(letters, at + self.tail) })
    }

    #[inline(always)]
    fn mix(self, head: u64, tail: u64) -> u64 {
        (head & self.mask).wrapping_mul(MULTIPLIERS[0]).wrapping_add((tail & self.mask).wrapping_mul(MULTIPLIERS[1]))
    }
}

/// How samples are spaced: `step` letters apart on average.
#[derive(Clone, Copy)]
pub(crate) struct Spacing {
    pub(crate) step: usize,
    /// Whether they stand side by side, [`BURST`] at a time. Then q is [`LONGEST_GRAM`] and divides the step, so each
    /// burst can be one cache line, and the lines between are never read.
    pub(crate) in_bursts: bool,
}

impl Spacing {
    /// How far a sample is from sample 0, which opens a burst.
    #[inline(always)]
    pub(crate) fn offset(self, sample: usize) -> usize {
        let within = if self.in_bursts { sample % BURST } else { 0 };
        (sample - within) * self.step + within * LONGEST_GRAM
    }

    /// How many samples have an offset below `len`.
    #[inline(always)]
    pub(crate) fn count_below(self, len: usize) -> usize {
        if !self.in_bursts {
            return len.div_ceil(self.step);
        }
        let period = BURST * self.step;
        len / period * BURST + (len % period).div_ceil(LONGEST_GRAM).min(BURST)
    }

    /// The greatest offset that can become sample 0 if only the samples below `len` may be left out.
    #[inline(always)]
    pub(crate) fn skip(self, len: usize) -> usize {
        let count = self.count_below(len);
        self.offset(if self.in_bursts { count - count % BURST } else { count })
    }

    /// The best place for sample 0, if there is to be none before `from`, and none missing after it. A burst
    /// begins a cache line, which takes a free line between two bursts.
    #[inline(always)]
    pub(crate) fn first(self, text: &[u8], from: usize) -> usize {
        from + if self.in_bursts { (text.as_ptr().addr() + from).wrapping_neg() % LINE } else { self.step - 1 }
    }
}

/// The samples of one group that may be in the set.
#[derive(Clone, Copy, Default)]
pub(crate) struct Marks {
    /// The position of the group's first sample.
    pub(crate) at: u32,
    /// One bit for each sample, the highest for the first.
    pub(crate) bits: u32,
}

/// The set. Exactly one of `bytes` and `bits` is in use, and has 2^(64 − `shift`) cells.
pub(crate) struct Sieve {
    gram: Gram,
    shift: u32,
    bytes: Vec<u8>,
    bits: Vec<u32>,
}

impl Sieve {
    /// An empty sieve with room for `grams` q-grams.
    pub(crate) fn new(gram: Gram, grams: usize) -> Result<Self> {
        let cells = Self::cells(grams);
        let (bytes, words) = if Self::is_packed(grams) { (0, cells / 32) } else { (cells, 0) };
        Ok(Self { gram, shift: 64 - cells.ilog2(), bytes: memory::filled(bytes, 0)?, bits: memory::filled(words, 0)? })
    }

    /// Whether a sieve for this many q-grams spends a bit on a cell, not a byte.
    pub(crate) fn is_packed(grams: usize) -> bool {
        grams > MOST_IN_BYTES
    }

    /// The cells for this many q-grams: as sparse as fits the first-level cache, then the second, then memory.
    pub(crate) fn cells(grams: usize) -> usize {
        if !Self::is_packed(grams) {
            return 1 << BYTE_CELLS_LOG;
        }
        let log = grams.next_power_of_two().ilog2();
        1 << (log + 8).min(18).max((log + 6).min(21)).max(log + 4).min(31)
    }

    pub(crate) fn gram(&self) -> Gram {
        self.gram
    }

    #[inline]
    pub(crate) fn insert(&mut self, hash: u64) {
        let cell = (hash >> self.shift) as usize;
        if self.bits.is_empty() {
            self.bytes[cell] = 1;
        } else {
            self.bits[cell / 32] |= 1 << (cell % 32);
        }
    }

    #[inline]
    pub(crate) fn may_hold(&self, hash: u64) -> bool {
        let cell = (hash >> self.shift) as usize;
        if self.bits.is_empty() { self.bytes[cell] != 0 } else { self.bits[cell / 32] >> (cell % 32) & 1 != 0 }
    }

    /// Probes `count` samples of `text`, from `first` on, and returns the groups with a mark, in order.
    /// `out` needs room for `count / GROUP + 2`.
    #[inline]
    pub(crate) fn probe<'o>(
        &self,
        text: &[u8],
        first: usize,
        spacing: Spacing,
        count: usize,
        out: &'o mut [Marks],
    ) -> &'o [Marks] {
        let fits = |sample: usize| first + spacing.offset(sample) + self.gram.tail + 8 <= text.len();
        let mut inner = count;
        while inner > 0 && !fits(inner - 1) {
            inner -= 1;
        }
        let Spacing { step, in_bursts } = spacing;
        if in_bursts {
            debug_assert_eq!(self.gram.tail + 8, LONGEST_GRAM);
            inner -= inner % BURST;
        }
        let mut len = dispatch!(super::level(), _simd => match (self.gram.tail > 0, self.bytes.is_empty()) {
            (_, false) if in_bursts => self.kernel::<true, false, BURST>(text, first, step, inner, out),
            (_, true) if in_bursts => self.kernel::<true, true, BURST>(text, first, step, inner, out),
            (false, false) => self.kernel::<false, false, 1>(text, first, step, inner, out),
            (false, true) => self.kernel::<false, true, 1>(text, first, step, inner, out),
            (true, false) => self.kernel::<true, false, 1>(text, first, step, inner, out),
            (true, true) => self.kernel::<true, true, 1>(text, first, step, inner, out),
        });
        // A word from each of the last few samples would reach past the end, or they are part of a burst.
        let mut bits = 0;
        for sample in inner..count {
            bits |= u32::from(self.may_hold(self.gram.hash(text, first + spacing.offset(sample))))
                << (31 - (sample - inner));
        }
        out[len] = Marks { at: (first + inner * step) as u32, bits };
        len += usize::from(bits != 0);
        &out[..len]
    }

    /// Bounds checks would double the work of a probe, so they are made once, here.
    /// Samples stand `TOGETHER` at a time, and `count` is a multiple of that.
    #[allow(unsafe_code)]
    #[inline(always)]
    fn kernel<const WIDE: bool, const PACKED: bool, const TOGETHER: usize>(
        &self,
        text: &[u8],
        first: usize,
        step: usize,
        count: usize,
        out: &mut [Marks],
    ) -> usize {
        let Some(last) = count.checked_sub(TOGETHER) else { return 0 };
        let reach = (TOGETHER - 1) * LONGEST_GRAM + self.gram.tail + 8;
        let (gram, shift) = (self.gram, if PACKED { self.shift } else { 64 - BYTE_CELLS_LOG });
        assert!(last.saturating_mul(step).saturating_add(first).saturating_add(reach) <= text.len());
        assert!(u64::MAX >> shift < if PACKED { 32 * self.bits.len() } else { self.bytes.len() } as u64);
        let (bytes, bits) = (&self.bytes[..], &self.bits[..]);
        let mut sample = text.as_ptr().wrapping_add(first);
        let mut marks_of_next = |samples: usize| {
            let mut marks = 0;
            for _ in 0..samples / TOGETHER {
                for within in 0..TOGETHER {
                    let sample = sample.wrapping_add(within * LONGEST_GRAM);
                    // SAFETY: this is one of the `count` samples, and the first assertion puts both its words in `text`.
                    let word =
                        |offset: usize| u64::from_le(unsafe { sample.add(offset).cast::<u64>().read_unaligned() });
                    let cell = (gram.mix(word(0), if WIDE { word(gram.tail) } else { 0 }) >> shift) as usize;
                    // SAFETY: by the second assertion, every hash that is shifted by `shift` names a cell.
                    let mark = unsafe {
                        if PACKED {
                            bits.get_unchecked(cell / 32) >> (cell % 32) & 1
                        } else {
                            (*bytes.get_unchecked(cell)).into()
                        }
                    };
                    marks = 2 * marks + mark;
                }
                sample = sample.wrapping_add(TOGETHER * step);
            }
            marks << (32 - samples)
        };
        let (mut at, mut len, mut prefetcher) = (first, 0, Prefetcher::new(text, first, TOGETHER * step));
        for _ in 0..count / GROUP {
            prefetcher.advance(at, GROUP / TOGETHER);
            let bits = marks_of_next(GROUP);
            out[len] = Marks { at: at as u32, bits };
            len += usize::from(bits != 0);
            at += GROUP * step;
        }
        if !count.is_multiple_of(GROUP) {
            let bits = marks_of_next(count % GROUP);
            out[len] = Marks { at: at as u32, bits };
            len += usize::from(bits != 0);
        }
        len
    }
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::{ACGT, noise, pick};

    use super::*;

    #[test]
    fn probing_marks_the_samples_in_the_set() {
        crate::simd::for_each_level(|| {
            for_each_seed(100, |rng| {
                let (first, in_bursts) = (rng.usize(..4), rng.usize(..3) == 0);
                let q = if in_bursts { LONGEST_GRAM } else { rng.usize(1..=LONGEST_GRAM) };
                let (step, len) = (pick(rng, &[1, 2, 7, 70]), rng.usize(20..2500));
                let (text, gram) = (noise(rng, len, ACGT), Gram::new(q, 0xDE));
                let mut sieve = Sieve::new(gram, pick(rng, &[10, 1000, 100_000])).unwrap();
                let members: Vec<&[u8]> = text.windows(q).filter(|_| rng.usize(..8) == 0).collect();
                members.iter().for_each(|member| sieve.insert(gram.hash(&member.to_ascii_lowercase(), 0)));
                let spacing = Spacing { step: if in_bursts { pick(rng, &[16, 48]) } else { step }, in_bursts };
                let is_sample = |offset: usize| match in_bursts {
                    true => [0, 16, 32, 48].contains(&(offset % (4 * spacing.step))),
                    false => offset.is_multiple_of(step),
                };
                let samples: Vec<usize> = (first..=len - q).filter(|at| is_sample(at - first)).collect();
                assert_eq!(spacing.count_below(len - q + 1 - first), samples.len());
                let mut out = vec![Marks::default(); samples.len() / GROUP + 2];
                let mut marked = Vec::new();
                for marks in sieve.probe(&text, first, spacing, samples.len(), &mut out) {
                    let set = (0..32).filter(|sample| marks.bits << sample >> 31 != 0);
                    marked.extend(set.map(|sample| marks.at as usize + spacing.offset(sample)));
                }
                let (held, others): (Vec<_>, Vec<_>) =
                    samples.iter().partition(|&&at| sieve.may_hold(gram.hash(&text, at)));
                assert_eq!(marked, held);
                assert!(others.iter().all(|&at| !members.contains(&&text[at..at + q])));
            });
        });
    }

    #[test]
    fn skipping_leaves_out_no_later_sample() {
        let [even, bursts] = [false, true].map(|in_bursts| Spacing { step: 48, in_bursts });
        assert_eq!([0, 1, 48, 49].map(|len| even.skip(len)), [0, 48, 48, 96]);
        assert_eq!([0, 48, 49, 240, 241].map(|len| bursts.skip(len)), [0, 0, 192, 192, 384]);
    }

    #[test]
    fn words_are_padded_with_zeros() {
        assert_eq!([word_at(&[1, 2, 3], 1), word_at(&[1, 2, 3], 9)], [0x0302, 0]);
        assert_eq!([8, 10, 99].map(|at| word_at(b"........\x01\x02", at)), [0x0201, 0, 0]);
        assert_eq!([0, 2, 4].map(|at| word_before(&[1, 2, 3], at)), [0, 0x0102, 0x0102_0300]);
    }
}
