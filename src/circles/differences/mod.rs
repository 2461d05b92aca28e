//! What differs between a circle and its reference.
