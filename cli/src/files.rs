//! Input files: checking and opening them.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use circpm_cli::input::{Letters, Reader};

use crate::failure::{Failure, Result};
use crate::stop;

/// How the names of compressed files end.
pub const COMPRESSED_ENDINGS: [&str; 5] = ["gz", "bgz", "zst", "xz", "bz2"];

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
            [] if Self::Stdin.is_typed() => Err(Failure::usage("no input: name a file, or '-' to type a sequence")),
            [] => Ok(vec![Self::Stdin]),
            _ => Ok(paths.iter().map(|path| Self::new(path)).collect()),
        }
    }

    /// Fails, before any work is done, if one of a call's `inputs` cannot be read.
    pub fn check_all(inputs: &[&Self]) -> Result<()> {
        if inputs.iter().filter(|input| ***input == Self::Stdin).count() > 1 {
            return Err(Failure::usage("standard input can be read only once; name a file for the other input"));
        }
        inputs.iter().try_for_each(|input| input.size().map(drop))
    }

    pub fn is_typed(&self) -> bool {
        *self == Self::Stdin && io::stdin().is_terminal()
    }

    /// In bytes. `None` for a pipe.
    pub fn size(&self) -> Result<Option<u64>> {
        let Self::File(path) = self else { return Ok(None) };
        let metadata = fs::metadata(path).map_err(|error| Failure::in_file(self, error))?;
        if metadata.is_dir() {
            return Err(Failure::in_file(self, "this is a directory; name the files in it"));
        }
        Ok(metadata.is_file().then_some(metadata.len()))
    }

    /// Adds to `count` each byte that leaves the file.
    pub fn open(&self, letters: Letters, count: Arc<AtomicU64>) -> Result<Reader<'static>> {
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
