//! Pictures, as SVG: one panel for each text, one below the other.

mod backbone;
mod canvas;
mod curve;
mod layout;
mod loci;
mod track;

pub use canvas::MAX_PANELS;
pub use curve::{Curve, draw_curves};
pub use loci::draw_tracks;
pub use track::{Mark, Track, Tracks};
