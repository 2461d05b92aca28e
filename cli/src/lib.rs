//! The input handling of the `circpm` command. It is a library only so that it can be fuzzed, and has no stable API.

#[doc(hidden)]
pub mod input;
