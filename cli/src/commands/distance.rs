//! `circpm distance`.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use circpm::limits::MAX_PATTERN_LEN;
use circpm::{CirclePair, Match, MaxDistance, Options};
use indicatif::HumanCount;

use crate::args::{DistanceArgs, DistanceFormat, Metric, Threshold};
use crate::console::{Console, Work, counted};
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::lettering::{Lettering, Role};
use crate::output::destination::{self, Destination};
use crate::output::table::Cell::{Number, Text};
use crate::output::table::{TableFormat, TableWriter};
use crate::output::{names, put, sign};
use crate::pipeline::{self, Jobs, Outbox, Ticket};
use crate::sequence::Sequence;
use crate::{progress, query};

/// Rows are written when so many are waiting, or after this long.
const ROWS_AT_ONCE: usize = 4096;
const LONGEST_WAIT: Duration = Duration::from_millis(100);
/// The length of the progress bar of one call of the library.
const BAR_STEPS: u64 = 1_000_000;

pub fn run(args: &DistanceArgs, console: &Console) -> Result<()> {
    let format = table_format(args)?;
    let (file_a, file_b) = (Input::new(&args.a, &args.run), args.b.as_deref().map(|b| Input::new(b, &args.run)));
    let inputs = [&file_a].into_iter().chain(&file_b);
    let (mut output, _) = destination::open_all(inputs, args.run.output.as_deref(), None, console)?;
    let a = query::read_sequences(&file_a, args.letters, console)?;
    let b = file_b.map(|file| query::read_sequences(&file, args.letters, console)).transpose()?;
    let all = a.iter().chain(b.iter().flatten());
    let lettering = args.letters.choose(all.clone(), Role::Circles, console)?;
    let rows = a.len() as u64;
    let total = b.as_ref().map_or(rows * rows.saturating_sub(1) / 2, |b| rows * b.len() as u64);
    if args.metric == Metric::Hamming && total > 0 {
        check_equal_lengths(all)?;
    }

    let comparison = Comparison { args, a: &a, b: b.as_deref(), lettering, console };
    let found = match format {
        Some(format) => comparison.write_table(format, &mut output)?,
        None => comparison.write_phylip(&mut output).map(|()| total)?,
    };
    output.finish()?;
    let pairs = counted(total, "pair", "pairs");
    console.summary(&match (args.nearest, args.max) {
        (Some(_), _) => {
            format!("found {} of {}", counted(found, "neighbour", "neighbours"), counted(rows, "record", "records"))
        }
        (None, Some(max)) => format!("compared {pairs} and found {} within {}", HumanCount(found), in_words(max)),
        (None, None) => format!("compared {pairs}"),
    });
    Ok(())
}

/// `None` for a PHYLIP matrix.
fn table_format(args: &DistanceArgs) -> Result<Option<TableFormat>> {
    let refusal = match args.format {
        DistanceFormat::Tsv => return Ok(Some(TableFormat::Tsv)),
        DistanceFormat::Csv => return Ok(Some(TableFormat::Csv)),
        DistanceFormat::Jsonl => return Ok(Some(TableFormat::Jsonl)),
        DistanceFormat::Phylip if args.b.is_some() => "is a matrix of all pairs of one file; join the files",
        DistanceFormat::Phylip if args.max.is_some() => "needs every distance; leave out --max",
        DistanceFormat::Phylip if args.nearest.is_some() => "needs every distance; leave out --nearest",
        DistanceFormat::Phylip if args.cigar => "holds only distances; leave out --cigar",
        DistanceFormat::Phylip => return Ok(None),
    };
    Err(Failure::usage(format!("--format phylip {refusal}, or use tsv")))
}

pub(super) fn max_distance(max: Threshold) -> MaxDistance {
    match max {
        Threshold::Absolute(errors) => MaxDistance::Errors(errors as u64),
        Threshold::Share { numerator, denominator } => MaxDistance::Share { numerator, denominator },
    }
}

fn in_words(max: Threshold) -> String {
    match max {
        Threshold::Absolute(errors) => errors.to_string(),
        Threshold::Share { numerator, denominator } => format!("{}%", 100.0 * numerator as f64 / denominator as f64),
    }
}

/// The letters of each sequence, for the library. It could not name one that is too long.
pub(super) fn circles(sequences: &[Sequence]) -> Result<Vec<&[u8]>> {
    if let Some(Sequence { name, letters, .. }) = sequences.iter().find(|circle| circle.letters.len() > MAX_PATTERN_LEN)
    {
        let len = letters.len();
        return Err(Failure::usage(format!("'{name}': {len} letters are more than the limit of {MAX_PATTERN_LEN}")));
    }
    Ok(sequences.iter().map(|sequence| &sequence.letters[..]).collect())
}

/// Begins the progress bar, and gives the options of the one call that moves it.
pub(super) fn whole_run_options(lettering: Lettering, threads: usize, console: &Console) -> Options {
    console.begin(Work::Known(BAR_STEPS));
    progress::begin_job(console, BAR_STEPS);
    lettering.options().threads(threads).interrupt(progress::follow)
}

fn check_equal_lengths<'a>(mut sequences: impl Iterator<Item = &'a Sequence>) -> Result<()> {
    let Some(first) = sequences.next() else { return Ok(()) };
    sequences.find(|other| other.letters.len() != first.letters.len()).map_or(Ok(()), |other| {
        Err(Failure::usage(format!(
            "--metric hamming needs equal lengths, but '{}' has {} letters and '{}' has {}; use --metric edit",
            first.name,
            first.letters.len(),
            other.name,
            other.letters.len()
        )))
    })
}

struct Comparison<'a> {
    args: &'a DistanceArgs,
    a: &'a [Sequence],
    b: Option<&'a [Sequence]>,
    lettering: Lettering,
    console: &'a Console,
}

impl Comparison<'_> {
    /// Gives `take` each pair that is asked for, in order.
    fn for_each_pair(&self, mut take: impl FnMut(CirclePair) -> Result<()>) -> Result<()> {
        let (a, b) = (circles(self.a)?, self.b.map(circles).transpose()?);
        let (metric, max) = (self.args.metric.into(), self.args.max.map_or(MaxDistance::Unbounded, max_distance));
        let options = whole_run_options(self.lettering, self.args.run.threads(), self.console);
        let mut outcome = Ok(());
        let report = |pair| {
            outcome = take(pair);
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let _ = match self.args.nearest {
            Some(count) => circpm::nearest(&a, b.as_deref(), count.get(), metric, max, &options, report)?,
            None => circpm::cyclic_distances(&a, b.as_deref(), metric, max, &options, report)?,
        };
        outcome
    }

    /// Gives the number of rows.
    fn write_table(&self, format: TableFormat, output: &mut Destination) -> Result<u64> {
        let mut columns = vec!["a", "b", "distance", "strand", "rotation"];
        columns.extend(self.args.cigar.then_some("cigar"));
        let table = TableWriter::new(columns, format, self.console);
        output.write(table.header().as_bytes())?;
        let (mut rows, mut waiting, mut last_write) = (0, Vec::new(), Instant::now());
        self.for_each_pair(|pair| {
            rows += 1;
            waiting.push(pair);
            if waiting.len() == ROWS_AT_ONCE || last_write.elapsed() > LONGEST_WAIT {
                self.write_rows(&table, &waiting, output)?;
                waiting.clear();
                last_write = Instant::now();
            }
            Ok(())
        })?;
        self.write_rows(&table, &waiting, output).map(|()| rows)
    }

    fn write_rows(&self, table: &TableWriter, pairs: &[CirclePair], output: &mut Destination) -> Result<()> {
        let (options, threads) = (self.lettering.options(), self.args.run.threads().min(pairs.len()));
        let format = |pairs: &[CirclePair], text: &mut Vec<u8>| -> Result<()> {
            for &CirclePair { a, b, distance, strand, rotation, .. } in pairs {
                let (a, b) = (&self.a[a], &self.b.unwrap_or(self.a)[b]);
                let found = Match::new(0..b.letters.len() as u64, rotation, distance, 0, strand);
                let align = || circpm::cyclic_align(&a.letters, &b.letters, self.args.metric.into(), &found, &options);
                let cigar = self.args.cigar.then(align).transpose()?.map(|cigar| cigar.to_string());
                let cells = [Text(&a.name), Text(&b.name), Number(distance), Text(sign(strand)), Number(rotation)];
                table.row(text, cells.into_iter().chain(cigar.as_deref().map(Text)));
            }
            Ok(())
        };
        if self.args.cigar && threads > 1 {
            let work = |job: &&[CirclePair], outbox: &mut Outbox<()>| format(job, &mut outbox.parcel.text);
            return pipeline::run(&mut Unaligned(pairs), threads, self.console, work, |parcel| {
                output.write(&parcel.text)
            });
        }
        let mut text = Vec::new();
        format(pairs, &mut text)?;
        output.write(&text)
    }

    /// Relaxed PHYLIP: names are never cut, and those of up to nine characters suit the strict format too.
    fn write_phylip(&self, output: &mut Destination) -> Result<()> {
        names::warn_for_phylip(self.a.iter().map(|sequence| &*sequence.name), self.console);
        let (count, mut triangle) = (self.a.len(), Vec::new());
        self.for_each_pair(|pair| {
            triangle.push(pair.distance as u32);
            Ok(())
        })?;
        let above = |row: usize, column: usize| triangle[row * count - row * (row + 1) / 2 + column - row - 1];
        output.write(format!("{count}\n").as_bytes())?;
        for (row, sequence) in self.a.iter().enumerate() {
            let mut line = format!("{:10}", sequence.name).into_bytes();
            for column in 0..count {
                put!(&mut line, " {}", if row == column { 0 } else { above(row.min(column), row.max(column)) });
            }
            line.push(b'\n');
            output.write(&line)?;
        }
        Ok(())
    }
}

/// The pairs that still need their alignment.
struct Unaligned<'a>(&'a [CirclePair]);

impl<'a> Jobs for Unaligned<'a> {
    type Job = &'a [CirclePair];

    fn next(&mut self, job: &mut Self::Job, size: usize) -> Result<Option<Ticket>> {
        (*job, self.0) = self.0.split_at(size.min(self.0.len()));
        Ok((!job.is_empty()).then_some(Ticket { size: job.len(), weight: 0, is_large: false }))
    }
}
