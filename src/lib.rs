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
//! - [`References`] and [`Anchors`] turn assemblies and list a clone's differences; [`trim`] and [`consensus`] find the
//!   circle in a record that goes round it more than once; [`cluster`], [`nearest`] and [`common_origin`] work on sets.
//! - [`Collection`] searches indexed, packed, borrowed or compressed strings, and [`pillar`] any of your own.
//!
//! The default feature `header` only generates the C header; Rust users can turn it off.

mod alphabet;
mod block;
mod circles;
mod collection;
mod error;
mod ffi;
mod filter;
mod found;
mod kernels;
pub mod limits;
mod options;
mod paper;
pub mod pillar;
mod search;
mod simd;
mod support;
mod verify;

pub use alphabet::{Alphabet, reverse_complement};
pub use circles::differences::{Diff, Difference, DifferenceKind, cyclic_align};
pub use circles::laps::{Consensus, ConsensusOptions, Lap, TrimOptions, consensus, trim};
pub use circles::sets::{CirclePair, MaxDistance, cluster, common_origin, cyclic_distances, distance_matrix, nearest};
pub use circles::turn::{Anchor, AnchorMatch, Anchors, Placement, References, SharedStart, turn};
pub use circles::{Cigar, Operation, Orientation, cyclic_distance, least_rotation, primitive_root_len};
pub use collection::{Collection, CollectionKind, Fragment, Rule};
pub use error::{Error, ErrorKind, Result};
pub use found::{Locus, Match, StartRange, Strand};
pub use options::{Engine, Metric, Options, Progress, Strands};
pub use search::{Matcher, Pattern, Stream, Substring, Text, common_substrings, mismatch_profile, prefix_match};
pub use simd::cpu_path;
