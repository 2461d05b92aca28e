//! Where results go, and the shapes they take.

pub mod destination;
pub mod hits;
pub mod names;
mod paf;
pub mod plot;
mod pretty;
pub mod sequences;
pub mod sorted;
pub mod table;

use std::ops::Range;

use circpm::{Cigar, Match, Strand, Text};

use crate::sequence::Sequence;
pub use sorted::Lines;

/// A text, with what a row may say of it.
#[derive(Clone, Copy)]
pub struct Searched<'a> {
    pub name: &'a str,
    pub letters: &'a [u8],
    pub is_circular: bool,
    /// How many records came before it, in all inputs.
    pub index: u64,
    /// Present if rows name it.
    pub file: Option<&'a str>,
}

impl<'a> Searched<'a> {
    pub fn as_text(&self) -> Text<'a> {
        if self.is_circular { Text::circular(self.letters) } else { Text::linear(self.letters) }
    }
}

/// A match, with what a row may say of it.
pub struct Hit<'a> {
    pub text: Searched<'a>,
    pub pattern: &'a Sequence,
    pub found: Match,
    /// The first and last start of the locus that it is the best of.
    pub locus: Option<[u64; 2]>,
    /// What a BED row covers: the match, or its whole locus.
    pub span: Range<u64>,
    /// Present if the format needs it.
    pub cigar: Option<Cigar>,
}

pub fn sign(strand: Strand) -> &'static str {
    match strand {
        Strand::Forward => "+",
        Strand::Reverse => "-",
    }
}

/// `write!` to a `Vec<u8>`, which cannot fail.
macro_rules! put {
    ($bytes:expr, $($format:tt)*) => {{
        let bytes: &mut Vec<u8> = $bytes;
        let _ = std::io::Write::write_fmt(bytes, format_args!($($format)*));
    }};
}
pub(crate) use put;
