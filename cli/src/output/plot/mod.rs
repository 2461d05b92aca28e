//! Pictures, as SVG: one panel for each text, one below the other.

pub mod backbone;
pub mod canvas;
mod curve;
pub mod layout;
mod loci;
mod track;

pub use canvas::MAX_PANELS;
pub use curve::{Curve, draw_curves};
pub use loci::draw_tracks;
pub use track::{Mark, Track, Tracks};
