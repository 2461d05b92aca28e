//! The flags of `circpm diff`.

#[derive(clap::Args)]
pub struct DiffArgs {}
