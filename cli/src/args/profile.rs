//! The flags of `circpm profile`.

use std::path::PathBuf;

use clap::Args;

use super::{LetterArgs, PatternArgs, RunArgs, Topology};

#[derive(Args)]
#[command(after_help = "\
Examples:
  Where a satellite array is closest to its monomer, as a track and a picture:
    circpm profile -f monomer.fa array.fa -o array.bedgraph --plot array.svg")]
pub struct ProfileArgs {
    #[command(flatten)]
    pub patterns: PatternArgs,
    #[command(flatten)]
    pub letters: LetterArgs,
    /// Whether texts are circles, so that a window may cross the origin
    #[arg(long, value_enum, default_value_t)]
    pub topology: Topology,
    /// Also draw each text's profile as a curve
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub run: RunArgs,
    /// The texts; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}
