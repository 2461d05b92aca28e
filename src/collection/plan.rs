//! Which back end answers a query, and whether its windows are scanned instead.

use std::cell::{Cell, OnceCell};

use super::by_rules::ByRules;
use super::search::{Flow, Goal, Query, Window, in_blocks};
use super::store::{Grammar, IndexedBytes, Store};
use super::{Collection, Fragment};
use crate::block::prices;
use crate::limits::{MAX_EXPANDED_LEN, MAX_PATTERN_LEN};
use crate::paper::mismatch::Strings;
use crate::paper::pillar::Pillar;
use crate::paper::pillar::breaks::get_or_try;
use crate::paper::pillar::grammar::{Parsed, Parser, Span};
use crate::paper::pillar::indexed::{Indexed, Spelled};
use crate::paper::pillar::letters::Letters;
use crate::paper::pillar::sampled::{Coded, Sampled};
use crate::paper::queries::{PatternPlan, check_query};
use crate::search::Scanner;
use crate::support::watch::Watch;
use crate::{Engine, Error, Metric, Options, Result};

/// A longer Hamming pattern is not spelled out from a grammar just to save time.
const LONGEST_SPELLED: u64 = 1 << 20;
/// A pattern up to this long is scanned however little index memory there is.
const ALWAYS_SCANNED: u64 = 4096;
/// About the most that a `Scanner` takes for each letter of its pattern.
const SCANNER_BYTES_PER_LETTER: u64 = 256;
/// A scan of fewer letters would cost mostly its start.
const SCANNED_LEAF_LEN: u64 = 4096;
/// The default index memory is a byte for this many letters. With DNA's own quarter, that stays below half a byte.
const LETTERS_PER_INDEX_BYTE: u64 = 5;

/// One checked query on a collection.
pub(super) struct Plan<'p> {
    collection: &'p Collection<'p>,
    query: Query,
    pattern: Fragment,
    text: Fragment,
    /// Made for the first window that is not scanned.
    pattern_plan: OnceCell<PatternPlan>,
    pub(super) watch: Watch<'p>,
}

impl<'p> Plan<'p> {
    pub(super) fn new(
        collection: &'p Collection<'p>,
        pattern: Fragment,
        text: Fragment,
        metric: Metric,
        k: usize,
    ) -> Result<Self> {
        collection.store.check(pattern, "pattern")?;
        collection.store.check(text, "text")?;
        // Without errors the metrics agree.
        let metric = if k == 0 { Metric::Hamming } else { metric };
        let query = Query { metric, m: pattern.len(), k: k as u64 };
        check_query(metric, [query.m, text.len()], query.k, &Options::new())?;
        Ok(Self {
            collection,
            query,
            pattern,
            text,
            pattern_plan: OnceCell::new(),
            watch: Watch::new(&collection.options),
        })
    }

    pub(super) fn run(&self, goal: &mut Goal) -> Result<Flow> {
        let (store, fragments) = (&self.collection.store, [self.pattern, self.text]);
        if self.text.len() + self.query.slack() < self.query.m {
            return Ok(Flow::Continue(()));
        }
        let longest_indexed = prices::longest_scanned(self.query.metric, self.query.k);
        match (store, fragments.map(|fragment| store.bytes(fragment))) {
            (Store::ReadOnly(_), [Some(pattern), Some(text)]) if !self.scans(self.longest_in_memory()) => self
                .in_blocks(|window, start, end| {
                    self.sampled(window, [pattern, &text[start..end]].map(Letters::plain), goal)
                }),
            (Store::Indexed(grammar, bytes), [Some(_), Some(_)]) if !self.scans(longest_indexed) => {
                self.indexed(grammar, &bytes[0], goal)
            }
            (Store::Indexed(grammar, _), [None, _] | [_, None]) | (Store::Grammar(grammar), _) => {
                self.by_rules(grammar, goal)
            }
            (Store::Packed(packed), _) => {
                let part = |Fragment { string, start, end }| {
                    packed[0].string(string as usize).part(start as usize, end as usize)
                };
                self.packed(fragments.map(part), goal)
            }
            (_, bytes) => {
                let [pattern, text] = bytes.map(Option::unwrap_or_default);
                let scanner = self.scanner(pattern)?;
                self.in_blocks(|window, start, end| window.scan(&scanner, &text[start..end], goal, &self.watch))
            }
        }
    }

    /// Whether to scan, given the longest pattern for which that pays.
    fn scans(&self, longest: u64) -> bool {
        self.collection.options.engine == Engine::Auto && self.query.m <= longest.min(MAX_PATTERN_LEN as u64)
    }

    /// The longest pattern that is scanned where memory is short. With edits, a repeat takes so many long comparisons
    /// that only a matcher's index serves.
    fn longest_in_memory(&self) -> u64 {
        let fitting = (self.index_memory() as u64 / SCANNER_BYTES_PER_LETTER).max(ALWAYS_SCANNED);
        let Query { metric, k, .. } = self.query;
        if metric == Metric::Edit { u64::MAX } else { fitting.max(k * prices::SCANNED_PER_MISMATCH) }
    }

    fn index_memory(&self) -> usize {
        let default = usize::try_from(self.collection.letters / LETTERS_PER_INDEX_BYTE).unwrap_or(usize::MAX);
        self.collection.options.index_memory.unwrap_or(default)
    }

    fn scanner(&self, pattern: &[u8]) -> Result<Scanner<'_>> {
        Scanner::new(pattern, self.query.metric, self.query.k as usize, &self.watch)
    }

    /// For a text that is in memory.
    fn in_blocks(&self, mut search: impl FnMut(Window, usize, usize) -> Result<Flow>) -> Result<Flow> {
        in_blocks(self.query, self.text.len(), &self.watch, |window, letters| {
            search(window, letters.start as usize, letters.end as usize)
        })
    }

    /// Runs the paper's algorithm on one window, whose letters are `text`.
    fn search<P: Pillar>(
        &self,
        window: Window,
        backend: &P,
        [pattern, text]: [P::Fragment; 2],
        goal: &mut Goal,
    ) -> Result<Flow> {
        let strings = Strings::new(backend, pattern, text, &self.watch);
        let plan = get_or_try(&self.pattern_plan, || PatternPlan::new(&strings, self.query.metric, self.query.k))?;
        window.search(plan, &strings, goal)
    }

    fn sampled(&self, window: Window, sides: [Letters; 2], goal: &mut Goal) -> Result<Flow> {
        let backend = Sampled::new(sides, self.index_memory(), &self.watch);
        self.search(window, &backend, backend.wholes(), goal)
    }

    fn packed(&self, [pattern, text]: [Coded; 2], goal: &mut Goal) -> Result<Flow> {
        let (watch, mut pattern_buffer, mut buffer) = (&self.watch, Vec::new(), Vec::new());
        if self.scans(self.longest_in_memory()) {
            let scanner = self.scanner(pattern.unpack(&mut buffer, watch)?)?;
            return self.in_blocks(|window, start, end| {
                window.scan(&scanner, text.part(start, end).unpack(&mut buffer, watch)?, goal, watch)
            });
        } else if let Some(pattern) = pattern.recoded(text, &mut pattern_buffer, watch)? {
            return self
                .in_blocks(|window, start, end| self.sampled(window, [pattern, text.numbers.part(start, end)], goal));
        }
        // The text's code lacks a letter of the pattern, so they are compared as bytes.
        let pattern = pattern.unpack(&mut pattern_buffer, watch)?;
        self.in_blocks(|window, start, end| {
            self.sampled(window, [pattern, text.part(start, end).unpack(&mut buffer, watch)?].map(Letters::plain), goal)
        })
    }

    fn indexed(&self, grammar: &Grammar, bytes: &IndexedBytes, goal: &mut Goal) -> Result<Flow> {
        let fragments = [self.pattern, self.text].map(|fragment| Spelled {
            start: bytes.places[fragment.string as usize].as_ref().map_or(0, |place| place.start)
                + fragment.start as usize,
            span: grammar.ropes.span(fragment).unwrap_or(Span::EMPTY),
        });
        let grammar = Parsed::new(&grammar.symbols, fragments.map(|fragment| fragment.span), &self.watch)?;
        let backend = Indexed { bytes: &bytes.all, grammar, watch: &self.watch };
        self.search(Window::of(0..self.text.len()), &backend, fragments, goal)
    }

    fn by_rules(&self, grammar: &Grammar, goal: &mut Goal) -> Result<Flow> {
        let (query, watch, mut symbols) = (self.query, &self.watch, grammar.symbols.layer());
        let mut parser = Parser::new(&mut symbols, watch);
        let pattern = grammar.ropes.parse(self.pattern, &mut parser)?;
        let text = grammar.ropes.parse(self.text, &mut parser)?;
        let backend = Parsed::new(&symbols, [pattern, text], watch)?;
        let is_wide = symbols.is_wide(pattern.root) || symbols.is_wide(text.root);
        let longest = if query.metric == Metric::Edit { u64::MAX } else { LONGEST_SPELLED };
        let scans = Cell::new(!is_wide && self.scans(prices::longest_scanned(query.metric, query.k).min(longest)));
        let (mut scanner, mut buffer) = (None, Vec::new());
        let mut search = |window: Window, letters, goal: &mut Goal| {
            if !scans.get() {
                return self.search(window, &backend, [pattern, letters], goal);
            }
            let scanner = match &mut scanner {
                Some(scanner) => scanner,
                None => scanner.insert(backend.expand(pattern, &mut buffer).and_then(|()| self.scanner(&buffer))?),
            };
            backend.expand(letters, &mut buffer)?;
            window.scan(scanner, &buffer, goal, watch)
        };
        let leaf_len = if scans.get() { SCANNED_LEAF_LEN } else { 0 };
        let rules = ByRules::new(query, &symbols, text.root, leaf_len, &mut search, watch)?;
        let len = rules.expanded_len();
        if query.metric == Metric::Edit && len > MAX_EXPANDED_LEN {
            if !prices::selects_anchors(query.m, query.k) {
                return Err(Error::limit(format!(
                    "edit distance would expand {len} letters of the text, more than the limit of {MAX_EXPANDED_LEN}"
                )));
            }
            scans.set(false);
        }
        rules.run(goal)
    }
}
