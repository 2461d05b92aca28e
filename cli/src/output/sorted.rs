//! `--sort`: holds all rows, and writes them by text name, start and end, as `LC_ALL=C sort -k1,1 -k2,2n -k3,3n` would.

use std::collections::BTreeMap;
use std::ops::Range;

use super::destination::Destination;
use crate::failure::{Failure, Result};

/// Rows are written in pieces of about this size.
const PIECE_BYTES: usize = 64 << 10;

/// Where a row lies in its text, and how many bytes it has.
pub struct Place {
    pub text: String,
    pub span: Range<u64>,
    pub len: usize,
}

/// Where one text's rows are written.
pub struct Lines<'a> {
    pub bytes: &'a mut Vec<u8>,
    /// Told of each row's span and bytes.
    pub on_row: &'a mut dyn FnMut(Range<u64>, usize),
}

impl Lines<'_> {
    /// Adds the row that `write` writes, which is about `span` of the text.
    pub fn add(&mut self, span: Range<u64>, write: impl FnOnce(&mut Vec<u8>)) {
        let before = self.bytes.len();
        write(self.bytes);
        (self.on_row)(span, self.bytes.len() - before);
    }
}

/// A row's start and end in its text, and then among the bytes. Equal rows thus keep their order.
type Key = (u64, u64, usize, usize);

#[derive(Default)]
pub struct SortedRows {
    bytes: Vec<u8>,
    by_text: BTreeMap<String, Vec<Key>>,
}

impl SortedRows {
    /// Takes the rows in `bytes`, which have `places`.
    pub fn add(&mut self, bytes: &[u8], places: Vec<Place>) -> Result<()> {
        let full = |_| Failure::Failed("the rows do not fit in memory; leave out --sort, and pipe them to sort".into());
        let mut offset = self.bytes.len();
        self.bytes.try_reserve(bytes.len()).map_err(full)?;
        self.bytes.extend_from_slice(bytes);
        for Place { text, span, len } in places {
            let keys = self.by_text.entry(text).or_default();
            keys.try_reserve(1).map_err(full)?;
            keys.push((span.start, span.end, offset, offset + len));
            offset += len;
        }
        Ok(())
    }

    pub fn write(self, output: &mut Destination) -> Result<()> {
        let mut piece = Vec::new();
        for mut keys in self.by_text.into_values() {
            keys.sort_unstable();
            for (_, _, from, to) in keys {
                piece.extend_from_slice(&self.bytes[from..to]);
                if piece.len() >= PIECE_BYTES {
                    output.write(&std::mem::take(&mut piece))?;
                }
            }
        }
        output.write(&piece)
    }
}
