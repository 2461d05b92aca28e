//! Runs the `circpm` binary as a user would.

mod cluster;
mod consensus;
mod convert;
mod diff;
mod distance;
#[cfg(unix)]
mod docs;
mod formats;
mod inputs;
mod letters;
mod manners;
mod plot;
mod profile;
mod rotate;
mod sandbox;
mod search;
#[cfg(target_os = "linux")]
mod system;
#[cfg(target_os = "linux")]
mod terminal;
mod trim;
