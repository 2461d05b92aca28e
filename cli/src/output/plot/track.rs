//! Collects the results to draw, in bounded memory.

use circpm::Match;

use super::canvas::MAX_PANELS;

/// More arrows than this on one text are a solid bar. The closest matches are kept.
const MAX_MARKS: usize = 1000;
/// 2^64 over the golden ratio, whose multiples scatter evenly.
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A match, and the stretch of text that its locus covers.
pub struct Mark {
    pub found: Match,
    pub extent: [u64; 2],
}

/// One text's marks.
pub struct Track {
    pub(super) name: String,
    pub(super) len: u64,
    pub(super) is_circular: bool,
    pub(super) marks: Vec<Mark>,
    /// With the marks that were dropped.
    pub(super) count: u64,
}

impl Track {
    pub fn new(name: &str, len: usize, is_circular: bool) -> Self {
        Self { name: name.into(), len: len as u64, is_circular, marks: Vec::new(), count: 0 }
    }

    pub fn add(&mut self, mark: Mark) {
        self.count += 1;
        self.marks.push(mark);
        if self.marks.len() == 2 * MAX_MARKS {
            self.keep_closest();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Ties are scattered, or those that are kept and labelled would all lie at the text's beginning.
    fn keep_closest(&mut self) {
        self.marks.sort_by_key(|mark| (mark.found.distance, mark.found.start.wrapping_mul(SCATTER)));
        self.marks.truncate(MAX_MARKS);
    }
}

/// The texts to draw, in input order: the first that have marks, and others while there is room. Each has its
/// closest marks first.
#[derive(Default)]
pub struct Tracks(pub(super) Vec<Track>);

impl Tracks {
    pub fn add(&mut self, mut track: Track) {
        track.keep_closest();
        self.0.push(track);
        if self.0.len() > MAX_PANELS {
            self.0.remove(self.0.iter().rposition(Track::is_empty).unwrap_or(MAX_PANELS));
        }
    }
}
