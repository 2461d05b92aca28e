//! Pictures, as SVG: one panel for each text, one below the other.

mod curve;
mod loci;

pub use curve::{Curve, draw_curves};
use indicatif::HumanCount;
pub use loci::{Mark, Track, Tracks};

use super::put;
use crate::console::counted;

/// A picture with more panels is too tall to read.
pub const MAX_PANELS: usize = 40;

const WIDTH: f64 = 960.0;
/// Where an axis begins and ends.
const LEFT: f64 = 60.0;
const RIGHT: f64 = WIDTH - 50.0;
const INK: &str = "#222222";
const GREY: &str = "#777777";
/// Blue and vermilion, which colour-blind readers can tell apart.
const BLUE: &str = "#0072b2";
const VERMILION: &str = "#d55e00";

/// A drawing that grows downwards.
#[derive(Default)]
struct Canvas {
    body: Vec<u8>,
    /// Where the next thing goes.
    y: f64,
}

impl Canvas {
    /// `anchor` is start, middle or end.
    fn text(&mut self, (x, y): (f64, f64), anchor: &str, colour: &str, text: &str) {
        let text = escaped(text);
        put!(
            &mut self.body,
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{text}</text>\n"
        );
    }

    fn line(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) {
        put!(&mut self.body, "<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" stroke=\"{colour}\"/>\n");
    }

    /// A filled polygon, with a `tip` that a browser shows under the pointer.
    fn shape(&mut self, points: impl IntoIterator<Item = (f64, f64)>, colour: &str, opacity: f64, tip: &str) {
        let (points, tip) = (coordinates(points), escaped(tip));
        put!(
            &mut self.body,
            "<polygon points=\"{points}\" fill=\"{colour}\" opacity=\"{opacity}\"><title>{tip}</title></polygon>\n"
        );
    }

    /// A line of small print.
    fn caption(&mut self, text: &str) {
        self.y += 24.0;
        self.text((LEFT, self.y), "start", GREY, text);
    }

    /// Opens a text's panel.
    fn heading(&mut self, name: &str, len: u64, remark: &str) {
        self.y += 40.0;
        let (y, name) = (self.y, escaped(&shortened(name, 60)));
        let details = escaped(&format!("{}, {remark}", counted(len, "letter", "letters")));
        put!(&mut self.body, "<text x=\"{LEFT}\" y=\"{y:.1}\" font-size=\"14\" fill=\"{INK}\">");
        put!(
            &mut self.body,
            "<tspan font-weight=\"bold\">{name}</tspan><tspan dx=\"10\" fill=\"{GREY}\">{details}</tspan></text>\n"
        );
        self.y += 12.0;
    }

    /// A horizontal axis of `len` positions at the current height. Its labels take the space below.
    fn axis(&mut self, len: u64) {
        let y = self.y;
        self.line((LEFT, y), (RIGHT, y), INK);
        for position in ticks(len, 8) {
            let x = along_axis(position as f64, len);
            self.line((x, y), (x, y + 5.0), INK);
            self.text((x, y + 18.0), "middle", GREY, &HumanCount(position).to_string());
        }
        self.y += 22.0;
    }

    fn finish(mut self, left_out: u64) -> Vec<u8> {
        if left_out > 0 {
            self.caption(&format!("Not drawn: {}.", counted(left_out, "more text", "more texts")));
        }
        let height = (self.y + 24.0).ceil();
        let mut svg = Vec::new();
        put!(&mut svg, "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" ");
        put!(&mut svg, "viewBox=\"0 0 {WIDTH} {height}\" font-family=\"sans-serif\" font-size=\"12\">\n");
        put!(&mut svg, "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n");
        svg.append(&mut self.body);
        put!(&mut svg, "</svg>\n");
        svg
    }
}

fn along_axis(position: f64, len: u64) -> f64 {
    LEFT + (RIGHT - LEFT) * position / len.max(1) as f64
}

/// Round numbers from 0 to `end`, in at most `steps` steps.
fn ticks(end: u64, steps: u64) -> impl Iterator<Item = u64> {
    let round = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let step = round.into_iter().find(|step| end / step <= steps).unwrap_or(u64::MAX);
    (0..=end / step).map(move |index| index * step)
}

fn coordinates(points: impl IntoIterator<Item = (f64, f64)>) -> String {
    points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

fn shortened(name: &str, characters: usize) -> String {
    match name.char_indices().nth(characters) {
        Some((cut, _)) => format!("{}…", &name[..cut]),
        None => name.into(),
    }
}

/// For an element's content. Names are never put in attributes.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
