//! GenBank flat files.
//!
//! They are read by their words rather than their columns, and the features only on request, so that an odd field or
//! feature, which plasmid editors often write, cannot cost the sequence.

use super::annotations::Annotations;
use super::detect::{self, Format};
use super::looks::{OPENING_LEN, is_locus_line, stray_record};
use super::text::{first_word, printable};
use super::{Batch, InputError, Reader, Result, Topology};

/// What a LOCUS line says.
struct Locus {
    name: String,
    len: Option<usize>,
    topology: Topology,
    annotations: Annotations,
}

impl Locus {
    fn new(line: &str) -> Self {
        let words: Vec<&str> = line.split_whitespace().skip(1).collect();
        let unit = words.iter().rposition(|word| ["bp", "aa"].iter().any(|unit| word.eq_ignore_ascii_case(unit)));
        let len_at = unit.and_then(|unit| unit.checked_sub(1));
        let len = len_at.and_then(|index| words[index].parse().ok());
        let is_nameless = len.is_some() && len_at == Some(0);
        let rest = || words.iter().copied().skip(unit.unwrap_or(1));
        let find = |is_it: fn(&str) -> bool| rest().find(|word| is_it(word)).map(String::from);
        let annotations = Annotations {
            is_protein: unit.is_some_and(|unit| words[unit].eq_ignore_ascii_case("aa")),
            molecule: find(|word| word.ends_with("NA")),
            division: find(|word| {
                word.len() == 3 && word.bytes().all(|byte| byte.is_ascii_uppercase()) && !word.ends_with("NA")
            }),
            date: find(|word| word.starts_with(|first: char| first.is_ascii_digit()) && word.matches('-').count() == 2),
            ..Annotations::default()
        };
        let name = words.first().filter(|_| !is_nameless).copied().unwrap_or_default().into();
        Self { name, len, topology: Topology::among(rest()), annotations }
    }
}

/// What lies between the LOCUS line and the letters.
#[derive(Default)]
struct Fields {
    definition: String,
    version: String,
    /// These two are filled only if annotations are kept.
    header_lines: String,
    feature_table: String,
}

impl Reader<'_> {
    /// Reads the record at whose LOCUS line the source stands, and says if more follow.
    pub(super) fn genbank(&mut self, batch: &mut Batch) -> Result<bool> {
        let first_line = self.source.line();
        let mut locus = self.locus()?;
        batch.begin_record(locus.name.as_bytes(), self.records);
        let no_sequence = || {
            let cause = "the GenBank record has no sequence; download it as 'GenBank (full)' or as FASTA";
            InputError::at(first_line, cause)
        };
        let fields = self.genbank_fields()?.ok_or_else(no_sequence)?;
        // Editors fill the field with a dot, or with a word of their own.
        if self.options.names_from_version && fields.version.contains(|character: char| character.is_ascii_digit()) {
            batch.begin_record(fields.version.as_bytes(), self.records);
        }
        let is_ended = self.numbered_letters(batch, "a GenBank")?;
        if is_ended && batch.open_letters().is_empty() && locus.len != Some(0) {
            return Err(no_sequence());
        }
        self.check_length(batch, locus.len, is_ended, "LOCUS", first_line)?;
        if fields.definition.trim() != "." {
            batch.describe(&fields.definition);
        }
        batch.mark(locus.topology);
        if self.options.keeps_annotations {
            locus.annotations.header_lines = fields.header_lines;
            self.annotate_from_table(batch, locus.annotations, &fields.feature_table);
        }
        self.end_record(batch);
        self.find_next_locus()
    }

    /// Reads the LOCUS line, with its second half if a long name has wrapped it.
    fn locus(&mut self) -> Result<Locus> {
        /// Enough for all that follows the name.
        const TAIL_LEN: usize = 128;
        self.read_flat_line()?;
        let mut line = printable(&self.line).into_owned();
        let locus = Locus::new(&line);
        if locus.topology != Topology::Unmarked || locus.annotations.date.is_some() {
            return Ok(locus);
        }
        self.source.skip_blanks(|byte| byte == b';')?;
        let ahead = self.source.peek(TAIL_LEN)?;
        let next = ahead[..ahead.len().min(TAIL_LEN)].split(|&byte| byte == b'\n').next().unwrap_or_default();
        if is_keyword(first_word(&printable(next))) {
            return Ok(locus);
        }
        self.read_flat_line()?;
        line.extend([" ", &printable(&self.line)]);
        Ok(Locus::new(&line))
    }

    /// Passes the lines up to and with ORIGIN. `None` if there is no ORIGIN.
    fn genbank_fields(&mut self) -> Result<Option<Fields>> {
        #[derive(PartialEq)]
        enum Section {
            Definition,
            Features,
            /// These describe the letters' old order, or count them.
            Dropped,
            Other,
        }
        let (mut fields, mut section) = (Fields::default(), Section::Other);
        while self.read_flat_line()? {
            let line = self.line.trim_ascii_end();
            if line.starts_with(b"ORIGIN") {
                return Ok(Some(fields));
            } else if line.starts_with(b"//") || is_locus_line(line) {
                return Ok(None);
            } else if line.is_empty() || line.starts_with(b";") {
                continue;
            } else if let Some(text) = line.strip_prefix(b"DEFINITION").filter(|_| fields.definition.is_empty()) {
                (section, fields.definition) = (Section::Definition, printable(text).into());
            } else if section == Section::Definition && line.starts_with(b"     ") {
                fields.definition += &printable(line);
            } else if line.starts_with(b"FEATURES") {
                section = Section::Features;
                continue;
            } else if line.starts_with(b"BASE COUNT") || line.starts_with(b"CONTIG") {
                section = Section::Dropped;
            } else if section == Section::Definition || is_unindented_keyword(line) {
                section = Section::Other;
                if let Some(text) = line.strip_prefix(b"VERSION") {
                    fields.version = first_word(&printable(text)).into();
                }
            }
            match section {
                _ if !self.options.keeps_annotations => {}
                Section::Dropped => {}
                Section::Features => fields.feature_table.extend([&printable(line), "\n"]),
                Section::Definition | Section::Other => fields.header_lines.extend([&printable(line), "\n"]),
            }
        }
        Err(InputError::new("the file ends before this GenBank record's sequence; it is cut short"))
    }

    fn find_next_locus(&mut self) -> Result<bool> {
        if self.skip_comments()?.is_none() {
            return Ok(false);
        }
        let ahead = self.source.peek(OPENING_LEN)?;
        if is_locus_line(ahead) {
            return Ok(true);
        }
        if let Some(cause) = stray_record(ahead) {
            return Err(InputError::new(cause));
        }
        // Release files joined end to end each open with a title.
        match detect::text_format(&mut self.source, self.options.letters) {
            Ok(Some(Format::GenBank)) => Ok(true),
            _ => Err(InputError::new("a GenBank record must start with a LOCUS line")),
        }
    }
}

fn is_unindented_keyword(line: &[u8]) -> bool {
    !line[0].is_ascii_whitespace() && is_keyword(first_word(&printable(line)))
}

/// Whether `word` opens a field, or ends the record.
fn is_keyword(word: &str) -> bool {
    const KEYWORDS: &str = "LOCUS DEFINITION ACCESSION VERSION NID PROJECT DBLINK DBSOURCE KEYWORDS SEGMENT SOURCE \
                            ORGANISM REFERENCE TITLE COMMENT PRIMARY FEATURES BASE CONTIG ORIGIN //";
    KEYWORDS.split(' ').any(|keyword| word == keyword)
}
