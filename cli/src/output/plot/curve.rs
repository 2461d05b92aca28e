//! A profile as a curve.

use super::canvas::{BLUE, Canvas, GREY, LEFT, NAME_WIDTH, RIGHT, along_axis, shortened, ticks};
use crate::sequence::Sequence;

/// One for each pixel of the axis.
const BINS: u64 = (RIGHT - LEFT) as u64;
const HEIGHT: f64 = 160.0;

/// A text's profile, reduced to the least and the greatest value under each pixel, so that no dip is lost.
pub struct Curve {
    name: String,
    len: u64,
    /// Consecutive bins, from the first. A linear text's last m - 1 positions have no value.
    bins: Vec<[u64; 2]>,
}

impl Curve {
    pub fn new(name: &str, len: u64) -> Self {
        Self { name: name.into(), len, bins: Vec::new() }
    }

    /// The positions `start..end`, which follow those added before, have `value`.
    pub fn add(&mut self, start: u64, end: u64, value: u64) {
        let (count, len) = (self.bin_count(), self.len);
        for bin in start * count / len..=(end - 1) * count / len {
            match self.bins.get_mut(bin as usize) {
                Some([least, greatest]) => (*least, *greatest) = (value.min(*least), value.max(*greatest)),
                None => self.bins.push([value; 2]),
            }
        }
    }

    fn bin_count(&self) -> u64 {
        BINS.min(self.len)
    }
}

/// All curves share one scale.
pub fn draw_curves(curves: &[Curve], pattern: &Sequence, left_out: u64) -> Vec<u8> {
    let mut canvas = Canvas::default();
    let name = shortened(&pattern.name, NAME_WIDTH);
    canvas.caption(&format!(
        "Mismatches to the nearest rotation of {name} ({} letters), by start.",
        pattern.letters.len()
    ));
    if curves.iter().any(|curve| curve.len > BINS) {
        canvas
            .caption("Where starts share a pixel, the line is their least value and the band reaches their greatest.");
    }
    let top = curves.iter().flat_map(|curve| &curve.bins).map(|bin| bin[1]).max().unwrap_or(0).max(1);
    for curve in curves {
        let least = curve.bins.iter().map(|bin| bin[0]).min();
        let remark = least.map_or("shorter than the pattern".into(), |least| format!("least distance {least}"));
        canvas.heading(&curve.name, curve.len, &remark);
        if least.is_some() {
            draw(&mut canvas, curve, top);
        }
    }
    canvas.finish(left_out)
}

fn draw(canvas: &mut Canvas, curve: &Curve, top: u64) {
    canvas.y += HEIGHT + 8.0;
    let base = canvas.y;
    let height = |value: u64| base - HEIGHT * value as f64 / top as f64;
    for value in ticks(top, 5) {
        canvas.line((LEFT, height(value)), (RIGHT, height(value)), "#e4e4e4");
        canvas.text((LEFT - 8.0, height(value) + 4.0), "end", GREY, &value.to_string());
    }
    let steps = |side: usize| {
        curve.bins.iter().enumerate().flat_map(move |(index, bin)| {
            [index, index + 1].map(|edge| (along_axis(edge as f64, curve.bin_count()), height(bin[side])))
        })
    };
    canvas.shape(steps(0).chain(steps(1).rev()), BLUE, 0.25, &curve.name);
    canvas.y += 4.0;
    canvas.axis(curve.len);
    canvas.polyline(steps(0), BLUE);
}
