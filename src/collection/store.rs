//! How each kind of collection keeps its strings.

use std::borrow::Cow;
use std::ops::Range;

use super::ropes::{self, Ropes};
use super::{CollectionKind, Fragment, Rule};
use crate::paper::pillar::grammar::{Parser, Symbols};
use crate::paper::pillar::indexed::SortedBytes;
use crate::paper::pillar::sampled::Packed;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::{BATCH, Watch};
use crate::{Error, Result};

/// Strings in one grammar.
pub(super) struct Grammar {
    pub(super) symbols: Symbols<'static>,
    pub(super) ropes: Ropes,
}

impl Grammar {
    fn new(watch: &Watch) -> Result<Self> {
        Ok(Self { symbols: Symbols::new(watch)?, ropes: Ropes::default() })
    }

    fn add(&mut self, letters: impl Iterator<Item = u32>, watch: &Watch) -> Result<Fragment> {
        let mut parser = Parser::new(&mut self.symbols, watch);
        parser.push_letters(letters)?;
        self.ropes.add(parser.finish()?)
    }
}

/// The bytes of the indexed strings.
#[derive(Default)]
pub(super) struct IndexedBytes {
    pub(super) all: SortedBytes,
    /// Where each string is among them, unless it came as 32-bit letters.
    pub(super) places: Vec<Option<Range<usize>>>,
}

pub(super) enum Store<'a> {
    Indexed(Grammar, Box<[IndexedBytes; 1]>),
    Packed(Box<[Packed<'a>; 1]>),
    ReadOnly(Vec<Cow<'a, [u8]>>),
    Grammar(Grammar),
}

impl<'a> Store<'a> {
    pub(super) fn new(kind: CollectionKind, watch: &Watch) -> Result<Self> {
        Ok(match kind {
            CollectionKind::Indexed => Self::Indexed(Grammar::new(watch)?, memory::boxed(IndexedBytes::default())?),
            CollectionKind::Packed => Self::Packed(memory::boxed(Packed::new())?),
            CollectionKind::ReadOnly => Self::ReadOnly(Vec::new()),
            CollectionKind::Grammar => Self::Grammar(Grammar::new(watch)?),
        })
    }

    pub(super) fn kind(&self) -> CollectionKind {
        match self {
            Self::Indexed(..) => CollectionKind::Indexed,
            Self::Packed(_) => CollectionKind::Packed,
            Self::ReadOnly(_) => CollectionKind::ReadOnly,
            Self::Grammar(_) => CollectionKind::Grammar,
        }
    }

    fn refusal(&self, what: &str) -> Error {
        Error::unsupported(format!("a collection of kind {:?} does not support {what}", self.kind()))
    }

    /// Checks a fragment from the caller. `role` names it in an error.
    pub(super) fn check(&self, fragment: Fragment, role: &str) -> Result<()> {
        let Fragment { string, start, end } = fragment;
        let len = usize::try_from(string).ok().and_then(|string| match self {
            Self::Indexed(grammar, _) | Self::Grammar(grammar) => grammar.ropes.len_of(string),
            Self::Packed(packed) => (string < packed[0].count()).then(|| packed[0].string(string).numbers.len() as u64),
            Self::ReadOnly(strings) => strings.get(string).map(|letters| letters.len() as u64),
        });
        match len {
            Some(len) if start <= end && end <= len => Ok(()),
            Some(len) => Err(Error::argument(format!(
                "the {role} is {start}..{end} of string {string}, which has {len} letters"
            ))),
            None => Err(Error::argument(format!("the {role} is in string {string}, which the collection lacks"))),
        }
    }

    pub(super) fn add(&mut self, letters: &[u8], watch: &Watch) -> Result<Fragment> {
        let widened = letters.iter().map(|&letter| letter.into());
        match self {
            Self::Indexed(grammar, bytes) => {
                // Room first, so that a failure leaves the lists in step.
                bytes[0].places.try_reserve(1)?;
                let (place, fragment) = bytes[0].all.add(letters, watch, || grammar.add(widened, watch))?;
                bytes[0].places.try_push(Some(place)).map(|()| fragment)
            }
            Self::Packed(packed) => packed[0].add(letters, watch).map(|()| newest(packed[0].count(), letters.len())),
            Self::ReadOnly(strings) => add_read_only(strings, copy(letters, watch)?.into()),
            Self::Grammar(grammar) => grammar.add(widened, watch),
        }
    }

    pub(super) fn add_wide(&mut self, letters: &[u32], watch: &Watch) -> Result<Fragment> {
        match self {
            Self::Indexed(grammar, bytes) => {
                bytes[0].places.try_reserve(1)?;
                grammar.add(letters.iter().copied(), watch).inspect(|_| bytes[0].places.push(None))
            }
            Self::Grammar(grammar) => grammar.add(letters.iter().copied(), watch),
            _ => Err(self.refusal("32-bit letters")),
        }
    }

    pub(super) fn add_borrowed(&mut self, letters: &'a [u8]) -> Result<Fragment> {
        let Self::ReadOnly(strings) = self else { return Err(self.refusal("borrowing bytes")) };
        add_read_only(strings, letters.into())
    }

    pub(super) fn add_borrowed_packed(&mut self, bytes: &'a [u8], len: usize, code: &[u8]) -> Result<Fragment> {
        let Self::Packed(packed) = self else { return Err(self.refusal("borrowing packed letters")) };
        packed[0].add_borrowed(bytes, len, code).map(|()| newest(packed[0].count(), len))
    }

    pub(super) fn add_program(
        &mut self,
        rules: impl ExactSizeIterator<Item = Rule>,
        watch: &Watch,
    ) -> Result<Fragment> {
        let Self::Grammar(Grammar { symbols, ropes }) = self else { return Err(self.refusal("programs")) };
        ropes.add(ropes::program(rules, symbols, watch)?)
    }

    pub(super) fn concat(&mut self, left: Fragment, right: Fragment, watch: &Watch) -> Result<Fragment> {
        self.check(left, "left fragment")?;
        self.check(right, "right fragment")?;
        let Self::Grammar(Grammar { symbols, ropes }) = self else { return Err(self.refusal("concatenation")) };
        ropes.concat([left, right], || "the concatenation".into(), &mut Parser::new(symbols, watch))
    }

    /// A fragment's bytes, if they are kept as they are.
    pub(super) fn bytes(&self, Fragment { string, start, end }: Fragment) -> Option<&[u8]> {
        let whole = match self {
            Self::Indexed(_, bytes) => &bytes[0].all.letters()[bytes[0].places[string as usize].clone()?],
            Self::ReadOnly(strings) => &strings[string as usize],
            _ => return None,
        };
        Some(&whole[start as usize..end as usize])
    }
}

fn copy(letters: &[u8], watch: &Watch) -> Result<Vec<u8>> {
    let mut copied = memory::with_capacity(letters.len())?;
    for batch in letters.chunks(BATCH) {
        watch.tick(batch.len())?;
        copied.extend_from_slice(batch);
    }
    Ok(copied)
}

/// The last of `count` strings, which has `len` letters.
fn newest(count: usize, len: usize) -> Fragment {
    Fragment { string: count as u64 - 1, start: 0, end: len as u64 }
}

fn add_read_only<'a>(strings: &mut Vec<Cow<'a, [u8]>>, letters: Cow<'a, [u8]>) -> Result<Fragment> {
    let fragment = newest(strings.len() + 1, letters.len());
    strings.try_push(letters).map(|()| fragment)
}
