//! The cyclic distance: the least distance between a whole rotation of one string and the whole of another.
//!
//! The reverse complement of a rotation of a is as far from b as that rotation is from the reverse complement of b.
//! So a strand is only another text, and rotations keep their numbers.

mod comb;
mod convolution;
mod edit;
mod hamming;
#[cfg(test)]
mod tests;

use super::coding::Coding;
use super::rotation::root_len;
use crate::limits::MAX_PATTERN_LEN;
use crate::options::Setting;
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Error, Match, Metric, Options, Result, Strand};

/// The least distance between a whole rotation of `a`, on the strands asked for, and the whole of `b`.
///
/// The match spans all of `b`, and names the rotation of `a`. Ties go to the forward strand, then to the smallest
/// rotation. The answer is `None` above `max_distance`, and a small bound saves time. Either string may be empty.
/// With [`Alphabet::Iupac`](crate::Alphabet::Iupac), `a` is the pattern. With a linear pattern, only rotation 0 counts.
///
/// # Errors
///
/// `Argument` for Hamming distance on unequal lengths, `Limit` for a string longer than
/// [`MAX_PATTERN_LEN`].
///
/// ```
/// use circpm::{Metric, Options, cyclic_distance};
///
/// let found = cyclic_distance(b"GATTACA", b"ACAGATC", Metric::Edit, None, &Options::new())?.unwrap();
/// assert_eq!((found.distance, found.rotation), (1, 4));
/// assert_eq!(cyclic_distance(b"GATTACA", b"ACAGATC", Metric::Edit, Some(0), &Options::new())?, None);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn cyclic_distance(
    a: &[u8],
    b: &[u8],
    metric: Metric,
    max_distance: Option<u64>,
    options: &Options,
) -> Result<Option<Match>> {
    let mut comparer = Comparer::new(metric, options)?;
    check_lengths(metric, a.len(), b.len())?;
    let watch = Watch::new(options);
    comparer.distance(&Circle::new(a, options, &watch)?, b, max_distance, &watch)
}

fn check_lengths(metric: Metric, m: usize, n: usize) -> Result<()> {
    if metric == Metric::Hamming && m != n {
        return Err(Error::argument(format!("Hamming distance needs equal lengths, not {m} and {n}")));
    }
    if m.max(n) > MAX_PATTERN_LEN {
        return Err(Error::limit(format!("{} letters are more than the limit of {MAX_PATTERN_LEN}", m.max(n))));
    }
    Ok(())
}

/// A circle that is prepared once, to be compared with any number of others, on any number of threads.
pub(crate) struct Circle {
    letters: Vec<u8>,
}

impl Circle {
    /// Copies `letters`. The alphabet, strands and linear pattern must be those of the [`Comparer`].
    pub(crate) fn new(letters: &[u8], options: &Options, watch: &Watch) -> Result<Self> {
        check_lengths(Metric::Edit, letters.len(), 0)?;
        let mut folded = Vec::new();
        crate::simd::append_folded(&mut folded, letters, options.alphabet, Strand::Forward, watch)?;
        Ok(Self { letters: folded })
    }

    pub(crate) fn len(&self) -> usize {
        self.letters.len()
    }
}

/// The settings and the buffers for one comparison after another.
pub(crate) struct Comparer {
    metric: Metric,
    options: Options,
}

impl Comparer {
    /// The options' threads work inside each long pair. Their interrupt callback is not used.
    pub(crate) fn new(metric: Metric, options: &Options) -> Result<Self> {
        let honoured = [Setting::Alphabet, Setting::Strands, Setting::LinearPattern, Setting::Threads];
        options.check("the cyclic distance", &honoured)?;
        Ok(Self { metric, options: options.clone() })
    }

    /// As [`cyclic_distance`]. A long pair tells `watch` its progress.
    pub(crate) fn distance(
        &mut self,
        a: &Circle,
        b: &[u8],
        max_distance: Option<u64>,
        watch: &Watch,
    ) -> Result<Option<Match>> {
        let (m, n) = (a.len(), b.len());
        check_lengths(self.metric, m, n)?;
        let at_most = max_distance.unwrap_or(u64::MAX).min(m.max(n) as u64) as usize;
        let mut best = Best { at_most, found: None };
        if m == 0 || n == 0 {
            best.offer(m.max(n), self.options.strands.each()[0], 0);
        } else if m.abs_diff(n) <= at_most {
            let pair = Pair::new(&a.letters, b, &self.options, watch)?;
            match self.metric {
                Metric::Hamming => hamming::search(&pair, &mut best)?,
                Metric::Edit => edit::search(&pair, &mut best)?,
            }
        }
        Ok(best
            .found
            .map(|(distance, strand, rotation)| Match::new(0..n as u64, rotation as u64, distance as u64, 0, strand)))
    }
}

/// The two strings, neither empty, as codes.
struct Pair<'a> {
    coding: Coding,
    m: usize,
    n: usize,
    /// The rotations that count and differ from each other are `0..rotations`.
    rotations: usize,
    /// Rotation x is `circle[x..x + m]`.
    circle: Vec<u8>,
    strands: &'static [Strand],
    /// b as each of the strands reads it, one after the other.
    texts: Vec<u8>,
    watch: &'a Watch<'a>,
}

impl<'a> Pair<'a> {
    fn new(a: &[u8], b: &[u8], options: &Options, watch: &'a Watch<'a>) -> Result<Self> {
        let (m, n, strands) = (a.len(), b.len(), options.strands.each());
        let coding = Coding::new(options.alphabet, a);
        let mut circle = memory::with_capacity(if options.linear_pattern { m } else { 2 * m })?;
        coding.append(&mut circle, a, Strand::Forward, watch)?;
        let rotations = if options.linear_pattern { 1 } else { root_len(&circle, watch)? };
        coding.append(&mut circle, &a[..rotations - 1], Strand::Forward, watch)?;
        let mut texts = memory::with_capacity(n * strands.len())?;
        strands.iter().try_for_each(|&strand| coding.append(&mut texts, b, strand, watch))?;
        Ok(Self { coding, m, n, rotations, circle, strands, texts, watch })
    }

    fn texts(&self) -> impl Iterator<Item = (Strand, &[u8])> {
        self.strands.iter().map(|&strand| (strand, self.text(strand)))
    }

    /// Any one of `strands`, as it reads b.
    fn text(&self, strand: Strand) -> &[u8] {
        &self.texts[usize::from(strand != self.strands[0]) * self.n..][..self.n]
    }

    fn rotation(&self, x: usize) -> &[u8] {
        &self.circle[x..x + self.m]
    }
}

/// The least (distance, strand, rotation) so far.
struct Best {
    /// No greater distance is of interest.
    at_most: usize,
    found: Option<(usize, Strand, usize)>,
}

impl Best {
    fn is_beaten_by(&self, distance: usize, strand: Strand, rotation: usize) -> bool {
        distance <= self.at_most && self.found.is_none_or(|found| (distance, strand, rotation) < found)
    }

    fn offer(&mut self, distance: usize, strand: Strand, rotation: usize) {
        if self.is_beaten_by(distance, strand, rotation) {
            *self = Self { at_most: distance, found: Some((distance, strand, rotation)) };
        }
    }
}

/// A rotation, and a distance that it cannot be below.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    bound: u32,
    strand: Strand,
    rotation: u32,
}

impl Candidate {
    fn can_beat(self, best: &Best) -> bool {
        best.is_beaten_by(self.bound as usize, self.strand, self.rotation as usize)
    }
}
