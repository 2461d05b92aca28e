//! Turning a circle to the origin and strand of a reference or an anchor.
