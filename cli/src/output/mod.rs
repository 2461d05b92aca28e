//! Where results go, and the shapes they take.

pub mod destination;
pub mod hits;
pub mod names;
pub mod plot;
mod pretty;
pub mod table;

use circpm::{Cigar, Match, Strand};
use circpm_cli::input::Record;

use crate::sequence::Sequence;

/// A match, with what a row may say of it.
pub struct Hit<'a> {
    pub text: Record<'a>,
    pub pattern: &'a Sequence,
    pub found: Match,
    /// The first and last start of the locus that it is the best of.
    pub locus: Option<[u64; 2]>,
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
