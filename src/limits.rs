//! The largest inputs the library takes. Past them a call fails at once with [`ErrorKind::Limit`].
//!
//! A later release may raise a limit, and never lowers one.
//!
//! [`ErrorKind::Limit`]: crate::ErrorKind::Limit

/// Letters in all patterns of a matcher together, in the pattern of a profile, and in a string of a cyclic distance or
/// of common substrings. Positions in a block then fit 32 bits. A collection or a
/// [`Pillar`](crate::pillar::Pillar) takes longer patterns, with up to 1,024 edits.
pub const MAX_PATTERN_LEN: usize = 1 << 27;

/// Patterns in one set.
pub const MAX_PATTERNS: usize = 1 << 24;

/// Circles in one set.
pub const MAX_CIRCLES: usize = 1 << 26;

/// The threshold k of a search.
pub const MAX_K: usize = 1 << 20;

/// Threads in one search.
pub const MAX_THREADS: usize = 1024;

/// Letters in a fragment that is searched through a [`Pillar`](crate::pillar::Pillar), and in a string of a collection.
pub const MAX_FRAGMENT_LEN: u64 = 1 << 62;

/// Rules in one straight-line program.
pub const MAX_RULES: usize = 1 << 28;

/// Letters that one edit-distance search expands from a grammar: about 2(m + k) for each rule of the text.
/// Only a pattern of fewer than 512(k + 1) letters is expanded.
pub const MAX_EXPANDED_LEN: u64 = 1 << 30;
