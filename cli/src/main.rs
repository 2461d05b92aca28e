//! The `circpm` command.

fn main() {}
