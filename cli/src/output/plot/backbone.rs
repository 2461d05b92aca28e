//! A text's line or ring. Both are drawn in the same terms: pixels along the text, and pixels away from it.

use std::f64::consts::TAU;

use circpm::Strand;
use indicatif::HumanCount;

use super::canvas::{Canvas, GREY, INK, LEFT, RIGHT, WIDTH, ticks};

pub const RING_RADIUS: f64 = 150.0;
/// The length of an arrow's head, and so of the shortest arrow whose direction can be seen.
pub const ARROW_HEAD: f64 = 7.0;
/// A ring's arcs are drawn as straight pieces of this length.
const ARC_STEP: f64 = 5.0;

#[derive(Clone, Copy)]
pub enum Backbone {
    Line {
        y: f64,
    },
    /// Clockwise from the top.
    Ring {
        centre_y: f64,
    },
}

impl Backbone {
    /// In pixels.
    pub fn length(is_circular: bool) -> f64 {
        if is_circular { TAU * RING_RADIUS } else { RIGHT - LEFT }
    }

    /// Draws the axis of `len` positions, with `depth` pixels of room above it.
    pub fn line(canvas: &mut Canvas, len: u64, depth: f64) -> Self {
        canvas.y += depth;
        let backbone = Self::Line { y: canvas.y };
        canvas.axis(len);
        backbone
    }

    /// Draws the ring of `len` positions, with `depth` pixels of room around it.
    pub fn ring(canvas: &mut Canvas, len: u64, depth: f64) -> Self {
        let centre_y = canvas.y + depth + RING_RADIUS;
        canvas.y = centre_y + RING_RADIUS + depth;
        canvas.circle((WIDTH / 2.0, centre_y), RING_RADIUS);
        let backbone = Self::Ring { centre_y };
        // The last twentieth has no tick, whose label would run into the origin's.
        for position in ticks(len - len.div_ceil(20), 10) {
            let along = Self::length(true) * position as f64 / len.max(1) as f64;
            canvas.line(backbone.point(along, 0.0), backbone.point(along, -5.0), INK);
            backbone.write(canvas, along, -15.0, GREY, &HumanCount(position).to_string());
        }
        backbone
    }

    /// Writes `text` parallel to the backbone, centred on a point, and never upside down.
    pub fn write(self, canvas: &mut Canvas, along: f64, away: f64, colour: &str, text: &str) {
        let degrees = match self {
            Self::Line { .. } => 0.0,
            Self::Ring { .. } => ((along / RING_RADIUS).to_degrees() + 90.0).rem_euclid(180.0) - 90.0,
        };
        canvas.turned_text(self.point(along, away), degrees, colour, text);
    }

    pub fn point(self, along: f64, away: f64) -> (f64, f64) {
        match self {
            Self::Line { y } => (LEFT + along, y - away),
            Self::Ring { centre_y } => {
                let (sine, cosine) = (along / RING_RADIUS).sin_cos();
                (WIDTH / 2.0 + (RING_RADIUS + away) * sine, centre_y - (RING_RADIUS + away) * cosine)
            }
        }
    }

    /// A band that follows the backbone at the distance `away`, with a head if it has a `strand`.
    pub fn outline(self, [from, to]: [f64; 2], away: f64, half_width: f64, strand: Option<Strand>) -> Vec<(f64, f64)> {
        let (tail, tip) = if strand == Some(Strand::Reverse) { (to, from) } else { (from, to) };
        let neck = tip - if strand.is_some() { ARROW_HEAD.copysign(tip - tail) } else { 0.0 };
        let steps = if matches!(self, Self::Ring { .. }) { ((to - from) / ARC_STEP) as usize + 1 } else { 1 };
        let edge = |offset: f64| {
            (0..=steps).map(move |step| self.point(tail + (neck - tail) * step as f64 / steps as f64, away + offset))
        };
        edge(half_width).chain([self.point(tip, away)]).chain(edge(-half_width).rev()).collect()
    }
}
