//! A lossless index: for a query, a distance that each indexed circle cannot be below.
//!
//! An indexed circle is cut into p pieces, and an edit spoils at most one. So if only h of them occur anywhere round
//! the query, their distance is at least p - h. With p a little above the bound, a circle that shares no piece with
//! the query is out of reach, and is never looked at: a query of m letters costs O(m) look-ups and its hits. The
//! letters' counts give a second bound, which is the better one for short strings and loose bounds.
//!
//! An ambiguity code of the query can match a letter that differs from it, and so counts as one more edit in both.

use super::MaxDistance;
use super::gram_table::{GramTable, PostingList};
use super::letter_counts::LetterCounts;
use super::seeds::{LONGEST_PIECE, Seeds};
use crate::alphabet::bases;
use crate::simd::append_folded;
use crate::support::memory::TryGrow;
use crate::support::sort;
use crate::support::watch::Watch;
use crate::{Alphabet, Engine, Options, Result, Strand};

/// For the nearest circles, pieces are chosen for one error in this many letters, unless the bound is tighter. They
/// find the close relatives, whose distance then rules out the rest.
const LETTERS_PER_NEAR_ERROR: usize = 12;
/// About what bounding one circle costs.
const BOUND_WORK: usize = 10;

/// What an index will be asked.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub(super) max: MaxDistance,
    /// No query is longer than both this and the circle that it is to find.
    pub(super) longest_query: usize,
    /// Only the nearest circles are wanted, so the bound may be far too loose to choose pieces by.
    pub(super) is_for_nearest: bool,
}

/// Circles, numbered in the order in which they were added.
pub(super) struct Index<'a> {
    demand: Demand,
    options: &'a Options,
    entries: Vec<Entry>,
    groups: Vec<Group>,
    table: GramTable,
    wrapped: Vec<u8>,
}

struct Entry {
    len: u32,
    /// The bound when this circle is the longer of a pair.
    limit: u32,
    keys: u32,
    counts: LetterCounts,
}

/// The circles that are indexed alike.
struct Group {
    seeds: Seeds,
    members: Vec<u32>,
    shortest: usize,
    longest: usize,
    /// Each member keeps at least this many keys in a query that is within the bound.
    spare_keys: u32,
}

/// A circle that may be within the bound.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    /// Its distance is no less.
    pub(super) least: u32,
    pub(super) circle: u32,
    /// The bound for this pair.
    pub(super) limit: u32,
}

/// What an index has found for one query. Its memory serves the next one.
#[derive(Default)]
pub(super) struct Hits {
    len: usize,
    limit: u32,
    ambiguous: u32,
    /// Circles before this one are ignored.
    first: u32,
    counts: [LetterCounts; 2],
    /// For each circle and strand, how many of its keys the query has.
    shared: Vec<[u32; 2]>,
    /// The circles that have any.
    touched: Vec<u32>,
    wrapped: Vec<u8>,
    keys: Vec<u32>,
    lists: Vec<PostingList>,
}

impl<'a> Index<'a> {
    pub(super) fn new(demand: Demand, options: &'a Options) -> Self {
        let (entries, groups, wrapped) = (Vec::new(), Vec::new(), Vec::new());
        Self { demand, options, entries, groups, table: GramTable::default(), wrapped }
    }

    pub(super) fn of(circles: &[&[u8]], demand: Demand, options: &'a Options, watch: &Watch) -> Result<Self> {
        let mut index = Self::new(demand, options);
        index.entries.try_reserve_exact(circles.len())?;
        circles.iter().try_for_each(|circle| index.add(circle, watch))?;
        Ok(index)
    }

    pub(super) fn add(&mut self, letters: &[u8], watch: &Watch) -> Result<()> {
        let (len, circle, Demand { max, longest_query, is_for_nearest }) =
            (letters.len(), self.entries.len() as u32, self.demand);
        wrap(&mut self.wrapped, letters, self.options.alphabet, Strand::Forward, watch)?;
        let counts = LetterCounts::new(&self.wrapped[..len], watch)?;
        let loosest = max.loosest(len, longest_query);
        let errors = if is_for_nearest { loosest.min((1 + len / LETTERS_PER_NEAR_ERROR) as u32) } else { loosest };
        let seeds =
            if self.options.engine == Engine::Auto { Seeds::for_errors(errors, len, &counts) } else { Seeds::None };
        seeds.of_indexed(&self.wrapped, len, watch, |key| self.table.insert(key, circle, watch))?;
        self.entries.try_push(Entry { len: len as u32, limit: max.for_length(len), keys: seeds.count(len), counts })?;

        let place = self.groups.iter().position(|group| group.seeds == seeds).unwrap_or(self.groups.len());
        if place == self.groups.len() {
            self.groups.try_push(Group {
                seeds,
                members: Vec::new(),
                shortest: len,
                longest: len,
                spare_keys: u32::MAX,
            })?;
        }
        let group = &mut self.groups[place];
        (group.shortest, group.longest) = (group.shortest.min(len), group.longest.max(len));
        group.spare_keys = group.spare_keys.min(seeds.count(len).saturating_sub(loosest));
        group.members.try_push(circle)
    }

    /// Counts the keys that `query` shares with each circle from the number `first` on.
    pub(super) fn probe(&self, query: &[u8], first: usize, hits: &mut Hits, watch: &Watch) -> Result<()> {
        let (len, alphabet) = (query.len(), self.options.alphabet);
        hits.touched.drain(..).for_each(|circle| hits.shared[circle as usize] = [0; 2]);
        hits.shared.try_resize_watched(self.entries.len().max(hits.shared.len()), [0; 2], watch)?;
        hits.touched.try_reserve(self.entries.len())?;
        (hits.len, hits.limit, hits.first, hits.ambiguous) = (len, self.demand.max.for_length(len), first as u32, 0);
        if alphabet == Alphabet::Iupac {
            watch.for_each(query.iter(), 1, |&letter| hits.ambiguous += u32::from(bases(letter).count_ones() > 1))?;
        }
        for &strand in self.options.strands.each() {
            wrap(&mut hits.wrapped, query, alphabet, strand, watch)?;
            hits.counts[strand as usize] = LetterCounts::new(&hits.wrapped[..len], watch)?;
            hits.lists.clear();
            for group in &self.groups {
                if self.is_in_reach(group, hits) {
                    let look_up = |keys: &mut [u32]| self.table.look_up(keys, &mut hits.lists);
                    group.seeds.of_query(&hits.wrapped, len, &mut hits.keys, watch, look_up)?;
                }
            }
            // A q-gram that the query repeats finds no further piece.
            sort::sort_by_key(&mut hits.lists, &|&list| list, watch)?;
            hits.lists.dedup();
            self.table.drain(&mut hits.lists, hits.first, watch, |circle| {
                let shared = &mut hits.shared[circle as usize];
                if *shared == [0; 2] {
                    hits.touched.push(circle);
                }
                shared[strand as usize] += 1;
            })?;
        }
        Ok(())
    }

    /// Appends the candidates that share a key with the query.
    pub(super) fn with_hits(&self, hits: &Hits, candidates: &mut Vec<Candidate>, watch: &Watch) -> Result<()> {
        // Most hits are stray ones, which are not worth a look at their circle's entry.
        let fewest = self.groups.iter().map(|group| group.spare_keys).min().unwrap_or(0).saturating_sub(hits.ambiguous);
        let has_enough = |&circle: &u32| hits.shared[circle as usize].iter().any(|&shared| shared >= fewest);
        self.bound_each(hits.touched.iter().copied().filter(has_enough), hits, u32::MAX, candidates, watch)
    }

    /// Appends the other candidates, as far as they can be within `radius`. As a rule there are none.
    pub(super) fn without_hits(
        &self,
        hits: &Hits,
        radius: u32,
        candidates: &mut Vec<Candidate>,
        watch: &Watch,
    ) -> Result<()> {
        for group in self.groups.iter().filter(|group| self.is_in_reach(group, hits)) {
            let fewest_keys = group.seeds.count(group.shortest.max(hits.len.saturating_sub(radius as usize)));
            if group.spare_keys.max(fewest_keys.saturating_sub(radius)) <= hits.ambiguous {
                let members = &group.members[group.members.partition_point(|&circle| circle < hits.first)..];
                let untouched = members.iter().copied().filter(|&circle| hits.shared[circle as usize] == [0; 2]);
                self.bound_each(untouched, hits, radius, candidates, watch)?;
            }
        }
        Ok(())
    }

    /// Whether the lengths alone leave any member a chance.
    fn is_in_reach(&self, group: &Group, hits: &Hits) -> bool {
        let nearest = hits.len.clamp(group.shortest, group.longest);
        nearest.abs_diff(hits.len) <= self.demand.max.for_length(nearest.max(hits.len)) as usize
    }

    fn bound_each(
        &self,
        circles: impl Iterator<Item = u32>,
        hits: &Hits,
        radius: u32,
        candidates: &mut Vec<Candidate>,
        watch: &Watch,
    ) -> Result<()> {
        for circle in circles {
            watch.tick(BOUND_WORK)?;
            let (entry, shared) = (&self.entries[circle as usize], hits.shared[circle as usize]);
            let (limit, len) = (entry.limit.max(hits.limit), hits.len as u32);
            let on_strand = |&strand: &Strand| {
                // The letters without an equal, in whichever of the two is longer.
                let unequal = hits.counts[strand as usize].excess_over(&entry.counts) + entry.len.saturating_sub(len);
                unequal.max(entry.keys.saturating_sub(shared[strand as usize]))
            };
            let edits = self.options.strands.each().iter().map(on_strand).min().unwrap_or(0);
            let least = edits.saturating_sub(hits.ambiguous).max(entry.len.abs_diff(len));
            if least <= limit.min(radius) {
                candidates.try_push(Candidate { least, circle, limit })?;
            }
        }
        Ok(())
    }
}

/// Sets `wrapped` to the folded letters as `strand` reads them, followed by the first of them again.
fn wrap(wrapped: &mut Vec<u8>, letters: &[u8], alphabet: Alphabet, strand: Strand, watch: &Watch) -> Result<()> {
    let overhang = LONGEST_PIECE.min(letters.len());
    wrapped.clear();
    wrapped.try_reserve(letters.len() + overhang)?;
    append_folded(wrapped, letters, alphabet, strand, watch)?;
    wrapped.extend_from_within(..overhang);
    Ok(())
}
