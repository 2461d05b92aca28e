//! Finds room for a text's arrows and labels.
//!
//! The closest marks choose first. Each takes the first lane with room for it and its label. Those that get no label
//! share a strip for each strand beside the backbone, so that a label can only mean the arrow below it.

use circpm::{Match, Strand};

use super::backbone::{ARROW_HEAD, Backbone, RING_RADIUS};
use super::canvas::{shortened, text_width};
use super::track::{Mark, Track};
use crate::sequence::Sequence;

/// More lanes than this make a ring wider than the picture.
const MAX_LANES: usize = 6;
/// More labels than this on one text hide which marks are the closest.
const MAX_LABELS: usize = 50;
/// The most that a pattern's name takes of a label.
const NAME_WIDTH: f64 = 120.0;
/// Between neighbouring labels.
const LABEL_GAP: f64 = 6.0;
/// How far a label may reach into the margin beside a line.
const LABEL_OVERHANG: f64 = 40.0;
/// From the backbone to the middle of the first arrow, and from there to the middle of its label.
const ARROW_RISE: f64 = 10.0;
const LABEL_RISE: f64 = 13.0;
const STRIP_HEIGHT: f64 = 12.0;
const LANE_HEIGHT: f64 = 28.0;
/// An overlap this small is rounding: a copy may touch the next one.
const TOUCH: f64 = 0.01;

/// From and to, in pixels along the text.
type Span = [f64; 2];

/// A mark in pixels.
pub struct Placed {
    pub found: Match,
    pub arrow: Span,
    pub band: Span,
    pub away: f64,
    pub label: Option<Label>,
}

pub struct Label {
    pub text: String,
    /// Its middle.
    pub along: f64,
    pub away: f64,
}

pub struct Layout {
    pub marks: Vec<Placed>,
    /// How far it reaches from the backbone.
    pub depth: f64,
}

#[derive(Default)]
struct Lane {
    taken: Vec<Span>,
    marks: Vec<(Placed, String, Span)>,
}

pub fn arrange(track: &Track, patterns: &[Sequence]) -> Layout {
    let ruler = Ruler { track, length: Backbone::length(track.is_circular) };
    let mut lanes: [Lane; MAX_LANES] = Default::default();
    let mut crowd = Vec::new();
    for (rank, mark) in track.marks.iter().enumerate() {
        let placed = ruler.measure(mark);
        let text = label_text(mark.found, patterns);
        let label = ruler.centred(placed.arrow, text_width(&text) + LABEL_GAP, LABEL_OVERHANG);
        let room = hull([placed.arrow, placed.band, label]);
        let has_room = |lane: &&mut Lane| !lane.taken.iter().any(|&taken| ruler.overlap(taken, room));
        match lanes.iter_mut().find(has_room).filter(|_| rank - crowd.len() < MAX_LABELS) {
            Some(lane) => {
                lane.taken.push(room);
                lane.marks.push((placed, text, label));
            }
            None => crowd.push(placed),
        }
    }
    stack(crowd, lanes, track.is_circular)
}

/// Sets the strips and then the lanes one above the other.
fn stack(mut crowd: Vec<Placed>, lanes: [Lane; MAX_LANES], is_circular: bool) -> Layout {
    let (mut marks, mut away) = (Vec::new(), ARROW_RISE);
    for strand in [Strand::Reverse, Strand::Forward] {
        let before = marks.len();
        marks.extend(crowd.extract_if(.., |mark| mark.found.strand == strand).map(|mark| Placed { away, ..mark }));
        away += if marks.len() > before { STRIP_HEIGHT } else { 0.0 };
    }
    for lane in lanes.into_iter().filter(|lane| !lane.marks.is_empty()) {
        let mut widest: f64 = 0.0;
        for (mark, text, [from, to]) in lane.marks {
            widest = widest.max(to - from);
            let label = Label { text, along: from.midpoint(to), away: away + LABEL_RISE };
            marks.push(Placed { away, label: Some(label), ..mark });
        }
        // The ends of a straight label stand out from a ring.
        let radius = RING_RADIUS + away + LABEL_RISE;
        away += LANE_HEIGHT + if is_circular { radius.hypot(widest / 2.0) - radius } else { 0.0 };
    }
    Layout { marks, depth: away }
}

fn label_text(found: Match, patterns: &[Sequence]) -> String {
    match patterns {
        [_] => format!("d={}", found.distance),
        _ => format!("{} d={}", shortened(&patterns[found.pattern].name, NAME_WIDTH), found.distance),
    }
}

fn hull(spans: [Span; 3]) -> Span {
    spans.into_iter().fold(spans[0], |all, span| [all[0].min(span[0]), all[1].max(span[1])])
}

/// Measures along one text, whose backbone is `length` pixels long.
struct Ruler<'a> {
    track: &'a Track,
    length: f64,
}

impl Ruler<'_> {
    fn measure(&self, mark: &Mark) -> Placed {
        let Track { len, is_circular, .. } = *self.track;
        // A locus reaches a pattern's length past its last start, which a line may not have.
        let pixels =
            |position: u64| (if is_circular { position } else { position.min(len) }) as f64 * self.length / len as f64;
        // The best match of a locus over the origin may start after the origin.
        let turn = if mark.found.start < mark.extent[0] { len } else { 0 };
        let exact = [mark.found.start + turn, mark.found.end + turn].map(pixels);
        let arrow = self.centred(exact, (exact[1] - exact[0]).max(ARROW_HEAD), 0.0);
        Placed { found: mark.found, arrow, band: mark.extent.map(pixels), away: 0.0, label: None }
    }

    /// A span of `width` around the middle of another, moved to within `overhang` of a line's ends.
    fn centred(&self, [from, to]: Span, width: f64, overhang: f64) -> Span {
        let from = from.midpoint(to) - width / 2.0;
        let from = if self.track.is_circular { from } else { from.min(self.length + overhang - width).max(-overhang) };
        [from, from + width]
    }

    fn overlap(&self, one: Span, other: Span) -> bool {
        // A span may begin just before a ring's origin, or end more than a turn after it.
        let turns = if self.track.is_circular { -2..=2 } else { 0..=0 };
        turns
            .map(|turn| f64::from(turn) * self.length)
            .any(|shift| one[1].min(other[1] + shift) - one[0].max(other[0] + shift) > TOUCH)
    }
}
