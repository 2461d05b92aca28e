//! The flags of `circpm search`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{LetterArgs, Metric, PatternArgs, RunArgs, Threshold, Topology};

#[derive(Args)]
#[command(after_help = "\
Examples:
  A plasmid in an assembly, wherever it was cut open:
    circpm search -f plasmid.gb -k 2% assembly.fa.gz
  A primer on a plasmid, across the origin too, as an alignment:
    circpm search -p GTAAAACGACGGCCAGT -k 2 --linear-pattern --format pretty plasmid.gb
  Each copy in rolling-circle reads, as BED:
    circpm search -f template.fa -k 15% --report copies --format bed reads.fq.gz")]
pub struct SearchArgs {
    #[command(flatten)]
    pub patterns: PatternArgs,
    /// The most edits or mismatches: a number, or a percentage of each pattern's length, rounded down
    #[arg(short, value_name = "N|N%", default_value = "0", allow_negative_numbers = true)]
    pub k: Threshold,
    /// How distance is measured
    #[arg(long, value_enum, default_value_t)]
    pub metric: Metric,
    /// What a row stands for
    #[arg(long, value_enum, default_value_t)]
    pub report: Report,
    #[command(flatten)]
    pub letters: LetterArgs,
    /// Whether texts are circles, so that a match may cross the origin
    #[arg(long, value_enum, default_value_t)]
    pub topology: Topology,
    /// Do not rotate the pattern: for a primer or a gene
    #[arg(long)]
    pub linear_pattern: bool,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    pub format: SearchFormat,
    /// Add each match's alignment as a CIGAR that reads along the text
    #[arg(long)]
    pub cigar: bool,
    /// Add the name of each text's file, as a last column
    #[arg(long)]
    pub with_filename: bool,
    /// Sort the rows by text name and start, as bedtools and tabix need. They are held in memory until the end
    #[arg(long)]
    pub sort: bool,
    /// Make each BED row span its whole locus, such as a tandem array, and not only the best match
    #[arg(long)]
    pub whole_locus: bool,
    /// Also draw the loci along each text
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub run: RunArgs,
    /// The texts; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Report {
    /// A group of neighbouring starts, with its best match: one row for one copy
    #[default]
    Loci,
    /// Every start, with its best match
    Matches,
    /// A run of consecutive starts
    Starts,
    /// The best match in each text
    Best,
    /// Matches that do not overlap: one row for each copy in a tandem array
    Copies,
    /// The matches of all patterns that do not overlap and together explain the text best
    Tiling,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum SearchFormat {
    /// Tab-separated columns under a header line
    #[default]
    Tsv,
    /// BED6, with the distance as the score; a match across the origin takes two lines
    Bed,
    /// PAF, with the pattern as the query; a match is split at the pattern's end and at the text's origin
    Paf,
    /// One JSON object to a line, with the columns of tsv as keys
    Jsonl,
    /// The columns of tsv for a spreadsheet, in which names stay text
    Csv,
    /// Alignments for people to read
    Pretty,
}
