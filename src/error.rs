//! The one error type.

use std::borrow::Cow;
use std::collections::TryReserveError;
use std::fmt;

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument, or a combination of them, makes no sense.
    Argument,
    /// An input is past one of the [`limits`](crate::limits), or an output is too short.
    Limit,
    /// Memory ran out. Every value is still usable.
    Memory,
    /// This call cannot honour one of the options, or this kind of collection does not take the call.
    Unsupported,
    /// The interrupt callback asked to stop.
    Interrupted,
}

/// A failure, with a message that names its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Repr);

/// Two words, so that results stay cheap in inner loops, and no allocation to say that memory ran out.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Repr {
    Memory,
    Interrupted,
    Described(Box<(ErrorKind, Cow<'static, str>)>),
}

impl Error {
    pub(crate) const MEMORY: Self = Self(Repr::Memory);
    pub(crate) const INTERRUPTED: Self = Self(Repr::Interrupted);

    #[cold]
    pub(crate) fn argument(message: impl Into<Cow<'static, str>>) -> Self {
        Self(Repr::Described(Box::new((ErrorKind::Argument, message.into()))))
    }

    #[cold]
    pub(crate) fn limit(message: impl Into<Cow<'static, str>>) -> Self {
        Self(Repr::Described(Box::new((ErrorKind::Limit, message.into()))))
    }

    #[cold]
    pub(crate) fn unsupported(message: impl Into<Cow<'static, str>>) -> Self {
        Self(Repr::Described(Box::new((ErrorKind::Unsupported, message.into()))))
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        match &self.0 {
            Repr::Memory => ErrorKind::Memory,
            Repr::Interrupted => ErrorKind::Interrupted,
            Repr::Described(described) => described.0,
        }
    }

    pub(crate) fn message(&self) -> &str {
        match &self.0 {
            Repr::Memory => "out of memory",
            Repr::Interrupted => "stopped by the interrupt callback",
            Repr::Described(described) => &described.1,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.message())
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::MEMORY
    }
}
