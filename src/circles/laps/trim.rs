//! One lap of a record that runs past its own start.
//!
//! The matcher finds where short probes from the record's first half come again. Each such place proposes a lap
//! length, and the shortest that an alignment of the record's beginning with its end confirms is taken.

use std::cmp::Reverse;
use std::ops::{ControlFlow, Range};

use super::overlap::{Extender, Overlap};
use super::tandem::is_tandem;
use super::{Anchor, distance, folded};
use crate::options::Setting;
use crate::simd::{common_prefix, common_suffix};
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Alphabet, Error, Matcher, Metric, Options, Pattern, Result, Strand};

/// The probes that start in so many first letters are short, to fit between the errors of a short overlap.
const SHORT_PROBES_END: usize = 64;
const SHORT_PROBE: usize = 12;
/// Rare by chance, even in a chromosome.
const LONG_PROBE: usize = 16;
/// The first so many places of a probe propose a multimer's lap, and the last so many an end overlap.
const PLACES_KEPT: usize = 4;
/// A shorter lap is taken for a simple repeat, unless the least overlap is as short.
const SHORTEST_LAP: usize = 20;
/// A shorter overlap must be exact, unless it is a whole lap. De Bruijn assemblers leave exact ones and long-read
/// assemblers long ones, while a finished genome has many short inexact duplications, and may be opened inside one.
const SHORTEST_INEXACT: usize = 50;
/// Of a lap or an overlap, so many letters tell whether it is a tandem repeat.
const TANDEM_SAMPLE: usize = 1 << 16;
/// The work for each letter that failed proposals may take, which only long tandem arrays reach.
const WORK_PER_LETTER: u64 = 200;
/// A shorter record has the work of one this long.
const LEAST_WORK_LETTERS: usize = 1 << 16;
/// An overlap is a tandem repeat if its period goes on for so many equal letters, on both sides together…
const TANDEM_EQUAL: usize = 10;
/// …or on one side for so many letters with so many edits. Chance gives either about once in 100,000 records.
const TANDEM_SIMILAR: (usize, usize) = (40, 9);

/// What [`trim`] takes for an overlap. The defaults are 20 letters and an error rate of 0.1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct TrimOptions {
    min_overlap: usize,
    max_error_rate: f64,
}

impl TrimOptions {
    /// Just below the 21 letters of the shortest overlap that de Bruijn assemblers leave.
    pub const DEFAULT_MIN_OVERLAP: usize = 20;
    /// Enough for two copies that each have 4% errors.
    pub const DEFAULT_MAX_ERROR_RATE: f64 = 0.1;
    /// Above this, exact anchors grow too rare.
    const HIGHEST_ERROR_RATE: f64 = 0.3;

    /// The defaults.
    pub const fn new() -> Self {
        Self { min_overlap: Self::DEFAULT_MIN_OVERLAP, max_error_rate: Self::DEFAULT_MAX_ERROR_RATE }
    }

    /// The fewest letters that must come again at the end: at least 1.
    pub const fn min_overlap(self, min_overlap: usize) -> Self {
        Self { min_overlap, ..self }
    }

    /// The most edits between the overlap's two copies, for each of its letters: from 0 to 0.3. An end overlap of
    /// under 50 letters must be exact.
    pub const fn max_error_rate(self, max_error_rate: f64) -> Self {
        Self { max_error_rate, ..self }
    }

    fn check(&self) -> Result<()> {
        let (rate, highest) = (self.max_error_rate, Self::HIGHEST_ERROR_RATE);
        if self.min_overlap == 0 {
            return Err(Error::argument("the least overlap must be at least 1"));
        } else if !(0.0..=highest).contains(&rate) {
            return Err(Error::argument(format!("the error rate must be from 0 to {highest}, not {rate}")));
        }
        Ok(())
    }
}

impl Default for TrimOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// One lap of a record: the circle is the record's letters from `start` to `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lap {
    /// Where the lap begins: at 0 if the copies are equal, and otherwise away from the record's ends.
    pub start: u64,
    /// Where it ends.
    pub end: u64,
    /// The record's length over the lap's.
    pub laps: f64,
    /// How many letters at the record's end repeat its beginning.
    pub overlap: u64,
    /// The edits in the alignment of those letters with the beginning.
    pub errors: u64,
    /// About the most letters that one copy has at one place and the other lacks. Nothing tells which of them is right.
    pub longest_gap: u64,
}

/// One lap of a record that repeats its own beginning up to its end: an end overlap, a dimer, 2.4 laps. Any other
/// record gives `None`, and so does one whose two ends merely lie in a tandem repeat.
///
/// The search is a heuristic, but each lap is confirmed by an alignment within the error rate. Time and memory are
/// about linear. Letters compare as the alphabet folds them, which is the only one of `options` that applies.
///
/// ```
/// use circpm::{Options, TrimOptions, trim};
///
/// let contig = b"GATTACAGGCTCAATGCCGTTAGCATCGGATCCTTGAGATTACAGGCTCAATGCCGTT";
/// let lap = trim(contig, &TrimOptions::new(), &Options::new())?.unwrap();
/// assert_eq!((lap.start, lap.end, lap.overlap, lap.errors), (0, 37, 21, 0));
/// assert_eq!(trim(&contig[..37], &TrimOptions::new(), &Options::new())?, None);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn trim(letters: &[u8], trimming: &TrimOptions, options: &Options) -> Result<Option<Lap>> {
    options.check("trimming", &[Setting::Alphabet])?;
    trimming.check()?;
    let watch = Watch::new(options);
    let letters = folded(letters, options.alphabet, Strand::Forward, &watch)?;
    let Some(overlap) = longest_overlap(&letters, trimming, options, &watch)? else { return Ok(None) };
    let Anchor { a: start, b: end, .. } = cut(&overlap)?;
    if is_simple_repeat(&letters, start..end, &overlap, trimming, &watch)?
        || ends_in_tandem_repeat(&letters, &overlap, &watch)?
    {
        return Ok(None);
    }
    let gap = |pair: &[Anchor]| (pair[0].b - pair[0].a).abs_diff(pair[1].b - pair[1].a);
    Ok(Some(Lap {
        start: start as u64,
        end: end as u64,
        laps: letters.len() as f64 / (end - start) as f64,
        overlap: (letters.len() - overlap.suffix_start) as u64,
        errors: overlap.errors as u64,
        longest_gap: overlap.anchors.windows(2).map(gap).max().unwrap_or(0) as u64,
    }))
}

fn longest_overlap(
    letters: &[u8],
    trimming: &TrimOptions,
    options: &Options,
    watch: &Watch,
) -> Result<Option<Overlap>> {
    let seeds = seeds(letters, trimming.min_overlap, options)?;
    if seeds.is_empty() {
        return Ok(None);
    }
    let mut extender = Extender::new(letters, watch)?;
    let (spent_before, budget) = (watch.spent(), WORK_PER_LETTER * letters.len().max(LEAST_WORK_LETTERS) as u64);
    for (rank, &seed) in seeds.iter().enumerate() {
        // The budget grows with the rank, so that an array at the record's start cannot use up the turn of the rest.
        let is_affordable = watch.spent() - spent_before <= budget + budget / seeds.len() as u64 * rank as u64;
        if is_affordable
            && !extender.has_tried(seed)
            && let Some(overlap) = extender.extend(seed, trimming.max_error_rate)?
            && letters.len() - overlap.suffix_start >= trimming.min_overlap
            && (overlap.errors == 0
                || letters.len() - overlap.suffix_start >= SHORTEST_INEXACT.min(overlap.suffix_start))
        {
            return Ok(Some(overlap));
        }
    }
    Ok(None)
}

/// Distinct probes from the first half, each with its position. They thin out with the distance from the start.
/// Microsatellites, which come again everywhere, are left out.
fn probes(letters: &[u8], min_overlap: usize) -> Result<Vec<(usize, &[u8])>> {
    let mut probes: Vec<(usize, &[u8])> = Vec::new();
    let starts = std::iter::successors(Some(0), |at| Some(at + (at / 2).clamp(4, LONG_PROBE).max(at / 16)));
    for at in starts.take_while(|&at| at <= letters.len() / 2) {
        let len = if at < SHORT_PROBES_END { SHORT_PROBE.min(min_overlap) } else { LONG_PROBE };
        if let Some(probe) = letters.get(at..at + len)
            && (1..=len / 3).all(|period| probe[period..] != probe[..len - period])
            && probes.iter().all(|&(_, other)| other != probe)
        {
            probes.try_push((at, probe))?;
        }
    }
    Ok(probes)
}

/// Probes paired with later places where they come again, by the lap length that they propose.
fn seeds(letters: &[u8], min_overlap: usize, options: &Options) -> Result<Vec<Anchor>> {
    let probes = probes(letters, min_overlap)?;
    if probes.is_empty() {
        return Ok(Vec::new());
    }
    let patterns = memory::collected(probes.iter().map(|&(_, probe)| Pattern::new(probe, 0)))?;
    let options = options.clone().alphabet(Alphabet::Bytes).linear_pattern(true);
    // For each probe, how many places it has. The first ones stay, and the later ones overwrite each other in turn.
    let mut places = memory::filled(probes.len(), (0, [0; 2 * PLACES_KEPT]))?;
    let _ = Matcher::new_many(&patterns, Metric::Hamming, &options)?.find_starts(letters, |range| {
        let (count, kept) = &mut places[range.pattern];
        if range.last as usize > probes[range.pattern].0 {
            kept[if *count < PLACES_KEPT { *count } else { PLACES_KEPT + *count % PLACES_KEPT }] = range.last as usize;
            *count += 1;
        }
        ControlFlow::Continue(())
    })?;
    let mut seeds = Vec::new();
    for (&(a, probe), (count, kept)) in probes.iter().zip(&places) {
        seeds.try_extend(kept.iter().take(*count).map(|&b| Anchor { a, b, len: probe.len() }))?;
    }
    seeds.sort_unstable_by_key(|seed| (seed.b - seed.a, seed.a));
    Ok(seeds)
}

/// The anchor whose two starts bound the lap. A contig is worst at its ends, so it touches the middle third of the
/// overlap, and a repeat may have put a short anchor out of step, so it is the longest there. Among three laps or
/// more, only those count whose lap has the median length, over all anchored letters.
fn cut(overlap: &Overlap) -> Result<Anchor> {
    let lap = |anchor: &Anchor| anchor.b - anchor.a;
    let mut lengths = memory::collected(overlap.anchors.iter().map(|anchor| (lap(anchor), anchor.len)))?;
    lengths.sort_unstable();
    let (anchored, mut so_far) = (lengths.iter().map(|&(_, len)| len).sum::<usize>(), 0);
    let passes_half = |&&(_, len): &&(usize, usize)| {
        so_far += len;
        2 * so_far >= anchored
    };
    let median = lengths.iter().find(passes_half).map_or(0, |&(lap, _)| lap);
    let third = overlap.prefix_end / 3;
    let rank = |anchor: &&Anchor| {
        let is_typical = overlap.prefix_end < 2 * median || lap(anchor) == median;
        (is_typical, anchor.a <= 2 * third && anchor.a_end() >= third, anchor.len, Reverse(anchor.a))
    };
    Ok(*overlap.anchors.iter().max_by_key(rank).unwrap_or(&overlap.anchors[0]))
}

/// Whether `lap` is too short, or repeats a period that is. If the copies differ, any period counts: within a long
/// array, some multiple of it aligns with the rest, and the errors are the circle's unique letters.
fn is_simple_repeat(
    letters: &[u8],
    lap: Range<usize>,
    overlap: &Overlap,
    trimming: &TrimOptions,
    watch: &Watch,
) -> Result<bool> {
    let [sample, whole] = [&letters[lap.clone()], letters].map(|part| &part[..part.len().min(TANDEM_SAMPLE)]);
    let shortest = SHORTEST_LAP.min(trimming.min_overlap);
    let is_array = |part: &[u8]| is_tandem(part, lap.len() / 2, part.len() / 3, watch);
    // The lap itself may be just those unique letters.
    let is_multimer = letters.len() >= 2 * lap.len();
    Ok(lap.len() < shortest
        || is_tandem(sample, shortest - 1, 0, watch)?
        || (overlap.errors > 0 && (is_array(sample)? || (is_multimer && is_array(whole)?))))
}

/// Whether the overlap is a tandem repeat, or begins a third time next to one of its copies. A finished circle that
/// was opened inside a tandem repeat looks like that, and nothing tells how many copies it should have.
fn ends_in_tandem_repeat(letters: &[u8], overlap: &Overlap, watch: &Watch) -> Result<bool> {
    let (after_prefix, before_suffix) = (&letters[overlap.prefix_end..], &letters[..overlap.suffix_start]);
    let (len, edits) = TANDEM_SIMILAR;
    // A multimer is a tandem repeat from end to end.
    if overlap.suffix_start < overlap.prefix_end + len.min(overlap.suffix_start / 4) {
        return Ok(false);
    }
    // The overlap may run out of the repeat, at about an error for two letters.
    let unrelated = (2 * overlap.errors).min(overlap.prefix_end / 3);
    if common_prefix(letters, after_prefix) + common_suffix(letters, before_suffix) >= TANDEM_EQUAL
        || (overlap.prefix_end <= TANDEM_SAMPLE
            && is_tandem(&letters[..overlap.prefix_end], usize::MAX, unrelated, watch)?)
    {
        return Ok(true);
    }
    if after_prefix.len().min(before_suffix.len()) < len {
        return Ok(false);
    }
    let ending = |part: &[u8]| part.len() - len..;
    Ok(distance(&letters[..len], &after_prefix[..len], edits, watch)?.is_some()
        || distance(&letters[ending(letters)], &before_suffix[ending(before_suffix)], edits, watch)?.is_some())
}
