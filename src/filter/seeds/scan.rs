//! One pass over a block: from samples to the hits that pass their check.
//!
//! A batch of samples goes through each stage in turn (sieve, buckets, check), so that no stage waits for a
//! mispredicted branch of the one before, and cache misses overlap.

use std::ops::Range;

use fearless_simd::{Simd, dispatch};

use super::check::Checker;
use super::extend;
use super::flanks::LANES;
use super::floods::Accounts;
use super::table::SeedTable;
use crate::Result;
use crate::block::prices::filters::{ENTRY_COST, HIT_COST, MARK_COST, SIFT_COST};
use crate::block::{Block, Needle};
use crate::simd::sieve::{GROUP, Marks};
use crate::simd::{self, common_prefix, common_suffix, prefetch};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// The most samples in a batch.
const BATCH_SAMPLES: usize = 4096;
/// The letters in a batch of long steps, which should still be in the cache when they are checked.
const BATCH_LETTERS: usize = 1 << 15;
/// The marked samples whose buckets are fetched together.
const MARKED: usize = 128;
/// The seeds that are checked together.
const SEEDS: usize = 256;
/// The entries of a long bucket that a needle pays for at once.
const ENTRIES_PAID_AT_ONCE: usize = 8 * LANES;
/// With this many hits in a block, every needle that has another floods. That bounds the memory and the sorting.
const MOST_HITS: usize = 1 << 20;

/// A sample that passed its check.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub(super) member: u32,
    /// Its position in the text.
    pub(super) at: u32,
    /// Its position in the needle.
    pub(super) position: u32,
}

/// A marked sample, and its bucket.
#[derive(Clone, Default)]
struct Marked {
    at: u32,
    bucket: Range<u32>,
}

/// A sample, and an entry of its bucket: the entry's index at first, and its value once the check has begun.
#[derive(Clone, Copy, Default)]
struct Seed {
    at: u32,
    entry: u32,
}

/// The working space of a pass, and its results.
#[derive(Default)]
pub(super) struct SeedHits {
    marks: Vec<Marks>,
    marked: Vec<Marked>,
    seeds: Vec<Seed>,
    pub(super) hits: Vec<Hit>,
    pub(super) accounts: Accounts,
}

struct SeedScan<'a> {
    table: &'a SeedTable,
    needles: &'a [Needle],
    text: &'a [u8],
    watch: &'a Watch<'a>,
    hits: &'a mut Vec<Hit>,
    accounts: &'a mut Accounts,
    /// The first `waiting` of these are yet to be checked.
    seeds: &'a mut [Seed],
    waiting: usize,
}

/// Leaves the hits and the floods of `block` in `scratch`.
pub(super) fn scan(
    table: &SeedTable,
    needles: &[Needle],
    block: &Block,
    scratch: &mut SeedHits,
    watch: &Watch,
) -> Result<()> {
    let SeedHits { marks, marked, seeds, hits, accounts } = scratch;
    hits.clear();
    accounts.reset();
    if seeds.is_empty() {
        marks.try_resize(BATCH_SAMPLES / GROUP + 2, Marks::default())?;
        marked.try_resize(MARKED + GROUP, Marked::default())?;
        seeds.try_resize(SEEDS + ENTRIES_PAID_AT_ONCE + LANES, Seed::default())?;
    }
    let (text, q, spacing) = (block.text, table.scheme.q, table.scheme.spacing());
    let reached = block.starts.start..text.len().min(block.starts.end + table.reach - 1);
    let mut pass = SeedScan { table, needles, text, watch, hits, accounts, seeds, waiting: 0 };
    let batch = (BATCH_LETTERS >> spacing.step.ilog2()).clamp(4 * GROUP, BATCH_SAMPLES);
    let mut at = spacing.first(text, reached.start);
    while at + q <= reached.end {
        let resume = pass.accounts.all_flooded_until(table.members.len()).max(pass.end_of_run(at, &reached));
        if resume > at
            && let skipped @ 1.. = spacing.skip(resume.min(reached.end) - at)
        {
            at += skipped;
            continue;
        }
        // A batch is whole bursts, unless it is the last.
        let count = spacing.count_below(reached.end - q - at + 1).min(batch);
        let (groups, end) = (table.sieve.probe(text, at, spacing, count, marks), at + spacing.offset(count));
        watch.tick(count + groups.len() * MARK_COST as usize)?;
        if !groups.is_empty() {
            dispatch!(simd::level(), simd => pass.look_up(simd, groups, marked, end))?;
        }
        at = end;
    }
    Ok(())
}

impl SeedScan<'_> {
    /// If the sample at `at` lies deep in a run of one letter that holds no occurrence, where the samples matter again.
    #[inline]
    fn end_of_run(&self, at: usize, reached: &Range<usize>) -> usize {
        let (table, text) = (self.table, &self.text[..reached.end]);
        let is_costly_run = text[at..].first_chunk::<16>().is_some_and(|next| *next == [next[0]; 16])
            && !table.fits_in_run[usize::from(text[at] & table.mask as u8)]
            && table.sieve.may_hold(table.sieve.gram().hash(text, at));
        let from = at.saturating_sub(table.reach).max(reached.start);
        if !is_costly_run || common_suffix(&text[from..at], &text[from + 1..=at]) < at - from {
            return 0;
        }
        match at + 1 + common_prefix(&text[at..], &text[at + 1..]) {
            end if end == text.len() => end,
            end => end.saturating_sub(table.reach),
        }
    }

    /// Pairs each marked sample with the entries of its bucket, and checks them.
    #[inline(always)]
    fn look_up<S: Simd>(
        &mut self,
        simd: S,
        mut groups: &[Marks],
        marked: &mut [Marked],
        batch_end: usize,
    ) -> Result<()> {
        let table = self.table;
        while !groups.is_empty() {
            for Marked { at, bucket } in self.fetch_buckets(&mut groups, marked) {
                let (at, mut bucket) = (*at as usize, bucket.start as usize..bucket.end as usize);
                if bucket.len() <= LANES && self.waiting < SEEDS {
                    self.sift(simd, at, bucket);
                    continue;
                }
                while let Some(entries) = self.next_entries(at, &mut bucket)? {
                    for first in entries.clone().step_by(LANES) {
                        self.sift(simd, at, first..entries.end.min(first + LANES));
                    }
                }
                if self.accounts.all_flooded_until(table.members.len()) >= batch_end {
                    return self.check();
                }
            }
        }
        self.check()
    }

    /// Takes some of `groups`, and finds the buckets of their samples. The loop that reads the table has no other
    /// branch than its own, so its cache misses overlap.
    #[inline(always)]
    fn fetch_buckets<'m>(&self, groups: &mut &[Marks], marked: &'m mut [Marked]) -> &'m [Marked] {
        let (table, text, mut len) = (self.table, self.text, 0);
        while len < MARKED
            && let Some(&Marks { at, mut bits }) = groups.split_off_first()
        {
            while bits != 0 {
                let sample = bits.leading_zeros();
                bits ^= 1 << 31 >> sample;
                marked[len].at = at + table.scheme.spacing().offset(sample as usize) as u32;
                len += 1;
            }
        }
        for Marked { at, bucket } in &mut marked[..len] {
            *bucket = table.bucket(text, *at as usize);
        }
        &marked[..len]
    }

    /// Queues the seeds of a sample with at most `LANES` entries, but for those that their flanks rule out.
    #[inline(always)]
    fn sift<S: Simd>(&mut self, simd: S, at: usize, entries: Range<usize>) {
        let seed = |index: usize| Seed { at: at as u32, entry: (entries.start + index) as u32 };
        let Some(flanks) = &self.table.flanks else {
            // Writing more than there are costs less than a loop of unknown length.
            self.seeds[self.waiting..][..LANES].copy_from_slice(&std::array::from_fn::<_, LANES, _>(seed));
            self.waiting += entries.len();
            return;
        };
        let mut bits = flanks.may_pass(simd, self.text, at, entries.start, self.table.has_indels);
        bits &= (1 << entries.len()) - 1;
        while bits != 0 {
            self.seeds[self.waiting] = seed(bits.trailing_zeros() as usize);
            self.waiting += 1;
            bits &= bits - 1;
        }
    }

    /// Takes the next entries off a bucket, and makes room for their seeds. Many entries of one member may be a repeat:
    /// it pays for them first, and they are dropped if it floods.
    #[inline(never)]
    fn next_entries(&mut self, at: usize, bucket: &mut Range<usize>) -> Result<Option<Range<usize>>> {
        let table = self.table;
        while let offsets @ [first, ..] = &table.entries[bucket.clone()] {
            let is_repeat = offsets.len() > LANES && ((offsets[LANES] - first) as usize) < table.reach;
            if is_repeat || self.waiting >= SEEDS {
                self.check()?;
            }
            let mut len = offsets.len().min(LANES);
            if is_repeat {
                let (member, _) = table.locate(*first);
                let own = |offsets: &[u32]| match offsets.last() {
                    Some(&last) if last < table.end_of(member) => offsets.len(),
                    _ => offsets.partition_point(|&offset| offset < table.end_of(member)),
                };
                len = own(&offsets[..offsets.len().min(ENTRIES_PAID_AT_ONCE)]);
                let each = if table.flanks.is_some() { SIFT_COST } else { ENTRY_COST };
                if !self.accounts.pay(member, &table.members[member].allowance, at, each * len as f64)? {
                    bucket.start += own(offsets);
                    self.watch.tick(MARK_COST as usize)?;
                    continue;
                }
            }
            self.watch.tick(len)?;
            bucket.start += len;
            return Ok(Some(bucket.start - len..bucket.start));
        }
        Ok(None)
    }

    /// Checks the seeds that are waiting.
    #[inline(never)]
    fn check(&mut self) -> Result<()> {
        if self.waiting == 0 {
            return Ok(());
        }
        self.watch.tick(ENTRY_COST as usize * self.waiting)?;
        let (checker, entries, text) = (Checker::new(self.table), &self.table.entries[..], self.text);
        for seed in &mut self.seeds[..self.waiting] {
            seed.entry = entries[seed.entry as usize];
            prefetch(&self.table.letters, seed.entry as usize);
        }
        for index in 0..std::mem::take(&mut self.waiting) {
            let (at, offset) = (self.seeds[index].at as usize, self.seeds[index].entry);
            if checker.passes(text, at, offset as usize) {
                self.record(at, offset)?;
            }
        }
        Ok(())
    }

    /// Records a seed that passed its check, unless its needle floods or it cannot be extended.
    #[inline(never)]
    fn record(&mut self, at: usize, offset: u32) -> Result<()> {
        let (index, position) = self.table.locate(offset);
        let member = &self.table.members[index];
        let needle = &self.needles[member.needle];
        // A seed that goes on where a confirmed one left off is no doubt part of the same copy.
        let follows = |(earlier, its_position): (usize, usize)| {
            at - earlier < needle.m
                && (at - earlier + its_position + needle.m + needle.slack() - position) % needle.m <= 2 * needle.slack()
        };
        // Another seed of a confirmed sample is in a repeat, and without indels its band costs no more than this test.
        let repeats = |(earlier, _): (usize, usize)| earlier == at && needle.slack() == 0;
        let confirmed = self.accounts.account(index)?.confirmed;
        let extension = member.extension.filter(|_| !confirmed.is_some_and(|seed| repeats(seed) || follows(seed)));
        let work = if self.hits.len() < MOST_HITS { extension.unwrap_or(0.0).max(HIT_COST) } else { f64::INFINITY };
        if !self.accounts.pay(index, &member.allowance, at, work)? {
            return Ok(());
        }
        self.watch.tick(work as usize)?;
        if extension.is_some() {
            if !extend::reaches_m(needle, position, self.text, at, self.table.scheme.q, self.table.mask) {
                return Ok(());
            }
            self.accounts.account(index)?.confirmed = Some((at, position));
        }
        self.hits.try_push(Hit { member: index as u32, at: at as u32, position: position as u32 })
    }
}
