//! One matcher over many short texts.
