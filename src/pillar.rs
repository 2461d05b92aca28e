//! The PILLAR model: the few operations through which the worst-case algorithms see their strings.
//!
//! A back end that implements [`Pillar`] gets every algorithm, at the cost of its own operations.

pub use crate::paper::pillar::{Pillar, Progression};
pub use crate::paper::queries::{any, count, find_starts};
