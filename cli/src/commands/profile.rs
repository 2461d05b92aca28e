//! `circpm profile`.

use circpm::Options;
use circpm_cli::input::Record;

use crate::args::ProfileArgs;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::output::destination;
use crate::output::names::NameWarning;
use crate::output::plot::{Curve, MAX_PANELS, draw_curves};
use crate::output::table::Cell::{Number, Text};
use crate::output::table::tab_separated;
use crate::pipeline::{self, Outbox};
use crate::progress;
use crate::records::{RecordJob, Records};
use crate::sequence::around;

/// Starts profiled in one call, at eight bytes each.
const WINDOW: usize = 1 << 18;
/// Windows overlap by a pattern's length, so each is at least this many patterns long.
const PATTERNS_PER_WINDOW: usize = 4;

pub fn run(args: &ProfileArgs, console: &Console) -> Result<()> {
    let (pattern_file, texts) = (args.patterns.input(&args.run)?, Input::all(&args.files, &args.run)?);
    let inputs = pattern_file.iter().chain(&texts);
    let (mut output, plot) = destination::open_all(inputs, args.run.output.as_deref(), args.plot.as_deref(), console)?;
    let mut patterns = args.patterns.read(&args.run, args.letters, console)?;
    let lettering = args.letters.choose_for_patterns(&mut patterns, console)?;
    let [pattern] = &patterns[..] else {
        return Err(Failure::usage(format!(
            "a profile is of one pattern, but -f has {}; keep only one",
            patterns.len()
        )));
    };
    let options = lettering.options();

    let names = NameWarning::new(console);
    let profile_all = |job: &RecordJob, outbox: &mut Outbox<Curve>| {
        let mut letters_done = 0;
        for (index, record) in (job.first..).zip(job.batch.records()) {
            let is_drawn = args.plot.is_some() && index < MAX_PANELS as u64;
            let mut curve = is_drawn.then(|| Curve::new(record.name(), record.letters.len() as u64));
            let name = record.name();
            names.check_bed(name);
            let advance =
                |done: usize| progress::credit((letters_done + done) as f64 / job.batch.letter_count() as f64);
            for_each_run(&pattern.letters, record, args.topology.is_circular(&record), &options, advance, |run| {
                tab_separated(
                    &mut outbox.parcel.text,
                    [Text(name), Number(run.start), Number(run.end), Number(run.value)],
                );
                if let Some(curve) = &mut curve {
                    curve.add(run.start, run.end, run.value);
                }
                outbox.send_if_full()
            })?;
            letters_done += record.letters.len();
            outbox.parcel.items.extend(curve);
        }
        Ok(())
    };

    let threads = args.run.threads();
    let mut records = Records::new(&texts, args.letters.reading(Some(lettering.alphabet)), threads, console)?;
    let mut curves = Vec::new();
    pipeline::run(&mut records, threads, console, profile_all, |parcel| {
        curves.extend(parcel.items);
        output.write(&parcel.text)
    })?;
    if let Some(mut plot) = plot {
        plot.write(&draw_curves(&curves, pattern, records.record_count() - curves.len() as u64))?;
        plot.finish()?;
    }
    output.finish()?;
    console.summary(&format!("profiled {}", records.tally()));
    Ok(())
}

/// Consecutive starts with the same least distance: a line of bedGraph.
struct Run {
    start: u64,
    end: u64,
    value: u64,
}

/// Reports the maximal runs of a record's profile, and tells `advance` how many starts are done after each window.
fn for_each_run(
    pattern: &[u8],
    record: Record,
    is_circular: bool,
    options: &Options,
    advance: impl Fn(usize),
    mut report: impl FnMut(Run) -> Result<()>,
) -> Result<()> {
    let (m, n) = (pattern.len(), record.letters.len());
    let starts = if is_circular && n >= m { n } else { (n + 1).saturating_sub(m) };
    let window = WINDOW.max(PATTERNS_PER_WINDOW * m);
    let mut values = vec![0; starts.min(window)];
    let mut open: Option<Run> = None;
    for first in (0..starts).step_by(window) {
        let values = &mut values[..window.min(starts - first)];
        let text = around(record.letters, first..first + values.len() + m - 1);
        circpm::mismatch_profile(pattern, &text, options, values)?;
        for (start, &value) in (first as u64..).zip(&*values) {
            match &mut open {
                Some(run) if run.value == value => run.end += 1,
                _ => open.replace(Run { start, end: start + 1, value }).map_or(Ok(()), &mut report)?,
            }
        }
        advance(first + values.len());
    }
    open.map_or(Ok(()), report)
}
