//! One pattern on one strand, ready to be compared with the forward text.

use crate::support::memory;
use crate::support::watch::{BATCH, Watch};
use crate::{Alphabet, Metric, Options, Result, Strand, simd};

/// Letters after the second turn of [`Needle::unrolled`], so that a vector load near its end stays inside.
const PADDING: usize = 64;

/// One pattern on one strand. A *shift* turns the needle's own letters; a *rotation* is what the user is told.
#[derive(Clone, Debug)]
pub(crate) struct Needle {
    unrolled: Vec<u8>,
    pub(crate) m: usize,
    /// Below `m`.
    pub(crate) k: usize,
    pub(crate) metric: Metric,
    /// `Iupac` only if the letters hold an ambiguity code; otherwise folded letters match when they are equal.
    pub(crate) alphabet: Alphabet,
    /// Only shift 0 counts.
    pub(crate) linear: bool,
    pub(crate) strand: Strand,
}

impl Needle {
    pub(crate) fn new(
        pattern: &[u8],
        k: usize,
        metric: Metric,
        strand: Strand,
        options: &Options,
        watch: &Watch,
    ) -> Result<Self> {
        let (m, alphabet) = (pattern.len(), options.alphabet.narrowed_to(pattern));
        let len = 2 * m + PADDING;
        let mut unrolled = memory::with_capacity(len)?;
        simd::append_folded(&mut unrolled, pattern, alphabet, strand, watch)?;
        while unrolled.len() < len {
            let from = unrolled.len() % m;
            let count = (unrolled.len() - from).min(len - unrolled.len()).min(BATCH);
            unrolled.extend_from_within(from..from + count);
            watch.poll(count)?;
        }
        Ok(Self { unrolled, m, k, metric, alphabet, linear: options.linear_pattern, strand })
    }

    /// The folded letters, as they read along the text.
    pub(crate) fn letters(&self) -> &[u8] {
        &self.unrolled[..self.m]
    }

    /// The letters repeated, for 2m + 64 of them: shift x is `unrolled()[x..x + m]`.
    pub(crate) fn unrolled(&self) -> &[u8] {
        &self.unrolled
    }

    /// How far the length of an occurrence can differ from m.
    pub(crate) fn slack(&self) -> usize {
        match self.metric {
            Metric::Hamming => 0,
            Metric::Edit => self.k,
        }
    }

    /// The length of the longest occurrence.
    pub(crate) fn reach(&self) -> usize {
        self.m + self.slack()
    }

    /// The length of the shortest occurrence.
    pub(crate) fn shortest(&self) -> usize {
        self.m - self.slack()
    }

    /// Whether most of the needle looks like a short unit repeated, such as (AC)\*. Only choices of method rest on this.
    pub(crate) fn is_short_repeat(&self) -> bool {
        const LONGEST_UNIT: usize = 32;
        let len = self.m.min(128);
        let repeats = |at: usize, unit: usize| {
            let pairs = self.unrolled[at..at + len].iter().zip(&self.unrolled[at + unit..]);
            pairs.filter(|(a, b)| a != b).count() <= len / 8
        };
        let is_repeat =
            |third: &usize| (1..=LONGEST_UNIT.min(self.m / 2)).any(|unit| repeats(third * self.m / 3, unit));
        (0..3).filter(is_repeat).count() >= 2
    }

    /// The rotation for a shift below m, or the shift for a rotation: the map is its own inverse. On the reverse
    /// strand the smallest rotation is shift 0, and after that the *largest* shift.
    pub(crate) fn renumbered(&self, x: usize) -> usize {
        if self.strand == Strand::Reverse && x != 0 { self.m - x } else { x }
    }
}
