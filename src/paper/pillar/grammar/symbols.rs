//! The symbols of the grammar, each stored once, and the hash bits that decide which of them pair up.

use crate::paper::pillar::mix;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Error, Result};

/// A string's name. Equal strings have the same one. The first 256 are the bytes.
pub(crate) type Symbol = u32;

/// The step of the parse that makes a symbol: 0 for a letter, odd for a run, even for a pair.
pub(super) type Level = u32;

const VACANT: Symbol = Symbol::MAX;
/// Enough slots for the symbols that a search adds on top of a collection's.
const FIRST_SLOTS: usize = 256;
/// A look-up misses the cache about once.
const LOOK_UP_WORK: usize = 40;

/// What a symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Production {
    Letter(u32),
    Pair(Symbol, Symbol),
    /// Two or more copies: as many as the length says.
    Run(Symbol),
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Node {
    len: u64,
    production: Production,
    level: u16,
    is_wide: bool,
}

impl Node {
    fn hash(&self) -> usize {
        let (left, right) = match self.production {
            Production::Letter(only) | Production::Run(only) => (only, VACANT),
            Production::Pair(left, right) => (left, right),
        };
        mix((u64::from(left) << 32 | u64::from(right)) ^ mix(self.len)) as usize
    }
}

/// A growing set of symbols. It may lie on top of another, which it then only reads.
pub(crate) struct Symbols<'a> {
    below: Option<&'a Symbols<'a>>,
    /// The nodes of `below`, whose symbols come first.
    shared: &'a [Node],
    nodes: Vec<Node>,
    /// An open-addressed table of the symbols in `nodes`, at most half full.
    slots: Vec<Symbol>,
}

impl Symbols<'static> {
    /// The 256 bytes.
    pub(crate) fn new(watch: &Watch) -> Result<Self> {
        let mut symbols = Self { below: None, shared: &[], nodes: Vec::new(), slots: Vec::new() };
        for byte in 0..=255 {
            symbols.intern(Node { len: 1, production: Production::Letter(byte), level: 0, is_wide: false }, watch)?;
        }
        Ok(symbols)
    }

    /// An empty layer on top, for one search to write in while others read `self`.
    pub(crate) fn layer(&self) -> Symbols<'_> {
        debug_assert!(self.below.is_none());
        Symbols { below: Some(self), shared: &self.nodes, nodes: Vec::new(), slots: Vec::new() }
    }
}

impl Symbols<'_> {
    #[inline]
    fn node(&self, symbol: Symbol) -> &Node {
        self.shared.get(symbol as usize).unwrap_or_else(|| &self.nodes[symbol as usize - self.shared.len()])
    }

    #[inline]
    pub(crate) fn len(&self, symbol: Symbol) -> u64 {
        self.node(symbol).len
    }

    #[inline]
    pub(crate) fn production(&self, symbol: Symbol) -> Production {
        self.node(symbol).production
    }

    #[inline]
    pub(super) fn level(&self, symbol: Symbol) -> Level {
        self.node(symbol).level.into()
    }

    /// Whether some letter is above 255.
    pub(crate) fn is_wide(&self, symbol: Symbol) -> bool {
        self.node(symbol).is_wide
    }

    /// How many symbols there are.
    #[cfg(test)]
    pub(crate) fn count(&self) -> usize {
        self.shared.len() + self.nodes.len()
    }

    #[inline]
    pub(super) fn letter(&mut self, letter: u32, watch: &Watch) -> Result<Symbol> {
        if letter < 256 {
            return Ok(letter);
        }
        self.intern(Node { len: 1, production: Production::Letter(letter), level: 0, is_wide: true }, watch)
    }

    pub(super) fn run(&mut self, unit: Symbol, count: u64, watch: &Watch) -> Result<Symbol> {
        let Node { len, level, is_wide, .. } = *self.node(unit);
        let level = narrowed(Level::from(level) + 1)?;
        self.intern(Node { len: len * count, production: Production::Run(unit), level, is_wide }, watch)
    }

    /// `level` is what [`pair_level`](Self::pair_level) gives for the two.
    pub(super) fn pair(&mut self, left: Symbol, right: Symbol, level: Level, watch: &Watch) -> Result<Symbol> {
        let (len, is_wide) = (self.len(left) + self.len(right), self.is_wide(left) || self.is_wide(right));
        self.intern(Node { len, production: Production::Pair(left, right), level: narrowed(level)?, is_wide }, watch)
    }

    /// The level at which two different neighbours pair up, unless one is taken before: the first at which both
    /// exist, `left` leads and `right` does not.
    #[inline]
    pub(super) fn pair_level(&self, left: Symbol, right: Symbol) -> Level {
        debug_assert_ne!(left, right);
        let mut round = self.level(left).max(self.level(right)) / 2 + 1;
        loop {
            let fitting = (hash_bits(left, round) & !hash_bits(right, round)) >> (round % 64);
            if fitting != 0 {
                return 2 * (round + fitting.trailing_zeros());
            }
            round = (round / 64 + 1) * 64;
        }
    }

    fn intern(&mut self, node: Node, watch: &Watch) -> Result<Symbol> {
        watch.tick(LOOK_UP_WORK)?;
        if let Some(Ok(symbol)) = self.below.map(|below| below.look_up(&node)) {
            return Ok(symbol);
        }
        if 2 * self.nodes.len() >= self.slots.len() {
            self.grow(watch)?;
        }
        self.look_up(&node).or_else(|slot| {
            let symbol = Symbol::try_from(self.shared.len() + self.nodes.len()).unwrap_or(VACANT);
            if symbol == VACANT {
                return Err(Error::limit(format!("the collection's grammar has reached its {VACANT} symbols")));
            }
            self.nodes.try_push(node)?;
            self.slots[slot] = symbol;
            Ok(symbol)
        })
    }

    /// The node's symbol in this layer, or the vacant slot for it.
    #[inline]
    fn look_up(&self, node: &Node) -> std::result::Result<Symbol, usize> {
        let mut slot = node.hash();
        loop {
            slot &= self.slots.len() - 1;
            match self.slots[slot] {
                VACANT => return Err(slot),
                symbol if self.node(symbol) == node => return Ok(symbol),
                _ => slot += 1,
            }
        }
    }

    fn grow(&mut self, watch: &Watch) -> Result<()> {
        let mut slots = memory::filled(FIRST_SLOTS.max(2 * self.slots.len()), VACANT)?;
        let mask = slots.len() - 1;
        for (index, node) in self.nodes.iter().enumerate() {
            watch.tick(LOOK_UP_WORK)?;
            let mut slot = node.hash() & mask;
            while slots[slot] != VACANT {
                slot = (slot + 1) & mask;
            }
            slots[slot] = (self.shared.len() + index) as Symbol;
        }
        self.slots = slots;
        Ok(())
    }
}

/// Whether `symbol` may be the left half of a pair at this even level. If not, it may be the right half.
#[inline]
pub(super) fn leads(symbol: Symbol, level: Level) -> bool {
    let round = level / 2;
    hash_bits(symbol, round) >> (round % 64) & 1 == 1
}

/// A symbol's hash bits for the 64 rounds of pairing among which `round` is.
#[inline]
fn hash_bits(symbol: Symbol, round: u32) -> u64 {
    mix(u64::from(round / 64 + 1) << 32 | u64::from(symbol))
}

/// The longest string needs about 300 levels.
fn narrowed(level: Level) -> Result<u16> {
    level.try_into().map_err(|_| Error::limit(format!("a string needs more than {} levels of parsing", u16::MAX)))
}
