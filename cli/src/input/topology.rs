//! The shape of a record.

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
