//! The ways a run can end early.

use std::fmt::Display;

use circpm::ErrorKind;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// A wrong call: exit status 2. The message says what to change.
    Usage(String),
    /// Input or output failed: exit status 1.
    Failed(String),
    /// Whoever read the output has had enough, which is no error.
    PipeClosed,
    /// A signal, or a failure on another thread, stopped the work.
    Stopped,
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }

    pub fn in_file(file: impl Display, cause: impl Display) -> Self {
        Self::Failed(format!("{file}: {cause}"))
    }

    /// Says what the failure concerns.
    pub fn about(self, subject: impl Display) -> Self {
        match self {
            Self::Usage(message) => Self::Usage(format!("{subject}: {message}")),
            Self::Failed(message) => Self::Failed(format!("{subject}: {message}")),
            quiet => quiet,
        }
    }
}

impl From<circpm::Error> for Failure {
    fn from(error: circpm::Error) -> Self {
        match error.kind() {
            ErrorKind::Interrupted => Self::Stopped,
            ErrorKind::Argument | ErrorKind::Unsupported | ErrorKind::Limit => Self::Usage(error.to_string()),
            _ => Self::Failed(error.to_string()),
        }
    }
}
