//! Approximate circular pattern matching.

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
pub mod limits;
mod matcher;
mod memory;
mod options;
pub mod pillar;
mod pillar_search;
mod simd;
mod sweep;
mod verify;
mod watch;
mod worst_case;

pub use alphabet::{Alphabet, reverse_complement};
pub use collection::{Collection, CollectionKind, Fragment, Rule};
pub use compare::mismatch_profile;
pub use compare::{
    Cigar, Operation, Orientation, Substring, common_substrings, cyclic_distance, least_rotation, prefix_match,
    primitive_root_len,
};
pub use error::{Error, ErrorKind, Result};
pub use found::{Locus, Match, StartRange, Strand};
pub use matcher::{Matcher, Pattern, Stream, Text};
pub use options::{Engine, Metric, Options, Progress, Strands};
pub use simd::cpu_path;
