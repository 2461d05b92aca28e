//! `circpm cluster`.

use std::path::Path;

use super::distance::{circles, max_distance, whole_run_options};
use crate::args::ClusterArgs;
use crate::console::{Console, counted};
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::lettering::Role;
use crate::output::destination::{self, Destination};
use crate::output::names::Namesakes;
use crate::output::sequences::{check_ending, fasta};
use crate::output::sign;
use crate::output::table::Cell::{Number, Text};
use crate::output::table::TableWriter;
use crate::sequence::Sequence;

/// The rows or records that are written at once.
const AT_ONCE: usize = 1024;

pub fn run(args: &ClusterArgs, console: &Console) -> Result<()> {
    let files = Input::all(&args.files, &args.run)?;
    let open = |path: Option<&Path>| destination::open_all(&files, path, None, console).map(|(output, _)| output);
    let mut output = open(args.run.output.as_deref())?;
    let centres_output = args.centres.as_deref().map(|path| open(Some(path))).transpose()?;
    if centres_output.as_ref().is_some_and(|centres| centres.is_same_as(&output)) {
        return Err(Failure::usage("--centres and the table would go to the same place; give each its own file"));
    }
    check_ending(args.centres.as_deref(), None, console);
    let (sequences, headers) = read(&files, args, console)?;
    let lettering = args.letters.choose(sequences.iter(), Role::Circles, console)?;
    let options = whole_run_options(lettering, args.run.threads(), console);
    let members = circpm::cluster(&circles(&sequences)?, max_distance(args.max), &options)?;

    // The centres come first, so that a reader who leaves the table early does not cost them.
    let centres: Vec<usize> = members.iter().filter(|member| member.a == member.b).map(|member| member.a).collect();
    if let Some(mut output) = centres_output {
        write_each(&mut output, &centres, |text, &centre| fasta(text, &headers[centre], &sequences[centre].letters))?;
        output.finish()?;
    }
    let table = TableWriter::new(vec!["record", "centre", "distance", "strand", "rotation"], args.format, console);
    output.write(table.header().as_bytes())?;
    write_each(&mut output, &members, |text, member| {
        let [record, centre] = [member.a, member.b].map(|circle| Text(&sequences[circle].name));
        table.row(text, [record, centre, Number(member.distance), Text(sign(member.strand)), Number(member.rotation)]);
    })?;
    output.finish()?;
    let records = counted(members.len() as u64, "record", "records");
    console.summary(&format!("put {records} in {}", counted(centres.len() as u64, "cluster", "clusters")));
    Ok(())
}

/// The records that are not empty, and their whole headers if `--centres` needs them.
fn read(files: &[Input], args: &ClusterArgs, console: &Console) -> Result<(Vec<Sequence>, Vec<String>)> {
    let (mut sequences, mut headers) = (Vec::<Sequence>::new(), Vec::new());
    for file in files {
        for record in file.read_whole(args.letters.reading(None), console)?.records() {
            if record.letters.is_empty() {
                console.warn(&format!("{file}: record '{}' is empty and is left out", record.name()));
                continue;
            }
            headers.extend(args.centres.is_some().then(|| record.header.to_owned()));
            sequences.push(record.into());
        }
    }
    Namesakes::default().check(sequences.iter().map(|sequence| &*sequence.name), console);
    Ok((sequences, headers))
}

fn write_each<T>(output: &mut Destination, items: &[T], format: impl Fn(&mut Vec<u8>, &T)) -> Result<()> {
    items.chunks(AT_ONCE).try_for_each(|items| {
        let mut text = Vec::new();
        items.iter().for_each(|item| format(&mut text, item));
        output.write(&text)
    })
}
