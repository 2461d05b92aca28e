//! Occurrences in which a misperiod of the text faces one of the pattern.
//!
//! Such a pair is counted twice among the misperiods, but is one mismatch or none: the difference is the *surplus*.
//! The O(k²) pairs come out of a heap diagonal by diagonal, in O(k) memory. Along one diagonal the distance is a sum of
//! three step functions, so PairMatch needs no further look at the strings: O(k) for each diagonal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::branches::{Branch, enter, is_on};
use super::segments::DiagonalSegments;
use super::sink::{Goal, Run, Sink};
use super::steps::{self, Step};
use super::strings::Misperiod;
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// About what one pair costs on its way through the heap, in the units of [`Watch::tick`].
const PAIR_WORK: usize = 20;
/// The same for one step along a diagonal.
const STEP_WORK: usize = 3;
/// With no more steps than this, walking a diagonal is quicker than keeping the trees of [`DiagonalSegments`].
const FEW_STEPS: usize = if cfg!(test) { 8 } else { 128 };

/// The misperiods of U or of V, and their counts in its windows. There is at least one window.
#[derive(Debug, Default)]
pub(super) struct Side {
    pub(super) misperiods: Vec<Misperiod>,
    pub(super) counts: Vec<Step>,
}

impl Side {
    fn least(&self) -> u64 {
        self.counts.iter().map(|step| step.count).min().unwrap_or(0)
    }

    pub(super) fn most(&self) -> u64 {
        self.counts.iter().map(|step| step.count).max().unwrap_or(0)
    }

    fn starts(&self) -> (i64, i64) {
        (self.counts[0].first as i64, self.counts[self.counts.len() - 1].last as i64)
    }
}

/// An instance of PeriodicSubMatch. The *diagonal* of a start p and a window x of V is p − x.
pub(super) struct Instance<'a> {
    /// Its misperiods are in order of (phase, position).
    pub(super) u: &'a Side,
    /// Its misperiods are in order of position.
    pub(super) v: &'a Side,
    /// The length of a window.
    pub(super) len: u64,
    pub(super) k: u64,
    /// The shift of V's first window, modulo `m`.
    pub(super) shift: u64,
    pub(super) m: u64,
}

#[derive(Default)]
pub(super) struct Aligned {
    /// For each misperiod of V its next pair: the diagonal, its own index, and its partner's.
    next_pairs: BinaryHeap<Reverse<(i64, usize, usize)>>,
    /// The text position and the surplus of each pair on one diagonal.
    pairs: Vec<(u64, u64)>,
    surplus: Vec<Step>,
    segments: DiagonalSegments,
}

impl Aligned {
    pub(super) fn report(&mut self, instance: &Instance, watch: &Watch, sink: &mut dyn Sink) -> Result<()> {
        let Instance { u, v, len, k, .. } = *instance;
        let ((first_start, last_start), (_, last_window)) = (u.starts(), v.starts());
        let is_wanted = |sink: &dyn Sink| sink.limit(first_start as u64, last_start as u64, k).is_some();
        // Each misperiod that one side has beyond the other's is a mismatch.
        if u.misperiods.is_empty() || v.least() > k + u.most() || !is_wanted(sink) {
            return Ok(());
        }
        let pair = |own: usize, partner: usize| {
            let (own_misperiod, partner_misperiod) = (&v.misperiods[own], u.misperiods.get(partner)?);
            let diagonal = partner_misperiod.at as i64 - own_misperiod.at as i64;
            let is_pair = partner_misperiod.phase == own_misperiod.phase && diagonal <= last_start;
            is_pair.then_some(Reverse((diagonal, own, partner)))
        };
        self.next_pairs.clear();
        self.next_pairs.try_reserve(v.misperiods.len())?;
        for (own, &Misperiod { at, phase, .. }) in v.misperiods.iter().enumerate() {
            watch.tick(PAIR_WORK)?;
            let nearest = (phase, at.saturating_add_signed(first_start - last_window));
            self.next_pairs.extend(pair(own, u.misperiods.partition_point(|other| (other.phase, other.at) < nearest)));
        }

        let is_deciding =
            sink.goal() == Goal::Any && u.counts.len() + v.counts.len() > FEW_STEPS && is_on(Branch::DiagonalSegments);
        if is_deciding {
            self.segments.reset(&u.counts, &v.counts)?;
        }
        let least = u.least() + v.least();
        while let Some(&Reverse((diagonal, ..))) = self.next_pairs.peek() {
            self.pairs.clear();
            let mut total = 0;
            while let Some(mut top) = self.next_pairs.peek_mut().filter(|top| top.0.0 == diagonal) {
                let Reverse((_, own, partner)) = *top;
                let surplus = 1 + u64::from(u.misperiods[partner].letter == v.misperiods[own].letter);
                self.pairs.try_push((u.misperiods[partner].at, surplus))?;
                total += surplus;
                match pair(own, partner + 1) {
                    Some(next) => *top = next,
                    None => drop(PeekMut::pop(top)),
                }
            }
            watch.tick(PAIR_WORK * self.pairs.len())?;
            if least > k + total {
                continue;
            }
            let first = (first_start.max(diagonal) as u64).max((self.pairs[0].0 + 1).saturating_sub(len));
            let last = (last_start.min(diagonal + last_window) as u64).min(self.pairs[self.pairs.len() - 1].0);
            let limit = match sink.limit(first, last, k) {
                Some(limit) if least <= limit + total => limit,
                None if !is_wanted(sink) => break,
                _ => continue,
            };
            steps::fill(&mut self.surplus, &self.pairs, |&pair| pair, len, first..=last)?;
            if !is_deciding || self.segments.reaches(&u.counts, &v.counts, diagonal, &self.surplus, limit, watch)? {
                watch.tick(STEP_WORK * walk(instance, diagonal, &self.surplus, limit, sink)?)?;
            }
        }
        Ok(())
    }
}

/// Reports the runs within `limit` on one diagonal, and returns the number of steps taken.
fn walk(instance: &Instance, diagonal: i64, surplus: &[Step], limit: u64, sink: &mut dyn Sink) -> Result<usize> {
    let Instance { u, v, shift, m, .. } = *instance;
    let Some(&Step { mut first, .. }) = surplus.first() else { return Ok(1) };
    let window = |start: u64| start.wrapping_add_signed(-diagonal);
    let (mut in_u, mut in_v) = (steps::index_of(&u.counts, first), steps::index_of(&v.counts, window(first)));
    let mut taken = 1;
    for segment in surplus {
        while first <= segment.last {
            let (of_u, of_v) = (u.counts[in_u], v.counts[in_v]);
            let last = segment.last.min(of_u.last).min(of_v.last.wrapping_add_signed(diagonal));
            let distance = of_u.count + of_v.count - segment.count;
            if distance <= limit {
                enter(Branch::AlignedMisperiods);
                sink.run(Run { first, last, distance, shift: (shift + window(first)) % m })?;
            }
            in_u += usize::from(last == of_u.last);
            in_v += usize::from(window(last) == of_v.last);
            (first, taken) = (last + 1, taken + 1);
        }
    }
    Ok(taken)
}
