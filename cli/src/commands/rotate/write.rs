//! A turned record, in the format that was asked for.

use std::path::Path;

use circpm::Strand;
use circpm_cli::input::Record;

use super::{Turn, genbank};
use crate::args::RotateFormat;
use crate::failure::{Failure, Result};
use crate::files::COMPRESSED_ENDINGS;
use crate::output::put;

/// The most that NCBI recommends for FASTA.
const LINE_WIDTH: usize = 80;

/// Each format's name, its value of `--format`, and how the names of its files end.
const FORMATS: [(RotateFormat, &str, &str, &[&str]); 3] = [
    (RotateFormat::Fasta, "FASTA", "fasta", &["fa", "fas", "fasta", "fna", "faa", "fsa"]),
    (RotateFormat::Genbank, "GenBank", "genbank", &["gb", "gbk", "gbff", "genbank", "ape"]),
    (RotateFormat::Fastq, "FASTQ", "fastq", &["fq", "fastq"]),
];

/// What to say if the name of the output promises another format than it gets.
pub(super) fn ending_warning(path: &Path, format: RotateFormat) -> Option<String> {
    let has_ending = |path: &Path, endings: &[&str]| {
        path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
    };
    let bare = if has_ending(path, &COMPRESSED_ENDINGS) { path.with_extension("") } else { path.into() };
    let (_, promised, flag, _) =
        FORMATS.iter().find(|(other, .., endings)| *other != format && has_ending(&bare, endings))?;
    let (_, written, ..) = FORMATS.iter().find(|(own, ..)| *own == format)?;
    Some(format!("{} gets {written}, whatever its name; for {promised}, use --format {flag}", path.display()))
}

pub(super) fn record(out: &mut Vec<u8>, format: RotateFormat, record: Record, turn: Turn) -> Result<()> {
    let mut letters = record.letters.to_vec();
    circpm::turn(&mut letters, turn.shift as u64, turn.strand);
    match format {
        RotateFormat::Fasta => {
            put!(out, ">{}\n", record.header);
            for line in letters.chunks(LINE_WIDTH) {
                out.extend_from_slice(line);
                out.push(b'\n');
            }
        }
        RotateFormat::Genbank => genbank::write(out, record, &letters, turn)?,
        RotateFormat::Fastq => {
            let missing = || Failure::Failed("it has no qualities for --format fastq; use --format fasta".into());
            let mut qualities = record.qualities.or(letters.is_empty().then_some(&[])).ok_or_else(missing)?.to_vec();
            qualities.rotate_left(turn.shift);
            if turn.strand == Strand::Reverse {
                qualities.reverse();
            }
            put!(out, "@{}\n", record.header);
            out.extend([&letters[..], b"\n+\n", &qualities, b"\n"].concat());
        }
    }
    Ok(())
}
