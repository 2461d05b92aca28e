//! Matches that do not overlap, and together explain the text best.
