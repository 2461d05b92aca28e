//! `circpm distance`.

use circpm::Match;

use crate::args::{DistanceArgs, DistanceFormat, Metric};
use crate::console::{Console, Work, counted};
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::lettering::Role;
use crate::output::destination::{self, Destination};
use crate::output::table::Cell::{Number, Text};
use crate::output::table::Table;
use crate::output::{put, sign};
use crate::pipeline::{self, Jobs, Outbox, Ticket};
use crate::query;
use crate::sequence::Sequence;

pub fn run(args: &DistanceArgs, console: &Console) -> Result<()> {
    let is_matrix = args.format == DistanceFormat::Phylip;
    if is_matrix && args.b.is_some() {
        return Err(Failure::usage("--format phylip is a matrix of all pairs of one file; join the files, or use tsv"));
    }
    if is_matrix && args.max.is_some() {
        return Err(Failure::usage("--format phylip needs every distance; leave out --max, or use tsv"));
    }
    let (file_a, file_b) = (Input::new(&args.a, &args.run), args.b.as_deref().map(|path| Input::new(path, &args.run)));
    let inputs = [&file_a].into_iter().chain(&file_b);
    let (mut output, _) = destination::open_all(inputs, args.run.output.as_deref(), None, console)?;
    let a = query::read_sequences(&file_a, args.letters, console)?;
    let b = file_b.map(|file| query::read_sequences(&file, args.letters, console)).transpose()?;
    let all = a.iter().chain(b.iter().flatten());
    let options = args.letters.choose(all.clone(), Role::Circles, console)?.options();

    let mut pairs = Pairs::new(a.len(), b.as_ref().map(Vec::len));
    let total = pairs.total();
    if args.metric == Metric::Hamming && total > 0 {
        check_equal_lengths(all)?;
    }
    let b = b.as_ref().unwrap_or(&a);
    let columns = vec!["a", "b", "distance", "strand", "rotation"];
    let table = Table { columns, is_json: args.format == DistanceFormat::Jsonl };
    let compare = |job: &Vec<[usize; 2]>, outbox: &mut Outbox<u64>| {
        for (a, b) in job.iter().map(|&[row, column]| (&a[row], &b[column])) {
            let found = circpm::cyclic_distance(&a.letters, &b.letters, args.metric.into(), args.max, &options)
                .map_err(|error| Failure::from(error).about(format_args!("'{}' and '{}'", a.name, b.name)))?;
            let Some(Match { distance, strand, rotation, .. }) = found else { continue };
            outbox.parcel.rows += 1;
            if is_matrix {
                outbox.parcel.items.push(distance);
            } else {
                let cells = [Text(&a.name), Text(&b.name), Number(distance), Text(sign(strand)), Number(rotation)];
                table.row(&mut outbox.parcel.text, cells);
            }
        }
        Ok(())
    };

    if !is_matrix {
        output.write(table.header().as_bytes())?;
    }
    console.begin(Work::Known(total));
    let (mut rows, mut triangle) = (0, Vec::new());
    pipeline::run(&mut pairs, args.run.threads(), console, compare, |parcel| {
        rows += parcel.rows;
        triangle.extend(parcel.items);
        output.write(&parcel.text)
    })?;
    if is_matrix {
        write_phylip(&mut output, &a, &triangle)?;
    }
    output.finish()?;
    let within = args.max.map(|max| format!(" and found {} within {max}", indicatif::HumanCount(rows)));
    console.summary(&format!("compared {}{}", counted(total, "pair", "pairs"), within.unwrap_or_default()));
    Ok(())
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

/// Relaxed PHYLIP: names are never cut, and those of up to nine characters suit the strict format too. `triangle`
/// holds the cells above the diagonal, row by row.
fn write_phylip(output: &mut Destination, sequences: &[Sequence], triangle: &[u64]) -> Result<()> {
    let count = sequences.len();
    let above = |row: usize, column: usize| triangle[row * count - row * (row + 1) / 2 + column - row - 1];
    output.write(format!("{count}\n").as_bytes())?;
    for (row, sequence) in sequences.iter().enumerate() {
        let mut line = format!("{:10}", sequence.name).into_bytes();
        for column in 0..count {
            put!(&mut line, " {}", if row == column { 0 } else { above(row.min(column), row.max(column)) });
        }
        line.push(b'\n');
        output.write(&line)?;
    }
    Ok(())
}

/// The pairs of indices, row by row. Within one file, only those above the diagonal.
struct Pairs {
    rows: usize,
    columns: usize,
    is_one_file: bool,
    next: [usize; 2],
}

impl Pairs {
    fn new(rows: usize, columns: Option<usize>) -> Self {
        let is_one_file = columns.is_none();
        Self { rows, columns: columns.unwrap_or(rows), is_one_file, next: [0, usize::from(is_one_file)] }
    }

    fn total(&self) -> u64 {
        let (rows, columns) = (self.rows as u64, self.columns as u64);
        if self.is_one_file { rows * rows.saturating_sub(1) / 2 } else { rows * columns }
    }
}

impl Jobs for Pairs {
    type Job = Vec<[usize; 2]>;

    fn next(&mut self, job: &mut Self::Job, size: usize) -> Result<Option<Ticket>> {
        job.clear();
        while job.len() < size && self.next[0] < self.rows {
            let [row, column] = self.next;
            self.next = if column < self.columns {
                job.push([row, column]);
                [row, column + 1]
            } else {
                [row + 1, if self.is_one_file { row + 2 } else { 0 }]
            };
        }
        Ok((!job.is_empty()).then_some(Ticket { size: job.len(), weight: job.len() as u64, is_large: false }))
    }
}
