//! Which back end answers a query, and whether its windows are scanned instead.

use super::by_rules::ByRules;
use super::search::{Flow, Goal, Query, Window, in_blocks};
use super::store::{Grammar, Store};
use super::{Collection, Fragment};
use crate::limits::MAX_PATTERN_LEN;
use crate::paper::pillar::grammar::{Parsed, Parser, Span};
use crate::paper::pillar::indexed::{Indexed, Spelled};
use crate::paper::pillar::letters::Letters;
use crate::paper::pillar::sampled::Sampled;
use crate::paper::queries::check_query;
use crate::search::Scanner;
use crate::support::watch::Watch;
use crate::{Engine, Metric, Options, Result};

/// Scanning this many letters costs about what the paper's algorithm spends on a window for each of (k + 1)².
/// Scanning patterns up to that length thus keeps its bound.
const SCANNED_PER_STEP: u64 = 1024;
/// With fewer pattern letters than this for each mismatch, that algorithm saves neither time nor memory.
const SCANNED_PER_MISMATCH: u64 = 64;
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
        let query = Query { metric, m: pattern.len(), k: k as u64 };
        check_query(metric, [query.m, text.len()], query.k, &Options::new())?;
        Ok(Self { collection, query, pattern, text, watch: Watch::new(&collection.options) })
    }

    pub(super) fn run(&self, goal: &mut Goal) -> Result<Flow> {
        let (store, fragments) = (&self.collection.store, [self.pattern, self.text]);
        if self.text.len() + self.query.slack() < self.query.m {
            return Ok(Flow::Continue(()));
        }
        match (store, fragments.map(|fragment| store.bytes(fragment))) {
            (Store::ReadOnly(_), [Some(pattern), Some(text)]) if !self.scans(self.longest_in_memory()) => {
                self.sampled([pattern, text].map(Letters::plain), goal)
            }
            (Store::Indexed(grammar, _), [Some(pattern), Some(text)]) if !self.scans(self.longest_in_time()) => {
                self.indexed(grammar, [pattern, text], goal)
            }
            (Store::Indexed(grammar, _), [None, _] | [_, None]) | (Store::Grammar(grammar), _) => {
                self.by_rules(grammar, goal)
            }
            (Store::Packed(packed), _) => {
                let [packed] = &**packed;
                let [pattern, text] = fragments.map(|Fragment { string, start, end }| {
                    packed.letters(string as usize).part(start as usize, end as usize)
                });
                if !self.scans(self.longest_in_memory()) {
                    return self.sampled([pattern, text], goal);
                }
                let mut buffer = Vec::new();
                let scanner = self.scanner(packed.unpack(pattern, &mut buffer)?)?;
                self.in_blocks(|window, start, end| {
                    window.scan(&scanner, packed.unpack(text.part(start, end), &mut buffer)?, goal, &self.watch)
                })
            }
            (_, bytes) => {
                let [pattern, text] = bytes.map(Option::unwrap_or_default);
                let scanner = self.scanner(pattern)?;
                self.in_blocks(|window, start, end| window.scan(&scanner, &text[start..end], goal, &self.watch))
            }
        }
    }

    /// Whether to scan, given the longest Hamming pattern for which that pays. Edit distance reads every letter anyway.
    fn scans(&self, longest: u64) -> bool {
        let Query { metric, m, k } = self.query;
        let longest = longest.max(k.saturating_mul(SCANNED_PER_MISMATCH)).min(MAX_PATTERN_LEN as u64);
        self.collection.options.engine == Engine::Auto && (metric == Metric::Edit || m <= longest)
    }

    /// The longest pattern for which a scan is no slower than a grammar's operations.
    fn longest_in_time(&self) -> u64 {
        (self.query.k + 1).saturating_pow(2).saturating_mul(SCANNED_PER_STEP)
    }

    /// The longest pattern whose scan fits the index memory.
    fn longest_in_memory(&self) -> u64 {
        (self.index_memory() as u64 / SCANNER_BYTES_PER_LETTER).max(ALWAYS_SCANNED)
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

    fn sampled(&self, [pattern, text]: [Letters; 2], goal: &mut Goal) -> Result<Flow> {
        self.in_blocks(|window, start, end| {
            let strings = Sampled::new([pattern, text.part(start, end)], self.index_memory(), &self.watch);
            window.search(self.query, &strings, strings.wholes(), goal, &self.watch)
        })
    }

    fn indexed(&self, grammar: &Grammar, letters: [&[u8]; 2], goal: &mut Goal) -> Result<Flow> {
        let spans = [self.pattern, self.text].map(|fragment| grammar.ropes.span(fragment).unwrap_or(Span::EMPTY));
        let strings = Indexed(Parsed::new(&grammar.symbols, spans, &self.watch)?);
        let fragments = [0, 1].map(|side| Spelled { letters: letters[side], span: spans[side] });
        Window::of(0..self.text.len()).search(self.query, &strings, fragments, goal, &self.watch)
    }

    fn by_rules(&self, grammar: &Grammar, goal: &mut Goal) -> Result<Flow> {
        let (query, watch, mut symbols) = (self.query, &self.watch, grammar.symbols.layer());
        let mut parser = Parser::new(&mut symbols, watch);
        let pattern = grammar.ropes.parse(self.pattern, &mut parser)?;
        let text = grammar.ropes.parse(self.text, &mut parser)?;
        let strings = Parsed::new(&symbols, [pattern, text], watch)?;
        let is_wide = symbols.is_wide(pattern.root) || symbols.is_wide(text.root);
        if is_wide || !self.scans(self.longest_in_time().min(LONGEST_SPELLED)) {
            let mut search = |window: Window, letters, goal: &mut Goal| {
                window.search(query, &strings, [pattern, letters], goal, watch)
            };
            return ByRules::new(query, &symbols, 0, &mut search, watch).run(text.root, goal);
        }
        // The pattern is spelled out only when the text has passed its limit.
        let (mut scanner, mut buffer) = (None, Vec::new());
        let mut scan = |window: Window, letters, goal: &mut Goal| {
            let scanner = match &mut scanner {
                Some(scanner) => scanner,
                None => scanner.insert(strings.expand(pattern, &mut buffer).and_then(|()| self.scanner(&buffer))?),
            };
            strings.expand(letters, &mut buffer)?;
            window.scan(scanner, &buffer, goal, watch)
        };
        ByRules::new(query, &symbols, SCANNED_LEAF_LEN, &mut scan, watch).run(text.root, goal)
    }
}
