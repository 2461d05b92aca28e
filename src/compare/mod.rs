//! Questions about whole strings.

mod align;
mod cigar;
mod coding;
mod distance;
mod prefix_match;
mod profile;
mod rotation;
mod stripe;
mod substrings;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use align::align;
pub use cigar::{Cigar, Operation};
pub use distance::cyclic_distance;
pub use prefix_match::prefix_match;
pub use profile::mismatch_profile;
pub use rotation::{Orientation, least_rotation, primitive_root_len};
pub use substrings::{Substring, common_substrings};
