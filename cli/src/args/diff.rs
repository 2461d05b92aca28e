//! The flags of `circpm diff`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{LetterArgs, RunArgs, Threshold};

#[derive(Args)]
#[command(after_help = "\
Each record is paired with its closest reference, turned and flipped. Positions are the reference's, and count from 0; \
an end past its length goes round the origin.

Examples:
  What differs between a clone and its design:
    circpm diff design.gb clone.fa --plot clone.svg
  A line for each clone of a plate, whose designs have N barcodes:
    circpm diff --report summary --alphabet iupac designs.gb plate.fa
  For bcftools:
    circpm diff --format vcf design.fa clone.fa -o clone.vcf")]
pub struct DiffArgs {
    /// What to list
    #[arg(long, value_enum, default_value_t)]
    pub report: DiffReport,
    /// The shape of the output
    #[arg(long, value_enum, default_value_t)]
    pub format: DiffFormat,
    /// Also draw each record that differs on its reference's ring, as SVG
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Leave a record out, with a warning, if it is more edits away than this, or than this percentage of its length
    #[arg(long, value_name = "N|N%")]
    pub max: Option<Threshold>,
    #[command(flatten)]
    pub letters: LetterArgs,
    #[command(flatten)]
    pub run: RunArgs,
    /// The designs or reference genomes, with their annotations if the format has them
    #[arg(value_name = "REFERENCE")]
    pub reference: PathBuf,
    /// The records to compare; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum DiffReport {
    /// A row for each substitution, insertion, deletion and replaced stretch
    #[default]
    Differences,
    /// A row for each record, equal ones too, with its exact distance
    Summary,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum DiffFormat {
    /// Tab-separated columns under a header line
    #[default]
    Tsv,
    /// The columns of tsv for a spreadsheet, in which names stay text
    Csv,
    /// One JSON object to a line, with the columns of tsv as keys
    Jsonl,
    /// Variants, with one haploid sample for each record
    Vcf,
    /// For people to read
    Pretty,
}
