//! The flags of `circpm rotate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{LetterArgs, RunArgs, Threshold};

#[derive(Args)]
#[command(after_help = "\
Each record's strand, shift and distance go to standard error. The shift is how many letters moved from the front to \
the back; on strand '-' the result was then reverse-complemented.

Examples:
  Every genome to the origin and strand of a reference:
    circpm rotate --reference MT-human.fa mitochondria.fa
  Every chromosome to start at a gene:
    circpm rotate --anchor dnaA.fa -k 10% assembly.fa
  One spelling for each circle, to find duplicates:
    circpm rotate --canonical viroids.fa")]
pub struct RotateArgs {
    #[command(flatten)]
    pub origin: OriginArgs,
    /// With --anchor, the most edits: a number, or a percentage of each anchor's length [default: 0]
    #[arg(short, value_name = "N|N%", conflicts_with_all = ["reference", "canonical"], allow_negative_numbers = true)]
    pub k: Option<Threshold>,
    /// With --reference, leave a record as it is if it is more edits away than this
    #[arg(long, value_name = "N", conflicts_with_all = ["anchor", "canonical"])]
    pub max: Option<u64>,
    #[command(flatten)]
    pub letters: LetterArgs,
    /// Which records are circles
    #[arg(long, value_enum, default_value_t)]
    pub topology: RotateTopology,
    #[command(flatten)]
    pub run: RunArgs,
    /// The records to turn; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct OriginArgs {
    /// Turn each record to its least edit distance from the one record in this file
    #[arg(long, value_name = "FILE")]
    pub reference: Option<PathBuf>,
    /// Start each record at the best match of any record in this file
    #[arg(long, value_name = "FILE")]
    pub anchor: Option<PathBuf>,
    /// Turn each record to its alphabetically least rotation
    #[arg(long)]
    pub canonical: bool,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum RotateTopology {
    /// All but those that a GenBank LOCUS line or circular=false marks as linear
    #[default]
    Auto,
    /// All
    Circular,
}
