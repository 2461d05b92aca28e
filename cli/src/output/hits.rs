//! A search's results in each format.

use std::ops::Range;

use circpm::{Cigar, Match, Operation, StartRange, Strand};
use circpm_cli::input::Record;

use super::table::Cell::{Number, Text};
use super::table::{Table, tab_separated};
use super::{Hit, pretty, sign};
use crate::args::{Report, SearchArgs, SearchFormat};
use crate::failure::{Failure, Result};
use crate::sequence::Sequence;

/// BED allows no higher score.
const MAX_BED_SCORE: u64 = 1000;
/// PAF's "no mapping quality".
const NO_QUALITY: u64 = 255;

pub struct HitWriter {
    format: SearchFormat,
    table: Table,
    needs_alignment: bool,
    pub is_coloured: bool,
}

impl HitWriter {
    /// Fails if the format cannot hold what is asked for.
    pub fn new(args: &SearchArgs) -> Result<Self> {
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
        let mut columns = match args.report {
            Report::Starts => vec!["text", "first", "last", "strand", "pattern"],
            _ => vec!["text", "start", "end", "strand", "pattern", "rotation", "distance"],
        };
        if args.report == Report::Loci {
            columns.extend(["first", "last"]);
        }
        columns.extend(args.cigar.then_some("cigar"));
        let table = Table { columns, is_json: format == SearchFormat::Jsonl };
        Ok(Self { format, table, needs_alignment, is_coloured: false })
    }

    pub fn needs_alignment(&self) -> bool {
        self.needs_alignment
    }

    pub fn header(&self) -> String {
        if self.format == SearchFormat::Tsv { self.table.header() } else { String::new() }
    }

    pub fn starts(&self, out: &mut Vec<u8>, text: Record, pattern: &Sequence, range: StartRange) {
        if self.format == SearchFormat::Bed {
            return bed(out, text, range.first..range.last + 1, pattern, 0, range.strand);
        }
        let (first, last) = (Number(range.first), Number(range.last));
        self.table.row(out, [Text(text.name()), first, last, Text(sign(range.strand)), Text(&pattern.name)]);
    }

    pub fn hit(&self, out: &mut Vec<u8>, hit: &Hit) {
        let Match { start, end, rotation, distance, strand, .. } = hit.found;
        match (self.format, &hit.cigar) {
            (SearchFormat::Bed, _) => bed(out, hit.text, start..end, hit.pattern, distance, strand),
            (SearchFormat::Paf, Some(cigar)) => paf(out, hit, cigar),
            (SearchFormat::Pretty, Some(cigar)) => pretty::alignment(out, hit, cigar, self.is_coloured),
            (_, cigar) => {
                let cigar = cigar.as_ref().map(Cigar::to_string);
                let place = [Text(hit.text.name()), Number(start), Number(end), Text(sign(strand))];
                let witness = [Text(&hit.pattern.name), Number(rotation), Number(distance)];
                let extras = hit.locus.into_iter().flatten().map(Number).chain(cigar.as_deref().map(Text));
                self.table.row(out, place.into_iter().chain(witness).chain(extras));
            }
        }
    }
}

/// One line for each piece of `span` between origins, in the order of the text.
fn bed(out: &mut Vec<u8>, text: Record, span: Range<u64>, pattern: &Sequence, distance: u64, strand: Strand) {
    let n = text.letters.len() as u64;
    for origin in (0..span.end).step_by(n as usize) {
        let (start, end) = (Number(span.start.saturating_sub(origin)), Number((span.end - origin).min(n)));
        let score = Number(distance.min(MAX_BED_SCORE));
        tab_separated(out, [Text(text.name()), start, end, Text(&pattern.name), score, Text(sign(strand))]);
    }
}

fn paf(out: &mut Vec<u8>, hit: &Hit, cigar: &Cigar) {
    let Match { start, end, rotation, distance, strand, .. } = hit.found;
    let (m, n) = (hit.pattern.letters.len() as u64, hit.text.letters.len() as u64);
    let columns: usize = cigar.runs().iter().map(|run| run.1).sum();
    let equal: usize = cigar.runs().iter().filter(|run| run.0 == Operation::Equal).map(|run| run.1).sum();
    let query = [Text(&hit.pattern.name), Number(m), Number(0), Number(m), Text(sign(strand))];
    let target = [Text(hit.text.name()), Number(n), Number(start), Number(end)];
    let tags = format!("NM:i:{distance}\tcg:Z:{cigar}\tro:i:{rotation}");
    let alignment = [Number(equal as u64), Number(columns as u64), Number(NO_QUALITY), Text(&tags)];
    tab_separated(out, query.into_iter().chain(target).chain(alignment));
}
