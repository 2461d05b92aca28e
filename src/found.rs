//! What a search reports. Positions are 0-based, and spans are half-open.

/// The strand of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The text reads as the rotated pattern.
    Forward,
    /// The text reads as the reverse complement of the rotated pattern.
    Reverse,
}

/// A maximal run of consecutive starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StartRange {
    /// The first start.
    pub first: u64,
    /// The last start, included.
    pub last: u64,
    /// The pattern's index in its set.
    pub pattern: usize,
    /// The strand.
    pub strand: Strand,
}

impl StartRange {
    /// A range of a search that has one pattern and one strand.
    pub(crate) fn plain(first: u64, last: u64) -> Self {
        Self { first, last, pattern: 0, strand: Strand::Forward }
    }
}

/// A start with its witness: the least distance, then the smallest rotation, then the length nearest the
/// pattern's, the shorter first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Match {
    /// Where the occurrence begins.
    pub start: u64,
    /// Where it ends. In a circular text this may lie past the text's length.
    pub end: u64,
    /// How many letters move from the front of the pattern, as given, to its back.
    pub rotation: u64,
    /// The distance between that rotation and the span.
    pub distance: u64,
    /// The pattern's index in its set.
    pub pattern: usize,
    /// The strand.
    pub strand: Strand,
}

impl Match {
    /// A match from stored values, to align it later.
    pub fn new(span: std::ops::Range<u64>, rotation: u64, distance: u64, pattern: usize, strand: Strand) -> Self {
        Self { start: span.start, end: span.end, rotation, distance, pattern, strand }
    }
}

/// A maximal group of starts in which neighbours are less than the pattern's length apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Locus {
    /// The match with the least distance, then the smallest start.
    pub best: Match,
    /// The first start.
    pub first: u64,
    /// The last start, included. For a locus over a circular text's origin it is at least the text's length.
    pub last: u64,
}
