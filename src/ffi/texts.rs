//! One matcher over many texts.
