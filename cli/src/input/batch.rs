//! Records, stored end to end, so that reading a million short ones allocates nothing for each.

use std::borrow::Cow;

use super::annotations::Annotations;
use super::error::{InputError, Result};
use super::location::Part;
use super::marks::{marked_topology, remarked};
use super::text::{first_word, printable};
use super::topology::Topology;

/// One sequence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Record<'a> {
    /// The name and the description: never empty, and free of control characters other than tabs.
    pub header: &'a str,
    /// The letters, in the case they had.
    pub letters: &'a [u8],
    /// What the file, or the list of circular names, says of the shape.
    pub topology: Topology,
    /// One for each letter, as in FASTQ, if they were asked for and the record has them.
    pub qualities: Option<&'a [u8]>,
    /// If they were asked for and the format has them.
    pub annotations: Option<&'a Annotations>,
}

impl<'a> Record<'a> {
    /// The header's first word.
    pub fn name(&self) -> &'a str {
        first_word(self.header)
    }

    /// Whether it keeps the promises that its fields make, as it must whatever the input. For tests and fuzzing.
    pub fn is_sound(&self) -> bool {
        let fits = |part: &Part| part.start <= part.end && (part.remote.is_some() || part.end <= self.letters.len());
        let mut features = self.annotations.iter().flat_map(|annotations| &annotations.features);
        !self.name().is_empty()
            && !self.header.contains(|character: char| character.is_control() && character != '\t')
            && !self.letters.iter().any(u8::is_ascii_whitespace)
            && self.qualities.is_none_or(|all| all.len() == self.letters.len() && all.iter().all(u8::is_ascii_graphic))
            && features.all(|feature| !feature.location.parts.is_empty() && feature.location.parts.iter().all(fits))
    }

    /// The header, with `circular=true` or `circular=false` at its end if it does not yet say `topology` in those words.
    pub fn header_marked(&self, topology: Topology) -> Cow<'a, str> {
        remarked(self.header, topology)
    }
}

/// Consecutive records.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Batch {
    headers: String,
    pub(super) letters: Vec<u8>,
    pub(super) qualities: Vec<u8>,
    annotations: Vec<Annotations>,
    ends: Vec<End>,
}

/// Where each of a record's parts ends, and its shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct End {
    header: usize,
    letters: usize,
    qualities: usize,
    annotations: usize,
    topology: Topology,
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
        self.letters.len() + self.qualities.len() + self.headers.len() + size_of_val(&*self.ends)
    }

    /// Forgets the records and keeps the memory.
    pub fn clear(&mut self) {
        self.headers.clear();
        self.letters.clear();
        self.qualities.clear();
        self.annotations.clear();
        self.ends.clear();
    }

    /// The records, in order.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        let mut previous = End::default();
        self.ends.iter().map(move |&end| {
            let start = std::mem::replace(&mut previous, end);
            Record {
                header: &self.headers[start.header..end.header],
                letters: &self.letters[start.letters..end.letters],
                topology: end.topology,
                qualities: Some(&self.qualities[start.qualities..end.qualities]).filter(|kept| !kept.is_empty()),
                annotations: self.annotations[start.annotations..end.annotations].first(),
            }
        })
    }

    /// Begins a record, or renames the one that has begun. Without a header it is named after its `number` in the file.
    pub(super) fn begin_record(&mut self, header: &[u8], number: u64) {
        self.headers.truncate(self.last_end().header);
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

    pub(super) fn open_name(&self) -> &str {
        first_word(self.open_header())
    }

    pub(super) fn open_letters(&self) -> &[u8] {
        &self.letters[self.last_end().letters..]
    }

    pub(super) fn open_topology(&self) -> Topology {
        marked_topology(self.open_header())
    }

    /// Puts the shape that a format's own field gives into the header, so that FASTA output keeps it.
    pub(super) fn mark(&mut self, topology: Topology) {
        if let Cow::Owned(header) = remarked(self.open_header(), topology) {
            self.headers.replace_range(self.last_end().header.., &header);
        }
    }

    /// Adds `letters` from a format that has nothing else among them.
    pub(super) fn add_letters(&mut self, letters: &[u8]) -> Result<()> {
        let is_letter = |byte: &u8| byte.is_ascii_alphabetic() | matches!(byte, b'*' | b'-' | b'.');
        if !letters.iter().fold(true, |all, byte| all & is_letter(byte)) {
            let odd = letters.iter().find(|byte| !is_letter(byte)).map_or(0, |&byte| byte).escape_ascii();
            return Err(InputError::new(format!("'{odd}' is not a sequence letter; the file is corrupt")));
        }
        self.letters.extend_from_slice(letters);
        Ok(())
    }

    /// Adds Phred `scores` as FASTQ's qualities, which end at 93.
    pub(super) fn add_scores(&mut self, scores: &[u8]) {
        self.qualities.extend(scores.iter().map(|score| score.saturating_add(b'!').min(b'~')));
    }

    /// Turns the record that has begun to its other strand.
    pub(super) fn flip(&mut self) {
        let start = self.last_end();
        circpm::reverse_complement(&mut self.letters[start.letters..]);
        self.qualities[start.qualities..].reverse();
    }

    pub(super) fn annotate(&mut self, annotations: Annotations) {
        self.annotations.push(annotations);
    }

    pub(super) fn end_record(&mut self, topology: Topology) {
        self.ends.push(End {
            header: self.headers.len(),
            letters: self.letters.len(),
            qualities: self.qualities.len(),
            annotations: self.annotations.len(),
            topology,
        });
    }

    /// Drops the record that has begun, if one has, and gives its name.
    pub(super) fn abandon_record(&mut self) -> Option<String> {
        let (name, end) = (self.open_name().to_owned(), self.last_end());
        self.headers.truncate(end.header);
        self.letters.truncate(end.letters);
        self.qualities.truncate(end.qualities);
        self.annotations.truncate(end.annotations);
        (!name.is_empty()).then_some(name)
    }

    fn last_end(&self) -> End {
        self.ends.last().copied().unwrap_or_default()
    }
}
