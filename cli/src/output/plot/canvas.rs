//! The SVG elements that all pictures are made of.

use indicatif::HumanCount;

use crate::console::counted;
use crate::output::put;

/// A picture with more panels is too tall to read.
pub const MAX_PANELS: usize = 40;

pub const WIDTH: f64 = 960.0;
/// Where an axis begins and ends.
pub const LEFT: f64 = 60.0;
pub const RIGHT: f64 = WIDTH - 50.0;
/// The most that a name takes of a heading or a caption, which leaves room for the rest of the line.
pub const NAME_WIDTH: f64 = 330.0;
pub const INK: &str = "#222222";
pub const GREY: &str = "#777777";
/// Blue and vermilion, which colour-blind readers can tell apart.
pub const BLUE: &str = "#0072b2";
pub const VERMILION: &str = "#d55e00";

/// A drawing that grows downwards.
#[derive(Default)]
pub struct Canvas {
    body: Vec<u8>,
    /// Where the next thing goes.
    pub y: f64,
}

impl Canvas {
    /// `anchor` is start, middle or end.
    pub fn text(&mut self, (x, y): (f64, f64), anchor: &str, colour: &str, text: &str) {
        let text = escaped(text);
        put!(
            &mut self.body,
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{text}</text>\n"
        );
    }

    /// Centred on a point, and turned clockwise around it.
    pub fn turned_text(&mut self, (x, y): (f64, f64), degrees: f64, colour: &str, text: &str) {
        put!(&mut self.body, "<g transform=\"translate({x:.1} {y:.1}) rotate({degrees:.1})\">");
        self.text((0.0, 4.0), "middle", colour, text);
        put!(&mut self.body, "</g>\n");
    }

    pub fn circle(&mut self, (x, y): (f64, f64), radius: f64) {
        put!(&mut self.body, "<circle cx=\"{x}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"none\" stroke=\"{INK}\"/>\n");
    }

    pub fn polyline(&mut self, points: impl IntoIterator<Item = (f64, f64)>, colour: &str) {
        let points = coordinates(points);
        put!(
            &mut self.body,
            "<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.3\"/>\n"
        );
    }

    pub fn line(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) {
        put!(&mut self.body, "<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" stroke=\"{colour}\"/>\n");
    }

    /// A filled polygon, with a `tip` that a browser shows under the pointer.
    pub fn shape(&mut self, points: impl IntoIterator<Item = (f64, f64)>, colour: &str, opacity: f64, tip: &str) {
        let (points, tip) = (coordinates(points), escaped(tip));
        put!(
            &mut self.body,
            "<polygon points=\"{points}\" fill=\"{colour}\" opacity=\"{opacity}\"><title>{tip}</title></polygon>\n"
        );
    }

    /// A line of small print.
    pub fn caption(&mut self, text: &str) {
        self.y += 24.0;
        self.text((LEFT, self.y), "start", GREY, text);
    }

    /// Opens a text's panel.
    pub fn heading(&mut self, name: &str, len: u64, remark: &str) {
        self.y += 40.0;
        let (y, name) = (self.y, escaped(&shortened(name, NAME_WIDTH)));
        let details = escaped(&format!("{}, {remark}", counted(len, "letter", "letters")));
        put!(&mut self.body, "<text x=\"{LEFT}\" y=\"{y:.1}\" font-size=\"14\" fill=\"{INK}\">");
        put!(
            &mut self.body,
            "<tspan font-weight=\"bold\">{name}</tspan><tspan dx=\"10\" fill=\"{GREY}\">{details}</tspan></text>\n"
        );
        self.y += 12.0;
    }

    /// A horizontal axis of `len` positions at the current height. Its labels take the space below.
    pub fn axis(&mut self, len: u64) {
        let y = self.y;
        self.line((LEFT, y), (RIGHT, y), INK);
        for position in ticks(len, 8) {
            let x = along_axis(position as f64, len);
            self.line((x, y), (x, y + 5.0), INK);
            self.text((x, y + 18.0), "middle", GREY, &HumanCount(position).to_string());
        }
        self.y += 22.0;
    }

    pub fn finish(mut self, left_out: u64) -> Vec<u8> {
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

pub fn along_axis(position: f64, len: u64) -> f64 {
    LEFT + (RIGHT - LEFT) * position / len.max(1) as f64
}

/// Round numbers from 0 to `end`, in at most `steps` steps.
pub fn ticks(end: u64, steps: u64) -> impl Iterator<Item = u64> {
    let round = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let step = round.into_iter().find(|step| end / step <= steps).unwrap_or(u64::MAX);
    (0..=end / step).map(move |index| index * step)
}

fn coordinates(points: impl IntoIterator<Item = (f64, f64)>) -> String {
    points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

/// The pixels that `text` takes at most in common sans-serif fonts. The viewer picks the font, so it is a guess.
pub fn text_width(text: &str) -> f64 {
    let width = |character| match character {
        ' ' | '.' | ',' | 'i' | 'l' => 4.0,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 12.0,
        'a'..='z' | '0'..='9' | '_' | '-' => 7.7,
        _ if character.is_ascii() => 10.0,
        _ => 12.0,
    };
    text.chars().map(width).sum()
}

/// `name`, cut to about `width` pixels.
pub fn shortened(name: &str, width: f64) -> String {
    match name.char_indices().find(|&(index, character)| text_width(&name[..index + character.len_utf8()]) > width) {
        Some((cut, _)) => format!("{}…", &name[..cut]),
        None => name.into(),
    }
}

/// For an element's content. Names are never put in attributes.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
