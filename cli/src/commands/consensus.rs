//! `circpm consensus`.

use circpm::{Alphabet, Consensus, ConsensusOptions};
use circpm_cli::input::Record;
use indicatif::HumanCount;

use super::trim::circles::{CircleOutput, CircleWriter};
use crate::args::{ConsensusArgs, LetterArgs, Strands};
use crate::console::{Console, counted};
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::lettering::{Lettering, Role};
use crate::output::sign;
use crate::output::table::Cell;
use crate::query;
use crate::sequence::Sequence;

const COLUMNS: [&str; 8] = ["record", "length", "start", "end", "strand", "unit_length", "copies", "errors"];

pub fn run(args: &ConsensusArgs, console: &Console) -> Result<()> {
    if args.template.is_none() && args.letters.strand == Some(Strands::Reverse) {
        return Err(Failure::usage("--strand reverse needs --template; without one, a unit is on its read's strand"));
    }
    let guide = args.template.as_deref().map(|path| Input::new(path, &args.run));
    let files = Input::all(&args.files, &args.run)?;
    let table = args.table.table.as_deref().map(|path| (path, args.table.table_format));
    let output = CircleOutput::open(&Vec::from_iter(guide.iter().chain(&files)), &args.run, table, &COLUMNS, console)?;
    let template = guide.map(|guide| read_template(&guide, args.letters, console)).transpose()?;

    let wanted = ConsensusOptions::new().min_unit(args.min_unit).min_copies(args.min_copies);
    let consensus = |read: &[u8]| {
        let (wanted, lettering) = match &template {
            Some((template, lettering)) => (wanted.template(&template.letters), *lettering),
            None => (wanted, LetterArgs { strand: Some(Strands::Forward), ..args.letters }.choose_for(read)?),
        };
        Result::Ok(circpm::consensus(read, &wanted, &lettering.options())?)
    };
    // Fails now if a flag is out of range, whatever the reads are.
    consensus(&[])?;

    let reading = args.letters.reading(Some(Alphabet::Dna));
    let (found, total) = output.write_all(&files, reading, args.run.threads(), console, |read, writer| {
        consensus(read.letters)?.map_or(Ok(false), |found| write(read, &found, writer).map(|()| true))
    })?;
    console.summary(&format!("found a unit in {} of {}", HumanCount(found), counted(total, "read", "reads")));
    Ok(())
}

fn read_template(guide: &Input, letters: LetterArgs, console: &Console) -> Result<(Sequence, Lettering)> {
    let [template] = query::read_patterns(guide, letters, console)?.try_into().map_err(|all: Vec<Sequence>| {
        Failure::usage(format!("--template takes one record, but {guide} has {}; keep only one", all.len()))
    })?;
    let lettering = letters.choose([&template].into_iter(), Role::Circles, console)?;
    Ok((template, lettering))
}

fn write(read: Record, found: &Consensus, writer: &mut CircleWriter) -> Result<()> {
    let (name, strand, &Consensus { start, end, copies, errors, .. }) = (read.name(), sign(found.strand), found);
    let numbers = [read.letters.len() as u64, start, end].map(Cell::Number);
    let rest = [Cell::Text(strand), Cell::Number(found.unit.len() as u64), Cell::Decimal(copies), Cell::Number(errors)];
    writer.row([Cell::Text(name)].into_iter().chain(numbers).chain(rest));
    let header =
        format!("{name} start={start} end={end} strand={strand} copies={copies:.3} errors={errors} circular=true");
    writer.fasta(&header, &found.unit)
}
