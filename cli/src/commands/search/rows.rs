//! From what the library reports for one job's texts to rows, marks and warnings.

use std::ops::{ControlFlow, Range};

use circpm::{Locus, Match, Matcher, StartRange, Text};

use super::{Item, Search};
use crate::failure::Result;
use crate::output::plot::{Mark, Track};
use crate::output::sorted::Place;
use crate::output::{Hit, Lines, Searched};
use crate::pipeline::Outbox;
use crate::sequence::around;

pub(super) struct Rows<'a, 'b> {
    pub(super) search: &'a Search<'a>,
    pub(super) matcher: &'a Matcher,
    pub(super) texts: &'a [Searched<'a>],
    /// One for each text, or none without `--plot`.
    pub(super) tracks: Vec<Track>,
    pub(super) outbox: &'a mut Outbox<'b, Item>,
    pub(super) has_warned: bool,
}

impl Rows<'_, '_> {
    pub(super) fn write_starts(&mut self, text: usize, range: StartRange) -> Result<()> {
        let (search, text) = (self.search, self.texts[text]);
        self.write(text, range.pattern, |out| search.writer.starts(out, text, &search.patterns[range.pattern], range))
    }

    pub(super) fn write_match(&mut self, text: usize, found: Match) -> Result<()> {
        if let Some(track) = self.tracks.get_mut(text).filter(|_| self.search.plots_its_rows()) {
            track.add(Mark { found, extent: [found.start, found.end] });
        }
        self.write_hit(self.texts[text], found, None, found.start..found.end)
    }

    pub(super) fn write_locus(&mut self, text: usize, locus: Locus) -> Result<()> {
        self.draw_locus(text, locus);
        let (text, best) = (self.texts[text], locus.best);
        let span = if self.search.args.whole_locus { self.extent(text, locus)? } else { best.start..best.end };
        self.write_hit(text, best, Some([locus.first, locus.last]), span)
    }

    pub(super) fn draw_locus(&mut self, text: usize, locus: Locus) {
        let m = self.search.patterns[locus.best.pattern].letters.len() as u64;
        if let Some(track) = self.tracks.get_mut(text) {
            track.add(Mark { found: locus.best, extent: [locus.first, locus.last + m] });
        }
    }

    /// From a locus's first start to the end of its last match, or of its best if that is further. At most one lap.
    fn extent(&self, text: Searched, Locus { best, first, last, .. }: Locus) -> Result<Range<u64>> {
        let (m, n) = (self.search.patterns[best.pattern].letters.len(), text.letters.len() as u64);
        let reach = last + (m + self.search.args.k.for_length(m)) as u64;
        let tail = around(text.letters, last as usize..if text.is_circular { reach } else { reach.min(n) } as usize);
        let mut end = best.end + if best.start < first { n } else { 0 };
        let _ = self.matcher.find_matches(Text::linear(&tail), |found| {
            if found.start == 0 && (found.pattern, found.strand) == (best.pattern, best.strand) {
                end = end.max(last + found.end);
            }
            if found.start == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(if end - first < n { first..end } else { 0..n })
    }

    fn write_hit(&mut self, text: Searched, found: Match, locus: Option<[u64; 2]>, span: Range<u64>) -> Result<()> {
        let Search { writer, patterns, .. } = self.search;
        let cigar = writer.needs_alignment().then(|| self.matcher.align(text.as_text(), &found)).transpose()?;
        let hit = Hit { text, pattern: &patterns[found.pattern], found, locus, span, cigar };
        self.write(text, found.pattern, |out| writer.hit(out, &hit))
    }

    /// Sends what `write` writes for one result.
    fn write(&mut self, text: Searched, pattern: usize, write: impl FnOnce(&mut Lines)) -> Result<()> {
        self.warn_of_whole_circle(text, pattern);
        let parcel = &mut self.outbox.parcel;
        let mut on_row = |span, len| {
            parcel
                .items
                .extend(self.search.args.sort.then(|| Item::Place(Place { text: text.name.into(), span, len })));
        };
        write(&mut Lines { bytes: &mut parcel.text, on_row: &mut on_row });
        parcel.rows += 1;
        self.outbox.send_if_full()
    }

    /// A clone with an insertion still holds its design whole, read from the insertion's end round to its start.
    fn warn_of_whole_circle(&mut self, text: Searched, pattern: usize) {
        let Search { args, patterns, .. } = self.search;
        let (name, m, n) = (&patterns[pattern].name, patterns[pattern].letters.len(), text.letters.len());
        if text.is_circular && !args.linear_pattern && m != n && 2 * m > n && !self.has_warned {
            self.has_warned = true;
            self.outbox.parcel.items.push(Item::Warning(format!(
                "'{name}' ({m} letters) covers most of the circle '{}' ({n} letters), but a match need not go \
                 exactly once round, so its distance may miss what differs; to compare them, use circpm diff",
                text.name
            )));
        }
    }
}
