//! The flags of `circpm cluster`.

#[derive(clap::Args)]
pub struct ClusterArgs {}
