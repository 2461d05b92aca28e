//! `circpm consensus`.
