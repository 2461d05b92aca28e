//! What GenBank and EMBL records share: numbered letters that end at `//`, a stated length, and a feature table.

use super::annotations::Annotations;
use super::location::Extent;
use super::looks::stray_record;
use super::text::decoded;
use super::{Batch, InputError, Reader, Result, Topology, feature_table};

impl Reader<'_> {
    /// Reads a line, with plain spaces for the no-break ones of a record copied from a web page.
    pub(super) fn read_flat_line(&mut self) -> Result<bool> {
        let is_read = self.source.read_line(&mut self.line)?;
        if !self.line.is_ascii() {
            self.line = decoded(&self.line).replace('\u{a0}', " ").into_bytes();
        }
        Ok(is_read)
    }

    /// Appends the letters of the open record, and says whether they end with `//`, which is passed. `format` is its
    /// name with an article.
    pub(super) fn numbered_letters(&mut self, batch: &mut Batch, format: &str) -> Result<bool> {
        while self.source.skip_blanks(|byte| byte == b';')?.is_some() {
            let number = self.source.line();
            self.read_flat_line()?;
            if self.line.starts_with(b"//") {
                return Ok(true);
            }
            if let Some(cause) = complaint(&self.line, format) {
                return Err(InputError::at(number, cause));
            }
            batch.letters.extend(self.line.iter().filter(|byte| byte.is_ascii_alphabetic()));
        }
        Ok(false)
    }

    /// A record that `is_ended` by `//` is whole, and a length that differs was left stale by an editor.
    pub(super) fn check_length(
        &mut self,
        batch: &Batch,
        stated: Option<usize>,
        is_ended: bool,
        keyword: &str,
        line: u64,
    ) -> Result<()> {
        let len = batch.open_letters().len();
        let Some(stated) = stated.filter(|&stated| stated != len) else { return Ok(()) };
        let mismatch = format!("{len} letters, but the {keyword} line says {stated}");
        if !is_ended {
            return Err(InputError::at(line, format!("{mismatch}; it is cut short or corrupt")));
        }
        self.warnings.add(batch, &format!("{mismatch}; the letters are read as they are"));
        Ok(())
    }

    /// Gives the open record `annotations`, with the features of `table`.
    pub(super) fn annotate_from_table(&mut self, batch: &mut Batch, annotations: Annotations, table: &str) {
        let (features, misfits) = feature_table::parse(table, extent(batch));
        self.annotate(batch, Annotations { features, ..annotations }, &misfits);
    }

    /// Gives the open record `annotations`, and warns of the features that are left out as `misfits`.
    pub(super) fn annotate(&mut self, batch: &mut Batch, annotations: Annotations, misfits: &[String]) {
        if let Some(first) = misfits.first() {
            let more = if misfits.len() > 1 { format!(" and {} more", misfits.len() - 1) } else { String::new() };
            let cause = "the location cannot be read, or lies outside the sequence";
            self.warnings.add(batch, &format!("left out the feature '{first:.80}'{more}: {cause}"));
        }
        batch.annotate(annotations);
    }
}

/// What the locations of the open record must fit.
pub(super) fn extent(batch: &Batch) -> Extent {
    Extent { len: batch.open_letters().len(), may_wrap: batch.open_topology() != Topology::Linear }
}

/// Why `line` cannot be part of a sequence.
fn complaint(line: &[u8], format: &str) -> Option<String> {
    if stray_record(line).is_some() {
        return Some("another record begins here, but this one has not ended; put a '//' line above".into());
    }
    let odd = line.iter().position(|byte| !byte.is_ascii_alphanumeric() && !byte.is_ascii_whitespace())?;
    let character = decoded(&line[odd..]).chars().next()?;
    Some(format!("{character:?} cannot be in {format} sequence; remove it, or end the record above with a '//' line"))
}
