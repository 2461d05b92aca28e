//! Exact approximate circular pattern matching: every place in a text that is within k mismatches or edits of any
//! rotation of a pattern.
//!
//! ```
//! use circpm::{Matcher, Metric, Options};
//!
//! let matcher = Matcher::new(b"GATTACAGGCTC", Metric::Edit, 1, &Options::new())?;
//! let best = matcher.best(b"TTTTTAGGCTCGATTTACTTTT")?.unwrap();
//! assert_eq!((best.start, best.end, best.rotation, best.distance), (5, 18, 6, 1));
//! # Ok::<(), circpm::Error>(())
//! ```
//!
//! - [`Matcher`] searches a [`Text`] or a [`Stream`], with [`Options`] for alphabets, strands and threads.
//! - [`cyclic_distance`], [`least_rotation`] and [`primitive_root_len`] compare whole circles.
//! - [`Collection`] searches indexed, packed, borrowed or compressed strings, and [`pillar`] any of your own.
//!
//! The default feature `header` only generates the C header; Rust users can turn it off.

mod alphabet;
mod block;
mod collection;
mod compare;
mod edit;
mod error;
mod exact;
mod ffi;
mod filter;
mod found;
mod hamming;
mod least_keys;
pub mod limits;
mod matcher;
mod memory;
mod myers;
mod options;
pub mod pillar;
mod pillar_search;
mod ranges;
mod simd;
mod sort;
mod sweep;
mod verify;
mod watch;
mod worst_case;

pub use alphabet::{Alphabet, reverse_complement};
pub use collection::{Collection, CollectionKind, Fragment, Rule};
pub use compare::{
    Cigar, Operation, Orientation, Substring, common_substrings, cyclic_distance, least_rotation, mismatch_profile,
    prefix_match, primitive_root_len,
};
pub use error::{Error, ErrorKind, Result};
pub use found::{Locus, Match, StartRange, Strand};
pub use matcher::{Matcher, Pattern, Stream, Text};
pub use options::{Engine, Metric, Options, Progress, Strands};
pub use simd::cpu_path;
