//! GenBank flat files, through gb-io.
//!
//! gb-io is shown only what a search needs of each record, so that an odd feature or field, which plasmid editors
//! often write, cannot cost the sequence. The LOCUS line is read here: where it is not in NCBI's layout (proteins,
//! no molecule type), gb-io drops the name and calls the record linear. Nor does it tell linear from unmarked.

use std::io::{self, Cursor, Read};

use gb_io::reader::{GbParserError, SeqReader};

use super::detect::{self, Format};
use super::looks::{LOCUS_LEN, is_locus_line, stray_record};
use super::source::Source;
use super::text::{decoded, printable};
use super::{Batch, InputError, Reader, Result};

/// Reads a line with plain spaces for the no-break ones of a record copied from a web page.
fn read_line(source: &mut Source, line: &mut Vec<u8>) -> io::Result<bool> {
    let is_read = source.read_line(line)?;
    if !line.is_ascii() {
        *line = decoded(line).replace('\u{a0}', " ").into_bytes();
    }
    Ok(is_read)
}

/// What a LOCUS line says, by its words rather than its columns.
struct Locus {
    name: String,
    len: Option<usize>,
    /// The topology, as a FASTA header would mark it.
    mark: &'static str,
}

impl Locus {
    fn new(line: &[u8]) -> Self {
        let line = decoded(line);
        let words: Vec<&str> = line.split_whitespace().skip(1).collect();
        let unit = words.iter().rposition(|word| ["bp", "aa"].iter().any(|unit| word.eq_ignore_ascii_case(unit)));
        let len_at = unit.and_then(|unit| unit.checked_sub(1));
        let len = len_at.and_then(|index| words[index].parse().ok());
        let is_nameless = len.is_some() && len_at == Some(0);
        let says = |shape| words.iter().skip(unit.unwrap_or(1)).any(|word| word.eq_ignore_ascii_case(shape));
        let mark = match (says("circular"), says("linear")) {
            (true, _) => "circular=true",
            (false, true) => "circular=false",
            (false, false) => "",
        };
        Self { name: words.first().filter(|_| !is_nameless).copied().unwrap_or_default().into(), len, mark }
    }
}

impl Reader<'_> {
    /// Reads the record at whose LOCUS line the source stands, and says if more follow.
    pub(super) fn genbank(&mut self, batch: &mut Batch) -> Result<bool> {
        let first_line = self.source.line();
        self.source.read_line(&mut self.line)?;
        let locus = Locus::new(&self.line);
        batch.begin_record(locus.name.as_bytes(), self.records);
        let no_sequence = || {
            let cause = "the GenBank record has no sequence; download it as 'GenBank (full)' or as FASTA";
            InputError::at(first_line, cause)
        };
        let definition = self.pass_annotations()?.ok_or_else(no_sequence)?;
        let locus_line = locus.len.map_or("unknown".into(), |len| format!("record {len} bp DNA linear"));
        let head = Cursor::new(format!("LOCUS       {locus_line}\n{definition}ORIGIN\n"));
        let mut body = SequenceLines::new(&mut self.source);
        let parsed = SeqReader::new(head.chain(&mut body)).next();
        if let Some(fault) = body.fault {
            return Err(fault);
        }
        let record = match (parsed, locus.len) {
            (Some(Err(GbParserError::Io(error))), _) => return Err(error.into()),
            _ if body.letters == 0 && locus.len != Some(0) && body.ended => return Err(no_sequence()),
            (Some(Ok(record)), _) => record,
            (_, Some(len)) if body.letters != len => {
                let cause =
                    format!("{} letters, but the LOCUS line says {len}; it is cut short or corrupt", body.letters);
                return Err(InputError::at(first_line, cause));
            }
            (Some(Err(error)), _) => return Err(InputError::at(first_line, printable(error.to_string().as_bytes()))),
            (None, _) => return Err(no_sequence()),
        };
        batch.describe(record.definition.as_deref().filter(|&text| text != ".").unwrap_or_default());
        batch.describe(locus.mark);
        append(&mut batch.letters, record.seq);
        batch.end_record();
        self.find_next_locus()
    }

    /// Passes the lines up to and with ORIGIN, and gives those of the DEFINITION. `None` if there is no ORIGIN.
    fn pass_annotations(&mut self) -> Result<Option<String>> {
        let mut definition = String::new();
        let mut is_in_definition = false;
        while read_line(&mut self.source, &mut self.line)? {
            let line = self.line.trim_ascii_end();
            if line.starts_with(b"ORIGIN") {
                return Ok(Some(definition));
            } else if line.starts_with(b"//") || is_locus_line(line) {
                return Ok(None);
            } else if let Some(text) = line.strip_prefix(b"DEFINITION").filter(|_| definition.is_empty()) {
                definition = format!("DEFINITION  {}\n", printable(text.trim_ascii()));
                is_in_definition = true;
            } else if is_in_definition && line.starts_with(b"     ") {
                definition += &format!("{:12}{}\n", "", printable(line.trim_ascii()));
            } else {
                is_in_definition &= line.is_empty();
            }
        }
        Err(InputError::new("the file ends before this GenBank record's sequence; it is cut short"))
    }

    fn find_next_locus(&mut self) -> Result<bool> {
        let letters = self.letters.letters();
        if self.source.skip_blanks(|byte| letters.opens_comment(byte))?.is_none() {
            return Ok(false);
        }
        let ahead = self.source.peek(LOCUS_LEN)?;
        if is_locus_line(ahead) {
            return Ok(true);
        }
        if let Some(cause) = stray_record(ahead) {
            return Err(InputError::new(cause));
        }
        // Release files joined end to end each open with a title.
        match detect::format(&mut self.source, letters) {
            Ok(Some(Format::GenBank)) => Ok(true),
            _ => Err(InputError::new("a GenBank record must start with a LOCUS line")),
        }
    }
}

/// Moves `tail` behind `letters`, and copies only the shorter of the two: a chromosome is not held twice.
fn append(letters: &mut Vec<u8>, mut tail: Vec<u8>) {
    if tail.len() > letters.capacity() {
        tail.splice(..0, letters.drain(..));
        *letters = tail;
    } else {
        letters.append(&mut tail);
    }
}

/// The lines from after ORIGIN to `//`, without comments, and no further: gb-io reads ahead.
struct SequenceLines<'a, 'b> {
    source: &'a mut Source<'b>,
    line: Cursor<Vec<u8>>,
    letters: usize,
    ended: bool,
    /// A line that is not sequence. It is caught here because gb-io's errors have no line number.
    fault: Option<InputError>,
}

impl<'a, 'b> SequenceLines<'a, 'b> {
    fn new(source: &'a mut Source<'b>) -> Self {
        Self { source, line: Cursor::default(), letters: 0, ended: false, fault: None }
    }
}

impl Read for SequenceLines<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.line.read(buffer)?;
        if len > 0 || self.ended || self.source.skip_blanks(|byte| byte == b';')?.is_none() {
            return Ok(len);
        }
        let (line, number) = (self.line.get_mut(), self.source.line());
        read_line(self.source, line)?;
        self.ended = line.starts_with(b"//");
        if self.ended {
            line.truncate(2);
        } else if let Some(cause) = complaint(line) {
            (self.fault, self.ended) = (Some(InputError::at(number, cause)), true);
            line.clear();
        }
        line.retain(|byte| !byte.is_ascii_whitespace());
        self.letters += line.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
        line.push(b'\n');
        self.line.set_position(0);
        self.line.read(buffer)
    }
}

/// Why `line` cannot be part of a sequence.
fn complaint(line: &[u8]) -> Option<String> {
    if stray_record(line).is_some() {
        return Some("another record begins here, but this one has not ended; put a '//' line above".into());
    }
    let odd = line.iter().position(|byte| !byte.is_ascii_alphanumeric() && !byte.is_ascii_whitespace())?;
    let character = decoded(&line[odd..]).chars().next()?;
    Some(format!("{character:?} cannot be in a GenBank sequence; remove it, or end the record above with a '//' line"))
}
