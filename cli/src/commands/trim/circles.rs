//! What `trim` and `consensus` share: records go in, and FASTA and a table come out.

use std::path::Path;

use circpm_cli::input::{Letters, Record};

use crate::args::RunArgs;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::output::destination::{self, Destination};
use crate::output::sequences::check_ending;
use crate::output::table::{Cell, TableFormat, TableWriter};
use crate::pipeline::{self, Outbox};
use crate::records::{RecordJob, Records};

/// What a record gives, beside its FASTA.
enum Item {
    Row(Vec<u8>),
    Note(String),
    Warning(String),
}

/// The outputs of a run.
pub struct CircleOutput {
    sequences: Destination,
    table: Option<(Destination, TableWriter)>,
}

/// Where one record's results go.
pub struct CircleWriter<'a, 'b> {
    outbox: &'a mut Outbox<'b, Item>,
    table: Option<&'a TableWriter>,
}

impl CircleOutput {
    /// Checks the `inputs`, and opens `-o` and the table.
    pub fn open(
        inputs: &[&Input],
        run: &RunArgs,
        table: Option<(&Path, TableFormat)>,
        columns: &[&'static str],
        console: &Console,
    ) -> Result<Self> {
        let open = |path| destination::open_all(inputs.iter().copied(), path, None, console).map(|opened| opened.0);
        let sequences = open(run.output.as_deref())?;
        check_ending(run.output.as_deref(), None, console);
        let Some((path, format)) = table else { return Ok(Self { sequences, table: None }) };
        let rows = open(Some(path))?;
        if rows.is_same_as(&sequences) {
            return Err(Failure::usage("--table and the sequences would go to the same place; give each its own file"));
        }
        Ok(Self { sequences, table: Some((rows, TableWriter::new(columns.to_vec(), format, console))) })
    }

    /// Runs `find` on every record. It says whether it found a circle. Gives how many did, and the count of records.
    pub fn write_all(
        self,
        files: &[Input],
        letters: Letters,
        threads: usize,
        console: &Console,
        find: impl Fn(Record, &mut CircleWriter) -> Result<bool> + Sync,
    ) -> Result<(u64, u64)> {
        let Self { mut sequences, table } = self;
        let (mut rows, table) = table.unzip();
        let mut write_rows = |bytes: &[u8]| rows.as_mut().map_or(Ok(()), |rows| rows.write(bytes));
        write_rows(table.as_ref().map(TableWriter::header).unwrap_or_default().as_bytes())?;
        let work = |job: &RecordJob, outbox: &mut Outbox<Item>| {
            job.batch.records().try_for_each(|record| {
                let is_found = find(record, &mut CircleWriter { outbox, table: table.as_ref() });
                let is_found = is_found.map_err(|failure| failure.about(format_args!("record '{}'", record.name())))?;
                outbox.parcel.rows += u64::from(is_found);
                Ok(())
            })
        };
        let (mut records, mut found) = (Records::new(files, letters, threads, console)?, 0);
        pipeline::run(&mut records, threads, console, work, |parcel| {
            found += parcel.rows;
            sequences.write(&parcel.text)?;
            let mut all_rows = Vec::new();
            for item in parcel.items {
                match item {
                    Item::Row(row) => all_rows.extend(row),
                    Item::Note(message) => console.note(&message),
                    Item::Warning(message) => console.warn(&message),
                }
            }
            write_rows(&all_rows)
        })?;
        rows.map_or(Ok(()), Destination::finish)?;
        sequences.finish()?;
        Ok((found, records.record_count()))
    }
}

impl CircleWriter<'_, '_> {
    pub fn fasta(&mut self, header: &str, letters: &[u8]) -> Result<()> {
        self.outbox.fasta(header, letters)
    }

    pub fn row<'c>(&mut self, cells: impl IntoIterator<Item = Cell<'c>>) {
        if let Some(table) = self.table {
            let mut row = Vec::new();
            table.row(&mut row, cells);
            self.outbox.parcel.items.push(Item::Row(row));
        }
    }

    pub fn note(&mut self, message: String) {
        self.outbox.parcel.items.push(Item::Note(message));
    }

    pub fn warn(&mut self, message: String) {
        self.outbox.parcel.items.push(Item::Warning(message));
    }
}
