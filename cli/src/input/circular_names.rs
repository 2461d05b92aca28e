//! The shapes of records, from a file beside them: Flye's `assembly_info.txt`, or a plain list of the circular ones.

use std::collections::HashMap;
use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering};

use super::error::{InputError, Result};
use super::source::Source;
use super::text::{first_word, printable};
use super::topology::Topology;
use super::unpack;

/// The names of records, each with its shape.
#[derive(Debug, Default)]
pub struct CircularNames {
    entries: HashMap<String, Entry>,
}

#[derive(Debug)]
struct Entry {
    topology: Topology,
    line: u64,
    is_met: AtomicBool,
}

impl CircularNames {
    /// Reads a table whose header has the columns `seq_name` and `circ.`, or else one name from each line.
    pub fn read(bytes: impl Read + Send) -> Result<Self> {
        let mut source = Source::new(unpack::unpacked(Box::new(bytes))?.0);
        let (mut names, mut bytes, mut table) = (Self::default(), Vec::new(), None);
        while !source.peek(1)?.is_empty() {
            let line = source.line();
            source.read_line(&mut bytes)?;
            let text = printable(&bytes);
            // A tab at the start follows an empty cell.
            let row = text.trim_start_matches('\u{feff}');
            if table.is_none()
                && let Some(found) = Table::under(row)
            {
                table = Some(found);
            } else if !row.trim_start().starts_with('#') && !row.chars().all(is_filler) {
                let (name, topology) = entry(row, table).map_err(|cause| InputError::at(line, cause))?;
                names.entries.insert(name.into(), Entry { topology, line, is_met: AtomicBool::new(false) });
            }
        }
        Ok(names)
    }

    pub(super) fn topology(&self, name: &str) -> Option<Topology> {
        let entry = self.entries.get(name)?;
        entry.is_met.store(true, Ordering::Relaxed);
        Some(entry.topology)
    }

    /// Once all is read: a warning if a name that is listed as circular belonged to no record.
    pub fn warning(&self) -> Option<String> {
        if self.entries.is_empty() {
            return Some("it lists no name".into());
        }
        let is_missed = |entry: &Entry| entry.topology == Topology::Circular && !entry.is_met.load(Ordering::Relaxed);
        let missed = || self.entries.iter().filter(|(_, entry)| is_missed(entry));
        let (first, _) = missed().min_by_key(|(_, entry)| entry.line)?;
        Some(match missed().count() - 1 {
            0 => format!("no record has the circular name '{first}'"),
            more => format!("no record has the circular name '{first}', nor {more} more of those listed"),
        })
    }
}

fn is_filler(character: char) -> bool {
    character.is_whitespace() || ",;\"".contains(character)
}

/// Flye's table, which a spreadsheet may have saved with commas or semicolons, and with quotes.
#[derive(Clone, Copy)]
struct Table {
    separator: char,
    name_and_shape: [usize; 2],
}

impl Table {
    fn under(header: &str) -> Option<Self> {
        let header = header.to_ascii_lowercase().replace("seq name", "seq_name").replace('#', "");
        ['\t', ';', ',', ' '].into_iter().find_map(|separator| {
            let column = |title: &str| cells(&header, separator).position(|cell| cell.trim_end_matches('.') == title);
            Some(Self { separator, name_and_shape: [column("seq_name")?, column("circ")?] })
        })
    }
}

/// Only spaces come in runs.
fn cells(row: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let ends_cell = move |character| {
        is_quoted ^= character == '"';
        !is_quoted && (character == separator || (separator == ' ' && character == '\t'))
    };
    row.split(ends_cell)
        .filter(move |cell| separator != ' ' || !cell.is_empty())
        .map(|cell| cell.trim_matches(is_filler))
}

fn entry(row: &str, table: Option<Table>) -> std::result::Result<(&str, Topology), &'static str> {
    match table.map(|table| table.name_and_shape.map(|column| cells(row, table.separator).nth(column))) {
        // The header of a FASTA record may have a description.
        None if row.trim_start().starts_with('>') || row.split_whitespace().count() == 1 => {
            Ok((first_word(row.trim_start().trim_start_matches('>')), Topology::Circular))
        }
        None => Err("expected one name on each line, or Flye's assembly_info.txt with its header line"),
        Some([Some(""), _]) => Err("expected a name in the column 'seq_name'"),
        Some([Some(name), Some("Y" | "+")]) => Ok((name, Topology::Circular)),
        Some([Some(name), Some("N" | "-")]) => Ok((name, Topology::Linear)),
        Some(_) => Err("expected Y or N in the column 'circ.'"),
    }
}
