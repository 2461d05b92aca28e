//! Searching a grammar symbol by symbol, as in the paper's theorem on straight-line programs.
//!
//! A symbol *holds* the starts whose reach lies inside it. Those of a pair are held by one of its halves, or cross the
//! seam, and those of a run repeat with its unit. So each symbol needs one search, in a window of less than twice the
//! reach, and the counts add up from the leaves. Reporting walks down, past what holds no start or nothing but starts.

use std::collections::HashMap;

use super::search::{Flow, Goal, Query, Window};
use crate::Result;
use crate::paper::pillar::grammar::{Production, Span, Symbol, Symbols};
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;

/// The ranges of one seam that are kept for its next copy. With more, searching again costs little for each.
const KEPT_RANGES: usize = 64;
/// About what visiting a symbol takes.
const VISIT_WORK: usize = 50;

/// Searches one window, whose letters are given.
pub(super) type SearchWindow<'s> = dyn FnMut(Window, Span, &mut Goal) -> Result<Flow> + 's;

/// What is known of one symbol of the text.
#[derive(Default)]
struct SymbolStarts {
    /// The true starts that it holds.
    held: u64,
    /// Those in its own window.
    own: u64,
    /// The same as ranges, once known, if they are few.
    ranges: Option<Vec<(u64, u64)>>,
}

pub(super) struct ByRules<'s> {
    query: Query,
    symbols: &'s Symbols<'s>,
    /// A symbol up to this long is searched whole.
    leaf_len: u64,
    search: &'s mut SearchWindow<'s>,
    text: Symbol,
    /// The symbols with room for a start, children first, each with one place where it begins.
    listed: Vec<(Symbol, u64)>,
    known: HashMap<Symbol, SymbolStarts>,
    watch: &'s Watch<'s>,
}

/// A step of the walk that reports. The number is where the symbol begins in the text.
enum Step {
    Held(Symbol, u64),
    /// The symbol's own window, moved on by so many letters.
    Own(Symbol, u64, u64),
    /// A run, from the copy of its unit that begins after so many letters.
    Copies(Symbol, u64, u64),
}

impl<'s> ByRules<'s> {
    /// For the whole of `text`, which is long enough for an occurrence.
    pub(super) fn new(
        query: Query,
        symbols: &'s Symbols<'s>,
        text: Symbol,
        least_leaf_len: u64,
        search: &'s mut SearchWindow<'s>,
        watch: &'s Watch<'s>,
    ) -> Result<Self> {
        let leaf_len = least_leaf_len.max(query.reach().saturating_mul(2));
        let mut rules =
            Self { query, symbols, leaf_len, search, text, listed: Vec::new(), known: HashMap::new(), watch };
        rules.listed = rules.list(text)?;
        Ok(rules)
    }

    pub(super) fn run(mut self, goal: &mut Goal) -> Result<Flow> {
        let (text, listed) = (self.text, std::mem::take(&mut self.listed));
        for (done, &(symbol, at)) in listed.iter().enumerate() {
            self.watch.advance(done as u64, listed.len() as u64);
            if !matches!(goal, Goal::Any(_)) {
                self.count(symbol)?;
            } else if self.search_in(symbol, self.own_window(symbol, at), goal)?.is_break() {
                return Ok(Flow::Break(()));
            }
        }
        if let Goal::Count(count) = goal {
            **count += self.held(text);
        } else if matches!(goal, Goal::Starts(_)) && self.report(text, goal)?.is_break() {
            return Ok(Flow::Break(()));
        }
        // Under edit distance, the last starts have less than their reach.
        let all_starts = self.symbols.len(text) + 1 + self.query.slack() - self.query.m;
        self.search_in(text, Window::of(self.room(text)..all_starts), goal)
    }

    /// How many starts the symbol holds, true or not.
    fn room(&self, symbol: Symbol) -> u64 {
        (self.symbols.len(symbol) + 1).saturating_sub(self.query.reach())
    }

    fn held(&self, symbol: Symbol) -> u64 {
        self.known.get(&symbol).map_or(0, |known| known.held)
    }

    /// `None` for a symbol that is searched whole.
    fn production(&self, symbol: Symbol) -> Option<Production> {
        (self.symbols.len(symbol) > self.leaf_len).then(|| self.symbols.production(symbol))
    }

    /// The starts that no child holds; for a run, those in the first copy. The symbol begins at `at`.
    fn own_window(&self, symbol: Symbol, at: u64) -> Window {
        let room = self.room(symbol);
        let window = Window::of(match self.production(symbol) {
            Some(Production::Pair(left, _) | Production::Run(left)) => {
                self.room(left)..self.symbols.len(left).min(room)
            }
            _ => 0..room,
        });
        Window { reported_as: at + window.first, ..window }
    }

    fn search_in(&mut self, root: Symbol, window: Window, goal: &mut Goal) -> Result<Flow> {
        if window.starts == 0 {
            return Ok(Flow::Continue(()));
        }
        let letters = window.letters(self.query, self.symbols.len(root));
        (self.search)(window, Span { root, start: letters.start, end: letters.end }, goal)
    }

    fn list(&mut self, text: Symbol) -> Result<Vec<(Symbol, u64)>> {
        let (mut listed, mut pending) = (Vec::new(), memory::collected([(text, 0, false)])?);
        while let Some((symbol, at, has_children_listed)) = pending.pop() {
            self.watch.tick(VISIT_WORK)?;
            if has_children_listed {
                listed.try_push((symbol, at))?;
            } else if self.room(symbol) > 0 && !self.known.contains_key(&symbol) {
                self.known.try_reserve(1)?;
                self.known.insert(symbol, SymbolStarts::default());
                pending.try_push((symbol, at, true))?;
                match self.production(symbol) {
                    Some(Production::Pair(left, right)) => {
                        pending.try_extend([(right, at + self.symbols.len(left), false), (left, at, false)])?;
                    }
                    Some(Production::Run(unit)) => pending.try_push((unit, at, false))?,
                    _ => {}
                }
            }
        }
        Ok(listed)
    }

    /// The letters of all the windows that a search looks at.
    pub(super) fn expanded_len(&self) -> u64 {
        let lens = self.listed.iter().map(|&(symbol, _)| self.own_window(symbol, 0).starts + self.query.reach());
        lens.fold(0, u64::saturating_add)
    }

    fn count_in(&mut self, symbol: Symbol, window: Window) -> Result<u64> {
        let mut count = 0;
        self.search_in(symbol, window, &mut Goal::Count(&mut count)).map(|_| count)
    }

    /// Counts the true starts in a symbol whose children are counted.
    fn count(&mut self, symbol: Symbol) -> Result<()> {
        let window = self.own_window(symbol, 0);
        let own = self.count_in(symbol, window)?;
        let held = match self.production(symbol) {
            Some(Production::Pair(left, right)) => self.held(left) + own + self.held(right),
            Some(Production::Run(unit)) => {
                let (room, q) = (self.room(symbol), self.symbols.len(unit));
                let starts = if own == 0 { 0 } else { (room % q).saturating_sub(window.first) };
                let in_last_copy = self.count_in(symbol, Window { starts, ..window })?;
                self.symbols.len(symbol) / q * self.held(unit) + room / q * own + in_last_copy
            }
            _ => own,
        };
        self.known.entry(symbol).and_modify(|known| (known.held, known.own) = (held, own));
        Ok(())
    }

    fn report(&mut self, text: Symbol, goal: &mut Goal) -> Result<Flow> {
        let mut steps = memory::collected([Step::Held(text, 0)])?;
        while let Some(step) = steps.pop() {
            self.watch.tick(VISIT_WORK)?;
            let mut flow = Flow::Continue(());
            match step {
                Step::Held(symbol, at) => match (self.held(symbol), self.production(symbol)) {
                    (0, _) => {}
                    (held, _) if held == self.room(symbol) => flow = goal.take(at, at + held - 1),
                    (_, Some(Production::Pair(left, right))) => {
                        let seam = at + self.symbols.len(left);
                        steps.try_extend([Step::Held(right, seam), Step::Own(symbol, at, 0), Step::Held(left, at)])?;
                    }
                    (_, Some(_)) => steps.try_push(Step::Copies(symbol, at, 0))?,
                    (_, None) => steps.try_push(Step::Own(symbol, at, 0))?,
                },
                Step::Copies(run, at, shift) => {
                    if let Some(Production::Run(unit)) = self.production(run).filter(|_| shift < self.room(run)) {
                        let rest = Step::Copies(run, at, shift + self.symbols.len(unit));
                        steps.try_extend([rest, Step::Own(run, at, shift), Step::Held(unit, at + shift)])?;
                    }
                }
                Step::Own(symbol, at, shift) => flow = self.report_own(symbol, at, shift, goal)?,
            }
            if flow.is_break() {
                return Ok(flow);
            }
        }
        Ok(Flow::Continue(()))
    }

    fn report_own(&mut self, symbol: Symbol, at: u64, shift: u64, goal: &mut Goal) -> Result<Flow> {
        let Some(known) = self.known.get(&symbol).filter(|known| known.own > 0) else {
            return Ok(Flow::Continue(()));
        };
        // A run's last copies have room for only some of the window.
        let room = self.room(symbol) - shift;
        let mut give = |first: u64, last: u64| {
            if first < room {
                goal.take(at + shift + first, at + shift + last.min(room - 1))
            } else {
                Flow::Continue(())
            }
        };
        if let Some(ranges) = &known.ranges {
            return Ok(ranges.iter().try_for_each(|&(first, last)| give(first, last)));
        }
        let (mut ranges, mut count) = ([(0, 0); KEPT_RANGES], 0);
        let mut keep_and_give = |first, last, _| {
            ranges[count % KEPT_RANGES] = (first, last);
            count += 1;
            give(first, last)
        };
        let flow = self.search_in(symbol, self.own_window(symbol, 0), &mut Goal::Starts(&mut keep_and_give))?;
        let ranges = ranges.get(..count).map(|ranges| memory::collected(ranges.iter().copied())).transpose()?;
        self.known.entry(symbol).and_modify(|known| known.ranges = ranges);
        Ok(flow)
    }
}
