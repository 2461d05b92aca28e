//! `circpm search`.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use circpm::{Locus, Match, Matcher, Options, Text};
use circpm_cli::input::Record;

use crate::args::{Report, SearchArgs};
use crate::console::{Console, counted};
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::output::hits::HitWriter;
use crate::output::plot::{MAX_PANELS, Mark, Track, Tracks, draw_tracks};
use crate::output::{Hit, destination};
use crate::pipeline::{self, Outbox};
use crate::records::{RecordJob, Records};
use crate::sequence::Sequence;
use crate::{matcher, progress};

/// The library does not split a text much shorter than this among threads.
const LONG_RECORD: usize = 1 << 14;

pub fn run(args: &SearchArgs, console: &Console) -> Result<()> {
    let mut writer = HitWriter::new(args)?;
    let (pattern_file, texts) = (args.patterns.input(&args.run)?, Input::all(&args.files, &args.run)?);
    let inputs = pattern_file.iter().chain(&texts);
    let (mut output, plot) = destination::open_all(inputs, args.run.output.as_deref(), args.plot.as_deref(), console)?;
    writer.is_coloured = output.wants_colour();

    let mut patterns = args.patterns.read(&args.run, args.letters, console)?;
    let lettering = args.letters.choose_for_patterns(&mut patterns, console)?;
    let threads = args.run.threads();
    let options = lettering.options().linear_pattern(args.linear_pattern).interrupt(progress::follow);
    let matcher = matcher::checked(&patterns, args.metric.into(), args.k, &options)?;
    let search = Search { args, patterns: &patterns, matcher, options, threads, threaded: OnceLock::new(), writer };

    let mut records = Records::new(&texts, args.letters.reading(Some(lettering.alphabet)), threads, console)?;
    let (mut rows, mut tracks) = (0, Tracks::default());
    output.write(search.writer.header().as_bytes())?;
    pipeline::run(
        &mut records,
        threads,
        console,
        |job, outbox| search.job(job, outbox),
        |parcel| {
            rows += parcel.rows;
            parcel.items.into_iter().for_each(|track| tracks.add(track));
            output.write(&parcel.text)
        },
    )?;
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
    }
}

struct Search<'a> {
    args: &'a SearchArgs,
    patterns: &'a [Sequence],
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

    fn matcher_for(&self, job: &RecordJob, record: Record) -> Result<&Matcher> {
        if self.threads == 1 || !job.is_alone || record.letters.len() < LONG_RECORD {
            return Ok(&self.matcher);
        }
        let options = || self.options.clone().threads(self.threads);
        let build = || matcher::compile(self.patterns, self.args.metric.into(), self.args.k, &options());
        Ok(self.threaded.get_or_init(build).as_ref().map_err(Clone::clone)?)
    }

    fn job(&self, job: &RecordJob, outbox: &mut Outbox<Track>) -> Result<()> {
        for (index, record) in (job.first..).zip(job.batch.records()) {
            let is_circular = self.args.topology.is_circular(&record);
            let mut track =
                self.args.plot.as_ref().map(|_| Track::new(record.name(), record.letters.len(), is_circular));
            let text = if is_circular { Text::circular(record.letters) } else { Text::linear(record.letters) };
            self.record(self.matcher_for(job, record)?, record, text, outbox, track.as_mut())
                .map_err(|failure| failure.about(format_args!("record '{}'", record.name())))?;
            outbox.parcel.items.extend(track.filter(|track| !track.is_empty() || index < MAX_PANELS as u64));
        }
        Ok(())
    }

    fn record(
        &self,
        matcher: &Matcher,
        record: Record,
        text: Text,
        outbox: &mut Outbox<Track>,
        mut track: Option<&mut Track>,
    ) -> Result<()> {
        if let Some(track) = track.take_if(|_| !self.plots_its_rows()) {
            for_each(
                |report| matcher.find_loci(text, report),
                |locus| {
                    track.add(self.locus_mark(locus));
                    Ok(())
                },
            )?;
        }
        let mut write = |found: Match, locus: Option<Locus>| {
            let cigar = if self.writer.needs_alignment() { Some(matcher.align(text, &found)?) } else { None };
            let (pattern, starts) = (&self.patterns[found.pattern], locus.map(|locus| [locus.first, locus.last]));
            self.writer.hit(&mut outbox.parcel.text, &Hit { text: record, pattern, found, locus: starts, cigar });
            if let Some(track) = &mut track {
                track.add(
                    locus.map_or(Mark { found, extent: [found.start, found.end] }, |locus| self.locus_mark(locus)),
                );
            }
            outbox.parcel.rows += 1;
            outbox.send_if_full()
        };
        match self.args.report {
            Report::Loci => for_each(|report| matcher.find_loci(text, report), |locus| write(locus.best, Some(locus))),
            Report::Matches => for_each(|report| matcher.find_matches(text, report), |found| write(found, None)),
            Report::Copies => for_each(|report| matcher.find_copies(text, report), |found| write(found, None)),
            Report::Best => matcher.best(text)?.map_or(Ok(()), |found| write(found, None)),
            Report::Starts => for_each(
                |report| matcher.find_starts(text, report),
                |range| {
                    self.writer.starts(&mut outbox.parcel.text, record, &self.patterns[range.pattern], range);
                    outbox.parcel.rows += 1;
                    outbox.send_if_full()
                },
            ),
        }
    }

    fn locus_mark(&self, locus: Locus) -> Mark {
        let m = self.patterns[locus.best.pattern].letters.len() as u64;
        Mark { found: locus.best, extent: [locus.first, locus.last + m] }
    }
}

/// Runs a `search` of the library with a callback that can fail.
fn for_each<T>(
    search: impl FnOnce(&mut dyn FnMut(T) -> ControlFlow<()>) -> circpm::Result<ControlFlow<()>>,
    mut each: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let mut failure: Option<Failure> = None;
    let _ = search(&mut |found| {
        failure = each(found).err();
        if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    failure.map_or(Ok(()), Err)
}
