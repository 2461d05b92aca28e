//! A ring for each record that differs: the reference's features on it, and the differences outside those.

use circpm::{Difference, DifferenceKind, Strand};
use circpm_cli::input::Feature;

use super::features::{FeatureIndex, spans};
use super::{Comparison, described, verdict};
use crate::console::counted;
use crate::output::plot::MAX_PANELS;
use crate::output::plot::backbone::{ARROW_HEAD, Backbone, RING_RADIUS};
use crate::output::plot::canvas::{BLUE, Canvas, GREY, INK, LEFT, NAME_WIDTH, VERMILION, WIDTH, shortened, text_width};
use crate::sequence::Sequence;

/// Features that overlap go in lanes, from the ring outwards. One that finds no room in these is not drawn.
const MOST_LANES: usize = 4;
const LANE_HEIGHT: f64 = 17.0;
/// The least width of a mark, in pixels. Marks of one kind that start within that are drawn as one.
const MARK_WIDTH: f64 = 3.0;
const MARK_HEIGHT: f64 = 12.0;
const LINE_HEIGHT: f64 = 15.0;
/// The labels on each side of a ring. Together they are no taller than it is.
const MOST_LABELS: usize = 18;
const FEATURE_FILL: &str = "#c9d3dc";
/// Bluish green and reddish purple, from the palette of the blue and the vermilion.
const KINDS: [(DifferenceKind, &str); 4] = [
    (DifferenceKind::Substitution, BLUE),
    (DifferenceKind::Insertion, "#009e73"),
    (DifferenceKind::Deletion, VERMILION),
    (DifferenceKind::Replacement, "#b0558a"),
];

/// The records to draw.
#[derive(Default)]
pub(super) struct Panels {
    differing: Vec<Comparison>,
    /// It is drawn when no record differs.
    first_equal: Option<Comparison>,
    equal: u64,
    left_out: u64,
}

/// A stretch of a feature, in pixels along the ring.
struct Arrow<'a> {
    feature: &'a Feature,
    span: [f64; 2],
    lane: usize,
}

/// Text beside the ring, with a line to a point on it.
struct Label {
    text: String,
    colour: &'static str,
    point: (f64, f64),
    /// Where the line bends, clear of the marks.
    elbow: (f64, f64),
}

impl Panels {
    pub(super) fn add(&mut self, comparison: Comparison) {
        if comparison.diff.differences.is_empty() {
            self.equal += 1;
            self.first_equal.get_or_insert(comparison);
        } else if self.differing.len() < MAX_PANELS {
            self.differing.push(comparison);
        } else {
            self.left_out += 1;
        }
    }

    pub(super) fn draw(mut self, references: &[Sequence], features: &[FeatureIndex]) -> Vec<u8> {
        if let Some(equal) = self.first_equal.filter(|_| self.differing.is_empty()) {
            self.differing.push(equal);
            self.equal -= 1;
        }
        let mut canvas = Canvas::default();
        for comparison in &self.differing {
            let index = comparison.diff.placement.reference;
            draw_panel(&mut canvas, comparison, &references[index], &features[index]);
        }
        canvas.y += 24.0;
        let mut x = LEFT;
        for (kind, colour) in KINDS {
            let y = canvas.y;
            canvas.shape([(x, y), (x + 10.0, y), (x + 10.0, y - 10.0), (x, y - 10.0)], colour, 1.0, &kind.to_string());
            canvas.text((x + 15.0, y), "start", GREY, &kind.to_string());
            x += 120.0;
        }
        for (count, which) in [(self.equal, "without a difference"), (self.left_out, "with differences")] {
            if count > 0 {
                canvas.caption(&format!("Not drawn: {} {which}.", counted(count, "more record", "more records")));
            }
        }
        canvas.finish(0)
    }
}

fn draw_panel(canvas: &mut Canvas, comparison: &Comparison, reference: &Sequence, features: &FeatureIndex) {
    let (len, differences) = (reference.letters.len(), &comparison.diff.differences);
    let name = shortened(&reference.name, NAME_WIDTH / 2.0);
    canvas.heading(&comparison.name, comparison.len as u64, &verdict(comparison, &name));
    let (arrows, hidden) = arrange(features, len);
    let lanes = arrows.iter().map(|arrow| arrow.lane + 1).max().unwrap_or(0);
    let marks_away = LANE_HEIGHT * lanes as f64 + 4.0 + MARK_HEIGHT / 2.0;
    let (depth, top) = (marks_away + MARK_HEIGHT + 10.0, canvas.y);
    let ring = Backbone::ring(canvas, len as u64, depth);
    let centre_y = top + depth + RING_RADIUS;
    canvas.text((WIDTH / 2.0, centre_y - 3.0), "middle", INK, &name);
    canvas.text((WIDTH / 2.0, centre_y + 14.0), "middle", GREY, &counted(len as u64, "letter", "letters"));
    let label = |text: String, colour, along: f64, away: f64| Label {
        text,
        colour,
        point: ring.point(along, away),
        elbow: ring.point(along, depth - 8.0),
    };

    // For the longest features whose names do not fit inside them.
    let mut feature_labels: Vec<Label> = Vec::new();
    for &Arrow { feature, span: span @ [from, to], lane } in &arrows {
        let (away, middle, text) = (LANE_HEIGHT * (lane as f64 + 0.6), (from + to) / 2.0, feature.label());
        let strand = if feature.location.parts[0].is_reverse { Strand::Reverse } else { Strand::Forward };
        let head = (to - from > ARROW_HEAD).then_some(strand);
        canvas.shape(ring.outline(span, away, 7.0, head), FEATURE_FILL, 1.0, &format!("{}: {text}", feature.kind));
        // Straight text leaves a curved arrow after about this length.
        if text_width(text) < (to - from - 2.0 * ARROW_HEAD).min(RING_RADIUS / 2.0) {
            ring.write(canvas, middle, away, INK, text);
        } else if feature_labels.len() < MOST_LABELS && feature_labels.iter().all(|other| other.text != text) {
            feature_labels.push(label(text.into(), GREY, middle, away));
        }
    }

    let mut ends = [f64::MIN; KINDS.len()];
    let mut labels = Vec::new();
    for difference @ Difference { start, end, .. } in differences {
        let kind = KINDS.iter().position(|&(kind, _)| kind == difference.kind()).unwrap_or(0);
        let span @ [from, to] = pixels([*start as usize, *end as usize], len, MARK_WIDTH);
        let (colour, is_labelled) = (KINDS[kind].1, differences.len() <= 2 * MOST_LABELS);
        if to < ends[kind] + MARK_WIDTH && !is_labelled {
            continue;
        }
        ends[kind] = to;
        let touched = features.labels(difference);
        let tip =
            format!("{}{}{}", described(difference), if touched.is_empty() { "" } else { ", in " }, touched.join("; "));
        // A pale band across the lanes shows which features the difference lies in.
        canvas.shape(ring.outline(span, marks_away / 2.0, marks_away / 2.0, None), colour, 0.25, &tip);
        canvas.shape(ring.outline(span, marks_away, MARK_HEIGHT / 2.0, None), colour, 1.0, &tip);
        if is_labelled {
            labels.push(label(described(difference), colour, (from + to) / 2.0, marks_away));
        }
    }
    labels.append(&mut feature_labels);
    let (right, left) = labels.into_iter().partition(|label| label.elbow.0 >= WIDTH / 2.0);
    for (labels, side) in [(left, -1.0), (right, 1.0)] {
        draw_labels(canvas, labels, side, RING_RADIUS + depth, centre_y);
    }
    if hidden > 0 {
        canvas.caption(&format!(
            "Not drawn: {}.",
            counted(hidden, "feature that has no room", "features that have no room")
        ));
    }
}

/// A span of a reference of `len` letters, widened about its middle to at least `least` pixels.
fn pixels(span: [usize; 2], len: usize, least: f64) -> [f64; 2] {
    let [from, to] = span.map(|at| Backbone::length(true) * at as f64 / len as f64);
    let margin = (least - (to - from)).max(0.0) / 2.0;
    [from - margin, to + margin]
}

/// Gives each feature the innermost lane that is free, the longest first, and counts those that get none.
fn arrange<'a>(features: &FeatureIndex<'a>, len: usize) -> (Vec<Arrow<'a>>, u64) {
    let lap = Backbone::length(true);
    let in_pixels = |feature: &Feature| spans(feature, len).into_iter().map(|span| pixels(span, len, 1.5)).collect();
    let mut wanted: Vec<(&Feature, Vec<[f64; 2]>)> = features.features.iter().map(|&x| (x, in_pixels(x))).collect();
    let length = |spans: &[[f64; 2]]| spans.iter().map(|[from, to]| to - from).sum::<f64>();
    wanted.sort_by(|x, y| length(&y.1).total_cmp(&length(&x.1)));
    let (mut arrows, mut hidden): (Vec<Arrow>, u64) = (Vec::new(), 0);
    for (feature, spans) in wanted {
        // A gene and its CDS are one arrow.
        if spans
            .iter()
            .all(|span| arrows.iter().any(|arrow| arrow.span == *span && arrow.feature.label() == feature.label()))
        {
            continue;
        }
        let overlaps = |arrow: &Arrow| {
            let [from, to] = arrow.span;
            spans.iter().any(|span| [-lap, 0.0, lap].iter().any(|turn| span[0] + turn < to && from < span[1] + turn))
        };
        let mut is_taken = [false; MOST_LANES];
        arrows.iter().filter(|arrow| overlaps(arrow)).for_each(|arrow| is_taken[arrow.lane] = true);
        match is_taken.iter().position(|is_taken| !is_taken) {
            Some(lane) => arrows.extend(spans.iter().map(|&span| Arrow { feature, span, lane })),
            None => hidden += 1,
        }
    }
    (arrows, hidden)
}

/// Stacks the first of `labels` on one `side`, -1 or 1, of a drawing of that `radius`, each near its own height.
fn draw_labels(canvas: &mut Canvas, mut labels: Vec<Label>, side: f64, radius: f64, centre_y: f64) {
    labels.truncate(MOST_LABELS);
    labels.sort_by(|x, y| x.elbow.1.total_cmp(&y.elbow.1));
    let (x, count) = (WIDTH / 2.0 + side * (radius + 14.0), labels.len());
    let mut y = f64::MIN;
    for (index, Label { text, colour, point, elbow }) in labels.into_iter().enumerate() {
        y = elbow.1.max(y + LINE_HEIGHT).min(centre_y + radius - LINE_HEIGHT * (count - 1 - index) as f64);
        let stroke = if colour == GREY { "#bbbbbb" } else { colour };
        canvas.line(point, elbow, stroke);
        canvas.line(elbow, (x - side * 4.0, y), stroke);
        // A difference ends in its position, and its words are narrower than `text_width` guesses.
        let room = if colour == GREY { x.min(WIDTH - x) - text_width("…") } else { WIDTH / 2.0 - radius };
        let text = shortened(&text, room);
        canvas.text((x, y + 4.0), if side < 0.0 { "end" } else { "start" }, colour, &text);
    }
}
