//! LCP and LCP_R on the grammar.
//!
//! Both strings are read as stacks of symbols. Equal symbols are skipped, and of two different ones the longer is
//! opened. Equal stretches parse alike but for their ends, so O(log N) symbols are opened.

use super::Span;
use super::peel::Paths;
use super::symbols::{Production, Symbol, Symbols};

/// The rest of a string, as copies of symbols with the nearest on top.
pub(super) struct Reader<'r, const BACKWARD: bool> {
    symbols: &'r Symbols<'r>,
    stack: &'r mut Vec<(Symbol, u64)>,
    /// Symbols opened or skipped.
    steps: usize,
}

impl<'r, const BACKWARD: bool> Reader<'r, BACKWARD> {
    /// `span` is not empty. The reader goes on past its far end.
    pub(super) fn new(symbols: &'r Symbols<'r>, span: Span, stack: &'r mut Vec<(Symbol, u64)>) -> Self {
        stack.clear();
        stack.push((span.root, 1));
        let mut reader = Self { symbols, stack, steps: 0 };
        let mut ahead = if BACKWARD { symbols.len(span.root) - span.end } else { span.start };
        while ahead > 0 {
            let (symbol, count) = reader.top();
            let len = symbols.len(symbol);
            if ahead < len {
                reader.open();
            } else {
                let copies = if count == 1 { 1 } else { count.min(ahead / len) };
                reader.skip(copies);
                ahead -= copies * len;
            }
        }
        reader
    }

    #[inline]
    fn top(&self) -> (Symbol, u64) {
        self.stack[self.stack.len() - 1]
    }

    #[inline]
    fn skip(&mut self, copies: u64) {
        let last = self.stack.len() - 1;
        self.steps += 1;
        self.stack[last].1 -= copies;
        if self.stack[last].1 == 0 {
            self.stack.pop();
        }
    }

    /// Replaces the nearest symbol by its children. False for a letter.
    #[inline]
    fn open(&mut self) -> bool {
        let symbol = self.top().0;
        self.skip(1);
        match self.symbols.production(symbol) {
            Production::Letter(_) => return false,
            Production::Pair(left, right) if BACKWARD => self.stack.extend([(left, 1), (right, 1)]),
            Production::Pair(left, right) => self.stack.extend([(right, 1), (left, 1)]),
            Production::Run(unit) => self.stack.push((unit, self.symbols.len(symbol) / self.symbols.len(unit))),
        }
        true
    }

    /// Reads one or more copies of the nearest letter.
    #[inline]
    pub(super) fn next_letters(&mut self) -> (u32, u64) {
        loop {
            let (symbol, count) = self.top();
            if let Production::Letter(letter) = self.symbols.production(symbol) {
                self.stack.pop();
                return (letter, count);
            }
            self.open();
        }
    }
}

/// The length of the longest common prefix, or suffix if `BACKWARD`, and the steps that it took.
pub(super) fn common<const BACKWARD: bool>(symbols: &Symbols, a: Span, b: Span, paths: &mut Paths) -> (u64, usize) {
    let most = a.len().min(b.len());
    if most == 0 {
        return (0, 1);
    }
    let [a_stack, b_stack] = &mut paths.0;
    let (mut a, mut b) = (Reader::<BACKWARD>::new(symbols, a, a_stack), Reader::<BACKWARD>::new(symbols, b, b_stack));
    let mut len = 0;
    while len < most {
        let ((a_symbol, a_count), (b_symbol, b_count)) = (a.top(), b.top());
        if a_symbol == b_symbol {
            let copies = a_count.min(b_count);
            a.skip(copies);
            b.skip(copies);
            len += copies * symbols.len(a_symbol);
        } else if !(if symbols.len(a_symbol) >= symbols.len(b_symbol) { a.open() } else { b.open() }) {
            break;
        }
    }
    (len.min(most), a.steps + b.steps)
}
