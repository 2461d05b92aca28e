//! Whether a header marks its record as a circle.

use std::borrow::Cow;

/// What a record says about its own shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Topology {
    /// It says nothing.
    #[default]
    Unmarked,
    /// It is marked linear.
    Linear,
    /// It is marked circular.
    Circular,
}

impl Topology {
    /// The words that say this in a FASTA header.
    pub fn mark(self) -> Option<&'static str> {
        match self {
            Self::Unmarked => None,
            Self::Linear => Some("circular=false"),
            Self::Circular => Some("circular=true"),
        }
    }

    /// What the first `circular` or `linear` among `words` says.
    pub(super) fn among<'a>(mut words: impl Iterator<Item = &'a str>) -> Self {
        let shapes = [("circular", Self::Circular), ("linear", Self::Linear)];
        let shape = |word: &str| shapes.iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|shape| shape.1);
        words.find_map(shape).unwrap_or_default()
    }
}

/// The marks that assemblers (`circular=true`) and NCBI (`[topology=circular]`) put in headers.
const MARKS: [(&str, Topology); 8] = [
    ("circular=true", Topology::Circular),
    ("circular=yes", Topology::Circular),
    ("circular=y", Topology::Circular),
    ("topology=circular", Topology::Circular),
    ("circular=false", Topology::Linear),
    ("circular=no", Topology::Linear),
    ("circular=n", Topology::Linear),
    ("topology=linear", Topology::Linear),
];

/// The last mark counts, so that a GenBank record's LOCUS line, whose mark is put last, overrules its definition.
pub(super) fn marked_topology(header: &str) -> Topology {
    let bytes = header.as_bytes();
    let is_in_word = |index: usize| bytes.get(index).is_some_and(u8::is_ascii_alphanumeric);
    let mark_at = |equals: usize| {
        // Both keys have this length.
        let start = equals.checked_sub("circular".len()).filter(|start| !is_in_word(start.wrapping_sub(1)))?;
        let is_here = |mark: &str| {
            let end = start + mark.len();
            bytes.get(start..end).is_some_and(|word| word.eq_ignore_ascii_case(mark.as_bytes())) && !is_in_word(end)
        };
        MARKS.iter().find(|(mark, _)| is_here(mark)).map(|&(_, topology)| topology)
    };
    memchr::memrchr_iter(b'=', bytes).find_map(mark_at).unwrap_or(Topology::Unmarked)
}

/// `header` with one mark at its end in place of the `circular=…` words it has, unless they all say `topology` so.
pub(super) fn remarked(header: &str, topology: Topology) -> Cow<'_, str> {
    let Some(mark) = topology.mark() else { return header.into() };
    let is_mark = |word: &str| word == "circular=true" || word == "circular=false";
    let marks = || header.split(' ').skip(1).filter(|word| is_mark(word));
    if marks().eq([mark]) && marked_topology(header) == topology {
        return header.into();
    }
    let kept = header.split(' ').enumerate().filter(|&(index, word)| index == 0 || !is_mark(word));
    kept.map(|(_, word)| word).chain([mark]).collect::<Vec<&str>>().join(" ").into()
}
