//! The flags of `circpm consensus`.

#[derive(clap::Args)]
pub struct ConsensusArgs {}
