//! Several inputs as one series of jobs, each a batch of records.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use circpm_cli::input::{Batch, Letters, Reader};

use crate::console::{Console, Work, counted};
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::output::names::Namesakes;
use crate::pipeline::{Jobs, Ticket};

/// A batch ends here at the latest, so that it is still in the L2 cache when it is searched.
const BATCH_BYTES: usize = 256 << 10;
/// The memory that the batches of all threads may take together. One that passes its share is worked on alone.
const SHARED_BYTES: usize = 32 << 20;

/// Consecutive records of one input.
#[derive(Default)]
pub struct RecordJob {
    pub batch: Batch,
    /// The index of their input.
    pub input: usize,
    /// How many records came before them, in all inputs.
    pub first: u64,
    /// No job starts while this one runs, since it is large or the last, so it may use all the threads.
    pub is_alone: bool,
}

/// The records of several inputs, in batches. Progress counts the bytes of the files.
pub struct Records<'a> {
    inputs: &'a [Input],
    /// For each input that has been opened, whether it has a record that is marked circular.
    has_circles: Vec<bool>,
    letters: Letters,
    console: &'a Console,
    large_batch: usize,
    open: Option<OpenInput<'a>>,
    /// An error that waits for the records before it to be handed out.
    failure: Option<Failure>,
    namesakes: Namesakes,
    record_count: u64,
    letter_count: u64,
}

struct OpenInput<'a> {
    input: &'a Input,
    reader: Reader<'static>,
    bytes_read: Arc<AtomicU64>,
    bytes_credited: u64,
}

impl OpenInput<'_> {
    /// The bytes of the file that the records read since the last call stand for.
    fn credit(&mut self) -> u64 {
        let parsed = (self.bytes_read.load(Ordering::Relaxed) as f64 * self.reader.share_parsed()) as u64;
        let credit = parsed.saturating_sub(self.bytes_credited);
        self.bytes_credited += credit;
        credit
    }
}

impl<'a> Records<'a> {
    /// Also begins the progress bar.
    pub fn new(inputs: &'a [Input], letters: Letters, threads: usize, console: &'a Console) -> Result<Self> {
        let total = inputs.iter().map(Input::size).sum::<Result<Option<u64>>>()?;
        // A bar would overwrite what is being typed.
        if !inputs.iter().any(Input::is_typed) {
            console.begin(total.map_or(Work::UnknownBytes, Work::Known));
        }
        let large_batch = (SHARED_BYTES / threads).max(2 * BATCH_BYTES);
        Ok(Self {
            inputs,
            has_circles: Vec::new(),
            letters,
            console,
            large_batch,
            open: None,
            failure: None,
            namesakes: Namesakes::default(),
            record_count: 0,
            letter_count: 0,
        })
    }

    pub fn record_count(&self) -> u64 {
        self.record_count
    }

    /// Whether the input at this index marks any record as circular. It is known only once that input is read.
    pub fn has_circles(&self, input: usize) -> bool {
        self.has_circles.get(input) == Some(&true)
    }

    /// What has been read, in words.
    pub fn tally(&self) -> String {
        let records = counted(self.record_count, "record", "records");
        format!("{records} ({})", counted(self.letter_count, "letter", "letters"))
    }

    /// Reads up to `size` records of one input, and adds what they weigh to `weight`.
    fn fill(&mut self, job: &mut RecordJob, size: usize, weight: &mut u64) -> Result<()> {
        while job.batch.len() < size && job.batch.size() < BATCH_BYTES {
            let Some(open) = &mut self.open else {
                let Some(input) = self.inputs.get(self.has_circles.len()).filter(|_| job.batch.is_empty()) else {
                    break;
                };
                let bytes_read = Arc::default();
                let reader = input.open(self.letters, Arc::clone(&bytes_read))?;
                self.open = Some(OpenInput { input, reader, bytes_read, bytes_credited: 0 });
                self.has_circles.push(false);
                continue;
            };
            job.input = self.has_circles.len() - 1;
            open.reader.read_into(&mut job.batch).map_err(|error| Failure::in_file(open.input, error))?;
            self.has_circles[job.input] = open.reader.has_circles();
            for warning in open.reader.take_warnings() {
                self.console.warn(&format!("{}: {warning}", open.input));
            }
            if open.reader.is_finished() {
                // Only a note: a wrapped text is far more common than a list of texts.
                if let Some(caveat) = open.reader.caveat() {
                    self.console.note(&format!("{}: {caveat}", open.input));
                }
                if let Some(warning) = (job.input + 1 == self.inputs.len()).then(|| open.input.missed_names()).flatten()
                {
                    self.console.warn(&warning);
                }
                *weight += open.credit();
                self.open = None;
            }
        }
        *weight += self.open.as_mut().map_or(0, OpenInput::credit);
        Ok(())
    }
}

impl Jobs for Records<'_> {
    type Job = RecordJob;

    fn next(&mut self, job: &mut RecordJob, size: usize) -> Result<Option<Ticket>> {
        let mut weight = 0;
        job.batch.clear();
        job.first = self.record_count;
        if self.failure.is_none() {
            self.failure = self.fill(job, size, &mut weight).err();
        }
        if job.batch.is_empty() {
            return self.failure.take().map_or(Ok(None), Err);
        }
        self.namesakes.check(job.batch.records().map(|record| record.name()), self.console);
        self.record_count += job.batch.len() as u64;
        self.letter_count += job.batch.letter_count() as u64;
        let is_large = job.batch.size() > self.large_batch;
        job.is_alone = is_large || (self.open.is_none() && self.has_circles.len() == self.inputs.len());
        Ok(Some(Ticket { size: job.batch.len(), weight, is_large }))
    }
}
