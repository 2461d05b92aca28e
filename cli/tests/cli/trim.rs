//! `circpm trim`.
