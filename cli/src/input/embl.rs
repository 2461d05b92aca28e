//! EMBL flat files, and UniProt's, which have the same layout: each line opens with a code of two letters.

use super::annotations::Annotations;
use super::looks::{OPENING_LEN, is_id_line, stray_record};
use super::text::{first_word, printable};
use super::{Batch, InputError, Reader, Result, Topology};

/// What an ID line says. Today it is `X56734; SV 1; linear; mRNA; STD; PLN; 1859 BP.`, and it used to be
/// `U87107  standard; circular DNA; SYN; 8840 BP.`
struct Identity {
    name: String,
    version: Option<String>,
    len: Option<usize>,
    topology: Topology,
    annotations: Annotations,
}

impl Identity {
    fn new(line: &str) -> Self {
        let words: Vec<&str> = line.split([' ', '\t', ';']).filter(|word| !word.is_empty()).skip(1).collect();
        let name = words.first().copied().unwrap_or_default();
        let rest = words.get(1..).unwrap_or_default();
        let number_after = |pair: &[&str]| pair[1].parse::<u32>().ok().filter(|_| pair[0] == "SV");
        let (len, unit) = match *rest {
            [.., len, unit] => (len.parse().ok(), unit.trim_end_matches('.')),
            _ => (None, ""),
        };
        let annotations = Annotations {
            is_protein: unit == "AA",
            molecule: rest.iter().find(|word| word.ends_with("NA")).map(|&word| word.into()),
            ..Annotations::default()
        };
        let version = rest.windows(2).find_map(number_after).map(|number| format!("{name}.{number}"));
        Self { name: name.into(), version, len, topology: Topology::among(rest.iter().copied()), annotations }
    }
}

impl Reader<'_> {
    /// Reads the record at whose ID line the source stands, and says if more follow.
    pub(super) fn embl(&mut self, batch: &mut Batch) -> Result<bool> {
        let first_line = self.source.line();
        self.read_flat_line()?;
        let mut identity = Identity::new(&printable(&self.line));
        batch.begin_record(identity.name.as_bytes(), self.records);
        let no_sequence = || InputError::at(first_line, "the EMBL record has no sequence; download it as FASTA");
        let (mut description, mut table) = (String::new(), String::new());
        loop {
            if !self.read_flat_line()? {
                return Err(InputError::new("the file ends before this EMBL record's sequence; it is cut short"));
            }
            let Some((code, text)) = self.line.split_first_chunk::<2>() else { continue };
            match code {
                b"SQ" => break,
                b"//" | b"ID" => return Err(no_sequence()),
                b"DE" => description += &printable(text),
                b"SV" => identity.version = Some(first_word(&printable(text)).into()),
                b"FT" if self.options.keeps_annotations => table.extend(["  ", &printable(text), "\n"]),
                _ => {}
            }
        }
        if let Some(version) = identity.version.filter(|_| self.options.names_from_version) {
            batch.begin_record(version.as_bytes(), self.records);
        }
        let is_ended = self.numbered_letters(batch, "an EMBL")?;
        if is_ended && batch.open_letters().is_empty() && identity.len != Some(0) {
            return Err(no_sequence());
        }
        self.check_length(batch, identity.len, is_ended, "ID", first_line)?;
        batch.describe(&description);
        batch.mark(identity.topology);
        if self.options.keeps_annotations {
            self.annotate_from_table(batch, identity.annotations, &table);
        }
        self.end_record(batch);
        if self.skip_comments()?.is_none() {
            return Ok(false);
        }
        match self.source.peek(OPENING_LEN)? {
            ahead if is_id_line(ahead) => Ok(true),
            ahead => {
                Err(InputError::new(stray_record(ahead).unwrap_or("an EMBL record must start with an ID line".into())))
            }
        }
    }
}
