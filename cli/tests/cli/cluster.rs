//! `circpm cluster`.
