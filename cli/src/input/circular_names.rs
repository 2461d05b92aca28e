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
    /// Reads a table whose header has a column `circ.`, or else one name from each line.
    pub fn read(bytes: impl Read + Send) -> Result<Self> {
        let mut source = Source::new(unpack::unpacked(Box::new(bytes))?);
        let (mut names, mut bytes, mut column) = (Self::default(), Vec::new(), None);
        while source.skip_blanks(|_| false)?.is_some() {
            let line = source.line();
            source.read_line(&mut bytes)?;
            let text = printable(&bytes);
            if names.entries.is_empty() && text.trim_start_matches('#').starts_with("seq_name") {
                column = text.split_whitespace().position(|title| title.starts_with("circ"));
            } else if !text.starts_with('#') {
                let topology = match column.map(|column| text.split_whitespace().nth(column)) {
                    None if text.split_whitespace().nth(1).is_some() && !text.starts_with('>') => {
                        let cause = "expected one name on each line, or Flye's assembly_info.txt with its header line";
                        return Err(InputError::at(line, cause));
                    }
                    None | Some(Some("Y" | "+")) => Topology::Circular,
                    Some(Some("N" | "-")) => Topology::Linear,
                    Some(_) => return Err(InputError::at(line, "expected Y or N in the column 'circ.'")),
                };
                let name = first_word(text.trim_start_matches('>')).into();
                names.entries.insert(name, Entry { topology, line, is_met: AtomicBool::new(false) });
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
        let is_missed = |entry: &Entry| entry.topology == Topology::Circular && !entry.is_met.load(Ordering::Relaxed);
        let missed = || self.entries.iter().filter(|(_, entry)| is_missed(entry));
        let (first, _) = missed().min_by_key(|(_, entry)| entry.line)?;
        Some(match missed().count() - 1 {
            0 => format!("no record has the circular name '{first}'"),
            more => format!("no record has the circular name '{first}', nor {more} more of those listed"),
        })
    }
}
