//! The differences between two circles.
