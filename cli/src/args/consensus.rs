//! The flags of `circpm consensus`.

use std::path::PathBuf;

use circpm::ConsensusOptions;
use clap::Args;

use super::trim::TableArgs;
use super::{LetterArgs, RunArgs};

#[derive(Args)]
#[command(after_help = "\
Writes the consensus of each read's tandem repeat under the read's name. A read without a repeat gives nothing. The \
method is a heuristic: the span, copies and errors are those of a true alignment, but the unit may keep errors.

The header gives the span in the read, the copies and the errors. --table has a row for every unit, with the columns: \
record length start end strand unit_length copies errors.

Examples:
  The units of rolling-circle reads:
    circpm consensus reads.fq.gz -o units.fa --table units.tsv
  Reads of a known plasmid, at its origin and on its strand:
    circpm consensus --template plasmid.gb --min-copies 3 reads.fq.gz")]
pub struct ConsensusArgs {
    /// Start from the one circle in this file. Each unit gets its origin and strand, and its letters where copies tie
    #[arg(long, value_name = "FILE")]
    pub template: Option<PathBuf>,
    /// The fewest letters in a unit: 10 or more
    #[arg(long, value_name = "N", default_value_t = ConsensusOptions::DEFAULT_MIN_UNIT, conflicts_with = "template")]
    pub min_unit: usize,
    /// The fewest copies in a read: 1 or more. It takes 3 to outvote an error
    #[arg(long, value_name = "N", default_value_t = ConsensusOptions::DEFAULT_MIN_COPIES)]
    pub min_copies: f64,
    #[command(flatten)]
    pub letters: LetterArgs,
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub run: RunArgs,
    /// The reads; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}
