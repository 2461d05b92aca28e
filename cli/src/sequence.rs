//! Sequences that are held whole.

use std::borrow::Cow;
use std::ops::Range;

use circpm_cli::input::{Annotations, Record};

/// A pattern, or a circle to compare.
#[derive(Default)]
pub struct Sequence {
    pub name: String,
    pub letters: Vec<u8>,
    /// Only from an input that keeps them.
    pub annotations: Option<Box<Annotations>>,
}

impl From<Record<'_>> for Sequence {
    fn from(record: Record) -> Self {
        let annotations = record.annotations.cloned().map(Box::new);
        Self { name: record.name().into(), letters: record.letters.into(), annotations }
    }
}

/// The letters at `span` of `circle` read round and round. `circle` is not empty.
pub fn around(circle: &[u8], span: Range<usize>) -> Cow<'_, [u8]> {
    let wrapped = || circle.iter().cycle().skip(span.start % circle.len()).take(span.len()).copied().collect();
    circle.get(span.clone()).map_or_else(wrapped, Cow::from)
}
