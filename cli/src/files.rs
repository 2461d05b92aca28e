//! Input files: opening them, and reading several as one series of records.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use circpm_cli::input::{Batch, Letters, Reader};

use crate::console::{Console, Work, counted};
use crate::failure::{Failure, Result};
use crate::pipeline::{Jobs, Ticket};
use crate::stop;

/// A batch ends here at the latest, so that it is still in the L2 cache when it is searched.
const BATCH_BYTES: usize = 256 << 10;
/// The memory that the batches of all threads may take together. One that passes its share is worked on alone.
const SHARED_BYTES: usize = 32 << 20;

/// A file or standard input.
#[derive(Clone, PartialEq)]
pub enum Input {
    Stdin,
    File(PathBuf),
}

impl Input {
    pub fn new(path: &Path) -> Self {
        if path == Path::new("-") { Self::Stdin } else { Self::File(path.into()) }
    }

    /// The files of a call, or standard input if it names none.
    pub fn all(paths: &[PathBuf]) -> Result<Vec<Self>> {
        match paths {
            [] if io::stdin().is_terminal() => Err(Failure::usage("no input: name a file, or '-' to type a sequence")),
            [] => Ok(vec![Self::Stdin]),
            _ => Ok(paths.iter().map(|path| Self::new(path)).collect()),
        }
    }

    /// Fails, before any work is done, if one of a call's `inputs` cannot be read.
    pub fn check_all(inputs: &[&Self]) -> Result<()> {
        if inputs.iter().filter(|input| ***input == Self::Stdin).count() > 1 {
            return Err(Failure::usage("standard input can be read only once; name a file for the other input"));
        }
        inputs.iter().try_for_each(|input| input.len().map(drop))
    }

    /// `None` for a pipe.
    fn len(&self) -> Result<Option<u64>> {
        let Self::File(path) = self else { return Ok(None) };
        let metadata = fs::metadata(path).map_err(|error| Failure::in_file(self, error))?;
        if metadata.is_dir() {
            return Err(Failure::in_file(self, "this is a directory; name the files in it"));
        }
        Ok(metadata.is_file().then_some(metadata.len()))
    }

    /// Every record.
    pub fn read_all(&self, letters: Letters) -> Result<Batch> {
        let mut reader = self.open(letters, Arc::default())?;
        let mut batch = Batch::default();
        while reader.read_into(&mut batch).map_err(|error| Failure::in_file(self, error))? {}
        Ok(batch)
    }

    fn open(&self, letters: Letters, count: Arc<AtomicU64>) -> Result<Reader<'static>> {
        let reader = match self {
            Self::Stdin => Reader::new(Counted { bytes: io::stdin(), count }, "stdin", letters),
            Self::File(path) => {
                let bytes = File::open(path).map_err(|error| Failure::in_file(self, error))?;
                Reader::new(Counted { bytes, count }, &bare_name(path), letters)
            }
        };
        reader.map_err(|error| Failure::in_file(self, error))
    }
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stdin => formatter.write_str("standard input"),
            Self::File(path) => path.display().fmt(formatter),
        }
    }
}

/// The name of a record without a header: the file's, less its extension and that of its compression.
fn bare_name(path: &Path) -> String {
    let is_compressed =
        path.extension().is_some_and(|ending| ["gz", "bgz", "zst", "xz", "bz2"].iter().any(|e| ending == *e));
    let path = if is_compressed { path.with_extension("") } else { path.into() };
    path.file_stem().unwrap_or_default().to_string_lossy().replace(char::is_whitespace, "_")
}

/// Counts the bytes that leave a file, for the progress bar.
struct Counted<R> {
    bytes: R,
    count: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if stop::is_requested() {
            return Err(io::Error::other("stopped"));
        }
        let len = self.bytes.read(buffer)?;
        self.count.fetch_add(len as u64, Ordering::Relaxed);
        Ok(len)
    }
}

/// Consecutive records of the input.
#[derive(Default)]
pub struct RecordJob {
    pub batch: Batch,
    /// How many records came before them.
    pub first: u64,
    /// No job starts while this one runs, since it is large or the last, so it may use all the threads.
    pub is_alone: bool,
}

/// The records of several inputs, in batches. Progress counts the bytes of the files.
pub struct Records<'a> {
    inputs: std::slice::Iter<'a, Input>,
    letters: Letters,
    large_batch: usize,
    open: Option<OpenInput<'a>>,
    /// An error that waits for the records before it to be handed out.
    failure: Option<Failure>,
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
    pub fn new(inputs: &'a [Input], letters: Letters, threads: usize, console: &Console) -> Result<Self> {
        let total = inputs.iter().map(Input::len).sum::<Result<Option<u64>>>()?;
        console.begin(total.map_or(Work::UnknownBytes, Work::Known));
        let large_batch = (SHARED_BYTES / threads).max(2 * BATCH_BYTES);
        let inputs = inputs.iter();
        Ok(Self { inputs, letters, large_batch, open: None, failure: None, record_count: 0, letter_count: 0 })
    }

    pub fn record_count(&self) -> u64 {
        self.record_count
    }

    /// What has been read, in words.
    pub fn tally(&self) -> String {
        let records = counted(self.record_count, "record", "records");
        format!("{records} ({})", counted(self.letter_count, "letter", "letters"))
    }

    /// Reads up to `size` records, and adds what they weigh to `weight`.
    fn fill(&mut self, batch: &mut Batch, size: usize, weight: &mut u64) -> Result<()> {
        while batch.len() < size && batch.size() < BATCH_BYTES {
            let Some(open) = &mut self.open else {
                let Some(input) = self.inputs.next() else { break };
                let bytes_read = Arc::default();
                let reader = input.open(self.letters, Arc::clone(&bytes_read))?;
                self.open = Some(OpenInput { input, reader, bytes_read, bytes_credited: 0 });
                continue;
            };
            open.reader.read_into(batch).map_err(|error| Failure::in_file(open.input, error))?;
            if open.reader.is_finished() {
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
            self.failure = self.fill(&mut job.batch, size, &mut weight).err();
        }
        if job.batch.is_empty() {
            return self.failure.take().map_or(Ok(None), Err);
        }
        self.record_count += job.batch.len() as u64;
        self.letter_count += job.batch.letter_count() as u64;
        let is_large = job.batch.size() > self.large_batch;
        job.is_alone = is_large || (self.open.is_none() && self.inputs.len() == 0);
        Ok(Some(Ticket { size: job.batch.len(), weight, is_large }))
    }
}
