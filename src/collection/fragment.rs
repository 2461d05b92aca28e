//! The plain values that cross a collection's interface.

use std::ops::Range;

use crate::{Error, Result};

/// The letters `start..end` of one string in a [`Collection`](crate::Collection). It may be empty.
///
/// Every call that takes a fragment checks that it lies within its string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fragment {
    /// The string's number. Strings are numbered from 0 as they are added.
    pub string: u64,
    /// The position of the first letter.
    pub start: u64,
    /// The position after the last letter.
    pub end: u64,
}

impl Fragment {
    /// The number of letters.
    pub fn len(self) -> u64 {
        self.end.saturating_sub(self.start)
    }

    /// Whether there are no letters.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The letters `range` of this fragment, counted from its start.
    ///
    /// # Errors
    ///
    /// `Argument` unless `range` lies within the fragment.
    ///
    /// ```
    /// # use circpm::Fragment;
    /// let fragment = Fragment { string: 0, start: 10, end: 50 };
    /// assert_eq!(fragment.part(5..8), Ok(Fragment { string: 0, start: 15, end: 18 }));
    /// assert!(fragment.part(5..41).is_err());
    /// ```
    pub fn part(self, range: Range<u64>) -> Result<Self> {
        if range.start > range.end || range.end > self.len() {
            return Err(Error::argument(format!("{range:?} is no part of a fragment of {} letters", self.len())));
        }
        Ok(Self { start: self.start + range.start, end: self.start + range.end, ..self })
    }
}

/// A rule of a straight-line program: the string of `left`, then that of `right`.
///
/// The symbols below [`Rule::FIRST`] are the bytes, and `Rule::FIRST + i` is the program's rule `i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    /// A byte or an earlier rule.
    pub left: u64,
    /// A byte or an earlier rule.
    pub right: u64,
}

impl Rule {
    /// The symbol of a program's first rule.
    pub const FIRST: u64 = 256;
}
