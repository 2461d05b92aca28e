//! Input files: checking and opening them.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use circpm_cli::input::{Batch, CircularNames, Letters, ReadOptions, Reader};

use crate::args::{ReadingArgs, RunArgs};
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::stop;

/// How the names of compressed files end.
pub const COMPRESSED_ENDINGS: [&str; 5] = ["gz", "bgz", "zst", "xz", "bz2"];

/// A file or standard input, and how to read it.
#[derive(Clone)]
pub struct Input {
    /// `None` for standard input.
    path: Option<PathBuf>,
    reading: ReadingArgs,
    keeps_annotations: bool,
    keeps_qualities: bool,
}

impl Input {
    pub fn new(path: &Path, run: &RunArgs) -> Self {
        let path = (path != Path::new("-")).then(|| path.into());
        Self { path, reading: run.reading.clone(), keeps_annotations: false, keeps_qualities: false }
    }

    /// The files of a call, or standard input if it names none.
    pub fn all(paths: &[PathBuf], run: &RunArgs) -> Result<Vec<Self>> {
        match paths {
            [] if io::stdin().is_terminal() => Err(Failure::usage("no input: name a file, or '-' to type a sequence")),
            [] => Ok(vec![Self::new(Path::new("-"), run)]),
            _ => Ok(paths.iter().map(|path| Self::new(path, run)).collect()),
        }
    }

    /// Its records will have their annotations.
    pub fn with_annotations(self) -> Self {
        Self { keeps_annotations: true, ..self }
    }

    /// Its records will have their qualities.
    pub fn with_qualities(self) -> Self {
        Self { keeps_qualities: true, ..self }
    }

    /// `None` for standard input.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The file of `--circular-names`, which is an input of the call too.
    pub fn name_list(&self) -> Option<Self> {
        let path = self.reading.circular_names.clone()?;
        Some(Self { path: (path != Path::new("-")).then_some(path), ..self.clone() })
    }

    /// Fails, before any work is done, if one of a call's `inputs` cannot be read.
    pub fn check_all(inputs: &[&Self]) -> Result<()> {
        if inputs.iter().filter(|input| input.path.is_none()).count() > 1 {
            return Err(Failure::usage("standard input can be read only once; name a file for the other input"));
        }
        inputs.iter().try_for_each(|input| input.size().map(drop))
    }

    pub fn is_typed(&self) -> bool {
        self.path.is_none() && io::stdin().is_terminal()
    }

    /// In bytes. `None` for a pipe.
    pub fn size(&self) -> Result<Option<u64>> {
        let Some(path) = &self.path else { return Ok(None) };
        let metadata = fs::metadata(path).map_err(|error| Failure::in_file(self, error))?;
        if metadata.is_dir() {
            return Err(Failure::in_file(self, "this is a directory; name the files in it"));
        }
        Ok(metadata.is_file().then_some(metadata.len()))
    }

    pub fn options(&self, letters: Letters) -> Result<ReadOptions> {
        Ok(ReadOptions {
            letters,
            circular_names: self.circular_names()?,
            names_from_version: self.reading.name_by_version,
            keeps_annotations: self.keeps_annotations,
            keeps_qualities: self.keeps_qualities,
        })
    }

    /// Adds to `count` each byte that leaves the file.
    pub fn open(&self, letters: Letters, count: Arc<AtomicU64>) -> Result<Reader<'static>> {
        let options = self.options(letters)?;
        let name = self.path().map_or("stdin".into(), bare_name);
        Reader::new(Counted { bytes: self.bytes()?, count }, &name, options)
            .map_err(|error| Failure::in_file(self, error))
    }

    /// All its records at once. Lines without a header that are joined into one record get a warning.
    pub fn read_whole(&self, letters: Letters, console: &Console) -> Result<Batch> {
        let mut reader = self.open(letters, Arc::default())?;
        let batch = reader.read_rest().map_err(|error| Failure::in_file(self, error))?;
        for warning in reader.take_warnings().into_iter().chain(reader.caveat()) {
            console.warn(&format!("{self}: {warning}"));
        }
        Ok(batch)
    }

    /// Once all inputs are read: a warning if `--circular-names` lists a circle that none of them holds.
    pub fn missed_names(&self) -> Option<String> {
        Some(format!("{}: {}", self.name_list()?, self.reading.loaded_names.get()?.warning()?))
    }

    fn bytes(&self) -> Result<Box<dyn Read + Send>> {
        Ok(match &self.path {
            None => Box::new(io::stdin()),
            Some(path) => Box::new(File::open(path).map_err(|error| Failure::in_file(self, error))?),
        })
    }

    fn circular_names(&self) -> Result<Option<Arc<CircularNames>>> {
        let loaded = &self.reading.loaded_names;
        if let (None, Some(list)) = (loaded.get(), self.name_list()) {
            let names = CircularNames::read(list.bytes()?).map_err(|error| Failure::in_file(&list, error))?;
            loaded.get_or_init(|| names.into());
        }
        Ok(loaded.get().cloned())
    }
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.path {
            None => formatter.write_str("standard input"),
            Some(path) => path.display().fmt(formatter),
        }
    }
}

/// The name of a record without a header: the file's, less its extension and that of its compression.
pub fn bare_name(path: &Path) -> String {
    let is_compressed = path.extension().is_some_and(|ending| COMPRESSED_ENDINGS.iter().any(|known| ending == *known));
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
