//! Loci as arrows along each text, which is a line or a ring.
//!
//! Both are drawn in the same terms: pixels along the text, and pixels away from it.

use std::f64::consts::TAU;

use circpm::{Match, Strand};
use indicatif::HumanCount;

use super::{BLUE, Canvas, GREY, INK, LEFT, MAX_PANELS, RIGHT, VERMILION, WIDTH, put, shortened, ticks};
use crate::console::counted;
use crate::output::sign;
use crate::sequence::Sequence;

/// More arrows than this on one text are a solid bar. The closest matches are kept.
const MAX_MARKS: usize = 1000;
/// Arrows that overlap go in separate lanes, up to this many.
const MAX_LANES: usize = 6;
/// On a crowded text, only about this many of the closest matches are labelled.
const MAX_LABELS: usize = 50;
const LANE_HEIGHT: f64 = 28.0;
const RING_RADIUS: f64 = 150.0;
/// The shortest arrow whose direction can be seen, which is also the length of a head.
const MIN_ARROW: f64 = 7.0;
/// About the width of a character of a label.
const CHARACTER_WIDTH: f64 = 7.0;

/// A match, and the stretch of text that its locus covers.
pub struct Mark {
    pub found: Match,
    pub extent: [u64; 2],
}

impl Mark {
    /// The closest come first.
    fn rank(&self) -> [u64; 2] {
        [self.found.distance, self.found.start]
    }
}

/// One text's marks.
pub struct Track {
    name: String,
    len: u64,
    is_circular: bool,
    marks: Vec<Mark>,
    /// With the marks that were dropped.
    count: u64,
}

impl Track {
    pub fn new(name: &str, len: usize, is_circular: bool) -> Self {
        Self { name: name.into(), len: len as u64, is_circular, marks: Vec::new(), count: 0 }
    }

    pub fn add(&mut self, mark: Mark) {
        self.count += 1;
        self.marks.push(mark);
        if self.marks.len() == 2 * MAX_MARKS {
            self.thin_out();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    fn thin_out(&mut self) {
        self.marks.sort_by_key(Mark::rank);
        self.marks.truncate(MAX_MARKS);
    }
}

/// The texts to draw, in input order: the first that have marks, and others while there is room.
#[derive(Default)]
pub struct Tracks(Vec<Track>);

impl Tracks {
    pub fn add(&mut self, track: Track) {
        self.0.push(track);
        if self.0.len() > MAX_PANELS {
            self.0.remove(self.0.iter().rposition(Track::is_empty).unwrap_or(MAX_PANELS));
        }
    }

    /// `texts` counts those that were searched, and `nouns` name one mark and several.
    pub fn draw(mut self, patterns: &[Sequence], texts: u64, nouns: [&str; 2]) -> Vec<u8> {
        let mut canvas = Canvas::default();
        legend(&mut canvas);
        for track in &mut self.0 {
            track.thin_out();
            track.marks.sort_by_key(|mark| mark.extent);
            let mut remark = counted(track.count, nouns[0], nouns[1]);
            if track.count > MAX_MARKS as u64 {
                remark += &format!(" (the closest {} are drawn)", HumanCount(MAX_MARKS as u64));
            }
            let shape = if track.is_circular { "circular" } else { "linear" };
            canvas.heading(&track.name, track.len, &format!("{shape}, {remark}"));
            draw(&mut canvas, track, patterns);
        }
        canvas.finish(texts - self.0.len() as u64)
    }
}

fn colour(strand: Strand) -> &'static str {
    if strand == Strand::Forward { BLUE } else { VERMILION }
}

fn legend(canvas: &mut Canvas) {
    canvas.y += 28.0;
    let backbone = Backbone::Line { y: canvas.y - 4.0 };
    for (from, strand, words) in [(0.0, Strand::Forward, "forward strand"), (150.0, Strand::Reverse, "reverse strand")]
    {
        canvas.shape(backbone.outline([from, from + 26.0], 0.0, 5.0, Some(strand)), colour(strand), 1.0, words);
        canvas.text((LEFT + from + 34.0, canvas.y), "start", GREY, words);
    }
    let words = "d is the distance; a pale band is the rest of a locus";
    canvas.text((LEFT + 300.0, canvas.y), "start", GREY, words);
}

/// The text's own line.
#[derive(Clone, Copy)]
enum Backbone {
    Line {
        y: f64,
    },
    /// Clockwise from the top.
    Ring {
        centre_y: f64,
    },
}

impl Backbone {
    fn point(self, along: f64, away: f64) -> (f64, f64) {
        match self {
            Self::Line { y } => (LEFT + along, y - away),
            Self::Ring { centre_y } => {
                let (sine, cosine) = (along / RING_RADIUS).sin_cos();
                (WIDTH / 2.0 + (RING_RADIUS + away) * sine, centre_y - (RING_RADIUS + away) * cosine)
            }
        }
    }

    /// A band that follows the backbone at the distance `away`, with a head if it has a `strand`.
    fn outline(self, [from, to]: [f64; 2], away: f64, half_width: f64, strand: Option<Strand>) -> Vec<(f64, f64)> {
        let (tail, tip) = if strand == Some(Strand::Reverse) { (to, from) } else { (from, to) };
        let neck = tip - if strand.is_some() { MIN_ARROW.copysign(tip - tail) } else { 0.0 };
        let steps = if matches!(self, Self::Ring { .. }) { ((to - from) / 5.0) as usize + 1 } else { 1 };
        let edge = |offset: f64| {
            (0..=steps).map(move |step| self.point(tail + (neck - tail) * step as f64 / steps as f64, away + offset))
        };
        edge(half_width).chain([self.point(tip, away)]).chain(edge(-half_width).rev()).collect()
    }
}

/// A mark in pixels along the text.
struct Placed<'a> {
    mark: &'a Mark,
    arrow: [f64; 2],
    band: [f64; 2],
    lane: usize,
    label: Option<String>,
}

/// Gives each mark the first lane with room for it and its label. Failing that it goes unlabelled in the first.
fn place<'a>(track: &'a Track, length: f64, patterns: &[Sequence]) -> Vec<Placed<'a>> {
    let pixels = |position: u64| position as f64 * length / track.len as f64;
    let widened = |[from, to]: [f64; 2], width: f64| {
        let more = (width - (to - from)).max(0.0) / 2.0;
        [from - more, to + more]
    };
    let mut lanes: Vec<Option<[f64; 2]>> = vec![None; MAX_LANES];
    let mut ranks: Vec<[u64; 2]> = track.marks.iter().map(Mark::rank).collect();
    ranks.sort_unstable();
    let placed = |mark: &'a Mark| {
        let Match { start, end, distance, pattern, .. } = mark.found;
        // The best match of a locus over the origin may start after the origin.
        let turn = if start < mark.extent[0] { track.len } else { 0 };
        let arrow = widened([pixels(start + turn), pixels(end + turn)], MIN_ARROW);
        let band = mark.extent.map(pixels);
        let label = match patterns.len() {
            1 => format!("d={distance}"),
            _ => format!("{} d={distance}", shortened(&patterns[pattern].name, 16)),
        };
        let has_label = ranks.get(MAX_LABELS).is_none_or(|&cut| mark.rank() < cut);
        let label_width = if has_label { CHARACTER_WIDTH * (label.chars().count() + 1) as f64 } else { 0.0 };
        let labelled = widened(arrow, label_width);
        let room = [labelled[0].min(band[0]), labelled[1].max(band[1])];
        // A copy may touch the next one. On a ring, the end of a lane comes round to its beginning.
        let is_free = |lane: &Option<[f64; 2]>| {
            lane.is_none_or(|[from, to]| {
                to <= room[0] + 0.01 && (!track.is_circular || room[1] <= from + length + 0.01)
            })
        };
        let free = lanes.iter().position(is_free);
        let lane = free.unwrap_or(0);
        if free.is_some() {
            lanes[lane] = Some([lanes[lane].map_or(room[0], |taken| taken[0]), room[1]]);
        }
        Placed { mark, arrow, band, lane, label: (has_label && free.is_some()).then_some(label) }
    };
    track.marks.iter().map(placed).collect()
}

fn draw(canvas: &mut Canvas, track: &Track, patterns: &[Sequence]) {
    let length = if track.is_circular { TAU * RING_RADIUS } else { RIGHT - LEFT };
    let placed = place(track, length, patterns);
    let lanes = placed.iter().map(|placed| placed.lane + 1).max().unwrap_or(0);
    let depth = lanes as f64 * LANE_HEIGHT + 8.0;
    let backbone = if track.is_circular { ring(canvas, track.len, depth) } else { line(canvas, track.len, depth) };
    for Placed { mark, arrow, band, lane, label } in placed {
        let Match { start, end, distance, pattern, strand, .. } = mark.found;
        let away = 10.0 + lane as f64 * LANE_HEIGHT;
        let tip = format!("{}: {start}-{end} ({}), distance {distance}", patterns[pattern].name, sign(strand));
        if band[1] - band[0] > arrow[1] - arrow[0] + 1.0 {
            canvas.shape(backbone.outline(band, away, 3.0, None), colour(strand), 0.3, &tip);
        }
        canvas.shape(backbone.outline(arrow, away, 5.0, Some(strand)), colour(strand), 1.0, &tip);
        if let Some(label) = label {
            write_along(canvas, backbone, (arrow[0] + arrow[1]) / 2.0, away + 13.0, INK, &label);
        }
    }
}

/// Writes `text` parallel to the backbone, centred on a point, and never upside down.
fn write_along(canvas: &mut Canvas, backbone: Backbone, along: f64, away: f64, colour: &str, text: &str) {
    let (x, y) = backbone.point(along, away);
    let degrees = match backbone {
        Backbone::Line { .. } => 0.0,
        Backbone::Ring { .. } => ((along / RING_RADIUS).to_degrees() + 90.0).rem_euclid(180.0) - 90.0,
    };
    put!(&mut canvas.body, "<g transform=\"translate({x:.1} {y:.1}) rotate({degrees:.1})\">");
    canvas.text((0.0, 4.0), "middle", colour, text);
    put!(&mut canvas.body, "</g>\n");
}

fn line(canvas: &mut Canvas, len: u64, depth: f64) -> Backbone {
    canvas.y += depth;
    let backbone = Backbone::Line { y: canvas.y };
    canvas.axis(len);
    backbone
}

fn ring(canvas: &mut Canvas, len: u64, depth: f64) -> Backbone {
    let (x, y) = (WIDTH / 2.0, canvas.y + depth + RING_RADIUS);
    canvas.y = y + RING_RADIUS + depth;
    let backbone = Backbone::Ring { centre_y: y };
    put!(&mut canvas.body, "<circle cx=\"{x}\" cy=\"{y:.1}\" r=\"{RING_RADIUS}\" fill=\"none\" stroke=\"{INK}\"/>\n");
    // The last twentieth has no tick, whose label would run into the origin's.
    for position in ticks(len - len.div_ceil(20), 10) {
        let along = TAU * RING_RADIUS * position as f64 / len.max(1) as f64;
        canvas.line(backbone.point(along, 0.0), backbone.point(along, -5.0), INK);
        write_along(canvas, backbone, along, -15.0, GREY, &HumanCount(position).to_string());
    }
    backbone
}
