//! Seeds vote for anchors.
//!
//! The pattern is cut into 2k + 2 *seeds*. The edits of an occurrence spoil at most k and its rotation cuts one, so
//! k + 1 occur exactly, and each of those names the anchor to within k. Only anchors with k + 1 votes are kept. In m
//! letters of text, a seed casts these votes:
//!
//! | The seed | Votes |
//! |---|---|
//! | has no short period | O(k²): it seldom occurs |
//! | has a period q, and the circle has many flaws | O(k³): one of the k + 1 flaws next to the seed must face one in the text |
//! | has a period q, and the circle has few flaws | one in every q letters, of which [`shifts`](super::shifts) leaves O(k³) |
//!
//! So O(k³) intervals of O(k) anchors remain.

use std::ops::Range;

use super::flaws::{PeriodCheck, facing};
use super::shifts::PeriodicCircle;
use crate::Result;
use crate::block::budget::Budget;
use crate::block::prices;
use crate::paper::edit::Interval;
use crate::paper::mismatch::branches::{Branch, enter, is_on};
use crate::paper::mismatch::{Absorb, Compacted, Strings};
use crate::paper::pillar::Pillar;
use crate::paper::pillar::breaks::Breaks;
use crate::support::memory::TryGrow;

/// A seed that holds its period at most this often is a break.
const REPEATS: u64 = 8;
/// About what one vote costs, sorting included.
const VOTE_WORK: usize = 30;
/// The votes are given up beyond this many: 0.5 GB with their sorting.
const MOST_VOTES: usize = 1 << 23;

/// A seed with a short period.
struct PeriodicSeed {
    position: i64,
    q: i64,
    has_many_flaws: bool,
}

/// The seeds of one pattern, for one k.
pub(crate) struct SeedPlan {
    pub(super) k: i64,
    seed_len: i64,
    breaks: Vec<Breaks>,
    periodic: Vec<PeriodicSeed>,
    /// The shortest period of a seed against which the circle has few flaws.
    pub(super) circle: Option<PeriodicCircle>,
}

impl SeedPlan {
    /// `None` where trying every anchor is cheaper.
    pub(crate) fn if_cheaper<P: Pillar>(strings: &Strings<P>, k: u64) -> Result<Option<Self>> {
        (prices::selects_anchors(strings.m, k) && is_on(Branch::Selection)).then(|| Self::new(strings, k)).transpose()
    }

    /// For 2k + 2 ≤ m. Takes O(k²) operations.
    pub(super) fn new<P: Pillar>(strings: &Strings<P>, k: u64) -> Result<Self> {
        let len = strings.m / (2 * k + 2);
        let mut plan =
            Self { k: k as i64, seed_len: len as i64, breaks: Vec::new(), periodic: Vec::new(), circle: None };
        // With a longer period, the O(k²) IPM queries for its phases could read more than O(m) letters.
        let longest_period = (len / REPEATS / (k + 1)).max(2 * REPEATS * (k + 1));
        let mut sides = Default::default();
        for position in (0..2 * k + 2).map(|nth| nth * len) {
            match strings.period(position..position + len, len / REPEATS)? {
                None => plan.add_break(position, len)?,
                Some(q) if q > longest_period => {
                    enter(Branch::ShortenedSeed);
                    plan.add_break(position, REPEATS * q)?;
                }
                Some(q) => plan.add_periodic(strings, position as i64, q as i64, &mut sides)?,
            }
        }
        Ok(plan)
    }

    fn add_break(&mut self, position: u64, len: u64) -> Result<()> {
        let group = self.breaks.iter().position(|breaks| breaks.len == len).unwrap_or(self.breaks.len());
        if group == self.breaks.len() {
            self.breaks.try_push(Breaks::new(len))?;
        }
        self.breaks[group].positions.try_push(position)
    }

    fn add_periodic<P: Pillar>(
        &mut self,
        strings: &Strings<P>,
        position: i64,
        q: i64,
        sides: &mut [Vec<Interval>; 2],
    ) -> Result<()> {
        let known = self.circle.as_ref().map_or(i64::MAX, |circle| circle.q);
        let has_many_flaws = q != known && self.list_flaws_around(strings, position, q, sides)?;
        if !has_many_flaws && q < known {
            self.circle = Some(PeriodicCircle::new(strings, q, self.k)?);
        }
        self.periodic.try_push(PeriodicSeed { position, q, has_many_flaws })
    }

    /// Lists k + 1 flaws of the circle after a seed and k + 1 before it, counted from its `position`. True if there are so
    /// many and the two lists do not meet: a rotation that holds the seed then holds one list whole.
    fn list_flaws_around<P: Pillar>(
        &self,
        strings: &Strings<P>,
        position: i64,
        q: i64,
        [after, before]: &mut [Vec<Interval>; 2],
    ) -> Result<bool> {
        let (pattern, m) = (PeriodCheck { strings, source: strings.pattern, q }, strings.m as i64);
        let (most, end) = (self.k as usize + 1, position + self.seed_len);
        after.clear();
        pattern.forward(position..m, -position, most, after)?;
        pattern.forward(0..position, m - position, most, after)?;
        before.clear();
        pattern.backward(0..end, -position, most, before)?;
        pattern.backward(end..m, -m - position, most, before)?;
        Ok(after.get(most - 1).zip(before.get(most - 1)).is_some_and(|(after, before)| after.last < before.first + m))
    }
}

/// From `anchor` on, there are so many more votes.
#[derive(Clone, Copy)]
struct Change {
    anchor: i64,
    votes: i64,
}

impl Absorb for Change {
    fn key(&self) -> u64 {
        self.anchor as u64
    }

    fn absorb(&mut self, next: &Self) -> bool {
        let is_same = self.anchor == next.anchor;
        self.votes += if is_same { next.votes } else { 0 };
        is_same
    }
}

/// The buffers of a [`Vote`].
#[derive(Default)]
pub(super) struct VoteBuffers {
    changes: Compacted<Change>,
    /// The text's runs that can hold a seed with the period at hand.
    runs: Vec<Range<i64>>,
    pattern_flaws: [Vec<Interval>; 2],
    text_flaws: Vec<Interval>,
    /// The starts of a seed at which flaws face each other.
    places: Compacted<Interval>,
}

/// One vote on some anchors.
pub(super) struct Vote<'a, P: Pillar> {
    pub(super) plan: &'a SeedPlan,
    pub(super) strings: &'a Strings<'a, P>,
    /// The text that the occurrences lie in.
    pub(super) letters: Range<i64>,
    /// Apart and in order.
    pub(super) eligible: &'a [Interval],
    pub(super) budget: Budget<'a>,
}

impl<P: Pillar> Vote<'_, P> {
    /// Appends the eligible anchors that get k + 1 votes, or all of them if counting grows too dear.
    pub(super) fn run(&self, buffers: &mut VoteBuffers, elected: &mut Vec<Interval>) -> Result<()> {
        buffers.changes.clear();
        for breaks in &self.plan.breaks {
            let letters = self.letters.start as u64..self.letters.end as u64;
            breaks.find(self.strings, letters, &mut |position, start| {
                enter(Branch::Break);
                self.cast(position as i64, Interval::at(start as i64), 1, &mut buffers.changes)
            })?;
        }
        for seeds in self.plan.periodic.chunk_by(|one, next| one.q == next.q) {
            self.vote_in_runs(seeds, buffers)?;
        }
        if self.is_given_up(&buffers.changes) {
            enter(Branch::VotesGivenUp);
            return elected.try_extend_from_slice(self.eligible);
        }
        let (mut votes, mut first) = (0, 0);
        for change in buffers.changes.compacted(self.strings.watch)? {
            match (votes > self.plan.k, votes + change.votes > self.plan.k) {
                (false, true) => first = change.anchor,
                (true, false) => elected.try_push(Interval::new(first, change.anchor - 1))?,
                _ => {}
            }
            votes += change.votes;
        }
        Ok(())
    }

    /// Once true, it stays so.
    fn is_given_up(&self, changes: &Compacted<Change>) -> bool {
        self.budget.is_spent() || changes.pushed() > 2 * MOST_VOTES
    }

    /// Casts the votes of `seeds`, which have one period.
    fn vote_in_runs(&self, seeds: &[PeriodicSeed], buffers: &mut VoteBuffers) -> Result<()> {
        let VoteBuffers { changes, runs, pattern_flaws, text_flaws, places } = buffers;
        let (&Self { plan, strings, ref letters, .. }, q) = (self, seeds[0].q);
        let (text, len) = (PeriodCheck { strings, source: strings.text, q }, plan.seed_len);
        runs.clear();
        // Each run of `len` letters that is not yet listed holds the q letters from `probe`, or begins later.
        let mut probe = letters.start + len - q;
        while probe + q <= letters.end && !self.is_given_up(changes) {
            let run = text.run_start(letters.start..probe + q)?..text.run_end(probe..letters.end)?;
            probe = run.end + len - 2 * q + 1;
            runs.try_extend((run.end - run.start >= len).then_some(run))?;
        }
        for &PeriodicSeed { position, has_many_flaws, .. } in seeds.iter().filter(|_| !runs.is_empty()) {
            if has_many_flaws && !self.is_given_up(changes) {
                plan.list_flaws_around(strings, position, q, pattern_flaws)?;
            }
            for run in runs.iter() {
                if self.is_given_up(changes) {
                    return Ok(());
                }
                let Some(starts) = self.starts_in_run(position, q, run)? else { continue };
                if !has_many_flaws {
                    self.cast(position, starts, q, changes)?;
                    continue;
                }
                // Up to the flaw that no edit touches, the text has k more flaws than the pattern, and one at its seam.
                let most = 2 * plan.k as usize + 2;
                places.clear();
                for (pattern_flaws, is_after) in pattern_flaws.iter().zip([true, false]) {
                    text_flaws.clear();
                    match is_after {
                        true => text.forward(run.end - q..letters.end, 0, most, text_flaws)?,
                        false => text.backward(letters.start..run.start + q, 0, most, text_flaws)?,
                    }
                    for &in_text in text_flaws.iter() {
                        strings.watch.tick(pattern_flaws.len())?;
                        let facing =
                            pattern_flaws.iter().filter_map(|&flaw| facing(in_text, flaw, plan.k).within(starts));
                        places.extend(facing, strings.watch)?;
                    }
                }
                for place in places.compacted(strings.watch)? {
                    enter(Branch::FacingFlaws);
                    let first = place.first + (starts.first - place.first).rem_euclid(q);
                    self.cast(position, Interval::new(first, place.last), q, changes)?;
                }
            }
        }
        Ok(())
    }

    /// The starts of the seed at `position` in a `run` with its period: every q-th of these, from the first.
    fn starts_in_run(&self, position: i64, q: i64, run: &Range<i64>) -> Result<Option<Interval>> {
        let part = |source, start: i64, len: i64| self.strings.part(source, start as u64..(start + len) as u64);
        let Strings { backend, pattern, text, watch, .. } = *self.strings;
        let phase = backend.ipm(part(pattern, position, q), part(text, run.start, 2 * q - 1)).iter().next();
        watch.tick(prices::IPM)?;
        let room = Interval::new(run.start, run.end - self.plan.seed_len);
        Ok(phase.and_then(|phase| Interval::new(run.start + phase as i64, room.last).within(room)))
    }

    /// Casts the votes of the seed at `position`, which occurs at every `step`-th of `starts`, from the first.
    fn cast(&self, position: i64, starts: Interval, step: i64, changes: &mut Compacted<Change>) -> Result<()> {
        let (k, watch) = (self.plan.k, self.strings.watch);
        watch.tick(VOTE_WORK)?;
        // The anchor is before the seed, or after it.
        for shift in [-position, self.strings.m as i64 - position] {
            let anchors = Interval::new(starts.first + shift, starts.last + shift);
            for eligible in anchors.widened(k).parts_in(self.eligible) {
                // Votes that overlap are cast as one.
                let (mut first, len) = match step <= 2 * k + 1 {
                    true => (eligible.first, eligible.len() as i64),
                    false => (eligible.first - (eligible.first - anchors.first + k) % step, 2 * k + 1),
                };
                while first <= eligible.last && !self.is_given_up(changes) {
                    watch.tick(VOTE_WORK)?;
                    if let Some(voted) = Interval::new(first, first + len - 1).within(eligible) {
                        let ends = [(voted.first, 1), (voted.last + 1, -1)];
                        changes.extend(ends.map(|(anchor, votes)| Change { anchor, votes }), watch)?;
                    }
                    first += step.max(len);
                }
            }
        }
        Ok(())
    }
}
