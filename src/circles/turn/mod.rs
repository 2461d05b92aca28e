//! Turning circles: to a reference, to the start of a rearranged relative, or to an anchor.
//!
//! One molecule always gives one result, wherever it was cut open and on whichever strand it came.

mod anchors;
mod blocks;
mod circle;
pub(super) mod reading;
mod references;
mod sketch;
mod start;
#[cfg(test)]
pub(super) mod tests;
mod translation;

pub use anchors::{Anchor, AnchorMatch, Anchors};
pub use reading::turn;
pub use references::{Placement, References, SharedStart};
