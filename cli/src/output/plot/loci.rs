//! Loci as arrows along each text.

use circpm::{Match, Strand};
use indicatif::HumanCount;

use super::backbone::Backbone;
use super::canvas::{BLUE, Canvas, GREY, INK, LEFT, VERMILION};
use super::layout::{self, Layout, Placed};
use super::track::{Track, Tracks};
use crate::console::counted;
use crate::output::sign;
use crate::sequence::Sequence;

const ARROW_HALF_WIDTH: f64 = 5.0;
const BAND_HALF_WIDTH: f64 = 3.0;
const BAND_OPACITY: f64 = 0.3;

/// `texts` counts those that were searched, and `nouns` name one mark and several.
pub fn draw_tracks(Tracks(tracks): &Tracks, patterns: &[Sequence], texts: u64, nouns: [&str; 2]) -> Vec<u8> {
    let mut canvas = Canvas::default();
    legend(&mut canvas);
    for track in tracks {
        let shape = if track.is_circular { "circular" } else { "linear" };
        canvas.heading(&track.name, track.len, &format!("{shape}, {}", counted(track.count, nouns[0], nouns[1])));
        draw(&mut canvas, track, patterns);
    }
    canvas.finish(texts - tracks.len() as u64)
}

fn colour(strand: Strand) -> &'static str {
    if strand == Strand::Forward { BLUE } else { VERMILION }
}

fn legend(canvas: &mut Canvas) {
    canvas.y += 28.0;
    let backbone = Backbone::Line { y: canvas.y - 4.0 };
    for (from, strand, words) in [(0.0, Strand::Forward, "forward strand"), (150.0, Strand::Reverse, "reverse strand")]
    {
        canvas.shape(
            backbone.outline([from, from + 26.0], 0.0, ARROW_HALF_WIDTH, Some(strand)),
            colour(strand),
            1.0,
            words,
        );
        canvas.text((LEFT + from + 34.0, canvas.y), "start", GREY, words);
    }
    let words = "d is the distance; a pale band is the rest of a locus";
    canvas.text((LEFT + 300.0, canvas.y), "start", GREY, words);
}

fn draw(canvas: &mut Canvas, track: &Track, patterns: &[Sequence]) {
    let Layout { marks, depth } = layout::arrange(track, patterns);
    let (drawn, labelled) = (marks.len() as u64, marks.iter().filter(|mark| mark.label.is_some()).count());
    let backbone = if track.is_circular { Backbone::ring } else { Backbone::line }(canvas, track.len, depth);
    for Placed { found, arrow, band, away, label } in marks {
        let Match { start, end, distance, pattern, strand, .. } = found;
        let tip = format!("{}: {start}-{end} ({}), distance {distance}", patterns[pattern].name, sign(strand));
        if band[1] - band[0] > arrow[1] - arrow[0] + 1.0 {
            canvas.shape(backbone.outline(band, away, BAND_HALF_WIDTH, None), colour(strand), BAND_OPACITY, &tip);
        }
        canvas.shape(backbone.outline(arrow, away, ARROW_HALF_WIDTH, Some(strand)), colour(strand), 1.0, &tip);
        if let Some(label) = label {
            backbone.write(canvas, label.along, label.away, INK, &label.text);
        }
    }
    if drawn < track.count {
        canvas
            .caption(&format!("The closest {} are drawn, and {labelled} labelled, closest first.", HumanCount(drawn)));
    } else if (labelled as u64) < drawn {
        canvas.caption(&format!("{labelled} are labelled, closest first."));
    }
}
