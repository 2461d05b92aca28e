//! The q-grams of some needles: a sieve that turns most samples away, and buckets for those that it lets through.

use std::ops::Range;
use std::sync::OnceLock;

use super::ambiguity::{self, AmbiguityCodes, BASE_BITS};
use super::flanks::Flanks;
use super::floods::Allowance;
use super::scheme::{Check, Scheme};
use super::{NeedleSummary, extend};
use crate::block::Needle;
use crate::block::prices::filters::INDEX_COST;
use crate::filter::windows;
use crate::simd::sieve::{Gram, LONGEST_GRAM, Sieve, repeated};
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};
use crate::{Alphabet, Error, Result};

/// The letters that are kept before and after a needle, from the other end of its circle, for checks to read.
pub(super) const MARGINS: (usize, usize) = (8, LONGEST_GRAM + 8);

/// One needle of a table.
pub(super) struct Member {
    /// Its index among all needles.
    pub(super) needle: usize,
    /// How many hits every occurrence leaves.
    pub(super) threshold: usize,
    /// What extending a hit costs, if hits are extended.
    pub(super) extension: Option<f64>,
    pub(super) allowance: Allowance,
    /// The filter for floods and long blocks, made on first need.
    pub(super) dense: OnceLock<Box<[windows::WindowFilter; 1]>>,
}

/// Needles that are found in one pass.
pub(in crate::filter) struct SeedTable {
    pub(super) scheme: Scheme,
    pub(super) members: Vec<Member>,
    /// Where each member begins in `letters`.
    origins: Vec<u32>,
    /// The members' letters, each between its margins.
    pub(super) letters: Vec<u8>,
    /// For each of `letters`, 0 at an ambiguity code and 255 elsewhere. Empty unless codes are expanded.
    pub(super) definite: Vec<u8>,
    /// For [`Check::Piece`], beside `letters`: at the q-gram of a first piece, one more than the number of letters
    /// before it that must match too, and 0 elsewhere.
    pub(super) leads: Vec<u8>,
    /// The bits in which matching letters agree, in each byte.
    pub(super) mask: u64,
    pub(super) sieve: Sieve,
    /// The number of buckets is 2^(64 − this).
    bucket_shift: u32,
    /// Where each bucket begins in `entries`, and where the last one ends.
    bounds: Vec<u32>,
    /// The offsets of q-grams in `letters`, rising within a bucket.
    pub(super) entries: Vec<u32>,
    /// For a one-error check, unless ambiguity codes are expanded.
    pub(super) flanks: Option<Flanks>,
    /// The lengths of the shortest and of the longest occurrence of any member.
    pub(super) shortest: usize,
    pub(super) reach: usize,
    /// For each masked letter, whether a member may occur inside a run of it.
    pub(super) fits_in_run: [bool; 256],
    pub(super) has_indels: bool,
    /// In a longer block the window filter is faster.
    pub(super) longest_block: usize,
}

impl SeedTable {
    /// `scheme` must be lossless for each of `summaries`.
    pub(super) fn new(needles: &[Needle], summaries: &[NeedleSummary], scheme: Scheme, watch: &Watch) -> Result<Self> {
        let own = || summaries.iter().map(|summary| &needles[summary.needle]);
        let letter_mask = match needles[summaries[0].needle].alphabet {
            Alphabet::Bytes => !0,
            Alphabet::Caseless => !0x20,
            Alphabet::Dna | Alphabet::Iupac => !0x21,
        };
        let size = own().map(|needle| MARGINS.0 + needle.m + MARGINS.1).sum();
        let (mut letters, mut origins) = (memory::with_capacity(size)?, memory::with_capacity(summaries.len())?);
        let (mut fits_in_run, mut counts) = ([false; 256], [0; 256]);
        for needle in own() {
            letters
                .extend_from_slice(&needle.unrolled()[MARGINS.0.next_multiple_of(needle.m) - MARGINS.0..][..MARGINS.0]);
            origins.push(letters.len() as u32);
            letters.extend_from_slice(&needle.unrolled()[..needle.m + MARGINS.1]);
            mark_runs(needle, letter_mask, &mut counts, &mut fits_in_run);
            watch.tick(needle.m)?;
        }
        let (mut definite, expands) = (Vec::new(), summaries.iter().any(|summary| summary.expands));
        if expands {
            definite.try_extend(letters.iter().map(|&letter| if ambiguity::is_ambiguous(letter) { 0 } else { !0 }))?;
        }
        let mut leads = Vec::new();
        if scheme.check == Check::Piece {
            leads = memory::filled(letters.len(), 0)?;
            for (summary, &origin) in summaries.iter().zip(&origins) {
                let lead = summary.shape.lead();
                leads[origin as usize + lead] = 1 + lead.min(MARGINS.0) as u8;
            }
        }
        let members = memory::collected(summaries.iter().map(|summary| {
            let threshold = summary.shape.threshold(scheme);
            debug_assert!(threshold > 0);
            Member {
                needle: summary.needle,
                threshold,
                extension: extend::cost(summary.shape, threshold),
                allowance: Allowance::new(&needles[summary.needle], summary.window_cost, scheme.step),
                dense: OnceLock::new(),
            }
        }))?;

        let gram = Gram::new(scheme.q, if expands { BASE_BITS } else { letter_mask });
        let usual = summaries.iter().map(|summary| indexed(&needles[summary.needle], summary, scheme).1).sum();
        let mut hashed = Hashed { hashes: memory::with_capacity(usual)?, offsets: memory::with_capacity(usual)? };
        for (summary, &origin) in summaries.iter().zip(&origins) {
            hashed.add(&needles[summary.needle], summary, origin, scheme, gram, watch)?;
        }
        let count = hashed.offsets.len();
        let buckets = count.next_power_of_two().max(2);
        let mut table = Self {
            scheme,
            members,
            origins,
            letters,
            definite,
            leads,
            mask: repeated(letter_mask, 8),
            sieve: Sieve::new(gram, count)?,
            bucket_shift: 64 - buckets.ilog2(),
            bounds: memory::filled_watched(buckets + 1, 0, watch)?,
            entries: memory::filled_watched(count, 0, watch)?,
            shortest: own().map(Needle::shortest).min().unwrap_or(0),
            reach: own().map(Needle::reach).max().unwrap_or(0),
            flanks: None,
            fits_in_run,
            longest_block: usize::MAX,
            has_indels: own().any(|needle| needle.slack() > 0),
        };
        table.fill(hashed, watch)?;
        if scheme.check.allows_an_error() && !expands {
            table.flanks = Some(Flanks::new(scheme, &table.letters, letter_mask, &table.entries, watch)?);
        }
        Ok(table)
    }

    /// A counting sort into the buckets.
    fn fill(&mut self, Hashed { hashes, offsets }: Hashed, watch: &Watch) -> Result<()> {
        for hashes in hashes.chunks(BATCH) {
            for &hash in hashes {
                self.sieve.insert(u64::from(hash) << 32);
                let bucket = self.bucket_index(hash);
                self.bounds[bucket] += 1;
            }
            watch.tick(INDEX_COST * hashes.len())?;
        }
        let mut end = 0;
        for bound in &mut self.bounds {
            end += *bound;
            *bound = end;
        }
        for (hashes, offsets) in hashes.chunks(BATCH).zip(offsets.chunks(BATCH)).rev() {
            for (&hash, &offset) in hashes.iter().zip(offsets).rev() {
                let bucket = self.bucket_index(hash);
                self.bounds[bucket] -= 1;
                self.entries[self.bounds[bucket] as usize] = offset;
            }
            watch.tick(INDEX_COST * hashes.len())?;
        }
        Ok(())
    }

    /// The hash is mixed again, so that most samples that pass the sieve by accident find an empty bucket.
    #[inline(always)]
    fn bucket_index(&self, high_hash: u32) -> usize {
        (u64::from(high_hash).wrapping_mul(0xFF51_AFD7_ED55_8CCD) >> self.bucket_shift) as usize
    }

    /// The entries that may equal the q-gram of `text` at `at`.
    #[inline(always)]
    pub(super) fn bucket(&self, text: &[u8], at: usize) -> Range<u32> {
        let bucket = self.bucket_index((self.sieve.gram().hash(text, at) >> 32) as u32);
        self.bounds[bucket]..self.bounds[bucket + 1]
    }

    /// The member that an offset in `letters` belongs to, and the position in its needle.
    #[inline]
    pub(super) fn locate(&self, offset: u32) -> (usize, usize) {
        let member = self.origins.partition_point(|&origin| origin <= offset) - 1;
        (member, (offset - self.origins[member]) as usize)
    }

    /// The least offset in `letters` that is past a member's.
    pub(super) fn end_of(&self, member: usize) -> u32 {
        self.origins.get(member + 1).copied().unwrap_or(u32::MAX)
    }
}

/// The positions of the needle's q-grams that are indexed: the first, their number, and their distance.
fn indexed(needle: &Needle, summary: &NeedleSummary, Scheme { q, check, stride, .. }: Scheme) -> (usize, usize, usize) {
    match check {
        Check::Piece => (summary.shape.lead(), summary.shape.errors + 1, summary.shape.run()),
        _ if needle.linear => (0, (needle.m - q) / stride + 1, stride),
        _ => (0, needle.m.div_ceil(stride), stride),
    }
}

/// The q-grams of a table in the order of their offsets, with the high halves of their hashes.
struct Hashed {
    hashes: Vec<u32>,
    offsets: Vec<u32>,
}

impl Hashed {
    fn add(
        &mut self,
        needle: &Needle,
        summary: &NeedleSummary,
        origin: u32,
        scheme: Scheme,
        gram: Gram,
        watch: &Watch,
    ) -> Result<()> {
        let (q, (first, count, stride)) = (scheme.q, indexed(needle, summary, scheme));
        let (letters, codes) = (needle.unrolled(), AmbiguityCodes::new(needle)?);
        for from in (0..count).step_by(BATCH) {
            let positions = (from..count.min(from + BATCH)).map(|index| first + index * stride);
            watch.tick(INDEX_COST * positions.len())?;
            if needle.alphabet != Alphabet::Iupac {
                self.hashes
                    .try_extend(positions.clone().map(|position| (gram.hash(letters, position) >> 32) as u32))?;
                self.offsets.try_extend(positions.map(|position| origin + position as u32))?;
                continue;
            }
            for position in positions {
                let mut spelling = [0; LONGEST_GRAM];
                spelling.copy_from_slice(&letters[position..][..LONGEST_GRAM]);
                let is_expanded = |index: usize| codes.expanded.binary_search(&((position + index) % needle.m)).is_ok();
                if (0..q).all(|index| !ambiguity::is_ambiguous(spelling[index]) || is_expanded(index)) {
                    self.add_spellings(spelling, 0..q, origin + position as u32, gram)?;
                }
            }
        }
        if self.offsets.len() > i32::MAX as usize {
            return Err(Error::limit("the ambiguity codes of the patterns have more than 2^31 spellings"));
        }
        Ok(())
    }

    /// Adds a q-gram in every spelling of its codes within `open`. It recurses once for each, a few times at most.
    fn add_spellings(
        &mut self,
        mut letters: [u8; LONGEST_GRAM],
        open: Range<usize>,
        offset: u32,
        gram: Gram,
    ) -> Result<()> {
        let Some(index) = open.clone().find(|&index| ambiguity::is_ambiguous(letters[index])) else {
            self.hashes.try_push((gram.hash(&letters, 0) >> 32) as u32)?;
            return self.offsets.try_push(offset);
        };
        ambiguity::spellings(letters[index]).try_for_each(|spelling| {
            letters[index] = spelling;
            self.add_spellings(letters, index + 1..open.end, offset, gram)
        })
    }
}

/// Marks the letters of which `needle` has so many that it may occur in a run of them. `counts` is left all zero.
fn mark_runs(needle: &Needle, mask: u8, counts: &mut [usize; 256], fits_in_run: &mut [bool; 256]) {
    let is_code = |letter: u8| needle.alphabet == Alphabet::Iupac && ambiguity::is_ambiguous(letter);
    let codes = needle.letters().iter().filter(|&&letter| is_code(letter)).count();
    let spare = needle.k + codes;
    if spare >= needle.m {
        return fits_in_run.fill(true);
    }
    // Most needles show in a short prefix that no letter is common enough.
    for len in [needle.m.min(4 * spare + 4), needle.m] {
        needle.letters()[..len].iter().for_each(|&letter| counts[usize::from(letter & mask)] += 1);
        let mut is_possible = false;
        for letter in needle.letters()[..len].iter().map(|&letter| usize::from(letter & mask)) {
            let is_common = std::mem::take(&mut counts[letter]) + spare >= len;
            is_possible |= is_common;
            fits_in_run[letter] |= is_common && len == needle.m;
        }
        if !is_possible {
            return;
        }
    }
}
