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
        let (mut names, mut bytes, mut columns) = (Self::default(), Vec::new(), None);
        while source.skip_blanks(|_| false)?.is_some() {
            let line = source.line();
            source.read_line(&mut bytes)?;
            let text = printable(&bytes);
            if columns.is_none()
                && let Some(found) = name_and_shape_columns(&text)
            {
                columns = Some(found);
            } else if !text.starts_with('#') {
                let (name, topology) = entry(&text, columns).map_err(|cause| InputError::at(line, cause))?;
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

/// A spreadsheet may have saved the table with commas or semicolons, and with quotes.
fn cells(row: &str) -> impl Iterator<Item = &str> {
    row.split(['\t', ' ', ',', ';', '"']).filter(|cell| !cell.is_empty())
}

fn name_and_shape_columns(header: &str) -> Option<[usize; 2]> {
    let header = header.to_ascii_lowercase().replace("seq name", "seq_name").replace('#', "");
    let column = |title: &str| cells(&header).position(|cell| cell.trim_end_matches('.') == title);
    Some([column("seq_name")?, column("circ")?])
}

fn entry(row: &str, columns: Option<[usize; 2]>) -> std::result::Result<(&str, Topology), &'static str> {
    match columns.map(|columns| columns.map(|column| cells(row).nth(column))) {
        // The header of a FASTA record may have a description.
        None if row.starts_with('>') || row.split_whitespace().count() == 1 => {
            Ok((first_word(row.trim_start_matches('>')), Topology::Circular))
        }
        None => Err("expected one name on each line, or Flye's assembly_info.txt with its header line"),
        Some([Some(name), Some("Y" | "+")]) => Ok((name, Topology::Circular)),
        Some([Some(name), Some("N" | "-")]) => Ok((name, Topology::Linear)),
        Some(_) => Err("expected Y or N in the column 'circ.'"),
    }
}
