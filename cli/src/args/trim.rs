//! The flags of `circpm trim`.

use std::path::PathBuf;

use circpm::TrimOptions;
use clap::Args;

use super::{Alphabet, RunArgs};
use crate::output::table::TableFormat;

#[derive(Args)]
#[command(after_help = "\
A record that repeats its own beginning up to its end is cut to one lap, and marked circular=true. Any other record is \
written unchanged. The search is a heuristic, but every cut is confirmed by an alignment.

Each cut goes to standard error. --table has a row for every record, with the columns: record length start end \
lap_length laps overlap errors.

Examples:
  Cut the end overlaps and multimers of an assembly, and list them:
    circpm trim assembly.fa -o circles.fa --table laps.tsv
  An unpolished long-read assembly:
    circpm trim --min-overlap 500 --max-error-rate 25% draft.fa")]
pub struct TrimArgs {
    /// The fewest letters that must come again at a record's end
    #[arg(long, value_name = "N", default_value_t = TrimOptions::DEFAULT_MIN_OVERLAP)]
    pub min_overlap: usize,
    /// The most edits between the two copies, for each letter of the overlap: up to 0.3, or 30%. An end overlap of under
    /// 50 letters must be exact
    #[arg(long, value_name = "RATE", default_value_t = TrimOptions::DEFAULT_MAX_ERROR_RATE, value_parser = rate)]
    pub max_error_rate: f64,
    /// Leave the records that are marked linear as they are, such as genomes with terminal repeats
    #[arg(long)]
    pub keep_linear: bool,
    /// Which letters are equal
    #[arg(long, value_enum, default_value_t)]
    pub alphabet: Alphabet,
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub run: RunArgs,
    /// The records to cut; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

/// A table beside the sequences.
#[derive(Args)]
pub struct TableArgs {
    /// Also write a table here; '-' is standard output, if the sequences go to -o
    #[arg(long, value_name = "FILE")]
    pub table: Option<PathBuf>,
    /// The table's format
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t, requires = "table")]
    pub table_format: TableFormat,
}

fn rate(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let rate = number.parse::<f64>().ok().map(|number| number / whole).filter(|rate| (0.0..1.0).contains(rate));
    rate.ok_or("give a fraction such as 0.05, or a percentage such as 5%")
}
