//! Records, stored end to end, so that reading a million short ones allocates nothing for each.

use super::text::{first_word, printable};
use super::topology::{Topology, marked_topology};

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
