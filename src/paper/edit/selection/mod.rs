//! The few anchors that decide all starts, so that the time does not depend on the pattern's length.
//!
//! [`seeds`] leave O(k³) intervals of O(k) anchors for each m letters of text, unless the circle is nearly periodic. Then
//! [`shifts`] first leaves out the anchors whose occurrences are those of others, moved by the period. Trying what
//! remains takes O(k⁶) operations for all starts, and O(k⁵ log² k) for the decision: the last rows of the paper's Table 1.
//!
//! Letters must match only when they are equal, and every rotation must count.

mod flaws;
mod seeds;
mod shifts;
#[cfg(test)]
mod tests;

pub(crate) use seeds::SeedPlan;
use seeds::{Vote, VoteBuffers};
use shifts::Shifts;

use super::Interval;
use crate::Result;
use crate::block::budget::Budget;
use crate::block::prices;
use crate::paper::mismatch::{Compacted, Run, Sink, Strings};
use crate::paper::pillar::Pillar;
use crate::support::watch::Watch;

/// The anchors to try for some starts. The default is all of them.
#[derive(Default)]
pub(crate) struct Selection {
    is_partial: bool,
    /// Apart and in order.
    anchors: Vec<Interval>,
    shifts: Shifts,
    eligible: Compacted<Interval>,
    votes: VoteBuffers,
}

impl Selection {
    /// Selects for `starts`, which leave room for an occurrence. Without a plan, all anchors are kept.
    pub(crate) fn select<P: Pillar>(
        &mut self,
        strings: &Strings<P>,
        plan: Option<&SeedPlan>,
        starts: Interval,
    ) -> Result<()> {
        self.is_partial = plan.is_some();
        self.anchors.clear();
        self.shifts.clear();
        let Some(plan) = plan else { return Ok(()) };
        let (m, k, watch) = (strings.m as i64, plan.k, strings.watch);
        let all = Interval::new(starts.first, (strings.backend.length(strings.text) as i64).min(starts.last + m + k));
        self.eligible.clear();
        match &plan.circle {
            None => self.eligible.push(all, watch)?,
            Some(circle) => {
                for window in starts.parts((m - k - circle.q) as usize) {
                    self.shifts.add_window(strings, circle, k, window, &mut self.eligible)?;
                }
            }
        }
        let eligible = self.eligible.compacted(watch)?;
        let count = eligible.iter().map(|anchors| anchors.len() as u64).sum();
        let budget = Budget::new(watch, prices::voting_for_anchors(count, all.len() as u64, k as u64));
        Vote { plan, strings, letters: all.first..all.last, eligible, budget }.run(&mut self.votes, &mut self.anchors)
    }

    /// The selected anchors among `all`, in order. They hold every best witness, and with
    /// [`repeat_stretches`](Self::repeat_stretches) every start.
    pub(super) fn among(&self, all: Interval) -> impl Iterator<Item = Interval> {
        all.parts_in(&self.anchors).chain((!self.is_partial).then_some(all))
    }

    /// Whether some anchors that have occurrences are left out.
    pub(super) fn has_stretches(&self) -> bool {
        !self.shifts.stretches.is_empty()
    }

    /// Gives `sink` the starts of the anchors that are left out. `find` lists, among some starts, those of one anchor.
    pub(super) fn repeat_stretches(
        &self,
        watch: &Watch,
        sink: &mut dyn Sink,
        mut find: impl FnMut(i64, Interval, &mut Compacted<Interval>) -> Result<()>,
    ) -> Result<()> {
        let mut found = Compacted::default();
        for stretch in &self.shifts.stretches {
            found.clear();
            for anchor in self.among(stretch.first_period).flat_map(|anchors| anchors.first..=anchors.last) {
                find(anchor, stretch.starts, &mut found)?;
            }
            for &starts in found.compacted(watch)? {
                sink.run(Run::of_starts(starts.first as u64, starts.last as u64))?;
                self.shifts.repeat(stretch, starts, sink)?;
            }
        }
        Ok(())
    }
}
