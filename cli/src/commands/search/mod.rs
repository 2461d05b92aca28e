//! `circpm search`.

mod rows;

use std::ops::ControlFlow;
use std::sync::OnceLock;

use circpm::{Matcher, Options, Text};

use crate::args::{Report, SearchArgs};
use crate::console::{Console, counted};
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::output::hits::HitWriter;
use crate::output::plot::{MAX_PANELS, Track, Tracks, draw_tracks};
use crate::output::sorted::{Place, SortedRows};
use crate::output::{Searched, destination};
use crate::pipeline::{self, Outbox};
use crate::records::{RecordJob, Records};
use crate::sequence::Sequence;
use crate::{matcher, progress};
use rows::Rows;

/// The library does not split a text much shorter than this among threads.
const LONG_RECORD: usize = 1 << 14;

pub fn run(args: &SearchArgs, console: &Console) -> Result<()> {
    let mut writer = HitWriter::new(args, console)?;
    let (pattern_file, texts) = (args.patterns.input(&args.run)?, Input::all(&args.files, &args.run)?);
    let inputs = pattern_file.iter().chain(&texts);
    let (mut output, plot) = destination::open_all(inputs, args.run.output.as_deref(), args.plot.as_deref(), console)?;
    writer.is_coloured = output.wants_colour();

    let mut patterns = args.patterns.read(&args.run, args.letters, console)?;
    let lettering = args.letters.choose_for_patterns(&mut patterns, console)?;
    let threads = args.run.threads();
    let options = lettering.options().linear_pattern(args.linear_pattern).interrupt(progress::follow);
    let search = Search {
        args,
        patterns: &patterns,
        files: texts.iter().map(file_name).collect(),
        matcher: matcher::checked(&patterns, args.metric.into(), args.k, &options)?,
        options,
        threads,
        threaded: OnceLock::new(),
        writer,
    };

    let mut records = Records::new(&texts, args.letters.reading(Some(lettering.alphabet)), threads, console)?;
    let (mut rows, mut tracks, mut sorted) = (0, Tracks::default(), SortedRows::default());
    output.write(search.writer.header().as_bytes())?;
    let mut warning = None;
    let outcome = pipeline::run(
        &mut records,
        threads,
        console,
        |job, outbox| search.job(job, outbox),
        |parcel| {
            rows += parcel.rows;
            let mut places = Vec::new();
            for item in parcel.items {
                match item {
                    Item::Track(track) => tracks.add(track),
                    Item::Place(place) => places.push(place),
                    Item::Warning(text) => _ = warning.get_or_insert(text),
                }
            }
            if args.sort { sorted.add(&parcel.text, places) } else { output.write(&parcel.text) }
        },
    );
    warning.inspect(|warning| console.warn(warning));
    outcome?;
    sorted.write(&mut output)?;
    if let Some(mut plot) = plot {
        let drawn = if search.plots_its_rows() { args.report } else { Report::Loci };
        plot.write(&draw_tracks(&tracks, &patterns, records.record_count(), nouns(drawn)))?;
        plot.finish()?;
    }
    output.finish()?;
    let [one, many] = nouns(args.report);
    console.summary(&format!("searched {} and found {}", records.tally(), counted(rows, one, many)));
    Ok(())
}

fn nouns(report: Report) -> [&'static str; 2] {
    match report {
        Report::Loci => ["locus", "loci"],
        Report::Matches => ["match", "matches"],
        Report::Starts => ["run of starts", "runs of starts"],
        Report::Best => ["best match", "best matches"],
        Report::Copies => ["copy", "copies"],
        Report::Tiling => ["tile", "tiles"],
    }
}

/// The path as it was given, fit for a cell.
fn file_name(input: &Input) -> String {
    input.path().map_or("-".into(), |path| path.to_string_lossy().replace(char::is_control, "\u{fffd}"))
}

/// What a job sends besides the bytes of its rows.
enum Item {
    /// For `--plot`.
    Track(Track),
    /// For `--sort`: one for each row.
    Place(Place),
    /// The first of a run is said below the rows.
    Warning(String),
}

struct Search<'a> {
    args: &'a SearchArgs,
    patterns: &'a [Sequence],
    files: Vec<String>,
    /// Runs on the caller's thread: the pipeline shares out the records.
    matcher: Matcher,
    options: Options,
    threads: usize,
    /// Shares out one long record. Built when one comes, since a large pattern set takes time and memory.
    threaded: OnceLock<circpm::Result<Matcher>>,
    writer: HitWriter,
}

impl Search<'_> {
    /// Single starts are too many to draw, so their loci are drawn instead.
    fn plots_its_rows(&self) -> bool {
        !matches!(self.args.report, Report::Matches | Report::Starts)
    }

    fn matcher_for(&self, job: &RecordJob, texts: &[Searched]) -> Result<&Matcher> {
        if self.threads == 1 || !job.is_alone || texts.iter().all(|text| text.letters.len() < LONG_RECORD) {
            return Ok(&self.matcher);
        }
        let options = || self.options.clone().threads(self.threads);
        let build = || matcher::compile(self.patterns, self.args.metric.into(), self.args.k, &options());
        Ok(self.threaded.get_or_init(build).as_ref().map_err(Clone::clone)?)
    }

    fn job(&self, job: &RecordJob, outbox: &mut Outbox<Item>) -> Result<()> {
        let file = self.args.with_filename.then(|| self.files[job.input].as_str());
        let records = (job.first..).zip(job.batch.records());
        let texts: Vec<Searched> = records
            .map(|(index, record)| {
                let is_circular = self.args.topology.is_circular(&record);
                Searched { name: record.name(), letters: record.letters, is_circular, index, file }
            })
            .collect();
        let track = |text: &Searched| Track::new(text.name, text.letters.len(), text.is_circular);
        let tracks = if self.args.plot.is_some() { texts.iter().map(track).collect() } else { Vec::new() };
        let matcher = self.matcher_for(job, &texts)?;
        let mut rows = Rows { search: self, matcher, texts: &texts, tracks, outbox, has_warned: false };
        self.find(&mut rows).map_err(|failure| match &texts[..] {
            [first, .., last] => failure.about(format_args!("records '{}' to '{}'", first.name, last.name)),
            _ => failure.about(format_args!("record '{}'", texts[0].name)),
        })?;
        let tracks = rows.tracks.into_iter().zip(&texts);
        let drawn = tracks.filter(|(track, text)| !track.is_empty() || text.index < MAX_PANELS as u64);
        outbox.parcel.items.extend(drawn.map(|(track, _)| Item::Track(track)));
        Ok(())
    }

    fn find(&self, rows: &mut Rows) -> Result<()> {
        let (matcher, texts) = (rows.matcher, &rows.texts.iter().map(Searched::as_text).collect::<Vec<Text>>());
        if self.args.plot.is_some() && !self.plots_its_rows() {
            let _ = matcher.find_loci_many(texts, |text, locus| {
                rows.draw_locus(text, locus);
                ControlFlow::Continue(())
            })?;
        }
        let mut write = |text, found| rows.write_match(text, found);
        match self.args.report {
            Report::Matches => for_each(|report| matcher.find_matches_many(texts, report), write),
            Report::Copies => for_each(|report| matcher.find_copies_many(texts, report), write),
            Report::Best => for_each(|report| matcher.find_best_many(texts, report), write),
            Report::Tiling => texts.iter().enumerate().try_for_each(|(index, &text)| {
                matcher.tiling(text)?.into_iter().try_for_each(|tile| write(index, tile))
            }),
            Report::Loci => {
                for_each(|report| matcher.find_loci_many(texts, report), |text, locus| rows.write_locus(text, locus))
            }
            Report::Starts => {
                for_each(|report| matcher.find_starts_many(texts, report), |text, range| rows.write_starts(text, range))
            }
        }
    }
}

/// Runs a `search` of many texts with a callback that can fail.
fn for_each<T>(
    search: impl FnOnce(&mut dyn FnMut(usize, T) -> ControlFlow<()>) -> circpm::Result<ControlFlow<()>>,
    mut each: impl FnMut(usize, T) -> Result<()>,
) -> Result<()> {
    let mut failure: Option<Failure> = None;
    let _ = search(&mut |text, found| {
        failure = each(text, found).err();
        if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    failure.map_or(Ok(()), Err)
}
