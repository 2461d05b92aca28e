//! The flags of `circpm rotate`.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum};

use super::{LetterArgs, RunArgs, Threshold};

#[derive(Args)]
#[command(after_help = "\
Each record's strand, shift and distance go to standard error. The shift is how many letters moved from the front to \
the back; on strand '-' the result was then reverse-complemented.

Examples:
  Every genome to the origin and strand of a reference:
    circpm rotate --reference MT-human.fa mitochondria.fa
  A chromosome and its plasmids to start like those of another strain, with their features:
    circpm rotate --start-like strain.fa --format genbank assembly.gb -o turned.gb
  Every chromosome to start at a gene, given as bases or as a protein:
    circpm rotate --anchor dnaA.fa -k 10% assembly.fa
  One spelling for each circle, to find duplicates:
    circpm rotate --canonical viroids.fa")]
pub struct RotateArgs {
    #[command(flatten)]
    pub origin: OriginArgs,
    /// With --anchor, the most edits: a number, or a percentage of each anchor's length [default: 0; for a protein
    /// that is sought in nucleotides, 1 from 15 residues on and 50% from 100]
    #[arg(short, value_name = "N|N%", allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["reference", "start_like", "common", "canonical", "shift", "flip"])]
    pub k: Option<Threshold>,
    /// With --reference, leave a record as it is if it is more edits away than this, or than this percentage of its length
    #[arg(long, value_name = "N|N%", conflicts_with_all = ["anchor", "start_like", "common", "canonical", "shift", "flip"])]
    pub max: Option<Threshold>,
    #[command(flatten)]
    pub letters: LetterArgs,
    /// Which records are circles
    #[arg(long, value_enum, default_value_t)]
    pub topology: RotateTopology,
    /// The shape of the output
    #[arg(long, value_enum, default_value_t)]
    pub format: RotateFormat,
    #[command(flatten)]
    pub run: RunArgs,
    /// The records to turn; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
#[group(required = true, multiple = true)]
#[command(group = ArgGroup::new("one").args(["reference", "start_like", "anchor", "common", "canonical", "shift"]))]
pub struct OriginArgs {
    /// Turn each record to its least edit distance from the closest record in this file
    #[arg(long, value_name = "FILE")]
    pub reference: Option<PathBuf>,
    /// Start each record where its relative in this file starts, even if the rest is rearranged; fast on chromosomes
    #[arg(long, value_name = "FILE")]
    pub start_like: Option<PathBuf>,
    /// Start each record at the best match of any record in this file: a gene, or its protein
    #[arg(long, value_name = "FILE")]
    pub anchor: Option<PathBuf>,
    /// Start all records at one homologous place, without a reference, as a multiple alignment needs
    #[arg(long)]
    pub common: bool,
    /// Turn each record to its alphabetically least rotation
    #[arg(long)]
    pub canonical: bool,
    /// Move N letters from the front to the back; a negative N moves them from the back to the front
    #[arg(long, value_name = "N", allow_negative_numbers = true, conflicts_with = "strand")]
    pub shift: Option<i64>,
    /// Take the reverse complement, after --shift if that is given
    #[arg(long, conflicts_with_all = ["reference", "start_like", "anchor", "common", "canonical", "strand"])]
    pub flip: bool,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum RotateTopology {
    /// All but those that their file or their assembler marks as linear
    #[default]
    Auto,
    /// All
    Circular,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum RotateFormat {
    /// The letters alone
    #[default]
    Fasta,
    /// With the features, moved along
    Genbank,
    /// With the qualities, moved along
    Fastq,
}
