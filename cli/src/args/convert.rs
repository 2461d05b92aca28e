//! The flags of `circpm convert`.

#[derive(clap::Args)]
pub struct ConvertArgs {}
