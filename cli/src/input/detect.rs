//! Tells the format from the first lines.

use super::error::{InputError, Result};
use super::letters::Letters;
use super::looks::{foreign_kind, is_locus_line, title_lines};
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

/// The format, or `None` if there is no record. Leaves `source` at the first record, past its `>` or `@`.
pub(super) fn format(source: &mut Source, letters: Letters) -> Result<Option<Format>> {
    loop {
        let Some(first) = source.skip_blanks(|byte| letters.opens_comment(byte))? else { return Ok(None) };
        if let b'>' | b'@' = first {
            source.consume(1, 0);
            return Ok(Some(if first == b'>' { Format::Fasta } else { Format::Fastq }));
        }
        let ahead = source.peek(LOOKAHEAD)?;
        let ahead = &ahead[..ahead.len().min(LOOKAHEAD)];
        if is_locus_line(ahead) {
            return Ok(Some(Format::GenBank));
        }
        if let Some(kind) = foreign_kind(ahead) {
            return Err(InputError::new(format!("this is {kind}, not FASTA, FASTQ, GenBank or sequence text")));
        }
        let Some(lines) = title_lines(ahead) else { return Ok(Some(Format::Bare)) };
        for _ in 0..lines {
            source.pass_line(|_| {})?;
        }
    }
}
