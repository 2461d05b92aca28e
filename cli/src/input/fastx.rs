//! FASTA, FASTQ and bare text. Each method reads one record, from just past its `>` or `@`, and says if more follow.

use super::lookalikes::{is_fastg_twin, is_oligo};
use super::looks::{OPENING_LEN, stray_record};
use super::text::{first_word, printable};
use super::{Batch, InputError, Reader, Result};

/// What Ensembl's BioMart writes in place of letters, less its space.
const NO_SEQUENCE: &[u8] = b"Sequenceunavailable";

impl Reader<'_> {
    pub(super) fn fasta(&mut self, batch: &mut Batch) -> Result<bool> {
        let more = self.fasta_letters(batch)?;
        self.end_record(batch);
        Ok(more)
    }

    /// As [`Self::fasta`], but leaves the record open.
    pub(super) fn fasta_letters(&mut self, batch: &mut Batch) -> Result<bool> {
        self.header(batch)?;
        let more = self.letters.read(&mut self.source, Some(b'>'), &mut batch.letters)?;
        if batch.open_letters() == NO_SEQUENCE && self.options.letters.are_residues() {
            batch.letters.truncate(batch.letters.len() - NO_SEQUENCE.len());
            self.warnings.add(batch, "it says 'Sequence unavailable', and is read as empty");
        }
        let header = batch.open_header();
        if self.letters.has_gaps() {
            self.warnings.add_once(batch, "each '-' counts as a letter; if this is an alignment, remove its gaps");
        } else if batch.open_letters().is_empty()
            && header.rsplit([' ', '\t', ',', ';']).next().is_some_and(|word| is_oligo(word.as_bytes()))
        {
            self.warnings
                .add_once(batch, "it has no letters, but its header ends with bases; put them on the next line");
        } else if is_fastg_twin(header) {
            self.warnings
                .add_once(batch, "FASTG holds each edge twice, once for each strand; give the GFA file instead");
        }
        Ok(more)
    }

    pub(super) fn bare(&mut self, batch: &mut Batch) -> Result<bool> {
        batch.begin_record(self.name.as_bytes(), self.records);
        if self.letters.read(&mut self.source, Some(b'>'), &mut batch.letters)? {
            return Err(InputError::new("the letters above this header have no header; is the file's beginning lost?"));
        }
        self.bare_lines = Some(self.letters.line_count());
        self.end_record(batch);
        Ok(false)
    }

    pub(super) fn fastq(&mut self, batch: &mut Batch) -> Result<bool> {
        self.header(batch)?;
        let start = batch.letters.len();
        if !self.letters.read(&mut self.source, Some(b'+'), &mut batch.letters)? {
            return Err(InputError::new(
                "the file ends before this FASTQ record's '+' line; it is cut short, or lacks that line",
            ));
        }
        let line = self.source.line();
        self.source.read_line(&mut self.line)?;
        if !self.line.trim_ascii().is_empty() && first_word(&printable(&self.line)) != first_word(batch.open_header()) {
            return Err(InputError::at(line, "the '+' line names another record"));
        }
        self.qualities(batch.letters.len() - start, &mut batch.qualities)?;
        self.end_record(batch);
        match self.skip_comments()? {
            None => Ok(false),
            Some(b'@') => {
                self.source.consume(1, 0);
                Ok(true)
            }
            Some(_) => {
                let stray = stray_record(self.source.peek(OPENING_LEN)?);
                Err(InputError::new(stray.unwrap_or("a FASTQ record must start with '@'".into())))
            }
        }
    }

    fn header(&mut self, batch: &mut Batch) -> Result<()> {
        let line = self.source.line();
        self.source.read_line(&mut self.line)?;
        if memchr::memchr(0, &self.line).is_some() {
            return Err(InputError::at(line, "a NUL byte in a header; the file is binary or corrupt"));
        }
        batch.begin_record(&self.line, self.records);
        Ok(())
    }

    /// Qualities may be wrapped, and may start with `@`, so only their number tells where they end.
    fn qualities(&mut self, letters: usize, kept: &mut Vec<u8>) -> Result<()> {
        let first_line = self.source.line();
        let (mut qualities, mut line) = (0, first_line);
        while qualities < letters {
            line = self.source.line();
            let mut tally = QualityLine::default();
            let look = |piece: &[u8]| {
                tally.add(piece);
                if self.options.keeps_qualities {
                    kept.extend_from_slice(piece.trim_ascii());
                }
            };
            if !self.source.pass_line(look)? {
                let cause = format!("the file ends after {qualities} of {letters} qualities; it is cut short");
                return Err(InputError::at(first_line, cause));
            }
            if tally.is_invalid {
                let cause = format!("expected {letters} qualities, each a character from '!' to '~'");
                return Err(InputError::at(first_line, cause));
            }
            qualities += tally.qualities;
        }
        if qualities > letters {
            let cause = if line == first_line {
                format!("{letters} letters but {qualities} qualities")
            } else {
                format!("the qualities do not add up to the {letters} letters")
            };
            return Err(InputError::at(first_line, cause));
        }
        Ok(())
    }
}

/// One line of qualities, seen in pieces. White space may stand around them, and not among them.
#[derive(Default)]
struct QualityLine {
    qualities: usize,
    has_ended: bool,
    is_invalid: bool,
}

impl QualityLine {
    #[inline]
    fn add(&mut self, piece: &[u8]) {
        if !self.has_ended && piece.iter().fold(true, |valid, byte| valid & byte.is_ascii_graphic()) {
            self.qualities += piece.len();
            return;
        }
        for byte in piece {
            if matches!(byte, b' ' | b'\t') {
                self.has_ended = self.qualities > 0;
            } else {
                self.is_invalid |= self.has_ended || !byte.is_ascii_graphic();
                self.qualities += 1;
            }
        }
    }
}
