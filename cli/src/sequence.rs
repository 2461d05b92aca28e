//! Sequences that are held whole.

use std::borrow::Cow;
use std::ops::Range;

/// A pattern, or a circle to compare.
pub struct Sequence {
    pub name: String,
    pub letters: Vec<u8>,
}

/// The letters at `span` of `circle` read round and round. `circle` is not empty.
pub fn around(circle: &[u8], span: Range<usize>) -> Cow<'_, [u8]> {
    let wrapped = || circle.iter().cycle().skip(span.start % circle.len()).take(span.len()).copied().collect();
    circle.get(span.clone()).map_or_else(wrapped, Cow::from)
}
