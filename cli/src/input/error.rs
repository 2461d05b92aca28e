//! What goes wrong in reading.

use std::{fmt, io};

/// Why an input cannot be read, and where. The caller knows which file it is.
#[derive(Debug)]
pub struct InputError {
    line: Option<u64>,
    record: Option<String>,
    cause: String,
}

pub(super) type Result<T> = std::result::Result<T, InputError>;

impl InputError {
    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self { line: None, record: None, cause: cause.into() }
    }

    pub(super) fn at(line: u64, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    /// Names the `record`, and the `line` unless the error has its own.
    pub(super) fn within(self, record: Option<String>, line: Option<u64>) -> Self {
        Self { line: self.line.or(line), record, ..self }
    }
}

impl From<io::Error> for InputError {
    fn from(error: io::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.line, &self.record) {
            (Some(line), Some(record)) => write!(formatter, "line {line}, record '{record}': ")?,
            (Some(line), None) => write!(formatter, "line {line}: ")?,
            (None, Some(record)) => write!(formatter, "record '{record}': ")?,
            (None, None) => {}
        }
        formatter.write_str(&self.cause)
    }
}

impl std::error::Error for InputError {}
