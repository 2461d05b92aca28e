//! Where a string departs from the period q.
//!
//! A *violation* is a position i with X\[i\] ≠ X\[i + q\]. A *flaw* is a span of 2q + 1 letters that holds a violation and
//! all those up to q positions on, so one changed letter makes one flaw. Outside its flaws a string has period q. The
//! first violations of two flaws share no letter, so one edit can add or remove at most one flaw.

use std::ops::Range;

use crate::Result;
use crate::block::prices;
use crate::paper::edit::Interval;
use crate::paper::mismatch::Strings;
use crate::paper::pillar::Pillar;
use crate::support::memory::TryGrow;

/// The pattern or the text, read against one period. Each answer takes one LCP query.
pub(super) struct PeriodCheck<'a, P: Pillar> {
    pub(super) strings: &'a Strings<'a, P>,
    pub(super) source: P::Fragment,
    pub(super) q: i64,
}

impl<P: Pillar> PeriodCheck<'_, P> {
    /// The letters of `span` without its last q, and without its first q.
    fn shifted(&self, span: Range<i64>) -> Result<[P::Fragment; 2]> {
        self.strings.watch.tick(2 * prices::LCP)?;
        let (start, end, q) = (span.start as u64, span.end as u64, self.q as u64);
        Ok([start..end - q, start + q..end].map(|part| self.strings.part(self.source, part)))
    }

    /// Where the periodic run from the start of `span` ends. `span` has at least q letters.
    pub(super) fn run_end(&self, span: Range<i64>) -> Result<i64> {
        let [earlier, later] = self.shifted(span.clone())?;
        Ok(span.start + self.q + self.strings.backend.lcp(earlier, later) as i64)
    }

    /// Where the periodic run up to the end of `span` starts. `span` has at least q letters.
    pub(super) fn run_start(&self, span: Range<i64>) -> Result<i64> {
        let [earlier, later] = self.shifted(span.clone())?;
        Ok(span.end - self.q - self.strings.backend.lcp_r(earlier, later) as i64)
    }

    /// Appends the flaws of `span` from the left, moved by `shift`, until `flaws` has `most`.
    pub(super) fn forward(
        &self,
        mut span: Range<i64>,
        shift: i64,
        most: usize,
        flaws: &mut Vec<Interval>,
    ) -> Result<()> {
        while flaws.len() < most && span.start + self.q < span.end {
            let odd_letter = self.run_end(span.clone())?;
            if odd_letter < span.end {
                flaws.try_push(Interval::at(odd_letter + shift).widened(self.q))?;
            }
            span.start = odd_letter + 1;
        }
        Ok(())
    }

    /// The same from the right.
    pub(super) fn backward(
        &self,
        mut span: Range<i64>,
        shift: i64,
        most: usize,
        flaws: &mut Vec<Interval>,
    ) -> Result<()> {
        while flaws.len() < most && span.start + self.q < span.end {
            let odd_letter = self.run_start(span.clone())? - 1;
            if odd_letter >= span.start {
                flaws.try_push(Interval::at(odd_letter + shift).widened(self.q))?;
            }
            span.end = odd_letter;
        }
        Ok(())
    }
}

/// The offsets a at which a + `in_pattern` comes within `margin` of `in_text`.
pub(super) fn facing(in_text: Interval, in_pattern: Interval, margin: i64) -> Interval {
    let near = in_text.widened(margin);
    Interval::new(near.first.saturating_sub(in_pattern.last), near.last.saturating_sub(in_pattern.first))
}
