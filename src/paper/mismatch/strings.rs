//! A pattern and a text in one back end, and the walks over them that everything else is made of.
//!
//! Pattern positions may exceed m: they then count on round the circle.

use std::ops::Range;

use crate::Result;
use crate::block::prices;
use crate::paper::pillar::Pillar;
use crate::support::watch::Watch;

/// The inputs of a search. Lengths are at most 2⁶².
pub(crate) struct Strings<'a, P: Pillar> {
    pub(crate) backend: &'a P,
    pub(crate) pattern: P::Fragment,
    pub(crate) text: P::Fragment,
    pub(crate) m: u64,
    pub(crate) watch: &'a Watch<'a>,
}

impl<'a, P: Pillar> Strings<'a, P> {
    pub(crate) fn new(backend: &'a P, pattern: P::Fragment, text: P::Fragment, watch: &'a Watch<'a>) -> Self {
        Self { backend, pattern, text, m: backend.length(pattern), watch }
    }

    /// How many starts leave room for the pattern.
    pub(super) fn starts(&self) -> u64 {
        (self.backend.length(self.text) + 1).saturating_sub(self.m)
    }

    #[inline]
    pub(crate) fn part(&self, whole: P::Fragment, span: Range<u64>) -> P::Fragment {
        self.backend.extract(whole, span.start, span.end)
    }

    /// The least period of the pattern's letters in `span`, if it is at most `most`, which is at most half of them.
    pub(crate) fn period(&self, span: Range<u64>, most: u64) -> Result<Option<u64>> {
        if most == 0 {
            return Ok(None);
        }
        let from = |offset| self.part(self.pattern, span.start + offset..span.end);
        let returns = self.backend.ipm(self.part(self.pattern, span.start..span.end - most), from(1));
        self.watch.tick(prices::IPM + prices::LCP)?;
        let period = returns.iter().next().map(|offset| offset + 1);
        Ok(period.filter(|&period| span.start + period + self.backend.lcp(from(0), from(period)) == span.end))
    }
}

/// A primitive string Q of q letters that stands twice in a row in the pattern.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub(super) start: u64,
    pub(super) q: u64,
}

/// A letter that differs from what the repetition of Q has there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Misperiod {
    pub(super) at: u64,
    pub(super) letter: u32,
    /// The place in Q of the letter that it replaces.
    pub(super) phase: u64,
}

/// Lists the misperiods of the pattern or the text: where it differs from Q repeated without end.
pub(super) struct MismGenerator<'a, P: Pillar> {
    strings: &'a Strings<'a, P>,
    source: P::Fragment,
    source_len: u64,
    unit: Unit,
    /// The phase of position 0.
    origin: u64,
}

impl<'a, P: Pillar> MismGenerator<'a, P> {
    /// Over the circle, in step with the unit's own place in the second turn, so that there is room to the left.
    pub(super) fn on_pattern(strings: &'a Strings<'a, P>, unit: Unit) -> Self {
        Self::new(strings, strings.pattern, unit, strings.m + unit.start, 0)
    }

    /// Over the text, with `phase` at the position `at`.
    pub(super) fn on_text(strings: &'a Strings<'a, P>, unit: Unit, at: u64, phase: u64) -> Self {
        Self::new(strings, strings.text, unit, at, phase)
    }

    fn new(strings: &'a Strings<'a, P>, source: P::Fragment, unit: Unit, at: u64, phase: u64) -> Self {
        let origin = (phase + unit.q - at % unit.q) % unit.q;
        Self { strings, source, source_len: strings.backend.length(source), unit, origin }
    }

    #[inline]
    pub(super) fn phase(&self, at: u64) -> u64 {
        (at + self.origin) % self.unit.q
    }

    /// Takes the first misperiod off `span`, with all before it.
    pub(super) fn pop_first(&self, span: &mut Range<u64>) -> Result<Option<Misperiod>> {
        let Strings { backend, watch, .. } = *self.strings;
        while !span.is_empty() {
            watch.tick(2 * prices::LCP)?;
            let turn = self.turn_of(span.start);
            let (start, end) = (span.start - turn, self.source_len.min(span.end - turn));
            let from = |start| backend.extract(self.source, start, end);
            let mut clean = backend.lcp(from(start), self.unit_at(span.start));
            if clean == self.unit.q {
                clean += backend.lcp(from(start), from(start + clean));
            }
            span.start += clean;
            if start + clean < end {
                span.start += 1;
                return Ok(Some(self.misperiod(span.start - 1, turn)));
            }
        }
        Ok(None)
    }

    /// Takes the last misperiod off `span`, with all after it.
    pub(super) fn pop_last(&self, span: &mut Range<u64>) -> Result<Option<Misperiod>> {
        let Strings { backend, watch, .. } = *self.strings;
        while !span.is_empty() {
            watch.tick(2 * prices::LCP)?;
            let turn = self.turn_of(span.end - 1);
            let (start, end) = (span.start.saturating_sub(turn), span.end - turn);
            let until = |end| backend.extract(self.source, start, end);
            let mut clean = backend.lcp_r(until(end), self.unit_at(span.end));
            if clean == self.unit.q {
                clean += backend.lcp_r(until(end), until(end - clean));
            }
            span.end -= clean;
            if start + clean < end {
                span.end -= 1;
                return Ok(Some(self.misperiod(span.end, turn)));
            }
        }
        Ok(None)
    }

    /// Where the turn of the circle that holds `at` begins.
    #[inline]
    fn turn_of(&self, at: u64) -> u64 {
        if at < self.source_len { 0 } else { at - at % self.source_len }
    }

    /// The rotation of Q that should begin at `at`, and end there too.
    #[inline]
    fn unit_at(&self, at: u64) -> P::Fragment {
        let start = self.unit.start + self.phase(at);
        self.strings.part(self.strings.pattern, start..start + self.unit.q)
    }

    #[inline]
    fn misperiod(&self, at: u64, turn: u64) -> Misperiod {
        Misperiod { at, letter: self.strings.backend.access(self.source, at - turn), phase: self.phase(at) }
    }
}
