//! Questions about whole strings.

mod align;
mod cigar;
mod coding;
mod distance;
mod profile;
mod rotation;
mod stripe;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use align::align;
pub use cigar::{Cigar, Operation};
pub use distance::cyclic_distance;
pub use profile::mismatch_profile;
pub use rotation::{Orientation, least_rotation, primitive_root_len};
