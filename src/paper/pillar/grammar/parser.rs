//! Making the symbol of a string from letters and from fragments of other symbols.
//!
//! A fragment enters as its O(log N) peeled symbols. The level at which two neighbours join follows from the two
//! alone, so the joins wait in one list for each level, and each costs O(1).

use std::mem;

use super::Span;
use super::peel::{Paths, peel};
use super::symbols::{Level, Symbol, Symbols};
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// Items that are parsed together. They fit the second-level cache.
const BATCH: usize = 1 << 13;
/// Peeling takes about this long for each level.
const PEEL_WORK: usize = 20;
const NONE: u32 = u32::MAX;
/// No join is due at the level of letters.
const NEVER: Level = 0;

/// Copies of one symbol, in a linked list where neighbours have different symbols.
#[derive(Clone, Copy)]
struct Item {
    symbol: Symbol,
    count: u64,
    previous: u32,
    next: u32,
    /// The level at which the copies become a run, or the one copy pairs with the next item.
    due: Level,
}

/// A string being put together.
pub(crate) struct Parser<'p, 'a> {
    symbols: &'p mut Symbols<'a>,
    watch: &'p Watch<'p>,
    items: Vec<Item>,
    /// For each level, the last of its `joins`.
    agenda: Vec<u32>,
    /// An item that was due at some level, and the join before it at that level.
    joins: Vec<(u32, u32)>,
    paths: Paths,
}

impl<'p, 'a> Parser<'p, 'a> {
    pub(crate) fn new(symbols: &'p mut Symbols<'a>, watch: &'p Watch<'p>) -> Self {
        Self { symbols, watch, items: Vec::new(), agenda: Vec::new(), joins: Vec::new(), paths: Paths::default() }
    }

    pub(crate) fn push_letters(&mut self, letters: impl Iterator<Item = u32>) -> Result<()> {
        for letter in letters {
            if self.items.len() >= BATCH {
                let so_far = self.finish()?;
                self.push_span(so_far)?;
            }
            self.watch.tick(1)?;
            let symbol = self.symbols.letter(letter, self.watch)?;
            self.push(symbol, 1)?;
        }
        Ok(())
    }

    pub(crate) fn push_span(&mut self, span: Span) -> Result<()> {
        let levels = self.symbols.level(span.root) as usize + 2;
        self.watch.tick(levels * PEEL_WORK)?;
        self.paths.fit(self.symbols, span.root)?;
        let mut peeled = crate::support::memory::with_capacity(2 * levels)?;
        peel(self.symbols, span, &mut self.paths, |part| peeled.push(part));
        peeled.sort_unstable_by_key(|part| part.start);
        peeled.iter().try_for_each(|part| self.push(part.symbol, part.count))
    }

    #[inline]
    fn push(&mut self, symbol: Symbol, count: u64) -> Result<()> {
        let index = self.items.len() as u32;
        match self.items.last_mut() {
            Some(last) if last.symbol == symbol => {
                last.count += count;
                return Ok(());
            }
            Some(last) => last.next = index,
            None => {}
        }
        let previous = index.checked_sub(1).unwrap_or(NONE);
        self.items.try_push(Item { symbol, count, previous, next: NONE, due: NEVER })
    }

    /// The whole of the symbol for what was pushed. The parser is then empty.
    pub(crate) fn finish(&mut self) -> Result<Span> {
        (0..self.items.len() as u32).try_for_each(|index| self.schedule(index))?;
        let mut level = 1;
        while level < self.agenda.len() {
            let mut join = mem::replace(&mut self.agenda[level], NONE);
            while let Some(&(index, earlier)) = self.joins.get(join as usize) {
                if self.items[index as usize].due as usize == level {
                    self.join(index)?;
                }
                join = earlier;
            }
            level += 1;
        }
        let whole = self.items.first().map_or(Span::EMPTY, |item| Span::whole(self.symbols, item.symbol));
        self.items.clear();
        self.joins.clear();
        Ok(whole)
    }

    #[inline]
    fn schedule(&mut self, index: u32) -> Result<()> {
        let Some(&item) = self.items.get(index as usize) else { return Ok(()) };
        let due = match self.items.get(item.next as usize) {
            _ if item.count > 1 => self.symbols.level(item.symbol) + 1,
            Some(next) if next.count == 1 => self.symbols.pair_level(item.symbol, next.symbol),
            _ => NEVER,
        };
        self.items[index as usize].due = due;
        if due == NEVER || due == item.due {
            return Ok(());
        }
        if self.agenda.len() <= due as usize {
            self.agenda.try_resize(due as usize + 1, NONE)?;
        }
        let earlier = mem::replace(&mut self.agenda[due as usize], self.joins.len() as u32);
        self.joins.try_push((index, earlier))
    }

    fn join(&mut self, mut index: u32) -> Result<()> {
        let item = self.items[index as usize];
        let symbol = if item.count > 1 {
            self.symbols.run(item.symbol, item.count, self.watch)?
        } else {
            let right = self.unlink_next(index).symbol;
            self.symbols.pair(item.symbol, right, item.due, self.watch)?
        };
        self.items[index as usize] = Item { symbol, count: 1, ..self.items[index as usize] };
        let has_symbol = |items: &[Item], at: u32| items.get(at as usize).is_some_and(|item| item.symbol == symbol);
        if has_symbol(&self.items, item.previous) {
            index = item.previous;
        }
        while has_symbol(&self.items, self.items[index as usize].next) {
            self.items[index as usize].count += self.unlink_next(index).count;
        }
        self.schedule(self.items[index as usize].previous)?;
        self.schedule(index)
    }

    /// Takes out the item after `index`. The first item thus always stays.
    fn unlink_next(&mut self, index: u32) -> Item {
        let gone = self.items[index as usize].next as usize;
        self.items[gone].due = NEVER;
        let gone = self.items[gone];
        self.items[index as usize].next = gone.next;
        if let Some(after) = self.items.get_mut(gone.next as usize) {
            after.previous = index;
        }
        gone
    }
}
