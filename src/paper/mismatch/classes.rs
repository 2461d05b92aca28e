//! Occurrences in which misperiods need not cancel (the paper's PeriodicPeriodicMatch).
//!
//! A start p can face any window x of V that has its phase. So all that matters about V is, for each phase, the
//! window with the fewest misperiods. That is O(k) intervals of phases, found once. Against each of the O(k) steps of
//! the text's count, one of them gives an interval chain.

use super::branches::{Branch, enter};
use super::sink::{Goal, IntervalChain, Run, Sink};
use super::steps::Step;
use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;

/// About what one chain costs, in the units of [`Watch::tick`].
const CHAIN_WORK: usize = 15;

/// The phases `low..=high`, each with a window of V that has `count` misperiods.
#[derive(Clone, Copy, Debug)]
struct Class {
    low: u64,
    high: u64,
    count: u64,
    /// The shift of the window for `low`. It rises with the phase.
    shift: u64,
}

/// Where V lies on the circle, and which rotations its windows are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub(super) m: u64,
    pub(super) q: u64,
    /// The shift of V's first window.
    pub(super) shift: u64,
    /// The phase of V's first letter.
    pub(super) phase: u64,
    /// Whether ties go to shift 0 and then to the largest shift, as on the reverse strand.
    pub(super) is_mirrored: bool,
}

/// The best window of V for each phase that has one with at most k misperiods.
#[derive(Debug)]
pub(super) struct Classes {
    /// The fewest misperiods first.
    best: Vec<Class>,
    q: u64,
    /// The count that every phase keeps, or more than k.
    worst: u64,
}

impl Classes {
    /// `counts` are the misperiods in V's windows. O(k²).
    pub(super) fn new(counts: &[Step], k: u64, placement: Placement, watch: &Watch) -> Result<Self> {
        let Placement { m, q, shift, phase, is_mirrored } = placement;
        let mut offers = Vec::new();
        for step in counts.iter().filter(|step| step.count <= k) {
            // Within each piece rotations are monotone, so that q windows at one of its ends are its best.
            let mut first = step.first;
            while first <= step.last {
                let first_shift = (shift + first) % m;
                let len = if first_shift == 0 { 1 } else { (m - first_shift).min(step.last - first + 1) };
                let (kept, skipped) = (len.min(q), if is_mirrored { len.saturating_sub(q) } else { 0 });
                let (low, shift) = ((phase + first + skipped) % q, first_shift + skipped);
                let class = Class { low, high: low + kept - 1, count: step.count, shift };
                offers.try_extend(class.unwrapped(q))?;
                first += len;
            }
        }
        offers
            .sort_unstable_by_key(|class| (class.count, if is_mirrored { (m - class.shift) % m } else { class.shift }));

        let mut cuts = memory::collected(offers.iter().flat_map(|class| [class.low, class.high + 1]))?;
        cuts.sort_unstable();
        cuts.dedup();
        let mut best = Vec::new();
        for cut in cuts.windows(2) {
            watch.tick(offers.len())?;
            if let Some(class) = offers.iter().find(|class| (class.low..=class.high).contains(&cut[0])) {
                best.try_push(Class {
                    low: cut[0],
                    high: cut[1] - 1,
                    shift: class.shift + cut[0] - class.low,
                    ..*class
                })?;
            }
        }
        best.sort_unstable_by_key(|class| class.count);
        let is_whole = best.iter().map(|class| class.high - class.low + 1).sum::<u64>() == q;
        let worst = best.last().filter(|_| is_whole).map_or(k + 1, |class| class.count);
        Ok(Self { best, q, worst })
    }

    /// Reports the chains for a text with these `counts` of misperiods, whose position 0 has the phase `origin`.
    pub(super) fn report(
        &self,
        counts: &[Step],
        origin: u64,
        k: u64,
        watch: &Watch,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let q = self.q;
        for &Step { first, last, count } in counts {
            let Some(spare) = sink.limit(first, last, k).and_then(|limit| limit.checked_sub(count)) else { continue };
            if self.worst <= spare && sink.goal() == Goal::Starts {
                sink.run(Run { first, last, distance: 0, shift: 0 })?;
                continue;
            }
            for class in self.best.iter().take_while(|class| class.count <= spare) {
                watch.tick(CHAIN_WORK)?;
                let low = if class.low < origin { class.low + q - origin } else { class.low - origin };
                let distance = count + class.count;
                for Class { low, high, shift, .. } in
                    (Class { low, high: low + class.high - class.low, ..*class }).unwrapped(q)
                {
                    if let Some(chain) = (IntervalChain { first, last, q, low, high, distance, shift }).trimmed() {
                        enter(Branch::Chain);
                        sink.chain(chain)?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Class {
    /// The parts before and after its phases pass q.
    fn unwrapped(self, q: u64) -> impl Iterator<Item = Self> {
        let after =
            (self.high >= q).then(|| Self { low: 0, high: self.high - q, shift: self.shift + q - self.low, ..self });
        std::iter::once(Self { high: self.high.min(q - 1), ..self }).chain(after)
    }
}
