//! One module for each command.

pub mod distance;
pub mod manual;
pub mod profile;
pub mod rotate;
pub mod search;
