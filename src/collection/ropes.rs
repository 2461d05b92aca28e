//! The strings of a grammar collection, with concatenations put off until there are enough to parse together.
//!
//! Parsing a concatenation makes O(log N) symbols, which are never freed. A string is therefore kept as a small tree
//! of parsed pieces, and parsed only when a concatenation would make the tree too large. A long chain of rules then
//! takes a few words for each.

use super::{Fragment, Rule};
use crate::limits::{MAX_FRAGMENT_LEN, MAX_RULES};
use crate::paper::pillar::grammar::{Parser, Span, Symbol, Symbols};
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Error, Result};

/// The pieces of one string. A search parses them first, in some microseconds each.
const MAX_PIECES: u8 = 32;
/// What a rule costs, beside any parsing.
const RULE_WORK: usize = 20;

#[derive(Clone, Copy)]
enum Rope {
    Parsed(Span),
    /// With no fewer `pieces` than the halves have.
    Joined {
        halves: [Fragment; 2],
        pieces: u8,
    },
}

/// Strings over a grammar, by number.
#[derive(Default)]
pub(super) struct Ropes(Vec<Rope>);

impl Ropes {
    pub(super) fn len_of(&self, string: usize) -> Option<u64> {
        Some(match self.0.get(string)? {
            Rope::Parsed(span) => span.len(),
            Rope::Joined { halves: [left, right], .. } => left.len() + right.len(),
        })
    }

    pub(super) fn add(&mut self, span: Span) -> Result<Fragment> {
        self.push(Rope::Parsed(span), span.len())
    }

    fn push(&mut self, rope: Rope, len: u64) -> Result<Fragment> {
        self.0.try_push(rope)?;
        Ok(Fragment { string: self.0.len() as u64 - 1, start: 0, end: len })
    }

    fn pieces(&self, fragment: Fragment) -> u8 {
        match self.0[fragment.string as usize] {
            Rope::Parsed(_) => 1,
            Rope::Joined { pieces, .. } => pieces,
        }
    }

    /// `what` names the new string in an error.
    pub(super) fn concat(
        &mut self,
        halves: [Fragment; 2],
        what: impl FnOnce() -> String,
        parser: &mut Parser,
    ) -> Result<Fragment> {
        let [left, right] = halves;
        let len = left.len() + right.len();
        if len > MAX_FRAGMENT_LEN {
            return Err(Error::limit(format!("{} has {len} letters, more than the limit of 2^62", what())));
        }
        while self.pieces(left) + self.pieces(right) > MAX_PIECES {
            let string = if self.pieces(left) >= self.pieces(right) { left.string } else { right.string };
            let whole = Fragment { string, start: 0, end: self.len_of(string as usize).unwrap_or(0) };
            self.0[string as usize] = Rope::Parsed(self.parse(whole, parser)?);
        }
        self.push(Rope::Joined { halves, pieces: self.pieces(left) + self.pieces(right) }, len)
    }

    /// The fragment in the grammar, if its string is parsed.
    pub(super) fn span(&self, fragment: Fragment) -> Option<Span> {
        match self.0[fragment.string as usize] {
            Rope::Parsed(span) => Some(span.part(fragment.start, fragment.end)),
            Rope::Joined { .. } => None,
        }
    }

    /// The whole of a symbol that spells the fragment.
    pub(super) fn parse(&self, fragment: Fragment, parser: &mut Parser) -> Result<Span> {
        self.push_pieces(fragment, parser)?;
        parser.finish()
    }

    /// Recurses less than `MAX_PIECES` deep.
    fn push_pieces(&self, fragment: Fragment, parser: &mut Parser) -> Result<()> {
        let Fragment { string, start, end } = fragment;
        match self.0[string as usize] {
            _ if start == end => Ok(()),
            Rope::Parsed(span) => parser.push_span(span.part(start, end)),
            Rope::Joined { halves: [left, right], .. } => {
                let seam = left.len();
                self.push_pieces(left.part(start.min(seam)..end.min(seam))?, parser)?;
                self.push_pieces(right.part(start.saturating_sub(seam)..end.saturating_sub(seam))?, parser)
            }
        }
    }
}

pub(crate) fn check_rule_count(count: usize) -> Result<()> {
    if count > MAX_RULES {
        return Err(Error::limit(format!("{count} rules are more than the limit of {MAX_RULES}")));
    }
    Ok(())
}

/// The string of a straight-line program's last rule.
pub(super) fn program(
    rules: impl ExactSizeIterator<Item = Rule>,
    symbols: &mut Symbols,
    watch: &Watch,
) -> Result<Span> {
    let count = rules.len();
    check_rule_count(count)?;
    // A string for each of the program's symbols, under the same number.
    let mut ropes = Ropes(memory::with_capacity(Rule::FIRST as usize + count)?);
    ropes.0.extend((0..Rule::FIRST).map(|byte| Rope::Parsed(Span::whole(symbols, byte as Symbol))));
    let (mut parser, mut last) = (Parser::new(symbols, watch), None);
    for (index, Rule { left, right }) in rules.enumerate() {
        watch.tick(RULE_WORK)?;
        let whole = |string: u64| match usize::try_from(string).ok().and_then(|string| ropes.len_of(string)) {
            Some(end) => Ok(Fragment { string, start: 0, end }),
            None => Err(Error::argument(format!(
                "rule {index} refers to symbol {string}, which is neither a byte nor an earlier rule"
            ))),
        };
        last = Some(ropes.concat([whole(left)?, whole(right)?], || format!("rule {index}"), &mut parser)?);
    }
    ropes.parse(last.ok_or_else(|| Error::argument("the program has no rules"))?, &mut parser)
}
