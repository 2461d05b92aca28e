//! Sets of circles: their distances, nearest neighbours and clusters, and one origin for all.
//!
//! All but the common origin are exact. They share an [`index`] that rules pairs out, and the [`workers`] that compare
//! the others.

mod cluster;
mod gram_table;
mod index;
mod letter_counts;
mod max_distance;
mod nearest;
mod origin;
mod pairs;
mod seeds;
mod short_circle;
#[cfg(test)]
mod tests;
mod workers;

use std::ops::ControlFlow;

use crate::limits::MAX_CIRCLES;
use crate::limits::MAX_PATTERN_LEN;
use crate::options::Setting;
use crate::support::memory;
use crate::{Error, Metric, Options, Result, Strand};
use workers::Workers;

pub use cluster::cluster;
pub use max_distance::MaxDistance;
pub use nearest::nearest;
pub use origin::common_origin;
pub use pairs::{cyclic_distances, distance_matrix};

/// Two circles, each by its index in its set, and their [`cyclic_distance`](crate::cyclic_distance).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CirclePair {
    /// The circle that is rotated.
    pub a: usize,
    /// The circle that it is compared with.
    pub b: usize,
    /// The least distance between a rotation of `a` and all of `b`.
    pub distance: u64,
    /// The strand on which `a` is that close.
    pub strand: Strand,
    /// How many letters move from the front of `a`, as given, to its back.
    pub rotation: u64,
}

type Report<'r> = &'r mut dyn FnMut(CirclePair) -> ControlFlow<()>;

/// The checked arguments of a call.
struct Sets<'a> {
    a: Vec<&'a [u8]>,
    /// Without it, the circles of `a` are compared with each other.
    other: Option<Vec<&'a [u8]>>,
    metric: Metric,
    max: MaxDistance,
    options: &'a Options,
}

impl<'a> Sets<'a> {
    fn new<T: AsRef<[u8]>>(
        a: &'a [T],
        b: Option<&'a [T]>,
        metric: Metric,
        max: MaxDistance,
        options: &'a Options,
    ) -> Result<Self> {
        let letters = |set: &'a [T]| {
            check_circle_count(set.len())?;
            memory::collected(set.iter().map(T::as_ref))
        };
        Self { a: letters(a)?, other: b.map(letters).transpose()?, metric, max, options }.checked()
    }

    fn checked(self) -> Result<Self> {
        let honoured = [Setting::Alphabet, Setting::Strands, Setting::LinearPattern, Setting::Threads];
        self.options.check("a call on sets of circles", &honoured)?;
        self.max.check()?;
        let lens = self.a.iter().chain(self.b()).map(|circle| circle.len());
        let (shortest, longest) = (lens.clone().min().unwrap_or(0), lens.max().unwrap_or(0));
        if longest > MAX_PATTERN_LEN {
            return Err(Error::limit(format!("{longest} letters are more than the limit of {MAX_PATTERN_LEN}")));
        }
        if self.metric == Metric::Hamming && shortest != longest && self.pairs_before_row(self.a.len()) > 0 {
            return Err(Error::argument(format!("Hamming distance needs equal lengths, not {shortest} and {longest}")));
        }
        Ok(self)
    }

    fn is_one(&self) -> bool {
        self.other.is_none()
    }

    fn b(&self) -> &[&'a [u8]] {
        self.other.as_ref().unwrap_or(&self.a)
    }

    fn longest_of_a(&self) -> usize {
        self.a.iter().map(|circle| circle.len()).max().unwrap_or(0)
    }

    /// Within one set, only the pairs above the diagonal count.
    fn first_column(&self, row: usize) -> usize {
        if self.is_one() { row + 1 } else { 0 }
    }

    fn pairs_before_row(&self, row: usize) -> u64 {
        let (row, columns) = (row as u64, self.b().len() as u64);
        row * columns - if self.is_one() { row * (row + 1) / 2 } else { 0 }
    }

    fn pairs_before(&self, row: usize, column: usize) -> u64 {
        self.pairs_before_row(row) + (column - self.first_column(row)) as u64
    }

    fn workers(&self) -> Result<Workers<'a>> {
        Workers::new(self.metric, self.options)
    }
}

pub(crate) fn check_circle_count(count: usize) -> Result<()> {
    if count > MAX_CIRCLES {
        return Err(Error::limit(format!("{count} circles are more than the limit of {MAX_CIRCLES}")));
    }
    Ok(())
}
