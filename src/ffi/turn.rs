//! Turning a circle.
