//! The part of a fragment's parse that is the same wherever the fragment stands.
//!
//! At each level, only the first and the last symbol of a fragment can join something outside it. Peel those off,
//! and the rest parses alike in any context. The peeled symbols, at most two runs a level, spell the fragment.

use super::Span;
use super::symbols::{Level, Production, Symbol, Symbols, leads};
use crate::Result;

/// Room for two walks down a parse tree, so that walking never allocates.
#[derive(Default)]
pub(super) struct Paths(pub(super) [Vec<(Symbol, u64)>; 2]);

impl Paths {
    /// Makes room for any walk below `root`.
    pub(super) fn fit(&mut self, symbols: &Symbols, root: Symbol) -> Result<()> {
        for path in &mut self.0 {
            path.clear();
            path.try_reserve(symbols.level(root) as usize + 2)?;
        }
        Ok(())
    }
}

/// A place in a parse tree: the symbols from the root down, each with its start.
pub(super) struct Cursor<'c> {
    symbols: &'c Symbols<'c>,
    path: &'c mut Vec<(Symbol, u64)>,
    /// Seeks, and symbols entered.
    pub(super) steps: usize,
}

impl<'c> Cursor<'c> {
    pub(super) fn new(symbols: &'c Symbols<'c>, root: Symbol, path: &'c mut Vec<(Symbol, u64)>) -> Self {
        path.clear();
        path.push((root, 0));
        Self { symbols, path, steps: 0 }
    }

    /// The symbol over `position` once `level` is done, and its start. Cheap near the last answer.
    #[inline]
    pub(super) fn seek(&mut self, position: u64, level: Level) -> (Symbol, u64) {
        let symbols = self.symbols;
        self.steps += 1;
        while let [_, .., (symbol, start)] = self.path[..]
            && (position.wrapping_sub(start) >= symbols.len(symbol) || symbols.level(symbol) <= level)
        {
            self.path.pop();
        }
        let mut here = self.path[self.path.len() - 1];
        while symbols.level(here.0) > level {
            here = child(symbols, here, position);
            self.path.push(here);
            self.steps += 1;
        }
        here
    }
}

/// The child over `position` of a symbol with its start. A letter is its own.
#[inline]
pub(super) fn child(symbols: &Symbols, (symbol, start): (Symbol, u64), position: u64) -> (Symbol, u64) {
    match symbols.production(symbol) {
        Production::Letter(_) => (symbol, start),
        Production::Pair(left, _) if position - start < symbols.len(left) => (left, start),
        Production::Pair(left, right) => (right, start + symbols.len(left)),
        Production::Run(unit) => (unit, position - (position - start) % symbols.len(unit)),
    }
}

/// Copies of a symbol that every occurrence of a fragment has in its parse.
#[derive(Clone, Copy)]
pub(super) struct Peeled {
    pub(super) symbol: Symbol,
    pub(super) count: u64,
    /// Where they begin in the fragment's root.
    pub(super) start: u64,
    /// The level at which they might first join what is outside the fragment.
    pub(super) level: Level,
}

/// Peels `span` from both ends, level by level, until nothing is left. Returns the steps that it took.
pub(super) fn peel(symbols: &Symbols, span: Span, paths: &mut Paths, mut take: impl FnMut(Peeled)) -> usize {
    let [mut front, mut back] = paths.0.each_mut().map(|path| Cursor::new(symbols, span.root, path));
    let (mut start, mut end, mut level) = (span.start, span.end, 0);
    while start < end {
        level += 1;
        for (cursor, is_front) in [(&mut front, true), (&mut back, false)] {
            if start == end {
                break;
            }
            let (outer, outer_start) = cursor.seek(if is_front { start } else { end - 1 }, last_run_level(level));
            let symbol = match symbols.production(outer) {
                _ if level.is_multiple_of(2) && leads(outer, level) == is_front => continue,
                _ if level.is_multiple_of(2) => outer,
                Production::Run(unit) if symbols.level(outer) == level => unit,
                // An older symbol has already taken in its equal neighbours.
                _ if symbols.level(outer) + 1 < level => continue,
                _ => outer,
            };
            let (from, to) = (outer_start.max(start), (outer_start + symbols.len(outer)).min(end));
            take(Peeled { symbol, count: (to - from) / symbols.len(symbol), start: from, level });
            (start, end) = if is_front { (to, end) } else { (start, from) };
        }
    }
    front.steps + back.steps
}

/// The odd level among `level` and the one before it.
pub(super) fn last_run_level(level: Level) -> Level {
    (level - 1) | 1
}
