//! The grammar back end, for the paper's dynamic and fully compressed settings.
//!
//! A string is parsed level by level, as in recompression. Odd levels turn each run of one symbol into a new symbol.
//! Even levels give each symbol a hash bit, and pair a 1 with a 0 that follows it. A symbol is looked up by
//! its children, so equal strings get the same symbol and different strings never do.
//!
//! The bits come from a fixed hash and decide only the time. With N letters there are O(log N) levels in
//! expectation; access, LCP and concatenation take O(log N), and IPM O(log N) for each of O(log N) candidates,
//! of which there are usually one or two.

mod ipm;
mod lcp;
mod parser;
mod peel;
mod symbols;

use std::cell::RefCell;

pub(crate) use parser::Parser;
use peel::{Paths, child};
pub(crate) use symbols::{Production, Symbol, Symbols};

use super::{Pillar, Progression};
use crate::Result;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

/// About what spelling out one letter takes.
const LETTER_WORK: usize = 5;
/// About what one step in a parse tree takes.
const STEP_WORK: usize = 6;

/// The letters `start..end` of a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) root: Symbol,
    pub(crate) start: u64,
    pub(crate) end: u64,
}

impl Span {
    pub(crate) const EMPTY: Self = Self { root: 0, start: 0, end: 0 };

    pub(crate) fn whole(symbols: &Symbols, root: Symbol) -> Self {
        Self { root, start: 0, end: symbols.len(root) }
    }

    pub(crate) fn len(self) -> u64 {
        self.end - self.start
    }

    pub(crate) fn part(self, start: u64, end: u64) -> Self {
        debug_assert!(start <= end && end <= self.len());
        Self { root: self.root, start: self.start + start, end: self.start + end }
    }
}

/// One search's view of a grammar.
pub(crate) struct Parsed<'a> {
    symbols: &'a Symbols<'a>,
    paths: RefCell<Paths>,
    /// For the walk that IPM keeps up between its LCP queries.
    walk: RefCell<Paths>,
    watch: &'a Watch<'a>,
}

impl<'a> Parsed<'a> {
    /// A view of two spans, and of every symbol below their roots.
    pub(crate) fn new(symbols: &'a Symbols<'a>, spans: [Span; 2], watch: &'a Watch<'a>) -> Result<Self> {
        let (mut paths, mut walk) = (Paths::default(), Paths::default());
        for span in spans {
            paths.fit(symbols, span.root)?;
            walk.fit(symbols, span.root)?;
        }
        Ok(Self { symbols, paths: RefCell::new(paths), walk: RefCell::new(walk), watch })
    }

    fn charge(&self, steps: usize) {
        self.watch.charge(steps * STEP_WORK);
    }

    fn common<const BACKWARD: bool>(&self, a: Span, b: Span) -> u64 {
        let (len, steps) = lcp::common::<BACKWARD>(self.symbols, a, b, &mut self.paths.borrow_mut());
        self.charge(steps);
        len
    }

    /// Replaces `out` by the letters of `span`, which are bytes.
    pub(crate) fn expand(&self, span: Span, out: &mut Vec<u8>) -> Result<()> {
        out.clear();
        let len = usize::try_from(span.len()).unwrap_or(usize::MAX);
        out.try_reserve(len)?;
        if len == 0 {
            return Ok(());
        }
        let stack = &mut self.paths.borrow_mut().0[0];
        let mut reader = lcp::Reader::<false>::new(self.symbols, span, stack);
        while out.len() < len {
            self.watch.tick(LETTER_WORK)?;
            let (byte, count) = reader.next_letters();
            out.try_resize_watched(out.len() + count.min((len - out.len()) as u64) as usize, byte as u8, self.watch)?;
        }
        Ok(())
    }
}

impl Pillar for Parsed<'_> {
    type Fragment = Span;

    fn length(&self, fragment: Span) -> u64 {
        fragment.len()
    }

    fn extract(&self, fragment: Span, start: u64, end: u64) -> Span {
        fragment.part(start, end)
    }

    fn access(&self, fragment: Span, index: u64) -> u32 {
        let mut here = (fragment.root, 0);
        loop {
            if let Production::Letter(letter) = self.symbols.production(here.0) {
                return letter;
            }
            self.charge(1);
            here = child(self.symbols, here, fragment.start + index);
        }
    }

    fn lcp(&self, a: Span, b: Span) -> u64 {
        self.common::<false>(a, b)
    }

    fn lcp_r(&self, a: Span, b: Span) -> u64 {
        self.common::<true>(a, b)
    }

    fn ipm(&self, pattern: Span, text: Span) -> Progression {
        // A search that is stopped finds nothing, and the caller's next look at the watch fails.
        self.watch.tick(STEP_WORK).map_or(Progression::EMPTY, |()| ipm::occurrences(self, pattern, text))
    }
}
