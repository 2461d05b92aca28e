//! The flags of `circpm cluster`.

use std::path::PathBuf;

use super::{LetterArgs, RunArgs, Threshold};
use crate::output::table::TableFormat;

#[derive(clap::Args)]
#[command(after_help = "\
Records are taken longest first. Each joins the nearest centre within --max, or else becomes a centre.

Examples:
  Species of viroids, with one sequence for each:
    circpm cluster --max 10% --centres species.fa viroids.fa
  Remove duplicates, whatever their origins and strands:
    circpm cluster --max 0 --centres distinct.fa circles.fa")]
pub struct ClusterArgs {
    /// The most edits between a record and its centre: a number, or a percentage of the centre's length
    #[arg(long, value_name = "N|N%")]
    pub max: Threshold,
    /// Also write the centres to this file, as FASTA
    #[arg(long, value_name = "FILE.fa")]
    pub centres: Option<PathBuf>,
    #[command(flatten)]
    pub letters: LetterArgs,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    pub format: TableFormat,
    #[command(flatten)]
    pub run: RunArgs,
    /// The circles; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}
