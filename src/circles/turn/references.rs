//! Pairs circles with references, and turns them to their reference's origin.
//!
//! Sketches put the references in order of promise. The first costs a whole cyclic distance, and bounds the others.
//! A circle is turned to the start that its shared blocks suggest before it is measured. Ties of the cyclic distance
//! go to rotation 0, so the one measurement also tells whether that start is among the closest.

use std::fmt;

use super::circle::Circle;
use super::reading::{Reading, check_len, turn};
use super::sketch::Sketch;
use super::start::{self, Start};
use crate::circles::differences::alignment::with_few_gaps;
use crate::circles::differences::runs::{Scoring, bits_for};
use crate::circles::differences::{self, Diff};
use crate::circles::distance::distance_on_threads;
use crate::circles::rotation::root_len;
use crate::limits::MAX_PATTERNS;
use crate::options::Setting;
use crate::support::memory;
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;
use crate::{Cigar, Error, Match, Metric, Operation, Options, Result, Strand, Strands};

/// The q-grams of a sketch are so long that one of 2^10 is in the longest reference by chance.
const SKETCH_BITS: f64 = 10.0;
/// `start_like` takes circles as related when shared blocks span one of this many letters of the longer.
const RELATED_ONE_IN: usize = 10;
/// `start_like` looks at this many of the most promising references.
const MOST_COMPARED: usize = 4;

/// How a circle is turned to its closest reference. [`turn`] applies `rotation` and `strand`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Placement {
    /// The reference's index in its set.
    pub reference: usize,
    /// How many letters move from the front of the circle to its back.
    pub rotation: u64,
    /// On the reverse strand, the reverse complement is taken after that.
    pub strand: Strand,
    /// The exact cyclic edit distance, which is also that of the turned circle to the reference.
    pub distance: u64,
    /// False when unrelated letters would be about as close, so that the turn means nothing.
    pub is_related: bool,
}

/// How a circle is turned to start where a related reference starts. [`turn`] applies `rotation` and `strand`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SharedStart {
    /// The reference's index in its set.
    pub reference: usize,
    /// How many letters move from the front of the circle to its back.
    pub rotation: u64,
    /// On the reverse strand, the reverse complement is taken after that.
    pub strand: Strand,
    /// About how many of the reference's letters lie in blocks that the circle shares.
    pub shared: u64,
}

/// Reference circles, ready for any number of circles to be compared with them, from any number of threads.
///
/// With [`Alphabet::Iupac`](crate::Alphabet::Iupac) a reference is the pattern: its ambiguity codes match a circle's
/// bases. The turned letters never depend on where a circle was cut open, nor, with both strands, on its strand.
///
/// ```
/// use circpm::{Alphabet, Options, References, Strands};
///
/// let options = Options::new().alphabet(Alphabet::Dna).strands(Strands::Both);
/// let references = References::new(&["ATGACCATGATTACGCCAAGCTTGCATGCCTGCAGGTCGAC"], &options)?;
/// let diff = references.diff(b"TGCCTGCAGGTCGACATGACCATGATTAGCTTGCA", None)?.unwrap();
/// assert_eq!((diff.placement.rotation, diff.placement.distance), (15, 6));
/// assert_eq!((diff.differences[0].start, &diff.differences[0].removed[..]), (12, &b"ACGCCA"[..]));
/// # Ok::<(), circpm::Error>(())
/// ```
pub struct References {
    references: Vec<Reference>,
    /// The length of the sketches' q-grams.
    q: usize,
    options: Options,
}

struct Reference {
    letters: Vec<u8>,
    folded: Vec<u8>,
    scoring: Scoring,
    /// A lone reference needs none.
    sketch: Option<Sketch>,
}

/// A circle measured against one reference.
struct Measured {
    reference: usize,
    start: Option<Start>,
    /// The reading that was measured, and the reference's closest rotation to it.
    reading: Reading,
    found: Match,
}

impl References {
    /// Copies `references`: at least one, and none empty. The alphabet and the strands apply, and threads work on
    /// one long distance together.
    ///
    /// # Errors
    ///
    /// `Limit` for more than [`MAX_PATTERNS`] references. Here and in each method, `Limit` for a circle longer than
    /// [`MAX_PATTERN_LEN`](crate::limits::MAX_PATTERN_LEN).
    pub fn new(references: &[impl AsRef<[u8]>], options: &Options) -> Result<Self> {
        Self::check_count(references.len())?;
        Self::from_slices(&memory::collected(references.iter().map(AsRef::as_ref))?, options)
    }

    pub(crate) fn check_count(count: usize) -> Result<()> {
        match count {
            0 => Err(Error::argument("there is no reference")),
            1..=MAX_PATTERNS => Ok(()),
            _ => Err(Error::limit(format!("{count} references are more than the limit of {MAX_PATTERNS}"))),
        }
    }

    fn from_slices(given: &[&[u8]], options: &Options) -> Result<Self> {
        options.check("a set of references", &[Setting::Alphabet, Setting::Strands, Setting::Threads])?;
        given.iter().try_for_each(|letters| check_len(letters.len()))?;
        if let Some(index) = given.iter().position(|letters| letters.is_empty()) {
            return Err(Error::argument(format!("reference {index} is empty")));
        }
        let watch = Watch::new(options);
        let mut references: Vec<Reference> = memory::with_capacity(given.len())?;
        for letters in given {
            let folded = Reading::new(0, Strand::Forward, letters.len()).folded(letters, options.alphabet, &watch)?;
            let scoring = Scoring::new(options.alphabet, &folded, &watch)?;
            references.push(Reference {
                letters: memory::collected(letters.iter().copied())?,
                folded,
                scoring,
                sketch: None,
            });
        }
        let longest = references.iter().max_by_key(|reference| reference.folded.len());
        let q = longest.map_or(1, |longest| longest.scoring.letters_for(bits_for(longest.folded.len()) + SKETCH_BITS));
        for Reference { folded, sketch, .. } in references.iter_mut().filter(|_| given.len() > 1) {
            *sketch = Some(Sketch::new([&folded[..]].into_iter(), folded.len(), q, &watch)?);
        }
        Ok(Self { references, q, options: options.clone() })
    }

    /// Turns `circle` to the least edit distance from any reference, or gives `None` above `max_distance`.
    ///
    /// The distance is exact, and the first of equally close references wins. Among equally close rotations, the one
    /// that starts at the reference's origin does.
    pub fn place(&self, circle: &[u8], max_distance: Option<u64>) -> Result<Option<Placement>> {
        self.placement(circle, max_distance, &Watch::new(&self.options))
    }

    /// [`place`](Self::place), with what differs from that reference.
    pub fn diff(&self, circle: &[u8], max_distance: Option<u64>) -> Result<Option<Diff>> {
        let watch = Watch::new(&self.options);
        let Some(placement) = self.placement(circle, max_distance, &watch)? else { return Ok(None) };
        let mut turned = memory::collected(circle.iter().copied())?;
        turn(&mut turned, placement.rotation, placement.strand);
        let reference = &self.references[placement.reference].letters;
        Ok(Some(Diff { placement, differences: differences::list(reference, &turned, self.options.alphabet, &watch)? }))
    }

    /// Turns `circle` to start where its reference starts, on the same strand, even if the rest is rearranged.
    ///
    /// This is a heuristic, in about linear time. It gives `None` unless blocks that are shared with some reference
    /// span a tenth of the longer of the two.
    pub fn start_like(&self, circle: &[u8]) -> Result<Option<SharedStart>> {
        let watch = Watch::new(&self.options);
        let (n, prepared) = (circle.len(), self.prepare(circle, &watch)?);
        let shorter = |index: usize| self.references[index].folded.len().min(n);
        let longer = |index: usize| self.references[index].folded.len().max(n);
        let candidates = self.by_promise(&prepared, &watch)?.into_iter();
        let mut best: Option<(usize, usize, Start)> = None;
        for index in candidates.filter(|&index| shorter(index) * RELATED_ONE_IN >= longer(index)).take(MOST_COMPARED) {
            let Reference { folded, scoring, .. } = &self.references[index];
            let Some(start) = start::find(folded, &prepared, *scoring, &watch)? else { continue };
            let unmatched = longer(index) - start.matched;
            if start.spanned * RELATED_ONE_IN >= longer(index)
                && best.as_ref().is_none_or(|best| (unmatched, index) < (best.0, best.1))
            {
                best = Some((unmatched, index, start));
            }
        }
        let Some((_, reference, Start { reading, spanned, .. })) = best else { return Ok(None) };
        let rotation = smallest_rotation(reading, &prepared, &watch)?;
        Ok(Some(SharedStart { reference, rotation, strand: reading.strand, shared: spanned as u64 }))
    }

    fn prepare(&self, circle: &[u8], watch: &Watch) -> Result<Circle> {
        check_len(circle.len())?;
        Circle::new(circle, &self.options, watch)
    }

    /// The indices of the references, those that are probably closest first.
    fn by_promise(&self, circle: &Circle, watch: &Watch) -> Result<Vec<usize>> {
        if self.references.len() == 1 {
            return memory::collected([0]);
        }
        let own =
            Sketch::new(circle.strands.iter().map(|(_, letters)| &letters[..]), circle.reading.len, self.q, watch)?;
        let mut guesses = memory::with_capacity(self.references.len())?;
        for (index, sketch) in self.references.iter().filter_map(|reference| reference.sketch.as_ref()).enumerate() {
            guesses.push((own.guess_distance(sketch, self.q), index));
            watch.tick(2000)?;
        }
        sort_by_key(&mut guesses, &|&guess| guess, watch)?;
        memory::collected(guesses.into_iter().map(|(_, index)| index))
    }

    fn placement(&self, letters: &[u8], max_distance: Option<u64>, watch: &Watch) -> Result<Option<Placement>> {
        let circle = self.prepare(letters, watch)?;
        let mut best: Option<Measured> = None;
        for index in self.by_promise(&circle, watch)? {
            let bound = match &best {
                Some(best) if index < best.reference => best.found.distance,
                Some(best) if best.found.distance > 0 => best.found.distance - 1,
                Some(_) => continue,
                None => max_distance.unwrap_or(u64::MAX),
            };
            let folded = &self.references[index].folded;
            // Seeding would be wasted on most references after the first, so they show first that they are closer.
            let is_hopeless = folded.len().abs_diff(letters.len()) as u64 > bound
                || (best.is_some() && self.distance(folded, circle.letters(Strand::Forward), bound, watch)?.is_none());
            if !is_hopeless {
                best = self.measure(index, letters, &circle, bound, watch)?.or(best);
            }
        }
        let Some(measured) = best else { return Ok(None) };
        let reading = self.closest_reading(&measured, letters, watch)?;
        Ok(Some(Placement {
            reference: measured.reference,
            rotation: smallest_rotation(reading, &circle, watch)?,
            strand: reading.strand,
            distance: measured.found.distance,
            is_related: self.is_related(&measured, &circle, watch)?,
        }))
    }

    fn distance(&self, reference: &[u8], circle: &[u8], bound: u64, watch: &Watch) -> Result<Option<Match>> {
        // Many short calls would never reach the interrupt callback on their own.
        watch.tick(10 * (reference.len() + circle.len()))?;
        // The circle has been read on a strand that is asked for.
        let is_both = self.options.strands == Strands::Both;
        let options = self.options.clone().strands(if is_both { Strands::Both } else { Strands::Forward });
        distance_on_threads(reference, circle, Metric::Edit, Some(bound), &options)
    }

    fn measure(
        &self,
        reference: usize,
        letters: &[u8],
        circle: &Circle,
        bound: u64,
        watch: &Watch,
    ) -> Result<Option<Measured>> {
        let Reference { folded, scoring, .. } = &self.references[reference];
        let start = start::find(folded, circle, *scoring, watch)?;
        let reading = start.as_ref().map_or(circle.reading, |start| start.reading);
        let found = self.distance(folded, &reading.folded(letters, self.options.alphabet, watch)?, bound, watch)?;
        Ok(found.map(|found| Measured { reference, start, reading, found }))
    }

    /// The reading that was measured if it is among the closest, and else one that an optimal alignment gives.
    fn closest_reading(&self, measured: &Measured, letters: &[u8], watch: &Watch) -> Result<Reading> {
        let Match { rotation, strand, distance, .. } = measured.found;
        let reading = measured.reading.then(strand, 0);
        if rotation == 0 || letters.is_empty() {
            return Ok(reading);
        }
        let Reference { folded, scoring, .. } = &self.references[measured.reference];
        let alphabet = self.options.alphabet;
        let rotated = Reading::new(rotation as usize, Strand::Forward, folded.len()).folded(folded, alphabet, watch)?;
        let text = reading.folded(letters, alphabet, watch)?;
        let cigar = with_few_gaps(&rotated, &text, Metric::Edit, *scoring, distance as usize, watch)?;
        Ok(reading.then(Strand::Forward, text_facing(&cigar.unwrap_or_default(), folded.len() - rotation as usize)))
    }

    /// Whether the distance is small, or blocks span half the shorter circle, or the reference read backwards, which
    /// has the same letters and the same repeats, is clearly further away.
    fn is_related(&self, measured: &Measured, circle: &Circle, watch: &Watch) -> Result<bool> {
        let (reference, distance) = (&self.references[measured.reference].folded, measured.found.distance);
        let (m, n) = (reference.len(), circle.reading.len);
        let is_spanned = |start: &Start| measured.found.strand == Strand::Forward && 2 * start.spanned >= m.min(n);
        // Even strings of two letters are further apart than a quarter by chance.
        if 4 * distance <= m.max(n) as u64 || measured.start.as_ref().is_some_and(is_spanned) {
            return Ok(true);
        }
        let backwards = memory::collected(reference.iter().rev().copied())?;
        // Distances by chance vary by far less than this.
        let margin = m.min(n).isqrt() as u64;
        Ok(self.distance(&backwards, circle.letters(Strand::Forward), distance + margin, watch)?.is_none())
    }
}

/// The rotation that gives `reading`. A perfect multimer has several.
fn smallest_rotation(reading: Reading, circle: &Circle, watch: &Watch) -> Result<u64> {
    Ok((reading.rotation() % root_len(circle.letters(Strand::Forward), watch)?.max(1)) as u64)
}

/// How many text letters `cigar` has passed when it comes to the pattern's letter `at`.
fn text_facing(cigar: &Cigar, mut at: usize) -> usize {
    let mut passed = 0;
    for &(operation, len) in cigar.runs() {
        let in_pattern = if operation == Operation::Deletion { 0 } else { len };
        let in_text = if operation == Operation::Insertion { 0 } else { len };
        if at < in_pattern {
            return passed + at.min(in_text);
        }
        (at, passed) = (at - in_pattern, passed + in_text);
    }
    passed
}

impl fmt::Debug for References {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.references.len();
        formatter.debug_struct("References").field("references", &count).field("options", &self.options).finish()
    }
}
