//! SAM and BAM, through noodles. Each read is given once and as it was sequenced: secondary and supplementary
//! alignments are left out, and a read that is stored reversed is turned back.
//!
//! noodles allocates what a BAM record's length field says, so it is handed a record only when all of that has come.

use std::io;

use noodles_sam::alignment::record::Flags;
use noodles_sam::alignment::record::cigar::{Op, op::Kind};

use super::{Batch, InputError, Reader, Result};

const SAM_COLUMNS: usize = 11;

/// What SAM and BAM say alike of a read.
struct Alignment<'a> {
    name: &'a [u8],
    flags: Flags,
    is_hard_clipped: bool,
}

impl Alignment<'_> {
    fn is_primary(&self) -> bool {
        !self.flags.intersects(Flags::SECONDARY | Flags::SUPPLEMENTARY)
    }
}

fn is_hard_clipped(mut cigar: impl Iterator<Item = Option<Op>>) -> bool {
    let is_clip = |op: Op| op.kind() == Kind::HardClip;
    let first = cigar.next().flatten();
    first.into_iter().chain(cigar.map_while(|op| op).last()).any(is_clip)
}

fn cut_bam() -> InputError {
    InputError::new("the BAM data is cut short or corrupt")
}

impl Reader<'_> {
    /// Reads a line, which may hold no new read, and says if more follow.
    pub(super) fn sam(&mut self, batch: &mut Batch) -> Result<bool> {
        let line = self.source.line();
        self.source.read_line(&mut self.line)?;
        if !self.line.starts_with(b"@") {
            let malformed = |_: io::Error| InputError::at(line, "this is no whole SAM line; is the file cut short?");
            if memchr::memchr_iter(b'\t', &self.line).take(SAM_COLUMNS - 1).count() < SAM_COLUMNS - 1 {
                return Err(malformed(io::ErrorKind::UnexpectedEof.into()));
            }
            let mut record = noodles_sam::Record::default();
            noodles_sam::io::Reader::new(self.line.trim_ascii_end()).read_record(&mut record).map_err(malformed)?;
            let alignment = Alignment {
                name: record.name().map_or(b"", |name| name),
                flags: record.flags().map_err(malformed)?,
                is_hard_clipped: record.cigar().as_ref().contains(&b'H'),
            };
            if alignment.is_primary() {
                self.sam_read(batch, &alignment, record.sequence().as_ref(), record.quality_scores().as_ref())
                    .map_err(|error| error.within(None, Some(line)))?;
            }
        }
        // A read's name may start with any other sign.
        Ok(self.source.skip_blanks(|_| false)?.is_some())
    }

    fn sam_read(&mut self, batch: &mut Batch, alignment: &Alignment, letters: &[u8], qualities: &[u8]) -> Result<()> {
        self.begin_read(batch, alignment, letters)?;
        if !qualities.is_empty() && (qualities.len() != letters.len() || !qualities.iter().all(u8::is_ascii_graphic)) {
            return Err(InputError::new(format!(
                "expected {} qualities, each a character from '!' to '~'",
                letters.len()
            )));
        }
        if self.options.keeps_qualities {
            batch.qualities.extend_from_slice(qualities);
        }
        self.end_read(batch, alignment);
        Ok(())
    }

    /// Passes the header and the list of references, and says if a record follows.
    pub(super) fn bam_header(&mut self) -> Result<bool> {
        let _signature = self.bam_number()?;
        self.pass_bam_text()?;
        for _ in 0..self.bam_number()? {
            self.pass_bam_text()?;
            let _reference_len = self.bam_number()?;
        }
        Ok(!self.source.peek(1)?.is_empty())
    }

    /// Reads a record, which may hold no new read, and says if more follow.
    pub(super) fn bam(&mut self, batch: &mut Batch) -> Result<bool> {
        let len = self.bam_number()?;
        self.line.clear();
        self.line.extend(len.to_le_bytes());
        if len == 0 || !self.source.pass_bytes(len, |piece| self.line.extend_from_slice(piece))? {
            return Err(cut_bam());
        }
        let mut record = noodles_bam::Record::default();
        noodles_bam::io::Reader::from(&self.line[..]).read_record(&mut record).map_err(|_| cut_bam())?;
        let alignment = Alignment {
            name: record.name().map_or(b"", |name| name),
            flags: record.flags(),
            is_hard_clipped: is_hard_clipped(record.cigar().iter().map(io::Result::ok)),
        };
        if alignment.is_primary() {
            let letters: Vec<u8> = record.sequence().iter().collect();
            self.begin_read(batch, &alignment, &letters)?;
            if self.options.keeps_qualities {
                batch.add_scores(record.quality_scores().as_bytes());
            }
            self.end_read(batch, &alignment);
        }
        Ok(!self.source.peek(1)?.is_empty())
    }

    fn bam_number(&mut self) -> Result<u32> {
        self.source.read_array()?.map(u32::from_le_bytes).ok_or_else(cut_bam)
    }

    fn pass_bam_text(&mut self) -> Result<()> {
        let len = self.bam_number()?;
        if self.source.pass_bytes(len, |_| {})? { Ok(()) } else { Err(cut_bam()) }
    }

    /// The reads of a pair share a name, and get `/1` and `/2` as from `samtools fasta`.
    fn begin_read(&mut self, batch: &mut Batch, alignment: &Alignment, letters: &[u8]) -> Result<()> {
        match (alignment.flags.is_first_segment(), alignment.flags.is_last_segment()) {
            (true, false) => batch.begin_record(&[alignment.name, b"/1"].concat(), self.records),
            (false, true) => batch.begin_record(&[alignment.name, b"/2"].concat(), self.records),
            _ => batch.begin_record(alignment.name, self.records),
        }
        if letters.contains(&b'=') {
            return Err(InputError::new(
                "'=' stands for the reference's letters; give the file from before 'samtools calmd -e'",
            ));
        }
        batch.add_letters(letters)
    }

    fn end_read(&mut self, batch: &mut Batch, alignment: &Alignment) {
        if batch.open_letters().is_empty() {
            self.warnings.add(batch, "the file does not store this read's letters");
        } else if alignment.is_hard_clipped {
            self.warnings.add(batch, "the read is hard-clipped, so the file has only a part of it");
        }
        if alignment.flags.is_reverse_complemented() {
            batch.flip();
        }
        self.end_record(batch);
    }
}
