//! Whole circles: their distance, alignment and orientation, and the jobs built on those.

pub(crate) mod align;
mod band;
pub(crate) mod cigar;
pub(crate) mod coding;
pub(crate) mod differences;
pub(crate) mod distance;
mod guide;
pub(crate) mod laps;
pub(crate) mod rotation;
pub(crate) mod sets;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod turn;
mod wavefronts;

pub(crate) use align::align;
pub use cigar::{Cigar, Operation};
pub use distance::cyclic_distance;
pub use rotation::{Orientation, least_rotation, primitive_root_len};
