//! `circpm rotate`.

mod features;
mod genbank;
mod origin;
mod write;

use circpm::{Alphabet, Strand};
use circpm_cli::input::{Batch, Record, Topology};
use indicatif::HumanCount;

use super::diff::pairing::overlap_warning;
use crate::args::{RotateArgs, RotateFormat, RotateTopology};
use crate::console::{Console, counted};
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::output::destination::{self, Destination};
use crate::output::{sequences, sign};
use crate::pipeline::{self, Outbox, Parcel};
use crate::records::{RecordJob, Records};
use origin::{Origin, Placement};

/// Move `shift` letters from the front to the back; then, on the reverse strand, take the reverse complement.
#[derive(Clone, Copy, PartialEq)]
struct Turn {
    strand: Strand,
    shift: usize,
}

impl Turn {
    const NONE: Self = Self { strand: Strand::Forward, shift: 0 };
}

/// What standard error is told of a record.
enum Remark {
    Turned(String),
    Warning(String),
    /// A record without a topology has been cut and rejoined: the index of its input, and its name.
    Unmarked(usize, String),
}

pub fn run(args: &RotateArgs, console: &Console) -> Result<()> {
    let guide = [&args.origin.reference, &args.origin.start_like, &args.origin.anchor].into_iter().flatten().next();
    let guide = guide.map(|path| Input::new(path, &args.run));
    let with_extras = |input: Input| match args.format {
        RotateFormat::Fasta => input,
        RotateFormat::Genbank => input.with_annotations(),
        RotateFormat::Fastq => input.with_qualities(),
    };
    let files: Vec<Input> = Input::all(&args.files, &args.run)?.into_iter().map(with_extras).collect();
    let (output, _) = destination::open_all(guide.iter().chain(&files), args.run.output.as_deref(), None, console)?;
    sequences::check_ending(args.run.output.as_deref(), Some(args.format), console);
    let mut delivery = Delivery { output, console, placed: 0, unmarked: vec![None; files.len()] };
    let (total, has_circles) = if args.origin.common {
        turn_together(args, &files, &mut delivery)?
    } else {
        turn_each(args, &Origin::new(args, guide.as_ref(), console)?, &files, &mut delivery)?
    };
    delivery.output.finish()?;
    for ((file, unmarked), has_circles) in files.iter().zip(delivery.unmarked).zip(has_circles) {
        if let Some((first, count)) = unmarked.filter(|_| has_circles) {
            let others = if count > 1 { format!(" and {} more", HumanCount(count - 1)) } else { String::new() };
            console.warn(&format!(
                "{file}: turned '{first}'{others}, unmarked in a file whose circles are marked; that cuts and rejoins \
                 a linear contig, so put circular=false in the header of any that is one"
            ));
        }
    }
    console.summary(&format!("placed {} of {}", HumanCount(delivery.placed), counted(total, "record", "records")));
    Ok(())
}

/// Gives the number of records, and for each file whether it marks a circle.
fn turn_each(args: &RotateArgs, origin: &Origin, files: &[Input], delivery: &mut Delivery) -> Result<(u64, Vec<bool>)> {
    let turn_all = |job: &RecordJob, outbox: &mut Outbox<Remark>| {
        for record in job.batch.records() {
            let placement =
                obstacle(args, record).map_or_else(|| origin.place(record, job.is_alone), |why| Ok(Err(why)));
            placement
                .and_then(|placement| emit(args, record, job.input, placement, &mut outbox.parcel))
                .map_err(|failure| failure.about(format_args!("record '{}'", record.name())))?;
            outbox.send_if_full()?;
        }
        Ok(())
    };
    let (threads, console) = (args.run.threads(), delivery.console);
    let mut records = Records::new(files, args.letters.reading(Some(Alphabet::Dna)), threads, console)?;
    pipeline::run(&mut records, threads, console, turn_all, |parcel| delivery.deliver(parcel))?;
    Ok((records.record_count(), (0..files.len()).map(|input| records.has_circles(input)).collect()))
}

/// As [`turn_each`], for `--common`, which needs all records at once.
fn turn_together(args: &RotateArgs, files: &[Input], delivery: &mut Delivery) -> Result<(u64, Vec<bool>)> {
    let read = |file: &Input| file.read_whole(args.letters.reading(Some(Alphabet::Dna)), delivery.console);
    let batches = files.iter().map(read).collect::<Result<Vec<Batch>>>()?;
    let records =
        || batches.iter().enumerate().flat_map(|(input, batch)| batch.records().map(move |record| (input, record)));
    let circles = records().map(|(_, record)| record).filter(|&record| obstacle(args, record).is_none());
    let mut placements = origin::common(circles, args, delivery.console)?.into_iter();
    for (input, record) in records() {
        let Some(placement) = obstacle(args, record).map(Err).or_else(|| placements.next()) else { break };
        let mut parcel = Parcel::default();
        emit(args, record, input, placement, &mut parcel)
            .map_err(|failure: Failure| failure.about(format_args!("record '{}'", record.name())))?;
        delivery.deliver(parcel)?;
    }
    let has_circles = |batch: &Batch| batch.records().any(|record| record.topology == Topology::Circular);
    Ok((records().count() as u64, batches.iter().map(has_circles).collect()))
}

/// Why a record must not be turned, if there is a reason.
fn obstacle(args: &RotateArgs, record: Record) -> Option<String> {
    // A line has a reverse strand too.
    let only_flips = args.origin.flip && args.origin.shift.unwrap_or(0) == 0;
    if record.letters.is_empty() {
        Some("it is empty".into())
    } else if record.topology == Topology::Linear && args.topology == RotateTopology::Auto && !only_flips {
        Some("it is marked linear (--topology circular overrides that)".into())
    } else {
        None
    }
}

/// Writes a record of the file with the index `input`, and what there is to say of it.
fn emit(
    args: &RotateArgs,
    record: Record,
    input: usize,
    placement: Placement,
    parcel: &mut Parcel<Remark>,
) -> Result<()> {
    let name = record.name();
    let placed = match placement {
        Ok(placed) => placed,
        Err(reason) => {
            parcel.items.push(Remark::Warning(format!("{name}: written unchanged, because {reason}")));
            return write::record(&mut parcel.text, args.format, record, Turn::NONE);
        }
    };
    let Turn { strand, shift } = placed.turn;
    write::record(&mut parcel.text, args.format, record, placed.turn)?;
    parcel.items.push(Remark::Turned(format!("{name}: strand {}, shift {shift}{}", sign(strand), placed.details)));
    parcel.items.extend(placed.warning.map(Remark::Warning));
    if shift > 0 {
        parcel.items.extend(overlap_warning(record)?.map(Remark::Warning));
        if record.topology == Topology::Unmarked && args.topology == RotateTopology::Auto {
            parcel.items.push(Remark::Unmarked(input, name.into()));
        }
    }
    Ok(())
}

/// Where the parcels go, and what they have told so far.
struct Delivery<'a> {
    output: Destination,
    console: &'a Console,
    placed: u64,
    /// For each input, the first unmarked record that was turned, and how many were.
    unmarked: Vec<Option<(String, u64)>>,
}

impl Delivery<'_> {
    fn deliver(&mut self, parcel: Parcel<Remark>) -> Result<()> {
        self.output.write(&parcel.text)?;
        for remark in parcel.items {
            match remark {
                Remark::Turned(message) => {
                    self.placed += 1;
                    self.console.note(&message);
                }
                Remark::Warning(message) => self.console.warn(&message),
                Remark::Unmarked(input, name) => self.unmarked[input].get_or_insert((name, 0)).1 += 1,
            }
        }
        Ok(())
    }
}
