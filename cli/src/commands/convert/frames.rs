//! Records as the Python package takes them, so that it needs no reader of its own.
//!
//! A frame is a line of fields with tabs between them, of which the first is its kind:
//! - `record`, the number of letters, that of qualities, the topology, the features as JSON or nothing, the name, and
//!   the rest of the header. The letters and the qualities follow the line.
//! - `warning` or `error`, and the message.
//! - `bare`: the next record is text in no format.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use circpm_cli::input::{Batch, Feature, InputError, Letters, Part, ReadOptions, Reader, Record, Topology};
use serde_json::{Value, json};

use crate::args::ConvertArgs;
use crate::failure::{Failure, Result};
use crate::files::{Input, bare_name};

const BUFFER_LEN: usize = 64 << 10;

/// Reads standard input, which is the file at `path`.
pub fn run(path: &Path, args: &ConvertArgs, letters: Letters) -> Result<()> {
    let input = Input::new(path, &args.run);
    let options = ReadOptions {
        keeps_annotations: args.frames.with_features,
        keeps_qualities: args.frames.with_qualities,
        ..input.options(letters)?
    };
    let mut out = BufWriter::with_capacity(BUFFER_LEN, io::stdout().lock());
    let written = match Reader::new(io::stdin(), &bare_name(path), options).map(|reader| records(reader, &mut out)) {
        Err(error) | Ok(Ok(Some(error))) => message(&mut out, "error", &error.to_string()),
        Ok(Ok(None)) => input.missed_names().map_or(Ok(()), |warning| message(&mut out, "warning", &warning)),
        Ok(Err(error)) => Err(error),
    };
    written.and_then(|()| out.flush()).map_err(|error| Failure::in_file("standard output", error))
}

/// Gives the error at which reading stopped, if it did.
fn records(mut reader: Reader, out: &mut impl Write) -> io::Result<Option<InputError>> {
    let mut batch = Batch::default();
    loop {
        batch.clear();
        if let Err(error) = reader.read_into(&mut batch) {
            return Ok(Some(error));
        }
        if reader.is_bare() {
            message(out, "bare", "")?;
        }
        for warning in reader.take_warnings().into_iter().chain(reader.caveat()) {
            message(out, "warning", &warning)?;
        }
        batch.records().try_for_each(|record| write_record(out, record))?;
        if reader.is_finished() {
            return Ok(None);
        }
    }
}

fn message(out: &mut impl Write, kind: &str, text: &str) -> io::Result<()> {
    writeln!(out, "{kind}\t{}", text.replace(char::is_control, "\u{fffd}"))
}

fn write_record(out: &mut impl Write, record: Record) -> io::Result<()> {
    let (name, qualities) = (record.name(), record.qualities.unwrap_or_default());
    let topology = match record.topology {
        Topology::Unmarked => "",
        Topology::Linear => "linear",
        Topology::Circular => "circular",
    };
    write!(out, "record\t{}\t{}\t{topology}\t", record.letters.len(), qualities.len())?;
    if let Some(annotations) = record.annotations {
        write!(out, "{}", Value::from_iter(annotations.features.iter().map(feature)))?;
    }
    writeln!(out, "\t{name}\t{}", record.header[name.len()..].trim_start())?;
    out.write_all(record.letters)?;
    out.write_all(qualities)
}

fn feature(feature: &Feature) -> Value {
    let span = |part: &Part| json!([part.start, part.end, if part.is_reverse { "-" } else { "+" }]);
    let spans: Value = feature.location.parts.iter().filter(|part| part.remote.is_none()).map(span).collect();
    let qualifiers: Value =
        feature.qualifiers.iter().map(|qualifier| json!([qualifier.key, qualifier.value])).collect();
    json!([feature.kind, feature.label(), feature.location.to_string(), spans, qualifiers])
}
