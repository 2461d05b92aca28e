//! `circpm diff`.

mod features;
pub mod pairing;
mod plot;
mod pretty;
mod vcf;

use circpm::{Alphabet, Diff, Difference, Placement};
use circpm_cli::input::Record;
use indicatif::HumanCount;

use crate::args::{self, DiffArgs, DiffFormat, DiffReport};
use crate::console::{Console, counted};
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::output::table::Cell::{Number, Text};
use crate::output::table::{TableFormat, TableWriter};
use crate::output::{destination, sign};
use crate::pipeline::{self, Outbox};
use crate::records::{RecordJob, Records};
use features::FeatureIndex;
use pairing::{Pairing, max_edits, overlap_warning};

const DIFFERENCE_COLUMNS: [&str; 8] =
    ["record", "reference", "start", "end", "removed", "inserted", "kind", "features"];
const SUMMARY_COLUMNS: [&str; 6] = ["record", "reference", "distance", "strand", "shift", "differences"];
const ADVICE: &str =
    "the exact distance of long circles that are far apart takes a while; --max N gives up above N edits";

/// A record, compared.
struct Comparison {
    name: String,
    len: usize,
    diff: Diff,
}

/// What a job hands over beside its text.
enum Item {
    Compared(Comparison),
    Warning(String),
}

pub fn run(args: &DiffArgs, console: &Console) -> Result<()> {
    let is_vcf = args.format == DiffFormat::Vcf;
    if is_vcf && args.report == DiffReport::Summary {
        return Err(Failure::usage("--format vcf lists differences; leave out --report summary, or use tsv"));
    }
    let file = Input::new(&args.reference, &args.run).with_annotations();
    let files = Input::all(&args.files, &args.run)?;
    let inputs = [&file].into_iter().chain(&files);
    let (mut output, picture) =
        destination::open_all(inputs, args.run.output.as_deref(), args.plot.as_deref(), console)?;
    let threads = args.run.threads();
    let pairing = Pairing::read(&file, args.letters, threads, ADVICE, console)?;
    check_letters(args, &pairing, console)?;
    if is_vcf {
        vcf::check_names(&pairing.sequences).map_err(|failure| failure.about(&file))?;
    }

    let features: Vec<FeatureIndex> = pairing.sequences.iter().map(FeatureIndex::new).collect();
    let (table, is_coloured) = (table(args, console), output.wants_colour());
    let compare_all = |job: &RecordJob, outbox: &mut Outbox<Item>| {
        for record in job.batch.records() {
            let compared =
                compare(record, &pairing, max_edits(args.max, record), job.is_alone, &mut outbox.parcel.items);
            let about = |failure: Failure| failure.about(format_args!("record '{}'", record.name()));
            let Some(comparison) = compared.map_err(about)? else { continue };
            let index = comparison.diff.placement.reference;
            let (out, reference, features) = (&mut outbox.parcel.text, &pairing.sequences[index], &features[index]);
            match &table {
                Some(table) => write_rows(out, table, args.report, &comparison, &reference.name, features),
                None if is_vcf => {}
                None => pretty::write(out, args.report, &comparison, reference, features, is_coloured),
            }
            outbox.parcel.items.push(Item::Compared(comparison));
            outbox.send_if_full()?;
        }
        Ok(())
    };

    output.write(table.as_ref().map(TableWriter::header).unwrap_or_default().as_bytes())?;
    let mut records = Records::new(&files, args.letters.reading(Some(pairing.lettering.alphabet)), threads, console)?;
    let (mut variants, mut panels, mut equal) = (vcf::Variants::default(), plot::Panels::default(), 0);
    pipeline::run(&mut records, threads, console, compare_all, |parcel| {
        for item in parcel.items {
            match item {
                Item::Warning(message) => console.warn(&message),
                Item::Compared(comparison) => {
                    equal += u64::from(comparison.diff.differences.is_empty());
                    if is_vcf {
                        variants.add(&comparison, &pairing.sequences, &features, console);
                    }
                    if picture.is_some() {
                        panels.add(comparison);
                    }
                }
            }
        }
        output.write(&parcel.text)
    })?;
    if is_vcf {
        variants.write(&mut output, &pairing.sequences, console)?;
    }
    if let Some(mut picture) = picture {
        picture.write(&panels.draw(&pairing.sequences, &features))?;
        picture.finish()?;
    }
    output.finish()?;
    let total = counted(records.record_count(), "record", "records");
    console.summary(&format!("found {} of {total} without a difference", HumanCount(equal)));
    Ok(())
}

fn check_letters(args: &DiffArgs, pairing: &Pairing, console: &Console) -> Result<()> {
    let alphabet = pairing.lettering.alphabet;
    if args.format == DiffFormat::Vcf && !matches!(alphabet, Alphabet::Dna | Alphabet::Iupac) {
        return Err(Failure::usage("--format vcf is for nucleotides; use tsv, or --alphabet dna"));
    }
    if args.letters.alphabet == args::Alphabet::Auto && alphabet == Alphabet::Dna {
        let is_code = |letter: &u8| b"NRYSWKMBDHV".contains(&letter.to_ascii_uppercase());
        if let Some(coded) = pairing.sequences.iter().find(|reference| reference.letters.iter().any(is_code)) {
            let advice = "with --alphabet iupac they match the bases that they stand for";
            console.note(&format!("'{}' has ambiguity codes, which match only themselves; {advice}", coded.name));
        }
    }
    Ok(())
}

fn table(args: &DiffArgs, console: &Console) -> Option<TableWriter> {
    let format = match args.format {
        DiffFormat::Tsv => TableFormat::Tsv,
        DiffFormat::Csv => TableFormat::Csv,
        DiffFormat::Jsonl => TableFormat::Jsonl,
        DiffFormat::Vcf | DiffFormat::Pretty => return None,
    };
    let columns = if args.report == DiffReport::Summary { &SUMMARY_COLUMNS[..] } else { &DIFFERENCE_COLUMNS };
    Some(TableWriter::new(columns.to_vec(), format, console))
}

/// Adds what there is to warn of to `items`.
fn compare(
    record: Record,
    pairing: &Pairing,
    max: Option<u64>,
    is_alone: bool,
    items: &mut Vec<Item>,
) -> Result<Option<Comparison>> {
    let name = record.name();
    let Some(mut diff) = pairing.references_for(record, is_alone)?.diff(record.letters, max)? else {
        items.push(Item::Warning(format!("{name}: left out, because {}", pairing.too_far())));
        return Ok(None);
    };
    if record.letters.is_empty() {
        items.push(Item::Warning(format!("{name}: it is empty")));
    } else if !diff.differences.is_empty() {
        let warnings = [pairing.warning(record, &diff.placement, "")?, overlap_warning(record)?];
        items.extend(warnings.into_iter().flatten().map(Item::Warning));
    }
    // GenBank's lower case beside FASTA's upper case would look like a difference of its own.
    if pairing.lettering.alphabet != Alphabet::Bytes {
        for difference in &mut diff.differences {
            difference.removed.make_ascii_uppercase();
            difference.inserted.make_ascii_uppercase();
        }
    }
    Ok(Some(Comparison { name: name.into(), len: record.letters.len(), diff }))
}

fn write_rows(
    out: &mut Vec<u8>,
    table: &TableWriter,
    report: DiffReport,
    Comparison { name, diff, .. }: &Comparison,
    reference: &str,
    features: &FeatureIndex,
) {
    let names = [Text(name), Text(reference)];
    if report == DiffReport::Summary {
        let Placement { distance, strand, rotation, .. } = diff.placement;
        let cells = [Number(distance), Text(sign(strand)), Number(rotation), Number(diff.differences.len() as u64)];
        return table.row(out, names.into_iter().chain(cells));
    }
    for difference @ Difference { start, end, removed, inserted, .. } in &diff.differences {
        let texts =
            [spelled(removed), spelled(inserted), difference.kind().to_string(), features.labels(difference).join(";")];
        table.row(
            out,
            names.into_iter().chain([Number(*start), Number(*end)]).chain(texts.iter().map(|text| Text(text))),
        );
    }
}

/// Letters as text. A byte that is not printable ASCII is `\xHH`, and so is a backslash.
fn spelled(letters: &[u8]) -> String {
    let mut text = String::with_capacity(letters.len());
    for &letter in letters {
        if letter.is_ascii_graphic() && letter != b'\\' {
            text.push(letter.into());
        } else {
            text += &format!("\\x{letter:02X}");
        }
    }
    text
}

/// A difference in a few words, such as "A>G at 12" or "deletion of 40 at 3,000".
fn described(difference: &Difference) -> String {
    let Difference { start, removed, inserted, .. } = difference;
    let (start, lens) = (HumanCount(*start), [removed, inserted].map(|letters| HumanCount(letters.len() as u64)));
    let mut flipped = removed.clone();
    circpm::reverse_complement(&mut flipped);
    /// Shorter stretches are each other's reverse complement by chance.
    const SHORTEST_INVERSION: usize = 10;
    match (removed.len(), inserted.len()) {
        (0, _) => format!("insertion of {} at {start}", lens[1]),
        (_, 0) => format!("deletion of {} at {start}", lens[0]),
        (..=3, ..=3) => format!("{}>{} at {start}", spelled(removed), spelled(inserted)),
        (SHORTEST_INVERSION.., _) if flipped == *inserted => format!("inversion of {} at {start}", lens[0]),
        _ => format!("replacement of {} by {} at {start}", lens[0], lens[1]),
    }
}

/// How a record stands to its reference, in a few words.
fn verdict(Comparison { diff, .. }: &Comparison, reference: &str) -> String {
    match diff.differences.len() as u64 {
        0 => format!("the same circle as {reference}"),
        _ if !diff.placement.is_related => format!("unrelated to {reference}"),
        count => format!("{} from {reference}", counted(count, "difference", "differences")),
    }
}
