//! What a caller can choose.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::limits::MAX_THREADS;
use crate::{Alphabet, Error, Result, Strand};

/// How distance is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// Substitutions only.
    Hamming,
    /// Substitutions, insertions and deletions, each at cost 1.
    Edit,
}

/// The strands to search. Any but `Forward` needs a nucleotide [`Alphabet`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Strands {
    /// The pattern as given.
    #[default]
    Forward,
    /// Its reverse complement.
    Reverse,
    /// Both.
    Both,
}

impl Strands {
    /// Forward first.
    pub(crate) fn each(self) -> &'static [Strand] {
        match self {
            Self::Forward => &[Strand::Forward],
            Self::Reverse => &[Strand::Reverse],
            Self::Both => &[Strand::Forward, Strand::Reverse],
        }
    }
}

/// Which algorithms run. The answers are the same, and a call that has no filter runs alike under both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// A lossless filter, which hands over to the worst-case algorithms where it does badly.
    #[default]
    Auto,
    /// No filter: only what keeps the worst-case bounds.
    WorstCase,
}

/// How far a long call has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The work done. For a search, text letters.
    pub done: u64,
    /// All the work, in the same unit, or 0 when that is not known.
    pub total: u64,
}

pub(crate) type Interrupt = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

/// Settings for a call. The default: bytes, forward strand, circular pattern, one thread, automatic engine.
///
/// A call that cannot honour a setting fails with [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported).
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) alphabet: Alphabet,
    pub(crate) strands: Strands,
    pub(crate) linear_pattern: bool,
    pub(crate) threads: usize,
    pub(crate) engine: Engine,
    pub(crate) index_memory: Option<usize>,
    pub(crate) interrupt: Option<Arc<Interrupt>>,
}

/// A setting that not every call can honour.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Setting {
    Alphabet,
    Strands,
    LinearPattern,
    Threads,
    IndexMemory,
}

impl Options {
    /// The threads to use: at least 1.
    pub(crate) fn thread_count(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from).min(crate::limits::MAX_THREADS),
            threads => threads,
        }
    }

    /// The defaults.
    pub const fn new() -> Self {
        Self {
            alphabet: Alphabet::Bytes,
            strands: Strands::Forward,
            linear_pattern: false,
            threads: 1,
            engine: Engine::Auto,
            index_memory: None,
            interrupt: None,
        }
    }

    /// Which letters match.
    pub fn alphabet(self, alphabet: Alphabet) -> Self {
        Self { alphabet, ..self }
    }

    /// Which strands are searched.
    pub fn strands(self, strands: Strands) -> Self {
        Self { strands, ..self }
    }

    /// Whether only rotation 0 of the pattern counts.
    pub fn linear_pattern(self, linear_pattern: bool) -> Self {
        Self { linear_pattern, ..self }
    }

    /// The threads inside one search; 0 means one for each core. With 1 the library starts none.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Which algorithms run.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The bytes that one search in a packed or read-only [`Collection`](crate::Collection) may spend on an index.
    /// More makes long patterns faster. The default is a fifth of a byte for each letter in the collection.
    pub fn index_memory(self, bytes: usize) -> Self {
        Self { index_memory: Some(bytes), ..self }
    }

    /// A callback that long calls poll on the calling thread, many times a second. When it breaks, the call fails
    /// with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted).
    pub fn interrupt(self, callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { interrupt: Some(Arc::new(callback)), ..self }
    }

    /// Checks the combination, and that only settings in `honoured` differ from their defaults.
    pub(crate) fn check(&self, call: &str, honoured: &[Setting]) -> Result<()> {
        if self.strands != Strands::Forward && !self.alphabet.is_nucleotide() {
            let (strands, alphabet) = (self.strands, self.alphabet);
            return Err(Error::argument(format!(
                "strands {strands:?} need the DNA or IUPAC alphabet, not {alphabet:?}"
            )));
        }
        check_threads(self.threads)?;
        let changed = [
            (Setting::Alphabet, self.alphabet != Alphabet::Bytes, "an alphabet other than bytes"),
            (Setting::Strands, self.strands != Strands::Forward, "the reverse strand"),
            (Setting::LinearPattern, self.linear_pattern, "a linear pattern"),
            (Setting::Threads, self.threads != 1, "more than one thread"),
            (Setting::IndexMemory, self.index_memory.is_some(), "a choice of index memory"),
        ];
        match changed.iter().find(|(setting, is_changed, _)| *is_changed && !honoured.contains(setting)) {
            Some((_, _, what)) => Err(Error::unsupported(format!("{call} does not support {what}"))),
            None => Ok(()),
        }
    }
}

pub(crate) fn check_threads(threads: usize) -> Result<()> {
    if threads > MAX_THREADS {
        return Err(Error::limit(format!("{threads} threads are more than the limit of {MAX_THREADS}")));
    }
    Ok(())
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("alphabet", &self.alphabet)
            .field("strands", &self.strands)
            .field("linear_pattern", &self.linear_pattern)
            .field("threads", &self.threads)
            .field("engine", &self.engine)
            .field("index_memory", &self.index_memory)
            .finish_non_exhaustive()
    }
}
