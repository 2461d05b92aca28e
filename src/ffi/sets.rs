//! Sets of circles.
