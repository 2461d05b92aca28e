//! Records, stored end to end, so that reading a million short ones allocates nothing for each.

use std::borrow::Cow;

/// What a record says about its own shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topology {
    /// It says nothing.
    Unmarked,
    /// It is marked linear.
    Linear,
    /// It is marked circular.
    Circular,
}

/// One sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<'a> {
    /// The name and the description: never empty, and free of control characters other than tabs.
    pub header: &'a str,
    /// The letters, in the case they had.
    pub letters: &'a [u8],
    /// What the header says of the shape.
    pub topology: Topology,
}

impl<'a> Record<'a> {
    /// The header's first word.
    pub fn name(&self) -> &'a str {
        first_word(self.header)
    }
}

/// Consecutive records.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Batch {
    headers: String,
    pub(super) letters: Vec<u8>,
    ends: Vec<End>,
}

/// Where a record's header and letters end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct End {
    header: usize,
    letters: usize,
}

impl Batch {
    /// How many records there are.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no record.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The letters of all records together.
    pub fn letter_count(&self) -> usize {
        self.letters.len()
    }

    /// The bytes in use.
    pub fn size(&self) -> usize {
        self.letters.len() + self.headers.len() + size_of_val(&*self.ends)
    }

    /// Forgets the records and keeps the memory.
    pub fn clear(&mut self) {
        self.headers.clear();
        self.letters.clear();
        self.ends.clear();
    }

    /// The records, in order.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        let mut previous = End::default();
        self.ends.iter().map(move |&end| {
            let start = std::mem::replace(&mut previous, end);
            let header = &self.headers[start.header..end.header];
            Record { header, letters: &self.letters[start.letters..end.letters], topology: marked_topology(header) }
        })
    }

    /// Begins a record. Without a header it is named after its `number` in the file.
    pub(super) fn begin_record(&mut self, header: &[u8], number: u64) {
        let header = printable(header);
        match header.trim() {
            "" => self.headers.push_str(&format!("record_{number}")),
            header => self.headers.push_str(header),
        }
    }

    /// The header of the record that has begun.
    pub(super) fn open_header(&self) -> &str {
        &self.headers[self.last_end().header..]
    }

    /// Adds to the description of the record that has begun.
    pub(super) fn describe(&mut self, words: &str) {
        for word in words.split_whitespace() {
            self.headers.push(' ');
            self.headers.push_str(&printable(word.as_bytes()));
        }
    }

    pub(super) fn end_record(&mut self) {
        self.ends.push(End { header: self.headers.len(), letters: self.letters.len() });
    }

    /// Drops the record that has begun, if one has, and gives its name.
    pub(super) fn abandon_record(&mut self) -> Option<String> {
        let name = first_word(self.open_header()).to_owned();
        self.headers.truncate(self.last_end().header);
        self.letters.truncate(self.last_end().letters);
        (!name.is_empty()).then_some(name)
    }

    fn last_end(&self) -> End {
        self.ends.last().copied().unwrap_or_default()
    }
}

pub(super) fn first_word(header: &str) -> &str {
    header.split_whitespace().next().unwrap_or_default()
}

/// UTF-8, or failing that Latin-1 as Windows extends it.
pub(super) fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// Text that is safe on a terminal and legal in XML.
pub(super) fn printable(bytes: &[u8]) -> Cow<'_, str> {
    let text = decoded(bytes);
    if bytes.iter().fold(true, |plain, byte| plain & (b' '..=b'~').contains(byte)) {
        return text;
    }
    let replaced = |character: char| match character {
        '\t' => '\t',
        // NCBI joins the headers of identical sequences with it.
        '\u{1}' => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replaced).collect()
}

/// The marks that assemblers (`circular=true`) and NCBI (`[topology=circular]`) put in headers.
const MARKS: [(&str, Topology); 8] = [
    ("circular=true", Topology::Circular),
    ("circular=yes", Topology::Circular),
    ("circular=y", Topology::Circular),
    ("topology=circular", Topology::Circular),
    ("circular=false", Topology::Linear),
    ("circular=no", Topology::Linear),
    ("circular=n", Topology::Linear),
    ("topology=linear", Topology::Linear),
];

/// The last mark counts, so that a GenBank record's LOCUS line, whose mark is put last, overrules its definition.
fn marked_topology(header: &str) -> Topology {
    let bytes = header.as_bytes();
    let is_in_word = |index: usize| bytes.get(index).is_some_and(u8::is_ascii_alphanumeric);
    let mark_at = |equals: usize| {
        // Both keys have this length.
        let start = equals.checked_sub("circular".len()).filter(|start| !is_in_word(start.wrapping_sub(1)))?;
        let is_here = |mark: &str| {
            let end = start + mark.len();
            bytes.get(start..end).is_some_and(|word| word.eq_ignore_ascii_case(mark.as_bytes())) && !is_in_word(end)
        };
        MARKS.iter().find(|(mark, _)| is_here(mark)).map(|&(_, topology)| topology)
    };
    memchr::memrchr_iter(b'=', bytes).find_map(mark_at).unwrap_or(Topology::Unmarked)
}
