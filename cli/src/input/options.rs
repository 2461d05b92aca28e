//! What a reader is asked for.

use std::sync::Arc;

use super::circular_names::CircularNames;
use super::letters::Letters;

/// How to read an input. What is not asked for costs nothing.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// Which characters are letters.
    pub letters: Letters,
    /// Overrules what the records that it names say of their shape.
    pub circular_names: Option<Arc<CircularNames>>,
    /// Names GenBank and EMBL records by their accession and version, where they have one.
    pub names_from_version: bool,
    /// Fills [`Record::annotations`](super::Record::annotations).
    pub keeps_annotations: bool,
    /// Fills [`Record::qualities`](super::Record::qualities).
    pub keeps_qualities: bool,
}

impl From<Letters> for ReadOptions {
    fn from(letters: Letters) -> Self {
        Self { letters, ..Self::default() }
    }
}
