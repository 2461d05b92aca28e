//! Tells the format from the first lines.

use super::error::{InputError, Result};
use super::letters::Letters;
use super::looks::{SIGNATURE_LEN, foreign_kind, is_locus_line, structured_kind, title_lines};
use super::source::Source;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Fasta,
    Fastq,
    GenBank,
    Bare,
}

/// How far a first record is looked for below a title, such as the one that opens a GenBank release file.
const LOOKAHEAD: usize = 4 << 10;

const EXPECTED: &str = "not FASTA, FASTQ, GenBank or sequence text";

/// The format, or `None` if there is no record. Leaves `source` at the first record, past its `>` or `@`.
pub(super) fn format(source: &mut Source, letters: Letters) -> Result<Option<Format>> {
    loop {
        let Some(first) = source.skip_blanks(|byte| letters.opens_comment(byte))? else { return Ok(None) };
        if let Some(kind) = foreign_kind(source.peek(SIGNATURE_LEN)?) {
            return Err(InputError::new(format!("this is {kind}, {EXPECTED}")));
        }
        if let b'>' | b'@' = first {
            source.consume(1, 0);
            return Ok(Some(if first == b'>' { Format::Fasta } else { Format::Fastq }));
        }
        let ahead = source.peek(LOOKAHEAD)?;
        let ahead = &ahead[..ahead.len().min(LOOKAHEAD)];
        if is_locus_line(ahead) {
            return Ok(Some(Format::GenBank));
        }
        if ahead.contains(&0) {
            return Err(InputError::new(format!("this is a binary file, {EXPECTED}")));
        }
        let Some(lines) = title_lines(ahead) else {
            return match structured_kind(ahead).filter(|_| matches!(letters, Letters::Residues | Letters::Presumed)) {
                Some(kind) => Err(InputError::new(format!(
                    "this looks like {kind}, {EXPECTED}; write each sequence below a '>name' line, \
                     or to read it as text use --alphabet caseless"
                ))),
                None => Ok(Some(Format::Bare)),
            };
        };
        for _ in 0..lines {
            source.pass_line(|_| {})?;
        }
    }
}
