//! `circpm trim`.

pub mod circles;

use circpm::{Alphabet, Lap, TrimOptions};
use circpm_cli::input::{Record, Topology};
use indicatif::HumanCount;

use crate::args::{LetterArgs, Strands, TrimArgs};
use crate::console::{Console, counted};
use crate::failure::Result;
use crate::files::Input;
use crate::output::table::Cell;
use circles::{CircleOutput, CircleWriter};

const COLUMNS: [&str; 8] = ["record", "length", "start", "end", "lap_length", "laps", "overlap", "errors"];

/// From this length on, a gap between the copies is a structural variant, and no sequencing error.
const LONG_GAP: u64 = 50;

pub fn run(args: &TrimArgs, console: &Console) -> Result<()> {
    let letters = LetterArgs { alphabet: args.alphabet, strand: Some(Strands::Forward) };
    let trimming = TrimOptions::new().min_overlap(args.min_overlap).max_error_rate(args.max_error_rate);
    let trim = |record: &[u8]| Result::Ok(circpm::trim(record, &trimming, &letters.choose_for(record)?.options())?);
    // Fails now if a flag is out of range, whatever the records are.
    trim(&[])?;

    let files = Input::all(&args.files, &args.run)?;
    let table = args.table.table.as_deref().map(|path| (path, args.table.table_format));
    let output = CircleOutput::open(&Vec::from_iter(&files), &args.run, table, &COLUMNS, console)?;
    let reading = letters.reading(Some(Alphabet::Dna));
    let (cut, total) = output.write_all(&files, reading, args.run.threads(), console, |record, writer| {
        let is_kept = args.keep_linear && record.topology == Topology::Linear;
        let lap = if is_kept { None } else { trim(record.letters)? };
        write(record, lap, writer).map(|()| lap.is_some())
    })?;
    console.summary(&format!("cut {} of {}", HumanCount(cut), counted(total, "record", "records")));
    Ok(())
}

fn write(record: Record, lap: Option<Lap>, writer: &mut CircleWriter) -> Result<()> {
    let (name, length) = (record.name(), record.letters.len() as u64);
    let (start, end, laps, overlap, errors) =
        lap.map_or((0, length, 1.0, 0, 0), |lap| (lap.start, lap.end, lap.laps, lap.overlap, lap.errors));
    let numbers = [length, start, end, end - start].map(Cell::Number);
    let rest = [Cell::Decimal(laps), Cell::Number(overlap), Cell::Number(errors)];
    writer.row([Cell::Text(name)].into_iter().chain(numbers).chain(rest));
    if lap.is_none() {
        return writer.fasta(record.header, record.letters);
    }
    let (lap_length, overlap, errors) =
        (HumanCount(end - start), HumanCount(overlap), counted(errors, "error", "errors"));
    writer.note(format!("{name}: {laps:.3} laps of {lap_length} letters; the overlap of {overlap} has {errors}"));
    if let Some(gap @ LONG_GAP..) = lap.map(|lap| lap.longest_gap) {
        let (gap, advice) = (HumanCount(gap), "the lap may be the wrong one of the two, so check it against the reads");
        writer.warn(format!("{name}: one of its copies lacks about {gap} letters that the other has; {advice}"));
    }
    if record.topology == Topology::Linear {
        writer.warn(format!("{name}: cut, though it was marked linear (--keep-linear leaves such records alone)"));
    }
    writer.fasta(&record.header_marked(Topology::Circular), &record.letters[start as usize..end as usize])
}
