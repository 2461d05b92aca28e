//! Sanger traces (`.ab1`), in Applied Biosystems' ABIF: a directory of entries, each with a name, a number, and the
//! length and place of its data. Numbers are big-endian.

use super::text::printable;
use super::{Batch, InputError, Reader, Result};

const ENTRY_LEN: usize = 28;
/// Where the entry that describes the directory is.
const ROOT: usize = 6;
/// The entries numbered 2 are the base caller's. Those numbered 1 start as a copy, for the user to edit.
const CALLS: [usize; 2] = [2, 1];

/// The 32-bit number at `offset`.
fn number(entry: &[u8], offset: usize) -> Option<usize> {
    u32::from_be_bytes(*entry.get(offset..)?.first_chunk()?).try_into().ok()
}

/// Up to four bytes stand in the entry, in place of their offset.
fn data<'a>(file: &'a [u8], entry: &'a [u8]) -> Option<&'a [u8]> {
    let len = number(entry, 16)?;
    if len <= 4 { entry.get(20..20 + len) } else { file.get(number(entry, 20)?..)?.get(..len) }
}

fn directory(file: &[u8]) -> Option<&[u8]> {
    let root = file.get(ROOT..)?;
    file.get(number(root, 20)?..)?.get(..number(root, 12)?.checked_mul(ENTRY_LEN)?)
}

impl Reader<'_> {
    /// Reads the file's one record, which is named after the file and described by its sample's name.
    pub(super) fn abif(&mut self, batch: &mut Batch) -> Result<bool> {
        let cut = || InputError::new("the ab1 file is cut short or corrupt");
        let mut file = Vec::new();
        self.source.pass_bytes(u32::MAX, |piece| file.extend_from_slice(piece))?;
        let directory = directory(&file).ok_or_else(cut)?;
        let entry = |name: &[u8], wanted: usize| {
            directory.chunks(ENTRY_LEN).find(|entry| entry.starts_with(name) && number(entry, 4) == Some(wanted))
        };
        let Some((calls, bases)) = CALLS.into_iter().find_map(|calls| Some((calls, entry(b"PBAS", calls)?))) else {
            return Err(InputError::new("the trace has no base calls; it is raw data, or a fragment analysis"));
        };
        batch.begin_record(self.name.as_bytes(), self.records);
        // The first byte is the name's length.
        if let Some([_, sample @ ..]) = entry(b"SMPL", 1).and_then(|sample| data(&file, sample)) {
            batch.describe(&printable(sample));
        }
        let letters = data(&file, bases).ok_or_else(cut)?;
        batch.add_letters(letters)?;
        let scores = entry(b"PCON", calls).and_then(|scores| data(&file, scores));
        if let Some(scores) = scores.filter(|scores| self.options.keeps_qualities && scores.len() == letters.len()) {
            batch.add_scores(scores);
        }
        self.end_record(batch);
        Ok(false)
    }
}
