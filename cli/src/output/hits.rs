//! A search's results in each format.

use std::ops::Range;

use circpm::{Cigar, Match, StartRange, Strand};

use super::names::NameWarning;
use super::table::Cell::{Number, Text};
use super::table::{TableFormat, TableWriter, tab_separated};
use super::{Hit, Lines, Searched, paf, pretty, sign};
use crate::args::{Report, SearchArgs, SearchFormat};
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::sequence::Sequence;

/// BED allows no higher score.
const MAX_BED_SCORE: u64 = 1000;

enum Shape {
    Table(TableWriter),
    Bed(NameWarning),
    Paf,
    Pretty,
}

pub struct HitWriter {
    shape: Shape,
    needs_alignment: bool,
    pub is_coloured: bool,
}

impl HitWriter {
    /// Fails if the format cannot hold what is asked for.
    pub fn new(args: &SearchArgs, console: &Console) -> Result<Self> {
        let format = args.format;
        let needs_alignment = args.cigar || matches!(format, SearchFormat::Paf | SearchFormat::Pretty);
        if args.report == Report::Starts && needs_alignment {
            return Err(Failure::usage(
                "--report starts has no alignments for --cigar, --format paf or --format pretty; use --report matches",
            ));
        }
        if args.cigar && format == SearchFormat::Bed {
            return Err(Failure::usage("BED has no place for --cigar; use --format tsv, jsonl or paf"));
        }
        if args.whole_locus && (format != SearchFormat::Bed || args.report != Report::Loci) {
            return Err(Failure::usage(
                "--whole-locus widens the BED rows of loci; use --format bed and --report loci",
            ));
        }
        let table = |format| Shape::Table(TableWriter::new(columns(args), format, console));
        let shape = match format {
            SearchFormat::Tsv => table(TableFormat::Tsv),
            SearchFormat::Csv => table(TableFormat::Csv),
            SearchFormat::Jsonl => table(TableFormat::Jsonl),
            SearchFormat::Bed => Shape::Bed(NameWarning::new(console)),
            SearchFormat::Paf => Shape::Paf,
            SearchFormat::Pretty => Shape::Pretty,
        };
        Ok(Self { shape, needs_alignment, is_coloured: false })
    }

    pub fn needs_alignment(&self) -> bool {
        self.needs_alignment
    }

    pub fn header(&self) -> String {
        if let Shape::Table(table) = &self.shape { table.header() } else { String::new() }
    }

    pub fn starts(&self, out: &mut Lines, text: Searched, pattern: &Sequence, range: StartRange) {
        let StartRange { first, last, strand, .. } = range;
        match &self.shape {
            Shape::Bed(names) => bed(out, names, text, first..last + 1, pattern, 0, strand),
            Shape::Table(table) => {
                let cells = [Text(text.name), Number(first), Number(last), Text(sign(strand)), Text(&pattern.name)];
                out.add(first..last + 1, |bytes| table.row(bytes, cells.into_iter().chain(text.file.map(Text))));
            }
            Shape::Paf | Shape::Pretty => unreachable!("`new` refuses starts in a format of alignments"),
        }
    }

    pub fn hit(&self, out: &mut Lines, hit: &Hit) {
        let Match { start, end, rotation, distance, strand, .. } = hit.found;
        let runs = hit.cigar.as_ref().map_or(&[][..], Cigar::runs);
        match &self.shape {
            Shape::Bed(names) => bed(out, names, hit.text, hit.span.clone(), hit.pattern, distance, strand),
            Shape::Paf => paf::write(out, hit, runs),
            Shape::Pretty => out.add(start..end, |bytes| pretty::alignment(bytes, hit, runs, self.is_coloured)),
            Shape::Table(table) => {
                let cigar = hit.cigar.as_ref().map(Cigar::to_string);
                let place = [Text(hit.text.name), Number(start), Number(end), Text(sign(strand))];
                let witness = [Text(&hit.pattern.name), Number(rotation), Number(distance)];
                let locus = hit.locus.into_iter().flatten().map(Number);
                let extras = cigar.as_deref().into_iter().chain(hit.text.file).map(Text);
                let cells = place.into_iter().chain(witness).chain(locus).chain(extras);
                out.add(start..end, |bytes| table.row(bytes, cells));
            }
        }
    }
}

fn columns(args: &SearchArgs) -> Vec<&'static str> {
    let mut columns = match args.report {
        Report::Starts => vec!["text", "first", "last", "strand", "pattern"],
        _ => vec!["text", "start", "end", "strand", "pattern", "rotation", "distance"],
    };
    if args.report == Report::Loci {
        columns.extend(["first", "last"]);
    }
    columns.extend(args.cigar.then_some("cigar"));
    columns.extend(args.with_filename.then_some("file"));
    columns
}

/// One line for each piece of `span` between origins, in the order of the text.
fn bed(
    out: &mut Lines,
    names: &NameWarning,
    text: Searched,
    span: Range<u64>,
    pattern: &Sequence,
    distance: u64,
    strand: Strand,
) {
    names.check_bed(text.name);
    let (n, score) = (text.letters.len() as u64, Number(distance.min(MAX_BED_SCORE)));
    for origin in (0..span.end).step_by(n as usize) {
        let (start, end) = (span.start.saturating_sub(origin), (span.end - origin).min(n));
        let cells = [Text(text.name), Number(start), Number(end), Text(&pattern.name), score, Text(sign(strand))];
        out.add(start..end, |bytes| tab_separated(bytes, cells.into_iter().chain(text.file.map(Text))));
    }
}
