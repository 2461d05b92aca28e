//! The flags of `circpm trim`.

#[derive(clap::Args)]
pub struct TrimArgs {}
