//! Alignments, as runs of operations.

use std::fmt;

use crate::Result;
use crate::support::memory::TryGrow;

/// One column of an alignment. The text is the reference, as in SAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// `=`: a pattern letter faces a text letter that it matches.
    Equal,
    /// `X`: a pattern letter faces a text letter that it does not match.
    Substitution,
    /// `I`: a pattern letter faces nothing.
    Insertion,
    /// `D`: a text letter faces nothing.
    Deletion,
}

impl fmt::Display for Operation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Equal => "=",
            Self::Substitution => "X",
            Self::Insertion => "I",
            Self::Deletion => "D",
        })
    }
}

/// An alignment, read along the text. It displays as in SAM: `12=1X3=2D8=`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cigar {
    runs: Vec<(Operation, usize)>,
}

impl Cigar {
    /// Each operation with its count. No count is 0, and neighbours differ in their operation.
    pub fn runs(&self) -> &[(Operation, usize)] {
        &self.runs
    }

    pub(super) fn push(&mut self, operation: Operation, count: usize) -> Result<()> {
        match self.runs.last_mut() {
            Some((last, total)) if *last == operation => *total += count,
            _ if count > 0 => self.runs.try_push((operation, count))?,
            _ => {}
        }
        Ok(())
    }
}

impl fmt::Display for Cigar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.runs.iter().try_for_each(|(operation, count)| write!(formatter, "{count}{operation}"))
    }
}
