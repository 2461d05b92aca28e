//! A turned record, in the format that was asked for.

use circpm::Strand;
use circpm_cli::input::Record;

use super::{Turn, genbank};
use crate::args::RotateFormat;
use crate::failure::{Failure, Result};
use crate::output::{put, sequences};

pub(super) fn record(out: &mut Vec<u8>, format: RotateFormat, record: Record, turn: Turn) -> Result<()> {
    let mut letters = record.letters.to_vec();
    circpm::turn(&mut letters, turn.shift as u64, turn.strand);
    match format {
        RotateFormat::Fasta => sequences::fasta(out, record.header, &letters),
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
