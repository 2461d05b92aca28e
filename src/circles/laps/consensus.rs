//! The repeated unit of a noisy read.
//!
//! Each draft of the unit is aligned with the read and improved by a vote. The one that describes the read in the
//! fewest bits wins: a multiple of the period is longer to write down, and a repeat inside the unit covers less. The
//! winner is then polished.

use std::ops::Range;

use super::folded;
use super::periods::Recurrences;
use super::polish::polish;
use super::tandem::is_tandem;
use super::vote::vote;
use super::wraparound::Wraparound;
use crate::limits::MAX_PATTERN_LEN;
use crate::options::Setting;
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Error, Options, References, Result, Strand, reverse_complement};

/// The shortest unit or template: a little more than a q-gram.
const LEAST_UNIT: usize = 10;
/// Enough drafts for a unit, a higher order of it, and repeats inside and beside it.
const MOST_DRAFTS: usize = 8;
/// A draft rests on at least so many q-grams, and on at least one for so many of the best draft's.
const LEAST_SUPPORT: usize = 3;
const RIVAL_SUPPORT: usize = 32;
/// A draft gets its second vote if it then saves this share of what the best one does.
const CONTENDER: f64 = 0.5;
/// The flaws of a unit show at up to so many times its length.
const NEAR_MULTIPLES: usize = 16;
/// A unit has more than so many letters outside microsatellites, or more than half of its own.
const LEAST_COMPLEX: usize = 24;
/// The flanks of the two votes. Long parts mend gaps, and short ones have more copies without an error.
const COARSE: usize = 2;
const FINE: usize = 1;
/// The most rounds of polishing. Each mends one error of a cluster, and few clusters have more.
const POLISHES: usize = 8;
/// An edit must make the read so many times as likely. Just above 1, so that ties do not swing to and fro…
const LEAST_GAIN: f32 = 1.2;
/// …and with a template so much more that it stands where the copies disagree, yet yields to a single one.
const LEAST_GAIN_OVER_TEMPLATE: f32 = 10.0;
/// A template fits badly with more than one error in so many letters, and not at all with one in so many.
const BAD_FIT: usize = 10;
const NO_FIT: usize = 4;
/// Votes mend a template whose length is off by up to one letter in so many.
const MENDED_LENGTH: usize = 10;
/// A letter of DNA.
const LETTER_BITS: f64 = 2.0;
/// Which edit it is, once its place is known: one of about six that matter.
const EDIT_BITS: f64 = 2.6;
/// A repeat must save so many bits beyond those of its place, which chance does about once in 100,000 reads.
const SIGNIFICANT_BITS: f64 = 17.0;

/// What [`consensus`] takes for a repeat. The defaults are a unit of 30 letters or more, 1.8 copies, and no template.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct ConsensusOptions<'t> {
    min_unit: usize,
    min_copies: f64,
    template: Option<&'t [u8]>,
}

impl<'t> ConsensusOptions<'t> {
    /// Above microsatellites.
    pub const DEFAULT_MIN_UNIT: usize = 30;
    /// Two copies with ragged ends.
    pub const DEFAULT_MIN_COPIES: f64 = 1.8;

    /// The defaults.
    pub const fn new() -> Self {
        Self { min_unit: Self::DEFAULT_MIN_UNIT, min_copies: Self::DEFAULT_MIN_COPIES, template: None }
    }

    /// The fewest letters in a unit that is found without a template: at least 10.
    pub const fn min_unit(self, min_unit: usize) -> Self {
        Self { min_unit, ..self }
    }

    /// The fewest copies: at least 1.
    pub const fn min_copies(self, min_copies: f64) -> Self {
        Self { min_copies, ..self }
    }

    /// The circle that the read is expected to repeat, of at least 10 letters. The consensus then has its origin and
    /// strand, and its letters where the copies tie.
    pub const fn template(self, template: &'t [u8]) -> Self {
        Self { template: Some(template), ..self }
    }

    fn check(&self, read: &[u8]) -> Result<()> {
        let Self { min_unit, min_copies, template } = *self;
        let longest = read.len().max(template.map_or(0, <[u8]>::len));
        if min_unit < LEAST_UNIT {
            Err(Error::argument(format!("the least unit must be at least {LEAST_UNIT} letters, not {min_unit}")))
        } else if !(1.0..f64::INFINITY).contains(&min_copies) {
            Err(Error::argument(format!("the least number of copies must be 1 or more, not {min_copies}")))
        } else if let Some(len @ ..LEAST_UNIT) = template.map(<[u8]>::len) {
            Err(Error::argument(format!("a template needs at least {LEAST_UNIT} letters, and this one has {len}")))
        } else if longest > MAX_PATTERN_LEN {
            Err(Error::limit(format!("{longest} letters are more than the limit of {MAX_PATTERN_LEN} for a consensus")))
        } else {
            Ok(())
        }
    }
}

impl Default for ConsensusOptions<'_> {
    fn default() -> Self {
        Self::new()
    }
}

/// The unit that a read repeats.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Consensus {
    /// Its letters, as the alphabet folds them, though RNA stays RNA. They begin as the read does at `start`, or else
    /// as the template does. They are never more than the read's.
    pub unit: Vec<u8>,
    /// Where the repeat begins in the read.
    pub start: u64,
    /// Where it ends.
    pub end: u64,
    /// How many times the read goes round the unit.
    pub copies: f64,
    /// The edits in the alignment of that span with the unit, read round and round.
    pub errors: u64,
    /// `Reverse` if the read repeats the unit's reverse complement, which takes a template.
    pub strand: Strand,
}

/// The consensus of the tandem repeat that explains most of `read`, or `None` if it has no repeat.
///
/// This is a heuristic, tuned for nucleotides with up to about 15% errors. The span, copies and errors are those of a
/// true alignment with the unit that is given. Time and memory are about linear, and a read or template may have
/// [`MAX_PATTERN_LEN`] letters. Of `options`, the alphabet applies, and with a template the strands.
///
/// ```
/// use circpm::{ConsensusOptions, Options, consensus};
///
/// let read = [
///     "GATTACAGGCTCAATGCCGTTAGCATCGGATCCTTGA",
///     "GATTACAGGCTCATGCCGTTAGCATCGGATCCTTGA",
///     "GATTACAGGCTCAATGCCGTTAGCAACGGATCCTTGA",
/// ];
/// let found = consensus(read.concat().as_bytes(), &ConsensusOptions::new(), &Options::new())?.unwrap();
/// assert_eq!((&found.unit[..], found.copies, found.errors), (read[0].as_bytes(), 3.0, 2));
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn consensus(read: &[u8], wanted: &ConsensusOptions, options: &Options) -> Result<Option<Consensus>> {
    match wanted.template {
        Some(_) => options.check("a consensus", &[Setting::Alphabet, Setting::Strands])?,
        None => options.check("a consensus without a template", &[Setting::Alphabet])?,
    }
    wanted.check(read)?;
    let watch = Watch::new(options);
    let letters = folded(read, options.alphabet, Strand::Forward, &watch)?;
    let finder = UnitFinder { read: &letters, watch: &watch };
    let found = match wanted.template {
        Some(template) => finder.by_template(template, options)?,
        None => finder.by_period(wanted.min_unit)?.map(|repeat| (repeat, Strand::Forward)),
    };
    let is_enough = |repeat: &Repeat| repeat.copies() >= wanted.min_copies && repeat.unit.len() <= read.len();
    let Some((repeat, strand)) = found.filter(|(repeat, _)| is_enough(repeat)) else { return Ok(None) };

    let (span, copies, Repeat { mut unit, alignment }) = (repeat.span(), repeat.copies(), repeat);
    if wanted.template.is_none() {
        unit.rotate_left(alignment.phase);
    } else if strand == Strand::Reverse {
        reverse_complement(&mut unit);
    }
    let has = |base: u8| read.iter().any(|letter| letter.eq_ignore_ascii_case(&base));
    if options.alphabet.is_nucleotide() && !has(b'T') && has(b'U') {
        unit.iter_mut().filter(|letter| **letter == b'T').for_each(|letter| *letter = b'U');
    }
    let (start, end, errors) = (span.start as u64, span.end as u64, alignment.edits.total() as u64);
    Ok(Some(Consensus { unit, start, end, copies, errors, strand }))
}

/// A unit, aligned with the read.
struct Repeat {
    unit: Vec<u8>,
    alignment: Wraparound,
}

impl Repeat {
    fn span(&self) -> Range<usize> {
        self.alignment.span(0..self.alignment.columns())
    }

    fn copies(&self) -> f64 {
        self.alignment.columns() as f64 / self.unit.len() as f64
    }

    /// Whether `span` of the read is a few of the copies.
    fn is_near_multiple(&self, span: &Range<usize>) -> bool {
        let (all, m) = (self.span(), self.unit.len());
        all.start <= span.start && span.end <= all.end && (m..=NEAR_MULTIPLES * m).contains(&span.len())
    }

    /// The bits saved by writing the span as edits of a unit that is known.
    fn saving_if_known(&self) -> f64 {
        let edits = self.alignment.edits;
        let steps = (self.alignment.columns() + edits.inserted) as f64;
        let choosing = |count: f64| if count > 0.0 { count * (steps / count).log2() } else { 0.0 };
        let errors = edits.total() as f64;
        LETTER_BITS * self.span().len() as f64 - choosing(errors) - choosing(steps - errors) - EDIT_BITS * errors
    }

    /// The bits saved when the unit must be written too.
    fn saving(&self) -> f64 {
        self.saving_if_known() - LETTER_BITS * self.unit.len() as f64
    }
}

/// Finds the unit of one read, whose letters are folded.
struct UnitFinder<'a> {
    read: &'a [u8],
    watch: &'a Watch<'a>,
}

impl UnitFinder<'_> {
    fn by_period(&self, min_unit: usize) -> Result<Option<Repeat>> {
        let mut recurrences = Recurrences::new(self.read, min_unit, self.watch)?;
        let (mut best, mut least_support, mut flaws) = (None::<Repeat>, LEAST_SUPPORT, 0);
        for _ in 0..MOST_DRAFTS {
            let Some(draft) = recurrences.next_draft(least_support, self.watch)? else { break };
            // Where the best unit is still wrong, q-grams come again at each multiple, as at its own length.
            if draft.support < 2 * flaws && best.as_ref().is_some_and(|best| best.is_near_multiple(&draft.span)) {
                continue;
            }
            let unit = memory::collected(self.read[draft.span].iter().copied())?;
            let Some(mut repeat) = self.aligned(unit)? else { continue };
            self.vote(&mut repeat, COARSE)?;
            if best.as_ref().is_none_or(|rival| repeat.saving() > CONTENDER * rival.saving()) {
                self.vote(&mut repeat, FINE)?;
            }
            let unexplained = recurrences.explain(&repeat.unit, self.read, &repeat.alignment, self.watch)?;
            if best.as_ref().is_none_or(|rival| repeat.saving() > rival.saving())
                && !self.is_simple(&repeat.unit, min_unit - min_unit / 5)?
            {
                (best, flaws) = (Some(repeat), unexplained);
                least_support = LEAST_SUPPORT.max(draft.support / RIVAL_SUPPORT);
            }
        }
        let Some(mut repeat) = best else { return Ok(None) };
        self.polish(&mut repeat, LEAST_GAIN)?;
        let is_unit = repeat.unit.len() >= min_unit && !self.is_simple(&repeat.unit, min_unit - 1)?;
        Ok((is_unit && self.is_significant(repeat.saving())).then_some(repeat))
    }

    /// A template takes a long insert for further laps with many errors, and no vote mends that. So where it fits
    /// badly, the read's own unit competes, if that is its relative.
    fn by_template(&self, template: &[u8], options: &Options) -> Result<Option<(Repeat, Strand)>> {
        let fitted = self.fitted(template, options)?;
        let (errors, len, m, saving) = fitted.as_ref().map_or((0, 0, 0, 0.0), |(repeat, _)| {
            (repeat.alignment.edits.total(), repeat.span().len(), repeat.unit.len(), repeat.saving_if_known())
        });
        if (BAD_FIT * errors > len || 3 * len < 2 * self.read.len())
            && let Some(mut own) = self.by_period(LEAST_UNIT.max(template.len() / MENDED_LENGTH))?
            && MENDED_LENGTH * own.unit.len().abs_diff(m) > m
            && let Some(start) = References::new(&[template], options)?.start_like(&own.unit)?
            && 2 * start.shared as usize >= template.len().min(own.unit.len())
            && own.saving_if_known() - LETTER_BITS * (own.unit.len() as u64 - start.shared) as f64 > saving
        {
            own.unit.rotate_left(start.rotation as usize);
            return Ok(Some((own, start.strand)));
        }
        Ok(fitted.filter(|_| NO_FIT * errors <= len))
    }

    /// The template on its better strand, changed where the copies agree on something else.
    fn fitted(&self, template: &[u8], options: &Options) -> Result<Option<(Repeat, Strand)>> {
        let mut best: Option<(Repeat, Strand)> = None;
        for &strand in options.strands.each() {
            if let Some(repeat) = self.aligned(folded(template, options.alphabet, strand, self.watch)?)?
                && self.is_significant(repeat.saving_if_known())
                && best.as_ref().is_none_or(|(rival, _)| repeat.saving_if_known() > rival.saving_if_known())
            {
                best = Some((repeat, strand));
            }
        }
        let Some((mut repeat, strand)) = best else { return Ok(None) };
        [COARSE, COARSE, FINE].into_iter().try_for_each(|flank| self.vote(&mut repeat, flank))?;
        self.polish(&mut repeat, LEAST_GAIN_OVER_TEMPLATE)?;
        Ok(Some((repeat, strand)))
    }

    /// Whether `unit` is itself a repeat of at most `longest_period` letters, with some noise.
    fn is_simple(&self, unit: &[u8], longest_period: usize) -> Result<bool> {
        is_tandem(unit, longest_period, LEAST_COMPLEX.min(unit.len() / 2), self.watch)
    }

    fn is_significant(&self, saving: f64) -> bool {
        saving >= SIGNIFICANT_BITS + (self.read.len() as f64).log2()
    }

    fn aligned(&self, unit: Vec<u8>) -> Result<Option<Repeat>> {
        if unit.len() < LEAST_UNIT {
            return Ok(None);
        }
        Ok(Wraparound::new(&unit, self.read, self.watch)?.map(|alignment| Repeat { unit, alignment }))
    }

    /// `repeat` with the next `unit`, or as it is if that is the same or does not align. Says whether it changed.
    fn replace_unit(&self, repeat: &mut Repeat, unit: Vec<u8>) -> Result<bool> {
        let next = if unit == repeat.unit { None } else { self.aligned(unit)? };
        Ok(next.map(|next| *repeat = next).is_some())
    }

    fn vote(&self, repeat: &mut Repeat, flank: usize) -> Result<()> {
        self.replace_unit(repeat, vote(&repeat.unit, self.read, &repeat.alignment, flank, self.watch)?).map(drop)
    }

    fn polish(&self, repeat: &mut Repeat, least_gain: f32) -> Result<()> {
        for _ in 0..POLISHES {
            let unit = polish(&repeat.unit, self.read, &repeat.alignment, least_gain, self.watch)?;
            if !self.replace_unit(repeat, unit)? {
                break;
            }
        }
        Ok(())
    }
}
