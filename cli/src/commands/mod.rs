//! One module for each command.

pub mod cluster;
pub mod consensus;
pub mod convert;
pub mod diff;
pub mod distance;
pub mod manual;
pub mod profile;
pub mod rotate;
pub mod search;
pub mod trim;
