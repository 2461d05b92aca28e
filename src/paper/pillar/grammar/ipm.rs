//! IPM on the grammar.
//!
//! The last symbols peeled from the pattern, its anchor, are in the parse of each occurrence. Every occurrence
//! touches the text's middle, and at the anchor's level it has no more symbols than were peeled, so a few symbols
//! around the middle are all the candidates. LCP confirms them, a whole run at a time.

use std::ops::RangeInclusive;

use super::peel::{Cursor, Peeled, last_run_level, peel};
use super::{Parsed, Production, Span};
use crate::paper::pillar::{Pillar, Progression};

pub(super) fn occurrences(strings: &Parsed, pattern: Span, text: Span) -> Progression {
    let (symbols, m) = (strings.symbols, pattern.len());
    let (mut anchor, mut parts) = (None, 0);
    let steps =
        peel(symbols, pattern, &mut strings.paths.borrow_mut(), |part| (anchor, parts) = (Some(part), parts + 1));
    strings.charge(steps);
    let Some(anchor) = anchor.filter(|_| m <= text.len()) else { return Progression::EMPTY };
    let offset = anchor.start - pattern.start;
    let candidates = Candidates { strings, pattern, text, anchor, places: text.start + offset..=text.end - m + offset };

    let (level, path) = (last_run_level(anchor.level), &mut strings.walk.borrow_mut().0[0]);
    let mut cursor = Cursor::new(symbols, text.root, path);
    let mut at = (text.start + m).min(*candidates.places.end());
    for _ in 0..=parts {
        at = cursor.seek(at, level).1.saturating_sub(1).max(*candidates.places.start());
        if at == *candidates.places.start() {
            break;
        }
    }
    let mut found = Progression::EMPTY;
    for _ in 0..2 * parts + 3 {
        let (symbol, start) = cursor.seek(at, level);
        at = start + symbols.len(symbol);
        let is_its_run = symbols.production(symbol) == Production::Run(anchor.symbol);
        if symbol == anchor.symbol || is_its_run {
            found = joined(found, candidates.in_run(start, at));
        }
        if at > *candidates.places.end() {
            break;
        }
    }
    strings.charge(cursor.steps);
    found
}

struct Candidates<'s> {
    strings: &'s Parsed<'s>,
    pattern: Span,
    text: Span,
    anchor: Peeled,
    /// Where the anchor may begin in the text's root.
    places: RangeInclusive<u64>,
}

impl Candidates<'_> {
    /// The occurrences whose anchor lies in `start..end`, which holds copies of the anchor's symbol.
    fn in_run(&self, start: u64, end: u64) -> Progression {
        let Self { strings, pattern, text, anchor, .. } = *self;
        let (q, offset) = (strings.symbols.len(anchor.symbol), anchor.start - pattern.start);
        let Some(spare) = (end - start).checked_sub(anchor.count * q) else { return Progression::EMPTY };
        let (mut first, mut last) = (start.max(*self.places.start()), (start + spare).min(*self.places.end()));
        let mut needs_check = true;
        if spare > 0 {
            let (before, after) = self.reach_of_period(pattern, anchor.start, q);
            let (text_before, text_after) = self.reach_of_period(Span::whole(strings.symbols, text.root), start, q);
            // The pattern's periodic stretch lies in the text's, and where it ends early, the text's ends too.
            let leftmost = start - text_before + before;
            let Some(rightmost) = (start + text_after).checked_sub(after) else { return Progression::EMPTY };
            (first, last) = (first.max(leftmost), last.min(rightmost));
            if before < offset {
                last = last.min(leftmost);
            } else if after < pattern.len() - offset {
                first = first.max(rightmost);
            } else {
                needs_check = false;
            }
        }
        first = start + (first - start).next_multiple_of(q);
        let is_at = |place: u64| strings.lcp(pattern, Span { start: place - offset, ..text }) == pattern.len();
        if first > last || (needs_check && !is_at(first)) {
            return Progression::EMPTY;
        }
        Progression { first: first - offset - text.start, step: q, count: (last - first) / q + 1 }
    }

    /// How far before and after `at` the `q` letters from there repeat within `span`.
    fn reach_of_period(&self, span: Span, at: u64, q: u64) -> (u64, u64) {
        let before = self.strings.lcp_r(Span { end: at, ..span }, Span { end: at + q, ..span });
        (before, q + self.strings.lcp(Span { start: at, ..span }, Span { start: at + q, ..span }))
    }
}

/// Two parts of one progression, in order.
fn joined(earlier: Progression, later: Progression) -> Progression {
    match (earlier.count, later.count) {
        (0, _) => later,
        (_, 0) => earlier,
        (1, more) => Progression { first: earlier.first, step: later.first - earlier.first, count: 1 + more },
        (some, more) => Progression { count: some + more, ..earlier },
    }
}
