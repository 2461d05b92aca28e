//! Whether a header marks its record as a circle.

/// What a record says about its own shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topology {
    /// It says nothing.
    Unmarked,
    /// It is marked linear.
    Linear,
    /// It is marked circular.
    Circular,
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
