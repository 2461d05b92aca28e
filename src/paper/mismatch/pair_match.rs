//! Occurrences that align one text position with one pattern position (the paper's PairMatch).
//!
//! Fixing the diagonal leaves only the window free. The k + 1 nearest mismatches on each side bound every window
//! that can match, so the answer is O(k) runs after O(k) LCP queries. Any matching relation will do.

use std::ops::RangeInclusive;

use super::sink::{Run, Sink};
use super::steps::{self, Step};
use super::strings::Strings;
use crate::Result;
use crate::block::prices;
use crate::paper::pillar::Pillar;
use crate::support::memory::TryGrow;

#[derive(Default)]
pub(super) struct PairMatch {
    mismatches: Vec<u64>,
    steps: Vec<Step>,
}

impl PairMatch {
    /// Searches at most m `starts`, on the diagonal where the last of them has `shift`.
    pub(super) fn search<P: Pillar>(
        &mut self,
        strings: &Strings<P>,
        starts: RangeInclusive<u64>,
        shift: u64,
        k: u64,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let Strings { backend, pattern, text, m, watch } = *strings;
        let (mut first, pivot) = starts.into_inner();
        watch.tick(prices::LCP)?;
        let Some(k) = sink.limit(first, pivot, k) else { return Ok(()) };
        self.mismatches.clear();

        // `facing` is the pattern position opposite `at`.
        let (mut at, mut facing, mut last) = (pivot, shift, pivot);
        while at < pivot + m {
            watch.tick(prices::LCP)?;
            let room = (m - facing).min(pivot + m - at);
            let mut len = backend.lcp(strings.part(pattern, facing..m), strings.part(text, at..at + room));
            if len < room {
                if self.mismatches.len() as u64 == k {
                    if at + len < first + m {
                        return Ok(());
                    }
                    last = at + len - m;
                    break;
                }
                self.mismatches.try_push(at + len)?;
                len += 1;
            }
            (at, facing) = (at + len, if facing + len == m { 0 } else { facing + len });
        }

        let on_the_right = self.mismatches.len();
        let mut spare = k - self.mismatches.partition_point(|&at| at < first + m) as u64;
        let (mut at, mut facing) = (pivot, shift);
        while at > first {
            watch.tick(prices::LCP)?;
            facing = if facing == 0 { m } else { facing };
            let room = facing.min(at - first);
            let mut len = backend.lcp_r(strings.part(pattern, 0..facing), strings.part(text, at - room..at));
            if len < room {
                if spare == 0 {
                    first = at - len;
                    break;
                }
                (spare, len) = (spare - 1, len + 1);
                self.mismatches.try_push(at - len)?;
            }
            (at, facing) = (at - len, facing - len);
        }
        self.mismatches[on_the_right..].reverse();
        self.mismatches.rotate_left(on_the_right);

        steps::fill(&mut self.steps, &self.mismatches, |&at| (at, 1), m, first..=last)?;
        for &Step { first, last, count } in self.steps.iter().filter(|step| step.count <= k) {
            sink.run(Run { first, last, distance: count, shift: (shift + m - (pivot - first)) % m })?;
        }
        Ok(())
    }
}
