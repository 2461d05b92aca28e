//! Reads FASTA, FASTQ, GenBank and bare sequence text, compressed or not. The content tells which.
//!
//! Bytes pass through `unpack` (compression, UTF-16), then `source` (line ends), then one format's parser, which
//! appends each record to a [`Batch`]. No layer holds a whole line of letters, so a record is in memory once.

mod batch;
mod detect;
mod fastx;
mod genbank;
mod letters;
mod source;
#[cfg(test)]
mod tests;
mod unpack;

use std::fmt;
use std::io::{self, Read};

pub use batch::{Batch, Record, Topology};
use detect::Format;
use letters::LetterReader;
pub use letters::Letters;
use source::Source;

/// Why an input cannot be read, and where. The caller knows which file it is.
#[derive(Debug)]
pub struct InputError {
    line: Option<u64>,
    record: Option<String>,
    cause: String,
}

type Result<T> = std::result::Result<T, InputError>;

impl InputError {
    fn new(cause: impl Into<String>) -> Self {
        Self { line: None, record: None, cause: cause.into() }
    }

    fn at(line: u64, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }
}

impl From<io::Error> for InputError {
    fn from(error: io::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.line, &self.record) {
            (Some(line), Some(record)) => write!(formatter, "line {line}, record '{record}': ")?,
            (Some(line), None) => write!(formatter, "line {line}: ")?,
            (None, _) => {}
        }
        formatter.write_str(&self.cause)
    }
}

impl std::error::Error for InputError {}

/// The records of one input, in order.
pub struct Reader<'a> {
    source: Source<'a>,
    letters: LetterReader,
    /// `None` once the last record has been read.
    format: Option<Format>,
    name: String,
    records: u64,
    line: Vec<u8>,
}

impl<'a> Reader<'a> {
    /// Finds out what `bytes` hold. Bare sequence text is one record, called `name`.
    pub fn new(bytes: impl Read + Send + 'a, name: &str, letters: Letters) -> Result<Self> {
        let mut source = Source::new(unpack::unpacked(Box::new(bytes))?);
        let format = detect::format(&mut source, letters)?;
        Ok(Self {
            source,
            letters: LetterReader::new(letters),
            format,
            name: name.into(),
            records: 0,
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
            Err(error) => Err(InputError {
                line: error.line.or(Some(self.source.line())),
                record: batch.abandon_record(),
                cause: error.cause,
            }),
        }
    }

    /// Whether the last record has been read.
    pub fn is_finished(&self) -> bool {
        self.format.is_none()
    }

    /// The share of the text fetched so far that has been parsed, from 0 to 1.
    pub fn share_parsed(&self) -> f64 {
        self.source.share_consumed()
    }
}

/// All the records in `bytes`.
pub fn read_all(bytes: &[u8], letters: Letters) -> Result<Batch> {
    let mut reader = Reader::new(bytes, "sequence", letters)?;
    let mut batch = Batch::default();
    while reader.read_into(&mut batch)? {}
    Ok(batch)
}

/// The letters of a sequence typed or pasted as an argument, cleaned as those of a file are.
pub fn clean(typed: &[u8], letters: Letters) -> Result<Vec<u8>> {
    let mut cleaned = Vec::new();
    LetterReader::new(letters).read(&mut Source::new(Box::new(typed)), None, &mut cleaned)?;
    Ok(cleaned)
}

#[cfg(test)]
mod silent_losses {
    use super::{Letters, read_all};

    #[test]
    fn neither_a_signed_chain_code_nor_a_headless_record_is_dropped() {
        let complaint = |bytes: &[u8]| read_all(bytes, Letters::Residues).err().unwrap().to_string();
        assert!(complaint(b">c\n0 0 1 -1 2\n").contains("--alphabet bytes"));
        assert!(complaint(b"ACGTRACGTA CGTTTGACCA\n>b\nACGG\n").contains("header"));
        assert!(complaint(b"name of thing\nMKVLEQAAW\n>b\nACGG\n").contains("header"));
    }
}
