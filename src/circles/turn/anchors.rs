//! Starts a circle at the closest match of an anchor, which may be a protein.
//!
//! Each strand, or each reading frame, is searched forwards, so ties among an inexact anchor's starts break alike on
//! all. Small thresholds are tried first, since the filter makes them far cheaper. A last search, at the least
//! distance, finds every place that is as close.

use std::cmp::Ordering;
use std::fmt;

use super::reading::Reading;
use super::translation::Frame;
use crate::limits::MAX_K;
use crate::options::Setting;
use crate::search::check_pattern_count;
use crate::simd::common_prefix;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Alphabet, Error, Matcher, Metric, Options, Pattern, Result, Strand, Strands, Text};

/// Up to this many places are compared letter by letter. More would take quadratic time in a tandem array.
const MOST_COMPARED: usize = 64;
/// Before their own k, anchors are sought with one edit in this many letters of a typical one.
const LETTERS_PER_EDIT: [usize; 2] = [16, 5];

/// One anchor of a set, with its own threshold.
#[derive(Clone, Copy, Debug)]
pub struct Anchor<'a> {
    letters: &'a [u8],
    k: usize,
    is_protein: bool,
}

impl<'a> Anchor<'a> {
    /// Letters of the circle's own kind, to be found with at most `k` edits.
    pub fn new(letters: &'a [u8], k: usize) -> Self {
        Self { letters, k, is_protein: false }
    }

    /// A protein, to be found with at most `k` edits of residues in the translation of a circle of nucleotides.
    pub fn protein(letters: &'a [u8], k: usize) -> Self {
        Self { letters, k, is_protein: true }
    }
}

/// How a circle is turned to start at an anchor. [`turn`](crate::turn) applies `rotation` and `strand`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct AnchorMatch {
    /// The anchor's index in its set.
    pub anchor: usize,
    /// How many letters move from the front of the circle to its back.
    pub rotation: u64,
    /// On the reverse strand, the reverse complement is taken after that.
    pub strand: Strand,
    /// The edits between the anchor and its match: of residues, for a protein.
    pub distance: u64,
    /// In how many places this anchor is as close. Above 1, the start is a choice among them.
    pub places: u64,
}

/// Anchors, ready to be sought in any number of circles, from any number of threads.
///
/// ```
/// use circpm::{Alphabet, Anchor, Anchors, Options, Strands};
///
/// let options = Options::new().alphabet(Alphabet::Dna).strands(Strands::Both);
/// let anchors = Anchors::new(&[Anchor::protein(b"MSEKEIW", 1)], &options)?;
/// let mut circle = *b"AAAGAAATTTGGCCCCCCATGTCGGAA";
/// let found = anchors.find(&circle)?.unwrap();
/// circpm::turn(&mut circle, found.rotation, found.strand);
/// assert!(circle.starts_with(b"ATGTCGGAAAAA"));
/// # Ok::<(), circpm::Error>(())
/// ```
pub struct Anchors {
    /// Proteins are in upper case.
    letters: Vec<Vec<u8>>,
    kinds: Vec<Kind>,
    options: Options,
}

/// The anchors that are proteins, or the others.
struct Kind {
    is_protein: bool,
    /// Their indices in the whole set.
    indices: Vec<usize>,
    /// One for each bound on k. The last has none.
    matchers: Vec<Matcher>,
    options: Options,
}

/// What is searched: a strand as it is, or one of its frames.
struct Target<'a> {
    kind: &'a Kind,
    strand: Strand,
    bases: &'a [u8],
    frame: Option<Frame<'a>>,
}

impl Target<'_> {
    fn letters(&self) -> &[u8] {
        self.frame.as_ref().map_or(self.bases, |frame| &frame.residues)
    }
}

impl Anchors {
    /// Copies `anchors`: at least one, each longer than its k. The alphabet, strands, threads and engine apply.
    ///
    /// # Errors
    ///
    /// Those of [`Matcher::new_many`], and `Argument` for a protein without a nucleotide alphabet for the circles.
    pub fn new(anchors: &[Anchor], options: &Options) -> Result<Self> {
        options.check("a set of anchors", &[Setting::Alphabet, Setting::Strands, Setting::Threads])?;
        check_pattern_count(anchors.len())?;
        if let Some((index, Anchor { letters, k, .. })) =
            anchors.iter().enumerate().find(|(_, x)| x.k >= x.letters.len())
        {
            let len = letters.len();
            return Err(Error::argument(format!("anchor {index} has {len} letters, and k = {k} is not below that")));
        }
        let typical = anchors.iter().map(|anchor| anchor.letters.len()).sum::<usize>() / anchors.len().max(1);
        let widest = anchors.iter().map(|anchor| anchor.k).max().unwrap_or(0);
        // Before the matchers for smaller bounds are built, which would take long.
        if widest > MAX_K {
            return Err(Error::limit(format!("k = {widest} is above the limit of {MAX_K}")));
        }
        let bounds = LETTERS_PER_EDIT.map(|letters| typical / letters).into_iter().filter(|bound| 2 * bound < widest);
        let mut kinds = Vec::new();
        for is_protein in [false, true] {
            let indices =
                memory::collected((0..anchors.len()).filter(|&index| anchors[index].is_protein == is_protein))?;
            if indices.is_empty() {
                continue;
            } else if is_protein && !options.alphabet.is_nucleotide() {
                return Err(Error::argument("a protein anchor needs the DNA or IUPAC alphabet, for the circles"));
            }
            let alphabet = if is_protein { Alphabet::Caseless } else { options.alphabet };
            let options = options.clone().alphabet(alphabet).strands(Strands::Forward).linear_pattern(true);
            let mut matchers = Vec::new();
            for bound in bounds.clone().chain([usize::MAX]) {
                let pattern = |&index: &usize| Pattern::new(anchors[index].letters, anchors[index].k.min(bound));
                let patterns = memory::collected(indices.iter().map(pattern))?;
                matchers.try_push(Matcher::new_many(&patterns, Metric::Edit, &options)?)?;
            }
            kinds.try_push(Kind { is_protein, indices, matchers, options })?;
        }
        let mut letters = memory::with_capacity(anchors.len())?;
        for anchor in anchors {
            let spelled = |&letter: &u8| if anchor.is_protein { letter.to_ascii_uppercase() } else { letter };
            letters.push(memory::collected(anchor.letters.iter().map(spelled))?);
        }
        Ok(Self { letters, kinds, options: options.clone() })
    }

    /// Turns `circle` to start at the closest match of any anchor, across the origin too. The first of equally close
    /// anchors wins.
    ///
    /// A protein is sought in every reading frame, by the standard code, and the circle starts at its first codon.
    /// The choice among equally close places does not depend on where the circle was cut open, nor, with both strands,
    /// on its strand.
    ///
    /// # Errors
    ///
    /// `Memory` if the circle's strands and frames cannot be copied. Nothing else limits its length.
    pub fn find(&self, circle: &[u8]) -> Result<Option<AnchorMatch>> {
        let (n, watch) = (circle.len(), Watch::new(&self.options));
        let mut strands: [Vec<u8>; 2] = Default::default();
        for &strand in self.options.strands.each() {
            strands[strand as usize] = Reading::new(0, strand, n).folded(circle, self.options.alphabet, &watch)?;
        }
        let Some(((distance, anchor), targets)) = self.closest(&strands, &watch)? else { return Ok(None) };
        let matcher = Matcher::new(&self.letters[anchor], Metric::Edit, distance as usize, &targets[0].kind.options)?;
        let mut places = Vec::new();
        for target in &targets {
            for starts in places_of(&matcher, target.letters(), distance as usize)?.iter() {
                let first_codon = |frame: &Frame| frame.position(frame.first_codon(&self.letters[anchor], starts));
                let offset = target.frame.as_ref().map_or(starts[0], first_codon);
                places.try_push(Reading { strand: target.strand, offset, len: n })?;
                watch.tick(50 * starts.len())?;
            }
        }
        let Some(chosen) = self.choose(&places, circle, &strands, &watch)? else { return Ok(None) };
        let (rotation, places) = (chosen.rotation() as u64, places.len() as u64);
        Ok(Some(AnchorMatch { anchor, rotation, strand: chosen.strand, distance, places }))
    }

    /// The least distance and anchor, and the targets that have them. A strand that is not asked for is empty.
    fn closest<'a>(&'a self, strands: &'a [Vec<u8>; 2], watch: &Watch) -> Result<Option<(Rank, Vec<Target<'a>>)>> {
        let mut targets: Vec<(Target, Option<Rank>)> = Vec::new();
        for (strand, bases) in [Strand::Forward, Strand::Reverse].into_iter().zip(strands) {
            for kind in self.kinds.iter().filter(|_| !bases.is_empty()) {
                for phase in 0..if kind.is_protein { Frame::count(bases.len()) } else { 1 } {
                    let frame = kind.is_protein.then(|| Frame::new(bases, phase, watch)).transpose()?;
                    targets.try_push((Target { kind, strand, bases, frame }, None))?;
                }
            }
        }
        for round in 0..self.kinds[0].matchers.len() {
            for (target, rank) in &mut targets {
                let found = target.kind.matchers[round].best(Text::circular(target.letters()))?;
                *rank = found.map(|found| (found.distance, target.kind.indices[found.pattern]));
            }
            if let Some(least) = targets.iter().filter_map(|(_, rank)| *rank).min() {
                let closest = targets.into_iter().filter(|(_, rank)| *rank == Some(least)).map(|(target, _)| target);
                return Ok(Some((least, memory::collected(closest)?)));
            }
        }
        Ok(None)
    }

    /// The place whose reading comes first in byte order, which relatives tend to agree on. Among very many, the first
    /// in the circle's canonical reading.
    fn choose(
        &self,
        places: &[Reading],
        circle: &[u8],
        strands: &[Vec<u8>; 2],
        watch: &Watch,
    ) -> Result<Option<Reading>> {
        let n = circle.len();
        if places.len() > MOST_COMPARED {
            let canonical = Reading::canonical(circle, &self.options)?;
            return Ok(places.iter().copied().min_by_key(|place| {
                let is_opposite = place.strand != canonical.strand;
                let origin = canonical.then(if is_opposite { Strand::Reverse } else { Strand::Forward }, 0).offset;
                (is_opposite, (place.offset + n - origin) % n)
            }));
        }
        let mut least: Option<Reading> = None;
        for &place in places {
            let is_before = |other: Reading| {
                let order = compare_readings(strands, place, other);
                order.then((place.strand, place.rotation()).cmp(&(other.strand, other.rotation()))).is_lt()
            };
            least = if least.is_none_or(is_before) { Some(place) } else { least };
            watch.poll(n / 8)?;
        }
        Ok(least)
    }
}

/// A distance, and an anchor's index.
type Rank = (u64, usize);

/// The starts of a matcher at its least `distance`, by place. Starts of one match are at most twice that apart.
fn places_of(matcher: &Matcher, circle: &[u8], distance: usize) -> Result<Vec<Vec<usize>>> {
    let ranges = matcher.starts(Text::circular(circle))?;
    let mut starts = memory::collected(ranges.iter().flat_map(|range| range.first as usize..=range.last as usize))?;
    let is_near = |&before: &usize, &start: &usize| (start + circle.len() - before - 1) % circle.len() < 2 * distance;
    let count = starts.len();
    // Where no start begins a place, each is one.
    let first = (0..count).find(|&nth| !is_near(&starts[(nth + count - 1) % count], &starts[nth]));
    starts.rotate_left(first.unwrap_or(0));
    let mut places = Vec::new();
    for place in starts.chunk_by(|before, start| first.is_some() && is_near(before, start)) {
        places.try_push(memory::collected(place.iter().copied())?)?;
    }
    Ok(places)
}

fn compare_readings(strands: &[Vec<u8>; 2], x: Reading, y: Reading) -> Ordering {
    let rest =
        |reading: Reading, read: usize| &strands[reading.strand as usize][(reading.offset + read) % reading.len..];
    let mut read = 0;
    while read < x.len {
        let (ours, theirs) = (rest(x, read), rest(y, read));
        let common = common_prefix(ours, theirs);
        if let Some((ours, theirs)) = ours.get(common).zip(theirs.get(common)) {
            return ours.cmp(theirs);
        }
        read += common;
    }
    Ordering::Equal
}

impl fmt::Debug for Anchors {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Anchors").field("anchors", &self.letters.len()).field("options", &self.options).finish()
    }
}
