//! `circpm convert`.
