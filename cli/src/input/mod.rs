//! Reads FASTA, FASTQ, GenBank and bare sequence text, compressed or not. The content tells which.
//!
//! Bytes pass through `unpack` (compression, UTF-16), then `source` (line ends), then one format's parser, which
//! appends each record to a [`Batch`]. No layer holds a whole line of letters, so a record is in memory once.

mod annotations;
mod batch;
mod circular_names;
mod detect;
mod error;
mod fastx;
mod feature_table;
mod flat_file;
mod genbank;
mod letters;
mod location;
mod looks;
mod options;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod topology;
mod unpack;
mod warnings;

use std::io::Read;

pub use annotations::{Annotations, Feature, Qualifier};
pub use batch::{Batch, Record};
pub use circular_names::CircularNames;
use detect::Format;
pub use error::InputError;
use error::Result;
use letters::LetterReader;
pub use letters::Letters;
pub use location::{Location, Part};
pub use options::ReadOptions;
use source::Source;
pub use topology::Topology;
use warnings::Warnings;

/// The records of one input, in order.
pub struct Reader<'a> {
    source: Source<'a>,
    options: ReadOptions,
    letters: LetterReader,
    /// `None` once the last record has been read.
    format: Option<Format>,
    name: String,
    records: u64,
    bare_lines: u64,
    line: Vec<u8>,
    warnings: Warnings,
    has_circles: bool,
}

impl<'a> Reader<'a> {
    /// Finds out what `bytes` hold. Bare sequence text is one record, called `name`.
    pub fn new(bytes: impl Read + Send + 'a, name: &str, options: impl Into<ReadOptions>) -> Result<Self> {
        let options: ReadOptions = options.into();
        let letters = options.letters;
        let mut source = Source::new(unpack::unpacked(Box::new(bytes))?);
        let format = detect::format(&mut source, letters)?;
        Ok(Self {
            source,
            options,
            warnings: Warnings::default(),
            has_circles: false,
            letters: LetterReader::new(letters),
            format,
            name: name.into(),
            records: 0,
            bare_lines: 0,
            line: Vec::new(),
        })
    }

    /// Appends the next record to `batch`, or gives `false` at the end. After an error `batch` holds the records
    /// before the bad one, and the reader is at its end.
    pub fn read_into(&mut self, batch: &mut Batch) -> Result<bool> {
        let Some(format) = self.format.take() else { return Ok(false) };
        self.records += 1;
        let more = match format {
            Format::Fasta => self.fasta(batch),
            Format::Fastq => self.fastq(batch),
            Format::GenBank => self.genbank(batch),
            Format::Bare => self.bare(batch),
        };
        match more {
            Ok(more) => {
                self.format = more.then_some(format);
                Ok(true)
            }
            Err(error) => Err(error.within(batch.abandon_record(), self.source.line())),
        }
    }

    /// Ends the record that has begun. The list of circular names has the last word on its shape.
    fn end_record(&mut self, batch: &mut Batch) {
        if let Some(topology) = self.options.circular_names.as_ref().and_then(|names| names.topology(batch.open_name()))
        {
            batch.mark(topology);
        }
        self.has_circles |= batch.end_record() == Topology::Circular;
    }

    /// Whether a record read so far is marked circular.
    pub fn has_circles(&self) -> bool {
        self.has_circles
    }

    /// The warnings that have come up since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.warnings.take()
    }

    /// All the records that are left.
    pub fn read_rest(&mut self) -> Result<Batch> {
        let mut batch = Batch::default();
        while self.read_into(&mut batch)? {}
        Ok(batch)
    }

    /// Whether the last record has been read.
    pub fn is_finished(&self) -> bool {
        self.format.is_none()
    }

    /// Once it has been read: a remark if the input is several lines without a header, which may be meant as a list.
    pub fn caveat(&self) -> Option<String> {
        (self.bare_lines > 1).then(|| {
            format!(
                "its {} lines have no header and are joined into one sequence; if each is a sequence of its own, \
                 put a '>name' line above each, as awk 'NF {{print \">\" NR; print}}' does",
                self.bare_lines
            )
        })
    }

    /// The share of the text fetched so far that has been parsed, from 0 to 1.
    pub fn share_parsed(&self) -> f64 {
        self.source.share_consumed()
    }
}

/// All the records in `bytes`.
pub fn read_all(bytes: &[u8], options: impl Into<ReadOptions>) -> Result<Batch> {
    Reader::new(bytes, "sequence", options)?.read_rest()
}

/// The letters of a sequence typed or pasted as an argument, cleaned as those of a file are.
pub fn clean(typed: &[u8], letters: Letters) -> Result<Vec<u8>> {
    let mut cleaned = Vec::new();
    LetterReader::new(letters).read(&mut Source::new(Box::new(typed)), None, &mut cleaned)?;
    Ok(cleaned)
}
