//! The exact occurrences of many *breaks*, fragments of the pattern without a short period, in one pass over the text.
//!
//! A table holds the q-grams at the first t positions of each break, and every t-th q-gram of the text is looked up, so
//! that each occurrence is met once. Short q-grams let t be nearly a break's length, and most of the text is not read.
//!
//! In a repeat, short q-grams are found everywhere. When they have cost what reading every word would, the q-grams become
//! nearly as long as a break, t becomes one word, and the hash rolls along the text (Karp and Rabin). A q-gram that is
//! still found again and again lies in a periodic run, which holds no break and is skipped. For n letters, w in a word,
//! and c breaks of length ℓ, that takes O(n/w + cwn/ℓ) expected steps and an LCP query for each occurrence, after O(cℓ)
//! for the table. Every occurrence is compared: a hash only decides the time.

use std::cell::{Cell, OnceCell};
use std::ops::{ControlFlow, Range};

use super::letters::Letters;
use super::{Pillar, PlainLetters};
use crate::Result;
use crate::block::budget::Budget;
use crate::block::prices;
use crate::paper::mismatch::Strings;
use crate::paper::mismatch::branches::{Branch, enter};
use crate::support::memory;
use crate::support::watch::Watch;

/// A break holds its period fewer times than this.
const MOST_REPEATS: usize = 16;
/// A short q-gram has this many letters, or a word of them: enough to be rare in DNA.
const SHORT_GRAM: usize = 21;
/// The most short q-grams in a table, unless that is less than a word for each break. It then takes 0.5 MB.
const MOST_ENTRIES: usize = 1 << 14;
/// Buckets for each entry, so that most look-ups end at an empty one.
const BUCKETS_PER_ENTRY: usize = 4;
/// About what hashing a q-gram and looking it up costs, and following one entry.
const GRAM_WORK: usize = 8;
/// The rolling hash is a polynomial in `BASE`, modulo `PRIME`.
const PRIME: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0a3b_195d_7c64_e2f9;

/// Receives the position of a break in the pattern, and a start of it in the text.
pub(crate) type Report<'r> = dyn FnMut(u64, u64) -> Result<()> + 'r;

/// Fragments of the pattern that have one length, and hold their periods fewer than [`MOST_REPEATS`] times.
#[derive(Debug, Default)]
pub(crate) struct Breaks {
    /// Complete before the first search.
    pub(crate) positions: Vec<u64>,
    pub(crate) len: u64,
    short_grams: OnceCell<GramTable>,
    long_grams: OnceCell<GramTable>,
}

impl Breaks {
    pub(crate) fn new(len: u64) -> Self {
        Self { len, ..Self::default() }
    }

    /// Reports every occurrence within the text's `span`, in any order, and a few of them twice.
    pub(crate) fn find<P: Pillar>(
        &self,
        strings: &Strings<P>,
        mut span: Range<u64>,
        report: &mut Report,
    ) -> Result<()> {
        let Strings { backend, watch, .. } = *strings;
        if self.positions.is_empty() || span.start + self.len > span.end {
            return Ok(());
        }
        let plain = backend.plain_letters(strings.pattern).zip(backend.plain_letters(strings.text));
        if let Some((PlainLetters { letters: pattern, has_ipm_index }, PlainLetters { letters: text, .. })) = plain {
            let is_at = |position, start| {
                let [ours, theirs] = [(strings.pattern, position), (strings.text, start)];
                let [ours, theirs] = [ours, theirs].map(|(source, at)| strings.part(source, at..at + self.len));
                backend.lcp(ours, theirs) == self.len
            };
            let period_len = |at, later| {
                backend.lcp(strings.part(strings.text, at..span.end), strings.part(strings.text, later..span.end))
            };
            let letters = text.part(0, span.end as usize);
            let pass = Pass { breaks: self, pattern, text: letters, is_at: &is_at, period_len: &period_len, watch };
            match pass.run(span.start as usize, text.len(), has_ipm_index, report)? {
                Some(undecided) => span.start = undecided as u64,
                None => return Ok(()),
            }
        }
        for &position in &self.positions {
            let (letters, mut outcome) = (strings.part(strings.pattern, position..position + self.len), Ok(()));
            let _ = backend.exact_matches(letters, strings.part(strings.text, span.clone()), &mut |at| {
                outcome = report(position, span.start + at);
                if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            outcome?;
            watch.tick(prices::IPM)?;
            // Most back ends have spent one query on each stretch as long as the break.
            watch.poll(prices::IPM.saturating_mul(((span.end - span.start) / self.len) as usize))?;
        }
        Ok(())
    }
}

/// The q-grams at the first `step` positions of each break. Entry `step` · b + i is the one i letters into break b.
#[derive(Debug)]
struct GramTable {
    step: usize,
    /// The first entry of each bucket, plus one.
    buckets: Vec<u32>,
    entries: Vec<Entry>,
}

#[derive(Debug)]
struct Entry {
    hash: u32,
    /// The next entry of the bucket, plus one.
    next: u32,
    /// Where it was last found. Only a hint, which an LCP query checks.
    last_hit: Cell<usize>,
}

impl GramTable {
    fn new(positions: &[u64], step: usize, hash: impl Fn(usize) -> u64, work: usize, watch: &Watch) -> Result<Self> {
        let count = positions.len() * step;
        let buckets = memory::filled_watched((BUCKETS_PER_ENTRY * count).next_power_of_two(), 0, watch)?;
        let mut table = Self { step, buckets, entries: memory::with_capacity(count)? };
        for at in positions.iter().flat_map(|&position| (position as usize..).take(step)) {
            watch.tick(work)?;
            let (bucket, hash) = table.bucket(hash(at));
            let next = std::mem::replace(&mut table.buckets[bucket], table.entries.len() as u32 + 1);
            table.entries.push(Entry { hash, next, last_hit: Cell::new(usize::MAX) });
        }
        Ok(table)
    }

    #[inline(always)]
    fn bucket(&self, hash: u64) -> (usize, u32) {
        let mixed = hash.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((mixed >> (64 - self.buckets.len().ilog2())) as usize, (mixed >> 16) as u32)
    }
}

/// One search for all the breaks, in letters that lie in memory.
struct Pass<'a> {
    breaks: &'a Breaks,
    pattern: Letters<'a>,
    /// Up to the end of what is searched.
    text: Letters<'a>,
    /// Whether the break at a position of the pattern occurs at a start.
    is_at: &'a dyn Fn(u64, u64) -> bool,
    /// The LCP of two positions of the text.
    period_len: &'a dyn Fn(u64, u64) -> u64,
    watch: &'a Watch<'a>,
}

impl Pass<'_> {
    /// Searches from `first` on, in a text of `n` letters in all. Returns the start from which IPM queries are cheaper.
    fn run(&self, first: usize, n: usize, has_ipm_index: bool, report: &mut Report) -> Result<Option<usize>> {
        let Self { breaks, pattern, text, watch, .. } = *self;
        let (count, len, per_word) = (breaks.positions.len(), breaks.len as usize, text.per_word());
        let ipm_work = |letters: usize| (count as u64).saturating_mul((letters / len) as u64 * prices::GRAMMAR_IPM);

        // The table has `count` · `step` q-grams and the text gives n / `step`, which miss the cache.
        let q = SHORT_GRAM.max(per_word).min(len.div_ceil(2));
        let step = (2 * (n / count).isqrt()).min(MOST_ENTRIES / count).max(per_word).min(len - q + 1);
        if has_ipm_index && ipm_work(n) < ((count * step + n / step) * GRAM_WORK) as u64 {
            return Ok(Some(first));
        }
        enter(Branch::ShortGrams);
        let new = || GramTable::new(&breaks.positions, step, |at| short_hash(pattern, at, q), GRAM_WORK, watch);
        let (table, letters) = (get_or_try(&breaks.short_grams, new)?, text.len() - first);
        let reading = ((letters / per_word.min(table.step) + count) * 2 * GRAM_WORK) as u64;
        let budget = Budget::new(watch, if has_ipm_index { ipm_work(letters) } else { reading });
        let undecided = self.scan(table, first, |at| short_hash(text, at, q), budget, report)?;
        let Some(first) = undecided.filter(|_| !has_ipm_index) else { return Ok(undecided) };

        enter(Branch::LongGrams);
        let step = per_word.min(len.div_ceil(4));
        let words = (len - step + 1) / step;
        let whole = |letters: Letters, at| {
            (0..words).fold(0, |hash, word| multiply_add(hash, BASE, letters.few(at + word * step, step)))
        };
        let new = || GramTable::new(&breaks.positions, step, |at| whole(pattern, at), GRAM_WORK * words, watch);
        let table = get_or_try(&breaks.long_grams, new)?;
        let (leaving, mut hash) = (PRIME - (0..words).fold(1, |power, _| multiply_add(power, BASE, 0)), None);
        let roll = |at: usize| {
            *hash.insert(match hash {
                None => whole(text, at),
                Some(hash) => {
                    let longer = multiply_add(hash, BASE, text.few(at + (words - 1) * step, step));
                    multiply_add(leaving, text.few(at - step, step), longer)
                }
            })
        };
        watch.tick(GRAM_WORK * words)?;
        self.scan(table, first, roll, Budget::new(watch, u64::MAX), report)
    }

    /// Looks up one q-gram for each `table.step` starts from `first`. Returns the start at which the budget ran out.
    #[inline]
    fn scan(
        &self,
        table: &GramTable,
        first: usize,
        mut hash_at: impl FnMut(usize) -> u64,
        budget: Budget,
        report: &mut Report,
    ) -> Result<Option<usize>> {
        /// Look-ups between two reports to the watch.
        const BATCH: usize = 256;
        let (step, starts_end) = (table.step, self.text.len() + 1 - self.breaks.len as usize);
        // No break starts between the q-gram at hand and this position.
        let mut skipped_to = first;
        let mut hashes = [0; BATCH];
        for from in (first..starts_end).step_by(BATCH * step) {
            let end = starts_end.min(from + BATCH * step);
            // Apart from the look-ups and their branches, the cache misses of the text overlap.
            (from..end).step_by(step).zip(&mut hashes).for_each(|(start, hash)| *hash = hash_at(start + step - 1));
            for (start, &hash) in (from..end).step_by(step).zip(&hashes) {
                let (at, (bucket, hash)) = (start + step - 1, table.bucket(hash));
                if table.buckets[bucket] != 0 && at >= skipped_to {
                    let entry = table.buckets[bucket];
                    if !self.follow(table, (entry, hash), at, &mut skipped_to, budget, report)? {
                        return Ok(Some(start));
                    }
                }
            }
            self.watch.tick((end - from).div_ceil(step) * GRAM_WORK)?;
        }
        Ok(None)
    }

    /// Tries the entries of a bucket, from `next` on, that have the hash of the q-gram `at`. False if it gave up.
    #[inline]
    fn follow(
        &self,
        table: &GramTable,
        (mut next, hash): (u32, u32),
        at: usize,
        skipped_to: &mut usize,
        budget: Budget,
        report: &mut Report,
    ) -> Result<bool> {
        let (len, mut is_first_hit) = (self.breaks.len as usize, true);
        while let Some(index) = (next as usize).checked_sub(1) {
            let entry = &table.entries[index];
            next = entry.next;
            if entry.hash != hash {
                continue;
            }
            self.watch.tick(2 * GRAM_WORK)?;
            if budget.is_spent() {
                return Ok(false);
            }
            if std::mem::take(&mut is_first_hit)
                && let Some(distance) = at.checked_sub(entry.last_hit.replace(at))
                && (table.step..=len / MOST_REPEATS).contains(&distance)
            {
                enter(Branch::SkippedRun);
                let run_end = at + (self.period_len)((at - distance) as u64, at as u64) as usize;
                *skipped_to = (run_end + 1).saturating_sub(len).max(*skipped_to);
            }
            let (position, start) = (self.breaks.positions[index / table.step], at - index % table.step);
            if at < *skipped_to {
                break;
            } else if start + len <= self.text.len()
                && self.agree_at_the_ends(position as usize, start)
                && (self.is_at)(position, start as u64)
            {
                report(position, start as u64)?;
            }
        }
        Ok(true)
    }

    /// Compares the letters that a long q-gram may leave out.
    fn agree_at_the_ends(&self, position: usize, start: usize) -> bool {
        let (len, most) = (self.breaks.len as usize, 2 * self.text.per_word());
        [0..len.min(most), len.saturating_sub(most)..len].into_iter().all(|end| {
            let theirs = self.text.part(start + end.start, start + end.end);
            self.pattern.after(position + end.start).common_prefix(theirs) == end.len()
        })
    }
}

/// The value in `cell`, which `make` gives the first time.
pub(crate) fn get_or_try<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

/// A hash of the `q` letters from `at`, which fit three words.
#[inline(always)]
fn short_hash(letters: Letters, at: usize, q: usize) -> u64 {
    let count = q.min(letters.per_word());
    if count == q {
        return letters.few(at, q);
    }
    let (first, middle) = (letters.few(at, count), letters.few(at + (q - count) / 2, count));
    let last = letters.few(at + q - count, count);
    first.wrapping_mul(BASE).rotate_left(32) ^ middle.wrapping_mul(BASE) ^ last
}

/// a · b + c modulo [`PRIME`], for numbers that are at most that.
#[inline(always)]
fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b) + u128::from(c);
    let folded = (wide as u64 & PRIME) + (wide >> 61) as u64;
    if folded >= PRIME { folded - PRIME } else { folded }
}
