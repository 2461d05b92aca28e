//! What the steps of the two filters cost. Their planners weigh these by how often each step is expected.

/// Probing a sieve of bytes and one of bits, and what the second word of a q-gram adds.
pub(crate) const BYTE_PROBE_COST: f64 = 0.65;
pub(crate) const BIT_PROBE_COST: f64 = 0.95;
pub(crate) const SECOND_WORD_COST: f64 = 0.35;
/// Waiting for a letter from memory.
pub(crate) const MEMORY_COST: f64 = 0.05;
/// Indexing one q-gram in each pass.
pub(crate) const INDEX_COST: usize = 5;
/// The three passes, spread over the letters of a few bacterial genomes.
pub(crate) const SET_UP_COST: f64 = 3.0 * INDEX_COST as f64 / 2e7;
/// Finding the bucket of a marked sample.
pub(crate) const MARK_COST: f64 = 12.0;
/// Looking at one flank of an entry of the bucket.
pub(crate) const SIFT_COST: f64 = 1.0;
/// Checking an entry against the needle's letters.
pub(crate) const ENTRY_COST: f64 = 10.0;
/// Recording, sorting and counting a hit that passed the check.
pub(crate) const HIT_COST: f64 = 80.0;

/// Extending a false seed by wavefronts with so many cells.
pub(crate) fn extension(cells: usize) -> f64 {
    50.0 + 10.0 * cells as f64
}

/// One text letter in the window filter, with 256 lanes: turning it into planes, and comparing it with one row.
pub(crate) const PLANES_COST: f64 = 0.05;
pub(crate) const HAMMING_ROW_COST: f64 = 0.002;
pub(crate) const EDIT_ROW_COST: f64 = 0.003;
