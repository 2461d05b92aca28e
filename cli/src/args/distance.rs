//! The flags of `circpm distance`.

use std::num::NonZero;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{LetterArgs, Metric, RunArgs, Threshold};

#[derive(Args)]
#[command(after_help = "\
Examples:
  Two genomes, whatever their origins and strands:
    circpm distance MT-human.fa MT-orang.fa
  A matrix for a tree:
    circpm distance --format phylip mitochondria.fa
  Only the pairs that are nearly the same:
    circpm distance --max 5% viroids.fa
  The closest known shape to each contour:
    circpm distance --nearest 1 contours.fa shapes.fa")]
pub struct DistanceArgs {
    /// How distance is measured
    #[arg(long, value_enum, default_value_t)]
    pub metric: Metric,
    #[command(flatten)]
    pub letters: LetterArgs,
    /// Leave out pairs that are further apart, which is far faster: a number, or a percentage of the longer record
    #[arg(long, value_name = "N|N%")]
    pub max: Option<Threshold>,
    /// Give only the N closest records to each record of A, the closest first
    #[arg(long, value_name = "N")]
    pub nearest: Option<NonZero<usize>>,
    /// Add a column with the alignment of the turned record of A to the other
    #[arg(long)]
    pub cigar: bool,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    pub format: DistanceFormat,
    #[command(flatten)]
    pub run: RunArgs,
    /// The records that are rotated; '-' is standard input
    pub a: PathBuf,
    /// The records that they are compared with; without it, all pairs of A
    pub b: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum DistanceFormat {
    /// Tab-separated columns under a header line
    #[default]
    Tsv,
    /// The columns of tsv for a spreadsheet, in which names stay text
    Csv,
    /// One JSON object to a line, with the columns of tsv as keys
    Jsonl,
    /// A square matrix of all pairs of A
    Phylip,
}
