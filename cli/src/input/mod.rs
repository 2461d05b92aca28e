//! Reads sequence files of any format, compressed or not. The content tells which.
//!
//! Bytes pass through `unpack` (compression, UTF-16), then `source` (line ends), then one format's parser, which
//! appends each record to a [`Batch`]. For FASTA and FASTQ no layer holds a whole line of letters, so a record is in
//! memory once.

mod abif;
mod annotations;
mod batch;
mod circular_names;
mod detect;
mod embl;
mod error;
mod fastx;
mod feature_table;
mod flat_file;
mod genbank;
mod gfa;
mod gff;
mod gzip;
mod letters;
mod location;
mod lookalikes;
mod looks;
mod marks;
mod oligo;
mod options;
mod sam;
mod snapgene;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod topology;
mod unpack;
mod warnings;
mod zstd;

use std::collections::HashMap;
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
pub use oligo::bases_of_oligo;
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
    /// Once text without a header has been read: how many lines it had.
    bare_lines: Option<u64>,
    line: Vec<u8>,
    warnings: Warnings,
    has_circles: bool,
    graph: gfa::Graph,
    landmarks: HashMap<String, gff::Landmark>,
}

impl<'a> Reader<'a> {
    /// Finds out what `bytes` hold. A record that has no name of its own, such as bare text, is called `name`.
    pub fn new(bytes: impl Read + Send + 'a, name: &str, options: impl Into<ReadOptions>) -> Result<Self> {
        let options: ReadOptions = options.into();
        let letters = options.letters;
        let (bytes, binary_format) = unpack::unpacked(Box::new(bytes))?;
        let mut source = if binary_format.is_some() { Source::binary(bytes) } else { Source::new(bytes) };
        let format = if binary_format.is_some() { binary_format } else { detect::text_format(&mut source, letters)? };
        Ok(Self {
            source,
            options,
            warnings: Warnings::default(),
            has_circles: false,
            letters: LetterReader::new(letters),
            format,
            name: name.into(),
            records: 0,
            bare_lines: None,
            graph: gfa::Graph::default(),
            landmarks: HashMap::new(),
            line: Vec::new(),
        })
    }

    /// Appends the next record to `batch`, or gives `false` at the end. After an error `batch` holds the records
    /// before the bad one, and the reader is at its end.
    pub fn read_into(&mut self, batch: &mut Batch) -> Result<bool> {
        let before = batch.len();
        self.records += 1;
        while let Some(format) = self.format.take_if(|_| batch.len() == before) {
            self.format = self.step(format, batch).map_err(|error| {
                error.within(batch.abandon_record(), self.source.is_text().then(|| self.source.line()))
            })?;
        }
        if batch.len() == before && self.records == 1 {
            self.warnings.add_for_file("it holds no record".into());
        }
        Ok(batch.len() > before)
    }

    /// Reads at most one record, and says what comes after it.
    fn step(&mut self, format: Format, batch: &mut Batch) -> Result<Option<Format>> {
        let (more, next) = match format {
            Format::Fasta => (self.fasta(batch)?, format),
            Format::Fastq => (self.fastq(batch)?, format),
            Format::GenBank => (self.genbank(batch)?, format),
            Format::Embl => (self.embl(batch)?, format),
            Format::Bare => (self.bare(batch)?, format),
            Format::Sam => (self.sam(batch)?, format),
            Format::GffTable => (self.gff_table().map(|()| true)?, Format::GffSequence),
            Format::GffSequence => (self.gff_sequence(batch)?, format),
            Format::GfaGraph => (self.gfa_graph()?, Format::GfaSegment),
            Format::GfaSegment => (self.gfa_segment(batch)?, format),
            Format::BamHeader => (self.bam_header()?, Format::Bam),
            Format::Bam => (self.bam(batch)?, format),
            Format::SnapGene => (self.snapgene(batch)?, format),
            Format::Abif => (self.abif(batch)?, format),
        };
        Ok(more.then_some(next))
    }

    /// Passes blank lines and comments, and gives the byte after them.
    fn skip_comments(&mut self) -> Result<Option<u8>> {
        Ok(self.source.skip_blanks(|byte| self.options.letters.opens_comment(byte))?)
    }

    /// Ends the record that has begun. The list of circular names has the last word on its shape.
    fn end_record(&mut self, batch: &mut Batch) {
        if let Some(listed) = self.options.circular_names.as_ref().and_then(|names| names.topology(batch.open_name())) {
            batch.mark(listed);
        }
        let topology = batch.open_topology();
        if topology == Topology::Circular {
            self.has_circles = true;
            if let Some(lap) = marks::canu_lap(batch.open_header(), batch.open_letters().len()) {
                self.warnings
                    .add(batch, &format!("Canu says that its ends overlap (trim={lap}); 'circpm trim' cuts that off"));
            }
        }
        batch.end_record(topology);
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

    /// Once it has been read: whether the input is text in no format.
    pub fn is_bare(&self) -> bool {
        self.bare_lines.is_some()
    }

    /// Once it has been read: a remark if the input is several lines without a header, which may be meant as a list.
    pub fn caveat(&self) -> Option<String> {
        self.bare_lines.filter(|&lines| lines > 1).map(|lines| {
            format!(
                "its {lines} lines have no header and are joined into one sequence; if each is a sequence of its own, \
                 put a '>name' line above each, as awk 'NF {{print \">\" NR; print}}' does"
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
