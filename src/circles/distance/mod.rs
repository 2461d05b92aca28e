//! The cyclic distance: the least distance between a whole rotation of one string and the whole of another.
//!
//! The reverse complement of a rotation of a is as far from b as that rotation is from the reverse complement of b.
//! So a strand is only another text, and rotations keep their numbers.

mod comb;
mod convolution;
mod general;
mod hamming;
mod long;
#[cfg(test)]
mod related_tests;
mod short;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use super::align::guided;
use super::band::{Effort, STRIPE, Table};
use super::coding::Coding;
use super::guide::qgrams::{DiagonalBins, QGrams, seed_len};
use super::rotation::root_len;
use crate::limits::MAX_PATTERN_LEN;
use crate::options::Setting;
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Error, Match, Metric, Options, Result, Strand, Strands};

/// A shorter circle has too few seeds to rule out a rotation.
const SHORTEST_SEEDED: usize = if cfg!(test) { 30 } else { 128 };
/// Seeds name the rotations of circles up to this length. Longer ones are seldom close enough for wavefronts.
const LONGEST_SHORT: usize = if cfg!(test) { 1200 } else { 1 << 12 };
/// Up to this distance, sweeping all rotations costs less than seeds and a guide.
const WIDEST_UNGUIDED: usize = if cfg!(test) { 0 } else { STRIPE };
/// From this length a guide pays.
const SHORTEST_GUIDED: usize = if cfg!(test) { 2 * STRIPE } else { 1 << 13 };

/// The least distance between a whole rotation of `a`, on the strands asked for, and the whole of `b`.
///
/// The match spans all of `b`, and names the rotation of `a`. Ties go to the forward strand, then to the smallest
/// rotation. The answer is `None` above `max_distance`, and a small bound saves time. Either string may be empty.
/// With [`Alphabet::Iupac`](crate::Alphabet::Iupac), `a` is the pattern. With a linear pattern, only rotation 0 counts.
///
/// A long pair reports its [`Progress`](crate::Progress). To share it among threads, give it to
/// [`cyclic_distances`](crate::cyclic_distances).
///
/// # Errors
///
/// `Argument` for Hamming distance on unequal lengths, `Limit` for a string longer than [`MAX_PATTERN_LEN`], and
/// `Unsupported` for threads.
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
    // Released programs may rely on the refusal of threads.
    options.check("the cyclic distance of one pair", &[Setting::Alphabet, Setting::Strands, Setting::LinearPattern])?;
    distance_on_threads(a, b, metric, max_distance, options)
}

/// As [`cyclic_distance`], but the options' threads share a long pair.
pub(super) fn distance_on_threads(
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
    coding: Coding,
    len: usize,
    /// The rotations that count and differ from each other are `0..rotations`.
    rotations: usize,
    /// The codes of all those rotations, and of a few more.
    laps: Vec<u8>,
    index: OnceLock<QGrams>,
}

impl Circle {
    /// Copies `letters`. The alphabet and the linear pattern must be those of the [`Comparer`].
    pub(crate) fn new(letters: &[u8], options: &Options, watch: &Watch) -> Result<Self> {
        check_lengths(Metric::Edit, letters.len(), 0)?;
        let (len, coding) = (letters.len(), Coding::new(options.alphabet, letters));
        let mut laps =
            memory::with_capacity(if options.linear_pattern { len } else { 2 * len + short::MOST_CANDIDATES })?;
        coding.append(&mut laps, letters, Strand::Forward, watch)?;
        let rotations = if options.linear_pattern { 1 } else { root_len(&laps, watch)? };
        if rotations > 1 {
            laps.extend_from_within(..rotations);
            laps.extend_from_within(..len.min(short::MOST_CANDIDATES));
        }
        Ok(Self { coding, len, rotations, laps, index: OnceLock::new() })
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }
}

/// The settings and the buffers for one comparison after another.
pub(crate) struct Comparer {
    metric: Metric,
    strands: Strands,
    threads: usize,
    texts: Vec<u8>,
    buffers: Buffers,
}

#[derive(Default)]
struct Buffers {
    bins: DiagonalBins,
    short: short::Buffers,
    labels: comb::Labels,
}

impl Comparer {
    /// The options' threads work inside each long pair. Their interrupt callback is not used.
    pub(crate) fn new(metric: Metric, options: &Options) -> Result<Self> {
        let honoured = [Setting::Alphabet, Setting::Strands, Setting::LinearPattern, Setting::Threads];
        options.check("the cyclic distance", &honoured)?;
        let (strands, threads) = (options.strands, options.thread_count());
        Ok(Self { metric, strands, threads, texts: Vec::new(), buffers: Buffers::default() })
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
        let mut best = Best::new(max_distance.unwrap_or(u64::MAX).min(m.max(n) as u64) as usize);
        if m == 0 || n == 0 {
            best.offer(m.max(n), self.strands.each()[0], 0);
        } else if m.abs_diff(n) <= best.at_most {
            let pair = Pair::new(a, b, self.strands, &mut self.texts, watch)?;
            match self.metric {
                Metric::Hamming => hamming::search(&pair, &mut best)?,
                Metric::Edit => edit_distance(&pair, &mut self.buffers, &mut best, &Effort::new(watch, self.threads))?,
            }
        }
        Ok(best
            .found
            .map(|(distance, strand, rotation)| Match::new(0..n as u64, rotation as u64, distance as u64, 0, strand)))
    }
}

/// Tries the methods for special pairs, the cheapest first, and then the general one.
fn edit_distance(pair: &Pair, buffers: &mut Buffers, best: &mut Best, effort: &Effort) -> Result<()> {
    let (shorter, longer) = (pair.m.min(pair.n), pair.m.max(pair.n));
    if pair.rotations == 1 && pair.strands.len() == 1 && shorter >= SHORTEST_GUIDED {
        let table = Table { pattern: pair.rotation(0), text: pair.texts };
        let distance = guided::distance(pair.coding, table, best.at_most, effort)?;
        distance.into_iter().for_each(|distance| best.offer(distance, pair.strands[0], 0));
        return Ok(());
    }
    let mut open = pair.strands;
    if pair.rotations == pair.m && shorter >= SHORTEST_SEEDED && !pair.coding.is_ambiguous() {
        if longer <= LONGEST_SHORT && short::search(pair, &mut buffers.short, best)? {
            return Ok(());
        }
        if lacks_seeds(pair, &mut buffers.bins, best.at_most)? {
            return Ok(());
        }
        if shorter >= SHORTEST_GUIDED {
            if general::search(pair, open, &mut buffers.labels, WIDEST_UNGUIDED, best, effort)? {
                return Ok(());
            }
            open = long::search(pair, best, effort)?;
            if open.is_empty() {
                return Ok(());
            }
        }
    }
    general::search(pair, open, &mut buffers.labels, usize::MAX, best, effort).map(drop)
}

/// Whether the first seeds of each strand prove a distance above `at_most`, as they do in unrelated circles.
fn lacks_seeds(pair: &Pair, bins: &mut DiagonalBins, at_most: usize) -> Result<bool> {
    let least_rows = at_most.saturating_mul(seed_len(pair.m));
    if least_rows >= pair.n {
        return Ok(false);
    }
    for (_, text) in pair.texts() {
        let (mut tops, mut seed_bound) = ((0..pair.n.min(2 * least_rows + STRIPE)).step_by(STRIPE), 0);
        while seed_bound <= at_most {
            let Some(top) = tops.next() else { return Ok(false) };
            seed_bound += bins.least_cost(pair.index()?, text, top..pair.n.min(top + STRIPE), |_| None, pair.watch)?;
        }
    }
    Ok(true)
}

/// The two strings, neither empty, as codes.
struct Pair<'a> {
    coding: Coding,
    m: usize,
    n: usize,
    /// The rotations that count and differ from each other are `0..rotations`.
    rotations: usize,
    /// Rotation x is `circle[x..x + m]`.
    circle: &'a [u8],
    /// If all m rotations count, `circle` and enough more for a run of rotations over the origin.
    laps: &'a [u8],
    index: &'a OnceLock<QGrams>,
    strands: &'static [Strand],
    /// b as each of the strands reads it, one after the other.
    texts: &'a [u8],
    watch: &'a Watch<'a>,
}

impl<'a> Pair<'a> {
    fn new(a: &'a Circle, b: &[u8], strands: Strands, texts: &'a mut Vec<u8>, watch: &'a Watch<'a>) -> Result<Self> {
        let Circle { coding, len: m, rotations, ref laps, ref index } = *a;
        let strands = strands.each();
        texts.clear();
        texts.try_reserve(b.len() * strands.len())?;
        strands.iter().try_for_each(|&strand| coding.append(texts, b, strand, watch))?;
        Ok(Self {
            coding,
            m,
            n: b.len(),
            rotations,
            circle: &laps[..m + rotations - 1],
            laps,
            index,
            strands,
            texts,
            watch,
        })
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

    /// The q-grams of a, which are indexed when a pair first needs them.
    fn index(&self) -> Result<&QGrams> {
        match self.index.get() {
            Some(index) => Ok(index),
            None => QGrams::new(self.rotation(0), self.watch).map(|index| self.index.get_or_init(|| index)),
        }
    }
}

/// The least (distance, strand, rotation) so far.
struct Best {
    /// No greater distance is of interest.
    at_most: usize,
    /// Whether some alignment is known to be within `at_most`.
    is_reached: bool,
    found: Option<(usize, Strand, usize)>,
}

impl Best {
    fn new(at_most: usize) -> Self {
        Self { at_most, is_reached: false, found: None }
    }

    fn is_beaten_by(&self, distance: usize, strand: Strand, rotation: usize) -> bool {
        distance <= self.at_most && self.found.is_none_or(|found| (distance, strand, rotation) < found)
    }

    /// Takes note of a rotation's exact distance.
    fn offer(&mut self, distance: usize, strand: Strand, rotation: usize) {
        if self.is_beaten_by(distance, strand, rotation) {
            *self = Self { at_most: distance, is_reached: true, found: Some((distance, strand, rotation)) };
        }
    }

    /// Takes note of an alignment that may not be the best of its rotation.
    fn lower(&mut self, cost: usize) {
        if cost <= self.at_most {
            (self.at_most, self.is_reached) = (cost, true);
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
